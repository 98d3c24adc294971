use manin_algebra::Limit;
use manin_brieskorn::{Context, Error, Input, Module, Polynomial, Tame};

#[test]
fn the_weights_of_least_degree_are_found() {
    for (text, weights) in [
        ("x^3 + y^3 + x*y", &[1, 1][..]),
        ("y^2 - x^3 + 3x", &[2, 3]),
        ("x^3 + x*y^3 + y^2", &[3, 2]),
        ("x^2 + y^3 + z^7 + y*z^4", &[21, 14, 6]),
        ("x^2*y + y^3*z + z^4*x", &[9, 7, 4]),
        ("x*y + z^3 + y^2", &[2, 1, 1]),
        ("x*y + z^5 + w^7", &[1, 34, 7, 5]),
        ("x^31 + y^37 + z^41 + x*y*z", &[37 * 41, 31 * 41, 31 * 37]),
        ("x + y^2 + z^3", &[3, 1, 1]),
    ] {
        assert_eq!(Tame::parse(text).unwrap().weights(), weights, "{text}");
    }
}

#[test]
fn each_fault_has_its_error() {
    let error = |input: Input, text| input.read(text).unwrap_err();
    let not_tame = |given: Option<[u32; 2]>, working: Option<[u32; 2]>| Error::NotTame {
        given: given.map(Vec::from),
        working: working.map(Vec::from),
    };
    assert_eq!(error(Input::new(), "x^2*y - x"), not_tame(None, None));
    assert_eq!(error(Input::new(), "(x + y)^3 + x"), not_tame(None, None));
    assert_eq!(error(Input::new(), "t*x^2*y^2 + x"), not_tame(None, None));
    assert_eq!(error(Input::new().with_weights(&[1, 1]), "y^2 - x^3"), not_tame(Some([1, 1]), Some([2, 3])));
    assert_eq!(error(Input::new().with_weights(&[1]), "x*y"), Error::WeightCount { variables: 2, weights: 1 });
    assert_eq!(error(Input::new().with_variables(&["x", "y"]), "x^2"), Error::UnusedVariable("y".into()));
    assert_eq!(error(Input::new(), "x - x + t"), Error::Constant);
    assert_eq!(error(Input::new(), "y^2 - x^3 - t*x^2"), Error::AlwaysSingular);
    assert_eq!(error(Input::new().projective(), "x*y*z + t*x^3"), Error::AlwaysSingular);
    assert_eq!(error(Input::new().projective(), "x^3 + y^3 + z^3 + t*x"), Error::NotHomogeneous);
    assert!(matches!(
        error(Input::new(), "x^1000 + y^1000 + z^1000"),
        Error::Algebra(manin_algebra::Error::Limit { limit: Limit::Milnor, .. })
    ));
}

#[test]
fn weights_that_are_too_large_are_a_limit_and_no_verdict() {
    for text in ["x^99991 + y^99989", "x^9973 + y^9967 + z^9949"] {
        assert!(matches!(Tame::parse(text), Err(Error::Algebra(manin_algebra::Error::Limit { .. }))), "{text}");
    }
}

#[test]
fn forms_are_read_into_their_modules() {
    let f = Tame::parse("x^3 + y^3 + z^3").unwrap();
    let form = |text| f.form(text).unwrap();
    assert_eq!(
        (form("x").module(), form("x*dy*dz").module(), form("0*eta").module()),
        (Some(Module::H2), Some(Module::H1), Some(Module::H1))
    );
    assert_eq!(form("x"), form(r"-x dy \wedge dx \wedge dz"));
    assert_eq!(form("3 eta"), form("x dy^dz + y dz∧dx + z dx dy"));
    assert_eq!(form("eta").derivative(), form("1"));
    for text in ["dx", "1 + dx*dy", "eta*dx", "dx^2"] {
        assert!(f.form(text).is_err(), "{text}");
    }
    assert!(matches!(f.form_in(Module::H1, "x"), Err(Error::FormDegree { .. })));
    assert_eq!(Tame::parse("x^3 + y^3").unwrap().reduce(&form("1")), Err(Error::ForeignForm));
    assert_eq!(f.form_of(Module::H2, &Polynomial::one(4)), Err(Error::ForeignForm));
}

#[test]
fn a_polynomial_without_critical_points_has_empty_answers() {
    for text in ["x + y^2", "3x"] {
        let f = Tame::parse(text).unwrap();
        let form = f.form("x^2").unwrap();
        assert!(
            f.basis().is_empty() && f.lattice().unwrap().t_action.is_empty() && f.reduce(&form).unwrap().is_empty()
        );
        assert!(f.discriminant().unwrap().minimal.is_one() && f.connection(Module::H1).unwrap().denominator.is_one());
        assert_eq!(f.picard_fuchs(&form).unwrap().order(), 0);
        assert!(
            f.witness(&form).unwrap().coefficients.is_empty()
                && f.to_family().connections(Module::H2).unwrap()[0].rows.is_empty()
        );
        assert_eq!(f.to_family().picard_fuchs(&form, 0).unwrap().order(), 0);
        assert!(f.to_family().discriminant().unwrap().characteristic.is_one());
    }
}

#[test]
fn cancelled_work_stops_and_can_resume() {
    let context = Context::new();
    let f = Input::new().with_context(&context).tame("x^3 + y^3 - x*y").unwrap();
    context.cancel();
    assert_eq!(f.discriminant(), Err(manin_algebra::Error::Cancelled.into()));
    context.resume();
    assert!(f.discriminant().is_ok());
}
