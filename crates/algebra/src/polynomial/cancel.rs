//! Common factors, found modulo primes.

use std::fmt;

use super::Polynomial;
use crate::interpolate::Interpolator;
use crate::interpolate::Powers;
use crate::univariate::ModPoly;
use crate::{Context, Draw, Error, Image, PrimeField, Result, lift};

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

#[doc(hidden)]
impl Polynomial {
    /// The polynomial modulo p in one variable, with the others at a point.
    pub fn along_axis(&self, field: PrimeField, variable: usize, point: &[u32]) -> Result<ModPoly> {
        let mut point = point.to_vec();
        point.get_mut(variable).into_iter().for_each(|own| *own = 1);
        let mut powers = Powers::new(field, &point);
        let mut coefficients = vec![0; self.degree_in(variable) as usize + 1];
        let scale = field.invert(field.integer(self.denominator()))?;
        for (monomial, residue) in self.monomials().zip(self.numerator_residues(field)) {
            let sum = &mut coefficients[monomial.get(variable).map_or(0, |&power| power as usize)];
            *sum = field.mul_add(powers.term(residue, monomial), scale, *sum);
        }
        Ok(ModPoly::new(field, coefficients))
    }
}

/// Whether polynomials are proved to have no common factor. One that holds a variable would survive modulo every prime, and
/// on every line along that variable, where the first keeps its degree. So one such line without any is a proof.
pub fn are_coprime(context: &Context, first: &Polynomial, others: &[&Polynomial]) -> Result<bool> {
    let are_coprime_along = |variable: usize, draw: &mut Draw| {
        let point = draw.point(first.variables());
        let mut common = first.along_axis(draw.field(), variable, &point)?;
        if common.length() != first.degree_in(variable) as usize + 1 {
            return Err(Error::Unlucky);
        }
        for other in others {
            if !common.is_constant() {
                common = common.gcd(&other.along_axis(draw.field(), variable, &point)?);
            }
        }
        if common.is_constant() { Ok(()) } else { Err(Error::Unlucky) }
    };
    for variable in (0..first.variables()).filter(|&variable| first.degree_in(variable) > 0) {
        if !context.succeeds(|draw| are_coprime_along(variable, draw))? {
            return Ok(false);
        }
    }
    Ok(!first.is_zero())
}
