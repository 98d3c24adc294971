//! Eigenvalues, by the QR algorithm with Wilkinson's shift. They are only advice.

use num_complex::Complex64;

use super::Doubles;

/// An eigenvalue that has not settled after so many sweeps is taken as it is.
const MAX_SWEEPS: usize = 60;
/// Every so many sweeps the shift is disturbed, since a symmetric spectrum can hold it in place.
const DISTURBANCE: usize = 8;

type Rows = Vec<Vec<Complex64>>;

/// The unitary map of two coordinates that takes (a, b) to a multiple of (1, 0).
#[derive(Clone, Copy)]
struct Rotation([Complex64; 2]);

impl Rotation {
    fn new(a: Complex64, b: Complex64) -> Self {
        let length = a.norm().hypot(b.norm());
        Self(if length == 0.0 { [1.0.into(), 0.0.into()] } else { [a / length, b / length] })
    }

    /// Applies it to the rows k and k + 1, in some columns.
    fn on_rows(self, rows: &mut Rows, k: usize, columns: std::ops::Range<usize>) {
        let Self([c, s]) = self;
        let (upper, lower) = rows.split_at_mut(k + 1);
        for (a, b) in upper[k][columns.clone()].iter_mut().zip(&mut lower[0][columns]) {
            (*a, *b) = (c.conj() * *a + s.conj() * *b, c * *b - s * *a);
        }
    }

    /// Applies its inverse to the columns k and k + 1.
    fn on_columns(self, rows: &mut [Vec<Complex64>], k: usize) {
        let Self([c, s]) = self;
        for row in rows {
            (row[k], row[k + 1]) = (row[k] * c + row[k + 1] * s, row[k + 1] * c.conj() - row[k] * s.conj());
        }
    }
}

impl Doubles {
    /// Those of a square matrix, which should be balanced.
    pub(crate) fn eigenvalues(&self) -> Vec<Complex64> {
        let mut rows = self.hessenberg();
        let (mut end, mut sweeps) = (self.rows, 0);
        while end > 1 {
            let is_split = |k: &usize| {
                rows[*k][k - 1].l1_norm() <= f64::EPSILON * (rows[*k][*k].l1_norm() + rows[k - 1][k - 1].l1_norm())
            };
            let start = (1..end).rfind(is_split).unwrap_or(0);
            if start == end - 1 || sweeps == MAX_SWEEPS {
                (end, sweeps) = (end - 1, 0);
                continue;
            }
            sweeps += 1;
            let disturbance = if sweeps % DISTURBANCE == 0 { rows[end - 1][end - 2].norm() } else { 0.0 };
            let shift = wilkinson_shift(&rows, end - 1) + Complex64::new(0.6, 0.4) * disturbance;
            sweep(&mut rows, start, end, shift);
        }
        rows.iter().enumerate().map(|(k, row)| row[k]).collect()
    }

    /// A similar matrix with nothing below its first subdiagonal.
    fn hessenberg(&self) -> Rows {
        let size = self.rows;
        let mut rows: Rows = (0..size).map(|i| (0..size).map(|j| self.at(i, j)).collect()).collect();
        for column in 0..size {
            for k in (column + 1..size - 1).rev() {
                if rows[k + 1][column] != 0.0.into() {
                    let rotation = Rotation::new(rows[k][column], rows[k + 1][column]);
                    rotation.on_rows(&mut rows, k, column..size);
                    rotation.on_columns(&mut rows, k);
                }
            }
        }
        rows
    }
}

/// The eigenvalue of the last block of size 2 that is nearer to its last entry.
fn wilkinson_shift(rows: &Rows, last: usize) -> Complex64 {
    let half = (rows[last - 1][last - 1] - rows[last][last]) / 2.0;
    let root = (half * half + rows[last][last - 1] * rows[last - 1][last]).sqrt();
    rows[last][last] + if (half + root).norm() < (half - root).norm() { half + root } else { half - root }
}

/// Factors a diagonal block less the shift as Q·R, and replaces it by R·Q plus the shift.
fn sweep(rows: &mut Rows, start: usize, end: usize, shift: Complex64) {
    for (k, row) in rows.iter_mut().enumerate().take(end).skip(start) {
        row[k] -= shift;
    }
    let mut rotations = Vec::new();
    for k in start..end - 1 {
        let rotation = Rotation::new(rows[k][k], rows[k + 1][k]);
        rotation.on_rows(rows, k, k..end);
        rotations.push(rotation);
    }
    for (k, rotation) in (start..).zip(rotations) {
        rotation.on_columns(&mut rows[start..k + 2], k);
    }
    for (k, row) in rows.iter_mut().enumerate().take(end).skip(start) {
        row[k] += shift;
    }
}
