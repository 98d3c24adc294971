//! Analytic functions on the unit disc, as polynomials with a bound on the rest.

use manin_algebra::internal::Scalars;
use manin_algebra::{Error, Result};

use crate::roots::value;
use crate::{Ball, Magnitude};

/// The functions that are within `error` of a polynomial with its coefficients in some balls, on the closed unit disc.
#[derive(Clone, Debug)]
pub struct Germ {
    /// Lowest power first.
    pub coefficients: Vec<Ball>,
    /// The bound.
    pub error: Magnitude,
}

impl From<Vec<Ball>> for Germ {
    fn from(coefficients: Vec<Ball>) -> Self {
        Self { coefficients, error: Magnitude::ZERO }
    }
}

/// Germs as a ring without division, at a precision.
pub struct Germs(pub u32);

impl Scalars for Germs {
    type Element = Germ;

    fn whole(&self, number: i64) -> Germ {
        Vec::from_iter((number != 0).then(|| number.into())).into()
    }

    fn is_zero(&self, germ: &Germ) -> bool {
        germ.coefficients.is_empty() && germ.error.is_zero()
    }

    fn negated(&self, germ: &Germ) -> Germ {
        Germ { coefficients: germ.coefficients.iter().map(|c| -c.clone()).collect(), error: germ.error }
    }

    fn add_product(&self, sum: &mut Germ, a: &Germ, b: &Germ) -> Result<()> {
        sum.add_product(a, b, self.0);
        Ok(())
    }

    fn reciprocal(&self, _: &Germ) -> Result<Germ> {
        Err(Error::DivisionByZero)
    }
}

impl Germ {
    /// A derivative is a germ on a disc of so many quarters of the radius.
    pub const QUARTERS: i64 = 3;

    /// A bound on the polynomial.
    pub fn size(&self) -> Magnitude {
        self.coefficients.iter().map(Ball::upper).sum()
    }

    /// The value at a point of the disc.
    pub fn at(&self, point: &Ball, precision: u32) -> Ball {
        value(&self.coefficients, point, precision).widened(self.error)
    }

    /// Without the last terms, as far as they are together below the error.
    #[must_use]
    pub fn trimmed(mut self) -> Self {
        let mut dropped = Magnitude::ZERO;
        while let Some(last) = self.coefficients.pop_if(|last| dropped + last.upper() <= self.error) {
            dropped = dropped + last.upper();
        }
        Self { error: self.error + dropped, ..self }
    }

    /// self += a·b. Products of terms that are far below the error go into it.
    pub fn add_product(&mut self, a: &Self, b: &Self, precision: u32) {
        let error = self.error + a.size() * b.error + a.error * (b.size() + b.error);
        let negligible = error / (a.coefficients.len() + 1).into();
        // The sums of the sizes of the terms of b, from each on.
        let mut tails = vec![Magnitude::ZERO; b.coefficients.len() + 1];
        for (j, coefficient) in b.coefficients.iter().enumerate().rev() {
            tails[j] = tails[j + 1] + coefficient.upper();
        }
        self.error = error;
        for (i, factor) in a.coefficients.iter().enumerate() {
            let kept = tails.partition_point(|&tail| factor.upper() * tail > negligible);
            self.coefficients.resize(self.coefficients.len().max(i + kept), Ball::zero());
            for (sum, other) in self.coefficients[i..].iter_mut().zip(&b.coefficients[..kept]) {
                sum.add_product(factor, other, precision);
            }
            self.error = self.error + factor.upper() * tails[kept];
        }
    }

    /// x ↦ f⁽ᵏ⁾(3x/4)/k!. By Cauchy's estimate on discs of radius 1/4, the error grows by 4ᵏ.
    #[must_use]
    pub fn derivative(&self, order: usize, precision: u32) -> Self {
        let mut factor = Ball::one();
        let mut coefficients = Vec::new();
        for (n, coefficient) in (1..).zip(self.coefficients.iter().skip(order)) {
            coefficients.push(coefficient.mul(&factor, precision));
            factor =
                factor.mul(&(Self::QUARTERS * (n + order as i64)).into(), precision).div(&(4 * n).into(), precision);
        }
        Self { coefficients, error: self.error.shifted(2 * order as i64) }.trimmed()
    }
}
