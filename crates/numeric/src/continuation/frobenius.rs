//! The series at a regular singular point, with their error bound.
//!
//! With θ = x·d/dx the operator is Σ xʲ·Qⱼ(θ). A solution is x^λ·Σ xⁿ·Σ yₙₖ·logᵏ(x)/k!, and θ acts on the list yₙ as
//! λ + n + S, where S moves each entry down by one. So Q₀(λ + n + S)·yₙ = −Σ Qⱼ(λ + n − j + S)·yₙ₋ⱼ.
//!
//! The first terms are balls that hold the true ones, and the later ones are midpoints. The error E then starts at a
//! power x^(λ + n) with Re λ + n ≥ κ + 1, and so does its residual R. On the ray to the point, scaled to x = 1, the
//! vector V of the θᵏE/κᵏ obeys θV = A·V + B, with ‖A‖ ≤ κ and ‖B‖ ≤ |R/p|/κ^(r − 1). As V·x^−κ tends to 0, Grönwall's
//! inequality gives ‖V(1)‖ ≤ ∫ ‖B‖·x^(−κ − 1) dx. A term x^(λ + n)·logᵏ(x)/k! of R adds at most 1 to that integral.

use std::collections::VecDeque;

use manin_algebra::Context;

use super::exponents::{Class, Coordinate};
use crate::{Ball, Equation, Error, Magnitude, Result};

/// The most terms that are carried as balls.
const MAX_EXACT: f64 = 2e6;

/// The coefficients of 1, θ, …, θʳ in each Qⱼ. That of θʳ in Q₀ is 1.
pub(super) struct Layers(pub(super) Vec<Vec<Ball>>);

/// The coefficients of 1, log(x), log²(x)/2, …
type Logs = Vec<Ball>;

/// The first coefficients of p(`point` + x).
fn taylor(polynomial: &[Ball], point: &Ball, count: usize, precision: u32) -> Vec<Ball> {
    let mut shifted = polynomial.to_vec();
    for done in 0..count.min(shifted.len()) {
        for power in (done + 1..shifted.len()).rev() {
            let (low, high) = shifted.split_at_mut(power);
            low[power - 1].add_product(&high[0], point, precision);
        }
    }
    shifted.resize(count, Ball::zero());
    shifted
}

/// `sum` += q(S)·`logs`.
fn add_action(sum: &mut [Ball], q: &[Ball], logs: &[Ball], precision: u32) {
    for (k, sum) in sum.iter_mut().enumerate().take(logs.len()) {
        for (q, entry) in q.iter().zip(&logs[k..]) {
            sum.add_product(q, entry, precision);
        }
    }
}

fn size(logs: &[Ball]) -> Magnitude {
    logs.iter().map(Ball::upper).sum()
}

impl Layers {
    /// The operator at a point where its leading coefficient vanishes so often, and which is ordinary or regular.
    pub(super) fn new(equation: &Equation, point: &Ball, multiplicity: usize, precision: u32) -> Self {
        let order = equation.coefficients.order;
        let mut layers = vec![vec![Ball::zero(); order + 1]; equation.coefficients.reach() + 1 - multiplicity];
        // The polynomials θ·(θ − 1)···(θ − k + 1), which are xᵏ·Dᵏ.
        let mut falling = vec![vec![Ball::one()]];
        for k in 0..order {
            let mut next = [&[Ball::zero()], &falling[k][..]].concat();
            for (sum, c) in next.iter_mut().zip(&falling[k]) {
                sum.add_product(c, &(-(k as i64)).into(), u32::MAX);
            }
            falling.push(next);
        }
        for (k, polynomial) in equation.coefficients.polynomials() {
            let balls: Vec<Ball> = polynomial.iter().map(|c| Ball::exact(c.clone(), 0)).collect();
            // By Fuchs's criterion, the terms that would come before the first layer are zero.
            for (raised, c) in (order - k..)
                .zip(taylor(&balls, point, balls.len(), precision))
                .filter(|(raised, _)| *raised >= multiplicity)
            {
                for (sum, factor) in layers[raised - multiplicity].iter_mut().zip(&falling[k]) {
                    sum.add_product(&c, factor, precision);
                }
            }
        }
        let lead = layers[0][order].clone();
        for c in layers.iter_mut().flatten().filter(|c| !c.is_zero()) {
            *c = c.div(&lead, precision);
        }
        Self(layers)
    }

    pub(super) fn order(&self) -> usize {
        self.0[0].len() - 1
    }

    /// Whether cancellation has left the leading coefficient most of its bits.
    pub(super) fn is_sharp(&self) -> bool {
        self.0[0][self.order()].radius().exponent() < -64
    }

    /// The same in the variable x/`unit`.
    pub(super) fn scaled(mut self, unit: &Ball, precision: u32) -> Self {
        let mut power = Ball::one();
        for layer in &mut self.0 {
            for c in layer {
                *c = c.mul(&power, precision);
            }
            power = power.mul(unit, precision);
        }
        self
    }

    /// The y⁽ᵏ⁾/k! at `x` of some solutions of one class. The layers have been scaled by x, and `logarithm` is that of x.
    pub(super) fn solutions(
        &self,
        class: &Class,
        coordinates: &[Coordinate],
        x: &Ball,
        logarithm: &Ball,
        precision: u32,
        context: &Context,
    ) -> Result<Vec<Vec<Ball>>> {
        let order = self.order();
        let disc = self.majorant().on_disc(Magnitude::ONE);
        // An exponent is a root of Q₀, and so is at most κ in size.
        let last_offset = class.offsets.last().map_or(0, |&(offset, _)| offset);
        let exact = (2.0 * disc.growth.to_f64() + 2.0).max(last_offset as f64 + 1.0);
        if disc.least.is_zero() {
            return Ok(vec![vec![Ball::whole(); order]; coordinates.len()]);
        } else if exact > MAX_EXACT {
            return Err(Error::Effort("the size of exponents"));
        }
        let mut series: Vec<Series> =
            coordinates.iter().map(|&coordinate| Series::new(coordinate, order, coordinates.len())).collect();
        let mut end = None;
        let mut quiet = 0;
        let mut n = 0;
        while end.is_none_or(|end| n < end + self.0.len()) {
            context.check()?;
            let exponent = |lag: usize| class.least.add(&(n as i64 - lag as i64).into(), precision);
            let multiplicity =
                class.offsets.iter().find(|&&(offset, _)| offset == n).map_or(0, |&(_, multiplicity)| multiplicity);
            // A power of S above those of the logarithms acts as zero.
            let logarithms = series.iter().map(Series::logarithms).max().unwrap_or(0).max(1);
            let count = |lag: usize| logarithms + if lag == 0 { multiplicity } else { 0 };
            let at = |(lag, layer): (usize, &Vec<Ball>)| taylor(layer, &exponent(lag), count(lag), precision);
            let values: Vec<Vec<Ball>> = self.0.iter().enumerate().take(n + 1).map(at).collect();
            let phase = if end.is_some() {
                Phase::Tail
            } else if n as f64 <= exact {
                Phase::Balls(multiplicity)
            } else {
                Phase::Midpoints
            };
            for series in &mut series {
                series.advance(n, &values, &exponent(0), phase, precision);
                series.earlier.truncate(self.0.len());
            }
            quiet = if phase == Phase::Midpoints && series.iter().all(|series| series.is_negligible(precision)) {
                quiet + 1
            } else {
                0
            };
            n += 1;
            if quiet >= self.0.len() || n > exact as usize + 64 * precision as usize {
                end.get_or_insert(n);
            }
        }

        // With log(x·z) = log(x) + log(z), the logarithms of the true variable cost at most this factor.
        let spread = (Magnitude::ONE + logarithm.upper()).pow(coordinates.len()) / disc.least;
        let finish = |series: Series| {
            let exponent = class.least.add(&(series.coordinate.offset as i64).into(), precision);
            let mut scale = exponent.mul(logarithm, precision).exp(precision);
            let mut column = Vec::new();
            for (k, logs) in (0..).zip(&series.sums) {
                let horner = |sum: Ball, (power, c): (usize, &Ball)| {
                    sum.mul(logarithm, precision).div(&(power as i64 + 1).into(), precision).add(c, precision)
                };
                // |θⁱE| is at most κ^(i − r + 1) times the bound, and so |xᵏ·DᵏE| at most (1 + k/κ)ᵏ times it.
                let error = series.residual * spread * (Magnitude::ONE + Magnitude::from(k) / disc.growth).pow(k);
                column.push(
                    logs.iter().enumerate().rev().fold(Ball::zero(), horner).widened(error).mul(&scale, precision),
                );
                scale = scale.div(&x.mul(&(k as i64 + 1).into(), precision), precision);
            }
            column
        };
        Ok(series.into_iter().map(finish).collect())
    }
}

/// How a term is found.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// As a ball, at an exponent of this multiplicity.
    Balls(usize),
    Midpoints,
    /// As zero.
    Tail,
}

/// One solution, divided by its first power of the point.
struct Series {
    coordinate: Coordinate,
    /// The last terms, the latest first, each without its last zeros.
    earlier: VecDeque<Logs>,
    /// The sums of the terms of xᵏ·Dᵏy, for each k.
    sums: Vec<Logs>,
    /// The sum of the sizes of the coefficients of the residual.
    residual: Magnitude,
}

impl Series {
    fn new(coordinate: Coordinate, order: usize, logarithms: usize) -> Self {
        Self {
            coordinate,
            earlier: VecDeque::new(),
            sums: vec![vec![Ball::zero(); logarithms]; order],
            residual: Magnitude::ZERO,
        }
    }

    /// Finds the term n. `values` holds the Qⱼ(λ + n − j + S), and `exponent` is λ + n.
    fn advance(&mut self, n: usize, values: &[Vec<Ball>], exponent: &Ball, phase: Phase, precision: u32) {
        let length = self.sums[0].len();
        let mut rest = vec![Ball::zero(); length];
        for (q, term) in values[1..].iter().zip(&self.earlier) {
            add_action(&mut rest, q, term, precision);
        }
        let mut term = vec![Ball::zero(); length];
        let multiplicity = if let Phase::Balls(multiplicity) = phase { multiplicity } else { 0 };
        // Q₀(λ + n + S) is Sᵐ times an invertible operator, so the first m entries are free: they are coordinates.
        let unit = &values[0][multiplicity..];
        for k in (0..length - multiplicity).rev().filter(|_| phase != Phase::Tail) {
            let mut sum = rest[k].clone();
            add_action(std::slice::from_mut(&mut sum), &unit[1..], &term[k + multiplicity + 1..], precision);
            term[k + multiplicity] = if sum.is_zero() { sum } else { -sum.div(&unit[0], precision) };
        }
        if n == self.coordinate.offset {
            term[self.coordinate.logarithm] = Ball::one();
        }
        match phase {
            Phase::Balls(_) => {}
            Phase::Midpoints => {
                // The balls hold the term that would leave no residual here.
                // An entry that may be zero is taken to be. So logarithms that are only rounding errors die out.
                let moved = |entry: &Ball| if entry.lower().is_zero() { entry.upper() } else { entry.radius() };
                self.residual = self.residual + size(&values[0]) * term.iter().map(moved).sum();
                term = term
                    .iter()
                    .map(|entry| if entry.lower().is_zero() { Ball::zero() } else { entry.midpoint() })
                    .collect();
            }
            Phase::Tail => self.residual = self.residual + size(&rest),
        }
        let mut derived = term.clone();
        for (k, sums) in (0..).zip(&mut self.sums) {
            for (sum, entry) in sums.iter_mut().zip(&derived) {
                sum.add_product(entry, &Ball::one(), precision);
            }
            let mut next = vec![Ball::zero(); length];
            add_action(&mut next, &[exponent.sub(&Ball::from(k), precision), Ball::one()], &derived, precision);
            derived = next;
        }
        while term.pop_if(|last| last.is_zero()).is_some() {}
        self.earlier.push_front(term);
    }

    /// The length of the longest of the last terms.
    fn logarithms(&self) -> usize {
        self.earlier.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// Whether the last term is below the precision, beside the first, which is 1.
    fn is_negligible(&self, precision: u32) -> bool {
        self.earlier.front().is_none_or(|term| size(term).exponent() < -i64::from(precision) - 16)
    }
}
