//! The real zeros of a germ, with proof.
//!
//! An interval is halved until the Taylor coefficients at its middle show one of three things. The function has no zero
//! on it; or it is monotonic on twice the interval, where Newton's method then encloses its only zero; or it is lost in
//! its error. In the last case, a k-th derivative without zeros leaves k zeros at most, by Rolle's theorem.

use manin_algebra::Context;
use manin_numeric::internal::{Germ, taylor};
use manin_numeric::{Ball, Magnitude};

use crate::Result;

/// The Taylor coefficients that are looked at, at first and for the bound on a multiplicity.
const ORDERS: [usize; 2] = [10, 48];
/// The most intervals for one germ. What is left then is unresolved.
const MAX_INTERVALS: usize = 4000;

/// The bound of a cluster holds on an interval that is wider by 2 to this.
const SPARE: i64 = 3;

/// A simple zero.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Zero {
    /// The level.
    pub value: Ball,
    /// Whether the function changes from negative to positive there.
    pub is_rising: bool,
    /// For the integral of a 1-form ω, whether the limit cycle of dH + ε·ω = 0 attracts for small ε > 0. Time runs as for
    /// x′ = H_y, y′ = −H_x.
    pub is_stable: bool,
}

/// An interval on which the function could not be told from zero.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cluster {
    /// The interval, as a ball.
    pub interval: Ball,
    /// It has at most so many zeros, counted with their multiplicities. It may have none. The same holds for the interval
    /// whose radius is a quarter larger, which leaves room to print it.
    pub multiplicity: Option<u32>,
}

/// All zeros in an interval. There is none outside these balls.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Zeros {
    /// Ascending. One whose ball holds an end of the interval may be just outside it.
    pub simple: Vec<Zero>,
    /// Ascending.
    pub unresolved: Vec<Cluster>,
}

/// The function on a disc about a real point, in the variable that makes that the unit disc.
struct Local {
    coefficients: Vec<Ball>,
    /// The coefficient at each later power k is at most this over 4^(k − order).
    rest: Magnitude,
}

struct Search<'a> {
    germ: &'a Germ,
    precision: u32,
}

impl Local {
    /// A bound on how far the k-th derivative over k! varies on the unit disc.
    fn variation(&self, k: usize) -> Magnitude {
        let mut binomial = Magnitude::ONE;
        let mut total = Magnitude::ZERO;
        for (n, coefficient) in self.coefficients.iter().enumerate().skip(k + 1) {
            binomial = binomial * n.into() / (n - k).into();
            total = total + binomial * coefficient.upper();
        }
        // A binomial coefficient is below 2ⁿ, so the later terms at least halve.
        total + self.rest.shifted(self.coefficients.len() as i64 + 1)
    }

    fn has_no_zero(&self, k: usize) -> bool {
        self.coefficients[k].lower() > self.variation(k)
    }
}

impl Search<'_> {
    /// The disc is within 3/4 of the origin, and its radius is at most 1/16. `None` otherwise.
    fn local(&self, middle: &Ball, radius: Magnitude, order: usize) -> Option<Local> {
        if middle.upper() > Magnitude::new(0.75, 0) || radius > Magnitude::new(1.0, -4) {
            return None;
        }
        // By Cauchy's estimate on a disc of radius 1/4, a function below M has its k-th coefficient below M·(4·radius)ᵏ.
        let shifted = taylor(&self.germ.coefficients, middle, order, self.precision);
        let scale = Ball::from_magnitude(radius);
        let scaled = shifted.iter().zip(scale.powers(self.precision)).enumerate();
        let coefficients = scaled.map(|(k, (c, power))| {
            c.clone().widened(self.germ.error.shifted(2 * k as i64)).mul(&power, self.precision)
        });
        let rest = (self.germ.size() + self.germ.error) * radius.shifted(2).pow(order);
        Some(Local { coefficients: coefficients.collect(), rest })
    }

    /// The zero in a disc on which the derivative is at least `least` in size and nearly constant, if it is found there.
    fn newton(&self, middle: &Ball, radius: Magnitude, least: Magnitude) -> Option<Ball> {
        let precision = self.precision;
        let mut point = middle.clone();
        for _ in 0..precision.ilog2() + 12 {
            let jet = taylor(&self.germ.coefficients, &point, 2, precision);
            let value = jet[0].clone().widened(self.germ.error);
            if value.lower().is_zero() {
                // The function changes by more than its value on the way to the edge of this ball.
                let zero = point.widened(value.upper() / least);
                return (zero.sub(middle, precision).upper() < radius).then_some(zero);
            }
            point = point.sub(&jet[0].midpoint().div(&jet[1].midpoint(), precision), precision).midpoint();
            if point.sub(middle, precision).upper() >= radius {
                break;
            }
        }
        None
    }

    fn cluster(&self, interval: Ball) -> Cluster {
        let local = self.local(&interval.midpoint(), interval.radius().shifted(SPARE), ORDERS[1]);
        let multiplicity = local.and_then(|local| (0..ORDERS[1] / 2).find(|&k| local.has_no_zero(k)));
        Cluster { interval, multiplicity: multiplicity.map(|k| k as u32) }
    }
}

/// A real ball that holds two.
fn joined(a: &Ball, b: &Ball, precision: u32) -> Ball {
    let edge = |ball: &Ball| Ball::from_magnitude(ball.radius());
    let middle = a
        .midpoint()
        .sub(&edge(a), precision)
        .add(&b.midpoint().add(&edge(b), precision), precision)
        .shifted(-1)
        .midpoint();
    let reach = |ball: &Ball| ball.sub(&middle, precision).upper();
    middle.clone().widened(reach(a).max(reach(b)))
}

/// One cluster for some that overlap in a chain. Two germs that see the same zeros do not double its bound.
pub(super) fn united(clusters: &[Cluster], precision: u32) -> Cluster {
    let interval =
        clusters.iter().fold(clusters[0].interval.clone(), |all, one| joined(&all, &one.interval, precision));
    let covers = |one: &&Cluster| {
        interval.sub(&one.interval.midpoint(), precision).upper() < one.interval.radius().shifted(SPARE - 1)
    };
    let least = clusters.iter().filter(covers).filter_map(|one| one.multiplicity).min();
    // The bounds add up if the wider intervals on which they hold reach past both ends.
    let reaches = |side: i64| {
        let edge = Ball::from_magnitude(interval.radius()).mul(&Ball::from(5 * side).shifted(-2), precision);
        let edge = interval.midpoint().add(&edge, precision);
        clusters
            .iter()
            .any(|one| edge.sub(&one.interval.midpoint(), precision).upper() < one.interval.radius().shifted(SPARE))
    };
    let sum = || clusters.iter().map(|one| one.multiplicity).sum::<Option<u32>>().filter(|_| reaches(1) && reaches(-1));
    Cluster { multiplicity: least.or_else(sum), interval }
}

/// The zeros of a real germ between −11/16 and 11/16, on the intervals that `is_wanted` keeps. A zero may come twice.
pub(super) fn zeros(
    germ: &Germ,
    is_wanted: impl Fn(&Ball) -> bool,
    precision: u32,
    context: &Context,
) -> Result<Zeros> {
    let search = Search { germ, precision };
    let mut found = Zeros::default();
    let mut lost: Vec<Ball> = Vec::new();
    // Each interval is its middle, and the exponent of its half length. The lowest is on top.
    let mut waiting: Vec<(Ball, i64)> = (0..22).map(|k| (Ball::from(21 - 2 * k).shifted(-5), -5)).collect();
    let mut count = 0;
    while let Some((middle, exponent)) = waiting.pop() {
        context.check()?;
        let interval = middle.clone().widened(Magnitude::power_of_two(exponent));
        let radius = Magnitude::power_of_two(exponent + 1);
        let Some(local) = is_wanted(&interval).then(|| search.local(&middle, radius, ORDERS[0])).flatten() else {
            continue;
        };
        // By Schwarz's lemma the function varies half as much on the interval as on the disc.
        if local.coefficients[0].lower() > local.variation(0).shifted(-1) {
            continue;
        }
        let slope = &local.coefficients[1];
        if slope.lower() > local.variation(1).shifted(2)
            && let Some(value) =
                search.newton(&middle, radius, slope.lower().less(local.variation(1)).quotient_below(radius))
        {
            let is_rising = slope.re().is_positive();
            found.simple.push(Zero { value, is_rising, is_stable: false });
            continue;
        }
        count += 1;
        let noise = local.coefficients[0].radius();
        if local.variation(0) <= noise || count > MAX_INTERVALS || exponent < 8 - i64::from(precision) {
            match lost.last_mut() {
                Some(last) if last.overlaps(&interval.clone().widened(last.radius() + interval.radius())) => {
                    *last = joined(last, &interval, precision)
                }
                _ => lost.push(interval),
            }
        } else {
            waiting.extend(
                [1, -1].map(|side| (middle.add(&Ball::from(side).shifted(exponent - 1), precision), exponent - 1)),
            );
        }
    }
    found.unresolved = lost
        .into_iter()
        .map(|interval| search.cluster(interval))
        .filter(|cluster| cluster.multiplicity != Some(0))
        .collect();
    Ok(found)
}
