//! Real balls.

use std::ops::Neg;

use dashu_int::Sign;
use manin_algebra::Rational;

use super::Ball;

/// A closed interval, by its midpoint and radius. Its operations follow the rule of [`Ball`].
#[derive(Clone, Debug, PartialEq)]
pub struct Real(Ball);

impl Real {
    /// The midpoint of the ball is real.
    pub(super) fn new(ball: Ball) -> Self {
        Self(ball)
    }

    /// An interval that holds a number.
    pub fn from_rational(number: &Rational, precision: u32) -> Self {
        Self(Ball::from_rational(number, precision))
    }

    /// The disc that has this interval as a diameter.
    pub fn as_ball(&self) -> &Ball {
        &self.0
    }

    fn has_sign(&self, sign: Sign) -> bool {
        self.0.mantissa.re.sign() == sign && !self.0.lower().is_zero()
    }

    /// Whether every point is proved to be above zero.
    pub fn is_positive(&self) -> bool {
        self.has_sign(Sign::Positive)
    }

    /// Whether every point is proved to be below zero.
    pub fn is_negative(&self) -> bool {
        self.has_sign(Sign::Negative)
    }

    /// The sum.
    #[must_use]
    pub fn add(&self, other: &Self, precision: u32) -> Self {
        Self(self.0.add(&other.0, precision))
    }

    /// The difference.
    #[must_use]
    pub fn sub(&self, other: &Self, precision: u32) -> Self {
        Self(self.0.sub(&other.0, precision))
    }

    /// The product.
    #[must_use]
    pub fn mul(&self, other: &Self, precision: u32) -> Self {
        Self(self.0.mul(&other.0, precision))
    }

    /// The quotient.
    #[must_use]
    pub fn div(&self, other: &Self, precision: u32) -> Self {
        Self(self.0.div(&other.0, precision))
    }

    /// The exponential.
    #[must_use]
    pub fn exp(&self, precision: u32) -> Self {
        self.0.exp(precision).re()
    }

    /// The logarithm of the absolute value.
    #[must_use]
    pub fn ln(&self, precision: u32) -> Self {
        if self.is_negative() { -self.0.clone() } else { self.0.clone() }.ln(precision).re()
    }
}

impl From<Real> for Ball {
    fn from(interval: Real) -> Self {
        interval.0
    }
}

impl Neg for Real {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}
