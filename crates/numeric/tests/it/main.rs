//! Tests of `manin-numeric`.

mod balls;
mod containment;
mod ends;
mod paths;
mod special;

use manin_numeric::{Ball, Gaussian, Rational};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

fn ratio(numerator: i64, denominator: i64) -> Rational {
    Rational::new(numerator.into(), denominator.into())
}

fn number(text: &str) -> Ball {
    Ball::from_gaussian(&Gaussian::parse(text).unwrap(), 400)
}

/// Whether two balls overlap, and are both narrow.
fn agree(a: &Ball, b: &Ball, bits: f64) -> bool {
    a.overlaps(b) && (a.radius() + b.radius()).log2() < a.upper().log2().max(0.0) - bits
}
