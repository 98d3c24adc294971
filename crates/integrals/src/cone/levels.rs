//! The forms up to a depth, in the order in which they are eliminated.
//!
//! Level q holds the points with u(P) ≥ −k for each facet u of the cone, where k is the least that lets the integrand
//! in. A facet is *resonant* if u(β) is whole. There closed cycles need the points with u(P + β) = 0, and the orthant
//! has only those with u(P + β) > 0, whose relations have no boundary terms. Only points that a chain of relations
//! joins to the integrand can matter, so they are found by walking up and down along the monomials of F. That keeps to
//! the right sublattice, and to the span of a flat polytope.

use hashbrown::HashMap;
use manin_algebra::Context;
use rayon::prelude::*;

use super::{Symmetry, extreme_rays, value};
use crate::integrand::{Cycles, Integrand, Level, Point, narrowed};
use crate::powers::whole;
use crate::{Error, Result};

/// The count of the points stops at this many times their limit.
const COUNTED: u64 = 4;
/// So many points look for their neighbours together, on all threads. More would find the same new ones too often.
const BATCH: usize = 256;

/// The cone of an integrand.
#[derive(Debug)]
pub(crate) struct Cone {
    pub(crate) integrand: Integrand,
    symmetry: Symmetry,
    /// Each facet that a point of the chamber can be beyond, with its least allowed value.
    pub(crate) facets: Vec<(Vec<i64>, i128)>,
    /// The forms that are eliminated last in their levels, so that a basis holds them if it can.
    pub(crate) preferred: Vec<Point>,
}

/// What a lattice point is to the cycles.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// A form.
    Inside,
    /// It has a pole on the hyperplane of this one open variable. Its derivative by that variable has none.
    Wall(usize),
    Outside,
}

impl Cone {
    pub(crate) fn new(integrand: Integrand, symmetry: Symmetry, context: &Context) -> Result<Self> {
        let size = integrand.size();
        let sorted = |point: &Point| {
            let mut point = point.clone();
            symmetry.sort(&mut point);
            point
        };
        let mut corners: Vec<Point> = integrand.support.iter().map(|term| sorted(&term.point)).collect();
        corners.sort_unstable();
        corners.dedup();
        let mut constraints = symmetry.dual_chamber(size);
        constraints.extend(corners.iter().map(|point| point.iter().map(|&e| e.into()).collect()));
        let forms: Vec<Point> = integrand.forms.iter().map(|term| &term.point).map(sorted).collect();
        let with_bound = |facet: Vec<i64>| {
            let edge = whole(&integrand.twist(facet.iter().copied())).filter(|_| !integrand.feels_exponential(&facet));
            let needed = edge.map(|edge| i128::from(integrand.cycles == Cycles::Orthant) - i128::from(edge));
            let least = forms.iter().map(|form| value(&facet, form)).chain(needed).min().unwrap_or(0);
            (facet, least)
        };
        let facets = extreme_rays(size, &constraints, context)?.into_iter().map(with_bound).collect();
        Ok(Self { integrand, symmetry, facets, preferred: Vec::new() })
    }

    /// `point` + `sign`·`step`, moved into the chamber.
    pub(crate) fn moved(&self, point: &[i32], sign: i32, step: &[i32]) -> Point {
        let mut moved = Point::from_slice(point);
        for (entry, step) in moved.iter_mut().zip(step) {
            *entry += sign * step;
        }
        self.symmetry.sort(&mut moved);
        moved
    }

    /// The point that stands for the orbit of one in the chamber.
    pub(crate) fn representative(&self, point: Point) -> Point {
        self.symmetry.representative(point)
    }

    /// Whether a point of the chamber is in its level.
    pub(crate) fn holds(&self, point: &[i32]) -> bool {
        self.has_levels(point) && self.is_within_facets(point)
    }

    /// The same, where the level of a pole may be 0.
    pub(crate) fn is_within_facets(&self, point: &[i32]) -> bool {
        self.facets.iter().all(|(facet, least)| value(facet, point) >= *least)
    }

    /// Whether no level of a point is below its least.
    fn has_levels(&self, point: &[i32]) -> bool {
        let mut levels = self.integrand.levels.iter().zip(&point[self.integrand.variables..]);
        levels.all(|(level, &own)| own >= i32::from(*level == Level::Pole))
    }

    pub(super) fn place(&self, point: &[i32]) -> Place {
        let mut walls = self.integrand.open().iter().filter(|&&variable| point[variable] <= 0);
        match (walls.next(), walls.next()) {
            (None, _) => Place::Inside,
            (Some(&variable), None) if point[variable] == 0 => Place::Wall(variable),
            _ => Place::Outside,
        }
    }
}

/// The points of the first levels.
pub(crate) struct Levels {
    /// The forms by column, from the first to be eliminated on, and then the points on walls.
    pub(crate) points: Vec<Point>,
    pub(crate) columns: usize,
    pub(crate) depth: u32,
    /// For each point below the depth, the column of P + â for each monomial that its relations have.
    pub(super) above: Vec<Vec<u32>>,
    /// The column of each form of the integrand.
    pub(super) forms: Vec<u32>,

    /// The column of each monomial of F, if the cycle is a torus.
    pub(super) first_level: Vec<u32>,
}

/// The neighbour of a point on a wall that lies on the wall too.
pub(super) const ABSENT: u32 = u32::MAX;

/// The points that have been found, by their numbers.
struct Walk<'a> {
    cone: &'a Cone,
    points: Vec<Point>,
    /// The number of the orbit of each point of the chamber that has been met.
    numbers: HashMap<Point, u32>,
}

enum Neighbour {
    Known(u32),
    New(Point),
}

impl Walk<'_> {
    fn visit(&mut self, point: Point) -> u32 {
        if let Some(&number) = self.numbers.get(&point) {
            return number;
        }
        let representative = self.cone.representative(point.clone());
        let number = *self.numbers.entry(representative).or_insert_with_key(|representative| {
            self.points.push(representative.clone());
            self.points.len() as u32 - 1
        });
        if !self.cone.symmetry.is_sorting() {
            self.numbers.insert(point, number);
        }
        number
    }

    /// The forms in the relations of a point, each by its number if it has one yet.
    fn up(&self, point: &Point) -> Vec<Neighbour> {
        let cone = self.cone;
        let place = cone.place(point);
        let neighbour = |step: &Point| match place {
            Place::Wall(variable) if step[variable] == 0 => Neighbour::Known(ABSENT),
            _ => {
                let own = cone.moved(point, 1, step);
                self.numbers.get(&own).map_or(Neighbour::New(own), |&number| Neighbour::Known(number))
            }
        };
        cone.integrand.support.iter().map(|term| &term.point).map(neighbour).collect()
    }

    /// The new points in whose relations a form is.
    fn down(&self, form: &Point) -> Vec<Point> {
        let cone = self.cone;
        let is_new = |below: &Point| {
            cone.has_levels(below)
                && cone.place(below) != Place::Outside
                && !self.numbers.contains_key(below)
                && cone.holds(below)
        };
        cone.integrand.support.iter().map(|term| cone.moved(form, -1, &term.point)).filter(is_new).collect()
    }

    fn visit_all(&mut self, neighbours: Vec<Neighbour>) -> Vec<u32> {
        let number = |neighbour| match neighbour {
            Neighbour::Known(number) => number,
            Neighbour::New(point) => self.visit(point),
        };
        let mut numbers = Vec::with_capacity(neighbours.len());
        numbers.extend(neighbours.into_iter().map(number));
        numbers
    }
}

impl Levels {
    pub(crate) fn new(cone: &Cone, depth: u32, context: &Context) -> Result<Self> {
        let integrand = &cone.integrand;
        let extent =
            integrand.support.iter().flat_map(|term| &term.point).map(|&e| i64::from(e).abs()).max().unwrap_or(0);
        narrowed(extent * i64::from(depth))?;

        let mut walk = Walk { cone, points: Vec::new(), numbers: HashMap::new() };
        let origin = Point::from_elem(0, integrand.size());
        let forms: Vec<u32> =
            integrand.forms.iter().map(|term| walk.visit(cone.moved(&origin, 1, &term.point))).collect();

        let first_level = if integrand.vertex().is_some() { walk.visit_all(walk.up(&origin)) } else { Vec::new() };
        let allowed = context.limits().points;
        let mut above = Vec::new();
        while above.len() < walk.points.len() && walk.points.len() as u64 <= allowed.saturating_mul(COUNTED) {
            context.check()?;
            let lowest = i32::from(integrand.levels.contains(&Level::Pole));
            let look = |point: &Point| {
                let level = integrand.level(point);
                let has_lower = level > lowest && cone.place(point) == Place::Inside;
                ((level.unsigned_abs() < depth).then(|| walk.up(point)), has_lower.then(|| walk.down(point)))
            };
            let batch = &walk.points[above.len()..walk.points.len().min(above.len() + BATCH)];
            for (up, down) in batch.par_iter().with_min_len(BATCH / 8).map(look).collect::<Vec<_>>() {
                let neighbours = walk.visit_all(up.unwrap_or_default());
                above.push(if walk.points.len() as u64 <= allowed { neighbours } else { Vec::new() });
                down.into_iter().flatten().for_each(|point| _ = walk.visit(point));
            }
        }
        let count = walk.points.len() as u64;
        if count > allowed {
            return Err(Error::TooManyPoints { depth, count, is_complete: above.len() == walk.points.len(), allowed });
        }
        Ok(Self { points: walk.points, columns: 0, depth, above, forms, first_level }.sorted(cone))
    }

    /// Puts higher levels first, and in a level the points that are far from the centre. Most forms then lead some
    /// relation, as the outermost of a point's neighbours, and little is left for a dense elimination.
    fn sorted(mut self, cone: &Cone) -> Self {
        let integrand = &cone.integrand;
        let metric =
            Metric::of(integrand.size(), &integrand.support.iter().map(|term| &term.point).collect::<Vec<_>>());
        let is_form = |point: &Point| cone.place(point) == Place::Inside;
        let mut order: Vec<usize> = (0..self.points.len()).collect();
        order.sort_by_cached_key(|&number| {
            let point = &self.points[number];
            std::cmp::Reverse((
                is_form(point),
                integrand.level(point),
                !cone.preferred.contains(point),
                metric.square(point),
                point,
            ))
        });
        let mut columns = vec![0; order.len()];
        for (column, &number) in (0..).zip(&order) {
            columns[number] = column;
        }
        for number in self.above.iter_mut().flatten().chain(&mut self.forms).chain(&mut self.first_level) {
            *number = columns.get(*number as usize).copied().unwrap_or(ABSENT);
        }
        self.columns = self.points.iter().filter(|point| is_form(point)).count();
        self.above = order.iter().map(|&number| std::mem::take(&mut self.above[number])).collect();
        self.points = order.iter().map(|&number| std::mem::take(&mut self.points[number])).collect();
        self
    }
}

/// The quadratic form (Σ â·âᵀ)⁻¹, in which the polytope is round whatever the coordinates. It only orders the
/// forms, so rounding changes no operator.
struct Metric {
    /// The rows of L, with L·Lᵀ = Σ â·âᵀ. A direction in which the polytope is flat has a zero on the diagonal.
    factor: Vec<Vec<f64>>,
}

impl Metric {
    /// That of some points of a length.
    fn of(size: usize, points: &[&Point]) -> Self {
        let moment =
            |i: usize, j: usize| -> f64 { points.iter().map(|point| f64::from(point[i]) * f64::from(point[j])).sum() };
        let mut metric = Self { factor: Vec::new() };
        for i in 0..size {
            let mut row = metric.solve((0..i).map(|j| moment(i, j)));
            let rest = moment(i, i) - row.iter().map(|x| x * x).sum::<f64>();
            row.push(if rest > 1e-12 * moment(i, i) { rest.sqrt() } else { 0.0 });
            metric.factor.push(row);
        }
        metric
    }

    /// L⁻¹·v.
    fn solve(&self, vector: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut solution: Vec<f64> = Vec::new();
        for (entry, row) in vector.zip(&self.factor) {
            let rest = entry - row.iter().zip(&solution).map(|(l, x)| l * x).sum::<f64>();
            let diagonal = row[solution.len()];
            solution.push(if diagonal > 0.0 { rest / diagonal } else { 0.0 });
        }
        solution
    }

    /// The square of a point's length, rounded so that equal ones tie.
    fn square(&self, point: &[i32]) -> i64 {
        let square: f64 = self.solve(point.iter().map(|&e| e.into())).iter().map(|x| x * x).sum();
        (square * 1048573.0).round() as i64
    }
}
