//! The relation that a polynomial row has with the rows before it.
//!
//! On r columns where the first r rows V are independent, the relation is (x·q, q), where x solves
//! x·V = −v and q is its denominator. The series of x comes one term at a time, each from one product
//! of a vector and a matrix, and the algorithm of Berlekamp and Massey watches a random combination
//! of its entries for q. So the work follows the degree of the relation, not that of the minors.

use super::Row;
use crate::kernel::{self, Shape, Sign, View};
use crate::linear::Echelon;
use crate::{Context, Draw, Error, Matrix, PrimeField, Result, univariate};

/// Takes rows from `next` until they are dependent over the rational functions, and returns the
/// coprime polynomials xₖ with Σ xₖ·rowₖ = 0.
pub fn first_relation(
    context: &Context,
    draw: &mut Draw,
    width: usize,
    mut next: impl FnMut() -> Result<Row>,
) -> Result<Vec<Vec<u32>>> {
    let (field, point) = (draw.field(), draw.element());
    let (mut echelon, mut rows, mut values) = (Echelon::new(field, width), Vec::new(), Vec::new());
    while echelon.rank() == rows.len() {
        context.check()?;
        let row = next()?;
        values.push(row.at(field, point));
        echelon.push(&mut values[rows.len()].clone());
        rows.push(row);
    }
    let holds = |relation: &Vec<Vec<u32>>| {
        let powers: Vec<u32> = field.powers(point).take(relation.iter().map(Vec::len).max().unwrap_or(0)).collect();
        let mut sum = vec![0; width];
        relation
            .iter()
            .zip(&values)
            .for_each(|(x, value)| kernel::add_multiple(field, &mut sum, kernel::dot(field, x, &powers), value));
        sum.iter().all(|&entry| entry == 0)
    };
    if let Some(relation) = solve_at_zero(context, draw, &rows)?.filter(holds) {
        return Ok(relation);
    }
    // The origin is special for these rows.
    let shift = draw.element();
    for row in &mut rows {
        let mut entries = row.entries();
        univariate::translate(field, &mut entries, shift)?;
        *row = Row::from_entries(&entries);
    }
    let mut relation = solve_at_zero(context, draw, &rows)?.ok_or(Error::Unlucky)?;
    univariate::translate(field, &mut relation, field.neg(shift))?;
    Some(relation).filter(holds).ok_or(Error::Unlucky)
}

/// The relation from series at t = 0, or `None` if the rows but the last are dependent there.
fn solve_at_zero(context: &Context, draw: &mut Draw, rows: &[Row]) -> Result<Option<Vec<Vec<u32>>>> {
    let (field, rank) = (draw.field(), rows.len() - 1);
    let Some((recurrence, right)) = recurrence(field, rows) else { return Ok(None) };
    if rank == 0 {
        return Ok(Some(vec![vec![1]]));
    }
    let (depth, mixer) = (recurrence.rows() / rank, draw.point(rank));
    // The terms of x follow `depth` zero terms. A run of zeros longer than `margin` ends a series.
    let (mut series, margin) = (vec![0; depth * rank], rows.iter().map(Row::length).max().unwrap_or(0) + 2);
    let mut watcher = Recurrence::new(field);
    while watcher.terms.len() < 2 * watcher.order + margin {
        context.check()?;
        let (count, end) = (watcher.terms.len(), series.len());
        series.resize(end + rank, 0);
        let (known, term) = series.split_at_mut(end);
        if count < right.rows() {
            term.copy_from_slice(right.row(count));
        }
        recurrence.apply(&known[end - depth * rank..], Sign::Plus, term);
        watcher.push(kernel::dot(field, term, &mixer));
    }
    let (denominator, length) = (univariate::trimmed(watcher.connection), watcher.order);
    // The numerators are the first terms of q·x: a product by a Hankel matrix in q, in triangular bands.
    let series = &series[depth * rank..];
    let mut reversed = vec![0; 2 * length];
    denominator.iter().take(length).enumerate().for_each(|(k, &c)| reversed[length - 1 - k] = c);
    let mut numerators = vec![0; length * rank];
    for (band, target) in numerators.chunks_mut(32 * rank).enumerate() {
        let (start, shape) = (32 * band, Shape { rows: target.len() / rank, inner: length - 32 * band, columns: rank });
        kernel::multiply(
            field,
            shape,
            (target, rank),
            Sign::Plus,
            View::rows(&reversed[start..], 1),
            View::rows(series, rank),
        );
    }
    let entry = |i: usize| univariate::trimmed(numerators.iter().skip(i).step_by(rank).rev().copied().collect());
    Ok(Some((0..rank).map(entry).chain([denominator]).collect()))
}

/// Matrices R and B with xₙ = (xₙ₋ₑ, …, xₙ₋₁)·R + Bₙ.
fn recurrence(field: PrimeField, rows: &[Row]) -> Option<(Matrix, Matrix)> {
    let (last, rows) = rows.split_last()?;
    let mut echelon = Echelon::new(field, last.width);
    let pivots = echelon.push(&mut rows.iter().flat_map(|row| row.at(field, 0)).collect::<Vec<_>>());
    let columns: Vec<usize> = pivots.into_iter().map(|pivot| Some(pivot?.column)).collect::<Option<_>>()?;
    let layers = |powers: &mut dyn Iterator<Item = usize>, rows: &[Row]| {
        let (mut count, mut entries) = (0, Vec::new());
        for (power, row) in powers.flat_map(|power| rows.iter().map(move |row| (power, row))) {
            count += 1;
            entries.extend(
                columns.iter().map(|column| row.coefficients.get(power * row.width + column).copied().unwrap_or(0)),
            );
        }
        Matrix::from_rows(field, count, columns.len(), entries)
    };
    let mut inverse = layers(&mut (0..1), rows).inverse()?;
    kernel::scale(field, inverse.entries_mut(), field.neg(1));
    let length = rows.iter().map(Row::length).max().unwrap_or(0);
    let (left, right) =
        (layers(&mut (1..length).rev(), rows), layers(&mut (0..last.length()), std::slice::from_ref(last)));
    Some((left.times(&inverse).ok()?, right.times(&inverse).ok()?))
}

/// The shortest linear recurrence of a growing sequence, by Berlekamp and Massey.
struct Recurrence {
    field: PrimeField,
    terms: std::collections::VecDeque<u32>,
    connection: Vec<u32>,
    order: usize,
    /// The connection polynomial before the order last grew, the inverse of its discrepancy, and its age.
    previous: (Vec<u32>, u32, usize),
}

impl Recurrence {
    fn new(field: PrimeField) -> Self {
        Self { field, terms: Default::default(), connection: vec![1], order: 0, previous: (vec![1], 1, 0) }
    }

    fn push(&mut self, term: u32) {
        let field = self.field;
        // The terms are kept newest first.
        self.terms.push_front(term);
        self.previous.2 += 1;
        let (new, old) = self.terms.as_slices();
        let rest = self.connection.get(new.len()..).unwrap_or_default();
        let discrepancy = field.add(kernel::dot(field, &self.connection, new), kernel::dot(field, rest, old));
        if discrepancy == 0 {
            return;
        }
        let before = (2 * self.order < self.terms.len()).then(|| self.connection.clone());
        let (previous, inverse, age) = &self.previous;
        self.connection.resize(self.connection.len().max(age + previous.len()), 0);
        kernel::add_multiple(
            field,
            &mut self.connection[*age..],
            field.neg(field.mul(discrepancy, *inverse)),
            previous,
        );
        if let Some(before) = before {
            self.order = self.terms.len() - self.order;
            self.previous = (before, field.inverse(discrepancy).unwrap_or(0), 0);
        }
    }
}
