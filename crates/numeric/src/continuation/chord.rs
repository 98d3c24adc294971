//! The segment between two algebraic points, exactly: which way it runs, and whether it meets a singular point.
//!
//! Balls decide that a number is not zero. That it is zero is decided by Liouville's inequality: a number α ≠ 0 of
//! degree D and logarithmic height h has |α| ≥ 2^(−D·h).

use manin_algebra::{Context, Polynomial};

use crate::point::Algebraic;
use crate::roots::{MAX_PRECISION, irreducible_factors, isolate};
use crate::{Ball, Error, Magnitude, Real, Result};

/// The first precision. Points in general position need no more.
const FIRST_PRECISION: u32 = 128;

/// What a path needs to know about a segment whose ends it can only approach.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chord {
    /// The sign of the imaginary part of the end less the start.
    pub(super) slope: i8,
    /// Whether apparent points lie inside the segment.
    pub(super) has_apparent_points: bool,
    /// No singular point but those and the ends is this near the segment, and the segment is this long at least.
    pub(super) clearance: Magnitude,
}

/// The bits below which a sum of at most eight products, each of distinct ones among some points and their conjugates,
/// is zero.
fn liouville_bits(points: &[&Algebraic]) -> f64 {
    // A point and its conjugate are two roots of one polynomial, and so lie in a field of degree d·(d − 1).
    let degree = |point: &&Algebraic| {
        let degree = f64::from(point.minimal.degree_in(0));
        if point.is_real() { degree } else { degree * (degree - 1.0) }
    };
    // The height of a root is the logarithm of the Mahler measure, which the sum of the coefficients bounds, over the degree.
    let height =
        |point: &&Algebraic| point.minimal.primitive().norm().bits() as f64 / f64::from(point.minimal.degree_in(0));
    points.iter().map(degree).product::<f64>() * (4.0 + 2.0 * points.iter().map(height).sum::<f64>())
}

/// The sign of such a sum, given a way to enclose it from balls of the points.
fn sign<const N: usize>(
    points: [&Algebraic; N],
    context: &Context,
    enclose: impl Fn(&[Ball], u32) -> Real,
) -> Result<i8> {
    let bits = liouville_bits(&points);
    let mut precision = FIRST_PRECISION;
    while precision <= MAX_PRECISION {
        let balls: Vec<Ball> = points.iter().map(|point| point.ball(precision, context)).collect::<Result<_>>()?;
        let number = enclose(&balls, precision);
        if number.is_positive() || number.is_negative() {
            return Ok(if number.is_positive() { 1 } else { -1 });
        } else if number.as_ball().upper().log2() < -bits {
            return Ok(0);
        }
        precision *= 2;
    }
    Err(Error::Effort("the precision"))
}

/// A bound from below on the distance from a point to a segment.
pub fn distance_to_segment(point: &Ball, [start, end]: [&Ball; 2], precision: u32) -> Magnitude {
    let way = end.sub(start, precision);
    let along = |from: &Ball| point.sub(from, precision).mul(&way.conjugate(), precision);
    if along(start).re().is_negative() {
        point.sub(start, precision).lower()
    } else if along(end).re().is_positive() {
        point.sub(end, precision).lower()
    } else {
        let to_line = along(start).im().as_ball().lower().quotient_below(way.upper());
        // The whole segment is within its length of its start.
        to_line.max(point.sub(start, precision).lower().less(way.upper()))
    }
}

/// Whether a point other than the ends lies on a segment.
fn is_inside(point: &Algebraic, start: &Algebraic, end: &Algebraic, context: &Context) -> Result<bool> {
    // For a point in line with the ends, (point − start)·conj(end − point) is real, and is positive between them.
    let product = |balls: &[Ball], precision| {
        balls[0].sub(&balls[1], precision).mul(&balls[2].sub(&balls[0], precision).conjugate(), precision)
    };
    let points = [point, start, end];
    let is_in_line = points.iter().all(|point| point.is_real())
        || sign(points, context, |balls, precision| product(balls, precision).im())? == 0;
    Ok(is_in_line && sign(points, context, |balls, precision| product(balls, precision).re())? > 0)
}

/// Surveys the segment between two distinct points, among the roots of `leading`. The inner error is one inside it that is
/// not apparent.
pub(super) fn survey(
    start: &Algebraic,
    end: &Algebraic,
    leading: &Polynomial,
    is_apparent: impl Fn(&Polynomial) -> Result<bool>,
    context: &Context,
) -> Result<std::result::Result<Chord, Algebraic>> {
    let distance = |point: &Ball, precision: u32| -> Result<Magnitude> {
        let ends = [start.ball(precision, context)?, end.ball(precision, context)?];
        Ok(distance_to_segment(point, ends.each_ref(), precision))
    };
    let ends = [start.ball(FIRST_PRECISION, context)?, end.ball(FIRST_PRECISION, context)?];
    let mut clearance = refined(|precision| {
        Ok(end.ball(precision, context)?.sub(&start.ball(precision, context)?, precision).lower())
    })?;
    let mut has_apparent_points = false;
    for (factor, _) in irreducible_factors(leading, context)? {
        let roots = isolate(&factor, FIRST_PRECISION, context)?;
        for (index, root) in roots.iter().enumerate() {
            let mut apart = distance_to_segment(root, ends.each_ref(), FIRST_PRECISION);
            if apart.is_zero() {
                let point = Algebraic::in_ball(&factor, &roots[index], context)?;
                if point.is_at(start, context)? || point.is_at(end, context)? {
                    continue;
                } else if is_inside(&point, start, end, context)? {
                    if !is_apparent(&factor)? {
                        return Ok(Err(point));
                    }
                    has_apparent_points = true;
                    continue;
                }
                apart = refined(|precision| distance(&point.ball(precision, context)?, precision))?;
            }
            clearance = clearance.min(apart);
        }
    }
    let slope = if start.is_real() && end.is_real() {
        0
    } else {
        sign([start, end], context, |balls, precision| balls[1].sub(&balls[0], precision).im())?
    };
    Ok(Ok(Chord { slope, has_apparent_points, clearance }))
}

/// The first bound that is not zero on a size that is not zero.
fn refined(bound: impl Fn(u32) -> Result<Magnitude>) -> Result<Magnitude> {
    let mut precision = FIRST_PRECISION;
    while precision <= MAX_PRECISION {
        match bound(precision)? {
            size if size.is_zero() => precision *= 2,
            size => return Ok(size),
        }
    }
    Err(Error::Effort("the precision"))
}
