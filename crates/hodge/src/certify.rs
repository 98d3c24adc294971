//! Proofs of the answers about the Hodge structure of a fixed polynomial.
//!
//! Each claim is that some minors of a matrix of polynomials in t vanish, or do not. One prime and
//! point show that a minor does not. It does if it vanishes at more points than its degree, modulo
//! more primes than its coefficients can hide from.

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Row, are_coprime, ensure};
use manin_algebra::{self as algebra, Image, Matrix, Polynomial, lift};
use manin_brieskorn::{Certifier, Coordinates, Form, Module, Tame};

use crate::elimination::pivot_values;
use crate::global::determinant;
use crate::identity::{Identity, Verdict};
use crate::{Elimination, GlobalBasis, GradedMatrix, HodgeStructure, Level, Pivot, Pivots, Result};

/// Checks the answers of a [`HodgeStructure`], with nothing left to chance. The paper's main theorem
/// is taken as proved.
///
/// Making one proves the d_β and the pieces. Each method returns
/// [`manin_algebra::Error::Refuted`] for a wrong answer.
#[derive(Debug)]
pub struct HodgeCertifier<'a> {
    structure: &'a HodgeStructure,
    tame: &'a Tame,
    certifier: Certifier<'a>,
    /// A_t without its powers of x₀.
    a_t: Vec<Vec<Polynomial>>,
}

impl<'a> HodgeCertifier<'a> {
    /// Proves the lattice, and that the elimination has the pivots that the structure found.
    ///
    /// # Errors
    /// A refutation, [`Error::NeedsFixedPolynomial`](crate::Error::NeedsFixedPolynomial), a limit or a cancellation.
    pub fn new(structure: &'a HodgeStructure) -> Result<Self> {
        let tame = structure.fixed("certification")?;
        let certifier = Certifier::new(tame)?;
        // A_t is made from the lattice, so proving the one proves the other.
        certifier.lattice(tame.lattice()?)?;
        tame.context().stage("certifying");
        let this = Self { structure, tame, certifier, a_t: GradedMatrix::a_t(tame)?.in_t().to_vec() };
        let rows = this.on_fibre(&this.a_t)?;
        ensure(this.pivots_are_attained(&rows)?, "a pivot is zero")?;
        let are_first = structure.pivots != Pivots::First || this.pivots_come_first(rows)?;
        ensure(are_first, "a pivot is not the first entry that is not zero")?;
        Ok(this)
    }

    /// A pivot is a ratio of minors. One that is not zero at some point modulo some prime is not zero.
    fn pivots_are_attained(&self, rows: &[Vec<Polynomial>]) -> algebra::Result<bool> {
        self.tame.context().succeeds(|draw| {
            let (field, t) = (draw.field(), draw.element());
            let entries = rows.iter().flatten().map(|entry| entry.residue_at(field, &[t])).collect::<Option<_>>();
            let matrix = Matrix::from_rows(field, rows.len(), rows.len(), entries.ok_or(Unlucky)?);
            pivot_values(&matrix, &self.places()).map(drop)
        })
    }

    /// The pivots are the first entries that are not zero if the last k rows have, in the first j columns, no
    /// higher rank than the number of pivots there. That says that some minors vanish.
    fn pivots_come_first(&self, mut rows: Vec<Vec<Polynomial>>) -> algebra::Result<bool> {
        rows.reverse();
        let claimed: Vec<usize> = self.structure.columns.iter().copied().rev().collect();
        Identity::new(&rows, &[])
            .holds(self.tame.context(), |matrix, _| Some(ranks_are_within(matrix, &claimed)).into())
    }

    /// The row and the column of each step.
    fn places(&self) -> Vec<(usize, usize)> {
        self.structure.columns.iter().copied().enumerate().rev().collect()
    }

    /// Rows at the structure's value of t, if it has one.
    fn on_fibre(&self, rows: &[Vec<Polynomial>]) -> algebra::Result<Vec<Vec<Polynomial>>> {
        let Some(value) = &self.structure.at[0] else { return Ok(rows.to_vec()) };
        rows.iter()
            .map(|row| row.iter().map(|entry| entry.substitute(0, &Polynomial::constant(1, value))).collect())
            .collect()
    }

    /// Proves the pivots, and the three sets.
    pub fn elimination(&self, Elimination { pivots, excluded, critical, other }: &Elimination) -> Result<()> {
        let (context, places) = (self.tame.context(), self.places());
        let is_placed = |(pivot, &(row, column)): (&Pivot, _)| {
            (pivot.row, pivot.column, pivot.power) == (row, column, self.structure.d_beta()[column])
        };
        let are_placed = pivots.len() == places.len() && pivots.iter().zip(&places).all(is_placed);
        ensure(are_placed, "the pivots are in the wrong places")?;

        // The k-th pivot is Δₖ/Δₖ₋₁ for leading minors Δ, so the claim is numerator·Δₖ₋₁ = denominator·Δₖ.
        let parts: Vec<&Polynomial> = pivots.iter().flat_map(|pivot| [&pivot.numerator, &pivot.denominator]).collect();
        let are_right =
            Identity::new(&self.a_t, &parts).holds(context, |matrix, t| pivots_match(matrix, t, &places, pivots))?;
        ensure(are_right, "a pivot is wrong")?;
        for pivot in pivots {
            ensure(are_coprime(context, &pivot.numerator, &[&pivot.denominator])?, "a pivot is not in lowest terms")?;
        }

        // A pivot vanishes where its numerator does, and the critical values are the roots of the discriminant.
        let discriminant = self.tame.discriminant()?;
        self.certifier.discriminant(&discriminant)?;
        let product = pivots.iter().try_fold(Polynomial::one(1), |product, pivot| product * &pivot.numerator)?;
        let are_right = self.is_radical(excluded, &product)?
            && self.is_radical(critical, &discriminant.minimal)?
            && (critical * other)? == *excluded;
        Ok(ensure(are_right, "the excluded set is wrong")?)
    }

    /// Whether `radical` is the monic product of the distinct factors of `whole`.
    fn is_radical(&self, radical: &Polynomial, whole: &Polynomial) -> Result<bool> {
        if *radical != radical.monic()
            || whole.is_zero()
            || !are_coprime(self.tame.context(), radical, &[&radical.derivative(0)])?
        {
            return Ok(false);
        }
        let Some(rest) = whole.exact_quotient(radical)? else { return Ok(false) };
        // A root of multiplicity m has multiplicity m − 1 in the derivative. So if the rest divides that, it
        // has no root in full, and the radical has every one.
        Ok(whole.derivative(0).exact_quotient(&rest)?.is_some())
    }

    /// Proves the basis of the main theorem.
    pub fn local_basis(&self, module: Module, basis: &[Vec<Coordinates>]) -> Result<()> {
        let pieces = self.structure.pieces();
        ensure(
            basis.iter().map(Vec::len).eq(pieces.iter().map(|piece| piece.indices.len())),
            "the number of forms is wrong",
        )?;
        Ok(self.certifier.basis_derivatives(
            module,
            &self.structure.derivatives_in(pieces, module),
            &basis.iter().flatten().collect::<Vec<_>>(),
        )?)
    }

    /// Proves the forms whose periods vanish on Hodge cycles.
    pub fn hodge_cycle_conditions(&self, module: Module, forms: &[Coordinates]) -> Result<()> {
        let pieces = &self.structure.pieces()[..(self.tame.variables().len() - 1) / 2];
        Ok(self.certifier.basis_derivatives(
            module,
            &self.structure.derivatives_in(pieces, module),
            &forms.iter().collect::<Vec<_>>(),
        )?)
    }

    fn proved_local_basis(&self, module: Module) -> Result<Vec<Vec<Coordinates>>> {
        let basis = self.structure.local_basis(module)?;
        self.local_basis(module, &basis).map(|()| basis)
    }

    /// Whether some rows lie in Fᵏ∩W_m over Q(t).
    fn contains(&self, basis: &[Vec<Coordinates>], space: Space, rows: &[Vec<Polynomial>]) -> Result<bool> {
        self.is_spanned(self.generators(basis, space), rows)
    }

    /// The same on the structure's fibre.
    fn fibre_contains(&self, basis: &[Vec<Coordinates>], space: Space, rows: &[Vec<Polynomial>]) -> Result<bool> {
        self.is_spanned(self.on_fibre(&self.generators(basis, space))?, &self.on_fibre(rows)?)
    }

    /// The forms that are a basis of Fᵏ∩W_m by the main theorem, without their denominators.
    fn generators(&self, basis: &[Vec<Coordinates>], Space { hodge, weight }: Space) -> Vec<Vec<Polynomial>> {
        let forms = self.structure.within(hodge, weight).into_iter().flat_map(|piece| &basis[piece]);
        forms.map(|form| form.numerators.clone()).collect()
    }

    /// Rows lie in the span of independent generators if they do not raise the rank.
    fn is_spanned(&self, mut generators: Vec<Vec<Polynomial>>, rows: &[Vec<Polynomial>]) -> Result<bool> {
        let dimension = generators.len();
        if rows.is_empty() || dimension == self.a_t.len() {
            return Ok(true);
        }
        generators.extend_from_slice(rows);
        Ok(Identity::new(&generators, &[])
            .holds(self.tame.context(), |matrix, _| Some(matrix.rank() <= dimension).into())?)
    }

    /// Proves that the forms lie in their Fᵏ∩W_m, and are a basis exactly where the obstruction does
    /// not vanish. It does not prove that no basis exists there.
    pub fn global_basis(&self, module: Module, GlobalBasis { pieces, obstruction }: &GlobalBasis) -> Result<()> {
        let (local, rows) = (self.proved_local_basis(module)?, pieces.concat());
        let is_square =
            rows.iter().all(|row| row.len() == rows.len() && row.iter().all(|entry| entry.variables() == 1));
        ensure(
            is_square && pieces.iter().map(Vec::len).eq(local.iter().map(Vec::len)),
            "the number of forms is wrong",
        )?;
        for (piece, forms) in self.structure.pieces().iter().zip(pieces) {
            let space = Space { hodge: piece.hodge, weight: piece.weight };
            ensure(self.contains(&local, space, forms)?, "a form is not in its piece")?;
        }
        // The forms are a basis at the points where their determinant does not vanish.
        let determinant = self.determinant(&rows)?;
        let matches = |matrix: &Matrix, t| {
            let claimed = determinant.residue_at(matrix.field(), &[t]);
            matrix.determinant().ok().zip(claimed).map(|(exact, claimed)| exact == claimed).into()
        };
        let is_right = Identity::new(&rows, &[&determinant]).holds(self.tame.context(), matches)?
            && self.is_radical(obstruction, &determinant)?;
        Ok(ensure(is_right, "the obstruction is wrong")?)
    }

    /// The determinant, which is still to be proved. Dependent rows are refuted.
    fn determinant(&self, rows: &[Vec<Polynomial>]) -> Result<Polynomial> {
        let question = std::fmt::from_fn(|out| rows.iter().flatten().try_for_each(|entry| write!(out, "{entry}; ")));
        let lifted = lift(self.tame.context(), "certifying", &question, |draw| {
            let residues = |row: &Vec<Polynomial>| {
                let entries =
                    row.iter().map(|entry| entry.residues(draw.field())).collect::<algebra::Result<Vec<_>>>()?;
                Ok(Row::from_entries(&entries))
            };
            let rows = rows.iter().map(residues).collect::<algebra::Result<Vec<_>>>()?;
            Ok(Image::of_polynomials([&determinant(draw, &rows)?]))
        });
        ensure(!matches!(lifted, Err(Unlucky)), "the obstruction is wrong")?;
        Ok(lifted?.into_polynomials(1).concat().swap_remove(0))
    }

    /// Proves the place of a form in the filtrations, by finding it again.
    pub fn level(&self, form: &Form, level: &Level) -> Result<()> {
        let basis = self.proved_local_basis(form.module().unwrap_or_default())?;
        let n = self.tame.variables().len() - 1;
        let derivative = |order: usize| {
            let derivative = self.tame.nabla(form, order)?;
            self.certifier.nabla(form, order, &derivative).map(|()| [derivative.numerators])
        };
        let lowest_weight = Space { hodge: 0, weight: n };

        // Fⁿ⁺¹ is zero, so a form that gets that far has the zero class.
        let row = derivative(0)?;
        let mut hodge = 0;
        while hodge <= n && self.fibre_contains(&basis, Space { hodge: hodge + 1, weight: n + 1 }, &row)? {
            hodge += 1;
        }
        let weight = if self.fibre_contains(&basis, lowest_weight, &row)? { n } else { n + 1 };
        // The residues are polynomials in t, so some derivative has none.
        let mut order = 0;
        while !self.contains(&basis, lowest_weight, &derivative(order)?)? {
            order += 1;
        }
        let is_zero = hodge > n;
        let exact = self.structure.level_from((!is_zero).then_some(hodge), (!is_zero).then_some(weight), order);
        Ok(ensure(exact == *level, "the level is wrong")?)
    }
}

/// Fᵏ∩W_m.
#[derive(Clone, Copy)]
struct Space {
    hodge: usize,
    weight: usize,
}

/// Whether the first k rows of a matrix have, in its first j columns, no higher rank than the number of
/// `claimed` pivots there, for all k and j. That rank is the number of pivots of its rank profile there.
fn ranks_are_within(matrix: &Matrix, claimed: &[usize]) -> bool {
    // For each j, the rank so far in the columns up to j, less the number of claimed pivots there.
    let mut surplus = vec![0i32; claimed.len()];
    for (found, &claimed) in matrix.rank_profile().into_iter().zip(claimed) {
        let found = found.unwrap_or(surplus.len());
        for count in &mut surplus[found.min(claimed)..found.max(claimed)] {
            *count += if found < claimed { 1 } else { -1 };
            if *count > 0 {
                return false;
            }
        }
    }
    true
}

/// Whether the claimed pivots have the values that elimination gives at a point.
fn pivots_match(matrix: &Matrix, t: u32, places: &[(usize, usize)], pivots: &[Pivot]) -> Verdict {
    let field = matrix.field();
    let Ok(values) = pivot_values(matrix, places) else { return Verdict::Declined };
    let agrees = |(pivot, value): (&Pivot, u32)| {
        Some(pivot.numerator.residue_at(field, &[t])? == field.mul(value, pivot.denominator.residue_at(field, &[t])?))
    };
    pivots.iter().zip(values).map(agrees).try_fold(true, |all, agrees| Some(all && agrees?)).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrong_pivots_are_refuted() {
        let tame = Tame::parse("x^4 + y^4 - x").unwrap();
        let right = HodgeStructure::of(&tame, Pivots::First).unwrap();
        assert!(HodgeCertifier::new(&right).is_ok());
        let fault = |columns: Vec<usize>| {
            let mut wrong = right.clone();
            wrong.columns = columns;
            HodgeCertifier::new(&wrong).unwrap_err().to_string()
        };
        assert!(fault((0..9).collect()).contains("not the first"));
        assert!(fault((0..9).rev().collect()).contains("is zero"));
    }
}
