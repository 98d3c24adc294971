//! The Γ function.
//!
//! For 1 ≤ Re z ≤ 2, cut Euler's integral at N. The first part is Nᶻ·e⁻ᴺ·Σ Nᵏ/(z·(z + 1)···(z + k)), and the second is
//! at most ∫ t·e⁻ᵗ dt = (N + 1)·e⁻ᴺ. Other arguments are moved there by Γ(z + 1) = z·Γ(z).

use dashu_int::IBig;

use super::hypergeometric::{Ratio, sum};
use super::{Ball, Integer, Magnitude, inward};
use crate::Rational;

/// An argument is moved by at most so many units, and its imaginary part is no larger. Each unit costs a product.
const MAX_SIZE: f64 = (1 << 20) as f64;

/// Bits that are carried beyond those that are asked for, against the rounding of long products.
const SPARE_BITS: u32 = 64;

/// Where the integral is cut, for a precision.
fn cut(precision: u32) -> usize {
    (f64::from(precision) * std::f64::consts::LN_2) as usize + SPARE_BITS as usize
}

/// So many terms are summed. The k-th is below (e·N/k)ᵏ, and so is below 1 from e·N on, while the sum is near eᴺ.
fn terms(cut: usize) -> usize {
    cut * 11 / 4
}

/// Γ(z) from the sum of those terms and the last of them. Each later term is below half the one before.
fn from_series(z: &Ball, cut: usize, [total, last]: [Ball; 2], precision: u32) -> Ball {
    let n = Ball::from(cut as i64);
    let decay = (-n.clone()).exp(precision);
    let first = total.widened(last.upper()).mul(&n.pow(z, precision), precision).mul(&decay, precision);
    // A wide ball reaches past 2, but not past 3, where the rest is below 2·(N + 1)²·e⁻ᴺ.
    first.widened(decay.upper() * Magnitude::from(cut + 1).pow(2).shifted(1))
}

/// Γ(z), from Γ(z − `shift`).
fn moved(value: Ball, z: &Ball, shift: i64, precision: u32) -> Ball {
    let steps = if shift >= 0 { -shift..0 } else { 0..-shift };
    let product = steps.fold(Ball::one(), |product, k| product.mul(&z.add(&k.into(), precision), precision));
    if shift >= 0 { value.mul(&product, precision) } else { value.div(&product, precision) }
}

impl Ball {
    /// Γ. It is the whole plane at a pole, for a radius above 1/2, and for a size above 2²⁰.
    #[must_use]
    pub fn gamma(&self, precision: u32) -> Self {
        let [re, im] = self.to_f64();
        if self.radius.exponent() >= -1 || self.upper().to_f64() > MAX_SIZE {
            return Self::whole();
        }
        // Γ falls as e^(−π·|Im z|/2), which is lost to cancellation.
        let working = precision.saturating_add(SPARE_BITS + (2.3 * im.abs()) as u32);
        let shift = re.floor() as i64 - 1;
        let z = self.sub(&shift.into(), working);
        let n = cut(working);
        let mut term = Self::one().div(&z, working);
        let mut total = term.clone();
        for k in 1..terms(n) as i64 {
            term = term.mul(&(n as i64).into(), working).div(&z.add(&k.into(), working), working);
            total = total.add(&term, working);
        }
        moved(from_series(&z, n, [total, term], working), self, shift, working).rounded(precision)
    }

    /// Γ of a rational number, in a time that is nearly in proportion to the precision. Its limits are those of
    /// [`Ball::gamma`].
    pub fn gamma_of_rational(number: &Rational, precision: u32) -> Self {
        let working = precision.saturating_add(SPARE_BITS + number.denom().bits().min(u32::MAX.into()) as u32);
        let ball = Self::from_rational(number, working);
        let (Ok(floor), true) = (i64::try_from(number.floor().to_integer()), ball.upper().to_f64() <= MAX_SIZE) else {
            return Self::whole();
        };
        let z = number - Rational::from_integer((floor - 1).into());
        let (above, below, n) = (inward(z.numer()), inward(z.denom()), cut(working));
        let series = sum(terms(n), working, |k| Ratio {
            numerator: Integer::real(if k == 0 { below.clone() } else { &below * n }),
            denominator: &above + &below * k,
            weight: IBig::ONE,
        });
        moved(from_series(&Self::from_rational(&z, working), n, series, working), &ball, floor - 1, working)
            .rounded(precision)
    }
}
