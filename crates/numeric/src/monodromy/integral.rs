//! The integral symplectic basis of a Calabi-Yau operator of order 4, after van Enckevort and van Straten.
//!
//! Let ϖₖ be the solution that starts with logᵏ(t)/k!, over (2πi)ᵏ. The period of the cycle that vanishes at the conifold
//! point is κ·ϖ₃ + c₂·H/24·ϖ₁ + χ·ζ(3)/(2πi)³·ϖ₀, once the logarithm has been moved by a rational multiple of 2πi.

use manin_algebra::internal::Arrange;
use manin_algebra::{BigInt, Rational};
use num_traits::{One, Zero};

use super::Monodromy;
use crate::lattice::fraction::fraction;
use crate::{Ball, Error, Matrix, Result};

/// The order of the operator.
const SIZE: usize = 4;

/// The monodromy of the periods Π = (ϖ₀, ϖ₁, −κ·ϖ₂ + σ·ϖ₁ + c₂·H/24·ϖ₀, the conifold period), where σ is κ/2 modulo 1.
/// Every fraction here is recognised from a ball, which is no proof.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IntegralBasis {
    /// χ.
    pub euler_number: Rational,
    /// c₂·H.
    pub c2_h: Rational,
    /// The place of the loop about the conifold point: the nearest to 0 that is a reflection in a period with ϖ₃.
    pub conifold: usize,
    /// The multiple of 2πi that has been added to log t.
    pub shift: Rational,
    /// For each loop, the rows of the A that takes the column Π to A·Π, if its entries are recognised.
    pub matrices: Vec<Option<[[Rational; SIZE]; SIZE]>>,
}

impl Monodromy {
    /// The integral basis, for the triple intersection number κ. The base is 0, where all exponents are equal.
    ///
    /// # Errors
    /// [`Error::NotCalabiYau`], which more digits may mend.
    pub fn integral_basis(&self, kappa: &Rational) -> Result<IntegralBasis> {
        let accuracy = self.loops.iter().map(|own| own.matrix.accuracy()).filter(|own| own.is_finite());
        let precision = accuracy.fold(64.0, f64::max) as u32 + 64;
        let turn = Ball::pi(precision).mul(&Ball::i(), precision).shifted(1);
        let at_origin = self.loops.iter().find(|own| own.point.as_ref().is_some_and(Ball::is_zero));
        let is_unipotent =
            |matrix: &Matrix| matrix.rows() == SIZE && (1..SIZE).all(|k| matrix[(k, k - 1)].overlaps(&turn));
        if !self.base.is_zero() || kappa.is_zero() || !at_origin.is_some_and(|own| is_unipotent(&own.matrix)) {
            return Err(Error::NotCalabiYau(
                "its order must be 4, the base 0 must have four equal whole exponents, and κ must not be 0",
            ));
        }
        // Row k holds the continuation of ϖₖ. The coordinates come by descending power of the logarithm.
        let scales: Vec<Ball> = turn.powers(precision).take(SIZE).collect();
        let rescaled = |matrix: &Matrix| {
            Matrix::from_fn(SIZE, SIZE, |k, j| {
                matrix[(SIZE - 1 - j, SIZE - 1 - k)].mul(&scales[j], precision).div(&scales[k], precision)
            })
        };
        let loops: Vec<Matrix> = self.loops.iter().map(|own| rescaled(&own.matrix)).collect();
        let mut places: Vec<usize> = (0..loops.len()).filter(|&place| self.loops[place].point.is_some()).collect();
        places.arrange_by_key(|&place| self.loops[place].point.as_ref().map(|own| (own.upper().log2() * 1e9) as i64));
        let attempt = |conifold: usize| basis(&loops, conifold, kappa, &scales[3], precision);
        places
            .into_iter()
            .find_map(attempt)
            .ok_or(Error::NotCalabiYau("no loop is a reflection in a period that gives a rational χ and c₂·H"))
    }
}

/// The basis for one loop as that of the conifold, if it is a reflection and the invariants come out rational.
fn basis(loops: &[Matrix], conifold: usize, kappa: &Rational, cube: &Ball, precision: u32) -> Option<IntegralBasis> {
    let ball = |number: &Rational| Ball::from_rational(number, precision);
    let change = loops[conifold].sub(&Matrix::identity(SIZE), precision).ok()?;
    // The first row is a multiple of the vanishing period, and each other row of it.
    let period = Matrix::from_fn(1, SIZE, |_, j| change[(0, j)].div(&change[(0, 3)], precision));
    let reflection = Matrix::from_fn(SIZE, 1, |i, _| change[(i, 3)].clone()).mul(&period, precision).ok()?;
    let shift = fraction(&period[(0, 2)]).filter(|_| reflection.overlaps(&change))?;
    let moved = |shift: &Rational| {
        let term = |k: usize| (1..=k).fold(Rational::one(), |term, i| term * shift / BigInt::from(i));
        Matrix::from_fn(SIZE, SIZE, |k, j| k.checked_sub(j).map_or_else(Ball::zero, |gap| ball(&term(gap))))
    };
    let period = period.mul(&moved(&-&shift), precision).ok()?;
    let [first, second] = [0, 1].map(|j| period[(0, j)].mul(&ball(kappa), precision));
    let euler_number = fraction(&first.mul(cube, precision).div(&Ball::zeta(3, precision), precision))?;
    let (slope, half) = (fraction(&second)?, kappa / BigInt::from(2));
    let entry = |i: usize, j: usize| match (i, j) {
        (0, 0) | (1, 1) => Ball::one(),
        (2, 0) | (3, 1) => ball(&slope),
        (2, 1) => ball(&(&half - half.floor())),
        (2, 2) => -ball(kappa),
        (3, 0) => first.clone(),
        (3, 3) => ball(kappa),
        _ => Ball::zero(),
    };
    let periods = Matrix::from_fn(SIZE, SIZE, entry).mul(&moved(&shift), precision).ok()?;
    let inverse = periods.inverse(precision).ok()?;
    let in_basis = |matrix: &Matrix| {
        let found = periods.mul(matrix, precision).ok()?.mul(&inverse, precision).ok()?;
        let entries: Vec<Rational> = found.entries().iter().map(fraction).collect::<Option<_>>()?;
        Some(std::array::from_fn(|i| std::array::from_fn(|j| entries[i * SIZE + j].clone())))
    };
    let matrices = loops.iter().map(in_basis).collect();
    Some(IntegralBasis { euler_number, c2_h: slope * BigInt::from(24), conifold, shift, matrices })
}
