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
    /// A polynomial has more variables than the order.
    #[error("a polynomial has {found} variables, but the order has {expected}")]
    Variables {
        /// The variables of the order.
        expected: usize,
        /// The variables of the polynomial.
        found: usize,
    },
    /// A coefficient has no value in the prime field.
    #[error("a denominator is divisible by the characteristic {0}")]
    Denominator(u32),
    /// The quotient ring has infinite dimension.
    #[error("the quotient has infinite dimension, so it has no finite basis of monomials")]
    InfiniteQuotient,
    /// The ideal is not homogeneous, or does not have the Hilbert series that was promised.
    #[error("the ideal is not homogeneous with the given Hilbert series")]
    HilbertSeries,
    /// The first two lines of a system file are missing or malformed.
    #[error("{0}; a system starts with a line of variables (x,y) and a line with the characteristic (0 or a prime)")]
    Header(String),
}
