use manin_brieskorn::{Connection, Error, Family, Input, Module, Pole, Polynomial, Rational};

use crate::samples::for_all_tame;
use crate::{matrix_text, random_form, sums_to_zero, texts, times};

fn family(text: &str, parameters: &[&str]) -> Family {
    Input::new().with_parameters(parameters).family(text).unwrap()
}

fn number(text: &str) -> Rational {
    text.parse().unwrap()
}

/// With ∇ₐe = Mₐ·e, the derivatives commute when ∂ₐM_b + M_b·Mₐ is symmetric in a and b. This is
/// that matrix times (Sₐ·S_b)².
fn second_derivative(a: usize, first: &Connection, second: &Connection) -> Vec<Polynomial> {
    let (size, s, t) = (first.rows.len(), &first.denominator, &second.denominator);
    let entry = |i, j| {
        let derivative = &times(&second.entry(i, j).derivative(a), t) - &times(&second.entry(i, j), &t.derivative(a));
        let product =
            Polynomial::sum(0, &(0..size).map(|k| times(&second.entry(i, k), &first.entry(k, j))).collect::<Vec<_>>());
        times(&(&times(&derivative, s) + &times(&product, t)), s)
    };
    (0..size * size).map(|k| entry(k / size, k % size)).collect()
}

#[test]
fn the_connection_is_flat() {
    for (text, parameters) in [
        ("y^2 - x^5 - a*x^3 - b*x - c", &["a", "b", "c"][..]),
        ("a*x^3 + y^3 + b*x^2*y + x - 1", &["a", "b"]),
        ("y^2 - 4a*(x - b)^3 + c*(x - b) + 1", &["a", "b", "c"]),
        ("x^4/(a + 1) + x*b/a + 1", &["a", "b"]),
    ] {
        for module in [Module::H2, Module::H1] {
            let connections = family(text, parameters).connections(module).unwrap();
            for (a, b) in (0..parameters.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
                assert_eq!(
                    second_derivative(a, &connections[a], &connections[b]),
                    second_derivative(b, &connections[b], &connections[a]),
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn f_minus_t_gives_what_f_gives() {
    for_all_tame(1, 22, |f, module, mut rng| {
        let (family, form) = (f.to_family(), random_form(&f, &mut rng, module));
        assert_eq!(family.discriminant().unwrap(), f.discriminant().unwrap());
        assert_eq!(family.connection(module, 0).unwrap(), f.connection(module).unwrap());
        assert_eq!(family.reduce(&form).unwrap(), f.nabla(&form, 0).unwrap());
        assert_eq!(family.nabla(&form, 0, 2).unwrap(), f.nabla(&form, 2).unwrap());
        assert_eq!(family.picard_fuchs(&form, 0).unwrap(), f.picard_fuchs(&form).unwrap());
    });
}

/// The polynomials with values put in, in lowest terms with a positive first one.
fn evaluated(polynomials: Vec<Polynomial>, family: &Family) -> Vec<Polynomial> {
    let put = |p: Polynomial| {
        family.values().iter().enumerate().fold(p, |p, (i, value)| {
            value.iter().fold(p, |p, value| p.substitute(i, &Polynomial::constant(0, value)).unwrap())
        })
    };
    Polynomial::cancel(&polynomials.into_iter().map(put).collect::<Vec<_>>(), family.context()).unwrap()
}

#[test]
fn symbolic_answers_agree_with_those_at_a_point() {
    let symbolic = family("x^3 + y^3 + a*x^2*y + b*x - 1", &["a", "b"]);
    let form = symbolic.form("x^3*y/(b + 1) + a").unwrap();
    let answers = |family: &Family| {
        let connection = family.connection(Module::H1, 1).unwrap();
        let matrix = [connection.denominator.clone()]
            .into_iter()
            .chain((0..16).map(|k| connection.entry(k / 4, k % 4)))
            .collect();
        let [reduced, derivative] = [family.reduce(&form), family.nabla(&form, 0, 2)]
            .map(|c| c.map(|c| [vec![c.denominator], c.numerators].concat()).unwrap());
        [
            matrix,
            reduced,
            derivative,
            family.picard_fuchs(&family.form("1").unwrap(), 0).unwrap().coefficients.into_iter().rev().collect(),
        ]
    };
    let generic = answers(&symbolic);
    for point in [[Some("2"), Some("-1/3")], [Some("5/7"), None], [None, Some("4")]] {
        let special = point.iter().enumerate().fold(symbolic.clone(), |family, (i, value)| {
            value.map_or(family.clone(), |value| family.at(i, number(value)).unwrap())
        });
        assert_eq!(answers(&special), generic.clone().map(|answer| evaluated(answer, &special)), "{point:?}");
    }
}

#[test]
fn a_regular_answer_is_found_where_the_method_fails() {
    // The fibre is singular at t = 0, but the coordinates of a form have no pole.
    let legendre = family("y^2 - x*(x - 1)*(x - t)", &[]).at(0, number("0")).unwrap();
    assert_eq!(texts(&legendre, &legendre.reduce(&legendre.form("x^2").unwrap()).unwrap().numerators), ["2", "0"]);
    // At t = 0 the Gröbner basis of the top part changes, but 1 and its derivative stay a basis.
    let hesse = Input::new().projective().family("x^3 + y^3 + z^3 - t*x*y*z").unwrap().at(0, number("0")).unwrap();
    assert_eq!(texts(&hesse, &hesse.picard_fuchs(&hesse.form("1").unwrap(), 0).unwrap().coefficients), ["0", "0", "1"]);
}

#[test]
fn a_pole_names_its_cause() {
    let cause =
        |text: &str, value: &str| family(text, &[]).at(0, number(value)).unwrap().connections(Module::H2).unwrap_err();
    assert_eq!(cause("y^2 - x*(x - 1)*(x - t)", "1"), Error::Pole(Pole::SingularFibre));
    assert_eq!(cause("t*x^2 + y^2 + x - 1", "0"), Error::Pole(Pole::NotTame));
    assert_eq!(cause("x^2/t + y^2 - 1", "0"), Error::Pole(Pole::Coefficient));
    assert_eq!(cause("x^3 + y^3 + t*x^2*y + x - 1", "0"), Error::Pole(Pole::Basis));
    let weierstrass = family("y^2 - 4x^3 + a*x + b", &["a", "b"]);
    let cusp = weierstrass.at(0, number("0")).unwrap().at(1, number("0")).unwrap();
    assert_eq!(cusp.connections(Module::H2).unwrap_err(), Error::Pole(Pole::SingularFibre));
    assert_eq!(weierstrass.connection(Module::H2, 2).unwrap_err(), Error::Parameter(2));
}

#[test]
fn a_parameter_in_the_leading_coefficient_is_differentiated() {
    // The periods are π/√a, and for the cubic a^(−1/3) and a^(−2/3) times constants.
    let ellipse = family("a*x^2 + y^2 - 1", &["a"]);
    assert_eq!(matrix_text(&ellipse, &ellipse.connection(Module::H2, 0).unwrap()), ["2*a", "-1"]);
    let cubic = family("a*x^3 + y^2 - 1", &["a"]);
    assert_eq!(matrix_text(&cubic, &cubic.connection(Module::H2, 0).unwrap()), ["3*a", "-2, 0", "0, -1"]);
    // Dividing f by a multiplies dx/df by a.
    let scaled = family("(a*x^2 + y^2 - 1)/a", &["a"]);
    assert_eq!(matrix_text(&scaled, &scaled.connection(Module::H2, 0).unwrap()), ["2*a", "1"]);
}

#[test]
fn an_operator_with_symbolic_parameters_kills_its_form() {
    let curves = family("y^2 - x^4 - a*x^2 - b*x - c", &["a", "b", "c"]);
    let form = curves.form("x/(a + c) + b").unwrap();
    let operator = curves.picard_fuchs(&form, 1).unwrap();
    let derivatives: Vec<_> = (0..=operator.order()).map(|order| curves.nabla(&form, 1, order).unwrap()).collect();
    assert_eq!(operator.order(), 3);
    assert!(sums_to_zero(&operator.coefficients.iter().zip(&derivatives).collect::<Vec<_>>()));
}

#[test]
fn hyperelliptic_curves_of_genus_three_have_their_discriminant_and_weights() {
    let curves =
        family("y^2 = x^7 + a5*x^5 + a4*x^4 + a3*x^3 + a2*x^2 + a1*x + a0", &["a5", "a4", "a3", "a2", "a1", "a0"]);
    let connections = curves.connections(Module::H2).unwrap();
    assert!(
        connections
            .iter()
            .all(|c| c.denominator.len() == 320 && c.denominator.monic() == connections[0].denominator.monic())
    );
    // Euler's field Σ k·a₇₋ₖ·∂ acts on xⁱ·dx/y by its weight i + 1 − 7/2.
    for (i, j) in (0..36).map(|k| (k / 6, k % 6)) {
        let term = |(p, c): (usize, &Connection)| {
            times(&c.entry(i, j), &Polynomial::variable(6, p))
                .scaled(&(Rational::from_integer((p + 2).into()) / c.denominator.leading_coefficient()))
        };
        let weight = if i == j { Rational::new((5 - 2 * i as i32).into(), 2.into()) } else { Rational::default() };
        assert_eq!(
            Polynomial::sum(6, &connections.iter().enumerate().map(term).collect::<Vec<_>>()),
            connections[0].denominator.monic().scaled(&weight)
        );
    }
}

#[test]
fn projective_hypersurfaces() {
    let projective = |text: &str| Input::new().projective().family(text).unwrap();
    let dimensions = |family: &Family| family.hodge_numbers().iter().map(|number| number.dimension).collect::<Vec<_>>();
    let quintic = projective("x^5 + y^5 + z^5 + w^5 + u^5 - 5t*x*y*z*w*u");
    assert_eq!((dimensions(&quintic), quintic.basis().len()), (vec![1, 101, 101, 1], 204));
    let weighted = projective("x^6 + y^6 + z^6 + w^2 - t*x*y*z*w");
    assert_eq!((weighted.weights(), dimensions(&weighted)), (&[1, 1, 1, 3][..], vec![1, 19, 1]));

    // P·F·Ω/Fᵏ⁺¹ is P·Ω/Fᵏ, and the derivative of Ω/F is −∂F·Ω/F².
    let hesse = projective("x^3 + y^3 + z^3 - t*x*y*z");
    let class = |text| hesse.reduce(&hesse.form(text).unwrap()).unwrap();
    assert_eq!(class("x^3*(x^3 + y^3 + z^3 - t*x*y*z)"), class("x^3"));
    assert_eq!(hesse.nabla(&hesse.form("1").unwrap(), 0, 1).unwrap(), class("x*y*z"));
    assert_eq!(hesse.nabla(&hesse.form("1").unwrap(), 0, 2).unwrap(), class("2(x*y*z)^2"));
    assert_eq!(hesse.form("x"), Err(Error::NotProjective { weight: 3, degree: 3, least: 0 }));
    assert!(hesse.connections(Module::H1).is_err() && hesse.discriminant().is_err());
}

#[test]
fn values_put_in_stages_hide_no_pole() {
    let family = Input::new().with_parameters(&["a", "b"]).family("x^3 + b*x^2 + a").unwrap();
    let cusp = family.at(0, Rational::default()).unwrap().at(1, Rational::default()).unwrap();
    assert_eq!(cusp.nabla(&family.form("x^4").unwrap(), 0, 1), Err(Error::Pole(Pole::SingularFibre)));
    // The derivative of this form is the class of 1, which has a value on the singular fibres too.
    let regular = cusp.nabla(&family.form("x*(3x^2 + 2b*x)").unwrap(), 0, 1).unwrap();
    assert_eq!(texts(&family, &regular.numerators), ["0", "-1"]);
}
