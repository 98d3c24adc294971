//! The command line. The doc comments in this module are the text of `--help` and of the man pages.

mod questions;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

pub(crate) use questions::Question;

use crate::batch::BatchArgs;
use crate::bench::BenchArgs;

/// The table at the top of the help, which is that of the README.
const GUIDE: &str = "\
I have                    I want                               Command
a polynomial or a family  its Picard-Fuchs equation            pf
                          its connection or Hodge structure    connection, hodge
a smooth hypersurface     periods, monodromy, Picard lattice   periods
any plane curve           its Riemann matrix, endomorphisms    periods --jacobian
a perturbed Hamiltonian   its limit cycles                     abelian
an integral               its value, or its series in eps      integrate
                          its equation in a parameter          integral
a Feynman graph           its masters, equations and values    feynman
a walk, or a fraction     constant terms, or the diagonal      laurent, diagonal
terms or a recurrence     far terms, the sum, asymptotics      series
a differential equation   its exponents or mirror map          operator
                          its solutions or monodromy           transition, monodromy
polynomial equations      a Gröbner basis or an elimination    groebner
many of these             to run them on a machine or cluster  batch";

/// Periods: their exact differential equations, their values in proved digits, and their geometry.
#[derive(Debug, Parser)]
#[command(
    name = "manin",
    version,
    help_template = "{about-with-newline}\n{usage-heading} {usage}\n\n{before-help}{all-args}{after-help}",
    before_help = GUIDE,
    after_help = "Example:\n  manin picard-fuchs 'x*y*(x + y - 1)'\n\n\
    The exit status is 0 for success, 2 for bad input, 3 for a limit, and 1 otherwise."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

impl Cli {
    /// Parses a command line.
    ///
    /// A polynomial may start with a minus sign, so a mistyped option can pass for one. Whenever that
    /// may have happened, the strict grammar is asked, which names the option and suggests another.
    pub(crate) fn read<T: Into<OsString> + Clone>(
        grammar: &mut clap::Command,
        words: &[T],
    ) -> Result<Command, clap::Error> {
        let words = questions::with_bare_options_closed(words.iter().cloned().map(Into::into).collect());
        let parsed = grammar
            .try_get_matches_from_mut(words.iter().cloned())
            .and_then(|matches| Self::from_arg_matches(&matches));
        let is_suspect = match &parsed {
            Ok(Self { command: Command::Question(question) }) => {
                question.subject().is_some_and(|text| text.starts_with("--"))
            }
            other => other.as_ref().is_err_and(|error| error.kind() == ErrorKind::UnknownArgument),
        };
        let complain = || {
            let mut grammar = Self::command();
            grammar.build();
            let strict = |argument: clap::Arg| {
                if argument.is_positional() { argument.allow_hyphen_values(false) } else { argument }
            };
            grammar
                .mut_subcommands(|command| command.mut_args(strict))
                .try_get_matches_from(words.iter().cloned())
                .err()
        };
        let complaint = is_suspect.then(complain);
        let names_option = |error: &clap::Error| {
            error.get(ContextKind::InvalidArg).is_some_and(|argument| argument.to_string().starts_with("--"))
        };
        complaint
            .flatten()
            .filter(|error| error.kind() == ErrorKind::UnknownArgument && names_option(error))
            .map_or(parsed.map(|cli| cli.command), Err)
    }
}

#[derive(Debug, Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    #[command(flatten)]
    Question(Box<Question>),
    /// Run many jobs in parallel, each within limits, and resume where a run stopped
    #[command(after_help = "Examples:\n  manin batch jobs.jsonl --output results.jsonl --max-time 60\n  \
        manin batch polynomials.txt -- hodge --pivots diagonal")]
    Batch(BatchArgs),
    /// Time a question on polynomials of growing Milnor number
    #[command(after_help = "Example:\n  manin bench fermat --variables 2 --max-time 5 -- discriminant")]
    Bench(BenchArgs),
    /// Print a script that completes commands in a shell
    #[command(after_help = "Example:\n  manin completions bash > ~/.local/share/bash-completion/completions/manin")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page, or write the pages of all commands to a directory
    #[command(after_help = "Example:\n  manin man ~/.local/share/man/man1")]
    Man {
        /// Where to write the pages
        directory: Option<PathBuf>,
    },
    /// Answer the jobs of a batch
    #[command(hide = true)]
    Worker,
}
