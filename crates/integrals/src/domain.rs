//! Domains with a boundary, and the substitutions that make each the positive orthant.

use manin_algebra::internal::{is_same_name, list_items};
use manin_algebra::{Limits, Parser, Polynomial, Symbols};

use crate::powers::{Powers, number};
use crate::{Error, Result};

/// Where the variables run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Domain {
    /// Each is positive.
    Orthant,
    /// Each is between 0 and 1.
    Cube,
    /// Each is positive, and their sum is below 1.
    Simplex,
    /// Each has a range, whose ends may hold the variables of earlier ones, and the parameters.
    Ranges(Vec<Range>),
}

/// The way of one variable from one end to the other.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Range {
    /// The index of the variable.
    pub variable: usize,
    /// The ends, in the variables and then the parameters. A first that is absent is −∞, and a second is +∞.
    pub ends: [Option<Polynomial>; 2],
}

impl Range {
    /// The range of the variable at an index.
    pub fn new(variable: usize, from: Option<Polynomial>, to: Option<Polynomial>) -> Self {
        Self { variable, ends: [from, to] }
    }
}

/// The name and the two ends in `x=0..1`.
fn parts(item: &str) -> Result<[&str; 3]> {
    let parts = item
        .split_once('=')
        .and_then(|(name, ends)| ends.split_once("..").map(|(from, to)| [name, from, to].map(str::trim)));
    parts.ok_or_else(|| Error::Domain(format!("`{item}` is neither orthant, cube, simplex nor a range such as x=0..1")))
}

/// The sign of a text that is infinite.
fn infinity(text: &str) -> Option<i8> {
    let (sign, word) = text.strip_prefix(['-', '−']).map_or((1, text.trim_start_matches('+')), |rest| (-1, rest));
    manin_algebra::internal::is_infinity(word).then_some(sign)
}

impl Domain {
    fn named(text: &str) -> Option<Self> {
        [("orthant", Self::Orthant), ("cube", Self::Cube), ("simplex", Self::Simplex)]
            .into_iter()
            .find_map(|(name, domain)| text.trim().eq_ignore_ascii_case(name).then_some(domain))
    }

    /// The names that the text of a domain gives ranges, and the finite ends of those. A named domain has neither.
    ///
    /// # Errors
    /// [`Error::Domain`].
    pub fn outline(text: &str) -> Result<(Vec<&str>, Vec<&str>)> {
        let items = if Self::named(text).is_some() { Vec::new() } else { list_items(text) };
        let ranges: Vec<[&str; 3]> = items.into_iter().map(parts).collect::<Result<_>>()?;
        let ends = ranges.iter().flat_map(|[_, from, to]| [*from, *to]).filter(|end| infinity(end).is_none());
        Ok((ranges.iter().map(|[name, ..]| *name).collect(), ends.collect()))
    }

    /// Reads `orthant`, `cube`, `simplex`, or ranges such as `x=0..1, y=0..1-x, z=0..infinity`.
    ///
    /// # Errors
    /// [`Error::Domain`], a syntax error or a limit.
    pub fn parse(text: &str, symbols: &Symbols, limits: &Limits) -> Result<Self> {
        if let Some(domain) = Self::named(text) {
            return Ok(domain);
        }
        let parser =
            Parser::new().with_variables(&[&symbols.variables[..], &symbols.parameters].concat()).with_limits(limits);
        let range = |item: &str| {
            let [name, from, to] = parts(item)?;
            let variable = symbols.variables.iter().position(|own| is_same_name(own, name));
            let end = |text: &str, sign: i8| match infinity(text) {
                Some(own) if own == sign => Ok(None),
                Some(_) => Err(Error::Domain(format!(
                    "in `{item}`, only the first end can be -infinity, and only the second infinity"
                ))),
                None => Ok(Some(parser.parse(text)?.numerator)),
            };
            Ok(Range::new(
                variable.ok_or_else(|| Error::Domain(format!("{name} is no variable of the integrand")))?,
                end(from, -1)?,
                end(to, 1)?,
            ))
        };
        let domain = Self::Ranges(list_items(text).into_iter().map(range).collect::<Result<_>>()?);
        domain.check(symbols).map(|()| domain)
    }

    /// Refuses ranges that are not one for each variable, each in the earlier ones.
    pub(crate) fn check(&self, Symbols { variables, parameters, .. }: &Symbols) -> Result<()> {
        let Self::Ranges(ranges) = self else { return Ok(()) };
        let mut ends = ranges.iter().flat_map(|range| range.ends.iter().flatten());
        if ranges.iter().any(|range| range.variable >= variables.len())
            || ends.any(|end| end.variables() > variables.len() + parameters.len())
        {
            return Err(Error::Domain("a range has a name that the integrand has not".into()));
        }
        for (index, name) in variables.iter().enumerate() {
            let mut places = (0..ranges.len()).filter(|&place| ranges[place].variable == index);
            let (Some(place), None) = (places.next(), places.next()) else {
                return Err(Error::Domain(format!("the variable {name} must have one range")));
            };
            if ranges[..=place].iter().flat_map(|range| range.ends.iter().flatten()).any(|end| end.degree_in(index) > 0)
            {
                return Err(Error::Domain(format!(
                    "the range of {name} must come before each range that it occurs in"
                )));
            }
        }
        Ok(())
    }

    /// In words, the limit in which the variables of the orthant are λ to some weights, and λ tends to 0.
    pub(crate) fn limit(&self, weights: &[i64], symbols: &Symbols) -> String {
        let names = [&symbols.variables[..], &symbols.parameters].concat();
        let least = weights.iter().copied().min().unwrap_or(0).min(0);
        let target = |variable: usize, is_upper: bool| match self {
            Self::Ranges(ranges) => {
                let end = ranges
                    .iter()
                    .find(|range| range.variable == variable)
                    .and_then(|range| range.ends[usize::from(is_upper)].as_ref());
                end.map_or(if is_upper { "infinity" } else { "-infinity" }.to_owned(), |end| end.to_text(&names))
            }
            Self::Cube if is_upper => "1".into(),
            _ => if is_upper { "infinity" } else { "0" }.into(),
        };
        // In the simplex each variable is over 1 plus their sum, which has the least weight.
        let shift = if *self == Self::Simplex { least } else { 0 };
        let moving = weights.iter().map(|weight| weight - shift).enumerate().filter(|(_, weight)| *weight != 0);
        let mut parts: Vec<String> =
            moving.map(|(index, weight)| format!("{} -> {}", names[index], target(index, weight < 0))).collect();
        parts.extend((shift < 0).then(|| format!("{} -> 1", symbols.variables.join(" + "))));
        format!("where {}", parts.join(" and "))
    }

    /// The substitutions that take the orthant onto the domain, in the order in which they are made.
    pub(crate) fn charts(&self, variables: usize, names: usize) -> Result<Vec<Chart>> {
        let name = |index: usize| Polynomial::variable(names, index);
        match self {
            Self::Orthant => Ok(Vec::new()),
            Self::Cube => (0..variables)
                .map(|index| Chart::of(&Range::new(index, Some(number(0)), Some(number(1))), names))
                .collect(),
            Self::Ranges(ranges) => ranges.iter().rev().map(|range| Chart::of(range, names)).collect(),
            Self::Simplex => {
                let below = (0..variables).map(name).fold(Polynomial::one(names), |sum, x| sum + x);
                let jacobian = vec![(below.clone(), -1 - variables as i64)];
                Ok(vec![Chart { images: (0..variables).map(|index| (index, name(index))).collect(), below, jacobian }])
            }
        }
    }
}

/// A substitution of fractions for some variables. The new variables take the places of the old.
#[derive(Clone, Debug)]
pub(crate) struct Chart {
    /// Each variable with the numerator of its image. No numerator holds another of these variables.
    pub(crate) images: Vec<(usize, Polynomial)>,
    /// Their denominator, which is positive on the orthant.
    pub(crate) below: Polynomial,
    pub(crate) jacobian: Vec<(Polynomial, i64)>,
}

impl Chart {
    /// With u > 0, x is (a + b·u)/(1 + u), a + u, b − 1/u or u − 1/u. Each rises with u, if a is below b.
    pub(crate) fn of(Range { variable, ends }: &Range, names: usize) -> Result<Self> {
        let (u, one) = (Polynomial::variable(names, *variable), Polynomial::one(names));
        let (above, below, jacobian) = match ends {
            [Some(a), Some(b)] => (a + (b * &u)?, &one + &u, vec![(b - a, 1), (&one + &u, -2)]),
            [Some(a), None] => (a + &u, one, Vec::new()),
            [None, Some(b)] => ((b * &u)? - one, u.clone(), vec![(u, -2)]),
            [None, None] => (u.pow(2)? - &one, u.clone(), vec![(u.pow(2)? + one, 1), (u, -2)]),
        };
        Ok(Self { images: vec![(*variable, above)], below, jacobian })
    }

    /// The image of a polynomial, as a numerator and a power of the denominator.
    pub(crate) fn image(&self, polynomial: &Polynomial) -> Result<Vec<(Polynomial, i64)>> {
        let degree_of =
            |monomial: &[u32]| self.images.iter().filter_map(|(variable, _)| monomial.get(*variable)).sum::<u32>();
        let degree = polynomial.monomials().map(degree_of).max().unwrap_or(0);
        let mut numerator = Polynomial::zero(polynomial.variables());
        for own in 0..=degree {
            let part = polynomial.filter(|monomial| degree_of(monomial) == own);
            let part =
                self.images.iter().try_fold(part, |part, (variable, above)| part.substitute(*variable, above))?;
            numerator = (numerator * &self.below)? + part;
        }
        Ok(vec![(numerator, 1), (self.below.clone(), -i64::from(degree))])
    }

    /// The image of a function.
    pub(crate) fn of_function(&self, function: &Powers) -> Result<Powers> {
        function.map(&|exponent| Ok(exponent.clone()), &|base| self.image(base))
    }

    /// The image of a function times dx.
    pub(crate) fn of_form(&self, function: &Powers) -> Result<Powers> {
        let mut image = self.of_function(function)?;
        for (base, power) in &self.jacobian {
            image.multiply(base, &number(*power))?;
        }
        Ok(image)
    }
}
