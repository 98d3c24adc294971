//! The product of a long row and a matrix of polynomials, a block of b coefficients at a time.
//!
//! Block n of the product is Σ Xₙ₋ₘ·Tₘ, where the Xₖ are the blocks of the row and each Tₘ is a Toeplitz matrix. Its 2b − 1
//! diagonals are Σ wₚ·pᵏ over as many points p, for some matrices wₚ. So Tₘ takes X to the coefficients Σ X̃(p)·wₚ·pⁱ,
//! with X̃ the reverse of X. That is Toom's method, transposed: 2b − 1 products by a matrix in place of b².

use super::{Grid, Row};
use crate::kernel::{self, Shape, Sign, View};
use crate::{Matrix, PrimeField, Result};

/// Blocks pay from this length of the matrix on, if it has at least so many rows.
const WORTH: [usize; 2] = [48, 6];
const LONGEST_BLOCK: usize = 64;

pub(super) struct Toeplitz {
    grid: Grid,
    /// The shape of the matrix.
    height: usize,
    width: usize,
    pub(super) block: usize,
    /// A row for each point: its wₚ for each Tₘ, the last first.
    weights: Matrix,
    /// For each point, zeros and then the value of each block so far.
    history: Vec<Vec<u32>>,
}

impl Toeplitz {
    /// Whether blocks pay for a matrix of some length and height, and the field has points for them.
    fn pays(field: PrimeField, length: usize, height: usize) -> bool {
        length >= WORTH[0] && height >= WORTH[1] && field.characteristic() as usize >= 2 * LONGEST_BLOCK
    }

    /// `layers` has a row for each power of t, with the entries of its matrix. With `first` = 1, T₀ is left to the caller.
    pub(super) fn new(layers: &Matrix, height: usize, first: usize) -> Result<Option<Self>> {
        let (field, length) = (layers.field(), layers.rows());
        if !Self::pays(field, length, height) {
            return Ok(None);
        }
        let block = (2 * length.isqrt()).min(LONGEST_BLOCK);
        let count = 2 * block - 1;
        let grid = Grid::new(field, &(0..count as u32).collect::<Vec<_>>(), block)?;
        let (last, area) = ((length - 1).div_ceil(block), layers.columns());
        let mut weights = Matrix::zero(field, count, (last + 1 - first) * area);
        let stride = weights.columns();
        for (place, m) in (first..=last).rev().enumerate() {
            // The diagonal k is the layer m·b − b + 1 + k.
            let powers = (m * block + 1).saturating_sub(block)..length.min(m * block + block);
            let lagrange = View::rows(&grid.lagrange.entries()[powers.start + block - 1 - m * block..], count);
            let shape = Shape { rows: count, inner: powers.len(), columns: area };
            let diagonals = View::rows(&layers.entries()[powers.start * area..], area);
            kernel::multiply(
                field,
                shape,
                (&mut weights.entries_mut()[place * area..], stride),
                Sign::Plus,
                lagrange,
                diagonals,
            );
        }
        let history = vec![vec![0; last * height]; count];
        Ok(Some(Self { grid, height, width: area / height, block, weights, history }))
    }

    /// Takes the next block of the row. Coefficients that are missing are zero.
    pub(super) fn push(&mut self, coefficients: &[u32]) {
        let mut reversed = vec![0; self.block * self.height];
        for (target, layer) in reversed.rchunks_mut(self.height).zip(coefficients.chunks(self.height)) {
            target.copy_from_slice(layer);
        }
        let values = self.grid.values(&Row::new(self.height, reversed));
        for (point, history) in self.history.iter_mut().enumerate() {
            history.extend_from_slice(values.row(point));
        }
    }

    /// Adds a block of the product, to which the last block of the row gives its part by the first Tₘ.
    pub(super) fn add_block(&self, target: &mut [u32]) {
        let field: PrimeField = self.weights.field();
        let shape = Shape { rows: 1, inner: self.weights.columns() / self.width, columns: self.width };
        let mut values = Matrix::zero(field, self.history.len(), self.width);
        for (point, history) in self.history.iter().enumerate() {
            let (recent, weights) = (
                View::rows(&history[history.len() - shape.inner..], 0),
                View::rows(self.weights.row(point), self.width),
            );
            kernel::multiply(field, shape, (values.row_mut(point), 0), Sign::Plus, recent, weights);
        }
        let shape = Shape { rows: self.block, inner: values.rows(), columns: self.width };
        let (powers, values) =
            (View::columns(self.grid.powers.entries(), self.block), View::rows(values.entries(), self.width));
        kernel::multiply(field, shape, (target, self.width), Sign::Plus, powers, values);
    }
}

impl Row {
    /// Σ selfₖ·rowₖ, if blocks make that quicker than one product after another. The last row is the widest.
    pub(super) fn times_rows(&self, field: PrimeField, rows: &[Self]) -> Result<Option<Self>> {
        let (length, width) = (rows.iter().map(Self::length).max().unwrap_or(0), rows.last().map_or(0, Self::width));
        if !Toeplitz::pays(field, length, rows.len()) {
            return Ok(None);
        }
        let mut layers = Matrix::zero(field, length, rows.len() * width);
        for (index, row) in rows.iter().enumerate() {
            for (power, layer) in row.coefficients.chunks(row.width.max(1)).enumerate() {
                layers.row_mut(power)[index * width..][..row.width].copy_from_slice(layer);
            }
        }
        let Some(mut matrix) = Toeplitz::new(&layers, rows.len(), 0)? else { return Ok(None) };
        let mut product = vec![0; (self.length() + length).next_multiple_of(matrix.block) * width];
        let mut blocks = self.coefficients.chunks(matrix.block * self.width);
        for target in product.chunks_mut(matrix.block * width) {
            matrix.push(blocks.next().unwrap_or_default());
            matrix.add_block(target);
        }
        Ok(Some(Self::new(width, product)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Rng;

    #[test]
    fn blocks_give_the_product() {
        let (field, mut rng) = (PrimeField::new(536_870_909).unwrap(), Rng::new(1));
        for (height, width, length, long) in [(6, 1, 48, 5), (7, 9, 100, 333), (21, 22, 65, 100)] {
            let mut random = |width: usize, length: usize| {
                Row::new(width, (0..width * length).map(|_| rng.below(1 << 28)).collect())
            };
            let rows: Vec<Row> = (0..height).map(|index| random(width, length - index)).collect();
            let (factors, mut sum) = (random(height, long), Row::zero(width));
            for (factor, row) in factors.entries(field).iter().zip(&rows) {
                sum.add_product(Sign::Plus, factor, row);
            }
            assert!(factors.times_rows(field, &rows).unwrap() == Some(sum));
        }
    }
}
