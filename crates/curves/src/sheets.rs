//! The sheets of the curve at the working precision, and the forms on them.
//!
//! They are followed in doubles wherever those keep them well apart, and only their last digits are found in longer balls.

use manin_numeric::internal::{Enclosure, RoughBall, enclose_quickly};
use manin_numeric::{Ball, Magnitude};

use crate::error::{Attempt, Setback};
use crate::fibre::Fibre;
use crate::model::Model;
use crate::quadrature::Tables;
use crate::tracker::{SLACK_BITS, Tracker, product_of_differences};

/// The bits to which roots are followed in doubles, if their condition allows it.
const ROUGH_BITS: u32 = 44;
/// Those roots are used if their radii are so many bits below their distances.
const APART_BITS: i64 = 24;
/// A round that gains fewer bits has met the rounding of the value of P.
const LEAST_GAIN: i64 = 8;
/// Up to this precision, rounds that each add the bits of a double are quicker than rounds that double the bits.
const MAX_LINEAR_BITS: u32 = 288;

pub(crate) struct Sheets<'a, D> {
    pub(crate) model: &'a Model<'a>,
    rough: Tracker<'a, RoughBall>,
    fine: Tracker<'a, D>,
    pub(crate) tables: Tables<D>,
    pub(crate) precision: u32,
}

impl<'a, D: Enclosure> Sheets<'a, D> {
    pub(crate) fn new(model: &'a Model<'a>) -> Self {
        let precision = model.precision;
        Self {
            model,
            rough: Tracker::new(model, ROUGH_BITS + SLACK_BITS),
            fine: Tracker::new(model, precision),
            tables: Tables::new(precision),
            precision,
        }
    }

    /// A fibre, with its sheets in any order.
    pub(crate) fn fibre(&self, x: &Ball) -> Attempt<Fibre<D>> {
        let coefficients = self.model.over(x);
        let at_zero = coefficients[0].is_zero().then(Ball::zero);
        let others = &coefficients[usize::from(at_zero.is_some())..];
        let found = enclose_quickly(others, self.precision, &self.model.curve.context)?.ok_or(Setback::Imprecise)?;
        Ok(Fibre { x: D::from_ball(x), roots: found.iter().chain(&at_zero).map(D::from_ball).collect() })
    }

    /// The fibre over x, with the sheets carried along the segment from another.
    pub(crate) fn carry(&self, from: &Fibre<D>, x: D) -> Attempt<Fibre<D>> {
        let rough = match self.rough.carry(&from.map(D::to_rough), x.to_rough()) {
            Ok(rough) if rough.widest().shifted(APART_BITS) < rough.separation() => rough,
            Ok(_) | Err(Setback::Imprecise) => return self.fine.carry(from, x),
            Err(failure) => return Err(failure),
        };
        if self.precision <= MAX_LINEAR_BITS {
            return Ok(self.sharpened(&rough, x));
        }
        let mut fibre = Fibre { x, roots: rough.roots.iter().map(D::from_rough).collect() };
        self.fine.shrink(&mut fibre, RoughBall::BITS)?;
        Ok(fibre)
    }

    /// For any z, the root yₛ is z − P(z)/(aₙ·Π (z − yₜ)). Only P(z) cancels, so doubles serve for the quotient.
    fn sharpened(&self, rough: &Fibre<RoughBall>, x: D) -> Fibre<D> {
        let (coefficients, bits) = (self.fine.over(&x), self.precision);
        let (leading, goal) = (coefficients[rough.roots.len()].to_rough(), self.fine.goal(rough.scale()));
        let sharpened = |(sheet, near): (usize, &RoughBall)| {
            let mut root = D::from_rough(near);
            loop {
                let z = root.midpoint();
                let divisor = product_of_differences(&leading, &z.to_rough(), &rough.roots, sheet, bits);
                let correction = D::value(&coefficients, &z, bits).to_rough().div(&divisor, bits);
                let better = z.sub(&D::from_rough(&correction), bits);
                if better.radius() <= goal || better.radius().shifted(LEAST_GAIN) >= root.radius() {
                    return if better.radius() < root.radius() { better } else { root };
                }
                root = better;
            }
        };
        Fibre { x, roots: rough.roots.iter().enumerate().map(sharpened).collect() }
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
        let (leading, across) = (self.fine.leading(x), multiples(x.clone(), x, 0));
        let quotients = quotients(factor, &slopes(&leading, roots, bits), bits);
        let on_sheet = |(quotient, y): (D, &D)| {
            let up = multiples(quotient, y, 1);
            monomials
                .iter()
                .map(|&[i, j]| if i == 0 { up[j].clone() } else { up[j].mul(&across[i - 1], bits) })
                .collect()
        };
        quotients.into_iter().zip(roots).map(on_sheet).collect()
    }

    /// The bits by which some bounds on the forms exceed their values in a fibre, for the form that is nearest its own.
    pub(crate) fn excess(&self, bounds: &[Magnitude], fibre: &Fibre<D>, factor: &D) -> f64 {
        let values = self.forms(fibre, factor);
        let largest = |form: usize| values.iter().map(|own| own[form].upper()).fold(Magnitude::ZERO, Magnitude::max);
        let excesses = bounds.iter().enumerate().map(|(form, bound)| bound.log2() - largest(form).log2());
        excesses.reduce(f64::min).unwrap_or(0.0).clamp(0.0, 8.0 * f64::from(self.precision))
    }
}

/// P_y = aₙ·Π (yₛ − yₜ) on each sheet. Each difference serves two sheets, and the signs are made up for at the start.
fn slopes<D: Enclosure>(leading: &D, roots: &[D], precision: u32) -> Vec<D> {
    let signs = [leading.clone(), D::zero().sub(leading, precision)];
    let mut slopes: Vec<D> = (0..roots.len()).map(|sheet| signs[sheet % 2].clone()).collect();
    for (s, t) in (0..roots.len()).flat_map(|t| (0..t).map(move |s| (s, t))) {
        let difference = roots[s].sub(&roots[t], precision);
        (slopes[s], slopes[t]) = (slopes[s].mul(&difference, precision), slopes[t].mul(&difference, precision));
    }
    slopes
}

/// A number over each of some divisors. Two divisors share one division, by their product.
fn quotients<D: Enclosure>(dividend: &D, divisors: &[D], precision: u32) -> Vec<D> {
    let (pairs, last) = divisors.as_chunks();
    let of_pair = |[first, second]: &[D; 2]| {
        let over_both = dividend.div(&first.mul(second, precision), precision);
        [over_both.mul(second, precision), over_both.mul(first, precision)]
    };
    pairs.iter().flat_map(of_pair).chain(last.iter().map(|own| dividend.div(own, precision))).collect()
}
