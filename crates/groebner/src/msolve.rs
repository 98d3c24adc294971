//! The file formats of msolve.

use std::io::{self, Write};

use manin_algebra::internal::{Evaluated, canonical_name, is_same_name, split_list};
use manin_algebra::{Limits, Parser, Polynomial, Remark};
use num_traits::{One, Signed};

use crate::{Error, Field, GroebnerBasis, Result};

/// A system in msolve's input format: a line of variables, a line with the characteristic, and
/// polynomials separated by commas. The polynomials may be written in any way that a [`Parser`] reads.
///
/// ```
/// let system = manin_groebner::System::parse("x, y\n7\nx^2 - y,\nx y - 1/2\n")?;
/// assert_eq!(system.generators[1].to_text(&system.variables), "x*y + 3");
/// # Ok::<(), manin_groebner::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct System {
    /// The names of the variables, the largest first.
    pub variables: Vec<String>,
    /// The field.
    pub field: Field,
    /// The polynomials, with their coefficients in the field.
    pub generators: Vec<Polynomial>,
    /// The spellings that might have been meant otherwise.
    pub remarks: Vec<Remark>,
}

impl System {
    /// Reads a system within the default limits.
    ///
    /// # Errors
    /// [`Error::Header`], [`Error::Denominator`], a syntax error, a limit, or a characteristic that is not prime.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_within(text, &Limits::default())
    }

    /// Reads a system within other limits.
    ///
    /// # Errors
    /// As [`System::parse`].
    pub fn parse_within(text: &str, limits: &Limits) -> Result<Self> {
        Ok(Self::parse_with_parameters(text, &[] as &[&str], limits)?.0)
    }

    /// Reads a system whose coefficients are rational functions of some parameters. Those come after the variables, and
    /// leave the first line if it has them. Each generator is a numerator, and the list has its denominator.
    ///
    /// # Errors
    /// As [`System::parse`].
    pub fn parse_with_parameters(
        text: &str,
        parameters: &[impl AsRef<str>],
        limits: &Limits,
    ) -> Result<(Self, Vec<Polynomial>)> {
        let mut end = 0;
        let mut lines = text.split_inclusive(['\n', '\r']).filter_map(|line| {
            end += line.len();
            let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | ',' | ';');
            Some(line.split('#').next()?.trim_matches(is_padding)).filter(|line| !line.is_empty())
        });
        let names = lines.next().ok_or_else(|| Error::Header("the input is empty".into()))?;
        let variables = split_list(names).into_iter().map(|name| {
            canonical_name(name).map_err(|_| Error::Header(format!("`{}` is not a variable", shortened(name))))
        });
        let mut variables = variables.collect::<Result<Vec<_>>>()?;
        variables.retain(|name| !parameters.iter().any(|parameter| is_same_name(name, parameter.as_ref())));
        let digits = lines.next().ok_or_else(|| Error::Header("the characteristic is missing".into()))?;
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(Error::Header(format!("`{}` is not a characteristic", shortened(digits))));
        }
        let field =
            Field::with_characteristic(digits.parse().map_err(|_| manin_algebra::Error::NotPrime(shortened(digits)))?)?;
        let Evaluated { value: generators, remarks, .. } = Parser::new()
            .with_variables(&variables)
            .with_parameters(parameters)
            .with_limits(limits)
            .parse_list(text, end)?;
        let (numerators, denominators): (Vec<_>, _) =
            generators.into_iter().map(|generator| generator.into_fraction()).unzip();
        let generators = numerators.iter().map(|numerator| field.reduce(numerator)).collect::<Result<_>>()?;
        Ok((Self { variables, field, generators, remarks }, denominators))
    }
}

fn shortened(text: &str) -> String {
    text.trim().chars().take(40).collect()
}

impl GroebnerBasis {
    /// Writes the basis as `msolve -g 2` does: a header and a list. Over Q denominators are cleared, and
    /// modulo p every coefficient and exponent is spelt out.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_msolve(&self, variables: &[impl AsRef<str>], out: &mut impl Write) -> io::Result<()> {
        let names: Vec<&str> = variables.iter().map(AsRef::as_ref).collect();
        let count = if self.len() == 1 {
            "1 element".into()
        } else {
            format!("{} elements sorted by increasing leading monomials", self.len())
        };
        writeln!(out, "#Reduced Groebner basis data\n#---\n#field characteristic: {}", self.field.characteristic())?;
        writeln!(out, "#variable order:       {}\n#monomial order:       {}", names.join(", "), self.order)?;
        write!(out, "#length of basis:      {count}\n#---\n[{}", if self.is_empty() { "0" } else { "" })?;
        for (index, element) in self.iter().enumerate() {
            let mut terms: Vec<_> = element.integer_terms().collect();
            terms.sort_by(|a, b| self.order.compare(b.0, a.0));
            out.write_all(if index == 0 { b"" } else { b", \n" })?;
            for (position, (monomial, coefficient)) in terms.into_iter().enumerate() {
                out.write_all(if coefficient.is_negative() {
                    b"-"
                } else if position > 0 {
                    b"+"
                } else {
                    b""
                })?;
                let is_short = self.field == Field::Rationals;
                let power = |(name, &e): (&&str, &u32)| {
                    if is_short && e == 1 { name.to_string() } else { format!("{name}^{e}") }
                };
                let mut factors: Vec<String> = names.iter().zip(monomial).filter(|(_, e)| **e > 0).map(power).collect();
                if !(is_short && coefficient.magnitude().is_one()) || factors.is_empty() {
                    factors.insert(0, coefficient.magnitude().to_string());
                }
                out.write_all(factors.join("*").as_bytes())?;
            }
        }
        writeln!(out, "]:")
    }
}
