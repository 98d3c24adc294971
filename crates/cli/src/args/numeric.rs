//! The arguments of `transition`, `monodromy` and `periods`.

use std::path::PathBuf;

use clap::Args;
use manin_report::Failure;
use manin_report::question;

use super::questions::plain;
use crate::settings::Run;
use crate::source::{Reader, Source};

#[derive(Debug, Args)]
pub(crate) struct NumericArgs {
    /// An operator, or the JSON of an operator or a connection: its text, @FILE, or - for standard input
    #[arg(allow_hyphen_values = true)]
    pub(super) operator: String,
    /// The digits that are right in each row, counted from its largest entry [default: 30]
    #[arg(long, value_name = "D")]
    digits: Option<u64>,
    /// Its variable [default: the one that the text shows]
    #[arg(long, value_name = "NAME")]
    wrt: Option<String>,
    /// Its other parameters
    #[arg(long, value_name = "a,b")]
    params: Vec<String>,
    /// The values of those
    #[arg(long, value_name = "a=2,b=1/3", allow_hyphen_values = true)]
    at: Vec<String>,
    /// Take the connection from JSON that has an operator too
    #[arg(long)]
    system: bool,
    #[command(flatten)]
    pub(super) run: Run,
}

#[derive(Debug, Args)]
pub(crate) struct TransitionArgs {
    /// The vertices, such as 1/2+i/3, 0.25 or root(t^2 - 2, 1); they may be regular singular points
    #[arg(long, value_name = "P0,P1,...", required = true, allow_hyphen_values = true)]
    path: Vec<String>,
    /// Give the final coordinates of the one solution with these at the start
    #[arg(long, value_name = "1,0,...", allow_hyphen_values = true)]
    initial: Option<Vec<String>>,
    #[command(flatten)]
    pub(super) equation: NumericArgs,
}

#[derive(Debug, Args)]
pub(crate) struct MonodromyArgs {
    /// The base point, which may be a regular singular one [default: 0, unless that is irregular]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    base: Option<String>,
    #[command(flatten)]
    pub(super) equation: NumericArgs,
}

#[derive(Debug, Args)]
pub(crate) struct PeriodsArgs {
    /// The values of the parameters, of which one may be complex [default for a fixed polynomial: t=0]
    #[arg(long, value_name = "a=2,t=1+i", allow_hyphen_values = true)]
    at: Vec<String>,
    /// The digits that are right in each row, counted from its largest entry [default: 30]
    #[arg(long, value_name = "D")]
    digits: Option<u64>,
    /// Also give the periods of this form, such as x*y, y*dx or dx/y; may be repeated
    #[arg(long, allow_hyphen_values = true)]
    form: Vec<String>,
    /// Carry the cycles from that point through these, and answer at the last
    #[arg(long, value_name = "P1,P2,...", allow_hyphen_values = true)]
    path: Vec<String>,
    /// Give the integer matrix of each loop
    #[arg(long)]
    monodromy: bool,
    /// The parameter that the path and the loops are in
    #[arg(long, value_name = "NAME")]
    wrt: Option<String>,
    /// Give a symplectic basis and the Riemann matrix of a curve
    #[arg(long)]
    riemann: bool,
    /// Search for the Hodge cycles of a projective hypersurface; this is no proof
    #[arg(long)]
    hodge_cycles: bool,
    /// Draw the critical values with their paths, and the Dynkin diagram
    #[arg(long, value_name = "FILE.svg")]
    pub(super) plot: Option<PathBuf>,
}

impl PeriodsArgs {
    pub(super) fn plain(&self, read: Reader) -> Result<question::Periods, Failure> {
        Ok(plain!(Periods {
            at: self.at.clone(),
            wrt: self.wrt.clone(),
            digits: self.digits,
            forms: self.form.iter().map(|text| read(Source::of(text))).collect::<Result<_, _>>()?,
            path: self.path.clone(),
            monodromy: self.monodromy,
            riemann: self.riemann,
            hodge_cycles: self.hodge_cycles,
            plot: self.plot.is_some(),
        }))
    }
}

impl NumericArgs {
    fn plain(&self, read: Reader) -> Result<question::Equation, Failure> {
        Ok(plain!(Equation {
            text: read(Source::of(&self.operator))?,
            wrt: self.wrt.clone(),
            params: self.params.clone(),
            at: self.at.clone(),
            system: self.system,
            digits: self.digits,
        }))
    }
}

impl TransitionArgs {
    pub(super) fn plain(&self, read: Reader) -> Result<question::Transition, Failure> {
        Ok(plain!(Transition {
            equation: self.equation.plain(read)?,
            path: self.path.clone(),
            initial: self.initial.clone()
        }))
    }
}

impl MonodromyArgs {
    pub(super) fn plain(&self, read: Reader) -> Result<question::Monodromy, Failure> {
        Ok(plain!(Monodromy { equation: self.equation.plain(read)?, base: self.base.clone() }))
    }
}
