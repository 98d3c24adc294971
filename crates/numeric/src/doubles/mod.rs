//! Complex matrices in machine floats. They give advice, and the few digits that error bounds need.

mod eigenvalues;
mod elimination;
mod sizes;

pub use elimination::Pivots;
use manin_algebra::internal::{Shape, doubles};
use num_complex::Complex64;
pub(crate) use sizes::{Scaling, Sizes, Table};

use crate::{Ball, Matrix};

/// The real and the imaginary parts are each given row by row.
#[derive(Clone)]
pub struct Doubles {
    rows: usize,
    columns: usize,
    re: Vec<f64>,
    im: Vec<f64>,
}

/// The midpoint, nearly.
pub(crate) fn complex(ball: &Ball) -> Complex64 {
    let [re, im] = ball.to_f64();
    Complex64::new(re, im)
}

impl Doubles {
    /// A matrix of zeros.
    pub fn zero(rows: usize, columns: usize) -> Self {
        Self { rows, columns, re: vec![0.0; rows * columns], im: vec![0.0; rows * columns] }
    }

    pub(crate) fn from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> Complex64) -> Self {
        let entries = (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))).map(|(i, j)| entry(i, j));
        let (re, im) = entries.map(|entry| (entry.re, entry.im)).unzip();
        Self { rows, columns, re, im }
    }

    pub(crate) fn identity(size: usize) -> Self {
        Self::from_fn(size, size, |i, j| f64::from(i == j).into())
    }

    /// The midpoints of a matrix, each times 2 to a power.
    pub(crate) fn of_balls(matrix: &Matrix, shift: impl Fn(usize, usize) -> i64) -> Self {
        Self::from_fn(matrix.rows(), matrix.columns(), |i, j| complex(&matrix[(i, j)].clone().shifted(shift(i, j))))
    }

    pub(crate) fn at(&self, i: usize, j: usize) -> Complex64 {
        Complex64::new(self.re[i * self.columns + j], self.im[i * self.columns + j])
    }

    /// Replaces one entry.
    pub fn set(&mut self, i: usize, j: usize, [re, im]: [f64; 2]) {
        (self.re[i * self.columns + j], self.im[i * self.columns + j]) = (re, im);
    }

    fn is_real(&self) -> bool {
        self.im.iter().all(|&part| part == 0.0)
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.re.iter().chain(&self.im).all(|part| part.is_finite())
    }

    /// The product. Each part of an entry is a sum of at most 2n real products, where n is the inner size.
    pub(crate) fn times(&self, other: &Self) -> Self {
        let shape = Shape { rows: self.rows, inner: self.columns, columns: other.columns };
        let mut product = Self::zero(self.rows, other.columns);
        let (is_left_complex, is_right_complex) = (!self.is_real(), !other.is_real());
        doubles::add_product(shape, &mut product.re, 1.0, &self.re, &other.re);
        if is_left_complex {
            doubles::add_product(shape, &mut product.im, 1.0, &self.im, &other.re);
        }
        if is_right_complex {
            doubles::add_product(shape, &mut product.im, 1.0, &self.re, &other.im);
        }
        if is_left_complex && is_right_complex {
            doubles::add_product(shape, &mut product.re, -1.0, &self.im, &other.im);
        }
        product
    }

    pub(crate) fn transpose(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |i, j| self.at(j, i))
    }

    /// The real parts of the scalar products of the rows.
    pub(crate) fn row_products(&self) -> Self {
        let (shape, transpose) = (Shape { rows: self.rows, inner: self.columns, columns: self.rows }, self.transpose());
        let mut products = Self::zero(self.rows, self.rows);
        doubles::add_product(shape, &mut products.re, 1.0, &self.re, &transpose.re);
        doubles::add_product(shape, &mut products.re, 1.0, &self.im, &transpose.im);
        products
    }

    /// self + `factor`·`other`.
    pub(crate) fn plus(mut self, factor: f64, other: &Self) -> Self {
        doubles::add_multiple(&mut self.re, factor, &other.re);
        doubles::add_multiple(&mut self.im, factor, &other.im);
        self
    }

    pub(crate) fn scaled(mut self, factor: f64) -> Self {
        for part in self.re.iter_mut().chain(&mut self.im) {
            *part *= factor;
        }
        self
    }

    /// The absolute values.
    pub(crate) fn sizes(&self) -> Sizes {
        let entries = self.re.iter().zip(&self.im).map(|(re, im)| (re * re + im * im).sqrt());
        Sizes::new(self.columns, entries.collect())
    }
}

#[cfg(test)]
mod tests {
    use manin_algebra::internal::Rng;

    use super::*;

    fn random(rows: usize, columns: usize, rng: &mut Rng) -> Doubles {
        let mut part = || (0..rows * columns).map(|_| f64::from(rng.below(19)) - 9.0).collect();
        Doubles { rows, columns, re: part(), im: part() }
    }

    #[test]
    fn products_inverses_ranks_and_eigenvalues_fit_together() {
        let mut rng = Rng::new(1);
        for size in [1, 2, 5, 9, 21] {
            let basis = random(size, size, &mut rng);
            let planted = |i: usize| Complex64::new(i as f64 - 2.0, (i % 3) as f64);
            let diagonal = Doubles::from_fn(size, size, |i, j| if i == j { planted(i) } else { 0.0.into() });
            let found = basis.times(&diagonal).times(&basis.inverse()).eigenvalues();
            assert!((0..size).all(|i| found.iter().any(|value| (value - planted(i)).norm() < 1e-8)));

            let flat = random(size + 3, size, &mut rng).times(&random(size, size + 2, &mut rng));
            assert!(flat.clone().pivots(size).least > 1e-6 && flat.pivots(size + 1).least < 1e-12);
        }
    }
}
