//! Least squares in doubles, for the commutator with a matrix.

use manin_algebra::Context;

use crate::Result;

/// The diagonal of the normal equations is raised by this part of itself, so that rounding leaves them definite.
const RIDGE: f64 = 1e-13;
/// The most steps of conjugate gradients. They mend what that and the rounding have spoilt.
const STEPS: usize = 40;

/// A square matrix of doubles, row by row.
#[derive(Clone)]
pub(super) struct Doubles {
    pub(super) size: usize,
    pub(super) entries: Vec<f64>,
}

impl Doubles {
    pub(super) fn norm(&self) -> f64 {
        self.entries.iter().map(|entry| entry * entry).sum::<f64>().sqrt()
    }

    pub(super) fn zero(size: usize) -> Self {
        Self { size, entries: vec![0.0; size * size] }
    }

    /// self += `factor`·`left`·`right`.
    pub(super) fn add_product(&mut self, factor: f64, left: &Self, right: &Self) {
        for (row, left) in self.entries.chunks_exact_mut(self.size).zip(left.entries.chunks_exact(self.size)) {
            for (entry, right) in
                left.iter().zip(right.entries.chunks_exact(self.size)).filter(|(entry, _)| **entry != 0.0)
            {
                add_multiple(row, factor * entry, right);
            }
        }
    }

    pub(super) fn transpose(&self) -> Self {
        Self {
            size: self.size,
            entries: (0..self.entries.len())
                .map(|at| self.entries[at % self.size * self.size + at / self.size])
                .collect(),
        }
    }

    pub(super) fn row(&self, i: usize) -> &[f64] {
        &self.entries[i * self.size..][..self.size]
    }
}

pub(super) fn add_multiple(target: &mut [f64], factor: f64, other: &[f64]) {
    for (entry, other) in target.iter_mut().zip(other) {
        *entry += factor * other;
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The map N ↦ N·A − A·N, on the matrices with entries at some places.
pub(super) struct Commutator<'a> {
    matrix: &'a Doubles,
    transpose: Doubles,
    places: Vec<(usize, usize)>,
}

impl<'a> Commutator<'a> {
    pub(super) fn new(matrix: &'a Doubles, places: Vec<(usize, usize)>) -> Self {
        Self { matrix, transpose: matrix.transpose(), places }
    }

    fn spread(&self, unknowns: &[f64]) -> Doubles {
        let mut matrix = Doubles::zero(self.matrix.size);
        for (&(i, j), &unknown) in self.places.iter().zip(unknowns) {
            matrix.entries[i * matrix.size + j] = unknown;
        }
        matrix
    }

    fn apply(&self, unknowns: &[f64]) -> Doubles {
        let spread = self.spread(unknowns);
        let mut image = Doubles::zero(spread.size);
        image.add_product(-1.0, &spread.transpose(), &self.transpose);
        image = image.transpose();
        image.add_product(1.0, &spread, self.matrix);
        image
    }

    fn adjoint(&self, image: &Doubles) -> Vec<f64> {
        let transpose = image.transpose();
        let entry = |&(i, j): &(usize, usize)| {
            dot(image.row(i), self.matrix.row(j)) - dot(self.transpose.row(i), transpose.row(j))
        };
        self.places.iter().map(entry).collect()
    }

    /// The scalar product of the images of two unit matrices.
    fn normal_entry(&self, first: usize, second: usize) -> f64 {
        let ((i, j), (k, l)) = (self.places[first], self.places[second]);
        let (rows, columns) = (self.matrix, &self.transpose);
        let by_rows = if i == k { dot(rows.row(j), rows.row(l)) } else { 0.0 };
        let by_columns = if j == l { dot(columns.row(i), columns.row(k)) } else { 0.0 };
        by_rows + by_columns - rows.row(j)[l] * rows.row(i)[k] - rows.row(l)[j] * rows.row(k)[i]
    }

    /// The N that makes `rest` + N·A − A·N least. `rest` becomes that.
    ///
    /// Conjugate gradients alone stall where the eigenvalues of A differ much in size. So each gradient goes through
    /// the inverse of the normal equations.
    pub(super) fn minimise(&self, rest: &mut Doubles, context: &Context) -> Result<Doubles> {
        let normal = Cholesky::new(self.places.len(), |first, second| self.normal_entry(first, second), context)?;
        let mut unknowns = vec![0.0; self.places.len()];
        let mut direction = unknowns.clone();
        let mut slope = f64::INFINITY;
        for _ in 0..STEPS {
            context.check()?;
            let gradient = self.adjoint(rest);
            let descent = normal.solve(gradient.clone());
            let memory = dot(&gradient, &descent) / slope;
            slope = dot(&gradient, &descent);
            for (entry, part) in direction.iter_mut().zip(&descent) {
                *entry = memory * *entry - part;
            }
            let image = self.apply(&direction);
            let length = slope / dot(&image.entries, &image.entries);
            if !length.is_normal() || slope.sqrt() < 1e-9 * rest.norm() {
                break;
            }
            add_multiple(&mut unknowns, length, &direction);
            add_multiple(&mut rest.entries, length, &image.entries);
        }
        Ok(self.spread(&unknowns))
    }
}

/// A lower triangular L, row by row, for which L·Lᵀ is a symmetric matrix that is positive definite.
struct Cholesky(Vec<Vec<f64>>);

impl Cholesky {
    fn new(size: usize, entry: impl Fn(usize, usize) -> f64, context: &Context) -> Result<Self> {
        let mut factor = Self(Vec::new());
        for i in 0..size {
            context.check()?;
            let mut row = factor.forward((0..i).map(|j| entry(i, j)).collect());
            let diagonal = entry(i, i);
            row.push(((diagonal - dot(&row, &row)).max(0.0) + RIDGE * diagonal + f64::MIN_POSITIVE).sqrt());
            factor.0.push(row);
        }
        Ok(factor)
    }

    /// The x with L·x = `vector`.
    fn forward(&self, mut vector: Vec<f64>) -> Vec<f64> {
        for (i, row) in self.0.iter().enumerate() {
            vector[i] = (vector[i] - dot(&row[..i], &vector)) / row[i];
        }
        vector
    }

    /// The x with L·Lᵀ·x = `vector`.
    fn solve(&self, vector: Vec<f64>) -> Vec<f64> {
        let mut vector = self.forward(vector);
        for (i, row) in self.0.iter().enumerate().rev() {
            let entry = vector[i] / row[i];
            vector[i] = entry;
            add_multiple(&mut vector[..i], -entry, row);
        }
        vector
    }
}

#[cfg(test)]
mod tests {
    use manin_algebra::internal::Rng;

    use super::*;

    /// The critical values of a chart often differ in size by a factor of thousands.
    #[test]
    fn a_commutator_is_undone_whatever_the_spread() {
        let (size, mut rng) = (40, Rng::new(1));
        let mut random = || f64::from(rng.below(2000)) / 1000.0 - 1.0;
        let scale = |at: usize| 0.7f64.powi((at / size).max(at % size) as i32);
        let matrix = Doubles { size, entries: (0..size * size).map(|at| random() * scale(at)).collect() };
        let commutator =
            Commutator::new(&matrix, (0..size).flat_map(|i| (i + 15..size).map(move |j| (i, j))).collect());
        let planted: Vec<f64> = commutator.places.iter().map(|_| random()).collect();
        let found = commutator.minimise(&mut commutator.apply(&planted), &Context::new()).unwrap();
        let mut error = commutator.spread(&planted);
        add_multiple(&mut error.entries, 1.0, &found.entries);
        assert!(error.norm() < 1e-6);
    }
}
