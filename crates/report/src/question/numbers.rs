//! The questions whose answers are balls.

options! {
    /// A differential equation, and the digits that are wanted of its solutions.
    pub struct Equation {
        /// An operator, or the JSON of an answer that has an operator or a connection.
        pub text: String,
        /// Its variable.
        pub wrt: Option<String>,
        /// Its other parameters. Each item may be a list with commas.
        pub params: Vec<String>,
        /// Their values.
        pub at: Vec<String>,
        /// Whether to take the connection from JSON that has an operator too.
        pub system: bool,
        /// The digits that are right in each row, counted from its largest entry. The default is 30.
        pub digits: Option<u64>,
    }
}

options! {
    /// The question `transition`.
    pub struct Transition {
        /// The equation.
        pub equation: Equation,
        /// The vertices of the path. Each item may be a list with commas.
        pub path: Vec<String>,
        /// The first coordinates of one solution, if only that is wanted.
        pub initial: Option<Vec<String>>,
    }
}

options! {
    /// The question `monodromy`.
    pub struct Monodromy {
        /// The equation.
        pub equation: Equation,
        /// The base point.
        pub base: Option<String>,
    }
}

options! {
    /// The options of `periods`.
    pub struct Periods {
        /// Values of parameters, as `a=2`, or a bare value for the only one. One may be complex. A fixed polynomial has
        /// the default t = 0.
        pub at: Vec<String>,
        /// The parameter that paths and loops are in.
        pub wrt: Option<String>,
        /// The digits that are right in each row, counted from its largest entry. The default is 30.
        pub digits: Option<u64>,
        /// Further forms whose periods are wanted.
        pub forms: Vec<String>,
        /// The vertices of a path along which the cycles are carried. Each item may be a list with commas.
        pub path: Vec<String>,
        /// Whether to give the monodromy.
        pub monodromy: bool,
        /// Whether to give the Riemann matrix of a curve.
        pub riemann: bool,
        /// Whether to search for Hodge cycles.
        pub hodge_cycles: bool,
        /// Whether to draw the vanishing cycles.
        pub plot: bool,
    }
}

options! {
    /// The options of `abelian`.
    pub struct Abelian {
        /// The 1-form ω.
        pub form: Option<String>,
        /// The P and Q of x′ = H_y + ε·P, y′ = −H_x + ε·Q, in place of the form. Each item may be a list with commas.
        pub vector_field: Vec<String>,
        /// The parameters that the form holds linearly. Without any, those are its other names.
        pub params: Vec<String>,
        /// The coordinates of a point on an oval. Without them, the annuli are listed.
        pub through: Vec<String>,
        /// The levels at which values are wanted.
        pub at: Vec<String>,
        /// The ends of the interval in which zeros are wanted. None stand for the annulus less a margin.
        pub zeros: Option<Vec<String>>,
        /// The digits that are right in each list, counted from its largest entry. The default is 30.
        pub digits: Option<u64>,
        /// Whether to draw the level curves and the graph.
        pub plot: bool,
    }
}
