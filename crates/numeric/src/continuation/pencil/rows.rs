//! The series of a row along one leg, in fixed point.
//!
//! In the notation of [`growth`](super::growth), with Λ = B − a, let Y = W/(1 − β·u) and Q = Y·H. The row is then
//! U = (1 − β·u)²·Y + u·(1 − β·u)·Q, and the residual e = U′ + Q·Λ is a polynomial. It vanishes if
//!
//! ```text
//! Y[k + 1] = 2β·Y[k] − β²·Y[k − 1] + β·Q[k − 1] − Q[k]·(1 + Λ/(k + 1)).
//! ```
//!
//! Measure rows by the sum of their sizes. An error in `Y[k + 1]` adds itself to the integral of |e|, and an error in
//! `Q[k]` at most 2 + ‖Λ‖ times itself. Ending the series is an error as large as the two terms that would follow. As
//! (U·V)′ = e·V, that integral times the largest entry of V on the leg bounds the error of the row.

use dashu_int::IBig;
use manin_algebra::Context;

use super::ILL_CONDITIONED;
use super::route::Leg;
use super::survey::Measure;
use crate::ball::Integer;
use crate::continuation::okubo::BENDS;
use crate::doubles::Scaling;
use crate::fixed::operand::{Operand, Parts, Workspace, joined, largest, parts};
use crate::fixed::{LIMB_BITS, Limbs, Sums};
use crate::{Ball, Error, Magnitude, Result};

/// The index of a term times the denominator of the degrees stays below this, so that a divisor has one limb.
pub(super) const MAX_DIVISOR: i64 = 1 << 19;
/// What a product and a quotient add to the error of an entry, at most: 1 for a cut, 1 for the limbs that are left out
/// and 2 for the quotient, in each of two parts.
pub(super) const ROUNDING: usize = 8;
/// Terms that have not reached a new low in so many, and are near the unit, are rounding alone.
const PATIENCE: i32 = 10;
/// The limbs of a short H, and of the part of a row that is multiplied by it at a time.
pub(super) const SHORT_LIMBS: usize = 4;

/// A row of balls in some units, as multiples of a power of two that leaves it so many bits, and the sum of the errors.
pub(super) fn fixed(row: &[Ball], scaling: &Scaling, bits: u32) -> (Vec<Integer>, i64, Magnitude) {
    let entries = || row.iter().zip(&scaling.0);
    let top = entries().map(|(entry, &unit)| entry.upper().shifted(unit)).fold(Magnitude::ZERO, Magnitude::max);
    // A symmetry can make a whole row 0. Any unit then serves, and a tiny one keeps the bounds on rounding out of the way.
    let unit = top.exponent().max(-(1 << 40)) - i64::from(bits);
    let (numbers, errors): (_, Vec<_>) = entries().map(|(entry, own)| entry.in_units(unit - own)).unzip();
    (numbers, unit, errors.into_iter().sum())
}

/// What multiplies a row by H and by Λ.
pub(super) enum Products<'a> {
    /// H to all bits, in the basis where Λ is diagonal. Finding it costs as much as some hundreds of terms for each row.
    Direct(Operand),
    /// Long division by H⁻¹, whose next limbs a short H tells, in the basis where that is well conditioned. It takes about
    /// twice as long for each term.
    Divided {
        short: &'a Operand,
        /// −H⁻¹.
        divisor: Operand,
        /// Λ without its diagonal.
        lowering: Operand,
    },
}

/// A leg, ready for rows.
pub(super) struct Passage<'a> {
    pub(super) leg: &'a Leg,
    pub(super) products: Products<'a>,
    pub(super) measure: &'a Measure,
    /// The bits of a row.
    pub(super) bits: u32,
}

/// A linear function of V at a point of the path.
pub(super) struct Carried {
    /// Its coefficients, which are exact.
    pub(super) row: Vec<Ball>,
    /// The index of its level.
    pub(super) level: usize,
    /// A bound on its distance from the true function, for the solutions that the survey has bounded.
    pub(super) error: Magnitude,
}

/// The latest terms of a series, and its sum.
struct Series<'a> {
    passage: &'a Passage<'a>,
    /// The numerators of the diagonal of Λ, and their denominator.
    exponents: &'a [i32],
    denominator: i32,
    /// `Y[k − 1]` and `Y[k]`.
    y: [Parts; 2],
    /// `Q[k − 1]`, and room for `Q[k]`.
    q: [Parts; 2],
    /// `Q[k]` times Λ without its diagonal.
    lowered: Parts,
    /// The sum of the terms of (1 − β)·Y + Q, times [`BENDS`].
    total: [Sums; 2],
    /// The sum of the errors of all operations, in each entry.
    errors: Magnitude,
    work: Workspace,
}

impl Series<'_> {
    /// Adds a product to the sums, and returns a bound on its error.
    fn add_product(operand: &Operand, row: &Parts, power: usize, work: &mut Workspace) -> Magnitude {
        operand.add_product(row, power, work);
        (largest(row) * operand.blur).shifted(power as i64 * i64::from(LIMB_BITS)) + ROUNDING.into()
    }

    /// Finds `Q[k]`, and its product with Λ without the diagonal.
    fn multiply(&mut self) {
        let Self { y: [_, y], q: [_, q], lowered, errors, work, .. } = self;
        match &self.passage.products {
            Products::Direct(resolvent) => {
                *errors = *errors + Self::add_product(resolvent, y, 0, work);
                work.take(q);
            }
            Products::Divided { short, divisor, lowering } => {
                // Q is the sum of the parts so far, plus the rest times H.
                let (mut rest, mut found) = (y.clone(), Vec::new());
                let mut before = usize::MAX;
                while let Some(length) =
                    Some(rest[0].rows().max(rest[1].rows())).filter(|own| (SHORT_LIMBS..before).contains(own))
                {
                    let (power, mut part) = (length - SHORT_LIMBS, q.clone());
                    short.add_product(&rest.each_ref().map(|own| own.without(power)), 0, work);
                    work.take(&mut part);
                    work.add(&rest, 0);
                    *errors = *errors + Self::add_product(divisor, &part, power, work) * short.norm;
                    work.take(&mut rest);
                    found.push((part, power));
                    before = length;
                }
                *errors = *errors + Self::add_product(short, &rest, 0, work);
                for (part, power) in found {
                    work.add(&part, power);
                }
                work.take(q);
                *errors = *errors + Self::add_product(lowering, q, 0, work);
                work.take(lowered);
            }
        }
    }

    /// From the term k of Y to the next. The recurrence is multiplied by the denominators of Λ/(k + 1) and of β².
    fn advance(&mut self, k: i32) {
        const SQUARE: i32 = BENDS * BENDS;
        self.multiply();
        let Self { y: [older, y], q: [before, q], lowered, total, work, .. } = self;
        let (bend, divisor) = (self.passage.leg.bend, self.denominator * (k + 1));
        let factors: Vec<i32> = self.exponents.iter().map(|own| -(divisor + own) * SQUARE).collect();
        for (part, (sums, total)) in work.sums.iter_mut().zip(total).enumerate() {
            total.add_multiple(BENDS - bend, &y[part], 0);
            total.add_multiple(BENDS, &q[part], 0);
            sums.add_lane_multiples(&factors, &q[part], 2);
            sums.add_multiple(-self.denominator * SQUARE, &lowered[part], 2);
            sums.add_multiple(2 * bend * BENDS * divisor, &y[part], 2);
            sums.add_multiple(-bend * bend * divisor, &older[part], 2);
            sums.add_multiple(bend * BENDS * divisor, &before[part], 2);
            sums.divide(&[[divisor * SQUARE, 0]], &mut older[part]);
        }
        std::mem::swap(older, y);
        std::mem::swap(before, q);
    }

    /// Adds terms until they are rounding alone.
    fn sum(&mut self, context: &Context) -> Result<()> {
        let mut lowest = (Magnitude::INFINITE, 0);
        for k in 0.. {
            context.check()?;
            let latest =
                [&self.y[0], &self.y[1], &self.q[0]].map(largest).into_iter().fold(Magnitude::ZERO, Magnitude::max);
            if latest < lowest.0 {
                lowest = (latest, k);
            }
            let is_noise = k > lowest.1 + PATIENCE && lowest.0.exponent() < self.passage.measure.guard.into();
            if latest <= Magnitude::from(ROUNDING) || is_noise {
                // `Y[k]` is left out, and `Y[k + 1]` would be −β²·Y[k − 1] + β·Q[k − 1].
                self.errors = self.errors + latest;
                break;
            } else if k as u32 > 8 * self.passage.bits {
                return Err(ILL_CONDITIONED);
            } else if i64::from(k + 1) * i64::from(self.denominator) >= MAX_DIVISOR {
                return Err(Error::Effort("the digits of a descent"));
            }
            self.advance(k);
        }
        Ok(())
    }
}

impl Carried {
    /// A row of balls, where V has some bound.
    pub(super) fn new(row: &[Ball], level: usize, bound: &[Magnitude]) -> Self {
        let error = row.iter().zip(bound).map(|(entry, &size)| entry.radius() * size).sum();
        Self { row: row.iter().map(Ball::midpoint).collect(), level, error }
    }

    /// Goes along a leg. `exponents` are the numerators of the diagonal of Λ, and their denominator.
    pub(super) fn advance(
        &mut self,
        passage: &Passage,
        (exponents, denominator): (&[i32], i64),
        is_shared: bool,
        context: &Context,
    ) -> Result<()> {
        let (size, (first, unit, cut)) = (self.row.len(), fixed(&self.row, &passage.measure.units, passage.bits));
        let zero = || [(); 2].map(|()| Limbs::zero(size));
        let mut series = Series {
            passage,
            exponents,
            denominator: denominator as i32,
            y: [zero(), parts(&first)],
            q: [zero(), zero()],
            lowered: zero(),
            total: [(); 2].map(|()| Sums::zero(size)),
            errors: Magnitude::ZERO,
            work: Workspace::new(size, is_shared),
        };
        series.sum(context)?;

        let steepest = exponents.iter().map(|own| i64::from(own.abs())).max().unwrap_or(0) / denominator + 1;
        let lowering =
            if let Products::Divided { lowering, .. } = &passage.products { lowering.norm } else { Magnitude::ZERO };
        // The sum has the errors of Q once more, times 1 − β.
        let errors = cut + series.errors * size.into() * (lowering + (4 + steepest as usize).into());
        self.error = self.error + errors.shifted(unit) * passage.measure.reach[self.level];
        let (factor, unit) = (IBig::from(BENDS - passage.leg.bend), unit - 2 * i64::from(BENDS.ilog2()));
        let entries = joined(&series.total).zip(&passage.measure.units.0);
        self.row = entries.map(|(number, own)| Ball::exact(number.scaled(&factor), unit - own)).collect();
        Ok(())
    }
}
