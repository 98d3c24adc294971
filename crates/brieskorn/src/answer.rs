//! The answers. Their polynomials are in the [parameters](crate::Fibration::parameters).

use manin_algebra::{Polynomial, Rational};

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

impl Coordinates {
    /// From the denominator, then the numerators at the given indices.
    #[doc(hidden)]
    pub fn scatter(size: usize, indices: &[usize], mut group: Vec<Polynomial>) -> Self {
        let denominator = group.remove(0);
        let mut numerators = vec![Polynomial::zero(denominator.variables()); size];
        indices.iter().zip(group).for_each(|(&index, numerator)| numerators[index] = numerator);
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
    /// From the denominator, then the square blocks of the given indices, row by row.
    pub(crate) fn from_blocks(size: usize, blocks: &[Vec<usize>], group: Vec<Polynomial>) -> Self {
        let (mut entries, mut rows) = (group.into_iter(), vec![Vec::new(); size]);
        let denominator = entries.next().unwrap_or_else(|| Polynomial::one(0));
        for block in blocks {
            for &row in block {
                rows[row] = block.iter().copied().zip(entries.by_ref()).filter(|(_, entry)| !entry.is_zero()).collect();
            }
        }
        Self { denominator, rows }
    }

    /// The numerator of an entry, which is zero outside the matrix.
    pub fn entry(&self, row: usize, column: usize) -> Polynomial {
        let found = self.rows.get(row).and_then(|row| row.iter().find(|entry| entry.0 == column));
        found.map_or_else(|| Polynomial::zero(self.denominator.variables()), |entry| entry.1.clone())
    }
}

/// Polynomials that vanish where the fibre is singular.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Discriminant {
    /// det(t − A_f), for the multiplication A_f by f in the Milnor algebra. For a family, the monic
    /// numerator of det A_f.
    pub characteristic: Polynomial,
    /// The minimal polynomial of A_f. For a family, the part of `characteristic` that divides the
    /// denominator of 1/f in the Milnor algebra.
    pub minimal: Polynomial,
}

/// The constant matrices with t·ω = Σ Aₖ·bᵏ·ω, where b is the inverse of ∇ on H″.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lattice {
    /// A₀ = A_f, A₁ and so on to the last that is not zero, each as its nonzero entries, row by row.
    pub t_action: Vec<Vec<(usize, usize, Rational)>>,
}
