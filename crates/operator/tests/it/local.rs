use manin_operator::{Context, Error, Exponent, Kind, Operator, Place, Point, Polynomial, Rational, RationalOperator};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{cases, exact, nonzero_polynomial, number, operator, polynomial};

/// Σ pₖ·Sᵏ·Dᵏ with deg pₖ ≤ (r − k)·(deg S − 1): regular everywhere, if S is squarefree.
fn fuchsian() -> impl Strategy<Value = Operator> {
    (nonzero_polynomial(4), vec(polynomial(4), 1..=3)).prop_filter_map("S is squarefree", |(s, lower)| {
        if s.is_constant() || !s.gcd(&s.derivative(0), &Context::new()).unwrap().is_one() {
            return None;
        }
        let order = lower.len() as u32;
        let bounded =
            lower.iter().zip(0..).map(|(p, k)| p.filter(|power| power[0] <= (order - k) * (s.degree_in(0) - 1)));
        let terms = bounded.chain([Polynomial::one(1)]).zip(0..).map(|(p, k)| (p * s.pow(k).unwrap()).unwrap());
        Some(Operator::new(0, terms.collect()))
    })
}

/// Q₀(θ) + t·Q₁(θ) + t²·Q₂(θ), where the roots of Q₀ repeat and differ by integers.
fn resonant() -> impl Strategy<Value = Operator> {
    (vec(-2..=4, 1..=4), polynomial(4), polynomial(2)).prop_map(|(halves, first, second)| {
        let indicial: String = halves.iter().map(|half| format!("(theta - ({half})/2)")).collect();
        let first = first.filter(|power| power[0] as usize <= halves.len());
        operator(&format!("{indicial} + t*({}) + t^2*({})", first.to_text(&["theta"]), second.to_text(&["theta"])))
    })
}

/// Σ over the roots of a polynomial of the value of another, from the trace of a multiplication.
fn trace(value: &Polynomial, factor: &Polynomial) -> Rational {
    let degree = factor.degree_in(0);
    let diagonal = (0..degree).map(|k| {
        let mut rest = (value * Polynomial::monomial(&[k]).unwrap()).unwrap();
        while let Some(excess) = rest.degree_in(0).checked_sub(degree) {
            rest -= &(factor.monic() * Polynomial::monomial(&[excess]).unwrap())
                .unwrap()
                .scaled(&rest.leading_coefficient());
        }
        rest.coefficient(&[k])
    });
    diagonal.sum()
}

/// Whether an operator takes each solution of its local basis at 0 to a series of high valuation. A series is
/// a polynomial in x, log x and λ, times x^λ.
fn kills_its_series(operator: &Operator, terms: usize) -> bool {
    let [x, log, lambda] = [0, 1, 2].map(|i| Polynomial::monomial(&[0, 1, 2].map(|j| u32::from(i == j))).unwrap());
    let basis = operator.local_basis(&Point::ZERO, terms, &Context::new()).unwrap();
    basis.iter().all(|solution| {
        let mut series = Polynomial::zero(3);
        let mut divided_power = Polynomial::one(3);
        for (k, coefficients) in solution.coefficients.iter().enumerate() {
            for (c, n) in coefficients.iter().zip(0..) {
                series += &(c.select(&[9, 9, 0]) * x.pow(n).unwrap() * &divided_power).unwrap();
            }
            divided_power = (divided_power * &log).unwrap().scaled(&Rational::new(1.into(), (k + 1).into()));
        }
        let mut image = Polynomial::zero(3);
        for coefficient in operator.in_theta().unwrap() {
            image += &(coefficient * &series).unwrap();
            series = (&x * series.derivative(0) + series.derivative(1) + (&lambda * &series).unwrap()).unwrap();
        }
        let minimal = match &solution.exponent {
            Exponent::Rational(value) => &lambda - Polynomial::constant(0, value),
            Exponent::Algebraic(minimal) => minimal.select(&[9, 9, 0]),
        };
        let low = image.filter(|monomial| (monomial[0] as usize) < terms);
        solution.coefficients[solution.logarithm][0].is_one() && low.exact_quotient(&minimal).unwrap().is_some()
    })
}

proptest! {
    #![proptest_config(cases(80))]

    #[test]
    fn the_exponents_obey_the_relation_of_fuchs(operator in fuchsian()) {
        let order = operator.order() as u32;
        let ordinary = Rational::from_integer((order * (order - 1) / 2).into());
        let mut total = Rational::default();
        for point in operator.scheme(&Context::new())? {
            let second = point.indicial.unwrap().filter(|monomial| monomial[0] == order - 1).select(&[1]);
            let excess = -second - Polynomial::constant(1, &ordinary);
            total += match point.place {
                Place::Roots { factor, .. } => trace(&excess, &factor),
                Place::Infinity => excess.leading_coefficient(),
            };
        }
        prop_assert_eq!(total, -(&ordinary + &ordinary));
    }

    #[test]
    fn the_series_are_killed(operator in prop_oneof![resonant(), fuchsian()]) {
        prop_assert!(kills_its_series(&operator, 7));
    }

    #[test]
    fn the_scheme_has_logarithms_where_the_series_have(operator in resonant(), shift in 0..3) {
        let context = Context::new();
        let basis = operator.local_basis(&Point::ZERO, 5, &context)?;
        let expected = Some(basis.iter().any(|solution| solution.coefficients.len() > 1));
        // The same point, moved to infinity and to the roots of a quadratic.
        let moved = |by: &str| RationalOperator::from(operator.clone()).substitute(&exact(by), &context).unwrap().numerator().clone();
        let far = moved("1/t");
        prop_assert_eq!(far.scheme(&context)?.pop().unwrap().has_logarithms, expected);
        prop_assert_eq!(far.local_basis(&Point::Infinity, 5, &context)?, basis);
        let quadratic = Polynomial::parse(&format!("t^2 + {shift}*t + 7"), &["t"])?;
        let scheme = moved(&quadratic.to_text(&["t"])).scheme(&context)?;
        let point = scheme.iter().find(|point| matches!(&point.place, Place::Roots { factor, .. } if *factor == quadratic));
        prop_assert_eq!(point.map_or(Some(false), |point| point.has_logarithms), expected);
    }
}

#[test]
fn each_kind_of_point_is_told_from_the_others() {
    let kinds =
        |text| operator(text).scheme(&Context::new()).unwrap().iter().map(|point| point.kind).collect::<Vec<_>>();
    assert_eq!(kinds("t^2*D + 1"), [Kind::Irregular, Kind::Ordinary]);
    assert_eq!(kinds("t*D^2 - (t + 3)*D + 3"), [Kind::Apparent, Kind::Irregular]);
    assert_eq!(kinds("theta - 65537"), [Kind::Apparent, Kind::Regular]);
    assert_eq!(kinds("theta*(theta - 10^30)"), [Kind::Apparent, Kind::Regular]);
    assert_eq!(kinds("theta*(theta - 100001) - t^2*(theta + 1)"), [Kind::Apparent, Kind::Irregular]);
    assert_eq!(kinds("theta*(theta - 100000) - t^2*(theta + 1)"), [Kind::Regular, Kind::Irregular]);
    assert_eq!(kinds("theta*(theta - 10^30) - t"), [Kind::Unknown, Kind::Irregular]);
    assert_eq!(operator("t^2*D + 1").singularities(&Context::new()).unwrap()[0].is_apparent, Some(false));
}

#[test]
fn series_and_recurrences_at_other_points() {
    let context = Context::new();
    let texts = |series: &[Polynomial]| series.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
    let geometric = operator("(1 - t)*D - 1");
    assert_eq!(
        texts(&geometric.local_basis(&Point::Finite(number("1/2")), 4, &context).unwrap()[0].coefficients[0]),
        "1 2 4 8"
    );
    assert_eq!(operator("D - 1").local_basis(&Point::Infinity, 4, &context), Err(Error::Irregular));

    let legendre = operator("theta^2 - t*(theta + 1/2)^2");
    let terms = legendre.recurrence(&Point::ZERO, &context).unwrap().terms;
    let terms: Vec<(u32, String)> = terms.iter().map(|(shift, c)| (*shift, c.to_text(&["n"]))).collect();
    assert_eq!(terms, [(0, "4*n^2".into()), (1, "-4*n^2 + 4*n - 1".into())]);
}

#[test]
fn the_quintic_counts_its_curves() {
    let context = Context::new();
    let quintic = operator("theta^4 - 5t(5theta + 1)(5theta + 2)(5theta + 3)(5theta + 4)");
    let found = quintic.instantons(&Point::ZERO, &number("5"), 4, &context).unwrap();
    assert_eq!(found.numbers, ["2875", "609250", "317206375", "242467530000"].map(number));
    assert_eq!(found.coupling[..3], ["5", "2875", "4876875"].map(number));
    assert_eq!(found.mirror_map.inverse, ["0", "1", "-770", "171525", "-81623000"].map(number));

    // The modular function λ is 16q − 128q² + 704q³ − …, and Legendre's t is λ.
    let map = operator("theta^2 - 4t*(2theta + 1)^2").mirror_map(&Point::ZERO, 3, &context).unwrap();
    assert_eq!(map.inverse, ["0", "1", "-8", "44"].map(number));

    let fault = |text: &str, point| operator(text).instantons(&point, &number("1"), 2, &context).unwrap_err();
    assert_eq!(fault(&quintic.to_string(), Point::Infinity), Error::NotMaximallyUnipotent);
    assert_eq!(fault("theta^4 - t*(theta + 1/3)^4", Point::ZERO), Error::NotSelfDual);
    assert!(matches!(fault("theta^2 - t", Point::ZERO), Error::Order { order: 2, .. }));
}
