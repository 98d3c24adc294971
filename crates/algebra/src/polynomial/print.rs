//! Polynomials as text.

use std::io::Write;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed};
use rayon::prelude::*;

use super::Polynomial;
use crate::integer::{Decimals, lowest_terms, word_digits};
use crate::{MonomialOrder, Rational};

/// How products, powers and fractions are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// `-3/2*x^2*y + 1`, which computer algebra systems read.
    #[default]
    Plain,
    /// `-\frac{3}{2} x^{2} y + 1`.
    Latex,
}

/// Writes polynomials with given names for the variables.
///
/// ```
/// use manin_algebra::{MonomialOrder, Notation, Polynomial, Printer};
///
/// let f = Polynomial::parse("x - y^2/2", &["x", "y"])?;
/// let printer = Printer::new(&["x", "y"]).with_order(MonomialOrder::grevlex(2)).with_notation(Notation::Latex);
/// assert_eq!(printer.text(&f), r"-\frac{1}{2} y^{2} + x");
/// # Ok::<(), manin_algebra::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Printer {
    names: Vec<String>,
    order: Option<MonomialOrder>,
    notation: Notation,
}

/// The limbs that one thread converts at a time.
const GRAIN: u64 = 2048;

impl Printer {
    /// A printer in plain notation and lexicographic order. A variable without a name is `x` with its index.
    pub fn new(names: &[impl AsRef<str>]) -> Self {
        Self {
            names: names.iter().map(|name| name.as_ref().to_owned()).collect(),
            order: None,
            notation: Notation::Plain,
        }
    }

    /// Lists the terms descending in another order.
    #[must_use]
    pub fn with_order(self, order: MonomialOrder) -> Self {
        Self { order: Some(order), ..self }
    }

    /// Uses another notation.
    #[must_use]
    pub fn with_notation(self, notation: Notation) -> Self {
        Self { notation, ..self }
    }

    /// Uses other names.
    #[must_use]
    pub fn with_names(self, names: Vec<String>) -> Self {
        Self { names, ..self }
    }

    /// The names of the variables.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The text of a polynomial.
    pub fn text(&self, polynomial: &Polynomial) -> String {
        let mut text = Vec::new();
        self.write(polynomial, &mut text);
        String::from_utf8(text).unwrap_or_default()
    }

    /// Appends the UTF-8 text of a polynomial. A large one is converted in parallel.
    pub fn write(&self, polynomial: &Polynomial, out: &mut Vec<u8>) {
        if polynomial.is_zero() {
            return out.push(b'0');
        }
        let mut terms: Vec<_> = polynomial.integer_terms().collect();
        if let Some(order) = &self.order {
            terms.sort_by(|a, b| order.compare(b.0, a.0));
        }
        let limbs = terms.iter().map(|(_, n)| n.bits()).max().unwrap_or(0) / 64 + 1;
        let run = (GRAIN / limbs).max(16) as usize;
        if terms.len() < 4 * run {
            return self.write_run(&terms, &polynomial.denominator, true, out);
        }
        let texts = terms.par_chunks(run).enumerate().map(|(i, run)| {
            let mut text = Vec::new();
            self.write_run(run, &polynomial.denominator, i == 0, &mut text);
            text
        });
        texts.collect::<Vec<_>>().iter().for_each(|text| out.extend_from_slice(text));
    }

    fn write_run(&self, terms: &[(&[u32], &BigInt)], denominator: &BigInt, is_first: bool, out: &mut Vec<u8>) {
        let fractions: Vec<Rational>;
        let numbers: Vec<&BigUint> = if denominator.is_one() {
            terms.iter().map(|(_, n)| n.magnitude()).collect()
        } else {
            fractions = lowest_terms(&terms.iter().map(|(_, n)| *n).collect::<Vec<_>>(), denominator);
            let parts = fractions.iter().map(Rational::numer).chain(fractions.iter().map(Rational::denom));
            parts.map(BigInt::magnitude).collect()
        };
        let decimals = Decimals::new(&numbers);
        for (i, (monomial, numerator)) in terms.iter().enumerate() {
            out.extend_from_slice(match (is_first && i == 0, numerator.is_negative()) {
                (true, true) => b"-",
                (true, false) => b"",
                (false, true) => b" - ",
                (false, false) => b" + ",
            });
            let below = if denominator.is_one() { b"1" } else { decimals.get(terms.len() + i) };
            self.write_term(decimals.get(i), below, monomial, out);
        }
    }

    fn write_term(&self, above: &[u8], below: &[u8], monomial: &[u32], out: &mut Vec<u8>) {
        let is_constant = monomial.iter().all(|&e| e == 0);
        let pieces: &[&[u8]] = match (above, below, self.notation) {
            (b"1", b"1", _) if !is_constant => return self.write_monomial(monomial, out),
            (_, b"1", _) => &[above],
            (.., Notation::Plain) => &[above, b"/", below],
            (.., Notation::Latex) => &[br"\frac{", above, b"}{", below, b"}"],
        };
        pieces.iter().for_each(|piece| out.extend_from_slice(piece));
        if !is_constant {
            out.push(self.product_sign());
            self.write_monomial(monomial, out);
        }
    }

    /// Appends a sum of terms with positive coefficients, in the order given.
    #[doc(hidden)]
    pub fn write_residues<'a>(&self, terms: impl Iterator<Item = (&'a [u32], u32)>, out: &mut Vec<u8>) {
        for (i, (monomial, residue)) in terms.enumerate() {
            out.extend_from_slice(if i == 0 { b"" } else { b" + " });
            let digits = word_digits(residue.into());
            self.write_term(&digits[23 - residue.max(1).ilog10() as usize..], b"1", monomial, out);
        }
    }

    /// Appends the text of a monomial.
    pub fn write_monomial(&self, monomial: &[u32], out: &mut Vec<u8>) {
        let start = out.len();
        for (variable, &exponent) in monomial.iter().enumerate().filter(|(_, e)| **e > 0) {
            if out.len() > start {
                out.push(self.product_sign());
            }
            // Writing to a vector cannot fail.
            let _ = match self.names.get(variable) {
                Some(name) => out.write_all(name.as_bytes()),
                None => write!(out, "x{variable}"),
            };
            let _ = match (exponent, self.notation) {
                (1, _) => Ok(()),
                (2..10, Notation::Plain) => out.write_all(&[b'^', b'0' + exponent as u8]),
                (_, Notation::Plain) => write!(out, "^{exponent}"),
                (_, Notation::Latex) => write!(out, "^{{{exponent}}}"),
            };
        }
        if out.len() == start {
            out.push(b'1');
        }
    }

    fn product_sign(&self) -> u8 {
        if self.notation == Notation::Plain { b'*' } else { b' ' }
    }
}

impl Polynomial {
    /// The text in plain notation and lexicographic order. A [`Printer`] has more choices.
    pub fn to_text(&self, names: &[impl AsRef<str>]) -> String {
        Printer::new(names).text(self)
    }
}

/// Writes the variables as `x0`, `x1` and so on.
impl std::fmt::Display for Polynomial {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.to_text(&[""; 0]))
    }
}
