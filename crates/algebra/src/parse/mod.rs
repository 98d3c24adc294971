//! The one parser: polynomials, fractions, differential forms and operators.
//!
//! Text goes through four steps: `scan` finds words, numbers and signs; `tokens` splits the words, after a `survey`,
//! into `names`; `grammar` follows the operators; and some `semantics` does the arithmetic. That of
//! polynomials and forms is in `value`.

mod calculus;
mod declarations;
mod decode;
mod error;
mod grammar;
mod labels;
mod names;
mod remark;
mod scan;
mod semantics;
mod spelling;
mod survey;
mod tokens;
mod value;

pub use declarations::Declarations;
pub use decode::decode;
pub use error::{Fault, SyntaxError};
pub use names::Symbols;
pub use remark::Remark;
pub use semantics::{Atom, Derivation, Function, Outcome, Refusal, Semantics};
pub use spelling::{canonical_name, greek_word, is_greek_word, is_infinity, is_same_name, list_items, split_list};
pub use value::{Expression, Ring, Wedge};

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
    declared: Declarations,
    default_parameter: Option<String>,
    doubtful_are_parameters: bool,
    knows_double_covers: bool,
    knows_functions: bool,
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

impl Parser {
    /// A parser that finds the variables in the text. A name is then one letter or one Greek word,
    /// with optional indices, and the order is x, y, z, w, u, v, then the rest in natural order.
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares all that is known of the names at once.
    #[must_use]
    pub fn with_declarations(self, declared: Declarations) -> Self {
        Self { declared, ..self }
    }

    /// Declares the variables. Words are split by these names, and any other symbol is an error.
    #[must_use]
    pub fn with_variables(self, names: &[impl AsRef<str>]) -> Self {
        Self { declared: self.declared.with_variables(names), ..self }
    }

    /// Declares parameters, which unlike variables may occur in denominators.
    #[must_use]
    pub fn with_parameters(self, names: &[impl AsRef<str>]) -> Self {
        Self { declared: self.declared.with_parameters(names), ..self }
    }

    /// Declares the names, and leaves their roles to be found as those of undeclared names are.
    #[must_use]
    pub fn with_names(self, names: &[impl AsRef<str>]) -> Self {
        Self { declared: self.declared.with_names(names), ..self }
    }

    /// Makes names parameters wherever they occur without having been declared.
    #[must_use]
    pub fn with_possible_parameters(self, names: &[impl AsRef<str>]) -> Self {
        Self { declared: self.declared.with_possible_parameters(names), ..self }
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
        let Evaluated { value, symbols, remarks } = self.evaluate(text, |symbols| Ring::new(symbols, &self.limits))?;
        let (numerator, denominator) = value.into_fraction();
        let Symbols { variables, parameters, doubtful } = symbols;
        let short_exponents = remarks.contains(&Remark::ShortExponents);
        Ok(Parsed { variables, parameters, numerator, denominator, short_exponents, doubtful, remarks })
    }

    /// The names in a text, with their roles. Nothing is computed.
    ///
    /// # Errors
    /// [`Error::Syntax`] for a character or a word that cannot be read.
    pub fn symbols(&self, text: &str) -> Result<Symbols> {
        Ok(tokens::tokenize(self, text, &lexemes(text, 0)?, Mode::Polynomial)?.symbols)
    }
}

#[doc(hidden)]
impl Parser {
    /// In an equation `y^2 = …` that holds x, makes every undeclared name but x, y, z and w doubtful.
    #[must_use]
    pub fn with_double_covers(self, knows_double_covers: bool) -> Self {
        Self { knows_double_covers, ..self }
    }

    /// Hands `sqrt`, `exp` and `log` to the semantics, where they would be refused.
    #[must_use]
    pub fn with_functions(self) -> Self {
        Self { knows_functions: true, ..self }
    }

    /// Whether the rule of double covers applies to a text.
    pub fn is_double_cover(&self, text: &str) -> bool {
        let (Ok(names), Ok(lexemes)) = (names::Names::new(self), lexemes(text, 0)) else { return false };
        self.knows_double_covers && survey::is_double_cover(&names, labels::without_labels(&names, &lexemes))
    }

    /// The names in an integrand, with their roles.
    pub fn symbols_of_integrand(&self, text: &str) -> Result<Symbols> {
        Ok(tokens::tokenize(self, text, &lexemes(text, 0)?, Mode::Integrand)?.symbols)
    }

    /// Reads an integrand. If it holds differentials, their names are its variables.
    pub fn evaluate_integrand<S: Semantics>(
        &self,
        text: &str,
        semantics: impl FnOnce(&Symbols) -> S,
    ) -> Result<Evaluated<S::Value>> {
        let tokens = tokens::tokenize(self, text, &lexemes(text, 0)?, Mode::Integrand)?;
        self.values(text, tokens, semantics).map(Evaluated::only)
    }

    /// Reads one value, with the arithmetic that `semantics` makes for the names of the text.
    pub fn evaluate<S: Semantics>(
        &self,
        text: &str,
        semantics: impl FnOnce(&Symbols) -> S,
    ) -> Result<Evaluated<S::Value>> {
        let tokens = tokens::tokenize(self, text, &lexemes(text, 0)?, Mode::Polynomial)?;
        self.values(text, tokens, semantics).map(Evaluated::only)
    }

    /// The same for a differential form, in which `dx` is the differential of x and `eta` a form of its own.
    pub fn evaluate_form<S: Semantics>(
        &self,
        text: &str,
        semantics: impl FnOnce(&Symbols) -> S,
    ) -> Result<Evaluated<S::Value>> {
        let tokens = tokens::tokenize(self, text, &lexemes(text, 0)?, Mode::Form)?;
        self.values(text, tokens, semantics).map(Evaluated::only)
    }

    /// The same for an operator or a differential equation, whose `variable` may be given. All its names
    /// count as variables, and `semantics` is told the place of the one that it differentiates by.
    pub fn evaluate_operator<S: Semantics>(
        &self,
        text: &str,
        variable: Option<&str>,
        needs_derivation: bool,
        semantics: impl FnOnce(&Symbols, usize) -> S,
    ) -> Result<Evaluated<S::Value>> {
        let (tokens, direction) =
            tokens::tokenize_operator(self, text, &lexemes(text, 0)?, variable, needs_derivation)?;
        self.values(text, tokens, |symbols| semantics(symbols, direction)).map(Evaluated::only)
    }

    /// Reads a form with polynomial coefficients.
    pub fn parse_form(&self, text: &str) -> Result<Evaluated<Expression>> {
        self.evaluate_form(text, |symbols| Ring::new(symbols, &self.limits))
    }

    /// Reads polynomials that are separated by commas, from byte `start` on.
    pub fn parse_list(&self, text: &str, start: usize) -> Result<Evaluated<Vec<Expression>>> {
        let tokens = tokens::tokenize(self, text, &lexemes(text, start)?, Mode::List)?;
        self.values(text, tokens, |symbols| Ring::new(symbols, &self.limits))
    }

    fn values<S: Semantics>(
        &self,
        text: &str,
        tokens: tokens::Tokens,
        semantics: impl FnOnce(&Symbols) -> S,
    ) -> Result<Evaluated<Vec<S::Value>>> {
        let count = tokens.symbols.variables.len() + tokens.symbols.parameters.len();
        Limit::Variables.check(count as u128, Polynomial::MAX_VARIABLES as u64)?;
        let semantics = semantics(&tokens.symbols);
        grammar::evaluate(text, tokens, &semantics, &self.limits)
    }
}

fn lexemes(text: &str, start: usize) -> Result<Vec<scan::Placed<scan::Lexeme>>> {
    let mut lexemes =
        scan::scan(text, start).map_err(|(fault, span)| Error::from(SyntaxError::new(text, span, fault)))?;
    labels::unwrap_equation(&mut lexemes);
    Ok(lexemes)
}

/// The value of a text, with its names.
#[derive(Debug)]
pub struct Evaluated<V> {
    /// The value.
    pub value: V,
    /// The names.
    pub symbols: Symbols,
    /// The spellings that might have been meant otherwise.
    pub remarks: Vec<Remark>,
}

impl<V> Evaluated<Vec<V>> {
    /// The one value of a text that is no list.
    fn only(mut self) -> Evaluated<V> {
        Evaluated { value: self.value.swap_remove(0), symbols: self.symbols, remarks: self.remarks }
    }
}

/// What a text is expected to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    Polynomial,
    Integrand,
    Form,
    List,
    Operator,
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
    check_no_equation(text)?;
    Ok(Polynomial::parse(text, &[""; 0])?.leading_coefficient())
}

/// Refuses an `=` where a value is meant, so that `A = B` is not read as A − B, nor `s = B` as B.
pub fn check_no_equation(text: &str) -> Result<()> {
    let is_relation = |lexeme: &scan::Placed<scan::Lexeme>| {
        matches!(lexeme.item, scan::Lexeme::Sign(scan::Sign::Equals | scan::Sign::Defines | scan::Sign::MapsTo))
    };
    match lexemes(text, 0)?.into_iter().find(is_relation) {
        Some(sign) => {
            Err(SyntaxError::new(text, sign.span.clone(), Fault::Unexpected(format!("`{}`", &text[sign.span]))).into())
        }
        None => Ok(()),
    }
}
