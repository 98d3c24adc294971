//! Changes of variables.

use super::Polynomial;
use crate::{Rational, Result};

impl Polynomial {
    /// The coefficient of each power of a variable that occurs, highest power first.
    pub fn coefficients_in(&self, variable: usize) -> Vec<(u32, Self)> {
        let power_of = |term: &usize| self.exponents(*term).get(variable).copied().unwrap_or(0);
        let mut terms: Vec<usize> = (0..self.len()).collect();
        terms.sort_by_key(|term| std::cmp::Reverse(power_of(term)));
        let coefficient = |like: &[usize]| {
            let monomials = like.iter().flat_map(|&term| self.exponents(term).iter().enumerate());
            let exponents = monomials.map(|(i, &e)| if i == variable { 0 } else { e }).collect();
            let numerators = like.iter().map(|&term| self.numerators[term].clone()).collect();
            (power_of(&like[0]), Self::from_sorted(self.variables, exponents, numerators, self.denominator.clone()))
        };
        terms.chunk_by(|a, b| power_of(a) == power_of(b)).map(coefficient).collect()
    }

    /// Puts a polynomial for a variable.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) if an exponent passes [`Polynomial::MAX_EXPONENT`].
    pub fn substitute(&self, variable: usize, value: &Self) -> Result<Self> {
        let coefficients = self.coefficients_in(variable);
        let mut power = coefficients.first().map_or(0, |(power, _)| *power);
        let mut result = Self::zero(self.variables);
        for (next, coefficient) in coefficients {
            result = &result.times(&value.pow(power - next)?)? + &coefficient;
            power = next;
        }
        result.times(&value.pow(power)?)
    }

    /// Puts numbers for some variables, and closes up the others in their order.
    ///
    /// # Errors
    /// As [`Polynomial::substitute`].
    pub fn specialize(&self, values: &[Option<Rational>]) -> Result<Self> {
        let is_kept = |variable: &usize| values.get(*variable).is_none_or(Option::is_none);
        Ok(self.at(values)?.select(&(0..self.variables).filter(is_kept).collect::<Vec<_>>()))
    }

    /// Puts numbers for some variables, which keep their places in the ring.
    ///
    /// # Errors
    /// As [`Polynomial::substitute`].
    pub fn at(&self, values: &[Option<Rational>]) -> Result<Self> {
        let mut given = values.iter().enumerate().filter_map(|(variable, value)| Some((variable, value.as_ref()?)));
        given.try_fold(self.clone(), |result, (variable, value)| result.substitute(variable, &Self::constant(0, value)))
    }

    /// The polynomial whose i-th variable is the `sources[i]`-th of this one. A source that is out of
    /// range gives a variable that does not occur; a variable that is no source is set to 1.
    #[must_use]
    pub fn select(&self, sources: &[usize]) -> Self {
        self.map_terms(sources.len(), |monomial, numerator, image| {
            image.iter_mut().zip(sources).for_each(|(e, &source)| *e = monomial.get(source).copied().unwrap_or(0));
            Some(numerator.clone())
        })
    }
}
