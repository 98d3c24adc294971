//! The arithmetic that long balls and short ones share.

use super::{Ball, Magnitude};

/// A disc in the complex plane. Each operation is that of [`Ball`], and follows its rule.
#[allow(missing_docs)]
pub trait Enclosure: Clone + Send + Sync {
    /// The bits that a midpoint can hold.
    const BITS: u32;

    fn from_ball(ball: &Ball) -> Self;
    fn to_ball(&self) -> Ball;
    fn zero() -> Self;
    #[must_use]
    fn add(&self, other: &Self, precision: u32) -> Self;
    #[must_use]
    fn sub(&self, other: &Self, precision: u32) -> Self;
    #[must_use]
    fn mul(&self, other: &Self, precision: u32) -> Self;
    #[must_use]
    fn div(&self, other: &Self, precision: u32) -> Self;
    fn add_product(&mut self, a: &Self, b: &Self, precision: u32);
    #[must_use]
    fn conjugate(&self) -> Self;
    #[must_use]
    fn midpoint(&self) -> Self;
    #[must_use]
    fn rounded(self, precision: u32) -> Self;
    #[must_use]
    fn widened(self, more: Magnitude) -> Self;
    fn radius(&self) -> Magnitude;
    fn upper(&self) -> Magnitude;
    fn lower(&self) -> Magnitude;

    /// The value of a polynomial with these coefficients, lowest power first.
    fn value(coefficients: &[Self], point: &Self, precision: u32) -> Self {
        let Some((top, others)) = coefficients.split_last() else { return Self::zero() };
        others.iter().rev().fold(top.clone(), |sum, coefficient| {
            let mut next = coefficient.clone();
            next.add_product(&sum, point, precision);
            next
        })
    }
}

impl Enclosure for Ball {
    const BITS: u32 = u32::MAX;

    fn from_ball(ball: &Ball) -> Self {
        ball.clone()
    }

    fn to_ball(&self) -> Ball {
        self.clone()
    }

    fn zero() -> Self {
        Self::zero()
    }

    fn add(&self, other: &Self, precision: u32) -> Self {
        self.add(other, precision)
    }

    fn sub(&self, other: &Self, precision: u32) -> Self {
        self.sub(other, precision)
    }

    fn mul(&self, other: &Self, precision: u32) -> Self {
        self.mul(other, precision)
    }

    fn div(&self, other: &Self, precision: u32) -> Self {
        self.div(other, precision)
    }

    fn add_product(&mut self, a: &Self, b: &Self, precision: u32) {
        self.add_product(a, b, precision);
    }

    fn conjugate(&self) -> Self {
        self.conjugate()
    }

    fn midpoint(&self) -> Self {
        self.midpoint()
    }

    fn rounded(self, precision: u32) -> Self {
        self.rounded(precision)
    }

    fn widened(self, more: Magnitude) -> Self {
        self.widened(more)
    }

    fn radius(&self) -> Magnitude {
        self.radius()
    }

    fn upper(&self) -> Magnitude {
        self.upper()
    }

    fn lower(&self) -> Magnitude {
        self.lower()
    }
}
