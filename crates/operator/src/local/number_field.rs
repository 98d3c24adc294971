//! The field Q(λ) of an exponent.

use manin_algebra::{Error, Polynomial, Result};

/// Q\[λ\] modulo an irreducible polynomial. Its elements are polynomials in one variable, of lower degree.
pub(super) struct NumberField<'a> {
    pub(super) modulus: &'a Polynomial,
}

impl NumberField<'_> {
    pub(super) fn reduce(&self, polynomial: Polynomial) -> Result<Polynomial> {
        let (_, remainder) = divide(polynomial, self.modulus)?;
        Ok(remainder)
    }

    /// The inverse, by Euclid's algorithm: each remainder is its cofactor times the element.
    pub(super) fn inverse(&self, element: &Polynomial) -> Result<Polynomial> {
        let (mut larger, mut smaller) = (self.modulus.clone(), element.clone());
        let (mut of_larger, mut of_smaller) = (Polynomial::zero(1), Polynomial::one(1));
        while !smaller.is_constant() {
            let (quotient, remainder) = divide(larger, &smaller)?;
            let cofactor = of_larger - (quotient * &of_smaller)?;
            larger = std::mem::replace(&mut smaller, remainder);
            of_larger = std::mem::replace(&mut of_smaller, cofactor);
        }
        if smaller.is_zero() {
            return Err(Error::DivisionByZero);
        }
        Ok(of_smaller.scaled(&smaller.leading_coefficient().recip()))
    }
}

/// The quotient and the remainder by a polynomial that is not constant.
fn divide(mut rest: Polynomial, divisor: &Polynomial) -> Result<(Polynomial, Polynomial)> {
    let mut quotient = Polynomial::zero(1);
    while let Some(excess) = rest.degree_in(0).checked_sub(divisor.degree_in(0)) {
        let term = Polynomial::from_terms(1, [([excess], rest.leading_coefficient() / divisor.leading_coefficient())])?;
        rest -= &(&term * divisor)?;
        quotient += &term;
    }
    Ok((quotient, rest))
}
