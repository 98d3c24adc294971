//! The integrals of the basis forms over one oval, by Gauss's rule on each of its arcs.
//!
//! The rule with n nodes is exact for polynomials of degree below 2n, and its weights are positive and sum to 2. An arc
//! is at most half of the radius of its tube, so the integrand is analytic on a disc three times as wide as its interval,
//! nearly. If it is at most M there, the rule is therefore off by at most 4·M·Σ 2.8⁻ᵏ over k ≥ 2n.

use manin_algebra::internal::OnThreads;
use manin_algebra::{Context, Polynomial, Rational};
use manin_numeric::{Ball, Magnitude, Matrix};

use super::critical::real_roots;
use super::plane::Bivariate;
use super::trace::{Arc, Oval};
use crate::Result;

/// The nodes and the weights on the interval from −1 to 1.
fn gauss_rule(count: u32, precision: u32, context: &Context) -> Result<Vec<(Ball, Ball)>> {
    // By Rodrigues's formula, Legendre's polynomial is this over 2ⁿ·n!.
    let power = (Polynomial::variable(1, 0).pow(2)? - Polynomial::one(1)).pow(count)?;
    let legendre = (1..=count).fold(power, |p, k| p.derivative(0).scaled(&Rational::new(1.into(), (2 * k).into())));
    let precision = precision + 4 * count;
    let slope = Bivariate::new(&legendre.derivative(0), 0, precision);
    let weighted = |node: Ball| {
        let slope = slope.section(&node, precision).swap_remove(0);
        let below =
            Ball::one().sub(&node.mul(&node, precision), precision).mul(&slope.mul(&slope, precision), precision);
        (node, Ball::from(2).div(&below, precision))
    };
    Ok(real_roots(&legendre, precision, context)?.into_iter().map(weighted).collect())
}

impl Arc {
    /// The integrals of some monomials by the time of the flow, which is dx/H_y = −dy/H_x.
    fn integrals(&self, monomials: &[Vec<u32>], rule: &[(Ball, Ball)], precision: u32) -> Vec<Ball> {
        let half = self.ends[1].sub(&self.ends[0], precision).shifted(-1);
        let middle = self.ends[0].add(&half, precision);
        let mut sums = vec![Ball::zero(); monomials.len()];
        for (node, weight) in rule {
            let mut xi = middle.clone();
            xi.add_product(&half, node, precision);
            let (point, steepness) = self.point(&xi, precision);
            let time =
                weight.mul(&half, precision).div(&if self.axis == 0 { steepness } else { -steepness }, precision);
            let highest = |axis: usize| monomials.iter().map(|monomial| monomial[axis] as usize).max().unwrap_or(0);
            let [xs, ys]: [Vec<Ball>; 2] =
                [0, 1].map(|axis| point[axis].powers(precision).take(highest(axis) + 1).collect());
            for (sum, monomial) in sums.iter_mut().zip(monomials) {
                sum.add_product(&xs[monomial[0] as usize], &ys[monomial[1] as usize].mul(&time, precision), precision);
            }
        }
        let [x, y] = self.extent();
        let factor = half.upper() * Magnitude::new(0.36, 0).pow(2 * rule.len()) * 7.into() / self.steepness();
        let error = |monomial: &Vec<u32>| factor * x.pow(monomial[0] as usize) * y.pow(monomial[1] as usize);
        sums.into_iter().zip(monomials).map(|(sum, monomial)| sum.widened(error(monomial))).collect()
    }
}

impl Oval {
    /// The integrals of some monomials by the time of the flow, as a column and to about so many bits.
    pub(super) fn integrals(&self, monomials: &[Vec<u32>], bits: u32, context: &Context) -> Result<Matrix> {
        let rule = gauss_rule(bits / 3 + 1, self.precision, context)?;
        let parts: Vec<Vec<Ball>> =
            self.arcs.iter().map_on_threads(|arc| arc.integrals(monomials, &rule, self.precision));
        Ok(Matrix::from_fn(monomials.len(), 1, |i, _| {
            parts.iter().fold(Ball::zero(), |sum, part| sum.add(&part[i], self.precision))
        }))
    }
}
