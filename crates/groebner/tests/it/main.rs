//! Tests of `manin-groebner`.

mod agreement;
mod generic;
mod hostile;
mod quotient;

use manin_algebra::Rational;
use manin_algebra::internal::Rng;
use manin_groebner::{Context, Field, Ideal, MonomialOrder, Polynomial, System};
use proptest::collection::vec;
use proptest::prelude::{Just, Strategy, prop_oneof};
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

fn random_polynomial(rng: &mut Rng, variables: usize, terms: u32, degree: u32) -> Polynomial {
    let term = |_| {
        let mut monomial = vec![0; variables];
        (0..rng.below(degree + 1)).for_each(|_| monomial[rng.below(variables as u32) as usize] += 1);
        (monomial, Rational::from_integer((rng.below(19) as i32 - 9).into()))
    };
    Polynomial::from_terms(variables, (0..terms).map(term)).unwrap()
}

/// Tests a property of small ideals, over every kind of field and in every kind of order. A failure is shrunk.
fn for_all_ideals(seed: u64, cases: u32, test: impl Fn(Ideal)) {
    let characteristics = select(&[0, 2, 3, 251, 32003, 1_073_741_827, 2_147_483_647]);
    let shapes = (2..=3usize).prop_flat_map(|variables| {
        let term = (vec(0..variables, 0..=3), -9..=9i32);
        let weights = prop_oneof![2 => Just(vec![1; variables]), 1 => vec(1..=4u32, variables)];
        (weights, vec(vec(term, 1..=5), variables - 1..=variables))
    });
    let config = Config { cases, rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(
        &(characteristics, 0..4usize, shapes),
        |(characteristic, order, (weights, generators))| {
            let variables = weights.len();
            let blocks = MonomialOrder::grevlex(1).then(MonomialOrder::grevlex(variables - 1));
            let orders = [
                MonomialOrder::grevlex(variables),
                MonomialOrder::grlex(variables),
                MonomialOrder::lex(variables),
                blocks,
            ];
            let term = |(factors, coefficient): &(Vec<usize>, i32)| {
                let monomial: Vec<u32> =
                    (0..variables).map(|i| factors.iter().filter(|&&factor| factor == i).count() as u32).collect();
                (monomial, Rational::from_integer((*coefficient).into()))
            };
            let generators: Vec<Polynomial> = generators
                .iter()
                .map(|terms| Polynomial::from_terms(variables, terms.iter().map(term)).unwrap())
                .collect();
            let ideal = Ideal::new(
                Field::with_characteristic(characteristic)?,
                orders[order].clone().with_weights(&weights)?,
                &generators,
            )?;
            test(ideal.with_context(&Context::new().with_seed(seed)));
            Ok(())
        },
    );
    outcome.unwrap();
}

fn ideal(system: &str, order: fn(usize) -> MonomialOrder) -> (Ideal, Vec<String>) {
    let System { variables, field, generators, .. } = System::parse(system).unwrap();
    (Ideal::new(field, order(variables.len()), &generators).unwrap(), variables)
}

fn cyclic(size: usize, characteristic: u32) -> String {
    let names: Vec<String> = (0..size).map(|i| format!("x{i}")).collect();
    let product =
        |start: usize, length: usize| (0..length).map(|k| &names[(start + k) % size][..]).collect::<Vec<_>>().join("*");
    let sums =
        (1..size).map(|length| (0..size).map(|start| product(start, length)).collect::<Vec<_>>().join("+") + ",\n");
    format!("{}\n{characteristic}\n{}{} - 1", names.join(","), sums.collect::<String>(), product(0, size))
}
