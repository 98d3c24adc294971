//! The question about an ideal.

options! {
    /// The question `groebner`.
    pub struct Groebner {
        /// The system, in msolve's format.
        pub text: String,
        /// The monomial order.
        pub order: Order,
        /// The weights of the variables.
        pub weights: Option<Vec<u32>>,
        /// The number of variables in a first block.
        pub eliminate: Option<usize>,
        /// Whether to give only the basis of the elimination ideal, in the other variables.
        pub eliminated: bool,
        /// Generators of an ideal to saturate by. Each item may be a list with commas.
        pub saturate: Vec<String>,
        /// The parameters, whose rational functions are the coefficients. Each item may be a list with commas.
        pub params: Vec<String>,
        /// The algorithm modulo each prime.
        pub algorithm: Algorithm,
        /// Polynomials whose normal forms are wanted.
        pub reduce: Vec<String>,
        /// Whether to give the standard monomials.
        pub kbase: bool,
        /// Whether to give each element in terms of the generators.
        pub cofactors: bool,
        /// Whether to give the Hilbert series.
        pub hilbert: bool,
    }
}

choice! {
    /// A monomial order.
    pub enum Order {
        /// Graded reverse lexicographic
        #[default]
        Grevlex,
        /// Graded lexicographic
        Grlex,
        /// Lexicographic
        Lex,
    }
}

choice! {
    /// An algorithm for Gröbner bases.
    pub enum Algorithm {
        /// F4, with random combinations of rows
        #[default]
        F4,
        /// F4, reducing every row
        ExactF4,
        /// Buchberger's algorithm
        Buchberger,
    }
}
