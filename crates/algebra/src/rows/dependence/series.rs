//! The relation among r + 1 rows from power series.
//!
//! On r columns where the first r rows V are independent, the relation is (x·q, q), where x solves
//! x·V = −v and q is its denominator. The series of x comes one term at a time, each from one product
//! of a vector and a matrix, and the algorithm of Berlekamp and Massey watches a random combination
//! of its entries for q. So the work follows the degree of the relation, not that of the minors.

use super::recurrence::Recurrence;
use crate::kernel::{self, Shape, Sign, View};
use crate::linear::{Echelon, Pivot};
use crate::rows::Row;
use crate::rows::toeplitz::Toeplitz;
use crate::univariate::ModPoly;
use crate::{Context, Draw, Error, Matrix, PrimeField, Result};

/// Rows with the same relation as some rows have on some columns, and whose values at t = 0 have full rank.
///
/// A combination of the columns that vanishes at 0 is divided by t, until none is left.
fn regular_at_zero(context: &Context, field: PrimeField, rows: &[Row], columns: &[usize]) -> Result<Vec<Row>> {
    let (height, rank) = (rows.len(), columns.len());
    let length = rows.iter().map(Row::length).max().unwrap_or(0);
    // Each row of this is a column, one power of t after another.
    let mut transpose = layers(field, rows, 0..length, columns).transpose();
    loop {
        context.check()?;
        let mut tagged = Matrix::zero(field, rank, height + rank);
        for column in 0..rank {
            tagged.row_mut(column)[..height].copy_from_slice(&transpose.row(column)[..height]);
            tagged[(column, height + column)] = 1;
        }
        let pivots = Echelon::with_tags(field, height, rank).push(tagged.entries_mut());
        let dependent: Vec<usize> = (0..rank).filter(|&column| pivots[column].is_none()).collect();
        if dependent.is_empty() {
            break;
        }
        let tags: Vec<u32> = dependent.iter().flat_map(|&column| &tagged.row(column)[height..]).copied().collect();
        let vanishing = Matrix::from_rows(field, dependent.len(), rank, tags).times(&transpose)?;
        for (index, &column) in dependent.iter().enumerate() {
            transpose.row_mut(column).copy_from_slice(vanishing.row(index));
            transpose.row_mut(column).rotate_left(height);
        }
    }
    let by_powers = transpose.transpose();
    let row = |index: usize| (0..length).flat_map(|power| by_powers.row(power * height + index)).copied().collect();
    Ok((0..height).map(|index| Row::new(rank, row(index))).collect())
}

/// The relation of some rows that have one, from series at t = 0. On the given columns they have no other.
pub(super) fn relation(context: &Context, draw: &mut Draw, rows: &[Row], columns: &[usize]) -> Result<Vec<ModPoly>> {
    let (field, rank) = (draw.field(), columns.len());
    let mut rows = regular_at_zero(context, field, rows, columns)?;
    // The row that depends on the others at 0 takes the place of v.
    let mut at_zero: Vec<u32> = rows.iter().flat_map(|row| row.at(field, 0)).collect();
    let pivots: Vec<Option<Pivot>> = Echelon::new(field, rank).push(&mut at_zero);
    let dependent = pivots.iter().position(Option::is_none).ok_or(Error::Unlucky)?;
    rows.swap(dependent, rank);
    let mut series = Series::new(field, &rows).ok_or(Error::Unlucky)?;
    let mixer = draw.point(rank);
    // A run of zeros longer than the rows ends a series.
    let margin = rows.iter().map(Row::length).max().unwrap_or(0) + 2;
    let mut watcher = Recurrence::new(field);
    while watcher.count() < 2 * watcher.order() + margin {
        context.check()?;
        watcher.push(kernel::dot(field, series.next_term(), &mixer));
    }
    let length = watcher.order();
    let denominator = watcher.into_denominator();
    let mut relation = series.times(&denominator, length);
    relation.push(denominator);
    relation.swap(dependent, rank);
    Ok(relation)
}

/// The series x with x·V = −v, from xₙ = (xₙ₋ₑ, …, xₙ₋₁)·R + Bₙ, where e is the degree of V.
struct Series {
    /// R: the Vₑ, …, V₁ one below another, times −V₀⁻¹.
    feedback: Matrix,
    /// The rows Bₙ = −vₙ·V₀⁻¹.
    source: Matrix,
    /// For a long R, what gives a block of terms its part from the earlier blocks.
    blocks: Option<Toeplitz>,
    /// e zero terms, then those of x so far, and then the rest of their block without its own part.
    terms: Vec<u32>,
    count: usize,
}

impl Series {
    fn new(field: PrimeField, rows: &[Row]) -> Option<Self> {
        let (last, rows) = rows.split_last()?;
        let rank = last.width;
        let columns: Vec<usize> = (0..rank).collect();
        let mut inverse = layers(field, rows, 0..1, &columns).inverse()?;
        inverse.negate();
        let length = rows.iter().map(Row::length).max().unwrap_or(0);
        let feedback = layers(field, rows, (1..length).rev(), &columns).times(&inverse).ok()?;
        let source = layers(field, std::slice::from_ref(last), 0..last.length(), &columns).times(&inverse).ok()?;
        let ascending = [&vec![0; rank * rank][..]]
            .into_iter()
            .chain(feedback.entries().rchunks(rank * rank))
            .collect::<Vec<_>>()
            .concat();
        let blocks = Toeplitz::new(&Matrix::from_rows(field, length, rank * rank, ascending), rank, 1).ok()?;
        Some(Self { terms: vec![0; feedback.rows()], count: 0, blocks, feedback, source })
    }

    /// Appends the Bₙ of the next block, with what the earlier blocks give to it.
    fn start_block(&mut self) {
        let (rank, end) = (self.feedback.columns(), self.terms.len());
        let size = rank * self.blocks.as_ref().map_or(1, |blocks| blocks.block);
        self.terms.extend(self.source.entries().iter().skip(self.count * rank).take(size));
        self.terms.resize(end + size, 0);
        if let Some(blocks) = &mut self.blocks {
            let (known, block) = self.terms.split_at_mut(end);
            blocks.push(&known[end - size..]);
            blocks.add_block(block);
        }
    }

    fn next_term(&mut self) -> &[u32] {
        let (memory, rank) = (self.feedback.rows(), self.feedback.columns());
        let place = memory + self.count * rank;
        if place == self.terms.len() {
            self.start_block();
        }
        let inner = self.blocks.as_ref().map_or(memory, |blocks| self.count % blocks.block * rank);
        let shape = Shape { rows: 1, inner, columns: rank };
        let (known, term) = self.terms.split_at_mut(place);
        let last_layers = View::rows(&self.feedback.entries()[(memory - shape.inner) * rank..], rank);
        kernel::multiply(
            self.feedback.field(),
            shape,
            (term, 0),
            Sign::Plus,
            View::rows(&known[place - shape.inner..], 0),
            last_layers,
        );
        self.count += 1;
        &term[..rank]
    }

    /// The first `length` terms of q·x: a product by a Hankel matrix in q, in triangular bands.
    fn times(&self, q: &ModPoly, length: usize) -> Vec<ModPoly> {
        const BAND: usize = 32;
        let (field, rank) = (q.field(), self.feedback.columns());
        let series = View::rows(&self.terms[self.feedback.rows()..], rank);
        let mut reversed: Vec<u32> = (0..length).rev().map(|power| q.coefficient(power)).collect();
        reversed.resize(2 * length, 0);
        // Row k of the product is its coefficient of the power length − 1 − k.
        let mut product = vec![0; length * rank];
        for (band, target) in product.chunks_mut(BAND * rank).enumerate() {
            let start = BAND * band;
            let shape = Shape { rows: target.len() / rank, inner: length - start, columns: rank };
            kernel::multiply(field, shape, (target, rank), Sign::Plus, View::rows(&reversed[start..], 1), series);
        }
        let entry = |i: usize| ModPoly::new(field, product.iter().skip(i).step_by(rank).rev().copied().collect());
        (0..rank).map(entry).collect()
    }
}

/// The coefficients of some powers of t in some columns of the rows, one power below another.
fn layers(field: PrimeField, rows: &[Row], powers: impl Iterator<Item = usize>, columns: &[usize]) -> Matrix {
    let mut entries = Vec::new();
    for power in powers {
        for row in rows {
            entries.extend(columns.iter().map(|&column| row.coefficient(power, column)));
        }
    }
    Matrix::from_rows(field, entries.len() / columns.len(), columns.len(), entries)
}
