//! The way from one finite vertex to the next.

use std::sync::Arc;

use manin_algebra::internal::on_two_threads;

use super::chord::{self, Chord};
use super::local::{Exit, Vertex};
use super::product;
use super::segment::Segment;
use crate::gaussian::power_of_two;
use crate::point::Algebraic;
use crate::{Ball, Equation, Error, Gaussian, Matrix, Result};

/// The ends of a segment that are only approached are off by at most 2 to minus this of its clearance.
const APPROACH_BITS: i64 = 48;

/// The corner of a way round apparent points has so many bits below the clearance.
const CORNER_BITS: i64 = 4;

pub(super) struct Leg<'a> {
    equation: &'a Equation,
    vertices: [Arc<Vertex>; 2],
    /// The ordinary points at which the local series of the two vertices are summed.
    exits: [Exit; 2],
    /// One between the exits, or two that go round apparent points.
    segments: Vec<Segment>,
}

/// A way, or else the singular point that blocks it.
pub(super) type Open<T> = std::result::Result<T, Box<Algebraic>>;

/// The binary logarithm of the fraction of the way that an exit may go. Two local series meet in the middle at most.
fn furthest(next: &Vertex) -> f64 {
    if next.has_series() { -1.0 } else { 0.0 }
}

impl<'a> Leg<'a> {
    /// The vertices are distinct.
    pub(super) fn new(equation: &'a Equation, vertices: [Arc<Vertex>; 2]) -> Result<Open<Self>> {
        let Equation { coefficients, leading, context, .. } = equation;
        let [start, end] = &vertices;
        let segment = |ends: [&Gaussian; 2]| Segment::new(coefficients, ends, context);
        if start.point.is_exact && end.point.is_exact {
            let (first, last) = (&start.point.stand_in, &end.point.stand_in);
            let slope = last.im.cmp(&first.im) as i8;
            let exits = [
                start.exit([first, last], furthest(end), slope, None, equation)?,
                end.exit([last, first], furthest(start), -slope, None, equation)?,
            ];
            if let Some(straight) = segment(exits.each_ref().map(|exit| &exit.point))? {
                return Ok(Ok(Self { equation, vertices, exits, segments: vec![straight] }));
            }
        }
        // All corners are nearer to the true segment than any singular point but its ends and its apparent points. Such
        // points form a convex set, so the way between the exits is homotopic to the segment.
        let chord =
            match chord::survey(&start.point, &end.point, leading, |factor| equation.is_apparent(factor), context)? {
                Ok(chord) => chord,
                Err(obstacle) => return Ok(Err(obstacle.into())),
            };
        let exit = |own: &Vertex, next: &Vertex, slope: i8| {
            let grid = chord.clearance.exponent() - APPROACH_BITS;
            let line = [&own.point.within(grid, context)?, &next.point.within(grid, context)?];
            own.exit(line, furthest(next), slope, Some(chord.clearance), equation)
        };
        let exits = [exit(start, end, chord.slope)?, exit(end, start, -chord.slope)?];
        let [first, last] = exits.each_ref().map(|exit| &exit.point);
        let corner = chord.has_apparent_points.then(|| corner([first, last], &chord));
        let corners: Vec<&Gaussian> = [first].into_iter().chain(&corner).chain([last]).collect();
        let between = |pair: &[&Gaussian]| segment([pair[0], pair[1]])?.ok_or(Error::Effort("the number of steps"));
        let segments = corners.windows(2).map(between).collect::<Result<_>>()?;
        Ok(Ok(Self { equation, vertices, exits, segments }))
    }

    /// Whether it goes round points that are taken to be apparent.
    pub(super) fn has_detour(&self) -> bool {
        self.segments.len() > 1
    }

    pub(super) fn transition(&self, precision: u32) -> Result<Matrix> {
        let local = |end: usize| self.vertices[end].basis_at(&self.exits[end], self.equation, precision);
        let (middle, (first, last)) = on_two_threads(
            || {
                self.segments
                    .iter()
                    .map(|segment| segment.transition(precision, &self.equation.context))
                    .collect::<Result<Vec<_>>>()
            },
            || on_two_threads(|| local(0), || local(1)),
        );
        let last = last?.map(|matrix| matrix.inverse(precision)).transpose()?;
        let matrices: Vec<Matrix> = first?.into_iter().chain(middle?).chain(last).collect();
        product(&matrices, self.equation.dimension(), precision)
    }
}

/// A point beside the middle of a segment, by at most half of the clearance and of its length.
fn corner([first, last]: [&Gaussian; 2], chord: &Chord) -> Gaussian {
    let way = last - first;
    let length = Ball::from_gaussian(&way, 64).upper();
    let aside = chord.clearance.min(length).exponent() - 1;
    let turn = Gaussian::new(power_of_two(-1), power_of_two(aside - length.exponent() - 1));
    (first + &(&way * &turn)).on_grid(aside - CORNER_BITS)
}
