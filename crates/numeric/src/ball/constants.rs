//! π, Euler's constant, and ζ at integers.

use std::sync::Mutex;

use dashu_int::IBig;

use super::hypergeometric::{Ratio, sum};
use super::{Ball, Integer, Magnitude};

/// Bits that are carried beyond those that are asked for.
const SPARE_BITS: u32 = 32;

/// The most precise value of a constant that has been found. A lower precision is rounded from it.
struct Cache(Mutex<Option<(u32, Ball)>>);

impl Cache {
    fn get(&self, precision: u32, compute: fn(u32) -> Ball) -> Ball {
        let known = self.0.lock().ok().and_then(|known| known.clone());
        if let Some((_, ball)) = known.filter(|(bits, _)| *bits >= precision) {
            return Self::cut(&ball, precision);
        }
        // The lock is not held meanwhile, since the work may wait for threads that want the constant too.
        let ball = compute(precision.saturating_add(2 * SPARE_BITS));
        if let Ok(mut known) = self.0.lock()
            && known.as_ref().is_none_or(|(bits, _)| *bits < precision)
        {
            *known = Some((precision, ball.clone()));
        }
        Self::cut(&ball, precision)
    }

    /// The radius is that of the rounding and a fixed margin, so that it does not show what was computed before.
    fn cut(ball: &Ball, precision: u32) -> Ball {
        let midpoint = ball.midpoint().rounded(precision).midpoint();
        let radius = Magnitude::power_of_two(midpoint.exponent + 1).max(ball.sub(&midpoint, SPARE_BITS).upper());
        midpoint.widened(radius)
    }
}

/// The Chudnovskys' series: 426880·√10005/π = Σ (−1)ⁿ·(6n)!·(13591409 + 545140134·n)/((3n)!·n!³·640320³ⁿ).
fn chudnovsky(precision: u32) -> Ball {
    /// Each term is below the last by more than so many bits, but for its linear factor.
    const BITS_PER_TERM: usize = 47;
    let weight = |n: usize| IBig::from(545_140_134) * n + 13_591_409;
    let count = precision as usize / BITS_PER_TERM + 2;
    let [total, product] = sum(count, precision, |n| {
        if n == 0 {
            return Ratio { numerator: Integer::real(1), denominator: IBig::ONE, weight: weight(0) };
        }
        let numerator = -IBig::from(6 * n - 5) * (2 * n - 1) * (6 * n - 1);
        Ratio {
            numerator: Integer::real(numerator),
            denominator: IBig::from(640_320).pow(3) / 24 * IBig::from(n).pow(3),
            weight: weight(n),
        }
    });
    // The terms alternate and shrink, so the rest is below the last.
    let total = total.widened(product.upper() * Integer::real(weight(count)).upper());
    Ball::from(10_005).sqrt(precision).mul(&426_880.into(), precision).div(&total, precision)
}

/// γ = Σₖ≥₁ (−1)ᵏ⁻¹·Nᵏ/(k·k!) − log N − E₁(N), and 0 < E₁(N) < e⁻ᴺ. The terms reach eᴺ, but their sum is exact.
fn euler(precision: u32) -> Ball {
    let n = (f64::from(precision) * std::f64::consts::LN_2) as usize + 1;
    // The k-th term is below (e·N/k)ᵏ, which is e⁻ᴺ at k = 3.6·N.
    let [total, last] = sum(n * 18 / 5 + 1, precision, |index| {
        let k = IBig::from(index + 1);
        let numerator = if index == 0 { IBig::from(n) } else { -IBig::from(n) * index };
        Ratio { numerator: Integer::real(numerator), denominator: &k * &k, weight: IBig::ONE }
    });
    let error = last.upper() + Magnitude::power_of_two(-i64::from(precision));
    total.sub(&Ball::from(n as i64).ln(precision), precision).widened(error)
}

impl Ball {
    /// π.
    pub fn pi(precision: u32) -> Self {
        static PI: Cache = Cache(Mutex::new(None));
        PI.get(precision, chudnovsky)
    }

    /// Euler's constant γ.
    pub fn euler_gamma(precision: u32) -> Self {
        static GAMMA: Cache = Cache(Mutex::new(None));
        GAMMA.get(precision, euler)
    }

    /// Catalan's constant, Σ (−1)ᵏ/(2k + 1)².
    pub fn catalan(precision: u32) -> Self {
        alternating_sum(precision, |k| IBig::from(2 * k + 1).pow(2))
    }

    /// Riemann's ζ at an integer. At the pole 1 it is the whole plane.
    pub fn zeta(s: i32, precision: u32) -> Self {
        let working = precision.saturating_add(2 * SPARE_BITS);
        match s {
            0 => Self::from(-1).shifted(-1),
            1 => Self::whole(),
            ..0 if s % 2 == 0 => Self::zero(),
            // ζ(1 − n) = 2·(−1)^(n/2)·Γ(n)·ζ(n)/(2π)ⁿ for an even n.
            ..0 => {
                let n = 1 - i64::from(s);
                let size = Self::from(n).gamma(working).mul(&zeta_from_2(n as usize, working), working);
                let value = size.shifted(1 - n).div(&Self::pi(working).whole_power(n as usize, working), precision);
                if n % 4 == 0 { value } else { -value }
            }
            _ => zeta_from_2(s as usize, working).rounded(precision),
        }
    }
}

fn zeta_from_2(s: usize, precision: u32) -> Ball {
    /// Up to so many terms, the defining series is summed.
    const FEW_TERMS: f64 = 256.0;
    let needed = (f64::from(precision) / (s - 1) as f64).exp2();
    if needed > FEW_TERMS {
        // Σ (−1)ᵏ/(k + 1)ˢ = (1 − 2¹⁻ˢ)·ζ(s).
        let factor = Ball::one().sub(&Ball::one().shifted(1 - s as i64), precision);
        return alternating_sum(precision, |k| IBig::from(k + 1).pow(s)).div(&factor, precision);
    }
    // The rest is below the integral from the last term on.
    let count = needed as i64 + 1;
    let reciprocal = |k: i64, power: usize| Ball::one().div(&Ball::from(k).whole_power(power, precision), precision);
    (1..=count)
        .fold(Ball::zero(), |total, k| total.add(&reciprocal(k, s), precision))
        .widened(reciprocal(count, s - 1).upper())
}

/// Σ (−1)ᵏ/`divisor`(k), whose terms are the moments of a positive measure on [0, 1] with a mass of at most 1. This is the
/// first algorithm of Cohen, Rodriguez Villegas and Zagier.
///
/// Let Tₙ(1 + 2x) = Σ bⱼ·xʲ be Chebyshev's polynomial, and d = Tₙ(3). The sum is within 1/d of Σ (−1)ᵏ·cₖ/(d·divisor(k)),
/// where cₖ is the sum of the bⱼ with j > k.
fn alternating_sum(precision: u32, divisor: impl Fn(usize) -> IBig) -> Ball {
    // Tₙ(3) is above 2^(2.5·n − 1).
    let n = precision as usize * 2 / 5 + SPARE_BITS as usize;
    let (mut b, mut c, mut total) = (IBig::ONE << (2 * n - 1), IBig::ZERO, IBig::ZERO);
    for k in (0..n).rev() {
        c += &b;
        let term = &c / divisor(k);
        total += if k % 2 == 0 { term } else { -term };
        b = b * (IBig::from(k + 1) * (2 * k + 1)) / (IBig::from(2 * (n + k)) * (n - k));
    }
    // Each quotient was cut by less than 1.
    let total = Ball::exact(Integer::real(total), 0).widened((n + 1).into());
    total.div(&Ball::exact(Integer::real(c + b), 0), precision)
}
