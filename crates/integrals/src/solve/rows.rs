//! Sparse rows modulo p, one after another.

use manin_algebra::PrimeField;
use manin_algebra::internal::{Lanes, combine};

use crate::cone::Entry;

#[derive(Debug, Default)]
pub(super) struct SparseRows {
    /// Where each row ends.
    ends: Vec<usize>,
    pub(super) columns: Vec<u32>,
    pub(super) values: Vec<u32>,
}

/// The value of an entry, given those of the coefficients.
pub(super) fn value_of(field: PrimeField, entry: &Entry, coefficients: &[u32]) -> u32 {
    let size = entry.multiple.unsigned_abs();
    let size = u32::try_from(size).unwrap_or_else(|_| field.reduce(size));
    let value = field.reduce(u64::from(size) * u64::from(coefficients[entry.coefficient as usize]));
    if entry.multiple < 0 { field.neg(value) } else { value }
}

impl SparseRows {
    /// Rows at a point, with one entry for each column and no zeros. The leading entry of each is its last.
    pub(super) fn at(field: PrimeField, rows: &[Vec<Entry>], coefficients: &[u32]) -> Self {
        let mut sparse = Self::default();
        for row in rows {
            for alike in row.chunk_by(|a, b| a.column == b.column).rev() {
                let sum = alike.iter().fold(0, |sum, entry| field.add(sum, value_of(field, entry, coefficients)));
                sparse.push(alike[0].column, sum);
            }
            sparse.end_row();
        }
        sparse
    }

    /// Adds an entry to the next row, unless it is zero.
    pub(super) fn push(&mut self, column: u32, value: u32) {
        if value != 0 {
            self.columns.push(column);
            self.values.push(value);
        }
    }

    pub(super) fn end_row(&mut self) {
        self.ends.push(self.columns.len());
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The places of a row's entries.
    pub(super) fn span(&self, row: usize) -> std::ops::Range<usize> {
        row.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[row]
    }

    /// The columns and the values of a row.
    pub(super) fn row(&self, row: usize) -> (&[u32], &[u32]) {
        (&self.columns[self.span(row)], &self.values[self.span(row)])
    }

    /// A row times the column vectors in the lanes of a table.
    pub(super) fn times(&self, field: PrimeField, row: usize, table: &[Lanes]) -> Lanes {
        let (columns, values) = self.row(row);
        combine(field, table, columns, values)
    }
}
