//! The arithmetic of one matrix.
//!
//! A symmetric or very sparse system splits each matrix into parts that share no column. Each part has
//! its own dense elimination, and one lane carries a row of every part at once.

use std::ops::Range;

use manin_algebra::internal::{Components, Echelon, LANES, Lanes, Reducers, Rng, Workspace};
use manin_algebra::{Context, Matrix, PrimeField, Result};
use rayon::prelude::*;

use super::Mode;
use crate::modular::{Basis, Macaulay, SparseRow};

/// Random combinations stop when the chance that they have missed a row is below 2 to minus this.
const CONFIDENCE: u32 = 72;

/// The rows of a matrix, and the free columns in which their remainders lie.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub(super) parts: Vec<Part>,
    /// The free columns, part by part.
    free: Vec<u32>,
    /// For each free column, its place among them.
    places: Vec<u32>,
}

#[derive(Clone, Debug)]
pub(super) struct Part {
    rows: Vec<SparseRow>,
    /// The places of its free columns, of which so many hold true monomials and the rest cofactors.
    places: Range<usize>,
    active: usize,
}

impl Part {
    pub(super) fn echelon(&self, field: PrimeField) -> Echelon {
        Echelon::with_tags(field, self.active, self.places.len() - self.active)
    }

    /// Its own columns in the first `count` of some dense rows.
    fn cut(&self, dense: &Matrix, count: usize) -> Matrix {
        let mut entries = Vec::with_capacity(count * self.places.len());
        for row in 0..count {
            entries.extend_from_slice(&dense.row(row)[self.places.clone()]);
        }
        Matrix::from_rows(dense.field(), count, self.places.len(), entries)
    }
}

impl Step {
    /// The rows in as many parts as possible, without the parts that have no true free column.
    pub(super) fn split(matrix: &Macaulay, rows: Vec<SparseRow>) -> Self {
        let columns = |row: &SparseRow| row.lead.into_iter().chain(matrix.reducers.columns(row.tail).iter().copied());
        let mut components: Components = matrix.reducers.components();
        for row in &rows {
            components.join(columns(row));
        }
        let roots: Vec<u32> = (0..matrix.reducers.width() as u32).map(|column| components.root(column)).collect();
        let mut step = Self::new(matrix, |column| roots[column as usize]);
        let keys: Vec<u32> = step.parts.iter().map(|part| roots[step.free[part.places.start] as usize]).collect();
        for row in rows {
            let part = columns(&row).next().and_then(|column| keys.binary_search(&roots[column as usize]).ok());
            if let Some(part) = part {
                step.parts[part].rows.push(row);
            }
        }
        step.parts.retain(|part| part.active > 0);
        step
    }

    /// The rows in one part.
    pub(super) fn whole(matrix: &Macaulay, rows: Vec<SparseRow>) -> Self {
        let step = Self::new(matrix, |_| 0);
        let active = step.parts.first().map_or(0, |part| part.active);
        Self { parts: vec![Part { rows, places: 0..step.free.len(), active }], ..step }
    }

    fn new(matrix: &Macaulay, key: impl Fn(u32) -> u32) -> Self {
        let mut places = vec![0; matrix.reducers.width()];
        let mut free: Vec<u32> =
            (0..places.len() as u32).filter(|&column| matrix.reducers.is_free(column as usize)).collect();
        free.sort_by_key(|&column| key(column));
        for (&column, place) in free.iter().zip(0..) {
            places[column as usize] = place;
        }
        let mut parts: Vec<Part> = Vec::new();
        for columns in free.chunk_by(|&a, &b| key(a) == key(b)) {
            let start = parts.last().map_or(0, |part| part.places.end);
            let active = columns.partition_point(|&column| matrix.monomial(column as usize).1 == 0);
            parts.push(Part { rows: Vec::new(), places: start..start + columns.len(), active });
        }
        Self { parts, free, places }
    }

    /// The columns of the matrix that are a part's free ones.
    pub(super) fn columns(&self, part: &Part) -> &[u32] {
        &self.free[part.places.clone()]
    }

    fn height(&self) -> usize {
        self.parts.iter().map(|part| part.rows.len()).max().unwrap_or(0)
    }

    /// For each part, the span of its remainders. The search ends when the dimensions sum to `wanted`.
    /// Unless rows are combined at random, only those that add to a span are kept.
    pub(super) fn eliminate(
        &mut self,
        context: &Context,
        reducers: &Reducers,
        basis: &Basis,
        wanted: usize,
        mode: &mut Mode,
    ) -> Result<Vec<Echelon>> {
        let mut echelons: Vec<Echelon> = self.parts.iter().map(|part| part.echelon(basis.field)).collect();
        let most = |part: &Part| part.rows.len().min(part.active).min(wanted);
        context.limits().check_residues(&[self.parts.iter().map(|part| most(part) * part.places.len()).sum()])?;
        let wanted = wanted.min(self.parts.iter().map(most).sum());
        let pass = Pass::new(self, reducers, basis.field, &basis.coefficients);
        if let Mode::Random(rng) = mode
            && self.height() > 2 * pass.round().max(zeros_needed(basis.field) as usize)
        {
            pass.span_at_random(context, &mut echelons, wanted, rng)?;
            return Ok(echelons);
        }
        let useful = pass.span_row_by_row(context, &mut echelons, wanted)?;
        for (part, rows) in self.parts.iter_mut().zip(useful) {
            part.rows = rows;
        }
        self.parts.retain(|part| !part.rows.is_empty());
        echelons.retain(|echelon| echelon.rank() > 0);
        Ok(echelons)
    }

    /// For each part, the remainder of every row.
    pub(super) fn remainders(
        &self,
        context: &Context,
        reducers: &Reducers,
        field: PrimeField,
        coefficients: &[u32],
    ) -> Result<Vec<Matrix>> {
        context.check()?;
        context.limits().check_residues(&[self.height(), self.free.len()])?;
        let dense = Pass::new(self, reducers, field, coefficients).remainders(0..self.height());
        Ok(match &self.parts[..] {
            [part] if part.places.len() == dense.columns() => vec![dense],
            parts => parts.iter().map(|part| part.cut(&dense, part.rows.len())).collect(),
        })
    }
}

/// How many random combinations in a row must fall into a span.
fn zeros_needed(field: PrimeField) -> u32 {
    CONFIDENCE.div_ceil(field.characteristic().ilog2())
}

fn total_rank(echelons: &[Echelon]) -> usize {
    echelons.iter().map(Echelon::rank).sum()
}

/// The pivots of the reduced echelon form, ascending, and its rows without them.
pub(super) fn tails(mut echelon: Echelon) -> (Vec<usize>, Matrix) {
    echelon.back_substitute();
    let mut rows: Vec<(usize, &[u32])> = echelon.rows().collect();
    rows.sort_unstable_by_key(|row| row.0);
    let (pivots, rows): (Vec<usize>, Vec<&[u32]>) = rows.into_iter().unzip();
    let mut tails =
        Matrix::from_rows(echelon.field(), rows.len(), rows.first().map_or(0, |row| row.len()), rows.concat());
    for (row, &pivot) in pivots.iter().enumerate() {
        tails[(row, pivot)] = 0;
    }
    (pivots, tails)
}

/// A matrix with its coefficients, and a workspace for each thread.
struct Pass<'a> {
    step: &'a Step,
    reducers: &'a Reducers,
    field: PrimeField,
    coefficients: &'a [u32],
    spaces: Vec<Workspace>,
}

impl<'a> Pass<'a> {
    fn new(step: &'a Step, reducers: &'a Reducers, field: PrimeField, coefficients: &'a [u32]) -> Self {
        let threads = if reducers.width() > 512 {
            rayon::current_num_threads().min(step.height().div_ceil(LANES)).max(1)
        } else {
            1
        };
        Self {
            step,
            reducers,
            field,
            coefficients,
            spaces: (0..threads).map(|_| Workspace::new(field, reducers.width())).collect(),
        }
    }

    /// The number of rows that are reduced at once.
    fn round(&self) -> usize {
        LANES * self.spaces.len()
    }

    /// Adds random combinations of the rows to the spans. While a span is incomplete, a combination falls into
    /// it with chance 1/p at most, so it is taken to be complete once enough have done so in a row.
    fn span_at_random(
        mut self,
        context: &Context,
        echelons: &mut [Echelon],
        wanted: usize,
        rng: &mut Rng,
    ) -> Result<()> {
        let mut rows: Vec<SparseRow> = self.step.parts.iter().flat_map(|part| part.rows.iter().copied()).collect();
        rows.sort_by_key(|row| (row.tail.columns, row.tail.length));
        let enough = zeros_needed(self.field);
        let mut zeros_in_a_row = vec![0; echelons.len()];
        while zeros_in_a_row.iter().any(|&zeros| zeros < enough) && total_rank(echelons) < wanted {
            context.check()?;
            let dense = self.combinations(&rows, rng);
            for ((part, echelon), zeros) in self.step.parts.iter().zip(&mut *echelons).zip(&mut zeros_in_a_row) {
                if *zeros < enough {
                    for pivot in echelon.push(part.cut(&dense, self.round()).entries_mut()) {
                        *zeros = if pivot.is_some() { 0 } else { *zeros + 1 };
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds the rows to the spans, and returns for each part those that made its span grow.
    fn span_row_by_row(
        mut self,
        context: &Context,
        echelons: &mut [Echelon],
        wanted: usize,
    ) -> Result<Vec<Vec<SparseRow>>> {
        let height = self.step.height();
        let round = self.round();
        let mut useful = vec![Vec::new(); echelons.len()];
        for start in (0..height).step_by(round) {
            context.check()?;
            if total_rank(echelons) >= wanted {
                break;
            }
            let dense = self.remainders(start..height.min(start + round));
            for ((part, echelon), useful) in self.step.parts.iter().zip(&mut *echelons).zip(&mut useful) {
                let rows = part.rows.get(start..).unwrap_or_default();
                let pivots = echelon.push(part.cut(&dense, rows.len().min(round)).entries_mut());
                useful.extend(rows.iter().zip(pivots).filter_map(|(&row, pivot)| pivot.and(Some(row))));
            }
        }
        Ok(useful)
    }

    /// The dense remainders of `count` lanes. `load` fills a workspace with the block of a given index.
    fn run(&mut self, count: usize, load: impl Fn(usize, &mut Workspace) + Sync) -> Matrix {
        let width = self.step.free.len();
        let mut dense = Matrix::zero(self.field, count, width);
        let blocks = std::sync::Mutex::new(dense.entries_mut().chunks_mut((LANES * width).max(1)).enumerate());
        let work = |space: &mut Workspace| {
            while let Some((index, block)) = blocks.lock().ok().and_then(|mut blocks| blocks.next()) {
                load(index, space);
                self.reducers.reduce(self.coefficients, space, |column, lanes| {
                    let place = self.step.places[column] as usize;
                    for (entry, &x) in block[place..].iter_mut().step_by(width).zip(lanes) {
                        *entry = x;
                    }
                });
            }
        };
        match &mut self.spaces[..] {
            [space] => work(space),
            spaces => spaces.par_iter_mut().for_each(work),
        }
        dense
    }

    /// For each index, the remainder of the row that each part has there.
    fn remainders(&mut self, indices: Range<usize>) -> Matrix {
        let Self { step, reducers, coefficients, .. } = *self;
        self.run(indices.len(), |block, space| {
            let start = indices.start + block * LANES;
            let rows = step.parts.iter().flat_map(|part| part.rows.iter().take(indices.end).skip(start).zip(0..LANES));
            for (row, lane) in rows {
                row.load(reducers, coefficients, space, lane);
            }
        })
    }

    /// The remainders of a block of random combinations for each thread. Rows in the same columns are adjacent.
    fn combinations(&mut self, rows: &[SparseRow], rng: &mut Rng) -> Matrix {
        let Self { reducers, coefficients, field, .. } = *self;
        let seeds: Vec<u64> = self.spaces.iter().map(|_| rng.bits()).collect();
        self.run(LANES * seeds.len(), |block, space| {
            let mut rng = Rng::new(seeds[block]);
            let mut tails = Vec::new();
            let mut multipliers = Vec::new();
            for alike in rows.chunk_by(|a, b| (a.tail.columns, a.tail.length) == (b.tail.columns, b.tail.length)) {
                for row in alike {
                    let mut lanes: Lanes = [0; LANES];
                    lanes.fill_with(|| rng.below(field.characteristic()));
                    space.push(row.lead.as_slice(), &[&[1]], &[lanes]);
                    multipliers.push(lanes);
                    tails.push(&coefficients[row.tail.coefficients..]);
                }
                space.push(reducers.columns(alike[0].tail), &tails, &multipliers);
                tails.clear();
                multipliers.clear();
            }
        })
    }
}
