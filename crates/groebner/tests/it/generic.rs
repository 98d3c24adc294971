//! Bases with parameters, elimination ideals and saturations.

use manin_algebra::Rational;
use manin_algebra::internal::Rng;
use manin_groebner::{Field, GenericIdeal, Ideal, MonomialOrder, Polynomial};

use crate::random_polynomial;

fn basis_of(order: &MonomialOrder, generators: &[Polynomial]) -> Vec<Polynomial> {
    Ideal::new(Field::Rationals, order.clone(), generators).unwrap().basis().unwrap().iter().collect()
}

#[test]
fn a_basis_specialises_off_its_exceptional_polynomial() {
    let mut rng = Rng::new(1);
    let (mut regular, mut exceptional) = (0, 0);
    for round in 0..24 {
        let (parameters, order) =
            (1 + round % 2, if round % 3 == 0 { MonomialOrder::lex(2) } else { MonomialOrder::grevlex(2) });
        let generators = [(); 2].map(|()| random_polynomial(&mut rng, 2 + parameters, 4, 3));
        let ideal = GenericIdeal::new(order.clone(), parameters, &generators).unwrap();
        let basis = ideal.basis().unwrap();
        let mut cofactors = ideal.cofactors_of(&basis).unwrap();
        ideal.certify(&cofactors).unwrap();
        let locus = cofactors.exceptional().unwrap();
        for value in -2..3 {
            let point: Vec<_> =
                [value, 1].iter().take(parameters).map(|&k| Some(Rational::from_integer(k.into()))).collect();
            if locus.at(&point).unwrap().is_zero() {
                exceptional += 1;
                continue;
            }
            let at = |polynomial: &Polynomial| {
                polynomial.at(&[&[None, None], &point[..]].concat()).unwrap().select(&[0, 1]).primitive()
            };
            let expected = basis_of(&order, &generators.each_ref().map(at));
            assert!(basis.elements().iter().map(at).eq(expected.iter().map(Polynomial::primitive)), "{generators:?}");
            regular += 1;
        }
        if let Some(denominator) = cofactors.denominators.first_mut() {
            *denominator = &*denominator + &Polynomial::variable(parameters, 0);
            assert!(ideal.certify(&cofactors).is_err());
        }
    }
    assert!(regular > 60 && exceptional > 5);
}

#[test]
fn a_normal_form_has_a_denominator() {
    let read = |text: &str| Polynomial::parse(text, &["x", "a"]).unwrap();
    let basis = GenericIdeal::new(MonomialOrder::lex(1), 1, &[read("a*x^2 - 1")]).unwrap().basis().unwrap();
    let remainder = basis.normal_form(&read("a*x^5 + 1")).unwrap();
    assert_eq!((remainder.numerator, remainder.denominator), (read("x + a"), Polynomial::variable(1, 0)));
}

#[test]
fn an_elimination_ideal_is_part_of_the_basis_in_a_block_order() {
    let mut rng = Rng::new(2);
    for field in [0, 0, 0, 7, 32003].map(|p| Field::with_characteristic(p).unwrap()) {
        let generators = [(); 2].map(|()| random_polynomial(&mut rng, 3, 5, 3));
        let ideal = Ideal::new(field, MonomialOrder::grevlex(1).then(MonomialOrder::lex(2)), &generators).unwrap();
        let whole = ideal.basis().unwrap();
        let part = whole.iter().filter(|element| element.degree_in(0) == 0).map(|element| element.select(&[1, 2]));
        assert!(ideal.elimination_basis(&MonomialOrder::lex(2)).unwrap().iter().eq(part));
    }
}

#[test]
fn a_saturation_drops_the_components_in_a_variety() {
    let read =
        |texts: &[&str]| texts.iter().map(|text| Polynomial::parse(text, &["x", "y"]).unwrap()).collect::<Vec<_>>();
    // The line x = 0, with a point embedded at the origin, and the point (1, 1).
    let ideal = Ideal::new(
        Field::Rationals,
        MonomialOrder::grevlex(2),
        &read(&["x^2*(x - 1)", "x*y*(x - 1)", "x^2*(y - 1)", "x*y*(y - 1)"]),
    )
    .unwrap();
    let saturated = |by: &[&str]| ideal.saturation(&read(by)).unwrap().iter().collect::<Vec<_>>();
    assert_eq!(saturated(&["x"]), read(&["y - 1", "x - 1"]));
    assert_eq!(saturated(&["x", "y"]), read(&["x*y - x", "x^2 - x"]));
}
