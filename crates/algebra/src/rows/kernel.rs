//! The relation that a polynomial row has with the rows before it.
//!
//! On r columns where the first r rows V are independent, the relation is (x·q, q), where x solves
//! x·V = −v and q is its denominator. The series of x comes one term at a time, each from one product
//! of a vector and a matrix, and the algorithm of Berlekamp and Massey watches a random combination
//! of its entries for q. So the work follows the degree of the relation, not that of the minors.

use super::Row;
use super::recurrence::Recurrence;
use crate::kernel::{self, Shape, Sign, View};
use crate::linear::Echelon;
use crate::univariate::ModPoly;
use crate::{Context, Draw, Error, Matrix, PrimeField, Result};

/// Takes rows from `next` until they are dependent over the rational functions, and returns the
/// coprime polynomials xₖ with Σ xₖ·rowₖ = 0.
pub fn first_relation(
    context: &Context,
    draw: &mut Draw,
    width: usize,
    mut next: impl FnMut() -> Result<Row>,
) -> Result<Vec<ModPoly>> {
    // The rank at a random point is that over the rational functions.
    let field = draw.field();
    let point = draw.element();
    let mut echelon = Echelon::new(field, width);
    let mut rows = Vec::new();
    let mut values = Vec::new();
    while echelon.rank() == rows.len() {
        context.check()?;
        let row = next()?;
        let value = row.at(field, point);
        echelon.push(&mut value.clone());
        values.push(value);
        rows.push(row);
    }
    let holds = |relation: &Vec<ModPoly>| holds_at(field, point, relation, &values);
    if let Some(relation) = solve_at_zero(context, draw, &rows)?.filter(holds) {
        return Ok(relation);
    }
    // The origin is special for these rows.
    let shift = draw.element();
    for row in &mut rows {
        let mut entries = row.entries(field);
        ModPoly::translate(&mut entries, shift)?;
        *row = Row::from_entries(&entries);
    }
    let mut relation = solve_at_zero(context, draw, &rows)?.ok_or(Error::Unlucky)?;
    ModPoly::translate(&mut relation, field.neg(shift))?;
    Some(relation).filter(holds).ok_or(Error::Unlucky)
}

/// Whether a relation holds among the values of the rows at a point.
fn holds_at(field: PrimeField, point: u32, relation: &[ModPoly], values: &[Vec<u32>]) -> bool {
    let powers: Vec<u32> = field.powers(point).take(relation.iter().map(ModPoly::length).max().unwrap_or(0)).collect();
    let mut sum = vec![0; values[0].len()];
    for (factor, value) in relation.iter().zip(values) {
        kernel::add_multiple(field, &mut sum, kernel::dot(field, factor.coefficients(), &powers), value);
    }
    sum.iter().all(|&entry| entry == 0)
}

/// The relation from series at t = 0, or `None` if the rows but the last are dependent there.
fn solve_at_zero(context: &Context, draw: &mut Draw, rows: &[Row]) -> Result<Option<Vec<ModPoly>>> {
    let field = draw.field();
    let rank = rows.len() - 1;
    if rank == 0 {
        return Ok(Some(vec![ModPoly::one(field)]));
    }
    let Some(mut series) = Series::new(field, rows) else { return Ok(None) };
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
    Ok(Some(relation))
}

/// The series x with x·V = −v, from xₙ = (xₙ₋ₑ, …, xₙ₋₁)·R + Bₙ, where e is the degree of V.
struct Series {
    /// R: the Vₑ, …, V₁ one below another, times −V₀⁻¹.
    feedback: Matrix,
    /// The rows Bₙ = −vₙ·V₀⁻¹.
    source: Matrix,
    /// e zero terms, and then those of x so far.
    terms: Vec<u32>,
}

impl Series {
    fn new(field: PrimeField, rows: &[Row]) -> Option<Self> {
        let (last, rows) = rows.split_last()?;
        let mut at_zero: Vec<u32> = rows.iter().flat_map(|row| row.at(field, 0)).collect();
        let pivots = Echelon::new(field, last.width).push(&mut at_zero);
        let columns: Vec<usize> = pivots.into_iter().map(|pivot| Some(pivot?.column)).collect::<Option<_>>()?;

        let mut inverse = layers(field, rows, 0..1, &columns).inverse()?;
        inverse.negate();
        let length = rows.iter().map(Row::length).max().unwrap_or(0);
        let feedback = layers(field, rows, (1..length).rev(), &columns).times(&inverse).ok()?;
        let source = layers(field, std::slice::from_ref(last), 0..last.length(), &columns).times(&inverse).ok()?;
        Some(Self { terms: vec![0; feedback.rows()], feedback, source })
    }

    fn next_term(&mut self) -> &[u32] {
        let (memory, rank) = (self.feedback.rows(), self.feedback.columns());
        let end = self.terms.len();
        self.terms.resize(end + rank, 0);
        let (known, term) = self.terms.split_at_mut(end);
        let power = (end - memory) / rank;
        if power < self.source.rows() {
            term.copy_from_slice(self.source.row(power));
        }
        self.feedback.apply(&known[end - memory..], Sign::Plus, term);
        term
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
