//! What can go wrong in this crate.

use manin_numeric::Point;

/// The result of an operation of this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a question about a series has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A syntax error, a limit, a cancellation or another error of `manin-algebra`.
    #[error(transparent)]
    Algebra(#[from] manin_algebra::Error),
    /// An operator is zero, or has other parameters.
    #[error(transparent)]
    Operator(manin_operator::Error),
    /// A limit on the digits or on the numerical work.
    #[error(transparent)]
    Numeric(manin_numeric::Error),
    /// A Laurent polynomial or a diagonal is not of its kind.
    #[error(transparent)]
    Integrals(manin_integrals::Error),
    /// The text is no series. The words say why.
    #[error("{0}")]
    Text(String),
    /// The equation leaves the term with this index open.
    #[error("the equation leaves a({0}) open, so the initial terms must go from a(0) to a({0})")]
    TooFewTerms(usize),
    /// The initial terms up to this index contradict the equation.
    #[error("the initial terms up to a({0}) contradict the equation")]
    Inconsistent(usize),
    /// No operator was found for so many terms. There may be one all the same.
    #[error("no operator was found that these {0} terms confirm; more terms may find one")]
    NoGuess(usize),
    /// The origin is an irregular singular point of the operator.
    #[error("0 is an irregular singular point of the operator, as for growth like n!; that is not covered")]
    Factorial,
    /// The answer depends on this irregular singular point.
    #[error("{0} is an irregular singular point of the operator; that is not covered")]
    Irregular(Box<Point>),
    /// No singular point is seen to contribute to the terms.
    #[error("the series shows no singular point: its terms end, or fall like 1/n!; that is not covered")]
    Entire,
    /// The series is singular at this point, which is inside the segment to the one that was asked for.
    #[error("the series is singular at {0}, which is on the way; transition can go round it")]
    Blocked(Box<Point>),
    /// The series has no limit at the point.
    #[error("the series diverges at this point: it has no finite limit there")]
    Diverges,
}

macro_rules! with_algebra {
    ($($source:ident => $variant:ident),*) => {$(
        impl From<$source::Error> for Error {
            fn from(error: $source::Error) -> Self {
                match error {
                    $source::Error::Algebra(error) => error.into(),
                    other => Self::$variant(other),
                }
            }
        }
    )*};
}

with_algebra!(manin_operator => Operator, manin_numeric => Numeric, manin_integrals => Integrals);
