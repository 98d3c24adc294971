use manin_algebra::Rational;
use manin_algebra::internal::Rng;
use manin_groebner::{Error, MonomialOrder, Polynomial};

use crate::{for_all_ideals, ideal, random_polynomial};

#[test]
fn division_multiplies_out_to_the_normal_form() {
    for_all_ideals(3, 84, |ideal| {
        let mut rng = Rng::new(ideal.generators().iter().map(|generator| generator.len() as u64).sum());
        let basis = ideal.basis().unwrap();
        let dividends: Vec<Polynomial> =
            (0..20).map(|terms| random_polynomial(&mut rng, basis.order().variables(), terms % 5, 5)).collect();
        for (dividend, normal_form) in dividends.iter().zip(basis.normal_forms(&dividends).unwrap()).step_by(6) {
            let division = basis.divide(dividend).unwrap();
            let products: Vec<Polynomial> =
                division.quotients.iter().zip(basis.iter()).map(|(q, g)| q.times(&g).unwrap()).collect();
            assert!(
                basis.field().reduce(&(&Polynomial::sum(0, &products) + &(&normal_form - dividend))).unwrap().is_zero()
            );
            assert_eq!(division.remainder, normal_form);
            assert!(basis.contains(&dividend.times(&ideal.generators()[0]).unwrap()).unwrap());
        }
    });
}

#[test]
fn the_hilbert_series_counts_standard_monomials() {
    for_all_ideals(4, 84, |ideal| {
        let (basis, mut counts) = (ideal.basis().unwrap(), [0u32; 9]);
        let variables = basis.order().variables();
        for monomial in (0..9u32.pow(variables as u32))
            .map(|k| (0..variables as u32).map(|i| k / 9u32.pow(i) % 9).collect::<Vec<_>>())
        {
            let is_standard =
                !basis.leading_monomials().iter().any(|lead| lead.iter().zip(&monomial).all(|(a, b)| a <= b));
            counts
                .get_mut(basis.order().degree(&monomial) as usize)
                .into_iter()
                .for_each(|count| *count += u32::from(is_standard));
        }
        assert!(basis.hilbert_series().expansion().take(9).eq(counts.map(Into::into)));
        match basis.quotient_dimension() {
            Some(dimension) => assert_eq!(dimension, basis.standard_monomials().unwrap().len().into()),
            None => assert!(
                basis.hilbert_series().krull_dimension() > Some(0)
                    && basis.standard_monomials() == Err(Error::InfiniteQuotient)
            ),
        }
    });
}

#[test]
fn multiplication_matrices_are_a_homomorphism() {
    let (ideal, names) = ideal("x,y\n0\nx^3 - 2y + 1/3, y^2 - x*y + 5", MonomialOrder::grevlex);
    let basis = ideal.basis().unwrap();
    let [x, y, xy] =
        ["x", "y", "x*y"].map(|text| basis.multiplication_matrix(&Polynomial::parse(text, &names).unwrap()).unwrap());
    assert_eq!(x.len(), 6);
    for (i, j) in (0..36).map(|k| (k / 6, k % 6)) {
        assert_eq!((0..6).map(|k| &x[i][k] * &y[k][j]).sum::<Rational>(), xy[i][j]);
    }
}

#[test]
fn elimination_gives_the_twisted_cubic() {
    let (ideal, names) = ideal("t,x,y,z\n0\nx - t, y - t^2, z - t^3", MonomialOrder::lex);
    let equations: Vec<String> = ideal.eliminate(1).unwrap().iter().map(|p| p.to_text(&names)).collect();
    assert_eq!(equations, ["-x*z + y^2", "x*y - z", "x^2 - y"]);
    assert_eq!(ideal.basis().unwrap().hilbert_series().krull_dimension(), Some(1));
}
