//! An operator near a point, as Σ xʲ·Qⱼ(θ) with θ = x·d/dx.

use super::coefficients::Coefficients;
use super::majorant::{Lower, Majorant};
use crate::Ball;

/// The coefficients of 1, θ, …, θʳ in each Qⱼ.
pub(super) struct Layers(pub(super) Vec<Vec<Ball>>);

/// The first coefficients of p(`point` + x).
pub fn taylor(polynomial: &[Ball], point: &Ball, count: usize, precision: u32) -> Vec<Ball> {
    let mut shifted = polynomial.to_vec();
    for done in 0..if point.is_zero() { 0 } else { count.min(shifted.len()) } {
        for power in (done + 1..shifted.len()).rev() {
            let (low, high) = shifted.split_at_mut(power);
            low[power - 1].add_product(&high[0], point, precision);
        }
    }
    shifted.resize(count, Ball::zero());
    shifted
}

impl Layers {
    /// The operator at a point where its leading coefficient vanishes so often, and which is ordinary or regular.
    pub(super) fn new(equation: &Coefficients, point: &Ball, multiplicity: usize, precision: u32) -> Self {
        let order = equation.order;
        let mut layers = vec![vec![Ball::zero(); order + 1]; equation.reach() + 1 - multiplicity];
        // The polynomials θ·(θ − 1)···(θ − k + 1), which are xᵏ·Dᵏ.
        let mut falling = vec![vec![Ball::one()]];
        for k in 0..order {
            let mut next = [&[Ball::zero()], &falling[k][..]].concat();
            for (sum, c) in next.iter_mut().zip(&falling[k]) {
                sum.add_product(c, &(-(k as i64)).into(), u32::MAX);
            }
            falling.push(next);
        }
        for (k, polynomial) in equation.polynomials() {
            let balls: Vec<Ball> = polynomial.iter().map(|c| Ball::exact(c.clone(), 0)).collect();
            // By Fuchs's criterion, the terms that would come before the first layer are zero.
            for (raised, c) in (order - k..)
                .zip(taylor(&balls, point, balls.len(), precision))
                .filter(|(raised, _)| *raised >= multiplicity)
            {
                for (sum, factor) in layers[raised - multiplicity].iter_mut().zip(&falling[k]) {
                    sum.add_product(&c, factor, precision);
                }
            }
        }
        Self(layers)
    }

    pub(super) fn order(&self) -> usize {
        self.0[0].len() - 1
    }

    /// The coefficient of θʳ in Q₀.
    pub(super) fn lead(&self) -> &Ball {
        &self.0[0][self.order()]
    }

    /// Whether cancellation has left the leading coefficient most of its bits.
    pub(super) fn is_sharp(&self) -> bool {
        self.lead().radius().shifted(64) < self.lead().lower()
    }

    /// The same in the variable x/`unit`.
    pub(super) fn scaled(mut self, unit: &Ball, precision: u32) -> Self {
        let mut power = Ball::one();
        for layer in &mut self.0 {
            for c in layer {
                *c = c.mul(&power, precision);
            }
            power = power.mul(unit, precision);
        }
        self
    }

    /// The equation in θ, to a few digits.
    pub(super) fn majorant(&self) -> Majorant {
        let rough = |k: usize| self.0.iter().map(|layer| layer[k].clone()).collect();
        let order = self.order();
        let is_used = |&k: &usize| self.0.iter().any(|layer| !layer[k].is_zero());
        let lower =
            (0..order).filter(is_used).map(|k| Lower { order: k, row: 0, column: 0, lag: 0, polynomial: rough(k) });
        Majorant { order, size: 1, leading: rough(order), lower: lower.collect() }
    }
}
