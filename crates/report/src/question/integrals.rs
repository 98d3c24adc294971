//! The questions about an integrand.

use super::table::Role;

options! {
    /// The options of `integral`, `laurent` and `diagonal`.
    pub struct Integral {
        /// Which of them is asked
        pub kind: Kind = role(Role::Hidden),
        /// Give parameters these values
        pub at: Vec<String> = signed("a=2,b=1/3"),
        /// Allow only the cycles that avoid the coordinate hyperplanes
        pub torus: bool,
        /// Integrate over a domain with a boundary: orthant, cube, simplex, or ranges such as `x=0..1,y=0..1-x`
        pub over: Option<String> = value("DOMAIN").excludes("torus"),
        /// Give the first N terms of the series
        pub terms: Option<usize> = value("N"),
        /// Take the coefficients of the powers of the monomial with these exponents [default: 1 for each variable]
        pub direction: Vec<u32> = value("2,1").excludes("connection"),
        /// What else is given of the series
        pub analysis: super::Analysis,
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

choice! {
    /// What is integrated.
    pub enum Kind {
        /// A rational function, over all cycles
        Integral = default,
        /// The powers of a Laurent polynomial, over the torus
        Laurent,
        /// A power series, for its diagonal
        Diagonal,
    }
}

options! {
    /// How a value is given.
    pub struct Digits {
        /// The digits that are right, counted from the largest coefficient [default: 30, or 60 with --identify]
        pub digits: Option<u64> = value("D"),
        /// Guess each number as a rational combination of these constants [default: products of pi, log(2), zeta(3),
        /// zeta(5) and catalan]
        pub identify: Option<Vec<String>> = value("pi^2,log(2)").role(Role::Bare),
    }
}

options! {
    /// The options of `integrate`.
    pub struct Integrate {
        /// The domain: orthant, cube, simplex, or ranges such as `x=0..1,y=0..1-x`
        pub over: Option<String> = value("DOMAIN"),
        /// Give parameters these values
        pub at: Vec<String> = signed("a=2,b=1/3"),
        /// Give the Laurent series in this parameter
        pub expand: Option<String> = value("eps"),
        /// Its highest power [default: 0]
        pub order: Option<i32> = signed("K").requires("expand"),
        /// How the value is given
        pub digits: Digits,
    }
}

options! {
    /// The question `feynman`.
    pub struct Feynman {
        /// The edges, each with its squared mass or none, as in `1-2:m^2, 2-3, 3-1:4`: their text, or for the command
        /// @FILE, or - for standard input
        pub text: String = subject("GRAPH"),
        /// The incoming momenta at the vertices, which sum to 0
        pub legs: Vec<String> = source("1:p,2:-p"),
        /// The products of those momenta
        pub kinematics: Vec<String> = source("p^2=s"),
        /// The dimension [default: `4-2*eps`]
        pub dimension: Option<String> = signed("D"),
        /// Give invariants or eps these values
        pub at: Vec<String> = signed("s=-1,m=1/3"),
        /// Give the master integrals, and not their system
        pub masters: bool,
        /// Write the integral with these powers in the masters; may be repeated
        pub reduce: Vec<String> = signed("2,1,0"),
        /// Give the operator that kills one integral
        pub operator: bool = excludes("masters"),
        /// Give the value of one integral, or with --masters of each master, as a series in eps
        pub value: bool = excludes("operator"),
        /// The powers of that one integral [default: 1 for each edge]
        pub powers: Option<String> = signed("1,1,1").excludes("masters"),
        /// The highest power of eps in a value [default: 0]
        pub order: Option<i32> = signed("K").requires("value"),
        /// Multiply a value by `exp(euler*eps)` for each loop
        pub msbar: bool = requires("value"),
        /// Give values at these points of one invariant, or at so many equal steps, as in `s=-2..6:33`
        pub points: Vec<String> = signed("s=-1,1/2,5").requires("value"),
        /// How a value is given
        pub digits: Digits,
        /// The invariant that the operator is in [default: the only one without a value]
        pub wrt: Option<String> = value("NAME").requires("operator"),
        /// Write the operator in theta = `s*D`
        pub theta: bool = requires("operator"),
        /// Factor its leading coefficient into true and apparent singular points, as text and latex do without
        /// --certify
        pub singularities: bool = requires("operator"),
        /// Give its Riemann scheme, which needs a value for every other name
        pub scheme: bool = requires("operator"),
        /// Keep apart the integrals that a relabelling of the edges makes equal
        pub no_symmetry: bool,
        /// Draw the graph, or the values at --points
        pub plot: bool = value("FILE.svg").role(Role::Picture),
    }
}
