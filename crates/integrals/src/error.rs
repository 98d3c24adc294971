//! What can go wrong in this crate.

/// The result of an operation of this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a question has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A syntax error, a limit, a cancellation or another error of `manin-algebra`.
    #[error(transparent)]
    Algebra(#[from] manin_algebra::Error),
    /// A denominator is more than a monomial in the variables.
    #[error("this is no Laurent polynomial: its denominator is not a monomial")]
    NotLaurent,
    /// A denominator vanishes where all variables do.
    #[error("the function is no power series: its denominator vanishes at the origin")]
    NotPowerSeries,
    /// A projective integrand or hypersurface is not homogeneous.
    #[error("the input is not homogeneous, so it does not live on projective space")]
    NotHomogeneous,
    /// The weights are not one positive number for each variable.
    #[error("there must be one positive weight for each variable")]
    Weights,
    /// A projective integrand R is homogeneous, but R·Ω has not degree 0.
    #[error("the integrand has degree {found}, and on projective space it must have degree {needed}")]
    Degree {
        /// The degree of R.
        found: i64,
        /// Minus the sum of the weights.
        needed: i64,
    },
    /// A form is not of a kind that has periods on the fibres.
    #[error("{0}")]
    Form(&'static str),
    /// The integrand is not of a kind that the question takes.
    #[error("{0}")]
    Integrand(&'static str),
    /// The parameter at this index is in an exponent, and so cannot be differentiated by.
    #[error("the parameter to differentiate by stands in an exponent")]
    InExponent(usize),
    /// A domain is malformed.
    #[error("{0}")]
    Domain(String),
    /// The integral diverges. The text says in which limit of the variables.
    #[error("the integral diverges {0}")]
    Diverges(String),
    /// A factor under a root, in a logarithm or in a denominator is not of one sign. The text says where.
    #[error("{0}")]
    Sign(String),
    /// Neither a value nor a divergence could be proved. The text says what is open.
    #[error("it is unknown whether {0}")]
    Undecided(String),
    /// The parameter with this name needs a value.
    #[error("the parameter {0} has no value")]
    NoValue(String),
    /// A system on the way to a value is larger than [`MAX_RANK`](crate::MAX_RANK).
    #[error(
        "the integrals over {variables} variables obey a system of rank {rank}, which is past the limit of {}",
        crate::MAX_RANK
    )]
    Rank {
        /// The number of variables that are integrated over.
        variables: usize,
        /// The rank.
        rank: usize,
    },
    /// A limit on the digits or on the numerical work.
    #[error(transparent)]
    Numeric(manin_numeric::Error),
    /// A graph, its legs or its kinematics are malformed.
    #[error("{0}")]
    Graph(String),
    /// The dimension is a number in which some integrals of the graph may be infinite.
    #[error("master integrals may be infinite in this dimension, and a relation among them would lose their poles")]
    Unregulated,
    /// The identities of a graph would hold more integrals than [`Limits::points`](manin_algebra::Limits::points).
    #[error("the identities that are needed hold more than {allowed} integrals")]
    TooManyIntegrals {
        /// The limit.
        allowed: u64,
    },
    /// An undeclared name is that of a constant.
    #[error("{0} is not a rational number")]
    NotRational(String),
    /// The index of a parameter is out of range.
    #[error("there is no parameter with the index {0}")]
    NoSuchParameter(usize),
    /// The integrand or the answer is infinite at the given values.
    #[error("there is a pole at this point")]
    Pole,
    /// Only Laurent polynomials and diagonals have a series, and only in their last parameter.
    #[error("only a Laurent polynomial or a diagonal has a series")]
    NoSeries,
    /// The derivatives of the integrand reach the depth that was given.
    #[error("the derivatives of the integrand do not close at depth {0}")]
    NotClosed(u32),
    /// The levels that are needed hold more than [`Limits::points`](manin_algebra::Limits::points).
    #[error("the polytope has {}{count} lattice points up to depth {depth}, which is past the limit of {allowed}",
        if *is_complete { "" } else { "over " })]
    TooManyPoints {
        /// The depth.
        depth: u32,
        /// The number of points, up to symmetry.
        count: u64,
        /// Whether all were counted. The count stops at a few times the limit.
        is_complete: bool,
        /// The limit.
        allowed: u64,
    },
}

impl From<manin_operator::Error> for Error {
    fn from(error: manin_operator::Error) -> Self {
        match error {
            manin_operator::Error::Algebra(error) => error.into(),
            // The driver has no other.
            _ => Self::Pole,
        }
    }
}

impl From<manin_numeric::Error> for Error {
    fn from(error: manin_numeric::Error) -> Self {
        match error {
            manin_numeric::Error::Algebra(error) => error.into(),
            other => Self::Numeric(other),
        }
    }
}
