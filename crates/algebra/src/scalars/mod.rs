//! Explicit rings, for the algorithms that are the same over Q, modulo a prime and in balls.
//!
//! Nothing here is tuned. Long vectors modulo a prime belong to the kernels.

mod number_field;
mod table;

pub use number_field::NumberField;
pub use table::Table;

use crate::kernel::Sign;
use crate::univariate::ModPoly;
use crate::{PrimeField, Result};

/// A commutative ring.
pub trait Scalars: Sync {
    /// What it holds.
    type Element: Clone + Send + Sync;

    /// The image of an integer.
    fn whole(&self, number: i64) -> Self::Element;

    /// Whether an element is exactly zero.
    fn is_zero(&self, element: &Self::Element) -> bool;

    /// −a.
    fn negated(&self, element: &Self::Element) -> Self::Element;

    /// sum ← sum + a·b.
    fn add_product(&self, sum: &mut Self::Element, a: &Self::Element, b: &Self::Element) -> Result<()>;

    /// 1/a, or an error if that does not exist.
    fn reciprocal(&self, element: &Self::Element) -> Result<Self::Element>;

    /// a·b.
    fn product(&self, a: &Self::Element, b: &Self::Element) -> Result<Self::Element> {
        let mut product = self.whole(0);
        self.add_product(&mut product, a, b)?;
        Ok(product)
    }

    /// The first coefficients of p(`point` + x), by Horner's rule. Polynomials have their lowest power first.
    fn taylor(&self, polynomial: &[Self::Element], point: &Self::Element, count: usize) -> Result<Vec<Self::Element>> {
        let mut shifted = polynomial.to_vec();
        let passes = if self.is_zero(point) { 0 } else { count.min(shifted.len()) };
        for done in 0..passes {
            for power in (done + 1..shifted.len()).rev() {
                let (low, high) = shifted.split_at_mut(power);
                self.add_product(&mut low[power - 1], &high[0], point)?;
            }
        }
        shifted.resize(count, self.whole(0));
        Ok(shifted)
    }
}

impl Scalars for PrimeField {
    type Element = u32;

    fn whole(&self, number: i64) -> u32 {
        number.rem_euclid(self.characteristic().into()) as u32
    }

    fn is_zero(&self, element: &u32) -> bool {
        *element == 0
    }

    fn negated(&self, element: &u32) -> u32 {
        self.neg(*element)
    }

    fn add_product(&self, sum: &mut u32, a: &u32, b: &u32) -> Result<()> {
        *sum = self.mul_add(*a, *b, *sum);
        Ok(())
    }

    fn reciprocal(&self, element: &u32) -> Result<u32> {
        self.invert(*element)
    }
}

/// The remainders modulo a polynomial over a prime field: the image of a number field. A divisor of zero is unlucky.
pub struct Remainders<'a>(pub &'a ModPoly);

impl Scalars for Remainders<'_> {
    type Element = ModPoly;

    fn whole(&self, number: i64) -> ModPoly {
        ModPoly::constant(self.0.field(), self.0.field().whole(number))
    }

    fn is_zero(&self, element: &ModPoly) -> bool {
        element.is_zero()
    }

    fn negated(&self, element: &ModPoly) -> ModPoly {
        &self.whole(0) - element
    }

    fn add_product(&self, sum: &mut ModPoly, a: &ModPoly, b: &ModPoly) -> Result<()> {
        sum.add_product(Sign::Plus, a, b);
        if sum.length() >= self.0.length() {
            sum.divide(self.0);
        }
        Ok(())
    }

    fn reciprocal(&self, element: &ModPoly) -> Result<ModPoly> {
        element.inverse_modulo(self.0)
    }
}
