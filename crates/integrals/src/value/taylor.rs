//! The Taylor coefficients of an analytic function, from its values at small rational numbers.
//!
//! If |H| ≤ B on a disc of radius R, then its k-th coefficient is at most B/Rᵏ, by Cauchy's estimate. For |ε| ≤ r ≤ R/2, H is
//! therefore within 2·B·(r/R)ᴺ of its Taylor polynomial of degree below N. So N values, widened by that, hold the values
//! of that polynomial, and interpolation in balls gives its coefficients.

use manin_algebra::Rational;
use manin_numeric::{Ball, Magnitude};

use super::linear::integer;

/// The steps are at most 2 to minus this, so that no node is likely to be a root of a denominator.
const LEAST_BITS: i64 = 10;
/// Exponents that are nearly resonant cost a sample about so many times the bits of its denominator.
const RESONANCE: f64 = 8.0;
/// What a sample costs at no precision, in bits.
const OVERHEAD_BITS: f64 = 100.0;

/// A function is bounded on the disc of radius 2^`log`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Disc {
    pub(super) log: i64,
    pub(super) bound: Magnitude,
}

/// The nodes 1, −1, 2, −2, … times 2^−`bits`.
pub(super) struct Nodes {
    count: usize,
    bits: i64,
    disc: Disc,
    /// The error that each value may have.
    pub(super) tolerance: Magnitude,
}

fn node(index: usize) -> i64 {
    (index / 2 + 1) as i64 * if index.is_multiple_of(2) { 1 } else { -1 }
}

impl Nodes {
    /// The cheapest nodes that give the coefficients up to an order within a tolerance. They are no further than
    /// 2^`furthest` from 0.
    pub(super) fn new(disc: Disc, furthest: i64, order: usize, tolerance: Magnitude) -> Self {
        let wanted = (disc.bound / tolerance).log2().max(0.0);
        let with_count = |count: usize| {
            // Interpolation in balls multiplies the errors by about 4 for each node.
            let (spread, loss) = ((count.div_ceil(2) as f64).log2(), 2.0 * count as f64 + 2.0);
            let needed = (wanted + loss + count as f64 * (spread - disc.log as f64)) / (count - order) as f64;
            let bits = (needed.max(spread + 1.0 - disc.log.min(furthest) as f64).ceil() as i64).max(LEAST_BITS);
            Self { count, bits, disc, tolerance: tolerance.shifted(-bits * order as i64 - loss as i64) }
        };
        let cost = |nodes: &Self| {
            let bits = (tolerance / nodes.tolerance).log2() + wanted + RESONANCE * nodes.bits as f64 + OVERHEAD_BITS;
            nodes.count.next_multiple_of(2) as f64 * bits.powf(2.5)
        };
        let counts = order + 1..order + 8 + 4 * wanted.sqrt() as usize;
        counts
            .map(with_count)
            .fold(with_count(order + 1), |best, own| if cost(&own) < cost(&best) { own } else { best })
    }

    pub(super) fn points(&self) -> Vec<Rational> {
        (0..self.count).map(|index| integer(node(index)) * integer(2).pow(-self.bits as i32)).collect()
    }

    /// The first coefficients, by Newton's divided differences.
    pub(super) fn coefficients(&self, values: impl Iterator<Item = Ball>, count: usize) -> Vec<Ball> {
        let ratio = Magnitude::from(self.count.div_ceil(2)).shifted(-self.bits - self.disc.log);
        let tail = self.disc.bound.shifted(1) * ratio.pow(self.count);
        let precision = (self.disc.bound / self.tolerance).log2().max(0.0) as u32 + 64;
        let mut table: Vec<Ball> = values.map(|value| value.widened(tail)).collect();
        for done in 1..self.count {
            for index in (done..self.count).rev() {
                let gap = Ball::from(node(index) - node(index - done));
                table[index] = table[index].sub(&table[index - 1], precision).div(&gap, precision);
            }
        }
        for done in (0..self.count - 1).rev() {
            for index in done..self.count - 1 {
                let higher = table[index + 1].clone();
                table[index].add_product(&higher, &(-node(done)).into(), precision);
            }
        }
        table.into_iter().zip(0..).take(count).map(|(own, power)| own.shifted(self.bits * power)).collect()
    }
}
