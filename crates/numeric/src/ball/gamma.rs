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

/// As many terms of a product as its first factor has.
fn series_product(series: &[Ball], factor: &[Ball], precision: u32) -> Vec<Ball> {
    let mut product = vec![Ball::zero(); series.len()];
    for (power, own) in factor.iter().enumerate().take(series.len()) {
        for (sum, term) in product[power..].iter_mut().zip(series) {
            sum.add_product(term, own, precision);
        }
    }
    product
}

/// Likewise for a quotient.
fn series_quotient(mut series: Vec<Ball>, divisor: &[Ball], precision: u32) -> Vec<Ball> {
    for power in 0..series.len() {
        series[power] = series[power].div(&divisor[0], precision);
        let negated = -series[power].clone();
        for (rest, own) in series[power + 1..].iter_mut().zip(&divisor[1..]) {
            rest.add_product(&negated, own, precision);
        }
    }
    series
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

    /// So many Taylor coefficients of 1/Γ. At a pole of Γ that is given exactly, the first is exactly 0.
    ///
    /// The sum is that of [`Ball::gamma`], in series. On the disc of radius 1/4 about z its error is below
    /// 16·(N + 1)⁴·e⁻ᴺ, and Cauchy's estimate bounds that of each coefficient.
    #[doc(hidden)]
    pub fn reciprocal_gamma_series(&self, count: usize, precision: u32) -> Vec<Self> {
        let [re, im] = self.to_f64();
        if self.radius.exponent() >= -3 || self.upper().to_f64() > MAX_SIZE {
            return vec![Self::whole(); count];
        }
        let working = precision.saturating_add(SPARE_BITS + (2.3 * im.abs()) as u32 + 2 * count as u32);
        let (shift, n) = (re.floor() as i64 - 1, cut(working));
        let (z, big) = (self.sub(&shift.into(), working), Self::from(n as i64));
        let plus = |k: i64| [z.add(&k.into(), working), Self::one()];
        // By Horner's rule the sum is (1 + N·(1 + …)/(z + 1))/z.
        let mut sum = vec![Self::zero(); count];
        for k in (0..terms(n) as i64).rev() {
            sum = sum.iter().map(|own| own.mul(&big, working)).collect();
            sum[0] = sum[0].add(&Self::one(), working);
            sum = series_quotient(sum, &plus(k), working);
        }
        let (logarithm, decay) = (big.ln(working), (-big.clone()).exp(working));
        let mut power = vec![big.pow(&z, working).mul(&decay, working)];
        for k in 1..count {
            power.push(power[k - 1].mul(&logarithm, working).div(&(k as i64).into(), working));
        }
        let error = decay.upper() * Magnitude::from(n + 1).pow(4).shifted(4);
        let gamma = series_product(&sum, &power, working)
            .into_iter()
            .zip(0..)
            .map(|(own, k)| own.widened(error.shifted(2 * k)));
        let one = (0..count).map(|k| i64::from(k == 0).into()).collect();
        let reciprocal = series_quotient(one, &gamma.collect::<Vec<_>>(), working);
        // 1/Γ(z − 1) = (z − 1)/Γ(z).
        let lowered = (shift..0).fold(reciprocal, |series, k| series_product(&series, &plus(k), working));
        (0..shift).fold(lowered, |series, k| series_quotient(series, &plus(k), working))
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
