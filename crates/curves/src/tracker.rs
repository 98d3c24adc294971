//! Following the roots y of P(x, y) as x moves.
//!
//! In a disc without special points each root is holomorphic and bounded. So a few terms of its Taylor series and
//! Cauchy's estimate give a ball that holds it at the next point. Weierstrass's identity then shrinks these balls, and
//! each still holds the root of its own sheet.

use manin_numeric::Magnitude;
use manin_numeric::internal::Enclosure;

use crate::error::{Attempt, Setback};
use crate::fibre::Fibre;
use crate::model::{Model, Region, least};

/// The share of the distance to the nearest special point within which the roots are bounded.
const REACH: f64 = 0.75;
/// The bits with which the series are found, beyond a quarter of the precision.
const SERIES_BITS: u32 = 96;
/// The bits of the precision that a root need not reach.
pub(crate) const SLACK_BITS: u32 = 28;

/// The curve in one kind of balls.
pub(crate) struct Tracker<'a, D> {
    model: &'a Model<'a>,
    coefficients: Vec<Vec<D>>,
    special: Vec<D>,
    precision: u32,
}

impl<'a, D: Enclosure> Tracker<'a, D> {
    pub(crate) fn new(model: &'a Model<'a>, precision: u32) -> Self {
        Self {
            model,
            coefficients: model.coefficients.iter().map(|own| own.iter().map(D::from_ball).collect()).collect(),
            special: model.special.iter().map(|own| D::from_ball(&own.point)).collect(),
            precision,
        }
    }

    /// The coefficients of P(x, ·).
    pub(crate) fn over(&self, x: &D) -> Vec<D> {
        self.coefficients.iter().map(|own| D::value(own, x, self.precision)).collect()
    }

    /// The last of them.
    pub(crate) fn leading(&self, x: &D) -> D {
        D::value(&self.coefficients[self.model.sheets()], x, self.precision)
    }

    /// The radius that is small enough for roots of some size.
    pub(crate) fn goal(&self, scale: Magnitude) -> Magnitude {
        scale.shifted(i64::from(SLACK_BITS) - i64::from(self.precision))
    }

    /// The fibre over x, with the sheets carried along the segment from another.
    pub(crate) fn carry(&self, from: &Fibre<D>, x: D) -> Attempt<Fibre<D>> {
        self.model.curve.context.check()?;
        let step = x.sub(&from.x, self.precision);
        let distances: Vec<Magnitude> = self.special.iter().map(|own| own.sub(&from.x, 64).lower()).collect();
        let reach = least(distances.iter().copied()) * Magnitude::new(REACH, 0);
        let ratio = step.upper() / reach;
        if step.radius().shifted(4) >= reach {
            return Err(Setback::Imprecise);
        } else if ratio.to_f64() > 0.5 {
            let middle = from.x.add(&D::from_ball(&step.to_ball().shifted(-1)), self.precision);
            return self.carry(&self.carry(from, middle)?, x);
        }
        let disc =
            Region { size: from.x.upper() + reach, distances: distances.iter().map(|own| own.less(reach)).collect() };
        // With balls so small, each round of Weierstrass's identity gains a factor 4 at least.
        let wanted = from.separation().quotient_below((8 * from.roots.len()).into());
        if wanted.is_zero() {
            return Err(Setback::Imprecise);
        }
        // The terms from the k-th on sum to at most 2·bound·ratioᵏ.
        let (mut terms, mut tail) = (1, self.model.root_bound(&disc).shifted(1) * ratio);
        while tail > wanted {
            (terms, tail) = (terms + 1, tail * ratio);
            if terms > self.precision as usize {
                return Err(Setback::Imprecise);
            }
        }
        let bits = self.precision.min(SERIES_BITS + self.precision / 4);
        let centre = from.x.clone().rounded(bits);
        let shifted: Vec<Vec<D>> = self.coefficients.iter().map(|own| taylor(own, &centre, terms, bits)).collect();
        let predict =
            |root: &D| D::value(&series(&shifted, root.clone().rounded(bits), bits), &step, bits).widened(tail);
        let mut fibre = Fibre { x, roots: from.roots.iter().map(predict).collect() };
        self.shrink(&mut fibre, bits / 2)?;
        Ok(fibre)
    }

    /// For any z, the root yₛ is z − P(z)/(aₙ·Π (z − yₜ)), over the other sheets t. Each round doubles the bits.
    pub(crate) fn shrink(&self, fibre: &mut Fibre<D>, spare: u32) -> Attempt<()> {
        let (coefficients, scale) = (self.over(&fibre.x), fibre.scale());
        let mut radius = fibre.widest();
        for round in 0.. {
            if radius <= self.goal(scale) {
                break;
            }
            let accuracy = scale.log2() - radius.log2();
            let (roots, bits) = (&mut fibre.roots, self.precision.min(spare.saturating_add((4.0 * accuracy) as u32)));
            for sheet in 0..roots.len() {
                let z = roots[sheet].midpoint();
                let divisor = product_of_differences(&coefficients[roots.len()], &z, roots, sheet, bits);
                let better = z.sub(&D::value(&coefficients, &z, bits).div(&divisor, bits), bits);
                if better.radius() < roots[sheet].radius() {
                    roots[sheet] = better;
                }
            }
            let before = std::mem::replace(&mut radius, fibre.widest());
            if radius.shifted(1) >= before {
                return if round == 0 { Err(Setback::Imprecise) } else { Ok(()) };
            }
        }
        Ok(())
    }
}

/// `leading`·Π (z − yₜ), over the sheets but one.
pub(crate) fn product_of_differences<D: Enclosure>(leading: &D, z: &D, roots: &[D], sheet: usize, precision: u32) -> D {
    let others = roots.iter().enumerate().filter(|(other, _)| *other != sheet);
    others.fold(leading.clone(), |product, (_, y)| product.mul(&z.sub(y, precision), precision))
}

/// The first coefficients of p(`point` + t), by Horner's rule.
fn taylor<D: Enclosure>(polynomial: &[D], point: &D, count: usize, precision: u32) -> Vec<D> {
    let mut shifted = polynomial.to_vec();
    for done in 0..count.min(shifted.len()) {
        for power in (done + 1..shifted.len()).rev() {
            let (low, high) = shifted.split_at_mut(power);
            low[power - 1].add_product(&high[0], point, precision);
        }
    }
    shifted.resize(count, D::zero());
    shifted
}

/// The Taylor series of a simple root of Σ aⱼ(t)·yʲ, to as many terms as the aⱼ have.
///
/// Horner's rule Hⱼ = Hⱼ₊₁·y + aⱼ runs on series. A new term of y enters the same term of Hⱼ linearly, with the slope
/// ∂Hⱼ/∂y, and H₀ must vanish.
fn series<D: Enclosure>(coefficients: &[Vec<D>], root: D, precision: u32) -> Vec<D> {
    let top = coefficients.len() - 1;
    let (mut horner, mut slopes) = (coefficients.to_vec(), vec![D::zero(); top + 1]);
    let mut terms = vec![root];
    for order in 0..coefficients[0].len() {
        for j in (0..top).rev() {
            let (own, above) = horner.split_at_mut(j + 1);
            for (power, term) in terms.iter().enumerate() {
                own[j][order].add_product(term, &above[0][order - power], precision);
            }
            if order == 0 {
                slopes[j] = slopes[j + 1].mul(&terms[0], precision).add(&above[0][0], precision);
            }
        }
        if order > 0 {
            let term = horner[0][order].div(&D::zero().sub(&slopes[0], precision), precision);
            for j in 1..top {
                horner[j][order].add_product(&term, &slopes[j], precision);
            }
            terms.push(term);
        }
    }
    terms
}
