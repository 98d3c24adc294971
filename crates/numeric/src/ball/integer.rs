//! Gaussian integers of any size.

use std::ops::{Add, AddAssign, Mul, Neg, Shl, Shr, Sub};

use dashu_int::ops::BitTest;
use dashu_int::{IBig, Sign, UBig};
use manin_algebra::BigInt;

use super::Magnitude;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Integer {
    pub(crate) re: IBig,
    pub(crate) im: IBig,
}

/// The integers that callers know, as those that are fast at every size.
pub(crate) fn inward(number: &BigInt) -> IBig {
    let sign = if number.sign() == num_bigint::Sign::Minus { Sign::Negative } else { Sign::Positive };
    IBig::from_parts(sign, UBig::from_le_bytes(&number.magnitude().to_bytes_le()))
}

pub(crate) fn outward(number: &IBig) -> BigInt {
    BigInt::from_signed_bytes_le(&number.to_le_bytes())
}

impl Integer {
    pub(crate) fn real(re: impl Into<IBig>) -> Self {
        Self { re: re.into(), im: IBig::ZERO }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    /// The bits of the larger part.
    pub(crate) fn bits(&self) -> usize {
        self.re.bit_len().max(self.im.bit_len())
    }

    /// The greatest power of two that divides both parts.
    pub(crate) fn trailing_zeros(&self) -> usize {
        [&self.re, &self.im].iter().filter_map(|part| part.trailing_zeros()).min().unwrap_or(usize::MAX)
    }

    pub(crate) fn conjugate(&self) -> Self {
        Self { re: self.re.clone(), im: -&self.im }
    }

    pub(crate) fn norm(&self) -> IBig {
        IBig::from(self.re.sqr() + self.im.sqr())
    }

    pub(crate) fn upper(&self) -> Magnitude {
        Magnitude::bounds(&self.re, &self.im, 0).1
    }

    pub(crate) fn lower(&self) -> Magnitude {
        Magnitude::bounds(&self.re, &self.im, 0).0
    }

    pub(crate) fn scaled(&self, factor: &IBig) -> Self {
        Self { re: &self.re * factor, im: &self.im * factor }
    }

    /// The quotient, with each part rounded towards zero.
    pub(crate) fn divided(self, divisor: &IBig) -> Self {
        Self { re: self.re / divisor, im: self.im / divisor }
    }

    /// 1/self, as a numerator and a real denominator.
    pub(crate) fn reciprocal(&self) -> (Self, IBig) {
        if self.im.is_zero() { (Self::real(1), self.re.clone()) } else { (self.conjugate(), self.norm()) }
    }
}

impl Add for &Integer {
    type Output = Integer;

    fn add(self, other: Self) -> Integer {
        Integer { re: &self.re + &other.re, im: &self.im + &other.im }
    }
}

impl AddAssign for Integer {
    fn add_assign(&mut self, other: Self) {
        self.re += other.re;
        self.im += other.im;
    }
}

impl Sub for &Integer {
    type Output = Integer;

    fn sub(self, other: Self) -> Integer {
        Integer { re: &self.re - &other.re, im: &self.im - &other.im }
    }
}

impl Mul for &Integer {
    type Output = Integer;

    fn mul(self, other: Self) -> Integer {
        if other.im.is_zero() {
            return self.scaled(&other.re);
        }
        /// From this length on, a product costs more than three sums.
        const LONG_BITS: usize = 1024;
        if self.im.bit_len().min(other.im.bit_len()) > LONG_BITS {
            let (reals, imaginaries) = (&self.re * &other.re, &self.im * &other.im);
            let im = (&self.re + &self.im) * (&other.re + &other.im) - &reals - &imaginaries;
            return Integer { re: reals - imaginaries, im };
        }
        Integer { re: &self.re * &other.re - &self.im * &other.im, im: &self.re * &other.im + &self.im * &other.re }
    }
}

impl Neg for Integer {
    type Output = Self;

    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

impl Shl<usize> for Integer {
    type Output = Self;

    fn shl(self, bits: usize) -> Self {
        Self { re: self.re << bits, im: self.im << bits }
    }
}

impl Shr<usize> for Integer {
    type Output = Self;

    /// Each part is rounded down.
    fn shr(self, bits: usize) -> Self {
        Self { re: self.re >> bits, im: self.im >> bits }
    }
}
