//! The relation that a polynomial row has with the rows before it.

mod minors;
mod recurrence;
mod series;

use super::Row;
use super::cosets::Cosets;
use crate::kernel::{self, Sign};
use crate::linear::Echelon;
use crate::univariate::ModPoly;
use crate::{Context, Draw, Error, PrimeField, Result};

/// Values pay from this rank on, if the rows are at least this long, and so many times as long as the rank.
const LEAST_RANK: usize = 4;
const LEAST_LENGTH: usize = 64;
const LENGTH_PER_RANK: usize = 3;

/// Rows that have exactly one relation Σ xₖ·rowₖ = 0 over the rational functions, in which the last occurs.
#[derive(Debug)]
pub struct Dependence {
    rows: Vec<Row>,
    /// Row k is independent of those before it on the first k + 1 of these columns.
    columns: Vec<usize>,
    /// A random point, and the value of each row there.
    point: u32,
    values: Vec<Vec<u32>>,
}

impl Dependence {
    /// Takes rows from `next` until they are dependent.
    pub fn first(
        context: &Context,
        draw: &mut Draw,
        width: usize,
        mut next: impl FnMut() -> Result<Row>,
    ) -> Result<Self> {
        // The rank at a random point is that over the rational functions.
        let field = draw.field();
        let mut found = Self { rows: Vec::new(), columns: Vec::new(), point: draw.element(), values: Vec::new() };
        let mut echelon = Echelon::new(field, width);
        while echelon.rank() == found.rows.len() {
            context.check()?;
            let row = next()?;
            let value = row.at(field, found.point);
            found.columns.extend(echelon.push(&mut value.clone()).into_iter().flatten().map(|pivot| pivot.column));
            found.values.push(value);
            found.rows.push(row);
        }
        Ok(found)
    }

    /// The entries of Σ xₖ·tagₖ, with no common factor and with the last one monic.
    ///
    /// There is a tag for each row. The last is the widest, and those that are narrower end in zeros.
    pub fn combination(&self, context: &Context, draw: &mut Draw, tags: &[Row]) -> Result<Vec<ModPoly>> {
        let length = minors::length_bound(&self.rows, tags);
        let rank = self.columns.len();
        let is_worth_values = rank >= LEAST_RANK && length / rank >= LEAST_LENGTH.max(LENGTH_PER_RANK * rank);
        match is_worth_values.then(|| Cosets::new(draw, length)).flatten() {
            Some(cosets) => self.by_values(context, draw, &cosets, tags),
            None => self.by_series(context, draw, tags),
        }
    }

    fn by_values(&self, context: &Context, draw: &mut Draw, cosets: &Cosets, tags: &[Row]) -> Result<Vec<ModPoly>> {
        let mut entries = minors::combination(context, draw, cosets, &self.rows, &self.columns, tags)?;
        let scale = draw.field().invert(entries.last().map_or(0, ModPoly::leading))?;
        for entry in &mut entries {
            entry.scale(scale);
        }
        Ok(entries)
    }

    fn by_series(&self, context: &Context, draw: &mut Draw, tags: &[Row]) -> Result<Vec<ModPoly>> {
        let field = draw.field();
        let relation = match self.rows.len() {
            1 => vec![ModPoly::one(field)],
            _ => series::relation(context, draw, &self.rows, &self.columns)?,
        };
        if !self.holds_at_point(field, &relation) {
            return Err(Error::Unlucky);
        }
        let mut entries = combine(field, &relation, tags)?;
        ModPoly::cancel(entries.iter_mut().rev(), draw.element())?;
        Ok(entries)
    }

    /// Whether a relation holds among the values of the rows.
    fn holds_at_point(&self, field: PrimeField, relation: &[ModPoly]) -> bool {
        let length = relation.iter().map(ModPoly::length).max().unwrap_or(0);
        let powers: Vec<u32> = field.powers(self.point).take(length).collect();
        let mut sum = vec![0; self.values[0].len()];
        for (factor, value) in relation.iter().zip(&self.values) {
            kernel::add_multiple(field, &mut sum, kernel::dot(field, factor.coefficients(), &powers), value);
        }
        sum.iter().all(|&entry| entry == 0)
    }
}

/// The entries of Σ factorₖ·tagₖ.
fn combine(field: PrimeField, factors: &[ModPoly], tags: &[Row]) -> Result<Vec<ModPoly>> {
    if let Some(product) = Row::from_entries(factors).times_rows(field, tags)? {
        return Ok(product.entries(field));
    }
    let mut sums = vec![ModPoly::zero(field); tags.last().map_or(0, Row::width)];
    for (factor, tag) in factors.iter().zip(tags) {
        for (sum, entry) in sums.iter_mut().zip(tag.entries(field)) {
            sum.add_product(Sign::Plus, factor, &entry);
        }
    }
    Ok(sums)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Rng;

    #[test]
    fn values_and_series_agree() {
        let (context, field) = (Context::new(), PrimeField::new(469_762_049).unwrap());
        let mut draw = Draw::over(field, Rng::new(1));
        for (rank, width, length) in [(1, 1, 3), (2, 3, 1), (4, 4, 30), (7, 9, 70), (33, 33, 5)] {
            // Factors of the rows and of the tags give the minors and their combination a gcd.
            let common = ModPoly::new(field, draw.point(4));
            let mut random = |width: usize| Row::new(width, draw.point(width * length)).times(&common);
            let mut rows: Vec<Row> = (0..rank).map(|_| random(width)).collect();
            let tags: Vec<Row> = (1..=rank + 1).map(&mut random).collect();
            rows.push(if width == rank { random(width) } else { rows[0].times(&common) });
            let mut rows = rows.into_iter();
            let dependence = Dependence::first(&context, &mut draw, width, || Ok(rows.next().unwrap())).unwrap();
            let cosets = Cosets::new(&mut draw, minors::length_bound(&dependence.rows, &tags)).unwrap();
            let by_values = dependence.by_values(&context, &mut draw, &cosets, &tags).unwrap();
            assert!(by_values == dependence.by_series(&context, &mut draw, &tags).unwrap());
        }
    }
}
