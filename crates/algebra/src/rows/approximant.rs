//! Modules of polynomial rows that are known through their values at points.

use super::{Row, popov_form};
use crate::kernel;
use crate::{Draw, Error, PrimeField, Result};

/// A reduced basis of the rows r(t) that meet a growing list of conditions r(x)·c = 0.
///
/// Each condition multiplies one row by t − x, and chooses the row of least degree that it can. So
/// the rows that meet the conditions at every point stop changing once the others have outgrown them.
#[derive(Clone, Debug)]
pub struct Approximants {
    field: PrimeField,
    rows: Vec<Row>,
    degrees: Vec<i64>,
    /// The degree of t.
    step: i64,
}

impl Approximants {
    /// No conditions yet. Entry j of a row counts with degree `shifts[j]`, and t with degree `step`.
    pub fn new(field: PrimeField, shifts: &[i64], step: i64) -> Self {
        Self {
            field,
            rows: (0..shifts.len()).map(|i| Row::unit(shifts.len(), i)).collect(),
            degrees: shifts.to_vec(),
            step,
        }
    }

    /// The basis.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Imposes r(x)·c = 0 for each of the `conditions` c, and returns the rows that met them already.
    pub fn impose(&mut self, x: u32, conditions: &[u32]) -> Vec<usize> {
        let (field, width) = (self.field, self.rows.len());
        let powers: Vec<u32> = field.powers(x).take(self.rows.iter().map(Row::length).max().unwrap_or(0)).collect();
        let residual = |row: &Row| {
            let value = row.value(field, &powers);
            conditions.chunks_exact(width).map(|condition| kernel::dot(field, &value, condition)).collect()
        };
        let residuals = self.rows.iter().map(residual).collect();
        self.cancel(x, residuals)
    }

    /// The same for any conditions that a row meets once it is multiplied by t − x, such as the vanishing of the
    /// next term of a series at x. `residuals` holds what each row gives for each condition.
    pub fn cancel(&mut self, x: u32, mut residuals: Vec<Vec<u32>>) -> Vec<usize> {
        let (field, width) = (self.field, self.rows.len());
        let conditions = residuals.first().map_or(0, Vec::len);
        let settled = (0..width).filter(|&i| residuals[i].iter().all(|&r| r == 0)).collect();
        for condition in 0..conditions {
            let failing = (0..width).filter(|&i| residuals[i][condition] != 0);
            let Some(pivot) = failing.min_by_key(|&i| self.degrees[i]) else { continue };
            let row = std::mem::replace(&mut self.rows[pivot], Row::zero(width));
            let residual = std::mem::replace(&mut residuals[pivot], vec![0; conditions]);
            let scale = field.neg(field.inverse(residual[condition]).unwrap_or(0));
            for (other, residuals) in self.rows.iter_mut().zip(&mut residuals).filter(|(_, r)| r[condition] != 0) {
                let multiplier = field.mul(residuals[condition], scale);
                other.add_term_multiple(field, multiplier, 0, &row);
                kernel::add_multiple(field, residuals, multiplier, &residual);
            }
            self.rows[pivot].add_term_multiple(field, 1, 1, &row);
            self.rows[pivot].add_term_multiple(field, field.neg(x), 0, &row);
            self.degrees[pivot] += self.step;
        }
        settled
    }
}

/// The Popov basis of the polynomial rows that lie in a subspace which moves rationally with t.
///
/// `annihilator` gives a basis of the column vectors that annihilate the subspace at a point. The
/// work follows the degree of the answer.
/// Entry j of a row counts with degree `shifts[j]`, and t with `step`.
pub fn saturation(
    draw: &mut Draw,
    shifts: &[i64],
    step: i64,
    mut annihilator: impl FnMut(u32) -> Result<Vec<u32>>,
) -> Result<Vec<Row>> {
    let mut approximants = Approximants::new(draw.field(), shifts, step);
    let mut codimension = None;
    loop {
        let x = draw.element();
        let conditions = annihilator(x)?;
        let count = conditions.len() / shifts.len().max(1);
        if *codimension.get_or_insert(count) != count {
            return Err(Error::Unlucky);
        }
        let settled = approximants.impose(x, &conditions);
        if settled.len() + count == shifts.len() {
            return Ok(popov_form(
                draw.field(),
                settled.iter().map(|&i| approximants.rows[i].clone()).collect(),
                shifts,
                step,
            ));
        }
    }
}
