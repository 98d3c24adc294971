//! Balls as a ring, for the algorithms that serve any.

use manin_algebra::Result;
use manin_algebra::internal::Scalars;

use super::Ball;

/// Balls, whose operations round to a precision. None of them fails.
#[derive(Clone, Copy, Debug)]
pub struct Balls(pub u32);

impl Balls {
    /// Nothing is rounded, so this is for sums and products alone.
    pub(crate) const EXACT: Self = Self(u32::MAX);
}

impl Scalars for Balls {
    type Element = Ball;

    fn whole(&self, number: i64) -> Ball {
        number.into()
    }

    fn is_zero(&self, element: &Ball) -> bool {
        element.is_zero()
    }

    fn negated(&self, element: &Ball) -> Ball {
        -element.clone()
    }

    fn add_product(&self, sum: &mut Ball, a: &Ball, b: &Ball) -> Result<()> {
        sum.add_product(a, b, self.0);
        Ok(())
    }

    fn reciprocal(&self, element: &Ball) -> Result<Ball> {
        Ok(Ball::one().div(element, self.0))
    }
}

/// The first coefficients of p(`point` + x).
pub fn taylor(polynomial: &[Ball], point: &Ball, count: usize, precision: u32) -> Vec<Ball> {
    Balls(precision).taylor(polynomial, point, count).unwrap_or_else(|_| vec![Ball::whole(); count])
}
