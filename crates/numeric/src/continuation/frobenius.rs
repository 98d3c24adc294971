//! The series at a regular singular point, with their error bound.
//!
//! With θ = x·d/dx the operator is Σ xʲ·Qⱼ(θ). A solution is x^λ·Σ xⁿ·Σ yₙₖ·logᵏ(x)/k!, and θ acts on the list yₙ as
//! λ + n + S, where S moves each entry down by one. So Q₀(λ + n + S)·yₙ = −Σ Qⱼ(λ + n − j + S)·yₙ₋ⱼ.
//!
//! The first terms are balls that hold the true ones, and the later ones are found from their midpoints. Take the true
//! first terms and those later ones. Their error E starts at a power x^(λ + n) with Re λ + n ≥ κ + 1, and so does its
//! residual R. On the ray to the point, scaled to x = 1, the vector V of the θᵏE/κᵏ obeys θV = A·V + B, with ‖A‖ ≤ κ and
//! ‖B‖ ≤ |R/p|/κ^(r − 1). As V·x^−κ tends to 0, Grönwall's inequality gives ‖V(1)‖ ≤ ∫ ‖B‖·x^(−κ − 1) dx. A term
//! x^(λ + n)·logᵏ(x)/k! of R adds at most 1 to that integral.

use std::cmp::Reverse;

use manin_algebra::Context;

use super::exponents::{Class, Coordinate};
use super::layers::{Layers, taylor};
use super::majorant::OnDisc;
use super::series::{Place, Recurrence, Series, Summed, differences};
use crate::ball::Integer;
use crate::{Ball, Error, Magnitude, Result};

/// The most terms that are carried as balls.
const MAX_EXACT: f64 = 2e6;

/// The coefficients of 1, log(x), log²(x)/2, …, without the last zeros.
type Logs = Vec<Ball>;

/// The recurrence of one class of exponents.
pub(super) struct Expansion<'a> {
    class: &'a Class,
    disc: OnDisc,
    has_logarithms: bool,
    order: usize,
    /// The least exponent is a/b, where b is 1 unless it is rational.
    numerator: Ball,
    denominator: Ball,
    /// Each j for which Qⱼ is not zero, with bʳ·Qⱼ as a polynomial in b·θ.
    layers: Vec<(usize, Vec<Ball>)>,
    /// A lower bound on the coefficient of θʳ in bʳ·Q₀.
    lead: Magnitude,
    /// That of the coefficients. It is unbounded if they are exact.
    precision: u32,
}

/// `sum` += q(S)·`logs`.
fn add_action(sum: &mut Logs, q: &[Ball], logs: &[Ball], precision: u32) {
    sum.resize(sum.len().max(logs.len()), Ball::zero());
    for (k, sum) in sum.iter_mut().enumerate().take(logs.len()) {
        for (q, entry) in q.iter().zip(&logs[k..]) {
            sum.add_product(q, entry, precision);
        }
    }
}

impl<'a> Expansion<'a> {
    pub(super) fn new(layers: &Layers, disc: OnDisc, class: &'a Class, has_logarithms: bool, precision: u32) -> Self {
        let order = layers.order();
        let (numerator, denominator): (Ball, Ball) = match &class.rational {
            Some(exponent) => (exponent.numer().into(), exponent.denom().into()),
            None => (class.least.clone(), Ball::one()),
        };
        let is_exact = layers.0.iter().flatten().chain([&numerator]).all(|c| c.radius().is_zero());
        let precision = if is_exact { u32::MAX } else { precision };
        let powers: Vec<Ball> = denominator.powers(u32::MAX).take(order + 1).collect();
        let scaled = |(lag, layer): (usize, &Vec<Ball>)| {
            (lag, layer.iter().zip(powers.iter().rev()).map(|(c, power)| c.mul(power, precision)).collect())
        };
        let lead = layers.lead().mul(&powers[order], 64).lower();
        let layers =
            layers.0.iter().enumerate().filter(|(_, layer)| !layer.iter().all(Ball::is_zero)).map(scaled).collect();
        Self { class, disc, has_logarithms, order, numerator, denominator, layers, lead, precision }
    }

    /// The first coefficients of bʳ·Q(λ + n + S) as a polynomial in S, for one of the layers.
    fn value(&self, layer: &[Ball], n: i64, count: usize) -> Vec<Ball> {
        if count == 0 {
            return Vec::new();
        }
        let mut point = self.numerator.clone();
        point.add_product(&self.denominator, &n.into(), self.precision);
        let coefficients = taylor(layer, &point, count, self.precision).into_iter();
        coefficients.zip(self.denominator.powers(u32::MAX)).map(|(c, power)| c.mul(&power, self.precision)).collect()
    }

    /// The first terms of each solution, divided by its first power of the point.
    fn first_terms(
        &self,
        coordinates: &[Coordinate],
        count: usize,
        precision: u32,
        context: &Context,
    ) -> Result<Vec<Vec<Logs>>> {
        let mut solutions: Vec<Vec<Logs>> = vec![Vec::new(); coordinates.len()];
        for n in 0..count {
            context.check()?;
            let mut rests: Vec<Logs> = vec![Vec::new(); coordinates.len()];
            for (lag, layer) in self.layers[1..].iter().filter(|(lag, _)| *lag <= n) {
                // A power of S above those of the logarithms acts as zero.
                let logarithms = solutions.iter().map(|terms| terms[n - lag].len()).max().unwrap_or(0);
                let value = self.value(layer, (n - lag) as i64, logarithms);
                for (rest, terms) in rests.iter_mut().zip(&solutions) {
                    add_action(rest, &value, &terms[n - lag], precision);
                }
            }
            // Q₀(λ + n + S) is Sᵐ times an invertible operator, so the first m entries are free: they are coordinates.
            let multiplicity = self.class.multiplicity(n);
            let logarithms = rests.iter().map(Vec::len).max().unwrap_or(0);
            let unit = self.value(&self.layers[0].1, n as i64, multiplicity + logarithms).split_off(multiplicity);
            for ((terms, rest), coordinate) in solutions.iter_mut().zip(rests).zip(coordinates) {
                let mut term = vec![Ball::zero(); multiplicity];
                if self.has_logarithms || multiplicity == 0 {
                    term.extend(solve(&unit, rest, precision));
                }
                if n == coordinate.offset {
                    term[coordinate.logarithm] = Ball::one();
                }
                while term.pop_if(|last| last.is_zero()).is_some() {}
                terms.push(term);
            }
        }
        Ok(solutions)
    }

    /// The recurrence from some n on, for lists of so many logarithms.
    fn recurrence(&self, start: usize, size: usize, bits: usize) -> Recurrence {
        let mut lead = Vec::new();
        let mut entries = Vec::new();
        for (lag, layer) in &self.layers {
            let values: Vec<Vec<Ball>> =
                (start..=start + self.order).map(|n| self.value(layer, n as i64 - *lag as i64, size)).collect();
            for power in 0..size {
                let polynomial = differences(values.iter().map(|value| value[power].clone()).collect(), self.precision);
                if *lag == 0 && power == 0 {
                    lead = polynomial;
                } else {
                    let place = |row: usize| Place { row: Reverse(row), lag: *lag, column: row + power };
                    entries.extend((0..size - power).map(|row| (place(row), polynomial.clone())));
                }
            }
        }
        entries.sort_by_key(|(place, _)| *place);
        Recurrence::new(size, start, lead, entries, bits)
    }

    /// A bound on the sum of the norms of the bʳ·Qⱼ(λ + m + S), for all m up to n in size.
    fn norm(&self, n: usize) -> Magnitude {
        let point = self.numerator.upper() + self.denominator.upper() * (n + 1).into();
        let value = |layer: &[Ball]| layer.iter().rfold(Magnitude::ZERO, |sum, c| sum * point + c.upper());
        self.layers.iter().map(|(_, layer)| value(layer)).sum()
    }

    /// The y⁽ᵏ⁾/k! at `x` of some solutions of the class. The layers have been scaled by x, and `logarithm` is that of x.
    pub(super) fn solutions(
        &self,
        coordinates: &[Coordinate],
        x: &Ball,
        logarithm: &Ball,
        precision: u32,
        context: &Context,
    ) -> Result<Vec<Vec<Ball>>> {
        let OnDisc { growth, reciprocal, .. } = self.disc;
        let last_offset = self.class.offsets.last().map_or(0, |&(offset, _)| offset);
        let below = if self.class.least.re().is_positive() { 0.0 } else { self.class.least.upper().to_f64() };
        let count = (growth.to_f64() + below + 2.0).max(last_offset as f64 + 1.0);
        if count > MAX_EXACT {
            return Err(Error::Effort("the size of exponents"));
        }
        let count = count as usize;
        let reach = self.layers.last().map_or(0, |(lag, _)| *lag);
        // |θⁱE| is at most κ^(i − r + 1) times the bound, and so |xᵏ·DᵏE| at most (κ + k)ᵏ/κ^(r − 1) times it.
        let weight = |k: usize| {
            let first = reciprocal / self.lead / growth.pow_below(self.order - 1);
            (1..=k).fold(first, |weight, factor| weight * (growth + k.into()) / factor.into())
        };
        let terms = count + 2 * precision as usize;
        let noise = reciprocal * 32.into();
        let heaviest = (0..self.order).map(weight).fold(Magnitude::ZERO, Magnitude::max);
        let guard = (heaviest * self.norm(terms) * terms.into() * noise).max(noise).log2();
        let bits = precision as usize + guard.min(1e6) as usize;

        let first = self.narrow_first_terms(coordinates, count, bits, context)?;
        let Start { initial, size, logarithms, slips } = Start::new(&first, bits);
        let series = Series { initial, moments: self.order, parities: 1, early: count, noise, is_kept: false };
        let Summed { sums, rounding, residuals: [_, late], .. } =
            self.recurrence(count, size, bits).sum(&series, context)?;

        // The later terms were found from the midpoints, and the true first terms leave a residual beside them.
        let reached = slips.iter().rev().take(reach).copied().fold(Magnitude::ZERO, Magnitude::max);
        let residual = late * size.into() + self.norm(count + reach) * reached * reach.into();
        // With log(x·z) = log(x) + log(z), the logarithms of the true variable cost at most this factor.
        let spread = (Magnitude::ONE + logarithm.upper()).pow(logarithms - 1) * logarithms.into();
        // The k-th derivative over k! multiplies a first term by C(λ + n + S, k).
        let largest = self.class.least.upper() + (count + self.order).into();
        let slip: Magnitude = slips.into_iter().sum();
        let error = |k: usize| {
            let by_first_terms = (1..=k).fold(slip, |bound, factor| bound * largest / factor.into());
            ((weight(k) * residual + by_first_terms) * spread).shifted(-(bits as i64))
        };
        let errors: Vec<Magnitude> = (0..self.order).map(error).collect();

        let working = bits as u32 + 32;
        let leibniz = self.leibniz(size, logarithm, working);
        let finish = |(column, coordinate): (usize, &Coordinate)| {
            let moment = |at: usize| {
                Ball::exact(sums[at * coordinates.len() + column].clone(), 0).widened(rounding).shifted(-(bits as i64))
            };
            let moments: Vec<Ball> = (0..self.order * size).map(moment).collect();
            let derivative = |k: usize| {
                let mut sum = Ball::zero();
                for (at, moment) in moments[..(k + 1) * size].iter().enumerate() {
                    sum.add_product(&leibniz[k - at / size][at % size], moment, working);
                }
                sum.widened(errors[k])
            };
            (coordinate.offset, (0..self.order).map(derivative).collect::<Vec<_>>())
        };
        let power = self.class.least.mul(logarithm, precision).exp(precision);
        let falling: Vec<Ball> = Ball::one().div(x, precision).powers(precision).take(self.order).collect();
        let rescale = |(offset, derivatives): (usize, Vec<Ball>)| {
            let scale = power.mul(&x.whole_power(offset, precision), precision);
            derivatives
                .iter()
                .zip(&falling)
                .map(|(entry, by)| entry.mul(&scale, precision).mul(by, precision))
                .collect()
        };
        Ok(coordinates.iter().enumerate().map(finish).map(rescale).collect())
    }

    /// The first terms to within about 2^−`bits`, or as near as the coefficients allow. Balls widen in a recurrence,
    /// by a factor that does not depend on the precision.
    fn narrow_first_terms(
        &self,
        coordinates: &[Coordinate],
        count: usize,
        bits: usize,
        context: &Context,
    ) -> Result<Vec<Vec<Logs>>> {
        let terms = self.first_terms(coordinates, count, bits as u32 + 64, context)?;
        let widest = terms.iter().flatten().flatten().map(Ball::radius).fold(Magnitude::ZERO, Magnitude::max);
        let missing = widest.log2() + bits as f64;
        if missing > 8.0 && missing < 1e6 && self.precision == u32::MAX {
            return self.first_terms(coordinates, count, bits as u32 + 72 + missing as u32, context);
        }
        Ok(terms)
    }

    /// For each i and k, the coefficient of εⁱ in (1 + ε)^λ·logᵏ(x·(1 + ε))/k!. That is C(λ + S, i) on the powers of
    /// the logarithm.
    fn leibniz(&self, size: usize, logarithm: &Ball, precision: u32) -> Vec<Vec<Ball>> {
        let mut powers = vec![Ball::one()];
        for k in 1..size {
            powers.push(powers[k - 1].mul(logarithm, precision).div(&(k as i64).into(), precision));
        }
        let mut rows = vec![powers];
        for i in 1..self.order {
            let (last, factor) = (&rows[i - 1], self.class.least.sub(&(i as i64 - 1).into(), precision));
            let entry = |k: usize| {
                let mut sum = k.checked_sub(1).map_or_else(Ball::zero, |lower| last[lower].clone());
                sum.add_product(&factor, &last[k], precision);
                sum.div(&(i as i64).into(), precision)
            };
            rows.push((0..size).map(entry).collect());
        }
        rows
    }
}

/// The y with `unit`(S)·y + `rest` = 0.
fn solve(unit: &[Ball], mut rest: Logs, precision: u32) -> Logs {
    for k in (0..rest.len()).rev() {
        let (sum, known) = rest[k..].split_at_mut(1);
        for (q, entry) in unit[1..].iter().zip(known) {
            sum[0].add_product(q, entry, precision);
        }
        if !sum[0].is_zero() {
            sum[0] = -sum[0].div(&unit[0], precision);
        }
    }
    rest
}

/// The first terms in fixed point.
struct Start {
    initial: Vec<Vec<Integer>>,
    /// The powers of the logarithm that are kept, and those that there may be.
    size: usize,
    logarithms: usize,
    /// For each term, how far the sum of the sizes of its entries can be off.
    slips: Vec<Magnitude>,
}

impl Start {
    /// A power of the logarithm that may always be zero is taken to be. So those that are only rounding errors go.
    fn new(solutions: &[Vec<Logs>], bits: usize) -> Self {
        let proved = |term: &Logs| term.iter().rposition(|entry| !entry.lower().is_zero());
        let size = 1 + solutions.iter().flatten().filter_map(proved).max().unwrap_or(0);
        let logarithms = solutions.iter().flatten().map(Vec::len).fold(size, usize::max);
        let mut start = Self { initial: Vec::new(), size, logarithms, slips: Vec::new() };
        for n in 0..solutions[0].len() {
            let mut term = vec![Integer::default(); size * solutions.len()];
            let mut widest = Magnitude::ZERO;
            for (column, terms) in solutions.iter().enumerate() {
                let mut slip: Magnitude =
                    terms[n].iter().skip(size).map(|entry| entry.upper().shifted(bits as i64)).sum();
                for (k, entry) in terms[n].iter().take(size).enumerate() {
                    let (number, error) = entry.in_units(-(bits as i64));
                    term[k * solutions.len() + column] = number;
                    slip = slip + error;
                }
                widest = widest.max(slip);
            }
            start.initial.push(term);
            start.slips.push(widest);
        }
        start
    }
}
