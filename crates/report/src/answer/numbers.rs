//! Reading a polynomial of `periods` whose coefficients may be algebraic numbers.

use manin_algebra::internal::is_same_name;
use manin_algebra::{Context, Parser, Polynomial, Symbols};
use manin_numeric::Point;
use manin_numeric::internal::coefficients::{self, IMAGINARY_UNITS, WithNumbers};

use super::Result;
use super::numeric::texts;
use super::reading::{assignments, declarations, names_in, with_names};
use crate::Failure;
use crate::question::Input;

/// How a root that has no radicals is written.
const ROOT: &str = "root(";

/// A text with its names, before any has a value.
pub(super) struct Written {
    parser: Parser,
    /// Each `root(…)` of the text is a parameter here.
    text: String,
    roots: Vec<(String, Point)>,
    pub(super) symbols: Symbols,
    /// The parameters that the user has declared.
    declared: Vec<String>,
    is_projective: bool,
}

/// The polynomial once its parameters have values.
pub(super) struct Valued {
    pub(super) polynomial: WithNumbers,
    /// If it had no parameter, its fibres are f = t. This is the t that was asked for, which is 0 by default.
    pub(super) level: Option<Point>,
    /// What `--at` says.
    pub(super) given: Vec<(String, Point)>,
    pub(super) notes: Vec<String>,
}

/// The text with a new name for each `root(…)`.
fn with_named_roots(text: &str) -> Result<(String, Vec<(String, Point)>)> {
    /// Nobody has so many parameters of this name.
    const FIRST_INDEX: usize = 9001;
    let (mut named, mut rest, mut roots) = (String::new(), text, Vec::new());
    while let Some(start) = rest.find(ROOT) {
        let mut depth = 0i64;
        let is_end = |own: char| {
            depth += i64::from(own == '(') - i64::from(own == ')');
            own == ')' && depth == 0
        };
        let is_comment =
            text[..text.len() - rest.len() + start].rsplit('\n').next().is_some_and(|line| line.contains('#'));
        if is_comment {
            named += &rest[..start + ROOT.len()];
            rest = &rest[start + ROOT.len()..];
            continue;
        }
        let Some(length) = rest[start..].find(is_end) else { break };
        let name = format!("rho_{}", FIRST_INDEX + roots.len());
        named += &format!("{} ({name})", &rest[..start]);
        roots.push((name, Point::parse(&rest[start..=start + length])?));
        rest = &rest[start + length + 1..];
    }
    Ok((named + rest, roots))
}

impl Written {
    /// The names that `at` gives values are parameters, and so are `i` and `I` unless they are declared.
    pub(super) fn new(input: &Input, at: &[String], context: &Context) -> Result<Self> {
        let (text, roots) = with_named_roots(&input.text)?;
        let at = names_in(at);
        let valued = at.iter().filter_map(|own| Some(own.split_once('=')?.0.trim()));
        let names = valued.chain(IMAGINARY_UNITS).chain(roots.iter().map(|(name, _)| &name[..]));
        let mut declared = declarations(input);
        declared.possible_parameters.extend(names.map(str::to_owned));
        let parser = Parser::new().with_declarations(declared).with_default_parameter("t");
        let parser = parser.with_functions().with_limits(context.limits());
        let symbols = parser.symbols(&text)?;
        let declared = names_in(&[&input.params[..], input.wrt.as_slice()].concat());
        Ok(Self { parser, text, roots, symbols, declared, is_projective: input.projective })
    }

    fn root(&self, name: &str) -> Option<&Point> {
        self.roots.iter().find(|(own, _)| is_same_name(own, name)).map(|(_, point)| point)
    }

    /// Whether a parameter is √−1 or a root.
    fn is_number(&self, name: &String) -> bool {
        IMAGINARY_UNITS.contains(&&name[..]) && !self.declared.contains(name) || self.root(name).is_some()
    }

    /// Whether the text has such a number, which `at` gives no other value.
    pub(super) fn has_named_number(&self, at: &[String]) -> bool {
        let is_valued =
            |name: &String| names_in(at).iter().any(|own| own.split('=').next().map(str::trim) == Some(name));
        self.symbols.parameters.iter().any(|name| self.is_number(name) && !is_valued(name))
    }

    /// A failure, with the names as they were read.
    pub(super) fn named(&self, failure: Failure, subject: &str) -> Failure {
        let mut symbols = self.symbols.clone();
        symbols.parameters.retain(|name| !self.is_number(name));
        with_names(failure, subject, &symbols)
    }

    pub(super) fn valued(&self, at: &[String], context: &Context) -> Result<Valued> {
        let mut names = self.symbols.parameters.clone();
        let is_fixed = !self.is_projective
            && names.iter().all(|name| self.is_number(name))
            && !self.symbols.variables.iter().any(|own| is_same_name(own, "t"));
        names.extend(is_fixed.then(|| "t".to_owned()));
        let mut values: Vec<Option<Point>> = names.iter().map(|name| self.root(name).cloned()).collect();
        let mut given = Vec::new();
        let others: Vec<&String> = names.iter().filter(|name| !self.is_number(name)).collect();
        let only = if let [only] = others[..] { Some(&only[..]) } else { None };
        for (index, text) in assignments(&names, at, only)? {
            let value = finite_point(text)?;
            given.push((names[index].clone(), value.clone()));
            values[index] = Some(value);
        }
        let level = values.pop_if(|_| is_fixed).map(|level| level.unwrap_or(Point::Exact(0.into())));
        if let Some((name, _)) =
            names.iter().zip(&values).find(|(name, value)| value.is_none() && !self.is_number(name))
        {
            return Err(missing_value(name));
        }
        let read = coefficients::read(&self.parser, &self.text, &values, context)?;
        Ok(Valued { polynomial: read.value, level, given, notes: texts(&read.remarks) })
    }
}

/// A value of `--at`.
pub(super) fn finite_point(text: &str) -> Result<Point> {
    match Point::parse(text).map_err(|error| Failure::from(error).within("--at"))? {
        Point::Infinity => {
            Err(Failure::input("--at takes a finite number; for the fibre at infinity, put 1/s for the parameter"))
        }
        point => Ok(point),
    }
}

pub(super) fn missing_value(name: &str) -> Failure {
    Failure::input(format!("periods need a value for the parameter {name}; give it with --at {name}=VALUE"))
}

impl Valued {
    /// The polynomial of the fibre, with any level as its last number.
    pub(super) fn fibre(&self) -> WithNumbers {
        let mut fibre = self.polynomial.clone();
        if let Some(level) = &self.level {
            let index = fibre.polynomial.variables();
            fibre.polynomial -= &Polynomial::variable(index + 1, index);
            fibre.numbers.push(level.clone());
        }
        fibre
    }
}
