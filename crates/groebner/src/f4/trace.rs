//! A run of F4, recorded so that it can be repeated on other coefficients.

use manin_algebra::internal::Reducers;
use manin_algebra::{Context, Error, PrimeField, Result};

use super::harvest::Harvest;
use super::step::{self, Step};

/// The matrices of a run, without the rows that reduced to zero.
#[derive(Clone, Debug, Default)]
pub struct Trace(Vec<Recorded>);

#[derive(Clone, Debug)]
struct Recorded {
    reducers: Reducers,
    step: Step,
    /// The pivots of the new elements, or `None` if the rows are tails that are only reduced.
    pivots: Option<Vec<usize>>,
    harvest: Harvest,
}

impl Trace {
    pub(super) fn record(&mut self, reducers: Reducers, step: Step, pivots: Option<Vec<usize>>, harvest: Harvest) {
        self.0.push(Recorded { reducers, step, pivots, harvest });
    }

    pub(super) fn extend(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    /// From the coefficients of the generators to the array that goes with the learnt skeleton.
    ///
    /// # Errors
    /// [`Error::Unlucky`] if a pivot or a monomial differs from the learnt run: then one of the two
    /// is degenerate. A row that vanished by accident in the learnt run goes unnoticed.
    pub fn replay(&self, context: &Context, field: PrimeField, mut coefficients: Vec<u32>) -> Result<Vec<u32>> {
        for Recorded { reducers, step, pivots, harvest } in &self.0 {
            let mut rows = step.remainders(context, reducers, field, &coefficients)?;
            if let Some(expected) = pivots {
                let mut echelon = step.echelon(field);
                echelon.push(rows.entries_mut());
                let (found, tails) = step::tails(&mut echelon);
                rows = if found == *expected { tails } else { return Err(Error::Unlucky) };
            }
            harvest.gather(&rows, &mut coefficients)?;
        }
        Ok(coefficients)
    }
}
