//! The relations that some targets need, to be written in a basis.

use manin_algebra::internal::LANES;
use manin_algebra::{Context, Draw, PrimeField, Result};

use super::elimination::Elimination;
use super::rows::SparseRows;
use crate::cone::Entry;

/// Some relations in echelon form, at one prime and point.
#[derive(Debug)]
pub(crate) struct Solved {
    field: PrimeField,
    relations: Vec<Vec<Entry>>,
    /// The coefficients at the point.
    values: Vec<u32>,
    elimination: Elimination,
}

/// A square system whose solution gives the targets in the basis. Its columns are those that its rows have.
#[derive(Debug)]
pub(crate) struct Trace {
    pub(super) width: usize,
    /// Rows with the columns that they lead, in the order of solving.
    pub(super) leaders: Vec<(u32, Vec<Entry>)>,
    /// The other rows, and as many columns for which they are solved together.
    pub(super) others: Vec<Vec<Entry>>,
    pub(super) pivots: Vec<u32>,
    pub(super) basis: Vec<u32>,
    pub(super) targets: Vec<Vec<Entry>>,
}

impl Solved {
    /// Eliminates the first columns first. It gives up if the leaders leave more than `most_free` of them.
    pub(crate) fn new(
        (width, relations): (usize, Vec<Vec<Entry>>),
        values: Vec<u32>,
        most_free: usize,
        draw: &mut Draw,
        context: &Context,
    ) -> Result<Option<Self>> {
        let field = draw.field();
        let mut elimination = Elimination::new(field, width, SparseRows::at(field, &relations, &values))?;
        if elimination.free.len() > most_free {
            return Ok(None);
        }

        elimination.complete(context, draw)?;
        Ok(Some(Self { field, relations, values, elimination }))
    }

    /// The columns that no relation leads, ascending.
    pub(crate) fn standard(&self) -> Vec<u32> {
        self.elimination.standard()
    }

    /// The coordinate of a column at a place among some of those, which are ascending.
    pub(crate) fn coordinates(&self, standard: &[u32]) -> impl Fn(u32, usize) -> u32 + use<> {
        let unit = |column, values: &mut [u32]| {
            standard.binary_search(&column).into_iter().for_each(|place| values[place] = 1)
        };
        let tables = self.elimination.solutions(standard.len() / LANES + 1, unit);
        move |column, place| tables[place / LANES][column as usize][place % LANES]
    }

    /// The places of the relations that occur when a dense row is reduced.
    pub(crate) fn needed_for(&self, row: Vec<u32>) -> Vec<usize> {
        self.elimination.needed_for(row)
    }

    /// The columns that occur in the normal forms of some rows.
    pub(crate) fn reached_by(&self, rows: &[Vec<Entry>]) -> Vec<u32> {
        self.elimination.reached_by(&SparseRows::at(self.field, rows, &self.values))
    }

    /// Keeps the relations that occur when a random combination of the targets is reduced. They reach only the basis.
    /// `draw` has the same prime.
    pub(crate) fn trace(
        &self,
        mut basis: Vec<u32>,
        mut targets: Vec<Vec<Entry>>,
        draw: &mut Draw,
        context: &Context,
    ) -> Result<Trace> {
        context.stage("trace");
        let (field, columns) = (self.field, self.elimination.leaders.len());
        let mut mixture = vec![0; columns];
        let at_point = SparseRows::at(field, &targets, &self.values);
        for target in 0..targets.len() {
            let factor = draw.element();
            let (columns, values) = at_point.row(target);
            for (&column, &value) in columns.iter().zip(values) {
                mixture[column as usize] = field.mul_add(factor, value, mixture[column as usize]);
            }
        }
        let mut rows: Vec<Vec<Entry>> =
            self.elimination.needed_for(mixture).into_iter().map(|row| self.relations[row].clone()).collect();
        let columns_of = rows.iter_mut().chain(&mut targets).flatten().map(|entry| &mut entry.column);
        let width = renumber(columns, columns_of.chain(&mut basis).collect());

        let mut elimination = Elimination::new(field, width, SparseRows::at(field, &rows, &self.values))?;
        elimination.complete(context, draw)?;
        let mut take = |row: usize| std::mem::take(&mut rows[row]);
        let leaders = elimination.leaders.iter().enumerate().rev();
        let leaders: Vec<_> = leaders.filter_map(|(column, row)| Some((column as u32, take((*row)?)))).collect();
        let others: Vec<_> = elimination.others.iter().map(|&row| take(row)).collect();
        Ok(Trace { width, leaders, others, pivots: elimination.pivots(), basis, targets })
    }
}

/// Numbers the columns that occur from 0 on, in their order, and returns how many they are.
fn renumber(width: usize, occurrences: Vec<&mut u32>) -> usize {
    let mut occurs = vec![false; width];
    for column in &occurrences {
        occurs[**column as usize] = true;
    }
    let mut count = 0;
    let mut numbers = Vec::with_capacity(width);
    for occurs in occurs {
        numbers.push(count);
        count += u32::from(occurs);
    }
    for column in occurrences {
        *column = numbers[*column as usize];
    }
    count as usize
}

impl Trace {
    /// About how many products of residues one prime takes.
    pub(crate) fn cost(&self) -> usize {
        let entries: usize =
            self.leaders.iter().map(|(_, row)| row.len()).chain(self.others.iter().map(Vec::len)).sum();
        (entries + self.others.len().pow(2)) * (self.others.len() + 16 * self.basis.len())
    }
}
