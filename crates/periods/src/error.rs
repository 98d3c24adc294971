//! What can go wrong in this crate.

/// The result of an operation of this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a question has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An error of the exact side, a limit or a cancellation.
    #[error(transparent)]
    Brieskorn(#[from] manin_brieskorn::Error),
    /// An error of a path, or a limit on the digits.
    #[error(transparent)]
    Numeric(#[from] manin_numeric::Error),
    /// The fibre has a singular point.
    #[error("the fibre is singular at this point, which is a critical value")]
    Singular,
    /// The fibre has no lattice, though those near it have.
    #[error("the fibre at this point is not tame, or is not defined")]
    Degenerate,
    /// The values are not one for each parameter, with only that of the direction complex.
    #[error("each parameter needs a value, and only that of the direction may be complex")]
    Values,
    /// A weighted hypersurface has no affine chart that is tame.
    #[error("no chart was found: that takes a variable of weight 1, and a smooth section where it vanishes")]
    NoChart,
    /// The method of descent cannot take the variety, for this reason.
    #[error("the descent cannot take this variety: {0}")]
    NoDescent(&'static str),
    /// The question is for another kind of variety.
    #[error("{0}")]
    WrongKind(&'static str),
    /// No closed, smooth level curve goes through a point, for this reason.
    #[error("the point is on no oval: {0}")]
    NoOval(&'static str),
    /// The ovals of an annulus do not reach a level.
    #[error("the level {level} is outside the annulus, which has {interval}")]
    OutsideAnnulus {
        /// The level.
        level: Box<manin_algebra::Rational>,
        /// Those of the annulus, as `0 < t < 1/6`.
        interval: String,
    },
    /// An integral has no isolated zeros.
    #[error("the integral vanishes identically on this annulus")]
    Vanishes,
}

impl Error {
    pub(crate) const POLE: Self = Self::WrongKind("a form has a pole at this point");
}

impl From<manin_algebra::Error> for Error {
    fn from(error: manin_algebra::Error) -> Self {
        Self::Brieskorn(error.into())
    }
}

impl From<manin_groebner::Error> for Error {
    fn from(error: manin_groebner::Error) -> Self {
        Self::Brieskorn(error.into())
    }
}
