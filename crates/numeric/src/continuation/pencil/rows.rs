//! The series of a row along one leg, in fixed point.
//!
//! It is the adjoint recurrence of [`growth`](super::growth), with a diagonal Λ. Measure rows by the sum of their sizes.
//! Let η be the sum of the errors of all operations, and let the last terms be `W[m]` and `Q[m − 1]`. Then the computed
//! rows at the two ends, times V there, differ by at most
//!
//! ```text
//! (2 + ‖Λ‖/(1 − |β|))·(η + ‖W[m]‖·(‖H‖ + 1) + ‖Q[m − 1]‖)
//! ```
//!
//! times the largest entry of V on the leg. That is the integral of the residual e, as it is bounded there.

use manin_algebra::Context;

use super::dot;
use super::survey::Station;
use crate::ball::Integer;
use crate::continuation::okubo::BENDS;
use crate::doubles::{Scaling, Table};
use crate::fixed::{Blocks, Choice, LIMB_BITS, Limbs, Sums};
use crate::{Ball, Error, Magnitude, Matrix, Result};

/// The divisors of the recurrences stay within one limb.
pub(super) const MAX_TERMS: i32 = 1 << 17;
/// What the cuts and the quotient of one term add to the error of an entry, at most: 1 for each of three cuts and for the
/// limbs that a product leaves out, and 2 for the quotient, in each of two parts.
pub(super) const ROUNDING: usize = 12;
/// Terms that have not reached a new low in so many, and are near the unit, are rounding alone.
const PATIENCE: i32 = 10;
/// Two threads share a term that has so many products of limbs.
const SHARED_WORK: usize = 1 << 16;

/// A row, by its real and its imaginary parts.
pub(super) type Parts = [Limbs; 2];

pub(super) fn parts(numbers: &[Integer]) -> Parts {
    [Limbs::new(numbers.iter().map(|number| &number.re)), Limbs::new(numbers.iter().map(|number| &number.im))]
}

/// A bound on each entry.
pub(super) fn largest([re, im]: [&Limbs; 2]) -> Magnitude {
    re.size().max(im.size())
}

/// The entries of a row, from its two parts.
pub(super) fn joined([re, im]: [&Sums; 2], count: usize) -> impl Iterator<Item = Integer> {
    re.gaussians(0..count, false).zip(im.gaussians(0..count, false)).map(|(re, im)| Integer { re: re.re, im: im.re })
}

/// A row of balls in some units, as multiples of a power of two that leaves it so many bits, and the sum of the errors.
pub(super) fn fixed(row: &[Ball], scaling: &Scaling, bits: u32) -> (Vec<Integer>, i64, Magnitude) {
    let entries = || row.iter().zip(&scaling.0);
    let top = entries().map(|(entry, &unit)| entry.upper().shifted(unit)).fold(Magnitude::ZERO, Magnitude::max);
    let unit = if top.is_zero() { 0 } else { top.exponent() - i64::from(bits) };
    let (numbers, errors): (_, Vec<_>) = entries().map(|(entry, own)| entry.in_units(unit - own)).unzip();
    (numbers, unit, errors.into_iter().sum())
}

/// A square matrix in fixed point, by which rows are multiplied.
pub(super) struct Operand {
    /// The rows of its real part, of its imaginary part, and of the opposite of that.
    blocks: [(Blocks, Choice); 3],
    /// The entries are whole multiples of the radix to minus this.
    fraction: usize,
    /// The bits of the rows that it is for.
    bits: u32,
    /// The greatest sum of a row, and the same for the errors.
    pub(super) norm: Magnitude,
    pub(super) blur: Magnitude,
}

impl Operand {
    pub(super) fn new(matrix: &Matrix, bits: u32) -> Self {
        let (size, fraction) = (matrix.rows(), bits.div_ceil(LIMB_BITS).max(2) as usize);
        let unit = -(fraction as i64) * i64::from(LIMB_BITS);
        let mut blocks = [(); 3].map(|()| (Blocks::new(size, size), Choice::default()));
        let mut blur = Magnitude::ZERO;
        for i in 0..size {
            let (numbers, errors): (Vec<_>, Vec<_>) = matrix.row(i).iter().map(|entry| entry.in_units(unit)).unzip();
            let [re, im] = parts(&numbers);
            for ((blocks, _), limbs) in blocks.iter_mut().zip([&re, &im, &im.negated()]) {
                blocks.set(i, limbs);
            }
            blur = blur.max(errors.into_iter().sum::<Magnitude>().shifted(unit));
        }
        for (blocks, all) in &mut blocks {
            blocks.choose(0..size, all);
        }
        Self { blocks, fraction, bits, norm: Table::of_balls(matrix).norm(&Scaling::none(size)), blur }
    }

    /// Adds one part of the product with a row to some sums, which have two limbs below the unit.
    pub(super) fn add_product(&self, [re, im]: [&Limbs; 2], part: usize, sums: &mut Sums) {
        let [real, imaginary, opposite] = &self.blocks;
        for (factors, (blocks, all)) in [re, im].into_iter().zip([[real, opposite], [imaginary, real]][part]) {
            sums.add_combination(self.fraction as isize - 2, (factors, 0, None), (blocks, all));
        }
    }
}

/// A linear function of V̂ at a point of the path.
pub(super) struct Carried {
    /// Its coefficients, which are exact.
    pub(super) row: Vec<Ball>,
    /// The index of its level.
    pub(super) level: usize,
    /// A bound on its distance from the true function, for the solutions that the survey has bounded.
    pub(super) error: Magnitude,
}

/// The real or the imaginary parts of the latest terms, and of the sum.
struct Half {
    part: usize,
    /// The term of W that is being made.
    next: Limbs,
    q: Limbs,
    total: Sums,
    sums: Sums,
    spare: [Limbs; 2],
}

/// What the terms of one series have in common.
struct Recurrence<'a> {
    operand: &'a Operand,
    bend: i32,
    /// The numerators of −Λ, and their denominator.
    exponents: Vec<i32>,
    denominator: i32,
}

impl Half {
    fn new(part: usize, first: &Limbs, width: usize) -> Self {
        let mut total = Sums::zero(width);
        total.add_multiple(1, first, 0);
        let zero = || Limbs::zero(width);
        Self { part, next: zero(), q: zero(), total, sums: Sums::zero(width), spare: [zero(), zero()] }
    }

    /// From the term k of W to the next.
    fn advance(&mut self, Recurrence { operand, bend, exponents, denominator }: &Recurrence, w: &Parts, k: i32) {
        let Self { part, next, q, total, sums, spare: [product, term] } = self;
        operand.add_product(w.each_ref(), *part, sums);
        sums.take(2, product);

        sums.add_multiple(1, product, 1);
        sums.add_fraction(*bend, BENDS, q, 1);
        sums.take(1, q);

        sums.add_lane_multiples(exponents, q, 2);
        sums.divide(&[[denominator * (k + 1), 0]], term);
        total.add_multiple(1, term, 0);

        sums.add_multiple(1, term, 1);
        sums.add_multiple(-1, product, 1);
        sums.add_fraction(*bend, BENDS, &w[*part], 1);
        sums.take(1, next);
    }
}

impl Carried {
    /// A row at 0, where V̂ has some bound.
    pub(super) fn new(row: &[Ball], level: usize, bound: &[Magnitude]) -> Self {
        Self { row: row.iter().map(Ball::midpoint).collect(), level, error: dot(row.iter().map(Ball::radius), bound) }
    }

    /// Goes along a leg. `exponents` are the numerators of Λ and their denominator.
    pub(super) fn advance(
        &mut self,
        station: &Station,
        operand: &Operand,
        (exponents, denominator): (&[i32], i64),
        is_split: bool,
        context: &Context,
    ) -> Result<()> {
        let (size, count) = (self.row.len(), Magnitude::from(self.row.len()));
        let (first, unit, cut) = fixed(&self.row, &station.scaling, operand.bits);
        let recurrence = Recurrence {
            operand,
            bend: station.leg.bend,
            exponents: exponents.iter().map(|own| -own).collect(),
            denominator: denominator as i32,
        };
        let mut w = parts(&first);
        let [mut re, mut im] = [0, 1].map(|part| Half::new(part, &w[part], size));
        let (mut errors, mut lowest) = (Magnitude::ZERO, (Magnitude::INFINITE, 0));
        for k in 0.. {
            context.check()?;
            let latest = largest(w.each_ref()).max(largest([&re.q, &im.q]));
            if latest < lowest.0 {
                lowest = (latest, k);
            }
            let is_noise = k > lowest.1 + PATIENCE && lowest.0.exponent() < station.guard.into();
            if latest <= Magnitude::from(ROUNDING) || is_noise {
                errors = errors + latest * count * (operand.norm + 2.into());
                break;
            } else if k == MAX_TERMS || k as u32 > 8 * operand.bits {
                return Err(if k == MAX_TERMS { Error::Effort("the precision") } else { super::ILL_CONDITIONED });
            }
            errors = errors + (latest * operand.blur + ROUNDING.into()) * count;
            if is_split && (size * w[0].rows()).pow(2) > SHARED_WORK {
                rayon::join(|| re.advance(&recurrence, &w, k), || im.advance(&recurrence, &w, k));
            } else {
                re.advance(&recurrence, &w, k);
                im.advance(&recurrence, &w, k);
            }
            std::mem::swap(&mut w[0], &mut re.next);
            std::mem::swap(&mut w[1], &mut im.next);
        }
        let steepest = exponents.iter().map(|own| f64::from(own.abs())).fold(0.0, f64::max) / denominator as f64;
        let factor = Magnitude::new(2.01 + 1.01 * steepest / (1.0 - station.leg.beta().abs()), 0);
        self.error = self.error + (cut + factor * errors).shifted(unit) * station.reach[self.level];
        let entries = joined([&re.total, &im.total], size).zip(&station.scaling.0);
        self.row = entries.map(|(number, own)| Ball::exact(number, unit - own)).collect();
        Ok(())
    }
}
