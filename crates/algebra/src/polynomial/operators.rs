//! `+`, `-` and `*` on polynomials, by value or by reference.
//!
//! A product may pass [`Polynomial::MAX_EXPONENT`], so it is a `Result`, which takes part in further
//! arithmetic: `(&a * &b + &c)?` needs one question mark.

use std::iter::Sum;
use std::ops::{AddAssign, Mul, Neg, SubAssign};

use super::Polynomial;
use crate::{Rational, Result};

/// Implements an operator for all four mixtures of values and references, and for a `Result` on the left.
#[doc(hidden)]
#[macro_export]
macro_rules! binary_operator {
    ($type:ty, $trait:ident, $method:ident, $output:ty, $error:ty, |$a:ident, $b:ident| $body:expr, $wrap:expr) => {
        impl std::ops::$trait<&$type> for &$type {
            type Output = $output;
            fn $method(self, $b: &$type) -> $output {
                let $a = self;
                $body
            }
        }
        impl std::ops::$trait<$type> for &$type {
            type Output = $output;
            fn $method(self, other: $type) -> $output {
                std::ops::$trait::$method(self, &other)
            }
        }
        impl std::ops::$trait<&$type> for $type {
            type Output = $output;
            fn $method(self, other: &$type) -> $output {
                std::ops::$trait::$method(&self, other)
            }
        }
        impl std::ops::$trait<$type> for $type {
            type Output = $output;
            fn $method(self, other: $type) -> $output {
                std::ops::$trait::$method(&self, &other)
            }
        }
        impl std::ops::$trait<&$type> for std::result::Result<$type, $error> {
            type Output = Self;
            fn $method(self, other: &$type) -> Self {
                $wrap(std::ops::$trait::$method(&self?, other))
            }
        }
        impl std::ops::$trait<$type> for std::result::Result<$type, $error> {
            type Output = Self;
            fn $method(self, other: $type) -> Self {
                std::ops::$trait::$method(self, &other)
            }
        }
    };
}

binary_operator!(Polynomial, Add, add, Polynomial, crate::Error, |a, b| Polynomial::sum(0, [a, b]), Ok);
binary_operator!(Polynomial, Sub, sub, Polynomial, crate::Error, |a, b| Polynomial::sum(0, [a, &-b]), Ok);
binary_operator!(Polynomial, Mul, mul, Result<Polynomial>, crate::Error, |a, b| a.times(b), std::convert::identity);

impl Neg for Polynomial {
    type Output = Self;

    fn neg(self) -> Self {
        Self { numerators: self.numerators.into_iter().map(Neg::neg).collect(), ..self }
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        -self.clone()
    }
}

impl Mul<&Rational> for &Polynomial {
    type Output = Polynomial;

    fn mul(self, factor: &Rational) -> Polynomial {
        self.scaled(factor)
    }
}

impl AddAssign<&Self> for Polynomial {
    fn add_assign(&mut self, other: &Self) {
        *self = &*self + other;
    }
}

impl SubAssign<&Self> for Polynomial {
    fn sub_assign(&mut self, other: &Self) {
        *self = &*self - other;
    }
}

impl<'a> Sum<&'a Self> for Polynomial {
    fn sum<I: Iterator<Item = &'a Self>>(parts: I) -> Self {
        Self::sum(0, parts)
    }
}

impl Sum for Polynomial {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        Self::sum(0, &parts.collect::<Vec<_>>())
    }
}
