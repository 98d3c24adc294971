//! The questions about a polynomial or a family.

use serde::Deserialize;

use super::table::Role;
use super::{Abelian, Periods};

options! {
    /// A polynomial, and how to read it. Each item of a list of names may be a list with commas.
    pub struct Input {
        /// The polynomial: its text, or for the command @FILE, or - for standard input
        pub text: String = subject("POLYNOMIAL"),
        /// The variables, the largest first [default: x, y, z, w, u, v, p, q, and other names if f is then tame]
        pub vars: Option<Vec<String>> = value("x,y"),
        /// The names in the text, where they are known but their roles are not
        pub names: Option<Vec<String>> = role(Role::Hidden),
        /// The weights of the variables [default: those of least degree that make it tame]
        pub weights: Option<Vec<u32>> = signed("2,3"),
        /// The parameters of a family, whose fibres are f = 0; t is one unless it is a variable
        pub params: Vec<String> = value("a,b"),
        /// The parameter to differentiate by, or the variable of the series; it is a parameter if it occurs [default:
        /// t]
        pub wrt: Option<String> = value("NAME"),
        /// Read a weighted homogeneous F as a projective hypersurface, and a form P as `P*Omega/F^k`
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
        /// Leave out the basis, and so lift the limit on the Milnor number
        pub summary: bool,
    }
}

options! {
    /// The options of `discriminant`.
    pub struct Discriminant {
        /// Evaluate where parameters have these values; a bare value is that of the only one
        pub at: Vec<String> = signed("a=2,b=1/3"),
        /// Also give the form eta_f with S(f) dx = df ^ eta_f, for S or, if that is empty, the minimal polynomial
        pub eta: Option<String> = value("S").role(Role::BareOrEquals),
    }
}

options! {
    /// The options of `reduce`.
    pub struct Reduce {
        /// The form: a polynomial P for `P*dx` in H'', or an n-form such as `y*dx` or `x*eta` in H' [default: 1, or
        /// eta]
        pub form: Option<String> = source("FORM"),
        /// The Brieskorn module [default: that of the form]
        pub module: Option<Module>,
        /// Evaluate where parameters have these values; a bare value is that of the only one
        pub at: Vec<String> = signed("a=2,b=1/3"),
        /// Also give the forms that prove the reduction, by the paper's exact algorithm
        pub witness: bool,
    }
}

options! {
    /// The options of `nabla`.
    pub struct Nabla {
        /// The form: a polynomial P for `P*dx` in H'', or an n-form such as `y*dx` or `x*eta` in H' [default: 1, or
        /// eta]
        pub form: Option<String> = source("FORM"),
        /// The Brieskorn module [default: that of the form]
        pub module: Option<Module>,
        /// The parameter to differentiate by
        pub wrt: Option<String> = value("NAME"),
        /// Evaluate where parameters have these values; a bare value is that of the only one
        pub at: Vec<String> = signed("a=2,b=1/3"),
        /// The order of the derivative [default: 1]
        pub order: Option<usize> = value("K"),
        /// Use the paper's formula with eta_f, for S or, if that is empty, the minimal polynomial
        pub formula: Option<String> = value("S").role(Role::BareOrEquals),
    }
}

options! {
    /// The options of `connection`.
    pub struct Connection {
        /// The Brieskorn module [default: h2]
        pub module: Module,
        /// Give only the block that this form reaches, in its module, with its coordinates
        pub form: Option<String> = source("FORM").excludes("module"),
        /// The parameter to differentiate by
        pub wrt: Option<String> = value("NAME"),
        /// Evaluate where parameters have these values; a bare value is that of the only one
        pub at: Vec<String> = signed("a=2,b=1/3"),
    }
}

options! {
    /// The options of `picard-fuchs`.
    pub struct PicardFuchs {
        /// The form: a polynomial P for `P*dx` in H'', or an n-form such as `y*dx` or `x*eta` in H' [default: 1, or
        /// eta]
        pub form: Option<String> = source("FORM"),
        /// The Brieskorn module [default: that of the form]
        pub module: Option<Module>,
        /// The parameter to differentiate by
        pub wrt: Option<String> = value("NAME"),
        /// Evaluate where parameters have these values; a bare value is that of the only one
        pub at: Vec<String> = signed("a=2,b=1/3"),
        /// Give generators of all partial differential operators that kill the form, in the parameters that have no
        /// value
        pub system: bool = excludes("wrt"),
        /// The engine [default: the lattice, if that can take the input]
        pub engine: Option<Engine>,
        /// Write the operator in theta = `t*D`
        pub theta: bool,
        /// Factor the leading coefficient into true and apparent singular points, as text and latex do without
        /// --certify
        pub singularities: bool,
        /// Give the Riemann scheme: the exponents at each singular point
        pub scheme: bool,
        /// Give the forms that the integrand reduces to, and their system of first order
        pub connection: bool,
        /// Reduce the integrand by the relations up to this order of a pole [default: found by a search]
        pub depth: Option<u32> = value("Q"),
    }
}

options! {
    /// The options of `hodge`.
    pub struct Hodge {
        /// Evaluate where parameters have these values; a bare value is that of the only one
        pub at: Vec<String> = signed("a=2,b=1/3"),
        /// The entries that the elimination divides by [default: first]
        pub pivots: Pivots,
        /// Give a compatible basis
        pub basis: Option<Basis>,
        /// The Brieskorn module of the basis, or of the form [default: h2]
        pub module: Option<Module>,
        /// Give the place of this form in the filtrations
        pub form: Option<String> = source("FORM"),
        /// Give the forms whose periods vanish on every Hodge cycle
        pub cycles: bool,
        /// Give the matrices A_F and A_t, the pivots, and the excluded values of t
        pub show_elimination: bool,
        /// Apply GE to A_t, clearing a column of the target row with the source row; may be repeated
        pub ge: Vec<[usize; 3]> = value("SOURCE,TARGET,COLUMN"),
    }
}

choice! {
    /// A way to find an operator.
    pub enum Engine {
        /// The Brieskorn lattice, for tame polynomials and smooth families
        Lattice = default,
        /// The relations in the Newton polytope, for any rational integral
        Integrals,
    }
}

choice! {
    /// A Brieskorn module.
    pub enum Module {
        /// H', of n-forms
        H1,
        /// H'', of (n+1)-forms
        H2 = default,
    }
}

choice! {
    /// The entries that an elimination divides by.
    pub enum Pivots {
        /// The first of each row that is not zero
        First = default,
        /// The diagonal
        Diagonal,
    }
}

choice! {
    /// A kind of compatible basis.
    pub enum Basis {
        /// The derivatives of the main theorem, a basis off the excluded set
        Local = default,
        /// Polynomial forms, a basis of the Brieskorn module itself unless there is an obstruction
        Global,
    }
}
