//! Errors as users see them: a cause, which decides the exit status, and a message with the mend.

use std::io::{self, Write};
use std::path::Path;

use manin_algebra::{Fault, Limit};

/// Why a command failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    pub(crate) fn of_status(status: i32) -> Self {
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

/// A failed command.
#[derive(Clone, Debug)]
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

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(Cause::Input, message)
    }

    /// A file that the user named cannot be used.
    pub(crate) fn file(verb: &str, path: &Path, error: &io::Error) -> Self {
        use io::ErrorKind::{AlreadyExists, InvalidFilename, IsADirectory, NotADirectory, NotFound, PermissionDenied};
        let is_input = matches!(
            error.kind(),
            NotFound | PermissionDenied | IsADirectory | NotADirectory | InvalidFilename | AlreadyExists
        );
        Self::new(
            if is_input { Cause::Input } else { Cause::Other },
            format!("cannot {verb} {}: {error}", path.display()),
        )
    }

    /// Says which argument the failure is in.
    pub(crate) fn within(self, place: &str) -> Self {
        Self { message: format!("in {place}: {}", self.message), ..self }
    }

    /// Prints the message, and returns the exit status.
    pub(crate) fn report(&self) -> u8 {
        if self.cause != Cause::ClosedPipe {
            _ = writeln!(io::stderr(), "error: {}", self.message);
        }
        self.cause.status()
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        let cause = if error.kind() == io::ErrorKind::BrokenPipe { Cause::ClosedPipe } else { Cause::Other };
        Self::new(cause, format!("cannot write the result: {error}"))
    }
}

/// The first paragraph of clap's message, without its advice on usage.
impl From<clap::Error> for Failure {
    fn from(error: clap::Error) -> Self {
        Self::input(error.to_string().split("\n\n").next().unwrap_or_default().trim_start_matches("error: "))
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
                    _ => "this limit cannot be raised",
                };
                Self::new(Cause::Limit, format!("{error}; {mend}"))
            }
            Syntax(syntax) if matches!(syntax.fault(), Fault::UnknownSymbol(_)) => Self::input(format!(
                "{error}\nDeclare it with --vars if it is a variable, or with --params if it is a parameter."
            )),
            Syntax(_) | NotPrime(_) | Weight(_) | Mismatch(_) | DivisionByZero => Self::input(error.to_string()),
            _ => Self::new(Cause::Other, error.to_string()),
        }
    }
}

impl From<manin_groebner::Error> for Failure {
    fn from(error: manin_groebner::Error) -> Self {
        match error {
            manin_groebner::Error::Algebra(manin_algebra::Error::Syntax(syntax)) => Self::input(syntax.to_string()),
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
