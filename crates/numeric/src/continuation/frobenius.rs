//! The series at a regular singular point, with their error bound.
//!
//! The terms are those of Frobenius's method, for the local form Σ xʲ·Qⱼ(θ) and one class of exponents λ + n.
//!
//! The first terms are balls that hold the true ones, and the later ones are found from their midpoints. Take the true
//! first terms and those later ones. Their error E starts at a power x^(λ + n) with Re λ + n ≥ K + 1, where K = κ + r − 1,
//! and so does its residual R. On the ray to the point, scaled to x = 1, the vector V of the xᵏ·E⁽ᵏ⁾/κᵏ obeys
//! θV = A·V + B. Here A is a companion matrix plus the diagonal 0, 1, …, r − 1, so ‖A‖ ≤ K, and ‖B‖ ≤ |R/p|/κ^(r − 1). As
//! V·x^−K tends to 0, Grönwall's inequality gives ‖V(1)‖ ≤ ∫ ‖B‖·x^(−K − 1) dx. A term x^(λ + n)·logᵏ(x)/k! of R adds at
//! most 1 to that integral.

use std::cmp::Reverse;

use manin_algebra::Context;

use manin_algebra::internal::{Arrange, Scalars};
use manin_operator::internal::{Free, Logs, Roots, Shifted, Terms};

use super::exponents::Class;
use super::form::Form;
use super::majorant::OnDisc;
use super::series::{Place, Recurrence, Series, Summation, Summed, differences};
use crate::ball::{Balls, Integer};
use crate::{Ball, Error, Magnitude, Matrix, Result};

/// The most terms that are carried as balls.
const MAX_EXACT: f64 = 2e6;

/// The most bits that are added to make up for what a bound or a recurrence loses.
const MAX_GUARD: f64 = 1e6;

/// Bits that are carried beyond those that are needed, against the rounding of long sums.
const SPARE_BITS: u32 = 64;

/// The recurrence of one class of exponents.
pub(super) struct Expansion<'a> {
    class: &'a Class,
    disc: OnDisc,
    free: &'a [Free],
    has_logarithms: bool,
    /// The bʳ·Qⱼ(λ + θ), where b is the denominator of the least exponent λ, or 1 if that is irrational.
    form: Shifted<Ball>,
    /// That of the coefficients.
    ring: Balls,
    summation: Summation,
    context: &'a Context,
}

/// The series of the solutions of a class, summed at one point x. All that remains is to choose log(x).
pub(super) struct Sums {
    least: Ball,
    /// By k, then by row, then by the power of the logarithm, then by solution: Σ C(n, k)·yₙ·x^(n − offset).
    moments: Vec<Ball>,
    /// The order of the equation, the rows of a solution, and the powers of the logarithm that are kept.
    shape: [usize; 3],
    /// The powers of the logarithm that there may be.
    logarithms: usize,
    /// What the series leave out of each derivative, if log(x) is 0.
    errors: Vec<Magnitude>,
    offsets: Vec<usize>,
    precision: u32,
    /// The first terms of each solution, divided by its first power of x.
    pub(super) first_terms: Vec<Terms<Ball>>,
}

impl<'a> Expansion<'a> {
    /// `free` has all the free coefficients of the class, and each gives a solution.
    pub(super) fn new(
        form: &Form,
        disc: OnDisc,
        (class, free): (&'a Class, &'a [Free]),
        has_logarithms: bool,
        precision: u32,
        context: &'a Context,
    ) -> Result<Self> {
        let (ring, numerator, denominator): (_, Ball, Ball) = match &class.rational {
            Some(exponent) => (form.ring, exponent.numer().into(), exponent.denom().into()),
            None => (Balls(precision), class.least.clone(), Ball::one()),
        };
        let (summation, form) = (form.summation, form.local.shifted(&ring, &numerator, &denominator)?);
        Ok(Self { class, disc, free, has_logarithms, form, ring, summation, context })
    }

    /// The recurrence from some n on, for lists of so many logarithms. On those, θ acts as n + S.
    fn recurrence(&self, start: usize, logs: usize, bits: usize) -> Result<Recurrence> {
        let mut leads = Vec::new();
        let mut entries = Vec::new();
        for layer in &self.form.layers {
            for (&(row, column), entry) in &layer.entries {
                let at = |n: usize| self.ring.taylor(entry, &(n as i64 - layer.lag as i64).into(), logs);
                let values = (start..=start + self.form.order).map(at).collect::<manin_algebra::Result<Vec<_>>>()?;
                for power in 0..logs {
                    let polynomial =
                        differences(values.iter().map(|value| value[power].clone()).collect(), self.ring.0);
                    if (layer.lag, power, row) == (0, 0, column) {
                        leads.push(polynomial);
                    } else if !polynomial.iter().all(Ball::is_zero) {
                        let place = |k: usize| Place {
                            row: Reverse(row * logs + k),
                            lag: layer.lag,
                            column: column * logs + k + power,
                        };
                        entries.extend((0..logs - power).map(|k| (place(k), polynomial.clone())));
                    }
                }
            }
        }
        entries.arrange_by_key(|(place, _)| *place);
        Ok(Recurrence::new(self.form.size * logs, start, leads, entries, bits))
    }

    /// A bound on the sum of the norms of the Qⱼ(m + S), for all m up to n.
    fn norm(&self, n: usize) -> Magnitude {
        let value = |entry: &Vec<Ball>| entry.iter().rfold(Magnitude::ZERO, |sum, c| sum * (n + 1).into() + c.upper());
        self.form.layers.iter().flat_map(|layer| layer.entries.values()).map(value).sum()
    }

    /// What a residual of 1 does to the k-th derivative over k!.
    fn weight(&self, k: usize) -> Magnitude {
        let OnDisc { growth, reciprocal, skew, .. } = self.disc;
        let lead = self.form.layers[0].scalar()[self.form.order].lower();
        let first = skew * reciprocal / lead / growth.pow_below(self.form.order - 1);
        (1..=k).fold(first, |weight, factor| weight * growth / factor.into())
    }

    /// How many terms are balls: those up to the last exponent, and on until Re λ + n ≥ κ + r.
    fn first_count(&self) -> Result<usize> {
        let last_offset = self.class.offsets.last().map_or(0, |&(offset, _)| offset);
        let below = if self.class.least.re().is_positive() { 0.0 } else { self.class.least.upper().to_f64() };
        let count = (self.disc.growth.to_f64() + below + self.form.order as f64 + 1.0).max(last_offset as f64 + 1.0);
        if count > MAX_EXACT { Err(Error::Effort("the size of exponents")) } else { Ok(count as usize) }
    }

    /// At least so many first terms of each solution, and a bound B on the rest. For 0 < x ≤ 1, each entry of that is at most
    /// B·x^(λ + n)·Σ |log x|ᵏ, where n is the number of terms and k runs over their powers of the logarithm.
    pub(super) fn truncated(&self, count: usize, precision: u32) -> Result<Vec<(Terms<Ball>, Magnitude)>> {
        let count = count.max(self.first_count()?);
        let reach = self.form.layers.last().map_or(0, |layer| layer.lag);
        let with_bound = |terms: Terms<Ball>| {
            let size = |logs: &Logs<Ball>| logs.iter().map(Ball::upper).sum::<Magnitude>();
            let reached = terms.iter().rev().take(reach).flatten().map(size).fold(Magnitude::ZERO, Magnitude::max);
            (terms, self.weight(0) * self.norm(count + reach) * reached * reach.into())
        };
        Ok(self.narrow_first_terms(count, precision as usize)?.into_iter().map(with_bound).collect())
    }

    /// Sums the series where the variable of the form is 1.
    pub(super) fn sum(&self, precision: u32) -> Result<Sums> {
        let Shifted { order, size: rows, .. } = self.form;
        let count = self.first_count()?;
        let reach = self.form.layers.last().map_or(0, |layer| layer.lag);

        // Rounding errors are carried on as by the series of 1/p, and the terms sink no lower than that.
        let noise = self.disc.reciprocal * self.disc.skew * 32.into();
        let expected_terms = count + 2 * precision as usize;
        let heaviest = (0..order).map(|k| self.weight(k)).fold(Magnitude::ZERO, Magnitude::max);
        let guard = (heaviest * self.norm(expected_terms) * expected_terms.into() * noise).max(noise).log2();
        let bits = precision as usize + guard.min(MAX_GUARD) as usize;

        let first_terms = self.narrow_first_terms(count, bits)?;
        let Start { initial, logs, logarithms, slips } = Start::new(&first_terms, bits);
        let series = Series {
            initial,
            moments: order,
            parities: 1,
            early: count,
            noise,
            is_kept: false,
            summation: self.summation,
        };
        let Summed { sums, rounding, residuals: [_, late], .. } =
            self.recurrence(count, logs, bits)?.sum(&series, self.context)?;

        // The later terms were found from the midpoints, and the true first terms leave a residual beside them.
        let reached = slips.iter().rev().take(reach).copied().fold(Magnitude::ZERO, Magnitude::max);
        let residual = late * logs.into() + self.norm(count + reach) * reached * reach.into();
        // The k-th derivative over k! multiplies a first term by C(λ + n + S, k).
        let largest = self.class.least.upper() + (count + order).into();
        let slip: Magnitude = slips.into_iter().sum();
        let error = |k: usize| {
            let by_first_terms = (1..=k).fold(slip, |bound, factor| bound * largest / factor.into());
            (self.weight(k) * residual + by_first_terms).shifted(-(bits as i64))
        };
        Ok(Sums {
            least: self.class.least.clone(),
            moments: sums
                .into_iter()
                .map(|sum| Ball::exact(sum, 0).widened(rounding).shifted(-(bits as i64)))
                .collect(),
            shape: [order, rows, logs],
            logarithms,
            errors: (0..order).map(error).collect(),
            offsets: self.free.iter().map(|free| free.offset).collect(),
            precision: bits as u32 + SPARE_BITS,
            first_terms,
        })
    }

    /// The first terms to within about 2^−`bits`, or as near as the coefficients allow. Balls widen in a recurrence,
    /// by a factor that does not depend on the precision.
    fn narrow_first_terms(&self, count: usize, bits: usize) -> Result<Vec<Terms<Ball>>> {
        let roots = Roots::Known { free: self.free, has_logarithms: self.has_logarithms };
        let at = |precision: u32| self.form.solutions(&Balls(precision), self.free, count, roots, self.context);
        let terms = at(bits as u32 + SPARE_BITS)?;
        let widest = terms.iter().flatten().flatten().flatten().map(Ball::radius).fold(Magnitude::ZERO, Magnitude::max);
        let missing = widest.log2() + bits as f64;
        if missing > 8.0 && missing < MAX_GUARD && self.ring.0 == Balls::EXACT.0 {
            return Ok(at(bits as u32 + SPARE_BITS + 8 + missing as u32)?);
        }
        Ok(terms)
    }
}

impl Sums {
    /// A column for each solution, with its Y⁽ᵏ⁾/k! at `x` on the branch of a `logarithm` of x.
    pub(super) fn values(&self, x: &Ball, logarithm: &Ball, precision: u32) -> Matrix {
        let ([order, rows, logs], columns) = (self.shape, self.offsets.len());
        let leibniz = self.leibniz(logarithm);
        // With log(x·z) = log(x) + log(z), the logarithms of the true variable cost at most this factor.
        let spread = (Magnitude::ONE + logarithm.upper()).pow(self.logarithms - 1) * self.logarithms.into();
        let power = self.least.mul(logarithm, precision).exp(precision);
        let scales: Vec<Ball> =
            self.offsets.iter().map(|&offset| power.mul(&x.whole_power(offset, precision), precision)).collect();
        let falling: Vec<Ball> = Ball::one().div(x, precision).powers(precision).take(order).collect();
        Matrix::from_fn(order * rows, columns, |index, column| {
            let (k, row) = (index / rows, index % rows);
            let mut sum = Ball::zero();
            for moment in 0..=k {
                for (log, factor) in leibniz[k - moment].iter().enumerate() {
                    sum.add_product(
                        factor,
                        &self.moments[((moment * rows + row) * logs + log) * columns + column],
                        self.precision,
                    );
                }
            }
            sum.widened(self.errors[k] * spread).mul(&scales[column], precision).mul(&falling[k], precision)
        })
    }

    /// For each i and k, the coefficient of εⁱ in (1 + ε)^λ·logᵏ(x·(1 + ε))/k!. That is C(λ + S, i) on the powers of
    /// the logarithm.
    fn leibniz(&self, logarithm: &Ball) -> Vec<Vec<Ball>> {
        let ([order, _, logs], precision) = (self.shape, self.precision);
        let mut powers = vec![Ball::one()];
        for k in 1..logs {
            powers.push(powers[k - 1].mul(logarithm, precision).div(&(k as i64).into(), precision));
        }
        let mut rows = vec![powers];
        for i in 1..order {
            let (last, factor) = (&rows[i - 1], self.least.sub(&(i as i64 - 1).into(), precision));
            let entry = |k: usize| {
                let mut sum = k.checked_sub(1).map_or_else(Ball::zero, |lower| last[lower].clone());
                sum.add_product(&factor, &last[k], precision);
                sum.div(&(i as i64).into(), precision)
            };
            rows.push((0..logs).map(entry).collect());
        }
        rows
    }
}

/// The first terms in fixed point.
struct Start {
    initial: Vec<Vec<Integer>>,
    /// The powers of the logarithm that are kept, and those that there may be.
    logs: usize,
    logarithms: usize,
    /// For each term, how far the sum of the sizes of the coefficients in one of its rows can be off.
    slips: Vec<Magnitude>,
}

impl Start {
    /// A power of the logarithm that may always be zero is taken to be. So those that are only rounding errors go.
    fn new(solutions: &[Terms<Ball>], bits: usize) -> Self {
        let all = || solutions.iter().flatten().flatten();
        let proved = |entry: &Logs<Ball>| entry.iter().rposition(|c| !c.lower().is_zero());
        let logs = 1 + all().filter_map(proved).max().unwrap_or(0);
        let logarithms = all().map(Vec::len).fold(logs, usize::max);
        let mut start = Self { initial: Vec::new(), logs, logarithms, slips: Vec::new() };
        for n in 0..solutions[0].len() {
            let mut term = vec![Integer::default(); solutions[0][n].len() * logs * solutions.len()];
            let mut widest = Magnitude::ZERO;
            for (column, terms) in solutions.iter().enumerate() {
                for (row, entry) in terms[n].iter().enumerate() {
                    let mut slip: Magnitude = entry.iter().skip(logs).map(|c| c.upper().shifted(bits as i64)).sum();
                    for (k, c) in entry.iter().take(logs).enumerate() {
                        let (number, error) = c.in_units(-(bits as i64));
                        term[(row * logs + k) * solutions.len() + column] = number;
                        slip = slip + error;
                    }
                    widest = widest.max(slip);
                }
            }
            start.initial.push(term);
            start.slips.push(widest);
        }
        start
    }
}
