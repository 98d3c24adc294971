//! Following the roots y of P(x, y) as x moves.
//!
//! In a disc without special points each root is holomorphic and bounded. So a few terms of its Taylor series and
//! Cauchy's estimate give a ball that holds it at the next point. Weierstrass's identity then shrinks these balls, and
//! each still holds the root of its own sheet.

use manin_numeric::internal::{enclose, taylor, value};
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
pub(crate) struct Fibre {
    pub(crate) x: Ball,
    pub(crate) roots: Vec<Ball>,
}

impl Fibre {
    /// No two roots are nearer than this.
    fn separation(&self) -> Magnitude {
        least(
            self.roots
                .iter()
                .enumerate()
                .flat_map(|(s, own)| self.roots[..s].iter().map(|other| own.sub(other, 64).lower())),
        )
    }

    /// The sheets whose balls meet a ball.
    pub(crate) fn sheets_at(&self, y: &Ball) -> Vec<usize> {
        (0..self.roots.len()).filter(|&sheet| self.roots[sheet].overlaps(y)).collect()
    }

    /// For each sheet, its number in another fibre over the same point.
    pub(crate) fn matching(&self, other: &Self) -> Attempt<Vec<usize>> {
        let only = |root| if let [sheet] = other.sheets_at(root)[..] { Ok(sheet) } else { Err(Setback::Imprecise) };
        self.roots.iter().map(only).collect()
    }
}

impl Model<'_> {
    /// A fibre, with its sheets in any order.
    pub(crate) fn fibre(&self, x: Ball) -> Attempt<Fibre> {
        let coefficients = self.over(&x);
        let at_zero = coefficients[0].is_zero().then(Ball::zero);
        let others = &coefficients[usize::from(at_zero.is_some())..];
        let found = enclose(others, self.precision, &self.curve.context)?.ok_or(Setback::Imprecise)?;
        Ok(Fibre { x, roots: found.into_iter().chain(at_zero).collect() })
    }

    /// The fibre over x, with the sheets carried along the segment from another.
    pub(crate) fn carry(&self, from: &Fibre, x: Ball) -> Attempt<Fibre> {
        self.curve.context.check()?;
        let step = x.sub(&from.x, self.precision);
        let distances = self.distances(&from.x);
        let reach = least(distances.iter().copied()) * Magnitude::new(REACH, 0);
        let ratio = step.upper() / reach;
        if step.radius().shifted(4) >= reach {
            return Err(Setback::Imprecise);
        } else if ratio.to_f64() > 0.5 {
            let middle = from.x.add(&step.shifted(-1), self.precision);
            return self.carry(&self.carry(from, middle)?, x);
        }
        let disc =
            Region { size: from.x.upper() + reach, distances: distances.iter().map(|own| own.less(reach)).collect() };
        // With balls so small, each round of Weierstrass's identity gains a factor 4 at least.
        let wanted = from.separation().quotient_below((8 * self.sheets()).into());
        if wanted.is_zero() {
            return Err(Setback::Imprecise);
        }
        // The terms from the k-th on sum to at most 2·bound·ratioᵏ.
        let (mut terms, mut tail) = (1, self.root_bound(&disc).shifted(1) * ratio);
        while tail > wanted {
            (terms, tail) = (terms + 1, tail * ratio);
            if terms > self.precision as usize {
                return Err(Setback::Imprecise);
            }
        }
        let bits = self.precision.min(SERIES_BITS + self.precision / 4);
        let centre = from.x.clone().rounded(bits);
        let shifted: Vec<Vec<Ball>> = self.coefficients.iter().map(|own| taylor(own, &centre, terms, bits)).collect();
        let predict =
            |root: &Ball| value(&series(&shifted, root.clone().rounded(bits), bits), &step, bits).widened(tail);
        let mut fibre = Fibre { x, roots: from.roots.iter().map(predict).collect() };
        self.shrink(&mut fibre, bits / 2)?;
        Ok(fibre)
    }

    /// For any z, the root yₛ is z − P(z)/(aₙ·Π (z − yₜ)), over the other sheets t. Each round doubles the bits.
    fn shrink(&self, Fibre { x, roots }: &mut Fibre, spare: u32) -> Attempt<()> {
        let coefficients = self.over(x);
        let widest = |roots: &[Ball]| roots.iter().map(Ball::radius).fold(Magnitude::ZERO, Magnitude::max);
        let scale = roots.iter().map(Ball::upper).fold(Magnitude::ZERO, Magnitude::max);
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
                let better = z.sub(&value(&coefficients, &z, bits).div(&divisor, bits), bits);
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
    pub(crate) fn forms(&self, Fibre { x, roots }: &Fibre, factor: &Ball) -> Vec<Vec<Ball>> {
        let (monomials, bits) = (&self.curve.monomials, self.precision);
        let multiples = |first: Ball, ratio: &Ball, variable: usize| {
            let mut all = vec![first];
            for power in 0..monomials.iter().map(|own| own[variable]).max().unwrap_or(0) {
                all.push(all[power].mul(ratio, bits));
            }
            all
        };
        let (leading, across) = (value(&self.coefficients[roots.len()], x, bits), multiples(Ball::one(), x, 0));
        let on_sheet = |(sheet, y): (usize, &Ball)| {
            let up = multiples(factor.div(&product_of_differences(&leading, y, roots, sheet, bits), bits), y, 1);
            monomials.iter().map(|&[i, j]| if i == 0 { up[j].clone() } else { up[j].mul(&across[i], bits) }).collect()
        };
        roots.iter().enumerate().map(on_sheet).collect()
    }

    /// The bits by which some bounds on the forms exceed their values in a fibre, for the form that is nearest its own.
    pub(crate) fn excess(&self, bounds: &[Magnitude], fibre: &Fibre, factor: &Ball) -> f64 {
        let values = self.forms(fibre, factor);
        let largest = |form: usize| values.iter().map(|own| own[form].upper()).fold(Magnitude::ZERO, Magnitude::max);
        let excesses = bounds.iter().enumerate().map(|(form, bound)| bound.log2() - largest(form).log2());
        excesses.reduce(f64::min).unwrap_or(0.0).clamp(0.0, 8.0 * f64::from(self.precision))
    }
}

/// `leading`·Π (z − yₜ), over the sheets but one.
fn product_of_differences(leading: &Ball, z: &Ball, roots: &[Ball], sheet: usize, precision: u32) -> Ball {
    let others = roots.iter().enumerate().filter(|(other, _)| *other != sheet);
    others.fold(leading.clone(), |product, (_, y)| product.mul(&z.sub(y, precision), precision))
}

/// The Taylor series of a simple root of Σ aⱼ(t)·yʲ, to as many terms as the aⱼ have.
///
/// Horner's rule Hⱼ = Hⱼ₊₁·y + aⱼ runs on series. A new term of y enters the same term of Hⱼ linearly, with the slope
/// ∂Hⱼ/∂y, and H₀ must vanish.
fn series(coefficients: &[Vec<Ball>], root: Ball, precision: u32) -> Vec<Ball> {
    let top = coefficients.len() - 1;
    let (mut horner, mut slopes) = (coefficients.to_vec(), vec![Ball::zero(); top + 1]);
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
            let term = -horner[0][order].div(&slopes[0], precision);
            for j in 1..top {
                horner[j][order].add_product(&term, &slopes[j], precision);
            }
            terms.push(term);
        }
    }
    terms
}
