//! The one parser: polynomials, fractions in parameters, and differential forms.
//!
//! Text goes through four steps: `scan` finds words, numbers and signs; `tokens` splits the words
//! into `names`; `grammar` follows the operators; and `value` does the arithmetic within limits.

mod decode;
mod error;
mod grammar;
mod names;
mod remark;
mod scan;
mod spelling;
mod tokens;
mod value;

pub use decode::decode;
pub use error::{Fault, SyntaxError};
pub use names::Symbols;
pub use remark::Remark;
pub use spelling::{canonical_name, greek_word, is_greek_word, is_same_name, split_list};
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
    names: Option<Vec<String>>,
    parameters: Vec<String>,
    possible_parameters: Vec<String>,
    default_parameter: Option<String>,
    doubtful_are_parameters: bool,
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
    /// The names that had no declared role, and are no variables by custom.
    pub doubtful: Vec<String>,
    /// The spellings that might have been meant otherwise.
    pub remarks: Vec<Remark>,
}

fn owned(names: &[impl AsRef<str>]) -> Vec<String> {
    names.iter().map(|name| name.as_ref().to_owned()).collect()
}

impl Parser {
    /// A parser that finds the variables in the text. A name is then one letter or one Greek word,
    /// with optional indices, and the order is x, y, z, w, u, v, then the rest in natural order.
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares the variables. Words are split by these names, and any other symbol is an error.
    #[must_use]
    pub fn with_variables(self, names: &[impl AsRef<str>]) -> Self {
        Self { variables: Some(owned(names)), ..self }
    }

    /// Declares parameters, which unlike variables may occur in denominators.
    #[must_use]
    pub fn with_parameters(self, names: &[impl AsRef<str>]) -> Self {
        Self { parameters: owned(names), ..self }
    }

    /// Declares the names, and leaves their roles to be found as those of undeclared names are.
    #[must_use]
    pub fn with_names(self, names: &[impl AsRef<str>]) -> Self {
        Self { names: Some(owned(names)), ..self }
    }

    /// Makes names parameters wherever they occur without having been declared.
    #[must_use]
    pub fn with_possible_parameters(self, names: &[impl AsRef<str>]) -> Self {
        Self { possible_parameters: owned(names), ..self }
    }

    /// Makes the doubtful names parameters. The customary variables are x, y, z, w, u, v, p and q, with
    /// any index; beside one of them, every other undeclared name is doubtful.
    #[must_use]
    pub fn with_doubtful_parameters(self) -> Self {
        Self { doubtful_are_parameters: true, ..self }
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
        let mut evaluated = self.read(text, 0, Mode::Polynomial)?;
        let (numerator, denominator) = evaluated.values.swap_remove(0).into_fraction();
        let Evaluated { symbols: Symbols { variables, parameters, doubtful }, remarks, .. } = evaluated;
        let short_exponents = remarks.contains(&Remark::ShortExponents);
        Ok(Parsed { variables, parameters, numerator, denominator, short_exponents, doubtful, remarks })
    }

    /// The names in a text, with their roles. Nothing is computed.
    ///
    /// # Errors
    /// [`Error::Syntax`] for a character or a word that cannot be read.
    pub fn symbols(&self, text: &str) -> Result<Symbols> {
        Ok(self.tokenize(text, 0, Mode::Polynomial)?.symbols)
    }

    /// Reads a differential form, in which `dx` is the differential of x and `eta` a form of its own.
    #[doc(hidden)]
    pub fn parse_form(&self, text: &str) -> Result<(Expression, Vec<Remark>)> {
        let mut evaluated = self.read(text, 0, Mode::Form)?;
        Ok((evaluated.values.swap_remove(0), evaluated.remarks))
    }

    /// Reads polynomials that are separated by commas, from byte `start` on. There are no parameters.
    #[doc(hidden)]
    pub fn parse_list(&self, text: &str, start: usize) -> Result<(Vec<Polynomial>, Vec<Remark>)> {
        let Evaluated { values, remarks, .. } = self.read(text, start, Mode::List)?;
        Ok((values.into_iter().map(|value| value.into_fraction().0).collect(), remarks))
    }

    fn tokenize(&self, text: &str, start: usize, mode: Mode) -> Result<tokens::Tokens> {
        let located = |(fault, span)| Error::from(SyntaxError::new(text, span, fault));
        let tokens = tokens::tokenize(self, text, &scan::scan(text, start).map_err(located)?, mode)?;
        let count = tokens.symbols.variables.len() + tokens.symbols.parameters.len();
        Limit::Variables.check(count as u128, Polynomial::MAX_VARIABLES as u64)?;
        Ok(tokens)
    }

    fn read(&self, text: &str, start: usize, mode: Mode) -> Result<Evaluated<Expression>> {
        let tokens = self.tokenize(text, start, mode)?;
        let ring = value::Ring::new(&tokens.symbols, &self.limits);
        grammar::evaluate(text, tokens, &ring, mode)
    }
}

/// The values of a text, with its names.
struct Evaluated<V> {
    values: Vec<V>,
    symbols: Symbols,
    remarks: Vec<Remark>,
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
