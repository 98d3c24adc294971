//! Spellings that have two readings.

use std::fmt;

/// A place where the parser chose between readings. Its `Display` says which, and how to get the other.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remark {
    /// Digits after a letter were read as exponents, as Singular writes `x2y` for x²y.
    ShortExponents,
    /// In a text such as `/2m`, only the first factor divides.
    ShortDivisor(String),
    /// A text such as `g(t)` is a product.
    Application(String),
    /// A Greek word is a product of declared names.
    SplitWord(String),
}

impl Remark {
    /// Adds the remark, if it is the first of its kind.
    pub(super) fn add_to(self, remarks: &mut Vec<Self>) {
        if !remarks.iter().any(|other| std::mem::discriminant(other) == std::mem::discriminant(&self)) {
            remarks.push(self);
        }
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ShortExponents => {
                write!(out, "digits after a letter were read as exponents, as Singular writes x2y for x^2*y")
            }
            Self::ShortDivisor(text) => write!(
                out,
                "in `{text}` only the first factor divides, as a/2m is (a/2)*m; add parentheses to divide by more"
            ),
            Self::Application(text) => {
                write!(out, "`{text}` was read as a product; if it is a function, put its formula in its place")
            }
            Self::SplitWord(word) => write!(out, "`{word}` was read as a product of the declared names"),
        }
    }
}
