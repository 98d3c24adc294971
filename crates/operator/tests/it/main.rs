//! Tests of `manin-operator`.

mod arithmetic;
mod local;
mod reading;

use manin_operator::{Operator, Polynomial, Rational, RationalOperator};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// So many cases, which are the same in every run.
fn cases(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

fn operator(text: &str) -> Operator {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn exact(text: &str) -> RationalOperator {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn number(text: &str) -> Rational {
    text.parse().unwrap()
}

fn polynomial(length: usize) -> impl Strategy<Value = Polynomial> {
    vec(-5..=5i32, 0..=length).prop_map(|coefficients| {
        let terms = coefficients.into_iter().zip(0u32..).map(|(c, power)| ([power], Rational::from_integer(c.into())));
        Polynomial::from_terms(1, terms).unwrap()
    })
}

fn nonzero_polynomial(length: usize) -> impl Strategy<Value = Polynomial> {
    polynomial(length).prop_map(|p| if p.is_zero() { Polynomial::one(1) } else { p })
}

/// An operator that is not zero, up to an order.
fn any_operator(order: usize) -> impl Strategy<Value = Operator> {
    (vec(polynomial(3), 0..=order), nonzero_polynomial(3)).prop_map(|(mut lower, leading)| {
        lower.push(leading);
        Operator::new(0, lower)
    })
}

fn any_rational_operator(order: usize) -> impl Strategy<Value = RationalOperator> {
    (any_operator(order), nonzero_polynomial(2)).prop_map(|(above, below)| RationalOperator::new(above, below).unwrap())
}
