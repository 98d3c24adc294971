//! The basis (x − c)^β, for the centroid c of the critical points.
//!
//! Far from the origin the integrals of the monomials x^β are nearly proportional, and bounds on their connection are
//! poor. A divisor of a basis monomial is one too, so the two bases differ by a constant matrix.

use manin_algebra::internal::Fraction;
use manin_algebra::{Polynomial, Rational};
use manin_numeric::{Ball, Connection, Matrix};

use super::integrals::Row;
use crate::Result;

pub(super) struct Centring {
    /// The centred basis in the monomials, and the monomials in that.
    centred: Vec<Vec<Rational>>,
    monomials: Vec<Vec<Rational>>,
}

/// The coordinates of each (x + `shift`)^β.
fn shifted(basis: &[Vec<u32>], shift: [Rational; 2]) -> Result<Vec<Vec<Rational>>> {
    let [x, y] = [0, 1].map(|axis| Polynomial::variable(2, axis) + Polynomial::constant(2, &shift[axis]));
    let row = |monomial: &Vec<u32>| {
        let expanded = x.pow(monomial[0])?.times(&y.pow(monomial[1])?)?;
        Ok(basis.iter().map(|other| expanded.coefficient(other)).collect())
    };
    basis.iter().map(row).collect()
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
        Ok(Self { centred: shifted(basis, centre.clone().map(|c| -c))?, monomials: shifted(basis, centre.clone())? })
    }

    /// The coordinates of a form in the centred basis, from those in the monomials.
    pub(super) fn row(&self, row: &Row) -> Row {
        (0..row.len()).map(|j| combination(self.monomials.iter().map(|monomial| &monomial[j]), row.iter())).collect()
    }

    /// The integrals of the centred basis, from those of the monomials.
    pub(super) fn integrals(&self, integrals: &Matrix, precision: u32) -> Result<Matrix> {
        let size = self.centred.len();
        Ok(Matrix::from_fn(size, size, |i, j| Ball::from_rational(&self.centred[i][j], precision))
            .mul(integrals, precision)?)
    }

    /// The connection of the centred basis, from that of the monomials.
    pub(super) fn connection(&self, connection: &Connection) -> Connection {
        let size = self.centred.len();
        let dense = |entries: &Vec<(usize, Polynomial)>| {
            let mut row = vec![Polynomial::zero(1); size];
            for (column, entry) in entries {
                row[*column] = entry.clone();
            }
            self.row(&row)
        };
        let rows: Vec<Row> = connection.rows.iter().map(dense).collect();
        let entry = |at: usize| combination(self.centred[at / size].iter(), rows.iter().map(|row| &row[at % size]));
        let fraction =
            Fraction { denominator: connection.denominator.clone(), numerators: (0..size * size).map(entry).collect() };
        Connection::from_blocks(size, &[(0..size).collect()], fraction)
    }
}
