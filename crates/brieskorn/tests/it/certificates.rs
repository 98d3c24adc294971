//! Each certifier accepts the right answer and refutes a corrupted one.

use manin_brieskorn::{Certifier, Error, Module, Polynomial, Rational, Result, Tame};

use crate::samples::for_all_tame;
use crate::{random_form, times};

fn assert_refuted(outcome: Result<()>) {
    assert!(matches!(outcome, Err(Error::Algebra(manin_algebra::Error::Refuted(_)))), "{outcome:?}");
}

fn corrupt(polynomial: &mut Polynomial) {
    *polynomial = &*polynomial + &Polynomial::one(1);
}

#[test]
fn right_answers_pass_and_corrupted_ones_fail() {
    for_all_tame(1, 22, |f, module, mut rng| {
        let (certifier, form) = (Certifier::new(&f).unwrap(), random_form(&f, &mut rng, module));

        let mut lattice = f.lattice().unwrap().clone();
        certifier.lattice(&lattice).unwrap();
        lattice.t_action[1][0].2 += Rational::from_integer(1.into());
        assert_refuted(certifier.lattice(&lattice));

        let discriminant = f.discriminant().unwrap();
        certifier.discriminant(&discriminant).unwrap();
        let (mut first, mut second) = (discriminant.clone(), discriminant);
        corrupt(&mut first.characteristic);
        corrupt(&mut second.minimal);
        [first, second].iter().for_each(|wrong| assert_refuted(certifier.discriminant(wrong)));

        let mut coefficients = f.reduce(&form).unwrap();
        certifier.reduce(&form, &coefficients).unwrap();
        corrupt(&mut coefficients[0]);
        assert_refuted(certifier.reduce(&form, &coefficients));

        let mut derivative = f.nabla(&form, 2).unwrap();
        certifier.nabla(&form, 2, &derivative).unwrap();
        corrupt(&mut derivative.numerators[0]);
        assert_refuted(certifier.nabla(&form, 2, &derivative));

        let mut connection = f.connection(module).unwrap();
        certifier.connection(module, &connection).unwrap();
        connection.rows[0] = vec![(0, &connection.entry(0, 0) + &Polynomial::one(1))];
        assert_refuted(certifier.connection(module, &connection));

        if f.milnor_number() < 7 {
            let mut operator = f.picard_fuchs(&form).unwrap();
            certifier.picard_fuchs(&form, &operator).unwrap();
            corrupt(&mut operator.coefficients[0]);
            assert_refuted(certifier.picard_fuchs(&form, &operator));
        }
    });
}

#[test]
fn answers_that_are_true_but_not_the_least_fail() {
    let f = Tame::parse("x*y*(x + y - 1)").unwrap();
    let (certifier, form, t) =
        (Certifier::new(&f).unwrap(), f.form("1").unwrap(), Polynomial::parse("t + 1", &["t"]).unwrap());
    let mut discriminant = f.discriminant().unwrap();
    discriminant.minimal = discriminant.characteristic.clone();
    assert_refuted(certifier.discriminant(&discriminant));

    let operator = f.picard_fuchs(&form).unwrap();
    let (mut multiple, mut derivative, p) = (operator.clone(), operator.clone(), &operator.coefficients);
    multiple.coefficients.iter_mut().for_each(|p| *p = times(p, &t));
    derivative.coefficients =
        vec![p[0].derivative(0), &p[0] + &p[1].derivative(0), &p[1] + &p[2].derivative(0), p[2].clone()];
    [multiple, derivative].iter().for_each(|wrong| assert_refuted(certifier.picard_fuchs(&form, wrong)));

    let mut connection = f.connection(Module::H2).unwrap();
    connection
        .rows
        .iter_mut()
        .flatten()
        .map(|entry| &mut entry.1)
        .chain([&mut connection.denominator])
        .for_each(|p| *p = times(p, &t));
    assert_refuted(certifier.connection(Module::H2, &connection));
}
