//! The solution of a trace as a power series in τ = t − t₀.
//!
//! Give each form of the basis a unit vector. The relations A(τ)·X(τ) = 0 then give every other form its coordinates,
//! and term by term A₀·Xₖ = −Σ Aⱼ·Xₖ₋ⱼ. So A₀ is factored once, however the relations depend on t.
//!
//! The trace has more columns than it solves for. One further lane gives those random values, and the basis zeros.
//! The targets must vanish in it, which shows at each prime that the trace has every relation that they need.

use std::collections::VecDeque;

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Fraction, LANES, Lanes, ModPoly, Sign, add_multiple};
use manin_algebra::{Context, Draw, Matrix, PrimeField, Result};
use rayon::prelude::*;

use super::Trace;
use super::pade::Pade;
use super::rows::{SparseRows, value_of};
use crate::cone::Entry;

/// Sixteen coordinates of each form, and then a slot for the value of each other row and each target.
type Table = Vec<Lanes>;

/// Below this cost, a prime keeps to one thread.
const PARALLEL_COST: usize = 1 << 24;

impl Trace {
    /// The coordinates of the targets, row by row. `slice` holds the coefficients as polynomials in t. Each of the
    /// `groups` is so many targets in turn over a divisor, and gets one denominator.
    pub(crate) fn fractions(
        &self,
        slice: &[ModPoly],
        groups: &[(usize, &ModPoly)],
        draw: &mut Draw,
        context: &Context,
    ) -> Result<Vec<Fraction<ModPoly>>> {
        let field = draw.field();
        let centre = draw.element();
        let mut shifted = slice.to_vec();
        ModPoly::translate(&mut shifted, centre)?;
        let system = System::new(self, field, &shifted, context)?;

        let size = self.basis.len();
        let mut blocks: Vec<_> =
            (0..=size / LANES).map(|block| (Some(system.first_table(block, draw)), VecDeque::new())).collect();
        let mut pade = Pade::new(field, self.targets.len(), size);
        loop {
            context.check()?;
            let advance =
                |(first, earlier): &mut (Option<Table>, VecDeque<Table>)| system.next_term(first.take(), earlier);
            let values: Vec<Vec<Lanes>> = blocks.par_iter_mut().with_min_len(system.share).map(advance).collect();
            let mut term = Vec::with_capacity(self.targets.len() * size);
            for target in 0..self.targets.len() {
                let mut lanes = values.iter().flat_map(|block| block[target]);
                term.extend(lanes.by_ref().take(size));
                if lanes.next() != Some(0) {
                    return Err(Unlucky);
                }
            }
            if let Some(fraction) = pade.push(term) {
                return fraction.into_groups(centre, groups, draw, context);
            }
        }
    }
}

/// A trace at one prime and centre. Each row adds to a slot of a table: a leader to its column, scaled so that it
/// solves for that, and each other row and target to a slot of its own.
struct System<'a> {
    trace: &'a Trace,
    field: PrimeField,
    slots: Vec<usize>,
    /// The rows of A₀, A₁, …. Those of A₀ include their slots, with the coefficient 1.
    layers: Vec<SparseRows>,
    /// The inverse of the matrix that takes the values at the pivots to those of the other rows.
    inverse: Matrix,
    /// The least number of blocks of lanes that a thread takes.
    share: usize,
}

impl<'a> System<'a> {
    fn new(trace: &'a Trace, field: PrimeField, coefficients: &[ModPoly], context: &Context) -> Result<Self> {
        let leaders = trace.leaders.iter().map(|(column, row)| (*column as usize, row));
        let rows: Vec<(usize, &Vec<Entry>)> =
            leaders.chain((trace.width..).zip(trace.others.iter().chain(&trace.targets))).collect();
        let length = coefficients.iter().map(ModPoly::length).max().unwrap_or(1);
        let slots = trace.width + trace.others.len() + trace.targets.len();
        context.limits().check_residues(&[length, slots, trace.basis.len() + LANES])?;
        let layer = |power: usize| coefficients.iter().map(|c| c.coefficient(power)).collect::<Vec<u32>>();

        let at_centre = layer(0);
        let lead = |(column, row): &(u32, Vec<Entry>)| {
            let entries =
                row.iter().take_while(|entry| entry.column <= *column).filter(|entry| entry.column == *column);
            entries.fold(0, |sum, entry| field.sub(sum, value_of(field, entry, &at_centre)))
        };
        let mut scales: Vec<u32> = trace.leaders.iter().map(lead).collect();
        field.invert_all(&mut scales)?;
        scales.resize(rows.len(), 1);

        let mut layers = Vec::new();
        for power in 0..length {
            let values = layer(power);
            let mut sparse = SparseRows::default();
            for (&(slot, row), &scale) in rows.iter().zip(&scales) {
                sparse.push(slot as u32, u32::from(power == 0));
                for alike in row
                    .chunk_by(|a, b| a.column == b.column)
                    .filter(|alike| power > 0 || alike[0].column as usize != slot)
                {
                    let entries = alike.iter().filter(|entry| values[entry.coefficient as usize] != 0);
                    if let Some(sum) =
                        entries.map(|entry| value_of(field, entry, &values)).reduce(|a, b| field.add(a, b))
                    {
                        sparse.push(alike[0].column, field.mul(scale, sum));
                    }
                }
                sparse.end_row();
            }
            layers.push(sparse);
        }
        let slots = rows.iter().map(|&(slot, _)| slot).collect();
        let share = if trace.cost() < PARALLEL_COST { usize::MAX } else { 1 };
        let mut system = Self { trace, field, slots, layers, inverse: Matrix::zero(field, 0, 0), share };
        system.inverse = system.dense_part(context)?.inverse().ok_or(Unlucky)?;
        Ok(system)
    }

    fn zero_table(&self) -> Table {
        vec![[0; LANES]; self.trace.width + self.trace.others.len() + self.trace.targets.len()]
    }

    /// Solves for the columns of the leaders, evaluates some of the rows after those, and returns their values.
    fn sweep<'t>(&self, table: &'t mut Table, rows: std::ops::Range<usize>) -> &'t [Lanes] {
        let leaders = self.trace.leaders.len();
        for row in (0..leaders).chain(leaders + rows.start..leaders + rows.end) {
            table[self.slots[row]] = self.layers[0].times(self.field, row, table);
        }
        &table[self.trace.width..][rows]
    }

    /// The values of the other rows where one pivot is 1, with a column for each pivot.
    fn dense_part(&self, context: &Context) -> Result<Matrix> {
        let size = self.trace.pivots.len();
        context.limits().check_residues(&[6, size, size])?;
        let columns = |pivots: &[u32]| {
            context.check()?;
            let mut table = self.zero_table();
            for (lane, &pivot) in pivots.iter().enumerate() {
                table[pivot as usize][lane] = 1;
            }
            Ok(self.sweep(&mut table, 0..size).to_vec())
        };
        let bands: Vec<Vec<Lanes>> =
            self.trace.pivots.par_chunks(LANES).with_min_len(self.share).map(columns).collect::<Result<_>>()?;
        let entries = (0..size).flat_map(|row| bands.iter().flat_map(move |band| band[row]).take(size));
        Ok(Matrix::from_rows(self.field, size, size, entries.collect()))
    }

    /// What is given of X₀, in one block of lanes.
    fn first_table(&self, block: usize, draw: &mut Draw) -> Table {
        let Trace { width, basis, leaders, pivots, .. } = self.trace;
        let mut table = self.zero_table();
        if block == basis.len() / LANES {
            let lane = basis.len() % LANES;
            table[..*width].iter_mut().for_each(|lanes| lanes[lane] = draw.element());
            for &column in leaders.iter().map(|(column, _)| column).chain(pivots).chain(basis) {
                table[column as usize][lane] = 0;
            }
        }
        for (lane, &column) in basis.iter().skip(block * LANES).take(LANES).enumerate() {
            table[column as usize][lane] = 1;
        }
        table
    }

    /// The next term of the targets. `earlier` holds the last terms of X, the latest first.
    fn next_term(&self, given: Option<Table>, earlier: &mut VecDeque<Table>) -> Vec<Lanes> {
        let mut table = given.unwrap_or_else(|| self.zero_table());
        for (layer, term) in self.layers[1..].iter().zip(&*earlier) {
            for (row, &slot) in self.slots.iter().enumerate().filter(|(row, _)| !layer.span(*row).is_empty()) {
                add_multiple(self.field, &mut table[slot], 1, &layer.times(self.field, row, term));
            }
        }
        // With zeros at the pivots the other rows have some values, which the right ones at the pivots cancel.
        let size = self.trace.pivots.len();
        if size > 0 {
            let values = Matrix::from_rows(self.field, size, LANES, self.sweep(&mut table.clone(), 0..size).concat());
            let mut solution = vec![[0; LANES]; size];
            values.apply(self.inverse.entries(), Sign::Minus, solution.as_flattened_mut());
            for (&pivot, lanes) in self.trace.pivots.iter().zip(solution) {
                table[pivot as usize] = lanes;
            }
        }
        let targets = self.sweep(&mut table, size..size + self.trace.targets.len()).to_vec();
        earlier.push_front(table);
        earlier.truncate(self.layers.len() - 1);
        targets
    }
}
