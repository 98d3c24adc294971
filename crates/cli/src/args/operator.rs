//! The arguments of `operator`.

use clap::Args;
use manin_report::Failure;
use manin_report::question::{self, Operation};

use super::questions::plain;
use crate::settings::Run;
use crate::source::{Reader, Source, read_optional};

#[derive(Debug, Args)]
pub(crate) struct OperatorArgs {
    /// The operator, an equation in y, or the JSON of an answer: its text, @FILE, or - for standard input
    #[arg(allow_hyphen_values = true)]
    pub(super) operator: String,
    /// Its variable [default: the one that the text shows]
    #[arg(long, value_name = "NAME")]
    wrt: Option<String>,
    /// Its other parameters
    #[arg(long, value_name = "a,b")]
    params: Vec<String>,
    /// The point to expand at, which may be infinity, and values of the other parameters [default: 0]
    #[arg(long, value_name = "1/2,a=3", allow_hyphen_values = true)]
    at: Vec<String>,
    /// Write the operator in theta = t*D
    #[arg(long)]
    theta: bool,
    /// Keep the operator's factor, in place of bringing it to lowest terms
    #[arg(long)]
    exact: bool,
    /// Leave out the Riemann scheme
    #[arg(long)]
    no_scheme: bool,
    /// Give the quotient and the remainder of the division by M on the right
    #[arg(long, value_name = "M", allow_hyphen_values = true)]
    divide: Option<String>,
    /// Give N terms of each solution in the local basis
    #[arg(long, value_name = "N")]
    series: Option<usize>,
    /// Give the recurrence of the coefficients of series
    #[arg(long)]
    recurrence: bool,
    /// Give the mirror map and its inverse, up to degree N
    #[arg(long, value_name = "N")]
    mirror_map: Option<usize>,
    /// Give N instanton numbers and the Yukawa coupling, for an operator of order 4
    #[arg(long, value_name = "N")]
    instantons: Option<usize>,
    /// The triple intersection number [default: 1]
    #[arg(long, value_name = "K", requires = "instantons", allow_hyphen_values = true)]
    yukawa: Option<String>,
    #[command(flatten)]
    operation: OperationArgs,
    #[command(flatten)]
    pub(super) run: Run,
}

#[derive(Debug, Args)]
#[group(multiple = false)]
struct OperationArgs {
    /// L + M
    #[arg(long, value_name = "M", allow_hyphen_values = true, help_heading = OPERATIONS)]
    plus: Option<String>,
    /// L - M
    #[arg(long, value_name = "M", allow_hyphen_values = true, help_heading = OPERATIONS)]
    minus: Option<String>,
    /// L*M, in which M acts first
    #[arg(long, value_name = "M", allow_hyphen_values = true, help_heading = OPERATIONS)]
    times: Option<String>,
    /// The greatest common right divisor with M
    #[arg(long, value_name = "M", allow_hyphen_values = true, help_heading = OPERATIONS)]
    gcrd: Option<String>,
    /// The least common left multiple with M
    #[arg(long, value_name = "M", allow_hyphen_values = true, help_heading = OPERATIONS)]
    lclm: Option<String>,
    /// The adjoint
    #[arg(long, help_heading = OPERATIONS)]
    adjoint: bool,
    /// The operator of y(R), for a rational function R such as 1/t, t + 1, 2t or t^3
    #[arg(long, value_name = "R", allow_hyphen_values = true, help_heading = OPERATIONS)]
    substitute: Option<String>,
    /// The operator in the variable t^K, which undoes --substitute t^K
    #[arg(long, value_name = "K", help_heading = OPERATIONS)]
    descend: Option<u32>,
}

const OPERATIONS: &str = "One operation, whose result takes the place of the operator L";

impl OperatorArgs {
    pub(super) fn plain(&self, read: Reader) -> Result<question::Operator, Failure> {
        Ok(plain!(Operator {
            text: read(Source::of(&self.operator))?,
            wrt: self.wrt.clone(),
            params: self.params.clone(),
            at: self.at.clone(),
            operation: self.operation.plain(read)?,
            exact: self.exact,
            theta: self.theta,
            no_scheme: self.no_scheme,
            divide: read_optional(&self.divide, read)?,
            series: self.series,
            recurrence: self.recurrence,
            mirror_map: self.mirror_map,
            instantons: self.instantons,
            yukawa: self.yukawa.clone(),
        }))
    }
}

impl OperationArgs {
    fn plain(&self, read: Reader) -> Result<Option<Operation>, Failure> {
        let given = [
            read_optional(&self.plus, read)?.map(Operation::Plus),
            read_optional(&self.minus, read)?.map(Operation::Minus),
            read_optional(&self.times, read)?.map(Operation::Times),
            read_optional(&self.gcrd, read)?.map(Operation::Gcrd),
            read_optional(&self.lclm, read)?.map(Operation::Lclm),
            read_optional(&self.substitute, read)?.map(Operation::Substitute),
            self.adjoint.then_some(Operation::Adjoint),
            self.descend.map(Operation::Descend),
        ];
        Ok(given.into_iter().flatten().next())
    }
}
