//! What can go wrong in this crate.

/// The result of an operation of this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a question has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A syntax error, a limit or a cancellation.
    #[error(transparent)]
    Numeric(#[from] manin_numeric::Error),
    /// The polynomial is constant, or has other variables than a curve has.
    #[error("a plane curve is a polynomial in two variables that is not constant, or a homogeneous one in three")]
    NoCurve,
    /// The curve has so many components over the complex numbers.
    #[error("the curve is reducible: it has {0} components over the complex numbers")]
    Reducible(usize),
    /// The square of a polynomial divides that of the curve.
    #[error("the curve is reducible: its polynomial has a repeated factor")]
    RepeatedFactor,
    /// The multiplicities of a divisor have this sum.
    #[error("the divisor has degree {0}, and the Abel-Jacobi map needs degree 0")]
    Degree(i128),
    /// The point of a divisor with this index is not on the curve.
    #[error("point {} of the divisor is not on the curve", .0 + 1)]
    OffCurve(usize),
    /// Several branches of the curve go through the point of a divisor with this index.
    #[error("several branches of the curve go through point {} of the divisor, so it names no single place", .0 + 1)]
    SeveralPlaces(usize),
    /// A size is past a fixed limit.
    #[error("{quantity} is past the limit of {allowed}")]
    TooLarge {
        /// What is too large.
        quantity: &'static str,
        /// The limit.
        allowed: usize,
    },
}

impl From<manin_algebra::Error> for Error {
    fn from(error: manin_algebra::Error) -> Self {
        Self::Numeric(error.into())
    }
}

pub(crate) fn check_size(quantity: &'static str, needed: usize, allowed: usize) -> Result<()> {
    if needed <= allowed { Ok(()) } else { Err(Error::TooLarge { quantity, allowed }) }
}

/// The result of work at one precision.
pub(crate) type Attempt<T> = std::result::Result<T, Setback>;

/// Why work at one precision stopped.
#[derive(Debug)]
pub(crate) enum Setback {
    /// Some balls were too wide to decide something.
    Imprecise,
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Setback {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}
