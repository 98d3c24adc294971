//! The intersection numbers, from the adjoint system.
//!
//! Write the system as (t − U)·z′ = Σ Mₗ·bˡz, with U diagonal. The n-th derivative x of a solution obeys it with M₀ − n
//! for M₀. The adjoint of that is (t − U)·y′ = (n − 1 − M₀ᵀ)·y − Σ (−1)ˡ·Mₗᵀ·bˡy, which has the exponent ρ again, and
//!
//! ```text
//! B(y, x) = yᵀ·(t − U)·x + Σ (−1)ᵃ·(bᵃy)ᵀ·Mₗ·b^(l + 1 − a)x,   over 1 ≤ a ≤ l,
//! ```
//!
//! has the derivative zero. Let yᵢ start at tᵢ as s^ρ·eᵢ, where s = t − tᵢ. By Picard and Lefschetz, any z is there a
//! holomorphic function plus α·zᵢ for even n, or plus α·zᵢ·log s for odd n. As s tends to 0, only the first term of B is
//! left, and it gives B(yᵢ, x) = α·c. Here c is the product of those of ρ, ρ − 1, …, ρ − n + 1 that are not zero. A turn
//! about tᵢ adds −2α or 2πi·α times zᵢ to z, and that multiple is ε·⟨z, δᵢ⟩.

use manin_numeric::{Ball, Matrix};

use super::frame::Frame;
use super::picard_lefschetz_sign;
use crate::Result;
use crate::integers::{IntegerMatrix, from_balls};

impl Frame {
    /// The adjoint system.
    pub(super) fn adjoint(&self) -> Self {
        let size = self.values.len();
        let layer = |(l, layer): (usize, &Matrix)| {
            Matrix::from_fn(size, size, |i, j| match layer[(j, i)].clone() {
                entry if l == 0 && i == j => Ball::from(self.dimension as i64 - 1).sub(&entry, u32::MAX),
                entry if l % 2 == 0 => -entry,
                entry => entry,
            })
        };
        let layers = self.layers.iter().enumerate().map(layer).collect();
        Self { dimension: self.dimension, values: self.values.clone(), vectors: Matrix::identity(0), layers }
    }

    /// The intersection matrix, if the balls tell its integers. `cycles` are the zⱼ at a point and then their integrals,
    /// each as the columns of a matrix, and `duals` are the yᵢ likewise.
    pub(super) fn intersection(
        &self,
        point: &Ball,
        mut cycles: Vec<Matrix>,
        duals: &[Matrix],
        precision: u32,
    ) -> Result<Option<IntegerMatrix>> {
        let size = self.values.len();
        let distances: Vec<Ball> = self.values.iter().map(|value| point.sub(value, precision)).collect();
        let layers: Vec<Matrix> = self
            .layers
            .iter()
            .map(|layer| Matrix::from_fn(size, size, |i, j| layer[(i, j)].clone().rounded(precision)))
            .collect();
        let products = |left: &[Matrix], right: &[Matrix]| -> Result<Matrix> {
            let beside = Matrix::from_fn(size, size * left.len(), |i, j| left[j / size][(i, j % size)].clone());
            let stacked = Matrix::from_fn(size * left.len(), size, |i, j| {
                right[i / size][(i % size, j)].clone().rounded(precision)
            });
            Ok(beside.mul(&stacked, precision)?)
        };
        for order in 0..self.dimension as i64 {
            let mut derivative = products(&layers, &cycles)?;
            for (i, j) in (0..size * size).map(|place| (place / size, place % size)) {
                derivative[(i, j)].add_product(&cycles[0][(i, j)], &(-order).into(), precision);
                derivative[(i, j)] = derivative[(i, j)].div(&distances[i], precision);
            }
            cycles.insert(0, derivative);
        }
        let mut partners = vec![Matrix::from_fn(size, size, |i, j| cycles[0][(i, j)].mul(&distances[i], precision))];
        for a in 1..layers.len() {
            partners.push(products(&layers[a..], &cycles[1..])?);
        }
        let factor = self.factor(precision);
        let scaled = |(a, dual): (usize, &Matrix)| {
            let factor = if a % 2 == 0 { factor.clone() } else { -factor.clone() };
            Matrix::from_fn(size, size, |i, j| dual[(j, i)].mul(&factor, precision))
        };
        Ok(from_balls(&products(&duals.iter().enumerate().map(scaled).collect::<Vec<_>>(), &partners)?.transpose()))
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
