//! Common factors, found modulo primes.

use std::fmt;

use super::Polynomial;
use crate::interpolate::Interpolator;
use crate::{Context, Error, Image, Result, lift, univariate};

impl Polynomial {
    /// Divides polynomials by their greatest common divisor. The results have coprime integer
    /// coefficients, and the first has a positive leading one.
    ///
    /// # Errors
    /// [`Error::DivisionByZero`] if the first is zero or missing, a limit or a cancellation.
    pub fn cancel(polynomials: &[Self], context: &Context) -> Result<Vec<Self>> {
        let first = polynomials.first().filter(|first| !first.is_zero()).ok_or(Error::DivisionByZero)?;
        let variables = polynomials.iter().map(Self::variables).max().unwrap_or(0);
        let question = fmt::from_fn(|out| polynomials.iter().try_for_each(|polynomial| write!(out, "{polynomial}; ")));
        let interpolator = Interpolator::new(variables);
        let lifted = lift(context, "common factors", &question, |draw| {
            let field = draw.field();
            if variables != 1 {
                return interpolator.image(draw, |point, _| {
                    let scale =
                        first.residue_at(field, point).and_then(|value| field.inverse(value)).ok_or(Error::Unlucky)?;
                    let ratio = |p: &Self| Ok(field.mul(p.residue_at(field, point).ok_or(Error::Unlucky)?, scale));
                    Ok(vec![polynomials[1..].iter().map(ratio).collect::<Result<_>>()?])
                });
            }
            let mut residues =
                polynomials.iter().map(|polynomial| polynomial.residues(field)).collect::<Result<Vec<_>>>()?;
            univariate::cancel(field, &mut residues, draw.element())?;
            let mut image = Image::new(Vec::new());
            image.push_group(&residues);
            Ok(image)
        })?;
        Ok(lifted.without_denominators().into_polynomials(variables).concat())
    }

    /// The monic greatest common divisor; that of two zeros is zero.
    ///
    /// # Errors
    /// A limit or a cancellation.
    pub fn gcd(&self, other: &Self, context: &Context) -> Result<Self> {
        if self.is_zero() {
            return Ok(other.monic());
        }
        let cofactor = Self::cancel(&[self.clone(), other.clone()], context)?.swap_remove(0);
        Ok(self.exact_quotient(&cofactor)?.ok_or(Error::Unlucky)?.monic())
    }
}
