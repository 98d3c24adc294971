//! Carries one solution of the system in the eigenbasis along a straight line, in steps.

use manin_algebra::Context;
use manin_numeric::internal::distance_to_segment;
use manin_numeric::{Ball, Magnitude, Matrix};

use super::frame::{System, square_root};
use super::star::{polar, room};
use crate::Result;
use manin_numeric::internal::okubo::{BENDS, Errors, Residues, Shape, Step, longest};

/// The coefficients have so many more bits than the solutions.
pub(super) const GUARD: u32 = 112;
/// The terms of a step shrink by about this factor.
const RATE: f64 = 0.44;
/// The bits of a solution that are kept below its error.
const SPARE: i64 = 12;
/// A walk stops at so many steps, and a forecast of its loss at so many bits.
const MAX_STEPS: usize = 1 << 16;
const MAX_LOSS: f64 = 4096.0;

/// A solution at a point.
#[derive(Clone)]
pub(super) struct Column {
    point: Ball,
    entries: Vec<Ball>,
}

/// Some solutions as the columns of a matrix.
pub(super) fn side_by_side(columns: &[Column]) -> Matrix {
    Matrix::from_fn(columns.len(), columns.len(), |i, j| columns[j].entries[i].clone())
}

pub(super) struct Walker<'a> {
    system: &'a System,
    context: &'a Context,
    precision: u32,
    residues: Residues,
}

/// Where a step ends, and its β times [`BENDS`].
struct Move {
    end: Ball,
    bend: i32,
}

impl<'a> Walker<'a> {
    pub(super) fn new(system: &'a System, precision: u32, context: &'a Context) -> Self {
        Self { system, context, precision: precision + GUARD, residues: Residues::new(&system.residues, precision) }
    }

    /// The next step towards a point, with the bend that takes it furthest.
    fn next_move(&self, start: &Ball, end: &Ball, critical: Option<usize>) -> Move {
        let way = end.sub(start, self.precision);
        let others = self.system.values.iter().enumerate().filter(|(j, _)| Some(*j) != critical);
        let gaps: Vec<Ball> = others.map(|(_, value)| start.sub(value, 64)).collect();
        // So short a way needs no direction, and the ball of its end may leave it none.
        if gaps.iter().all(|gap| way.upper().shifted(7) < gap.lower()) {
            return Move { end: end.clone(), bend: 0 };
        }
        // Lengths are in the unit 2^`scale` of the way, in which the nearest value is about 1 away.
        let nearest = gaps.iter().map(Ball::upper).fold(Magnitude::INFINITE, Magnitude::min);
        let scale = nearest.exponent() - way.upper().exponent();
        let reciprocal = Ball::one().div(&way.clone().rounded(64), 64).shifted(-scale);
        let place = |gap: &Ball| gap.mul(&reciprocal, 64).to_f64().map(|part| part.clamp(-1e100, 1e100));
        let places: Vec<[f64; 2]> = gaps.iter().map(place).collect();

        let widest = if critical.is_some() { 0 } else { (RATE * f64::from(BENDS)) as i32 };
        let whole = Magnitude::power_of_two(-scale).to_f64();
        let mut best = (0, 0.0);
        // The least bend that reaches the end serves.
        for bend in (0..=widest).flat_map(|bend| [bend, -bend]) {
            let part = longest(&places, f64::from(bend) / f64::from(BENDS), RATE);
            if part >= whole {
                return Move { end: end.clone(), bend };
            } else if part > 1.05 * best.1 {
                best = (bend, part);
            }
        }
        let part = polar(Magnitude::new(best.1, scale), 0.0);
        Move { end: start.add(&way.mul(&part, self.precision), self.precision).midpoint(), bend: best.0 }
    }

    /// The sⱼ of a step, and their sizes.
    fn shape(
        &self,
        start: &Ball,
        Move { end, bend }: &Move,
        critical: Option<usize>,
        precision: u32,
    ) -> (Vec<Ball>, Shape) {
        let beta = Ball::from(i64::from(*bend)).div(&i64::from(BENDS).into(), 64);
        let length = end.sub(start, precision).mul(&Ball::one().sub(&beta, 64), precision);
        let ratio = |(j, value): (usize, &Ball)| {
            if critical == Some(j) { Ball::zero() } else { length.div(&start.sub(value, precision), precision) }
        };
        let ratios: Vec<Ball> = self.system.values.iter().enumerate().map(ratio).collect();
        let shape = Shape {
            bend: *bend,
            ratios: ratios.iter().map(|ratio| ratio.upper().to_f64()).collect(),
            rates: ratios.iter().map(|ratio| ratio.sub(&beta, 64).upper().to_f64()).collect(),
            critical,
            twice_rho: if critical.is_some() { self.system.dimension as i32 - 1 } else { 0 },
        };
        (ratios, shape)
    }

    /// The steps from a point to another, which may start at a critical value. `None` if the precision is too low.
    fn moves(&self, start: &Ball, end: &Ball, mut critical: Option<usize>) -> Option<Vec<Move>> {
        let mut moves: Vec<Move> = Vec::new();
        loop {
            let point = moves.last().map_or(start, |last| &last.end);
            let room = room(&self.system.values, point, critical).unwrap_or(Magnitude::INFINITE);
            if point == end {
                return Some(moves);
            } else if room <= point.upper().shifted(40 - i64::from(self.precision)) || moves.len() == MAX_STEPS {
                return None;
            }
            moves.push(self.next_move(point, end, critical.take()));
        }
    }

    /// About how many bits the error bounds lose from a critical value to a point. It is only advice, which comes from
    /// the recurrence of the bounds alone.
    pub(super) fn loss(&self, index: usize, end: &Ball) -> u32 {
        let mut point = self.system.values[index].clone();
        let mut critical = Some(index);
        let mut totals = vec![1.0; self.system.values.len()];
        let mut bits = 0.0;
        for next in self.moves(&point, end, critical).unwrap_or_default() {
            let (_, shape) = self.shape(&point, &next, critical.take(), 64);
            let mut errors = Errors::new(totals.clone());
            let mut growth = 1.0;
            for k in 0..4096 {
                errors.advance(&self.residues, &shape, k, 0.0);
                for (total, error) in totals.iter_mut().zip(&errors.own) {
                    *total += error;
                    growth = total.max(growth);
                }
                if errors.largest() <= 0.01 * growth {
                    break;
                }
            }
            for total in &mut totals {
                *total /= growth;
            }
            // The solution itself may shrink too.
            bits += growth.log2() + 0.6;
            if !(0.0..MAX_LOSS).contains(&bits.abs()) {
                return MAX_LOSS as u32;
            }
            point = next.end;
        }
        bits.min(MAX_LOSS) as u32
    }

    /// The cycle that vanishes at a critical value, at a point and to about so many bits.
    pub(super) fn vanishing(&self, index: usize, end: &Ball, bits: u32) -> Result<Column> {
        let System { values, dimension, .. } = self.system;
        let precision = self.precision;
        let start = Column {
            point: values[index].clone(),
            entries: (0..values.len()).map(|j| i64::from(j == index).into()).collect(),
        };
        let Some(mut moves) = self.route(&start.point, end, Some(index)).map(Vec::into_iter) else {
            return Ok(self.lost(end.clone()));
        };
        let Some(first) = moves.next() else { return Ok(self.lost(end.clone())) };
        let mut column = self.step(&start, first, Some(index), bits)?;
        // The series leaves out the power h^ρ, with 2ρ = n − 1. The ray picks the root, so that every walk along it agrees.
        let ray = end.sub(&start.point, precision);
        let part = column.point.sub(&start.point, precision).div(&ray, precision);
        let root = square_root(&ray, precision).mul(&part.sqrt(precision), precision);
        let power = (0..*dimension).fold(Ball::one().div(&root, precision), |power, _| power.mul(&root, precision));
        for entry in &mut column.entries {
            *entry = entry.mul(&power, precision);
        }
        moves.try_fold(column, |column, next| self.step(&column, next, None, bits))
    }

    /// The steps along a segment, if they are proved homotopic to it. Their ends are rounded, and so stray from it.
    ///
    /// The points that are nearer to the segment than any other critical value is form a convex set, and so do those
    /// ahead of the value that it starts from. If both hold the end of each step, their intersection holds the whole
    /// walk, and no critical value.
    fn route(&self, start: &Ball, end: &Ball, critical: Option<usize>) -> Option<Vec<Move>> {
        let precision = self.precision;
        let moves = self.moves(start, end, critical)?;
        let others = self.system.values.iter().enumerate().filter(|(j, _)| Some(*j) != critical);
        let clearance = others
            .map(|(_, value)| distance_to_segment(value, [start, end], precision))
            .fold(Magnitude::INFINITE, Magnitude::min);
        let way = end.sub(start, precision);
        let is_inside = |Move { end: point, .. }: &Move| {
            let along = |from: &Ball| point.sub(from, precision).mul(&way.conjugate(), precision);
            let is_ahead = along(start).re().is_positive();
            let is_beside = is_ahead && along(end).re().is_negative();
            let stray = if is_beside {
                along(start).im().as_ball().upper() / way.lower()
            } else {
                point.sub(end, precision).upper()
            };
            (is_ahead || critical.is_none()) && stray < clearance
        };
        moves.iter().all(is_inside).then_some(moves)
    }

    /// The solution at the end of a segment, to about so many bits.
    pub(super) fn walk(&self, column: Column, end: &Ball, bits: u32) -> Result<Column> {
        let Some(moves) = self.route(&column.point, end, None) else { return Ok(self.lost(end.clone())) };
        moves.into_iter().try_fold(column, |column, next| self.step(&column, next, None, bits))
    }

    /// What is known where the precision does not suffice.
    fn lost(&self, point: Ball) -> Column {
        Column { point, entries: vec![Ball::whole(); self.system.values.len()] }
    }

    fn step(&self, column: &Column, next: Move, critical: Option<usize>, bits: u32) -> Result<Column> {
        let largest =
            |size: fn(&Ball) -> Magnitude| column.entries.iter().map(size).fold(Magnitude::ZERO, Magnitude::max);
        let (ratios, shape) = self.shape(&column.point, &next, critical, self.precision);
        if largest(Ball::radius) >= largest(Ball::lower) || !shape.rates.iter().all(|&rate| rate <= 0.5) {
            return Ok(self.lost(next.end));
        }
        let unit = (largest(Ball::upper).exponent() - i64::from(bits)).max(largest(Ball::radius).exponent() - SPARE);
        let step = Step::new(&self.residues, &self.system.residues, shape, &ratios);
        Ok(match step.sum(&column.entries, unit, self.context)? {
            Some(entries) => Column { point: next.end, entries },
            None => self.lost(next.end),
        })
    }
}
