//! The arguments of `abelian`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;
use manin_report::Failure;
use manin_report::question::{About, Question};

use super::questions::plain;
use crate::settings::Run;
use crate::source::{Reader, Source, read_optional};

#[derive(Debug, Args)]
pub(crate) struct AbelianArgs {
    /// The Hamiltonian H, in two variables: its text, @FILE, or - for standard input
    #[arg(allow_hyphen_values = true)]
    pub(super) hamiltonian: String,
    /// The 1-form w of dH + eps*w = 0, which is integrated anticlockwise; it may hold parameters linearly
    #[arg(long, allow_hyphen_values = true)]
    form: Option<String>,
    /// The same as x' = H_y + eps*P, y' = -H_x + eps*Q
    #[arg(long, value_name = "P,Q", allow_hyphen_values = true, conflicts_with = "form")]
    vector_field: Option<String>,
    /// A point on an oval; without one, the annuli are listed
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    through: Vec<String>,
    /// Give the values at these levels of H
    #[arg(long, value_name = "T1,T2,...", allow_hyphen_values = true)]
    at: Vec<String>,
    /// Give every zero in this interval, or else in the annulus less a margin; that is the default without --at
    #[arg(long, value_name = "A,B", num_args = 0..=1, default_missing_value = "", allow_hyphen_values = true)]
    zeros: Option<String>,
    /// The digits that are right in each list, counted from its largest entry [default: 30]
    #[arg(long, value_name = "D")]
    digits: Option<u64>,
    /// Draw the level curves and the limit cycles, beside the graph of the integral
    #[arg(long, value_name = "FILE.svg")]
    pub(super) plot: Option<PathBuf>,
    /// The variables, the horizontal one first
    #[arg(long, value_name = "x,y")]
    vars: Option<Vec<String>>,
    /// The weights of the variables [default: those of least degree that make it tame]
    #[arg(long, value_name = "2,3", value_delimiter = ',', allow_hyphen_values = true)]
    weights: Option<Vec<u32>>,
    /// The parameters of the form [default: its other names]
    #[arg(long, value_name = "a,b")]
    params: Vec<String>,
    #[command(flatten)]
    pub(super) run: Run,
}

/// A command line in which a bare `--zeros` cannot take the next option for its interval, which may start with a minus.
pub(super) fn with_zeros_closed(mut words: Vec<OsString>) -> Vec<OsString> {
    let is_option = |word: &OsString| {
        let rest = word.to_str().and_then(|word| word.strip_prefix('-'));
        rest.is_some_and(|rest| !rest.contains(',') || rest.starts_with('-'))
    };
    for index in 1..words.len() {
        if words[index - 1] == "--zeros" && is_option(&words[index]) {
            words[index - 1].push("=");
        }
    }
    words
}

impl AbelianArgs {
    pub(super) fn plain(&self, read: Reader) -> Result<Question, Failure> {
        let input = plain!(Input {
            text: read(Source::of(&self.hamiltonian))?,
            vars: self.vars.clone(),
            weights: self.weights.clone()
        });
        let options = plain!(Abelian {
            form: read_optional(&self.form, read)?,
            vector_field: read_optional(&self.vector_field, read)?.into_iter().collect(),
            params: self.params.clone(),
            through: self.through.clone(),
            at: self.at.clone(),
            zeros: self.zeros.clone().map(|ends| vec![ends]),
            digits: self.digits,
            plot: self.plot.is_some(),
        });
        Ok(Question::Polynomial { input, about: About::Abelian(options) })
    }
}
