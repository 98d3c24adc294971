//! Balls hold exact values, for each way of summing, at any precision.

use manin_numeric::internal::Summation;
use manin_numeric::{Connection, Context, Equation, Gaussian, Point, Polynomial};
use proptest::prelude::*;

use crate::{config, ratio};

/// From 2 bits to 4,000 digits, evenly on a logarithmic scale.
fn precision() -> impl Strategy<Value = u32> {
    (1.0..13.7f64).prop_map(|log| log.exp2() as u32)
}

fn summation() -> impl Strategy<Value = Summation> {
    prop::sample::select(vec![Summation::Direct, Summation::Splitting])
}

/// A point that no segment from 0 joins through 1 or −2.
fn point() -> impl Strategy<Value = Gaussian> {
    (-9..9i64, 1..9i64).prop_map(|(x, y)| Gaussian::new(ratio(x, 5), ratio(y, 7)))
}

fn power(base: &Gaussian, exponent: i64) -> Gaussian {
    let factor = if exponent < 0 { &base.conjugate() * &base.norm().recip().into() } else { base.clone() };
    (0..exponent.abs()).fold(1.into(), |power, _| &power * &factor)
}

proptest! {
    #![proptest_config(config(48))]

    /// The solution is t^a·(1 − t)^b·(1 + t/2)^c. The point 0 is ordinary if a is 0, and otherwise singular.
    #[test]
    fn an_operator_gives_a_rational_function([a, b, c] in [-2..3i64, -4..5i64, -4..5i64], end in point(), precision in precision(), summation in summation()) {
        let text = format!("t(1 - t)(2 + t)D - ({a})(1 - t)(2 + t) + ({b})t(2 + t) - ({c})t(1 - t)");
        let equation = Equation::parse(&text, &Context::new())?.with_summation(summation);
        let matrix = equation.path(&[Gaussian::default().into(), end.clone().into()])?.matrix(precision)?;
        let half = &end * &ratio(1, 2).into();
        let value = &(&power(&end, a) * &power(&(&Gaussian::from(1) - &end), b)) * &power(&(&Gaussian::from(1) + &half), c);
        prop_assert!(matrix[(0, 0)].contains(&value));
        prop_assert!(precision < 100 || matrix.accuracy() > f64::from(precision) - 60.0);
    }

    /// The solutions are (t^a/(1 − t), 0) and (t^(b + 1), t^b), so the matrix has a pole of high order if a is above b.
    #[test]
    fn a_system_gives_rational_functions([a, b] in [-3..4i64, -3..4i64], end in point(), precision in precision(), summation in summation()) {
        prop_assume!(a < b);
        let entry = |text: String| Polynomial::parse(&text, &["t"]).unwrap();
        let first = format!("({a})(1 - t) + t");
        let rows = vec![vec![entry(first.clone()), entry(format!("t(({b} + 1)(1 - t) - ({first}))"))], vec![entry("0".into()), entry(format!("({b})(1 - t)"))]];
        let context = Context::new();
        let system = Equation::of_connection(&Connection::new(rows, entry("t(1 - t)".into()), &context)?, 0, &context)?.with_summation(summation);
        let matrix = system.path(&[Point::from(Gaussian::default()), end.clone().into()])?.matrix(precision)?;
        let expected = [[&power(&end, a) * &power(&(&Gaussian::from(1) - &end), -1), power(&end, b + 1)], [0.into(), power(&end, b)]];
        prop_assert!((0..4).all(|at| matrix[(at / 2, at % 2)].contains(&expected[at / 2][at % 2])));
        prop_assert!(precision < 100 || matrix.accuracy() > f64::from(precision) - 60.0);
    }

    /// Gauss's operator with whole exponents has logarithms at every end. The two ways must agree on them.
    #[test]
    fn the_ways_agree_on_logarithms([a, c] in [1..4i64, 0..3i64], precision in precision()) {
        let at = |summation| {
            let equation = Equation::parse(&format!("θ(θ + {c}) - t(θ + {a}/2)(θ + 1/2)"), &Context::new()).unwrap().with_summation(summation);
            equation.path(&Point::parse_list("0, -1, infinity").unwrap()).unwrap().matrix(precision).unwrap()
        };
        let (direct, split) = (at(Summation::Direct), at(Summation::Splitting));
        prop_assert!(direct.overlaps(&split));
        prop_assert!(precision < 100 || direct.accuracy().min(split.accuracy()) > f64::from(precision) - 60.0);
    }
}
