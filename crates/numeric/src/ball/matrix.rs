//! Matrices of balls.

use std::f64::consts::LOG10_2;
use std::ops::{Index, IndexMut};

use manin_algebra::internal::Shape;
use rayon::prelude::*;

use super::product::product;
use super::{Ball, Decimal, Magnitude};
use crate::{Error, Result};

/// A matrix of balls. It holds every matrix whose entries lie in them.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    rows: usize,
    columns: usize,
    entries: Vec<Ball>,
}

impl Matrix {
    /// The matrix with an entry for each row and column.
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> Ball) -> Self {
        let entries = (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))).map(|(i, j)| entry(i, j)).collect();
        Self { rows, columns, entries }
    }

    /// The identity.
    pub fn identity(size: usize) -> Self {
        Self::from_fn(size, size, |i, j| i64::from(i == j).into())
    }

    /// The matrix with these rows, which have so many columns each.
    #[doc(hidden)]
    pub fn from_rows(columns: usize, rows: Vec<Vec<Ball>>) -> Self {
        debug_assert!(rows.iter().all(|row| row.len() == columns));
        Self { rows: rows.len(), columns, entries: rows.into_iter().flatten().collect() }
    }

    /// One row.
    #[doc(hidden)]
    pub fn row(&self, index: usize) -> &[Ball] {
        &self.entries[index * self.columns..][..self.columns]
    }

    /// The rows at some indices.
    #[doc(hidden)]
    #[must_use]
    pub fn select_rows(&self, indices: &[usize]) -> Self {
        Self::from_fn(indices.len(), self.columns, |i, j| self[(indices[i], j)].clone())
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
    pub fn entries(&self) -> &[Ball] {
        &self.entries
    }

    /// The transpose.
    #[must_use]
    pub fn transpose(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |i, j| self[(j, i)].clone())
    }

    /// The conjugates of the entries.
    #[must_use]
    pub fn conjugate(&self) -> Self {
        Self { entries: self.entries.iter().map(Ball::conjugate).collect(), ..*self }
    }

    /// The sum.
    ///
    /// # Errors
    /// [`Error::Size`].
    pub fn add(&self, other: &Self, precision: u32) -> Result<Self> {
        self.entrywise(other, |a, b| a.add(b, precision))
    }

    /// The difference.
    ///
    /// # Errors
    /// [`Error::Size`].
    pub fn sub(&self, other: &Self, precision: u32) -> Result<Self> {
        self.entrywise(other, |a, b| a.sub(b, precision))
    }

    fn entrywise(&self, other: &Self, operation: impl Fn(&Ball, &Ball) -> Ball) -> Result<Self> {
        check_size(self.rows, other.rows)?;
        check_size(self.columns, other.columns)?;
        Ok(Self::from_fn(self.rows, self.columns, |i, j| operation(&self[(i, j)], &other[(i, j)])))
    }

    /// The product.
    ///
    /// # Errors
    /// [`Error::Size`].
    pub fn mul(&self, other: &Self, precision: u32) -> Result<Self> {
        check_size(self.columns, other.rows)?;
        let shape = Shape { rows: self.rows, inner: self.columns, columns: other.columns };
        // Below this size the way through integers costs more than it saves.
        let is_long = precision > 1 << 13 || shape.rows * shape.inner * shape.columns >= 512;
        let is_large = shape.rows.min(shape.inner).min(shape.columns) >= if is_long { 2 } else { 4 };
        if is_large && let Some(entries) = product(shape, &self.entries, &other.entries, precision) {
            return Ok(Self { rows: self.rows, columns: other.columns, entries });
        }
        let entry = |place: usize| {
            let mut sum = Ball::zero();
            for k in 0..self.columns {
                sum.add_product(&self[(place / other.columns, k)], &other[(k, place % other.columns)], precision);
            }
            sum
        };
        let places = (0..self.rows * other.columns).into_par_iter().with_min_len(1 + 512 / self.columns.max(1));
        Ok(Self { rows: self.rows, columns: other.columns, entries: places.map(entry).collect() })
    }

    /// The X with self·X = `right`. Its entries are the whole plane if the matrix may be singular.
    ///
    /// Elimination widens balls at each pivot. So it is only used to guess an inverse R. Then R·self is 1 − E for a small
    /// E, and X = R·right + E·X shows how far each column of X is from that of R·right.
    ///
    /// # Errors
    /// [`Error::Size`].
    pub fn solve(&self, right: &Self, precision: u32) -> Result<Self> {
        let size = self.rows;
        check_size(size, self.columns)?;
        let guess = self.eliminated(precision, Ball::midpoint);
        let (near_one, mut solution) = (guess.mul(self, precision)?, guess.mul(right, precision)?);
        let defect = |i, j| near_one[(i, j)].sub(&i64::from(i == j).into(), precision).upper();
        let norm = (0..size).map(|i| (0..size).map(|j| defect(i, j)).sum()).fold(Magnitude::ZERO, Magnitude::max);
        for j in 0..right.columns {
            let largest = (0..size).map(|i| solution[(i, j)].upper()).fold(Magnitude::ZERO, Magnitude::max);
            let error =
                if norm < Magnitude::ONE { largest * norm / Magnitude::ONE.less(norm) } else { Magnitude::INFINITE };
            for i in 0..size {
                solution[(i, j)] = solution[(i, j)].clone().widened(error).rounded(precision);
            }
        }
        Ok(solution)
    }

    /// The inverse. Its entries are the whole plane if the matrix may be singular.
    ///
    /// # Errors
    /// [`Error::Size`] if it is not square.
    pub fn inverse(&self, precision: u32) -> Result<Self> {
        check_size(self.rows, self.columns)?;
        Ok(self.eliminated(precision, Ball::clone))
    }

    /// The inverse, as (R·self)⁻¹·R for an exact R that is nearly it. Elimination on a matrix near 1 widens no ball.
    pub(crate) fn sharp_inverse(&self, precision: u32) -> Result<Self> {
        let guess = self.eliminated(precision, Ball::midpoint);
        guess.mul(self, precision)?.inverse(precision)?.mul(&guess, precision)
    }

    /// The midpoints.
    pub(crate) fn midpoint(&self) -> Self {
        Self { entries: self.entries.iter().map(Ball::midpoint).collect(), ..*self }
    }

    /// The inverse of a square matrix, if `keep` takes each pivot and factor whole.
    pub(crate) fn eliminated(&self, precision: u32, keep: fn(&Ball) -> Ball) -> Self {
        let size = self.rows;
        let beside_identity = |i, j| if j < size { self[(i, j)].clone() } else { i64::from(i + size == j).into() };
        let mut joined = Self::from_fn(size, 2 * size, beside_identity);
        let is_regular = !joined.eliminate(precision, keep).lower().is_zero();
        Self::from_fn(size, size, |i, j| if is_regular { keep(&joined[(i, size + j)]) } else { Ball::whole() })
    }

    /// The determinant. It is the whole plane if no pivot can be told from zero.
    ///
    /// # Errors
    /// [`Error::Size`] if the matrix is not square.
    pub fn determinant(&self, precision: u32) -> Result<Ball> {
        check_size(self.rows, self.columns)?;
        Ok(self.clone().eliminate(precision, Ball::clone))
    }

    /// Gauss-Jordan elimination on the first columns, with the largest pivots. Returns their determinant.
    fn eliminate(&mut self, precision: u32, keep: fn(&Ball) -> Ball) -> Ball {
        let mut determinant = Ball::one();
        for column in 0..self.rows {
            for i in 0..self.rows {
                self[(i, column)] = keep(&self[(i, column)]);
            }
            let is_larger = |a: usize, b: usize| self[(b, column)].lower() > self[(a, column)].lower();
            let pivot = (column..self.rows).fold(column, |best, row| if is_larger(best, row) { row } else { best });
            if pivot != column {
                determinant = -determinant;
                for j in 0..self.columns {
                    self.entries.swap(pivot * self.columns + j, column * self.columns + j);
                }
            }
            determinant = determinant.mul(&self[(column, column)], precision);
            let scale = Ball::one().div(&self[(column, column)], precision);
            for j in column + 1..self.columns {
                let entry = keep(&self[(column, j)].mul(&scale, precision));
                let negated = -entry.clone();
                for i in (0..self.rows).filter(|&i| i != column) {
                    let factor = self[(i, column)].clone();
                    self[(i, j)].add_product(&factor, &negated, precision);
                }
                self[(column, j)] = entry;
            }
        }
        determinant
    }

    /// Whether two matrices of one size may hold the same matrix.
    pub fn overlaps(&self, other: &Self) -> bool {
        (self.rows, self.columns) == (other.rows, other.columns)
            && self.entries.iter().zip(&other.entries).all(|(a, b)| a.overlaps(b))
    }

    /// For each row, a lower bound on its largest entry, and its largest radius.
    fn sizes(&self) -> impl Iterator<Item = (Magnitude, Magnitude)> {
        let largest =
            |row: &[Ball], size: fn(&Ball) -> Magnitude| row.iter().map(size).fold(Magnitude::ZERO, Magnitude::max);
        self.entries.chunks(self.columns.max(1)).map(move |row| (largest(row, Ball::lower), largest(row, Ball::radius)))
    }

    /// The bits by which each radius is below the largest entry of its row.
    pub fn accuracy(&self) -> f64 {
        let inexact = self.sizes().filter(|(_, radius)| !radius.is_zero());
        inexact.map(|(size, radius)| size.log2() - radius.log2()).fold(f64::INFINITY, f64::min)
    }

    /// The rows in decimals, each with one digit more than `digits` in its largest entry, as far as they are right. An
    /// entry that is proved not to be 0, and would show no digit there, has those digits of its own.
    pub fn to_decimals(&self, digits: u32) -> Vec<Vec<Decimal>> {
        let place = |size: Magnitude, radius: Magnitude| {
            let wanted = (size.log2() * LOG10_2 - 1e-6).floor() - f64::from(digits) - 1.0;
            let known = ((radius.log2() + 1.0) * LOG10_2).ceil();
            Some(wanted.max(known)).filter(|place| place.is_finite()).unwrap_or(0.0)
        };
        let row = |(row, (size, radius)): (&[Ball], (Magnitude, Magnitude))| {
            let common = place(size, radius);
            let entry = |entry: &Ball| {
                let is_hidden = !entry.lower().is_zero() && entry.lower().log2() * LOG10_2 < common;
                entry.to_decimal(if is_hidden { place(entry.lower(), entry.radius()).min(common) } else { common } as i64)
            };
            row.iter().map(entry).collect()
        };
        self.entries.chunks(self.columns.max(1)).zip(self.sizes()).map(row).collect()
    }
}

fn check_size(expected: usize, found: usize) -> Result<()> {
    if expected == found { Ok(()) } else { Err(Error::Size { expected, found }) }
}

/// Panics outside the matrix, as a slice does.
impl Index<(usize, usize)> for Matrix {
    type Output = Ball;

    fn index(&self, (row, column): (usize, usize)) -> &Ball {
        &self.entries[row * self.columns..][..self.columns][column]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut Ball {
        &mut self.entries[row * self.columns..][..self.columns][column]
    }
}
