//! A run of F4, recorded so that it can be repeated on other coefficients.

use manin_algebra::internal::Reducers;
use manin_algebra::{Context, Error, PrimeField, Result};

use super::harvest::Harvest;
use super::step::{self, Step};

/// The matrices of a run, without the rows that reduced to zero.
#[derive(Clone, Debug, Default)]
pub struct Trace(pub(super) Vec<Recorded>);

#[derive(Clone, Debug)]
pub(super) struct Recorded {
    pub(super) reducers: Reducers,
    pub(super) step: Step,
    /// For each part, the pivots of its new elements and their tails. There are no pivots if the rows
    /// are tails that are only reduced.
    pub(super) outcomes: Vec<(Vec<usize>, Harvest)>,
}

impl Trace {
    /// From the coefficients of the generators to the array that goes with the learnt skeleton.
    ///
    /// # Errors
    /// [`Error::Unlucky`] if a pivot or a monomial differs from the learnt run: then one of the two
    /// is degenerate. A row that vanished by accident in the learnt run goes unnoticed.
    pub fn replay(&self, context: &Context, field: PrimeField, mut coefficients: Vec<u32>) -> Result<Vec<u32>> {
        for Recorded { reducers, step, outcomes } in &self.0 {
            let remainders = step.remainders(context, reducers, field, &coefficients)?;
            for ((part, mut rows), (pivots, harvest)) in step.parts.iter().zip(remainders).zip(outcomes) {
                if !pivots.is_empty() {
                    let mut echelon = part.echelon(field);
                    echelon.push(rows.entries_mut());
                    let (found, tails) = step::tails(echelon);
                    rows = if found == *pivots { tails } else { return Err(Error::Unlucky) };
                }
                harvest.gather(&rows, &mut coefficients)?;
            }
        }
        Ok(coefficients)
    }
}
