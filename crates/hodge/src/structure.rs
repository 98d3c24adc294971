//! The numbers d_β and the sets Iₘᵏ, from the elimination of §6 and the theorem of §7.

use manin_algebra::internal::{Echelon, vote};
use manin_algebra::{Draw, Matrix, Rational};
use manin_brieskorn::internal::{Plan, Request, Rows, basis_derivatives, describe, specialize};
use manin_brieskorn::{Coordinates, Family, Fibration, Module, Pole, Tame};

use crate::{Error, Result};

/// Which entries the elimination divides by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pivots {
    /// The first entry of each row that is not zero. This often excludes only the critical values.
    #[default]
    First,
    /// The diagonal. Then every d_β is d − 1.
    Diagonal,
}

/// A set Iₘᵏ, which indexes a basis of Grᵏ_F Gr^W_m.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Piece {
    /// m.
    pub weight: usize,
    /// k.
    pub hodge: usize,
    /// Indices in the basis, descending.
    pub indices: Vec<usize>,
}

/// The mixed Hodge structure of a fibre, described by monomials.
///
/// ```
/// use manin_brieskorn::Tame;
/// use manin_hodge::{HodgeStructure, Pivots};
///
/// let hodge = HodgeStructure::of(&Tame::parse("x*y*(x + y - 1)")?, Pivots::First)?;
/// assert_eq!(hodge.d_beta(), [0, 2, 2, 4]);
/// assert_eq!(hodge.pieces()[2].indices, [2, 1]);
/// # Ok::<(), manin_hodge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct HodgeStructure {
    pub(crate) fibration: Fibration,
    pub(crate) tame: Option<Tame>,
    /// The value of t, or of each parameter, where there is one.
    pub(crate) at: Vec<Option<Rational>>,
    pub(crate) pivots: Pivots,
    /// The pivot column of each row.
    pub(crate) columns: Vec<usize>,
    d_beta: Vec<u64>,
    pieces: Vec<Piece>,
}

/// The labels of images in which the elimination fails.
const SINGULAR: u32 = u32::MAX;
const EXCLUDED: u32 = u32::MAX - 1;

impl HodgeStructure {
    /// The structure of the generic fibre f = t.
    ///
    /// It is found modulo a random prime at a random t, and accepted when a second pair agrees.
    ///
    /// # Errors
    /// A limit or a cancellation.
    pub fn of(tame: &Tame, pivots: Pivots) -> Result<Self> {
        Self::new(tame, Some(tame), vec![None], pivots)
    }

    /// The structure of the fibre f = `value`.
    ///
    /// # Errors
    /// [`Error::CriticalValue`], [`Error::ExcludedValue`], a limit or a cancellation.
    pub fn of_fibre(tame: &Tame, value: Rational, pivots: Pivots) -> Result<Self> {
        Self::new(tame, Some(tame), tame.to_family().at(0, value)?.values().to_vec(), pivots)
    }

    /// The structure of the generic fibre of a family, or of the fibre that [`Family::at`] chose.
    ///
    /// # Errors
    /// [`manin_brieskorn::Error::Pole`], [`Error::ExcludedValue`], a limit or a cancellation.
    pub fn of_family(family: &Family, pivots: Pivots) -> Result<Self> {
        if family.values().iter().all(Option::is_none) {
            return Self::new(family, None, family.values().to_vec(), pivots);
        }
        let special = specialize(family, family.values())?;
        if special.basis() != family.basis() {
            return Err(manin_brieskorn::Error::Pole(Pole::Basis).into());
        }
        Self::new(&special, None, family.values().to_vec(), pivots)
    }

    fn new(fibration: &Fibration, tame: Option<&Tame>, at: Vec<Option<Rational>>, pivots: Pivots) -> Result<Self> {
        let (basis, order) = (fibration.basis(), fibration.order());
        let (d_beta, pieces, columns) = (vec![0; basis.len()], Vec::new(), (0..basis.len()).collect());
        let mut structure =
            Self { fibration: fibration.clone(), tame: tame.cloned(), at, pivots, columns, d_beta, pieces };
        // The diagonal pivots of A₀ − t are ratios of monic polynomials, and A₀ is −1 for F − 1.
        let is_diagonal =
            pivots == Pivots::Diagonal && tame.is_some() && structure.at[0].is_none() || fibration.is_projective();
        if !is_diagonal {
            structure.columns = structure.eliminate()?;
        }
        for (row, &column) in structure.columns.iter().enumerate() {
            structure.d_beta[column] =
                fibration.degree() - 1 + order.degree(&basis[row]) - order.degree(&basis[column]);
        }
        structure.pieces = structure.index_sets();
        Ok(structure)
    }

    /// The powers of x₀ in A_t are fixed by the degrees, so the elimination acts on A₀ − t alone. Its
    /// pivots are the rank profile of the rows from the last to the first.
    fn eliminate(&self) -> Result<Vec<usize>> {
        let (context, plan) =
            (self.fibration.context(), Plan::new(&self.fibration, Request::multiplication(Rows::Split))?);
        let blocks = plan.indices();
        let label = vote(
            context,
            "elimination",
            &format_args!("{:?} pivots at {}, {plan}", self.pivots, describe(&self.at)),
            |draw| {
                let (fibres, mut columns) = (plan.modulo(draw.field())?, vec![0; self.columns.len()]);
                let mut is_excluded = false;
                for (sector, block) in fibres.at(&self.point(draw)?)?.into_iter().zip(&blocks) {
                    let (size, mut echelon) = (block.len(), Echelon::new(draw.field(), block.len()));
                    let mut pivots = Vec::new();
                    for rows in bottom_up(sector.lattice, self.pivots).chunks_mut(128 * size.max(1)) {
                        context.check()?;
                        pivots.extend(echelon.push(rows));
                    }
                    for (step, pivot) in pivots.into_iter().enumerate() {
                        let Some(pivot) = pivot else { return Ok(vec![SINGULAR]) };
                        is_excluded |= self.pivots == Pivots::Diagonal && pivot.column != step;
                        columns[block[size - 1 - step]] =
                            block[if self.pivots == Pivots::First { pivot.column } else { size - 1 - step }] as u32;
                    }
                }
                Ok(if is_excluded { vec![EXCLUDED] } else { columns })
            },
        )?;
        match label[..] {
            [SINGULAR] => Err(Error::CriticalValue),
            [EXCLUDED] => Err(Error::ExcludedValue),
            _ => Ok(label.into_iter().map(|column| column as usize).collect()),
        }
    }

    /// The point of the fibre modulo p, random where it has no value.
    pub(crate) fn point(&self, draw: &mut Draw) -> manin_algebra::Result<Vec<u32>> {
        let coordinate = |value: &Option<Rational>| match value {
            Some(value) => draw.field().rational(value).ok_or(manin_algebra::Error::Unlucky),
            None => Ok(draw.element()),
        };
        self.at.iter().map(coordinate).collect()
    }

    fn index_sets(&self) -> Vec<Piece> {
        let (fibration, n) = (&self.fibration, self.fibration.variables().len() - 1);
        let weights: Vec<u64> = fibration.basis().iter().map(|monomial| fibration.grading().weight(monomial)).collect();
        let piece = |number: manin_brieskorn::HodgeNumber| {
            let level = (n + 1 - number.hodge - usize::from(fibration.is_projective())) as u64 * fibration.degree();
            let is_pure = number.weight == n;
            let belongs = |&i: &usize| {
                if is_pure { weights[i] < level && level <= weights[i] + self.d_beta[i] } else { weights[i] == level }
            };
            Piece {
                weight: number.weight,
                hodge: number.hodge,
                indices: (0..weights.len()).rev().filter(belongs).collect(),
            }
        };
        fibration.hodge_numbers().into_iter().map(piece).collect()
    }

    /// The polynomial or family.
    pub fn fibration(&self) -> &Fibration {
        &self.fibration
    }

    /// The number d_β for each element of the basis. They sum to μ·(d − 1) for an affine fibre.
    #[doc(alias = "dbeta")]
    pub fn d_beta(&self) -> &[u64] {
        &self.d_beta
    }

    /// The sets Iₘᵏ, in the order of [`Fibration::hodge_numbers`]. Empty ones are included.
    #[doc(alias = "Imk")]
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The order of the derivative that takes a monomial form into a piece.
    pub(crate) fn order_in(&self, piece: &Piece, module: Module) -> usize {
        let steps = self.fibration.variables().len() - 1 - piece.hodge + usize::from(module == Module::H1);
        if self.fibration.is_projective() { 0 } else { steps }
    }

    /// The indices and orders of the theorem's forms in some pieces.
    pub(crate) fn derivatives_in(&self, pieces: &[Piece], module: Module) -> Vec<(usize, usize)> {
        pieces
            .iter()
            .flat_map(|piece| piece.indices.iter().map(move |&index| (index, self.order_in(piece, module))))
            .collect()
    }

    /// The basis of the main theorem, piece by piece: ∇ⁿ⁻ᵏω_β in H″, or ∇ⁿ⁺¹⁻ᵏη_β in H′. It is a
    /// basis away from the [excluded set](crate::Elimination::excluded).
    ///
    /// In a family, ∇ differentiates by the level t of f = t, at t = 0. The basis of a projective
    /// hypersurface is compatible as it is.
    ///
    /// # Errors
    /// A limit or a cancellation.
    #[doc(alias = "changebase")]
    pub fn local_basis(&self, module: Module) -> Result<Vec<Vec<Coordinates>>> {
        let mut forms = self.forms_in(&self.pieces, module)?.into_iter();
        Ok(self.pieces.iter().map(|piece| forms.by_ref().take(piece.indices.len()).collect()).collect())
    }

    /// A basis of the forms whose periods vanish on every Hodge cycle: F^(e/2 + 1) in the lowest
    /// weight, for fibres of even dimension e.
    ///
    /// # Errors
    /// [`Error::OddDimension`], a limit or a cancellation.
    pub fn hodge_cycle_conditions(&self, module: Module) -> Result<Vec<Coordinates>> {
        let dimension =
            self.fibration.variables().len().saturating_sub(1 + usize::from(self.fibration.is_projective()));
        if dimension % 2 == 1 {
            return Err(Error::OddDimension(dimension));
        }
        self.forms_in(&self.pieces[..dimension / 2], module)
    }

    fn forms_in(&self, pieces: &[Piece], module: Module) -> Result<Vec<Coordinates>> {
        Ok(basis_derivatives(&self.fibration, module, &self.derivatives_in(pieces, module), &self.at)?)
    }

    pub(crate) fn fixed(&self, question: &'static str) -> Result<&Tame> {
        self.tame.as_ref().ok_or(Error::NeedsFixedPolynomial(question))
    }
}

/// The rows of A₀ − t from the last to the first. For diagonal pivots the columns are reversed too,
/// so that the first nonzero entry is the diagonal one if that is not zero.
fn bottom_up(mut lattice: Vec<Matrix>, pivots: Pivots) -> Vec<u32> {
    let matrix = lattice.swap_remove(0);
    let (width, mut entries) = (matrix.columns(), matrix.into_entries());
    entries.reverse();
    if pivots == Pivots::First {
        entries.chunks_mut(width.max(1)).for_each(<[u32]>::reverse);
    }
    entries
}
