use manin_algebra::internal::{Rng, factor};
use manin_algebra::{Context, Error, Limit, MonomialOrder, Polynomial, PrimeField, Rational};
use proptest::prelude::*;

use crate::{cases, polynomial};

/// A polynomial in up to three variables.
fn in_any_ring() -> impl Strategy<Value = Polynomial> {
    (0..=3usize).prop_flat_map(|variables| polynomial(variables, 6, 4))
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn ring_axioms_and_the_product_rule_hold(a in in_any_ring(), b in in_any_ring(), c in in_any_ring()) {
        prop_assert_eq!((&a * &b * &c)?, (&a * (&c * &b)?)?);
        prop_assert_eq!((&a * (&b + &c))?, (&a * &b + (&a * &c)?)?);
        prop_assert!((&a - &b + (&b - &a)).is_zero());
        prop_assert_eq!((&a * &b)?.derivative(0), (a.derivative(0) * &b + (&a * b.derivative(0))?)?);
        prop_assert_eq!(a.pow(3)?, (&a * &a * &a)?);
        if !b.is_zero() {
            prop_assert!(((&a * &b)?.exact_quotient(&b)?.unwrap() - &a).is_zero());
            prop_assert_eq!((&a * &b + Polynomial::one(0))?.exact_quotient(&b)?.is_some(), b.is_constant());
        }
    }

    #[test]
    fn substitution_commutes_with_evaluation(p in polynomial(2, 5, 4), q in polynomial(2, 5, 4)) {
        let field = PrimeField::new(1_000_003)?;
        let inner = q.residue_at(field, &[17, 91]).unwrap();
        prop_assert_eq!(p.substitute(1, &q)?.residue_at(field, &[17, 91]), p.residue_at(field, &[17, inner]));
    }

    #[test]
    fn common_factors_are_found((common, a, c) in (1..=3usize).prop_flat_map(|n| (polynomial(n, 4, 4), polynomial(n, 4, 4), polynomial(n, 3, 3)))) {
        let b = (&a * &c + Polynomial::one(0))?;
        prop_assert_eq!((&a * &common)?.gcd(&(&b * &common)?, &Context::new().with_seed(3))?, common.monic());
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
