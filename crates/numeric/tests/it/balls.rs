//! A ball holds the value at every point of its arguments, at any precision.

use manin_numeric::algebra::parse_rational;
use manin_numeric::{Ball, Context, Gaussian, Magnitude, Matrix, Polynomial, Rational, roots};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{agree, config, number, ratio};

/// A ball, and a point of it that is often on its edge.
fn sample(scales: i32) -> impl Strategy<Value = (Ball, Gaussian)> {
    let part = || prop_oneof![Just(0), -9..9i64, any::<i64>()];
    let directions = vec![(0, 0), (5, 0), (-5, 0), (0, 5), (3, -4), (-4, -3), (1, 2)];
    (
        part(),
        part(),
        1..1000i64,
        -scales..=scales,
        prop::option::of(0..150i64),
        2..200u32,
        prop::sample::select(directions),
    )
        .prop_map(|(re, im, denominator, scale, blur, precision, (x, y))| {
            let centre =
                &Gaussian::new(ratio(re, denominator), ratio(im, denominator)) * &ratio(2, 1).pow(scale).into();
            let rounded = Ball::from_gaussian(&centre, precision);
            assert!(rounded.contains(&centre));
            let ball =
                rounded.widened(blur.map_or(Magnitude::ZERO, |blur| Magnitude::power_of_two(i64::from(scale) - blur)));
            let offset = &Gaussian::new(ratio(x, 5), ratio(y, 5)) * &ball.radius().to_rational().unwrap().into();
            let point = &ball.to_gaussian().unwrap() + &offset;
            (ball, point)
        })
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn arithmetic_holds_the_exact_result((a, x) in sample(200), (b, y) in sample(200), precision in 0..150u32) {
        prop_assert!(a.add(&b, precision).contains(&(&x + &y)));
        prop_assert!(a.sub(&b, precision).contains(&(&x - &y)));
        prop_assert!(a.mul(&b, precision).contains(&(&x * &y)));
        prop_assert!(a.re().mul(&b.im(), precision).as_ball().contains(&(&x.re * &y.im).into()));
        let mut sum = b.clone();
        sum.add_product(&a, &b, precision);
        prop_assert!(sum.contains(&(&y + &(&x * &y))));
        if !y.is_zero() {
            let inverse = Gaussian::new(&y.re / y.norm(), -&y.im / y.norm());
            prop_assert!(a.div(&b, precision).contains(&(&x * &inverse)));
        }
        let [lower, upper] = [a.lower(), a.upper()].map(|bound| bound.to_rational().unwrap().pow(2));
        prop_assert!(lower <= x.norm() && x.norm() <= upper);
    }

    #[test]
    fn decimals_hold_the_ball((ball, point) in sample(200), place in -90..70i64) {
        let decimal = ball.to_decimal(place);
        let [re, im, radius] = [&decimal.re, &decimal.im, &decimal.radius].map(|text| parse_rational(text).unwrap());
        prop_assert!((&Gaussian::new(re, im) - &point).norm() <= radius.pow(2), "{decimal:?}");
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn functions_at_low_precision_hold_those_at_high((ball, point) in sample(3), precision in 2..120u32) {
        let sharp = Ball::from_gaussian(&point, 600);
        for function in [Ball::exp, Ball::ln, Ball::sqrt, |z: &Ball, precision| z.cos_sin(precision).1] {
            prop_assert!(function(&ball, precision).overlaps(&function(&sharp, 500)));
        }
        prop_assert!(ball.ln(precision).exp(precision).contains(&point));
        let root = ball.sqrt(precision);
        prop_assert!(root.mul(&root, precision).contains(&point));
    }

    #[test]
    fn an_inverse_holds_the_inverse(entries in vec(sample(5), 9), precision in 2..150u32) {
        let [wide, sharp] = [false, true].map(|is_sharp| {
            Matrix::from_fn(3, 3, |i, j| if is_sharp { Ball::from_gaussian(&entries[3 * i + j].1, 900) } else { entries[3 * i + j].0.clone() })
        });
        prop_assume!(!sharp.determinant(900)?.lower().is_zero());
        prop_assert!(wide.inverse(precision)?.mul(&sharp, 900)?.overlaps(&Matrix::identity(3)));
    }

    #[test]
    fn each_root_has_its_ball(chosen in vec((-9..9i64, 0..4i64, 1..5i64, 0..40i32, 1..3u32), 1..6), precision in 2..200u32) {
        let t = Polynomial::variable(1, 0);
        let mut polynomial = Polynomial::one(1);
        let mut all = Vec::new();
        for (re, im, denominator, closeness, power) in chosen {
            // Most of them are in a cluster about 1.
            let root = &(&Gaussian::new(ratio(re, denominator), ratio(im, 1)) * &ratio(1, 10).pow(closeness).into()) + &1.into();
            let factor = (&t - Polynomial::constant(1, &root.re)).pow(2)? + Polynomial::constant(1, &root.im.pow(2));
            polynomial = (polynomial * factor.pow(power)?)?;
            all.extend(vec![[root.clone(), Gaussian::new(root.re, -root.im)]; power as usize].concat());
        }
        let found = roots(&polynomial, precision, &Context::new())?;
        prop_assert_eq!(found.iter().map(|root| root.multiplicity as usize).sum::<usize>(), all.len());
        for root in found {
            prop_assert_eq!(all.iter().filter(|exact| root.ball.contains(exact)).count(), root.multiplicity as usize);
        }
    }
}

#[test]
fn constants_have_their_digits() {
    assert_eq!(Ball::pi(200).to_decimal(-40).re, "3.1415926535897932384626433832795028841972");
    assert_eq!(Ball::one().exp(200).to_decimal(-30).re, "2.718281828459045235360287471353");
    assert!(agree(&number("-1 - i/10^100").ln(300).im().into(), &-Ball::pi(300), 290.0));
    assert!(agree(&Ball::from(-4).sqrt(3000), &number("2i"), 2990.0));
    assert_eq!(number("1/3 - 2i").rounded(20).to_string(), "0.3333 - 2.0000*i ± 0.000038");
}

#[test]
fn a_cluster_of_mignottes_polynomial_is_split() {
    let found = roots(&Polynomial::parse("t^100 - 2(100t - 1)^2", &["t"]).unwrap(), 30, &Context::new()).unwrap();
    let near = |root: &&manin_numeric::Root| root.ball.sub(&number("1/100"), 400).upper().log2() < -300.0;
    assert_eq!((found.len(), found.iter().filter(near).count()), (100, 2));
}

#[test]
fn no_size_wraps_around() {
    let [huge, tiny] = ["3", "1/3"].map(|text| (0..200).fold(number(text), |power, _| power.mul(&power, 64)));
    assert!(!huge.radius().is_finite() && tiny.upper() < Magnitude::ONE && !tiny.is_zero());
    assert!(huge.div(&tiny, 64).exp(64).ln(64).contains(&Rational::default().into()));
}
