//! The exponents at a regular singular point, in classes that differ by integers.
//!
//! Which exponents are equal, or differ by integers, is decided exactly. Only then are they put into balls.

use std::cmp::Ordering;

use manin_algebra::internal::Arrange;
use manin_algebra::{Context, Rational};
use manin_operator::internal::{EXPONENT, Family};

use crate::roots::{enclose, isolate};
use crate::{Ball, Error, Real, Result};

/// Exponents that are further apart take too many terms.
const MAX_GAP: usize = 1 << 20;

/// Exponents that differ by integers.
pub(super) struct Class {
    /// The index of its family.
    pub(super) family: usize,
    pub(super) least: Ball,
    /// The same, if it is rational.
    pub(super) rational: Option<Rational>,
    /// For each exponent, how far it is above the least, and its multiplicity. They ascend.
    pub(super) offsets: Vec<(usize, usize)>,
}

/// The coefficient of x^(least + `offset`)·log(x)^`logarithm` in one entry of a solution.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) class: usize,
    pub(super) offset: usize,
    pub(super) logarithm: usize,
    pub(super) entry: usize,
}

/// The classes at a point. The roots of a factor that depends on it must be seen to be classes of their own.
pub(super) fn classes(families: &[Family], point: &Ball, precision: u32, context: &Context) -> Result<Vec<Class>> {
    let mut classes: Vec<Class> = Vec::new();
    for (index, family) in families.iter().enumerate() {
        if family.offsets.iter().any(|&(offset, _)| offset > MAX_GAP) {
            return Err(Error::Effort("the gap between exponents"));
        }
        let rational = family.rational();
        let roots = match &rational {
            Some(root) => vec![Ball::from_rational(root, precision)],
            None if family.depends_on_point() => roots_at(family, point, precision, context)?,
            None => isolate(&family.polynomial, precision, context)?,
        };
        for least in roots {
            let may_be_whole = |gap: Ball| gap.radius().exponent() >= -1 || gap.to_integer().is_some();
            if family.depends_on_point() && classes.iter().any(|class| may_be_whole(class.least.sub(&least, precision)))
            {
                return Err(manin_operator::Error::ExponentsUnknown.into());
            }
            classes.push(Class { family: index, least, rational: rational.clone(), offsets: family.offsets.clone() });
        }
    }
    Ok(classes)
}

fn roots_at(family: &Family, point: &Ball, precision: u32, context: &Context) -> Result<Vec<Ball>> {
    let mut coefficients = vec![Ball::zero(); family.polynomial.degree_in(EXPONENT) as usize + 1];
    for (power, coefficient) in family.polynomial.primitive().coefficients_in(EXPONENT) {
        coefficients[power as usize] = Ball::of_polynomial(&coefficient, &[Ball::zero(), point.clone()], precision);
    }
    Ok(enclose(&coefficients, precision, context)?.ok_or(manin_operator::Error::ExponentsUnknown)?)
}

/// Some coordinates in their order. Parts of exponents whose balls overlap count as equal, so the balls must be narrow.
pub(super) fn ordered(positions: Vec<Position>, classes: &[Class], precision: u32) -> Vec<Position> {
    let with_exponent = |own: Position| (classes[own.class].least.add(&(own.offset as i64).into(), precision), own);
    let all: Vec<(Ball, Position)> = positions.into_iter().map(with_exponent).collect();
    let compare = |a: Real, b: Real| {
        let difference = a.sub(&b, precision);
        difference.is_positive().cmp(&difference.is_negative())
    };
    let size = |part: Real| if part.is_negative() { -part } else { part };
    let is_before = |(a, own): &(Ball, Position), (b, other): &(Ball, Position)| {
        let order = compare(a.re(), b.re()).then(other.logarithm.cmp(&own.logarithm));
        let order = order.then_with(|| compare(size(b.im()), size(a.im()))).then_with(|| compare(a.im(), b.im()));
        order.then(own.entry.cmp(&other.entry)) == Ordering::Less
    };
    // Overlapping is not transitive, which a sort may refuse.
    let ranks: Vec<usize> = all.iter().map(|own| all.iter().filter(|other| is_before(other, own)).count()).collect();
    let mut ranked: Vec<_> = ranks.into_iter().zip(all).collect();
    ranked.arrange_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, (_, coordinate))| coordinate).collect()
}
