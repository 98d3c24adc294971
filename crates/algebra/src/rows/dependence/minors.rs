//! The relation among r + 1 rows from their values, by Cramer's rule.
//!
//! On r columns where the first r rows are independent, the maximal minors are a relation. At each point they come from
//! one elimination. Only their combination of the tags is interpolated, once its common factor has been divided out.

use crate::kernel::{self, LANES, Lanes};
use crate::rows::Row;
use crate::rows::cosets::{Cosets, Values, product};
use crate::univariate::ModPoly;
use crate::{Context, Draw, Error, PrimeField, Result};

/// A bound on the length of Σ minorₖ·tagₖ. The k-th minor has a factor from each row but the k-th.
pub(super) fn length_bound(rows: &[Row], tags: &[Row]) -> usize {
    let degree = |row: &Row| row.length().saturating_sub(1);
    let total: usize = rows.iter().map(degree).sum();
    rows.iter().zip(tags).map(|(row, tag)| total - degree(row) + tag.length()).max().unwrap_or(0)
}

/// Σ minorₖ·tagₖ, divided by the gcd of its entries. The cosets have points for the [`length_bound`].
pub(super) fn combination(
    context: &Context,
    draw: &mut Draw,
    cosets: &Cosets,
    rows: &[Row],
    columns: &[usize],
    tags: &[Row],
) -> Result<Vec<ModPoly>> {
    let field = draw.field();
    let width = tags.iter().map(Row::width).max().unwrap_or(0);
    let longest = rows.iter().chain(tags).map(Row::length).max().unwrap_or(0);
    let mut matrix = Elimination { field, rank: columns.len(), entries: Vec::new() };
    let mut sums = Vec::new();
    for batch in cosets.batches(longest) {
        context.check()?;
        let rows: Vec<Values> = rows.iter().map(|row| batch.values(row)).collect();
        let tags: Vec<Values> = tags.iter().map(|tag| batch.values(tag)).collect();
        let mut lanes = Vec::with_capacity(cosets.order() * width);
        for root in 0..cosets.order() {
            matrix.entries.clear();
            for row in &rows {
                let entries = row.at(root);
                matrix.entries.extend(columns.iter().map(|&column| entries[column]));
            }
            let minors = matrix.minors()?;
            for column in 0..width {
                let terms =
                    minors.iter().zip(&tags).filter_map(|(minor, tag)| Some((minor, tag.at(root).get(column)?)));
                lanes.push(kernel::multiply_add(&field, &[0; LANES], terms));
            }
        }
        sums.push(Values::new(width, lanes));
    }
    without_common_factor(draw, cosets, sums, width, length_bound(rows, tags))
}

/// The entries of a row of at most some length, from its values, divided by their gcd.
fn without_common_factor(
    draw: &mut Draw,
    cosets: &Cosets,
    mut values: Vec<Values>,
    width: usize,
    length: usize,
) -> Result<Vec<ModPoly>> {
    // The gcd of all is almost surely that of two random combinations.
    let field = draw.field();
    let columns: Vec<u32> = (0..width as u32).collect();
    let mixers = [draw.point(width), draw.point(width)];
    let mix = |entries: &[Lanes]| mixers.each_ref().map(|mixer| kernel::combine(field, entries, &columns, mixer));
    let mixed =
        cosets.row(values.iter().map(|batch| Values::new(2, batch.by_roots().flat_map(mix).collect())).collect())?;
    let common = mixed.entry(field, 0).gcd(&mixed.entry(field, 1));
    let length = length - common.degree();
    if !common.is_constant() {
        // One point to spare shows whether the quotients are polynomials.
        values.truncate(cosets.batches_for(length + 1));
        let divisor = Row::from_entries(&[common]);
        for (values, batch) in values.iter_mut().zip(cosets.batches(divisor.length())) {
            values.divide(field, batch.values(&divisor))?;
        }
    }
    let row = cosets.row(values)?;
    if row.length() <= length { Ok(row.entries(field)) } else { Err(Error::Unlucky) }
}

/// A matrix of r + 1 rows and r columns in each lane, whose leading minors do not vanish.
struct Elimination {
    field: PrimeField,
    rank: usize,
    /// Row by row. They become U on and above the diagonal, and −L below it, where the matrix is L·U.
    entries: Vec<Lanes>,
}

impl Elimination {
    /// The maximal minors, with the signs that make them a relation among the rows.
    fn minors(&mut self) -> Result<Vec<Lanes>> {
        let rank = self.rank;
        let mut minors = vec![[0; LANES]; rank + 1];
        minors[rank] = self.factorise()?;
        // They are a relation among the rows of L too, and L has ones on its diagonal.
        for column in (0..rank).rev() {
            let below = self.entries[(column + 1) * rank + column..].iter().step_by(rank);
            minors[column] = kernel::multiply_add(&self.field, &[0; LANES], minors[column + 1..].iter().zip(below));
        }
        Ok(minors)
    }

    /// Crout's method, in which each entry takes one sum of products. Returns the determinant of the first r rows.
    fn factorise(&mut self) -> Result<Lanes> {
        let rank = self.rank;
        let mut determinant = [1; LANES];
        for step in 0..rank {
            for column in step..rank {
                self.entries[step * rank + column] = self.reduced(step, column, step);
            }
            let pivot = self.entries[step * rank + step];
            determinant = product(&self.field, &determinant, &pivot);
            let mut scale = pivot.map(|entry| self.field.neg(entry));
            self.field.invert_all(&mut scale)?;
            for row in step + 1..=rank {
                self.entries[row * rank + step] = product(&self.field, &self.reduced(row, step, step), &scale);
            }
        }
        Ok(determinant)
    }

    /// An entry, less what the first `step` rows of U give to it.
    #[inline]
    fn reduced(&self, row: usize, column: usize, step: usize) -> Lanes {
        let (entries, rank) = (&self.entries[..], self.rank);
        let terms = entries[row * rank..][..step].iter().zip(0..).map(|(left, i)| (left, &entries[i * rank + column]));
        kernel::multiply_add(&self.field, &entries[row * rank + column], terms)
    }
}
