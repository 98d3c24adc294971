//! The question about an ideal.

use super::table::Role;

options! {
    /// The question `groebner`.
    pub struct Groebner {
        /// The system in msolve's format. The command takes its file, or - for standard input
        pub text: String = value("FILE").role(Role::File),
        /// The monomial order [default: grevlex]
        pub order: Order,
        /// The weights of the variables
        pub weights: Option<Vec<u32>> = signed("2,3"),
        /// Put the first K variables in a block of their own; the whole basis is printed, unless --eliminated
        pub eliminate: Option<usize> = value("K"),
        /// Give only the basis of the elimination ideal, in the other variables
        pub eliminated: bool = requires("eliminate"),
        /// Saturate by the ideal of these polynomials first
        pub saturate: Vec<String> = source("P,Q"),
        /// Take the rational functions of these names as coefficients
        pub params: Vec<String> = value("a,b"),
        /// The algorithm modulo each prime [default: f4]
        pub algorithm: Algorithm,
        /// Give the normal form of a polynomial; may be repeated
        pub reduce: Vec<String> = source("P"),
        /// Give the standard monomials
        pub kbase: bool,
        /// Give each element in terms of the generators
        pub cofactors: bool,
        /// Give the numerator of the Hilbert series of the leading monomials, and the Krull dimension
        pub hilbert: bool,
    }
}

choice! {
    /// A monomial order.
    pub enum Order {
        /// Graded reverse lexicographic
        Grevlex = default,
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
        F4 = default,
        /// F4, reducing every row
        ExactF4,
        /// Buchberger's algorithm
        Buchberger,
    }
}
