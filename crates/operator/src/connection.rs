//! Connections, and the coordinates of their sections. The polynomials are in the parameters.

use manin_algebra::internal::Fraction;
use manin_algebra::{Context, Polynomial};

use crate::Result;

/// The coordinates of a form in the basis: `numerators[i]`/`denominator` for element i.
///
/// It is in lowest terms: integer polynomials with no common factor, numerical or not, and a
/// denominator with a positive leading coefficient.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coordinates {
    /// The common denominator.
    pub denominator: Polynomial,
    /// One numerator for each element of the basis.
    pub numerators: Vec<Polynomial>,
}

#[doc(hidden)]
impl Coordinates {
    /// The coordinates in a basis of some size that are zero but for a fraction at the given indices.
    pub fn scatter(size: usize, indices: &[usize], fraction: Fraction<Polynomial>) -> Self {
        let mut numerators = vec![Polynomial::zero(fraction.denominator.variables()); size];
        for (&index, numerator) in indices.iter().zip(fraction.numerators) {
            numerators[index] = numerator;
        }
        Self { denominator: fraction.denominator, numerators }
    }
}

#[doc(hidden)]
impl From<Fraction<Polynomial>> for Coordinates {
    fn from(Fraction { denominator, numerators }: Fraction<Polynomial>) -> Self {
        Self { denominator, numerators }
    }
}

/// The matrix M of ∇ along one parameter, with ∇(basis) = M·(basis), in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Connection {
    /// The common denominator.
    pub denominator: Polynomial,
    /// Row i is the image of element i: the columns, ascending, whose numerators are not zero.
    pub rows: Vec<Vec<(usize, Polynomial)>>,
}

impl Connection {
    /// The matrix with these numerators, row by row, over a denominator. Their common factor is dropped.
    ///
    /// ```
    /// use manin_operator::{Connection, Context, Polynomial};
    ///
    /// let [zero, t, square] = ["0", "2t", "4t^2"].map(|text| Polynomial::parse(text, &["t"]).unwrap());
    /// let connection = Connection::new(vec![vec![zero, square.clone()], vec![t.clone(), t]], square, &Context::new())?;
    /// assert_eq!(connection.denominator.to_text(&["t"]), "2*t");
    /// # Ok::<(), manin_operator::Error>(())
    /// ```
    ///
    /// # Errors
    /// A matrix that is not square, a zero denominator, a limit or a cancellation.
    pub fn new(numerators: Vec<Vec<Polynomial>>, denominator: Polynomial, context: &Context) -> Result<Self> {
        let size = numerators.len();
        if numerators.iter().any(|row| row.len() != size) {
            return Err(manin_algebra::Error::Mismatch("the matrix of a connection must be square").into());
        } else if denominator.is_zero() {
            return Err(manin_algebra::Error::DivisionByZero.into());
        }
        let parts: Vec<Polynomial> = std::iter::once(denominator).chain(numerators.into_iter().flatten()).collect();
        let mut numerators = Polynomial::cancel(&parts, context)?;
        let denominator = numerators.remove(0);
        Ok(Self::from_blocks(size, &[(0..size).collect()], Fraction { denominator, numerators }))
    }

    /// The matrix of some size whose numerators are the square blocks of the given indices, row by row.
    #[doc(hidden)]
    pub fn from_blocks(size: usize, blocks: &[Vec<usize>], fraction: Fraction<Polynomial>) -> Self {
        let mut entries = fraction.numerators.into_iter();
        let mut rows = vec![Vec::new(); size];
        for block in blocks {
            for &row in block {
                rows[row] = block.iter().copied().zip(entries.by_ref()).filter(|(_, entry)| !entry.is_zero()).collect();
            }
        }
        Self { denominator: fraction.denominator, rows }
    }

    /// The numerator of an entry, which is zero outside the matrix.
    pub fn entry(&self, row: usize, column: usize) -> Polynomial {
        let found = self.rows.get(row).and_then(|row| row.iter().find(|(own, _)| *own == column));
        found.map_or_else(|| Polynomial::zero(self.denominator.variables()), |(_, entry)| entry.clone())
    }
}
