//! A rational function whose denominator is kept as a product.

use manin_algebra::internal::Refusal;
use manin_algebra::{self as algebra, Context, Draw, Limit, Polynomial, Rational};

use crate::text::{Fractions, Product, common_denominator};
use crate::{Error, Result};

/// The test for common factors takes time quadratic in the degree.
const MAX_DEGREE: u64 = 1 << 15;

/// A function of the variables and then the parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Function {
    pub(crate) variables: usize,
    pub(crate) numerator: Polynomial,
    pub(crate) poles: Vec<Pole>,
}

/// A factor of a denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pole {
    pub(crate) base: Polynomial,
    pub(crate) order: u32,
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Error(error) => error.into(),
            // Outside a text, the only fault of arithmetic is this.
            Refusal::Fault(_) => algebra::Error::DivisionByZero.into(),
        }
    }
}

impl Function {
    /// A product that is no form, with its numerator expanded.
    pub(crate) fn new(variables: usize, product: &Product, fractions: &Fractions) -> Result<Self> {
        let denominator = common_denominator(std::slice::from_ref(product));
        let (numerator, _) = fractions.cleared(product, &denominator)?.into_fraction();
        let poles = denominator.into_iter().map(|(base, order)| Pole { base, order: order.unsigned_abs() }).collect();
        Ok(Self { variables, numerator, poles })
    }

    /// Whether a variable occurs in a polynomial.
    pub(crate) fn varies(&self, polynomial: &Polynomial) -> bool {
        (0..self.variables).any(|variable| polynomial.degree_in(variable) > 0)
    }

    /// The function where some parameters have values.
    pub(crate) fn at(&self, values: &[Option<Rational>]) -> Result<Self> {
        let values = [&vec![None; self.variables], values].concat();
        let pole = |pole: &Pole| {
            let base = pole.base.at(&values)?;
            if base.is_zero() { Err(Error::Pole) } else { Ok(Pole { base, ..*pole }) }
        };
        let poles = self.poles.iter().map(pole).collect::<Result<_>>()?;
        Ok(Self { variables: self.variables, numerator: self.numerator.at(&values)?, poles })
    }

    /// The same function, in which no factor that holds a variable divides the numerator and a base, or two bases,
    /// or one base twice. A base that is a monomial is then a variable times a factor in the parameters.
    pub(crate) fn in_lowest_terms(mut self, context: &Context) -> Result<Self> {
        let mut waiting = std::mem::take(&mut self.poles);
        if self.numerator.is_zero() {
            return Ok(self);
        }
        while let Some(Pole { base, order }) = waiting.pop() {
            let mut split = |factor: Polynomial, factor_order: u32| -> Result<()> {
                waiting.push(Pole { base: quotient(&base, &factor)?, order });
                waiting.extend((factor_order > 0).then_some(Pole { base: factor, order: factor_order }));
                Ok(())
            };
            if let Some((variable, power)) = self.variable_factor(&base) {
                // The rest of the base is split off, and the variable is kept with its whole power.
                let rest = quotient(&base, &variable.pow(power)?)?;
                waiting.push(Pole { base: rest, order });
                self.add_coordinate_pole(variable, u64::from(power) * u64::from(order))?;
            } else if !self.varies(&base) {
                self.poles.push(Pole { base, order });
            } else if let Some(factor) = self.repeated_factor(&base, context)? {
                split(factor, order)?;
            } else if let Some(factor) = self.common_factor(&base, &self.numerator, context)? {
                self.numerator = quotient(&self.numerator, &factor)?;
                split(factor, order - 1)?;
            } else if let Some((other, factor)) = self.shared_with_pole(&base, context)? {
                let other = self.poles.swap_remove(other);
                split(factor.clone(), order.saturating_add(other.order))?;
                waiting.push(Pole { base: quotient(&other.base, &factor)?, ..other });
            } else {
                self.poles.push(Pole { base, order });
            }
        }
        Ok(self)
    }

    /// A variable that divides a polynomial, with the power to which it does.
    fn variable_factor(&self, polynomial: &Polynomial) -> Option<(Polynomial, u32)> {
        let index = (0..self.variables).find(|&index| lowest_power(polynomial, index) > 0)?;
        Some((Polynomial::variable(polynomial.variables(), index), lowest_power(polynomial, index)))
    }

    /// Divides by a power of a variable, and cancels what the numerator has of it.
    fn add_coordinate_pole(&mut self, variable: Polynomial, order: u64) -> Result<()> {
        Polynomial::check_exponent(order.into())?;
        let index = (0..self.variables).position(|index| variable.degree_in(index) > 0).unwrap_or(0);
        let cancelled = lowest_power(&self.numerator, index).min(order as u32);
        self.numerator = quotient(&self.numerator, &variable.pow(cancelled)?)?;
        self.poles.extend((order as u32 > cancelled).then(|| Pole { base: variable, order: order as u32 - cancelled }));
        Ok(())
    }

    /// A proper factor of a polynomial that has a repeated one.
    pub(crate) fn repeated_factor(&self, polynomial: &Polynomial, context: &Context) -> Result<Option<Polynomial>> {
        for variable in 0..self.variables {
            let derivative = polynomial.derivative(variable);
            if polynomial.degree_in(variable) > 1 && !are_coprime_in(variable, polynomial, &derivative, context)? {
                return Ok(Some(polynomial.gcd(&derivative, context)?).filter(|factor| self.varies(factor)));
            }
        }
        Ok(None)
    }

    fn shared_with_pole(&self, base: &Polynomial, context: &Context) -> Result<Option<(usize, Polynomial)>> {
        for (index, pole) in self.poles.iter().enumerate() {
            if let Some(factor) = self.common_factor(base, &pole.base, context)? {
                return Ok(Some((index, factor)));
            }
        }
        Ok(None)
    }

    /// The greatest common divisor, if it holds a variable.
    pub(crate) fn common_factor(
        &self,
        a: &Polynomial,
        b: &Polynomial,
        context: &Context,
    ) -> Result<Option<Polynomial>> {
        for variable in (0..self.variables).filter(|&variable| a.degree_in(variable).min(b.degree_in(variable)) > 0) {
            if !are_coprime_in(variable, a, b, context)? {
                let factor = if b.exact_quotient(a)?.is_some() { a.clone() } else { a.gcd(b, context)? };
                return Ok(Some(factor).filter(|factor| self.varies(factor)));
            }
        }
        Ok(None)
    }

    /// The weighted degree, if the numerator and each base are homogeneous. Zero has any degree that is `wanted`.
    pub(crate) fn degree(&self, weights: &[u32], wanted: i64) -> Option<i64> {
        let degree_of = |polynomial: &Polynomial| {
            let weigh =
                |monomial: &[u32]| monomial.iter().zip(weights).map(|(&e, &w)| i128::from(e) * i128::from(w)).sum();
            let mut degrees = polynomial.monomials().map(weigh);
            degrees.next().filter(|&first: &i128| degrees.all(|other| other == first))
        };
        if self.numerator.is_zero() {
            return Some(wanted);
        }
        let below = self.poles.iter().map(|pole| Some(degree_of(&pole.base)? * i128::from(pole.order)));
        (degree_of(&self.numerator)? - below.sum::<Option<i128>>()?).try_into().ok()
    }
}

/// The highest power of a variable that divides a polynomial.
pub(crate) fn lowest_power(polynomial: &Polynomial, variable: usize) -> u32 {
    polynomial.monomials().map(|monomial| monomial[variable]).min().unwrap_or(0)
}

fn quotient(dividend: &Polynomial, divisor: &Polynomial) -> algebra::Result<Polynomial> {
    dividend.exact_quotient(divisor)?.ok_or(algebra::Error::Unlucky)
}

/// Whether no common factor holds a variable. One would survive wherever values for the other names keep the
/// degree of `a`, so a single such point without one is a proof.
fn are_coprime_in(variable: usize, a: &Polynomial, b: &Polynomial, context: &Context) -> algebra::Result<bool> {
    Limit::Degree.check(a.degree_in(variable).max(b.degree_in(variable)).into(), MAX_DEGREE)?;
    context.succeeds(|draw: &mut Draw| {
        let point = draw.point(a.variables().max(b.variables()));
        let [a_there, b_there] = [a, b].map(|polynomial| polynomial.along_axis(draw.field(), variable, &point));
        let a_there = a_there?;
        let is_proof = a_there.degree() == a.degree_in(variable) as usize && a_there.gcd(&b_there?).is_constant();
        if is_proof { Ok(()) } else { Err(algebra::Error::Unlucky) }
    })
}
