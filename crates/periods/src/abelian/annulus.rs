//! The annuli of a Hamiltonian.
//!
//! Every oval has a critical point inside. Two ovals with the same ones inside are nested, with none between them, and so
//! lie in one annulus. Thus an annulus *is* its set of critical points. The levels of the real critical points cut the
//! line into *gaps*. As H is tame, no oval escapes to infinity at a finite level, so an annulus covers a run of whole gaps.
//! Its oval at a level of a gap crosses the horizontal ray from each of its critical points, which is how it is found.

use std::fmt;

use manin_algebra::internal::{Arrange, OnThreads, on_two_threads};
use manin_algebra::{Polynomial, Rational};
use manin_brieskorn::{Form, Tame};
use manin_numeric::{Ball, Gaussian, Magnitude};
use rayon::prelude::*;

use super::critical::{CriticalValue, Kind, Landscape, SHARP, real_roots, too_close};
use super::plane::{Bivariate, midpoint, position};
use super::trace::Oval;
use crate::{Error, Result};

/// A real tame polynomial H in two variables, with its real critical points.
pub struct Hamiltonian {
    pub(super) tame: Tame,
    pub(super) landscape: Landscape,
}

/// What the ovals tend to at an end of their annulus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// They shrink to a point.
    Centre,
    /// A loop through one saddle or more.
    Saddle,
    /// A loop through one cusp or more.
    Cusp,
    /// A loop at a level that has critical points of another kind, or of several kinds.
    Loop,
    /// They grow without bound.
    Infinity,
}

impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// An end of an annulus.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct End {
    /// The value of H, unless it is infinite.
    pub value: Option<CriticalValue>,
    /// What happens there.
    pub limit: Limit,
}

/// A greatest family of ovals that depend smoothly on their level.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Annulus {
    /// A point of few digits on one of them.
    pub point: [Rational; 2],
    /// The ends, the lower level first.
    pub ends: [End; 2],
    /// The critical points inside the ovals.
    pub inside: Vec<[Ball; 2]>,
    /// Whether the higher levels are the outer ones. The flow of H is then clockwise.
    pub rises_outward: bool,
}

impl Annulus {
    /// Whether a level is strictly between the ends.
    ///
    /// # Errors
    /// A limit, if it agrees with an irrational end to over a hundred digits.
    pub fn contains(&self, level: &Rational) -> Result<bool> {
        let [low, high] =
            self.ends.each_ref().map(|end| end.value.as_ref().map(|value| value.compare(level)).transpose());
        Ok(low?.is_none_or(|order| order.is_lt()) && high?.is_none_or(|order| order.is_gt()))
    }
}

/// The interval of the levels, as `-1/4 < t < 0`. An irrational end has twelve digits, or as many as part it from the other.
impl fmt::Display for Annulus {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const DIGITS: f64 = 12.0;
        let values = self.ends.each_ref().map(|end| end.value.as_ref());
        let width =
            values[0].zip(values[1]).map_or(f64::INFINITY, |(low, high)| high.ball.sub(&low.ball, 64).lower().log2());
        let text = |value: &CriticalValue| {
            let place = |log: f64| (log * std::f64::consts::LOG10_2).ceil();
            let wanted = (place(value.ball.upper().log2()) - DIGITS).min(place(width) - 3.0);
            let place = wanted.max(place(value.ball.radius().log2() + 1.0)) as i64;
            value.to_rational().map_or_else(|| value.ball.to_decimal(place).re, |value| value.to_string())
        };
        match values.map(|value| value.map(text)) {
            [Some(low), Some(high)] => write!(out, "{low} < t < {high}"),
            [Some(low), None] => write!(out, "t > {low}"),
            [None, high] => write!(out, "t < {}", high.unwrap_or_default()),
        }
    }
}

/// An oval, by a point on it.
#[derive(Clone)]
struct Witness {
    point: [Rational; 2],
    gap: usize,
    /// The indices of the critical points inside.
    inside: Vec<usize>,
    is_clockwise: bool,
}

/// The multiple of 2^`exponent` that is nearest to the midpoint of a ball.
pub(super) fn on_grid(ball: &Ball, exponent: i64) -> Rational {
    Gaussian::from(midpoint(ball)).on_grid(exponent).re
}

/// A ball that holds the segment between two.
fn hull(ball: &Ball, other: &Rational) -> Ball {
    let other = Ball::from_rational(other, SHARP);
    ball.add(&other, SHARP).shifted(-1).widened(ball.sub(&other, SHARP).upper().shifted(-1))
}

impl Hamiltonian {
    /// Finds the critical points.
    ///
    /// # Errors
    /// [`Error::WrongKind`] unless there are two variables; a limit or a cancellation.
    pub fn new(polynomial: &Tame) -> Result<Self> {
        if polynomial.variables().len() != 2 {
            return Err(Error::WrongKind("a Hamiltonian has two variables"));
        }
        polynomial.context().stage("critical points");
        Ok(Self { landscape: Landscape::new(polynomial.polynomial(), polynomial.context())?, tame: polynomial.clone() })
    }

    /// H. It reads the forms that are integrated.
    pub fn polynomial(&self) -> &Tame {
        &self.tame
    }

    /// The form ω = P·dy − Q·dx, for which x′ = H_y + ε·P, y′ = −H_x + ε·Q is dH + ε·ω = 0.
    ///
    /// # Errors
    /// A polynomial with more than two variables.
    pub fn perturbation(&self, p: &Polynomial, q: &Polynomial) -> Result<Form> {
        if p.variables().max(q.variables()) > 2 {
            return Err(manin_brieskorn::Error::ForeignForm.into());
        }
        Ok(self.tame.form_with(&[(&[1], p), (&[0], &-q)])?)
    }

    pub(super) fn level_of(&self, point: &[Rational; 2]) -> Result<Rational> {
        Ok(self.tame.polynomial().at(&point.clone().map(Some))?.leading_coefficient())
    }

    /// The oval through a point in a gap, to so many more bits than its nearness to a critical level takes.
    pub(super) fn trace(&self, point: &[Rational; 2], bits: u32) -> Result<Option<Oval>> {
        let level = Ball::from_rational(&self.level_of(point)?, SHARP);
        let terms = self.tame.polynomial().terms().map(|(monomial, c)| {
            let sizes = position(point, 16).map(|coordinate| coordinate.upper().max(Magnitude::ONE));
            Ball::from_rational(&c, 16).upper()
                * sizes[0].pow(monomial[0] as usize)
                * sizes[1].pow(monomial[1] as usize)
        });
        let nearest =
            self.landscape.levels.iter().map(|value| value.ball.sub(&level, 64).lower()).reduce(Magnitude::min);
        let lost = (terms.sum::<Magnitude>().log2() - nearest.map_or(0.0, Magnitude::log2)).clamp(0.0, 4096.0);
        // A sharp turn far from the origin, as at the tip of a flat ellipse, takes more bits than can be foreseen.
        let mut extra = 64 + lost as u32;
        loop {
            match Oval::through(self.tame.polynomial(), point, bits + extra, self.tame.context()) {
                Err(error) if error == too_close() && extra < 8 * SHARP => extra *= 2,
                outcome => return outcome,
            }
        }
    }

    fn witness(&self, point: [Rational; 2]) -> Result<Option<Witness>> {
        let Some(oval) = self.trace(&point, 0)? else { return Ok(None) };
        let (inside, is_clockwise) = oval.inside(&self.landscape)?;
        Ok(Some(Witness { gap: self.landscape.locate(&self.level_of(&point)?)?.0, point, inside, is_clockwise }))
    }

    /// Whether all values of H on a box are in a gap.
    fn stays_in(&self, gap: usize, corner: &[Ball; 2], point: &[Rational; 2]) -> bool {
        let region = [hull(&corner[0], &point[0]), hull(&corner[1], &point[1])];
        // About the middle of the box, terms cancel as they do in the value.
        let local = Bivariate::new(self.tame.polynomial(), 0, SHARP).sheared(
            &region.each_ref().map(Ball::midpoint),
            &Ball::zero(),
            SHARP,
        );
        let values = local.at(&region.map(|side| Ball::zero().widened(side.radius())), SHARP);
        let excess = |level: &CriticalValue| values.sub(&level.ball, SHARP).re();
        let (below, above) = self.landscape.levels.split_at(gap);
        below.last().is_none_or(|level| excess(level).is_positive())
            && above.first().is_none_or(|level| excess(level).is_negative())
    }

    /// A level of few bits near the middle of a gap, or well into an infinite one.
    fn middle(&self, gap: usize) -> (Rational, Magnitude) {
        let levels = &self.landscape.levels;
        let spread = levels[levels.len() - 1].ball.sub(&levels[0].ball, 64).upper();
        let step = Ball::one().shifted(if levels.len() > 1 { spread.exponent() + 1 } else { 1 });
        let low =
            gap.checked_sub(1).map_or_else(|| levels[0].ball.sub(&step, SHARP), |below| levels[below].ball.clone());
        let high = levels.get(gap).map_or_else(|| low.add(&step, SHARP), |level| level.ball.clone());
        let length = high.sub(&low, 64).lower();
        (on_grid(&low.add(&high, SHARP).shifted(-1), length.exponent() - 2), length)
    }

    /// The ovals of a gap that cross a ray from a critical point. Among them are all that have it inside.
    fn crossing(&self, index: usize, gap: usize) -> Result<Vec<Witness>> {
        let h = self.tame.polynomial();
        let [x, y] = &self.landscape.points[index].position;
        let (level, length) = self.middle(gap);
        // The ray is moved to a rational height. H does not reach the level on the way, so no oval is crossed.
        let curve = Bivariate::new(&(h - &Polynomial::constant(2, &level)), 0, SHARP);
        let finer = |ball: &Ball| {
            let top = ball.upper().exponent().max(0) + 2;
            (0..i64::from(SHARP)).map(move |drop| top - drop)
        };
        let is_near = |height: &Rational| !curve.at(&[x.clone(), hull(y, height)], SHARP).lower().is_zero();
        let height = finer(y).map(|exponent| on_grid(y, exponent)).find(is_near).ok_or_else(too_close)?;

        let section = (h - &Polynomial::constant(2, &level)).at(&[None, Some(height.clone())])?.select(&[0]);
        let mut points = Vec::new();
        for root in real_roots(&section, SHARP, self.tame.context())? {
            let corner = [root.clone(), Ball::from_rational(&height, SHARP)];
            let is_close = |point: &[Rational; 2]| {
                let own = self.level_of(point).unwrap_or_default();
                let is_central = Ball::from_rational(&(&own - &level), 64).upper() < length.shifted(-2);
                is_central && !self.landscape.is_singular(&own) && self.stays_in(gap, &corner, point)
            };
            if !root.sub(x, SHARP).re().is_negative() {
                // A root that is itself on the grid may be at a singular level, and its neighbours are not.
                let near = |exponent: i64| {
                    [0, 1].map(|k| on_grid(&root.add(&Ball::from(k).shifted(exponent), SHARP), exponent))
                };
                let mut candidates = finer(&root).flat_map(near).map(|abscissa| [abscissa, height.clone()]);
                points.push(candidates.find(is_close).ok_or_else(too_close)?);
            }
        }
        points.into_par_iter().map(|point| self.witness(point)).filter_map(Result::transpose).collect()
    }

    /// The oval of a gap that has just these critical points inside.
    fn oval_in(&self, gap: usize, inside: &[usize]) -> Result<Option<Witness>> {
        Ok(self.crossing(inside[0], gap)?.into_iter().find(|witness| witness.inside == inside))
    }

    /// The annulus that has these ovals, one for each of its gaps in turn.
    fn annulus_of(&self, witnesses: &[Witness]) -> Annulus {
        let Witness { inside, is_clockwise, gap: lowest, .. } = &witnesses[0];
        let end = |level: Option<usize>, is_inner: bool| {
            let value = level.and_then(|level| self.landscape.levels.get(level)).cloned();
            let points = self.landscape.points.iter().enumerate();
            // A loop is made of curves, so it passes through no centre.
            let on_loop = points.filter(|(index, point)| {
                Some(point.level) == level && inside.contains(index) == is_inner && point.kind != Kind::Centre
            });
            let kinds: Vec<Kind> = on_loop.map(|(_, point)| point.kind).collect();
            let limit = match kinds.first() {
                _ if value.is_none() => Limit::Infinity,
                _ if is_inner && inside.len() == 1 => Limit::Centre,
                Some(Kind::Saddle) if kinds.iter().all(|&kind| kind == Kind::Saddle) => Limit::Saddle,
                Some(Kind::Cusp) if kinds.iter().all(|&kind| kind == Kind::Cusp) => Limit::Cusp,
                _ => Limit::Loop,
            };
            End { value, limit }
        };
        // The point is taken from the widest gap, which keeps it far from critical points.
        let width = |witness: &Witness| self.middle(witness.gap).1.exponent();
        let widest =
            witnesses.iter().fold(&witnesses[0], |best, other| if width(other) > width(best) { other } else { best });
        Annulus {
            point: widest.point.clone(),
            ends: [end(lowest.checked_sub(1), *is_clockwise), end(Some(lowest + witnesses.len() - 1), !is_clockwise)],
            inside: inside.iter().map(|&index| self.landscape.points[index].position.clone()).collect(),
            rises_outward: *is_clockwise,
        }
    }

    /// All annuli, the inner ones first.
    ///
    /// # Errors
    /// A limit or a cancellation.
    pub fn annuli(&self) -> Result<Vec<Annulus>> {
        self.tame.context().stage("ovals");
        // H has an extremum inside each oval, which is neither a saddle nor a cusp.
        let points = self.landscape.points.iter().enumerate();
        let extrema = points.filter(|(_, point)| matches!(point.kind, Kind::Centre | Kind::Degenerate));
        let searches: Vec<(usize, usize)> =
            extrema.flat_map(|(index, _)| (0..=self.landscape.levels.len()).map(move |gap| (index, gap))).collect();
        let found: Vec<Vec<Witness>> =
            searches.into_iter().try_map_on_threads(|(index, gap)| self.crossing(index, gap))?;
        let mut witnesses = found.concat();
        witnesses.arrange_by_key(|witness| (witness.inside.len(), witness.inside.clone(), witness.gap));
        witnesses.dedup_by(|a, b| (&a.inside, a.gap) == (&b.inside, b.gap));
        Ok(witnesses.chunk_by(|a, b| a.inside == b.inside).map(|run| self.annulus_of(run)).collect())
    }

    /// The annulus of the oval through a point.
    ///
    /// # Errors
    /// [`Error::NoOval`], a limit or a cancellation.
    pub fn annulus(&self, point: &[Rational; 2]) -> Result<Annulus> {
        self.tame.context().stage("ovals");
        let (gap, is_critical) = self.landscape.locate(&self.level_of(point)?)?;
        let first = if is_critical { self.beside(point, gap)? } else { self.witness(point.clone())? };
        let first = first.ok_or(Error::NoOval("its level curve is unbounded"))?;
        let gaps = 0..=self.landscape.levels.len();
        let run = |gaps: &mut dyn Iterator<Item = usize>| -> Result<Vec<Witness>> {
            gaps.map_while(|gap| self.oval_in(gap, &first.inside).transpose()).collect()
        };
        let (lower, higher) = on_two_threads(|| run(&mut (0..first.gap).rev()), || run(&mut gaps.skip(first.gap)));
        let witnesses: Vec<Witness> = lower?.into_iter().rev().chain(higher?).collect();
        if witnesses.is_empty() { Err(too_close()) } else { Ok(self.annulus_of(&witnesses)) }
    }

    /// A point at a critical level is on an oval if the points just below and above it are on ovals of one annulus.
    fn beside(&self, point: &[Rational; 2], level: usize) -> Result<Option<Witness>> {
        let h = self.tame.polynomial();
        let slopes = [0, 1].map(|variable| h.derivative(variable));
        let axis = (0..2).find(|&axis| slopes[axis].at(&point.clone().map(Some)).is_ok_and(|slope| !slope.is_zero()));
        let axis = axis.ok_or(Error::NoOval("it is a critical point"))?;
        let slope = Bivariate::new(&slopes[axis], 0, SHARP);
        let mut step = Rational::from_integer(1.into());
        for _ in 0..SHARP {
            step /= Rational::from_integer(2.into());
            let mut region = position(point, SHARP);
            region[axis] = region[axis].clone().widened(Ball::from_rational(&step, 8).upper());
            let moved = [-step.clone(), step.clone()].map(|step| {
                let mut moved = point.clone();
                moved[axis] += step;
                moved
            });
            let is_near = |point: &[Rational; 2]| {
                let found = self.level_of(point).and_then(|own| self.landscape.locate(&own));
                found.is_ok_and(|(gap, is_critical)| !is_critical && (level..=level + 1).contains(&gap))
            };
            // H is monotonic between the two points, and crosses no other critical level.
            if !slope.at(&region, SHARP).lower().is_zero() && moved.iter().all(is_near) {
                let [first, second] = moved.map(|point| self.witness(point));
                return match (first?, second?) {
                    (Some(first), Some(second)) if first.inside == second.inside => Ok(Some(first)),
                    (None, None) => Err(Error::NoOval("its level curve is unbounded, or runs into a critical point")),
                    _ => Err(Error::NoOval("its level curve runs into a critical point")),
                };
            }
        }
        Err(too_close())
    }
}
