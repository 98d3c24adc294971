//! Guesses at a number, among the rational combinations of some constants.

use std::fmt;

use manin_algebra::internal::{Arrange, list_items};
use manin_algebra::{BigInt, Context, Parser, Polynomial, Rational, parse_rational};
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::relations::split;
use crate::{Ball, Error, Magnitude, Matrix, Real, Result};

/// The search leaves a third of the bits for the check, and at least so many.
const CHECK_BITS: f64 = 34.0;
/// It uses no more than so many, since its time grows with their square.
const MAX_BITS: f64 = 4000.0;
/// A list is searched only if there are so many bits for each of its constants.
const BITS_PER_CONSTANT: f64 = 4.0;
/// The factors of the default constants with their weights, and the greatest weight of a product.
const FACTORS: [(&str, u32); 5] = [("pi", 1), ("zeta(3)", 3), ("zeta(5)", 5), ("log(2)", 1), ("catalan", 2)];
const MAX_WEIGHT: u32 = 8;

/// A number that has a name.
#[derive(Clone, Debug)]
enum Atom {
    Pi,
    Catalan,
    Euler,
    Log(Rational),
    Sqrt(Rational),
    Gamma(Rational),
    Zeta(i32),
}

impl Atom {
    fn new(word: &str, argument: Option<Rational>) -> Option<Self> {
        Some(match (&word.to_lowercase()[..], argument) {
            ("pi" | "π", None) => Self::Pi,
            ("catalan", None) => Self::Catalan,
            ("euler" | "eulergamma", None) => Self::Euler,
            (_, Some(number)) if !number.is_positive() => return None,
            ("log" | "ln", Some(number)) => Self::Log(number),
            ("sqrt", Some(number)) => Self::Sqrt(number),
            ("gamma", Some(number)) => Self::Gamma(number),
            ("zeta", Some(number)) if number.is_integer() && !number.is_one() => Self::Zeta(number.to_i16()?.into()),
            _ => return None,
        })
    }

    fn value(&self, precision: u32) -> Ball {
        match self {
            Self::Pi => Ball::pi(precision),
            Self::Catalan => Ball::catalan(precision),
            Self::Euler => Ball::euler_gamma(precision),
            Self::Log(number) => Ball::from_rational(number, precision).ln(precision),
            Self::Sqrt(number) => Ball::from_rational(number, precision).sqrt(precision),
            Self::Gamma(number) => Ball::gamma_of_rational(number, precision),
            Self::Zeta(number) => Ball::zeta(*number, precision),
        }
    }
}

/// A rational function of some of those, as it was written.
#[derive(Clone, Debug)]
struct Constant {
    text: String,
    atoms: Vec<Atom>,
    fraction: [Polynomial; 2],
}

impl Constant {
    /// Each word, with its argument, becomes a name for the parser.
    fn parse(text: &str) -> Result<Self> {
        let (mut rest, mut plain, mut atoms) = (text, String::new(), Vec::new());
        while let Some(start) = rest.find(char::is_alphabetic) {
            let end = rest[start..].find(|c: char| !c.is_alphanumeric()).map_or(rest.len(), |length| start + length);
            let call = rest[end..].strip_prefix('(').and_then(|inside| inside.split_once(')'));
            let argument = call.map(|(inside, _)| parse_rational(inside)).transpose()?;
            let after = call.map_or(&rest[end..], |(_, after)| after);
            let unknown = || Error::UnknownConstant(rest[start..rest.len() - after.len()].to_owned());
            atoms.push(Atom::new(&rest[start..end], argument).ok_or_else(unknown)?);
            plain += &format!("{} c{} ", &rest[..start], atoms.len());
            rest = after;
        }
        let names: Vec<String> = (1..=atoms.len()).map(|number| format!("c{number}")).collect();
        let parsed = Parser::new().with_variables(&[""; 0]).with_parameters(&names).parse(&(plain + rest))?;
        Ok(Self { text: text.trim().to_owned(), atoms, fraction: [parsed.numerator, parsed.denominator] })
    }

    fn value(&self, precision: u32) -> Ball {
        let atoms: Vec<Ball> = self.atoms.iter().map(|atom| atom.value(precision)).collect();
        let [above, below] = self.fraction.each_ref().map(|part| Ball::of_polynomial(part, &atoms, precision));
        above.div(&below, precision)
    }
}

/// The real constants among whose rational combinations a number is looked for.
///
/// ```
/// use manin_numeric::{Ball, Constants, Context};
///
/// let guess = Constants::usual()?.identify(&Ball::zeta(4, 100).re(), &Context::new())?;
/// assert_eq!(guess.unwrap().to_string(), "1/90*pi^4");
/// # Ok::<(), manin_numeric::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Constants {
    all: Vec<Constant>,
    /// The lists that are searched in turn, by their places.
    lists: Vec<Vec<usize>>,
}

/// A combination that agrees with a number on all its digits. That is no proof.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guess {
    /// The coefficients that are not zero, each with the text of its constant.
    pub terms: Vec<(Rational, String)>,
    /// How many of those digits the search did not use.
    pub checked_digits: u32,
}

impl Constants {
    /// Reads a list such as `pi^2, log(2)*zeta(3), sqrt(3)/pi`. The words are `pi`, `catalan` and `euler`, and `log`,
    /// `sqrt`, `gamma` and `zeta` of a number. The constant 1 is added.
    ///
    /// # Errors
    /// [`Error::UnknownConstant`], or a syntax error.
    pub fn parse(text: &str) -> Result<Self> {
        let items = ["1"].into_iter().chain(list_items(text).into_iter().filter(|item| item.trim() != "1"));
        let all: Vec<Constant> = items.map(Constant::parse).collect::<Result<_>>()?;
        Ok(Self { lists: vec![(0..all.len()).collect()], all })
    }

    /// The products of π, ζ(3), ζ(5), log 2 and Catalan's constant. Short lists of them are searched first: each alone,
    /// those of one weight, and those up to a weight, with more and more of the factors.
    ///
    /// # Errors
    /// None is expected.
    pub fn usual() -> Result<Self> {
        let mut products = vec![(Vec::<u32>::new(), 0)];
        for (_, step) in FACTORS {
            let more = |(powers, weight): (Vec<u32>, u32)| {
                (0..=(MAX_WEIGHT - weight) / step)
                    .map(move |power| ([&powers[..], &[power]].concat(), weight + power * step))
            };
            products = products.into_iter().flat_map(more).collect();
        }
        products.arrange_by_key(|(_, weight)| *weight);
        let mut lists: Vec<Vec<usize>> = (0..products.len()).map(|place| vec![0, place]).collect();
        for (weight, factors, is_even) in
            (1..=MAX_WEIGHT).flat_map(|w| [(w, 3, true), (w, 4, true), (w, 4, false), (w, 5, false)])
        {
            for lowest in [weight, 0] {
                let fits = |&place: &usize| {
                    let (powers, own) = &products[place];
                    let has_factors =
                        powers[factors..].iter().all(|&power| power == 0) && (!is_even || powers[0] % 2 == 0);
                    place == 0 || has_factors && (lowest..=weight).contains(own)
                };
                lists.push((0..products.len()).filter(fits).collect());
            }
        }
        lists[0].pop();
        lists.arrange_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        lists.dedup();
        let text = |(powers, weight): &(Vec<u32>, u32)| {
            let factor = |((name, _), power): (&(&str, u32), &u32)| match power {
                0 => None,
                1 => Some((*name).to_owned()),
                _ => Some(format!("{name}^{power}")),
            };
            if *weight == 0 {
                "1".into()
            } else {
                FACTORS.iter().zip(powers).filter_map(factor).collect::<Vec<_>>().join("*")
            }
        };
        Ok(Self { all: products.iter().map(|own| Constant::parse(&text(own))).collect::<Result<_>>()?, lists })
    }

    /// A guess at a number, if one is found. That none is says nothing about the number.
    ///
    /// # Errors
    /// A cancellation.
    pub fn identify(&self, number: &Real, context: &Context) -> Result<Option<Guess>> {
        let ball = number.as_ball();
        let digits = |bits: f64| (bits * std::f64::consts::LOG10_2) as u32;
        if ball.lower().is_zero() {
            return Ok(Some(Guess {
                terms: Vec::new(),
                checked_digits: digits((-ball.radius().log2()).min(MAX_BITS)),
            }));
        }
        let known = (ball.lower().log2() - ball.radius().log2()).min(4.0 * MAX_BITS);
        let used = (known - (known / 3.0).max(CHECK_BITS)).min(MAX_BITS);
        let precision = known.max(0.0) as u32 + 64;
        let blurred = ball.clone().widened(ball.upper() * Magnitude::from_log2(-used));
        let values: Vec<_> = self.all.iter().map(|_| std::cell::OnceCell::new()).collect();
        let value = |place: usize| values[place].get_or_init(|| self.all[place].value(precision));
        for list in self.lists.iter().filter(|list| list.len() as f64 * BITS_PER_CONSTANT <= used) {
            let entry = |_, j: usize| list.get(j).map_or_else(|| blurred.clone(), |&place| value(place).clone());
            let is_wanted = |relation: &Vec<BigInt>| !relation[list.len()].is_zero();
            let bits = (used - ball.upper().log2()).max(0.0) as u32 + 16;
            let found = split(
                &Matrix::from_fn(1, list.len() + 1, entry),
                bits,
                |own| own.relations.iter().any(is_wanted),
                context,
            )?;
            let Some(relation) = found.relations.into_iter().find(is_wanted) else { continue };
            let (mut sum, mut terms) = (Ball::zero(), Vec::new());
            for (&place, factor) in list.iter().zip(&relation).filter(|(_, factor)| !factor.is_zero()) {
                let coefficient = Rational::new(-factor, relation[list.len()].clone());
                sum.add_product(&Ball::from_rational(&coefficient, precision), value(place), precision);
                terms.push((coefficient, self.all[place].text.clone()));
            }
            if sum.overlaps(ball) && sum.radius() <= ball.radius().max(ball.upper() * Magnitude::from_log2(-known)) {
                return Ok(Some(Guess { terms, checked_digits: digits(known - used) }));
            }
        }
        Ok(None)
    }
}

/// As `2 - 1/6*pi^2`.
impl fmt::Display for Guess {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (place, (coefficient, text)) in self.terms.iter().enumerate() {
            out.write_str([["", "-"], [" + ", " - "]][place.min(1)][usize::from(coefficient.is_negative())])?;
            let text = if text.contains(['+', '-']) { format!("({text})") } else { text.clone() };
            match coefficient.abs() {
                size if text == "1" => write!(out, "{size}")?,
                size if size.is_one() => out.write_str(&text)?,
                size => write!(out, "{size}*{text}")?,
            }
        }
        if self.terms.is_empty() { out.write_str("0") } else { Ok(()) }
    }
}
