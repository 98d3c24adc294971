//! The inverse of a well scaled matrix, by Newton's method on integers.
//!
//! If Δ = 1 − X·M has a norm δ < 1, then M⁻¹ = X + Δ·X + Δ²·(1 − Δ)⁻¹·X. So X + Δ·X is the next guess, and no entry
//! of it is further from the truth than δ²/(1 − δ) times the largest of X.

use manin_algebra::internal::Shape;
use manin_algebra::{Context, Result};
use rayon::prelude::*;

use super::matrix_product;
use crate::ball::Integer;
use crate::doubles::Doubles;
use crate::{Ball, Magnitude, Matrix};

/// The first round works to so many bits, since it does not know how good the guess is.
const FIRST_BITS: i64 = 64;
/// The bits that are kept below those which are meant to be right, besides those that a long sum loses.
const SPARE_BITS: i64 = 6;

/// Whole multiples of 2^`unit`, as a square matrix.
struct Fixed {
    entries: Vec<Integer>,
    unit: i64,
}

impl Fixed {
    /// The midpoints, and the most that a ball reaches from its own.
    fn new(matrix: &Matrix, unit: i64) -> (Self, Magnitude) {
        let (entries, errors): (_, Vec<_>) =
            matrix.entries().par_iter().with_min_len(4096).map(|entry| entry.in_units(unit)).unzip();
        (Self { entries, unit }, errors.into_iter().fold(Magnitude::ZERO, Magnitude::max).shifted(unit))
    }

    /// Each entry moves by less than 2 of the new units.
    fn with_unit(self, unit: i64) -> Self {
        let distance = unit.abs_diff(self.unit) as usize;
        let moved = |entry: Integer| if unit > self.unit { entry >> distance } else { entry << distance };
        Self { entries: self.entries.into_iter().map(moved).collect(), unit }
    }

    fn times(&self, other: &Self, size: usize) -> Self {
        let shape = Shape { rows: size, inner: size, columns: size };
        Self { entries: matrix_product(shape, &self.entries, &other.entries), unit: self.unit + other.unit }
    }

    /// The same with the diagonal of the right factor apart. It is often all that keeps that factor from being real.
    fn times_pencil(&self, mut other: Self, size: usize) -> Self {
        let diagonal: Vec<Integer> = other.entries.iter_mut().step_by(size + 1).map(std::mem::take).collect();
        let mut product = self.times(&other, size);
        for ((sum, own), factor) in product.entries.iter_mut().zip(&self.entries).zip(diagonal.iter().cycle()) {
            *sum += own * factor;
        }
        product
    }

    /// The greatest sum of a row.
    fn norm(&self, size: usize) -> Magnitude {
        let total = |row: &[Integer]| row.iter().map(Integer::upper).sum::<Magnitude>();
        self.entries.chunks_exact(size).map(total).fold(Magnitude::ZERO, Magnitude::max).shifted(self.unit)
    }
}

fn top(matrix: &Matrix) -> Magnitude {
    matrix.entries().iter().map(Ball::upper).fold(Magnitude::ZERO, Magnitude::max)
}

/// The inverse of a square matrix, to so many bits of its largest entry as far as the radii allow. `None` if the matrix
/// may be singular, or if neither doubles nor `guess` give a start.
pub fn inverse(
    matrix: &Matrix,
    bits: u32,
    guess: impl FnOnce() -> Option<Matrix>,
    context: &Context,
) -> Result<Option<Matrix>> {
    let (size, top) = (matrix.rows(), top(matrix));
    if size == 0 || top.is_zero() || !top.is_finite() {
        return Ok((size == 0).then(|| matrix.clone()));
    }
    let rough = Doubles::of_balls(matrix, |_, _| -top.exponent()).inverse();
    if rough.is_finite() {
        let entry = |i, j| Ball::from_f64(rough.at(i, j).re, rough.at(i, j).im, -top.exponent());
        if let Some(found) = refined(matrix, &Matrix::from_fn(size, size, entry), bits.into(), context)? {
            return Ok(Some(found));
        }
    }
    guess().map_or(Ok(None), |guess| refined(matrix, &guess, bits.into(), context))
}

fn refined(matrix: &Matrix, guess: &Matrix, bits: i64, context: &Context) -> Result<Option<Matrix>> {
    let size = matrix.rows();
    let (count, spare) = (Magnitude::from(size), i64::from(size.ilog2()) + SPARE_BITS);
    let [own_top, guess_top] = [matrix, guess].map(top);
    if guess_top.is_zero() || !guess_top.is_finite() {
        return Ok(None);
    }
    // An error in one factor of X·M is multiplied by the other.
    let unit_beside = |other: Magnitude, goal: i64| -other.exponent() - goal - spare;
    let mut goal = FIRST_BITS.min(bits);
    let mut guess = Fixed::new(&guess.midpoint(), unit_beside(own_top, FIRST_BITS / 2)).0;
    let mut before = Magnitude::ONE.shifted(-1);
    loop {
        context.check()?;
        let (rounded, blur) = Fixed::new(matrix, unit_beside(guess_top, goal));
        let mut defect = guess.times_pencil(rounded, size).with_unit(-goal - spare);
        for (place, entry) in defect.entries.iter_mut().enumerate() {
            let one = Integer::real(u8::from(place % (size + 1) == 0)) << (goal + spare) as usize;
            *entry = &one - entry;
        }
        let largest = guess.norm(size);
        let noise = (largest * blur + Magnitude::new(2.0, defect.unit)) * count;
        let norm = defect.norm(size) + noise;
        if norm >= Magnitude::ONE.shifted(-1) {
            return Ok(None);
        }
        let unit = unit_beside(own_top, goal);
        let correction = defect.times(&guess, size).with_unit(unit);
        guess = guess.with_unit(unit);
        for (entry, correction) in guess.entries.iter_mut().zip(correction.entries) {
            *entry += correction;
        }
        // Rounds end where the radii or the goal leave no more to gain.
        if goal == bits && (norm * norm <= noise.shifted(2) || norm >= before) {
            let radius = ((norm * norm).shifted(1) + noise) * largest + Magnitude::new(4.0, unit);
            let ball = |i, j| Ball::exact(std::mem::take(&mut guess.entries[i * size + j]), unit).widened(radius);
            return Ok(Some(Matrix::from_fn(size, size, ball)));
        }
        let reached = -(norm * norm + noise).exponent();
        goal = if norm >= before { bits } else { next_goal(bits, 2 * reached) };
        before = norm;
    }
}

/// The greatest of `bits`, about half of it, a quarter and so on, that is within reach.
fn next_goal(mut bits: i64, reach: i64) -> i64 {
    while bits > reach.max(FIRST_BITS) {
        bits = bits / 2 + SPARE_BITS;
    }
    bits
}

#[cfg(test)]
mod tests {
    use manin_algebra::Rational;

    use super::*;

    /// Hilbert's matrices have inverses of integers, and from the size 13 on doubles give no start.
    #[test]
    fn the_inverse_holds_the_true_one() {
        let context = Context::new();
        for (size, precision, bits) in [(1, 64, 20), (5, 60, 200), (8, 900, 700), (8, 900, 2), (16, 600, 300)] {
            let entry = |i: usize, j: usize| Rational::new(1.into(), (i + j + 1).into());
            let hilbert = |precision| Matrix::from_fn(size, size, |i, j| Ball::from_rational(&entry(i, j), precision));
            let found =
                inverse(&hilbert(precision), bits, || hilbert(200).inverse(200).ok(), &context).unwrap().unwrap();
            assert!(found.overlaps(&hilbert(2000).inverse(2000).unwrap()));
            assert!(precision < 100 || found[(0, 0)].radius().shifted(i64::from(bits) - 12) < top(&found));
        }
        let singular = Matrix::from_fn(3, 3, |i, j| ((i + j) as i64).into());
        assert_eq!(inverse(&singular, 100, || Some(Matrix::identity(3)), &context), Ok(None));
    }
}
