//! Sizes, with 53 bits and a wide exponent.

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, Div, Mul};

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use manin_algebra::{BigInt, Rational};

/// Exponents stay within this, so that sums of a few never wrap.
pub(super) const MAX_EXPONENT: i64 = 1 << 60;

/// These outweigh the rounding of a few operations on doubles.
const UP: f64 = 1.0 + 1.0 / (1u64 << 49) as f64;
const DOWN: f64 = 1.0 - 1.0 / (1u64 << 49) as f64;

/// A number that is not negative, or infinity. Its operators round up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Magnitude {
    /// The value is `fraction`·2^`exponent`, so that the derived order of the pair is that of the values.
    exponent: i64,
    /// From 1 up to 2, or else zero or infinite.
    fraction: f64,
}

/// 2ᵉ, for an e that a double can take.
fn two_to(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent.clamp(-1022, 1023)) as u64) << 52)
}

impl Magnitude {
    /// 0.
    pub const ZERO: Self = Self { exponent: -2 * MAX_EXPONENT, fraction: 0.0 };
    /// 1.
    pub const ONE: Self = Self { exponent: 0, fraction: 1.0 };
    /// The radius of a ball about which nothing is known.
    pub const INFINITE: Self = Self { exponent: 2 * MAX_EXPONENT, fraction: f64::INFINITY };

    /// At least |x|·2^`exponent`, and exactly that within the range.
    #[inline]
    pub fn new(x: f64, exponent: i64) -> Self {
        if x == 0.0 {
            return Self::ZERO;
        }
        let bits = x.abs().max(f64::MIN_POSITIVE).to_bits();
        let exponent = exponent.saturating_add((bits >> 52) as i64 - 1023);
        if !x.is_finite() || exponent > MAX_EXPONENT {
            return Self::INFINITE;
        }
        Self { exponent: exponent.max(-MAX_EXPONENT), fraction: f64::from_bits(bits & ((1 << 52) - 1) | 1023 << 52) }
    }

    /// 2^`exponent`.
    pub fn power_of_two(exponent: i64) -> Self {
        Self::new(1.0, exponent)
    }

    /// About 2^`log`.
    #[doc(hidden)]
    pub fn from_log2(log: f64) -> Self {
        Self::new((log - log.floor()).exp2(), log.floor() as i64)
    }

    /// At most x·2^`exponent`, or zero if that is negative.
    #[inline]
    fn below(x: f64, exponent: i64) -> Self {
        let value = Self::new(x.max(0.0) * DOWN, exponent.min(MAX_EXPONENT - 8));
        if value.exponent <= -MAX_EXPONENT { Self::ZERO } else { value }
    }

    /// Bounds on |re + i·im|·2^`exponent`, from below and from above.
    pub(crate) fn bounds(re: &IBig, im: &IBig, exponent: i64) -> (Self, Self) {
        let ([x, y], shift) = leading([re, im]);
        let size = (x * x + y * y).sqrt();
        (Self::below(size, exponent + shift), Self::new(size * UP, exponent + shift))
    }

    /// Whether this is 0.
    pub fn is_zero(self) -> bool {
        self.fraction == 0.0
    }

    /// Whether this is a number.
    pub fn is_finite(self) -> bool {
        self.fraction.is_finite()
    }

    /// The logarithm to the base 2, nearly.
    pub fn log2(self) -> f64 {
        self.exponent as f64 + self.fraction.log2()
    }

    /// The least double that is no smaller, but for tiny values.
    pub fn to_f64(self) -> f64 {
        if self.exponent > 1023 { f64::INFINITY } else { self.fraction * two_to(self.exponent) }
    }

    /// The value, unless it is infinite or has an exponent of more than 32 bits.
    pub fn to_rational(self) -> Option<Rational> {
        if self.is_zero() {
            return Some(Rational::default());
        }
        let mantissa = Rational::from_integer(BigInt::from((self.fraction * two_to(52)) as u64));
        Some(mantissa * Rational::from_integer(2.into()).pow(i32::try_from(self.exponent - 52).ok()?))
    }

    /// The greatest e with 2ᵉ ≤ self.
    pub fn exponent(self) -> i64 {
        self.exponent
    }

    /// self·2^`shift`.
    #[must_use]
    #[inline]
    pub fn shifted(self, shift: i64) -> Self {
        Self::new(self.fraction, self.exponent.saturating_add(shift))
    }

    /// At most self − `other`, or zero.
    #[must_use]
    #[inline]
    pub fn less(self, other: Self) -> Self {
        if other >= self {
            return Self::ZERO;
        }
        Self::below(self.fraction - other.fraction * two_to(other.exponent - self.exponent), self.exponent)
    }

    /// At most self/`other`.
    #[must_use]
    pub fn quotient_below(self, other: Self) -> Self {
        Self::below(self.fraction / other.fraction, self.exponent - other.exponent)
    }

    /// The greater of two.
    #[must_use]
    #[inline]
    pub fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    /// The lesser of two.
    #[must_use]
    #[inline]
    pub fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    /// At least a power.
    #[must_use]
    pub fn pow(self, exponent: usize) -> Self {
        (0..exponent).fold(Self::ONE, |power, _| power * self)
    }

    /// At most a power.
    #[must_use]
    pub(crate) fn pow_below(self, exponent: usize) -> Self {
        (0..exponent)
            .fold(Self::ONE, |power, _| Self::below(power.fraction * self.fraction, power.exponent + self.exponent))
    }

    /// At least e^self.
    #[must_use]
    pub(crate) fn exp(self) -> Self {
        // log₂ e < 1.45.
        Self::power_of_two((self.to_f64() * 1.45).ceil() as i64)
    }
}

/// Some integers as doubles times one power of two, within a relative 2⁻⁵² of the largest.
pub(crate) fn leading<const N: usize>(numbers: [&IBig; N]) -> ([f64; N], i64) {
    let length = numbers.iter().map(|number| number.bit_len()).max().unwrap_or(0);
    let lowest = length.div_ceil(64).saturating_sub(2);
    let approximate = |number: &IBig| {
        let (sign, words) = number.as_sign_words();
        let word = |index: usize| words.get(index).map_or(0, |&word| u128::from(word));
        let size = (word(lowest + 1) << 64 | word(lowest)) as f64;
        if sign == dashu_int::Sign::Negative { -size } else { size }
    };
    (numbers.map(approximate), 64 * lowest as i64)
}

impl From<usize> for Magnitude {
    fn from(count: usize) -> Self {
        Self::new(count as f64 * if count >> 32 > 0 { UP } else { 1.0 }, 0)
    }
}

impl PartialOrd for Magnitude {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.exponent, self.fraction).partial_cmp(&(other.exponent, other.fraction))
    }
}

impl Add for Magnitude {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) = if self < other { (other, self) } else { (self, other) };
        if small.is_zero() {
            return large;
        }
        Self::new((large.fraction + small.fraction * two_to(small.exponent - large.exponent)) * UP, large.exponent)
    }
}

impl Mul for Magnitude {
    type Output = Self;

    /// Zero times infinity is zero, since a ball of infinite radius still holds only numbers.
    #[inline]
    fn mul(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        Self::new(self.fraction * other.fraction * UP, self.exponent + other.exponent)
    }
}

impl Div for Magnitude {
    type Output = Self;

    /// For a bound from above, the divisor is a bound from below.
    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.fraction / other.fraction * UP, self.exponent - other.exponent)
    }
}

impl Sum for Magnitude {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
