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
        /// Give the first N terms of the series
        pub terms: Option<usize> = value("N"),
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
