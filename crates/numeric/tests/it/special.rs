//! Identities among the constants and special functions.

use manin_numeric::{Ball, Gaussian};
use proptest::prelude::*;

use crate::{agree, config, number, ratio};

fn precision() -> impl Strategy<Value = u32> {
    (1.0..14.0f64).prop_map(|log| log.exp2() as u32)
}

fn close(a: &Ball, b: &Ball, precision: u32) -> bool {
    a.overlaps(b) && (precision < 64 || agree(a, b, f64::from(precision) - 24.0))
}

proptest! {
    #![proptest_config(config(32))]

    #[test]
    fn pi_is_a_logarithm_and_gives_the_even_zeta_values(p in precision()) {
        let pi = Ball::pi(p);
        prop_assert!(close(&pi, Ball::from(-1).ln(p).im().as_ball(), p));
        for (s, factor) in [(2, ratio(1, 6)), (12, ratio(691, 638_512_875))] {
            prop_assert!(close(&Ball::zeta(s, p), &pi.powers(p).nth(s as usize).unwrap().mul(&Ball::from_rational(&factor, p), p), p));
        }
        prop_assert!(Ball::zeta(-11, p).contains(&ratio(691, 32760).into()) && Ball::zeta(-1, p).contains(&ratio(-1, 12).into()));
    }

    /// The halves of the exponent may be taken by the other method.
    #[test]
    fn exp_turns_sums_into_products([x, y] in [-900..900i64, -900..900i64], p in 5000..14000u32) {
        let z = Ball::from_gaussian(&Gaussian::new(ratio(x, 77), ratio(y, 91)), p + 20);
        let half = z.clone().shifted(-1);
        prop_assert!(close(&z.exp(p), &half.exp(p).mul(&half.exp(p), p), p));
        prop_assert!(z.exp(p).overlaps(&z.exp(p / 3)) && close(z.exp(p).ln(p).re().as_ball(), z.re().as_ball(), p));
    }

    /// Γ(z)·Γ(1 − z)·sin(π·z) = π.
    #[test]
    fn gamma_obeys_the_reflection_formula(x in (-60..60i64).prop_filter("no pole", |x| x % 7 != 0), y in -9..9i64, p in precision()) {
        let (exact, low) = (ratio(x, 7), p.min(1500));
        let product = |a: Ball, b: Ball, z: &Ball, p| a.mul(&b, p).mul(&z.mul(&Ball::pi(p + 20), p + 20).cos_sin(p).1, p);
        let [a, b] = [exact.clone(), ratio(1, 1) - &exact].map(|z| Ball::gamma_of_rational(&z, p));
        prop_assert!(close(&product(a, b, &Ball::from_rational(&exact, p + 20), p), &Ball::pi(p), p));
        let z = Ball::from_gaussian(&Gaussian::new(exact, ratio(y, 2)), low + 40);
        prop_assert!(close(&product(z.gamma(low), Ball::one().sub(&z, low + 40).gamma(low), &z, low), &Ball::pi(low), low));
    }

    /// Γ(1 + h) = 1 − γ·h + O(h²).
    #[test]
    fn eulers_constant_is_the_slope_of_gamma(bits in 4..1200u32) {
        let h = Ball::one().shifted(-i64::from(bits));
        let slope = Ball::one().sub(&Ball::one().add(&h, 3 * bits).gamma(3 * bits), 3 * bits).shifted(bits.into());
        prop_assert!(close(&slope.widened(h.upper()), &Ball::euler_gamma(bits), bits));
    }
}

#[test]
fn known_digits_and_poles() {
    let near = |ball: Ball, digits| ball.sub(&number(digits), 200).upper().log2() < -95.0;
    assert!(near(Ball::zeta(3, 120), "1.202056903159594285399738161511450"));
    assert!(near(Ball::zeta(50, 120), "1.000000000000000888178421093081590"));
    assert!(near(Ball::catalan(120), "0.915965594177219015054603514932384"));
    assert!(Ball::from(6).gamma(100).contains(&120.into()));
    assert!(
        [Ball::zeta(1, 50), Ball::from(-3).gamma(50), Ball::gamma_of_rational(&ratio(0, 1), 50)]
            .iter()
            .all(|ball| !ball.radius().is_finite())
    );
}
