//! Values that readers see on one line: sums, fractions, series and recurrences.

use manin_algebra::{Notation, Polynomial, Rational};
use manin_operator::{Exponent, LocalSolution};
use num_traits::{One, Zero};

use super::cells::{Printers, text_of};
use crate::report::{Ring, Value};

impl Printers<'_> {
    fn is_plain(&self) -> bool {
        self.notation == Notation::Plain
    }

    fn times(&self) -> &'static str {
        if self.is_plain() { "*" } else { " " }
    }

    /// A polynomial, in parentheses if it is a sum.
    fn factor(&self, ring: Ring, polynomial: &Polynomial) -> String {
        let text = self.of(ring).text(polynomial);
        if polynomial.len() > 1 { format!("({text})") } else { text }
    }

    pub(super) fn power(&self, base: &str, exponent: usize) -> String {
        match exponent {
            0 => String::new(),
            1 => base.to_owned(),
            _ if self.is_plain() => format!("{base}^{exponent}"),
            _ => format!("{base}^{{{exponent}}}"),
        }
    }

    /// The terms of a sum of polynomials times symbols that are not zero, each with its sign.
    pub(super) fn terms<'p>(
        &self,
        ring: Ring,
        terms: impl Iterator<Item = (&'p Polynomial, String)>,
    ) -> impl Iterator<Item = String> {
        terms.filter(|(coefficient, _)| !coefficient.is_zero()).enumerate().map(
            move |(index, (coefficient, symbol))| {
                let text = self.factor(ring, coefficient);
                let (sign, size) = match (text.strip_prefix('-'), index) {
                    (Some(size), 0) => ("-", size),
                    (Some(size), _) => ("- ", size),
                    (None, 0) => ("", &text[..]),
                    (None, _) => ("+ ", &text[..]),
                };
                match (size, &symbol[..]) {
                    (only, "") | ("1", only) => format!("{sign}{only}"),
                    _ => format!("{sign}{size}{}{symbol}", self.times()),
                }
            },
        )
    }

    fn sum<'p>(&self, ring: Ring, terms: impl Iterator<Item = (&'p Polynomial, String)>) -> String {
        Some(self.terms(ring, terms).collect::<Vec<_>>().join(" "))
            .filter(|sum| !sum.is_empty())
            .unwrap_or_else(|| "0".into())
    }

    /// The terms of an operator, the highest first. `power` writes a power of the derivation.
    pub(super) fn operator_terms(&self, coefficients: &[Polynomial], power: impl Fn(usize) -> String) -> Vec<String> {
        let terms = coefficients.iter().enumerate().rev().map(|(k, coefficient)| (coefficient, power(k)));
        Some(self.terms(Ring::Base, terms).collect::<Vec<_>>())
            .filter(|terms| !terms.is_empty())
            .unwrap_or_else(|| vec!["0".into()])
    }

    /// A value on one line. Cells are separated by commas.
    pub(super) fn inline(&self, value: &Value) -> String {
        match value {
            Value::One(cells) | Value::List(cells) => {
                (0..cells.len()).map(|i| text_of(|out| self.cell(cells, i, out))).collect::<Vec<_>>().join(", ")
            }
            Value::Product(factors) => {
                let powers = factors.iter().map(|(base, k)| self.power(&self.factor(Ring::Base, base), *k as usize));
                powers.collect::<Vec<_>>().join(self.times())
            }
            Value::Function(numerator, factors) if factors.is_empty() => self.of(Ring::Space).text(numerator),
            Value::Function(numerator, factors) => {
                // A base with one term is a name.
                let powers = factors.iter().map(|(base, k)| self.power(&self.factor(Ring::Space, base), *k as usize));
                let below = powers.collect::<Vec<_>>().join(self.times());
                let below = if factors.len() > 1 { format!("({below})") } else { below };
                format!("{}/{below}", self.factor(Ring::Space, numerator))
            }
            Value::Quotient(numerator, denominator) => {
                self.over(self.of(Ring::Base).text(numerator), numerator.len() > 1, denominator)
            }
            Value::Combination { terms, .. } if terms.is_empty() => "0".into(),
            Value::Combination { denominator, terms } => {
                let class =
                    |index: usize| text_of(|out| self.of(Ring::Space).write_monomial(&self.scope.basis[index], out));
                let sum =
                    self.sum(Ring::Base, terms.iter().map(|(index, factor)| (factor, format!("[{}]", class(*index)))));
                self.over(sum, terms.len() > 1, denominator)
            }
            Value::Series { variable, coefficients } => {
                self.series(variable, &coefficients.iter().map(|c| Polynomial::constant(0, c)).collect::<Vec<_>>())
            }
            Value::Solution { variable, solution } => self.solution(variable, solution),
            Value::Recurrence(terms) => self.recurrence(terms),
            _ => String::new(),
        }
    }

    fn over(&self, numerator: String, is_sum: bool, denominator: &Polynomial) -> String {
        let below = self.of(Ring::Base).text(denominator);
        let wrap = |text: String, is_needed: bool| if is_needed { format!("({text})") } else { text };
        match self.notation {
            _ if denominator.is_one() => numerator,
            Notation::Plain => format!("{} / {}", wrap(numerator, is_sum), wrap(below, !denominator.is_constant())),
            _ => format!("\\frac{{{numerator}}}{{{below}}}"),
        }
    }

    /// c₀ + c₁·x + … + O(xᴺ).
    fn series(&self, variable: &str, coefficients: &[Polynomial]) -> String {
        let x = (self.spell)(variable);
        let terms = coefficients.iter().enumerate().map(|(n, coefficient)| (coefficient, self.power(&x, n)));
        let rest =
            Some(self.power(&x, coefficients.len())).filter(|power| !power.is_empty()).unwrap_or_else(|| "1".into());
        let mut terms: Vec<String> = self.terms(Ring::Indicial, terms).collect();
        terms.push(if terms.is_empty() { format!("O({rest})") } else { format!("+ O({rest})") });
        terms.join(" ")
    }

    /// x^λ times a sum of series times logᵏ(x)/k!, the highest logarithm first.
    fn solution(&self, variable: &str, solution: &LocalSolution) -> String {
        let x = (self.spell)(variable);
        let log = format!("{}log({x})", if self.is_plain() { "" } else { "\\" });
        let part = |(k, coefficients): (usize, &Vec<Polynomial>)| {
            let series = self.series(variable, coefficients);
            match k {
                0 => series,
                1 => format!("({series}){}{log}", self.times()),
                2 => format!("({series}){}{}/2", self.times(), self.power(&log, k)),
                _ => format!("({series}){}{}/{k}!", self.times(), self.power(&log, k)),
            }
        };
        let sum = solution.coefficients.iter().enumerate().rev().map(part).collect::<Vec<_>>().join(" + ");
        let indicial = self.of(Ring::Indicial);
        let (exponent, condition) = match &solution.exponent {
            Exponent::Rational(value) if value.is_zero() => return sum,
            Exponent::Rational(value) if value.is_one() => return format!("{x}{}({sum})", self.times()),
            Exponent::Rational(value) => (self.exponent(value), String::new()),
            Exponent::Algebraic(minimal) => {
                let with = if self.is_plain() { ", where " } else { ",\\quad " };
                (indicial.names()[0].clone(), format!("{with}{} = 0", indicial.text(minimal)))
            }
        };
        let power = if self.is_plain() { format!("{x}^{exponent}") } else { format!("{x}^{{{exponent}}}") };
        format!("{power}{}({sum}){condition}", self.times())
    }

    fn exponent(&self, value: &Rational) -> String {
        let is_natural = value.is_integer() && *value > Rational::zero();
        if is_natural || !self.is_plain() { value.to_string() } else { format!("({value})") }
    }

    fn recurrence(&self, terms: &[(u32, Polynomial)]) -> String {
        let a = (self.spell)(&self.scope.fresh_name(&["a", "c"]));
        let n = &self.of(Ring::Index).names()[0];
        let term = |shift: u32| {
            let index = if shift == 0 { n.clone() } else { format!("{n} - {shift}") };
            if self.is_plain() { format!("{a}({index})") } else { format!("{a}_{{{index}}}") }
        };
        self.sum(Ring::Index, terms.iter().map(|(shift, coefficient)| (coefficient, term(*shift)))) + " = 0"
    }
}
