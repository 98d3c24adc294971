//! Identities among the minors of a matrix of polynomials in t, proved by their values.
//!
//! A polynomial over Z is zero if it vanishes at more points than its degree, modulo primes whose product
//! exceeds its coefficients. A minor has at most the sum of the degrees of the rows as its degree. The sum of
//! the sizes of its coefficients is at most the product over the rows of that sum for the row.

use manin_algebra::internal::{ModPoly, OnThreads, lcm};
use manin_algebra::{BigInt, Context, Error, Matrix, Polynomial, PrimeField, Result};

/// The bits that each prime of a proof is sure to have.
const PRIME_BITS: u64 = 28;
/// A prime may divide a denominator or have every point declined. So many more stand in for those.
const SPARE_PRIMES: u64 = 8;
/// The points at which the entries are evaluated together.
const BATCH: u32 = 64;

/// What a test finds at a point, or at enough points modulo one prime.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Holds,
    Fails,
    /// Nothing can be said here, as where a denominator vanishes.
    Declined,
}

impl From<Option<bool>> for Verdict {
    fn from(holds: Option<bool>) -> Self {
        match holds {
            Some(true) => Self::Holds,
            Some(false) => Self::Fails,
            None => Self::Declined,
        }
    }
}

/// A claim that polynomials vanish, each a minor or a difference of two products of a minor and a factor.
pub(crate) struct Identity<'a> {
    rows: &'a [Vec<Polynomial>],
    /// Bounds on those polynomials, with their denominators cleared.
    degree: u32,
    bits: u64,
}

impl<'a> Identity<'a> {
    /// A claim about the minors of some rows, which may be multiplied by any of the `factors`.
    pub(crate) fn new(rows: &'a [Vec<Polynomial>], factors: &[&Polynomial]) -> Self {
        let row_degree = |row: &Vec<Polynomial>| row.iter().map(|entry| entry.degree_in(0)).max().unwrap_or(0);
        let factor_degree = factors.iter().map(|factor| factor.degree_in(0)).max().unwrap_or(0);
        let factor_bits =
            factors.iter().map(|factor| factor.norm().bits() + factor.denominator().bits()).max().unwrap_or(0);
        // Each of the two products takes one factor, and the denominator of the other.
        let bits = rows.iter().map(|row| row_bits(row)).sum::<u64>() + 2 * factor_bits + 2;
        Self { rows, degree: rows.iter().map(row_degree).sum::<u32>() + factor_degree, bits }
    }

    /// Whether a test of the matrix at a point holds at enough primes and points to hold identically.
    pub(crate) fn holds(&self, context: &Context, test: impl Fn(&Matrix, u32) -> Verdict + Sync) -> Result<bool> {
        let primes = context.proof_primes(self.bits + PRIME_BITS * SPARE_PRIMES)?;
        // A false claim is nearly always caught by the first prime, so that one goes ahead alone.
        if self.modulo(context, primes[0], &test)? == Verdict::Fails {
            return Ok(false);
        }
        let verdicts = primes[1..].iter().try_map_on_threads(|&field| self.modulo(context, field, &test))?;
        if verdicts.contains(&Verdict::Fails) {
            return Ok(false);
        }
        let passed = verdicts.iter().filter(|verdict| **verdict == Verdict::Holds).count() as u64;
        if PRIME_BITS * passed >= self.bits { Ok(true) } else { Err(Error::Unlucky) }
    }

    /// Tests the points 0, 1, 2, … until one more than the degree have passed.
    fn modulo(&self, context: &Context, field: PrimeField, test: impl Fn(&Matrix, u32) -> Verdict) -> Result<Verdict> {
        let entries = self.rows.iter().flatten().map(|entry| entry.residues(field));
        let Ok(entries) = entries.collect::<Result<Vec<ModPoly>>>() else { return Ok(Verdict::Declined) };
        let width = self.rows.first().map_or(0, Vec::len);
        let mut passed = 0;
        for start in (0..2 * self.degree + BATCH).step_by(BATCH as usize) {
            context.check()?;
            let points: Vec<u32> = (start..start + BATCH).collect();
            let values: Vec<Vec<u32>> = entries.iter().map(|entry| entry.values(&points)).collect();
            for (i, &t) in points.iter().enumerate() {
                let matrix =
                    Matrix::from_rows(field, self.rows.len(), width, values.iter().map(|own| own[i]).collect());
                match test(&matrix, t) {
                    Verdict::Holds if passed < self.degree => passed += 1,
                    Verdict::Declined => {}
                    verdict => return Ok(verdict),
                }
            }
        }
        Ok(Verdict::Declined)
    }
}

/// The bits of a number above the common denominator of a row, and above the sum of the sizes of its
/// coefficients once that is cleared.
fn row_bits(row: &[Polynomial]) -> u64 {
    let scale = row.iter().fold(BigInt::from(1), |scale, entry| lcm(&scale, entry.denominator()));
    (row.iter().map(|entry| entry.norm() * (&scale / entry.denominator())).sum::<BigInt>() + scale).bits()
}
