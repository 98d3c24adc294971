//! The values of integrals, against identities and closed forms.

use manin_integrals::feynman::{Family, Graph, Precision};
use manin_integrals::{Ball, Context, Error, Expansion, Input, Rational};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// That of the closed forms.
const BITS: u32 = 600;

fn attempt(text: &str, domain: &str, digits: u32) -> Result<Ball, Error> {
    Input::new().over(domain).definite(text)?.value(digits)
}

/// A value that has the digits that were asked for.
fn value(text: &str, domain: &str, digits: u32) -> Ball {
    let ball = attempt(text, domain, digits).unwrap();
    assert!(ball.lower().log2() - ball.radius().log2() > 3.32 * f64::from(digits), "{text}");
    ball
}

fn series(text: &str, domain: &str, order: i32, digits: u32) -> Expansion {
    Input::new().over(domain).definite(text).unwrap().expansion(0, order, digits).unwrap()
}

fn ratio(above: i64, below: i64) -> Rational {
    Rational::new(above.into(), below.into())
}

fn gamma(above: i64, below: i64) -> Ball {
    Ball::gamma_of_rational(&ratio(above, below), BITS)
}

fn agree(a: &Expansion, b: &Expansion) -> bool {
    let at = |own: &Expansion, back: usize| own.coefficients.iter().rev().nth(back).cloned().unwrap_or_else(Ball::zero);
    (0..a.coefficients.len().max(b.coefficients.len())).all(|back| at(a, back).overlaps(&at(b, back)))
}

fn digits() -> impl Strategy<Value = u32> {
    prop_oneof![0..4u32, 20..70u32]
}

/// The nodes and weights of the double exponential rule on the unit interval.
fn nodes() -> Vec<(f64, f64)> {
    let node = |k: i32| {
        let (t, step) = (f64::from(k) / 16.0, std::f64::consts::PI / 16.0);
        let x = 1.0 / (1.0 + (-std::f64::consts::PI * t.sinh()).exp());
        (x, step * t.cosh() * x * (1.0 - x))
    };
    (-64..=48).map(node).collect()
}

fn family(edges: &str, legs: &str, kinematics: &str, dimension: &str) -> Family {
    let context = Context::new();
    Family::new(&Graph::parse(edges, legs, kinematics, &context).unwrap(), dimension, &context).unwrap()
}

fn precision(order: i32, digits: u32) -> Precision {
    let mut precision = Precision::default();
    (precision.order, precision.digits) = (order, digits);
    precision
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 10, rng_seed: RngSeed::Fixed(26), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_order_of_the_variables_an_inversion_and_a_scaling_change_nothing(c in vec(1..9i64, 4), s in 7..11i64, digits in digits()) {
        let text = |[x, y, z]: [&str; 3]| {
            format!("{x}^(1/3)*(1 + {}*{x} + {}*{y}*{z} + {z} + {y})^(-{s}/2)*({} + {x}*{y} + {}*{z})^(-1)", c[0], c[1], c[2], c[3])
        };
        let first = value(&text(["x", "y", "z"]), "orthant", digits);
        for names in [["x", "z", "y"], ["y", "x", "z"], ["y", "z", "x"], ["z", "x", "y"], ["z", "y", "x"]] {
            prop_assert!(first.overlaps(&value(&text(names), "orthant", 15)));
        }
        prop_assert!(first.overlaps(&value(&(text(["(1/x)", "y", "z"]) + "/x^2"), "orthant", digits)));
        prop_assert!(first.overlaps(&value(&(text(["x", "(5*y)", "(z/3)"]) + "*5/3"), "orthant", digits)));
    }

    #[test]
    fn dirichlet_integrals_are_products_of_gamma(a in vec(1..30i64, 4), digits in digits()) {
        let text = format!("x^({}/6 - 1)*y^({}/6 - 1)*z^({}/6 - 1)*(1 - x - y - z)^({}/6 - 1)", a[0], a[1], a[2], a[3]);
        let above = a.iter().fold(Ball::one(), |product, &own| product.mul(&gamma(own, 6), BITS));
        prop_assert!(value(&text, "simplex", digits).overlaps(&above.div(&gamma(a.iter().sum(), 6), BITS)));
    }

    #[test]
    fn plain_quadrature_agrees(c in vec(1..7i32, 4), logs in 0..5i32, digits in digits()) {
        let [a, b, d, e] = [0, 1, 2, 3].map(|place| f64::from(c[place]));
        let check = |text: String, sum: f64| {
            let ball = value(&text, "cube", digits);
            assert!((ball.to_f64()[0] - sum).abs() < 1e-10 * sum.abs() + ball.radius().to_f64(), "{text}");
        };
        let one = |x: f64| x.ln().powi(logs) * (a + x).ln() / (b * x * x - x + d).sqrt();
        check(format!("log(x)^{logs}*log({a} + x)/sqrt({b}*x^2 - x + {d})"), nodes().iter().map(|&(x, w)| w * one(x)).sum());
        let two = |x: f64, y: f64| x.powf(-1.0 / 3.0) * (1.0 + e * y) / (a + b * x * y + d * y * y).powf(1.5);
        let inner = |x: f64| nodes().iter().map(|&(y, w)| w * two(x, y)).sum::<f64>();
        check(format!("x^(-1/3)*(1 + {e}*y)*({a} + {b}*x*y + {d}*y^2)^(-3/2)"), nodes().iter().map(|&(x, w)| w * inner(x)).sum());
    }

    #[test]
    fn the_halves_of_a_range_add_up(c in vec(1..9i64, 3), digits in digits()) {
        let text = format!("sqrt(y)/({} + x*y - x + {}*x^2 + y^2)", c[0], c[1]);
        let part = |range: String| value(&text, &format!("x={range}, y=0..1"), digits);
        let sum = part(format!("-2..{}/3", c[2])).add(&part(format!("{}/3..infinity", c[2])), BITS);
        prop_assert!(sum.overlaps(&part("-2..infinity".into())));
    }

    /// With x = u·v and y = u·(1 − v), the double integral is one in v over the exponent of u.
    #[test]
    fn overlapping_divergences_factor_after_a_blow_up(a in 1..4i64, b in 1..4i64, k in 0..3i64, digits in digits()) {
        let whole = series(&format!("x^({a}*eps - 1)*y^({b}*eps - {k})*(x + 2*y)^(-1 - eps)"), "simplex", 1, digits);
        let text = format!("x^({a}*eps - 1)*(1 - x)^({b}*eps - {k})*(2 - x)^(-1 - eps)/({}*eps - {k})", a + b - 1);
        prop_assert!(agree(&whole, &series(&text, "cube", 1, 30)));
    }

    /// In two dimensions the bubble is 2·log((β + 1)/(β − 1))/(−s·β), with β² = 1 − 4/(s + i0).
    #[test]
    fn the_bubble_is_a_logarithm_on_both_sides_of_its_threshold(s in vec(5..40i64, 3), digits in digits()) {
        let points = [ratio(-s[0], 3), ratio(s[1], 1), ratio(s[2] + 12, 4)];
        let bubble = family("1-2:1, 1-2:1", "1:p, 2:-p", "p^2=s", "2");
        for (point, shared) in points.iter().zip(bubble.values(&[1, 1], 0, &points, &precision(0, digits))?) {
            let beta = Ball::from_rational(&(ratio(1, 1) - ratio(4, 1) / point), BITS).sqrt(BITS);
            let quotient = beta.add(&Ball::one(), BITS).div(&beta.sub(&Ball::one(), BITS), BITS).re();
            let turn = if quotient.is_negative() { Ball::pi(BITS).mul(&Ball::i(), BITS) } else { Ball::zero() };
            let below = beta.mul(&Ball::from_rational(&-point, BITS), BITS);
            let exact = quotient.ln(BITS).as_ball().sub(&turn, BITS).div(&below, BITS).shifted(1);
            let alone = bubble.clone().at(0, point.clone())?.value(&[1, 1], &precision(0, digits))?;
            prop_assert!(shared.coefficients[0].overlaps(&exact) && alone.coefficients[0].overlaps(&exact));
        }
    }
}

#[test]
fn a_logarithm_may_make_an_integral_converge() {
    let half = Ball::zeta(2, BITS).shifted(-1);
    assert!(value("log(1 + x)/x", "cube", 40).overlaps(&half));
    // It is 24·η(6), which takes both ways of treating a logarithm.
    let eta = Ball::zeta(6, BITS).mul(&(24 * 31).into(), BITS).shifted(-5);
    assert!(value("log(x)^4*log(1 + x)/x", "cube", 20).overlaps(&eta));
    assert!(matches!(attempt("log(2 + x)/x", "cube", 5), Err(Error::Diverges(_))));
}

#[test]
fn signs_are_those_of_the_text() {
    assert!(value("sqrt(x^2)", "x=-3..-1", 20).contains(&4.into()));
    assert!(value("x^2", "x=3..0", 20).contains(&(-9).into()));
    assert!(value("(-x)^(1/2)", "x=-9..0", 20).contains(&18.into()));
    assert!(attempt("x/(1 + x^2)", "x=-1..1", 10).unwrap().contains(&0.into()));
    for (text, domain) in
        [("sqrt(x)", "x=-2..-1"), ("sqrt(x^2)", "x=-1..2"), ("log(x - 2)", "cube"), ("1/(x - 2)^2", "orthant")]
    {
        assert!(matches!(attempt(text, domain, 5), Err(Error::Sign(_))), "{text}");
    }
    assert!(matches!(attempt("1/x - 1/(x*sqrt(1 + x))", "cube", 5), Err(Error::Undecided(_))));
}

#[test]
fn a_factor_that_nearly_vanishes_is_cut() {
    // The integral is π/a for a = 1/100.
    assert!(
        value("1/((x - 1/3)^2 + 1/10000)", "x=-infinity..infinity", 25)
            .overlaps(&Ball::pi(BITS).mul(&100.into(), BITS))
    );
}

#[test]
fn values_obey_the_reduction_to_masters() {
    for s in ["-3", "11"] {
        let sunset =
            family("1-2:1, 1-2:1, 1-2", "1:p, 2:-p", &format!("p^2={s}"), "4-2*eps").at(0, ratio(1, 7)).unwrap();
        let value = |powers: &[i32]| sunset.value(powers, &precision(0, 25)).unwrap().coefficients.pop().unwrap();
        let integrals = [vec![2, 1, 2], vec![1, 1, -1], vec![3, 1, 1]];
        let reduction = sunset.reduce(&integrals).unwrap();
        let masters: Vec<Ball> = reduction.masters().iter().map(|own| value(own)).collect();
        for (powers, row) in integrals.iter().zip(reduction.coordinates().unwrap()) {
            let mut sum = Ball::zero();
            for (numerator, master) in row.numerators.iter().zip(&masters) {
                let weight = numerator.leading_coefficient() / row.denominator.leading_coefficient();
                sum.add_product(&Ball::from_rational(&weight, BITS), master, BITS);
            }
            assert!(sum.overlaps(&value(powers)), "{powers:?} at {s}");
        }
    }
}

#[test]
fn a_threshold_has_a_value_only_where_the_limit_exists() {
    let bubble = family("1-2:1, 1-2:1", "1:p, 2:-p", "p^2=4", "4-2*eps");
    // It is Γ(eps)/(1 − 2·eps).
    let exact = Ball::from(2).sub(&Ball::euler_gamma(BITS), BITS);
    assert!(bubble.value(&[1, 1], &precision(0, 25)).unwrap().coefficients[1].overlaps(&exact));
    assert!(matches!(bubble.value(&[2, 1], &precision(0, 25)), Err(Error::Undecided(_))));
}
