//! The questions, as plain data. Their fields are named after the command's options.
//!
//! Each is made from its `Default`, or read by serde, where a field that is left out has its default.

use serde::Deserialize;

/// Declares a question's options: public fields with defaults, to which more may be added.
macro_rules! options {
    ($(#[$meta:meta])* pub struct $name:ident { $($body:tt)* }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, Default, PartialEq, Eq, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct $name { $($body)* }
    };
}

/// Declares a choice among a few words.
macro_rules! choice {
    ($(#[$meta:meta])* pub enum $name:ident { $($body:tt)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
        #[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum $name { $($body)* }
    };
}
pub(crate) use choice;

mod ideals;
mod numbers;

pub use ideals::{Algorithm, Groebner, Order};
pub use numbers::{Abelian, Equation, Monodromy, Periods, Transition};

/// Anything that Manin answers.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Question {
    /// About a polynomial or a family.
    Polynomial {
        /// The polynomial.
        input: Input,
        /// What is asked.
        about: About,
    },
    /// About a rational function.
    Integral {
        /// The function.
        input: Input,
        /// What is asked.
        options: Integral,
    },
    /// About an ideal.
    Groebner(Groebner),
    /// About a differential operator.
    Operator(Operator),
    /// About the solutions of an equation along a path.
    Transition(Transition),
    /// About its solutions along all loops.
    Monodromy(Monodromy),
}

options! {
    /// A polynomial, and how to read it.
    pub struct Input {
        /// The text.
        pub text: String,
        /// The variables, the largest first. Each item may be a list with commas.
        pub vars: Option<Vec<String>>,
        /// The names in the text, where they are known but their roles are not.
        pub names: Option<Vec<String>>,
        /// The weights of the variables.
        pub weights: Option<Vec<u32>>,
        /// The parameters. Each item may be a list with commas.
        pub params: Vec<String>,
        /// A name that is a parameter if it occurs.
        pub wrt: Option<String>,
        /// Whether the fibres are projective hypersurfaces.
        pub projective: bool,
    }
}

/// A question about a polynomial.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum About {
    /// The grading, the Hodge numbers and the basis.
    Info(Info),
    /// The critical values.
    Discriminant(Discriminant),
    /// The matrices by which t acts.
    Lattice {},
    /// The coordinates of a form.
    Reduce(Reduce),
    /// A derivative of a form.
    Nabla(Nabla),
    /// The matrix of the connection.
    Connection(Connection),
    /// The operator of a form.
    PicardFuchs(PicardFuchs),
    /// The mixed Hodge structure.
    Hodge(Hodge),
    /// The periods of one fibre.
    Periods(Periods),
    /// The integrals of a form over the real ovals.
    Abelian(Abelian),
}

impl About {
    /// The values that are given to parameters.
    pub(crate) fn at(&self) -> &[String] {
        match self {
            Self::Discriminant(Discriminant { at, .. })
            | Self::Reduce(Reduce { at, .. })
            | Self::Nabla(Nabla { at, .. })
            | Self::Connection(Connection { at, .. })
            | Self::PicardFuchs(PicardFuchs { at, .. })
            | Self::Hodge(Hodge { at, .. })
            | Self::Periods(Periods { at, .. }) => at,
            Self::Info(_) | Self::Lattice {} | Self::Abelian(_) => &[],
        }
    }

    /// The name of the parameter to differentiate by, if one is given.
    pub fn wrt(&self) -> Option<&str> {
        match self {
            Self::Nabla(Nabla { wrt, .. })
            | Self::Connection(Connection { wrt, .. })
            | Self::Periods(Periods { wrt, .. })
            | Self::PicardFuchs(PicardFuchs { wrt, .. }) => wrt.as_deref(),
            _ => None,
        }
    }
}

options! {
    /// The options of `info`.
    pub struct Info {
        /// Whether to leave out the basis.
        pub summary: bool,
    }
}

options! {
    /// The options of `discriminant`.
    pub struct Discriminant {
        /// Values of parameters, as `a=2`, or a bare value for the only one.
        pub at: Vec<String>,
        /// The S of a form η_f to give. An empty text stands for the minimal polynomial.
        pub eta: Option<String>,
    }
}

options! {
    /// The options of `reduce`.
    pub struct Reduce {
        /// The form. The default is 1, or η.
        pub form: Option<String>,
        /// Its module, if its degree is not to decide.
        pub module: Option<Module>,
        /// Values of parameters.
        pub at: Vec<String>,
        /// Whether to give the forms that prove the reduction.
        pub witness: bool,
    }
}

options! {
    /// The options of `nabla`.
    pub struct Nabla {
        /// The form. The default is 1, or η.
        pub form: Option<String>,
        /// Its module, if its degree is not to decide.
        pub module: Option<Module>,
        /// The parameter to differentiate by.
        pub wrt: Option<String>,
        /// Values of parameters.
        pub at: Vec<String>,
        /// The order of the derivative. The default is 1.
        pub order: Option<usize>,
        /// The S of the paper's formula, if that is to be used. An empty text stands for the minimal polynomial.
        pub formula: Option<String>,
    }
}

options! {
    /// The options of `connection`.
    pub struct Connection {
        /// The module.
        pub module: Module,
        /// A form. Only the block that it reaches is given, with its coordinates, and its module replaces `module`.
        pub form: Option<String>,
        /// The one parameter to differentiate by.
        pub wrt: Option<String>,
        /// Values of parameters.
        pub at: Vec<String>,
    }
}

options! {
    /// The options of `picard-fuchs`.
    pub struct PicardFuchs {
        /// The form. The default is 1, or η.
        pub form: Option<String>,
        /// Its module, if its degree is not to decide.
        pub module: Option<Module>,
        /// The parameter to differentiate by.
        pub wrt: Option<String>,
        /// Values of parameters.
        pub at: Vec<String>,
        /// Whether to write the operator in θ.
        pub theta: bool,
        /// Whether to factor the leading coefficient.
        pub singularities: bool,
        /// Whether to give the Riemann scheme.
        pub scheme: bool,
        /// Whether to give all partial differential operators, in the parameters that have no value.
        pub system: bool,
        /// The engine. The default is the lattice, if that can take the input.
        pub engine: Option<Engine>,
        /// The depth of the engine for integrals, in place of a search.
        pub depth: Option<u32>,
        /// Whether to give the basis that the engine for integrals reaches, and its connection.
        pub connection: bool,
    }
}

options! {
    /// The options of `integral`, `laurent` and `diagonal`.
    pub struct Integral {
        /// Which of them is asked.
        pub kind: Kind,
        /// Values of parameters.
        pub at: Vec<String>,
        /// Whether the cycles must avoid the coordinate hyperplanes.
        pub torus: bool,
        /// The highest order of a pole in the relations, in place of a search.
        pub depth: Option<u32>,
        /// The number of terms of the series to give.
        pub terms: Option<usize>,
        /// Whether to give the basis that was reached, and its connection.
        pub connection: bool,
        /// Whether to write the operator in θ.
        pub theta: bool,
        /// Whether to factor the leading coefficient.
        pub singularities: bool,
        /// Whether to give the Riemann scheme.
        pub scheme: bool,
    }
}

choice! {
    /// What is integrated.
    pub enum Kind {
        /// A rational function, over all cycles
        #[default]
        Integral,
        /// The powers of a Laurent polynomial, over the torus
        Laurent,
        /// A power series, for its diagonal
        Diagonal,
    }
}

choice! {
    /// A way to find an operator.
    pub enum Engine {
        /// The Brieskorn lattice, for tame polynomials and smooth families
        #[default]
        Lattice,
        /// The relations in the Newton polytope, for any rational integral
        Integrals,
    }
}

options! {
    /// The options of `hodge`.
    pub struct Hodge {
        /// Values of parameters.
        pub at: Vec<String>,
        /// The entries that the elimination divides by.
        pub pivots: Pivots,
        /// The kind of compatible basis to give.
        pub basis: Option<Basis>,
        /// The module of the basis, or of the form.
        pub module: Option<Module>,
        /// A form to place in the filtrations.
        pub form: Option<String>,
        /// Whether to give the forms whose periods vanish on Hodge cycles.
        pub cycles: bool,
        /// Whether to give the matrices, the pivots and the excluded values.
        pub show_elimination: bool,
        /// Row operations on A_t, each as its source, target and column.
        pub ge: Vec<[usize; 3]>,
    }
}

options! {
    /// The question `operator`.
    pub struct Operator {
        /// The operator, an equation, or the JSON of an answer that has an operator.
        pub text: String,
        /// Its variable.
        pub wrt: Option<String>,
        /// Its other parameters. Each item may be a list with commas.
        pub params: Vec<String>,
        /// Values of those, and the point to expand at: a value of the variable, or `infinity`.
        pub at: Vec<String>,
        /// What to do to the operator first. All else is about the result.
        pub operation: Option<Operation>,
        /// Whether to keep the operator's factor, in place of giving its equation in lowest terms.
        pub exact: bool,
        /// Whether to write it in θ.
        pub theta: bool,
        /// Whether to leave out the Riemann scheme.
        pub no_scheme: bool,
        /// An operator to divide by on the right.
        pub divide: Option<String>,
        /// The number of terms of the local basis.
        pub series: Option<usize>,
        /// Whether to give the recurrence of the series.
        pub recurrence: bool,
        /// The degree up to which the mirror map is wanted.
        pub mirror_map: Option<usize>,
        /// The number of instanton numbers.
        pub instantons: Option<usize>,
        /// The triple intersection number. The default is 1.
        pub yukawa: Option<String>,
    }
}

/// What makes a new operator from L.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Operation {
    /// L + M.
    Plus(String),
    /// L − M.
    Minus(String),
    /// L∘M.
    Times(String),
    /// The greatest common right divisor with M.
    Gcrd(String),
    /// The least common left multiple with M.
    Lclm(String),
    /// The adjoint.
    Adjoint,
    /// L with a rational function put for its variable.
    Substitute(String),
    /// L in this power of its variable.
    Descend(u32),
}

choice! {
    /// A Brieskorn module.
    pub enum Module {
        /// H', of n-forms
        H1,
        /// H'', of (n+1)-forms
        #[default]
        H2,
    }
}

choice! {
    /// The entries that an elimination divides by.
    pub enum Pivots {
        /// The first of each row that is not zero
        #[default]
        First,
        /// The diagonal
        Diagonal,
    }
}

choice! {
    /// A kind of compatible basis.
    pub enum Basis {
        /// The derivatives of the main theorem, a basis off the excluded set
        #[default]
        Local,
        /// Polynomial forms, a basis of the Brieskorn module itself unless there is an obstruction
        Global,
    }
}
