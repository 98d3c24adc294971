//! The path, and the bounds on V along it. They do not depend on the precision that rows are carried to.

use manin_algebra::Context;
use manin_algebra::internal::OnThreads;
use rayon::prelude::*;

use super::chain::Chain;
use super::frame::Frame;
use super::growth::{Growth, Rounded, largest};
use super::infinity::RATIO_BITS;
use super::route::{Leg, Spectrum};
use super::rows::SHORT_LIMBS;
use super::{Degrees, ILL_CONDITIONED, Pencil, scaled};
use crate::doubles::{Doubles, Scaling, Table};
use crate::fixed::LIMB_BITS;
use crate::fixed::operand::Operand;
use crate::{Ball, Magnitude, Result};

/// The bits to which the matrices of a leg are found for the bounds, and those that they must then have.
pub(super) const BITS: u32 = SHORT_LIMBS as u32 * LIMB_BITS - 8;
const LEAST_BITS: i64 = 50;
/// An inverse loses about so many bits.
const CANCELLED_BITS: u32 = 16;
/// Matrices with a greater norm than this are worth another frame.
const LARGE_NORM: f64 = 100.0;
/// From this size on, a few rows may be better served by long division.
const LARGE_SIZE: usize = 48;
/// A leg that is too long for doubles is halved at most so often.
const MAX_HALVINGS: u32 = 4;

/// The way from 0 to infinity for the systems of some levels a.
///
/// Its bounds hold for each solution whose V̂ at the end is at most 1 in the `outermost` units.
pub struct Escape {
    /// The numerators of the levels, which are at most the denominator.
    pub(super) levels: Vec<i64>,
    pub(super) stations: Vec<Station>,
    pub(super) frame: Frame,
    /// For each level, a bound on Ṽ(0).
    pub(super) at_start: Vec<Vec<Magnitude>>,
    /// The last t.
    pub(super) end: Ball,
    pub(super) outermost: Scaling,
}

/// A leg, with all that a row needs to go along it.
pub(super) struct Station {
    pub(super) leg: Leg,
    /// For rows on Ṽ, and for rows on V̂.
    pub(super) framed: Measure,
    pub(super) diagonal: Measure,
    /// H in the first of those, to a few limbs. It is kept only for a large system.
    pub(super) short: Option<Operand>,
    /// About how many bits the bounds are too large.
    pub(super) loss: u32,
}

/// The sizes along a leg in one basis.
pub(super) struct Measure {
    pub(super) units: Scaling,
    /// For each level, a bound on V in those units.
    pub(super) reach: Vec<Magnitude>,
    /// About how many bits the rounding of a row grows by, in its series and its bound.
    pub(super) guard: u32,
}

struct Surveyor<'a> {
    degrees: &'a Degrees,
    levels: &'a [i64],
    spectrum: &'a Spectrum,
    frame: Frame,
    /// The sizes of its A and B.
    first: Table,
    action: Table,
    context: &'a Context,
}

/// The matrices H and H·B of a leg, in the units in which they are balanced.
struct Matrices {
    units: Scaling,
    resolvent: Rounded,
    product: Rounded,
    short: Option<Operand>,
}

/// A station whose bounds are still to be chained, and the growth along it for each level.
type Surveyed = (Station, Vec<Growth>);

impl Escape {
    /// `None` if A may be singular, or the balls of the pencil are too wide.
    ///
    /// # Errors
    /// [`ILL_CONDITIONED`], or a cancellation.
    pub fn new(pencil: &Pencil, levels: &[i64], context: &Context) -> Result<Option<Self>> {
        if pencil.accuracy() < f64::from(BITS + CANCELLED_BITS) {
            return Ok(None);
        }
        let Some(spectrum) = Spectrum::new(&pencil.first, &pencil.degrees, BITS, context)? else { return Ok(None) };
        let outer = Table::of_balls(&pencil.diagonal.first);
        let root = pencil.degrees.root(&outer);
        let outermost = outer.perron(root, &pencil.degrees.graded(root.shifted(RATIO_BITS)));
        // The factor 2 leaves room for the balls of another precision.
        let legs = spectrum.route(outer.norm(&outermost).shifted(RATIO_BITS + 1))?;
        let end = legs.last().map_or_else(Ball::zero, Leg::end);

        let plain = Surveyor::new(&pencil.degrees, levels, &spectrum, Frame::plain(pencil), context);
        let surveyor = plain.reframed(pencil, &legs)?;
        let surveyed = legs.into_par_iter().with_max_len(1).map(|leg| surveyor.survey(leg, MAX_HALVINGS));
        let Some(surveyed) = surveyed.collect::<Result<Option<Vec<_>>>>()? else { return Ok(None) };
        let (stations, growths): (_, Vec<_>) = surveyed.into_iter().flatten().unzip();
        let mut escape =
            Self { levels: levels.to_vec(), stations, frame: surveyor.frame, at_start: Vec::new(), end, outermost };
        for level in 0..levels.len() {
            escape.chain(growths.iter().map(|own| &own[level]));
        }
        Ok(Some(escape))
    }

    /// About how many more bits the pencil and the rows need than the answer gets.
    pub fn loss(&self) -> u32 {
        self.stations
            .iter()
            .map(|station| station.loss + station.diagonal.guard.max(station.framed.guard))
            .max()
            .unwrap_or(0)
    }

    /// About how many bits the radii of a row grow by.
    pub fn amplification(&self) -> u32 {
        self.stations.first().map_or(0, |station| station.loss + station.diagonal.guard / 2)
    }

    /// Carries the bound of one level from the end to 0.
    fn chain<'a>(&mut self, growths: impl DoubleEndedIterator<Item = &'a Growth>) {
        let [change, back] = [&self.frame.change, &self.frame.back].map(Table::of_balls);
        let mut chain = Chain::new(&back.times(&self.outermost.units()));
        for (station, growth) in self.stations.iter_mut().rev().zip(growths.rev()) {
            let along = chain.step_back(growth, &station.framed.units);
            station.framed.reach.push(station.framed.units.norm(&along));
            station.diagonal.reach.push(station.diagonal.units.norm(&change.times(&along)));
            station.loss = station.loss.max(chain.loss());
        }
        self.at_start.push(chain.bound());
    }
}

impl<'a> Surveyor<'a> {
    fn new(
        degrees: &'a Degrees,
        levels: &'a [i64],
        spectrum: &'a Spectrum,
        frame: Frame,
        context: &'a Context,
    ) -> Self {
        let [first, action] = [&frame.first, &frame.action].map(Table::of_balls);
        Self { degrees, levels, spectrum, frame, first, action, context }
    }

    /// The same in a better frame, if it needs one. The early legs, among the eigenvalues, are the worst.
    fn reframed(self, pencil: &Pencil, legs: &[Leg]) -> Result<Self> {
        let is_large = |own: &Matrices| own.resolvent.doubles.sizes().totals().into_iter().any(|sum| sum > LARGE_NORM);
        let Some(first) = self.matrices(&legs[0])?.filter(is_large) else { return Ok(self) };
        let later =
            [legs.len() / 5, 2 * legs.len() / 5].into_iter().try_map_on_threads(|index| self.matrices(&legs[index]))?;
        let mut matrices = Vec::new();
        for own in later.iter().flatten().chain([&first]) {
            let shift = |i, j| (first.units.shift(i, j) - own.units.shift(i, j)) as f64;
            let moved = |matrix: &Rounded| {
                Doubles::from_fn(pencil.size(), pencil.size(), |i, j| matrix.doubles.at(i, j) * shift(i, j).exp2())
            };
            matrices.extend([&own.resolvent, &own.product].map(moved));
        }
        Ok(match Frame::balanced(pencil, matrices, &first.units, self.context)? {
            Some(frame) => Self::new(self.degrees, self.levels, self.spectrum, frame, self.context),
            None => self,
        })
    }

    /// `None` if the balls of the pencil are too wide.
    fn matrices(&self, leg: &Leg) -> Result<Option<Matrices>> {
        let unit = leg.start.upper().exponent().max(self.spectrum.median());
        let graded = self.degrees.graded(Magnitude::power_of_two(unit));
        let rough = self.action.plus(-unit, &self.first).balance(graded, Magnitude::ONE);
        let Some(resolvent) = leg.resolvent(&self.frame.first, &rough, BITS, self.context)? else { return Ok(None) };
        let resolvent = scaled(&resolvent, &leg.length(), BITS);
        let product = resolvent.mul(&rough.of_matrix(&self.frame.action), BITS)?;

        let none = Scaling::none(product.rows());
        let sizes = Table::of_balls(&resolvent).plus(0, &Table::of_balls(&product));
        let norm = sizes.norm(&none);
        if product.entries().iter().any(|entry| entry.radius().shifted(LEAST_BITS) > norm) {
            return Ok(None);
        }
        let finer = sizes.balance(none, Magnitude::ONE);
        let short =
            (product.rows() >= LARGE_SIZE).then(|| Operand::new(&finer.of_matrix(&resolvent), &Ball::one(), BITS));
        let [resolvent, product] = [&resolvent, &product].map(|own| Rounded::new(own, |i, j| finer.shift(i, j)));
        Ok(Some(Matrices { units: rough.then(&finer), resolvent, product, short }))
    }

    /// A leg or its parts. `None` if the balls of the pencil are too wide.
    fn survey(&self, leg: Leg, halvings: u32) -> Result<Option<Vec<Surveyed>>> {
        let Some(matrices) = self.matrices(&leg)? else { return Ok(None) };
        let Matrices { resolvent, product, .. } = &matrices;
        let growth = |&level: &i64| {
            let action = product.less(level as f64 / self.degrees.denominator as f64, resolvent);
            Growth::new(resolvent, &action, leg.beta(), self.context)
        };
        if let Some(growths) = self.levels.iter().map(growth).collect::<Result<Option<Vec<_>>>>()? {
            return Ok(Some(vec![(self.station(leg, matrices, &growths), growths)]));
        }
        let halvings = halvings.checked_sub(1).ok_or(ILL_CONDITIONED)?;
        let halves = self.spectrum.halves(&leg).into_par_iter().map(|half| self.survey(half, halvings));
        Ok(halves.collect::<Result<Option<Vec<_>>>>()?.map(|halves| halves.into_iter().flatten().collect()))
    }

    /// Finds the units of V̂, and the bits that a row needs to spare.
    fn station(&self, leg: Leg, Matrices { units, resolvent, short, .. }: Matrices, growths: &[Growth]) -> Station {
        /// The rounding of each term adds up, and the bound on the residual has a few small factors.
        const SUMMED_BITS: f64 = 18.0;
        let size = self.degrees.numerators.len();
        let [change, back] =
            [&self.frame.change, &self.frame.back].map(|own| Doubles::of_balls(own, |i, j| units.shift(i, j)));
        let changed = change.times(&resolvent.doubles).times(&back).sizes().to_table();
        let finer = changed.balance(Scaling::none(size), Magnitude::ONE);

        let spread = growths.iter().map(|own| largest(&own.spread)).fold(1.0, f64::max) * size as f64;
        let measure = |units: Scaling, factors: [Magnitude; 2]| {
            let guard = factors.iter().map(|own| own.log2().max(0.0)).sum::<f64>() + spread.log2() + SUMMED_BITS;
            Measure { units, reach: Vec::new(), guard: guard.min(1e4) as u32 }
        };
        let norm = Magnitude::new(largest(&resolvent.doubles.sizes().totals()), 0);
        let diagonal = measure(units.then(&finer), [changed.norm(&finer); 2]);
        let framed = measure(units.clone(), [norm * norm, self.action.norm(&units)]);
        Station { leg, framed, diagonal, short, loss: 0 }
    }
}
