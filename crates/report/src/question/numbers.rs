//! The questions whose answers are balls. Each item of a list may be a list with commas.

use super::table::Role;

options! {
    /// A differential equation, and the digits that are wanted of its solutions.
    pub struct Equation {
        /// An operator, an equation that may have a right-hand side, or the JSON of an operator, a series or a
        /// connection: its text, or for the command @FILE, or - for standard input
        pub text: String = subject("OPERATOR"),
        /// Its variable [default: the one that the text shows]
        pub wrt: Option<String> = value("NAME"),
        /// Its other parameters
        pub params: Vec<String> = value("a,b"),
        /// The values of those
        pub at: Vec<String> = signed("a=2,b=1/3"),
        /// Take the connection from JSON that has an operator too
        pub system: bool,
        /// The digits that are right in each row, counted from its largest entry [default: 30]
        pub digits: Option<u64> = value("D"),
    }
}

options! {
    /// The question `transition`.
    pub struct Transition {
        /// The equation
        pub equation: Equation,
        /// The vertices, such as 1/2+i/3, `17-12*sqrt(2)`, root(t^3 - 2, 1) or infinity; they may be regular singular
        /// points
        pub path: Vec<String> = signed("P0,P1,...").role(Role::Required),
        /// Give the final coordinates of the one solution with these at the start
        pub initial: Option<Vec<String>> = signed("1,0,..."),
    }
}

options! {
    /// The question `monodromy`.
    pub struct Monodromy {
        /// The equation
        pub equation: Equation,
        /// The base point, which may be a regular singular one [default: 0, unless that is irregular, or a pole of a
        /// system]
        pub base: Option<String> = signed("P"),
        /// For a Calabi-Yau operator of order 4, recognise the matrices in the integral symplectic basis
        pub integral: bool = requires("yukawa"),
        /// The triple intersection number
        pub yukawa: Option<String> = signed("K").requires("integral"),
    }
}

options! {
    /// The options of `periods`.
    pub struct Periods {
        /// The values of the parameters, which may be algebraic numbers such as 1+i or `sqrt(2)` [default for a fixed
        /// polynomial: t=0]
        pub at: Vec<String> = signed("a=2,t=1+i"),
        /// The parameter that the path and the loops are in
        pub wrt: Option<String> = value("NAME"),
        /// The digits that are right in each row, counted from its largest entry [default: 30]
        pub digits: Option<u64> = value("D"),
        /// Also give the periods of this form, such as `x*y`, `y*dx` or dx/y; may be repeated
        pub forms: Vec<String> = source("FORM").name("form"),
        /// Carry the cycles from that point through these, and answer at the last
        pub path: Vec<String> = signed("P1,P2,..."),
        /// Give the integer matrix of each loop
        pub monodromy: bool,
        /// Give the genus and the Riemann matrix of a curve, which may be singular; a smooth one keeps its whole lattice
        pub riemann: bool,
        /// Give the Jacobian of a plane curve alone, which is far quicker
        pub jacobian: bool,
        /// The Jacobian, with its Riemann matrix reduced in Siegel's sense
        pub reduced: bool,
        /// The Jacobian, with a search for its endomorphisms; this is no proof
        pub endomorphisms: bool,
        /// The Jacobian, with the image of a divisor of degree 0, such as `(0,1) - infinity`
        pub abel_jacobi: Option<String> = signed("DIVISOR"),
        /// Search for the Hodge cycles of a projective hypersurface; this is no proof
        pub hodge_cycles: bool,
        /// Count the smooth rational curves of a surface up to this degree, by that search
        pub curves: Option<u32> = value("D"),
        /// Compute only the rows of the holomorphic forms, which is far quicker
        pub holomorphic: bool,
        /// The method, which decides the basis of cycles [default: the cheaper one]
        pub method: Option<Method>,
        /// Draw the critical values with their paths, and the Dynkin diagram; for a Jacobian, the branch points
        pub plot: bool = value("FILE.svg").role(Role::Picture),
    }
}

choice! {
    /// A way to find periods.
    pub enum Method {
        /// A path from each critical value
        Thimbles = default,
        /// A path from infinity for each variable, which ends in Pham's basis
        Descent,
    }
}

impl Periods {
    /// Whether something is asked that only the Jacobian of a plane curve has.
    pub(crate) fn is_about_jacobian(&self) -> bool {
        self.jacobian || self.reduced || self.endomorphisms || self.abel_jacobi.is_some()
    }
}

options! {
    /// The options of `abelian`.
    pub struct Abelian {
        /// The 1-form w of `dH + eps*w = 0`, which is integrated anticlockwise; it may hold parameters linearly
        pub form: Option<String> = source("FORM"),
        /// The same as `x' = H_y + eps*P`, `y' = -H_x + eps*Q`
        pub vector_field: Vec<String> = source("P,Q").role(Role::Once).excludes("form"),
        /// The parameters of the form [default: its other names]
        pub params: Vec<String> = value("a,b"),
        /// A point on an oval; without one, the annuli are listed
        pub through: Vec<String> = signed("X,Y"),
        /// Give the zeros in every annulus, and their number
        pub all: bool = excludes("through"),
        /// Give the values at these levels of H
        pub at: Vec<String> = signed("T1,T2,..."),
        /// Give every zero between these levels, or else in the whole annulus; that is the default without --at
        pub zeros: Option<Vec<String>> = signed("A,B").role(Role::Bare),
        /// The digits that are right in each list, counted from its largest entry [default: 30]
        pub digits: Option<u64> = value("D"),
        /// Draw the level curves, the flow and the limit cycles, beside the graph of the integral
        pub plot: bool = value("FILE.svg").role(Role::Picture),
    }
}
