//! The arguments of the questions about a polynomial or a family.

use clap::{Args, Subcommand};
use manin_report::Failure;
use manin_report::question::{self, About, Basis, Engine, Module, Pivots};

use super::integral::EquationArgs;
use super::numeric::PeriodsArgs;
use super::questions::plain;
use crate::settings::Run;
use crate::source::{Reader, Source, read_optional};

#[derive(Debug, Subcommand)]
#[command(defer = true)]
pub(crate) enum PolynomialQuestion {
    /// The degree, top part, Milnor number, Hodge numbers and monomial basis
    #[command(after_help = "Example:\n  manin info 'y^2 - x^3 + 3x'")]
    Info {
        #[command(flatten)]
        input: InputArgs,
        /// Leave out the basis, and so lift the limit on the Milnor number
        #[arg(long)]
        summary: bool,
    },
    /// The polynomials whose roots are the critical values
    #[command(after_help = "Example:\n  manin discriminant 'x^4 + y^4 - x'")]
    Discriminant {
        #[command(flatten)]
        input: InputArgs,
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
        input: InputArgs,
    },
    /// The coordinates of a form in the basis
    #[command(after_help = "Example:\n  manin reduce 'x^3 + y^3 - x*y' --form 'x^3*y*dx' --witness")]
    Reduce {
        #[command(flatten)]
        input: InputArgs,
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
        input: InputArgs,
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
        input: InputArgs,
        /// The Brieskorn module
        #[arg(long, default_value = "h2")]
        module: Module,
        /// Give only the block that this form reaches, in its module, with its coordinates
        #[arg(long, allow_hyphen_values = true, conflicts_with = "module")]
        form: Option<String>,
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
        input: InputArgs,
        #[command(flatten)]
        form: FormArgs,
        #[command(flatten)]
        along: Along,
        /// Give generators of all partial differential operators in the parameters that kill the form
        #[arg(long, conflicts_with = "wrt")]
        system: bool,
        /// The engine [default: the lattice, if that can take the input]
        #[arg(long)]
        engine: Option<Engine>,
        #[command(flatten)]
        equation: EquationArgs,
    },
    /// The mixed Hodge structure: its graded pieces, and compatible bases
    #[command(after_help = "Example:\n  manin hodge 'x^4 + y^4 - x' --basis global")]
    Hodge {
        #[command(flatten)]
        input: InputArgs,
        #[command(flatten)]
        options: HodgeArgs,
    },
    /// The periods of a fibre over a basis of its cycles, in proved digits, with their intersections
    #[command(after_help = "Examples:\n  manin periods 'y^2 = x(x - 1)(x - t)' --at 1/3 --monodromy\n  \
        manin periods 'x^3*y + y^3*z + z^3*x' --projective --riemann")]
    Periods {
        #[command(flatten)]
        input: InputArgs,
        #[command(flatten)]
        options: PeriodsArgs,
    },
}

#[derive(Debug, Args)]
pub(crate) struct InputArgs {
    /// The polynomial: its text, @FILE, or - for standard input
    #[arg(allow_hyphen_values = true)]
    pub(super) polynomial: String,
    /// The variables, the largest first [default: x, y, z, w, u, v, p, q, and other names if f is then tame]
    #[arg(long, value_name = "x,y")]
    vars: Option<Vec<String>>,
    /// The weights of the variables [default: those of least degree that make it tame]
    #[arg(long, value_name = "2,3", value_delimiter = ',', allow_hyphen_values = true)]
    weights: Option<Vec<u32>>,
    /// The parameters of a family, whose fibres are f = 0; t is one unless it is a variable
    #[arg(long, value_name = "a,b")]
    params: Vec<String>,
    /// Read a weighted homogeneous F as a projective hypersurface, and a form P as P*Omega/F^k
    #[arg(long)]
    projective: bool,
    #[command(flatten)]
    pub(super) run: Run,
}

#[derive(Debug, Args)]
pub(crate) struct FormArgs {
    /// The form: a polynomial P for P*dx in H'', or an n-form such as y*dx or x*eta in H' [default: 1, or eta]
    #[arg(long, allow_hyphen_values = true)]
    form: Option<String>,
    /// The Brieskorn module [default: that of the form]
    #[arg(long)]
    module: Option<Module>,
}

#[derive(Debug, Args)]
#[group(skip)]
pub(crate) struct At {
    /// Evaluate where parameters have these values; a bare value is that of the only one
    #[arg(long, value_name = "a=2,b=1/3", allow_hyphen_values = true)]
    at: Vec<String>,
}

#[derive(Debug, Args)]
pub(crate) struct Along {
    /// The parameter to differentiate by
    #[arg(long, value_name = "NAME")]
    wrt: Option<String>,
    #[command(flatten)]
    at: At,
}

#[derive(Debug, Args)]
pub(crate) struct HodgeArgs {
    #[command(flatten)]
    at: At,
    /// The entries that the elimination divides by
    #[arg(long, default_value = "first")]
    pivots: Pivots,
    /// Give a compatible basis
    #[arg(long)]
    basis: Option<Basis>,
    /// The Brieskorn module of the basis [default: h2]
    #[arg(long)]
    module: Option<Module>,
    /// Give the place of this form in the filtrations
    #[arg(long, allow_hyphen_values = true)]
    form: Option<String>,
    /// Give the forms whose periods vanish on every Hodge cycle
    #[arg(long)]
    cycles: bool,
    /// Give the matrices A_F and A_t, the pivots, and the excluded values of t
    #[arg(long)]
    show_elimination: bool,
    /// Apply GE to A_t, clearing a column of the target row with the source row; may be repeated
    #[arg(long, value_name = "SOURCE,TARGET,COLUMN", value_parser = triple)]
    ge: Vec<[usize; 3]>,
}

fn triple(text: &str) -> Result<[usize; 3], &'static str> {
    let numbers: Option<Vec<usize>> = text.split(',').map(|number| number.trim().parse().ok()).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or("expected three indices, such as 3,1,0")
}

impl InputArgs {
    pub(super) fn plain(&self, read: Reader) -> Result<question::Input, Failure> {
        Ok(plain!(Input {
            text: read(Source::of(&self.polynomial))?,
            vars: self.vars.clone(),
            weights: self.weights.clone(),
            params: self.params.clone(),
            projective: self.projective,
        }))
    }
}

impl PolynomialQuestion {
    pub(super) fn input(&self) -> &InputArgs {
        match self {
            Self::Info { input, .. }
            | Self::Discriminant { input, .. }
            | Self::Lattice { input }
            | Self::Reduce { input, .. }
            | Self::Nabla { input, .. }
            | Self::Connection { input, .. }
            | Self::PicardFuchs { input, .. }
            | Self::Periods { input, .. }
            | Self::Hodge { input, .. } => input,
        }
    }

    pub(super) fn about(&self, read: Reader) -> Result<About, Failure> {
        Ok(match self {
            Self::Info { summary, .. } => About::Info(plain!(Info { summary: *summary })),
            Self::Discriminant { at, eta, .. } => {
                About::Discriminant(plain!(Discriminant { at: at.at.clone(), eta: eta.clone() }))
            }
            Self::Lattice { .. } => About::Lattice {},
            Self::Reduce { form, at, witness, .. } => About::Reduce(plain!(Reduce {
                form: read_optional(&form.form, read)?,
                module: form.module,
                at: at.at.clone(),
                witness: *witness,
            })),
            Self::Nabla { form, along, order, formula, .. } => About::Nabla(plain!(Nabla {
                form: read_optional(&form.form, read)?,
                module: form.module,
                wrt: along.wrt.clone(),
                at: along.at.at.clone(),
                order: Some(*order),
                formula: formula.clone(),
            })),
            Self::Connection { module, form, along, .. } => About::Connection(plain!(Connection {
                module: *module,
                form: read_optional(form, read)?,
                wrt: along.wrt.clone(),
                at: along.at.at.clone(),
            })),
            Self::PicardFuchs { form, along, system, engine, equation, .. } => {
                About::PicardFuchs(plain!(PicardFuchs {
                    form: read_optional(&form.form, read)?,
                    module: form.module,
                    wrt: along.wrt.clone(),
                    at: along.at.at.clone(),
                    theta: equation.theta,
                    singularities: equation.singularities,
                    scheme: equation.scheme,
                    connection: equation.connection,
                    depth: equation.depth,
                    system: *system,
                    engine: *engine,
                }))
            }
            Self::Periods { options, .. } => About::Periods(options.plain(read)?),
            Self::Hodge { options, .. } => About::Hodge(plain!(Hodge {
                at: options.at.at.clone(),
                pivots: options.pivots,
                basis: options.basis,
                module: options.module,
                form: read_optional(&options.form, read)?,
                cycles: options.cycles,
                show_elimination: options.show_elimination,
                ge: options.ge.clone(),
            })),
        })
    }
}
