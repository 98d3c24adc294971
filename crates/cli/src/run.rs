//! The options that every question has. The doc comments of the fields are the text of `--help`.

use std::path::PathBuf;

use clap::Args;
use manin_report::running::Settings;
use manin_report::{Format, Manner};

#[derive(Debug, Args)]
pub(crate) struct Run {
    /// The format of the result
    #[arg(long, default_value = "text", display_order = 100)]
    pub(crate) format: Format,
    /// Write the result to a file, or with - to a terminal however long it is
    #[arg(short, long, value_name = "FILE", display_order = 100)]
    pub(crate) output: Option<PathBuf>,
    /// Prove the answer, or say what could not be proved
    #[arg(long, display_order = 100)]
    certify: bool,
    #[command(flatten)]
    pub(crate) settings: Settings,
    /// Print the time by stage, the primes and the peak memory, as JSON on standard error
    #[arg(long, help_heading = "Running")]
    pub(crate) stats: bool,
}

impl Run {
    /// How to answer for a format.
    pub(crate) fn manner(&self, format: Format) -> Manner {
        let mut manner = Manner::default();
        manner.certify = self.certify;
        manner.is_for_readers = format.is_for_readers();
        manner
    }
}
