//! Identities of Jacobians, on seeded curves.

use manin_algebra::internal::Rng;
use manin_curves::{Ball, Context, Curve, Division, Error, Jacobian, Matrix, Place, Point, Request};

const BITS: u32 = 400;

fn ask(text: &str, change: impl FnOnce(&mut Request)) -> Result<Jacobian, Error> {
    let mut request = Request::default();
    request.digits = 12;
    change(&mut request);
    Curve::parse(text, &Context::new())?.jacobian(&request)
}

fn jacobian(text: &str) -> Jacobian {
    ask(text, |_| {}).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn small(rng: &mut Rng) -> i64 {
    [-3, -2, -1, 1, 2, 3, 5][rng.bits() as usize % 7]
}

/// A polynomial in X and Y with random coefficients at some exponents.
fn random(rng: &mut Rng, support: &[[u32; 2]]) -> String {
    support.iter().map(|[i, j]| format!("({})*X^{i}*Y^{j}", small(rng))).collect::<Vec<_>>().join(" + ")
}

fn at(text: &str, x: &str, y: &str) -> String {
    text.replace('X', &format!("({x})")).replace('Y', &format!("({y})"))
}

/// Riemann's relations: τ is symmetric, and the leading minors of its imaginary part are positive.
fn check_relations(tau: &Matrix) {
    assert!(tau.overlaps(&tau.transpose()) && tau.accuracy() > 40.0);
    for size in 1..=tau.rows() {
        assert!(
            Matrix::from_fn(size, size, |i, j| tau[(i, j)].im().into()).determinant(BITS).unwrap().re().is_positive()
        );
    }
}

/// Whether two period matrices of the same differentials span one lattice.
fn have_one_lattice(first: &Matrix, second: &Matrix) -> bool {
    let genus = first.rows();
    let [first, second] = [first, second].map(|own| {
        Matrix::from_fn(2 * genus, 2 * genus, |i, j| {
            if i < genus { own[(i, j)].re() } else { own[(i - genus, j)].im() }.into()
        })
    });
    let is_whole =
        |a: &Matrix, b: &Matrix| a.solve(b, BITS).unwrap().entries().iter().all(|own| own.to_integer().is_some());
    is_whole(&first, &second) && is_whole(&second, &first)
}

/// The determinant of Im τ for a reduced τ, which depends only on the Jacobian in genus 1 and 2.
fn height(text: &str) -> Ball {
    let tau =
        ask(text, |request| request.reduced = true).unwrap_or_else(|error| panic!("{text}: {error}")).riemann_matrix;
    check_relations(&tau);
    assert!(tau.entries().iter().all(|own| own.to_f64()[0].abs() < 0.5001) && tau[(0, 0)].upper().to_f64() > 0.9999);
    Matrix::from_fn(tau.rows(), tau.rows(), |i, j| tau[(i, j)].im().into()).determinant(BITS).unwrap()
}

#[test]
fn random_curves_obey_riemanns_relations_and_the_formula_of_hurwitz() {
    let mut rng = Context::new().with_seed(1).rng();
    for _ in 0..3 {
        let text = at(&random(&mut rng, &[[4, 0], [0, 3], [1, 3], [2, 1], [1, 0], [0, 1], [0, 0]]), "x", "y");
        let found = jacobian(&text);
        check_relations(&found.riemann_matrix);
        // The three points at x = ∞ are unramified.
        let ramification: usize = found.branching.permutations.iter().flatten().map(|cycle| cycle.len() - 1).sum();
        assert_eq!(2 * found.genus() + 2 * 3 - 2, ramification, "{text}");
    }
}

#[test]
fn cyclic_covers_have_the_lattice_that_the_general_method_finds() {
    let mut rng = Context::new().with_seed(2).rng();
    for (m, d, genus) in [(2, 5, 2), (2, 6, 2), (3, 4, 3), (4, 4, 3), (3, 6, 4)] {
        let text = at(&random(&mut rng, &[[0, m], [d, 0], [1, 0]]), "x", "y") + " + 7";
        let [cyclic, general] =
            [None, Some(Vec::new())].map(|divisor| ask(&text, |own| own.divisor = divisor).unwrap());
        assert_eq!(cyclic.genus(), genus);
        check_relations(&cyclic.riemann_matrix);
        assert!(have_one_lattice(&cyclic.period_matrix, &general.period_matrix), "{text}");
    }
}

#[test]
fn a_birational_map_keeps_the_jacobian() {
    let mut rng = Context::new().with_seed(3).rng();
    for support in [&[[0, 2], [3, 0], [1, 0], [0, 0]][..], &[[0, 2], [5, 0], [2, 0], [1, 0], [0, 0]]] {
        let text = random(&mut rng, support);
        let wanted = height(&at(&text, "x", "y"));
        // These make a node, a cusp, a pole of y and a degenerate side, and mix the variables.
        let images = [
            at(&text, "x", "(x^2 - 3)*y"),
            at(&text, "x", "(x - 1)^2*(y + x)"),
            at(&text, "x", "y + x^4 + i*x"),
            at(&text, "x + y - 1", "y"),
            at(&text, "y", "x + sqrt(2)*y"),
        ];
        for image in images {
            assert!(height(&image).overlaps(&wanted), "{image}");
        }
    }
}

#[test]
fn singular_points_cut_out_the_differentials() {
    let found = ask("y^2 = (x - 2)^2*(x + 1/3)^3*(x^4 + 1)", |request| request.digits = 30).unwrap();
    let factor = manin_curves::Polynomial::parse("(x - 2)*(x + 1/3)", &["x", "y"]).unwrap();
    let numerators = found.differentials.numerators().unwrap();
    assert!(numerators.len() == 2 && numerators.iter().all(|own| own.exact_quotient(&factor).unwrap().is_some()));
}

#[test]
fn the_j_invariant_is_in_its_ball_at_each_precision() {
    let mut rng = Context::new().with_seed(4).rng();
    for digits in [1, 5, 40, 120] {
        let (a, b) = (small(&mut rng), 3 * small(&mut rng) + 10);
        let j = manin_algebra::Rational::new((6912 * a.pow(3)).into(), (4 * a.pow(3) + 27 * b * b).into());
        for y in ["y", "x*y + x^2"] {
            let found = ask(&format!("({y})^2 = x^3 + ({a})*x + ({b})"), |request| request.digits = digits).unwrap();
            assert!(found.j_invariant.unwrap().contains(&j.clone().into()), "{a} {b} {y}");
        }
    }
    let j = |text| jacobian(text).j_invariant.unwrap().to_integer();
    assert_eq!(j("x^3 + y^3 + z^3"), Some(0.into()));
    assert_eq!(j("y^2 = x(x - 1)(x - (sqrt(2) - 1)^2)"), Some(8000.into()));
    assert_eq!(j("y^2 = x^3 + (sqrt(6) - sqrt(2)*sqrt(3)) + x/(1 + 2^(1/3))"), Some(1728.into()));
}

fn place(x: &str, y: &str) -> Place {
    Place::finite(Point::parse(x).unwrap(), Point::parse(y).unwrap())
}

fn is_principal(text: &str, divisor: Vec<(i64, Place)>) -> Result<bool, Error> {
    let image = ask(text, |request| request.divisor = Some(divisor))?.abel_jacobi.unwrap();
    Ok(image.coordinates.iter().all(|own| own.as_ball().lower().is_zero() && own.as_ball().radius().log2() < -40.0))
}

#[test]
fn abels_theorem_holds() {
    let mut rng = Context::new().with_seed(5).rng();
    for m in [2, 3] {
        // The function y − v(x) vanishes where the product does, and has its pole at the one infinity.
        let (slope, roots) = (small(&mut rng), [-4, -2, 1, 3, 6 + small(&mut rng).abs()]);
        let product: String = roots.map(|root| format!("(x - ({root}))")).join("*");
        let text = format!("y^{m} = {product} + ({slope}*x + 1)^{m}");
        let zeros = roots.map(|root| (1, place(&root.to_string(), &(slope * root + 1).to_string())));
        assert_eq!(is_principal(&text, [&zeros[..], &[(-5, Place::Infinity)]].concat()), Ok(true), "{text}");
        assert_eq!(is_principal(&text, [&zeros[1..], &[(-4, Place::Infinity)]].concat()), Ok(false), "{text}");
    }
    let multiple = |k: i64, x, y| is_principal("x^2 = y^3 + 1", vec![(k, place(x, y)), (-k, Place::Infinity)]);
    assert_eq!([1, 2].map(|k| multiple(k, "0", "-1")), [Ok(false), Ok(true)]);
    assert_eq!([2, 3, 6].map(|k| multiple(k, "3", "2")), [Ok(false), Ok(false), Ok(true)]);
    assert_eq!(multiple(1, "3", "1"), Err(Error::OffCurve(0)));
    let node = vec![(1, Place::Infinity), (-1, place("0", "0"))];
    assert_eq!(is_principal("y^2 = x^2*(x^3 + 1)", node), Err(Error::SeveralPlaces(1)));
    assert_eq!(is_principal("y^2 = x^3 + 1", vec![(2, Place::Infinity)]), Err(Error::Degree(2)));
}

#[test]
fn endomorphisms_show_the_simple_factors() {
    let parts = |text: &str| {
        let ring = ask(text, |request| request.endomorphisms = true).unwrap().endomorphisms.unwrap();
        assert!(ring.gap > 1e6 && ring.residual.log2() < -150.0);
        let parts = ring.parts.unwrap().into_iter();
        (
            ring.basis.len(),
            parts.map(|own| (own.simple_dimension.unwrap(), own.copies, own.size, own.division)).collect::<Vec<_>>(),
        )
    };
    assert_eq!(parts("y^2 = x^5 + x + 3"), (1, vec![(2, 1, 1, Division::Real)]));
    assert_eq!(parts("y^2 = x^5 + 1"), (4, vec![(2, 2, 1, Division::Complex)]));
    assert_eq!(parts("y^2 = x^6 + 2x^4 + 5x^2 + 1"), (2, vec![(1, 1, 1, Division::Real); 2]));
    assert_eq!(parts("y^2 = x^5 + 3x^3 + x"), (4, vec![(1, 1, 2, Division::Real)]));
    assert_eq!(parts("y^2 + 25x^6 - 12x^5 - 27x^4 + 16x^3 + 3x^2 - 4x - 1"), (4, vec![(2, 1, 2, Division::Real)]));
    assert_eq!(parts("x^3*y + y^3 + x"), (18, vec![(1, 1, 3, Division::Complex)]));
}

#[test]
fn components_are_counted() {
    let cases = [
        ("(y^2 - x^3 - 1)(y - x)", Err(Error::Reducible(2))),
        ("x^3 + y^3", Err(Error::Reducible(3))),
        ("(x^2 - 2)(y^2 - x^3 - 1)*y", Err(Error::Reducible(4))),
        ("(x - i)(y^3 - x^4 - sqrt(2))", Err(Error::Reducible(2))),
        ("z*(y^2*z - x^3 - z^3)", Err(Error::Reducible(2))),
        ("(y^2 - x^3 - 1)^2", Err(Error::RepeatedFactor)),
        ("x^2 + y^2 + z", Err(Error::NoCurve)),
        ("x - x + y - y + 1", Err(Error::NoCurve)),
        ("(x^2 + y^2)^2 - x^2 + y^2", Ok(0)),
        ("y^2 - x^3", Ok(0)),
        ("x*y - 1", Ok(0)),
        ("x^2 + y^2 - 1", Ok(0)),
        ("y^2 = x*(x - 1e-30)*(x - 1)", Ok(1)),
    ];
    for (text, wanted) in cases {
        assert_eq!(ask(text, |_| {}).map(|own| own.genus()), wanted, "{text}");
    }
}

#[test]
fn far_and_tiny_branch_points_lose_no_period() {
    // These cancel many bits on a long edge, or leave the range of doubles with radii.
    for text in ["y^2 = x^15 + 40*x^14 - x^3 + 2", "y^3 = (x - 1000)*(x^6 + x + 1)", "y^2 = x^5 - 1e-200*x + 1e-250"] {
        let [cyclic, general] = [None, Some(Vec::new())]
            .map(|divisor| ask(text, |own| (own.divisor, own.digits) = (divisor, 60)).unwrap().period_matrix);
        assert!(have_one_lattice(&cyclic, &general), "{text}");
    }
}
