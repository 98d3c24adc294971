//! Gauss's elimination in doubles.

use manin_algebra::internal::doubles::add_multiple;
use num_complex::Complex64;

use super::Doubles;

/// The rows and the columns of a minor that is large.
pub struct Pivots {
    /// In the order of their choice.
    pub rows: Vec<usize>,
    /// Likewise.
    pub columns: Vec<usize>,
    /// The size of the smallest pivot. It is near the rounding of doubles where the rank is too low.
    pub least: f64,
}

/// One row, by its real and imaginary parts. A real matrix has none of the latter.
struct Row([Vec<f64>; 2]);

impl Row {
    fn at(&self, column: usize) -> Complex64 {
        Complex64::new(self.0[0][column], self.0[1].get(column).copied().unwrap_or(0.0))
    }

    fn set(&mut self, column: usize, value: f64) {
        for (part, value) in self.0.iter_mut().zip([value, 0.0]).filter(|(part, _)| !part.is_empty()) {
            part[column] = value;
        }
    }

    fn add_multiple(&mut self, factor: Complex64, Self([other_re, other_im]): &Self) {
        let [re, im] = &mut self.0;
        add_multiple(re, factor.re, other_re);
        add_multiple(re, -factor.im, other_im);
        add_multiple(im, factor.re, other_im);
        add_multiple(im, factor.im, other_re);
    }

    fn zero_like(&self) -> Self {
        Self(self.0.each_ref().map(|part| vec![0.0; part.len()]))
    }

    /// The sum of the squares, in several runs that a vector register can hold.
    fn square(&self) -> f64 {
        let mut sums = [0.0; 8];
        for run in self.0.iter().flat_map(|part| part.chunks(8)) {
            for (sum, entry) in sums.iter_mut().zip(run) {
                *sum += entry * entry;
            }
        }
        sums.iter().sum()
    }
}

/// The first index at which a size is greatest.
fn greatest(indices: impl DoubleEndedIterator<Item = usize>, size: impl Fn(usize) -> f64) -> Option<usize> {
    indices.rev().map(|index| (index, size(index))).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
}

impl Doubles {
    fn to_rows(&self) -> Vec<Row> {
        let imaginary = if self.is_real() { 0 } else { self.columns };
        let row =
            |start: usize| Row([self.re[start..][..self.columns].to_vec(), self.im[start..][..imaginary].to_vec()]);
        (0..self.rows).map(|i| row(i * self.columns)).collect()
    }

    /// Takes so many pivots, each the largest entry of the longest row that is left.
    pub fn pivots(self, count: usize) -> Pivots {
        let mut rest: Vec<(usize, f64, Row)> =
            self.to_rows().into_iter().enumerate().map(|(index, row)| (index, row.square(), row)).collect();
        let mut found = Pivots { rows: Vec::new(), columns: Vec::new(), least: f64::INFINITY };
        for _ in 0..count {
            let Some(longest) = greatest(0..rest.len(), |i| rest[i].1).filter(|&i| rest[i].1 > 0.0) else {
                return Pivots { least: 0.0, ..found };
            };
            let (index, _, pivot) = rest.remove(longest);
            let column = greatest(0..self.columns, |j| pivot.at(j).norm_sqr()).unwrap_or(0);
            for (_, square, row) in rest.iter_mut().filter(|(.., row)| row.at(column) != 0.0.into()) {
                row.add_multiple(-row.at(column) / pivot.at(column), &pivot);
                row.set(column, 0.0);
                *square = row.square();
            }
            found.rows.push(index);
            found.columns.push(column);
            found.least = found.least.min(pivot.at(column).norm());
        }
        found
    }

    /// The upper triangular U with U·Uᵀ = self, for a real matrix that is positive definite, by Cholesky's method.
    pub(crate) fn upper_factor(&self) -> Self {
        let size = self.rows;
        let mut factor = Self::zero(size, size);
        for j in (0..size).rev() {
            for i in (0..=j).rev() {
                let later = |row: usize| &factor.re[row * size..][j + 1..size];
                let rest = self.re[i * size + j] - later(i).iter().zip(later(j)).map(|(a, b)| a * b).sum::<f64>();
                factor.re[i * size + j] = if i == j { rest.sqrt() } else { rest / factor.re[j * size + j] };
            }
        }
        factor
    }

    /// The inverse of a square matrix, nearly, by Gauss and Jordan's elimination in place. It may not be finite.
    pub(crate) fn inverse(&self) -> Self {
        let size = self.rows;
        let mut rows = self.to_rows();
        let mut origins: Vec<usize> = (0..size).collect();
        for k in 0..size {
            let best = greatest(k..size, |i| rows[i].at(k).norm_sqr()).unwrap_or(k);
            rows.swap(k, best);
            origins.swap(k, best);
            // The column k is cleared, and from now on holds the column `origins[k]` of the inverse.
            let (scale, mut pivot) = (rows[k].at(k).finv(), rows[k].zero_like());
            rows[k].set(k, 1.0);
            pivot.add_multiple(scale, &rows[k]);
            for row in &mut rows {
                let factor = row.at(k);
                row.set(k, 0.0);
                row.add_multiple(-factor, &pivot);
            }
            rows[k] = pivot;
        }
        let mut places = vec![0; size];
        for (place, origin) in origins.into_iter().enumerate() {
            places[origin] = place;
        }
        Self::from_fn(size, size, |i, j| rows[i].at(places[j]))
    }
}
