//! A basis of monomials that holds at a given fibre.
//!
//! The basis of a family is that of its generic fibre. At some smooth fibres, such as the Fermat point of a pencil, its
//! forms become dependent, and other monomials then have a pole in their coordinates. Each such monomial takes the place
//! of the element of its own weight at which the pole is deepest. That only enlarges the span of the basis over the
//! functions that are regular at the point, so one pass leaves a basis that spans them all.

use manin_algebra::internal::{Arrange, Fraction};
use manin_algebra::{Context, Polynomial};
use manin_brieskorn::{Connection, Coordinates, Family, Module};
use manin_numeric::{Ball, Equation, Gaussian, Matrix};

use crate::Result;
use crate::affine::{fraction_at, vanishes};
use crate::projective::weighted;

/// Coordinates, as functions of the direction alone.
pub(crate) type Row = Fraction<Polynomial>;

#[derive(Clone)]
pub(crate) struct Basis {
    /// Each has the weight of the generic basis's element at its index.
    pub(crate) monomials: Vec<Vec<u32>>,
    /// The way from the generic basis.
    exchanges: Vec<Exchange>,
    family: Family,
    pub(crate) direction: usize,
}

/// A form takes the place of one element.
#[derive(Clone)]
struct Exchange {
    place: usize,
    /// The coordinates of the form in the basis before.
    row: Row,
}

fn cancelled(row: Row, context: &Context) -> Result<Row> {
    let parts = Polynomial::cancel(&row.clone().into_parts(), context)?;
    Ok(Fraction::from_parts(parts).unwrap_or(row))
}

impl Exchange {
    /// With the form m = Σ cⱼ·bⱼ in the place k, the sum Σ rⱼ·bⱼ is (rₖ/cₖ)·m + Σ (rⱼ − rₖ·cⱼ/cₖ)·bⱼ.
    fn rewrite(&self, old: Row, context: &Context) -> Result<Row> {
        let (own, pivot) = (&old.numerators[self.place], &self.row.numerators[self.place]);
        if own.is_zero() {
            return Ok(old);
        }
        let entry = |(j, (r, c)): (usize, (&Polynomial, &Polynomial))| {
            Ok(if j == self.place { own.times(&self.row.denominator)? } else { r.times(pivot)? - own.times(c)? })
        };
        let numerators =
            old.numerators.iter().zip(&self.row.numerators).enumerate().map(entry).collect::<Result<_>>()?;
        cancelled(Row { denominator: old.denominator.times(pivot)?, numerators }, context)
    }

    /// ∇m = Σ cⱼ′·bⱼ + cⱼ·∇bⱼ, from the rows ∇bⱼ.
    fn derivative(&self, connection: &[Row], context: &Context) -> Result<Row> {
        let Row { denominator, numerators } = &self.row;
        let slope = |c: &Polynomial| Ok(c.derivative(0).times(denominator)? - c.times(&denominator.derivative(0))?);
        let mut sum =
            Row { denominator: denominator.pow(2)?, numerators: numerators.iter().map(slope).collect::<Result<_>>()? };
        for (c, row) in numerators.iter().zip(connection).filter(|(c, _)| !c.is_zero()) {
            let below = row.denominator.times(denominator)?;
            let [own, other] =
                <[_; 2]>::try_from(Polynomial::cancel(&[sum.denominator.clone(), below.clone()], context)?)
                    .unwrap_or([sum.denominator.clone(), below]);
            let factor = c.times(&own)?;
            let entry = |(a, b): (&Polynomial, &Polynomial)| Ok(a.times(&other)? + b.times(&factor)?);
            sum = Row {
                numerators: sum.numerators.iter().zip(&row.numerators).map(entry).collect::<Result<_>>()?,
                denominator: sum.denominator.times(&other)?,
            };
        }
        cancelled(sum, context)
    }
}

/// How often a polynomial that is not zero vanishes at a point.
fn multiplicity(polynomial: &Polynomial, point: &Gaussian) -> usize {
    let derivatives = std::iter::successors(Some(polynomial.clone()), |own| Some(own.derivative(0)));
    derivatives.take_while(|own| !own.is_zero() && vanishes(own, point)).count()
}

impl Basis {
    /// That of a family, in which only the direction has no value.
    pub(crate) fn generic(family: &Family, direction: usize) -> Self {
        Self { monomials: family.basis().to_vec(), exchanges: Vec::new(), family: family.clone(), direction }
    }

    pub(crate) fn is_generic(&self) -> bool {
        self.exchanges.is_empty()
    }

    /// Exchanges elements until some monomials have no pole at a point.
    pub(crate) fn spanning(mut self, mut monomials: Vec<Vec<u32>>, point: &Gaussian) -> Result<Self> {
        let weights = self.family.weights().to_vec();
        monomials.retain(|monomial| !self.monomials.contains(monomial));
        monomials.arrange_by_key(|monomial| weighted(monomial, &weights));
        for monomial in monomials {
            let row = self.row_of(&monomial)?;
            let is_level = |place: &usize| {
                !row.numerators[*place].is_zero()
                    && weighted(&self.monomials[*place], &weights) == weighted(&monomial, &weights)
            };
            let orders =
                (0..self.monomials.len()).filter(is_level).map(|j| (multiplicity(&row.numerators[j], point), j));
            if let Some((_, place)) = orders.min().filter(|(order, _)| *order < multiplicity(&row.denominator, point)) {
                self.monomials[place] = monomial;
                self.exchanges.push(Exchange { place, row });
            }
        }
        Ok(self)
    }

    /// The monomials that have the weight of some element. On a smooth fibre they span.
    pub(crate) fn rivals(&self) -> Vec<Vec<u32>> {
        let weights = self.family.weights();
        let levels: Vec<u64> = self.monomials.iter().map(|monomial| weighted(monomial, weights)).collect();
        let highest = levels.iter().copied().max().unwrap_or(0);
        let mut all = vec![Vec::new()];
        for _ in weights {
            let extended = |start: Vec<u32>| {
                (0..)
                    .map(move |power| [&start[..], &[power]].concat())
                    .take_while(|own| weighted(own, weights) <= highest)
            };
            all = all.into_iter().flat_map(extended).collect();
        }
        all.retain(|monomial| levels.contains(&weighted(monomial, weights)));
        all
    }

    /// Coordinates in the generic basis, as those in this one.
    pub(crate) fn rewrite(&self, coordinates: &Coordinates) -> Result<Row> {
        let own = |polynomial: &Polynomial| polynomial.select(&[self.direction]);
        let row = Row {
            denominator: own(&coordinates.denominator),
            numerators: coordinates.numerators.iter().map(own).collect(),
        };
        self.exchanges.iter().try_fold(row, |row, exchange| exchange.rewrite(row, self.family.context()))
    }

    fn row_of(&self, monomial: &[u32]) -> Result<Row> {
        self.rewrite(&self.family.reduce(&self.family.form_of(Module::H2, &Polynomial::monomial(monomial)?)?)?)
    }

    /// The system of the periods of this basis.
    pub(crate) fn equation(&self) -> Result<Equation> {
        let context = self.family.context();
        let generic = self.family.connection(Module::H2, self.direction)?;
        if self.is_generic() {
            return Ok(Equation::of_connection(&generic, self.direction, context)?);
        }
        let size = self.monomials.len();
        let own = |polynomial: &Polynomial| polynomial.select(&[self.direction]);
        let row = |i| Row {
            denominator: own(&generic.denominator),
            numerators: (0..size).map(|j| own(&generic.entry(i, j))).collect(),
        };
        let mut rows: Vec<Row> = (0..size).map(row).collect();
        for exchange in &self.exchanges {
            rows[exchange.place] = exchange.derivative(&rows, context)?;
            rows = rows.into_iter().map(|row| exchange.rewrite(row, context)).collect::<Result<_>>()?;
        }
        let mut common = Polynomial::one(1);
        for row in &rows {
            common = common.times(&Polynomial::cancel(&[common.clone(), row.denominator.clone()], context)?[1])?;
        }
        let mut numerators = Vec::new();
        for row in &rows {
            let factor = common.exact_quotient(&row.denominator)?.ok_or(manin_algebra::Error::Unlucky)?;
            numerators.extend(
                row.numerators.iter().map(|entry| entry.times(&factor)).collect::<manin_algebra::Result<Vec<_>>>()?,
            );
        }
        let matrix = cancelled(Row { denominator: common, numerators }, context)?;
        Ok(Equation::of_connection(&Connection::from_blocks(size, &[(0..size).collect()], matrix), 0, context)?)
    }

    /// The rows that give the forms of this basis in another.
    pub(crate) fn rows_in(&self, other: &Self) -> Result<Vec<Row>> {
        self.monomials.iter().map(|monomial| other.row_of(monomial)).collect()
    }
}

/// The values of some rows at a point that is no pole.
pub(crate) fn rows_at(rows: &[Row], point: &Gaussian, precision: u32) -> Matrix {
    Matrix::from_fn(rows.len(), rows.first().map_or(0, |row| row.numerators.len()), |i, j| {
        Ball::from_gaussian(&fraction_at(&rows[i].numerators[j], &rows[i].denominator, point), precision)
    })
}
