//! The basis (x − c)^β, for the centroid c of the critical points.

use manin_algebra::internal::Fraction;
use manin_algebra::{Polynomial, Rational};
use manin_numeric::Connection;

use super::integrals::Row;
use crate::Result;
use crate::translation::Translation;

pub(super) struct Centring {
    /// The centred basis in the monomials, and the monomials in that.
    pub(super) centred: Translation,
    monomials: Translation,
}

/// Σ `factors[k]`·`polynomials[k]`.
fn combination<'a>(
    factors: impl Iterator<Item = &'a Rational>,
    polynomials: impl Iterator<Item = &'a Polynomial>,
) -> Polynomial {
    Polynomial::sum(
        1,
        &factors.zip(polynomials).map(|(factor, polynomial)| polynomial.scaled(factor)).collect::<Vec<_>>(),
    )
}

impl Centring {
    pub(super) fn new(basis: &[Vec<u32>], centre: &[Rational; 2]) -> Result<Self> {
        Ok(Self {
            centred: Translation::new(basis, &centre.clone().map(|c| -c))?,
            monomials: Translation::new(basis, centre)?,
        })
    }

    /// The coordinates of a form in the centred basis, from those in the monomials.
    pub(super) fn row(&self, row: &Row) -> Row {
        (0..row.len()).map(|j| combination(self.monomials.0.iter().map(|monomial| &monomial[j]), row.iter())).collect()
    }

    /// The connection of the centred basis, from that of the monomials.
    pub(super) fn connection(&self, connection: &Connection) -> Connection {
        let size = self.centred.0.len();
        let dense = |entries: &Vec<(usize, Polynomial)>| {
            let mut row = vec![Polynomial::zero(1); size];
            for (column, entry) in entries {
                row[*column] = entry.clone();
            }
            self.row(&row)
        };
        let rows: Vec<Row> = connection.rows.iter().map(dense).collect();
        let entry = |at: usize| combination(self.centred.0[at / size].iter(), rows.iter().map(|row| &row[at % size]));
        let fraction =
            Fraction { denominator: connection.denominator.clone(), numerators: (0..size * size).map(entry).collect() };
        Connection::from_blocks(size, &[(0..size).collect()], fraction)
    }
}
