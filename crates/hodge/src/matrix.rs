//! The matrices A_F and A_t of §6, and the row operation GE.

use manin_algebra::{Polynomial, Rational};
use manin_brieskorn::Tame;

use crate::{Error, Result};

/// A matrix whose entry (β, β′) is a rational function of t times x₀^K, with K = d − 1 + deg x^β − deg x^β′.
///
/// Its polynomials are in the two variables t and x₀.
///
/// ```
/// use manin_brieskorn::Tame;
/// use manin_hodge::GradedMatrix;
///
/// let mut matrix = GradedMatrix::a_t(&Tame::parse("x*y*(x + y - 1)")?)?;
/// assert_eq!(matrix.numerators()[1][1].to_text(&["t", "x0"]), "-3*t*x0^2 - 1/6*x0^2");
/// matrix.eliminate(3, 1, 0)?;
/// assert!(matrix.numerators()[1][0].is_zero());
/// # Ok::<(), manin_hodge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GradedMatrix {
    tame: Tame,
    /// Polynomials in t, over one denominator for each row.
    rows: Vec<Vec<Polynomial>>,
    denominators: Vec<Polynomial>,
}

impl GradedMatrix {
    /// A_F: the multiplication by ∂F/∂x₀, for the homogenisation F of f.
    ///
    /// # Errors
    /// A limit or a cancellation.
    #[doc(alias = "muldF")]
    pub fn a_f(tame: &Tame) -> Result<Self> {
        let (size, d) = (tame.basis().len(), Rational::from_integer(tame.degree().into()));
        tame.context().limits().check_residues(&[size, size, size_of::<Polynomial>() / 2])?;
        let mut rows = vec![vec![Polynomial::zero(1); size]; size];
        for (i, j, value) in tame.lattice()?.t_action.first().into_iter().flatten() {
            rows[*i][*j] = Polynomial::constant(1, &(value * &d));
        }
        Ok(Self { tame: tame.clone(), rows, denominators: vec![Polynomial::one(1); size] })
    }

    /// A_t = A_F − t·d·x₀^(d−1).
    ///
    /// # Errors
    /// A limit or a cancellation.
    pub fn a_t(tame: &Tame) -> Result<Self> {
        let (mut matrix, shift) =
            (Self::a_f(tame)?, Polynomial::variable(1, 0).scaled(&Rational::from_integer(tame.degree().into())));
        matrix.rows.iter_mut().enumerate().for_each(|(i, row)| row[i] = &row[i] - &shift);
        Ok(matrix)
    }

    /// The entries times the denominators of their rows.
    pub fn numerators(&self) -> Vec<Vec<Polynomial>> {
        let row = |(i, row): (usize, &Vec<Polynomial>)| {
            row.iter().enumerate().map(|(j, entry)| graded(&self.tame, (i, j), entry)).collect()
        };
        self.rows.iter().enumerate().map(row).collect()
    }

    /// The monic denominator of each row, in t alone. They are 1 until a row operation divides.
    pub fn denominators(&self) -> &[Polynomial] {
        &self.denominators
    }

    /// GE: subtracts from the `target` row the multiple of the `source` row that clears a column.
    /// Returns the polynomial in t whose roots the division excludes.
    ///
    /// # Errors
    /// [`Error::RowOperation`] if the pivot is zero, or the source has the higher degree.
    #[doc(alias = "GE")]
    pub fn eliminate(&mut self, source: usize, target: usize, column: usize) -> Result<Polynomial> {
        let degree = |index: usize| self.tame.basis().get(index).map(|monomial| self.tame.order().degree(monomial));
        if source == target || [source, target, column].iter().any(|&index| degree(index).is_none()) {
            return Err(Error::RowOperation("GE needs two different rows and a column of the matrix"));
        } else if degree(source) > degree(target) {
            return Err(Error::RowOperation("GE needs a source row of no higher degree than the target"));
        } else if self.rows[source][column].is_zero() {
            return Err(Error::RowOperation("GE needs a pivot that is not zero"));
        }
        let (pivot, entry, context) = (&self.rows[source][column], &self.rows[target][column], self.tame.context());
        let mut fraction = vec![self.denominators[target].times(pivot)?];
        for (own, other) in self.rows[target].iter().zip(&self.rows[source]) {
            fraction.push(&own.times(pivot)? - &other.times(entry)?);
        }
        let excluded = Polynomial::cancel(&[pivot.clone(), self.denominators[source].clone()], context)?[0].monic();
        let fraction = Polynomial::cancel(&fraction, context)?;
        let scale = fraction[0].leading_coefficient().recip();
        self.rows[target] = fraction[1..].iter().map(|numerator| numerator.scaled(&scale)).collect();
        self.denominators[target] = fraction[0].monic();
        Ok(excluded)
    }

    /// The numerators without their powers of x₀.
    pub(crate) fn in_t(&self) -> &[Vec<Polynomial>] {
        &self.rows
    }
}

/// The power K of x₀ at a place. Where it would be negative, the entry is zero.
pub(crate) fn power_of_x0(tame: &Tame, (row, column): (usize, usize)) -> u64 {
    let degree = |index: usize| tame.order().degree(&tame.basis()[index]);
    (tame.degree() - 1 + degree(row)).saturating_sub(degree(column))
}

fn graded(tame: &Tame, place: (usize, usize), entry: &Polynomial) -> Polynomial {
    entry.map_terms(2, |monomial, numerator, image| {
        (image[0], image[1]) = (monomial[0], power_of_x0(tame, place) as u32);
        Some(numerator.clone())
    })
}
