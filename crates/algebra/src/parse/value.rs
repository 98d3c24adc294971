//! The arithmetic of parsed values. Each operation is refused before it starts if it is too large.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use super::scan::Numeral;
use super::{Fault, Symbols};
use crate::{Error, Limit, Limits, Polynomial, Rational};

/// The differentials of a term.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Wedge {
    /// The product of the differentials of these variables, ascending. It is empty for a function.
    Of(Vec<usize>),
    /// The symbol `eta`.
    Eta,
}

const FUNCTION: Wedge = Wedge::Of(Vec::new());

/// A sum of polynomials times wedges, over a polynomial in the parameters.
#[derive(Clone, Debug)]
pub struct Expression {
    /// Distinct wedges with their coefficients. One that cancels stays, so that the form keeps its degree.
    pub parts: Vec<(Wedge, Polynomial)>,
    /// `None` stands for 1; any other is monic and not constant.
    pub denominator: Option<Polynomial>,
}

impl Expression {
    pub(super) fn function(polynomial: Polynomial) -> Self {
        Self { parts: vec![(FUNCTION, polynomial)], denominator: None }
    }

    /// The numerator and denominator of an expression without differentials.
    pub(super) fn into_fraction(mut self) -> (Polynomial, Polynomial) {
        let numerator = self.parts.swap_remove(0).1;
        let denominator = self.denominator.unwrap_or_else(|| Polynomial::one(numerator.variables()));
        (numerator, denominator)
    }

    fn as_function(&self) -> Option<&Polynomial> {
        match &self.parts[..] {
            [(wedge, polynomial)] if *wedge == FUNCTION => Some(polynomial),
            _ => None,
        }
    }

    pub(super) fn negated(mut self) -> Self {
        self.parts.iter_mut().for_each(|(_, polynomial)| *polynomial = -&*polynomial);
        self
    }
}

/// Why an operation failed. The grammar knows the place of a fault.
pub(super) enum Failure {
    Fault(Fault),
    Error(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

type Outcome<T = Expression> = Result<T, Failure>;

/// How many products of terms an expansion may take for each term that it may have.
const WORK_PER_TERM: u128 = 50;

pub(super) struct Ring<'a> {
    pub(super) variables: usize,
    /// The variables and the parameters.
    pub(super) symbols: usize,
    pub(super) limits: &'a Limits,
}

impl<'a> Ring<'a> {
    pub(super) fn new(symbols: &Symbols, limits: &'a Limits) -> Self {
        let variables = symbols.variables.len();
        Self { variables, symbols: variables + symbols.parameters.len(), limits }
    }

    pub(super) fn number(&self, numeral: &Numeral) -> Outcome {
        let (digits, power_of_ten) = (&numeral.digits[..], numeral.power_of_ten.as_deref());
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        // Reading a number takes time quadratic in its length.
        self.check_size(digits.len() as u128 / 19, (digits.len() as u128 / 19).pow(2) / 64)?;
        let numerator: BigInt = format!("{whole}{fraction}").parse().map_err(|_| Failure::Fault(Fault::Number))?;
        let power =
            power_of_ten.map_or(0, |power| power.parse().unwrap_or(i64::MAX)).saturating_sub(fraction.len() as i64);
        Limit::Exponent.check(power.unsigned_abs().into(), self.limits.exponent.min(u32::MAX.into()))?;
        let scale = BigInt::from(10).pow(power.unsigned_abs() as u32);
        let value =
            if power < 0 { Rational::new_raw(numerator, scale) } else { Rational::from_integer(numerator * scale) };
        Ok(Expression::function(Polynomial::constant(self.symbols, &value)))
    }

    pub(super) fn wedge(&self, wedge: Wedge) -> Expression {
        Expression { parts: vec![(wedge, Polynomial::one(self.symbols))], denominator: None }
    }

    pub(super) fn sum(&self, mut terms: Vec<Expression>) -> Outcome {
        if terms.len() == 1 {
            return Ok(terms.swap_remove(0));
        }
        let mut common = Polynomial::one(self.symbols);
        for denominator in terms.iter().filter_map(|term| term.denominator.as_ref()) {
            if denominator.exact_quotient(&common)?.is_some() {
                common = denominator.clone();
            } else if common.exact_quotient(denominator)?.is_none() {
                common = self.times(&common, denominator)?;
            }
        }
        let denominator = (!common.is_one()).then_some(common);
        let mut parts = Vec::new();
        for mut term in terms {
            if let Some(common) = &denominator {
                let own = term.denominator.unwrap_or_else(|| Polynomial::one(0));
                let factor = common.exact_quotient(&own)?.ok_or(Error::DivisionByZero)?;
                for (_, polynomial) in &mut term.parts {
                    *polynomial = self.times(polynomial, &factor)?;
                }
            }
            parts.extend(term.parts);
        }
        self.collect(parts, denominator)
    }

    fn collect(&self, mut parts: Vec<(Wedge, Polynomial)>, denominator: Option<Polynomial>) -> Outcome {
        if parts.len() > 1 {
            parts.sort_by(|a, b| a.0.cmp(&b.0));
            let add = |like: &[(Wedge, Polynomial)]| {
                (like[0].0.clone(), Polynomial::sum(self.symbols, like.iter().map(|part| &part.1)))
            };
            parts = parts.chunk_by(|a, b| a.0 == b.0).map(add).collect();
            self.check_size(parts.iter().map(|part| part.1.size()).sum(), 0)?;
        }
        Ok(Expression { parts, denominator })
    }

    pub(super) fn product(&self, a: &Expression, b: &Expression) -> Outcome {
        self.check_size((a.parts.len() * b.parts.len() * self.symbols) as u128, 0)?;
        let mut parts = Vec::new();
        for ((left, p), (right, q)) in a.parts.iter().flat_map(|a| b.parts.iter().map(move |b| (a, b))) {
            let product = self.times(p, q)?;
            parts.push(match (left, right) {
                (other, function) | (function, other) if *function == FUNCTION => (other.clone(), product),
                (Wedge::Of(left), Wedge::Of(right)) => {
                    let swaps: usize = left.iter().map(|i| right.iter().filter(|j| *j < i).count()).sum();
                    let mut all = [&left[..], right].concat();
                    all.sort_unstable();
                    let is_zero = all.windows(2).any(|pair| pair[0] == pair[1]);
                    let sign = Rational::from_integer(if is_zero { 0 } else { 1 - 2 * (swaps as i32 % 2) }.into());
                    (Wedge::Of(all), product.scaled(&sign))
                }
                _ => return Err(Failure::Fault(Fault::Wedge)),
            });
        }
        let denominator = match (&a.denominator, &b.denominator) {
            (Some(p), Some(q)) => Some(self.times(p, q)?),
            (p, q) => p.as_ref().or(q.as_ref()).cloned(),
        };
        self.collect(parts, denominator)
    }

    pub(super) fn reciprocal(&self, a: &Expression) -> Outcome {
        let is_scalar = |p: &&Polynomial| (0..self.variables).all(|variable| p.degree_in(variable) == 0);
        let polynomial = a.as_function().filter(is_scalar).ok_or(Failure::Fault(Fault::Divisor))?;
        if polynomial.is_zero() {
            return Err(Failure::Fault(Fault::DivisionByZero));
        }
        let numerator = a.denominator.clone().unwrap_or_else(|| Polynomial::one(self.symbols));
        let denominator = (!polynomial.is_constant()).then(|| polynomial.monic());
        Ok(Expression {
            denominator,
            ..Expression::function(numerator.scaled(&polynomial.leading_coefficient().recip()))
        })
    }

    /// A power, or the wedge product `dx^dy`.
    pub(super) fn power(&self, base: &Expression, exponent: &Expression) -> Outcome {
        let Some(polynomial) = base.as_function() else {
            return if exponent.as_function().is_none() {
                self.product(base, exponent)
            } else {
                Err(Failure::Fault(Fault::Wedge))
            };
        };
        let is_integer =
            |p: &&Polynomial| p.is_constant() && p.denominator().is_one() && exponent.denominator.is_none();
        let integer = exponent.as_function().filter(is_integer).ok_or(Failure::Fault(Fault::Exponent))?;
        let count = integer.leading_coefficient().to_integer();
        Limit::Exponent.check(count.magnitude().to_u128().unwrap_or(u128::MAX), self.limits.exponent)?;
        Polynomial::check_exponent(count.magnitude().to_u128().unwrap_or(u128::MAX))?;
        let size = count.magnitude().to_u32().unwrap_or(0);
        let denominator = base.denominator.as_ref().filter(|_| size > 0).map(|p| self.pow(p, size)).transpose()?;
        let power = Expression { denominator, ..Expression::function(self.pow(polynomial, size)?) };
        if count >= BigInt::ZERO {
            return Ok(power);
        }
        self.reciprocal(&power).map_err(|failure| match failure {
            Failure::Fault(Fault::Divisor) => Failure::Fault(Fault::Exponent),
            other => other,
        })
    }

    fn times(&self, a: &Polynomial, b: &Polynomial) -> Outcome<Polynomial> {
        let degrees = || (0..self.symbols).map(|i| u128::from(a.degree_in(i)) + u128::from(b.degree_in(i)));
        Limit::Exponent.check(degrees().max().unwrap_or(0), self.limits.exponent)?;
        let (pairs, limbs) = (a.len() as u128 * b.len() as u128, [a, b].map(|p| p.size() / (p.len() as u128).max(1)));
        let terms =
            if pairs > 1 { pairs.min(monomials_within(degrees(), total_degree(a) + total_degree(b))) } else { 1 };
        let work = pairs.saturating_mul(1 + limbs[0] * limbs[1] / 64);
        self.check_size(terms.saturating_mul((limbs[0] + limbs[1]).saturating_sub(1)), work)?;
        Ok(a.times(b)?)
    }

    fn pow(&self, base: &Polynomial, exponent: u32) -> Outcome<Polynomial> {
        let (count, length) = (u128::from(exponent), base.len() as u128);
        let degrees = || (0..self.symbols).map(|i| u128::from(base.degree_in(i)) * count);
        Limit::Exponent.check(degrees().max().unwrap_or(0), self.limits.exponent)?;
        let terms =
            binomial(count, length.saturating_sub(1)).min(monomials_within(degrees(), total_degree(base) * count));
        let limbs = 1 + u128::from((base.norm() * base.denominator() - 1u8).bits()) * count / 64;
        let size = terms.saturating_mul(limbs);
        // Each of the products is a multiple of the base, and their sizes grow like a power of the count.
        let steps = if length > 1 { length * (count / length.min(self.symbols as u128 + 1) + 1) } else { 0 };
        self.check_size(
            size,
            terms.saturating_mul(1 + limbs / 16).saturating_mul(steps).max(limbs.saturating_mul(limbs) / 512),
        )?;
        Ok(base.pow(exponent)?)
    }

    fn check_size(&self, size: u128, work: u128) -> crate::Result<()> {
        Limit::Terms.check(size.max(work / WORK_PER_TERM), self.limits.terms)
    }
}

fn total_degree(polynomial: &Polynomial) -> u128 {
    polynomial.monomials().map(|monomial| monomial.iter().map(|&e| u128::from(e)).sum()).max().unwrap_or(0)
}

/// A bound on the number of monomials with given degrees in each variable and in all.
fn monomials_within(degrees: impl Iterator<Item = u128>, total: u128) -> u128 {
    let (count, product) =
        degrees.filter(|&d| d > 0).fold((0, 1u128), |(count, product), d| (count + 1, product.saturating_mul(d + 1)));
    product.min(binomial(total, count))
}

/// (a + b)!/(a!·b!), or `u128::MAX` if that is very large.
fn binomial(a: u128, b: u128) -> u128 {
    (1..=a.min(b)).try_fold(1u128, |value, i| Some(value.checked_mul(a.max(b) + i)? / i)).unwrap_or(u128::MAX)
}
