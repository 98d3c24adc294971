//! Identities that periods obey.

mod abelian;
mod descent;
mod fibres;

use manin_algebra::{BigInt, Rational};
use manin_periods::{Ball, Error, Gaussian, Input, IntegerMatrix, Matrix, Periods, Request, Subject, periods};
use num_traits::{Signed, ToPrimitive, Zero};
use proptest::collection::vec;
use proptest::prelude::*;

const BITS: u32 = 200;

fn affine(text: &str) -> Subject {
    Input::new().read(text).unwrap()
}

fn projective(text: &str) -> Subject {
    Input::new().projective().read(text).unwrap()
}

fn number(text: &str) -> Gaussian {
    Gaussian::parse(text).unwrap()
}

fn ask(subject: &Subject, at: &[&str], choose: impl FnOnce(&mut Request)) -> Result<Periods, Error> {
    let mut request = Request::default();
    (request.at, request.digits) = (at.iter().copied().map(number).collect(), 12);
    choose(&mut request);
    periods(subject, &request)
}

fn balls(rows: &IntegerMatrix) -> Matrix {
    Matrix::from_fn(rows.len(), rows[0].len(), |i, j| (&rows[i][j]).into())
}

fn product(factors: &[&Matrix]) -> Matrix {
    factors[1..].iter().fold(factors[0].clone(), |product, factor| product.mul(factor, BITS).unwrap())
}

/// The numbers of positive and of negative squares of a symmetric form.
fn signature(form: &IntegerMatrix) -> [usize; 2] {
    let mut form: Vec<Vec<Rational>> =
        form.iter().map(|row| row.iter().cloned().map(Rational::from).collect()).collect();
    let mut counts = [0, 0];
    let size = form.len();
    let pairs = || (0..size).map(|i| (i, i)).chain((0..size * size).map(|place| (place / size, place % size)));
    while let Some((i, j)) = pairs().find(|&(i, j)| !form[i][j].is_zero()) {
        let against: Vec<Rational> = form[i].iter().zip(&form[j]).map(|(a, b)| a + b).collect();
        let square = &against[i] + &against[j];
        counts[usize::from(square.is_negative())] += 1;
        for (row, a) in form.iter_mut().zip(&against) {
            row.iter_mut().zip(&against).for_each(|(entry, b)| *entry -= a * b / &square);
        }
    }
    counts
}

/// A polynomial with some more terms.
fn perturbed(top: &str, monomials: &[&str], coefficients: &[i32]) -> String {
    monomials.iter().zip(coefficients).fold(top.into(), |text, (monomial, c)| format!("{text} + ({c})*{monomial}"))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn riemanns_relations_hold(coefficients in vec(-3..4, 4)) {
        let curve = affine(&perturbed("y^2 - x^5", &["x", "x^2", "x^3", "x*y"], &coefficients));
        let answer = ask(&curve, &["1/3+i"], |request| request.riemann = true)?;
        let riemann = answer.riemann.unwrap();
        let cycles = balls(&riemann.cycles);
        let standard = Matrix::from_fn(4, 4, |i, j| (i64::from(j == i + 2) - i64::from(i == j + 2)).into());
        prop_assert!(product(&[&cycles, &balls(&answer.intersection), &cycles.transpose()]).overlaps(&standard));
        prop_assert!(riemann.matrix.overlaps(&riemann.matrix.transpose()));
        let imaginary = Matrix::from_fn(2, 2, |i, j| riemann.matrix[(i, j)].im().as_ball().clone());
        prop_assert!(imaginary[(0, 0)].re().is_positive() && imaginary.determinant(BITS)?.re().is_positive());
    }

    #[test]
    fn monodromy_keeps_the_form_and_has_the_spectrum_at_infinity(coefficients in vec(-2..3, 3), top in 0..4usize) {
        let top = ["x^3 + y^4", "x^3 + y^3 + z^2", "x^4 + y^2 + z^2 + w^2", "x^3 + y^3"][top];
        let subject = affine(&perturbed(top, &["x", "y", "x^2"], &coefficients));
        let answer = ask(&subject, &["1/7"], |request| request.monodromy = true)?;
        let form = balls(&answer.intersection);
        let loops: Vec<Matrix> = answer.monodromy.iter().flatten().rev().map(|turn| balls(&turn.matrix)).collect();
        for turn in &loops {
            prop_assert!(product(&[&turn.transpose(), &form, turn]).overlaps(&form));
        }
        prop_assert!(product(&loops.iter().collect::<Vec<_>>()).overlaps(&Matrix::identity(form.rows())));
        // The traces of its powers tell the eigenvalues of a matrix.
        let turn = Ball::pi(BITS).shifted(1).mul(&Ball::i(), BITS);
        for power in 1..=form.rows() {
            let matrix = product(&vec![&loops[0]; power]);
            let difference = subject.fibration().a_beta().iter().enumerate().fold(Ball::zero(), |sum, (i, a)| {
                let angle = Ball::from_rational(&(a * BigInt::from(power)), BITS);
                sum.add(&matrix[(i, i)], BITS).sub(&angle.mul(&turn, BITS).exp(BITS), BITS)
            });
            prop_assert!(difference.lower().is_zero());
        }
    }

    #[test]
    fn a_loop_carries_the_periods_as_its_matrix_says(coefficients in vec(-3..4, 2)) {
        let subject = affine(&perturbed("y^2 - x^4", &["x", "x^2"], &coefficients));
        let answer = ask(&subject, &["1/7"], |request| request.monodromy = true)?;
        for turn in answer.monodromy.iter().flatten() {
            let carried = ask(&subject, &["1/7"], |request| request.path = turn.path.clone())?;
            prop_assert!(carried.matrix.overlaps(&product(&[&answer.matrix, &balls(&turn.matrix)])));
        }
    }

    #[test]
    fn a_result_of_few_digits_holds_that_of_many(coefficients in vec(-9..10, 3), digits in 0..8u32) {
        let subject = affine(&perturbed("x^3 + y^3", &["x", "y", "x*y"], &coefficients));
        let [rough, sharp] = [digits, 60].map(|digits| ask(&subject, &["1/7"], |request| request.digits = digits).unwrap());
        prop_assert!(rough.matrix.overlaps(&sharp.matrix) && sharp.matrix.accuracy() > 200.0);
    }
}

/// On xᵃ + yᵇ = 1, the integrals of xⁱ·yʲ·dx/df over Pham's cycles are B(α, β)·(1 − ζ)·(1 − ξ)/(a·b) times roots of unity.
/// Here α = (i + 1)/a, β = (j + 1)/b, ζ = exp(2πiα) and ξ = exp(2πiβ). Those of x³ + y² span hexagonal lattices.
#[test]
fn phams_formula_gives_the_lattice_of_a_cusp() {
    let answer = ask(&affine("x^3 + y^2"), &["1"], |request| request.digits = 20).unwrap();
    // B(2/3, 1/2) and B(1/3, 1/2).
    for (row, beta) in [2.587_109_559_229_791, 4.206_546_315_976_363].into_iter().enumerate() {
        let [[a, b], [c, d]] = [0, 1].map(|column| answer.matrix[(row, column)].to_f64());
        let side = beta * 3f64.sqrt() * 2.0 / 6.0;
        assert!(((a * d - b * c).abs() - side * side * 3f64.sqrt() / 2.0).abs() < 1e-12);
    }
}

#[test]
fn a_cubic_surface_has_72_roots() {
    let answer = ask(&projective("x^3 + y^3 + z^3 + w^3 + x*y*z"), &[], |request| request.hodge_cycles = true).unwrap();
    let gram = answer.hodge_cycles.unwrap().gram;
    let form: Vec<i64> = gram.iter().flatten().map(|entry| entry.to_i64().unwrap()).collect();
    let is_root = |code: &i64| {
        let vector = [0, 1, 2, 3, 4, 5].map(|place| code / 7i64.pow(place) % 7 - 3);
        (0..36).map(|place| form[place] * vector[place / 6] * vector[place % 6]).sum::<i64>() == -2
    };
    assert_eq!((0..7i64.pow(6)).filter(is_root).count(), 72);
}

#[test]
fn fermats_quartic_is_a_singular_k3_surface() {
    let answer = ask(&projective("x^4 + y^4 + z^4 + w^4"), &[], |request| request.hodge_cycles = true).unwrap();
    // The primitive Hodge numbers are 1, 19, 1.
    assert_eq!(signature(&answer.intersection), [2, 19]);
    let found = answer.hodge_cycles.unwrap();
    assert_eq!(signature(&found.gram), [0, 19]);
    assert_eq!(found.transcendental_gram, [[8, 0], [0, 8]].map(|row| row.map(BigInt::from)));
}

#[test]
fn forms_of_both_modules_have_their_periods() {
    let circle = affine("x^2 + y^2");
    let forms = ["1", "x*dy", "x^2", "dx"].map(|text| circle.fibration().form(text).unwrap());
    let answer = ask(&circle, &["3"], |request| request.forms = forms.into()).unwrap();
    for (row, multiple) in ["1", "3", "3/2", "0"].into_iter().enumerate() {
        assert!(answer.forms[(row, 0)].div(&answer.matrix[(0, 0)], BITS).contains(&number(multiple)));
    }
}

#[test]
fn elliptic_fibres_have_kodairas_types() {
    for (family, types) in
        [("y^2 = x(x - 1)(x - t)", "I2 I2 I2*"), ("y^2 = x^3 + t^2", "IV IV*"), ("y^2 = x^3 + t^3*x", "III* III")]
    {
        let loops = ask(&affine(family), &["1/3+i"], |request| request.monodromy = true).unwrap().monodromy.unwrap();
        assert_eq!(loops.iter().map(|turn| turn.kodaira.unwrap().to_string()).collect::<Vec<_>>().join(" "), types);
    }
}

#[test]
fn a_threefold_has_no_such_type() {
    let answer = ask(&affine("x^3 + y^2 + z^2 + w^2"), &["1"], |request| request.monodromy = true).unwrap();
    assert!(answer.monodromy.unwrap().iter().all(|turn| turn.kodaira.is_none()));
}

#[test]
fn questions_without_an_answer_are_refused() {
    assert_eq!(ask(&affine("y^2 - x^3 - x^2"), &["0"], |_| {}), Err(Error::Singular));
    assert_eq!(ask(&affine("y^2 = x^3 + t^2 + 1"), &["i"], |_| {}), Err(Error::Singular));
    assert_eq!(ask(&affine("y^2 - x^3"), &[], |_| {}), Err(Error::Values));
    assert!(matches!(
        ask(&affine("x^3 + y^2 + z^2"), &["1"], |request| request.riemann = true),
        Err(Error::WrongKind(_))
    ));
}

/// Real critical values are in line with a real base, where a choice of paths could hang on the last digits.
#[test]
fn the_basis_does_not_depend_on_the_digits() {
    for (text, at) in [("x*y*(1 - x - y)", "5/256"), ("y^2/2 + x^2/2 - x^3/3", "1/12"), ("y^2 - x^4 + 2*x^2", "1/2")] {
        let matrices =
            [3, 12, 30, 70].map(|digits| ask(&affine(text), &[at], |request| request.digits = digits).unwrap().matrix);
        assert!(matrices.iter().all(|matrix| matrix.overlaps(&matrices[3])), "{text}");
    }
}
