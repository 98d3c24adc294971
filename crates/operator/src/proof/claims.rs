//! Answers as combinations of forms that should have no periods.

use manin_algebra::internal::ensure;
use manin_algebra::{Context, Polynomial, Rational, Result};

use super::{Forms, Hypersurface, check_lowest_terms};
use crate::{Connection, Coordinates};

/// Proves that some polynomials, with values put in, are a multiple of a claim that is in lowest terms. The first of each
/// is a denominator.
pub fn check_values<'p>(
    proved: impl Iterator<Item = &'p Polynomial>,
    values: &[Option<Rational>],
    claimed: impl Iterator<Item = &'p Polynomial>,
    context: &Context,
) -> Result<()> {
    let proved: Vec<Polynomial> = proved.map(|part| part.at(values)).collect::<Result<_>>()?;
    let claimed: Vec<&Polynomial> = claimed.collect();
    ensure(
        proved.len() == claimed.len() && proved.first().is_some_and(|first| !first.is_zero()),
        "the answer has no such value",
    )?;
    check_lowest_terms(claimed[0], claimed.iter().copied(), context)?;
    if !proved.iter().eq(claimed.iter().copied()) {
        for (own, other) in proved.iter().zip(&claimed) {
            ensure(own.times(claimed[0])? == other.times(&proved[0])?, "the value is wrong")?;
        }
    }
    Ok(())
}

impl Forms {
    /// These forms over a denominator, less their claimed coordinates in a basis, which are proved to be in lowest terms.
    pub fn less_coordinates(
        &self,
        denominator: &Polynomial,
        basis: &[Self],
        claim: &Coordinates,
        context: &Context,
    ) -> Result<Self> {
        let fits = claim.numerators.len() == basis.len() && claim.denominator.variables() == denominator.variables();
        ensure(fits, "the coordinates have the wrong size")?;
        check_lowest_terms(&claim.denominator, &claim.numerators, context)?;
        let factors = claim.numerators.iter().map(|entry| entry.times(&-denominator)).collect::<Result<Vec<_>>>()?;
        Self::combination(factors.into_iter().zip(basis).chain([(claim.denominator.clone(), self)]))
    }
}

impl Hypersurface {
    /// The derivative of each element of a basis less its row of a matrix, which is proved to be in lowest terms.
    pub fn derivatives_less_rows(
        &self,
        basis: &[Forms],
        direction: usize,
        claim: &Connection,
        context: &Context,
    ) -> Result<Vec<Forms>> {
        let Connection { denominator, rows } = claim;
        let is_square = rows.len() == basis.len() && rows.iter().flatten().all(|(column, _)| *column < rows.len());
        ensure(
            is_square && self.terms.0.values().all(|c| c.variables() == denominator.variables()),
            "the connection has the wrong size",
        )?;
        check_lowest_terms(denominator, rows.iter().flatten().map(|(_, entry)| entry), context)?;
        let difference = |(element, row): (&Forms, &Vec<(usize, Polynomial)>)| {
            let derivative = self.derivative(element, direction)?;
            let terms = row.iter().map(|(column, entry)| (-entry, &basis[*column]));
            Forms::combination(terms.chain([(denominator.clone(), &derivative)]))
        };
        basis.iter().zip(rows).map(difference).collect()
    }
}
