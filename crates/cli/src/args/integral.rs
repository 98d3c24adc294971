//! The arguments of `integral`, `laurent` and `diagonal`.

use clap::Args;
use manin_report::Failure;
use manin_report::question::{Kind, Question};

use super::questions::plain;
use crate::settings::Run;
use crate::source::{Reader, Source};

// How an operator is found and written. A doc comment would become the summary of the command.
#[derive(Debug, Args)]
#[group(skip)]
pub(crate) struct EquationArgs {
    /// Write the operator in theta = t*D
    #[arg(long)]
    pub(super) theta: bool,
    /// Factor the leading coefficient into true and apparent singular points, as text and latex do without --certify
    #[arg(long)]
    pub(super) singularities: bool,
    /// Give the Riemann scheme: the exponents at each singular point
    #[arg(long)]
    pub(super) scheme: bool,
    /// Give the forms that the integrand reduces to, and their system of first order
    #[arg(long)]
    pub(super) connection: bool,
    /// Reduce the integrand by the relations up to this order of a pole [default: found by a search]
    #[arg(long, value_name = "Q")]
    pub(super) depth: Option<u32>,
}

#[derive(Debug, Args)]
pub(crate) struct FunctionArgs {
    /// The function: its text, @FILE, or - for standard input
    #[arg(allow_hyphen_values = true)]
    pub(super) function: String,
    /// The variables [default: for a series all names, and otherwise x, y, z, w, u, v, p and q]
    #[arg(long, value_name = "x,y")]
    vars: Option<Vec<String>>,
    /// The parameters
    #[arg(long, value_name = "a,b")]
    params: Vec<String>,
    /// The parameter to differentiate by, or the variable of the series [default: t]
    #[arg(long, value_name = "NAME")]
    wrt: Option<String>,
    /// Give parameters these values
    #[arg(long, value_name = "a=2,b=1/3", allow_hyphen_values = true)]
    at: Vec<String>,
    #[command(flatten)]
    equation: EquationArgs,
    #[command(flatten)]
    pub(super) run: Run,
}

#[derive(Debug, Args)]
pub(crate) struct IntegralArgs {
    #[command(flatten)]
    pub(super) function: FunctionArgs,
    /// Allow only the cycles that avoid the coordinate hyperplanes
    #[arg(long)]
    torus: bool,
    /// Integrate R*Omega over cycles in projective space
    #[arg(long)]
    projective: bool,
    /// The weights of the projective space [default: 1, or the only ones that fit]
    #[arg(long, value_name = "1,1,2", value_delimiter = ',', requires = "projective")]
    weights: Option<Vec<u32>>,
}

#[derive(Debug, Args)]
pub(crate) struct SeriesArgs {
    #[command(flatten)]
    pub(super) function: FunctionArgs,
    /// Give the first N terms of the series
    #[arg(long, value_name = "N")]
    terms: Option<usize>,
}

impl FunctionArgs {
    fn plain(
        &self,
        kind: Kind,
        read: Reader,
    ) -> Result<(manin_report::question::Input, manin_report::question::Integral), Failure> {
        let input = plain!(Input {
            text: read(Source::of(&self.function))?,
            vars: self.vars.clone(),
            params: self.params.clone(),
            wrt: self.wrt.clone(),
        });
        let EquationArgs { theta, singularities, scheme, connection, depth } = self.equation;
        let options = plain!(Integral {
            kind: kind,
            at: self.at.clone(),
            depth: depth,
            connection: connection,
            theta: theta,
            singularities: singularities,
            scheme: scheme,
        });
        Ok((input, options))
    }
}

impl IntegralArgs {
    pub(super) fn plain(&self, read: Reader) -> Result<Question, Failure> {
        let (mut input, mut options) = self.function.plain(Kind::Integral, read)?;
        input.projective = self.projective;
        input.weights.clone_from(&self.weights);
        options.torus = self.torus;
        Ok(Question::Integral { input, options })
    }
}

impl SeriesArgs {
    pub(super) fn plain(&self, kind: Kind, read: Reader) -> Result<Question, Failure> {
        let (input, mut options) = self.function.plain(kind, read)?;
        options.terms = self.terms;
        Ok(Question::Integral { input, options })
    }
}
