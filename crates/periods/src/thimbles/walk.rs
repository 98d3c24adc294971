//! Carries one solution of the system in the eigenbasis along a straight line.
//!
//! The unknown is z with its integrals w₁ = bz, w₂ = b²z, …, and M is the layers side by side. On a step t = c + h·u
//! its terms are those of u^(ρ + k), where ρ is 0 unless c is a critical value. With sⱼ = h/(c − tⱼ), they obey
//!
//! ```text
//! (ρ + k + 1)·zⱼ[k + 1] = sⱼ·((M·x[k])ⱼ − (ρ + k)·zⱼ[k]),     (ρ + k + 1)·wₗ[k + 1] = h·wₗ₋₁[k].
//! ```
//!
//! At tᵢ itself, Mᵢᵢ = ρ and row i says k·zᵢ[k] = the rest of (M·x[k])ᵢ.
//!
//! Every |sⱼ| is below 1/2, so the recurrence is stable even with all its signs made positive. The same recurrence on
//! absolute values therefore carries a bound on the error of each term, and bounds the terms that are left out.

use manin_algebra::Context;
use manin_numeric::{Ball, Magnitude, Matrix};

use super::digits::{BITS, Digit, MAX_PRODUCTS, Vector, Wide, carried, divide, joined, product, slack};
use super::frame::{Frame, square_root};
use super::star::room;
use crate::Result;

/// The coefficients have so many more bits than the solutions.
pub(super) const GUARD: u32 = 4 * BITS;
/// The part of the way to the nearest critical value that a step goes.
const REACH: f64 = 0.44;
/// The bits of a solution that are kept below its error.
const SPARE: i64 = 20;
/// A forecast of the loss stops at so many steps or bits.
const MAX_STEPS: usize = 1 << 14;
const MAX_LOSS: f64 = 4096.0;
/// This outweighs the rounding of a sum of doubles.
const UP: f64 = 1.0 + 1e-9;

/// A solution at a point: z, and then its integrals in the unit of length of the walker.
#[derive(Clone)]
pub(super) struct Column {
    point: Ball,
    entries: Vec<Ball>,
}

pub(super) struct Walker<'a> {
    frame: &'a Frame,
    context: &'a Context,
    precision: u32,
    /// Integrals are taken by t/2^`unit`, so that they are about as large as z.
    unit: i64,
    /// The coefficients are whole multiples of the radix to minus this.
    fraction: usize,
    /// The rows of M, and bounds on their entries.
    rows: Vec<Vector>,
    sizes: Vec<Vec<f64>>,
    /// The sums of those bounds over each layer.
    totals: Vec<Vec<f64>>,
    /// No entry of those rows is further from the truth, in their unit.
    blur: f64,
}

/// A coefficient of the recurrence.
struct Factor {
    digits: Vec<Digit>,
    size: f64,
    blur: f64,
}

/// A term of the series, with bounds on its errors, in the unit of the step.
struct Term {
    value: Vector,
    errors: Vec<f64>,
}

#[derive(Default)]
struct Scratch {
    sums: Vec<Wide>,
    digits: Vec<Digit>,
}

/// The digits of a coefficient after the point, if a row of so many of them can be summed.
pub(super) fn fraction(width: usize, precision: u32) -> Result<usize> {
    let fraction = (precision.div_ceil(BITS) + 2) as usize;
    if width * (fraction + 4) > MAX_PRODUCTS {
        return Err(manin_numeric::Error::Effort("the digits times the Milnor number").into());
    }
    Ok(fraction)
}

impl<'a> Walker<'a> {
    pub(super) fn new(frame: &'a Frame, precision: u32, context: &'a Context) -> Result<Self> {
        let size = frame.values.len();
        let fraction = fraction(size * frame.layers.len(), precision)?;
        let spread = frame
            .values
            .iter()
            .map(|value| value.sub(&frame.values[0], 64).upper())
            .fold(Magnitude::ZERO, Magnitude::max);
        let unit = if frame.layers.len() > 1 { spread.exponent() } else { 0 };
        let mut walker = Self {
            frame,
            context,
            precision: precision + GUARD,
            unit,
            fraction,
            rows: Vec::new(),
            sizes: Vec::new(),
            totals: Vec::new(),
            blur: 0.0,
        };
        for i in 0..size {
            let entries: Vec<Ball> = (0..)
                .zip(&frame.layers)
                .flat_map(|(l, layer)| (0..size).map(move |j| layer[(i, j)].clone().shifted(l * unit)))
                .collect();
            let (numbers, errors): (Vec<_>, Vec<_>) =
                entries.iter().map(|entry| entry.to_fixed(-walker.bits())).unzip();
            walker.blur = errors.into_iter().fold(walker.blur, f64::max);
            walker.sizes.push(entries.iter().map(|entry| entry.upper().to_f64()).collect());
            walker.totals.push(walker.sizes[i].chunks(size).map(|layer| layer.iter().sum()).collect());
            walker.rows.push(Vector::new(&numbers));
        }
        Ok(walker)
    }

    fn bits(&self) -> i64 {
        self.fraction as i64 * i64::from(BITS)
    }

    /// Some solutions as the columns of a matrix, and then their integrals by t likewise.
    pub(super) fn blocks(&self, columns: &[Column]) -> Vec<Matrix> {
        let size = self.frame.values.len();
        let block = |l: usize| {
            Matrix::from_fn(size, columns.len(), |i, j| {
                columns[j].entries[l * size + i].clone().shifted(l as i64 * self.unit)
            })
        };
        (0..self.frame.layers.len()).map(block).collect()
    }

    /// The cycle that vanishes at a critical value, a short way towards a point.
    pub(super) fn vanishing(&self, index: usize, towards: &Ball, bits: u32) -> Result<Column> {
        let Frame { values, layers, dimension, .. } = self.frame;
        let precision = self.precision;
        let start = &values[index];
        let point = self.first_point(index, towards);
        let first = (0..values.len() * layers.len()).map(|j| i64::from(j == index).into()).collect();
        let column = self.step(&Column { point: start.clone(), entries: first }, point, Some(index), bits)?;
        // The series leaves out the power h^ρ, with 2ρ = n − 1.
        let root = square_root(&column.point.sub(start, precision), precision);
        let power = (0..*dimension).fold(Ball::one().div(&root, precision), |power, _| power.mul(&root, precision));
        Ok(Column { entries: column.entries.iter().map(|entry| entry.mul(&power, precision)).collect(), ..column })
    }

    fn first_point(&self, index: usize, towards: &Ball) -> Ball {
        let start = &self.frame.values[index];
        let room = room(&self.frame.values, start, Some(index)).unwrap_or(Magnitude::INFINITE);
        self.next_point(start, towards, room.min(towards.sub(start, 64).lower()))
    }

    /// About how many bits the error bounds lose from a critical value to a point. It is only advice, which comes from
    /// the recurrence of the bounds alone.
    pub(super) fn loss(&self, index: usize, end: &Ball) -> u32 {
        let values = &self.frame.values;
        let largest = |errors: &[f64]| errors.iter().copied().fold(0.0, f64::max);
        let mut point = self.first_point(index, end);
        let mut errors = vec![1.0; self.sizes[0].len()];
        let mut bits = self.totals[index][0];
        for _ in 0..MAX_STEPS {
            if point == *end || bits >= MAX_LOSS {
                break;
            }
            let next = self.next_point(&point, end, room(values, &point, None).unwrap_or(Magnitude::INFINITE));
            let length = next.sub(&point, 64).upper();
            let ratios: Vec<f64> =
                values.iter().map(|value| (length / point.sub(value, 64).upper()).to_f64()).collect();
            let length = length.shifted(-self.unit).to_f64();
            let mut term = errors.clone();
            for k in (0..4096).map(f64::from) {
                let of_row = |(j, sizes): (usize, &Vec<f64>)| {
                    ratios[j] * (k * term[j] + sizes.iter().zip(&term).map(|(a, b)| a * b).sum::<f64>())
                };
                let integrals = term[..term.len() - values.len()].iter().map(|error| error * length);
                term =
                    self.sizes.iter().enumerate().map(of_row).chain(integrals).map(|error| error / (k + 1.0)).collect();
                errors.iter_mut().zip(&term).for_each(|(sum, error)| *sum += error);
                if largest(&term) <= 0.01 * largest(&errors) {
                    break;
                }
            }
            let growth = largest(&errors);
            errors.iter_mut().for_each(|error| *error /= growth);
            (point, bits) = (next, bits + growth.log2());
        }
        bits.min(MAX_LOSS) as u32
    }

    /// The solution at the end of a segment, to about so many bits.
    pub(super) fn walk(&self, mut column: Column, end: &Ball, bits: u32) -> Result<Column> {
        while column.point != *end {
            let room = room(&self.frame.values, &column.point, None).unwrap_or(Magnitude::INFINITE);
            if room <= column.point.upper().shifted(40 - i64::from(self.precision)) {
                return Ok(self.lost(end));
            }
            let point = self.next_point(&column.point, end, room);
            column = self.step(&column, point, None, bits)?;
        }
        Ok(column)
    }

    /// What is known where the precision does not suffice.
    fn lost(&self, point: &Ball) -> Column {
        Column { point: point.clone(), entries: vec![Ball::whole(); self.sizes[0].len()] }
    }

    /// The end if it is within reach, and else the furthest point on the way that is.
    fn next_point(&self, start: &Ball, end: &Ball, room: Magnitude) -> Ball {
        let way = end.sub(start, self.precision);
        let part = room * Magnitude::new(REACH, 0) / way.upper();
        if part >= Magnitude::ONE {
            return end.clone();
        }
        let part = super::star::polar(part.min(Magnitude::new(0.6, 0)), 0.0);
        start.add(&way.mul(&part, self.precision), self.precision).midpoint()
    }

    fn factor(&self, value: &Ball) -> Factor {
        let (number, blur) = value.to_fixed(-self.bits());
        Factor { digits: Vector::new(&[number]).get(0).collect(), size: value.upper().to_f64(), blur }
    }

    fn step(&self, column: &Column, point: Ball, critical: Option<usize>, bits: u32) -> Result<Column> {
        let largest =
            |size: fn(&Ball) -> Magnitude| column.entries.iter().map(size).fold(Magnitude::ZERO, Magnitude::max);
        let length = point.sub(&column.point, self.precision);
        let ratio = |(j, value): (usize, &Ball)| {
            if critical == Some(j) {
                Ball::zero()
            } else {
                length.div(&column.point.sub(value, self.precision), self.precision)
            }
        };
        let ratios: Vec<Ball> = self.frame.values.iter().enumerate().map(ratio).collect();
        if largest(Ball::radius) >= largest(Ball::lower)
            || ratios.iter().any(|ratio| ratio.upper() > Magnitude::new(0.5, 0))
        {
            return Ok(self.lost(&point));
        }
        let length = if self.frame.layers.len() > 1 { length.shifted(-self.unit) } else { Ball::zero() };
        let step = Step {
            walker: self,
            ratios: ratios.iter().map(|ratio| self.factor(ratio)).collect(),
            length: self.factor(&length),
            critical,
            twice_rho: if critical.is_some() { self.frame.dimension as i64 - 1 } else { 0 },
        };

        let unit = (largest(Ball::upper).exponent() - i64::from(bits)).max(largest(Ball::radius).exponent() - SPARE);
        let (numbers, errors): (Vec<_>, Vec<_>) = column.entries.iter().map(|entry| entry.to_fixed(unit)).unzip();
        let mut term = Term { value: Vector::new(&numbers), errors };
        let mut sums = Vec::new();
        let mut errors = vec![0.0; numbers.len()];
        let mut scratch = Scratch::default();
        for k in 0.. {
            self.context.check()?;
            term.value.add_to(&mut sums);
            let tail = step.tail(&term, k);
            for (sum, error) in errors.iter_mut().zip(&term.errors) {
                *sum = (*sum + error + tail.unwrap_or(0.0)) * UP;
            }
            if tail.is_some() {
                break;
            } else if !errors.iter().all(|&error| error < 1e300)
                || term.value.length() > self.fraction + 2
                || k > 1 << 24
            {
                return Ok(self.lost(&point));
            }
            term = step.next(&term, k, &mut scratch);
        }
        let entry = |(index, &error): (usize, &f64)| {
            Ball::from_fixed(&joined(&sums, errors.len(), index), unit).widened(Magnitude::new(error, unit))
        };
        Ok(Column { point, entries: errors.iter().enumerate().map(entry).collect() })
    }
}

/// The recurrence of one step.
struct Step<'a> {
    walker: &'a Walker<'a>,
    /// The sⱼ, and h.
    ratios: Vec<Factor>,
    length: Factor,
    critical: Option<usize>,
    twice_rho: i64,
}

impl Step<'_> {
    /// What a blur of one unit in a coefficient does to its product with a number of so many digits.
    fn blurred(&self, length: usize) -> f64 {
        2f64.powi((length as i32 - self.walker.fraction as i32).max(-4) * BITS as i32)
    }

    /// (M·x)ⱼ into the scratch, and a bound on its error.
    fn row(&self, j: usize, term: &Term, scratch: &mut Scratch) -> f64 {
        let Walker { rows, sizes, fraction, blur, .. } = self.walker;
        rows[j].dot(&term.value, *fraction, &mut scratch.sums);
        let (count, length) = (term.errors.len(), term.value.length());
        let carried: f64 = sizes[j].iter().zip(&term.errors).map(|(size, error)| size * error).sum();
        carried + slack(count, length) + count as f64 * blur * self.blurred(length)
    }

    /// `factor`·x/`divisor` into the scratch, for the x in its digits with some error. Returns that of the result.
    fn scale(&self, factor: &Factor, error: f64, divisor: i64, scratch: &mut Scratch) -> f64 {
        let Scratch { sums, digits } = scratch;
        let local = slack(1, digits.len()) + factor.blur * self.blurred(digits.len());
        product(&factor.digits, digits, self.walker.fraction, sums);
        carried(sums, digits);
        divide(digits, divisor, sums);
        ((factor.size * error + local) / divisor as f64 + 2.0) * UP
    }

    /// The term k + 1. The recurrence is doubled, so that its numbers are whole.
    fn next(&self, term: &Term, k: i64, scratch: &mut Scratch) -> Term {
        let size = self.ratios.len();
        let power = self.twice_rho + 2 * k;
        let mut next = Term { value: Vector::zero(term.errors.len()), errors: vec![0.0; term.errors.len()] };
        for j in (0..size).filter(|&j| self.critical != Some(j)) {
            let error = 2.0 * self.row(j, term, scratch) + power.abs() as f64 * term.errors[j];
            carried(&scratch.sums, &mut scratch.digits);
            scratch.sums.clear();
            let doubled = scratch.digits.iter().map(|digit| digit.map(|part| 2 * i128::from(part)));
            scratch.sums.extend(doubled);
            scratch.sums.resize(scratch.sums.len().max(term.value.length()), [0, 0]);
            for (sum, [re, im]) in scratch.sums.iter_mut().zip(term.value.get(j)) {
                *sum = [sum[0] - i128::from(power) * i128::from(re), sum[1] - i128::from(power) * i128::from(im)];
            }
            carried(&scratch.sums, &mut scratch.digits);
            next.errors[j] = self.scale(&self.ratios[j], error, power + 2, scratch);
            next.value.set(j, &scratch.sums);
        }
        for j in size..term.errors.len() {
            scratch.digits.clear();
            scratch.digits.extend(term.value.get(j - size).map(|digit| digit.map(|part| 2 * part)));
            next.errors[j] = 2.0 * self.scale(&self.length, term.errors[j - size], power + 2, scratch);
            next.value.set(j, &scratch.sums);
        }
        if let Some(i) = self.critical {
            next.errors[i] = (self.row(i, &next, scratch) / (k + 1) as f64 + 2.0) * UP;
            carried(&scratch.sums, &mut scratch.digits);
            divide(&scratch.digits, k + 1, &mut scratch.sums);
            next.value.set(i, &scratch.sums);
        }
        next
    }

    /// A bound on the sum of the terms after the k-th, if that is down to its error and they shrink by 3/4 or more.
    /// They may do so in a norm that counts each integral 1/ω times as much as what it integrates.
    fn tail(&self, term: &Term, k: i64) -> Option<f64> {
        let error = term.errors.iter().copied().fold(0.0, f64::max);
        let size = term.value.small_size().filter(|&size| size <= 16.0 * error + 256.0)?;
        // No later divisor ρ + k + 1 is less than this, and |ρ + k| is at most that divisor.
        let divisor = k as f64 + 0.5;
        let shrinks = |omega: &f64| {
            let total =
                |j: usize| self.walker.totals[j].iter().rev().fold(0.0, |sum, total| sum * omega + total) / divisor;
            let of_row = |(j, ratio): (usize, &Factor)| ratio.size * (1.0 + total(j));
            let shrinking =
                self.ratios.iter().enumerate().map(of_row).fold(self.length.size / (omega * divisor), f64::max);
            shrinking * self.critical.map_or(1.0, |i| total(i).max(1.0)) * UP <= 0.75
        };
        let integrals = self.walker.frame.layers.len() as i32 - 1;
        let omega = (0..=8 * integrals.min(1)).map(|power| 0.25f64.powi(power)).find(shrinks)?;
        Some(3.0 * (size + error) / omega.powi(integrals) * UP)
    }
}
