//! The pivots of the elimination as functions of t, and the values of t that they exclude.

use manin_algebra::internal::{Arrange, Fraction, ModPoly, on_line};
use manin_algebra::{self as algebra, Draw, Image, Matrix, Polynomial, lift};
use manin_brieskorn::Tame;
use manin_brieskorn::internal::{Plan, Request, Rows, Sector};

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
            let field = draw.field();
            let mut image = Image::new(Vec::new());
            let mut excluded = ModPoly::one(field);
            let mut critical = ModPoly::one(field);
            for (sector, places) in plan.modulo(field)?.at(&[])?.iter().zip(&places) {
                let pivots = pivots_in_t(tame, sector, places, draw)?;
                for pivot in &pivots {
                    image.push_polynomials(pivot.parts());
                }
                let product = ModPoly::product(field, pivots.iter().flat_map(|pivot| &pivot.numerators));
                excluded = (&excluded * &product).squarefree()?;
                critical =
                    (&critical * &ModPoly::new(field, sector.lattice[0].characteristic_polynomial()?)).squarefree()?;
            }
            for set in [&critical, &excluded.clone().exact_quotient(&critical)?, &excluded] {
                image.push_polynomials([set]);
            }
            Ok(image)
        })?;
        let mut fractions = lifted.into_fractions(1)?;
        // The last three groups are one polynomial each.
        let sets: Vec<Polynomial> = fractions.drain(self.columns.len()..).map(|set| set.denominator.monic()).collect();
        let [critical, other, excluded] = sets.try_into().map_err(|_| algebra::Error::Unlucky)?;
        let pivot = |(&row, Fraction { denominator, mut numerators }): (&usize, Fraction<Polynomial>)| {
            let column = self.columns[row];
            Pivot {
                row,
                column,
                numerator: numerators.swap_remove(0),
                denominator,
                power: power_of_x0(tame, (row, column)),
            }
        };
        let mut pivots: Vec<Pivot> =
            blocks.iter().flat_map(|block| block.iter().rev()).zip(fractions).map(pivot).collect();
        pivots.arrange_by_key(|pivot| std::cmp::Reverse(pivot.row));
        Ok(Elimination { pivots, excluded, critical, other })
    }
}

/// The pivots of d·(A₀ − t) on a sector, each as a fraction of its own.
fn pivots_in_t(
    tame: &Tame,
    sector: &Sector,
    places: &[(usize, usize)],
    draw: &mut Draw,
) -> algebra::Result<Vec<Fraction<ModPoly>>> {
    let field = draw.field();
    on_line(draw, |t, _| {
        tame.context().check()?;
        let mut matrix = sector.lattice[0].clone();
        matrix.add_to_diagonal(field.neg(t));
        let values = pivot_values(&matrix, places)?;
        Ok(values.into_iter().map(|value| vec![field.mul(value, field.reduce(tame.degree()))]).collect())
    })
}
