//! Fourier's transform, and Fejér's rule for the weights (1 − u²)^(−α) on [−1, 1].

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use manin_algebra::Rational;
use manin_numeric::internal::Enclosure;
use manin_numeric::{Ball, Magnitude};
use num_traits::Zero;

/// The bits that a table of powers or a transform may lose.
const TABLE_BITS: u32 = 24;

/// The least even size from some count on whose odd part is below 16. Few sizes occur, and their transforms are quick.
pub(crate) fn smooth_size(count: f64) -> usize {
    let count = (count.ceil() as usize).max(4);
    count.next_multiple_of(1 << count.ilog2().saturating_sub(3).max(1))
}

/// The powers of e^(2πi/`order`).
pub(crate) fn roots_of_unity(order: usize, precision: u32) -> Vec<Ball> {
    let bits = precision + TABLE_BITS;
    let root = Ball::pi(bits).shifted(1).mul(&Ball::i(), bits).div(&(order as i64).into(), bits).exp(bits);
    // The later ones are the conjugates of earlier ones.
    let mut all: Vec<Ball> = root.powers(bits).take(order / 2 + 1).map(|own| own.rounded(precision)).collect();
    for power in all.len()..order {
        all.push(all[order - power].conjugate());
    }
    all
}

/// Σⱼ vⱼ·ζʲᵏ for each k, where ζ = e^(2πi/n) for n values. The number of `roots` of unity is a multiple of n.
pub(crate) fn fourier<D: Enclosure>(values: &[D], roots: &[D], precision: u32) -> Vec<D> {
    let size = values.len();
    let Some(radix) = (2..=size).find(|&factor| size.is_multiple_of(factor)) else { return values.to_vec() };
    let part =
        |first: usize| fourier(&values[first..].iter().step_by(radix).cloned().collect::<Vec<_>>(), roots, precision);
    let parts: Vec<Vec<D>> = (0..radix).map(part).collect();
    let entry = |k: usize| {
        let mut sum = parts[0][k % (size / radix)].clone();
        for (j, part) in parts.iter().enumerate().skip(1) {
            sum.add_product(&part[k % part.len()], &roots[j * k % size * (roots.len() / size)], precision);
        }
        sum
    };
    (0..size).map(entry).collect()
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

/// The integral of the polynomial that interpolates at the zeros of Chebyshev's Tₙ, for an even n.
pub(crate) struct Rule {
    /// The positive nodes in descending order, and the weight that each has, as has its negative.
    pub(crate) nodes: Vec<Ball>,
    pub(crate) weights: Vec<Ball>,
    /// The integral of the weight function.
    mass: Magnitude,
    /// Every polynomial of lower degree is integrated exactly.
    order: usize,
}

impl Rule {
    fn new(size: usize, alpha: &Rational, precision: u32) -> Self {
        let bits = precision + TABLE_BITS;
        let fraction = |above: usize, below: usize| Rational::new(above.into(), below.into());
        let (one, half) = (fraction(1, 1), fraction(1, 2));
        let gamma = |argument: Rational| Ball::gamma_of_rational(&argument, bits);
        // The mass is B(1/2, 1 − α).
        let mass = match order_per_node(alpha) {
            2 => Ball::pi(bits),
            _ if alpha.is_zero() => 2.into(),
            _ => Ball::pi(bits).sqrt(bits).mul(&gamma(&one - alpha), bits).div(&gamma(&one + &half - alpha), bits),
        };
        // With μₗ the integral of T₂ₗ, the weight at cos θ is (μ₀ + 2·Σ μₗ·cos 2lθ)/n, for l < n/2.
        let roots = roots_of_unity(4 * size, bits);
        let (mut terms, mut moment) = (vec![Ball::zero(); size], mass.div(&(size as i64).into(), bits));
        for l in (0..size / 2).take(if order_per_node(alpha) == 2 { 1 } else { size }) {
            terms[l] = moment.mul(&roots[2 * l], bits).shifted(i64::from(l > 0));
            let ratio = (fraction(l, 1) - &half + alpha) / (fraction(l + 1, 1) + &half - alpha);
            moment = moment.mul(&Ball::from_rational(&ratio, bits), bits);
        }
        let real = |own: &Ball| Ball::from(own.re()).rounded(precision);
        Self {
            nodes: roots[1..size].iter().step_by(2).map(real).collect(),
            weights: fourier(&terms, &roots, bits)[..size / 2].iter().map(real).collect(),
            mass: mass.upper(),
            order: size * order_per_node(alpha),
        }
    }

    /// The error for a function that is holomorphic and at most 1 in an ellipse.
    ///
    /// Its coefficient of Tₖ is at most 2·ρ⁻ᵏ. At the nodes Tₖ is 0, or ±Tⱼ for some j < n. So both its integral and
    /// its sum are at most the mass.
    pub(crate) fn error(&self, ellipse: Ellipse) -> Magnitude {
        let first = Magnitude::power_of_two(-(self.order as f64 * ellipse.gain()).floor() as i64);
        self.mass.shifted(2) * first * Magnitude::new(1.001 / (1.0 - (-ellipse.gain()).exp2()), 0)
    }
}

/// For α = 1/2 the rule is that of Gauss.
pub(crate) fn order_per_node(alpha: &Rational) -> usize {
    1 + usize::from(*alpha == Rational::new(1.into(), 2.into()))
}

/// The rules at one precision, each made once.
pub(crate) struct Rules {
    made: Mutex<BTreeMap<(usize, Rational), Arc<Rule>>>,
    precision: u32,
}

impl Rules {
    pub(crate) fn new(precision: u32) -> Self {
        Self { made: Mutex::default(), precision }
    }

    pub(crate) fn get(&self, size: usize, alpha: &Rational) -> Arc<Rule> {
        let (key, made) = ((size, alpha.clone()), || self.made.lock().unwrap_or_else(PoisonError::into_inner));
        let known = made().get(&key).cloned();
        known.unwrap_or_else(|| {
            let rule = Arc::new(Rule::new(size, alpha, self.precision));
            made().insert(key, rule.clone());
            rule
        })
    }
}
