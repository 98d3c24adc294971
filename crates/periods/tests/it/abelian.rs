//! Abelian integrals, against the flow in doubles and against zeros that are planted.

use manin_algebra::{Polynomial, Rational, parse_rational};
use manin_brieskorn::Tame;
use manin_periods::abelian::{Annulus, Hamiltonian, Limit, Ovals};
use manin_periods::{Ball, Error, Form};
use num_traits::ToPrimitive;
use proptest::collection::vec;
use proptest::prelude::*;

const DUFFING: &str = "y^2/2 - x^2/2 + x^4/4";

fn hamiltonian(text: &str) -> Hamiltonian {
    Hamiltonian::new(&Tame::parse(text).unwrap()).unwrap()
}

fn numbers<const N: usize>(texts: [&str; N]) -> [Rational; N] {
    texts.map(|text| parse_rational(text).unwrap())
}

fn through<'a>(h: &'a Hamiltonian, point: [&str; 2]) -> Ovals<'a> {
    h.ovals(&h.annulus(&numbers(point)).unwrap()).unwrap()
}

fn forms<const N: usize>(h: &Hamiltonian, texts: [&str; N]) -> [Form; N] {
    texts.map(|text| h.polynomial().form(text).unwrap())
}

/// The time of one turn of the flow, and the anticlockwise integral of x·y²·dx + x·dy, by Runge and Kutta's method.
fn one_turn(h: &Polynomial, annulus: &Annulus) -> [f64; 2] {
    let doubles =
        |p: Polynomial| p.terms().map(|(m, c)| (m[0] as i32, m[1] as i32, c.to_f64().unwrap())).collect::<Vec<_>>();
    let gradient = [doubles(h.derivative(0)), doubles(h.derivative(1))];
    // The state is x, y, the time and the integral, as functions of the length.
    let slope = |[x, y, ..]: [f64; 4]| {
        let [h_x, h_y] =
            gradient.each_ref().map(|terms| terms.iter().map(|&(i, j, c)| c * x.powi(i) * y.powi(j)).sum::<f64>());
        [h_y, -h_x, 1.0, x * y * y * h_y - x * h_x].map(|part| part / h_x.hypot(h_y))
    };
    let step = |state: [f64; 4], length: f64| {
        let moved = |by: [f64; 4], share: f64| std::array::from_fn(|i| state[i] + share * length * by[i]);
        let a = slope(state);
        let b = slope(moved(a, 0.5));
        let c = slope(moved(b, 0.5));
        let d = slope(moved(c, 1.0));
        moved(std::array::from_fn(|i| a[i] + 2.0 * (b[i] + c[i]) + d[i]), 1.0 / 6.0)
    };
    let [x, y] = annulus.point.each_ref().map(|coordinate| coordinate.to_f64().unwrap());
    let start = [x, y, 0.0, 0.0];
    let [u, v, ..] = slope(start);
    let length = 2e-4;
    let mut state = (0..4).fold(start, |state, _| step(state, length));
    while (state[0] - x).hypot(state[1] - y) > length {
        state = step(state, length);
    }
    for _ in 0..3 {
        state = step(state, (x - state[0]) * u + (y - state[1]) * v);
    }
    [state[2], if annulus.rises_outward { -state[3] } else { state[3] }]
}

fn is_near(ball: &Ball, value: f64, tolerance: f64) -> bool {
    (ball.to_f64()[0] - value).abs() <= tolerance * (1.0 + value.abs())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4, rng_seed: proptest::test_runner::RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn integrals_agree_with_the_flow(top in 0..3usize, coefficients in vec(-2..3, 4)) {
        let top = ["y^2 + x^4 - 3*x^2", "x^3 - 3*x*y^2 - 5*x^2 - 5*y^2", "x^4 + y^4 - 3*x^2"][top];
        let h = hamiltonian(&super::perturbed(top, &["x", "y", "x*y", "x^2/3"], &coefficients));
        let annuli = h.annuli()?;
        prop_assert!(!annuli.is_empty());
        for annulus in &annuli {
            prop_assert_eq!(&h.annulus(&annulus.point)?.ends, &annulus.ends);
            let ovals = h.ovals(annulus)?;
            let [time, integral] = one_turn(h.polynomial().polynomial(), annulus);
            let step = Rational::new(1.into(), 1_000_000_000.into());
            let levels = [ovals.level().clone(), ovals.level() - &step, ovals.level() + &step];
            let values = ovals.values(&forms(&h, ["x*y^2*dx + x*dy", "x*dy", "1"]), &levels, 20)?;
            prop_assert!(is_near(&values[(0, 0)], integral, 1e-7));
            // The area grows as fast as the flow takes long.
            let growth = values[(1, 2)].sub(&values[(1, 1)], 128).mul(&500_000_000.into(), 128);
            let period = if annulus.rises_outward { time } else { -time };
            prop_assert!(is_near(&growth, period, 1e-7) && is_near(&values[(2, 0)], period, 1e-7));
        }
    }

    /// On the circle of level t, the integral of x²ᵏ·y·dx is −2π·t·(2t)ᵏ·Cₖ/4ᵏ, with Catalan's numbers Cₖ.
    #[test]
    fn lienard_systems_have_the_zeros_that_were_planted(sevenths in proptest::collection::btree_set(1..60i32, 1..4)) {
        let mut planted: Vec<Rational> = sevenths.iter().map(|&k| Rational::new(k.into(), 7.into())).collect();
        planted.insert(1, &planted[0] + &numbers(["1e-12"])[0]);
        let factor = |zero: &Rational| Polynomial::variable(1, 0) - Polynomial::constant(1, zero);
        let product = planted.iter().fold(Polynomial::one(1), |product, zero| product.times(&factor(zero)).unwrap());
        let term = |k: u32| format!("({})*{}/{}*x^{}*y", product.coefficient(&[k]), 1 << k, [1, 1, 2, 5, 14][k as usize], 2 * k);
        let damping = Polynomial::parse(&(0..5).map(term).collect::<Vec<_>>().join(" + "), &["x", "y"])?;
        let h = hamiltonian("(x^2 + y^2)/2");
        let ovals = through(&h, ["1", "0"]);
        let zeros = ovals.zeros(&h.perturbation(&Polynomial::zero(2), &damping)?, &ovals.default_interval(), 15)?;
        prop_assert!(zeros.unresolved.is_empty() && zeros.simple.len() == planted.len());
        for (later, (zero, level)) in zeros.simple.iter().zip(planted).rev().enumerate() {
            // Far out the system gains energy, so the last cycle repels.
            prop_assert!(zero.value.contains(&level.into()) && zero.is_stable == (later % 2 == 1));
        }
    }
}

#[test]
fn a_double_zero_is_unresolved_and_a_near_miss_is_none() {
    let h = hamiltonian(DUFFING);
    let ovals = through(&h, ["0", "1"]);
    let [double, missed] = forms(&h, ["(t - 1)^2*y*dx", "((t - 1)^2 + 1/10^24)*y*dx"]);
    let zeros = ovals.zeros(&double, &numbers(["1/2", "2"]), 10).unwrap();
    assert!(zeros.simple.is_empty() && zeros.unresolved.len() == 1);
    assert!(zeros.unresolved[0].interval.contains(&1.into()) && zeros.unresolved[0].multiplicity == Some(2));
    assert_eq!(ovals.zeros(&missed, &numbers(["1/2", "2"]), 10).unwrap(), Default::default());
}

#[test]
fn the_level_of_another_centre_is_an_ordinary_one() {
    let h = hamiltonian("y^2/2 + x^4/4 - x^3/3 - x^2");
    let ovals = through(&h, ["2", "1"]);
    let [form] = forms(&h, ["(12*t + 5)*y*dx"]);
    let zeros = ovals.zeros(&form, &numbers(["-1", "-1/10"]), 20).unwrap();
    assert!(zeros.simple.len() == 1 && zeros.simple[0].value.contains(&numbers(["-5/12"])[0].clone().into()));
    let levels = numbers(["-5/12", "-0.41666666666666666666"]);
    let areas = ovals.values(&forms(&h, ["x*dy"]), &levels, 30).unwrap();
    assert!(
        areas[(0, 1)].sub(&areas[(0, 0)], 200).re().is_positive()
            && is_near(&areas[(0, 0)], areas[(0, 1)].to_f64()[0], 1e-15)
    );
}

#[test]
fn annuli_know_their_ends() {
    let limits = |text: &str| -> Vec<[Limit; 2]> {
        hamiltonian(text).annuli().unwrap().iter().map(|annulus| annulus.ends.each_ref().map(|end| end.limit)).collect()
    };
    use Limit::{Centre, Cusp, Infinity, Saddle};
    assert_eq!(limits(DUFFING), [[Centre, Saddle], [Centre, Saddle], [Saddle, Infinity]]);
    assert_eq!(limits("y^2/2 + x^4/4 + x^3/3"), [[Centre, Cusp], [Cusp, Infinity]]);
    assert_eq!(limits("-x^4 - y^2"), [[Infinity, Centre]]);
    assert!(limits("x^3 + y^3 + x + y").is_empty());
    let irrational = hamiltonian("y^2 + x^3 - 2*x").annuli().unwrap().swap_remove(0);
    assert_eq!(irrational.ends[1].value.as_ref().unwrap().polynomial.to_text(&["t"]), "27*t^2 - 32");
}

#[test]
fn integrals_that_vanish_are_recognised() {
    for (text, point, form) in [
        (DUFFING, ["1", "1/2"], "(x^3 - x)*y*dx"),
        (DUFFING, ["0", "1"], "x*y*dx"),
        ("x*y*(1 - x - y)", ["1/3", "1/4"], "(y^2*dx + x^2*dy)"),
        // No symmetry with small entries shows this one.
        ("(y + 5*x)^2/2 - x^2/2 + x^4/4", ["0", "1"], "x*y*dx"),
    ] {
        let h = hamiltonian(text);
        let ovals = through(&h, point);
        let [form, area] = forms(&h, [form, "x*dy"]);
        assert_eq!(ovals.zeros(&form, &ovals.default_interval(), 10), Err(Error::Vanishes), "{text}");
        assert_eq!(ovals.vanishes(&area), Ok(Some(false)));
    }
    let h = hamiltonian(DUFFING);
    assert_eq!(through(&h, ["1", "1/2"]).vanishes(&forms(&h, ["x*y*dx"])[0]), Ok(Some(false)));
}

/// Outside Duffing's loops, the ratio of the integrals of x²·y·dx and y·dx has one least value, near 0.75.
#[test]
fn a_wronskian_vanishes_where_two_cycles_meet() {
    let h = hamiltonian(DUFFING);
    let ovals = through(&h, ["0", "1"]);
    let all = forms(&h, ["y*dx", "x^2*y*dx", "(1 + x + x^2)*y*dx"]);
    let found = ovals.wronskian_zeros(&all, &numbers(["1/100", "1"]), 10).unwrap();
    let [Some(first), Some(second), None] = &found[..] else { panic!("{found:?}") };
    assert!(first.simple.is_empty() && second.simple.len() == 1);
    let values = ovals.values(&all[..2], &[second.simple[0].value.to_gaussian().unwrap().re], 10).unwrap();
    assert!(is_near(&values[(1, 0)].div(&values[(0, 0)], 64), 0.752, 1e-3));
    assert_eq!(ovals.relations(&all).unwrap().coordinates[2], numbers(["1", "1"]));
}

#[test]
fn points_and_levels_off_the_ovals_are_refused() {
    let h = hamiltonian("y^2/2 + x^2/2 - x^3/3");
    for point in [["5", "0"], ["0", "0"], ["-1/2", "0"]] {
        assert!(matches!(h.annulus(&numbers(point)), Err(Error::NoOval(_))));
    }
    let outside = through(&h, ["0", "1/2"]).values(&forms(&h, ["y*dx"]), &numbers(["1/6"]), 5);
    assert!(matches!(outside, Err(Error::OutsideAnnulus { .. })));
}

#[test]
fn neither_the_place_nor_the_size_of_an_oval_matters() {
    let zero = |x: &str, point: [&str; 2]| {
        let h = hamiltonian(&DUFFING.replace('x', x));
        let [form] = forms(&h, [&format!("(9/10 - {x}^2)*y*dx")]);
        through(&h, point).zeros(&form, &numbers(["-6/25", "-1/100"]), 20).unwrap().simple.swap_remove(0).value
    };
    let plain = zero("x", ["1", "1/2"]);
    assert!(
        plain.overlaps(&zero("(x - 1000)", ["1001", "1/2"])) && plain.overlaps(&zero("(10000*x)", ["1/10000", "1/2"]))
    );
}

/// The factor t − c puts a zero where no margin would look, and the others keep their signs.
#[test]
fn zeros_are_found_however_near_the_ends() {
    for (text, point, level) in [
        ("y^2/2 + x^2/2 - x^3/3", ["1/2", "0"], "1/10^9"),
        ("y^2/2 + x^2/2 - x^3/3", ["1/2", "0"], "1/6 - 1/10^12"),
        (DUFFING, ["0", "1"], "10^15"),
        (DUFFING, ["1", "1/2"], "-1/4 + 1/10^10"),
        ("y^2 + x^4 + x^3 - 2x^2 + x/3", ["0", "3"], "10^8"),
        ("y^2 + x^4", ["1", "0"], "1/10^8"),
        ("y^2 + x^3 - 2x", ["1", "1/2"], "1"),
    ] {
        let h = hamiltonian(text);
        let forms = forms(&h, [&format!("(t - ({level}))*y*dx")]);
        let zeros = through(&h, point).zeros_to_ends(&forms, &[None, None], 20).unwrap().zeros.swap_remove(0).unwrap();
        assert!(zeros.unresolved.is_empty() && zeros.simple.len() == 1, "{text} at {level}: {zeros:?}");
        assert!(zeros.simple[0].value.contains(&parse_rational(level).unwrap().into()));
    }
}

/// Petrov: the first two are a Chebyshev system on the whole annulus. The third lacks the residue at infinity.
#[test]
fn wronskians_reach_the_ends() {
    let h = hamiltonian("y^2/2 + x^2/2 - x^3/3");
    let survey = through(&h, ["1/2", "0"]).zeros_to_ends(&forms(&h, ["y*dx", "x*y*dx"]), &[None, None], 10).unwrap();
    assert!(survey.zeros.iter().all(|zeros| *zeros == Some(Default::default())));
    let h = hamiltonian("y^2 + x^4 + x^3 - 2x^2");
    let survey = through(&h, ["0", "3"]).zeros_to_ends(&forms(&h, ["(4x + 1)*y*dx"]), &[None, None], 10).unwrap();
    assert!(survey.zeros[0].as_ref().unwrap().unresolved.is_empty());
}
