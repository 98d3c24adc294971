//! From text and terms to operators.

use manin_integrals::Input;
use manin_series::{Context, Error, Operator, Polynomial, Rational, Series, parse_terms};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{ratio, read};

fn first(series: &Series, count: usize) -> String {
    series.terms(count).unwrap().iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(27), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn an_operator_is_guessed_back_from_its_terms(order in 1..6usize, degree in 1..5usize, c in vec(1..40i64, 36), initial in vec(1..9i64, 6)) {
        let coefficient = |k: usize| Polynomial::from_terms(1, (0..=degree).map(|j| ([j as u32], ratio(c[6 * k + j], 1)))).unwrap();
        let (context, operator) = (Context::new(), Operator::new(0, (0..=order).map(coefficient).collect()));
        let initial: Vec<Rational> = initial[..order].iter().map(|&own| ratio(own, 3)).collect();
        let series = Series::new(&operator, &initial, &context)?;
        let terms = series.terms((order + 1) * (degree + 2) + 6)?;
        let guessed = Series::guess(&terms, &context)?;
        prop_assert_eq!(guessed.operator(), series.operator());
        prop_assert!(guessed.spare_terms() >= Some(6));
        prop_assert_eq!(guessed.term(150)?, series.terms(151)?.pop().unwrap());
    }

    #[test]
    fn a_root_obeys_its_equation(c in vec(-4..5i64, 4), degree in 2..5u32) {
        let text = format!("y = 1 + t*({}*y + y^{degree}) + t^2*({} + {}*y^2) + {}*t^3*y", c[0], c[1], c[2], c[3]);
        let terms = read(&text, "")?.terms(25)?;
        let root = Polynomial::from_terms(2, terms.into_iter().zip(0..).map(|(own, n)| ([0, n], own)))?;
        let rest = Polynomial::parse(&text.replace('=', "- (").chars().chain([')']).collect::<String>(), &["y", "t"])?.substitute(0, &root)?;
        prop_assert!(rest.monomials().all(|monomial| monomial[1] >= 25));
    }

    #[test]
    fn the_powers_of_an_operator_kill_products_and_wronskians(c in vec(1..9i64, 4)) {
        let context = Context::new();
        let operator: Operator = format!("(1 + {}*t)*D^3 + {}*t*D^2 + D*({} + t^2) - {}", c[0], c[1], c[2], c[3]).parse()?;
        let solution = |initial: &str| {
            let terms = Series::with_operator(&operator, &parse_terms(initial).unwrap(), &context).unwrap().terms(30).unwrap();
            Polynomial::from_terms(1, terms.into_iter().zip(0..).map(|(own, n)| ([n], own))).unwrap()
        };
        let (f, g) = (solution("1 2 0"), solution("3 -1 5"));
        let wronskian = (&f * g.derivative(0))? - (&g * f.derivative(0))?;
        for (power, function) in [(operator.symmetric_power(2, &context)?, (&f * &g)?), (operator.exterior_power(2, &context)?, wronskian)] {
            prop_assert!(power.order() > 0 && power.apply(&function)?.monomials().all(|monomial| monomial[0] >= 22));
        }
    }
}

#[test]
fn each_spelling_of_a_recurrence_gives_one_series() {
    for text in [
        "(n+2)a(n+1) = (4n+2)a(n)",
        "u[n] == (4 n - 2)/(n + 1) u[n-1]",
        r"c_{k} = \frac{4k - 2}{k + 1} c_{k-1}",
        "(n+1)a_n - 2(2n-1)a_{n-1}",
        "Sn*(n + 1) - (4n + 2)",
        "(n+2)*S_n = 4n + 2",
        "(n+2)*D(n+1) = 4nD(n) + 2D(n)",
        "C = 1 + x*C^2",
        "(4t^2 - t)y' + (2t - 1)y + 1 = 0",
    ] {
        assert_eq!(first(&read(text, "1").expect(text), 6), "1 1 2 5 14 42", "{text}");
    }
}

#[test]
fn right_sides_and_open_terms_are_followed() {
    assert_eq!(first(&read("a(n) = a(n-1) + 1/n", "0").unwrap(), 4), "0 1 3/2 11/6");
    assert_eq!(first(&read("a(n+1) = 2a(n) + n*3^(n+1) - (-1)^n", "1").unwrap(), 4), "1 1 12 77");
    assert_eq!(first(&read("a(n) = n*a(n-1) + (-1)^n", "1").unwrap(), 6), "1 0 1 2 9 44");
    assert_eq!(first(&read("(n - 3)*a(n) = a(n-1)", "0 0 0 7").unwrap(), 6), "0 0 0 7 7 7/2");
    assert_eq!(first(&read("1/(1 - t - t^2)", "").unwrap(), 6), "1 1 2 3 5 8");
    assert_eq!(read("(n - 3)*a(n) = a(n-1)", "0").unwrap_err(), Error::TooFewTerms(3));
    assert_eq!(read("a(n+2) = a(n+1) + a(n)", "0 1 1 3").unwrap_err(), Error::Inconsistent(3));
    assert_eq!(read("y^2 = 1 - t", "").unwrap_err(), Error::TooFewTerms(0));
    assert_eq!(read("D^2 + 1", "1").unwrap_err(), Error::TooFewTerms(1));
    for text in
        ["a(n+1) = a(n)^2", "a(n+1) = b(n)", "a(n+1) = 2^n*a(n)", "a(n+1) = c*a(n)", "1, 2 3, 4", "1 1\n3 2\n4 5"]
    {
        assert!(matches!(read(text, ""), Err(Error::Text(_))), "{text}");
    }
}

#[test]
fn sparse_and_irregular_terms_give_no_guess() {
    let squares: Vec<Rational> = (0..90i64).map(|n| ratio((n.isqrt().pow(2) == n).into(), 1)).collect();
    assert_eq!(Series::guess(&squares, &Context::new()).unwrap_err(), Error::NoGuess(90));
    assert_eq!(
        read("1, 1, 2, 3, 5, 7, 11, 15, 22, 30, 42, 56, 77, 101, 135, 176, 231, 297", "").unwrap_err(),
        Error::NoGuess(18)
    );
}

#[test]
fn a_direction_picks_its_binomial_coefficients() {
    let context = Context::new();
    let diagonal = Input::new().diagonal("1/(1 - x - y)").unwrap();
    for (direction, terms) in [([2, 3], "1 10 210 5005"), ([2, 2], "1 6 70 924"), ([4, 2], "1 15 495 18564")] {
        assert_eq!(first(&Series::of_diagonal(&diagonal, &direction, &context).unwrap(), 4), terms);
    }
}
