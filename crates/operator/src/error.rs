//! What can go wrong in this crate.

/// The result of an operation of this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why an operation gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A syntax error, a limit, a cancellation or another error of `manin-algebra`.
    #[error(transparent)]
    Algebra(#[from] manin_algebra::Error),
    /// The zero operator is no equation, and divides nothing.
    #[error("the operator is zero")]
    Zero,
    /// Two operators differentiate by different parameters.
    #[error("the operators differentiate by different variables")]
    Directions,
    /// The question is about an operator in one parameter, and another occurs.
    #[error("this needs an operator in one parameter; give values to the others")]
    OtherParameters,
    /// A change of the variable is constant, or holds a derivation.
    #[error("the new variable must be a rational function of the old one that is not constant")]
    Substitution,
    /// The operator is not one in a power of its variable.
    #[error("the operator, written in theta, is not one in the power {0} of its variable")]
    NoDescent(u32),
    /// The point is an irregular singular point.
    #[error("the point is an irregular singular point, so the solutions there are no convergent series")]
    Irregular,
    /// The indicial polynomial was too large to factor.
    #[error("the exponents are unknown: their polynomial is past the limit of what is factored")]
    ExponentsUnknown,
    /// The order is too low for a mirror map, or is not 4 for instanton numbers.
    #[error("this needs an operator of order {needed}, and the order is {order}")]
    Order {
        /// The order.
        order: usize,
        /// What it must be, in words.
        needed: &'static str,
    },
    /// The exponents at the point are not all equal.
    #[error("the monodromy at the point is not maximally unipotent: the exponents there are not all equal")]
    NotMaximallyUnipotent,
    /// An operator of order 4 is not conjugate to its adjoint by a function.
    #[error("the operator is not self-dual, so it has no Yukawa coupling: the Calabi-Yau condition fails")]
    NotSelfDual,
    /// The answer has no value at the given values of the parameters.
    #[error("the answer has a pole at this point")]
    Pole,
}
