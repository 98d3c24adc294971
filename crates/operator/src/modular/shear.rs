//! A change of basis that removes the poles at which only the basis is at fault.
//!
//! A basis of monomials degenerates at the roots of a factor A of the denominator. There M = M̃/(A·B) has a simple pole,
//! whose residue has rank 1 and the eigenvalue 1, and a flat section is w/A for the row w of that residue. The basis
//! and w/A span a module on which the connection has no such pole. Its dual is that of the columns c with w·c = 0
//! modulo A. If U has a basis of those, a row r has the new coordinates r·U, and the new matrix is U⁻¹·(M·U − U′).
//!
//! An operator does not depend on the basis. But with these poles, all its minors would have a high power of A as a factor.

use manin_algebra::internal::{Echelon, Fraction, ModPoly, Row, Sign, scale};
use manin_algebra::{Draw, Error, Matrix, PrimeField, Result};

use super::expanded::layers;
use super::sketch::{Sketch, combination, coprime_part};

/// The change pays if the matrix has at least this size, and it removes at least one in so many poles.
const LEAST_SIZE: usize = 4;
const SHARE: usize = 5;

/// The same connection and row in a basis with fewer poles, if there is one that is worth finding.
pub(super) fn with_fewer_poles(
    draw: &mut Draw,
    [matrix, row]: [Fraction<ModPoly>; 2],
) -> Result<[Fraction<ModPoly>; 2]> {
    let size = row.numerators.len();
    let Some(poles) = Removable::find(size, &matrix, draw)? else { return Ok([matrix, row]) };
    let basis = poles.dual_basis();
    let Some(sheared) = poles.sheared(&matrix, &basis)? else { return Ok([matrix, row]) };
    let coordinate = |column: &Row| scalar_product(&row.numerators, &column.entries(draw.field()));
    let numerators = basis.iter().map(coordinate).collect();
    Ok([sheared, Fraction { numerators, denominator: row.denominator }])
}

fn scalar_product(row: &[ModPoly], column: &[ModPoly]) -> ModPoly {
    let mut sum = ModPoly::zero(row[0].field());
    for (a, b) in row.iter().zip(column) {
        sum.add_product(Sign::Plus, a, b);
    }
    sum
}

/// The poles that a change of basis removes.
struct Removable {
    /// A.
    factor: ModPoly,
    /// w, which vanishes at none of its roots.
    residue: Vec<ModPoly>,
}

impl Removable {
    fn find(size: usize, matrix: &Fraction<ModPoly>, draw: &mut Draw) -> Result<Option<Self>> {
        let Fraction { denominator, numerators } = matrix;
        let pays = |factor: &ModPoly| factor.degree() >= size.max(denominator.degree() / SHARE);
        if size < LEAST_SIZE || !pays(denominator) {
            return Ok(None);
        }
        // At a simple root of S, the trace of the residue is that of M̃ over S′.
        let slope = denominator.derivative();
        let excess = numerators.iter().step_by(size + 1).fold(slope.clone(), |excess, entry| &excess - entry);
        let factor = coprime_part(denominator.gcd(&excess), &slope);
        if !pays(&factor) {
            return Ok(None);
        }
        let sketch = Sketch::new(size, numerators, draw);
        let factor = sketch.where_rank_is_one(&factor, draw);
        let mixer = draw.point(size);
        let mut mixed = vec![ModPoly::zero(draw.field()); size];
        for (&weight, row) in mixer.iter().zip(numerators.chunks(size)) {
            for (sum, entry) in mixed.iter_mut().zip(row) {
                sum.add_multiple(weight, entry);
            }
        }
        let candidates = Self { residue: mixed.iter().map(|entry| entry % &factor).collect(), factor };
        Ok(Some(candidates.without_logarithms(denominator, &sketch)?).filter(|poles| pays(&poles.factor)))
    }

    /// The poles at which ∇(w/A) stays in the larger module.
    ///
    /// It is z/(A·B), where A·z = B·(w′·A − w·A′) + w·M̃. So z must be a multiple of w modulo A, which the two random
    /// columns of the sketch show.
    fn without_logarithms(self, denominator: &ModPoly, sketch: &Sketch) -> Result<Self> {
        let Self { factor, residue } = self;
        let rest = denominator.clone().exact_quotient(&factor)?;
        let w = sketch.mixers.each_ref().map(|mixer| combination(mixer, &residue));
        let z = |k: usize| {
            let wronskian = &(&w[k].derivative() * &factor) - &(&w[k] * &factor.derivative());
            (&(&rest * &wronskian) + &scalar_product(&residue, &sketch.columns[k])).exact_quotient(&factor)
        };
        let minor = &(&z(0)? * &w[1]) - &(&z(1)? * &w[0]);
        let factor = coprime_part(factor.gcd(&minor), &w[0]);
        Ok(Self { residue: residue.iter().map(|entry| entry % &factor).collect(), factor })
    }

    /// The columns of U, of the least degrees.
    ///
    /// The products tᵈ·wⱼ modulo A come in the order of d, and then of j. The first with each j that depends on those
    /// before it gives column j, which leads with tᵈ in its entry j.
    fn dual_basis(&self) -> Vec<Row> {
        let (field, degree, size) = (self.factor.field(), self.factor.degree(), self.residue.len());
        // A tag for each product that is tried, in that order: `degree` are independent, and `size` are not.
        let width = 2 * degree + size;
        let mut echelon = Echelon::with_tags(field, degree, degree + size);
        let mut tried: Vec<(usize, usize)> = Vec::new();
        let mut columns = vec![Row::zero(size); size];
        let mut open: Vec<(usize, ModPoly)> = self.residue.iter().cloned().enumerate().collect();
        for power in 0..=degree {
            let mut rows = vec![0; open.len() * width];
            for (row, (entry, product)) in rows.chunks_mut(width).zip(&open) {
                row[..product.length()].copy_from_slice(product.coefficients());
                row[degree + tried.len()] = 1;
                tried.push((power, *entry));
            }
            let pivots = echelon.push(&mut rows);
            for (((entry, product), pivot), row) in
                std::mem::take(&mut open).into_iter().zip(pivots).zip(rows.chunks(width))
            {
                if pivot.is_some() {
                    open.push((entry, &(&product * &ModPoly::variable(field)) % &self.factor));
                    continue;
                }
                let mut coefficients = vec![0; (power + 1) * size];
                for (&(power, entry), &tag) in tried.iter().zip(&row[degree..]) {
                    coefficients[power * size + entry] = tag;
                }
                columns[entry] = Row::new(size, coefficients);
            }
            if open.is_empty() {
                break;
            }
        }
        columns
    }

    /// U⁻¹·(M·U − U′) over the denominator B. `None` if it would be no shorter than M.
    fn sheared(&self, matrix: &Fraction<ModPoly>, basis: &[Row]) -> Result<Option<Fraction<ModPoly>>> {
        let (field, size) = (self.factor.field(), basis.len());
        // U is a matrix that is a unit at infinity, times a power of t in each column. Only their spread raises a degree.
        let lengths = || basis.iter().map(Row::length);
        if 2 * (lengths().max().unwrap_or(0) - lengths().min().unwrap_or(0)) > self.factor.degree() {
            return Ok(None);
        }
        let by_rows: Vec<ModPoly> = (0..size * size).map(|at| basis[at % size].entry(field, at / size)).collect();
        let [numerator, change] = [&matrix.numerators, &by_rows].map(|entries| Row::from_entries(entries));
        let mut product = vec![0; numerator.coefficients().len() + change.coefficients().len()];
        for (power, layer) in layers(field, size, &change).iter().enumerate() {
            let target = &mut product[power * size * size..][..numerator.coefficients().len()];
            layer.apply(numerator.coefficients(), Sign::Plus, target);
        }

        // B·(M·U − U′) is M̃·U/A − B·U′.
        let denominator = matrix.denominator.clone().exact_quotient(&self.factor)?;
        let mut remainder = Row::new(size * size, product);
        let mut image = remainder.divide(&self.factor);
        if !remainder.is_zero() {
            return Err(Error::Unlucky);
        }
        image.add_product(Sign::Minus, &denominator, &change.derivative(field));
        Ok(Some(Fraction { denominator, numerators: left_quotient(field, basis, &image)? }))
    }
}

/// The entries of U⁻¹·X, given the columns of U and the entries of X. It is unlucky if they are not polynomials.
///
/// Let dⱼ be the degree of column j. Then U = (Σ Vₖ·t⁻ᵏ)·diag(t^dⱼ), where V₀ is invertible. So long division by that
/// sum gives the rows of the quotient times the t^dⱼ, from the highest power down.
fn left_quotient(field: PrimeField, columns: &[Row], dividend: &Row) -> Result<Vec<ModPoly>> {
    let (size, area) = (columns.len(), dividend.width());
    let degrees: Vec<usize> = columns.iter().map(|column| column.length().saturating_sub(1)).collect();
    let minus_v = |k: usize| {
        let entry = |i, j: usize| degrees[j].checked_sub(k).map_or(0, |power| columns[j].coefficient(power, i));
        Matrix::from_rows(field, size, size, (0..area).map(|at| field.neg(entry(at / size, at % size))).collect())
    };
    let lower: Vec<Matrix> = (1..=degrees.iter().copied().max().unwrap_or(0)).map(minus_v).collect();
    let mut inverse = minus_v(0).inverse().ok_or(Error::Unlucky)?;
    scale(field, inverse.entries_mut(), field.neg(1));

    let mut quotient = vec![0; dividend.coefficients().len()];
    for (power, layer) in dividend.coefficients().chunks(area).enumerate().rev() {
        let (unknown, known) = quotient.split_at_mut((power + 1) * area);
        let mut rest = layer.to_vec();
        for (matrix, higher) in lower.iter().zip(known.chunks(area)) {
            matrix.apply_to_columns(higher, &mut rest);
        }
        inverse.apply_to_columns(&rest, &mut unknown[power * area..]);
    }
    let without_power = |(at, entry): (usize, ModPoly)| {
        let (low, high) = entry.coefficients().split_at(degrees[at / size].min(entry.length()));
        if low.iter().all(|&c| c == 0) { Ok(ModPoly::new(field, high.to_vec())) } else { Err(Error::Unlucky) }
    };
    Row::new(area, quotient).entries(field).into_iter().enumerate().map(without_power).collect()
}

#[cfg(test)]
mod tests {
    use manin_algebra::Context;

    use super::super::{Expanded, System};
    use super::*;

    #[test]
    fn the_operator_stays_and_the_apparent_poles_go() {
        let context = Context::new().with_seed(1);
        for (mut draw, size) in context.draws().zip([4, 5, 7]) {
            let field = draw.field();
            let mut source = draw.fork();
            let mut random = |length: usize| ModPoly::new(field, source.point(length));
            let operator = |[matrix, row]: [Fraction<ModPoly>; 2], draw: &mut Draw| {
                let (system, numerators) = (Expanded::new(size, matrix, draw), Row::from_entries(&row.numerators));
                system.picard_fuchs(&context, draw, row.denominator, &numerators).unwrap()
            };
            let mut random_row =
                || Fraction { denominator: ModPoly::one(field), numerators: (0..size).map(|_| random(2)).collect() };
            let (first, second) = (random_row(), random_row());
            let denominator = random(3).monic();
            let matrix = Fraction { denominator, numerators: (0..size * size).map(|_| random(2)).collect() };
            let cyclic = operator([matrix, first], &mut draw);

            // The derivatives of a form are a basis that degenerates at the apparent points of its operator.
            let (leading, zero) = (cyclic.leading().clone(), ModPoly::zero(field));
            let entry = |at: usize| match (at / size + 1, at % size) {
                (next, column) if next == size => &zero - &cyclic.coefficients()[column],
                (next, column) if next == column => leading.clone(),
                _ => zero.clone(),
            };
            let companion =
                [Fraction { numerators: (0..size * size).map(entry).collect(), denominator: leading.clone() }, second];
            let sheared = with_fewer_poles(&mut draw, companion.clone()).unwrap();
            assert_eq!(sheared[0].denominator.degree(), 2 * size);
            assert_eq!(operator(sheared, &mut draw), operator(companion, &mut draw));
        }
    }
}
