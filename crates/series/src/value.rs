//! The value of a series at a point.

use manin_numeric::internal::{check_digits, with_digits};
use manin_numeric::{Ball, Equation, Magnitude, Point};

use crate::germ::{Approach, Class, Vanishing, singular_part};
use crate::{Error, Result, Series};

/// The value of a series, continued along a segment from 0, or its limit at the end of that.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sum {
    /// A ball that holds it, if the assumptions hold.
    pub value: Ball,
    /// The singular points of the operator at which some coefficients are balls about 0, and are assumed to be 0. They
    /// would make the series singular on the way, or unbounded at the end.
    pub assumed: Vec<Point>,
}

/// The bits by which a radius is below a size. A ball that holds 0 counts from a larger size, once it is far below that.
pub(crate) fn accuracy(ball: &Ball, scale: Magnitude) -> f64 {
    match (ball.radius().is_zero(), ball.lower().is_zero()) {
        (true, _) => f64::INFINITY,
        (false, true) => (scale.log2() - ball.radius().log2()) / 2.0,
        (false, false) => ball.lower().log2() - ball.radius().log2(),
    }
}

/// A bound from below on the largest coefficient.
fn scale(classes: &[Class]) -> Magnitude {
    classes.iter().flat_map(Class::terms).map(|(_, _, own)| own.lower()).fold(Magnitude::ZERO, Magnitude::max)
}

/// The bits to which the coefficients are known, counted from the largest.
pub(crate) fn common_accuracy(classes: &[Class]) -> f64 {
    let radius =
        classes.iter().flat_map(Class::terms).map(|(_, _, own)| own.radius()).fold(Magnitude::ZERO, Magnitude::max);
    if radius.is_zero() { f64::INFINITY } else { scale(classes).log2() - radius.log2() }
}

/// The constant term, and whether the terms vanish that have no limit.
fn limit(classes: &[Class]) -> (Ball, Vanishing) {
    let (mut constant, mut others) = (Ball::zero(), Vec::new());
    for class in classes {
        for (offset, logarithm, own) in class.terms() {
            if (class.natural(offset), logarithm) == (Some(0), 0) {
                constant = own.clone();
            } else if !class.least.add(&(offset as i64).into(), 256).re().is_positive() {
                others.push(own);
            }
        }
    }
    (constant, Vanishing::of(others.into_iter()))
}

impl Series {
    /// The value at a point. Outside the disc of convergence it is continued along the segment from 0, and at a singular
    /// point it is the limit.
    ///
    /// # Errors
    /// [`Error::Diverges`], [`Error::Blocked`], [`Error::Factorial`], [`Error::Irregular`]; a limit or a cancellation.
    pub fn value(&self, point: &Point, digits: u32) -> Result<Sum> {
        check_digits(digits)?;
        if *point == Point::Exact(0.into()) {
            let first = Ball::from_rational(&self.term(0)?, 4 * digits + 64);
            return Ok(Sum { value: first, assumed: Vec::new() });
        }
        let equation = Equation::new(self.operator(), &self.context)?;
        let (approach, mut assumed) = (Approach::new(self, &equation, point, 0)?, Vec::new());
        for passed in &approach.passed {
            let nearer = Approach::new(self, &equation, passed, 0)?;
            match singular_part(&with_digits(
                digits.max(LEAST_DIGITS),
                |own: &Vec<Class>| common_accuracy(own),
                |bits| nearer.classes(bits, self),
            )?) {
                Vanishing::Refuted => return Err(Error::Blocked(passed.clone().into())),
                Vanishing::Assumed => assumed.push(passed.clone()),
                Vanishing::Proved => {}
            }
        }
        let reached = |classes: &Vec<Class>| match limit(classes) {
            (_, Vanishing::Refuted) => f64::INFINITY,
            (value, Vanishing::Proved) => accuracy(&value, scale(classes).max(Magnitude::ONE)),
            (value, Vanishing::Assumed) => accuracy(&value, scale(classes)).min(common_accuracy(classes)),
        };
        let (value, rest) =
            limit(&with_digits(digits.max(LEAST_DIGITS), reached, |bits| approach.classes(bits, self))?);
        assumed.extend((rest == Vanishing::Assumed).then(|| point.clone()));
        if rest == Vanishing::Refuted { Err(Error::Diverges) } else { Ok(Sum { value, assumed }) }
    }
}

/// No coefficient is assumed to be 0 on fewer digits than this.
pub(crate) const LEAST_DIGITS: u32 = 30;
