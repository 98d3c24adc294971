//! Fourier's transform, and rules for the weights (1 − u²)^(−α) on [−1, 1].

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use manin_algebra::{BigInt, Rational};
use manin_numeric::internal::Enclosure;
use manin_numeric::{Ball, Magnitude};
use num_traits::Zero;

use crate::legendre::gauss_rule;

/// The bits that a table of powers or a transform may lose.
const TABLE_BITS: u32 = 24;
/// Gauss's rule has half the nodes of Fejér's, but costs the square of their number to make.
const MAX_GAUSS_SIZE: usize = 96;

/// The least even size from some count on whose odd part is below 16. Few sizes occur, and their transforms are quick.
pub(crate) fn smooth_size(count: f64) -> usize {
    let count = (count.ceil() as usize).max(4);
    count.next_multiple_of(1 << count.ilog2().saturating_sub(3).max(1))
}

/// e^(2πi/`order`).
fn root_of_unity(order: usize, bits: u32) -> Ball {
    Ball::pi(bits).shifted(1).mul(&Ball::i(), bits).div(&(order as i64).into(), bits).exp(bits)
}

/// The powers of e^(2πi/`order`).
pub(crate) fn roots_of_unity<D: Enclosure>(order: usize, precision: u32) -> Vec<D> {
    let bits = precision + TABLE_BITS;
    // The later ones are the negatives, or else the conjugates, of earlier ones.
    let computed = if order.is_multiple_of(2) { order / 4 + 1 } else { order / 2 + 1 };
    let powers = root_of_unity(order, bits).powers(bits).take(computed);
    let mut all: Vec<D> = powers.map(|own| D::from_ball(&own.rounded(precision))).collect();
    for power in all.len()..order {
        let is_second_quarter = 2 * power <= order;
        let mirrored = all[if is_second_quarter { order / 2 - power } else { order - power }].conjugate();
        all.push(if is_second_quarter { D::zero().sub(&mirrored, precision) } else { mirrored });
    }
    all
}

/// Σⱼ vⱼ·ζʲᵏ for each k, where ζ = e^(2πi/n) for n real values. The number of `roots` of unity is a multiple of n.
fn fourier<D: Enclosure>(values: &[&D], roots: &[D], precision: u32) -> Vec<D> {
    let size = values.len();
    let Some(radix) = (2..=size).find(|&factor| size.is_multiple_of(factor)) else { return vec![values[0].clone()] };
    let part =
        |first: usize| fourier(&values[first..].iter().step_by(radix).copied().collect::<Vec<_>>(), roots, precision);
    let parts: Vec<Vec<D>> = (0..radix).map(part).collect();
    let entry = |k: usize| {
        let mut sum = parts[0][k % (size / radix)].clone();
        for (j, part) in parts.iter().enumerate().skip(1) {
            sum.add_product(&part[k % part.len()], &roots[j * k % size * (roots.len() / size)], precision);
        }
        sum
    };
    let mut sums: Vec<D> = (0..=size / 2).map(entry).collect();
    for k in sums.len()..size {
        sums.push(sums[size - k].conjugate());
    }
    sums
}

/// The ellipse with the foci ±1 and this semi-major axis.
#[derive(Clone, Copy)]
pub(crate) struct Ellipse(pub(crate) f64);

impl Ellipse {
    /// A little less than the logarithm to the base 2 of the sum ρ of its semi-axes.
    pub(crate) fn gain(self) -> f64 {
        self.0.acosh() * std::f64::consts::LOG2_E * (1.0 - 1e-6)
    }

    /// The semi-major axis of the ellipse through a point with two other foci, from below. It changes no faster than
    /// the point does, so the point is at least the difference of the axes away from a smaller ellipse.
    pub(crate) fn axis_through(point: &Ball, foci: [&Ball; 2]) -> Magnitude {
        let [first, second] = foci.map(|focus| point.sub(focus, 64).lower());
        // A sum of magnitudes is rounded up, by less than this takes off.
        (first + second).quotient_below(Magnitude::new(2.0 + 1e-12, 0))
    }
}

/// The integral of the polynomial that interpolates at an even number of nodes.
pub(crate) struct Rule<D> {
    /// The positive nodes in descending order, and the weight that each has, as has its negative.
    pub(crate) nodes: Vec<D>,
    pub(crate) weights: Vec<D>,
    /// A factor that the weights leave out. If they are all equal, it saves their products.
    pub(crate) common: D,
    /// The integral of the weight function.
    mass: Magnitude,
    /// Every polynomial of lower degree is integrated exactly.
    order: usize,
}

impl<D: Enclosure> Rule<D> {
    /// The rule of Gauss for α = 0.
    fn legendre(size: usize, precision: u32) -> Option<Self> {
        let (nodes, weights) = gauss_rule(size, precision)?;
        Some(Self { nodes, weights, common: D::one(), mass: 2.into(), order: 2 * size })
    }

    /// Fejér's rule, at the zeros of Chebyshev's Tₙ.
    fn new(size: usize, alpha: &Rational, precision: u32) -> Self {
        let bits = precision + TABLE_BITS;
        let (one, half) = (Rational::from_integer(1.into()), Rational::new(1.into(), 2.into()));
        let gamma = |argument: Rational| Ball::gamma_of_rational(&argument, bits);
        // The mass is B(1/2, 1 − α).
        let mass = match order_per_node(alpha) {
            2 => Ball::pi(bits),
            _ if alpha.is_zero() => 2.into(),
            _ => Ball::pi(bits).sqrt(bits).mul(&gamma(&one - alpha), bits).div(&gamma(&one + &half - alpha), bits),
        };
        let mean = mass.div(&(size as i64).into(), bits);
        let (weights, common) = match order_per_node(alpha) {
            2 => (vec![D::one(); size / 2], D::from_ball(&mean.rounded(precision))),
            _ => (Self::weights(size, alpha, mean, precision), D::one()),
        };
        let (nodes, order) = (Self::nodes(size, precision), size * order_per_node(alpha));
        Self { nodes, weights, common, mass: mass.upper(), order }
    }

    /// The cos((2j + 1)·π/2n). Those past the angle π/4 are the sines of earlier ones.
    fn nodes(size: usize, precision: u32) -> Vec<D> {
        let bits = precision + TABLE_BITS;
        let first = root_of_unity(4 * size, bits);
        let step = first.mul(&first, bits);
        let turned = std::iter::successors(Some(first), |own| Some(own.mul(&step, bits)));
        let turned: Vec<Ball> = turned.take(size.div_ceil(4)).collect();
        let parts = turned.iter().map(Ball::re).chain(turned[..size / 4].iter().rev().map(Ball::im));
        parts.map(|part| D::from_ball(&Ball::from(part).rounded(precision))).collect()
    }

    /// With μₗ the integral of T₂ₗ, the weight at cos θ is (μ₀ + 2·Σ μₗ·cos 2lθ)/n, for l < n/2. The `mean` is μ₀/n.
    fn weights(size: usize, alpha: &Rational, mean: Ball, precision: u32) -> Vec<D> {
        let bits = precision + TABLE_BITS;
        let roots: Vec<D> = roots_of_unity(2 * size, bits);
        let (mut terms, mut moment) = (vec![D::zero(); 2 * size], mean);
        let (above, below) = (alpha.numer(), alpha.denom());
        for (l, term) in terms[..size / 2].iter_mut().enumerate() {
            *term = D::from_ball(&moment.clone().shifted(i64::from(l > 0)));
            // μₗ₊₁/μₗ = (2l − 1 + 2α)/(2l + 3 − 2α).
            let [up, down]: [BigInt; 2] = [below * (2 * l as i64 - 1) + 2 * above, below * (2 * l + 3) - 2 * above];
            moment = moment.mul(&(&up).into(), bits).div(&(&down).into(), bits);
        }
        let real = |own: &D| D::from_ball(&Ball::from(own.to_ball().re()).rounded(precision));
        fourier(&terms.iter().collect::<Vec<_>>(), &roots, bits)[1..size].iter().step_by(2).map(real).collect()
    }

    /// The error for a function that is holomorphic and at most 1 in an ellipse.
    ///
    /// Its coefficient of Tₖ is at most 2·ρ⁻ᵏ. Gauss's weights are positive, and at Fejér's nodes Tₖ is 0, or ±Tⱼ for
    /// some j < n. So both its integral and its sum are at most the mass.
    pub(crate) fn error(&self, ellipse: Ellipse) -> Magnitude {
        let first = Magnitude::power_of_two(-(self.order as f64 * ellipse.gain()).floor() as i64);
        self.mass.shifted(2) * first * Magnitude::new(1.001 / (1.0 - (-ellipse.gain()).exp2()), 0)
    }
}

/// For α = 1/2 the rule is that of Gauss.
pub(crate) fn order_per_node(alpha: &Rational) -> usize {
    1 + usize::from(*alpha == Rational::new(1.into(), 2.into()))
}

/// Values that are kept once they are made. Two threads may both make one, since neither may wait for the other.
struct Memory<K, V>(Mutex<BTreeMap<K, Arc<V>>>);

impl<K: Ord, V> Memory<K, V> {
    fn new() -> Self {
        Self(Mutex::default())
    }

    fn get(&self, key: K, make: impl FnOnce() -> V) -> Arc<V> {
        let made = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = made().get(&key).cloned();
        known.unwrap_or_else(|| {
            let value = Arc::new(make());
            made().insert(key, value.clone());
            value
        })
    }
}

/// The numbers at one precision that do not depend on the curve.
pub(crate) struct Tables<D> {
    rules: Memory<(usize, Rational), Rule<D>>,
    legendre: Memory<usize, Option<Arc<Rule<D>>>>,
    roots: Memory<usize, Vec<D>>,
    kernels: Memory<[usize; 2], Vec<D>>,
    precision: u32,
}

impl<D: Enclosure> Tables<D> {
    pub(crate) fn new(precision: u32) -> Self {
        Self { rules: Memory::new(), legendre: Memory::new(), roots: Memory::new(), kernels: Memory::new(), precision }
    }

    /// A rule for α = 0 that is exact below some degree.
    pub(crate) fn plain_rule(&self, order: f64) -> Arc<Rule<D>> {
        let size = smooth_size(order / 2.0);
        let gauss = || self.legendre.get(size, || Rule::legendre(size, self.precision).map(Arc::new));
        let known = if size <= MAX_GAUSS_SIZE { (*gauss()).clone() } else { None };
        known.unwrap_or_else(|| self.rule(smooth_size(order), &Rational::zero()))
    }

    pub(crate) fn rule(&self, size: usize, alpha: &Rational) -> Arc<Rule<D>> {
        self.rules.get((size, alpha.clone()), || Rule::new(size, alpha, self.precision))
    }

    pub(crate) fn roots_of_unity(&self, order: usize) -> Arc<Vec<D>> {
        self.roots.get(order, || roots_of_unity(order, self.precision))
    }

    /// Σ ζʲᵏ/(k·n) over 0 < k < `terms`, for each j, where ζ has the order n.
    pub(crate) fn primitive_kernel(&self, order: usize, terms: usize) -> Arc<Vec<D>> {
        let bits = self.precision;
        let term = |k: usize| match k {
            1.. if k < terms => D::from_ball(&Ball::one().div(&((k * order) as i64).into(), bits)),
            _ => D::zero(),
        };
        let make = || {
            let terms: Vec<D> = (0..order).map(term).collect();
            fourier(&terms.iter().collect::<Vec<_>>(), &self.roots_of_unity(order), bits)
        };
        self.kernels.get([order, terms], make)
    }
}
