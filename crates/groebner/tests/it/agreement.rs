use manin_groebner::{Algorithm, Context, Error, Field, HilbertSeries, Ideal, MonomialOrder, Polynomial};

use crate::{cyclic, for_all_ideals, ideal};

fn basis(ideal: &Ideal, algorithm: Algorithm) -> Vec<Polynomial> {
    ideal.clone().with_algorithm(algorithm).basis().unwrap().iter().collect()
}

#[test]
fn f4_and_buchberger_agree() {
    for_all_ideals(1, 420, |ideal| {
        assert_eq!(basis(&ideal, Algorithm::F4), basis(&ideal, Algorithm::Buchberger), "{ideal:?}");
    });
}

/// Cofactors are computed directly in the order, so this also checks FGLM and homogenisation.
#[test]
fn cofactors_multiply_out_and_certify_the_basis() {
    for_all_ideals(2, 110, |ideal| {
        for algorithm in [Algorithm::F4, Algorithm::Buchberger] {
            let claim = ideal.clone().with_algorithm(algorithm).cofactors().unwrap();
            for (element, row) in claim.basis.iter().zip(&claim.matrix) {
                let products = row.iter().zip(ideal.generators()).map(|(a, b)| (a * b).unwrap());
                assert_eq!(claim.basis.field().reduce(&products.sum()).unwrap(), element);
            }
            ideal.certify(&claim).unwrap();
            assert_eq!(claim.basis.iter().collect::<Vec<_>>(), basis(&ideal, Algorithm::F4));
        }
    });
}

#[test]
fn random_combinations_of_rows_lose_nothing() {
    for characteristic in [0, 32003, 2_147_483_647] {
        let (ideal, _) =
            ideal(&cyclic(if characteristic == 0 { 6 } else { 7 }, characteristic), MonomialOrder::grevlex);
        let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert_eq!(
            pool(1).install(|| basis(&ideal, Algorithm::F4)),
            pool(3).install(|| basis(&ideal, Algorithm::ExactF4))
        );
        assert_eq!(
            ideal.basis().unwrap().quotient_dimension(),
            Some(if characteristic == 0 { 156u32 } else { 924 }.into())
        );
    }
}

#[test]
fn a_known_hilbert_series_changes_nothing() {
    let system = "x,y,z\n0\nx^3 + y^3 + 5x*y*z, x^2*z - 7y*z^2 + y^3, z^4 + x^2*y^2 - 2x^4";
    for order in [MonomialOrder::grevlex, MonomialOrder::lex] {
        let (ideal, _) = ideal(system, order);
        let guided = |degrees: &[u64]| {
            ideal.clone().with_hilbert_series(HilbertSeries::complete_intersection(&order(3), degrees)).unwrap()
        };
        assert_eq!(basis(&guided(&[3, 3, 4]), Algorithm::F4), basis(&ideal, Algorithm::F4));
        assert_eq!(guided(&[3, 3, 3]).basis().err(), Some(Error::HilbertSeries));
    }
    let (affine, _) = ideal("x\n0\nx^2 - 1", MonomialOrder::lex);
    assert!(affine.with_hilbert_series(HilbertSeries::complete_intersection(&MonomialOrder::lex(1), &[2])).is_err());
}

#[test]
fn the_basis_over_q_reduces_to_the_basis_modulo_a_large_prime() {
    let over = |characteristic| {
        basis(
            &ideal(&cyclic(5, characteristic), MonomialOrder::lex).0.with_context(&Context::new().with_seed(1)),
            Algorithm::F4,
        )
    };
    let field = Field::with_characteristic(1_073_741_827).unwrap();
    assert_eq!(over(0).iter().map(|element| field.reduce(element).unwrap()).collect::<Vec<_>>(), over(1_073_741_827));
}
