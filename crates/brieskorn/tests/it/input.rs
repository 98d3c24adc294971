use manin_algebra::Limit;
use manin_algebra::internal::Rng;
use manin_brieskorn::{Context, Error, Input, Module, Note, Polynomial, Tame};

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
fn the_search_agrees_with_trying_all_small_weights() {
    let mut rng = Rng::new(1);
    let mut tame = 0;
    for _ in 0..400 {
        let mut term = || {
            let powers = ["x", "y", "z"].map(|name| format!("{name}^{}", rng.below(4) * rng.below(2)));
            format!("{}*{}", 1 + rng.below(3), powers.join("*"))
        };
        let text = (0..5).map(|_| term()).collect::<Vec<_>>().join(" + ");
        let input = Input::new().with_variables(&["x", "y", "z"]);
        let found = input.tame(&text);
        if matches!(found, Err(Error::UnusedVariable(_) | Error::Constant)) {
            continue;
        }
        let all = (0..216).map(|k| [1 + k / 36, 1 + k / 6 % 6, 1 + k % 6]);
        let least = all
            .filter_map(|weights| input.clone().with_weights(&weights).tame(&text).ok())
            .map(|f| (f.weights() != [1, 1, 1], f.degree(), f.weights().to_vec()))
            .min();
        match found {
            Ok(f) if f.weights().iter().all(|&weight| weight <= 6) => {
                assert_eq!(least.unwrap().2, f.weights(), "{text}");
                tame += 1;
            }
            Ok(f) => assert!(least.is_none_or(|least| least.1 >= f.degree()), "{text}"),
            Err(error) => assert!(least.is_none() && matches!(error, Error::NotTame { .. }), "{text}"),
        }
    }
    assert!(tame > 20);
}

#[test]
fn many_variables_need_no_long_search() {
    let sum = |count: usize, term: &dyn Fn(usize) -> String| (1..=count).map(term).collect::<Vec<_>>().join(" + ");
    let cusps = Tame::parse(&sum(12, &|i| format!("x{i}^3 + y{i}^2 + x{i}*y{i} + x{i}*x1"))).unwrap();
    assert_eq!((cusps.degree(), cusps.milnor_number()), (6, 1 << 12));
    let nodes = Tame::parse(&(sum(10, &|i| format!("x{i}*y{i}")) + " + z^7")).unwrap();
    assert_eq!((nodes.degree(), nodes.milnor_number()), (7, 6));
    let quadric =
        Tame::parse(&format!("({})^2 + {} + z^3", sum(9, &|i| format!("x{i}")), sum(9, &|i| format!("x{i}^2"))));
    assert_eq!(quadric.unwrap().milnor_number(), 2);
}

#[test]
fn a_search_that_gives_up_says_unknown() {
    // The weights have more faces than the search can list, and none is tame.
    let sum = |name: &str| (1..=7).map(|i| format!("{name}{i}")).collect::<Vec<_>>().join(" + ");
    assert_eq!(Tame::parse(&format!("({})*({}) + z^3", sum("x"), sum("y"))).unwrap_err(), Error::WeightsUnknown);
}

#[test]
fn doubtful_names_get_the_role_that_makes_sense() {
    let roles = |input: Input, text| {
        let subject = input.read(text).unwrap();
        let f = subject.fibration();
        (format!("{}; {}", f.variables().join(" "), f.parameters().join(" ")), f.notes().to_vec())
    };
    let names = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect::<Vec<_>>();
    for (text, expected, doubtful) in [
        ("y^2 = x^3 + x + tau", "x y; tau", &["tau"][..]),
        ("y^2/2 + x^4/4 = h", "x y; h", &["h"]),
        ("y^2 = 4x^3 - g2*x - g3", "x y; g2 g3", &["g2", "g3"]),
        ("y^2 = x(x - 1)(x - λ)", "x y; λ", &["λ"]),
        ("p^2/(2m) + q^4 - t", "p q; m t", &["m"]),
    ] {
        assert_eq!(roles(Input::new(), text), (expected.into(), vec![Note::AsParameters(names(doubtful))]));
    }
    assert_eq!(roles(Input::new(), "x^2 + a^3"), ("x a; t".into(), vec![Note::AsVariables(names(&["a"]))]));
    assert_eq!(roles(Input::new(), "a^2 + b^3"), ("a b; t".into(), vec![]));
    assert_eq!(roles(Input::new(), "t^3 - t"), ("t; s".into(), vec![]));
    assert_eq!(roles(Input::new().with_possible_parameters(&["z", "s"]), "x^3 + z*x + 1"), ("x; z".into(), vec![]));
    assert_eq!(roles(Input::new().with_names(&["mass", "x"]), "mass*x^2 - 1").0, "x; mass");
    assert_eq!(roles(Input::new().with_parameters(&["a"]), "x^2 - 1").1, [Note::Absent(names(&["a"]))]);
    assert_eq!(Input::new().read("x^3 - x + π").unwrap_err(), Error::NotRational("π".into()));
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
    assert_eq!(error(Input::new().projective(), "y^2 - x^2*(x + z)*(x + t*z)"), Error::AlwaysSingular);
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
