//! Common factors, found modulo primes.

use std::fmt;

use super::Polynomial;
use crate::interpolate::Interpolator;
use crate::univariate::ModPoly;
use crate::{Context, Draw, Error, Image, Result, lift};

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
            if variables == 1 {
                return cancel_in_one_variable(draw, polynomials);
            }
            // The least denominator of the ratios to the first polynomial is its cofactor.
            let field = draw.field();
            interpolator.image(draw, |point, _| {
                let value = |polynomial: &Self| polynomial.residue_at(field, point).ok_or(Error::Unlucky);
                let scale = field.invert(value(first)?)?;
                let ratios = polynomials[1..].iter().map(|other| Ok(field.mul(value(other)?, scale)));
                Ok(vec![ratios.collect::<Result<_>>()?])
            })
        })?;
        Ok(lifted.into_integer_polynomials(variables))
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

fn cancel_in_one_variable(draw: &mut Draw, polynomials: &[Polynomial]) -> Result<Image> {
    let mut residues: Vec<ModPoly> =
        polynomials.iter().map(|polynomial| polynomial.residues(draw.field())).collect::<Result<_>>()?;
    ModPoly::cancel(&mut residues, draw.element())?;
    Ok(Image::of_polynomials(&residues))
}

/// Whether polynomials in one variable are proved to have no common factor. A common factor over Q would
/// survive modulo every prime that keeps the degree of the first, so one such prime without any is a proof.
pub fn are_coprime(context: &Context, first: &Polynomial, others: &[&Polynomial]) -> Result<bool> {
    context.succeeds(|draw| {
        let mut common = first.residues(draw.field())?;
        if common.length() != first.degree_in(0) as usize + 1 {
            return Err(Error::Unlucky);
        }
        for other in others {
            if !common.is_constant() {
                common = common.gcd(&other.residues(draw.field())?);
            }
        }
        if common.is_constant() { Ok(()) } else { Err(Error::Unlucky) }
    })
}
