//! A basis of the Brieskorn module itself that is compatible with the mixed Hodge structure.
//!
//! Over Q(t), the forms of the main theorem span the filtrations. Their intersections with the module
//! are *saturations*, which are found from their values at points. For each piece in turn, the
//! saturated Fᵏ∩Wₙ, or Fᵏ for weight n + 1, is mapped to the quotient by all the pieces before, and the
//! piece's forms are those that go to a basis of the image. They complete a basis of the module
//! exactly when every image is saturated; where one is not, no other choice would do either.

use std::cell::RefCell;

use hashbrown::HashMap;
use manin_algebra::internal::{Echelon, ModPoly, Row, eliminate_columns, on_line, popov_form, remainder, saturation};
use manin_algebra::{self as algebra, Draw, Image, Matrix, Polynomial, PrimeField, lift};
use manin_brieskorn::Module;
use manin_brieskorn::internal::{Fibres, Plan, Request, Rows};

use crate::{HodgeStructure, Result};

/// Polynomial forms that are compatible with the filtrations.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GlobalBasis {
    /// For each piece, its forms, as coprime integer polynomials in t for the elements of the basis.
    pub pieces: Vec<Vec<Vec<Polynomial>>>,
    /// The monic squarefree polynomial whose roots are where the forms are no basis.
    ///
    /// If it is 1, they are a basis of the module. Otherwise the module has no compatible basis: at
    /// each root, some quotient by Fᵏ + Wₙ has torsion.
    pub obstruction: Polynomial,
}

impl HodgeStructure {
    /// A compatible basis of a module over Q\[t\], or the obstruction to one. Each form is reduced
    /// modulo the forms that may be added to it.
    ///
    /// # Errors
    /// [`Error::NeedsFixedPolynomial`](crate::Error::NeedsFixedPolynomial), a limit or a cancellation.
    pub fn global_basis(&self, module: Module) -> Result<GlobalBasis> {
        let tame = self.fixed("a global basis")?;
        let plan = Plan::new(tame, Request::lattice(Rows::Whole, module))?;
        let shifts: Vec<i64> = tame.basis().iter().map(|monomial| tame.grading().weight(monomial) as i64).collect();
        let lifted = lift(tame.context(), "global basis", &plan, |draw| {
            let fibres = plan.modulo(draw.field())?;
            let spaces = Spaces {
                structure: self,
                module,
                fibres,
                shifts: &shifts,
                step: tame.degree() as i64,
                draw: draw.fork(),
                values: RefCell::default(),
            };
            let forms = (0..self.pieces().len())
                .map(|piece| spaces.forms_of(piece))
                .collect::<algebra::Result<Vec<_>>>()?
                .concat();
            let mut image = Image::of_polynomials([&determinant(draw, &forms)?.squarefree()?]);
            for form in &forms {
                image.push_polynomials(&form.entries(draw.field()));
            }
            Ok(image)
        })?;
        let mut groups = lifted.without_denominators().into_polynomials(1).into_iter();
        let obstruction = groups.next().map_or_else(|| Polynomial::one(1), |group| group[0].monic());
        Ok(GlobalBasis {
            pieces: self.pieces().iter().map(|piece| groups.by_ref().take(piece.indices.len()).collect()).collect(),
            obstruction,
        })
    }

    /// The pieces whose sum over Q(t) is the Fᵏ∩W_m of a piece.
    pub(crate) fn within(&self, hodge: usize, weight: usize) -> Vec<usize> {
        (0..self.pieces().len())
            .filter(|&i| self.pieces()[i].hodge >= hodge && self.pieces()[i].weight <= weight)
            .collect()
    }
}

/// The determinant of rows that are independent.
pub(crate) fn determinant(draw: &mut Draw, rows: &[Row]) -> algebra::Result<ModPoly> {
    let field = draw.field();
    let mut line = on_line(draw, |t, _| {
        let entries = rows.iter().flat_map(|row| row.at(field, t)).collect();
        Ok(vec![vec![Matrix::from_rows(field, rows.len(), rows.len(), entries).determinant()?]])
    })?;
    line.pop()
        .and_then(|mut only| only.numerators.pop())
        .filter(|value| !value.is_zero())
        .ok_or(algebra::Error::Unlucky)
}

/// The filtrations modulo one prime.
struct Spaces<'a> {
    structure: &'a HodgeStructure,
    module: Module,
    fibres: Fibres<'a>,
    /// The degrees of the elements of the basis, and that of t.
    shifts: &'a [i64],
    step: i64,
    /// Every saturation starts from this draw, and so asks for the same points.
    draw: Draw,
    values: RefCell<HashMap<u32, Vec<Matrix>>>,
}

impl Spaces<'_> {
    /// The forms of the main theorem in some pieces, at a point.
    fn generators(&self, pieces: &[usize], t: u32) -> algebra::Result<Vec<u32>> {
        self.structure.fibration.context().check()?;
        let mut values = self.values.borrow_mut();
        if !values.contains_key(&t) {
            values.insert(t, self.structure.forms_on(&self.fibres.whole_at(&[t])?, self.module)?);
        }
        Ok(pieces.iter().flat_map(|&piece| values[&t][piece].entries()).copied().collect())
    }

    fn forms_of(&self, index: usize) -> algebra::Result<Vec<Row>> {
        let (field, size, piece) = (self.draw.field(), self.shifts.len(), &self.structure.pieces()[index]);
        if piece.indices.is_empty() {
            return Ok(Vec::new());
        }
        let within = self.structure.within(piece.hodge, piece.weight);
        let members = saturation(&mut self.draw.clone(), self.shifts, self.step, |t| {
            let mut echelon = Echelon::new(field, size);
            echelon.push(&mut self.generators(&within, t)?);
            Ok(echelon.annihilator())
        })?;
        // The linear forms that vanish on the earlier pieces are coordinates on the quotient.
        let (earlier, dual): (Vec<usize>, Vec<i64>) =
            ((0..index).collect(), self.shifts.iter().map(|shift| -shift).collect());
        let coordinates = saturation(&mut self.draw.clone(), &dual, self.step, |t| self.generators(&earlier, t))?;
        let shifts: Vec<i64> = coordinates.iter().map(|row| -self.degree(row, &dual)).collect();

        let layers = transposed(field, &coordinates, size);
        let with_image = |member: &Row| {
            let mut image = Row::zero(size);
            image.add_matrix_product(member, &layers);
            Row::from_entries(&[&image.entries(field)[..coordinates.len()], &member.entries(field)].concat())
        };
        let (spanning, vanishing) =
            eliminate_columns(field, members.iter().map(with_image).collect(), &shifts, self.step);
        let [spanning, vanishing] = [spanning, vanishing].map(|rows| {
            let members = rows.iter().map(|row| Row::from_entries(&row.entries(field)[coordinates.len()..]));
            members.collect::<Vec<_>>()
        });
        let vanishing = popov_form(field, vanishing, self.shifts, self.step);
        let reduced = |rows: Vec<Row>| {
            rows.into_iter().map(|row| remainder(field, row, &vanishing, self.shifts, self.step)).collect()
        };
        let forms: Vec<Row> = reduced(popov_form(field, reduced(spanning), self.shifts, self.step));
        if forms.len() == piece.indices.len() { Ok(forms) } else { Err(algebra::Error::Unlucky) }
    }

    fn degree(&self, row: &Row, shifts: &[i64]) -> i64 {
        let degrees = row
            .entries(self.draw.field())
            .into_iter()
            .zip(shifts)
            .filter_map(|(entry, shift)| Some(entry.length().checked_sub(1)? as i64 * self.step + shift));
        degrees.max().unwrap_or(0)
    }
}

/// The coefficients of 1, t, t², … of the square matrix whose first columns are the given rows.
fn transposed(field: PrimeField, rows: &[Row], size: usize) -> Vec<Matrix> {
    let mut layers = vec![Matrix::zero(field, size, size); rows.iter().map(Row::length).max().unwrap_or(0)];
    for (column, row) in rows.iter().enumerate() {
        for (at, &x) in row.coefficients().iter().enumerate() {
            layers[at / size][(at % size, column)] = x;
        }
    }
    layers
}
