//! Operators from text, and as text.

use std::fmt;
use std::str::FromStr;

use manin_algebra::internal::{Atom, Derivation, Evaluated, Outcome, Refusal, Ring, Semantics};
use manin_algebra::{Context, Fault, Limit, Limits, Parser, Polynomial, Remark, Symbols};

use crate::{Error, Operator, RationalOperator, Result};

/// An operator that was read from text, with the names of its parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Named {
    /// The operator, just as it was written.
    pub operator: RationalOperator,
    /// The numerator and the denominator of g, if the text is an equation L·y = g and that is not zero.
    pub right_side: Option<[Polynomial; 2]>,
    /// The names, with the one that it differentiates by.
    pub parameters: Vec<String>,
    /// The spellings that might have been meant otherwise.
    pub remarks: Vec<Remark>,
}

impl Named {
    /// Reads an operator in `D`, `Dt`, `\partial_t`, `d/dt`, `theta` or `θ`, or a linear equation in `y`,
    /// `y'`, `y''`, `y^{(4)}` or `diff(y(t), t)`. Products compose, so `D*t` is `t*D + 1`.
    ///
    /// Its variable is the given one, or else the one that a derivation names, or the only name, or t.
    /// Declared `parameters` may be whole words, and are never taken for derivations.
    ///
    /// # Errors
    /// A syntax error or a limit.
    pub fn read(text: &str, variable: Option<&str>, parameters: &[String], limits: &Limits) -> Result<Self> {
        Self::read_as(text, variable, parameters, limits, Expected::Operator)
    }

    /// The same for a text that must hold a derivation, so that a recurrence or a function is not taken for an operator
    /// of order 0.
    ///
    /// # Errors
    /// As [`Named::read`], and [`Fault::NoDerivation`].
    pub fn read_equation(text: &str, variable: Option<&str>, parameters: &[String], limits: &Limits) -> Result<Self> {
        Self::read_as(text, variable, parameters, limits, Expected::Homogeneous)
    }

    /// The same for an equation that may have terms without the unknown, such as `y' - y = t`.
    ///
    /// # Errors
    /// As [`Named::read_equation`].
    pub fn read_inhomogeneous(
        text: &str,
        variable: Option<&str>,
        parameters: &[String],
        limits: &Limits,
    ) -> Result<Self> {
        Self::read_as(text, variable, parameters, limits, Expected::Inhomogeneous)
    }

    fn read_as(
        text: &str,
        variable: Option<&str>,
        parameters: &[String],
        limits: &Limits,
        expected: Expected,
    ) -> Result<Self> {
        let parser = Parser::new().with_parameters(parameters).with_possible_parameters(variable.as_slice());
        let semantics = |symbols: &Symbols, direction| Algebra {
            ring: Ring::new(symbols, limits),
            names: symbols.variables.len(),
            direction,
            limits,
            allows_rest: expected == Expected::Inhomogeneous,
        };
        let Evaluated { value, symbols, remarks } =
            parser.with_limits(limits).evaluate_operator(text, variable, expected != Expected::Operator, semantics)?;
        let right_side = value.rest.map(|rest| [-&rest.numerator().coefficients[0], rest.denominator().clone()]);
        Ok(Self { operator: value.operator, right_side, parameters: symbols.variables, remarks })
    }
}

/// The operator just as it was written. Its parameters are in natural order.
impl FromStr for RationalOperator {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(Named::read(text, None, &[], &Limits::default())?.operator)
    }
}

/// The equation in lowest terms.
impl FromStr for Operator {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.parse::<RationalOperator>()?.numerator().lowest_terms(&Context::new())
    }
}

/// What a text must be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Expected {
    Operator,
    Homogeneous,
    Inhomogeneous,
}

/// A part of the text: an operator, or in an equation the result of applying one to the unknown.
struct Value {
    operator: RationalOperator,
    is_applied: bool,
    /// A function that is added to that result, unless it is zero.
    rest: Option<RationalOperator>,
}

impl From<RationalOperator> for Value {
    fn from(operator: RationalOperator) -> Self {
        Self { operator, is_applied: false, rest: None }
    }
}

impl Value {
    /// The numerator and the denominator, if this is a function of the parameters.
    fn as_function(&self) -> Option<(Polynomial, &Polynomial)> {
        let numerator = self.operator.numerator().coefficients.first().cloned().unwrap_or_else(|| Polynomial::zero(0));
        (!self.is_applied && self.operator.order() == 0).then_some((numerator, self.operator.denominator()))
    }
}

struct Algebra<'a> {
    ring: Ring<'a>,
    names: usize,
    direction: usize,
    limits: &'a Limits,
    /// Whether an equation may have terms without the unknown.
    allows_rest: bool,
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        match error {
            Error::Algebra(manin_algebra::Error::DivisionByZero) => Fault::DivisionByZero.into(),
            Error::Algebra(error) => error.into(),
            _ => Fault::OperatorDivision.into(),
        }
    }
}

impl Algebra<'_> {
    fn function(&self, numerator: Polynomial, denominator: Polynomial) -> Outcome<Value> {
        let operator =
            RationalOperator::function(self.direction, numerator.widened(self.names).into_owned(), denominator)?;
        Ok(operator.into())
    }

    /// The sum, unless it has no terms. Adding in pairs keeps a long polynomial from being copied once for each term.
    fn total(&self, mut terms: Vec<RationalOperator>) -> Outcome<Option<RationalOperator>> {
        while terms.len() > 1 {
            let add = |pair: &[RationalOperator]| if let [a, b] = pair { a + b } else { Ok(pair[0].clone()) };
            terms = terms.chunks(2).map(add).collect::<Result<_>>()?;
        }
        Ok(terms.pop())
    }

    fn one(&self) -> Outcome<Value> {
        self.function(Polynomial::one(0), Polynomial::one(0))
    }

    /// a∘b, which is refused before the work if it is too large.
    fn compose(&self, a: &RationalOperator, b: &RationalOperator) -> Outcome<RationalOperator> {
        /// So many products of terms count as one term of the limit.
        const WORK_PER_TERM: u128 = 50;
        let size = |operator: &RationalOperator| {
            let parts = operator.numerator().coefficients.iter().chain([operator.denominator()]);
            parts.map(|part| part.size() + 1).sum::<u128>()
        };
        let work = size(a).saturating_mul(size(b)).saturating_mul(a.order() as u128 + 1);
        Limit::Terms.check(work / WORK_PER_TERM, self.limits.terms)?;
        let product = (a * b)?;
        let degrees = product.numerator().coefficients.iter().flat_map(Polynomial::monomials).flatten();
        Limit::Exponent.check(degrees.max().map_or(0, |&degree| degree.into()), self.limits.exponent)?;
        Ok(product)
    }
}

impl Semantics for Algebra<'_> {
    type Value = Value;

    fn atom(&self, atom: Atom) -> Outcome<Value> {
        let derivation = |factor: Polynomial| {
            Ok(RationalOperator::from(Operator::new(self.direction, vec![Polynomial::zero(0), factor])).into())
        };
        match atom {
            Atom::Number(value) => self.function(Polynomial::constant(0, &value), Polynomial::one(0)),
            Atom::Symbol(place) => self.function(Polynomial::variable(self.names, place), Polynomial::one(0)),
            Atom::Derivation(Derivation::Plain) => derivation(Polynomial::one(self.names)),
            Atom::Derivation(Derivation::Euler) => derivation(Polynomial::variable(self.names, self.direction)),
            Atom::Unknown => Ok(Value { is_applied: true, ..self.one()? }),
            Atom::Differential(_) | Atom::Eta => Err(Fault::Wedge.into()),
        }
    }

    fn negated(&self, value: Value) -> Value {
        Value { operator: -value.operator, rest: value.rest.map(|rest| -rest), ..value }
    }

    fn sum(&self, terms: Vec<Value>) -> Outcome<Value> {
        let is_applied = terms.iter().any(|term| term.is_applied);
        let (mut operators, mut rests) = (Vec::new(), Vec::new());
        for term in terms {
            rests.extend(term.rest);
            if term.is_applied == is_applied {
                operators.push(term.operator);
            } else if term.operator.is_zero() || self.allows_rest && term.operator.order() == 0 {
                rests.push(term.operator);
            } else {
                return Err(Fault::NotLinear.into());
            }
        }
        let rest = self.total(rests)?.filter(|rest| !rest.is_zero());
        Ok(Value { operator: self.total(operators)?.ok_or(Fault::Empty)?, is_applied, rest })
    }

    fn product(&self, left: &Value, right: &Value) -> Outcome<Value> {
        // In y′·t the function multiplies the derivative, from whichever side.
        let (outer, inner) = if left.is_applied { (right, left) } else { (left, right) };
        if left.is_applied && right.as_function().is_none() {
            return Err(Fault::NotLinear.into());
        }
        let mut rest = None;
        if let Some(function) = &inner.rest {
            // An operator takes a function to the first coefficient of their composition.
            let composed = self.compose(&outer.operator, function)?;
            let first = composed.numerator().coefficients.first().filter(|first| !first.is_zero());
            rest = first
                .map(|first| RationalOperator::function(self.direction, first.clone(), composed.denominator().clone()));
        }
        Ok(Value {
            operator: self.compose(&outer.operator, &inner.operator)?,
            is_applied: inner.is_applied,
            rest: rest.transpose()?,
        })
    }

    fn quotient(&self, dividend: &Value, divisor: &Value) -> Outcome<Value> {
        let (above, below) = divisor.as_function().ok_or(Fault::OperatorDivision)?;
        // D/t could be (1/t)∘D or D∘(1/t).
        let commutes = dividend.is_applied
            || dividend.operator.order() == 0
            || above.degree_in(self.direction) + below.degree_in(self.direction) == 0;
        if !commutes {
            return Err(Fault::OperatorDivision.into());
        }
        self.product(&self.function(below.clone(), above)?, dividend)
    }

    fn power(&self, base: &Value, exponent: &Value) -> Outcome<Value> {
        let whole = exponent.as_function().filter(|(_, below)| below.is_one()).map(|(above, _)| above);
        let count = self.ring.exponent(whole.as_ref())?;
        if let Some((above, below)) = base.as_function() {
            let [above, below] = [&above, below].map(|part| self.ring.pow(part, count.unsigned_abs()));
            return if count < 0 { self.function(below?, above?) } else { self.function(above?, below?) };
        } else if base.is_applied {
            return Err(Fault::NotLinear.into());
        } else if count < 0 {
            return Err(Fault::OperatorDivision.into());
        }
        // A power has `count` coefficients at least, and each step makes them all.
        Limit::Terms.check((count as u128).pow(2), self.limits.terms)?;
        let power = (0..count).try_fold(self.one()?.operator, |power, _| self.compose(&base.operator, &power))?;
        Ok(power.into())
    }

    fn derivative(&self, value: &Value) -> Outcome<Value> {
        if !value.is_applied {
            return Err(Fault::NotLinear.into());
        }
        self.product(&self.atom(Atom::Derivation(Derivation::Plain))?, value)
    }
}

impl Operator {
    /// The text, with given names for the parameters and `D` for the derivation.
    pub fn to_text(&self, names: &[impl AsRef<str>]) -> String {
        let mut text = String::new();
        for (k, coefficient) in self.coefficients.iter().enumerate().rev().filter(|(_, p)| !p.is_zero()) {
            let factor = coefficient.to_text(names);
            let needs_parentheses = coefficient.len() > 1 && k > 0;
            let factor = if needs_parentheses { format!("({factor})") } else { factor };
            let (is_negative, size) = factor.strip_prefix('-').map_or((false, &factor[..]), |size| (true, size));
            text += match (text.is_empty(), is_negative) {
                (true, true) => "-",
                (true, false) => "",
                (false, true) => " - ",
                (false, false) => " + ",
            };
            let power = if k == 1 { "D".to_owned() } else { format!("D^{k}") };
            text += &match size {
                _ if k == 0 => size.to_owned(),
                "1" => power,
                _ => format!("{size}*{power}"),
            };
        }
        if text.is_empty() { "0".into() } else { text }
    }

    /// `t` for a single parameter. Several are `x0`, `x1` and so on.
    fn default_names(&self) -> &'static [&'static str] {
        if self.ring() == 1 { &["t"] } else { &[] }
    }
}

impl RationalOperator {
    /// The text, with given names for the parameters and `D` for the derivation.
    pub fn to_text(&self, names: &[impl AsRef<str>]) -> String {
        let (above, below) = (self.numerator().to_text(names), self.denominator().to_text(names));
        match &self.numerator().coefficients[..] {
            _ if self.denominator().is_one() => above,
            [only] if only.len() == 1 => format!("{above}/({below})"),
            _ => format!("1/({below})*({above})"),
        }
    }
}

/// Writes a single parameter as `t`, and several as `x0`, `x1` and so on.
impl fmt::Display for Operator {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.to_text(self.default_names()))
    }
}

/// Writes a single parameter as `t`, and several as `x0`, `x1` and so on.
impl fmt::Display for RationalOperator {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.to_text(self.numerator().default_names()))
    }
}
