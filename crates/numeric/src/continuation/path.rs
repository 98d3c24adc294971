//! A path that has been checked and cut into steps. That does not depend on the precision.

use std::sync::Arc;

use manin_algebra::internal::OnThreads;
use rayon::prelude::*;

use super::leg::{Leg, Open};
use super::local::Vertex;
use super::product;
use crate::equation::{check_digits, with_digits};
use crate::point::Algebraic;
use crate::{Ball, Coordinate, Equation, Error, Gaussian, Matrix, Point, Result};

/// A polygon along which the solutions of an equation can be carried, from [`Equation::path`].
pub struct Path<'a> {
    equation: &'a Equation,
    stops: Vec<Stop<'a>>,
    moves: Vec<Move<'a>>,
}

/// A vertex, with the equation in whose variable it is finite. Infinity is the origin of x = 1/t.
#[derive(Clone)]
struct Stop<'a> {
    chart: &'a Equation,
    vertex: Arc<Vertex>,
    is_infinity: bool,
}

enum Move<'a> {
    Leg(Leg<'a>),
    /// From the coordinates at an ordinary point to those in the reciprocal of the variable.
    Inversion(Algebraic),
}

/// A singular point inside the segment with an index.
pub(crate) struct Obstacle {
    pub(crate) segment: usize,
    pub(crate) point: Box<Algebraic>,
}

impl<'a> Stop<'a> {
    fn new(equation: &'a Equation, point: &Point, index: usize) -> Result<Self> {
        match point {
            Point::Infinity => Self::at(equation.at_infinity()?, Algebraic::exact(&0.into())?, index, true),
            _ => Self::at(equation, Algebraic::new(point, &equation.context)?, index, false),
        }
    }

    fn at(chart: &'a Equation, point: Algebraic, index: usize, is_infinity: bool) -> Result<Self> {
        Ok(Self { chart, vertex: Arc::new(Vertex::new(chart, point, index)?), is_infinity })
    }

    /// The moves to another stop in the same variable.
    fn straight_to(&self, end: &Self) -> Result<Open<Vec<Move<'a>>>> {
        if self.vertex.point.is_at(&end.vertex.point, &self.chart.context)? {
            return Ok(Ok(Vec::new()));
        }
        Ok(Leg::new(self.chart, [self.vertex.clone(), end.vertex.clone()])?.map(|leg| vec![Move::Leg(leg)]))
    }

    /// The moves to the next stop, where this one has an index.
    fn to(&self, end: &Self, index: usize) -> Result<Open<Vec<Move<'a>>>> {
        if self.is_infinity == end.is_infinity {
            return self.straight_to(end);
        }
        // The variable changes at an ordinary point of the ray.
        let (finite, infinity) = if end.is_infinity { (self, end) } else { (end, self) };
        let mut gate = finite.vertex.point.clone();
        if gate.stand_in.is_zero() {
            return Err(Error::NoRay(index));
        }
        while finite.chart.leading.exact_quotient(&gate.minimal)?.is_some() {
            gate = gate.times(2);
        }
        let inner = Self::at(finite.chart, gate.clone(), index, false)?;
        let outer = Self::at(infinity.chart, gate.reciprocal(), index, false)?;
        let beyond = |way: Open<Vec<Move<'a>>>| way.map_err(|obstacle| Box::new(obstacle.reciprocal()));
        let ways = if end.is_infinity {
            [self.straight_to(&inner)?, Ok(vec![Move::Inversion(gate)]), beyond(outer.straight_to(end)?)]
        } else {
            [beyond(self.straight_to(&outer)?), Ok(vec![Move::Inversion(gate.reciprocal())]), inner.straight_to(end)?]
        };
        Ok(ways.into_iter().collect::<Open<Vec<_>>>().map(|ways| ways.into_iter().flatten().collect()))
    }
}

impl<'a> Path<'a> {
    pub(crate) fn survey(equation: &'a Equation, points: &[Point]) -> Result<std::result::Result<Self, Obstacle>> {
        let stop = |(index, point)| Stop::new(equation, point, index);
        let stops: Vec<Stop> = points.iter().enumerate().map(stop).collect::<Result<_>>()?;
        if stops.is_empty() {
            return Err(Error::EmptyPath);
        }
        let pairs = stops.par_windows(2).enumerate().filter(|_| equation.dimension() > 0);
        let ways: Vec<_> = pairs.map(|(index, pair)| pair[0].to(&pair[1], index)).collect();
        let mut moves = Vec::new();
        for (segment, way) in ways.into_iter().enumerate() {
            match way? {
                Ok(more) => moves.extend(more),
                Err(point) => return Ok(Err(Obstacle { segment, point })),
            }
        }
        Ok(Ok(Self { equation, stops, moves }))
    }

    fn ends(&self) -> [&Stop<'a>; 2] {
        [&self.stops[0], &self.stops[self.stops.len() - 1]]
    }

    /// Whether the answers rest on something that is found modulo random primes: the exponents at a singular vertex, or
    /// that a point inside a segment is apparent.
    pub fn rests_on_primes(&self) -> bool {
        self.stops.iter().any(|stop| stop.vertex.is_singular)
            || self.moves.iter().any(|own| matches!(own, Move::Leg(leg) if leg.has_detour()))
    }

    /// What the coordinates are at the start, and at the end.
    ///
    /// # Errors
    /// Exponents that cannot be told apart, a limit or a cancellation.
    pub fn coordinates(&self) -> Result<[Vec<Coordinate>; 2]> {
        let [start, end] = self.ends().map(|stop| stop.chart.coordinates_at(&stop.vertex));
        Ok([start?, end?])
    }

    /// The matrix whose column j holds the coordinates at the end of the solution with the j-th unit vector as its
    /// coordinates at the start. Each radius is below 10^−`digits` times the largest entry of its row, with room for
    /// printing.
    ///
    /// # Errors
    /// [`Error::Digits`], another limit or a cancellation.
    pub fn transition(&self, digits: u32) -> Result<Matrix> {
        check_digits(digits)?;
        with_digits(digits, Matrix::accuracy, |precision| self.matrix(precision + self.equation.guard()))
    }

    /// The coordinates at the end of the solution with given ones at the start, as one row.
    ///
    /// # Errors
    /// As [`Path::transition`], and [`Error::Size`].
    pub fn solution(&self, initial: &[Gaussian], digits: u32) -> Result<Matrix> {
        check_digits(digits)?;
        if initial.len() != self.equation.dimension() {
            return Err(Error::Size { expected: self.equation.dimension(), found: initial.len() });
        }
        with_digits(digits, Matrix::accuracy, |precision| {
            let column = Matrix::from_fn(initial.len(), 1, |i, _| Ball::from_gaussian(&initial[i], precision));
            Ok(self.matrix(precision + self.equation.guard())?.mul(&column, precision)?.transpose())
        })
    }

    /// The transition matrix at a working precision.
    #[doc(hidden)]
    pub fn matrix(&self, precision: u32) -> Result<Matrix> {
        let [start, end] = self.ends().map(|stop| (stop.chart, &*stop.vertex));
        crate::right_side::in_given_coordinates(self.homogeneous_matrix(precision)?, [start, end], precision)
    }

    /// The same for the homogeneous equation that stands for one with a right-hand side.
    pub(crate) fn homogeneous_matrix(&self, precision: u32) -> Result<Matrix> {
        self.equation.context.stage("continuation");
        let matrix = |own: &Move| match own {
            Move::Leg(leg) => leg.transition(precision),
            Move::Inversion(point) => Ok(self.inversion(&point.ball(precision, &self.equation.context)?, precision)),
        };
        product(&self.moves.iter().try_map_on_threads(matrix)?, self.equation.dimension(), precision)
    }

    /// With 1/t = 1/q + h, the coefficient of hʲ in (t − q)ᵏ is (−1)ʲ·C(j − 1, k − 1)·q^(j + k).
    fn inversion(&self, q: &Ball, precision: u32) -> Matrix {
        let (order, size) = (self.equation.coefficients.order, self.equation.coefficients.size);
        // Each row is −q times the last, and −q² times the last moved by one.
        let (by_q, by_square) = (-q.clone(), -q.mul(q, precision));
        let mut matrix = Matrix::identity(order * size);
        for j in 1..order {
            for k in 1..=j {
                let mut entry = matrix[(j - 1, k - 1)].mul(&by_square, precision);
                entry.add_product(&matrix[(j - 1, k)], &by_q, precision);
                matrix[(j, k)] = entry;
            }
        }
        matrix
    }
}
