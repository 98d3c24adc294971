//! Recurrences from text. Each term of the sequence becomes a name, and the one parser does the rest.

use std::collections::BTreeMap;

use manin_algebra::internal::{Atom, Outcome, Ring, Semantics};
use manin_algebra::{Context, Fault, Parser, Polynomial, Rational};
use num_traits::{One, Zero};

use super::Values;
use crate::recurrence::{MAX_SIZE, Recurrence, moved};
use crate::{Error, Result};

/// The letters that can be an index.
const INDICES: [char; 5] = ['n', 'k', 'm', 'j', 'i'];
/// How the index of a term opens and closes.
const BRACKETS: [(&str, &str); 4] = [("(", ")"), ("[", "]"), ("_{", "}"), ("_(", ")")];
const NOT_LINEAR: Fault =
    Fault::Operand("a recurrence is linear in its terms, with coefficients that are rational in the index");

/// The letter and the shift in `n + 1`.
fn index(text: &str) -> Option<(char, i64)> {
    let compact: String =
        text.chars().filter(|own| !own.is_whitespace()).map(|own| if own == '−' { '-' } else { own }).collect();
    let letter = INDICES.into_iter().find(|&letter| compact.contains(letter))?;
    match compact.split_once(letter)? {
        ("", "") => Some((letter, 0)),
        ("", shift) if shift.starts_with(['+', '-']) => Some((letter, shift.parse::<i32>().ok()?.into())),
        (shift, "") => Some((letter, shift.strip_suffix('+')?.parse::<i32>().ok()?.into())),
        _ => None,
    }
}

/// A term of a sequence, or the shift, in a text.
struct Occurrence<'a> {
    span: std::ops::Range<usize>,
    name: &'a str,
    letter: char,
    part: Part,
}

/// What the word at some place is, with what follows it. A factor n in front of a name is no part of that.
fn occurrence(text: &str, word: std::ops::Range<usize>) -> Option<Occurrence<'_>> {
    let (written, after) = (&text[word.clone()], &text[word.end..]);
    let bracketed = BRACKETS.iter().find_map(|(open, close)| {
        let (inside, _) = after.strip_prefix(open)?.split_once(close)?;
        Some((index(inside)?, open.len() + inside.len() + close.len()))
    });
    let plain = || Some((index(after.strip_prefix('_')?.get(..1)?)?, 2));
    let shift_of = |name: &str| name.strip_prefix('S').filter(|rest| rest.len() == 1).and_then(index);
    if let Some((letter, _)) = written.rfind('S').and_then(|start| shift_of(&written[start..])) {
        return Some(Occurrence { span: word.end - 2..word.end, name: "S", letter, part: Part::Shift(1) });
    }
    let ((letter, shift), length) = bracketed.or_else(plain)?;
    let name = Some(written.trim_start_matches(letter)).filter(|name| !name.is_empty())?;
    Some(Occurrence { span: word.end - name.len()..word.end + length, name, letter, part: Part::Term(shift) })
}

/// The recurrence, if the text is one.
pub(super) fn read(text: &str, values: Values, context: &Context) -> Result<Option<Recurrence>> {
    let (mut found, mut place): (Vec<Occurrence>, _) = (Vec::new(), 0);
    while let Some(start) = text[place..].find(char::is_alphabetic).map(|offset| place + offset) {
        place = text[start..].find(|own: char| !own.is_alphabetic()).map_or(text.len(), |length| start + length);
        found.extend(occurrence(text, start..place));
        place = place.max(found.last().map_or(0, |last| last.span.end));
    }
    let Some(first) = found.first().filter(|_| !text.contains(['\'', '′']) && !text.contains("diff")) else {
        return Ok(None);
    };
    if let Some(other) = found.iter().find(|own| (own.name, own.letter) != (first.name, first.letter)) {
        let [first, other] = [first, other].map(|own| &text[own.span.clone()]);
        return Err(Error::Text(format!(
            "a recurrence has one sequence and one index, and this has {first} and {other}"
        )));
    }
    // S_n alone is the shift, and beside S_{n+1} a term.
    let is_shift = found.iter().all(|own| own.name == "S" && text[own.span.clone()].len() == 3);
    let (mut plain, mut end) = (String::new(), 0);
    let (mut names, mut parts) = (vec![first.letter.to_string()], vec![Part::Power(Rational::one())]);
    for own in &found {
        names.push(format!("a{}", names.len()));
        parts.push(if is_shift { Part::Shift(1) } else { own.part.clone() });
        plain += &format!("{} {} ", &text[end..own.span.start], names[names.len() - 1]);
        end = own.span.end;
    }
    plain += text[end..].trim_end_matches(['.', ';']);
    let plain = plain
        .split_once('=')
        .map_or(plain.clone(), |(left, right)| format!("{left} - ({})", right.trim_start_matches('=')));
    let parser =
        Parser::new().with_variables(&names).with_possible_parameters(&values.names()).with_limits(context.limits());
    let refusal = |error: manin_algebra::Error| match error {
        manin_algebra::Error::Syntax(syntax) => Error::Text(format!("in the recurrence: {}", syntax.fault())),
        other => other.into(),
    };
    let values: Vec<Rational> =
        values.of(&parser.symbols(&plain).map_err(refusal)?.parameters)?.into_iter().flatten().collect();
    let sums = |symbols: &_| Sums { ring: Ring::new(symbols, context.limits()), parts: &parts, values: &values };
    let sum = parser.evaluate(&plain, sums).map_err(refusal)?.value;
    let has_shift = sum.parts.keys().any(|part| matches!(part, Part::Shift(_)));
    let (mut terms, mut powers) = (BTreeMap::new(), Vec::new());
    for (part, coefficient) in sum.parts {
        match part {
            Part::Power(base) if !has_shift => powers.push((base, coefficient)),
            Part::Power(base) if base.is_one() => _ = terms.insert(0, coefficient),
            Part::Shift(shift) => _ = terms.insert(shift, coefficient),
            Part::Term(shift) if !has_shift => _ = terms.insert(shift, coefficient),
            _ => return Err(Error::Text(format!("in the recurrence: {NOT_LINEAR}"))),
        }
    }
    Recurrence::new(&terms, &powers, &sum.below).map(Some)
}

/// What a function of n multiplies.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    /// bⁿ.
    Power(Rational),
    /// a(n + shift).
    Term(i64),
    /// A positive power of the shift.
    Shift(i64),
}

/// A sum of parts with polynomials in n, over one denominator.
#[derive(Clone, Debug)]
struct Sum {
    parts: BTreeMap<Part, Polynomial>,
    below: Polynomial,
}

impl Sum {
    fn new(parts: impl IntoIterator<Item = (Part, Polynomial)>, below: Polynomial) -> Self {
        let mut sums: BTreeMap<Part, Polynomial> = BTreeMap::new();
        for (part, own) in parts {
            *sums.entry(part).or_insert_with(|| Polynomial::zero(1)) += &own;
        }
        sums.retain(|_, own| !own.is_zero());
        Self { parts: sums, below }
    }

    fn of(part: Part, coefficient: Polynomial) -> Self {
        Self::new([(part, coefficient)], Polynomial::one(1))
    }

    /// The b and the p of p(n)·bⁿ, if the numerator is that.
    fn as_power(&self) -> Option<(Rational, Polynomial)> {
        match (self.parts.iter().next(), self.parts.len()) {
            (None, _) => Some((Rational::one(), Polynomial::zero(1))),
            (Some((Part::Power(base), own)), 1) => Some((base.clone(), own.clone())),
            _ => None,
        }
    }

    fn as_polynomial(&self) -> Option<Polynomial> {
        let (_, own) = self.as_power().filter(|(base, _)| base.is_one() && self.below.is_constant())?;
        Some(own.scaled(&self.below.leading_coefficient().recip()))
    }
}

/// The arithmetic of those. Each variable has a part, and the first is n. Each parameter has a value.
struct Sums<'a> {
    ring: Ring<'a>,
    parts: &'a [Part],
    values: &'a [Rational],
}

impl Semantics for Sums<'_> {
    type Value = Sum;

    fn atom(&self, atom: Atom) -> Outcome<Sum> {
        match atom {
            Atom::Number(number) => Ok(Sum::of(self.parts[0].clone(), Polynomial::constant(1, &number))),
            Atom::Symbol(0) => Ok(Sum::of(self.parts[0].clone(), Polynomial::variable(1, 0))),
            Atom::Symbol(place) => match self.parts.get(place) {
                Some(part) => Ok(Sum::of(part.clone(), Polynomial::one(1))),
                None => self.atom(Atom::Number(self.values[place - self.parts.len()].clone())),
            },
            _ => Err(NOT_LINEAR.into()),
        }
    }

    fn negated(&self, value: Sum) -> Sum {
        Sum { below: -value.below, ..value }
    }

    fn sum(&self, terms: Vec<Sum>) -> Outcome<Sum> {
        terms.into_iter().try_fold(Sum::new([], Polynomial::one(1)), |sum, term| {
            let is_same = sum.below == term.below;
            let scaled = |own: &Sum, other: &Sum| {
                let factor = if is_same { Polynomial::one(1) } else { other.below.clone() };
                own.parts
                    .iter()
                    .map(|(part, own)| Ok((part.clone(), self.ring.times(own, &factor)?)))
                    .collect::<Outcome<Vec<_>>>()
            };
            let below = if is_same { sum.below.clone() } else { self.ring.times(&sum.below, &term.below)? };
            Ok(Sum::new([scaled(&sum, &term)?, scaled(&term, &sum)?].concat(), below))
        })
    }

    fn product(&self, left: &Sum, right: &Sum) -> Outcome<Sum> {
        let mut parts = Vec::new();
        for ((a, own), (b, other)) in
            left.parts.iter().flat_map(|first| right.parts.iter().map(move |second| (first, second)))
        {
            // A shift acts on what follows it.
            let (part, shift) = match (a, b) {
                (Part::Power(a), Part::Power(b)) => (Part::Power(a * b), 0),
                (Part::Power(one), part) | (part @ Part::Term(_), Part::Power(one)) if one.is_one() => {
                    (part.clone(), 0)
                }
                (Part::Shift(a), Part::Power(one)) if one.is_one() && right.below.is_constant() => {
                    (Part::Shift(*a), *a)
                }
                (Part::Shift(a), Part::Shift(b)) if right.below.is_constant() => (Part::Shift(a + b), *a),
                _ => return Err(NOT_LINEAR.into()),
            };
            parts.push((part, self.ring.times(own, &moved(other, shift)?)?));
        }
        Ok(Sum::new(parts, self.ring.times(&left.below, &right.below)?))
    }

    fn quotient(&self, dividend: &Sum, divisor: &Sum) -> Outcome<Sum> {
        let (base, above) = divisor.as_power().ok_or(NOT_LINEAR)?;
        if above.is_zero() {
            return Err(Fault::DivisionByZero.into());
        }
        self.product(dividend, &Sum::new([(Part::Power(base.recip()), divisor.below.clone())], above))
    }

    fn power(&self, base: &Sum, exponent: &Sum) -> Outcome<Sum> {
        let exponent = exponent.as_polynomial().filter(|own| own.degree_in(0) <= 1).ok_or(NOT_LINEAR)?;
        let [count, slope] =
            [0, 1].map(|power| self.ring.exponent(Some(&Polynomial::constant(0, &exponent.coefficient(&[power])))));
        let (count, slope, one) = (count?, slope?, self.atom(Atom::Number(Rational::one()))?);
        manin_algebra::Limit::Degree.check(count.unsigned_abs().max(slope.unsigned_abs()).into(), MAX_SIZE)?;
        let power = (0..count.abs()).try_fold(one.clone(), |power, _| self.product(&power, base))?;
        let power = if count < 0 { self.quotient(&one, &power)? } else { power };
        if slope == 0 {
            return Ok(power);
        }
        let number = base.as_polynomial().filter(Polynomial::is_constant).map(|own| own.leading_coefficient());
        let number = number.filter(|own| !own.is_zero()).ok_or(NOT_LINEAR)?;
        self.product(&power, &Sum::of(Part::Power(number.pow(slope)), Polynomial::one(1)))
    }
}
