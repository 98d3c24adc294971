use manin_algebra::internal::Rng;
use manin_algebra::{Limit, Limits};
use manin_groebner::{Algorithm, Context, Error, Field, Ideal, MonomialOrder, Polynomial, System};

use crate::ideal;

fn texts(system: &str, order: fn(usize) -> MonomialOrder, context: &Context) -> Vec<String> {
    let (ideal, names) = ideal(system, order);
    let [f4, buchberger] = [Algorithm::F4, Algorithm::Buchberger].map(|algorithm| {
        let basis = ideal.clone().with_algorithm(algorithm).with_context(context).basis().unwrap();
        basis.iter().map(|element| element.to_text(&names)).collect::<Vec<_>>()
    });
    assert_eq!(f4, buchberger);
    f4
}

#[test]
fn degenerate_ideals() {
    for order in [MonomialOrder::grevlex, MonomialOrder::lex] {
        let texts = |system| texts(system, order, &Context::new());
        assert!(texts("x,y\n0\n").is_empty() && texts("x,y\n0\n0, x - x").is_empty() && texts("x\n7\n7x").is_empty());
        assert_eq!(texts("x,y\n0\nx*y - 1, 0, x, x"), ["1"]);
        assert_eq!(texts("x,y\n2\nx + x + y + 3, 2x^5 + x"), ["y + 1", "x"]);
    }
    let constants =
        Ideal::new(Field::Rationals, MonomialOrder::lex(0), &[Polynomial::one(0)]).unwrap().basis().unwrap();
    assert_eq!((constants.len(), constants.standard_monomials()), (1, Ok(vec![])));
}

/// Modulo 101 a row vanishes, a leading term vanishes, or a term of the basis does.
#[test]
fn a_bad_first_prime_does_not_poison_the_trace() {
    for system in [
        "x,y\n0\nx + y, x + 102y",
        "x,y\n0\n101x^2 + y, y^2 - x",
        "x,y\n0\nx^2 + y^2 + 1, x^2 + 2y^2 + 101x",
        "x,y\n0\nx/101 - y, y^2 - 3",
    ] {
        for order in [MonomialOrder::grevlex, MonomialOrder::lex] {
            assert_eq!(
                texts(system, order, &Context::new().with_first_draws(&[101], &[])),
                texts(system, order, &Context::new())
            );
        }
    }
}

#[test]
fn nothing_wraps_around() {
    let (big, _) = ideal("x,y,z,w\n5\nx^1000000, y^1000000, z^1000000, w^1000000", MonomialOrder::grevlex);
    let basis = big.basis().unwrap();
    assert_eq!(basis.quotient_dimension().unwrap().to_string(), format!("1{}", "0".repeat(24)));
    assert!(matches!(
        basis.standard_monomials(),
        Err(Error::Algebra(manin_algebra::Error::Limit { limit: Limit::Milnor, .. }))
    ));
    assert_eq!(
        texts("x,y\n7\nx - y^70000, x^2 - 2", MonomialOrder::grevlex, &Context::new()),
        ["x^2 + 5", "6*x + y^70000"]
    );

    let top = Polynomial::MAX_EXPONENT;
    let binomial = |a: [u32; 2], b: [u32; 2]| &Polynomial::monomial(&a).unwrap() - &Polynomial::monomial(&b).unwrap();
    let generators = [binomial([top, 1], [0, top]), binomial([1, top], [top, 0])];
    let outcome = Ideal::new(Field::Rationals, MonomialOrder::grevlex(2), &generators).unwrap().basis();
    assert!(matches!(outcome, Err(Error::Algebra(manin_algebra::Error::Limit { limit: Limit::Degree, .. }))));
}

#[test]
fn bad_systems_name_their_fault() {
    let message = |text| System::parse(text).unwrap_err().to_string();
    assert!(
        message("").contains("empty")
            && message("x,y").contains("missing")
            && message("x^2 - y,\n0").contains("not a variable")
    );
    assert!(
        message("x\nx^2").contains("not a characteristic")
            && message("x\n15\nx").contains("prime")
            && message("x\n4294967311\nx").contains("prime")
    );
    assert!(message("x,y\n0\nx\ny").contains("line 4") && message("x,x\n0\nx").contains("twice"));
    assert_eq!(System::parse("x\n7\nx/14"), Err(Error::Denominator(7)));
    assert!(Ideal::new(Field::Rationals, MonomialOrder::lex(1), &[Polynomial::one(2)]).is_err());
}

#[test]
fn fuzzing_finds_no_panic() {
    let (valid, mut rng, mut limits) =
        ("x,y_1\n251\nx^2*y_1 - 3/4,\n(x + y_1)^3 # c\n".as_bytes(), Rng::new(1), Limits::default());
    limits.terms = 1000;
    let accepted = (0..20_000).filter(|_| {
        let mut bytes = valid.to_vec();
        for _ in 0..=rng.below(3) {
            let (at, byte) = (
                rng.below(bytes.len() as u32) as usize,
                if rng.below(4) == 0 { rng.below(256) as u8 } else { valid[rng.below(valid.len() as u32) as usize] },
            );
            bytes.splice(at..at + rng.below(2) as usize, (rng.below(3) > 0).then_some(byte));
        }
        manin_algebra::decode(&bytes).is_ok_and(|text| System::parse_within(&text, &limits).is_ok())
    });
    assert!(accepted.count() > 1000);
}

#[test]
fn the_output_format_of_msolve() {
    let written = |system| {
        let ((ideal, names), mut text) = (ideal(system, MonomialOrder::grevlex), Vec::new());
        ideal.basis().unwrap().write_msolve(&names, &mut text).unwrap();
        String::from_utf8(text).unwrap()
    };
    assert!(
        written("x,y\n0\n2*x^2-y, x*y-1/3")
            .ends_with("3 elements sorted by increasing leading monomials\n#---\n[3*y^2-2*x, \n3*x*y-1, \n2*x^2-y]:\n")
    );
    assert!(written("x,y\n101\n2*x^2-y+1").ends_with("#length of basis:      1 element\n#---\n[1*x^2+50*y^1+51]:\n"));
}
