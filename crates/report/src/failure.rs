//! Errors as users see them: a cause, which decides the exit status, and a message with the mend.

use std::{fmt, io};

use manin_algebra::Limit;

/// Why a question has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The input or the arguments are wrong.
    Input,
    /// A stated limit was met.
    Limit,
    /// The reader of the output has gone.
    ClosedPipe,
    /// Anything else.
    Other,
}

impl Cause {
    /// The cause of a failure with this exit status.
    pub fn of_status(status: i32) -> Self {
        [Self::Input, Self::Limit].into_iter().find(|cause| i32::from(cause.status()) == status).unwrap_or(Self::Other)
    }

    /// The exit status.
    pub fn status(self) -> u8 {
        match self {
            Self::ClosedPipe => 0,
            Self::Other => 1,
            Self::Input => 2,
            Self::Limit => 3,
        }
    }
}

/// A question that has no answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// The kind of failure.
    pub cause: Cause,
    /// What to tell the user.
    pub message: String,
}

impl Failure {
    /// A failure with a message.
    pub fn new(cause: Cause, message: impl Into<String>) -> Self {
        Self { cause, message: message.into() }
    }

    /// Bad input.
    pub fn input(message: impl Into<String>) -> Self {
        Self::new(Cause::Input, message)
    }

    /// Says which argument the failure is in.
    #[must_use]
    pub fn within(self, place: &str) -> Self {
        Self { message: format!("in {place}: {}", self.message), ..self }
    }

    /// A file that the user named cannot be used.
    #[doc(hidden)]
    pub fn of_file(verb: &str, path: &std::path::Path, error: &io::Error) -> Self {
        use io::ErrorKind::{AlreadyExists, InvalidFilename, IsADirectory, NotADirectory, NotFound, PermissionDenied};
        let is_input = matches!(
            error.kind(),
            NotFound | PermissionDenied | IsADirectory | NotADirectory | InvalidFilename | AlreadyExists
        );
        let cause = if is_input { Cause::Input } else { Cause::Other };
        Self::new(cause, format!("cannot {verb} {}: {error}", path.display()))
    }

    /// Adds to the message.
    pub(crate) fn and(self, more: &str) -> Self {
        Self { message: self.message + more, ..self }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Failure {}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        let cause = if error.kind() == io::ErrorKind::BrokenPipe { Cause::ClosedPipe } else { Cause::Other };
        Self::new(cause, format!("cannot write the result: {error}"))
    }
}

impl From<manin_algebra::Error> for Failure {
    fn from(error: manin_algebra::Error) -> Self {
        use manin_algebra::Error::{DivisionByZero, Mismatch, NotPrime, Syntax, Weight};
        match &error {
            manin_algebra::Error::Limit { limit, .. } => {
                let mend = match limit {
                    Limit::Exponent => "raise it with --max-exponent",
                    Limit::Nesting => "raise it with --max-nesting",
                    Limit::Terms => "raise it with --max-terms",
                    Limit::Milnor => "raise it with --max-milnor",
                    Limit::Memory => "raise it with --max-memory",
                    Limit::Points => "raise it with --max-points",
                    _ => "this limit cannot be raised",
                };
                Self::new(Cause::Limit, format!("{error}; {mend}"))
            }
            Syntax(_) | NotPrime(_) | Weight(_) | Mismatch(_) | DivisionByZero => Self::input(error.to_string()),
            _ => Self::new(Cause::Other, error.to_string()),
        }
    }
}

impl From<manin_groebner::Error> for Failure {
    fn from(error: manin_groebner::Error) -> Self {
        match error {
            manin_groebner::Error::Algebra(error) => error.into(),
            other => Self::input(other.to_string()),
        }
    }
}

impl From<manin_brieskorn::Error> for Failure {
    fn from(error: manin_brieskorn::Error) -> Self {
        match error {
            manin_brieskorn::Error::Algebra(error) => error.into(),
            manin_brieskorn::Error::Groebner(error) => error.into(),
            manin_brieskorn::Error::Operator(error) => error.into(),
            manin_brieskorn::Error::WeightsUnknown => Self::new(Cause::Limit, format!("{error}; give --weights")),
            other => Self::input(other.to_string()),
        }
    }
}

impl From<manin_hodge::Error> for Failure {
    fn from(error: manin_hodge::Error) -> Self {
        match error {
            manin_hodge::Error::Brieskorn(error) => error.into(),
            other => Self::input(other.to_string()),
        }
    }
}

impl From<manin_operator::Error> for Failure {
    fn from(error: manin_operator::Error) -> Self {
        match error {
            manin_operator::Error::Algebra(error) => error.into(),
            manin_operator::Error::ExponentsUnknown => {
                Self::new(Cause::Limit, format!("{error}; this limit cannot be raised"))
            }
            manin_operator::Error::OtherParameters => Self::input(format!("{error}, with --at")),
            other => Self::input(other.to_string()),
        }
    }
}

impl From<manin_integrals::Error> for Failure {
    fn from(error: manin_integrals::Error) -> Self {
        use manin_integrals::Error::{Algebra, NotClosed, NotLaurent, NotRational, TooManyIntegrals, TooManyPoints};
        match &error {
            Algebra(error) => error.clone().into(),
            manin_integrals::Error::Numeric(error) => error.clone().into(),
            manin_integrals::Error::Rank { .. } => {
                Self::new(Cause::Limit, format!("{error}; this limit cannot be raised"))
            }
            manin_integrals::Error::Undecided(_) => Self::new(Cause::Limit, error.to_string()),
            manin_integrals::Error::NoValue(name) => {
                Self::input(format!("{error}; give it one with --at {name}=VALUE"))
            }
            TooManyPoints { .. } | TooManyIntegrals { .. } => {
                Self::new(Cause::Limit, format!("{error}; raise it with --max-points"))
            }
            NotClosed(_) => Self::input(format!("{error}; raise --depth, or drop it")),
            NotLaurent => Self::input(format!("{error}; integral takes any rational function")),
            NotRational(name) => Self::input(format!("{error}; to keep it as a symbol, add --params {name}")),
            _ => Self::input(error.to_string()),
        }
    }
}

impl From<manin_numeric::Error> for Failure {
    fn from(error: manin_numeric::Error) -> Self {
        use manin_numeric::Error::{Algebra, Digits, Effort, Operator};
        match error {
            Algebra(error) => error.into(),
            Operator(error) => error.into(),
            Digits | Effort(_) => Self::new(Cause::Limit, format!("{error}; this limit cannot be raised")),
            _ => Self::input(error.to_string()),
        }
    }
}

impl From<manin_periods::Error> for Failure {
    fn from(error: manin_periods::Error) -> Self {
        match error {
            manin_periods::Error::Brieskorn(error) => error.into(),
            manin_periods::Error::Numeric(error) => error.into(),
            manin_periods::Error::NoDescent(_) => {
                Self::new(Cause::Limit, format!("{error}; this limit cannot be raised"))
            }
            _ => Self::input(error.to_string()),
        }
    }
}

impl From<manin_curves::Error> for Failure {
    fn from(error: manin_curves::Error) -> Self {
        match error {
            manin_curves::Error::Numeric(error) => error.into(),
            manin_curves::Error::TooLarge { .. } => {
                Self::new(Cause::Limit, format!("{error}; this limit cannot be raised"))
            }
            _ => Self::input(error.to_string()),
        }
    }
}

impl From<manin_series::Error> for Failure {
    fn from(error: manin_series::Error) -> Self {
        use manin_series::Error::{Algebra, Integrals, Numeric, Operator, TooFewTerms};
        match error {
            Algebra(error) => error.into(),
            Operator(error) => error.into(),
            Numeric(error) => error.into(),
            Integrals(error) => error.into(),
            TooFewTerms(_) => Self::input(format!("{error}; give them with --initial")),
            _ => Self::input(error.to_string()),
        }
    }
}
