//! Classical operators, degenerate inputs and refusals.

use manin_algebra::Limits;
use manin_integrals::{Context, Error, Input, Minimality, Operator, Rational};
use manin_operator::Named;

use crate::{operator_of, periods};

fn read(text: &str) -> Operator {
    let named = Named::read(text, None, &[], &Limits::default()).unwrap();
    named.operator.numerator().lowest_terms(&Context::new()).unwrap()
}

const APERY: &str = "θ^3 - t(2θ + 1)(17θ^2 + 17θ + 5) + t^2(θ + 1)^3";

#[test]
fn aperys_operator_comes_from_an_integral_a_diagonal_and_a_laurent_polynomial() {
    assert_eq!(periods("1/(1 - (1 - x*y)z - t*x*y*z(1 - x)(1 - y)(1 - z))"), read(APERY));
    assert_eq!(operator_of(Input::new().diagonal("1/((1 - x - y)(1 - z - w) - x*y*z*w)").unwrap()), read(APERY));
    assert_eq!(operator_of(Input::new().laurent("(x + y)(z + 1)(x + y + z)(y + z + 1)/(x*y*z)").unwrap()), read(APERY));
}

#[test]
fn degenerate_integrands_have_their_operators() {
    for (text, expected) in [
        ("0*x*t", "1"),
        ("t*x^2", "1"),
        ("(t^2 + 1)/x", "(t^2 + 1)D - 2t"),
        ("1/(t - 1)", "(t - 1)D + 1"),
        ("y/(x^2 - t)", "1"),
        ("1/(y(x^2 - t))", "2t*D + 1"),
        ("x^2/(x^2 - t)", "2t*D - 1"),
        ("1/(x^4 - 2t*x^2 + t^2)", "2t*D + 3"),
        ("(x^2 - 1)/((x^3 - x^2 - t*x + t)(x + 1))", "2t*D + 1"),
        ("x/(x^3 - t*x)", "2t*D + 1"),
    ] {
        assert_eq!(periods(text), read(expected), "{text}");
    }
    for (text, expected) in
        [("0", "D"), ("3", "(1 - 3t)D - 3"), ("x + y", "D"), ("x^1000 + x^-1000", "(1 - 4t^2)D - 4t")]
    {
        assert_eq!(operator_of(Input::new().laurent(text).unwrap()), read(expected), "{text}");
    }
    for (text, expected) in
        [("x/(1 - x*y)", "1"), ("1/(1 - x)", "(1 - t)D - 1"), ("x^9*y^9/(1 - x - y^2*x^3)", "t*D - 9")]
    {
        assert_eq!(operator_of(Input::new().diagonal(text).unwrap()), read(expected), "{text}");
    }
}

#[test]
fn the_cycles_decide_the_operator() {
    // The conic x·y = t misses the axes, so its one cycle is on the torus too.
    let integral = Input::new().integral("1/(x*y - t)").unwrap();
    assert_eq!([operator_of(integral.clone()), operator_of(integral.on_torus())], [read("D"), read("D")]);
    let cubic = Input::new().projective().integral("1/(x^3 + y^3 + z^3 - t*x*y*z)").unwrap();
    assert_eq!(operator_of(cubic), read("(t^3 - 27)D^2 + 3t^2*D + t"));
    let weighted = Input::new().projective().residue("y^2 - x(x - z)(x - t*z)z", None).unwrap();
    assert_eq!(operator_of(weighted), read("4t(t - 1)D^2 + (8t - 4)D + 1"));
}

#[test]
fn a_form_with_a_pole_is_a_derivative() {
    // On y² = p(x) + t, the derivative of dx/y is −dx/(2y³).
    let operator = |form| operator_of(Input::new().residue("y^2 - x^3 + x", Some(form)).unwrap());
    let product = (operator("dx/y^3") * read("D")).unwrap();
    assert_eq!(product.gcrd(&operator("dx/y"), &Context::new()).unwrap(), operator("2"));
}

#[test]
fn parameters_stay_symbolic_or_get_values() {
    let integral = Input::new().with_parameters(&["a"]).laurent("x + a/x + y + 1/(a*y)").unwrap();
    let value = Rational::new(2.into(), 3.into());
    let values = [Some(value.clone()), None];
    let symbolic = integral.reduce(1).unwrap();
    let special = symbolic.equation().unwrap().operator.coefficients.iter().map(|p| p.at(&values).unwrap()).collect();
    assert_eq!(
        Operator::new(1, special).lowest_terms(&Context::new()).unwrap(),
        operator_of(integral.at(0, value).unwrap())
    );
    let terms = symbolic.terms(3).unwrap();
    assert_eq!([&terms.numerators[2], &terms.denominator].map(|p| p.to_text(&["a", "t"])), ["2*a^2 + 2", "a"]);
}

#[test]
fn the_depth_and_the_limits_are_obeyed() {
    let sunset = "1/((4x + 9y + 49)(x*y + x + y) - t*x*y)";
    let integral = Input::new().integral(sunset).unwrap();
    let found = integral.reduce(0).unwrap();
    assert_eq!(found.equation().unwrap().minimality, Minimality::Depth(found.depth() + 1));
    assert_eq!(operator_of(integral.clone().with_depth(6)), periods(sunset));
    assert_eq!(integral.with_depth(1).reduce(0).unwrap_err(), Error::NotClosed(1));

    let mut limits = Limits::default();
    limits.points = 10;
    let limited = Input::new().with_context(&Context::new().with_limits(limits));
    let error = limited.laurent("x + 2y + 3/x + 5/y").unwrap().reduce(0).unwrap_err();
    assert_eq!(error, Error::TooManyPoints { depth: 2, count: 18, is_complete: true, allowed: 10 });
}

#[test]
fn a_function_of_another_kind_is_refused() {
    let input = Input::new();
    assert_eq!(input.laurent("x + 1/(1 + y)").unwrap().reduce(0).unwrap_err(), Error::NotLaurent);
    assert!(input.laurent("(1 - y^2)/(x + x*y)").unwrap().reduce(0).is_ok());
    for text in ["1/(x + y)", "1/(x - x*y)"] {
        assert_eq!(input.diagonal(text).unwrap().reduce(0).unwrap_err(), Error::NotPowerSeries);
    }
    assert_eq!(input.integral("1/(x^2 - Pi*t)").unwrap_err(), Error::NotRational("Pi".into()));
    assert_eq!(
        input.clone().projective().integral("1/(x^2 + y^2 + t*z^2)").unwrap_err(),
        Error::Degree { found: -2, needed: -3 }
    );
    assert!(matches!(input.residue("x^2*y", Some("x*dx + dx*dy")), Err(Error::Form(_))));
    assert_eq!(
        input.integral("1/(a*x^2 - a*t)").unwrap().at(0, Rational::default()).unwrap().reduce(1).unwrap_err(),
        Error::Pole
    );
}

#[test]
fn an_unlucky_first_prime_or_point_changes_nothing() {
    // Modulo 7 two masses are equal, and at t = 0 the curve is singular.
    let sunset = "1/((4x + 11y + 49)(x*y + x + y) - t*x*y)";
    for (primes, point) in [(&[7][..], &[][..]), (&[], &[1, 0])] {
        let context = Context::new().with_first_draws(primes, point);
        assert_eq!(operator_of(Input::new().with_context(&context).integral(sunset).unwrap()), periods(sunset));
    }
}
