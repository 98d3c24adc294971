//! Proofs that operators kill integrals.

use manin_integrals::{Error, Input, Polynomial, Rational};

use crate::operator_of;

#[test]
fn operators_are_proved_and_corrupted_ones_are_refuted() {
    let input = Input::new();
    let sunset = input.integral("1/((x + 4*y + 9)*(x*y + x + y) - t*x*y)").unwrap();
    for integral in [
        sunset.clone(),
        sunset.at(0, Rational::from_integer(3.into())).unwrap(),
        input.integral("x/(y^2 - x*(x - 1)*(x - t))^2").unwrap(),
        input.laurent("x + y + 1/(x*y)").unwrap(),
        input.laurent("x + 1/x + a*y + 1/y").unwrap(),
        input.diagonal("1/((1 - x - y)*(1 - z - w) - x*y*z*w)").unwrap(),
        // The operators of these series are proper factors of those of their integrands.
        input.diagonal("1/((1 - x - y)*(1 - 3*x))").unwrap(),
        input.diagonal("1/((1 - x - y)*(1 - x - 2*y))").unwrap(),
    ] {
        let mut operator = operator_of(integral.clone());
        assert_eq!(integral.certify(&operator), Ok(true), "{integral:?}");
        operator.coefficients[0] = &operator.coefficients[0] + &Polynomial::one(1);
        assert!(matches!(integral.certify(&operator), Err(Error::Algebra(manin_algebra::Error::Refuted(_)))));
    }
}

#[test]
fn a_connection_is_proved() {
    let integral = Input::new().integral("1/(y^2 - x*(x - 1)*(x - t))").unwrap().without_symmetry();
    let mut system = integral.reduce(0).unwrap().system().unwrap();
    assert_eq!(integral.certify_system(0, &system), Ok(true));
    system.connection.rows.swap(0, 1);
    assert!(integral.certify_system(0, &system).is_err());
}
