//! The coefficient field.

use manin_algebra::{Polynomial, PrimeField};

use crate::{Error, Result};

/// The field of coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field {
    /// Q.
    Rationals,
    /// The integers modulo a prime. Results have coefficients in 0 … p − 1.
    Prime(PrimeField),
}

impl Field {
    /// Q for 0, and otherwise the field with so many elements.
    ///
    /// # Errors
    /// [`manin_algebra::Error::NotPrime`].
    pub fn with_characteristic(characteristic: u32) -> Result<Self> {
        Ok(if characteristic == 0 { Self::Rationals } else { Self::Prime(PrimeField::new(characteristic)?) })
    }

    /// 0 or p.
    pub fn characteristic(self) -> u32 {
        match self {
            Self::Rationals => 0,
            Self::Prime(field) => field.characteristic(),
        }
    }

    /// The polynomial with its coefficients in this field.
    ///
    /// # Errors
    /// [`Error::Denominator`].
    pub fn reduce(self, polynomial: &Polynomial) -> Result<Polynomial> {
        let Self::Prime(field) = self else { return Ok(polynomial.clone()) };
        let scale =
            field.inverse(field.integer(polynomial.denominator())).ok_or(Error::Denominator(field.characteristic()))?;
        let terms = polynomial.integer_terms().map(|(monomial, n)| (monomial, field.mul(field.integer(n), scale)));
        Ok(from_residues(polynomial.variables(), terms))
    }

    /// The same in a ring of so many variables.
    pub(crate) fn admit(self, variables: usize, polynomial: &Polynomial) -> Result<Polynomial> {
        if polynomial.variables() > variables {
            return Err(Error::Variables { expected: variables, found: polynomial.variables() });
        }
        self.reduce(&polynomial.widened(variables))
    }
}

/// The polynomial whose coefficients are the given residues.
pub(crate) fn from_residues<'a>(variables: usize, terms: impl Iterator<Item = (&'a [u32], u32)>) -> Polynomial {
    let (mut exponents, mut numerators) = (Vec::new(), Vec::new());
    for (monomial, residue) in terms {
        exponents.extend_from_slice(monomial);
        numerators.push(residue.into());
    }
    Polynomial::from_parts(variables, exponents, numerators, 1.into())
}
