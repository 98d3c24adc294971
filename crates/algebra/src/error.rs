//! What can go wrong in this crate.

use crate::{Limit, SyntaxError};

/// The result of an operation of this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why an operation gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is not a polynomial.
    #[error(transparent)]
    Syntax(#[from] SyntaxError),
    /// The work would pass one of the [`Limits`](crate::Limits).
    #[error("{limit} is past the limit of {allowed}")]
    Limit {
        /// The limit that was met.
        limit: Limit,
        /// Its value.
        allowed: u64,
    },
    /// [`Context::cancel`](crate::Context::cancel) was called.
    #[error("cancelled")]
    Cancelled,
    /// A prime or a point is degenerate for the question. [`lift`](crate::lift) answers this by
    /// drawing others, and passes it on only when every draw fails.
    #[error("every prime and point that was tried is degenerate for this question")]
    Unlucky,
    /// The characteristic of a field is not a prime below 2³¹.
    #[error("{0} is not a prime below 2^31")]
    NotPrime(String),
    /// A weight is zero or above [`MonomialOrder::MAX_WEIGHT`](crate::MonomialOrder::MAX_WEIGHT).
    #[error("the weight {0} is not between 1 and {max}", max = crate::MonomialOrder::MAX_WEIGHT)]
    Weight(u32),
    /// Two arguments do not fit together, such as matrices of different sizes.
    #[error("{0}")]
    Mismatch(&'static str),
    /// A division by zero.
    #[error("division by zero")]
    DivisionByZero,
    /// An [`ImageStore`](crate::ImageStore) failed.
    #[error("cannot keep the modular images: {0}")]
    Store(String),
    /// An exact check refuted the answer that it was given.
    #[error("certification failed: {0}")]
    Refuted(&'static str),
}

/// Succeeds if a certifier's check `holds`, and otherwise reports the `fault`.
pub fn ensure(holds: bool, fault: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Refuted(fault)) }
}
