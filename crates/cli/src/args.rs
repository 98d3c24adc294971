//! The command line. The doc comments here are the text of `--help` and of the man pages.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::error::{ContextKind, ErrorKind};
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum, value_parser};
use manin_algebra::Limits;

pub use crate::batch::BatchArgs;
pub use crate::bench::BenchArgs;
use crate::render::Format;
pub use crate::shard::Shard;

/// Exact Gauss-Manin connections, Picard-Fuchs equations and mixed Hodge structures of tame
/// polynomials and their families.
#[derive(Debug, Parser)]
#[command(
    name = "manin",
    version,
    after_help = "Example:\n  manin picard-fuchs 'x*y*(x + y - 1)'\n\n\
    The exit status is 0 for success, 2 for bad input, 3 for a limit, and 1 otherwise."
)]
pub struct Cli {
    #[command(subcommand)]
    #[allow(missing_docs)]
    pub command: Command,
}

impl Cli {
    /// Parses a command line.
    ///
    /// A polynomial may start with a minus sign, so a mistyped option can pass for one. Whenever that
    /// may have happened, the strict grammar is asked, which names the option and suggests another.
    pub fn read<T: Into<OsString> + Clone>(grammar: &mut clap::Command, words: &[T]) -> Result<Command, clap::Error> {
        let parsed = grammar
            .try_get_matches_from_mut(words.iter().cloned())
            .and_then(|matches| Self::from_arg_matches(&matches));
        let is_suspect = match &parsed {
            Ok(Self { command: Command::Question(question) }) => {
                question.about().is_ok_and(|about| about.polynomial.starts_with("--"))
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

#[allow(missing_docs)]
#[derive(Debug, Subcommand)]
#[command(defer = true)]
pub enum Command {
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

#[allow(missing_docs)]
#[derive(Debug, Subcommand)]
#[command(defer = true)]
pub enum Question {
    /// The degree, top part, Milnor number, Hodge numbers and monomial basis
    #[command(after_help = "Example:\n  manin info 'y^2 - x^3 + 3x'")]
    Info {
        #[command(flatten)]
        about: About,
        /// Leave out the basis, and so lift the limit on the Milnor number
        #[arg(long)]
        summary: bool,
    },
    /// The polynomials whose roots are the critical values
    #[command(after_help = "Example:\n  manin discriminant 'x^4 + y^4 - x'")]
    Discriminant {
        #[command(flatten)]
        about: About,
        #[command(flatten)]
        at: At,
        /// Also give the form eta_f with S(f) dx = df ^ eta_f, for S or else the minimal polynomial
        #[arg(long, value_name = "S", num_args = 0..=1, require_equals = true, default_missing_value = "")]
        eta: Option<String>,
    },
    /// The constant matrices A_k by which t acts on the Brieskorn lattice
    #[command(after_help = "Example:\n  manin lattice 'x^5 + y^5 + x^2*y^2'")]
    Lattice {
        #[command(flatten)]
        about: About,
    },
    /// The coordinates of a form in the basis
    #[command(after_help = "Example:\n  manin reduce 'x^3 + y^3 - x*y' --form 'x^3*y*dx' --witness")]
    Reduce {
        #[command(flatten)]
        about: About,
        #[command(flatten)]
        form: FormArgs,
        #[command(flatten)]
        at: At,
        /// Also give the forms that prove the reduction, by the paper's exact algorithm
        #[arg(long)]
        witness: bool,
    },
    /// A derivative of a form under the Gauss-Manin connection
    #[command(after_help = "Example:\n  manin nabla 'x^4 + y^4 - x' --form y --order 2")]
    Nabla {
        #[command(flatten)]
        about: About,
        #[command(flatten)]
        form: FormArgs,
        #[command(flatten)]
        along: Along,
        /// The order of the derivative
        #[arg(long, value_name = "K", default_value_t = 1)]
        order: usize,
        /// Use the paper's formula with eta_f, for S or else the minimal polynomial
        #[arg(long, value_name = "S", num_args = 0..=1, require_equals = true, default_missing_value = "")]
        formula: Option<String>,
    },
    /// The matrix of the Gauss-Manin connection, for t or for each parameter
    #[command(after_help = "Example:\n  manin connection 'y^2 - 4x^3 + a*x + b' --params a,b")]
    Connection {
        #[command(flatten)]
        about: About,
        /// The Brieskorn module
        #[arg(long, default_value = "h2")]
        module: ModuleName,
        #[command(flatten)]
        along: Along,
    },
    /// The differential operator of least order that kills the periods of a form
    #[command(
        visible_alias = "pf",
        after_help = "Examples:\n  manin picard-fuchs 'y^2 = x(x - 1)(x - t)'\n  \
        manin pf 'x^5 + y^5 + z^5 + w^5 + u^5 - 5t*x*y*z*w*u' --projective --theta"
    )]
    PicardFuchs {
        #[command(flatten)]
        about: About,
        #[command(flatten)]
        form: FormArgs,
        #[command(flatten)]
        along: Along,
        /// Write the operator in theta = t*D
        #[arg(long, conflicts_with = "at")]
        theta: bool,
        /// Factor the leading coefficient into true and apparent singular points, as text and latex do without --certify
        #[arg(long)]
        singularities: bool,
    },
    /// The mixed Hodge structure: its graded pieces, and compatible bases
    #[command(after_help = "Example:\n  manin hodge 'x^4 + y^4 - x' --basis global")]
    Hodge {
        #[command(flatten)]
        about: About,
        #[command(flatten)]
        options: HodgeArgs,
    },
    /// The reduced Gröbner basis of a system in msolve's format
    #[command(after_help = "Example:\n  printf 'x,y\\n0\\nx^2 + y^2 - 1,\\nx*y - 1/2' | manin groebner - --order lex")]
    Groebner(GroebnerArgs),
}

impl Question {
    /// The polynomial that the question is about, unless it is about an ideal.
    pub fn about(&self) -> Result<&About, &GroebnerArgs> {
        match self {
            Self::Info { about, .. }
            | Self::Discriminant { about, .. }
            | Self::Lattice { about }
            | Self::Reduce { about, .. }
            | Self::Nabla { about, .. }
            | Self::Connection { about, .. }
            | Self::PicardFuchs { about, .. }
            | Self::Hodge { about, .. } => Ok(about),
            Self::Groebner(arguments) => Err(arguments),
        }
    }

    /// The options that every question has.
    pub fn run(&self) -> &Run {
        self.about().map_or_else(|arguments| &arguments.run, |about| &about.run)
    }

    /// The limits in force.
    pub fn limits(&self) -> Limits {
        let (given, mut limits) = (&self.run().limits, Limits::default());
        let milnor = if matches!(self, Self::Info { summary: true, .. }) { u64::MAX } else { limits.milnor };
        limits.exponent = given.max_exponent.unwrap_or(limits.exponent);
        limits.nesting = given.max_nesting.unwrap_or(limits.nesting);
        limits.terms = given.max_terms.unwrap_or(limits.terms);
        limits.milnor = given.max_milnor.unwrap_or(milnor);
        limits.memory = given.max_memory.or_else(crate::monitor::machine_memory).unwrap_or(limits.memory);
        limits
    }
}

#[allow(missing_docs)]
#[derive(Debug, Args)]
pub struct About {
    /// The polynomial: its text, @FILE, or - for standard input
    #[arg(allow_hyphen_values = true)]
    pub polynomial: String,
    /// The variables, the largest first [default: the names in the text]
    #[arg(long, value_name = "x,y", value_delimiter = ',')]
    pub vars: Option<Vec<String>>,
    /// The weights of the variables [default: those of least degree that make it tame]
    #[arg(long, value_name = "2,3", value_delimiter = ',', allow_hyphen_values = true)]
    pub weights: Option<Vec<u32>>,
    /// The parameters of a family, whose fibres are f = 0; t is one unless it is a variable
    #[arg(long, value_name = "a,b", value_delimiter = ',')]
    pub params: Vec<String>,
    /// Read a weighted homogeneous F as a projective hypersurface, and a form P as P*Omega/F^k
    #[arg(long)]
    pub projective: bool,
    #[command(flatten)]
    pub run: Run,
}

#[allow(missing_docs)]
#[derive(Debug, Args)]
pub struct FormArgs {
    /// The form: a polynomial P for P*dx in H'', or an n-form such as y*dx or x*eta in H' [default: 1, or eta]
    #[arg(long, allow_hyphen_values = true)]
    pub form: Option<String>,
    /// The Brieskorn module [default: that of the form]
    #[arg(long)]
    pub module: Option<ModuleName>,
}

#[allow(missing_docs)]
#[derive(Debug, Args)]
#[group(skip)]
pub struct At {
    /// Evaluate where parameters have these values; a bare value is that of the only one
    #[arg(long, value_name = "a=2,b=1/3", value_delimiter = ',', allow_hyphen_values = true)]
    pub at: Vec<String>,
}

#[allow(missing_docs)]
#[derive(Debug, Args)]
pub struct Along {
    /// The parameter to differentiate by
    #[arg(long, value_name = "NAME")]
    pub wrt: Option<String>,
    #[command(flatten)]
    pub at: At,
}

#[allow(missing_docs)]
#[derive(Debug, Args)]
pub struct HodgeArgs {
    #[command(flatten)]
    pub at: At,
    /// The entries that the elimination divides by
    #[arg(long, default_value = "first")]
    pub pivots: PivotRule,
    /// Give a compatible basis
    #[arg(long)]
    pub basis: Option<BasisKind>,
    /// The Brieskorn module of the basis [default: h2]
    #[arg(long)]
    pub module: Option<ModuleName>,
    /// Give the place of this form in the filtrations
    #[arg(long, allow_hyphen_values = true)]
    pub form: Option<String>,
    /// Give the forms whose periods vanish on every Hodge cycle
    #[arg(long)]
    pub cycles: bool,
    /// Give the matrices A_F and A_t, the pivots, and the excluded values of t
    #[arg(long)]
    pub show_elimination: bool,
    /// Apply GE to A_t, clearing a column of the target row with the source row; may be repeated
    #[arg(long, value_name = "SOURCE,TARGET,COLUMN", value_parser = triple)]
    pub ge: Vec<[usize; 3]>,
}

#[allow(missing_docs)]
#[derive(Debug, Args)]
pub struct GroebnerArgs {
    /// The system, or - for standard input
    pub file: PathBuf,
    /// The monomial order
    #[arg(long, default_value = "grevlex")]
    pub order: OrderName,
    /// The weights of the variables
    #[arg(long, value_name = "2,3", value_delimiter = ',', allow_hyphen_values = true)]
    pub weights: Option<Vec<u32>>,
    /// Put the first K variables in a block of their own; the whole basis is printed
    #[arg(long, value_name = "K")]
    pub eliminate: Option<usize>,
    /// The algorithm modulo each prime
    #[arg(long, default_value = "f4")]
    pub algorithm: AlgorithmName,
    /// Give the normal form of a polynomial; may be repeated
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    pub reduce: Vec<String>,
    /// Give the standard monomials
    #[arg(long)]
    pub kbase: bool,
    /// Give each element in terms of the generators
    #[arg(long)]
    pub cofactors: bool,
    /// Give the numerator of the Hilbert series of the leading monomials, and the Krull dimension
    #[arg(long)]
    pub hilbert: bool,
    #[command(flatten)]
    pub run: Run,
}

#[allow(missing_docs)]
#[derive(Debug, Args)]
pub struct Run {
    /// The format of the result
    #[arg(long, default_value = "text", display_order = 100)]
    pub format: Format,
    /// Write the result to a file, or with - to a terminal however long it is
    #[arg(short, long, value_name = "FILE", display_order = 100)]
    pub output: Option<PathBuf>,
    /// Prove the answer, or say what could not be proved
    #[arg(long, display_order = 100)]
    pub certify: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=4096), help_heading = "Running")]
    pub threads: Option<u16>,
    /// The seed of the random primes, which never changes the result
    #[arg(long, value_name = "N", help_heading = "Running")]
    pub seed: Option<u64>,
    /// Keep modular images here, so that a killed run resumes and several tasks share the work
    #[arg(long, value_name = "DIR", help_heading = "Running")]
    pub work_dir: Option<PathBuf>,
    /// This is task I of the N that share the work directory [default: from a Slurm array]
    #[arg(long, value_name = "I/N", requires = "work_dir", help_heading = "Running")]
    pub shard: Option<Shard>,
    /// Print the time by stage, the primes and the peak memory, as JSON on standard error
    #[arg(long, help_heading = "Running")]
    pub stats: bool,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[allow(missing_docs)]
#[derive(Debug, Args)]
pub struct LimitArgs {
    /// The largest exponent [default: 1000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub max_exponent: Option<u64>,
    /// The deepest nesting of parentheses [default: 1000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub max_nesting: Option<u64>,
    /// The most terms after expansion [default: 2000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub max_terms: Option<u64>,
    /// The largest Milnor number, or dimension of a quotient that is listed [default: 1000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub max_milnor: Option<u64>,
    /// The most memory, such as 500M or 4G [default: the machine's]
    #[arg(long, value_name = "BYTES", value_parser = bytes, help_heading = "Limits")]
    pub max_memory: Option<u64>,
    /// The most time [default: none]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    pub max_time: Option<Duration>,
}

#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum ModuleName {
    /// H', of n-forms
    H1,
    /// H'', of (n+1)-forms
    H2,
}

#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum PivotRule {
    First,
    Diagonal,
}

#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum BasisKind {
    /// The derivatives of the main theorem, a basis off the excluded set
    Local,
    /// Polynomial forms, a basis of the Brieskorn module itself unless there is an obstruction
    Global,
}

#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum OrderName {
    Grevlex,
    Grlex,
    Lex,
}

#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum AlgorithmName {
    /// F4, with random combinations of rows where the prime is large
    F4,
    /// F4, reducing every row
    ExactF4,
    /// Buchberger's algorithm
    Buchberger,
}

fn triple(text: &str) -> Result<[usize; 3], &'static str> {
    let numbers: Option<Vec<usize>> = text.split(',').map(|number| number.trim().parse().ok()).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or("expected three indices, such as 3,1,0")
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.trim().parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("expected a positive number of seconds")
}

pub(crate) fn bytes(text: &str) -> Result<u64, &'static str> {
    let text = text.trim().to_uppercase();
    let text = text.trim_end_matches('B').trim_end_matches('I');
    let power = text.chars().last().and_then(|unit| "KMGT".find(unit)).map_or(0, |index| index as i32 + 1);
    let number = text
        .strip_suffix(['K', 'M', 'G', 'T'])
        .unwrap_or(text)
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|number| *number > 0.0);
    Ok((number.ok_or("expected a size such as 500M or 4G")? * 1024f64.powi(power)) as u64)
}
