//! Exact complex numbers.

use std::fmt;
use std::ops::{Add, Mul, Sub};

use dashu_int::IBig;
use manin_algebra::internal::{check_no_equation, lcm};
use manin_algebra::{Polynomial, Rational};
use num_traits::{One, Signed, Zero};

use crate::Result;
use crate::ball::{Integer, inward};

/// A complex number with rational parts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Gaussian {
    /// The real part.
    pub re: Rational,
    /// The imaginary part.
    pub im: Rational,
}

impl Gaussian {
    /// re + i·im.
    pub fn new(re: Rational, im: Rational) -> Self {
        Self { re, im }
    }

    /// Reads a number such as `1/2 + i/3`, `2 - I` or `0.25`.
    ///
    /// # Errors
    /// A syntax error.
    pub fn parse(text: &str) -> Result<Self> {
        check_no_equation(text)?;
        let mut number = Self::default();
        for (exponents, coefficient) in Polynomial::parse(text, &["i", "I", "j"])?.terms() {
            let power = exponents.iter().map(|exponent| exponent % 4).sum::<u32>() % 4;
            let part = if power % 2 == 0 { &mut number.re } else { &mut number.im };
            *part += if power < 2 { coefficient } else { -coefficient };
        }
        Ok(number)
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    /// The square of the absolute value.
    pub fn norm(&self) -> Rational {
        &self.re * &self.re + &self.im * &self.im
    }

    /// The conjugate.
    #[must_use]
    pub fn conjugate(&self) -> Self {
        Self::new(self.re.clone(), -&self.im)
    }

    /// 1/self, for a number that is not zero.
    pub(crate) fn reciprocal(&self) -> Self {
        Self::new(&self.re / self.norm(), -&self.im / self.norm())
    }

    /// The number as a Gaussian integer over the least positive one.
    pub(crate) fn to_fraction(&self) -> (Integer, IBig) {
        let denominator = lcm(self.re.denom(), self.im.denom());
        let part = |part: &Rational| inward(&(part.numer() * (&denominator / part.denom())));
        (Integer { re: part(&self.re), im: part(&self.im) }, inward(&denominator))
    }

    /// The nearest number whose parts are multiples of 2^`exponent`.
    #[doc(hidden)]
    pub fn on_grid(&self, exponent: i64) -> Self {
        let unit = power_of_two(exponent);
        let part = |part: &Rational| (part / &unit).round() * &unit;
        Self::new(part(&self.re), part(&self.im))
    }

    /// The polynomial of least degree over Q that has this root.
    pub(crate) fn minimal_polynomial(&self) -> Result<Polynomial> {
        let centred = Polynomial::variable(1, 0) - Polynomial::constant(1, &self.re);
        Ok(if self.im.is_zero() { centred } else { centred.pow(2)? + Polynomial::constant(1, &(&self.im * &self.im)) })
    }
}

/// 2^`exponent`, for an exponent that the precision has bounded.
pub(crate) fn power_of_two(exponent: i64) -> Rational {
    Rational::from_integer(2.into()).pow(exponent.clamp(-1 << 28, 1 << 28) as i32)
}

impl From<Rational> for Gaussian {
    fn from(re: Rational) -> Self {
        Self::new(re, Rational::zero())
    }
}

impl From<i64> for Gaussian {
    fn from(re: i64) -> Self {
        Rational::from_integer(re.into()).into()
    }
}

impl Add for &Gaussian {
    type Output = Gaussian;

    fn add(self, other: Self) -> Gaussian {
        Gaussian::new(&self.re + &other.re, &self.im + &other.im)
    }
}

impl Sub for &Gaussian {
    type Output = Gaussian;

    fn sub(self, other: Self) -> Gaussian {
        Gaussian::new(&self.re - &other.re, &self.im - &other.im)
    }
}

impl Mul for &Gaussian {
    type Output = Gaussian;

    fn mul(self, other: Self) -> Gaussian {
        Gaussian::new(&self.re * &other.re - &self.im * &other.im, &self.re * &other.im + &self.im * &other.re)
    }
}

/// As `1/2 - 1/3*i`, which [`Gaussian::parse`] reads.
impl fmt::Display for Gaussian {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = if self.im.abs().is_one() { "i".to_owned() } else { format!("{}*i", self.im.abs()) };
        match (self.re.is_zero(), self.im.is_negative()) {
            _ if self.im.is_zero() => write!(out, "{}", self.re),
            (true, is_negative) => write!(out, "{}{size}", if is_negative { "-" } else { "" }),
            (false, is_negative) => write!(out, "{} {} {size}", self.re, if is_negative { '-' } else { '+' }),
        }
    }
}
