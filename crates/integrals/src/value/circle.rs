//! Bounds on polynomials in t and ε, on a circle about ε = 0.

use manin_algebra::{Polynomial, Rational};
use manin_numeric::{Ball, Magnitude};

use super::linear::{EPSILON, size};

fn power_of_epsilon(monomial: &[u32]) -> usize {
    monomial.get(EPSILON).map_or(0, |&power| power as usize)
}

/// The order to which a polynomial vanishes at ε = 0.
pub(super) fn valuation(polynomial: &Polynomial) -> usize {
    polynomial.monomials().map(power_of_epsilon).min().unwrap_or(0)
}

/// A bound from above on the disc, for |t| ≤ 1.
pub(super) fn upper(polynomial: &Polynomial, radius: Magnitude) -> Magnitude {
    let terms = polynomial
        .integer_terms()
        .map(|(monomial, own)| Ball::from(own).upper() * radius.pow(power_of_epsilon(monomial)));
    terms.sum::<Magnitude>() * size(&Rational::new(1.into(), polynomial.denominator().clone()))
}

/// A bound from below on the circle of radius 2^`log`, for a polynomial in ε. It is zero unless the lowest term is twice
/// as large as all others.
pub(super) fn lower(polynomial: &Polynomial, log: i64) -> Magnitude {
    let lowest = valuation(polynomial);
    let first = polynomial.filter(|monomial| power_of_epsilon(monomial) == lowest);
    let half = Ball::from_rational(&first.leading_coefficient(), 64).lower().shifted(log * lowest as i64 - 1);
    if upper(&(polynomial - &first), Magnitude::power_of_two(log)) <= half { half } else { Magnitude::ZERO }
}

/// The greatest binary logarithm of a radius, up to a given one, that gives a polynomial such a bound. It is not zero.
pub(super) fn shrunk(polynomial: &Polynomial, log: i64) -> i64 {
    (i64::from(i32::MIN)..=log)
        .rev()
        .find(|&own| polynomial.is_zero() || !lower(polynomial, own).is_zero())
        .unwrap_or(log)
}
