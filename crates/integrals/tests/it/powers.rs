//! Integrands with powers and exponentials, and domains with a boundary.

use manin_integrals::{Error, Input, Rational};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::identities::kills;
use crate::{operator_of, periods};

fn ratio(above: i64, below: i64) -> Rational {
    Rational::new(above.into(), below.into())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 16, rng_seed: RngSeed::Fixed(25), failure_persistence: None, ..ProptestConfig::default() })]

    /// A root is a residue on the double cover, which the rational engine takes.
    #[test]
    fn whole_exponents_and_roots_give_what_the_rational_engine_gives(c in vec(1..6i64, 3), degree in 3..6, k in 1..3i64) {
        let f = format!("x^{degree} + {}*x^2 - {}*x + {}*t", c[0], c[1], c[2]);
        let symbolic = Input::new().with_parameters(&["a", "t"]).integral(&format!("(y^2 - ({f}))^(-a)"))?;
        let rational = periods(&format!("1/(y^2 - ({f}))^{k}"));
        let texts = |operator: &manin_integrals::Operator, names: &[&str]| operator.coefficients.iter().map(|own| own.to_text(names)).collect::<Vec<_>>();
        prop_assert_eq!(texts(&operator_of(symbolic.at(0, ratio(k, 1))?), &["a", "t"]), texts(&rational, &["t"]));
        prop_assert_eq!(periods(&format!("({f})^(1/2 - {k})")), rational);
    }

    /// The n-th term is a binomial coefficient times the integral of x^(a − 1)·y^(b − 1)·(x + c·yᵏ)ⁿ.
    #[test]
    fn the_operator_over_a_cube_kills_the_series(a in 1..5i64, b in 1..4i64, c in 1..4i64, k in 1..3i64, s in 1..5i64) {
        let text = format!("x^({a}/2 - 1)*y^({b} - 1)*(1 - t*(x + {c}*y^{k}))^(-{s}/3)");
        let operator = operator_of(Input::new().over("cube").integral(&text)?);
        let falling = |x: Rational, n: i64| (0..n).map(|i| (&x - ratio(i, 1)) / ratio(i + 1, 1)).product::<Rational>();
        let moment = |n: i64, j: i64| falling(ratio(n, 1), j) * ratio(c, 1).pow(j as i32) / (ratio(a + 2 * (n - j), 2) * ratio(b + k * j, 1));
        let term = |n: i64| falling(ratio(s + 3 * (n - 1), 3), n) * (0..=n).map(|j| moment(n, j)).sum::<Rational>();
        prop_assert!(kills(&operator, &(0..40).map(term).collect::<Vec<_>>()));
    }
}

#[test]
fn operators_with_powers_are_proved() {
    let cases = [
        ("x^(a - 1)*(1 - x)^(b - 1)*exp(t*x)", None),
        ("1/sqrt(x*(x - 1)*(x - t))", None),
        ("exp(x^3/3 - t*x)", None),
        ("1/(1 - t*x*y)", Some("cube")),
    ];
    for (text, domain) in cases {
        let integral = domain.into_iter().fold(Input::new(), Input::over).integral(text).unwrap();
        let direction = integral.symbols().parameters.iter().position(|name| name == "t").unwrap();
        let mut operator = integral.reduce(direction).unwrap().equation().unwrap().operator;
        assert!(integral.certify(&operator).unwrap(), "{text}");
        operator.coefficients[0] += &manin_integrals::Polynomial::one(1);
        assert!(integral.certify(&operator).is_err(), "{text}");
    }
}

#[test]
fn a_divergent_integral_is_refused() {
    let reduce = |text: &str, domain: &str| Input::new().over(domain).integral(text).unwrap().reduce(0).map(drop);
    assert!(matches!(reduce("1/(x + t)", "orthant"), Err(Error::Diverges(_))));
    assert!(matches!(reduce("1/((1 - x)*(t + x))", "cube"), Err(Error::Diverges(_))));
    assert!(matches!(reduce("1/((x + y)^2*(t + x))", "simplex"), Err(Error::Diverges(_))));
    assert!(matches!(reduce("1/((2*x - 1)*(t + x))", "cube"), Err(Error::Diverges(_))));
    assert_eq!(reduce("1/((x - 2)*(x^2 - x + 1)*(t + x))", "cube"), Ok(()));
    assert_eq!(reduce("1/((x + y)*(t + x))", "simplex"), Ok(()));
}

#[test]
fn a_name_in_an_exponent_is_a_parameter() {
    let input = Input::new().with_variables(&["x"]);
    let integral = input.integral("x^(a - 1)*(1 - t*x)^(-eps)").unwrap();
    assert_eq!(integral.symbols().parameters.len(), 3);
    assert!(input.integral("sqrt(x)/(a - t*x)").is_err());
}

/// Its basis stays for one level before it shrinks.
#[test]
fn the_sunset_of_seven_loops_has_order_seven() {
    let names: Vec<String> = (1..=8).map(|edge| format!("x{edge}")).collect();
    let without = |absent| names.iter().filter(|own| *own != absent).cloned().collect::<Vec<_>>().join("*");
    let u = names.iter().map(without).collect::<Vec<_>>().join("+");
    let text = format!("({u})^(8*e)*(({u})*({}) - t*{})^(-1 - 7*e)", names.join("+"), names.join("*"));
    let integral = Input::new().with_variables(&names).with_parameters(&["e", "t"]).projective().integral(&text);
    assert_eq!(operator_of(integral.unwrap()).coefficients.len(), 8);
}
