//! The arithmetic of one matrix.

use manin_algebra::internal::{Echelon, LANES, Lanes, Reducers, Rng, Workspace};
use manin_algebra::{Context, Matrix, PrimeField, Result};
use rayon::prelude::*;

use super::Mode;
use crate::modular::{Basis, Macaulay, SparseRow};

/// Below this prime, rows are always reduced one by one.
const RANDOM_FROM: u32 = 1 << 14;
/// Random combinations stop when the chance that they have missed a row is below 2 to minus this.
const CONFIDENCE: u32 = 72;

/// The rows of a matrix, and the free columns in which their remainders lie.
#[derive(Clone, Debug)]
pub(super) struct Step {
    rows: Vec<SparseRow>,
    /// The free columns: first those of true monomials, then those of cofactors.
    free: Vec<u32>,
    active: usize,
    /// For each free column, its place among them.
    places: Vec<u32>,
}

impl Step {
    pub(super) fn new(matrix: &Macaulay, rows: Vec<SparseRow>) -> Self {
        let mut places = vec![0; matrix.reducers.width()];
        let free: Vec<u32> =
            (0..places.len() as u32).filter(|&column| matrix.reducers.is_free(column as usize)).collect();
        free.iter().zip(0..).for_each(|(&column, place)| places[column as usize] = place);
        let active = free.partition_point(|&column| matrix.monomial(column as usize).1 == 0);
        Self { rows, free, active, places }
    }

    pub(super) fn column(&self, place: usize) -> usize {
        self.free[place] as usize
    }

    pub(super) fn echelon(&self, field: PrimeField) -> Echelon {
        Echelon::with_tags(field, self.active, self.free.len() - self.active)
    }

    /// The span of the remainders, or a part of it of dimension `wanted`. When learning, only the rows
    /// that add to it are kept.
    pub(super) fn eliminate(
        &mut self,
        context: &Context,
        reducers: &Reducers,
        basis: &Basis,
        wanted: usize,
        mode: &mut Mode,
    ) -> Result<Echelon> {
        let mut echelon = self.echelon(basis.field);
        let wanted = wanted.min(self.active).min(self.rows.len());
        context.limits().check_residues(&[wanted, self.free.len()])?;
        let mut pass = Pass::new(self, reducers, basis.field, &basis.coefficients);
        let round = LANES * pass.spaces.len();
        if let Mode::Random(rng) = mode
            && basis.field.characteristic() >= RANDOM_FROM
            && self.rows.len() > 2 * round
        {
            let mut rows = self.rows.clone();
            rows.sort_by_key(|row| (row.tail.columns, row.tail.length));
            // While the span is incomplete, a random combination falls into it with chance 1/p at most.
            let (needed, mut zeros) = (CONFIDENCE.div_ceil(basis.field.characteristic().ilog2()) as usize, 0);
            while zeros < needed && echelon.rank() < wanted {
                context.check()?;
                let pivots = echelon.push(&mut pass.combinations(&rows, rng));
                zeros = pivots.iter().fold(zeros, |zeros, pivot| if pivot.is_some() { 0 } else { zeros + 1 });
            }
            return Ok(echelon);
        }
        let mut useful = Vec::new();
        for rows in self.rows.chunks(if self.rows.len() > 4 * wanted { round } else { 2 * round }) {
            context.check()?;
            if echelon.rank() < wanted {
                let pivots = echelon.push(&mut pass.remainders(rows));
                useful.extend(rows.iter().zip(pivots).filter_map(|(&row, pivot)| pivot.and(Some(row))));
            }
        }
        self.rows = useful;
        Ok(echelon)
    }

    /// The remainder of every row.
    pub(super) fn remainders(
        &self,
        context: &Context,
        reducers: &Reducers,
        field: PrimeField,
        coefficients: &[u32],
    ) -> Result<Matrix> {
        context.check()?;
        context.limits().check_residues(&[self.rows.len(), self.free.len()])?;
        let entries = Pass::new(self, reducers, field, coefficients).remainders(&self.rows);
        Ok(Matrix::from_rows(field, self.rows.len(), self.free.len(), entries))
    }
}

/// The pivots of the reduced echelon form, ascending, and its rows without them.
pub(super) fn tails(echelon: &mut Echelon) -> (Vec<usize>, Matrix) {
    echelon.back_substitute();
    let mut rows: Vec<(usize, &[u32])> = echelon.rows().collect();
    rows.sort_unstable_by_key(|row| row.0);
    let (pivots, rows): (Vec<usize>, Vec<&[u32]>) = rows.into_iter().unzip();
    let mut tails =
        Matrix::from_rows(echelon.field(), rows.len(), rows.first().map_or(0, |row| row.len()), rows.concat());
    pivots.iter().enumerate().for_each(|(row, &pivot)| tails[(row, pivot)] = 0);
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
        let is_large = reducers.width() > 512;
        let threads =
            if is_large { rayon::current_num_threads().min(step.rows.len().div_ceil(LANES)).max(1) } else { 1 };
        Self {
            step,
            reducers,
            field,
            coefficients,
            spaces: (0..threads).map(|_| Workspace::new(field, reducers.width())).collect(),
        }
    }

    /// The dense remainders of `count` rows. `load` fills a workspace with the block of a given index.
    fn run(&mut self, count: usize, load: impl Fn(usize, &mut Workspace) + Sync) -> Vec<u32> {
        let width = self.step.free.len();
        let mut dense = vec![0; count * width];
        let blocks = std::sync::Mutex::new(dense.chunks_mut((LANES * width).max(1)).enumerate());
        let work = |space: &mut Workspace| {
            while let Some((index, block)) = blocks.lock().ok().and_then(|mut blocks| blocks.next()) {
                load(index, space);
                self.reducers.reduce(self.coefficients, space, |column, lanes| {
                    let place = self.step.places[column] as usize;
                    block[place..].iter_mut().step_by(width).zip(lanes).for_each(|(entry, &x)| *entry = x);
                });
            }
        };
        match &mut self.spaces[..] {
            [space] => work(space),
            spaces => spaces.par_iter_mut().for_each(work),
        }
        dense
    }

    fn remainders(&mut self, rows: &[SparseRow]) -> Vec<u32> {
        let (reducers, coefficients) = (self.reducers, self.coefficients);
        self.run(rows.len(), |block, space| {
            let rows = rows[block * LANES..].iter().take(LANES);
            rows.enumerate().for_each(|(lane, row)| row.load(reducers, coefficients, space, lane));
        })
    }

    /// The remainders of a block of random combinations for each thread. Rows in the same columns are adjacent.
    fn combinations(&mut self, rows: &[SparseRow], rng: &mut Rng) -> Vec<u32> {
        let (reducers, coefficients, p) = (self.reducers, self.coefficients, self.field.characteristic());
        let seeds: Vec<u64> = self.spaces.iter().map(|_| rng.bits()).collect();
        self.run(LANES * seeds.len(), |block, space| {
            let mut rng = Rng::new(seeds[block]);
            for alike in rows.chunk_by(|a, b| (a.tail.columns, a.tail.length) == (b.tail.columns, b.tail.length)) {
                let multipliers: Vec<Lanes> = alike.iter().map(|_| std::array::from_fn(|_| rng.below(p))).collect();
                for (row, multiplier) in alike.iter().zip(&multipliers) {
                    space.push(row.lead.as_slice(), &[&[1]], &[*multiplier]);
                }
                let tails: Vec<&[u32]> = alike.iter().map(|row| &coefficients[row.tail.coefficients..]).collect();
                space.push(reducers.columns(alike[0].tail), &tails, &multipliers);
            }
        })
    }
}
