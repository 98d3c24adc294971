//! The descent, against the vanishing cycles and against what is known of Picard lattices.

use manin_algebra::internal::Rng;
use manin_algebra::{Context, Rational};
use manin_periods::{Error, Input, Invariants, Matrix, Method, Periods, Point, Request, Subject};

use crate::{BITS, affine, ask, balls, perturbed, product, projective};

fn by(method: Method, subject: &Subject, at: &[&str], choose: impl FnOnce(&mut Request)) -> Periods {
    let choose = |request: &mut Request| {
        request.method = method;
        choose(request);
    };
    ask(subject, at, choose).unwrap()
}

/// A polynomial with small random multiples of some monomials.
fn random(top: &str, monomials: &[&str], rng: &mut Rng) -> String {
    perturbed(top, monomials, &monomials.iter().map(|_| rng.below(7) as i32 - 3).collect::<Vec<_>>())
}

/// Asserts that a matrix of integers with the determinant ±1 takes the periods and the intersections of one to the other.
fn assert_one_lattice(first: &Periods, second: &Periods, name: &str) {
    let change = first.matrix.solve(&second.matrix, BITS).unwrap();
    let size = change.rows();
    let whole = |i, j| change[(i, j)].to_integer().unwrap_or_else(|| panic!("{name} has two lattices"));
    let change = Matrix::from_fn(size, size, |i, j| (&whole(i, j)).into());
    assert_eq!(change.determinant(4 * BITS).unwrap().to_integer().unwrap().magnitude(), &1u8.into(), "{name}");
    assert!(product(&[&first.matrix, &change]).overlaps(&second.matrix), "{name}");
    let form = product(&[&change.transpose(), &balls(&first.intersection), &change]);
    assert!(form.overlaps(&balls(&second.intersection)), "{name}");
}

#[test]
fn the_two_methods_give_one_lattice_and_one_intersection_form() {
    let mut rng = Rng::new(1);
    let cases: [(&str, &[&str], Option<&str>); 13] = [
        ("x^5", &["x", "x^2", "x^4"], Some("1/7+i")),
        ("y^2 - x^6", &["x", "x^3*y", "x^4", "x*y"], Some("1/7")),
        ("7x^4 + 9y^4", &["x", "y^2", "x*y^2", "x^3*y", "x^2*y^2"], Some("-1/7")),
        ("x^3 + y^4", &["x*y", "y", "x*y^2"], Some("1000001/7")),
        ("y^2 - x^3 - x^2", &[], Some("1e-40")),
        ("x^2*y + x*y^2", &["x", "x*y"], Some("i/7")),
        ("x^3 + y^3 + z^2", &["x*y", "x*z", "y"], Some("1/7")),
        ("5x^3 + 7y^3 + 9z^3", &["x*y*z", "x^2*y", "y*z^2"], None),
        ("5x^3*y + 7y^3*z + 9z^3*x", &["x^2*y*z", "x^2*y^2"], None),
        ("5x^3 + 7y^3 + 9z^3 + 11w^3", &["x*y*z", "x^2*w", "y*z*w", "z*w^2"], None),
        // Some rows of this one are 0 by its symmetry.
        ("5x^3 + 7y^3 + x^2*y + 9z^3 + 11w^3 + z*w^2", &[], None),
        ("w^2 + 5x^4 + 7y^4 + 9z^4", &["x*y*z^2", "x*y*w"], None),
        ("w^2 + 5x^3 + 7y^6 + 9z^6", &["x*y^4", "x*y*w", "y^5*z"], None),
    ];
    for (top, monomials, at) in cases {
        let text = random(top, monomials, &mut rng);
        let subject = if at.is_some() { affine(&text) } else { projective(&text) };
        let [thimbles, descent] = [Method::VanishingCycles, Method::Descent]
            .map(|method| by(method, &subject, at.as_slice(), |own| own.digits = 20));
        assert_eq!((descent.method, &descent.basis), (Method::Descent, &thimbles.basis));
        assert_one_lattice(&thimbles, &descent, &text);
    }
}

#[test]
fn a_result_of_few_digits_holds_that_of_many_on_the_same_cycles() {
    let mut rng = Rng::new(2);
    for _ in 0..6 {
        let curve = projective(&random("5x^4 + 7y^4 + 9z^4", &["x^3*y", "x*y*z^2", "y^2*z^2", "x*z^3"], &mut rng));
        let sharp = by(Method::Descent, &curve, &[], |request| request.digits = 60).matrix;
        let digits = rng.below(8);
        assert!(by(Method::Descent, &curve, &[], |request| request.digits = digits).matrix.overlaps(&sharp));
        let few = by(Method::Descent, &curve, &[], |request| (request.digits, request.holomorphic) = (digits, true));
        assert!(sharp.accuracy() > 200.0 && few.matrix.overlaps(&sharp.select_rows(&[3, 4, 5])));
    }
}

/// One row of a large system goes by long division, and at many digits by whole inverses.
#[test]
fn long_division_gives_the_same_row() {
    let quintic = projective("x^5 + y^5 + z^5 + w^5 + x*y*z*w^2 + x^4*z + y^3*w^2");
    let [divided, direct] = [1, 45].map(|digits| {
        by(Method::Descent, &quintic, &[], |request| (request.digits, request.holomorphic) = (digits, true)).matrix
    });
    assert!(divided.overlaps(&direct) && divided.accuracy() > 10.0);
}

/// With x ↦ λ·x the periods of the holomorphic form of a cubic are divided by λ, and its j-invariant stays.
#[test]
fn an_algebraic_point_has_the_periods_of_an_isomorphic_fibre() {
    let family = Input::new().with_parameters(&["a"]).projective().read("a^3*x^3 + 2y^3 + 3z^3 + a*x*y*z").unwrap();
    let holomorphic = |subject: &Subject, point: &[&str]| {
        let points = point.iter().map(|own| Point::parse(own).unwrap()).collect();
        by(Method::Descent, subject, &[], |request| (request.algebraic_at, request.holomorphic) = (points, true)).matrix
    };
    let area = |row: &Matrix| row[(0, 0)].mul(&row[(0, 1)].conjugate(), BITS).im().as_ball().to_f64()[0].abs();
    let plain = area(&holomorphic(&projective("x^3 + 2y^3 + 3z^3 + x*y*z"), &[]));
    for point in ["sqrt(2)", "1 + sqrt(-3)", "root(t^5 - t - 1, 1.2)", "i"] {
        let [re, im] = Point::parse(point).unwrap().ball(64, &Context::new()).unwrap().to_f64();
        assert!((area(&holomorphic(&family, &[point])) * (re * re + im * im) / plain - 1.0).abs() < 1e-10, "{point}");
    }
    let hesse = projective("x^3 + y^3 + z^3 - 3t*x*y*z");
    let choose = |request: &mut Request| {
        (request.method, request.algebraic_at) = (Method::Cheapest, vec![Point::parse("(sqrt(-3) - 1)/2").unwrap()]);
    };
    assert_eq!(ask(&hesse, &[], choose), Err(Error::Singular));
}

#[test]
fn skew_and_badly_scaled_coordinates_change_only_the_volume() {
    let plain = projective("x^3 + 2y^3 + 3z^3 + x*y*z");
    let skew = projective("(10^20*x + 37y - 90z)^3 + 2(y + 51z)^3 + 3z^3 + (10^20*x + 37y - 90z)*(y + 51z)*z");
    let [plain, skew] =
        [plain, skew].map(|own| by(Method::Descent, &own, &[], |request| request.holomorphic = true).matrix);
    let area = |row: &Matrix| row[(0, 0)].mul(&row[(0, 1)].conjugate(), BITS).im().as_ball().clone();
    let ratio = area(&plain).div(&area(&skew), BITS);
    let volume = Rational::from_integer(10.into()).pow(40);
    assert!(ratio.contains(&volume.clone().into()) || ratio.contains(&(-volume).into()));
}

fn search(text: &str, curves: u32) -> Periods {
    let choose = |own: &mut Request| (own.hodge_cycles, own.holomorphic, own.curves) = (true, true, curves);
    by(Method::Descent, &projective(text), &[], choose)
}

#[test]
fn surfaces_have_their_classical_curves() {
    // The rank and the discriminant of the Picard lattice, and the curves by degree.
    let cases: [(&str, usize, i64, &[u64]); 6] = [
        ("x*y - z*w", 2, -1, &[2, 1]),
        ("x^3 + y^3 + z^3 + w^3 + x*y*z", 7, 1, &[27, 27, 72]),
        ("w^2 + x^4 + y^4 + z^4", 8, -1, &[56]),
        ("w^2 + x^3 + y^6 + z^6", 9, 1, &[240]),
        ("x^4 - x*y^3 - z^4 + z*w^3", 20, -48, &[64]),
        ("x^5 + y^5 + z^5 + w^5", 37, 5i64.pow(12), &[75]),
    ];
    for (text, rank, discriminant, curves) in cases {
        let answer = search(text, curves.len() as u32);
        let found = Invariants::of(&answer.hodge_cycles.unwrap().lattice.unwrap().gram).unwrap();
        assert_eq!((found.signature, found.discriminant), ([1, rank - 1], discriminant.into()), "{text}");
        assert_eq!(answer.curves.unwrap(), curves, "{text}");
    }
}

#[test]
fn a_planted_line_and_a_planted_plane_are_found() {
    let quartic = search("x*(x^3 + 2z^3 - w^3 + y*z*w + x*w^2) + y*(y^3 + z^2*w + 3w^3 - x*z^2 + x*y*w + z^3)", 2);
    assert_eq!(quartic.hodge_cycles.unwrap().lattice.unwrap().gram, integers([[4, 1], [1, -2]]));
    assert_eq!(quartic.curves.unwrap(), [1, 0]);
    // Fermat's fourfold holds planes, and two that do not meet.
    let special =
        search("x^3 + y^3 + z^3 + w^3 + u^3 + v^3", 0).hodge_cycles.unwrap().lattice.unwrap().special.unwrap();
    assert_eq!(special.discriminants[..3], [8, 12, 14]);
}

fn integers<const N: usize>(rows: [[i64; N]; N]) -> Vec<Vec<manin_algebra::BigInt>> {
    rows.iter().map(|row| row.iter().map(|&entry| entry.into()).collect()).collect()
}
