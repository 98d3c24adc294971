//! What the grammar needs to know about the values that a text stands for.

use super::Fault;
use crate::{Error, Rational};

/// A derivation in the text of an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Derivation {
    /// D = d/dt.
    Plain,
    /// θ = t·d/dt.
    Euler,
}

/// A function that some texts may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    /// The square root.
    Sqrt,
    /// The exponential.
    Exp,
    /// The natural logarithm.
    Log,
}

impl Function {
    /// How it is written.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sqrt => "sqrt",
            Self::Exp => "exp",
            Self::Log => "log",
        }
    }
}

/// What is no sum, product or power.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Atom {
    /// A number.
    Number(Rational),
    /// The name at this place among the variables and then the parameters.
    Symbol(usize),
    /// In a form, the differential of the variable at this place.
    Differential(usize),
    /// In a form, `eta`.
    Eta,
    /// In an operator, a derivation.
    Derivation(Derivation),
    /// In a differential equation, the unknown function.
    Unknown,
}

/// Why an operation failed.
#[derive(Debug)]
pub enum Refusal {
    /// The text is at fault, at a place that the grammar knows.
    Fault(Fault),
    /// A limit, or another error.
    Error(Error),
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// The result of an operation on parsed values.
pub type Outcome<T> = Result<T, Refusal>;

/// The arithmetic of one kind of value: polynomials and forms, operators, or rational functions.
pub trait Semantics {
    /// What a part of the text stands for.
    type Value;

    /// The value of a number or a name.
    fn atom(&self, atom: Atom) -> Outcome<Self::Value>;

    /// −a.
    fn negated(&self, value: Self::Value) -> Self::Value;

    /// The sum of one term or more.
    fn sum(&self, terms: Vec<Self::Value>) -> Outcome<Self::Value>;

    /// a·b.
    fn product(&self, left: &Self::Value, right: &Self::Value) -> Outcome<Self::Value>;

    /// a/b.
    fn quotient(&self, dividend: &Self::Value, divisor: &Self::Value) -> Outcome<Self::Value>;

    /// aᵇ.
    fn power(&self, base: &Self::Value, exponent: &Self::Value) -> Outcome<Self::Value>;

    /// f(a), in a text that may hold functions.
    fn call(&self, function: Function, _argument: &Self::Value) -> Outcome<Self::Value> {
        Err(Fault::Function(function.name().into()).into())
    }

    /// Whether `^` after this value is a wedge, so that another `^` may follow.
    fn is_form(&self, _value: &Self::Value) -> bool {
        false
    }

    /// a′.
    fn derivative(&self, _value: &Self::Value) -> Outcome<Self::Value> {
        Err(Fault::Character('\'').into())
    }
}
