//! The pivots of the elimination as functions of t, and the values of t that they exclude.

use manin_algebra::internal::{on_line, univariate};
use manin_algebra::{self as algebra, Image, Matrix, Polynomial, lift};
use manin_brieskorn::internal::{Plan, Request, Rows};

use crate::matrix::power_of_x0;
use crate::{HodgeStructure, Result};

/// The entry `numerator`/`denominator`·x₀^`power` that a step divides by, in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pivot {
    /// The row.
    pub row: usize,
    /// The column β, whose d_β is `power`.
    pub column: usize,
    /// A polynomial in t.
    pub numerator: Polynomial,
    /// A polynomial in t.
    pub denominator: Polynomial,
    /// The power of x₀.
    pub power: u64,
}

/// The elimination of A_t. The three polynomials are monic and squarefree.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Elimination {
    /// The pivots in the order of the steps, which is from the last row to the first.
    pub pivots: Vec<Pivot>,
    /// The polynomial of the set C̃ where a pivot vanishes: `critical`·`other`.
    pub excluded: Polynomial,
    /// The polynomial of the critical values.
    pub critical: Polynomial,
    /// The polynomial of the excluded values whose fibres are smooth.
    pub other: Polynomial,
}

/// The values of the pivots of a matrix at the given places, or [`algebra::Error::Unlucky`] if one is zero.
pub(crate) fn pivot_values(matrix: &Matrix, places: &[(usize, usize)]) -> algebra::Result<Vec<u32>> {
    let entries = places.iter().flat_map(|&(row, _)| places.iter().map(move |&(_, column)| matrix[(row, column)]));
    let pivots = Matrix::from_rows(matrix.field(), places.len(), places.len(), entries.collect()).pivots();
    let value = |(step, pivot): (usize, Option<algebra::internal::Pivot>)| {
        Some(pivot.filter(|pivot| pivot.column == step)?.value)
    };
    pivots.into_iter().enumerate().map(value).collect::<Option<_>>().ok_or(algebra::Error::Unlucky)
}

impl HodgeStructure {
    /// The pivots that gave the d_β, and the excluded set.
    ///
    /// # Errors
    /// [`Error::NeedsFixedPolynomial`](crate::Error::NeedsFixedPolynomial), a limit or a cancellation.
    pub fn elimination(&self) -> Result<Elimination> {
        let tame = self.fixed("the elimination")?;
        let plan = Plan::new(tame, Request::multiplication(Rows::Split))?;
        let blocks = plan.indices();
        let steps = |block: &Vec<usize>| {
            (0..block.len())
                .rev()
                .map(|row| (row, block.partition_point(|&index| index < self.columns[block[row]])))
                .collect()
        };
        let places: Vec<Vec<(usize, usize)>> = blocks.iter().map(steps).collect();
        let lifted = lift(tame.context(), "pivots", &format_args!("{:?}, {plan}", self.columns), |draw| {
            let (field, fibres) = (draw.field(), plan.modulo(draw.field())?);
            let (mut image, mut excluded, mut critical) = (Image::new(Vec::new()), vec![1], vec![1]);
            let include =
                |set: &[u32], roots: &[u32]| univariate::squarefree(field, univariate::multiply(field, set, roots));
            for (sector, places) in fibres.at(&[])?.iter().zip(&places) {
                let pivots = on_line(draw, |t, _| {
                    tame.context().check()?;
                    let mut matrix = sector.lattice[0].clone();
                    matrix.add_to_diagonal(field.neg(t));
                    Ok(pivot_values(&matrix, places)?
                        .into_iter()
                        .map(|value| vec![field.mul(value, field.reduce(tame.degree()))])
                        .collect())
                })?;
                pivots.iter().for_each(|pivot| image.push_group([&pivot.denominator, &pivot.numerators[0]]));
                let product = pivots
                    .iter()
                    .fold(vec![1], |product, pivot| univariate::multiply(field, &product, &pivot.numerators[0]));
                (excluded, critical) = (
                    include(&excluded, &product)?,
                    include(&critical, &sector.lattice[0].characteristic_polynomial()?)?,
                );
            }
            image.push_group([&critical]);
            image.push_group([&univariate::exact_quotient(field, excluded.clone(), &critical)?]);
            image.push_group([&excluded]);
            Ok(image)
        })?;
        let mut groups = lifted.without_denominators().into_polynomials(1);
        let sets = groups.split_off(self.columns.len());
        let pivot = |(&row, mut fraction): (&usize, Vec<Polynomial>)| {
            let (column, numerator) = (self.columns[row], fraction.swap_remove(1));
            Pivot {
                row,
                column,
                numerator,
                denominator: fraction.swap_remove(0),
                power: power_of_x0(tame, (row, column)),
            }
        };
        let mut pivots: Vec<Pivot> =
            blocks.iter().flat_map(|block| block.iter().rev()).zip(groups).map(pivot).collect();
        pivots.sort_by_key(|pivot| std::cmp::Reverse(pivot.row));
        Ok(Elimination {
            pivots,
            critical: sets[0][0].monic(),
            other: sets[1][0].monic(),
            excluded: sets[2][0].monic(),
        })
    }
}
