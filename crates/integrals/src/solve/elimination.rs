//! The echelon form of many sparse rows, most of which depend on the others.
//!
//! For each column that some row leads with, the shortest such row is a *leader*. The leaders are triangular as they
//! stand. What they leave of another row is dense, and lies in the *free* columns.
//!
//! No row is reduced in vain. Random vectors that the rows so far annihilate show at a glance which other rows are
//! new, and only those are reduced.

use manin_algebra::internal::{Echelon, LANES, Lanes, Reducers, Tail, Workspace, scale};
use manin_algebra::{Context, Draw, PrimeField, Result};
use rayon::prelude::*;

use super::rows::SparseRows;

/// Below this many entries, a pass over the rows is not shared among threads.
const PARALLEL_ENTRIES: usize = 1 << 15;

#[derive(Debug)]
pub(super) struct Elimination {
    field: PrimeField,
    rows: SparseRows,
    /// The leader of each column, which has been made monic.
    pub(super) leaders: Vec<Option<usize>>,
    reducers: Reducers,
    pub(super) free: Vec<u32>,
    /// The other rows that are needed, in the order in which they were found.
    pub(super) others: Vec<usize>,
    /// What the leaders leave of each of those, and the echelon form of that.
    remainders: Vec<u32>,
    echelon: Echelon,
}

impl Elimination {
    /// The leaders alone. [`Elimination::complete`] does the rest.
    pub(super) fn new(field: PrimeField, width: usize, mut rows: SparseRows) -> Result<Self> {
        let mut leaders: Vec<Option<usize>> = vec![None; width];
        for row in 0..rows.len() {
            if let Some(&lead) = rows.row(row).0.last()
                && leaders[lead as usize].is_none_or(|other| rows.span(row).len() < rows.span(other).len())
            {
                leaders[lead as usize] = Some(row);
            }
        }
        let mut scales: Vec<u32> = leaders.iter().flatten().map(|&row| rows.values[rows.span(row).end - 1]).collect();
        field.invert_all(&mut scales)?;
        let mut lists = Vec::new();
        let mut tails = Vec::new();
        for (&row, factor) in leaders.iter().flatten().zip(scales) {
            let span = rows.span(row);
            scale(field, &mut rows.values[span.clone()], factor);
            let tail = Tail { columns: lists.len(), length: span.len() - 1, coefficients: span.start };
            tails.push((rows.columns[span.end - 1], tail));
            lists.extend_from_slice(&rows.columns[span.start..span.end - 1]);
        }
        let free: Vec<u32> = (0..width as u32).filter(|&column| leaders[column as usize].is_none()).collect();
        let reducers = Reducers::new(width, lists, tails);
        let echelon = Echelon::new(field, free.len());
        Ok(Self { field, rows, leaders, reducers, free, others: Vec::new(), remainders: Vec::new(), echelon })
    }

    /// Adds each row that does not depend on the leaders and on the rows with smaller leading forms.
    pub(super) fn complete(&mut self, context: &Context, draw: &mut Draw) -> Result<()> {
        let lead = |row: usize| self.rows.row(row).0.last().copied();
        let is_other = |&row: &usize| lead(row).is_some_and(|lead| self.leaders[lead as usize] != Some(row));
        let mut waiting: Vec<usize> = (0..self.rows.len()).filter(is_other).collect();
        waiting.sort_by_key(|&row| (std::cmp::Reverse(lead(row)), self.rows.span(row).len()));
        context.limits().check_residues(&[3, waiting.len().min(self.free.len()), self.free.len()])?;

        let blocks = (self.free.len() / 200).clamp(1, 8).next_power_of_two();
        let mut waiting = &waiting[..];
        while !waiting.is_empty() && self.echelon.rank() < self.free.len() {
            context.check()?;
            let kernel = self.kernel(blocks, draw);
            let new = self.sift(&mut waiting, &kernel);
            let mut remainders = self.by_leaders(&self.rows, &new);
            self.remainders.extend_from_slice(&remainders);
            if self.echelon.push(&mut remainders).contains(&None) {
                return Err(manin_algebra::Error::Unlucky);
            }
            self.others.extend(new);
        }
        Ok(())
    }

    fn threshold(&self) -> usize {
        if self.rows.columns.len() < PARALLEL_ENTRIES { usize::MAX } else { 1 }
    }

    /// Tables of random column vectors that the leaders and the other rows so far annihilate.
    fn kernel(&self, blocks: usize, draw: &mut Draw) -> Vec<Vec<Lanes>> {
        self.solutions(blocks, |_, values| values.fill_with(|| draw.element()))
    }

    /// The same, where `choose` sets the entries of the vectors at each column that no row leads.
    pub(super) fn solutions(&self, blocks: usize, mut choose: impl FnMut(u32, &mut [u32])) -> Vec<Vec<Lanes>> {
        let count = blocks * LANES;
        let mut vectors = vec![0; self.free.len() * count];
        for place in self.echelon.free_columns() {
            choose(self.free[place], &mut vectors[place * count..][..count]);
        }
        self.echelon.complete_kernel(&mut vectors, count);
        let table = |block: usize| {
            let mut table = vec![[0; LANES]; self.leaders.len()];
            for (&column, values) in self.free.iter().zip(vectors.chunks_exact(count)) {
                table[column as usize].copy_from_slice(&values[block * LANES..][..LANES]);
            }
            for (column, leader) in self.leaders.iter().enumerate().rev() {
                if let &Some(row) = leader {
                    table[column] = self.rows.times(self.field, row, &table).map(|x| self.field.neg(x));
                }
            }
            table
        };
        (0..blocks).into_par_iter().with_min_len(self.threshold()).map(table).collect()
    }

    /// Takes rows until as many are independent on the kernel as it has vectors, and returns those. A row that
    /// depends on the earlier ones there almost surely depends on them and on the old rows.
    fn sift(&self, waiting: &mut &[usize], kernel: &[Vec<Lanes>]) -> Vec<usize> {
        let count = kernel.len() * LANES;
        let mut seen = Echelon::new(self.field, count);
        let mut new = Vec::new();
        while !waiting.is_empty() {
            let batch = &waiting[..waiting.len().min(2 * count)];
            let mut values = vec![[0; LANES]; batch.len() * kernel.len()];
            for (block, table) in kernel.iter().enumerate() {
                for (place, &row) in batch.iter().enumerate() {
                    values[place * kernel.len() + block] = self.rows.times(self.field, row, table);
                }
            }
            for (&row, pivot) in batch.iter().zip(seen.push(values.as_flattened_mut())) {
                *waiting = &waiting[1..];
                new.extend(pivot.map(|_| row));
                if new.len() == count {
                    return new;
                }
            }
        }
        new
    }

    /// What the leaders leave of some rows, one after another.
    fn by_leaders(&self, rows: &SparseRows, indices: &[usize]) -> Vec<u32> {
        let width = self.free.len();
        let reduce = |space: &mut Workspace, block: &&[usize]| {
            for (lane, &row) in block.iter().enumerate() {
                let (columns, values) = rows.row(row);
                space.add_row(lane, columns, values);
            }
            let mut dense = vec![0; block.len() * width];
            let mut place = 0;
            self.reducers.reduce(&self.rows.values, space, |column, lanes| {
                place += self.free[place..].iter().take_while(|&&free| (free as usize) < column).count();
                for (entry, &x) in dense[place..].iter_mut().step_by(width).zip(lanes) {
                    *entry = x;
                }
            });
            dense
        };
        Workspace::map(self.field, self.leaders.len(), &indices.chunks(LANES).collect::<Vec<_>>(), reduce).concat()
    }

    /// The columns that occur in the normal forms of some rows.
    pub(super) fn reached_by(&self, rows: &SparseRows) -> Vec<u32> {
        let mut dense = self.by_leaders(rows, &(0..rows.len()).collect::<Vec<_>>());
        self.echelon.reduce(&mut dense);
        let occurs = |place: &usize| dense.iter().skip(*place).step_by(self.free.len()).any(|&x| x != 0);
        self.echelon.free_columns().into_iter().filter(occurs).map(|place| self.free[place]).collect()
    }

    /// The columns that no row leads.
    pub(super) fn standard(&self) -> Vec<u32> {
        self.echelon.free_columns().into_iter().map(|place| self.free[place]).collect()
    }

    /// The leading columns of the echelon form of the other rows.
    pub(super) fn pivots(&self) -> Vec<u32> {
        self.echelon.rows().map(|(place, _)| self.free[place]).collect()
    }

    /// The rows that occur when a dense row is written as its normal form plus a combination of rows.
    pub(super) fn needed_for(&self, mut target: Vec<u32>) -> Vec<usize> {
        let add = |target: &mut [u32], factor: u32, row: usize| {
            let (columns, values) = self.rows.row(row);
            for (&column, &value) in columns.iter().zip(values) {
                target[column as usize] = self.field.mul_add(factor, value, target[column as usize]);
            }
        };
        let clear_leads = |target: &mut [u32]| {
            let mut used = Vec::new();
            for (column, leader) in self.leaders.iter().enumerate() {
                if let Some(row) = leader.filter(|_| target[column] != 0) {
                    add(target, self.field.neg(target[column]), row);
                    used.push(row);
                }
            }
            used
        };
        let mut remainder = target.clone();
        clear_leads(&mut remainder);
        let mut needed = Vec::new();
        for (&row, factor) in self.others.iter().zip(self.cancelling(&remainder)).filter(|(_, factor)| *factor != 0) {
            add(&mut target, factor, row);
            needed.push(row);
        }
        needed.extend(clear_leads(&mut target));
        needed
    }

    /// The factors with which the remainders of the other rows cancel a dense row at their pivots.
    fn cancelling(&self, remainder: &[u32]) -> Vec<u32> {
        let rank = self.others.len();
        let mut places: Vec<usize> = self.echelon.rows().map(|(place, _)| place).collect();
        places.sort_unstable();
        // Late rows alone reach the first columns. In this order the system is nearly triangular.
        let mut equations = Echelon::with_tags(self.field, rank, 1);
        for places in places.chunks(128) {
            let mut transposed = vec![0; places.len() * (rank + 1)];
            for (unknown, row) in self.remainders.chunks_exact(self.free.len()).rev().enumerate() {
                for (equation, &place) in places.iter().enumerate() {
                    transposed[equation * (rank + 1) + unknown] = row[place];
                }
            }
            for (equation, &place) in transposed.chunks_exact_mut(rank + 1).zip(places) {
                equation[rank] = remainder[self.free[place] as usize];
            }
            equations.push(&mut transposed);
        }
        let mut factors = vec![0; rank + 1];
        factors[rank] = 1;
        equations.complete_kernel(&mut factors, 1);
        factors[..rank].iter().rev().copied().collect()
    }
}
