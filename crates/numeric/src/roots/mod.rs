//! The roots of a polynomial, each in a ball of its own.
//!
//! Aberth's iteration finds approximations z₁, …, zₙ. With Wᵢ = p(zᵢ)/(pₙ·Π (zᵢ − zⱼ)), the roots are the eigenvalues
//! of diag(z) − (Wᵢ)ᵢⱼ. So by Gershgorin's theorem, if the discs of radius n·|Wᵢ| about the zᵢ are disjoint, each holds
//! exactly one.

mod quick;

use manin_algebra::internal::{Arrange, Factor, factor, squarefree_decomposition};
use manin_algebra::{Context, Limit, Polynomial};
use rayon::prelude::*;

use crate::ball::{Integer, inward};
use crate::{Ball, Error, Magnitude, Result};

/// No working precision goes beyond so many bits.
pub(crate) const MAX_PRECISION: u32 = 1 << 23;
/// The work is quadratic in the degree.
const MAX_DEGREE: u64 = 1 << 14;

/// A root of a polynomial.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Root {
    /// A ball that holds it, and no other root.
    pub ball: Ball,
    /// How often it is a root.
    pub multiplicity: u32,
}

/// The distinct roots of a polynomial in its first variable, in disjoint balls, by ascending real and then imaginary
/// part of their midpoints. Each radius is below 2^−`precision` times the size of its root. Roots in a cluster get as
/// many more bits as it takes to tell them apart.
///
/// # Errors
/// A polynomial that is zero or has another variable; a limit or a cancellation.
pub fn roots(polynomial: &Polynomial, precision: u32, context: &Context) -> Result<Vec<Root>> {
    roots_by(isolate, polynomial, precision, context)
}

/// The same, through doubles where they suffice. Roots with one real part may then come in another order, and
/// [`roots`] keeps its own, since released bases of cycles follow it.
pub fn quick_roots(polynomial: &Polynomial, precision: u32, context: &Context) -> Result<Vec<Root>> {
    let quickly = |factor: &Polynomial, precision: u32, context: &Context| {
        let (balls, at_zero) = without_zero(factor);
        match quick::through_doubles(&balls, precision) {
            Some(found) => Ok(found.into_iter().chain(at_zero).collect()),
            None => isolate(factor, precision, context),
        }
    };
    roots_by(quickly, polynomial, precision, context)
}

fn roots_by(
    isolate: fn(&Polynomial, u32, &Context) -> Result<Vec<Ball>>,
    polynomial: &Polynomial,
    precision: u32,
    context: &Context,
) -> Result<Vec<Root>> {
    let factors = squarefree_decomposition(context, &in_first_variable(polynomial)?, &Polynomial::one(1))?;
    context.stage("roots");
    let mut precision = precision.max(16);
    loop {
        let mut all = Vec::new();
        for (factor, multiplicity) in &factors {
            all.extend(
                isolate(factor, precision, context)?.into_iter().map(|ball| Root { ball, multiplicity: *multiplicity }),
            );
        }
        if (0..all.len()).all(|i| (0..i).all(|j| !all[i].ball.overlaps(&all[j].ball))) {
            all.arrange_by_key(|root| root.ball.to_gaussian().map(|midpoint| (midpoint.re, midpoint.im)));
            return Ok(all);
        }
        precision = precision.saturating_mul(2);
    }
}

/// A polynomial that has roots to be found, in a ring of one variable.
fn in_first_variable(polynomial: &Polynomial) -> Result<Polynomial> {
    if polynomial.is_zero() || (1..polynomial.variables()).any(|variable| polynomial.degree_in(variable) > 0) {
        return Err(manin_algebra::Error::Mismatch("roots need a polynomial in one variable that is not zero").into());
    }
    Limit::Degree.check(polynomial.degree_in(0).into(), MAX_DEGREE)?;
    Ok(polynomial.select(&[0]))
}

/// The irreducible factors with their powers.
pub fn irreducible_factors(polynomial: &Polynomial, context: &Context) -> Result<Vec<(Polynomial, u32)>> {
    let irreducible = |factor: Factor| factor.is_irreducible.then_some((factor.polynomial, factor.multiplicity));
    let factors = factor(context, &in_first_variable(polynomial)?, &Polynomial::one(1))?;
    factors.into_iter().map(irreducible).collect::<Option<_>>().ok_or(Error::Effort("factoring"))
}

/// The coefficients of a multiple of a polynomial in its first variable, lowest power first.
pub(crate) fn coefficients(polynomial: &Polynomial) -> Vec<Integer> {
    let mut dense = vec![Integer::default(); polynomial.degree_in(0) as usize + 1];
    for (monomial, numerator) in polynomial.integer_terms() {
        dense[monomial.first().map_or(0, |&power| power as usize)] = Integer::real(inward(numerator));
    }
    dense
}

/// t^`degree`·p(1/t), for a polynomial in one variable of no higher degree.
pub(crate) fn reversed(polynomial: &Polynomial, degree: u32) -> Polynomial {
    polynomial.map_terms(1, |monomial, numerator, image| {
        image[0] = degree - monomial.first().copied().unwrap_or(0);
        Some(numerator.clone())
    })
}

/// The coefficients of a squarefree polynomial once any root 0 is divided out, and that root.
fn without_zero(polynomial: &Polynomial) -> (Vec<Ball>, Option<Ball>) {
    let mut balls: Vec<Ball> = coefficients(polynomial).into_iter().map(|c| Ball::exact(c, 0)).collect();
    let at_zero = balls[0].is_zero().then(|| balls.remove(0));
    (balls, at_zero)
}

/// The roots of a squarefree polynomial, to a relative precision.
pub(crate) fn isolate(polynomial: &Polynomial, precision: u32, context: &Context) -> Result<Vec<Ball>> {
    let (balls, at_zero) = without_zero(polynomial);
    let mut search = Search::new(&balls);
    let mut working = 64;
    while working <= MAX_PRECISION {
        search.refine(working, context)?;
        let found = search.enclosures(working);
        if let Some(found) =
            found.filter(|found| found.iter().all(|root| root.radius().shifted(precision.into()) <= root.lower()))
        {
            return Ok(found.into_iter().chain(at_zero).collect());
        }
        // The last doubling need only reach the goal.
        working = if working < precision { (2 * working).min(precision.saturating_add(64)) } else { 2 * working };
    }
    Err(Error::Effort("the precision"))
}

/// A ball that holds some root, to a relative precision, if Newton's method finds one from a number that has most of 64
/// bits of it. As p′/p is the sum of the 1/(z − root), some root is within n·|p/p′| of any z.
pub(crate) fn refined(polynomial: &Polynomial, near: &Ball, precision: u32) -> Option<Ball> {
    refined_root(&coefficients(polynomial).into_iter().map(|c| Ball::exact(c, 0)).collect::<Vec<_>>(), near, precision)
}

/// The same for any polynomial with its coefficients in some balls.
pub fn refined_root(balls: &[Ball], near: &Ball, precision: u32) -> Option<Ball> {
    /// The bits that may cancel in the value of the polynomial.
    const SPARE_BITS: u32 = 64;
    let correction = |point: &Ball, bits: u32| {
        let jet = crate::ball::taylor(balls, point, 2, bits + SPARE_BITS);
        jet[0].div(&jet[1], bits)
    };
    let mut point = near.midpoint();
    for halvings in (0..=(precision / SPARE_BITS).max(1).ilog2()).rev() {
        let bits = (precision >> halvings) + SPARE_BITS;
        point = point.sub(&correction(&point, bits), bits).midpoint();
    }
    let radius = correction(&point, precision + SPARE_BITS).upper() * (balls.len() - 1).into();
    (radius.shifted(precision.into()) <= point.lower()).then(|| point.widened(radius))
}

/// The roots of every polynomial with its coefficients in some balls, if disjoint balls are found for them.
pub fn enclose(coefficients: &[Ball], precision: u32, context: &Context) -> Result<Option<Vec<Ball>>> {
    let mut search = Search::new(coefficients);
    search.refine(precision, context)?;
    Ok(search.enclosures(precision))
}

/// The same, through doubles if they lead to all but a few of the bits.
pub fn enclose_quickly(coefficients: &[Ball], precision: u32, context: &Context) -> Result<Option<Vec<Ball>>> {
    /// The bits that the radii of the coefficients may cost.
    const LOST_BITS: u32 = 24;
    match quick::through_doubles(coefficients, precision.saturating_sub(LOST_BITS)) {
        None => enclose(coefficients, precision, context),
        found => Ok(found),
    }
}

/// The value of a polynomial with these coefficients, lowest power first.
pub fn value(coefficients: &[Ball], point: &Ball, precision: u32) -> Ball {
    coefficients.iter().rev().fold(Ball::zero(), |sum, coefficient| {
        let mut next = coefficient.clone();
        next.add_product(&sum, point, precision);
        next
    })
}

struct Search<'a> {
    coefficients: &'a [Ball],
    derivative: Vec<Ball>,
    /// Exact approximations.
    points: Vec<Ball>,
}

impl<'a> Search<'a> {
    fn new(coefficients: &'a [Ball]) -> Self {
        let derivative = coefficients.iter().zip(0..).skip(1).map(|(c, k)| c.mul(&k.into(), u32::MAX)).collect();
        Self { coefficients, derivative, points: Self::starting_points(coefficients) }
    }

    /// Points on the circles that the Newton polygon of the coefficients' sizes gives, as Bini takes them.
    fn starting_points(coefficients: &[Ball]) -> Vec<Ball> {
        let heights: Vec<f64> = coefficients.iter().map(|coefficient| coefficient.upper().log2().max(-1e15)).collect();
        let mut points = Vec::new();
        while points.len() + 1 < heights.len() {
            let low = points.len();
            let slope = |high: usize| (heights[high] - heights[low]) / (high - low) as f64;
            let high = (low + 1..heights.len()).max_by(|&a, &b| slope(a).total_cmp(&slope(b))).unwrap_or(low + 1);
            let size = (-slope(high)).clamp(-1e15, 1e15);
            points.extend((low..high).map(|k| {
                let angle = std::f64::consts::TAU * (k as f64 + 0.37) / (high - low) as f64 + 0.7 * low as f64;
                let radius = (size - size.floor()).exp2();
                Ball::from_f64(radius * angle.cos(), radius * angle.sin(), size.floor() as i64)
            }));
        }
        points
    }

    /// Iterates until each point is as near a root as the precision can show.
    fn refine(&mut self, precision: u32, context: &Context) -> Result<()> {
        let mut moving: Vec<usize> = (0..self.points.len()).collect();
        // In a cluster the iteration gains a few bits in each round.
        for _ in 0..200 + precision as usize + self.points.len() {
            context.check()?;
            let moved: Vec<_> = moving
                .par_iter()
                .with_min_len(16)
                .filter_map(|&index| Some((index, self.next(index, precision)?)))
                .collect();
            moving = moved.iter().map(|(index, _)| *index).collect();
            for (index, point) in moved {
                self.points[index] = point;
            }
            if moving.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// z − 1/(p′(z)/p(z) − Σ 1/(z − zⱼ)), unless that would be no better.
    fn next(&self, index: usize, precision: u32) -> Option<Ball> {
        let point = &self.points[index];
        let residual =
            Some(value(self.coefficients, point, precision)).filter(|residual| !residual.lower().is_zero())?;
        let mut sum = value(&self.derivative, point, precision).midpoint().div(&residual.midpoint(), precision);
        for other in self.points.iter().filter(|other| *other != point) {
            let ([x, y], exponent) = point.sub(other, 64).to_scaled_f64();
            let square = (x * x + y * y).max(1.0);
            sum = sum.add(&Ball::from_f64(-x / square, y / square, -exponent), precision);
        }
        let step = Ball::one().div(&sum.midpoint(), precision).midpoint();
        (step.upper().shifted(i64::from(precision) - 2) > point.upper()).then(|| point.sub(&step, precision).midpoint())
    }

    fn enclosures(&self, precision: u32) -> Option<Vec<Ball>> {
        let count = self.points.len();
        let distances = |i: usize| {
            (0..count).filter(move |&j| j != i).map(move |j| (j, self.points[i].sub(&self.points[j], 64).lower()))
        };
        let radius = |i: usize| {
            let residual =
                value(self.coefficients, &self.points[i], precision).upper() / self.coefficients[count].lower();
            distances(i).fold(residual * count.into(), |radius, (_, distance)| radius / distance)
        };
        let radii: Vec<Magnitude> = (0..count).into_par_iter().with_min_len(16).map(radius).collect();
        let are_disjoint = (0..count)
            .all(|i| radii[i].is_finite() && distances(i).all(|(j, distance)| radii[i] + radii[j] < distance));
        are_disjoint
            .then(|| self.points.iter().zip(radii).map(|(point, radius)| point.clone().widened(radius)).collect())
    }
}
