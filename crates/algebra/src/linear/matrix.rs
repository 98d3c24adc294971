//! Dense matrices over a prime field.

use std::ops::{Index, IndexMut};

use rayon::prelude::*;

use super::{Echelon, Krylov};
use crate::kernel::{self, Shape, Sign, View};
use crate::univariate::ModPoly;
use crate::{Error, PrimeField, Result};

/// A dense matrix over a prime field.
///
/// ```
/// use manin_algebra::{Matrix, PrimeField};
///
/// let a = Matrix::new(PrimeField::new(101)?, 2, vec![1, 2, 3, 4])?;
/// assert_eq!(a.rank(), 2);
/// // t² − 5t − 2
/// assert_eq!(a.characteristic_polynomial()?, [99, 96, 1]);
/// # Ok::<(), manin_algebra::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    field: PrimeField,
    rows: usize,
    columns: usize,
    entries: Vec<u32>,
}

/// The number of products from which one matrix product is shared among threads.
const PARALLEL_WORK: usize = 1 << 23;

impl Matrix {
    /// The matrix with `columns` columns and these entries, row by row. They are reduced modulo p.
    ///
    /// # Errors
    /// [`Error::Mismatch`] if the entries do not fill whole rows.
    pub fn new(field: PrimeField, columns: usize, mut entries: Vec<u32>) -> Result<Self> {
        if !entries.len().is_multiple_of(columns) {
            return Err(Error::Mismatch("the entries of a matrix must fill whole rows"));
        }
        entries.iter_mut().for_each(|entry| *entry = field.reduce((*entry).into()));
        Ok(Self::from_rows(field, entries.len() / columns.max(1), columns, entries))
    }

    /// The field.
    pub fn field(&self) -> PrimeField {
        self.field
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The entries, row by row.
    pub fn entries(&self) -> &[u32] {
        &self.entries
    }

    /// The product.
    ///
    /// # Errors
    /// [`Error::Mismatch`] if the sizes or the fields do not fit.
    pub fn times(&self, other: &Self) -> Result<Self> {
        if self.columns != other.rows || self.field != other.field {
            return Err(Error::Mismatch(
                "a product needs one field, and as many columns on the left as rows on the right",
            ));
        }
        let mut product = Self::zero(self.field, self.rows, other.columns);
        other.apply(&self.entries, Sign::Plus, &mut product.entries);
        Ok(product)
    }

    /// The rank.
    pub fn rank(&self) -> usize {
        self.rank_profile().iter().flatten().count()
    }

    /// For each row, the first column in which it is not zero once the rows above have been eliminated.
    pub fn rank_profile(&self) -> Vec<Option<usize>> {
        let mut profile: Vec<_> = self.pivots().into_iter().map(|pivot| Some(pivot?.column)).collect();
        profile.resize(self.rows, None);
        profile
    }

    /// The determinant.
    ///
    /// # Errors
    /// [`Error::Mismatch`] if the matrix is not square.
    pub fn determinant(&self) -> Result<u32> {
        self.check_square()?;
        let Some(pivots) = self.pivots().into_iter().collect::<Option<Vec<_>>>() else { return Ok(0) };
        let swaps: usize =
            (0..self.rows).map(|i| pivots[..i].iter().filter(|p| p.column > pivots[i].column).count()).sum();
        let product = pivots.iter().fold(1, |product, pivot| self.field.mul(product, pivot.value));
        Ok(if swaps.is_multiple_of(2) { product } else { self.field.neg(product) })
    }

    /// The inverse, or `None` if the matrix is singular or not square.
    pub fn inverse(&self) -> Option<Self> {
        self.check_square().ok()?;
        let size = self.rows;
        let mut tagged = Self::zero(self.field, size, 2 * size);
        for i in 0..size {
            tagged.row_mut(i)[..size].copy_from_slice(self.row(i));
            tagged[(i, size + i)] = 1;
        }
        let mut echelon = Echelon::with_tags(self.field, size, size);
        echelon.push(&mut tagged.entries);
        let mut inverse = Self::zero(self.field, size, size);
        (echelon.rank() == size).then(|| {
            echelon.back_substitute();
            echelon.rows().for_each(|(pivot, row)| inverse.row_mut(pivot).copy_from_slice(&row[size..]));
            inverse
        })
    }

    /// The coefficients of det(t − A), lowest first.
    ///
    /// # Errors
    /// [`Error::Mismatch`] if the matrix is not square.
    pub fn characteristic_polynomial(&self) -> Result<Vec<u32>> {
        self.check_square()?;
        Ok(ModPoly::product(self.field, &self.cyclic_factors(0)).coefficients().to_vec())
    }

    fn check_square(&self) -> Result<()> {
        if self.rows == self.columns { Ok(()) } else { Err(Error::Mismatch("the matrix must be square")) }
    }
}

#[doc(hidden)]
impl Matrix {
    /// The matrix with these residues, row by row.
    pub fn from_rows(field: PrimeField, rows: usize, columns: usize, entries: Vec<u32>) -> Self {
        debug_assert_eq!(entries.len(), rows * columns);
        Self { field, rows, columns, entries }
    }

    /// Zero.
    pub fn zero(field: PrimeField, rows: usize, columns: usize) -> Self {
        Self::from_rows(field, rows, columns, vec![0; rows * columns])
    }

    /// The identity.
    pub fn identity(field: PrimeField, size: usize) -> Self {
        let mut identity = Self::zero(field, size, size);
        identity.add_to_diagonal(1);
        identity
    }

    /// One row.
    pub fn row(&self, row: usize) -> &[u32] {
        &self.entries[row * self.columns..][..self.columns]
    }

    /// One row, to be changed.
    pub fn row_mut(&mut self, row: usize) -> &mut [u32] {
        &mut self.entries[row * self.columns..][..self.columns]
    }

    /// The entries, to be changed.
    pub fn entries_mut(&mut self) -> &mut [u32] {
        &mut self.entries
    }

    /// The entries, by value.
    pub fn into_entries(self) -> Vec<u32> {
        self.entries
    }

    /// Whether every entry is zero.
    pub fn is_zero(&self) -> bool {
        self.entries.iter().all(|&entry| entry == 0)
    }

    /// A ← A + x.
    pub fn add_to_diagonal(&mut self, x: u32) {
        (0..self.rows.min(self.columns)).for_each(|i| self[(i, i)] = self.field.add(self[(i, i)], x));
    }

    /// A ← −A.
    pub fn negate(&mut self) {
        kernel::scale(self.field, &mut self.entries, self.field.neg(1));
    }

    /// The transpose.
    #[must_use]
    pub fn transpose(&self) -> Self {
        let entries = (0..self.columns).flat_map(|j| (0..self.rows).map(move |i| self[(i, j)])).collect();
        Self::from_rows(self.field, self.columns, self.rows, entries)
    }

    /// `target` ← `target` ± `vectors`·A, for any number of row vectors.
    pub fn apply(&self, vectors: &[u32], sign: Sign, target: &mut [u32]) {
        let (inner, columns) = (self.rows, self.columns);
        let band = |(target, vectors): (&mut [u32], &[u32])| {
            let shape = Shape { rows: target.len() / columns.max(1), inner, columns };
            kernel::multiply(
                self.field,
                shape,
                (target, columns),
                sign,
                View::rows(vectors, inner),
                View::rows(&self.entries, columns),
            );
        };
        if target.len() * inner < PARALLEL_WORK {
            return band((target, vectors));
        }
        target.par_chunks_mut(128 * columns).zip(vectors.par_chunks(128 * inner)).for_each(band);
    }

    /// `target` ← `target` + A·`other`, for a square A and square matrices of its size.
    pub fn apply_to_columns(&self, other: &[u32], target: &mut [u32]) {
        let (size, left) = (self.rows, View::rows(&self.entries, self.rows));
        let shape = Shape { rows: size, inner: size, columns: size };
        kernel::multiply(self.field, shape, (target, size), Sign::Plus, left, View::rows(other, size));
    }

    /// The pivot of each row, as in [`Matrix::rank_profile`].
    pub fn pivots(&self) -> Vec<Option<super::Pivot>> {
        Echelon::new(self.field, self.columns).push(&mut self.entries.clone())
    }

    /// Factors of the characteristic polynomial of a square matrix, of which the first is the
    /// minimal polynomial of the unit vector at `start`.
    pub fn cyclic_factors(&self, start: usize) -> Vec<ModPoly> {
        let (mut krylov, mut factors) = (Krylov::new(self.field, self.rows), Vec::new());
        let mut next = (start < self.rows).then_some(start);
        while let Some(index) = next {
            let unit = (0..self.rows).map(|i| u32::from(i == index)).collect();
            factors.push(krylov.relation(unit, |vector, image| self.apply(vector, Sign::Plus, image)).own);
            next = krylov.missing_unit();
        }
        factors
    }
}

#[doc(hidden)]
impl Index<(usize, usize)> for Matrix {
    type Output = u32;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &u32 {
        &self.entries[row * self.columns + column]
    }
}

#[doc(hidden)]
impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut u32 {
        &mut self.entries[row * self.columns + column]
    }
}
