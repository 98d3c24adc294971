//! Balls in doubles, for the steps of a proof that need few digits.
//!
//! Their range is about 10^±145. A larger number may become the whole plane, and a smaller one a ball about 0.

use std::f64::consts::SQRT_2;

use num_complex::Complex64;

use super::{Ball, Enclosure, Magnitude};

/// A sum is off by at most 2⁻⁵³ of its size, and a product by √5 times that, after Brent, Percival and Zimmermann. This
/// also covers the few roundings of a quotient or a size.
const ROUNDING: f64 = 1.0 / (1u64 << 51) as f64;
/// These outweigh the rounding of a few operations on radii.
const UP: f64 = 1.0 + 1.0 / (1u64 << 48) as f64;
const DOWN: f64 = 1.0 - 1.0 / (1u64 << 48) as f64;
/// This outweighs any underflow. It is in every radius but that of an exact 0.
const TINY: f64 = 1e-150;

/// A ball whose midpoint and radius are doubles. Its operations ignore their precision.
#[derive(Clone, Copy, Debug)]
pub struct RoughBall {
    pub(super) midpoint: Complex64,
    pub(super) radius: f64,
}

impl RoughBall {
    const WHOLE: Self = Self { midpoint: Complex64::ZERO, radius: f64::INFINITY };

    /// The ball about a computed midpoint. Past the range it is the whole plane.
    #[inline]
    pub(super) fn rounded_from(midpoint: Complex64, radius: f64) -> Self {
        let radius = (radius + ROUNDING * midpoint.l1_norm()) * UP + TINY;
        if radius < 1.0 / TINY { Self { midpoint, radius } } else { Self::WHOLE }
    }

    /// At least the size of the midpoint, but for the factor `UP`. For 0 ≤ t ≤ 1, √(1 + t²) lies below its chord.
    #[inline]
    fn size(&self) -> f64 {
        let [re, im] = [self.midpoint.re.abs(), self.midpoint.im.abs()];
        if re > im { re + (SQRT_2 - 1.0) * im } else { im + (SQRT_2 - 1.0) * re }
    }

    /// At most the size of any point. It may be negative.
    #[inline]
    fn least(&self) -> f64 {
        (self.midpoint.norm_sqr().min(f64::MAX).sqrt() * DOWN - self.radius - TINY) * DOWN
    }
}

impl Enclosure for RoughBall {
    const BITS: u32 = f64::MANTISSA_DIGITS;

    fn from_ball(ball: &Ball) -> Self {
        let [re, im] = ball.to_f64();
        if ball.is_zero() { Self::zero() } else { Self::rounded_from(Complex64::new(re, im), ball.radius().to_f64()) }
    }

    fn to_ball(&self) -> Ball {
        // The smaller part loses the bits that are far below the larger.
        let lost = Magnitude::new(ROUNDING * self.midpoint.l1_norm() + TINY, 0);
        Ball::from_f64(self.midpoint.re, self.midpoint.im, 0).widened(self.radius() + lost).in_range()
    }

    fn from_rough(rough: &Self) -> Self {
        *rough
    }

    fn to_rough(&self) -> Self {
        *self
    }

    fn zero() -> Self {
        Self { midpoint: Complex64::ZERO, radius: 0.0 }
    }

    fn one() -> Self {
        Self { midpoint: Complex64::ONE, radius: 0.0 }
    }

    #[inline]
    fn add(&self, other: &Self, _: u32) -> Self {
        Self::rounded_from(self.midpoint + other.midpoint, self.radius + other.radius)
    }

    #[inline]
    fn sub(&self, other: &Self, _: u32) -> Self {
        Self::rounded_from(self.midpoint - other.midpoint, self.radius + other.radius)
    }

    #[inline]
    fn mul(&self, other: &Self, _: u32) -> Self {
        let radius = (self.size() + self.radius) * other.radius + other.size() * self.radius;
        Self::rounded_from(self.midpoint * other.midpoint, radius)
    }

    /// |1/(b + ε) − 1/b| = |ε|/(|b|·|b + ε|).
    #[inline]
    fn div(&self, other: &Self, precision: u32) -> Self {
        let (least, square) = (other.least(), other.midpoint.norm_sqr());
        if least <= 0.0 || square == f64::INFINITY {
            return Self::WHOLE;
        }
        self.mul(&Self::rounded_from(other.midpoint.conj() / square, other.radius / least / least), precision)
    }

    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self, precision: u32) {
        *self = self.add(&a.mul(b, precision), precision);
    }

    fn conjugate(&self) -> Self {
        Self { midpoint: self.midpoint.conj(), ..*self }
    }

    fn midpoint(&self) -> Self {
        Self { radius: 0.0, ..*self }
    }

    fn rounded(self, _: u32) -> Self {
        self
    }

    fn widened(self, more: Magnitude) -> Self {
        Self::rounded_from(self.midpoint, self.radius + more.to_f64())
    }

    #[inline]
    fn radius(&self) -> Magnitude {
        Magnitude::new(self.radius, 0)
    }

    #[inline]
    fn upper(&self) -> Magnitude {
        Magnitude::new((self.size() + self.radius) * UP, 0)
    }

    #[inline]
    fn lower(&self) -> Magnitude {
        Magnitude::new(self.least().max(0.0), 0)
    }
}
