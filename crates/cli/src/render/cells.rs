//! The text of single values, under some spelling of the names.

use std::io::Write;

use manin_algebra::{MonomialOrder, Notation, Polynomial, Printer, Rational};

use crate::report::{Cells, Ring, Row, Scope, Value};

/// The names of a report as a format spells them.
pub(super) struct Spelling {
    pub(super) variables: Vec<String>,
    pub(super) parameters: Vec<String>,
    pub(super) differentials: Vec<String>,
    pub(super) x0: String,
}

impl Spelling {
    /// Spells each name with `spell`, the user's first.
    pub(super) fn new(scope: &Scope, mut spell: impl FnMut(&str) -> String) -> Self {
        let mut all = |names: &[String]| names.iter().map(|name| spell(name)).collect::<Vec<_>>();
        let (variables, parameters) = (all(&scope.variables), all(&scope.parameters));
        let differentials = all(&scope.variables.iter().map(|name| format!("d{name}")).collect::<Vec<_>>());
        Self { variables, parameters, differentials, x0: spell("x0") }
    }
}

/// A printer for each ring.
pub(super) struct Printers<'a> {
    pub(super) scope: &'a Scope,
    notation: Notation,
    space: Printer,
    forms: Printer,
    base: Printer,
    graded: Printer,
}

impl<'a> Printers<'a> {
    pub(super) fn plain(scope: &'a Scope) -> Self {
        Self::new(scope, &Spelling::new(scope, str::to_owned), Notation::Plain)
    }

    pub(super) fn new(scope: &'a Scope, spelling: &Spelling, notation: Notation) -> Self {
        let printer = |names: &[&[String]]| Printer::new(&names.concat()).with_notation(notation);
        let Spelling { variables, parameters, differentials, x0 } = spelling;
        let own: &[String] = if scope.is_family { parameters } else { &[] };
        let order = scope.order.clone().then(MonomialOrder::lex(own.len()));
        Self {
            scope,
            notation,
            space: printer(&[variables, own]).with_order(order.clone()),
            forms: printer(&[variables, own, differentials]).with_order(order),
            base: printer(&[parameters]),
            graded: printer(&[parameters, std::slice::from_ref(x0)]),
        }
    }

    pub(super) fn of(&self, ring: Ring) -> &Printer {
        match ring {
            Ring::Space => &self.space,
            Ring::Forms => &self.forms,
            Ring::Base => &self.base,
            Ring::Graded => &self.graded,
        }
    }

    pub(super) fn number(&self, number: &Rational, out: &mut Vec<u8>) {
        if self.notation == Notation::Plain && number.numer().bits() + number.denom().bits() < 512 {
            _ = write!(out, "{number}");
        } else {
            self.base.write(&Polynomial::constant(0, number), out);
        }
    }

    /// Appends a cell, without quotation marks.
    pub(super) fn cell(&self, cells: &Cells, index: usize, out: &mut Vec<u8>) {
        match cells {
            Cells::Literals(cells) | Cells::Words(cells) => out.extend_from_slice(cells[index].as_bytes()),
            Cells::Numbers(cells) => self.number(&cells[index], out),
            Cells::Monomials(cells) => self.space.write_monomial(&cells[index], out),
            Cells::Polynomials(ring, cells) => self.of(*ring).write(&cells[index], out),
            Cells::Elements(basis) => basis.write(index, &self.space, out),
        }
    }

    /// Appends an entry of a matrix.
    pub(super) fn entry(&self, ring: Ring, row: &Row, column: usize, out: &mut Vec<u8>) {
        match row.binary_search_by_key(&column, |entry| entry.0) {
            Ok(place) => self.of(ring).write(&row[place].1, out),
            Err(_) => out.push(b'0'),
        }
    }

    /// A polynomial in the parameters, in parentheses if it is a sum.
    pub(super) fn factor(&self, polynomial: &Polynomial) -> String {
        let text = self.base.text(polynomial);
        if polynomial.len() > 1 { format!("({text})") } else { text }
    }

    fn times(&self) -> &'static str {
        if self.notation == Notation::Plain { "*" } else { " " }
    }

    fn power(&self, base: &str, exponent: usize) -> String {
        match (exponent, self.notation) {
            (0, _) => String::new(),
            (1, _) => base.to_owned(),
            (_, Notation::Plain) => format!("{base}^{exponent}"),
            _ => format!("{base}^{{{exponent}}}"),
        }
    }

    /// One term of a sum of polynomials times symbols, with its sign.
    pub(super) fn term(&self, is_first: bool, coefficient: &Polynomial, symbol: &str) -> String {
        let text = self.factor(coefficient);
        let (is_negative, size) = text.strip_prefix('-').map_or((false, &text[..]), |size| (true, size));
        let sign = [["+ ", "- "], ["", "-"]][usize::from(is_first)][usize::from(is_negative)];
        match (size, symbol) {
            (only, "") | ("1", only) => format!("{sign}{only}"),
            _ => format!("{sign}{size}{}{symbol}", self.times()),
        }
    }

    /// The terms of an operator that are not zero, the highest first.
    pub(super) fn operator_terms(
        &self,
        coefficients: &[Polynomial],
        power: impl Fn(usize) -> String,
    ) -> impl Iterator<Item = String> {
        let terms = coefficients.iter().enumerate().rev().filter(|(_, coefficient)| !coefficient.is_zero());
        terms.enumerate().map(move |(i, (k, coefficient))| self.term(i == 0, coefficient, &power(k)))
    }

    /// The same with the powers of one symbol.
    pub(super) fn operator_in(&self, coefficients: &[Polynomial], symbol: &str) -> impl Iterator<Item = String> {
        self.operator_terms(coefficients, |k| self.power(symbol, k))
    }

    /// A value that readers see on one line, where cells are separated by commas.
    pub(super) fn inline(&self, value: &Value) -> String {
        let over = |numerator: String, is_sum: bool, denominator: &Polynomial| match self.notation {
            _ if denominator.is_one() => numerator,
            Notation::Plain => {
                let wrap = |text: String, is_needed: bool| if is_needed { format!("({text})") } else { text };
                format!(
                    "{} / {}",
                    wrap(numerator, is_sum),
                    wrap(self.base.text(denominator), !denominator.is_constant())
                )
            }
            _ => format!("\\frac{{{numerator}}}{{{}}}", self.base.text(denominator)),
        };
        match value {
            Value::One(cells) | Value::List(cells) => {
                (0..cells.len()).map(|i| text_of(|out| self.cell(cells, i, out))).collect::<Vec<_>>().join(", ")
            }
            Value::Product(factors) => factors
                .iter()
                .map(|(p, k)| self.power(&self.factor(p), *k as usize))
                .collect::<Vec<_>>()
                .join(self.times()),
            Value::Quotient(numerator, denominator) => {
                over(self.base.text(numerator), numerator.len() > 1, denominator)
            }
            Value::Combination { terms, .. } if terms.is_empty() => "0".into(),
            Value::Combination { denominator, terms } => {
                let class = |index: usize| {
                    format!("[{}]", text_of(|out| self.space.write_monomial(&self.scope.basis[index], out)))
                };
                let sum: Vec<String> =
                    terms.iter().enumerate().map(|(i, (index, p))| self.term(i == 0, p, &class(*index))).collect();
                over(sum.join(" "), sum.len() > 1, denominator)
            }
            Value::Matrix { .. } | Value::Triples { .. } | Value::Operator { .. } | Value::Pieces(_) => String::new(),
        }
    }
}

/// What a writer appends.
pub(super) fn text_of(write: impl FnOnce(&mut Vec<u8>)) -> String {
    let mut text = Vec::new();
    write(&mut text);
    String::from_utf8(text).unwrap_or_default()
}

/// A matrix of numbers as one of polynomials.
pub(super) fn rows_of(size: usize, entries: &[(usize, usize, Rational)]) -> Vec<Row> {
    let mut rows = vec![Row::new(); size];
    entries.iter().for_each(|(i, j, number)| rows[*i].push((*j, Polynomial::constant(0, number))));
    rows
}
