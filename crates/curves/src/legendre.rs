//! The nodes and weights of Gauss's rule on [−1, 1].
//!
//! With z = e^(iθ) and gₖ = (2k choose k)/4ᵏ, Legendre's Pₙ(cos θ) is z⁻ⁿ·G(z²), where G = Σ gₖ·gₙ₋ₖ·wᵏ. These
//! coefficients are positive and sum to 1, so balls on the unit circle lose no bits in G, as they would in the recurrence.

use std::f64::consts::PI;

use manin_numeric::internal::{Enclosure, RoughBall};
use manin_numeric::{Ball, Magnitude};

/// The bits that Newton's method in doubles is sure to reach, and its rounds from Tricomi's estimate to there.
const ROUGH_BITS: u32 = 46;
const ROUGH_ROUNDS: usize = 3;
/// The bits of a node that are left to rounding.
const SLACK_BITS: u32 = 24;

/// G and 2·G′.
struct Legendre<D> {
    values: Vec<D>,
    slopes: Vec<D>,
    precision: u32,
}

impl<D: Enclosure> Legendre<D> {
    fn new(coefficients: &[Ball], precision: u32) -> Self {
        let slopes = coefficients.iter().zip(0..).skip(1).map(|(own, k)| own.mul(&(2 * k).into(), precision));
        Self {
            values: coefficients.iter().map(D::from_ball).collect(),
            slopes: slopes.map(|own| D::from_ball(&own)).collect(),
            precision,
        }
    }

    /// The derivative of G(z²).
    fn slope(&self, z: &D) -> D {
        D::value(&self.slopes, &z.mul(z, self.precision), self.precision).mul(z, self.precision)
    }

    fn value(&self, z: &D) -> D {
        D::value(&self.values, &z.mul(z, self.precision), self.precision)
    }

    /// Newton's step.
    fn improved(&self, z: &D) -> D {
        z.sub(&self.value(z).div(&self.slope(z), self.precision), self.precision).midpoint()
    }
}

/// The positive nodes in descending order with their weights, for an even `size`. `None` if they are not told apart.
pub(crate) fn gauss_rule<D: Enclosure>(size: usize, precision: u32) -> Option<(Vec<D>, Vec<D>)> {
    let mut central = vec![Ball::one()];
    for k in 0..size {
        let next = central[k].mul(&(2 * k as i64 + 1).into(), precision).div(&(2 * k as i64 + 2).into(), precision);
        central.push(next);
    }
    let coefficients: Vec<Ball> = central.iter().zip(central.iter().rev()).map(|(a, b)| a.mul(b, precision)).collect();
    let (rough, fine) =
        (Legendre::<RoughBall>::new(&coefficients, precision), Legendre::<D>::new(&coefficients, precision));
    let [half, two] = [Ball::one().shifted(-1), 2.into()].each_ref().map(D::from_ball);
    let node = |index: usize| {
        let angle = PI * (index as f64 + 0.75) / (size as f64 + 0.5);
        let (sine, cosine) = (angle + 1.0 / (8.0 * (size as f64 + 0.5).powi(2) * angle.tan())).sin_cos();
        let start = RoughBall::from_ball(&Ball::from_f64(cosine, sine, 0));
        let mut z = D::from_rough(&(0..ROUGH_ROUNDS).fold(start, |z, _| rough.improved(&z))).midpoint();
        let mut known = ROUGH_BITS;
        while known + SLACK_BITS < precision {
            (z, known) = (fine.improved(&z), 2 * known - size.ilog2());
        }
        // A polynomial f of the degree 2n has a root within 2n·|f/f′| of any point. All roots are on the unit circle.
        let radius = fine.value(&z).upper() * Magnitude::from(2 * size) / rough.slope(&z.to_rough()).lower();
        let z = z.widened(radius);
        // The weight is 2/(dPₙ/dθ)². At a root that derivative is i·z¹⁻ⁿ·f′, which is real.
        let slope = fine.slope(&z);
        let weight = two.div(&slope.mul(&slope.conjugate(), precision), precision);
        (z.add(&z.conjugate(), precision).mul(&half, precision), weight)
    };
    let (nodes, weights): (Vec<D>, Vec<D>) = (0..size / 2).map(node).unzip();
    // So many positive roots of Pₙ in a strict order are all of them.
    let chain: Vec<Ball> = nodes.iter().map(D::to_ball).chain([Ball::zero()]).collect();
    chain.windows(2).all(|pair| pair[0].sub(&pair[1], 64).re().is_positive()).then_some((nodes, weights))
}
