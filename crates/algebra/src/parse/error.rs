//! Syntax errors, and where they are.

use std::fmt;
use std::ops::Range;

/// What is wrong with a text. Each message suggests the mend.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// There is nothing but space and comments.
    #[error("the input is empty; give a polynomial, such as x^3 + y^3 - x*y")]
    Empty,
    /// The bytes are neither UTF-8 nor UTF-16.
    #[error("the file is neither UTF-8 nor UTF-16 here; save it as UTF-8")]
    Encoding,
    /// A character that no polynomial has.
    #[error("the character {0:?} has no meaning in a polynomial; remove it")]
    Character(char),
    /// A malformed number.
    #[error("this is not a number; write digits with at most one decimal point")]
    Number,
    /// A number follows a factor with no sign between them.
    #[error("a number follows a factor; put * or + before it, or ^ for a power, and write numbers without spaces")]
    AdjacentNumber,
    /// A symbol that was not declared.
    #[error("unknown symbol `{0}`")]
    UnknownSymbol(String),
    /// A declared name that is not a letter followed by letters, digits and underscores.
    #[error("`{0}` is not a name; use a letter followed by letters, digits or underscores")]
    Name(String),
    /// A name that is declared twice.
    #[error("the name `{0}` is declared twice; give each variable and parameter its own")]
    RepeatedName(String),
    /// A function such as `sin`.
    #[error("`{0}` is a function; the input must be a polynomial")]
    Function(String),
    /// A sign where a factor should be.
    #[error("expected a number, a name or a parenthesis, but found {0}; add the missing factor or remove the sign")]
    MissingFactor(String),
    /// A sign that does not belong.
    #[error("unexpected {0}; remove it")]
    Unexpected(String),
    /// A comma in a single polynomial.
    #[error("unexpected comma; give one polynomial, with a point for decimals")]
    Comma,
    /// An opening bracket without its partner.
    #[error("this parenthesis is never closed; add `{0}`")]
    Unclosed(char),
    /// Two factors with only a line end between them.
    #[error("a new line starts with a factor; end the line before with a sign, or with a comma between polynomials")]
    LineBreak,
    /// An exponent that is not a natural number.
    #[error("an exponent must be a whole number, and only numbers and parameters have negative powers")]
    Exponent,
    /// An exponent of a number that is not rational.
    #[error("an exponent must be a rational number")]
    RationalExponent,
    /// A function whose values are not algebraic, in a number that must be.
    #[error("`{0}` does not give an algebraic number; use decimals, sqrt, or root(polynomial, approximation)")]
    NotAlgebraic(String),
    /// A function without a bracket after it.
    #[error("put the argument of `{0}` in parentheses, and any power after them")]
    Call(String),
    /// An exponent in an integrand that is not linear in the parameters.
    #[error("an exponent must be linear in the parameters, and hold no variable; for an exponential, write exp(…)")]
    LinearExponent,
    /// An argument that is not of the kind that its place needs.
    #[error("{0}")]
    Operand(&'static str),
    /// a^b^c.
    #[error("a power of a power is ambiguous; add parentheses")]
    PowerOfPower,
    /// A variable or differential in a denominator.
    #[error("division is by numbers and parameters only; clear this denominator")]
    Divisor,
    /// A denominator that is zero.
    #[error("division by zero")]
    DivisionByZero,
    /// `eta` times a differential, or a power of a form.
    #[error("this product of forms has no meaning; multiply eta and differentials by polynomials, as in x*eta or y*dx")]
    Wedge,
    /// An operator does not show what it differentiates by.
    #[error("an operator differentiates by one variable, but it could be any of {}", .0.join(", "))]
    SeveralVariables(Vec<String>),
    /// An operator in a denominator, or over one.
    #[error("this division has no clear meaning; write (1/t)*D or D*(1/t), and divide by no derivation")]
    OperatorDivision,
    /// An equation that is not linear and homogeneous.
    #[error("each term of the equation must hold the unknown function, or one derivative of it, once")]
    NotLinear,
    /// A command of LaTeX that is neither a letter nor a sign.
    #[error("the command \\{0} has no meaning here; write out what it stands for, or declare it if it is a name")]
    Command(String),
    /// An undeclared word that is hardly the product of its letters.
    #[error("`{0}` is neither a known function nor a product of names; if it is one name, declare it")]
    Word(String),
    /// The unknown function at another argument than its variable.
    #[error("the argument of the unknown function must be the variable alone; for a product, put * before the bracket")]
    Argument,
    /// The text of an operator has no derivation.
    #[error(
        "the text has no derivation; write D or Dt for d/dt, theta or Tt for t*d/dt, or y' in an equation. A recurrence is no differential operator"
    )]
    NoDerivation,
    /// The differentials of an integrand are not one factor of it.
    #[error(
        "each term of an integrand must hold the differentials of all variables, or none may; for a product, write d*x"
    )]
    Differentials,
}

/// A [`Fault`] at a place in a text. Its `Display` shows the line, and marks the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError(Box<Located>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Located {
    fault: Fault,
    span: Range<usize>,
    line: usize,
    column: usize,
    /// The part of the line around the fault, with the marks beneath it.
    excerpt: String,
}

/// How many characters are shown on each side of a fault.
const REACH: usize = 36;

impl SyntaxError {
    /// A fault at the bytes `span` of `text`.
    #[doc(hidden)]
    pub fn new(text: &str, span: Range<usize>, fault: Fault) -> Self {
        let (before, after) = text.split_at_checked(span.start).unwrap_or((text, ""));
        let line = 1 + before.matches('\n').count().max(before.matches('\r').count());
        let before: Vec<char> = before.rsplit(['\n', '\r']).next().unwrap_or("").chars().collect();
        let after = after.split(['\n', '\r']).next().unwrap_or("");
        let cut = before.len().saturating_sub(REACH);
        let shown = "…".chars().take(cut).chain(before[cut..].iter().copied());
        let marks = after.char_indices().take_while(|(at, _)| *at < span.len()).count().clamp(1, REACH);
        let (indent, mut excerpt) = (shown.clone().count(), String::new());
        if indent > 0 || !after.is_empty() {
            let shown = shown.chain(after.chars().take(REACH)).chain(after.chars().nth(REACH).map(|_| '…'));
            let shown: String = shown.map(|c| if c.is_control() { ' ' } else { c }).collect();
            excerpt = format!("  {shown}\n  {}{}", " ".repeat(indent), "^".repeat(marks));
        }
        Self(Box::new(Located { fault, span, line, column: before.len() + 1, excerpt }))
    }

    /// What is wrong.
    pub fn fault(&self) -> &Fault {
        &self.0.fault
    }

    /// The bytes of the text that are at fault.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// The line and the column, counted from 1 in characters.
    pub fn position(&self) -> (usize, usize) {
        (self.0.line, self.0.column)
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Located { fault, line, column, excerpt, .. } = &*self.0;
        if excerpt.is_empty() {
            write!(out, "{fault}")
        } else {
            write!(out, "line {line}, column {column}: {fault}\n{excerpt}")
        }
    }
}

impl std::error::Error for SyntaxError {}
