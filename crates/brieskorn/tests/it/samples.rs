//! Random tame polynomials. The tests of `manin-hodge` share this file.

use manin_algebra::internal::Rng;
use manin_brieskorn::{Context, Input, Module, Polynomial, Rational, Tame};
use proptest::collection::vec;
use proptest::prelude::{Strategy, TestCaseError};
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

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

/// Top parts in one to four variables with Milnor numbers up to 16, with their weights and degrees.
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

/// Terms of weighted degree at most `degree`. They shrink to fewer, lower and simpler ones.
fn terms(weights: &'static [u32], degree: u32) -> impl Strategy<Value = Polynomial> {
    let term =
        (vec(0..weights.len(), 0..=degree as usize), -5..=5i32, 1..=2i32).prop_map(move |(factors, above, below)| {
            let mut monomial = vec![0; weights.len()];
            let mut room = degree;
            for variable in factors {
                if weights[variable] <= room {
                    monomial[variable] += 1;
                    room -= weights[variable];
                }
            }
            (monomial, Rational::new(above.into(), below.into()))
        });
    vec(term, 0..=7).prop_map(|terms| Polynomial::from_terms(weights.len(), terms).unwrap())
}

/// Tests a property of about so many tame polynomials, sparse and dense, with and without weights. Each comes
/// with a module, and with a generator for whatever else the test needs. A failure is shrunk.
pub fn for_all_tame(seed: u64, count: u32, test: impl Fn(Tame, Module, Rng)) {
    for (index, (top, weights, degree)) in TOPS.into_iter().enumerate() {
        let names = &NAMES[..weights.len()];
        let input =
            Input::new().with_variables(names).with_weights(weights).with_context(&Context::new().with_seed(seed));
        let texts =
            terms(weights, degree).prop_map(|lower| (lower + Polynomial::parse(top, names).unwrap()).to_text(names));
        let rng_seed = RngSeed::Fixed(100 * seed + index as u64);
        let cases = count.div_ceil(TOPS.len() as u32);
        let mut runner = TestRunner::new(Config { cases, rng_seed, failure_persistence: None, ..Config::default() });
        let outcome =
            runner.run(&(texts, select(&[Module::H2, Module::H1]), 0..1000u64), |(text, module, own_seed)| {
                let tame = input.tame(&text).ok().filter(|tame| tame.degree() == u64::from(degree));
                test(tame.ok_or_else(|| TestCaseError::reject("not tame"))?, module, Rng::new(own_seed));
                Ok(())
            });
        outcome.unwrap();
    }
}
