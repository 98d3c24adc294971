//! Tests of `manin-integrals`.

mod graphs;
mod identities;
mod known;
mod powers;
mod proofs;
mod values;

use manin_integrals::{Input, Integral, Operator};

/// The operator along the last parameter.
fn operator_of(integral: Integral) -> Operator {
    integral.reduce(integral.symbols().parameters.len() - 1).unwrap().equation().unwrap().operator
}

fn periods(text: &str) -> Operator {
    operator_of(Input::new().integral(text).unwrap())
}
