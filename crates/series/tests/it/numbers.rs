//! Values and asymptotic formulas, against exact terms.

use manin_series::{Ball, Error, Point, Series};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{ratio, read};

const BITS: u32 = 400;
const FAR: usize = 10_000;

/// The error of a formula at a far term, as a power of n, beside the size of its leading terms.
fn error(series: &Series, order: usize) -> f64 {
    let found = series.asymptotics(order, 40).unwrap();
    let n = Ball::from(FAR as i64);
    let value = |term: &manin_series::Term| {
        let logarithms = n.ln(BITS).powers(BITS).nth(term.logarithm).unwrap();
        let factors = [term.growth.whole_power(FAR, BITS), n.pow(&term.exponent, BITS), logarithms];
        factors.iter().fold(term.constant.clone(), |product, own| product.mul(own, BITS))
    };
    let exact = Ball::from_rational(&series.term(FAR).unwrap(), BITS);
    let rest = found.leading.iter().chain(&found.corrections).fold(exact, |rest, term| rest.sub(&value(term), BITS));
    (rest.upper().log2() - value(&found.leading[0]).upper().log2()) / (FAR as f64).log2()
}

fn value(series: &Series, point: &str) -> manin_series::Result<Ball> {
    Ok(series.value(&Point::parse(point)?, 30)?.value)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 16, rng_seed: RngSeed::Fixed(27), failure_persistence: None, ..ProptestConfig::default() })]

    /// The singular points may be complex, and the exponents depend on them.
    #[test]
    fn the_formula_agrees_with_a_far_term_to_its_order(c in vec(-4..5i64, 4), last in prop_oneof![-5..-1i64, 2..6i64], order in 0..4usize) {
        prop_assume!(c[0] * c[0] + 4 * last != 0);
        let text = format!("(n + 2)*a(n+2) = ({}*n + {})*a(n+1) + ({last}*n + {} + 1/2)*a(n)", c[0], c[1], c[2]);
        let series = read(&text, &format!("1, {}", c[3]))?;
        prop_assert!(error(&series, order) < -0.1 - order as f64);
    }

    /// Products of these have repeated exponents, and so logarithms.
    #[test]
    fn formulas_have_the_logarithms_of_hypergeometric_sums(a in 1..6i64, power in 1..4u32, order in 0..3usize) {
        let text = format!("(n + 1)^{power}*(b(n+2) - b(n+1)) = (n + {a}/3)*n^({power} - 1)*(b(n+1) - b(n)) + 1/(n + 1)^({a} - 1)");
        prop_assert!(error(&read(&text, "1, 2")?, order) < -0.1 - order as f64);
    }

    #[test]
    fn the_value_inside_the_disc_is_that_of_the_partial_sums(c in vec(-3..4i64, 4), x in vec(-3..4i64, 2)) {
        let series = read(&format!("(n + 2)^2*a(n+2) = ({}*n^2 + {})*a(n+1) + ({}*n^2 + n)*a(n) + {}", c[0], c[1], c[2], c[3]), "2, -1")?;
        let point = format!("{}/40 + {}*i/40", x[0], x[1]);
        let Point::Exact(exact) = Point::parse(&point)? else { unreachable!() };
        let (t, terms) = (Ball::from_gaussian(&exact, BITS), series.terms(200)?);
        let sum = terms.iter().rfold(Ball::zero(), |sum, term| sum.mul(&t, BITS).add(&Ball::from_rational(term, BITS), BITS));
        let found = value(&series, &point)?;
        prop_assert!(found.sub(&sum, BITS).lower().log2() < -180.0 && found.radius().log2() < -95.0);
    }
}

#[test]
fn a_singular_point_that_the_series_has_not_is_an_assumption() {
    // The other branch of the square root has a pole at 3/16, which is nearer than 1/4.
    let walks = read("(2 - y)^2 = 4(1 - 4t)*y^2", "2/3").unwrap();
    let found = walks.asymptotics(0, 30).unwrap();
    assert_eq!((found.assumed, &found.leading[0].rational), (vec![Point::parse("3/16").unwrap()], &Some(ratio(-3, 2))));
    let sum = walks.value(&Point::parse("1/4").unwrap(), 30).unwrap();
    assert!(sum.value.contains(&2.into()) && sum.assumed.len() == 1);
    assert!(matches!(value(&walks, "1"), Err(Error::Blocked(_))));
}

#[test]
fn what_has_no_formula_or_no_sum_is_refused() {
    let factorials = read("a(n+1) = (n + 1)*a(n)", "1").unwrap();
    assert_eq!(
        (factorials.asymptotics(0, 5).unwrap_err(), value(&factorials, "1").unwrap_err()),
        (Error::Factorial, Error::Factorial)
    );
    let exponential = read("y' = y", "1").unwrap();
    assert!(
        exponential.asymptotics(0, 5) == Err(Error::Entire)
            && value(&exponential, "1").unwrap().overlaps(&Ball::one().exp(BITS))
    );
    assert_eq!(value(&read("(n + 2)*a(n+1) = (n + 1)*a(n)", "1").unwrap(), "1"), Err(Error::Diverges));
}
