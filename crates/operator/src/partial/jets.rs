//! Truncated Taylor series in several variables modulo p, whose coefficients are rows or matrices.

use std::collections::HashMap;

use manin_algebra::internal::{Arrange, Fraction, Powers, Sign, add_multiple, scale};
use manin_algebra::{Context, Matrix, MonomialOrder, Polynomial, PrimeField, Result};

/// The exponents up to some degree.
pub(super) struct Orders {
    /// Ascending, in the graded reverse lexicographic order.
    all: Vec<Vec<u32>>,
    places: HashMap<Vec<u32>, usize>,
    /// For each, the places of the pairs whose sum it is.
    splits: Vec<Vec<[usize; 2]>>,
}

impl Orders {
    /// It is refused if the series of matrices of some size would not fit in memory.
    pub(super) fn new(variables: usize, highest: u32, size: usize, context: &Context) -> Result<Self> {
        let mut all = vec![Vec::new()];
        for _ in 0..variables {
            let longer = |start: Vec<u32>| {
                (0..=highest - start.iter().sum::<u32>()).map(move |power| [&start[..], &[power]].concat())
            };
            all = all.into_iter().flat_map(longer).collect();
            context.limits().check_residues(&[all.len(), all.len() + size * size, variables + 4])?;
        }
        let order = MonomialOrder::grevlex(variables);
        all.arrange_by(|a, b| order.compare(a, b));
        let places: HashMap<Vec<u32>, usize> = all.iter().cloned().zip(0..).collect();
        let splits_of = |sum: &Vec<u32>| {
            let rest =
                |part: &Vec<u32>| sum.iter().zip(part).map(|(a, b)| a.checked_sub(*b)).collect::<Option<Vec<u32>>>();
            all.iter().enumerate().filter_map(|(place, part)| Some([place, places[&rest(part)?]])).collect()
        };
        Ok(Self { splits: all.iter().map(splits_of).collect(), all, places })
    }

    pub(super) fn all(&self) -> &[Vec<u32>] {
        &self.all
    }

    pub(super) fn highest(&self) -> u32 {
        self.all.last().map_or(0, |last| last.iter().sum())
    }

    /// An exponent with one less in a variable.
    pub(super) fn lowered(order: &[u32], variable: usize) -> Vec<u32> {
        order.iter().enumerate().map(|(own, &power)| power - u32::from(own == variable)).collect()
    }
}

/// The coefficients of some functions, a row for each of the first orders.
#[derive(Clone)]
pub(super) struct Jets(Matrix);

/// Fractions of integer polynomials modulo p, ready for their series at any point.
///
/// The coefficient of order α of xᵐ at the point p is C(m, α)·pᵐ/p^α. So all series are one product of matrices.
pub(super) struct Expansion {
    monomials: Vec<Vec<u32>>,
    /// The C(m, α), with a row for each α.
    binomials: Matrix,
    /// A row for each monomial, and a column for the denominator and for each numerator.
    coefficients: Matrix,
}

impl Expansion {
    pub(super) fn new(field: PrimeField, orders: &Orders, fraction: &Fraction<Polynomial>) -> Result<Self> {
        let mut monomials: Vec<Vec<u32>> =
            fraction.parts().flat_map(Polynomial::monomials).map(<[u32]>::to_vec).collect();
        monomials.arrange();
        monomials.dedup();
        let mut coefficients = Matrix::zero(field, monomials.len(), 1 + fraction.numerators.len());
        for (column, part) in fraction.parts().enumerate() {
            for (monomial, residue) in part.monomials().zip(part.numerator_residues(field)) {
                coefficients[(monomials.partition_point(|own| own[..] < *monomial), column)] = residue;
            }
        }
        let falling = |top: &[u32], order: &[u32]| {
            let factors = top.iter().zip(order).flat_map(|(&n, &k)| (0..k).map(move |lower| n.saturating_sub(lower)));
            factors.fold(1, |product, factor| field.mul(product, field.reduce(factor.into())))
        };
        let mut binomials = Vec::new();
        for order in &orders.all {
            let inverse = field.invert(falling(order, order))?;
            binomials.extend(monomials.iter().map(|monomial| field.mul(falling(monomial, order), inverse)));
        }
        Ok(Self {
            binomials: Matrix::from_rows(field, orders.all.len(), monomials.len(), binomials),
            monomials,
            coefficients,
        })
    }

    /// The series of the denominator and of the numerators.
    fn taylor(&self, orders: &Orders, point: &[u32]) -> Result<Matrix> {
        let field = self.binomials.field();
        let mut powers = Powers::new(field, point);
        let values: Vec<u32> = self.monomials.iter().map(|monomial| powers.term(1, monomial)).collect();
        let mut weights = self.binomials.clone();
        for (weight, &value) in weights.entries_mut().iter_mut().zip(values.iter().cycle()) {
            *weight = field.mul(*weight, value);
        }
        let mut divisors: Vec<u32> = orders.all.iter().map(|order| powers.term(1, order)).collect();
        field.invert_all(&mut divisors)?;
        let mut series = weights.times(&self.coefficients)?;
        for (place, inverse) in divisors.into_iter().enumerate() {
            scale(field, series.row_mut(place), inverse);
        }
        Ok(series)
    }

    /// The series of the fractions.
    pub(super) fn at(&self, orders: &Orders, point: &[u32]) -> Result<Jets> {
        let (field, parts) = (self.binomials.field(), self.taylor(orders, point)?);
        let rows = || parts.entries().chunks(parts.columns());
        let below: Vec<u32> = rows().map(|row| row[0]).collect();
        let inverse = field.invert(below[0])?;
        let mut series = Matrix::from_rows(
            field,
            parts.rows(),
            parts.columns() - 1,
            rows().flat_map(|row| &row[1..]).copied().collect(),
        );
        for (place, splits) in orders.splits.iter().enumerate() {
            let mut row = series.row(place).to_vec();
            for &[own, other] in splits.iter().filter(|[own, _]| *own < place) {
                add_multiple(field, &mut row, field.neg(below[other]), series.row(own));
            }
            scale(field, &mut row, inverse);
            series.row_mut(place).copy_from_slice(&row);
        }
        Ok(Jets(series))
    }
}

impl Jets {
    pub(super) fn value(&self) -> &[u32] {
        self.0.row(0)
    }

    /// ∂r + r·M, for the series r of a row and that of a matrix. It is one degree shorter.
    pub(super) fn nabla(&self, orders: &Orders, direction: usize, matrix: &Self) -> Self {
        let (field, size) = (self.0.field(), self.0.columns());
        let degree = |order: &Vec<u32>| order.iter().sum::<u32>();
        let count = orders.all.partition_point(|order| degree(order) < degree(&orders.all[self.0.rows() - 1]));
        let layers: Vec<Matrix> =
            (0..count).map(|place| Matrix::from_rows(field, size, size, matrix.0.row(place).to_vec())).collect();
        let mut series = Matrix::zero(field, count, size);
        for place in 0..count {
            let mut raised = orders.all[place].clone();
            raised[direction] += 1;
            add_multiple(field, series.row_mut(place), raised[direction], self.0.row(orders.places[&raised]));
            for &[own, other] in &orders.splits[place] {
                layers[other].apply(self.0.row(own), Sign::Plus, series.row_mut(place));
            }
        }
        Self(series)
    }
}
