//! Tests of `manin-groebner`.

mod agreement;
mod hostile;
mod quotient;

use manin_algebra::Rational;
use manin_algebra::internal::Rng;
use manin_groebner::{Context, Field, Ideal, MonomialOrder, Polynomial, System};

fn random_polynomial(rng: &mut Rng, variables: usize, terms: u32, degree: u32) -> Polynomial {
    let term = |_| {
        let mut monomial = vec![0; variables];
        (0..rng.below(degree + 1)).for_each(|_| monomial[rng.below(variables as u32) as usize] += 1);
        (monomial, Rational::from_integer((rng.below(19) as i32 - 9).into()))
    };
    Polynomial::from_terms(variables, (0..terms).map(term)).unwrap()
}

/// Small random ideals, over every kind of field and in every kind of order.
fn random_ideals(seed: u64, count: usize) -> impl Iterator<Item = Ideal> {
    let mut rng = Rng::new(seed);
    (0..count).map(move |round| {
        let field = Field::with_characteristic([0, 2, 3, 251, 32003, 1_073_741_827, 2_147_483_647][round % 7]).unwrap();
        let variables = 2 + rng.below(2) as usize;
        let blocks = MonomialOrder::grevlex(1).then(MonomialOrder::grevlex(variables - 1));
        let order =
            [MonomialOrder::grevlex(variables), MonomialOrder::grlex(variables), MonomialOrder::lex(variables), blocks]
                [round % 4]
                .clone();
        let weights: Vec<u32> = (0..variables).map(|_| if round % 3 == 0 { 1 + rng.below(4) } else { 1 }).collect();
        let generators: Vec<Polynomial> =
            (0..variables - rng.below(2) as usize).map(|_| random_polynomial(&mut rng, variables, 4, 3)).collect();
        Ideal::new(field, order.with_weights(&weights).unwrap(), &generators)
            .unwrap()
            .with_context(&Context::new().with_seed(round as u64))
    })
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
