//! The Abel-Jacobi map.

use manin_numeric::internal::{Enclosure, value};
use manin_numeric::{Ball, Matrix, Point, Real};

use crate::circle::Circle;
use crate::cover::Cover;
use crate::error::{Attempt, Error, Setback};
use crate::fibre::Fibre;
use crate::model::least;

/// A point of the curve through which it has one branch.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A point of the plane. It counts as lying on the curve if the balls of the work cannot tell it from one that does.
    Finite(Box<[Point; 2]>),
    /// The only place at infinity.
    Infinity,
}

impl Place {
    /// The point with these coordinates.
    pub fn finite(x: Point, y: Point) -> Self {
        Self::Finite(Box::new([x, y]))
    }
}

/// The integrals of the differentials over a chain that a divisor bounds, less a nearest period.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AbelJacobi {
    /// The integral of each differential.
    pub integrals: Vec<Ball>,
    /// That vector as a real combination of the columns of the period matrix, with midpoints from −1/2 to 1/2.
    pub coordinates: Vec<Real>,
}

impl AbelJacobi {
    pub(crate) fn new(integrals: &Matrix, periods: &Matrix, precision: u32) -> Attempt<Self> {
        let genus = periods.rows();
        let with_conjugates = |own: &Matrix| {
            Matrix::from_fn(2 * genus, own.columns(), |i, j| {
                if i < genus { own[(i, j)].clone() } else { own[(i - genus, j)].conjugate() }
            })
        };
        let found = with_conjugates(periods).solve(&with_conjugates(integrals), precision)?;
        let nearest = |own: &Ball| Some(Ball::from(&own.to_gaussian()?.re.round().to_integer()));
        let whole: Vec<Ball> = found.entries().iter().map(nearest).collect::<Option<_>>().ok_or(Setback::Imprecise)?;
        let whole = Matrix::from_fn(2 * genus, 1, |i, _| whole[i].clone());
        Ok(Self {
            integrals: integrals.sub(&periods.mul(&whole, precision)?, precision)?.entries().to_vec(),
            coordinates: found.sub(&whole, precision)?.entries().iter().map(Ball::re).collect(),
        })
    }

    /// The bits after the point to which the coordinates are known.
    pub(crate) fn accuracy(&self) -> f64 {
        self.coordinates.iter().map(|own| -own.as_ball().radius().log2()).fold(f64::INFINITY, f64::min)
    }
}

impl<D: Enclosure> Cover<'_, D> {
    /// The column of the integrals of the forms over a divisor, where the places of the graph have some `potentials`.
    pub(crate) fn over_divisor(&self, divisor: &[(i64, Place)], potentials: &[Vec<Ball>]) -> Attempt<Matrix> {
        let bits = self.model.precision;
        let mut sums = Matrix::from_fn(self.model.curve.monomials.len(), 1, |_, _| Ball::zero());
        for (index, (multiplicity, place)) in divisor.iter().enumerate() {
            let integrals = match place {
                Place::Finite(point) => {
                    let base = usize::from(self.model.curve.is_exchanged);
                    self.up_to_point(index, [&point[base], &point[1 - base]], potentials)?
                }
                Place::Infinity => self.up_to_infinity(index, potentials)?,
            };
            for (form, integral) in integrals.iter().enumerate() {
                sums[(form, 0)].add_product(integral, &(*multiplicity).into(), bits);
            }
        }
        Ok(sums)
    }

    fn nearest_circle(&self, x: &Ball) -> usize {
        let distances = self.model.distances(x);
        let nearest = least(distances.iter().copied());
        distances.iter().position(|&own| own == nearest).unwrap_or(0)
    }

    /// The fibre over a point that is not special, and the integrals up to it on each sheet. The way from the nearest
    /// special point meets no other.
    fn up_to_fibre(&self, x: &Ball, potentials: &[Vec<Ball>]) -> Attempt<(Fibre<D>, Vec<Vec<Ball>>)> {
        let index = self.nearest_circle(x);
        let circle = &self.circles[index];
        let node = circle.node_towards(&x.sub(&self.model.special[index].point, 64));
        let mut sums = circle.primitives(&[node], &self.sheets.tables).swap_remove(0);
        for (place, sheets) in circle.places.iter().enumerate() {
            for &sheet in sheets {
                for (sum, potential) in sums[sheet].iter_mut().zip(&potentials[self.place_number(index, place)]) {
                    *sum = sum.add(&D::from_ball(potential), self.model.precision);
                }
            }
        }
        let fibre = self.sheets.integrate(&circle.fibres[node], x, &mut sums)?;
        Ok((fibre, sums.iter().map(|own| own.iter().map(D::to_ball).collect()).collect()))
    }

    fn up_to_point(&self, index: usize, [exact, y]: [&Point; 2], potentials: &[Vec<Ball>]) -> Attempt<Vec<Ball>> {
        let (model, context) = (self.model, &self.model.curve.context);
        let (x, y) = (exact.ball(model.precision, context)?, y.ball(model.precision, context)?);
        if !value(&model.over(&x), &y, model.precision).lower().is_zero() {
            return Err(Error::OffCurve(index).into());
        }
        let nearest = self.nearest_circle(&x);
        if !model.special[nearest].point.overlaps(&x) {
            let (fibre, mut sums) = self.up_to_fibre(&x, potentials)?;
            return match fibre.sheets_at(&D::from_ball(&y))[..] {
                [sheet] => Ok(sums.swap_remove(sheet)),
                _ => Err(Setback::Imprecise),
            };
        }
        // A root of the eliminant in the ball of a special point is that point.
        let minimal = exact.minimal_polynomial(context)?.ok_or(Error::OffCurve(index))?;
        model.curve.eliminant.exact_quotient(&minimal)?.ok_or(Setback::Imprecise)?;
        let circle = &self.circles[nearest];
        let places: Vec<usize> =
            (0..circle.places.len()).filter(|&own| circle.root_at(&circle.places[own]).overlaps(&y)).collect();
        match places[..] {
            [place] => Ok(potentials[self.place_number(nearest, place)].clone()),
            [] => Err(Setback::Imprecise),
            _ => Err(Error::SeveralPlaces(index).into()),
        }
    }

    fn up_to_infinity(&self, index: usize, potentials: &[Vec<Ball>]) -> Attempt<Vec<Ball>> {
        let circle = Circle::about_infinity(&self.sheets)?;
        // Over a root of the leading coefficient, y has a pole.
        if circle.places.len() > 1 || self.model.special.iter().any(|own| own.in_leading > 0) {
            return Err(Error::SeveralPlaces(index).into());
        }
        let (fibre, sums) = self.up_to_fibre(&circle.fibres[0].x.to_ball(), potentials)?;
        let rest = circle
            .primitives(&[0], &self.sheets.tables)
            .swap_remove(0)
            .swap_remove(fibre.matching(&circle.fibres[0])?[0]);
        Ok(sums[0].iter().zip(&rest).map(|(sum, rest)| sum.sub(&rest.to_ball(), self.model.precision)).collect())
    }
}
