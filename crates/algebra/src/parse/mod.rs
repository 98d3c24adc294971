//! The one parser: polynomials, fractions in parameters, and differential forms.
//!
//! Text goes through four steps: `scan` finds words, numbers and signs; `names` splits the words
//! into symbols; `grammar` follows the operators; and `value` does the arithmetic within limits.

mod decode;
mod error;
mod grammar;
mod names;
mod scan;
mod value;

pub use decode::decode;
pub use error::{Fault, SyntaxError};
pub use names::canonical_name;
pub use value::{Expression, Wedge};

use crate::{Error, Limit, Limits, Polynomial, Rational, Result};

/// Reads polynomials as people type them or paste them from other systems.
///
/// Products may be written with `*`, `·`, `\cdot`, a space or nothing; powers with `^`, `**`, `^{…}` or
/// superscripts. Decimals are exact, and `\frac` works. A leading `f =` and a closing `;` are dropped,
/// and any other `A = B` is A − B. `#` starts a comment.
///
/// ```
/// use manin_algebra::Parser;
///
/// let parsed = Parser::new().parse("H := x²y − 0.5 y^{3};")?;
/// assert_eq!(parsed.variables, ["x", "y"]);
/// assert_eq!(parsed.numerator.to_text(&parsed.variables), "x^2*y - 1/2*y^3");
/// # Ok::<(), manin_algebra::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Parser {
    variables: Option<Vec<String>>,
    parameters: Vec<String>,
    default_parameter: Option<String>,
    limits: Limits,
}

/// A polynomial whose coefficients may be fractions in the parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parsed {
    /// The variables, as declared or as found.
    pub variables: Vec<String>,
    /// The parameters.
    pub parameters: Vec<String>,
    /// A polynomial in the variables and then the parameters.
    pub numerator: Polynomial,
    /// A polynomial in the same ring, in which only parameters occur. It is 1 if it is constant.
    pub denominator: Polynomial,
    /// Whether digits after a letter were read as exponents, as Singular writes `x2y` for x²y.
    pub short_exponents: bool,
}

impl Parser {
    /// A parser that finds the variables in the text. A name is then one letter with an optional
    /// index, and the order is x, y, z, w, u, v, then the rest in natural order.
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares the variables. Words are split by these names, and any other symbol is an error.
    #[must_use]
    pub fn with_variables(self, names: &[impl AsRef<str>]) -> Self {
        Self { variables: Some(names.iter().map(|name| name.as_ref().to_owned()).collect()), ..self }
    }

    /// Declares parameters, which unlike variables may occur in denominators.
    #[must_use]
    pub fn with_parameters(self, names: &[impl AsRef<str>]) -> Self {
        Self { parameters: names.iter().map(|name| name.as_ref().to_owned()).collect(), ..self }
    }

    /// Makes a name the last parameter wherever it occurs without having been declared.
    #[must_use]
    pub fn with_default_parameter(self, name: &str) -> Self {
        Self { default_parameter: Some(name.to_owned()), ..self }
    }

    /// Uses other limits on exponents, nesting and expanded size.
    #[must_use]
    pub fn with_limits(self, limits: &Limits) -> Self {
        Self { limits: limits.clone(), ..self }
    }

    /// Reads one polynomial.
    ///
    /// # Errors
    /// [`Error::Syntax`], and [`Error::Limit`] before the work starts.
    pub fn parse(&self, text: &str) -> Result<Parsed> {
        let (symbols, mut expressions) = self.read(text, 0, Mode::Polynomial)?;
        let (numerator, denominator) = expressions.swap_remove(0).into_fraction();
        let names::Symbols { variables, parameters, short_exponents } = symbols;
        Ok(Parsed { variables, parameters, numerator, denominator, short_exponents })
    }

    /// Reads a differential form, in which `dx` is the differential of x and `eta` a form of its own.
    #[doc(hidden)]
    pub fn parse_form(&self, text: &str) -> Result<Expression> {
        Ok(self.read(text, 0, Mode::Form)?.1.swap_remove(0))
    }

    /// Reads polynomials that are separated by commas, from byte `start` on. There are no parameters.
    #[doc(hidden)]
    pub fn parse_list(&self, text: &str, start: usize) -> Result<Vec<Polynomial>> {
        Ok(self.read(text, start, Mode::List)?.1.into_iter().map(|e| e.into_fraction().0).collect())
    }

    fn read(&self, text: &str, start: usize, mode: Mode) -> Result<(names::Symbols, Vec<Expression>)> {
        let located = |(fault, span)| Error::from(SyntaxError::new(text, span, fault));
        let lexemes = scan::scan(text, start).map_err(located)?;
        let (symbols, tokens) = names::resolve(self, text, &lexemes, mode)?;
        let count = symbols.variables.len() + symbols.parameters.len();
        Limit::Variables.check(count as u128, Polynomial::MAX_VARIABLES as u64)?;
        let ring = value::Ring { variables: symbols.variables.len(), symbols: count, limits: &self.limits };
        Ok((symbols, grammar::evaluate(text, &tokens, &ring, mode)?))
    }
}

/// What a text is expected to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    Polynomial,
    Form,
    List,
}

impl Polynomial {
    /// Reads a polynomial in the given variables. A [`Parser`] has more choices.
    ///
    /// # Errors
    /// As [`Parser::parse`].
    pub fn parse(text: &str, variables: &[impl AsRef<str>]) -> Result<Self> {
        Ok(Parser::new().with_variables(variables).parse(text)?.numerator)
    }
}

/// Reads a number such as `-1/27` or `0.25`.
///
/// # Errors
/// As [`Parser::parse`].
pub fn parse_rational(text: &str) -> Result<Rational> {
    Ok(Polynomial::parse(text, &[""; 0])?.leading_coefficient())
}
