//! Sums of pieces, to so many digits.

use manin_algebra::internal::OnThreads;
use manin_numeric::internal::check_digits;
use manin_numeric::{Ball, Magnitude};

use super::plan::Plan;
use crate::{Error, Result};

/// The highest power of ε that can be asked for. The values that are interpolated are more than that, and longer.
pub const MAX_ORDER: i32 = 100;
/// The first attempt allows for a sum that is so many bits below the guess.
const SPARE_BITS: i64 = 14;
/// A sum that may be 0 is given as it is, once its radius is so many bits below the digits.
const ZERO_BITS: f64 = 512.0;

/// The first terms of a Laurent series.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expansion {
    /// All lower powers are proved to have the coefficient 0.
    pub lowest: i32,
    /// The coefficients, from that power on.
    pub coefficients: Vec<Ball>,
}

/// A plan, whose coefficient of ε^`derivative` counts as the constant one.
pub(crate) struct Part {
    pub(crate) plan: Plan,
    pub(crate) derivative: i32,
}

/// For each of so many values, the series of the sum of some parts up to an order. Each radius is below 10^−`digits`
/// times the largest coefficient, unless all may be 0.
pub(crate) fn sums(parts: &[Part], count: usize, order: i32, digits: u32) -> Result<Vec<Expansion>> {
    check_digits(digits)?;
    manin_algebra::Limit::Degree.check(order.unsigned_abs().into(), MAX_ORDER as u64)?;
    let wanted = (f64::from(digits) + 2.0) * std::f64::consts::LOG2_10 + 2.0;
    let guess = parts.iter().map(|own| own.plan.scale()).fold(Magnitude::ZERO, Magnitude::max);
    let mut tolerance = guess.shifted(-(wanted as i64) - SPARE_BITS) / (parts.len() + 1).into();
    let may_vanish = !matches!(parts, [only] if only.derivative == 0 && only.plan.has_one_sign);
    loop {
        let found = sums_within(parts, count, order, tolerance)?;
        let missing = |expansion: &Expansion| {
            let largest = |size: fn(&Ball) -> Magnitude| {
                expansion.coefficients.iter().map(size).fold(Magnitude::ZERO, Magnitude::max)
            };
            let (size, radius) = (largest(Ball::lower), largest(Ball::radius));
            match (radius.is_zero(), size.is_zero()) {
                (true, _) => 0.0,
                (false, true) if may_vanish && (guess / radius).log2() > wanted + ZERO_BITS => 0.0,
                (false, true) => (guess / tolerance).log2(),
                (false, false) => wanted - (size.log2() - radius.log2()),
            }
        };
        match found.iter().map(missing).fold(0.0, f64::max) {
            0.0 => return Ok(found),
            _ if found.iter().flat_map(|own| &own.coefficients).any(|own| !own.radius().is_finite()) => {
                return Err(Error::Numeric(manin_numeric::Error::Effort("the precision")));
            }
            bits => tolerance = tolerance.shifted(-(bits as i64) - SPARE_BITS),
        }
    }
}

fn sums_within(parts: &[Part], count: usize, order: i32, tolerance: Magnitude) -> Result<Vec<Expansion>> {
    let first = |part: &Part| part.plan.lowest - part.derivative;
    let lowest = parts.iter().map(|part| if part.derivative > 0 { 0 } else { first(part) }).min().unwrap_or(0);
    let length = |first: i32| usize::try_from(order + 1 - first).unwrap_or(0);
    let mut sums = vec![Expansion { lowest, coefficients: vec![Ball::zero(); length(lowest)] }; count];
    let series = parts.iter().try_map_on_threads(|part| part.plan.coefficients(length(first(part)), tolerance))?;
    for (part, series) in parts.iter().zip(series) {
        for (sum, own) in sums.iter_mut().zip(series) {
            for (total, term) in sum.coefficients.iter_mut().rev().zip(own.iter().rev()).take(length(first(part))) {
                let precision = ((total.upper() + term.upper()) / tolerance).log2().max(0.0) as u32 + 32;
                *total = total.add(term, precision);
            }
        }
    }
    Ok(sums)
}
