//! Every smooth fibre has its periods, wherever it lies.

use manin_periods::{Ball, Matrix};

use crate::{BITS, affine, ask, balls, number, product, projective};

/// Whether two period matrices have one lattice, by a change of basis that is whole.
fn have_one_lattice(first: &Matrix, second: &Matrix) -> bool {
    let is_whole = |a: &Matrix, b| a.solve(b, BITS).unwrap().entries().iter().all(|entry| entry.to_integer().is_some());
    is_whole(first, second) && is_whole(second, first)
}

#[test]
fn a_basis_is_found_where_the_generic_one_fails() {
    let fermat = ask(&projective("x^3 + y^3 + z^3"), &[], |_| {}).unwrap();
    for (pencil, point) in [("t", "0"), ("(t^2 + 1)", "i")] {
        let pencil = projective(&format!("x^3 + y^3 + z^3 + {pencil}*x*y*z"));
        let there = ask(&pencil, &[point], |request| request.monodromy = true).unwrap();
        let arrived = ask(&pencil, &["1/2"], |request| request.path = vec![number(point)]).unwrap();
        for answer in [&there, &arrived] {
            assert!(answer.basis == fermat.basis && have_one_lattice(&answer.matrix, &fermat.matrix));
        }
        let form = balls(&there.intersection);
        for turn in there.monodromy.unwrap().iter().map(|turn| balls(&turn.matrix)) {
            assert!(product(&[&turn.transpose(), &form, &turn]).overlaps(&form));
        }
        let back = ask(&pencil, &[point], |request| request.path = vec![number("1/2"), number(point)]).unwrap();
        assert!(back.matrix.overlaps(&there.matrix));
    }
}

#[test]
fn a_point_may_be_on_the_cut_of_the_square_root() {
    // The cut is in the direction −(7 + 2i)², here from the critical value −2.
    assert!(ask(&affine("y^2 + x^3 - 3x"), &["-2 - (45 + 28i)/64"], |_| {}).is_ok());
}

/// The periods of dx/y and x·dx/y on y² − x³ = t go as t^(−1/6) and t^(1/6).
#[test]
fn a_distant_fibre_has_scaled_periods() {
    let cusp = affine("y^2 - x^3");
    let near = ask(&cusp, &["1"], |_| {}).unwrap().matrix;
    for (far, shift) in [("2^900", 150), ("1/2^900", -150)] {
        let far = ask(&cusp, &[far], |_| {}).unwrap().matrix;
        let scaled =
            Matrix::from_fn(2, 2, |i, j| Ball::shifted(far[(i, j)].clone(), if i == 0 { -shift } else { shift }));
        assert!(have_one_lattice(&near, &scaled));
    }
}
