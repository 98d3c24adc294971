//! Singular ends of systems, infinity, apparent points, radicals and right-hand sides.

use manin_numeric::{Ball, Connection, Context, Coordinate, Equation, Error, Matrix, Point, Polynomial};
use proptest::prelude::*;

use crate::{agree, config, number};

fn equation(text: &str) -> Equation {
    Equation::parse(text, &Context::new()).unwrap()
}

fn path(text: &str) -> Vec<Point> {
    Point::parse_list(text).unwrap()
}

fn polynomial(text: &str) -> Polynomial {
    Polynomial::parse(text, &["t"]).unwrap()
}

fn system(denominator: &str, rows: &[&[&str]]) -> Equation {
    let rows = rows.iter().map(|row| row.iter().map(|entry| polynomial(entry)).collect()).collect();
    let context = Context::new();
    Equation::of_connection(&Connection::new(rows, polynomial(denominator), &context).unwrap(), 0, &context).unwrap()
}

/// The system of (y, q·y′ + r·y), where p₂·y″ + p₁·y′ + p₀·y = 0.
fn gauged([p0, p1, p2]: [&str; 3], q: &str, r: &str) -> Equation {
    let [dq, dr] = [q, r].map(|text| polynomial(text).derivative(0).to_text(&["t"]));
    let of_slope = format!("(({dq}) + ({r}))*({p2}) - ({q})*({p1})");
    let of_first = format!("({q})*(({dr})*({p2}) - ({q})*({p0})) - ({r})*({of_slope})");
    system(&format!("({q})*({p2})"), &[&[&format!("-({r})*({p2})"), p2], &[&of_first, &of_slope]])
}

#[test]
fn legendres_system_agrees_with_its_operator_from_0_to_infinity() {
    let points = path("0, i, infinity");
    let system = system("4t(1 - t)", &[&["0", "4t(1 - t)"], &["1", "8t - 4"]]);
    let matrix = system.transition(&points, 40).unwrap();
    assert!(matrix.accuracy() > 133.0);
    assert!(matrix.overlaps(&equation("4t(1 - t)D^2 + (4 - 8t)D - 1").transition(&points, 40).unwrap()));
    // At 0, the coefficient of log t in y is that of 1/t in y′.
    let name = |own: &Coordinate| match own {
        Coordinate::Coefficient(term) => {
            format!("{} {} {}", term.entry, term.rational.as_ref().unwrap(), term.logarithm)
        }
        _ => unreachable!(),
    };
    let names =
        system.path(&points).unwrap().coordinates().unwrap().map(|end| end.iter().map(name).collect::<Vec<_>>());
    assert_eq!(names, [["1 -1 0", "0 0 0"], ["0 1/2 1", "0 1/2 0"]]);
}

proptest! {
    #![proptest_config(config(40))]

    /// The gauge brings poles of high order, and apparent points. Both ends have irrational exponents at times.
    #[test]
    fn a_system_agrees_with_its_operator(
        [a, b, c, d] in [-9..9i64, -9..9i64, -9..9i64, -9..9i64],
        q in prop::sample::select(vec!["1", "t", "t^3", "t^2 - 3", "(t - 1)^2*(t^2 + 1)"]),
        r in prop::sample::select(vec!["0", "1", "t^2 + 5"]),
        end in prop::sample::select(vec!["0", "1", "infinity", "sqrt(3)"]),
    ) {
        let coefficients = [format!("({a})/4 + ({b})t/2"), format!("t(({c})/2 + ({d})t/2)"), "t^2(1 - t)".to_owned()];
        let operator = equation(&format!("({})D^2 + ({})D + ({})", coefficients[2], coefficients[1], coefficients[0]));
        let system = gauged(coefficients.each_ref().map(String::as_str), q, r);
        // The coordinates at the singular vertex differ, but not the matrix of a way through it, with a turn about it.
        let way = if end == "infinity" { "2 + i, infinity, -2 - i/2".to_owned() } else { format!("2 + i, {end}, -2 - i/2") };
        let [own, expected] = [&system, &operator].map(|equation| equation.transition(&path(&way), 30).unwrap());
        let change = |t: &str| {
            let at = |text| Ball::of_polynomial(&polynomial(text), &[number(t)], 400);
            Matrix::from_fn(2, 2, |i, j| at([["1", "0"], [r, q]][i][j]))
        };
        prop_assert!(own.accuracy() > 100.0);
        prop_assert!(own.mul(&change("2 + i"), 400)?.overlaps(&change("-2 - i/2").mul(&expected, 400)?));
    }

    /// The solution of y′ = a·y + tᵏ·(1 − t) that vanishes at 0 is that of an operator too. Its side has zeros on the way.
    #[test]
    fn a_right_hand_side_gives_its_particular_solution(a in 1..5i64, k in 0..3i64, end in prop::sample::select(vec!["1", "2", "sqrt(2)"])) {
        // The polynomial −Σ g⁽ʲ⁾/a^(j + 1) solves it.
        let side = polynomial(&format!("t^{k}*(1 - t)"));
        let terms = (1..6).scan(side, |derivative, j| Some(std::mem::replace(derivative, derivative.derivative(0)).scaled(&crate::ratio(-1, a).pow(j)).scaled(&crate::ratio(-1, 1).pow(j - 1))));
        let particular = Polynomial::sum(1, &terms.collect::<Vec<_>>());
        let t = if end == "sqrt(2)" { Ball::from(2).sqrt(400) } else { number(end) };
        let growth = t.mul(&a.into(), 400).exp(400);
        let expected = Ball::of_polynomial(&particular, &[t], 400).sub(&growth.mul(&Ball::of_polynomial(&particular, &[], 400), 400), 400);
        let matrix = equation(&format!("y' = {a}y + t^{k}*(1 - t)")).transition(&path(&format!("0, {end}")), 40)?;
        prop_assert!(agree(&matrix[(0, 0)], &growth, 120.0) && agree(&matrix[(0, 1)], &expected, 110.0));
        prop_assert!(matrix[(1, 0)].is_zero() && matrix[(1, 1)] == Ball::one());
    }
}

#[test]
fn a_right_hand_side_may_bring_a_logarithm() {
    // The solutions of t·y′ = c/(1 + t) are b + c·log(t/(1 + t)), which is b at infinity.
    let equation = equation("t*y' = 1/(1 + t)");
    let matrix = equation.transition(&path("0, 1"), 40).unwrap();
    assert!(agree(&matrix[(0, 1)], &-Ball::from(2).ln(300), 120.0));
    assert!(equation.transition(&path("0, 1, infinity"), 40).unwrap().overlaps(&Matrix::identity(2)));
    let turn = &equation.monodromy(Some(&1.into()), 20).unwrap().loops[0].matrix;
    assert!(agree(&turn[(0, 1)], &Ball::pi(300).mul(&number("2i"), 300), 60.0));
}

#[test]
fn infinity_has_the_coordinates_of_the_reciprocal() {
    // The solutions are t/(t − 1) and (t² − 2)/t², which are 1 + x + … and 1 − 2x² in x = 1/t.
    let matrix = equation("(t - 1)*t*D + 1").transition(&path("2, infinity"), 30).unwrap();
    assert!(matrix[(0, 0)].contains(&crate::ratio(1, 2).into()));
    let matrix = equation("t(t^2 - 2)D - 4").transition(&path("infinity, sqrt(2)"), 30).unwrap();
    assert!(agree(&matrix[(0, 0)], &Ball::from(2).sqrt(300), 90.0));
    let refusal = |text, points| equation(text).transition(&path(points), 10).unwrap_err();
    assert_eq!(refusal("2t*D - 1", "1, 0, infinity"), Error::NoRay(1));
    assert_eq!(refusal("D - 1", "1, infinity"), Error::Irregular(1));
    let blocked = equation("2(t - 3)D - 1");
    assert_eq!(blocked.obstacle(&path("1, infinity")).unwrap().unwrap().to_string(), "3");
}

#[test]
fn a_segment_runs_through_apparent_points_alone() {
    // The solution is t² − 2, and then also the logarithm of that.
    assert!(
        equation("(t^2 - 2)D - 2t").transition(&path("-2, 3"), 30).unwrap()[(0, 0)]
            .contains(&crate::ratio(7, 2).into())
    );
    let [plain, logarithmic] =
        ["0", "2t"].map(|entry| system("t^2 - 2", &[&["2t", "0"], &[&format!("({entry})/2"), "2t"]]));
    assert!(plain.path(&path("-2, 3")).unwrap().rests_on_primes());
    assert_eq!(logarithmic.check_path(&path("-2, 3")), Err(Error::ThroughSingularPoint(0)));
    assert_eq!(system("t^2", &[&["0", "1"], &["t", "0"]]).check_path(&path("1, 0")), Err(Error::Irregular(1)));
}

#[test]
fn radicals_are_principal() {
    let minimal =
        |text| Point::parse(text).unwrap().minimal_polynomial(&Context::new()).unwrap().unwrap().to_text(&["t"]);
    assert_eq!(minimal("17 - 12*sqrt(2)"), "t^2 - 34*t + 1");
    assert_eq!(minimal(r"\frac{1}{\sqrt{8} + 2\sqrt{2}}"), "32*t^2 - 1");
    assert_eq!(minimal("Sqrt[2 + Sqrt[2]]^2 - 2**(1/2)"), "t - 2");
    assert_eq!(Point::parse("sqrt(-4)"), Point::parse("2i"));
    let value = |text| equation("D - 1").transition(&path(&format!("[0, {text}]")), 30).unwrap()[(0, 0)].ln(200);
    assert!(agree(&value("(-8)^(1/3)"), &number("i").mul(&Ball::from(3).sqrt(200), 200).add(&Ball::one(), 200), 90.0));
    assert!(
        ["log(2)", r"\sqrt[3]{2}", "sqrt 2", "2^sqrt(2)", "1/(sqrt(8) - 2sqrt(2))"]
            .iter()
            .all(|text| Point::parse(text).is_err())
    );
}
