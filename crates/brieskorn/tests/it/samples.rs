//! Random tame polynomials. The tests of `manin-hodge` share this file.

use manin_algebra::internal::Rng;
use manin_brieskorn::{Context, Input, Polynomial, Rational, Subject, Tame};

pub const NAMES: [&str; 4] = ["x", "y", "z", "w"];

/// A polynomial with up to so many terms, of weighted degree at most `degree`.
pub fn random_polynomial(rng: &mut Rng, weights: &[u32], degree: u32, terms: u32) -> Polynomial {
    let term = |_| {
        let (mut monomial, mut room) = (vec![0; weights.len()], degree - rng.below(degree + 1) * rng.below(3) / 2);
        for i in (0..2 * degree).map(|_| rng.below(weights.len() as u32) as usize) {
            if weights[i] <= room {
                (monomial[i], room) = (monomial[i] + 1, room - weights[i]);
            }
        }
        (monomial, Rational::new((rng.below(11) as i32 - 5).into(), (1 + rng.below(2)).into()))
    };
    Polynomial::from_terms(weights.len(), (0..terms).map(term)).unwrap()
}

/// Tame polynomials in one to four variables with Milnor numbers up to 16: sparse and dense, with and without weights.
pub fn random_tame(seed: u64, count: usize) -> impl Iterator<Item = (Tame, Rng)> {
    const TOPS: [(&str, &[u32], u32); 11] = [
        ("x^4", &[1], 4),
        ("x^3 + y^3", &[1, 1], 3),
        ("y^2 - x^5", &[2, 5], 10),
        ("x^3 + y^3 + z^3", &[1, 1, 1], 3),
        ("x^2*y + y^4", &[3, 2], 8),
        ("x^4 + y^2", &[1, 2], 4),
        ("x*y + z^3", &[2, 1, 1], 3),
        ("x^4 + y^4", &[1, 1], 4),
        ("x^2 + y^2 + z^3 + w^3", &[3, 3, 2, 2], 6),
        ("x^3 + x*y^3", &[3, 2], 9),
        ("x^2 + y^4 + z^4", &[2, 1, 1], 4),
    ];
    let mut rng = Rng::new(seed);
    let attempt = move |round: usize| {
        let (top, weights, degree) = TOPS[round % TOPS.len()];
        let names = &NAMES[..weights.len()];
        let f = &Polynomial::parse(top, names).unwrap()
            + &random_polynomial(&mut rng, weights, degree, [2, 4, 7][round % 3]);
        let input = Input::new()
            .with_variables(names)
            .with_weights(weights)
            .with_context(&Context::new().with_seed(rng.bits()));
        let Ok(Subject::Tame(tame)) = input.from_polynomial(&f) else { return None };
        (tame.degree() == u64::from(degree)).then(|| (tame, Rng::new(rng.bits())))
    };
    (0..).filter_map(attempt).take(count)
}
