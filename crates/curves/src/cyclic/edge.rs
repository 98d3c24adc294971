//! One edge in its own coordinate u, with the bounds that say how many nodes and bits it needs.

use manin_numeric::{Ball, Magnitude};

use crate::model::{Model, least};
use crate::quadrature::Ellipse;

/// With a root on a thinner ellipse about an edge, the general method is quicker, since it halves its segments.
const LEAST_AXIS: f64 = 1.005;
/// A larger ellipse gains less than the powers of u lose.
const GREATEST_AXIS: f64 = 4.0;
/// The share of the way from an edge to the nearest root at which q is bounded.
const SHARE: f64 = 0.98;

/// The segment x = c + h·u, for −1 ≤ u ≤ 1.
pub(super) struct Edge {
    pub(super) centre: Ball,
    pub(super) half: Ball,
    /// The 1/uₖ, and the same in doubles.
    reciprocals: Vec<Ball>,
    rough: Vec<[f64; 2]>,
    /// In the ellipse, q⁻ˡᐟᵐ is at most the bound.
    pub(super) ellipse: Ellipse,
    pub(super) bound: Magnitude,
}

/// Estimates of the bits that cancel, which are many on a long edge that leads away from the other roots.
pub(super) struct Losses {
    /// In the values of q, from its coefficients.
    pub(super) of_values: f64,
    /// In the moments of x, from those of u.
    pub(super) of_moments: f64,
}

impl Edge {
    /// `None` if another root is very near.
    pub(super) fn new(model: &Model, ends: [usize; 2]) -> Option<Self> {
        let bits = model.precision;
        let [from, to] = ends.map(|end| &model.special[end].point);
        let half = to.sub(from, bits).shifted(-1);
        let centre = from.add(&half, bits);
        let others = || (0..model.special.len()).filter(|own| !ends.contains(own)).map(|own| &model.special[own].point);
        let axes: Vec<Magnitude> =
            others().map(|root| Ellipse::axis_through(root, [from, to]).quotient_below(half.upper())).collect();
        let widest = least(axes.iter().copied()).to_f64().min(GREATEST_AXIS);
        let ellipse = Ellipse(1.0 + SHARE * (widest - 1.0));
        let reciprocals: Vec<Ball> = others().map(|root| half.div(&root.sub(&centre, bits), bits)).collect();
        // 1/|1 − u/uₖ| = |uₖ|/|uₖ − u|, and l < m.
        let factors = reciprocals.iter().zip(&axes);
        let bound = factors
            .fold(Magnitude::ONE, |bound, (own, axis)| bound / own.lower() / axis.less(Magnitude::new(ellipse.0, 0)));
        let rough = reciprocals.iter().map(Ball::to_f64).collect();
        (widest >= LEAST_AXIS).then(|| Self {
            centre,
            half,
            reciprocals,
            rough,
            ellipse,
            bound: bound.max(Magnitude::ONE),
        })
    }

    /// The argument of q(u) that is 0 at 0. No factor meets the negative axis or comes near 0, so doubles decide it.
    pub(super) fn argument(&self, u: f64) -> f64 {
        self.rough.iter().map(|[re, im]| (-u * im).atan2(1.0 - u * re)).sum()
    }

    /// The coefficients of q, lowest power first.
    pub(super) fn q(&self, bits: u32) -> Vec<Ball> {
        let mut q = vec![Ball::one()];
        for reciprocal in &self.reciprocals {
            let negated = -reciprocal.clone();
            q.push(Ball::zero());
            for power in (1..q.len()).rev() {
                let (lower, own) = q.split_at_mut(power);
                own[0].add_product(&lower[power - 1], &negated, bits);
            }
        }
        q
    }

    /// The losses for the integrand xᵏ·q^(−α), judged at the ends and the middle. They only choose the precision.
    pub(super) fn losses(&self, k: usize, alpha: f64) -> Losses {
        let log_q = |u: f64| self.rough.iter().map(|[re, im]| (u * im).hypot(1.0 - u * re).log2()).sum::<f64>();
        let log_x = |u: f64| self.centre.add(&self.half.mul(&(u as i64).into(), 64), 64).upper().log2();
        let greatest = |size: &dyn Fn(f64) -> f64| [-1.0, 0.0, 1.0].map(size).into_iter().fold(f64::MIN, f64::max);
        let sum_of_terms: f64 = self.rough.iter().map(|[re, im]| (1.0 + re.hypot(*im)).log2()).sum();
        let over_q = greatest(&|u| -log_q(u));
        let with_terms = k as f64 * (self.centre.upper() + self.half.upper()).log2() + alpha * over_q;
        Losses {
            of_values: sum_of_terms + over_q,
            of_moments: (with_terms - greatest(&|u| k as f64 * log_x(u) - alpha * log_q(u))).max(0.0),
        }
    }

    /// The moments in x from those in u. Each round multiplies the integrand by x = c + h·u.
    pub(super) fn in_x(&self, mut moments: Vec<Ball>, bits: u32) -> Vec<Ball> {
        let mut all = Vec::new();
        while let Some(first) = moments.first() {
            all.push(first.clone());
            let times_x = |pair: &[Ball]| pair[0].mul(&self.centre, bits).add(&pair[1].mul(&self.half, bits), bits);
            moments = moments.windows(2).map(times_x).collect();
        }
        all
    }
}
