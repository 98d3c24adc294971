//! Analytic continuation along a polygon.
//!
//! ```text
//! vertex ── local series ──▶ exit ── step ── step ── … ──▶ entry ◀── local series ── vertex
//! ```
//!
//! A singular vertex is left by its local series, for a point nearby. Between ordinary points, each *step* expands the
//! solutions about its middle and sums them at both of its ends. Terms are computed without error bounds, and what
//! they leave of the equation then bounds their distance from the true solutions.

mod chord;
mod coefficients;
mod exponents;
mod frobenius;
mod layers;
mod local;
mod majorant;
mod real_roots;
mod segment;
mod series;
mod step;

use rayon::prelude::*;

pub use chord::distance_to_segment;
pub(crate) use coefficients::Coefficients;
pub use layers::taylor;
use local::{Exit, Vertex};
use segment::Segment;

use crate::germ::Germ;
use crate::point::Algebraic;
use crate::{Ball, Context, Equation, Error, Gaussian, Matrix, Point, Rational, Result};

/// A path that has been checked and cut into steps. That does not depend on the precision.
pub(crate) struct Path<'a> {
    equation: &'a Equation,
    vertices: Vec<Vertex>,
    legs: Vec<Leg>,
}

/// The way from one vertex to the next.
struct Leg {
    from: usize,
    /// The ordinary points at which the local series of the two vertices are summed.
    ends: [Exit; 2],
    segment: Segment,
}

/// The ends of a segment that are only approached are off by at most 2 to minus this of its clearance.
const APPROACH_BITS: i64 = 48;

impl Leg {
    fn new(equation: &Equation, vertices: &[Vertex], from: usize) -> Result<Self> {
        let Equation { leading, context, .. } = equation;
        let (start, end) = (&vertices[from], &vertices[from + 1]);
        let ends = if start.point.is_exact && end.point.is_exact {
            let (first, last) = (&start.point.stand_in, &end.point.stand_in);
            let slope = last.im.cmp(&first.im) as i8;
            [
                start.exit([first, last], end, slope, None, equation)?,
                end.exit([last, first], start, -slope, None, equation)?,
            ]
        } else {
            // Both exits are nearer to the true segment than any singular point but its ends. Such points form a convex
            // set, so the way between the exits is homotopic to the segment.
            let Ok(chord) = chord::survey(&start.point, &end.point, leading, context)? else {
                return Err(Error::ThroughSingularPoint(from));
            };
            let exit = |own: &Vertex, next: &Vertex, slope: i8| {
                let grid = chord.clearance.exponent() - APPROACH_BITS;
                let line = [&own.point.within(grid, context)?, &next.point.within(grid, context)?];
                own.exit(line, next, slope, Some(chord.clearance), equation)
            };
            [exit(start, end, chord.slope)?, exit(end, start, -chord.slope)?]
        };
        let segment = Segment::new(&equation.coefficients, ends.each_ref().map(|exit| &exit.point), context)?;
        Ok(Self { from, segment: segment.ok_or(Error::ThroughSingularPoint(from))?, ends })
    }
}

impl<'a> Path<'a> {
    pub(crate) fn new(equation: &'a Equation, points: &[Point]) -> Result<Self> {
        let vertex = |(index, point)| Vertex::new(equation, Algebraic::new(point, &equation.context)?, index);
        let vertices: Vec<Vertex> = points.iter().enumerate().map(vertex).collect::<Result<_>>()?;
        if vertices.is_empty() {
            return Err(Error::EmptyPath);
        }
        let mut moves = Vec::new();
        for (from, pair) in vertices.windows(2).enumerate().filter(|_| equation.dimension() > 0) {
            moves.extend((!pair[0].point.is_at(&pair[1].point, &equation.context)?).then_some(from));
        }
        let leg = |from: usize| Leg::new(equation, &vertices, from);
        let legs = moves.into_par_iter().map(leg).collect::<Vec<_>>().into_iter().collect::<Result<_>>()?;
        Ok(Self { equation, vertices, legs })
    }

    pub(crate) fn transition(&self, precision: u32) -> Result<Matrix> {
        let Equation { context, .. } = self.equation;
        context.stage("continuation");
        let leg = |Leg { from, ends: [exit, entry], segment }: &Leg| {
            let local = |index: usize, point| self.vertices[index].basis_at(point, self.equation, precision);
            let (middle, (first, last)) = rayon::join(
                || segment.transition(precision, context),
                || rayon::join(|| local(*from, exit), || local(from + 1, entry)),
            );
            let last = last?.map(|matrix| matrix.inverse(precision)).transpose()?;
            product(
                &[first?, Some(middle?), last].into_iter().flatten().collect::<Vec<_>>(),
                self.equation.dimension(),
                precision,
            )
        };
        product(&self.legs.par_iter().map(leg).collect::<Result<Vec<_>>>()?, self.equation.dimension(), precision)
    }
}

/// A system on a disc where its bounds hold.
pub struct Disc {
    system: Coefficients,
    bounds: majorant::OnDisc,
    context: Context,
}

impl Disc {
    /// `None` if the disc is too large for that, or the equation has a higher order than 1.
    pub fn new(equation: &Equation, centre: &Gaussian, radius: &Rational) -> Option<Self> {
        let (system, bounds) = segment::as_step(&equation.coefficients, centre, &radius.clone().into())?;
        (system.order == 1).then(|| Self { system, bounds, context: equation.context.clone() })
    }

    /// The entries of the solution with some values at the centre, as functions of (t − centre)/radius.
    pub fn germs(&self, values: &[Ball], precision: u32) -> Result<Vec<Germ>> {
        step::germs(&self.system, &self.bounds, values, precision, &self.context)
    }
}

/// Mₖ⋯M₂·M₁. In a balanced tree, radii grow with the sizes of a few partial products, and not with those of all.
pub(crate) fn product(matrices: &[Matrix], size: usize, precision: u32) -> Result<Matrix> {
    match matrices {
        [] => Ok(Matrix::identity(size)),
        [only] => Ok(only.clone()),
        _ => {
            let (early, late) = matrices.split_at(matrices.len() / 2);
            let (early, late) = rayon::join(|| product(early, size, precision), || product(late, size, precision));
            late?.mul(&early?, precision)
        }
    }
}
