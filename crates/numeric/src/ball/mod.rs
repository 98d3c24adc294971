//! Balls. There is one rule: the result of an operation holds its value at every point of its arguments.

mod constants;
mod decimal;
mod elementary;
mod enclosure;
mod gamma;
mod hypergeometric;
mod integer;
mod magnitude;
mod matrix;
mod product;
mod real;
mod rough;
mod scalars;
mod short;

use std::ops::Neg;

use dashu_int::IBig;
use manin_algebra::{BigInt, Polynomial, Rational};

pub use decimal::Decimal;
pub use enclosure::Enclosure;
pub(crate) use integer::{Integer, inward, outward};
use magnitude::MAX_EXPONENT;
pub use magnitude::Magnitude;
use magnitude::leading;
pub use matrix::Matrix;
pub use real::Real;
pub use rough::RoughBall;
pub use scalars::{Balls, taylor};
pub use short::ShortBall;

use crate::Gaussian;

/// A closed disc in the complex plane.
///
/// An operation takes a `precision`: the bits to which it rounds the midpoint. Where it has no finite answer, as for
/// a divisor that holds zero, it gives the whole plane.
///
/// ```
/// use manin_numeric::Ball;
///
/// let turn = Ball::pi(200).mul(&Ball::i(), 200).exp(200);
/// assert!(turn.contains(&(-1).into()) && turn.radius().log2() < -190.0);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Ball {
    /// The midpoint is `mantissa`·2^`exponent`.
    mantissa: Integer,
    exponent: i64,
    radius: Magnitude,
}

/// A rounding of both parts moves a point by less than this many units.
fn rounding(exponent: i64) -> Magnitude {
    Magnitude::new(1.5, exponent)
}

impl Ball {
    /// Exactly 0.
    pub fn zero() -> Self {
        Self::around_zero(Magnitude::ZERO)
    }

    /// Exactly 1.
    pub fn one() -> Self {
        1.into()
    }

    /// Exactly i.
    pub fn i() -> Self {
        Self::exact(Integer { re: IBig::ZERO, im: IBig::ONE }, 0)
    }

    /// The whole plane.
    pub fn whole() -> Self {
        Self::around_zero(Magnitude::INFINITE)
    }

    /// A size, as a number.
    pub fn from_magnitude(size: Magnitude) -> Self {
        Self::from_f64(size.shifted(-size.exponent()).to_f64(), 0.0, if size.is_zero() { 0 } else { size.exponent() })
    }

    fn around_zero(radius: Magnitude) -> Self {
        Self { mantissa: Integer::default(), exponent: 0, radius }
    }

    pub(crate) fn exact(mantissa: Integer, exponent: i64) -> Self {
        Self { mantissa, exponent, radius: Magnitude::ZERO }
    }

    /// A ball that holds a number.
    pub fn from_gaussian(number: &Gaussian, precision: u32) -> Self {
        let (numerator, denominator) = number.to_fraction();
        Self::exact(numerator, 0).div(&Self::exact(Integer::real(denominator), 0), precision)
    }

    /// A ball that holds a rational number.
    pub fn from_rational(number: &Rational, precision: u32) -> Self {
        Self::from_gaussian(&number.clone().into(), precision)
    }

    /// The value of a polynomial with rational coefficients. A variable that has no value counts as 0.
    #[doc(hidden)]
    pub fn of_polynomial(polynomial: &Polynomial, values: &[Self], precision: u32) -> Self {
        let mut sum = Self::zero();
        for (monomial, numerator) in polynomial.integer_terms() {
            let mut term = Self::from(numerator);
            for (index, &exponent) in monomial.iter().enumerate().filter(|(_, exponent)| **exponent > 0) {
                let value =
                    values.get(index).map_or_else(Self::zero, |value| value.whole_power(exponent as usize, precision));
                term = term.mul(&value, precision);
            }
            sum = sum.add(&term, precision);
        }
        sum.div(&polynomial.denominator().into(), precision)
    }

    /// Exactly (x + i·y)·2^`exponent`, to 53 bits of the larger part.
    #[doc(hidden)]
    pub fn from_f64(x: f64, y: f64, exponent: i64) -> Self {
        let scale = Magnitude::new(x.abs().max(y.abs()), 0).exponent().clamp(-900, 900) - 60;
        let part = |value: f64| IBig::from((value * 2f64.powi(-scale as i32)) as i64);
        Self::exact(Integer { re: part(x), im: part(y) }, exponent + scale)
    }

    /// The midpoint, nearly, as two doubles times a power of two.
    #[doc(hidden)]
    pub fn to_scaled_f64(&self) -> ([f64; 2], i64) {
        let (parts, shift) = leading([&self.mantissa.re, &self.mantissa.im]);
        (parts, self.exponent + shift)
    }

    /// The midpoint's parts as whole multiples of 2^`exponent`, and how many such units the ball reaches from them.
    #[doc(hidden)]
    pub fn to_fixed(&self, exponent: i64) -> ([BigInt; 2], f64) {
        let (mantissa, radius) = self.in_units(exponent);
        ([&mantissa.re, &mantissa.im].map(outward), radius.to_f64() + f64::MIN_POSITIVE)
    }

    /// The midpoint as a multiple of 2^`unit`, and how many units the ball reaches from that.
    pub(crate) fn in_units(&self, unit: i64) -> (Integer, Magnitude) {
        let Self { mantissa, radius, .. } = self.clone().with_exponent(unit);
        (mantissa, radius.shifted(-unit))
    }

    /// The greatest e for which the ball is a multiple of 2ᵉ. It is below every exponent if the ball is not a point.
    pub(crate) fn exact_unit(&self) -> i64 {
        let zeros = self.mantissa.trailing_zeros().min(1 << 40) as i64;
        if self.radius.is_zero() { self.exponent + zeros } else { -MAX_EXPONENT }
    }

    /// Exactly the number with those parts.
    #[doc(hidden)]
    pub fn from_fixed([re, im]: &[BigInt; 2], exponent: i64) -> Self {
        Self::exact(Integer { re: inward(re), im: inward(im) }, exponent).in_range()
    }

    /// Some balls as words, for a store. Each is an exponent, the exponent of a radius that is no smaller, and two integers,
    /// all as their lengths and then their bytes.
    #[doc(hidden)]
    pub fn to_words(balls: &[Self]) -> Vec<u32> {
        let numbers = balls.iter().flat_map(|Self { mantissa, exponent, radius }| {
            [(*exponent).into(), (radius.exponent() + 1).into(), mantissa.re.clone(), mantissa.im.clone()]
        });
        let words = |number: IBig| {
            let bytes = number.to_le_bytes();
            [bytes.len() as u32].into_iter().chain(bytes.into_iter().map(u32::from))
        };
        numbers.flat_map(words).collect()
    }

    /// Balls that hold those, unless the words are malformed.
    #[doc(hidden)]
    pub fn from_words(mut words: &[u32]) -> Option<Vec<Self>> {
        let mut numbers = Vec::new();
        while let Some(&length) = words.split_off_first() {
            let bytes: Vec<u8> = words.split_off(..length as usize)?.iter().map(|&byte| byte as u8).collect();
            numbers.push(IBig::from_le_bytes(&bytes));
        }
        let ball = |[exponent, radius, re, im]: &[IBig; 4]| {
            let midpoint =
                Self::exact(Integer { re: re.clone(), im: im.clone() }, 0).shifted(exponent.try_into().ok()?);
            Some(midpoint.widened(Magnitude::power_of_two(radius.try_into().ok()?)))
        };
        numbers.as_chunks().0.iter().map(ball).collect()
    }

    /// The real and the imaginary part of the midpoint, nearly.
    pub fn to_f64(&self) -> [f64; 2] {
        let (parts, exponent) = self.to_scaled_f64();
        let half = (exponent.clamp(-2000, 2000) / 2) as i32;
        parts.map(|part| part * 2f64.powi(half) * 2f64.powi(exponent.clamp(-2000, 2000) as i32 - half))
    }

    /// The midpoint, unless its exponent has more than 32 bits.
    pub fn to_gaussian(&self) -> Option<Gaussian> {
        let scale = Rational::from_integer(2.into()).pow(i32::try_from(self.exponent).ok()?);
        let part = |part: &IBig| Rational::from_integer(outward(part)) * &scale;
        Some(Gaussian::new(part(&self.mantissa.re), part(&self.mantissa.im)))
    }

    /// The midpoint, as a ball of radius 0.
    #[must_use]
    pub fn midpoint(&self) -> Self {
        Self::exact(self.mantissa.clone(), self.exponent)
    }

    /// The radius.
    pub fn radius(&self) -> Magnitude {
        self.radius
    }

    /// The ball with a radius that is larger by so much.
    #[must_use]
    pub fn widened(self, more: Magnitude) -> Self {
        Self { radius: self.radius + more, ..self }
    }

    fn midpoint_bounds(&self) -> (Magnitude, Magnitude) {
        Magnitude::bounds(&self.mantissa.re, &self.mantissa.im, self.exponent)
    }

    /// No point of the ball has a greater absolute value than this.
    pub fn upper(&self) -> Magnitude {
        self.midpoint_bounds().1 + self.radius
    }

    /// None has a smaller one than this.
    pub fn lower(&self) -> Magnitude {
        self.midpoint_bounds().0.less(self.radius)
    }

    /// Whether this is exactly 0.
    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero() && self.radius.is_zero()
    }

    /// Whether two balls may have a point in common. If not, they surely have none.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.sub(other, 64).lower().is_zero()
    }

    /// Whether the ball is proved to hold a number, by exact arithmetic.
    pub fn contains(&self, number: &Gaussian) -> bool {
        let Some((midpoint, radius)) = self.to_gaussian().zip(self.radius.to_rational()) else {
            return !self.radius.is_finite();
        };
        (&midpoint - number).norm() <= &radius * &radius
    }

    /// The only whole number that the ball can hold, if it may hold one and its radius is below 1/2.
    pub fn to_integer(&self) -> Option<BigInt> {
        let nearest = self.to_gaussian().filter(|_| self.radius < Magnitude::new(0.5, 0))?.re.round().to_integer();
        self.overlaps(&Self::exact(Integer::real(inward(&nearest)), 0)).then_some(nearest)
    }

    /// The real parts.
    pub fn re(&self) -> Real {
        Real::new(Self { mantissa: Integer::real(self.mantissa.re.clone()), ..*self })
    }

    /// The imaginary parts.
    pub fn im(&self) -> Real {
        Real::new(Self { mantissa: Integer::real(self.mantissa.im.clone()), ..*self })
    }

    /// The conjugates.
    #[must_use]
    pub fn conjugate(&self) -> Self {
        Self { mantissa: self.mantissa.conjugate(), ..*self }
    }

    /// The product with 2^`shift`.
    #[must_use]
    pub fn shifted(self, shift: i64) -> Self {
        let shift = shift.clamp(-4 * MAX_EXPONENT, 4 * MAX_EXPONENT);
        Self { exponent: self.exponent + shift, radius: self.radius.shifted(shift), ..self }.in_range()
    }

    /// The same with a midpoint of so many bits.
    #[must_use]
    pub fn rounded(self, precision: u32) -> Self {
        let excess = self.mantissa.bits().saturating_sub(precision.max(2) as usize);
        let exponent = self.exponent + excess as i64;
        self.with_exponent(exponent).in_range()
    }

    /// The same as a multiple of 2^`exponent`.
    fn with_exponent(self, exponent: i64) -> Self {
        let Self { mantissa, radius, .. } = self;
        let distance = usize::try_from(exponent.abs_diff(self.exponent)).unwrap_or(usize::MAX);
        if exponent <= self.exponent {
            return Self {
                mantissa: if distance == 0 || mantissa.is_zero() { mantissa } else { mantissa << distance },
                exponent,
                radius,
            };
        }
        let radius = if mantissa.trailing_zeros() >= distance { radius } else { radius + rounding(exponent) };
        Self { mantissa: mantissa >> distance, exponent, radius }
    }

    /// A ball whose exponent is out of range is replaced by one about zero.
    fn in_range(self) -> Self {
        let is_lost = self.exponent.abs() > MAX_EXPONENT / 2 || !self.radius.is_finite();
        if is_lost || self.mantissa.is_zero() { Self::around_zero(self.upper()) } else { self }
    }

    /// The sum.
    #[must_use]
    pub fn add(&self, other: &Self, precision: u32) -> Self {
        self.clone().plus(other.clone(), precision)
    }

    fn plus(self, other: Self, precision: u32) -> Self {
        if other.mantissa.is_zero() {
            return self.widened(other.radius).rounded(precision);
        } else if self.mantissa.is_zero() {
            return other.widened(self.radius).rounded(precision);
        }
        // The longer argument is kept whole, so that a difference of close numbers is exact.
        let top = |ball: &Self| ball.exponent + ball.mantissa.bits() as i64;
        let longest = self.mantissa.bits().max(other.mantissa.bits()) as i64;
        let exponent =
            self.exponent.min(other.exponent).max(top(&self).max(top(&other)) - longest.max(precision.into()) - 4);
        let (mut sum, other) = (self.with_exponent(exponent), other.with_exponent(exponent));
        sum.mantissa += other.mantissa;
        sum.widened(other.radius).rounded(precision)
    }

    /// The difference.
    #[must_use]
    pub fn sub(&self, other: &Self, precision: u32) -> Self {
        self.clone().plus(-other.clone(), precision)
    }

    /// The product.
    #[must_use]
    pub fn mul(&self, other: &Self, precision: u32) -> Self {
        self.times(other).rounded(precision)
    }

    /// The product, with no rounding. |(a + δ)·(b + ε) − a·b| ≤ |a + δ|·|ε| + |b|·|δ|.
    fn times(&self, other: &Self) -> Self {
        let by_other = if other.radius.is_zero() { Magnitude::ZERO } else { self.upper() * other.radius };
        let by_own = if self.radius.is_zero() { Magnitude::ZERO } else { other.midpoint_bounds().1 * self.radius };
        Self {
            mantissa: &self.mantissa * &other.mantissa,
            exponent: self.exponent + other.exponent,
            radius: by_other + by_own,
        }
    }

    /// self ← self + a·b.
    pub fn add_product(&mut self, a: &Self, b: &Self, precision: u32) {
        if !a.is_zero() && !b.is_zero() {
            *self = std::mem::replace(self, Self::zero()).plus(a.times(b).in_range(), precision);
        }
    }

    /// The quotient.
    #[must_use]
    pub fn div(&self, other: &Self, precision: u32) -> Self {
        let least = other.lower();
        if least.is_zero() {
            return Self::whole();
        }
        let (factor, denominator) = other.mantissa.reciprocal();
        let numerator = &self.mantissa * &factor;
        let divisor = Integer::real(denominator);
        let shift = (precision as usize + 4 + divisor.bits()).saturating_sub(numerator.bits());
        let numerator = numerator << shift;
        let mut quotient =
            Self::exact(numerator.clone().divided(&divisor.re), self.exponent - other.exponent - shift as i64);
        // An exact quotient of short numbers ends in many zeros. It stays exact, and short.
        let zeros = quotient.mantissa.trailing_zeros();
        if self.mantissa.is_zero() || (zeros > 0 || shift == 0) && quotient.mantissa.scaled(&divisor.re) == numerator {
            let exponent = quotient.exponent + zeros.min(shift) as i64;
            quotient = quotient.with_exponent(exponent);
        } else {
            quotient.radius = rounding(quotient.exponent);
        }
        // |(a + δ)/(b + ε) − a/b| = |δ − ε·a/b|/|b + ε|.
        let spread = (self.radius + quotient.upper() * other.radius) / least;
        quotient.widened(spread).rounded(precision)
    }
}

impl From<i64> for Ball {
    fn from(number: i64) -> Self {
        Self::exact(Integer::real(number), 0)
    }
}

impl From<&BigInt> for Ball {
    fn from(number: &BigInt) -> Self {
        Self::exact(Integer::real(inward(number)), 0)
    }
}

impl Neg for Ball {
    type Output = Self;

    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}
