//! The arithmetic of parsed values. Each operation is refused before it starts if it is too large.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use super::scan::Numeral;
use super::semantics::{Atom, Outcome, Semantics};
use super::{Fault, Symbols};
use crate::integer::ratio;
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

impl Wedge {
    /// The product in ascending order, and the sign of the sorting, which is 0 if a differential repeats.
    fn times(&self, other: &Self) -> Option<(Self, i32)> {
        match (self, other) {
            (wedge, function) | (function, wedge) if *function == FUNCTION => Some((wedge.clone(), 1)),
            (Self::Of(left), Self::Of(right)) => {
                let swaps: usize = left.iter().map(|i| right.iter().filter(|j| *j < i).count()).sum();
                let mut all = [&left[..], right].concat();
                all.sort_unstable();
                let repeats = all.windows(2).any(|pair| pair[0] == pair[1]);
                Some((Self::Of(all), if repeats { 0 } else { 1 - 2 * (swaps % 2) as i32 }))
            }
            _ => None,
        }
    }
}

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
    pub fn into_fraction(mut self) -> (Polynomial, Polynomial) {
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
}

/// How many products of terms an expansion may take for each term that it may have.
const WORK_PER_TERM: u128 = 50;

/// The value of a number.
pub(super) fn number(numeral: &Numeral, limits: &Limits) -> Outcome<Rational> {
    let (whole, fraction) = numeral.digits.split_once('.').unwrap_or((&numeral.digits, ""));
    // Reading a number takes time quadratic in its length.
    let limbs = numeral.digits.len() as u128 / 19;
    check_size(limits, limbs, limbs.pow(2) / 64)?;
    let numerator: BigInt = format!("{whole}{fraction}").parse().map_err(|_| Fault::Number)?;
    let written = numeral.power_of_ten.as_ref().map_or(0, |power| power.parse().unwrap_or(i64::MAX));
    let power = written.saturating_sub(fraction.len() as i64);
    Limit::Exponent.check(power.unsigned_abs().into(), limits.exponent.min(u32::MAX.into()))?;
    let scale = BigInt::from(10).pow(power.unsigned_abs() as u32);
    Ok(if power < 0 { ratio(&numerator, &scale) } else { Rational::from_integer(numerator * scale) })
}

fn check_size(limits: &Limits, size: u128, work: u128) -> crate::Result<()> {
    Limit::Terms.check(size.max(work / WORK_PER_TERM), limits.terms)
}

/// The polynomials in the names of a text, with arithmetic that keeps to the limits. As [`Semantics`],
/// it gives polynomials and forms over a denominator in the parameters.
#[derive(Debug)]
pub struct Ring<'a> {
    variables: usize,
    /// The variables and the parameters.
    symbols: usize,
    limits: &'a Limits,
}

impl Semantics for Ring<'_> {
    type Value = Expression;

    fn atom(&self, atom: Atom) -> Outcome<Expression> {
        let form = |wedge| Expression { parts: vec![(wedge, Polynomial::one(self.symbols))], denominator: None };
        Ok(match atom {
            Atom::Number(value) => Expression::function(Polynomial::constant(self.symbols, &value)),
            Atom::Symbol(index) => Expression::function(Polynomial::variable(self.symbols, index)),
            Atom::Differential(index) => form(Wedge::Of(vec![index])),
            Atom::Eta => form(Wedge::Eta),
            Atom::Derivation(_) | Atom::Unknown => return Err(Fault::Unexpected("derivative".into()).into()),
        })
    }

    fn negated(&self, value: Expression) -> Expression {
        Expression { parts: value.parts.into_iter().map(|(wedge, polynomial)| (wedge, -polynomial)).collect(), ..value }
    }

    fn sum(&self, mut terms: Vec<Expression>) -> Outcome<Expression> {
        if terms.len() == 1 {
            return Ok(terms.swap_remove(0));
        }
        let common = self.common_multiple(terms.iter().filter_map(|term| term.denominator.as_ref()))?;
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

    fn product(&self, a: &Expression, b: &Expression) -> Outcome<Expression> {
        check_size(self.limits, (a.parts.len() * b.parts.len() * self.symbols) as u128, 0)?;
        let mut parts = Vec::new();
        for (left, p) in &a.parts {
            for (right, q) in &b.parts {
                let (wedge, sign) = left.times(right).ok_or(Fault::Wedge)?;
                let product = self.times(p, q)?;
                parts.push((
                    wedge,
                    if sign == 1 { product } else { product.scaled(&Rational::from_integer(sign.into())) },
                ));
            }
        }
        let denominator = match (&a.denominator, &b.denominator) {
            (Some(p), Some(q)) => Some(self.times(p, q)?),
            (p, q) => p.as_ref().or(q.as_ref()).cloned(),
        };
        self.collect(parts, denominator)
    }

    fn quotient(&self, dividend: &Expression, divisor: &Expression) -> Outcome<Expression> {
        self.product(dividend, &self.reciprocal(divisor, Fault::Divisor)?)
    }

    /// A power, or the wedge product `dx^dy`.
    fn power(&self, base: &Expression, exponent: &Expression) -> Outcome<Expression> {
        let Some(polynomial) = base.as_function() else {
            return if exponent.as_function().is_none() {
                self.product(base, exponent)
            } else {
                Err(Fault::Wedge.into())
            };
        };
        let count = self.exponent(exponent.as_function().filter(|_| exponent.denominator.is_none()))?;
        let size = count.unsigned_abs();
        let denominator = base.denominator.as_ref().filter(|_| size > 0).map(|p| self.pow(p, size)).transpose()?;
        let power = Expression { denominator, ..Expression::function(self.pow(polynomial, size)?) };
        if count >= 0 { Ok(power) } else { self.reciprocal(&power, Fault::Exponent) }
    }

    fn is_form(&self, value: &Expression) -> bool {
        value.parts.iter().any(|(wedge, _)| *wedge != FUNCTION)
    }
}

impl<'a> Ring<'a> {
    /// The ring of the variables and then the parameters.
    pub fn new(symbols: &Symbols, limits: &'a Limits) -> Self {
        let variables = symbols.variables.len();
        Self { variables, symbols: variables + symbols.parameters.len(), limits }
    }

    /// The whole number that an exponent is, if it is a polynomial at all.
    pub fn exponent(&self, value: Option<&Polynomial>) -> Outcome<i32> {
        let integer = value.filter(|p| p.is_constant() && p.denominator().is_one()).ok_or(Fault::Exponent)?;
        let count = integer.leading_coefficient().to_integer();
        let size = count.magnitude().to_u128().unwrap_or(u128::MAX);
        Limit::Exponent.check(size, self.limits.exponent)?;
        Polynomial::check_exponent(size)?;
        Ok(count.to_i32().unwrap_or(0))
    }

    /// A common multiple, which is the least where each polynomial divides or is prime to the earlier ones.
    pub fn common_multiple<'p>(&self, polynomials: impl Iterator<Item = &'p Polynomial>) -> Outcome<Polynomial> {
        let mut common = Polynomial::one(self.symbols);
        for polynomial in polynomials {
            if polynomial.exact_quotient(&common)?.is_some() {
                common = polynomial.clone();
            } else if common.exact_quotient(polynomial)?.is_none() {
                common = self.times(&common, polynomial)?;
            }
        }
        Ok(common)
    }

    /// Adds the parts that have one wedge.
    fn collect(&self, mut parts: Vec<(Wedge, Polynomial)>, denominator: Option<Polynomial>) -> Outcome<Expression> {
        if parts.len() > 1 {
            parts.sort_by(|(a, _), (b, _)| a.cmp(b));
            let add = |like: &[(Wedge, Polynomial)]| {
                (like[0].0.clone(), Polynomial::sum(self.symbols, like.iter().map(|(_, polynomial)| polynomial)))
            };
            parts = parts.chunk_by(|(a, _), (b, _)| a == b).map(add).collect();
            check_size(self.limits, parts.iter().map(|(_, polynomial)| polynomial.size()).sum(), 0)?;
        }
        Ok(Expression { parts, denominator })
    }

    /// 1/a, or the `fault` if a variable or a differential occurs in a.
    fn reciprocal(&self, a: &Expression, fault: Fault) -> Outcome<Expression> {
        let is_scalar = |p: &&Polynomial| (0..self.variables).all(|variable| p.degree_in(variable) == 0);
        let polynomial = a.as_function().filter(is_scalar).ok_or(fault)?;
        if polynomial.is_zero() {
            return Err(Fault::DivisionByZero.into());
        }
        let numerator = a.denominator.clone().unwrap_or_else(|| Polynomial::one(self.symbols));
        let denominator = (!polynomial.is_constant()).then(|| polynomial.monic());
        Ok(Expression {
            denominator,
            ..Expression::function(numerator.scaled(&polynomial.leading_coefficient().recip()))
        })
    }

    /// A product, which is refused before the work if it is too large.
    pub fn times(&self, a: &Polynomial, b: &Polynomial) -> Outcome<Polynomial> {
        let degrees = || (0..self.symbols).map(|i| u128::from(a.degree_in(i)) + u128::from(b.degree_in(i)));
        Limit::Exponent.check(degrees().max().unwrap_or(0), self.limits.exponent)?;
        let (pairs, limbs) = (a.len() as u128 * b.len() as u128, [a, b].map(|p| p.size() / (p.len() as u128).max(1)));
        let terms =
            if pairs > 1 { pairs.min(monomials_within(degrees(), total_degree(a) + total_degree(b))) } else { 1 };
        let work = pairs.saturating_mul(1 + limbs[0] * limbs[1] / 64);
        check_size(self.limits, terms.saturating_mul((limbs[0] + limbs[1]).saturating_sub(1)), work)?;
        Ok(a.times(b)?)
    }

    /// A power, likewise.
    pub fn pow(&self, base: &Polynomial, exponent: u32) -> Outcome<Polynomial> {
        let (count, length) = (u128::from(exponent), base.len() as u128);
        let degrees = || (0..self.symbols).map(|i| u128::from(base.degree_in(i)) * count);
        Limit::Exponent.check(degrees().max().unwrap_or(0), self.limits.exponent)?;
        let terms =
            binomial(count, length.saturating_sub(1)).min(monomials_within(degrees(), total_degree(base) * count));
        let limbs = 1 + u128::from((base.norm() * base.denominator() - 1u8).bits()) * count / 64;
        let size = terms.saturating_mul(limbs);
        // Each of the products is a multiple of the base, and their sizes grow like a power of the count.
        let steps = if length > 1 { length * (count / length.min(self.symbols as u128 + 1) + 1) } else { 0 };
        check_size(
            self.limits,
            size,
            terms.saturating_mul(1 + limbs / 16).saturating_mul(steps).max(limbs.saturating_mul(limbs) / 512),
        )?;
        Ok(base.pow(exponent)?)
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
