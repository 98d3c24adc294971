//! Theorems, on random tame polynomials.

use manin_brieskorn::{Form, Module, Polynomial, Rational, Tame};

use crate::samples::{for_all_tame, random_polynomial};
use crate::{random_form, random_form_text, sums_to_zero, texts, times};

#[test]
fn exact_forms_reduce_to_zero() {
    for_all_tame(1, 33, |f, _, mut rng| {
        if f.variables().len() == 1 {
            return;
        }
        let names = f.variables();
        let differential = |p: &Polynomial| {
            (0..names.len())
                .map(|i| format!("({})*d{}", p.derivative(i).to_text(names), names[i]))
                .collect::<Vec<_>>()
                .join(" + ")
        };
        let df = differential(f.polynomial());
        // With ξ = p·dz∧…, whose derivative is dp∧dz∧….
        let (p, rest) = (
            random_polynomial(&mut rng, f.weights(), 2 * f.degree() as u32, 4),
            names[2..].iter().map(|name| format!("*d{name}")).collect::<String>(),
        );
        let xi = random_form_text(&f, &mut rng, 2, f.degree() as u32);
        for (module, text) in [
            (Module::H2, format!("({df})*({}){rest}", differential(&p))),
            (Module::H1, format!("({df})*({xi}) + ({}){rest}", differential(&p))),
        ] {
            assert!(f.reduce(&f.form_in(module, &text).unwrap()).unwrap().iter().all(Polynomial::is_zero), "{text}");
        }
    });
}

#[test]
fn the_basis_reduces_to_itself_and_t_acts_as_f() {
    for_all_tame(2, 22, |f, _, _| {
        for (module, (index, monomial)) in
            [Module::H2, Module::H1].into_iter().cycle().zip(f.basis().iter().enumerate())
        {
            let form = f
                .form_of(module, &times(&f.polynomial().pow(2).unwrap(), &Polynomial::monomial(monomial).unwrap()))
                .unwrap();
            assert!(
                texts(&f, &f.reduce(&form).unwrap())
                    .iter()
                    .enumerate()
                    .all(|(i, p)| p == if i == index { "t^2" } else { "0" })
            );
        }
    });
}

#[test]
fn the_leibniz_rule_holds() {
    let [p, slope, one] = ["-t^2 + 3", "-2t", "1"].map(|text| Polynomial::parse(text, &["t"]).unwrap());
    for_all_tame(3, 22, |f, module, mut rng| {
        let text = random_form_text(&f, &mut rng, usize::from(module == Module::H1), f.degree() as u32);
        let nabla = |text: &str, order| f.nabla(&f.form_in(module, text).unwrap(), order).unwrap();
        assert!(sums_to_zero(&[
            (&one, &nabla(&format!("(t^2 - 3)*({text})"), 1)),
            (&p, &nabla(&text, 1)),
            (&slope, &nabla(&text, 0))
        ]));
    });
}

#[test]
fn degrees_obey_the_bounds_of_the_paper() {
    for_all_tame(4, 33, |f, _, mut rng| {
        let (a_beta, degree) = (f.a_beta(), |p: &Polynomial| Rational::from_integer(p.degree_in(0).into()));
        let p = random_polynomial(&mut rng, f.weights(), 3 * f.degree() as u32, 5);
        let bound = Rational::new(
            (p.degree(f.order()).unwrap_or(0) + u64::from(f.weights().iter().sum::<u32>())).into(),
            f.degree().into(),
        );
        let coefficients = f.reduce(&f.form_of(Module::H2, &p).unwrap()).unwrap();
        assert!(coefficients.iter().zip(&a_beta).all(|(p, a)| p.is_zero() || degree(p) <= &bound - a));

        let (connection, minimal) = (f.connection(Module::H2).unwrap(), f.discriminant().unwrap().minimal);
        assert!(minimal.exact_quotient(&connection.denominator).unwrap().is_some());
        let top = degree(&connection.denominator) - Rational::from_integer(1.into());
        for (i, row) in connection.rows.iter().enumerate() {
            assert!(row.iter().all(|(j, entry)| degree(entry) <= &top + &a_beta[i] - &a_beta[*j]));
        }
    });
}

#[test]
fn the_rows_of_the_connection_are_the_derivatives_of_the_basis() {
    for_all_tame(5, 22, |f, module, mut rng| {
        let (connection, index) = (f.connection(module).unwrap(), rng.below(f.basis().len() as u32) as usize);
        let derivative =
            f.nabla(&f.form_of(module, &Polynomial::monomial(&f.basis()[index]).unwrap()).unwrap(), 1).unwrap();
        for (j, numerator) in derivative.numerators.iter().enumerate() {
            assert_eq!(
                times(numerator, &connection.denominator),
                times(&connection.entry(index, j), &derivative.denominator)
            );
        }
    });
}

fn kills(f: &Tame, form: &Form) -> bool {
    let operator = f.picard_fuchs(form).unwrap();
    let derivatives: Vec<_> = (0..=operator.order()).map(|order| f.nabla(form, order).unwrap()).collect();
    sums_to_zero(&operator.coefficients.iter().zip(&derivatives).collect::<Vec<_>>())
}

#[test]
fn the_operator_kills_its_form() {
    for_all_tame(6, 33, |f, module, mut rng| {
        assert!(f.milnor_number() > 6 || kills(&f, &random_form(&f, &mut rng, module)));
    });
    // The minimal polynomial of this one is not squarefree.
    let jordan = Tame::parse("x^5 + y^5 + x^2*y^2").unwrap();
    assert!(kills(&jordan, &jordan.form("1 + x*y").unwrap()));
}

#[test]
fn theta_and_singular_points() {
    let f = Tame::parse("y^2 + x^3 - 3x").unwrap();
    let operator = f.picard_fuchs(&f.form("x + 1").unwrap()).unwrap();
    let found: Vec<_> = operator
        .singularities(f.context())
        .unwrap()
        .iter()
        .map(|s| (s.factor.to_text(&["t"]), s.multiplicity, s.is_apparent))
        .collect();
    assert!(found.contains(&("t + 2".into(), 1, Some(false))), "{found:?}");
    let generic = f.picard_fuchs(&f.form("x + 3").unwrap()).unwrap().singularities(f.context()).unwrap();
    let discriminant = f.discriminant().unwrap().minimal;
    assert!(generic.iter().any(|s| s.is_apparent == Some(true)));
    assert!(generic.iter().all(|s| s.is_apparent == Some(discriminant.exact_quotient(&s.factor).unwrap().is_none())));

    let triangle = Tame::parse("x*y*(x + y - 1)").unwrap();
    let theta = triangle.picard_fuchs(&triangle.form("1").unwrap()).unwrap().in_theta().unwrap();
    assert_eq!(texts(&triangle, &theta), ["6*t", "27*t", "27*t + 1"]);
}

/// The connection is regular, and its monodromy is quasi-unipotent.
#[test]
fn the_exponents_of_a_picard_fuchs_operator_are_rational() {
    for_all_tame(31, 25, |f, module, mut rng| {
        let operator = f.picard_fuchs(&random_form(&f, &mut rng, module)).unwrap();
        for point in operator.scheme(f.context()).unwrap() {
            assert_eq!(point.exponents.len(), operator.order(), "{point:?}");
        }
    });
}
