//! Tests of `manin-hodge`.

mod certificates;
mod paper;
#[path = "../../../brieskorn/tests/it/samples.rs"]
mod samples;
mod theorems;

use manin_brieskorn::{Form, Module, Polynomial, Tame};
use manin_hodge::{HodgeStructure, Pivots};

fn structure(f: &Tame) -> HodgeStructure {
    HodgeStructure::of(f, Pivots::First).unwrap()
}

/// The text of Σ p_β(t)·x^β.
fn text_of(f: &Tame, coordinates: &[Polynomial]) -> String {
    let names: Vec<&str> = ["t"].into_iter().chain(f.variables().iter().map(String::as_str)).collect();
    let terms = coordinates
        .iter()
        .zip(f.basis())
        .map(|(p, monomial)| p.times(&Polynomial::monomial(&[&[0], &monomial[..]].concat()).unwrap()).unwrap());
    Polynomial::sum(0, &terms.collect::<Vec<_>>()).to_text(&names)
}

fn form_of(f: &Tame, module: Module, coordinates: &[Polynomial]) -> Form {
    f.form_in(module, &format!("({}){}", text_of(f, coordinates), if module == Module::H1 { "*eta" } else { "" }))
        .unwrap()
}
