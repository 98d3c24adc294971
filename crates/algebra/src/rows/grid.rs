//! Rows by their values at some points.

use super::Row;
use crate::kernel::{self, Shape, Sign, View};
use crate::univariate::interpolation_matrix;
use crate::{Matrix, PrimeField, Result};

/// Distinct points, with the matrices that lead to values and back.
#[derive(Debug)]
pub struct Grid {
    /// A row of powers for each point.
    pub(super) powers: Matrix,
    /// A row of coefficients for each point.
    pub(super) lagrange: Matrix,
}

impl Grid {
    /// For the values of rows up to some length. It fails if two points are equal.
    pub fn new(field: PrimeField, points: &[u32], length: usize) -> Result<Self> {
        let mut powers = Matrix::zero(field, points.len(), length);
        let mut column = vec![1; points.len()];
        for power in 0..length {
            for (i, (entry, &point)) in column.iter_mut().zip(points).enumerate() {
                powers[(i, power)] = std::mem::replace(entry, field.mul(*entry, point));
            }
        }
        Ok(Self { powers, lagrange: interpolation_matrix(field, points)? })
    }

    /// The number of points.
    pub fn size(&self) -> usize {
        self.powers.rows()
    }

    /// The value of a row at each point, one below another.
    pub fn values(&self, row: &Row) -> Matrix {
        debug_assert!(row.length() <= self.powers.columns());
        let shape = Shape { rows: self.size(), inner: row.length(), columns: row.width };
        let mut values = Matrix::zero(self.powers.field(), shape.rows, shape.columns);
        let (powers, layers) =
            (View::rows(self.powers.entries(), self.powers.columns()), View::rows(&row.coefficients, row.width));
        kernel::multiply(values.field(), shape, (values.entries_mut(), row.width), Sign::Plus, powers, layers);
        values
    }

    /// The shortest row with those values.
    pub fn row(&self, values: &Matrix) -> Row {
        let shape = Shape { rows: self.size(), inner: self.size(), columns: values.columns() };
        let mut coefficients = vec![0; values.entries().len()];
        let (lagrange, values) =
            (View::columns(self.lagrange.entries(), self.size()), View::rows(values.entries(), shape.columns));
        kernel::multiply(self.powers.field(), shape, (&mut coefficients, shape.columns), Sign::Plus, lagrange, values);
        Row::new(shape.columns, coefficients)
    }
}
