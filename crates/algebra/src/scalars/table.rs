//! Small matrices over a ring in which zero can be decided.

use super::Scalars;
use crate::{Error, Result};

/// A matrix, as the list of its rows. They have one length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table<E>(pub Vec<Vec<E>>);

/// target ← target + factor·source.
fn add_multiple<R: Scalars>(
    ring: &R,
    target: &mut [R::Element],
    factor: &R::Element,
    source: &[R::Element],
) -> Result<()> {
    if !ring.is_zero(factor) {
        for (sum, entry) in target.iter_mut().zip(source) {
            ring.add_product(sum, factor, entry)?;
        }
    }
    Ok(())
}

impl<E: Clone> Table<E> {
    /// The matrix with an entry for each row and column.
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> E) -> Self {
        Self((0..rows).map(|i| (0..columns).map(|j| entry(i, j)).collect()).collect())
    }

    /// The matrix of the images of the entries.
    pub fn try_map<F>(&self, mut image: impl FnMut(&E) -> Result<F>) -> Result<Table<F>> {
        self.0.iter().map(|row| row.iter().map(&mut image).collect()).collect::<Result<_>>().map(Table)
    }

    /// The length of a row.
    pub fn columns(&self) -> usize {
        self.0.first().map_or(0, Vec::len)
    }

    /// The transpose.
    #[must_use]
    pub fn transpose(&self) -> Self {
        Self::from_fn(self.columns(), self.0.len(), |i, j| self.0[j][i].clone())
    }

    /// The product.
    pub fn times<R: Scalars<Element = E>>(&self, ring: &R, other: &Self) -> Result<Self> {
        let mut product = Self::from_fn(self.0.len(), other.columns(), |_, _| ring.whole(0));
        for (target, row) in product.0.iter_mut().zip(&self.0) {
            for (factor, source) in row.iter().zip(&other.0) {
                add_multiple(ring, target, factor, source)?;
            }
        }
        Ok(product)
    }

    /// Brings the matrix to its reduced echelon form, with any rows of zeros last. Returns the columns of the pivots.
    pub fn eliminate<R: Scalars<Element = E>>(&mut self, ring: &R) -> Result<Vec<usize>> {
        let mut pivots = Vec::new();
        for column in 0..self.columns() {
            let rank = pivots.len();
            let Some(found) = (rank..self.0.len()).find(|&row| !ring.is_zero(&self.0[row][column])) else { continue };
            self.0.swap(rank, found);
            let mut pivot_row = vec![ring.whole(0); self.columns()];
            add_multiple(ring, &mut pivot_row, &ring.reciprocal(&self.0[rank][column])?, &self.0[rank])?;
            for row in &mut self.0 {
                let factor = ring.negated(&row[column]);
                add_multiple(ring, &mut row[column..], &factor, &pivot_row[column..])?;
            }
            self.0[rank] = pivot_row;
            pivots.push(column);
        }
        Ok(pivots)
    }

    /// A basis of the columns that the matrix kills. Each comes with the place of its last entry that is not zero. It
    /// has a 1 there, where the others have 0.
    pub fn kernel<R: Scalars<Element = E>>(mut self, ring: &R) -> Result<Vec<(usize, Vec<E>)>> {
        let pivots = self.eliminate(ring)?;
        let vector = |free: usize| {
            let mut vector = vec![ring.whole(0); self.columns()];
            vector[free] = ring.whole(1);
            for (row, &pivot) in self.0.iter().zip(&pivots) {
                vector[pivot] = ring.negated(&row[free]);
            }
            (free, vector)
        };
        Ok((0..self.columns()).filter(|column| !pivots.contains(column)).map(vector).collect())
    }

    /// The inverse of a square matrix, or [`Error::DivisionByZero`].
    pub fn inverse<R: Scalars<Element = E>>(mut self, ring: &R) -> Result<Self> {
        let size = self.0.len();
        for (i, row) in self.0.iter_mut().enumerate() {
            row.extend((0..size).map(|j| ring.whole((i == j).into())));
        }
        if self.eliminate(ring)?.last().is_some_and(|&pivot| pivot >= size) {
            return Err(Error::DivisionByZero);
        }
        Ok(Self(self.0.into_iter().map(|mut row| row.split_off(size)).collect()))
    }

    /// det(s − A) of a square matrix, lowest power first.
    ///
    /// A similar matrix H is zero below its subdiagonal. Expanding by the last column, the polynomials of its leading
    /// blocks obey pₖ₊₁ = s·pₖ − Σᵢ Hᵢₖ·Hᵢ₊₁,ᵢ⋯Hₖ,ₖ₋₁·pᵢ.
    pub fn characteristic_polynomial<R: Scalars<Element = E>>(mut self, ring: &R) -> Result<Vec<E>> {
        self.make_hessenberg(ring)?;
        let mut leading = vec![vec![ring.whole(1)]];
        for k in 0..self.0.len() {
            let mut next = [&[ring.whole(0)], &leading[k][..]].concat();
            let mut chain = ring.whole(-1);
            for i in (0..=k).rev() {
                add_multiple(ring, &mut next, &ring.product(&chain, &self.0[i][k])?, &leading[i])?;
                if i > 0 {
                    chain = ring.product(&chain, &self.0[i][i - 1])?;
                }
            }
            leading.push(next);
        }
        Ok(leading.swap_remove(self.0.len()))
    }

    fn make_hessenberg<R: Scalars<Element = E>>(&mut self, ring: &R) -> Result<()> {
        let size = self.0.len();
        for next in 1..size {
            let Some(found) = (next..size).find(|&row| !ring.is_zero(&self.0[row][next - 1])) else { continue };
            self.0.swap(next, found);
            for row in &mut self.0 {
                row.swap(next, found);
            }
            let reciprocal = ring.reciprocal(&self.0[next][next - 1])?;
            for lower in next + 1..size {
                // An operation on rows, and then its inverse on columns.
                let factor = ring.product(&self.0[lower][next - 1], &reciprocal)?;
                let (above, below) = self.0.split_at_mut(lower);
                add_multiple(ring, &mut below[0], &ring.negated(&factor), &above[next])?;
                for row in &mut self.0 {
                    let (left, right) = row.split_at_mut(lower);
                    ring.add_product(&mut left[next], &factor, &right[0])?;
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Rng;
    use crate::{Matrix, PrimeField};

    #[test]
    fn it_agrees_with_the_kernels_at_every_rank() {
        let (field, mut rng) = (PrimeField::new(3).unwrap(), Rng::new(1));
        for size in (1..7).cycle().take(300) {
            let table = Table::from_fn(size, size, |_, _| rng.below(3));
            let matrix = Matrix::from_rows(field, size, size, table.0.concat());
            let kernel = Table(table.clone().kernel(&field).unwrap().into_iter().map(|(_, vector)| vector).collect());
            assert_eq!(kernel.0.len(), size - matrix.rank());
            assert!(kernel.times(&field, &table.transpose()).unwrap().0.concat().iter().all(|&entry| entry == 0));
            assert_eq!(
                table.clone().inverse(&field).ok().map(|own| own.0.concat()),
                matrix.inverse().map(Matrix::into_entries)
            );
            assert_eq!(table.characteristic_polynomial(&field), matrix.characteristic_polynomial());
        }
    }
}
