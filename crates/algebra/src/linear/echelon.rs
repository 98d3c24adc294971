//! Gaussian elimination that takes rows as they come. Every dense elimination goes through it.
//!
//! ```text
//!            pivots of          tags
//!          panel 0  panel 1
//! panel 0 │ 1 0    * *   * * │ * * · ·      Within a panel the pivot columns are those of the
//!         │ 0 1    * *   * * │ * * · ·      identity, and each panel is zero at the pivots of those
//! panel 1 │ · ·    1 0   * * │ * * * *      before it. So a panel reduces any block of rows with one
//!         │ · ·    0 1   * * │ * * * *      matrix product, on the columns where it is not zero.
//! ```

use std::ops::Range;

use rayon::prelude::*;

use crate::PrimeField;
use crate::kernel::{self, Shape, Sign, View};

/// The first entry of a row that is not zero, after reduction by the rows before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Pivot {
    pub column: usize,
    pub value: u32,
}

#[derive(Clone, Debug)]
struct Panel {
    rows: Range<usize>,
    /// Outside these columns its rows are zero.
    columns: Range<usize>,
}

/// A growing basis of a row space. Its last columns may be tags, which follow the row operations but
/// hold no pivots.
#[derive(Clone, Debug)]
pub struct Echelon {
    field: PrimeField,
    active: usize,
    width: usize,
    entries: Vec<u32>,
    pivots: Vec<usize>,
    panels: Vec<Panel>,
}

/// The number of products from which a reduction is shared among threads.
const PARALLEL_WORK: usize = 1 << 22;

impl Echelon {
    /// The zero space of rows with `width` entries.
    pub fn new(field: PrimeField, width: usize) -> Self {
        Self::with_tags(field, width, 0)
    }

    /// The zero space of rows with `active` entries and then `tags` tags.
    pub fn with_tags(field: PrimeField, active: usize, tags: usize) -> Self {
        Self { field, active, width: active + tags, entries: Vec::new(), pivots: Vec::new(), panels: Vec::new() }
    }

    /// The field.
    pub fn field(&self) -> PrimeField {
        self.field
    }

    /// The dimension of the space.
    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The rows with their pivot columns, in order of arrival.
    pub fn rows(&self) -> impl Iterator<Item = (usize, &[u32])> {
        self.pivots.iter().copied().zip(self.entries.chunks_exact(self.width.max(1)))
    }

    /// The active columns that hold no pivot.
    pub fn free_columns(&self) -> Vec<usize> {
        let mut is_free = vec![true; self.active];
        self.pivots.iter().for_each(|&pivot| is_free[pivot] = false);
        (0..self.active).filter(|&column| is_free[column]).collect()
    }

    /// Adds rows in order, and gives the pivot of each that is independent of those before it. The
    /// others are left reduced: zero, but for their tags.
    pub fn push(&mut self, rows: &mut [u32]) -> Vec<Option<Pivot>> {
        let mut pivots = Vec::with_capacity(rows.len() / self.width.max(1));
        let height = if self.active < 768 { 32 } else { 128 };
        for rows in rows.chunks_mut(height * self.width.max(1)) {
            self.reduce(rows);
            let mut panel = self.absorb(rows, &mut pivots);
            while let Some(above) = self.panels.pop_if(|above| above.rows.len() <= panel.rows.len().min(height / 2)) {
                panel = self.merge(above, panel);
            }
            self.panels.extend((!panel.rows.is_empty()).then_some(panel));
        }
        pivots
    }

    /// Clears the pivot columns of some rows.
    pub fn reduce(&self, rows: &mut [u32]) {
        let by_all = |rows: &mut [u32]| self.panels.iter().for_each(|panel| self.reduce_by(panel, rows));
        if rows.len() * self.rank() < PARALLEL_WORK {
            return by_all(rows);
        }
        let share = (rows.len() / self.width).div_ceil(rayon::current_num_threads()).next_multiple_of(4);
        rows.par_chunks_mut(share.min(128) * self.width).for_each(by_all);
    }

    /// Makes the whole basis one panel, which is the reduced row echelon form but for the order of rows.
    pub fn back_substitute(&mut self) {
        let panels = std::mem::take(&mut self.panels);
        let whole = panels.into_iter().rev().reduce(|below, above| self.merge(above, below));
        self.panels.extend(whole);
    }

    /// A basis of the column vectors that the rows annihilate, laid out as rows.
    pub fn annihilator(&mut self) -> Vec<u32> {
        self.back_substitute();
        let free = self.free_columns();
        let mut vectors = vec![0; free.len() * self.active];
        for (vector, column) in vectors.chunks_exact_mut(self.active.max(1)).zip(free) {
            vector[column] = 1;
            self.rows().for_each(|(pivot, row)| vector[pivot] = self.field.neg(row[column]));
        }
        vectors
    }

    /// Completes `count` column vectors to ones that the rows annihilate. They are side by side in `vectors`, which
    /// has a row for each column, and is zero at the pivots.
    pub fn complete_kernel(&self, vectors: &mut [u32], count: usize) {
        // A panel is zero at the pivots of those before it, and its own columns are those of the identity.
        for Panel { rows, columns } in self.panels.iter().rev() {
            let mut values = vec![0; rows.len() * count];
            let known = View::rows(&vectors[columns.start * count..], count);
            let band = |(band, values): (usize, &mut [u32])| {
                let shape = Shape { rows: values.len() / count, inner: columns.len(), columns: count };
                let left =
                    View::rows(&self.entries[(rows.start + 32 * band) * self.width + columns.start..], self.width);
                kernel::multiply(self.field, shape, (values, count), Sign::Minus, left, known);
            };
            if values.len() * columns.len() < PARALLEL_WORK {
                values.chunks_mut(32 * count).enumerate().for_each(band);
            } else {
                values.par_chunks_mut(32 * count).enumerate().for_each(band);
            }
            for (&pivot, values) in self.pivots[rows.clone()].iter().zip(values.chunks_exact(count)) {
                vectors[pivot * count..][..count].copy_from_slice(values);
            }
        }
    }

    fn reduce_by(&self, panel: &Panel, rows: &mut [u32]) {
        eliminate(
            self.field,
            self.width,
            &self.entries[panel.rows.start * self.width..],
            &self.pivots[panel.rows.clone()],
            panel,
            rows,
        );
    }

    /// Makes a panel of rows that the earlier panels have reduced.
    fn absorb(&mut self, rows: &mut [u32], pivots: &mut Vec<Option<Pivot>>) -> Panel {
        if rows.len() > self.width {
            let (top, bottom) = rows.split_at_mut((rows.len() / self.width).div_ceil(2) * self.width);
            let above = self.absorb(top, pivots);
            self.reduce_by(&above, bottom);
            let below = self.absorb(bottom, pivots);
            return self.merge(above, below);
        }
        let rank = self.rank();
        let pivot = first_nonzero(&rows[..self.active]).map(|column| Pivot { column, value: rows[column] });
        pivots.push(pivot);
        let Some(Pivot { column, value }) = pivot else { return Panel { rows: rank..rank, columns: 0..0 } };
        let columns = column..self.width - rows.iter().rev().take_while(|&&entry| entry == 0).count();
        self.entries.extend_from_slice(rows);
        self.pivots.push(column);
        kernel::scale(
            self.field,
            &mut self.entries[rank * self.width..][columns.clone()],
            self.field.inverse(value).unwrap_or(0),
        );
        Panel { rows: rank..rank + 1, columns }
    }

    /// Joins two adjacent panels, by clearing the upper one at the pivots of the lower.
    fn merge(&mut self, above: Panel, below: Panel) -> Panel {
        if above.rows.is_empty() || below.rows.is_empty() {
            return if above.rows.is_empty() { below } else { above };
        }
        let (field, width, pivots) = (self.field, self.width, &self.pivots[below.rows.clone()]);
        let (upper, lower) = self.entries[above.rows.start * width..].split_at_mut(above.rows.len() * width);
        if upper.len() * pivots.len() < PARALLEL_WORK {
            eliminate(field, width, lower, pivots, &below, upper);
        } else {
            upper.par_chunks_mut(16 * width).for_each(|rows| eliminate(field, width, lower, pivots, &below, rows));
        }
        let columns = above.columns.start.min(below.columns.start)..above.columns.end.max(below.columns.end);
        Panel { rows: above.rows.start..below.rows.end, columns }
    }
}

fn first_nonzero(row: &[u32]) -> Option<usize> {
    let skipped = 16 * row.chunks_exact(16).take_while(|chunk| chunk.iter().fold(0, |any, x| any | x) == 0).count();
    row[skipped..].iter().position(|&entry| entry != 0).map(|at| skipped + at)
}

/// Reduces `rows` by a panel, whose own rows start `basis`.
fn eliminate(field: PrimeField, width: usize, basis: &[u32], pivots: &[usize], panel: &Panel, rows: &mut [u32]) {
    let mut multipliers = smallvec::SmallVec::<[u32; 256]>::with_capacity(rows.len() / width * pivots.len());
    rows.chunks_exact(width).for_each(|row| multipliers.extend(pivots.iter().map(|&pivot| row[pivot])));
    if first_nonzero(&multipliers).is_some() {
        let shape = Shape { rows: rows.len() / width, inner: pivots.len(), columns: panel.columns.len() };
        let (left, right) = (View::rows(&multipliers, pivots.len()), View::rows(&basis[panel.columns.start..], width));
        kernel::multiply(field, shape, (&mut rows[panel.columns.start..], width), Sign::Minus, left, right);
    }
}
