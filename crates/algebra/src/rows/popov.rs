//! Normal forms of modules of polynomial rows, by the reduction of Mulders and Storjohann.
//!
//! The term tᵏ of entry j has degree k·`step` + `shifts[j]`. Among terms of one degree, the leftmost
//! leads. Only as many columns count as there are shifts; the others follow the row operations.

use super::Row;
use crate::PrimeField;
use crate::arrange::Arrange;
use crate::univariate::ModPoly;

#[derive(Clone, Copy)]
struct Term {
    degree: i64,
    column: usize,
    power: usize,
    value: u32,
}

/// The highest term among those that `admit` accepts.
fn highest(row: &Row, shifts: &[i64], step: i64, admit: impl Fn(usize, usize) -> bool) -> Option<Term> {
    let top_of = |column: usize| {
        let power = (0..row.length()).rev().find(|k| row.coefficients[k * row.width + column] != 0)?;
        let value = row.coefficients[power * row.width + column];
        admit(column, power).then_some(Term { degree: power as i64 * step + shifts[column], column, power, value })
    };
    (0..shifts.len()).rev().filter_map(top_of).max_by_key(|term| term.degree)
}

/// Cancels a term of `row` with the leading term of `by`.
fn cancel(field: PrimeField, row: &mut Row, term: Term, (by, lead): &(Row, Term)) {
    let factor = field.mul(field.neg(term.value), field.inverse(lead.value).unwrap_or(0));
    row.add_term_multiple(field, factor, term.power - lead.power, by);
}

/// Splits a basis by row operations into rows whose counted parts have distinct leading columns, and
/// rows whose counted parts are zero. Earlier rows are kept as they are where possible.
pub fn eliminate_columns(field: PrimeField, rows: Vec<Row>, shifts: &[i64], step: i64) -> (Vec<Row>, Vec<Row>) {
    let mut leaders: Vec<Option<(Row, Term)>> = vec![None; shifts.len()];
    let mut vanishing = Vec::new();
    'rows: for mut row in rows {
        while let Some(mut term) = highest(&row, shifts, step, |_, _| true) {
            let Some(leader) = &mut leaders[term.column] else {
                leaders[term.column] = Some((row, term));
                continue 'rows;
            };
            if term.power < leader.1.power {
                (row, term) = std::mem::replace(leader, (row, term));
            }
            cancel(field, &mut row, term, leader);
        }
        vanishing.push(row);
    }
    (leaders.into_iter().flatten().map(|(row, _)| row).collect(), vanishing)
}

/// The remainder of a row modulo rows with distinct leading columns, scaled to lead with 1.
pub fn remainder(field: PrimeField, mut row: Row, basis: &[Row], shifts: &[i64], step: i64) -> Row {
    let mut leaders: Vec<Option<(Row, Term)>> = vec![None; shifts.len()];
    for (row, lead) in basis.iter().filter_map(|row| Some((row, highest(row, shifts, step, |_, _| true)?))) {
        leaders[lead.column] = Some((row.clone(), lead));
    }
    let is_reducible = |column: usize, power| leaders[column].as_ref().is_some_and(|(_, lead)| lead.power <= power);
    while let Some(term) = highest(&row, shifts, step, is_reducible) {
        leaders[term.column].iter().for_each(|leader| cancel(field, &mut row, term, leader));
    }
    let lead = highest(&row, shifts, step, |_, _| true).and_then(|lead| field.inverse(lead.value));
    row.times(&ModPoly::constant(field, lead.unwrap_or(1)))
}

/// The one reduced, monic basis of the module that some rows span, by ascending leading term.
pub fn popov_form(field: PrimeField, rows: Vec<Row>, shifts: &[i64], step: i64) -> Vec<Row> {
    let mut rows = eliminate_columns(field, rows, shifts, step).0;
    rows.arrange_by_key(|row| highest(row, shifts, step, |_, _| true).map(|t| (t.degree, std::cmp::Reverse(t.column))));
    // No term of a row is a multiple of a larger leading term.
    let mut basis = Vec::with_capacity(rows.len());
    for row in rows {
        basis.push(remainder(field, row, &basis, shifts, step));
    }
    basis
}
