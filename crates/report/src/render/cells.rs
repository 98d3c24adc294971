//! The text of single values, under some spelling of the names.

use std::io::Write;
use std::slice::from_ref;

use manin_algebra::internal::greek_word;
use manin_algebra::{MonomialOrder, Notation, Polynomial, Printer, Rational};

use crate::report::{Cells, Ring, Row, Scope};

/// The names of a report as a format spells them.
pub(super) struct Spelling {
    pub(super) variables: Vec<String>,
    pub(super) parameters: Vec<String>,
    pub(super) differentials: Vec<String>,
    pub(super) x0: String,
    pub(super) exponent: String,
    pub(super) index: String,
}

impl Spelling {
    /// Spells each name with `spell`, the user's first.
    pub(super) fn new(scope: &Scope, mut spell: impl FnMut(&str) -> String) -> Self {
        let mut all = |names: &[String]| names.iter().map(|name| spell(name)).collect::<Vec<_>>();
        let (variables, parameters) = (all(&scope.variables), all(&scope.parameters));
        let differentials = all(&scope.variables.iter().map(|name| format!("d{name}")).collect::<Vec<_>>());
        let (exponent, index) = (spell(&scope.exponent_name()), spell(&scope.index_name()));
        Self { variables, parameters, differentials, x0: spell("x0"), exponent, index }
    }
}

/// A printer for each ring.
pub(super) struct Printers<'a> {
    pub(super) scope: &'a Scope,
    pub(super) notation: Notation,
    /// How a name that is in no ring is written.
    pub(super) spell: fn(&str) -> String,
    space: Printer,
    forms: Printer,
    base: Printer,
    graded: Printer,
    indicial: Printer,
    index: Printer,
}

impl<'a> Printers<'a> {
    pub(super) fn plain(scope: &'a Scope, order: MonomialOrder) -> Self {
        Self::new(scope, order, &Spelling::new(scope, str::to_owned), Notation::Plain)
    }

    /// `order` is that of the scope's variables.
    pub(super) fn new(scope: &'a Scope, order: MonomialOrder, spelling: &Spelling, notation: Notation) -> Self {
        let printer = |names: &[&[String]]| Printer::new(&names.concat()).with_notation(notation);
        let Spelling { variables, parameters, differentials, x0, exponent, index } = spelling;
        let own: &[String] = if scope.is_family { parameters } else { &[] };
        let order = order.then(MonomialOrder::lex(own.len()));
        Self {
            scope,
            notation,
            spell: if notation == Notation::Plain { str::to_owned } else { super::latex::symbol },
            space: printer(&[variables, own]).with_order(order.clone()),
            forms: printer(&[variables, own, differentials]).with_order(order),
            base: printer(&[parameters]),
            graded: printer(&[parameters, from_ref(x0)]),
            indicial: printer(&[from_ref(exponent), parameters]),
            index: printer(&[from_ref(index), parameters]),
        }
    }

    pub(super) fn of(&self, ring: Ring) -> &Printer {
        match ring {
            Ring::Space => &self.space,
            Ring::Forms => &self.forms,
            Ring::Base | Ring::Integers => &self.base,
            Ring::Graded => &self.graded,
            Ring::Indicial => &self.indicial,
            Ring::Index => &self.index,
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
            Cells::Counts(cells) => _ = write!(out, "{}", cells[index]),
            Cells::Words(cells) => out.extend_from_slice(cells[index].as_bytes()),
            Cells::Numbers(cells) => self.number(&cells[index], out),
            Cells::Monomials(cells) => self.space.write_monomial(&cells[index], out),
            Cells::Polynomials(ring, cells) => self.of(*ring).write(&cells[index], out),
            Cells::Elements(basis) => basis.write(index, &self.space, out),
        }
    }

    /// Appends an entry of a matrix.
    pub(super) fn entry(&self, ring: Ring, row: &Row, column: usize, out: &mut Vec<u8>) {
        match row.binary_search_by_key(&column, |(own, _)| *own) {
            Ok(place) => self.of(ring).write(&row[place].1, out),
            Err(_) => out.push(b'0'),
        }
    }
}

/// The text with Greek letters spelt out, and other letters outside ASCII given by their numbers.
pub(super) fn ascii(text: &str) -> String {
    let spell = |c: char| {
        if c.is_ascii() { c.to_string() } else { greek_word(c).unwrap_or_else(|| format!("u{:04x}", c as u32)) }
    };
    text.chars().map(spell).collect()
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
    for (i, j, number) in entries {
        rows[*i].push((*j, Polynomial::constant(0, number)));
    }
    rows
}
