//! Tests of `manin-algebra`.

mod interpolation;
mod lifting;
mod matrices;
mod parsing;
mod polynomials;

use manin_algebra::{Polynomial, Rational};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// So many cases, which are the same in every run.
fn cases(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// A polynomial with up to so many terms, exponents below `bound`, and small fractions for coefficients.
fn polynomial(variables: usize, terms: usize, bound: u32) -> impl Strategy<Value = Polynomial> {
    let coefficient = (-20..=20i32, 1..=6i32).prop_map(|(above, below)| Rational::new(above.into(), below.into()));
    let terms = vec((vec(0..bound, variables), coefficient), 0..=terms);
    terms.prop_map(move |terms| Polynomial::from_terms(variables, terms).unwrap())
}
