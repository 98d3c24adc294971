//! Balls in decimal notation.

use std::fmt;

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, Sign};

use super::{Ball, Integer, Magnitude};

/// The most digits that are written.
const MAX_BITS: i64 = 1 << 28;

/// A ball whose midpoint and radius are decimal numbers, such as `-0.25` or `1.5e-40`. It holds the ball that it came
/// from. The radius of the whole plane is `inf`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decimal {
    /// The real part of the midpoint.
    pub re: String,
    /// Its imaginary part.
    pub im: String,
    /// The radius.
    pub radius: String,
}

impl Ball {
    /// 10^`exponent`.
    pub(crate) fn power_of_ten(exponent: i64, precision: u32) -> Self {
        let working = precision.saturating_add(80);
        let size = exponent.unsigned_abs();
        let step = |power: Self, bit: u32| {
            power.mul(&power, working).mul(&if size >> bit & 1 == 1 { 10 } else { 1 }.into(), working)
        };
        let power = (0..u64::BITS - size.leading_zeros()).rev().fold(Self::one(), step);
        if exponent < 0 { Self::one().div(&power, working) } else { power }
    }

    /// The ball with its midpoint rounded to a multiple of 10^`place`. If the radius is at most half of that, each
    /// part is then right to within one unit of that place.
    pub fn to_decimal(&self, place: i64) -> Decimal {
        let bits = self.upper().log2() - place as f64 * std::f64::consts::LOG2_10;
        if bits > MAX_BITS as f64 || place.abs() > MAX_BITS << 24 {
            return Decimal { re: "0".into(), im: "0".into(), radius: bound_text(self.upper(), 0) };
        }
        let precision = bits.max(0.0) as u32 + 40;
        let scaled = self.mul(&Self::power_of_ten(-place, precision), precision);
        let half = Self::exact(Integer { re: IBig::ONE, im: IBig::ONE }, -1);
        let nearest = scaled.midpoint().add(&half, precision + 8).with_exponent(0).mantissa;
        let error = scaled.sub(&Self::exact(nearest.clone(), 0), precision).upper();
        Decimal { re: text(&nearest.re, place), im: text(&nearest.im, place), radius: bound_text(error, place) }
    }
}

/// A number of two digits that is at least `bound`·10^`place`.
fn bound_text(bound: Magnitude, place: i64) -> String {
    if bound.is_zero() || !bound.is_finite() {
        return if bound.is_zero() { "0" } else { "inf" }.into();
    }
    let own = (bound.log2() * std::f64::consts::LOG10_2).floor() as i64 - 1;
    let digits = (bound * Ball::power_of_ten(-own, 64).upper()).to_f64().ceil();
    text(&IBig::from(digits as u128), own + place)
}

/// `digits`·10^`place`, in scientific notation if it is tiny, or if zeros would stand for unknown digits.
fn text(digits: &IBig, place: i64) -> String {
    if digits.is_zero() {
        return "0".into();
    }
    let sign = if digits.sign() == Sign::Negative { "-" } else { "" };
    let digits = digits.unsigned_abs().to_string();
    let whole = digits.len() as i64 + place;
    let joined =
        |before: &str, after: &str| if after.is_empty() { before.to_owned() } else { format!("{before}.{after}") };
    if place > 0 || whole < -4 {
        format!("{sign}{}e{}", joined(&digits[..1], &digits[1..]), whole - 1)
    } else if whole > 0 {
        format!("{sign}{}", joined(&digits[..whole as usize], &digits[whole as usize..]))
    } else {
        format!("{sign}0.{}{digits}", "0".repeat(-whole as usize))
    }
}

/// The midpoint alone, as `a + b*i`.
impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.re[..], &self.im[..], self.im.strip_prefix('-')) {
            (re, "0", _) => write!(out, "{re}"),
            ("0", im, _) => write!(out, "{im}*i"),
            (re, _, Some(size)) => write!(out, "{re} - {size}*i"),
            (re, im, None) => write!(out, "{re} + {im}*i"),
        }
    }
}

/// The digits that are right, and the radius.
impl fmt::Display for Ball {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = if self.radius.is_zero() {
            self.exponent.min(0) as f64
        } else {
            (self.radius.log2() + 1.0) * std::f64::consts::LOG10_2
        };
        let decimal = self.to_decimal(unit.ceil() as i64);
        write!(out, "{decimal} ± {}", decimal.radius)
    }
}
