//! The path, and the bounds on V along it. They do not depend on the precision that rows are carried to.

use manin_algebra::Context;
use num_complex::Complex64;
use rayon::prelude::*;

use super::growth::{Growth, Rounded};
use super::infinity::RATIO_BITS;
use super::route::{Leg, Spectrum};
use super::{ILL_CONDITIONED, Pencil, units};
use crate::doubles::{Doubles, Scaling, Table};
use crate::fixed::inverse;
use crate::{Ball, Magnitude, Matrix, Result};

/// The bits to which the matrix of a leg is found for the bounds, and those that it must then have.
pub(super) const BITS: u32 = 88;
const LEAST_BITS: f64 = 68.0;
/// A leg that is too long for doubles is halved at most so often.
const MAX_HALVINGS: u32 = 4;

/// The way from 0 to infinity for the systems of some levels a.
///
/// Its bounds hold for each solution whose V̂ at the end is at most 1 in the `outermost` units.
pub struct Escape {
    /// The numerators of the levels, which are at most the denominator.
    pub(super) levels: Vec<i64>,
    pub(super) stations: Vec<Station>,
    /// For each level, a bound on V̂(0).
    pub(super) at_start: Vec<Vec<Magnitude>>,
    /// The last t.
    pub(super) end: Ball,
    pub(super) outermost: Scaling,
}

/// A leg, with all that a row needs to go along it.
pub(super) struct Station {
    pub(super) leg: Leg,
    /// The units of V, and those of V̂.
    pub(super) plain: Scaling,
    pub(super) scaling: Scaling,
    /// For each level, a bound on V̂ along the leg, in its units.
    pub(super) reach: Vec<Magnitude>,
    /// About how many bits those bounds are too large.
    pub(super) loss: u32,
    /// About how many bits the rounding of a row grows by, in its series and its bound.
    pub(super) guard: u32,
}

struct Surveyor<'a> {
    pencil: &'a Pencil,
    levels: &'a [i64],
    spectrum: Spectrum,
    first: Table,
    action: Table,
    /// The units in which A is balanced.
    balanced: Scaling,
    context: &'a Context,
}

/// A station whose bounds are still to be chained, and the growth along it for each level.
type Surveyed = (Station, Vec<Growth>);

impl Escape {
    /// `None` if A may be singular, or the balls of the pencil are too wide.
    ///
    /// # Errors
    /// [`ILL_CONDITIONED`], or a cancellation.
    pub fn new(pencil: &Pencil, levels: &[i64], context: &Context) -> Result<Option<Self>> {
        let first = Table::of_balls(&pencil.first);
        let balanced = first.balance(Scaling::none(pencil.size()), Magnitude::ZERO);
        let matrix = balanced.of_matrix(&pencil.first);
        let guess = || Some(matrix.eliminated(8 * BITS, Ball::midpoint));
        let Some(reciprocal) = inverse(&matrix, BITS, guess, context)? else { return Ok(None) };
        let spectrum = Spectrum::new(&matrix, &reciprocal);

        let outer = Table::of_balls(&pencil.diagonal.first);
        let outermost = outer.perron();
        // The factor 2 leaves room for the balls of another precision.
        let legs = spectrum.route(outer.norm(&outermost).shifted(RATIO_BITS + 1))?;
        let end = legs.last().map_or_else(Ball::zero, Leg::end);

        let action = Table::of_balls(&pencil.action);
        let surveyor = Surveyor { pencil, levels, spectrum, first, action, balanced, context };
        let surveyed = legs.into_par_iter().with_max_len(1).map(|leg| surveyor.survey(leg, MAX_HALVINGS));
        let Some(surveyed) = surveyed.collect::<Result<Option<Vec<_>>>>()? else { return Ok(None) };
        let (stations, growths): (_, Vec<_>) = surveyed.into_iter().flatten().unzip();
        let mut escape = Self { levels: levels.to_vec(), stations, at_start: Vec::new(), end, outermost };
        for level in 0..levels.len() {
            escape.chain(pencil, growths.iter().map(|own| &own[level]));
        }
        Ok(Some(escape))
    }

    /// About how many more bits the pencil and the rows need than the answer gets.
    pub fn loss(&self) -> u32 {
        self.stations.iter().map(|station| station.loss + station.guard).max().unwrap_or(0)
    }

    /// Carries the bound of one level from the end to 0. One solution goes along in doubles, to show what that loses.
    fn chain<'a>(&mut self, pencil: &Pencil, growths: impl DoubleEndedIterator<Item = &'a Growth>) {
        let [change, back] = [&pencil.diagonal.change, &pencil.diagonal.back].map(Table::of_balls);
        let mut bound = back.times(&units(&self.outermost));
        let mut probe: Vec<(Complex64, Magnitude)> =
            bound.iter().zip(0..).map(|(&size, k)| (Complex64::from_polar(1.0, f64::from(k * k)), size)).collect();
        for (station, growth) in self.stations.iter_mut().rev().zip(growths.rev()) {
            let shifted = |column: &[Magnitude], sign: i64| -> Vec<Magnitude> {
                column.iter().zip(&station.plain.0).map(|(size, unit)| size.shifted(sign * unit)).collect()
            };
            let [at_start, along] = growth.bounds(&shifted(&bound, -1)).map(|column| shifted(&column, 1));
            station.reach.push(station.scaling.norm(&change.times(&along)));
            bound = at_start;

            let sizes: Vec<Magnitude> = probe.iter().map(|(_, size)| *size).collect();
            let (top, sizes) = (station.plain.norm(&sizes), shifted(&sizes, -1));
            let column = Doubles::from_fn(sizes.len(), 1, |i, _| probe[i].0 * (sizes[i] / top).to_f64());
            let column = growth.back.times(&column);
            for (i, (own, unit)) in probe.iter_mut().zip(&station.plain.0).enumerate() {
                let (size, angle) = column.at(i, 0).to_polar();
                *own = (Complex64::from_polar(1.0, angle), top * Magnitude::new(size.max(f64::EPSILON), *unit));
            }
            let found = station.plain.norm(&probe.iter().map(|(_, size)| *size).collect::<Vec<_>>());
            station.loss = station.loss.max((station.plain.norm(&bound).log2() - found.log2()).max(0.0) as u32);
        }
        self.at_start.push(change.times(&bound));
    }
}

impl Surveyor<'_> {
    /// A leg or its parts. `None` if the balls of the pencil are too wide.
    fn survey(&self, leg: Leg, halvings: u32) -> Result<Option<Vec<Surveyed>>> {
        let Self { pencil, context, .. } = *self;
        let unit = leg.start.upper().exponent().max(self.spectrum.median());
        let rough = self.action.plus(-unit, &self.first).balance(self.balanced.clone(), Magnitude::ONE);
        let Some(resolvent) = leg.resolvent(&pencil.first, &rough, BITS, context)? else { return Ok(None) };
        if resolvent[(0, 0)].radius().log2()
            > -LEAST_BITS + Table::of_balls(&resolvent).norm(&Scaling::none(pencil.size())).log2()
        {
            return Ok(None);
        }
        let finer = self.refine(&resolvent, &rough);
        let (plain, resolvent) = (rough.then(&finer), Rounded::new(&resolvent, |i, j| finer.shift(i, j)));
        let growth = |&level: &i64| {
            let action = Rounded::new(&self.lowered(level), |i, j| plain.shift(i, j));
            Growth::new(&resolvent, &action, leg.beta(), context)
        };
        if let Some(growths) = self.levels.iter().map(growth).collect::<Result<Option<Vec<_>>>>()? {
            return Ok(Some(vec![(self.station(leg, plain, &resolvent.doubles, &growths), growths)]));
        }
        let halvings = halvings.checked_sub(1).ok_or(ILL_CONDITIONED)?;
        let halves = self.spectrum.halves(&leg).into_par_iter().map(|half| self.survey(half, halvings));
        Ok(halves.collect::<Result<Option<Vec<_>>>>()?.map(|halves| halves.into_iter().flatten().collect()))
    }

    /// The change of some units in which H and H·B are balanced.
    fn refine(&self, resolvent: &Matrix, rough: &Scaling) -> Scaling {
        let resolvent = Doubles::of_balls(resolvent, |_, _| 0);
        let action = Doubles::of_balls(&self.pencil.action, |i, j| rough.shift(i, j));
        let mut sizes = resolvent.sizes();
        sizes.add(1.0, &resolvent.times(&action).sizes());
        // B itself must not grow without end, where H has a zero block.
        sizes.add(1.0 / 64.0, &action.sizes());
        sizes.to_table().balance(Scaling::none(self.pencil.size()), Magnitude::ONE)
    }

    /// B − a.
    fn lowered(&self, level: i64) -> Matrix {
        let Pencil { action, degrees, denominator, .. } = self.pencil;
        let exponent = |i: usize| Ball::from(degrees[i] - level).div(&(*denominator).into(), BITS);
        Matrix::from_fn(action.rows(), action.rows(), |i, j| if i == j { exponent(i) } else { action[(i, j)].clone() })
    }

    /// Finds the units of V̂, and the bits that a row needs to spare in them.
    fn station(&self, leg: Leg, plain: Scaling, resolvent: &Doubles, growths: &[Growth]) -> Station {
        /// The rounding of each lane and each term adds up, and the bound on the residual has a few small factors.
        const SUMMED_BITS: f64 = 18.0;
        let diagonal = &self.pencil.diagonal;
        let [change, back] =
            [&diagonal.change, &diagonal.back].map(|own| Doubles::of_balls(own, |i, j| plain.shift(i, j)));
        let changed = change.times(resolvent).times(&back).sizes().to_table();
        let finer = changed.balance(Scaling::none(self.pencil.size()), Magnitude::ONE);
        let spread = growths.iter().map(Growth::spread).fold(1.0, f64::max);
        let guard = 2.0 * changed.norm(&finer).log2().max(0.0) + spread.log2() + (self.pencil.size() as f64).log2();
        let guard = (guard + SUMMED_BITS).min(1e4) as u32;
        Station { leg, scaling: plain.then(&finer), plain, reach: Vec::new(), loss: 0, guard }
    }
}
