//! Tests of `manin-brieskorn`.

mod certificates;
mod families;
mod identities;
mod input;
mod luck;
mod paper;
mod periods;
mod proofs;
mod samples;
mod witnesses;

use manin_algebra::internal::Rng;
use manin_brieskorn::{Connection, Coordinates, Fibration, Form, Module, Polynomial};

fn texts(fibration: &Fibration, polynomials: &[Polynomial]) -> Vec<String> {
    polynomials.iter().map(|polynomial| polynomial.to_text(fibration.parameters())).collect()
}

/// The denominator, and then each row.
fn matrix_text(fibration: &Fibration, connection: &Connection) -> Vec<String> {
    let size = connection.rows.len();
    let row = |i| texts(fibration, &(0..size).map(|j| connection.entry(i, j)).collect::<Vec<_>>()).join(", ");
    [connection.denominator.to_text(fibration.parameters())].into_iter().chain((0..size).map(row)).collect()
}

fn times(a: &Polynomial, b: &Polynomial) -> Polynomial {
    a.times(b).unwrap()
}

/// The text of a random form with all but `missing` differentials in each term.
fn random_form_text(fibration: &Fibration, rng: &mut Rng, missing: usize, degree: u32) -> String {
    let names = fibration.variables();
    let wedges = (0u32..1 << names.len()).filter(|subset| subset.count_ones() as usize + missing == names.len());
    let term = |subset: u32| {
        let differentials =
            names.iter().enumerate().filter(|(i, _)| subset >> i & 1 == 1).map(|(_, name)| format!("*d{name}"));
        format!(
            "({}){}",
            samples::random_polynomial(rng, fibration.weights(), degree, 3).to_text(names),
            differentials.collect::<String>()
        )
    };
    wedges.map(term).collect::<Vec<_>>().join(" + ")
}

fn random_form(fibration: &Fibration, rng: &mut Rng, module: Module) -> Form {
    fibration
        .form_in(
            module,
            &random_form_text(fibration, rng, usize::from(module == Module::H1), 2 * fibration.degree() as u32),
        )
        .unwrap()
}

/// Whether Σ factor·coordinates is zero.
fn sums_to_zero(terms: &[(&Polynomial, &Coordinates)]) -> bool {
    let others =
        |own: usize| terms.iter().enumerate().filter(move |(k, _)| *k != own).map(|(_, term)| &term.1.denominator);
    let factors: Vec<Polynomial> =
        (0..terms.len()).map(|k| others(k).fold(terms[k].0.clone(), |product, q| times(&product, q))).collect();
    let entry = |i: usize| {
        Polynomial::sum(
            0,
            &terms.iter().zip(&factors).map(|(term, factor)| times(factor, &term.1.numerators[i])).collect::<Vec<_>>(),
        )
    };
    (0..terms[0].1.numerators.len()).all(|i| entry(i).is_zero())
}
