//! Reduction by a sparse triangular matrix: the inner loop of F4 and of the lattice.
//!
//! ```text
//!          columns, largest monomial first
//! block A │ 1 · · · a a · a · a │    A reducer is a pivot and a tail. Reducers whose tails lie in the
//!         │ · · 1 · a a · a · a │    same columns form a block, which is applied in one pass when its
//! block B │ · 1 · b · b · · b · │    last pivot is reached. Tails point into an array of coefficients
//!         │ · · · · 1 · · · c c │    that comes with each use, so one matrix serves every prime.
//! ```
//!
//! Sixteen rows are reduced at once, one in each lane of a [`Workspace`].

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::Components;
use crate::PrimeField;
use crate::kernel::{Accumulator, LANES, LaneKernels, Lanes, Sign};

/// A sparse row: `length` columns from `columns` on in a matrix's column lists, with as many
/// coefficients from `coefficients` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Tail {
    pub columns: usize,
    pub length: usize,
    pub coefficients: usize,
}

#[derive(Clone, Debug)]
struct Block {
    members: Range<usize>,
    columns: Range<usize>,
    /// The last pivot of the members.
    trigger: u32,
}

/// Monic reducers with distinct pivots, each of which is left of its tail.
#[derive(Clone, Debug)]
pub struct Reducers {
    lists: Vec<u32>,
    /// The block of each pivot column.
    owners: Vec<u32>,
    blocks: Vec<Block>,
    /// Pivots, and where their coefficients start.
    members: Vec<(u32, usize)>,
}

const FREE: u32 = u32::MAX;

impl Reducers {
    /// The reducers with the given pivots and tails, in a matrix of `width` columns.
    pub fn new(width: usize, lists: Vec<u32>, mut rows: Vec<(u32, Tail)>) -> Self {
        rows.sort_unstable_by_key(|(pivot, tail)| (tail.columns, tail.length, *pivot));
        let (mut owners, mut blocks, mut members) = (vec![FREE; width], Vec::new(), Vec::with_capacity(rows.len()));
        let mut groups: Vec<&[(u32, Tail)]> =
            rows.chunk_by(|a, b| a.1.length > 0 && (a.1.columns, a.1.length) == (b.1.columns, b.1.length)).collect();
        // Blocks are stored in the order in which they are applied, which spares the cache.
        groups.sort_by_cached_key(|alike| alike[alike.len() - 1].0);
        for alike in groups {
            let (trigger, tail) = alike[alike.len() - 1];
            debug_assert!(lists[tail.columns..][..tail.length].iter().all(|&column| column > trigger));
            alike.iter().for_each(|(pivot, _)| owners[*pivot as usize] = blocks.len() as u32);
            let columns = tail.columns..tail.columns + tail.length;
            blocks.push(Block { members: members.len()..members.len() + alike.len(), columns, trigger });
            members.extend(alike.iter().map(|(pivot, tail)| (*pivot, tail.coefficients)));
        }
        Self { lists, owners, blocks, members }
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.owners.len()
    }

    /// Whether a column is the pivot of no reducer.
    pub fn is_free(&self, column: usize) -> bool {
        self.owners[column] == FREE
    }

    /// The sets of columns that the reducers connect.
    pub fn components(&self) -> Components {
        let mut components = Components::new(self.width());
        for block in &self.blocks {
            let pivots = self.members[block.members.clone()].iter().map(|member| member.0);
            components.join(self.lists[block.columns.clone()].iter().copied().chain(pivots));
        }
        components
    }

    /// The columns of a row that was laid out with these reducers.
    pub fn columns(&self, tail: Tail) -> &[u32] {
        &self.lists[tail.columns..][..tail.length]
    }

    /// Reduces the rows in a workspace and empties it. `emit` gets the free columns that are not
    /// zero, in order.
    pub fn reduce(&self, coefficients: &[u32], space: &mut Workspace, mut emit: impl FnMut(usize, &Lanes)) {
        let (mut rows, mut multipliers) = (Vec::new(), Vec::new());
        let mut next = space.next_visit(0);
        while let Some(column) = next {
            match self.blocks.get(self.owners[column] as usize) {
                None => space
                    .kernels
                    .take(&mut space.columns[column], Sign::Plus)
                    .iter()
                    .for_each(|lanes| emit(column, lanes)),
                Some(block) if block.trigger as usize != column => space.mark(block.trigger),
                Some(block) => {
                    for &(pivot, start) in &self.members[block.members.clone()] {
                        if let Some(lanes) = space.kernels.take(&mut space.columns[pivot as usize], Sign::Minus) {
                            rows.push(&coefficients[start..]);
                            multipliers.push(lanes);
                        }
                    }
                    space.push(&self.lists[block.columns.clone()], &rows, &multipliers);
                    rows.clear();
                    multipliers.clear();
                }
            }
            next = space.next_visit(column + 1);
        }
        space.clear_marks();
    }
}

/// [`LANES`] dense rows.
#[derive(Debug)]
pub struct Workspace {
    kernels: LaneKernels,
    columns: Vec<Accumulator>,
    /// One bit for each column that may not be zero.
    marks: Vec<u64>,
    /// The words of `marks` that may not be zero.
    marked: Range<usize>,
    marks_made: usize,
    /// From this column on, any may be nonzero. It moves left once marking costs more than visiting.
    dense_from: usize,
}

impl Workspace {
    /// Zero rows.
    pub fn new(field: PrimeField, width: usize) -> Self {
        let (columns, marks) = (vec![Accumulator::default(); width], vec![0; width.div_ceil(64)]);
        Self { kernels: LaneKernels(field), columns, marked: marks.len()..0, marks, marks_made: 0, dense_from: width }
    }

    /// Calls `work` on each item with zero rows, which it leaves zero. Much work is shared among threads.
    pub fn map<I: Sync, T: Send>(
        field: PrimeField,
        width: usize,
        items: &[I],
        work: impl Fn(&mut Self, &I) -> T + Sync,
    ) -> Vec<T> {
        let next = AtomicUsize::new(0);
        let worker = |_| {
            let mut space = None;
            let claims = std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&index| index < items.len());
            claims
                .map(|index| (index, work(space.get_or_insert_with(|| Self::new(field, width)), &items[index])))
                .collect::<Vec<_>>()
        };
        let mut results = if width * items.len() < 1 << 17 {
            worker(0)
        } else {
            (0..rayon::current_num_threads()).into_par_iter().flat_map_iter(worker).collect()
        };
        results.sort_unstable_by_key(|result| result.0);
        results.into_iter().map(|result| result.1).collect()
    }

    /// Adds a sparse row to one lane.
    pub fn add_row(&mut self, lane: usize, columns: &[u32], coefficients: &[u32]) {
        debug_assert!(lane < LANES);
        for (&column, &x) in columns.iter().zip(coefficients) {
            LaneKernels::add(&mut self.columns[column as usize], lane, x);
        }
        self.mark_all(columns);
    }

    /// Adds to each lane a combination of sparse rows that lie in the same columns. In a list of
    /// columns, the last is the leftmost.
    pub fn push(&mut self, columns: &[u32], rows: &[&[u32]], multipliers: &[Lanes]) {
        if !rows.is_empty() {
            self.kernels.push(&mut self.columns, columns, rows, multipliers);
            self.mark_all(columns);
        }
    }

    #[inline]
    fn mark_all(&mut self, columns: &[u32]) {
        let Some(leftmost) = columns.last().map(|&column| column as usize).filter(|&column| column < self.dense_from)
        else {
            return;
        };
        debug_assert!(columns.iter().all(|&column| column as usize >= leftmost));
        self.marks_made += columns.len();
        if self.marks_made > self.columns.len() / 2 {
            self.dense_from = leftmost;
        } else {
            columns.iter().for_each(|&column| self.mark(column));
        }
    }

    #[inline]
    fn mark(&mut self, column: u32) {
        let word = column as usize / 64;
        self.marks[word] |= 1 << (column % 64);
        self.marked = self.marked.start.min(word)..self.marked.end.max(word + 1);
    }

    /// The first column from `start` on that may not be zero.
    #[inline]
    fn next_visit(&self, start: usize) -> Option<usize> {
        let mut column = start.max(self.dense_from);
        if start < self.dense_from {
            for word in (start / 64).max(self.marked.start)..self.marked.end {
                let bits = self.marks[word] & if word == start / 64 { !0 << (start % 64) } else { !0 };
                if bits != 0 {
                    column = column.min(64 * word + bits.trailing_zeros() as usize);
                    break;
                }
            }
        }
        (column < self.columns.len()).then_some(column)
    }

    fn clear_marks(&mut self) {
        self.marks.get_mut(self.marked.clone()).unwrap_or_default().fill(0);
        (self.marked, self.marks_made, self.dense_from) = (self.marks.len()..0, 0, self.columns.len());
    }
}
