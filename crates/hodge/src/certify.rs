//! Proofs of the answers about the Hodge structure of a fixed polynomial.
//!
//! Each claim is that some minors of a matrix of polynomials in t vanish, or do not. One prime and
//! point show that a minor does not. It does if it vanishes at more points than its degree, modulo
//! more primes than its coefficients can hide from.

use manin_algebra::internal::{ensure, evaluate, univariate};
use manin_algebra::{self as algebra, BigInt, Image, Matrix, Polynomial, PrimeField, lift};
use manin_brieskorn::{Certifier, Coordinates, Form, Module, Tame};
use rayon::prelude::*;

use crate::elimination::pivot_values;
use crate::{Elimination, GlobalBasis, GradedMatrix, HodgeStructure, Level, Pivots, Result};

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

/// A bound on the polynomials that a test looks at, beyond the minors of its matrix.
#[derive(Clone, Copy, Default)]
struct Extra {
    degree: u32,
    bits: u64,
}

impl Extra {
    fn of<'p>(polynomials: impl Iterator<Item = &'p Polynomial> + Clone) -> Self {
        let bits = polynomials.clone().map(|p| p.norm().bits() + p.denominator().bits()).max().unwrap_or(0);
        Self { degree: polynomials.map(|p| p.degree_in(0)).max().unwrap_or(0), bits }
    }
}

impl<'a> HodgeCertifier<'a> {
    /// Proves the lattice, and that the elimination has the pivots that the structure found.
    ///
    /// # Errors
    /// A refutation, [`Error::NeedsFixedPolynomial`](crate::Error::NeedsFixedPolynomial), a limit or a cancellation.
    pub fn new(structure: &'a HodgeStructure) -> Result<Self> {
        let tame = structure.fixed("certification")?;
        let (certifier, a_t) = (Certifier::new(tame)?, GradedMatrix::a_t(tame)?.in_t().to_vec());
        certifier.lattice(tame.lattice()?)?;
        tame.context().stage("certifying");
        let this = Self { structure, tame, certifier, a_t };
        let rows = this.on_fibre(&this.a_t)?;
        let is_attained = |mut draw: algebra::Draw| {
            let (field, t) = (draw.field(), draw.element());
            let entries = rows.iter().flatten().map(|entry| entry.residue_at(field, &[t])).collect::<Option<_>>()?;
            pivot_values(&Matrix::from_rows(field, rows.len(), rows.len(), entries), &this.places()).ok()
        };
        ensure(tame.context().draws().take(8).find_map(is_attained).is_some(), "a pivot is zero")?;
        if structure.pivots == Pivots::First {
            // No rank of the last rows in the first columns is higher than the pivots say.
            let (upwards, claimed): (Vec<_>, Vec<_>) =
                rows.iter().cloned().zip(structure.columns.iter().copied()).rev().unzip();
            let is_first = |matrix: &Matrix, _| {
                let mut surplus = vec![0i32; claimed.len()];
                Some(matrix.rank_profile().into_iter().zip(&claimed).all(|(found, &claimed)| {
                    let found = found.unwrap_or(surplus.len());
                    surplus[found.min(claimed)..found.max(claimed)]
                        .iter_mut()
                        .for_each(|count| *count += if found < claimed { 1 } else { -1 });
                    found >= claimed || surplus[found..claimed].iter().all(|&count| count <= 0)
                }))
            };
            ensure(
                this.always(&upwards, Extra::default(), is_first)?,
                "a pivot is not the first entry that is not zero",
            )?;
        }
        Ok(this)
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

    /// Whether a test of the minors of a matrix passes at enough primes and points to be an identity.
    /// The test may decline a point.
    fn always(
        &self,
        rows: &[Vec<Polynomial>],
        extra: Extra,
        test: impl Fn(&Matrix, u32) -> Option<bool> + Sync,
    ) -> algebra::Result<bool> {
        // Clearing the denominators of a row multiplies the sum of its coefficients by no more than their lcm.
        let row_bits = |row: &Vec<Polynomial>| {
            let scale =
                row.iter().fold(BigInt::from(1), |scale, entry| algebra::internal::lcm(&scale, entry.denominator()));
            (row.iter().map(|entry| entry.norm() * (&scale / entry.denominator())).sum::<BigInt>() + scale).bits()
        };
        let bits = rows.iter().map(row_bits).sum::<u64>() + 2 * extra.bits + 2;
        let degree = rows.iter().map(|row| Extra::of(row.iter()).degree).sum::<u32>() + extra.degree;
        let (context, width) = (self.tame.context(), rows.first().map_or(0, Vec::len));
        // A prime may divide a denominator or have every point declined. Spare ones stand in for those.
        let primes = context.proof_primes(bits + 28 * 8)?;
        let verdict = |&field: &PrimeField| {
            let Ok(entries) =
                rows.iter().flatten().map(|entry| entry.residues(field)).collect::<algebra::Result<Vec<_>>>()
            else {
                return Ok(None);
            };
            let mut passed = 0;
            for start in (0..2 * degree + 64).step_by(64) {
                context.check()?;
                let points: Vec<u32> = (start..start + 64).collect();
                let values: Vec<Vec<u32>> = entries
                    .iter()
                    .map(|entry| if entry.is_empty() { vec![0; 64] } else { evaluate(field, entry, &points) })
                    .collect();
                for (i, &t) in points.iter().enumerate() {
                    match test(
                        &Matrix::from_rows(field, rows.len(), width, values.iter().map(|value| value[i]).collect()),
                        t,
                    ) {
                        Some(true) if passed == degree => return Ok(Some(true)),
                        Some(true) => passed += 1,
                        Some(false) => return Ok(Some(false)),
                        None => {}
                    }
                }
            }
            Ok(None)
        };
        // A false claim is nearly always caught by the first prime.
        if verdict(&primes[0])? == Some(false) {
            return Ok(false);
        }
        let verdicts = primes[1..].par_iter().map(verdict).collect::<algebra::Result<Vec<_>>>()?;
        let passed = verdicts.iter().filter(|verdict| **verdict == Some(true)).count() as u64;
        if verdicts.contains(&Some(false)) {
            Ok(false)
        } else {
            Some(true).filter(|_| 28 * passed >= bits).ok_or(algebra::Error::Unlucky)
        }
    }

    /// Proves the pivots, and the three sets.
    pub fn elimination(&self, Elimination { pivots, excluded, critical, other }: &Elimination) -> Result<()> {
        let places = self.places();
        let is_placed = |(pivot, &(row, column)): (&crate::Pivot, _)| {
            (pivot.row, pivot.column, pivot.power) == (row, column, self.structure.d_beta()[column])
        };
        ensure(
            pivots.len() == places.len() && pivots.iter().zip(&places).all(is_placed),
            "the pivots are in the wrong places",
        )?;
        let matches = |matrix: &Matrix, t: u32| {
            let (field, values) = (matrix.field(), pivot_values(matrix, &places).ok()?);
            let agree = |(pivot, value): (&crate::Pivot, u32)| {
                Some(
                    pivot.numerator.residue_at(field, &[t])?
                        == field.mul(value, pivot.denominator.residue_at(field, &[t])?),
                )
            };
            pivots.iter().zip(values).map(agree).try_fold(true, |all, agrees| Some(all && agrees?))
        };
        let extra = Extra::of(pivots.iter().flat_map(|pivot| [&pivot.numerator, &pivot.denominator]));
        ensure(self.always(&self.a_t, extra, matches)?, "a pivot is wrong")?;
        ensure(
            pivots.iter().all(|pivot| self.are_coprime(&pivot.numerator, &pivot.denominator)),
            "a pivot is not in lowest terms",
        )?;

        let discriminant = self.tame.discriminant()?;
        self.certifier.discriminant(&discriminant)?;
        let product = pivots.iter().try_fold(Polynomial::one(1), |product, pivot| product.times(&pivot.numerator))?;
        let are_right = self.is_radical(excluded, &product)?
            && self.is_radical(critical, &discriminant.minimal)?
            && critical.times(other)? == *excluded;
        Ok(ensure(are_right, "the excluded set is wrong")?)
    }

    /// Whether two polynomials are coprime modulo a prime that keeps the degree of the first.
    fn are_coprime(&self, a: &Polynomial, b: &Polynomial) -> bool {
        let is_witness = |field: PrimeField| {
            let residues = a.residues(field).ok().filter(|residues| residues.len() == a.degree_in(0) as usize + 1)?;
            (univariate::gcd(field, residues, b.residues(field).ok()?).len() == 1).then_some(())
        };
        self.tame.context().draws().take(8).any(|draw| is_witness(draw.field()).is_some())
    }

    /// Whether `radical` is the monic product of the distinct factors of `whole`.
    fn is_radical(&self, radical: &Polynomial, whole: &Polynomial) -> Result<bool> {
        let is_squarefree = *radical == radical.monic() && self.are_coprime(radical, &radical.derivative(0));
        let Some(rest) = whole.exact_quotient(radical).ok().flatten().filter(|rest| is_squarefree && !rest.is_zero())
        else {
            return Ok(false);
        };
        // If the rest divides the derivative, each of its roots is a root of the radical too.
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

    /// Whether some rows lie in Fᵏ∩W_m, over Q(t) or on the structure's fibre.
    fn contains(
        &self,
        basis: &[Vec<Coordinates>],
        (hodge, weight): (usize, usize),
        rows: &[Vec<Polynomial>],
        is_on_fibre: bool,
    ) -> Result<bool> {
        let spanning = self.structure.within(hodge, weight).into_iter().flat_map(|piece| &basis[piece]);
        let mut all: Vec<Vec<Polynomial>> = spanning.map(|form| form.numerators.clone()).collect();
        let dimension = all.len();
        all.extend_from_slice(rows);
        let all = if is_on_fibre { self.on_fibre(&all)? } else { all };
        Ok(rows.is_empty()
            || dimension == self.a_t.len()
            || self.always(&all, Extra::default(), |matrix, _| Some(matrix.rank() <= dimension))?)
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
            ensure(self.contains(&local, (piece.hodge, piece.weight), forms, false)?, "a form is not in its piece")?;
        }
        let determinant = self.determinant(&rows)?;
        let matches =
            |matrix: &Matrix, t| Some(matrix.determinant().ok()? == determinant.residue_at(matrix.field(), &[t])?);
        let is_right = self.always(&rows, Extra::of([&determinant].into_iter()), matches)?
            && self.is_radical(obstruction, &determinant)?;
        Ok(ensure(is_right, "the obstruction is wrong")?)
    }

    /// The determinant, which is still to be proved.
    fn determinant(&self, rows: &[Vec<Polynomial>]) -> Result<Polynomial> {
        let question = std::fmt::from_fn(|out| rows.iter().flatten().try_for_each(|entry| write!(out, "{entry}; ")));
        let lifted = lift(self.tame.context(), "certifying", &question, |draw| {
            let field = draw.field();
            let line = algebra::internal::on_line(draw, |t, _| {
                let entries = rows.iter().flatten().map(|entry| entry.residue_at(field, &[t])).collect::<Option<_>>();
                Ok(vec![vec![
                    Matrix::from_rows(field, rows.len(), rows.len(), entries.ok_or(algebra::Error::Unlucky)?)
                        .determinant()?,
                ]])
            })?;
            let mut image = Image::new(Vec::new());
            image.push_group(&line[0].numerators);
            Ok(image)
        })?;
        Ok(lifted.into_polynomials(1).concat().swap_remove(0))
    }

    /// Proves the place of a form in the filtrations, by finding it again.
    pub fn level(&self, form: &Form, level: &Level) -> Result<()> {
        let (basis, n) = (self.proved_local_basis(form.module().unwrap_or_default())?, self.tame.variables().len() - 1);
        let derivative = |order: usize| {
            let derivative = self.tame.nabla(form, order)?;
            self.certifier.nabla(form, order, &derivative).map(|()| [derivative.numerators])
        };
        let row = derivative(0)?;
        let lies_in = |hodge, weight| self.contains(&basis, (hodge, weight), &row, true);
        let mut hodge = 0;
        while hodge <= n && lies_in(hodge + 1, n + 1)? {
            hodge += 1;
        }
        let mut order = 0;
        while !self.contains(&basis, (0, n), &derivative(order)?, false)? {
            order += 1;
        }
        let weight = if lies_in(0, n)? { n } else { n + 1 };
        let exact = self.structure.level_from((hodge <= n).then_some(hodge), (hodge <= n).then_some(weight), order);
        Ok(ensure(exact == *level, "the level is wrong")?)
    }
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
