//! What can go wrong in this crate.

/// The result of an operation of this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why an operation gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An error of `manin-brieskorn`, or through it of `manin-algebra`.
    #[error(transparent)]
    Brieskorn(#[from] manin_brieskorn::Error),
    /// The fibre that was asked for is singular.
    #[error("this is a critical value, so the fibre is singular; choose a value that is no root of the discriminant")]
    CriticalValue,
    /// A diagonal pivot vanishes on a smooth fibre.
    #[error("a diagonal pivot vanishes on this fibre, which is in the excluded set; use the first nonzero pivots")]
    ExcludedValue,
    /// The question is about the module over Q\[t\] of a fixed polynomial.
    #[error("{0} needs a fixed polynomial, not a family")]
    NeedsFixedPolynomial(&'static str),
    /// Hodge cycles lie in fibres of even dimension.
    #[error("Hodge cycles lie in fibres of even dimension, and these have dimension {0}")]
    OddDimension(usize),
    /// A row operation is not allowed.
    #[error("{0}")]
    RowOperation(&'static str),
}

impl From<manin_algebra::Error> for Error {
    fn from(error: manin_algebra::Error) -> Self {
        Self::Brieskorn(error.into())
    }
}
