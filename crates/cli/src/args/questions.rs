//! The commands that ask a question, and their way to the plain data of `manin-report`.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use manin_report::Failure;
use manin_report::question::{self, Algorithm, Kind, Order};

use super::abelian::AbelianArgs;
use super::integral::{IntegralArgs, SeriesArgs};
use super::numeric::{MonodromyArgs, TransitionArgs};
use super::operator::OperatorArgs;
use super::polynomial::PolynomialQuestion;
use crate::settings::Run;
use crate::source::{Reader, Source};

#[derive(Debug, Subcommand)]
#[command(defer = true)]
pub(crate) enum Question {
    #[command(flatten)]
    Polynomial(PolynomialQuestion),
    /// The integrals of a form over the real ovals of a Hamiltonian: values, zeros and limit cycles
    #[command(after_help = "Examples:\n  manin abelian 'y^2/2 - x^2/2 + x^4/4'\n  \
        manin abelian '(x^2 + y^2)/2' --vector-field '0, (1 - x^2)*y' --zeros 1/10,10")]
    Abelian(AbelianArgs),
    /// The operator that kills the periods of a rational function
    #[command(after_help = "Example:\n  manin integral '1/((x + 4y + 9)(x*y + x + y) - t*x*y)' --connection")]
    Integral(IntegralArgs),
    /// The least operator of the constant terms of the powers of a Laurent polynomial
    #[command(after_help = "Example:\n  manin laurent 'x + y + z + 1/(x*y*z)' --theta --terms 9")]
    Laurent(SeriesArgs),
    /// The least operator of the diagonal of a rational power series
    #[command(after_help = "Example:\n  manin diagonal '1/((1 - x - y)(1 - z - w) - x*y*z*w)' --terms 5")]
    Diagonal(SeriesArgs),
    /// A differential operator: its arithmetic, Riemann scheme, series and mirror map
    #[command(after_help = "Examples:\n  manin operator 't(1 - t)*D^2 + (1 - 2t)*D - 1/4' --series 4\n  \
        manin operator 'θ^4 - 5t(5θ + 1)(5θ + 2)(5θ + 3)(5θ + 4)' --instantons 3 --yukawa 5")]
    Operator(OperatorArgs),
    /// The solutions of an equation along a path, in proved digits
    #[command(
        after_help = "Example:\n  manin transition 't(1 - t)*D^2 + (1 - 2t)*D - 1/4' --path 0,1/2+i,2 --digits 50"
    )]
    Transition(TransitionArgs),
    /// The loops about the singular points of an equation, and their matrices
    #[command(
        after_help = "Example:\n  manin pf 'y^2 = x(x - 1)(x - t)' --format json | manin monodromy - --digits 10"
    )]
    Monodromy(MonodromyArgs),
    /// The reduced Gröbner basis of a system in msolve's format
    #[command(after_help = "Example:\n  printf 'x,y\\n0\\nx^2 + y^2 - 1,\\nx*y - 1/2' | manin groebner - --order lex")]
    Groebner(GroebnerArgs),
}

impl Question {
    /// The argument that the question is about, if that may start with a minus sign.
    pub(super) fn subject(&self) -> Option<&str> {
        match self {
            Self::Polynomial(question) => Some(&question.input().polynomial),
            Self::Abelian(arguments) => Some(&arguments.hamiltonian),
            Self::Operator(arguments) => Some(&arguments.operator),
            Self::Integral(IntegralArgs { function, .. })
            | Self::Laurent(SeriesArgs { function, .. })
            | Self::Diagonal(SeriesArgs { function, .. }) => Some(&function.function),
            Self::Transition(TransitionArgs { equation, .. }) | Self::Monodromy(MonodromyArgs { equation, .. }) => {
                Some(&equation.operator)
            }
            Self::Groebner(_) => None,
        }
    }

    /// The options that every question has.
    pub(crate) fn run(&self) -> &Run {
        match self {
            Self::Polynomial(question) => &question.input().run,
            Self::Integral(IntegralArgs { function, .. })
            | Self::Laurent(SeriesArgs { function, .. })
            | Self::Diagonal(SeriesArgs { function, .. }) => &function.run,
            Self::Transition(TransitionArgs { equation, .. }) | Self::Monodromy(MonodromyArgs { equation, .. }) => {
                &equation.run
            }
            Self::Abelian(arguments) => &arguments.run,
            Self::Operator(arguments) => &arguments.run,
            Self::Groebner(arguments) => &arguments.run,
        }
    }

    /// The file for the picture, if one is asked for.
    pub(crate) fn plot(&self) -> Option<&Path> {
        match self {
            Self::Polynomial(PolynomialQuestion::Periods { options, .. }) => options.plot.as_deref(),
            Self::Abelian(arguments) => arguments.plot.as_deref(),
            _ => None,
        }
    }

    /// Whether the answer is small whatever the Milnor number, so that the default limit on it does not apply.
    pub(crate) fn is_summary(&self) -> bool {
        matches!(self, Self::Polynomial(PolynomialQuestion::Info { summary: true, .. }))
    }

    /// The question as plain data, with the text of each file that it names.
    pub(crate) fn plain(&self, read: Reader) -> Result<question::Question, Failure> {
        Ok(match self {
            Self::Polynomial(question) => {
                question::Question::Polynomial { input: question.input().plain(read)?, about: question.about(read)? }
            }
            Self::Abelian(arguments) => arguments.plain(read)?,
            Self::Integral(arguments) => arguments.plain(read)?,
            Self::Laurent(arguments) => arguments.plain(Kind::Laurent, read)?,
            Self::Diagonal(arguments) => arguments.plain(Kind::Diagonal, read)?,
            Self::Transition(arguments) => question::Question::Transition(arguments.plain(read)?),
            Self::Monodromy(arguments) => question::Question::Monodromy(arguments.plain(read)?),
            Self::Operator(arguments) => question::Question::Operator(arguments.plain(read)?),
            Self::Groebner(arguments) => question::Question::Groebner(arguments.plain(read)?),
        })
    }
}

/// The options of a question in `manin-report`, which has no struct literals for other crates.
macro_rules! plain {
    ($kind:ident { $($field:ident: $value:expr),* $(,)? }) => {{
        let mut options = manin_report::question::$kind::default();
        $(options.$field = $value;)*
        options
    }};
}
pub(super) use plain;

#[derive(Debug, Args)]
pub(crate) struct GroebnerArgs {
    /// The system, or - for standard input
    file: PathBuf,
    /// The monomial order
    #[arg(long, default_value = "grevlex")]
    order: Order,
    /// The weights of the variables
    #[arg(long, value_name = "2,3", value_delimiter = ',', allow_hyphen_values = true)]
    weights: Option<Vec<u32>>,
    /// Put the first K variables in a block of their own; the whole basis is printed, unless --eliminated
    #[arg(long, value_name = "K")]
    eliminate: Option<usize>,
    /// Give only the basis of the elimination ideal, in the other variables
    #[arg(long, requires = "eliminate")]
    eliminated: bool,
    /// Saturate by the ideal of these polynomials first
    #[arg(long, value_name = "P,Q", allow_hyphen_values = true)]
    saturate: Vec<String>,
    /// Take the rational functions of these names as coefficients
    #[arg(long, value_name = "a,b")]
    pub(crate) params: Vec<String>,
    /// The algorithm modulo each prime
    #[arg(long, default_value = "f4")]
    algorithm: Algorithm,
    /// Give the normal form of a polynomial; may be repeated
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    reduce: Vec<String>,
    /// Give the standard monomials
    #[arg(long)]
    kbase: bool,
    /// Give each element in terms of the generators
    #[arg(long)]
    cofactors: bool,
    /// Give the numerator of the Hilbert series of the leading monomials, and the Krull dimension
    #[arg(long)]
    hilbert: bool,
    #[command(flatten)]
    run: Run,
}

impl GroebnerArgs {
    fn plain(&self, read: Reader) -> Result<question::Groebner, Failure> {
        Ok(plain!(Groebner {
            text: read(Source::file(&self.file))?,
            order: self.order,
            weights: self.weights.clone(),
            eliminate: self.eliminate,
            eliminated: self.eliminated,
            saturate: self.saturate.iter().map(|text| read(Source::of(text))).collect::<Result<_, _>>()?,
            params: self.params.clone(),
            algorithm: self.algorithm,
            reduce: self.reduce.iter().map(|text| read(Source::of(text))).collect::<Result<_, _>>()?,
            kbase: self.kbase,
            cofactors: self.cofactors,
            hilbert: self.hilbert,
        }))
    }
}
