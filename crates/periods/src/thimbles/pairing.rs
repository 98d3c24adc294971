//! The intersection numbers, from the adjoint system.
//!
//! The n-th derivative x of a solution of (t − U)·z′ = M·z obeys that system with M − n for M. Its adjoint is
//! (t − U)·y′ = (n − 1 − Mᵀ)·y, which has the exponent ρ again, and B(y, x) = yᵀ·(t − U)·x
//! has the derivative zero. Let yᵢ start at tᵢ as s^ρ·eᵢ, where s = t − tᵢ. By Picard and Lefschetz, any z is there a
//! holomorphic function plus α·zᵢ for even n, or plus α·zᵢ·log s for odd n. As s tends to 0, only the i-th term of B is
//! left, and it gives B(yᵢ, x) = α·c. Here c is the product of those of ρ, ρ − 1, …, ρ − n + 1 that are not zero. A turn
//! about tᵢ adds −2α or 2πi·α times zᵢ to z, and that multiple is ε·⟨z, δᵢ⟩.

use manin_numeric::{Ball, Matrix};

use super::frame::System;
use super::picard_lefschetz_sign;
use crate::Result;
use crate::integers::{IntegerMatrix, from_balls};

impl System {
    /// The adjoint system.
    pub(super) fn adjoint(&self) -> Self {
        let size = self.values.len();
        let residues = Matrix::from_fn(size, size, |i, j| {
            Ball::from(if i == j { self.dimension as i64 - 1 } else { 0 }).sub(&self.residues[(j, i)], u32::MAX)
        });
        Self { dimension: self.dimension, values: self.values.clone(), residues }
    }

    /// The intersection matrix, if the balls tell its integers. The columns of `cycles` are the zⱼ at a point, and those
    /// of `duals` are the yᵢ.
    pub(super) fn intersection(
        &self,
        point: &Ball,
        cycles: &Matrix,
        duals: &Matrix,
        precision: u32,
    ) -> Result<Option<IntegerMatrix>> {
        let size = self.values.len();
        let distances: Vec<Ball> = self.values.iter().map(|value| point.sub(value, precision)).collect();
        let reciprocals: Vec<Ball> = distances.iter().map(|distance| Ball::one().div(distance, precision)).collect();
        let mut derivative = cycles.clone();
        for order in 0..self.dimension as i64 {
            let product = self.residues.mul(&derivative, precision)?;
            derivative = Matrix::from_fn(size, size, |i, j| {
                let mut entry = product[(i, j)].clone();
                entry.add_product(&derivative[(i, j)], &(-order).into(), precision);
                entry.mul(&reciprocals[i], precision)
            });
        }
        let factor = self.factor(precision);
        let scales: Vec<Ball> = distances.iter().map(|distance| distance.mul(&factor, precision)).collect();
        let scaled = Matrix::from_fn(size, size, |i, j| duals[(i, j)].mul(&scales[i], precision));
        Ok(from_balls(&derivative.transpose().mul(&scaled, precision)?))
    }

    /// ⟨z, δᵢ⟩ over B(yᵢ, x).
    fn factor(&self, precision: u32) -> Ball {
        let n = self.dimension as i64;
        let turn = if n % 2 == 0 { (-2).into() } else { Ball::pi(precision).shifted(1).mul(&Ball::i(), precision) };
        let doubled = (0..n).map(|k| n - 1 - 2 * k).filter(|&factor| factor != 0);
        let signed = turn.mul(&picard_lefschetz_sign(self.dimension).into(), precision);
        doubled.fold(signed, |quotient, factor| quotient.shifted(1).div(&factor.into(), precision))
    }
}
