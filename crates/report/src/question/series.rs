//! The questions about a power series.

use super::Digits;

options! {
    /// What `series`, `laurent` and `diagonal` give of a series, beside its first terms.
    pub struct Analysis {
        /// Give the term with this index alone
        pub term: Option<usize> = value("N"),
        /// Give the sum at this point, continued along the segment from 0, or its limit there
        pub value: Option<String> = signed("P"),
        /// Give the asymptotic formula of the terms
        pub asymptotics: bool,
        /// Add its corrections up to 1/n^K
        pub order: Option<usize> = value("K").requires("asymptotics"),
        /// How the numbers are given
        pub digits: Digits,
    }
}

options! {
    /// The question `series`.
    pub struct Series {
        /// Terms, a b-file, a recurrence, an operator, an algebraic equation, or the JSON of a series: its text, or for
        /// the command @FILE, or - for standard input
        pub text: String = subject("SERIES"),
        /// The terms a(0), a(1), ... that an equation leaves open
        pub initial: Vec<String> = source("1,0,..."),
        /// The variable [default: the one that the text shows, or t]
        pub wrt: Option<String> = value("NAME"),
        /// The values of the other names in an equation
        pub at: Vec<String> = signed("a=2,b=1/3"),
        /// Write the operator in theta = `t*D`
        pub theta: bool,
        /// Factor the leading coefficient into true and apparent singular points, as text and latex do without
        /// --certify
        pub singularities: bool,
        /// Give the Riemann scheme: the exponents at each singular point
        pub scheme: bool,
        /// Give the first N terms
        pub terms: Option<usize> = value("N"),
        /// What else is given
        pub analysis: Analysis,
    }
}
