//! Ring operations on polynomials.

use std::borrow::Cow;
use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::{Polynomial, content};
use crate::integer::{lcm, ratio};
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
            image[variable] = monomial.get(variable)?.checked_sub(1)?;
            Some(numerator * monomial[variable])
        })
    }

    /// The quotient, or `None` if the division is not exact.
    ///
    /// # Errors
    /// [`Error::DivisionByZero`].
    pub fn exact_quotient(&self, divisor: &Self) -> Result<Option<Self>> {
        let variables = self.variables.max(divisor.variables);
        let (dividend, primitive) = (self.widened(variables), divisor.widened(variables).primitive());
        let (lead, leading) = primitive.integer_terms().next().ok_or(Error::DivisionByZero)?;
        // By Gauss's lemma, an integer polynomial over a primitive one has integer coefficients.
        let mut rest: BTreeMap<Vec<u32>, BigInt> =
            dividend.integer_terms().map(|(m, n)| (m.to_vec(), n.clone())).collect();
        let room: Vec<Option<u32>> =
            (0..variables).map(|i| dividend.degree_in(i).checked_sub(primitive.degree_in(i))).collect();
        let (mut exponents, mut numerators) = (Vec::new(), Vec::new());
        while let Some((monomial, numerator)) = rest.pop_last() {
            if numerator.is_zero() {
                continue;
            }
            let shift = monomial
                .iter()
                .zip(lead)
                .zip(&room)
                .map(|((a, b), room)| a.checked_sub(*b).filter(|e| Some(*e) <= *room));
            let (factor, remainder) = numerator.div_rem(leading);
            let Some(shift) = shift.collect::<Option<Vec<u32>>>().filter(|_| remainder.is_zero()) else {
                return Ok(None);
            };
            for (other, coefficient) in primitive.integer_terms().skip(1) {
                *rest.entry(other.iter().zip(&shift).map(|(a, b)| a + b).collect()).or_default() -=
                    coefficient * &factor;
            }
            exponents.extend(shift);
            numerators.push(factor);
        }
        let quotient = Self::from_sorted(variables, exponents, numerators, dividend.denominator.clone());
        Ok(Some(quotient.scaled(&ratio(&(leading * &divisor.denominator), &divisor.numerators[0]))))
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
