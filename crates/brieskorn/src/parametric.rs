//! Polynomials whose coefficients are fractions in the parameters.

use std::fmt;

use manin_algebra::{Error, Polynomial, PrimeField, Rational, Result};

/// A polynomial in the variables and then the parameters, over one in the parameters alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Parametric {
    pub(crate) variables: usize,
    pub(crate) numerator: Polynomial,
    pub(crate) denominator: Polynomial,
}

impl Parametric {
    /// The distinct monomials in the variables, in the order of [`Parametric::coefficients`].
    pub(crate) fn monomials(&self) -> Vec<&[u32]> {
        let mut monomials: Vec<&[u32]> =
            self.numerator.monomials().map(|monomial| &monomial[..self.variables]).collect();
        monomials.dedup();
        monomials
    }

    /// The coefficient of each monomial modulo p, at a point of the parameters.
    pub(crate) fn coefficients(&self, field: PrimeField, point: &[u32]) -> Result<Vec<u32>> {
        let term = |(monomial, n): (&[u32], _)| {
            field.mul(field.integer(n), field.monomial(&monomial[self.variables..], point))
        };
        let (mut values, mut previous) = (Vec::with_capacity(self.numerator.len()), None);
        for (monomial, numerator) in self.numerator.integer_terms() {
            let is_new = previous.replace(&monomial[..self.variables]) != Some(&monomial[..self.variables]);
            let start = if is_new { 0 } else { values.pop().unwrap_or(0) };
            values.push(field.add(start, term((monomial, numerator))));
        }
        let below = self.denominator.integer_terms().map(term).fold(0, |sum, x| field.add(sum, x));
        let inverse = field.invert(field.mul(below, field.integer(self.numerator.denominator())))?;
        let scale = field.mul(inverse, field.integer(self.denominator.denominator()));
        if scale != 1 {
            values.iter_mut().for_each(|value| *value = field.mul(*value, scale));
        }
        Ok(values)
    }

    /// The part in some of the variables, with the others set to zero.
    pub(crate) fn in_variables(&self, kept: &[usize]) -> Self {
        if kept.len() == self.variables {
            return self.clone();
        }
        let is_kept = |m: &[u32]| (0..self.variables).all(|variable| m[variable] == 0 || kept.contains(&variable));
        let ring: Vec<usize> = kept.iter().copied().chain(self.variables..self.numerator.variables()).collect();
        Self {
            variables: kept.len(),
            numerator: self.numerator.filter(is_kept).select(&ring),
            denominator: self.denominator.select(&ring),
        }
    }

    /// The same denominator under another numerator.
    pub(crate) fn with_numerator(&self, numerator: Polynomial) -> Self {
        Self { variables: self.variables, numerator, denominator: self.denominator.clone() }
    }

    /// The derivative by a parameter.
    pub(crate) fn by_parameter(&self, parameter: usize) -> Result<Self> {
        let (above, below) = (&self.numerator, &self.denominator);
        let [d_above, d_below] = [above, below].map(|polynomial| polynomial.derivative(self.variables + parameter));
        if d_below.is_zero() {
            return Ok(self.with_numerator(d_above));
        }
        let numerator = &d_above.times(below)? - &above.times(&d_below)?;
        Ok(Self { variables: self.variables, numerator, denominator: below.pow(2)? })
    }

    /// Puts numbers for some parameters, which keep their places in the ring.
    ///
    /// Fails with [`Error::DivisionByZero`] if the denominator vanishes.
    pub(crate) fn at(&self, values: &[Option<Rational>]) -> Result<Self> {
        let values = [vec![None; self.variables], values.to_vec()].concat();
        let denominator = Some(self.denominator.at(&values)?).filter(|p| !p.is_zero()).ok_or(Error::DivisionByZero)?;
        Ok(Self { variables: self.variables, numerator: self.numerator.at(&values)?, denominator })
    }
}

impl fmt::Display for Parametric {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "({})/({})", self.numerator, self.denominator)
    }
}
