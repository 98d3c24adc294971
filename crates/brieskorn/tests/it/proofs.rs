//! Proofs of the answers about families, and their systems of operators.

use manin_algebra::Rational;
use manin_brieskorn::{Error, Family, FamilyCertifier, Input, Module, Polynomial, Result};

fn affine(text: &str, parameters: &[&str]) -> Family {
    Input::new().with_parameters(parameters).family(text).unwrap()
}

fn projective(text: &str, parameters: &[&str]) -> Family {
    Input::new().with_parameters(parameters).projective().family(text).unwrap()
}

fn is_refuted(outcome: Result<bool>) -> bool {
    matches!(outcome, Err(Error::Algebra(manin_algebra::Error::Refuted(_))))
}

fn corrupt(polynomial: &mut Polynomial) {
    *polynomial = &*polynomial + &Polynomial::one(polynomial.variables());
}

#[test]
fn right_answers_are_proved_and_corrupted_ones_are_refuted() {
    let weierstrass = affine("y^2 - 4*x^3 + a*x + b", &["a", "b"]);
    let at = |family: &Family, parameter: usize, value: i32| {
        family.at(parameter, Rational::from_integer(value.into())).unwrap()
    };
    let moving_top = affine("(t*x^3 + y^3 + x*y - 1)/(t + 2)", &["t"]);
    for (family, form) in [
        (affine("y^2 - x*(x - 1)*(x - t)", &["t"]), "x^4/(t + 1)"),
        (weierstrass.clone(), "y*dx"),
        (at(&weierstrass, 1, 2), "x^2"),
        (at(&at(&weierstrass, 1, 2), 0, 1), "1"),
        (affine("x^4 + t*x - 1", &["t"]), "x"),
        (moving_top.clone(), "x*y^2"),
        (moving_top, "x^2*dy"),
        (projective("t*x^4 + y^4 + z^4 + w^4 - x*y*z*w", &["t"]), "1"),
        (projective("(x^3 + y^3 + z^3 - t*x*y*z)/t", &["t"]), "x^3 + 1"),
        (at(&projective("x^3 + y^3 + z^3 + a*x*y*z + b*x^2*y", &["a", "b"]), 1, 0), "1"),
    ] {
        let form = family.form(form).unwrap();
        let certifier = FamilyCertifier::new(&family);
        let module = form.module().unwrap_or(Module::H2);

        let mut connection = family.connection(module, 0).unwrap();
        assert_eq!(certifier.connection(module, 0, &connection), Ok(true), "{family:?}");
        corrupt(&mut connection.rows.iter_mut().flatten().next().unwrap().1);
        assert!(is_refuted(certifier.connection(module, 0, &connection)));

        let mut coordinates = family.reduce(&form).unwrap();
        assert_eq!(certifier.reduce(&form, &coordinates), Ok(true));
        corrupt(&mut coordinates.numerators[0]);
        assert!(is_refuted(certifier.reduce(&form, &coordinates)));

        let mut derivative = family.nabla(&form, 0, 2).unwrap();
        assert_eq!(certifier.nabla(&form, 0, 2, &derivative), Ok(true));
        corrupt(&mut derivative.numerators[0]);
        assert!(is_refuted(certifier.nabla(&form, 0, 2, &derivative)));

        let mut block = family.block(&form, &[0]).unwrap();
        assert_eq!(certifier.block(&form, &[0], &block), Ok(true));
        corrupt(&mut block.coordinates.numerators[0]);
        assert!(is_refuted(certifier.block(&form, &[0], &block)));

        let mut operator = family.picard_fuchs(&form, 0).unwrap();
        assert_eq!(certifier.picard_fuchs(&form, &operator), Ok(true));
        corrupt(&mut operator.coefficients[0]);
        assert!(is_refuted(certifier.picard_fuchs(&form, &operator)));
    }
}

#[test]
fn a_system_of_operators_has_the_rank_of_its_form() {
    for (family, rank) in [
        (affine("y^2 - 4*x^3 + a*x + b", &["a", "b"]), 2),
        (affine("y^2 - x*(x - 1)*(x - a)*(x - b)*(x + 1)", &["a", "b"]), 4),
        (affine("x^3 + a*x^2 + b*x + c", &["a", "b", "c"]), 2),
    ] {
        let form = family.form("1").unwrap();
        let mut ideal = family.annihilator(&form).unwrap();
        let certifier = FamilyCertifier::new(&family);
        assert_eq!((ideal.standard.len(), certifier.annihilator(&form, &ideal)), (rank, Ok(true)));
        let last = ideal.generators.pop().unwrap();
        assert!(is_refuted(certifier.annihilator(&form, &ideal)));
        ideal.generators.push(last);
        corrupt(&mut ideal.generators[0].terms.last_mut().unwrap().1);
        assert!(is_refuted(certifier.annihilator(&form, &ideal)));
    }
}

#[test]
fn along_one_parameter_the_system_is_the_operator() {
    let family = affine("y^2 - x^5 - a*x - b", &["a", "b"]).at(0, Rational::from_integer(3.into())).unwrap();
    let form = family.form("x").unwrap();
    let [generator] = &family.annihilator(&form).unwrap().generators[..] else { panic!() };
    let operator = family.picard_fuchs(&form, 1).unwrap();
    assert!(
        generator.terms.iter().all(|(order, coefficient)| *coefficient == operator.coefficients[order[1] as usize])
    );
}

/// The blocks have different denominators, which are found apart.
#[test]
fn a_connection_in_two_parameters_is_that_of_each_line() {
    let family = affine("x^4 + y^4 + a*x^2*y^2 + x^2 + b", &["a", "b"]);
    let whole = family.connection(Module::H2, 0).unwrap();
    assert_eq!(FamilyCertifier::new(&family).connection(Module::H2, 0, &whole), Ok(true));
    let value = Rational::from_integer(5.into());
    let line = family.at(1, value.clone()).unwrap().connection(Module::H2, 0).unwrap();
    let at = |polynomial: Polynomial| polynomial.at(&[None, Some(value.clone())]).unwrap();
    for (i, j) in (0..81).map(|place| (place / 9, place % 9)) {
        assert_eq!(
            at(whole.entry(i, j)).times(&line.denominator),
            line.entry(i, j).times(&at(whole.denominator.clone()))
        );
    }
}
