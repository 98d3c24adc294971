//! The growth of the terms, from the singular points nearest to 0.
//!
//! Near a singular point ρ, put x = t − ρ = −ρ·u. The n-th coefficient of u^λ is ρ⁻ⁿ·Γ(n − λ)/(Γ(−λ)·Γ(n + 1)), and powers of
//! the logarithm are derivatives by λ. By the transfer theorem of Flajolet and Odlyzko, the sum of those over the terms of
//! the expansions at the nearest singular points is an asymptotic series for aₙ.

use manin_algebra::internal::{Arrange, OnThreads};
use manin_algebra::{Limit, Rational};
use manin_numeric::internal::{check_digits, with_digits};
use manin_numeric::{Ball, Equation, Magnitude, Point, roots};
use manin_operator::{Kind, Place};

use crate::germ::{Approach, Class, Vanishing};
use crate::jet::Jets;
use crate::value::{LEAST_DIGITS, accuracy};
use crate::{Error, Result, Series};

/// Points are equally far from 0 if they are so to this many bits.
const DISTANCE_BITS: u32 = 512;
/// The most corrections. The work is cubic in their number.
const MAX_ORDER: u64 = 200;

/// `constant`·`growth`ⁿ·n^`exponent`·log(n)^`logarithm`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Term {
    /// The constant.
    pub constant: Ball,
    /// The reciprocal of the singular point.
    pub growth: Ball,
    /// That point, exactly.
    pub point: Point,
    /// The power of n.
    pub exponent: Ball,
    /// The same, if it is rational.
    pub rational: Option<Rational>,
    /// The power of log n.
    pub logarithm: usize,
}

/// An asymptotic formula for the terms of a series.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Asymptotics {
    /// The terms of the greatest size. aₙ is their sum, up to smaller terms.
    pub leading: Vec<Term>,
    /// The later terms, by descending size, down to so many powers of n below as were asked for.
    pub corrections: Vec<Term>,
    /// The singular points of the operator that would give a term no smaller than the leading ones, if a constant that is
    /// a ball about 0 were not 0. The formula assumes that it is.
    pub assumed: Vec<Point>,
}

/// A root of the leading coefficient in the closed upper half plane. Its conjugate gives the conjugate terms.
struct Site {
    point: Point,
    distance: Ball,
    is_real: bool,
}

fn conjugate(point: &Point) -> Point {
    match point {
        Point::Exact(number) => number.conjugate().into(),
        Point::Root { polynomial, near } => Point::Root { polynomial: polynomial.clone(), near: near.conjugate() },
        other => other.clone(),
    }
}

impl Term {
    /// What terms of one growth are ordered by. Real parts that are equal come out so after rounding.
    fn size(&self) -> (i64, usize) {
        ((self.exponent.to_f64()[0] * STEPS).round() as i64, self.logarithm)
    }

    fn conjugate(&self) -> Self {
        let [constant, growth, exponent] = [&self.constant, &self.growth, &self.exponent].map(Ball::conjugate);
        Self { constant, growth, exponent, point: conjugate(&self.point), ..self.clone() }
    }
}

/// Exponents are compared in so many steps to the unit.
const STEPS: f64 = (1u64 << 36) as f64;

impl Series {
    /// The asymptotic formula, with corrections up to 1/n to some power. The digits count from each constant.
    ///
    /// # Errors
    /// [`Error::Factorial`], [`Error::Irregular`], [`Error::Entire`]; a limit or a cancellation.
    pub fn asymptotics(&self, order: usize, digits: u32) -> Result<Asymptotics> {
        check_digits(digits)?;
        Limit::Degree.check(order as u128, MAX_ORDER)?;
        let equation = Equation::new(self.operator(), &self.context)?;
        self.coordinates(&equation)?;
        let mut assumed = Vec::new();
        for circle in self.sites()?.chunk_by(|a, b| a.distance.overlaps(&b.distance)) {
            let approach = |site: &Site| Approach::new(self, &equation, &site.point, order);
            let approaches: Vec<Approach> = circle.iter().try_map_on_threads(approach)?;
            let at = |precision: u32| {
                let of_site = |(site, own): (&Site, &Approach)| self.terms_from(site, own, precision);
                let found: Vec<_> = circle.iter().zip(&approaches).try_map_on_threads(of_site)?;
                let scale = found.iter().map(|(_, scale)| *scale).fold(Magnitude::ZERO, Magnitude::max);
                Ok::<_, Error>((formula(found.into_iter().flat_map(|(terms, _)| terms).collect(), order), scale))
            };
            let reached = |((formula, doubtful), scale): &((Asymptotics, Vec<Term>), Magnitude)| {
                let terms = formula.leading.iter().chain(&formula.corrections).chain(doubtful);
                terms.map(|own| accuracy(&own.constant, *scale)).fold(f64::INFINITY, f64::min)
            };
            let ((mut found, doubtful), _) = with_digits(digits.max(LEAST_DIGITS), reached, at)?;
            for Term { point, .. } in doubtful {
                assumed.extend((!assumed.contains(&point)).then_some(point));
            }
            if !found.leading.is_empty() {
                found.assumed = assumed;
                return Ok(found);
            }
        }
        Err(Error::Entire)
    }

    /// The singular points other than 0 that are not apparent, the nearest first.
    fn sites(&self) -> Result<Vec<Site>> {
        let mut sites = Vec::new();
        for column in self.operator().scheme(&self.context)? {
            let (Place::Roots { factor, .. }, false) =
                (column.place, matches!(column.kind, Kind::Apparent | Kind::Ordinary))
            else {
                continue;
            };
            for root in roots(&factor, DISTANCE_BITS, &self.context)? {
                if !root.ball.is_zero() && !root.ball.im().is_negative() {
                    let distance = root.ball.mul(&root.ball.conjugate(), DISTANCE_BITS);
                    let point = Point::of_root(&factor, &root.ball, &self.context)?;
                    sites.push(Site { point, distance, is_real: !root.ball.im().is_positive() });
                }
            }
        }
        sites.arrange_by_key(|site| site.distance.to_gaussian().map(|own| own.re));
        Ok(sites)
    }

    /// The terms that a point and its conjugate give, and the size of the series there.
    fn terms_from(&self, site: &Site, approach: &Approach, precision: u32) -> Result<(Vec<Term>, Magnitude)> {
        let (point, classes) = (approach.point(precision, self)?, approach.classes(precision, self)?);
        // The argument of x = −ρ·u is in (−π, π].
        let half_turn = Ball::pi(precision).mul(&Ball::i(), precision);
        let logarithm = match (point.re().is_positive(), site.is_real) {
            (true, true) => point.ln(precision).add(&half_turn, precision),
            (true, false) => point.ln(precision).sub(&half_turn, precision),
            (false, _) => (-point.clone()).ln(precision),
        };
        let growth = Ball::one().div(&point, precision);
        let (mut terms, mut scale) = (Vec::new(), Magnitude::ZERO);
        for class in &classes {
            for (offset, row) in transferred(class, &point, &logarithm, precision).into_iter().enumerate() {
                let exponent = -class.least.add(&(offset as i64 + 1).into(), precision);
                let rational =
                    class.rational.as_ref().map(|least| -least - Rational::from_integer((offset + 1).into()));
                for (logarithm, constant) in row.into_iter().enumerate().filter(|(_, own)| !own.is_zero()) {
                    // The terms are real, and so are the constants of a real point and exponent.
                    let constant = if site.is_real && rational.is_some() { constant.re().into() } else { constant };
                    let (growth, point, exponent, rational) =
                        (growth.clone(), site.point.clone(), exponent.clone(), rational.clone());
                    terms.push(Term { constant, growth, point, exponent, rational, logarithm });
                }
            }
            let size = |(offset, _, own): (usize, usize, &Ball)| own.lower() * point.lower().pow(offset);
            let first = class.least.mul(&logarithm, 64).exp(64).lower();
            scale = class.terms().map(|term| size(term) * first).fold(scale, Magnitude::max);
        }
        let mirrored: Vec<Term> = terms.iter().filter(|_| !site.is_real).map(Term::conjugate).collect();
        Ok(([terms, mirrored].concat(), scale))
    }
}

/// The constants of ρ⁻ⁿ·n^(−λ − 1 − j)·logᵏ n, by j and k, for the terms of a class. `logarithm` is that of −ρ.
fn transferred(class: &Class, point: &Ball, logarithm: &Ball, precision: u32) -> Vec<Vec<Ball>> {
    let count = class.coefficients.len();
    let jets = Jets { length: class.coefficients.iter().map(Vec::len).max().unwrap_or(0).max(1), precision };
    // The jet of (−ρ)^(λ + δ)/Γ(−λ − δ), for one exponent after another.
    let mut factor = jets.times(&jets.exp(&class.least, logarithm), &jets.reciprocal_gamma(&-class.least.clone()));
    let mut constants = vec![jets.constant(Ball::zero()); count];
    for (offset, row) in class.coefficients.iter().enumerate() {
        let a = -class.least.add(&(offset as i64).into(), precision);
        for (sums, ratio) in constants[offset..].iter_mut().zip(jets.gamma_ratio(&a, count - offset)) {
            // The coefficient of δᵏ in the product of this with n^−δ.
            let jet = jets.times(&factor, &ratio);
            for (k, coefficient) in row.iter().enumerate() {
                let mut scale = coefficient.clone();
                for (power, sum) in sums.iter_mut().enumerate().take(k + 1) {
                    sum.add_product(&scale, &jet[k - power], precision);
                    scale = scale.div(&(-1 - power as i64).into(), precision);
                }
            }
        }
        factor = jets.times(&jets.times_linear(&factor, a.sub(&Ball::one(), precision), 1), &[-point.clone()]);
    }
    constants
}

/// The formula that some terms give, and those that it assumes to be zero.
fn formula(mut terms: Vec<Term>, order: usize) -> (Asymptotics, Vec<Term>) {
    terms.arrange_by_key(|term| std::cmp::Reverse(term.size()));
    let is_proved = |term: &Term| Vanishing::of([&term.constant].into_iter()) == Vanishing::Refuted;
    let first = terms.iter().find(|term| is_proved(term)).map_or((i64::MIN, 0), Term::size);
    let mut corrections = terms.split_off(terms.partition_point(|term| term.size() >= first));
    corrections.retain(|term| term.size().0 >= first.0.saturating_sub(order as i64 * STEPS as i64 + 1));
    let (leading, doubtful) = terms.into_iter().partition(is_proved);
    (Asymptotics { leading, corrections, assumed: Vec::new() }, doubtful)
}
