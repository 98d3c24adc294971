//! The failures that only a command has, and how all are told.

use std::io::{self, Write};

use manin_report::{Cause, Failure};

/// What clap found wrong and what it suggests, without its advice on usage.
pub(crate) fn of_arguments(error: &clap::Error) -> Failure {
    let text = error.to_string();
    let fault = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
    let tips = text.lines().filter_map(|line| line.trim().strip_prefix("tip: ")).filter(|tip| tip.contains("similar"));
    Failure::input(std::iter::once(fault).chain(tips).collect::<Vec<_>>().join("; "))
}

/// Prints the message, and returns the exit status.
pub(crate) fn tell(failure: &Failure) -> u8 {
    if failure.cause != Cause::ClosedPipe {
        // If even this cannot be printed, nobody is reading.
        _ = writeln!(io::stderr(), "error: {failure}");
    }
    failure.cause.status()
}

/// Prints a remark.
pub(crate) fn note(text: &str) {
    _ = writeln!(io::stderr(), "note: {text}");
}
