//! A basis of the lattice in which t acts as A₀ + B·b, with a small B.
//!
//! In the monomial basis t·ω = A(b)·ω, where A(b) = Σ Aₖ·bᵏ and b integrates by t. As t·bᵏ = bᵏ·t + k·bᵏ⁺¹, the basis
//! G(b)·ω with G = 1 + Σ Nₖ·bᵏ has the action A₀ + B·b if
//!
//! ```text
//! G·A + b²·G′ = (A₀ + B·b)·G.
//! ```
//!
//! Count the degree of b as 1, and let the *excess* of an entry be how far it lowers the degree A_β beyond what its power
//! of b gives back. Take the Nₖ without negative excess. In A − A₀ only the diagonal A_β of A₁ has the excess of t, so the
//! equation gives each entry of positive excess from those of less. That is Birkhoff's normal form, as M. Saito found it.
//!
//! The entries of excess zero are free, and matter: error bounds lose as many bits as B is large in the eigenbasis of
//! A₀, and a poor choice makes it a thousand times larger than a good one. The vanishing cycles choose them by least squares.

use std::collections::BTreeMap;

use manin_algebra::Context;
use manin_numeric::{Ball, Matrix};
use rayon::prelude::*;

use crate::Result;

/// The weighted degrees of the basis forms, which descend, and that of the polynomial.
pub(crate) struct Grading {
    pub(crate) levels: Vec<i64>,
    pub(crate) degree: i64,
}

impl Grading {
    /// The excess of the entry (i, j) of Nₖ, times the degree.
    pub(crate) fn excess(&self, k: usize, i: usize, j: usize) -> i64 {
        self.levels[i] - self.levels[j] - k as i64 * self.degree
    }

    /// The greatest k for which Nₖ has an entry.
    pub(crate) fn depth(&self) -> usize {
        (self.excess(0, 0, self.levels.len() - 1) / self.degree) as usize
    }
}

pub(crate) struct Gauge {
    /// 1, N₁, N₂, …
    pub(crate) layers: Vec<Matrix>,
    /// B. It is upper triangular.
    pub(crate) action: Matrix,
}

/// `sum` += the entry (i, j) of a product.
fn add_entry(sum: &mut Ball, left: &Matrix, right: &Matrix, (i, j): (usize, usize), precision: u32) {
    for m in 0..left.columns() {
        sum.add_product(&left[(i, m)], &right[(m, j)], precision);
    }
}

impl Gauge {
    /// `free` holds 1, N₁, N₂, … up to the depth, with only their entries of excess zero.
    pub(crate) fn new(
        t_action: &[Matrix],
        grading: &Grading,
        free: &[Matrix],
        precision: u32,
        context: &Context,
    ) -> Result<Self> {
        let size = grading.levels.len();
        let mut gauge = Self { layers: free.to_vec(), action: t_action[1].clone() };
        // B counts as the layer 0, and so comes before the others of its excess.
        let mut rounds: BTreeMap<(i64, usize), Vec<(usize, usize)>> = BTreeMap::new();
        for k in (0..free.len()).filter(|_| free.len() > 1) {
            for (i, j) in
                (0..size * size).map(|at| (at / size, at % size)).filter(|&(i, j)| grading.excess(k, i, j) > 0)
            {
                rounds.entry((grading.excess(k, i, j), k)).or_default().push((i, j));
            }
        }
        for ((excess, k), places) in rounds {
            context.check()?;
            let solved = |&place: &(usize, usize)| {
                let defect = gauge.defect(t_action, k, place, precision);
                // The entry itself adds to the defect with the factor A_β(j) + k − A_β(i).
                if k == 0 {
                    defect
                } else {
                    defect.mul(&grading.degree.into(), precision).div(&excess.into(), precision)
                }
            };
            let entries: Vec<Ball> = places.par_iter().with_min_len(64).map(solved).collect();
            for (place, entry) in places.into_iter().zip(entries) {
                *if k == 0 { &mut gauge.action[place] } else { &mut gauge.layers[k][place] } = entry;
            }
        }
        Ok(gauge)
    }

    /// An entry of the coefficient of bᵏ⁺¹ in the left side of the equation less the right one. For k = 0 it leaves B out.
    fn defect(&self, t_action: &[Matrix], k: usize, place: (usize, usize), precision: u32) -> Ball {
        let mut left = self.layers[k][place].mul(&(k as i64).into(), precision);
        let mut right = Ball::zero();
        for (power, layer) in self.layers.iter().enumerate().take(k + 2) {
            if let Some(matrix) = t_action.get(k + 1 - power) {
                add_entry(&mut left, layer, matrix, place, precision);
            }
        }
        if let Some(next) = self.layers.get(k + 1) {
            add_entry(&mut right, &t_action[0], next, place, precision);
        }
        if k > 0 {
            add_entry(&mut right, &self.action, &self.layers[k], place, precision);
        }
        left.sub(&right, precision)
    }

    /// The periods of the monomial basis on the fibre over a point, from those of the new one.
    ///
    /// The monomials are G⁻¹ of it, and (B + k)·bᵏ⁺¹ acts on it as (t − A₀)·bᵏ.
    pub(crate) fn to_monomials(
        &self,
        periods: &Matrix,
        first: &Matrix,
        point: &Ball,
        precision: u32,
    ) -> Result<Matrix> {
        let size = first.rows();
        let diagonal =
            |value: &Ball| Matrix::from_fn(size, size, |i, j| if i == j { value.clone() } else { Ball::zero() });
        let distance = diagonal(point).sub(first, precision)?;
        let mut inverse = vec![self.layers[0].clone()];
        let (mut integral, mut total) = (periods.clone(), periods.clone());
        for k in 1..self.layers.len() {
            let mut next = diagonal(&Ball::zero());
            for (layer, earlier) in self.layers[1..].iter().zip(inverse.iter().rev()) {
                next = next.sub(&layer.mul(earlier, precision)?, precision)?;
            }
            let shifted = self.action.add(&diagonal(&(k as i64 - 1).into()), precision)?;
            integral = triangular_inverse(&shifted, precision, Ball::clone)
                .mul(&distance.mul(&integral, precision)?, precision)?;
            total = total.add(&next.mul(&integral, precision)?, precision)?;
            inverse.push(next);
        }
        Ok(total)
    }
}

/// The inverse of an upper triangular matrix, if `keep` takes each entry whole.
pub(crate) fn triangular_inverse(matrix: &Matrix, precision: u32, keep: fn(&Ball) -> Ball) -> Matrix {
    let size = matrix.rows();
    let reciprocals: Vec<Ball> = (0..size).map(|i| Ball::from(-1).div(&matrix[(i, i)], precision)).collect();
    let column = |j: usize| {
        let mut column = vec![Ball::zero(); size];
        for i in (0..=j).rev() {
            let mut sum = Ball::from(-i64::from(i == j));
            for (m, entry) in column.iter().enumerate().take(j + 1).skip(i + 1) {
                sum.add_product(&matrix[(i, m)], entry, precision);
            }
            column[i] = keep(&sum.mul(&reciprocals[i], precision));
        }
        column
    };
    let columns: Vec<Vec<Ball>> = (0..size).into_par_iter().with_min_len(8).map(column).collect();
    Matrix::from_fn(size, size, |i, j| columns[j][i].clone())
}
