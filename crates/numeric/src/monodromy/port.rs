//! A port is an ordinary point near a site, from which the turn about that site is made.

use manin_algebra::internal::Arrange;
use rayon::prelude::*;

use super::chart::{APPARENT_DISTANCE, Chart, Rough, distance, towards};
use super::comb::Site;
use crate::continuation::{APPARENT_REACH, Exit, Path, Vertex};
use crate::equation::Source;
use crate::gaussian::power_of_two;
use crate::point::Algebraic;
use crate::{Ball, Equation, Error, Gaussian, Magnitude, Matrix, Point, Rational, Result};

/// A port aims at this fraction of the room of its site.
const REACH: f64 = 0.4;

/// The bits of the way from a site to its port. The coefficients of each step grow with them.
const PORT_BITS: i64 = 3;

/// The corners of an octagon about 0, anticlockwise, in sixteenths. Each side is one step.
const OCTAGON: [[i64; 2]; 8] = [[16, 0], [11, 11], [0, 16], [-11, 11], [-16, 0], [-11, -11], [0, -16], [11, -11]];

fn corner([re, im]: [i64; 2]) -> Gaussian {
    Gaussian::new(Rational::new(re.into(), 16.into()), Rational::new(im.into(), 16.into()))
}

/// One anticlockwise turn about a site and nothing else.
pub(super) enum Turn<'a> {
    /// The local series are summed once, and read on two branches of the logarithm.
    Series(&'a Equation, Box<Vertex>, Exit),
    Polygon(Path<'a>),
}

impl<'a> Turn<'a> {
    pub(super) fn along(equation: &'a Equation, corners: &[Gaussian]) -> Result<Self> {
        Ok(Self::Polygon(equation.path(&corners.iter().cloned().map(Point::Exact).collect::<Vec<_>>())?))
    }

    /// Its transition matrix.
    pub(super) fn matrix(&self, precision: u32) -> Result<Matrix> {
        match self {
            Self::Polygon(path) => path.homogeneous_matrix(precision),
            Self::Series(equation, vertex, exit) => {
                let Some(basis) = vertex.basis(exit, equation, precision)? else {
                    return Ok(Matrix::from_fn(equation.dimension(), equation.dimension(), |_, _| Ball::whole()));
                };
                basis.after_turns(1, precision)?.mul(&basis.after_turns(0, precision)?.inverse(precision)?, precision)
            }
        }
    }
}

pub(super) struct Port<'a> {
    pub(super) site: usize,
    pub(super) point: Gaussian,
    pub(super) turn: Turn<'a>,
}

/// A lower bound on the distance from a site to any other singular point, where apparent ones count as further off.
/// Without one, it is twice that to the base.
pub(super) fn room(sites: &[Site], site: usize, is_base_singular: bool) -> Magnitude {
    let gap = |other: usize| sites[other].ball.sub(&sites[site].ball, 64).lower();
    let felt = |other: usize| {
        if sites[other].factor.is_some() { gap(other) } else { gap(other) * Magnitude::new(APPARENT_DISTANCE, 0) }
    };
    let others = (usize::from(!is_base_singular)..sites.len()).filter(|&other| other != site);
    others.map(felt).reduce(Magnitude::min).unwrap_or(if site == 0 { Magnitude::ONE } else { gap(0).shifted(1) })
}

/// The ports of the sites that have loops. Of two conjugate sites only the first gets one.
pub(super) fn ports<'a>(
    equation: &'a Equation,
    sites: &[Site],
    chart: &Chart,
    base: &Gaussian,
    is_base_singular: bool,
) -> Result<Vec<Port<'a>>> {
    let rooms: Vec<Magnitude> = (0..sites.len()).map(|site| room(sites, site, is_base_singular)).collect();
    let is_first =
        |&site: &usize| sites[site].factor.is_some() && sites[site].mirror.is_none_or(|mirror| mirror >= site);
    let port = |site: usize| {
        let way = corner(OCTAGON[direction(sites, &rooms, chart, site)]);
        let way = &way * &rooms[site].to_rational().ok_or(Error::Effort("the precision"))?.into();
        Port::new(equation, sites, site, base, &way.on_grid(rooms[site].exponent() - 2 * PORT_BITS), rooms[site])
    };
    (0..sites.len()).into_par_iter().filter(is_first).map(port).collect()
}

/// The corner of the octagon from which the two nearest neighbours are reached in fewest steps.
fn direction(sites: &[Site], rooms: &[Magnitude], chart: &Chart, site: usize) -> usize {
    let centre = sites[site].ball.to_f64();
    let mut neighbours: Vec<usize> =
        (0..sites.len()).filter(|&other| other != site && (other == 0 || sites[other].factor.is_some())).collect();
    neighbours.arrange_by(|&a, &b| {
        distance(centre, sites[a].ball.to_f64()).total_cmp(&distance(centre, sites[b].ball.to_f64()))
    });
    let cost = |index: usize| -> f64 {
        let port: Rough =
            [0, 1].map(|part| centre[part] + OCTAGON[index][part] as f64 / 16.0 * REACH * rooms[site].to_f64());
        let to = |&other: &usize| {
            chart.steps(port, towards(sites[other].ball.to_f64(), port, REACH * rooms[other].to_f64()))
        };
        neighbours.iter().take(2).map(to).sum()
    };
    // Real sites often stand in a row, and a port on the axis would lead nowhere beyond the next.
    let is_real = sites[site].mirror == Some(site);
    let candidates = (0..OCTAGON.len()).filter(|&index| !is_real || OCTAGON[index][1] > 0);
    candidates.map(|index| (cost(index), index)).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, index)| index)
}

impl<'a> Port<'a> {
    /// The port along a way, which is about as long as the `room` of the site.
    fn new(
        equation: &'a Equation,
        sites: &[Site],
        site: usize,
        base: &Gaussian,
        way: &Gaussian,
        room: Magnitude,
    ) -> Result<Self> {
        let centre = sites[site].ball.to_gaussian().ok_or(Error::Effort("the precision"))?;
        // The rounding moves the port by less than an eighth of its way, so it stays within the fraction.
        let at = |fraction: Rational| {
            let offset = way * &(fraction * Rational::new(7.into(), 8.into())).into();
            let grid = Ball::from_gaussian(&offset, 64).lower().exponent() - PORT_BITS;
            ((&centre + &offset).on_grid(grid), grid)
        };
        if let Some(vertex) = vertex(equation, &sites[site], (site == 0).then_some(base))? {
            let (point, grid) = at(vertex.fraction(way, APPARENT_REACH, (REACH * 9.0 / 8.0).log2(), equation)?);
            if sites[site].ball.radius().exponent() < grid - PORT_BITS {
                let exit = Exit { point: point.clone(), is_downward: false };
                return Ok(Self { site, point, turn: Turn::Series(equation, Box::new(vertex), exit) });
            }
        }
        // The octagon is within 3/4 of the room, and its centre is within an eighth of its radius from the site.
        let (point, grid) = at(power_of_two(-1));
        debug_assert!(sites[site].ball.radius().shifted(4) <= room);
        let centre = centre.on_grid(grid);
        let corners: Vec<Gaussian> =
            OCTAGON.iter().chain(&OCTAGON[..1]).map(|&own| &centre + &(&(&point - &centre) * &corner(own))).collect();
        Ok(Self { site, point, turn: Turn::along(equation, &corners)? })
    }
}

/// A site as a vertex, if it has series that are cheap to find. Those of a system need exact linear algebra there.
fn vertex(equation: &Equation, site: &Site, exactly: Option<&Gaussian>) -> Result<Option<Vertex>> {
    let (Source::Operator(_), Some(factor)) = (&equation.source, &site.factor) else { return Ok(None) };
    let point = match (exactly, &site.point) {
        (Some(number), _) => Algebraic::exact(number)?,
        (None, Some(point)) => point.clone(),
        (None, None) => Algebraic::in_ball(factor, &site.ball, &equation.context)?,
    };
    match Vertex::new(equation, point, 0) {
        Err(Error::Irregular(_) | Error::Operator(_)) => Ok(None),
        vertex => Ok(Some(vertex?).filter(|vertex| vertex.has_small_exponents(equation))),
    }
}
