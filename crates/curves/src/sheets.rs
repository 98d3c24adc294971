//! Following the roots y of P(x, y) as x moves.
//!
//! In a disc without special points each root is holomorphic and bounded. So a few terms of its Taylor series and
//! Cauchy's estimate give a ball that holds it at the next point. Weierstrass's identity then shrinks these balls, and
//! each still holds the root of its own sheet.

use manin_numeric::internal::{Enclosure, enclose};
use manin_numeric::{Ball, Magnitude};

use crate::error::{Attempt, Setback};
use crate::model::{Model, Region, least};

/// The share of the distance to the nearest special point within which the roots are bounded.
const REACH: f64 = 0.75;
/// The bits with which the series are found, beyond a quarter of the precision.
const SERIES_BITS: u32 = 96;
/// The bits of the precision that a root need not reach.
const SLACK_BITS: f64 = 20.0;

/// The roots over a point, one for each sheet.
#[derive(Clone)]
pub(crate) struct Fibre<D> {
    pub(crate) x: D,
    pub(crate) roots: Vec<D>,
}

impl<D: Enclosure> Fibre<D> {
    /// No two roots are nearer than this.
    fn separation(&self) -> Magnitude {
        least(
            self.roots
                .iter()
                .enumerate()
                .flat_map(|(s, own)| self.roots[..s].iter().map(|other| own.sub(other, 64).lower())),
        )
    }

    /// The fibre over the conjugate point, for a curve over Q.
    pub(crate) fn conjugate(&self) -> Self {
        Self { x: self.x.conjugate(), roots: self.roots.iter().map(D::conjugate).collect() }
    }

    /// The sheets whose balls meet a ball.
    pub(crate) fn sheets_at(&self, y: &D) -> Vec<usize> {
        (0..self.roots.len()).filter(|&sheet| self.roots[sheet].sub(y, 64).lower().is_zero()).collect()
    }

    /// For each sheet, its number in another fibre over the same point.
    pub(crate) fn matching(&self, other: &Self) -> Attempt<Vec<usize>> {
        let only = |root| if let [sheet] = other.sheets_at(root)[..] { Ok(sheet) } else { Err(Setback::Imprecise) };
        self.roots.iter().map(only).collect()
    }
}

/// The curve in the discs that the work along paths is done in.
pub(crate) struct Sheets<'a, D> {
    pub(crate) model: &'a Model<'a>,
    coefficients: Vec<Vec<D>>,
    special: Vec<D>,
    pub(crate) precision: u32,
}

impl<'a, D: Enclosure> Sheets<'a, D> {
    pub(crate) fn new(model: &'a Model<'a>) -> Self {
        Self {
            model,
            coefficients: model.coefficients.iter().map(|own| own.iter().map(D::from_ball).collect()).collect(),
            special: model.special.iter().map(|own| D::from_ball(&own.point)).collect(),
            precision: model.precision,
        }
    }

    /// A fibre, with its sheets in any order.
    pub(crate) fn fibre(&self, x: &Ball) -> Attempt<Fibre<D>> {
        let coefficients = self.model.over(x);
        let at_zero = coefficients[0].is_zero().then(Ball::zero);
        let others = &coefficients[usize::from(at_zero.is_some())..];
        let found = enclose(others, self.precision, &self.model.curve.context)?.ok_or(Setback::Imprecise)?;
        Ok(Fibre { x: D::from_ball(x), roots: found.iter().chain(&at_zero).map(D::from_ball).collect() })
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
    fn shrink(&self, Fibre { x, roots }: &mut Fibre<D>, spare: u32) -> Attempt<()> {
        let coefficients: Vec<D> = self.coefficients.iter().map(|own| D::value(own, x, self.precision)).collect();
        let widest = |roots: &[D]| roots.iter().map(D::radius).fold(Magnitude::ZERO, Magnitude::max);
        let scale = roots.iter().map(D::upper).fold(Magnitude::ZERO, Magnitude::max);
        let mut radius = widest(roots);
        for round in 0.. {
            let accuracy = scale.log2() - radius.log2();
            if accuracy >= f64::from(self.precision) - SLACK_BITS {
                break;
            }
            let bits = self.precision.min(spare.saturating_add((4.0 * accuracy) as u32));
            for sheet in 0..roots.len() {
                let z = roots[sheet].midpoint();
                let divisor = product_of_differences(&coefficients[roots.len()], &z, roots, sheet, bits);
                let better = z.sub(&D::value(&coefficients, &z, bits).div(&divisor, bits), bits);
                if better.radius() < roots[sheet].radius() {
                    roots[sheet] = better;
                }
            }
            let before = std::mem::replace(&mut radius, widest(roots));
            if radius.shifted(1) >= before {
                return if round == 0 { Err(Setback::Imprecise) } else { Ok(()) };
            }
        }
        Ok(())
    }

    /// `factor`·xⁱ·yʲ/P_y for each sheet and monomial.
    pub(crate) fn forms(&self, Fibre { x, roots }: &Fibre<D>, factor: &D) -> Vec<Vec<D>> {
        let (monomials, bits) = (&self.model.curve.monomials, self.precision);
        let multiples = |first: D, ratio: &D, variable: usize| {
            let mut all = vec![first];
            for power in 0..monomials.iter().map(|own| own[variable]).max().unwrap_or(0) {
                all.push(all[power].mul(ratio, bits));
            }
            all
        };
        let (leading, across) = (D::value(&self.coefficients[roots.len()], x, bits), multiples(x.clone(), x, 0));
        let on_sheet = |(sheet, y): (usize, &D)| {
            let up = multiples(factor.div(&product_of_differences(&leading, y, roots, sheet, bits), bits), y, 1);
            monomials
                .iter()
                .map(|&[i, j]| if i == 0 { up[j].clone() } else { up[j].mul(&across[i - 1], bits) })
                .collect()
        };
        roots.iter().enumerate().map(on_sheet).collect()
    }

    /// The bits by which some bounds on the forms exceed their values in a fibre, for the form that is nearest its own.
    pub(crate) fn excess(&self, bounds: &[Magnitude], fibre: &Fibre<D>, factor: &Ball) -> f64 {
        let values = self.forms(fibre, &D::from_ball(factor));
        let largest = |form: usize| values.iter().map(|own| own[form].upper()).fold(Magnitude::ZERO, Magnitude::max);
        let excesses = bounds.iter().enumerate().map(|(form, bound)| bound.log2() - largest(form).log2());
        excesses.reduce(f64::min).unwrap_or(0.0).clamp(0.0, 8.0 * f64::from(self.precision))
    }
}

/// `leading`·Π (z − yₜ), over the sheets but one.
fn product_of_differences<D: Enclosure>(leading: &D, z: &D, roots: &[D], sheet: usize, precision: u32) -> D {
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
