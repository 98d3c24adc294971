//! Ring operations on polynomials.

use std::borrow::Cow;
use std::ops::{Add, Neg, Sub};

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::{Polynomial, content};
use crate::integer::lcm;
use crate::monomials::MonomialTable;
use crate::{Error, Rational, Result};

impl Polynomial {
    /// The sum of many polynomials, in at least `variables` variables.
    pub fn sum<'a>(variables: usize, parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let parts: Vec<&Self> = parts.into_iter().collect();
        let variables = parts.iter().map(|part| part.variables).fold(Self::zero(variables).variables, usize::max);
        let denominator = parts.iter().fold(BigInt::one(), |common, part| lcm(&common, &part.denominator));
        let (mut exponents, mut numerators) = (Vec::new(), Vec::new());
        for part in parts {
            let factor = &denominator / &part.denominator;
            exponents.extend_from_slice(&part.widened(variables).exponents);
            numerators.extend(part.numerators.iter().map(|n| n * &factor));
        }
        Self::from_parts(variables, exponents, numerators, denominator)
    }

    /// The product.
    ///
    /// # Errors
    /// [`Error::Limit`] if an exponent passes [`Polynomial::MAX_EXPONENT`].
    pub fn times(&self, other: &Self) -> Result<Self> {
        let variables = self.variables.max(other.variables);
        let (short, long) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        let (short, long) = (short.widened(variables), long.widened(variables));
        let denominator = &short.denominator * &long.denominator;
        if short.is_zero() {
            return Ok(Self::zero(variables));
        } else if let [factor] = &short.numerators[..] {
            let exponents: Vec<u32> =
                long.exponents.iter().zip(short.exponents.iter().cycle()).map(|(a, b)| a + b).collect();
            Self::check_exponent(exponents.iter().copied().max().unwrap_or(0).into())?;
            return Ok(Self::from_sorted(
                variables,
                exponents,
                long.numerators.iter().map(|n| n * factor).collect(),
                denominator,
            ));
        }
        let (mut table, mut sums) = (MonomialTable::new(variables), Vec::<BigInt>::new());
        let hashed: Vec<_> = long.monomials().map(|monomial| table.hash(monomial)).collect();
        for (monomial, factor) in short.integer_terms() {
            let monomial = table.hash(monomial);
            for (&other, numerator) in hashed.iter().zip(&long.numerators) {
                match sums.get_mut(table.intern_product(monomial, other)? as usize) {
                    Some(sum) => *sum += factor * numerator,
                    None => sums.push(factor * numerator),
                }
            }
        }
        let exponents = (0..table.len() as u32).flat_map(|id| table.get(id)).copied().collect();
        Ok(Self::from_parts(variables, exponents, sums, denominator))
    }

    /// A power, with 0⁰ = 1.
    ///
    /// # Errors
    /// [`Error::Limit`] if an exponent passes [`Polynomial::MAX_EXPONENT`].
    pub fn pow(&self, exponent: u32) -> Result<Self> {
        let highest = self.exponents.iter().copied().max().unwrap_or(0);
        Self::check_exponent(u128::from(highest) * u128::from(exponent))?;
        if self.len() > 1 {
            // With sparse factors this beats repeated squaring, whose last product is the square of the size.
            return (0..exponent).try_fold(Self::one(self.variables), |power, _| power.times(self));
        }
        Ok(match self.numerators.first() {
            _ if exponent == 0 => Self::one(self.variables),
            None => self.clone(),
            Some(numerator) => Self {
                variables: self.variables,
                exponents: self.exponents.iter().map(|e| e * exponent).collect(),
                numerators: vec![numerator.pow(exponent)],
                denominator: self.denominator.pow(exponent),
            },
        })
    }

    /// The product with a number.
    #[must_use]
    pub fn scaled(&self, factor: &Rational) -> Self {
        let numerators = self.numerators.iter().map(|n| n * factor.numer()).collect();
        Self::from_sorted(self.variables, self.exponents.clone(), numerators, &self.denominator * factor.denom())
    }

    /// The multiple whose lexicographically first coefficient is 1, or zero.
    #[must_use]
    pub fn monic(&self) -> Self {
        let leading = self.numerators.first().cloned().unwrap_or_default();
        Self::from_sorted(self.variables, self.exponents.clone(), self.numerators.clone(), leading)
    }

    /// The multiple with coprime integer coefficients, the lexicographically first of them positive.
    #[must_use]
    pub fn primitive(&self) -> Self {
        Self::clear_denominators(std::slice::from_ref(self)).swap_remove(0)
    }

    /// Scales polynomials together to integer ones with no common numerical factor. The last one that
    /// is not zero gets a positive leading coefficient.
    pub fn clear_denominators(polynomials: &[Self]) -> Vec<Self> {
        let denominator = polynomials.iter().fold(BigInt::one(), |common, p| lcm(&common, &p.denominator));
        let common = polynomials.iter().fold(BigInt::zero(), |common, p| content(&p.numerators, common));
        let sign = polynomials.iter().rev().find_map(|p| p.numerators.first()).map_or_else(BigInt::one, Signed::signum);
        let factor = Rational::new_raw(denominator * sign, common.max(BigInt::one()));
        polynomials.iter().map(|p| p.scaled(&factor)).collect()
    }

    /// The partial derivative by the variable at an index.
    #[must_use]
    pub fn derivative(&self, variable: usize) -> Self {
        self.map_terms(self.variables, |monomial, numerator, image| {
            image.copy_from_slice(monomial);
            *image.get_mut(variable)? = monomial[variable].checked_sub(1)?;
            Some(numerator * monomial[variable])
        })
    }

    /// The quotient, or `None` if the division is not exact.
    ///
    /// # Errors
    /// [`Error::DivisionByZero`].
    pub fn exact_quotient(&self, divisor: &Self) -> Result<Option<Self>> {
        let variables = self.variables.max(divisor.variables);
        let (mut rest, divisor) = (self.widened(variables).into_owned(), divisor.widened(variables));
        let (lead, leading) = divisor.terms().next().ok_or(Error::DivisionByZero)?;
        let mut terms = Vec::new();
        while !rest.is_zero() {
            let quotient = rest.exponents(0).iter().zip(lead).map(|(a, b)| a.checked_sub(*b));
            let Some(exponents) = quotient.collect::<Option<Vec<u32>>>() else { return Ok(None) };
            let (numerator, denominator) = (&rest.numerators[0] * leading.denom(), &rest.denominator * leading.numer());
            let term = Self::from_sorted(variables, exponents, vec![numerator], denominator);
            rest = &rest - &term.times(&divisor)?;
            terms.push(term);
        }
        Ok(Some(Self::sum(variables, &terms)))
    }

    /// The same polynomial in at least as many variables.
    #[doc(hidden)]
    pub fn widened(&self, variables: usize) -> Cow<'_, Self> {
        if variables <= self.variables {
            return Cow::Borrowed(self);
        }
        Cow::Owned(self.map_terms(variables, |monomial, numerator, image| {
            image[..monomial.len()].copy_from_slice(monomial);
            Some(numerator.clone())
        }))
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        Polynomial::sum(0, [self, other])
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        Polynomial::sum(0, [self, &-other])
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        let numerators = self.numerators.iter().map(|n| -n).collect();
        Polynomial { exponents: self.exponents.clone(), numerators, denominator: self.denominator.clone(), ..*self }
    }
}
