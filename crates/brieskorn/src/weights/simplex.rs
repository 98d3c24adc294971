//! Whether some affine functions can be positive together, by the simplex method over Q.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use manin_algebra::Rational;
use num_traits::{One, Signed, Zero};

use super::Budget;
use super::flat::Affine;

/// The sign of the greatest s for which all the functions are at least s at some w ≥ 0, or `None` if
/// the budget runs out.
pub(super) fn sign_of_margin(functions: &[Affine], budget: &mut Budget) -> Option<Ordering> {
    // With s = u + least, the point w = 0, u = 0 is feasible, and starts the method.
    let least = functions.iter().map(|function| &function.constant).min()?;
    let mut tableau = Tableau::new(functions, least);
    loop {
        let margin = &tableau.objective[0] + least;
        if margin.is_positive() || functions.iter().all(|function| function.slopes.is_empty()) {
            return Some(margin.cmp(&Rational::zero()));
        }
        let Some(column) = tableau.entering() else { return Some(margin.cmp(&Rational::zero())) };
        let Some(row) = tableau.leaving(column) else { return Some(Ordering::Greater) };
        budget.spend(tableau.rows.len() * tableau.objective.len())?;
        tableau.pivot(row, column);
    }
}

/// Each basic variable, and the objective, as a constant in column 0 plus multiples of the others.
struct Tableau {
    rows: Vec<Vec<Rational>>,
    objective: Vec<Rational>,
    /// The numbers of the variables, by which Bland's rule avoids cycles.
    row_variables: Vec<usize>,
    column_variables: Vec<usize>,
}

impl Tableau {
    /// The rows f(w) − least − u ≥ 0, with the objective u.
    fn new(functions: &[Affine], least: &Rational) -> Self {
        let free: BTreeSet<usize> = functions.iter().flat_map(|function| function.slopes.keys().copied()).collect();
        let row = |function: &Affine| {
            let slopes = free.iter().map(|variable| function.slopes.get(variable).cloned().unwrap_or_default());
            [&function.constant - least, -Rational::one()].into_iter().chain(slopes).collect()
        };
        let width = free.len() + 2;
        let mut objective = vec![Rational::zero(); width];
        objective[1] = Rational::one();
        Self {
            rows: functions.iter().map(row).collect(),
            objective,
            row_variables: (width..width + functions.len()).collect(),
            column_variables: (0..width).collect(),
        }
    }

    /// The first variable that raises the objective.
    fn entering(&self) -> Option<usize> {
        let raising = (1..self.objective.len()).filter(|&column| self.objective[column].is_positive());
        raising.min_by_key(|&column| self.column_variables[column])
    }

    /// The first of the rows that reach zero soonest as that variable grows.
    fn leaving(&self, column: usize) -> Option<usize> {
        let falling = (0..self.rows.len()).filter(|&row| self.rows[row][column].is_negative());
        falling.min_by_key(|&row| (-(&self.rows[row][0] / &self.rows[row][column]), self.row_variables[row]))
    }

    /// Solves a row for the variable of a column, and puts that into the other rows.
    fn pivot(&mut self, row: usize, column: usize) {
        let mut solved = std::mem::take(&mut self.rows[row]);
        let scale = -std::mem::replace(&mut solved[column], -Rational::one()).recip();
        for entry in &mut solved {
            *entry *= &scale;
        }
        for other in self.rows.iter_mut().chain([&mut self.objective]).filter(|other| !other.is_empty()) {
            let factor = std::mem::take(&mut other[column]);
            for (entry, term) in other.iter_mut().zip(&solved).filter(|(_, term)| !factor.is_zero() && !term.is_zero())
            {
                *entry += &factor * term;
            }
        }
        self.rows[row] = solved;
        std::mem::swap(&mut self.row_variables[row], &mut self.column_variables[column]);
    }
}
