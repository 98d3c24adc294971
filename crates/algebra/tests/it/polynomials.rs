use manin_algebra::internal::{Rng, factor};
use manin_algebra::{Context, Error, Limit, MonomialOrder, Polynomial, PrimeField, Rational};

use crate::random_polynomial;

#[test]
fn ring_axioms_and_the_product_rule_hold() {
    let mut rng = Rng::new(1);
    for round in 0..200 {
        let [a, b, c] = [0, 1, 2].map(|i| random_polynomial(&mut rng, (round + i) % 4, round % 7, 4));
        let times = |p: &Polynomial, q: &Polynomial| p.times(q).unwrap();
        assert_eq!(times(&times(&a, &b), &c), times(&a, &times(&c, &b)));
        assert_eq!(times(&a, &(&b + &c)), &times(&a, &b) + &times(&a, &c));
        assert!((&(&a - &b) + &(&b - &a)).is_zero());
        assert_eq!(times(&a, &b).derivative(0), &times(&a.derivative(0), &b) + &times(&a, &b.derivative(0)));
        assert_eq!(a.pow(3).unwrap(), times(&a, &times(&a, &a)));
        if !b.is_zero() {
            assert!((&times(&a, &b).exact_quotient(&b).unwrap().unwrap() - &a).is_zero());
            assert_eq!((&times(&a, &b) + &Polynomial::one(0)).exact_quotient(&b).unwrap().is_some(), b.is_constant());
        }
    }
}

#[test]
fn substitution_commutes_with_evaluation() {
    let (mut rng, field) = (Rng::new(2), PrimeField::new(1_000_003).unwrap());
    for _ in 0..50 {
        let [p, q] = [0; 2].map(|_| random_polynomial(&mut rng, 2, 5, 4));
        let inner = q.residue_at(field, &[17, 91]).unwrap();
        assert_eq!(p.substitute(1, &q).unwrap().residue_at(field, &[17, 91]), p.residue_at(field, &[17, inner]));
    }
}

#[test]
fn common_factors_are_found() {
    let (mut rng, context) = (Rng::new(3), Context::new().with_seed(3));
    for variables in [1, 1, 2, 3] {
        let [common, a] = [0; 2].map(|_| random_polynomial(&mut rng, variables, 4, 4));
        let b = &a.times(&random_polynomial(&mut rng, variables, 3, 3)).unwrap() + &Polynomial::one(0);
        assert_eq!(a.times(&common).unwrap().gcd(&b.times(&common).unwrap(), &context).unwrap(), common.monic());
    }
}

#[test]
fn factors_are_irreducible_and_multiply_back() {
    let parse = |text: &str| Polynomial::parse(text, &["t"]).unwrap();
    // The quartic and the octic split modulo every prime.
    let expected = [
        ("t", 2),
        ("3t - 7", 1),
        ("27t^2 + 4", 3),
        ("t^3 - 100000000000000000003", 1),
        ("t^4 + 1", 1),
        ("t^4 - 10t^2 + 1", 1),
        ("t^8 - 40t^6 + 352t^4 - 960t^2 + 576", 1),
    ];
    let product =
        expected.iter().fold(parse("-6/5"), |p, (text, power)| p.times(&parse(text).pow(*power).unwrap()).unwrap());
    for hint in ["1", "0", "t^4 + 1"] {
        let factors = factor(&Context::new().with_seed(4), &product, &parse(hint)).unwrap();
        assert!(factors.iter().all(|factor| factor.is_irreducible));
        let found: Vec<_> = factors.into_iter().map(|factor| (factor.polynomial, factor.multiplicity)).collect();
        assert_eq!(found, expected.map(|(text, power)| (parse(text), power)));
    }
}

#[test]
fn orders_are_total_and_multiplicative() {
    let mut rng = Rng::new(5);
    let blocks = MonomialOrder::grlex(1).then(MonomialOrder::grevlex(3));
    for order in [MonomialOrder::grevlex(4), MonomialOrder::grlex(4), MonomialOrder::lex(4), blocks] {
        let order = order.with_weights(&[3, 1, 2, 1]).unwrap();
        let key = |monomial: &[u32]| {
            let mut key = Vec::new();
            order.for_each_key(monomial, |part| key.push(part));
            key
        };
        for _ in 0..500 {
            let [a, b, c] = [0; 3].map(|_| [0; 4].map(|_| rng.below(3)));
            let times_c = |m: [u32; 4]| std::array::from_fn::<_, 4, _>(|i| m[i] + c[i]);
            assert_eq!(order.compare(&a, &b), order.compare(&times_c(a), &times_c(b)));
            assert_eq!(order.compare(&a, &b), key(&a).cmp(&key(&b)));
            assert_eq!(order.compare(&a, &b).is_eq(), a == b);
            assert!(order.compare(&a, &[]).is_ge());
        }
    }
}

#[test]
fn misuse_is_an_error() {
    let huge = Polynomial::monomial(&[Polynomial::MAX_EXPONENT]).unwrap();
    for outcome in
        [huge.times(&huge), huge.pow(u32::MAX), (&huge + &Polynomial::one(1)).pow(2), Polynomial::monomial(&[u32::MAX])]
    {
        assert!(matches!(outcome, Err(Error::Limit { limit: Limit::Degree, .. })));
    }
    assert!(matches!(Polynomial::from_terms(2, [([1], Rational::default())]), Err(Error::Mismatch(_))));
    assert_eq!(Polynomial::from_terms(1, [([1], Rational::new_raw(1.into(), 0.into()))]), Err(Error::DivisionByZero));
    assert_eq!(huge.exact_quotient(&Polynomial::zero(1)), Err(Error::DivisionByZero));
    assert_eq!(MonomialOrder::lex(1).with_weights(&[0]), Err(Error::Weight(0)));
    assert!(MonomialOrder::lex(usize::MAX).with_weights(&[]).is_err());
    assert!(huge.derivative(7).is_zero());
}

#[test]
fn primes_are_told_from_composites() {
    let by_division = |n: u32| n > 1 && (2..).take_while(|d| d * d <= u64::from(n)).all(|d| u64::from(n) % d != 0);
    for n in (0..4000).chain([25_326_001, 1_373_653, 2_147_483_647, 2_147_483_645, 916_327]) {
        assert_eq!(PrimeField::new(n).is_ok(), by_division(n), "{n}");
    }
    assert!(PrimeField::new(4_294_967_291).is_err());
}
