//! Exponents, which are linear in ε, and the constants that hold them.

use manin_algebra::{Polynomial, Rational};
use manin_numeric::{Ball, Magnitude};
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::Result;

/// On the way to a value there are two parameters: the variable t of a system, and ε.
pub(crate) const T: usize = 0;
pub(crate) const EPSILON: usize = 1;
pub(crate) const PARAMETERS: usize = 2;

/// `constant` + `slope`·ε.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Linear {
    pub(crate) constant: Rational,
    pub(crate) slope: Rational,
}

pub(crate) fn integer(number: i64) -> Rational {
    Rational::from_integer(number.into())
}

/// A number, nearly.
pub(crate) fn rough(number: &Rational) -> f64 {
    number.to_f64().unwrap_or(f64::NAN)
}

/// A bound on the size of a number.
pub(crate) fn size(number: &Rational) -> Magnitude {
    Ball::from_rational(number, 64).upper()
}

impl Linear {
    /// From a linear polynomial in which at most one name occurs.
    pub(crate) fn of(polynomial: &Polynomial) -> Self {
        let mut linear = Self::default();
        for (monomial, coefficient) in polynomial.terms() {
            *if monomial.contains(&1) { &mut linear.slope } else { &mut linear.constant } = coefficient;
        }
        linear
    }

    /// As a polynomial in some names, of which ε is the last.
    pub(crate) fn polynomial(&self, names: usize) -> Polynomial {
        Polynomial::variable(names, names - 1).scaled(&self.slope) + Polynomial::constant(names, &self.constant)
    }

    pub(crate) fn plus(&self, number: i64) -> Self {
        Self { constant: &self.constant + integer(number), slope: self.slope.clone() }
    }

    pub(crate) fn at(&self, epsilon: &Rational) -> Rational {
        &self.constant + &self.slope * epsilon
    }

    /// The least and the greatest real part on a disc about 0, nearly.
    pub(crate) fn range(&self, radius: f64) -> [f64; 2] {
        [-1.0, 1.0].map(|sign| rough(&self.constant) + sign * rough(&self.slope).abs() * radius)
    }

    /// The radius of a disc on which it goes a quarter of the way to the nearest integer that it does not start at.
    pub(crate) fn room(&self) -> f64 {
        let gap = if self.constant.is_integer() { 1.0 } else { rough(&(&self.constant - self.constant.round()).abs()) };
        gap / 4.0 / rough(&self.slope).abs()
    }

    /// The product of the first few of self, self + 1, ….
    pub(crate) fn rising(&self, count: i64) -> Result<Polynomial> {
        Ok((0..count)
            .try_fold(Polynomial::one(PARAMETERS), |product, k| product * self.plus(k).polynomial(PARAMETERS))?)
    }
}

/// A factor that holds no variable. It is analytic in ε, on a disc within the `room` of its argument.
#[derive(Clone, Debug)]
pub(crate) enum Constant {
    /// A power of a positive number.
    Power(Rational, Linear),
    /// The logarithm of one.
    Logarithm(Rational),
    /// Γ, of an argument that is at least 1 at ε = 0.
    Gamma(Linear),
    /// exp(γ·ε) to a power.
    Euler(Rational),
    /// exp(iπ·argument).
    Phase(Linear),
}

impl Constant {
    pub(super) fn argument(&self) -> Linear {
        match self {
            Self::Power(base, _) if base.is_one() => Linear::default(),
            Self::Power(_, argument) | Self::Gamma(argument) | Self::Phase(argument) => argument.clone(),
            Self::Logarithm(_) => Linear::default(),
            Self::Euler(slope) => Linear { constant: Rational::zero(), slope: slope.clone() },
        }
    }

    pub(super) fn at(&self, epsilon: &Rational, precision: u32) -> Ball {
        let ball = |number: &Rational| Ball::from_rational(number, precision);
        let argument = self.argument().at(epsilon);
        match self {
            Self::Logarithm(number) => ball(number).ln(precision),
            Self::Gamma(_) => Ball::gamma_of_rational(&argument, precision),
            _ if argument.is_zero() => Ball::one(),
            Self::Power(base, _) => ball(base).pow(&ball(&argument), precision),
            Self::Euler(_) => Ball::euler_gamma(precision).mul(&ball(&argument), precision).exp(precision),
            Self::Phase(_) => {
                Ball::pi(precision).mul(&Ball::i(), precision).mul(&ball(&argument), precision).exp(precision)
            }
        }
    }

    /// A bound on a disc about 0.
    pub(super) fn bound(&self, radius: f64) -> Magnitude {
        let reach = rough(&self.argument().slope).abs() * radius;
        let growth = match self {
            Self::Logarithm(_) => 0.0,
            Self::Power(base, _) => reach * size(base).log2().abs(),
            // |Γ(z)| ≤ Γ(Re z), and the logarithmic derivative of Γ is below 2 + log₂ z in size from 3/4 on.
            Self::Gamma(argument) => 2.0 * reach * (2.0 + size(&argument.plus(1).constant).log2()),
            Self::Euler(_) | Self::Phase(_) => 5.0 * reach,
        };
        self.at(&Rational::zero(), 64).upper() * Magnitude::from_log2(growth + 1.0)
    }
}
