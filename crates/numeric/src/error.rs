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
    /// An operator is zero, has other parameters, or has exponents that are unknown.
    #[error(transparent)]
    Operator(manin_operator::Error),
    /// A path has no point.
    #[error("the path is empty")]
    EmptyPath,
    /// The segment that starts at the vertex with this index has a singular point inside.
    #[error("segment {} of the path passes through a singular point; go round it, or make it a vertex", .0 + 1)]
    ThroughSingularPoint(usize),
    /// The vertex with this index is an irregular singular point.
    #[error("point {} of the path is an irregular singular point, where solutions have no coordinates", .0 + 1)]
    Irregular(usize),
    /// The segment with this index joins 0 and infinity, and so has no direction.
    #[error("segment {} of the path joins 0 and infinity; put a point between them, to say along which ray", .0 + 1)]
    NoRay(usize),
    /// The vertex with this index is a singular point of a system, and the question is about its values there.
    #[error("point {} of the path is a singular point of the system", .0 + 1)]
    SingularSystem(usize),
    /// A polynomial has no root that is nearer to a point than the others are.
    #[error("no single root of the polynomial is nearest to that point")]
    NoNearestRoot,
    /// The sizes of two things do not fit.
    #[error("expected {expected} entries, but found {found}")]
    Size {
        /// The number that fits.
        expected: usize,
        /// The number that was given.
        found: usize,
    },
    /// A word in a list of constants has no meaning.
    #[error(
        "{0} is no known constant; there are pi, catalan and euler, and log, sqrt, gamma and zeta of a positive number"
    )]
    UnknownConstant(String),
    /// No integral symplectic basis was found. The words say what fails.
    #[error("no integral basis was found for this operator: {0}")]
    NotCalabiYau(&'static str),
    /// More digits were asked for than [`MAX_DIGITS`](crate::MAX_DIGITS).
    #[error("the number of digits is past the limit of {}", crate::MAX_DIGITS)]
    Digits,
    /// The working precision or the number of steps has grown past its limit.
    #[error("the work is past the limit on {0}")]
    Effort(&'static str),
}

impl From<manin_operator::Error> for Error {
    fn from(error: manin_operator::Error) -> Self {
        match error {
            manin_operator::Error::Algebra(error) => error.into(),
            other => Self::Operator(other),
        }
    }
}
