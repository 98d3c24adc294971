//! Rows from t = 0 to infinity, along a path that has been surveyed.

use manin_algebra::Context;
use manin_algebra::internal::OnThreads;
use rayon::prelude::*;

use super::frame::Frame;
use super::infinity::Infinity;
use super::rows::{Carried, Passage, Products};
use super::survey::{self, Escape, Station};
use super::{Pencil, Rows, subtracted};
use crate::doubles::Table;
use crate::fixed::inverse;
use crate::fixed::operand::Operand;
use crate::{Ball, Matrix, Result};

/// Long division is cheaper than an inverse to all bits if the rows times the bits are below this many times the size.
const DIVISION_RATIO: usize = 16;

impl Escape {
    /// The same functions, as functions of the Zᵢ, to about so many bits. The powers of T are principal at the end of the
    /// path. The pencil is that of the survey, to [`Escape::loss`] more bits. `None` if its balls are too wide.
    pub fn carry(&self, pencil: &Pencil, rows: &[Rows], bits: u32, context: &Context) -> Result<Option<Vec<Matrix>>> {
        let precision = bits + self.loss();
        let Some(starts) = self.at_origin(pencil, rows, precision, context)? else { return Ok(None) };
        // More rows than the size are combinations of those of the identity.
        let is_many = |start: &Matrix| start.rows() > pencil.size();
        let mut carried = Vec::new();
        for (start, own) in starts.iter().zip(rows) {
            let basis = if is_many(start) { &Matrix::identity(pencil.size()) } else { start };
            carried.extend((0..basis.rows()).map(|i| (own.level, basis.row(i).to_vec())));
        }
        let Some(carried) = self.along_path(pencil, carried, bits, context)? else { return Ok(None) };

        let infinity = Infinity::new(pencil, &self.end, &self.outermost, bits)?;
        let ends = carried.iter().try_map_on_threads(|row| infinity.leading(row, self.levels[row.level], context))?;
        let mut ends = ends.into_iter();
        let finish = |start: &Matrix| {
            let end = Matrix::from_rows(pencil.size(), ends.by_ref().take(start.rows().min(pencil.size())).collect());
            if is_many(start) { start.mul(&end, precision) } else { Ok(end) }
        };
        starts.iter().map(finish).collect::<Result<_>>().map(Some)
    }

    /// The functions as rows on V̂(0). The k-th derivative obeys the system of the level a + k, so the next one is
    /// −A⁻¹·(B − a − k) times it, and Horner's rule applies.
    fn at_origin(
        &self,
        pencil: &Pencil,
        rows: &[Rows],
        precision: u32,
        context: &Context,
    ) -> Result<Option<Vec<Matrix>>> {
        let (size, station) = (pencil.size(), &self.stations[0]);
        let mut resolvent = Matrix::identity(size);
        if rows.iter().any(|own| own.layers.len() > 1) {
            let Some(found) = self.resolvent(pencil, station, precision, context)? else { return Ok(None) };
            let reciprocal = Ball::one().div(&pencil.degrees.denominator.into(), precision);
            let entry = |i, j| found[(i, j)].mul(&reciprocal, precision).shifted(station.diagonal.units.shift(j, i));
            resolvent = Matrix::from_fn(size, size, entry);
        }
        let start = |Rows { level, layers }: &Rows| {
            let mut sum = layers[layers.len() - 1].mul(&pencil.diagonal.back, precision)?;
            for (k, layer) in layers.iter().enumerate().rev().skip(1) {
                let exponents = pencil.degrees.exponents(self.levels[*level] + k as i64 * pencil.degrees.denominator);
                let solved = sum.mul(&resolvent, precision)?;
                let entry = |i, j: usize| solved[(i, j)].mul(&i64::from(exponents[j]).into(), precision);
                sum = Matrix::from_fn(layer.rows(), size, entry)
                    .add(&layer.mul(&pencil.diagonal.back, precision)?, precision)?;
            }
            Ok(sum)
        };
        rows.iter().try_map_on_threads(start).map(Some)
    }

    /// Carries rows on V̂ from 0 to the end of the path.
    fn along_path(
        &self,
        pencil: &Pencil,
        rows: Vec<(usize, Vec<Ball>)>,
        bits: u32,
        context: &Context,
    ) -> Result<Option<Vec<Carried>>> {
        let is_few = rows.len() * (bits + self.loss()) as usize <= DIVISION_RATIO * pencil.size();
        if !is_few || self.stations.iter().any(|station| station.short.is_none()) {
            let change = Table::of_balls(&self.frame.change);
            let bounds: Vec<_> = self.at_start.iter().map(|bound| change.times(bound)).collect();
            let rows = rows.iter().map(|(level, row)| Carried::new(row, *level, &bounds[*level])).collect();
            return self.along_legs(pencil, rows, &|station| self.direct(pencil, station, bits, context), context);
        }
        let fresh =
            if self.frame.precision < pencil.precision { Some(self.frame.again(pencil, context)?) } else { None };
        let Some(frame) = fresh.as_ref().map_or(Some(&self.frame), Option::as_ref) else { return Ok(None) };
        let times =
            |row: Vec<Ball>, matrix: &Matrix| Matrix::from_rows(pencil.size(), vec![row]).mul(matrix, pencil.precision);
        let enter = |(level, row): (usize, Vec<Ball>)| {
            Ok(Carried::new(times(row, &frame.change)?.row(0), level, &self.at_start[level]))
        };
        let leave = |Carried { row, level, error }| {
            let moved = Carried::new(times(row, &frame.back)?.row(0), level, &self.outermost.units());
            Ok(Carried { error: error + moved.error, ..moved })
        };
        let rows = rows.into_iter().map(enter).collect::<Result<_>>()?;
        let rows = self.along_legs(pencil, rows, &|station| Ok(divided(pencil, frame, station, bits)), context)?;
        rows.map(|rows| rows.into_iter().map(leave).collect()).transpose()
    }

    /// Each thread prepares one leg, and then all take the rows along those legs.
    fn along_legs<'a>(
        &'a self,
        pencil: &Pencil,
        mut rows: Vec<Carried>,
        prepare: &(dyn Fn(&'a Station) -> Result<Option<Passage<'a>>> + Sync),
        context: &Context,
    ) -> Result<Option<Vec<Carried>>> {
        let threads = rayon::current_num_threads();
        // The last of an odd few has a thread to spare too.
        let is_shared = rows.len() < 2 * threads && !rows.len().is_multiple_of(threads);
        for stations in self.stations.chunks(threads) {
            let passages: Option<Vec<Passage>> = stations.iter().try_map_on_threads(prepare)?.into_iter().collect();
            let Some(passages) = passages else { return Ok(None) };
            rows.par_iter_mut().with_max_len(1).try_for_each(|row| {
                let exponents = (&pencil.degrees.exponents(self.levels[row.level])[..], pencil.degrees.denominator);
                passages.iter().try_for_each(|passage| row.advance(passage, exponents, is_shared, context))
            })?;
        }
        Ok(Some(rows))
    }

    /// A leg for rows on V̂.
    fn direct<'a>(
        &self,
        pencil: &Pencil,
        station: &'a Station,
        bits: u32,
        context: &Context,
    ) -> Result<Option<Passage<'a>>> {
        let bits = bits + station.loss + station.diagonal.guard;
        let products = |resolvent: Matrix| Products::Direct(Operand::new(&resolvent, &station.leg.length(), bits));
        let passage =
            |resolvent| Passage { leg: &station.leg, products: products(resolvent), measure: &station.diagonal, bits };
        Ok(self.resolvent(pencil, station, bits, context)?.map(passage))
    }

    /// (c − Â)⁻¹ for the start of a leg, in the units of V̂ there. Where doubles give no guess, the frame does.
    fn resolvent(&self, pencil: &Pencil, station: &Station, bits: u32, context: &Context) -> Result<Option<Matrix>> {
        let Station { leg, framed, diagonal, .. } = station;
        let guess = || {
            let Frame { first, change, back, precision, .. } = &self.frame;
            let rough = leg.resolvent(first, &framed.units, survey::BITS + diagonal.guard, context).ok()??;
            // Next to a singular point the guess needs the bits of the midpoints that lie below the radii.
            let rough = framed.units.undone(&rough.midpoint());
            Some(diagonal.units.of_matrix(&change.mul(&rough, *precision).ok()?.mul(back, *precision).ok()?))
        };
        Ok(inverse(&diagonal.units.of_matrix(&subtracted(&leg.start, &pencil.diagonal.first)), bits, guess, context)?)
    }
}

/// A leg for rows on Ṽ, if it has a short H.
fn divided<'a>(pencil: &Pencil, frame: &Frame, station: &'a Station, bits: u32) -> Option<Passage<'a>> {
    let Station { leg, framed, short, loss, .. } = station;
    let (bits, degrees) = (bits + loss + framed.guard, &pencil.degrees.numerators);
    let reciprocal = Ball::from(-1).div(&leg.length(), 2 * bits);
    let lower = |i: usize, j: usize| if degrees[i] > degrees[j] { frame.action[(i, j)].clone() } else { Ball::zero() };
    let products = Products::Divided {
        short: short.as_ref()?,
        divisor: Operand::new(&framed.units.of_matrix(&subtracted(&leg.start, &frame.first)), &reciprocal, bits),
        lowering: Operand::new(
            &framed.units.of_matrix(&Matrix::from_fn(degrees.len(), degrees.len(), lower)),
            &Ball::one(),
            bits,
        ),
    };
    Some(Passage { leg, products, measure: framed, bits })
}
