//! Each certifier accepts the right answer and refutes a corrupted one.

use manin_brieskorn::{Module, Polynomial, Tame};
use manin_hodge::{HodgeCertifier, HodgeStructure, Pivots, Result};

use crate::samples::{for_all_tame, random_polynomial};
use crate::structure;

fn assert_refuted(outcome: Result<()>) {
    assert!(outcome.unwrap_err().to_string().starts_with("certification failed"));
}

fn corrupt(polynomial: &mut Polynomial) {
    *polynomial = &*polynomial + &Polynomial::parse("t^9", &["t"]).unwrap();
}

#[test]
fn right_answers_pass_and_corrupted_ones_fail() {
    for_all_tame(1, 11, |f, module, mut rng| {
        let pivots = if rng.below(4) == 0 { Pivots::Diagonal } else { Pivots::First };
        let structure = if rng.below(3) == 0 {
            HodgeStructure::of_fibre(&f, "1001/7".parse().unwrap(), pivots)
        } else {
            HodgeStructure::of(&f, pivots)
        }
        .unwrap();
        let certifier = HodgeCertifier::new(&structure).unwrap();

        let elimination = structure.elimination().unwrap();
        certifier.elimination(&elimination).unwrap();
        let (mut first, mut second) = (elimination.clone(), elimination);
        corrupt(&mut first.pivots[0].numerator);
        corrupt(&mut second.excluded);
        [first, second].iter().for_each(|wrong| assert_refuted(certifier.elimination(wrong)));

        let mut local = structure.local_basis(module).unwrap();
        certifier.local_basis(module, &local).unwrap();
        corrupt(&mut local.iter_mut().flatten().next().unwrap().numerators[0]);
        assert_refuted(certifier.local_basis(module, &local));

        let mut global = structure.global_basis(module).unwrap();
        certifier.global_basis(module, &global).unwrap();
        corrupt(&mut global.obstruction);
        assert_refuted(certifier.global_basis(module, &global));

        let form = f.form_of(module, &random_polynomial(&mut rng, f.weights(), f.degree() as u32, 2)).unwrap();
        let mut level = structure.level(&form).unwrap();
        certifier.level(&form, &level).unwrap();
        level.hodge = Some(level.hodge.map_or(0, |hodge| hodge + 1));
        assert_refuted(certifier.level(&form, &level));
    });
}

#[test]
fn forms_in_the_wrong_piece_fail() {
    let f = Tame::parse("x^4 + y^4 + z^4 - x*y").unwrap();
    let structure = structure(&f);
    let (certifier, mut basis) =
        (HodgeCertifier::new(&structure).unwrap(), structure.global_basis(Module::H2).unwrap());
    basis.pieces.swap(0, 2);
    assert_refuted(certifier.global_basis(Module::H2, &basis));

    let mut conditions = structure.hodge_cycle_conditions(Module::H2).unwrap();
    certifier.hodge_cycle_conditions(Module::H2, &conditions).unwrap();
    conditions[0].numerators.reverse();
    assert_refuted(certifier.hodge_cycle_conditions(Module::H2, &conditions));
}
