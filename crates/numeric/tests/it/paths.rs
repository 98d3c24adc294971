//! Theorems about continuation.

use manin_numeric::algebra::internal::Fraction;
use manin_numeric::{Ball, Connection, Context, Equation, Error, Gaussian, Matrix, Point, Polynomial};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{agree, config, number, ratio};

fn equation(text: &str) -> Equation {
    Equation::parse(text, &Context::new()).unwrap()
}

fn path(text: &str) -> Vec<Point> {
    Point::parse_list(text).unwrap()
}

fn transition(operator: &str, points: &str) -> Matrix {
    equation(operator).transition(&path(points), 40).unwrap()
}

/// Gauss's operator, with parameters in sixths, so that logarithms and whole gaps are common.
fn gauss() -> impl Strategy<Value = ([i64; 3], String)> {
    [-20..20i64, -20..20i64, -20..20i64]
        .prop_map(|[a, b, c]| ([a, b, c], format!("θ(θ + ({c})/6 - 1) - t(θ + ({a})/6)(θ + ({b})/6)")))
}

/// Operators of order up to 3, which may be irregular.
fn any_operator() -> impl Strategy<Value = String> {
    vec(vec(-9..9i32, 1..4), 2..5).prop_map(|coefficients| {
        let polynomial = |c: &Vec<i32>| c.iter().zip(0..).map(|(c, j)| format!(" + ({c})t^{j}")).collect::<String>();
        coefficients.iter().zip(0..).map(|(c, k)| format!(" + (1/2{})D^{k}", polynomial(c))).collect()
    })
}

/// No segment between two of these is likely to meet a root of a small polynomial.
fn polygon() -> impl Strategy<Value = Vec<Point>> {
    vec((-30..30i64, -30..30i64), 2..5).prop_map(|points| {
        points.into_iter().map(|(x, y)| Gaussian::new(ratio(7 * x + 1, 101), ratio(7 * y + 2, 103)).into()).collect()
    })
}

fn turn(exponent: &Ball) -> Ball {
    exponent.mul(&Ball::pi(300), 300).mul(&number("2i"), 300).exp(300)
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn a_path_and_its_reverse_give_1_and_few_digits_hold_many(operator in any_operator(), points in polygon(), digits in 0..12u32) {
        let equation = equation(&operator);
        let forward = equation.transition(&points, 60)?;
        let rough = equation.transition(&points, digits)?;
        prop_assert!(rough.overlaps(&forward) && rough.accuracy() > 3.33 * f64::from(digits) && forward.accuracy() > 200.0);
        let backward = equation.transition(&points.into_iter().rev().collect::<Vec<_>>(), 60)?;
        prop_assert!(backward.mul(&forward, 300)?.overlaps(&Matrix::identity(equation.dimension())));
    }

    /// The Wronskian of Gauss's operator is t^−c·(1 − t)^(c − a − b − 1).
    #[test]
    fn determinants_obey_liouvilles_formula(([a, b, c], operator) in gauss(), x in -20..20i64, y in 1..20i64) {
        let [start, end] = [Gaussian::new(ratio(1, 2), ratio(1, 3)), Gaussian::new(ratio(x, 3), ratio(y, 7))];
        let wronskian = |t: &Gaussian| {
            let power = |base: Gaussian, sixths| Ball::from_gaussian(&base, 300).pow(&Ball::from_rational(&ratio(sixths, 6), 300), 300);
            power(t.clone(), -c).mul(&power(&Gaussian::from(1) - t, c - a - b - 6), 300)
        };
        let matrix = equation(&operator).transition(&[start.clone().into(), end.clone().into()], 50)?;
        prop_assert!(agree(&matrix.determinant(300)?, &wronskian(&end).div(&wronskian(&start), 300), 100.0));
    }

    #[test]
    fn a_loop_has_the_eigenvalues_of_its_exponents(([a, b, c], operator) in gauss(), base in prop::sample::select(vec!["0", "1", "1/2", "-1 + i"])) {
        let equation = equation(&operator);
        let monodromy = equation.monodromy(Some(&Gaussian::parse(base)?), 30)?;
        let mut product = Matrix::identity(2);
        for turn_about in &monodromy.loops {
            let exponents = match &turn_about.point {
                None => [a, b],
                Some(point) if point.contains(&0.into()) => [0, 6 - c],
                Some(_) => [0, c - a - b],
            };
            let [first, second] = exponents.map(|sixths| turn(&Ball::from_rational(&ratio(sixths, 6), 300)));
            let matrix = &turn_about.matrix;
            prop_assert!(agree(&matrix[(0, 0)].add(&matrix[(1, 1)], 300), &first.add(&second, 300), 50.0));
            prop_assert!(matrix.determinant(300)?.overlaps(&first.mul(&second, 300)));
            let points: Vec<Point> = turn_about.path.iter().cloned().map(Point::from).collect();
            prop_assert!(equation.transition(&points, 20)?.overlaps(matrix));
            product = matrix.mul(&product, 300)?;
        }
        prop_assert!(product.overlaps(&Matrix::identity(2)));
    }

    #[test]
    fn each_loop_among_many_points_is_that_of_its_path(roots in vec(-9..9i32, 4..8), base in prop::sample::select(vec!["0", "1/3", "1 + i"])) {
    let leading = roots.iter().zip(0..).map(|(c, j)| format!(" + ({c})t^{j}")).collect::<String>();
    let equation = equation(&format!("(t^{}{leading})D^2 + (t + 1/3)D + 1/5", roots.len()));
    let Ok(monodromy) = equation.monodromy(Some(&Gaussian::parse(base)?), 10) else { return Ok(()) };
    for turn in monodromy.loops {
        let points: Vec<Point> = turn.path.into_iter().map(Point::from).collect();
        prop_assert!(equation.transition(&points, 10)?.overlaps(&turn.matrix) && turn.matrix.accuracy() > 33.0);
    }
}

#[test]
fn the_loops_of_any_operator_multiply_to_1(operator in any_operator()) {
        let equation = equation(&operator);
        let loops = equation.monodromy(None, 20)?.loops;
        let product = loops.iter().try_fold(Matrix::identity(equation.dimension()), |product, turn| turn.matrix.mul(&product, 300))?;
        prop_assert!(product.overlaps(&Matrix::identity(equation.dimension())));
    }

    /// F(a, b; c; 1) = Γ(c)·Γ(c − a − b)/(Γ(c − a)·Γ(c − b)). For c = 1 + n and b = −a that is n!²/(Γ(c − a)·Γ(c + a)),
    /// and Γ(1 − a)·Γ(1 + a) = π·a/sin(π·a).
    #[test]
    fn gausss_connection_formula_holds(a in (1..40i64).prop_filter("not whole", |a| a % 7 != 0), n in 0..4i64) {
        let matrix = transition(&format!("θ(θ + {n}) - t(θ^2 - ({a}/7)^2)"), "0, 1");
        let a = ratio(a, 7);
        let angle = Ball::pi(300).mul(&Ball::from_rational(&a, 300), 300);
        let factor = (1..=n).map(|k| ratio(k * k, 1) / (ratio(k * k, 1) - a.pow(2))).product();
        let expected = angle.cos_sin(300).1.div(&angle, 300).mul(&Ball::from_rational(&factor, 300), 300);
        prop_assert!(agree(&matrix[(0, 1)], &expected, 100.0));
    }
}

#[test]
fn algebraic_points_and_irrational_exponents_have_coordinates() {
    // The solution is √(t² − 2), which is (2√2)^(1/2)·(t − √2)^(1/2) at √2.
    let expected = Ball::from(8).sqrt(300).sqrt(300).div(&Ball::from(7).sqrt(300), 300);
    assert!(agree(&transition("(t^2 - 2)D - t", "3, root(t^2 - 2, 1)")[(0, 0)], &expected, 120.0));
    // The solution is exp(arctan t), which has the exponent −i/2 at i.
    let round = transition("(t^2 + 1)D - 1", "i, i/2, 1 + i, 2i, -1 + i, i/2, i");
    assert!(agree(&round[(0, 0)], &Ball::pi(300).exp(300), 120.0));
    // The solutions are t^(−i) and t^i, in that order, and the negative axis has the argument π.
    let matrix = transition("θ^2 + 1", "0, -1");
    assert!(
        agree(&matrix[(0, 0)], &Ball::pi(300).exp(300), 120.0)
            && agree(&matrix[(0, 1)], &(-Ball::pi(300)).exp(300), 120.0)
    );
    assert!(agree(&transition("D - 1", "0, root(x^2 - 2, -1)")[(0, 0)], &(-Ball::from(2).sqrt(300)).exp(300), 120.0));
}

#[test]
fn branches_and_singular_points_are_decided_exactly() {
    // The solution is √(t² − 3), which is ±i·√3 near 0, on the side that the segment keeps to.
    let sign = |end: &str| transition("(t^2 - 3)D - t", &format!("root(t^2 - 3, 2), {end}"))[(0, 0)].im().is_positive();
    assert_eq!(["i/10^60", "0", "-i/10^60"].map(sign), [true, true, false]);
    // These two roots have one imaginary part, so the argument of the way is π.
    let level = transition("(t^2 + 2)D - t", "root(t^2 + 2, i), root(t^2 + 2t + 3, i)");
    let above = transition("(t^2 + 2)D - t", "root(t^2 + 2, i), 2i - 1, root(t^2 + 2t + 3, i)");
    assert!(level.overlaps(&above));
    // The line through ±√2·(1 + i) meets 0, and one that is moved by very little passes it on one side.
    let check = |points| equation("3t*D - 1").transition(&path(points), 10);
    assert_eq!(check("root(t^4 + 16, 1 + i), root(t^4 + 81, -1 - i)"), Err(Error::ThroughSingularPoint(0)));
    let [left, right] = ["-1 - i + 1/10^60", "-1 - i - 1/10^60"]
        .map(|end| transition("3t*D - 1", &format!("root(t^4 + 16, 1 + i), {end}")));
    assert!(agree(&right[(0, 0)].div(&left[(0, 0)], 300), &turn(&number("1/3")), 100.0));
}

#[test]
fn a_system_has_the_solutions_of_its_operator() {
    let entry = |text| Polynomial::parse(text, &["t"]).unwrap();
    let fraction =
        Fraction { denominator: entry("4t(1 - t)"), numerators: ["0", "4t(1 - t)", "1", "8t - 4"].map(entry).into() };
    let system =
        Equation::of_connection(&Connection::from_blocks(2, &[vec![0, 1]], fraction), 0, &Context::new()).unwrap();
    let matrix = system.transition(&path("1/2, 1 + i, 3"), 40).unwrap();
    assert!(matrix.overlaps(&transition("4t(1 - t)D^2 + (4 - 8t)D - 1", "1/2, 1 + i, 3")) && matrix.accuracy() > 133.0);
    assert_eq!(system.monodromy(None, 5).unwrap().loops.len(), 3);
    assert_eq!(system.check_smooth_path(&path("1/2, 1")), Err(Error::SingularSystem(1)));
}

#[test]
fn the_digits_are_delivered_through_cancellation() {
    // The solution e⁻ᵗ is 10⁻²⁶⁰ of the other one.
    let values = equation("D^2 - 1").solution(&path("0, 300"), &[1.into(), (-1).into()], 30).unwrap();
    assert!(values[(0, 0)].overlaps(&Ball::from(-300).exp(300)) && values.accuracy() > 100.0);
}

#[test]
fn apparent_points_get_no_loop() {
    assert_eq!(equation("t*D^2 - (t + 3)D + 3").monodromy(Some(&1.into()), 10).unwrap().loops.len(), 1);
}

#[test]
fn what_has_no_answer_is_refused() {
    let refusal = |operator, points, digits| equation(operator).transition(&path(points), digits).unwrap_err();
    assert_eq!(refusal("(t^2 - 2)D - 1", "-1, 0, 3", 10), Error::ThroughSingularPoint(1));
    assert_eq!(refusal("(t^4 + 1)D - 1", "0, 1 + i", 10), Error::ThroughSingularPoint(0));
    assert_eq!(refusal("t(2t - 1)^2*D - 1", "0, 1", 10), Error::ThroughSingularPoint(0));
    assert_eq!(refusal("t^2*D + 1", "1, 0", 10), Error::Irregular(1));
    assert_eq!(refusal("D - 1", "0, root(t^2 + 2, 0)", 10), Error::NoNearestRoot);
    assert_eq!(refusal("D - 1", "0, 1", u32::MAX), Error::Digits);
}
