//! The question about an operator.

use serde::Deserialize;

use super::table::{Declared, Shape, Shaped, Usage};

options! {
    /// The question `operator`.
    pub struct Operator {
        /// The operator, an equation in y, or the JSON of an answer: its text, or for the command @FILE, or - for
        /// standard input
        pub text: String = subject("OPERATOR"),
        /// Its variable [default: the one that the text shows]
        pub wrt: Option<String> = value("NAME"),
        /// Its other parameters
        pub params: Vec<String> = value("a,b"),
        /// The point to expand at, which may be algebraic or infinity, and values of the other parameters [default: 0]
        pub at: Vec<String> = signed("1/2,a=3"),
        /// What to do to the operator first. All else is about the result
        pub operation: Option<Operation>,
        /// Keep the operator's factor, in place of bringing it to lowest terms
        pub exact: bool,
        /// Write the operator in theta = `t*D`
        pub theta: bool,
        /// Leave out the Riemann scheme
        pub no_scheme: bool,
        /// Give the quotient and the remainder of the division by M on the right
        pub divide: Option<String> = source("M"),
        /// Give N terms of each solution in the local basis
        pub series: Option<usize> = value("N"),
        /// Give the recurrence of the coefficients of series
        pub recurrence: bool,
        /// Give the mirror map and its inverse, up to degree N
        pub mirror_map: Option<usize> = value("N"),
        /// Give N instanton numbers and the Yukawa coupling, for a threefold or a local threefold
        pub instantons: Option<usize> = value("N"),
        /// The triple intersection number [default: 1]
        pub yukawa: Option<String> = signed("K").requires("instantons"),
    }
}

/// What makes a new operator from L.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Operation {
    /// L + M.
    Plus(String),
    /// L − M.
    Minus(String),
    /// L∘M.
    Times(String),
    /// The greatest common right divisor with M.
    Gcrd(String),
    /// The least common left multiple with M.
    Lclm(String),
    /// The adjoint.
    Adjoint,
    /// L with a rational function put for its variable.
    Substitute(String),
    /// L in this power of its variable.
    Descend(u32),
    /// The operator of the products of so many solutions.
    #[serde(rename = "symmetric_power")]
    SymmetricPower(u32),
    /// The operator of the Wronskians of so many solutions.
    #[serde(rename = "exterior_power")]
    ExteriorPower(u32),
}

const fn operation(field: &'static str, shape: Shape, usage: Usage, help: &'static [&'static str]) -> Declared {
    Declared { field, help, shape, usage }
}

const OPERAND: Usage = Usage::PLAIN.source("M");

impl Shaped for Operation {
    const SHAPE: Shape = Shape::OneOf(&[
        operation("plus", Shape::Text, OPERAND, &["L + M"]),
        operation("minus", Shape::Text, OPERAND, &["L - M"]),
        operation("times", Shape::Text, OPERAND, &["L*M, in which M acts first"]),
        operation("gcrd", Shape::Text, OPERAND, &["The greatest common right divisor with M"]),
        operation("lclm", Shape::Text, OPERAND, &["The least common left multiple with M"]),
        operation("adjoint", Shape::Flag, Usage::PLAIN, &["The adjoint"]),
        operation(
            "substitute",
            Shape::Text,
            OPERAND.value("R"),
            &["The operator of y(R), for a rational function R such as 1/t, t + 1, 2t or t^3"],
        ),
        operation(
            "descend",
            u32::SHAPE,
            Usage::PLAIN.value("K"),
            &["The operator in the variable t^K, which undoes --substitute t^K"],
        ),
        operation(
            "symmetric_power",
            u32::SHAPE,
            Usage::PLAIN.value("K"),
            &["The operator of the products of K solutions"],
        ),
        operation(
            "exterior_power",
            u32::SHAPE,
            Usage::PLAIN.value("K"),
            &["The operator of the Wronskians of K solutions"],
        ),
    ]);
}
