//! Tests of `manin-algebra`.

mod interpolation;
mod lifting;
mod matrices;
mod parsing;
mod polynomials;

use manin_algebra::internal::Rng;
use manin_algebra::{Polynomial, Rational};

/// A polynomial with so many terms, exponents below `bound`, and small fractions for coefficients.
fn random_polynomial(rng: &mut Rng, variables: usize, terms: usize, bound: u32) -> Polynomial {
    let term = |_| {
        let monomial: Vec<u32> = (0..variables).map(|_| rng.below(bound)).collect();
        (monomial, Rational::new((rng.below(41) as i32 - 20).into(), (1 + rng.below(6)).into()))
    };
    Polynomial::from_terms(variables, (0..terms).map(term)).unwrap()
}
