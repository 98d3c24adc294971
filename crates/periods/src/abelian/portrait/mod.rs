//! The phase portrait, and the graph of the integrals. Nothing here is proved, or needs to be.

mod contour;
mod drawing;

use manin_algebra::{BigInt, Rational};
use manin_brieskorn::Form;
use manin_numeric::{Ball, Magnitude};
use num_traits::ToPrimitive;
use rayon::prelude::*;

use super::critical::{Kind, SHARP};
use super::plane::{Bivariate, Position, midpoint, position};
use super::{Annulus, Hamiltonian, Ovals, Zeros};
use crate::Result;

/// The bits of the ovals and of the graphs.
const BITS: u32 = 128;
/// The points of a graph, and the least on each disc of its expansion.
const SAMPLES: [f64; 2] = [240.0, 3.0];
/// The ovals that are drawn in each annulus.
const OVALS: i32 = 5;

/// A polygonal line.
type Line = Vec<[f64; 2]>;

/// The level curves of a Hamiltonian with some annuli shaded, and perhaps limit cycles and the graphs of integrals.
#[derive(Clone, Debug, PartialEq)]
pub struct Portrait {
    variables: Vec<String>,
    /// The range of each variable.
    window: [[f64; 2]; 2],
    bands: Vec<Band>,
    /// Level curves at regular levels, and at those of the critical points.
    contours: Vec<Line>,
    separatrices: Vec<Line>,
    points: Vec<([f64; 2], Kind)>,
    graphs: Vec<Line>,
    cycles: Vec<Cycle>,
    /// Points of some ovals, each with the velocity (H_y, −H_x) of the flow.
    arrows: Vec<[[f64; 2]; 2]>,
}

/// An annulus, by some of its ovals from the inside out. If it is bounded, the first and the last are nearly its edges.
#[derive(Clone, Debug, PartialEq)]
struct Band {
    ovals: Vec<Line>,
    is_bounded: bool,
}

#[derive(Clone, Debug, PartialEq)]
struct Cycle {
    level: f64,
    oval: Line,
    /// `None` where the zero is unresolved.
    is_stable: Option<bool>,
}

fn to_f64(number: &Rational) -> f64 {
    number.to_f64().unwrap_or(f64::NAN)
}

fn fraction(numerator: i32, denominator: i32) -> Rational {
    Rational::new(numerator.into(), denominator.into())
}

impl Hamiltonian {
    /// A point at about some level of an annulus. The gradient leads there from its point, across its ovals.
    fn climb(&self, annulus: &Annulus, level: &Rational) -> [Rational; 2] {
        let h = self.tame.polynomial();
        let [height, h_x, h_y] =
            [h, &h.derivative(0), &h.derivative(1)].map(|polynomial| Bivariate::new(polynomial, 0, SHARP));
        let as_number = |[x, y]: Position| x.add(&y.mul(&Ball::i(), SHARP), SHARP).midpoint();
        let as_point = |z: &Ball| -> Position { [z.re().into(), z.im().into()] };
        let gradient = |z: &Ball| as_number([&h_x, &h_y].map(|partial| partial.at(&as_point(z), SHARP)));
        let level = Ball::from_rational(level, SHARP);
        let mut point = as_number(position(&annulus.point, SHARP));
        let mut longest = Magnitude::INFINITE;
        for _ in 0..2000 {
            // Newton's step is cut until the gradient hardly changes on it.
            let slope = gradient(&point);
            let mut step =
                level.sub(&height.at(&as_point(&point), SHARP), SHARP).div(&slope.conjugate(), BITS).midpoint();
            if step.upper().shifted(BITS.into()) <= point.upper() || !step.upper().is_finite() {
                break;
            }
            while step.upper() > longest
                || gradient(&point.add(&step, SHARP)).sub(&slope, 64).lower().shifted(3) > slope.upper()
            {
                step = step.shifted(-1);
            }
            longest = step.upper().shifted(2);
            point = point.add(&step, SHARP).midpoint();
        }
        as_point(&point.rounded(BITS)).each_ref().map(midpoint)
    }

    /// The oval of an annulus at about some level.
    fn outline(&self, annulus: &Annulus, level: &Rational) -> Result<Line> {
        let oval = self.trace(&self.climb(annulus, level), 0)?;
        let mut line = Line::new();
        for arc in oval.iter().flat_map(|oval| &oval.arcs) {
            let quarter = arc.ends[1].sub(&arc.ends[0], BITS).shifted(-2);
            for k in 0..4 {
                let (point, _) = arc.point(&arc.ends[0].add(&quarter.mul(&k.into(), BITS), BITS), BITS);
                line.push(point.map(|coordinate| coordinate.to_f64()[0]));
            }
        }
        line.extend(line.first().copied());
        Ok(line)
    }

    /// An annulus, which is cut at a level if it is infinite.
    fn band(&self, annulus: &Annulus, cut: &Rational) -> Result<Band> {
        let mut ends = annulus.ends.each_ref().map(|end| end.value.as_ref().map(|value| midpoint(&value.ball)));
        ends.rotate_left(usize::from(!annulus.rises_outward));
        let is_bounded = ends[1].is_some();
        let [inner, outer] = ends.map(|end| end.unwrap_or_else(|| cut.clone()));
        // Near a centre the size of an oval goes as the root of its level. The odd numbers keep clear of critical levels.
        let share =
            |k: i32| (fraction(k, OVALS).pow(2) * BigInt::from(100_001) + BigInt::from(1)) / BigInt::from(100_003);
        let oval = |k: i32| self.outline(annulus, &(&inner + (&outer - &inner) * share(k)));
        let drawn = (0..=OVALS).into_par_iter().filter(|k| is_bounded || k % OVALS == 0);
        Ok(Band { ovals: drawn.map(oval).collect::<Result<_>>()?, is_bounded })
    }

    fn portrait_of(&self, bands: Vec<Band>) -> Portrait {
        let critical = self.landscape.points.iter();
        let points: Vec<_> =
            critical.map(|point| (point.position.each_ref().map(|c| c.to_f64()[0]), point.kind)).collect();
        let mut shown: Line = bands.iter().flat_map(|band| &band.ovals).flatten().copied().collect();
        if shown.is_empty() {
            shown.extend(points.iter().map(|(point, _)| *point));
        }
        let window = drawing::window_about(&shown);
        let grid = contour::Grid::new(self.tame.polynomial(), window);
        let levels = self.landscape.levels.iter().enumerate();
        let has_loop =
            |index: usize| self.landscape.points.iter().any(|point| point.level == index && point.kind != Kind::Centre);
        let h = self.tame.polynomial();
        let velocity = [h.derivative(1), -h.derivative(0)].map(|component| Bivariate::new(&component, 0, BITS));
        let arrow = |point: [f64; 2]| {
            [point, velocity.each_ref().map(|own| own.at(&point.map(|c| Ball::from_f64(c, 0.0, 0)), BITS).to_f64()[0])]
        };
        // One oval of each band gets an arrow at its top, and one at its bottom.
        let ovals = bands.iter().filter_map(|band| band.ovals.get(band.ovals.len() / 2));
        let extremes = ovals.flat_map(|oval| {
            [oval.iter().max_by(|a, b| a[1].total_cmp(&b[1])), oval.iter().min_by(|a, b| a[1].total_cmp(&b[1]))]
        });
        Portrait {
            arrows: extremes.flatten().copied().map(arrow).collect(),
            variables: self.tame.variables().to_vec(),
            window,
            bands,
            contours: grid.spread_levels().into_iter().flat_map(|level| grid.contour(level)).collect(),
            separatrices: levels
                .filter(|(index, _)| has_loop(*index))
                .flat_map(|(_, level)| grid.contour(grid.height_of(&level.ball)))
                .collect(),
            points,
            graphs: Vec::new(),
            cycles: Vec::new(),
        }
    }

    /// The level curves, with some annuli shaded.
    ///
    /// # Errors
    /// A limit or a cancellation.
    pub fn portrait(&self, annuli: &[Annulus]) -> Result<Portrait> {
        let band =
            |annulus: &Annulus| self.band(annulus, &self.shrunk(annulus, -3, 0)[usize::from(annulus.rises_outward)]);
        Ok(self.portrait_of(annuli.iter().map(band).collect::<Result<_>>()?))
    }
}

impl Hamiltonian {
    /// The same for the ovals of some annuli, with the limit cycles at the zeros of each.
    ///
    /// # Errors
    /// [`Error::OutsideAnnulus`](crate::Error::OutsideAnnulus), a limit or a cancellation.
    pub fn portrait_with_cycles(&self, annuli: &[(Ovals, Zeros)]) -> Result<Portrait> {
        let band = |(ovals, zeros): &(Ovals, Zeros)| {
            self.band(
                &ovals.annulus,
                &ovals.view(ovals.marks(zeros).iter().map(|(level, _)| level))
                    [usize::from(ovals.annulus.rises_outward)],
            )
        };
        let mut portrait = self.portrait_of(annuli.iter().map(band).collect::<Result<_>>()?);
        for (ovals, zeros) in annuli {
            portrait.cycles.extend(ovals.cycles(ovals.marks(zeros))?);
        }
        Ok(portrait)
    }
}

impl Ovals<'_> {
    /// The levels of some zeros, with the stability of their cycles. An unresolved end has no oval to show.
    fn marks(&self, zeros: &Zeros) -> Vec<(Rational, Option<bool>)> {
        let is_inside = |ball: &Ball| {
            ball.radius().is_finite()
                && self.annulus.ends.iter().flat_map(|end| &end.value).all(|end| !end.ball.overlaps(ball))
        };
        let clusters = zeros.unresolved.iter().filter(|cluster| is_inside(&cluster.interval));
        let simple = zeros.simple.iter().map(|zero| (midpoint(&zero.value), Some(zero.is_stable)));
        simple.chain(clusters.map(|cluster| (midpoint(&cluster.interval), None))).collect()
    }

    fn cycles(&self, marks: Vec<(Rational, Option<bool>)>) -> Result<Vec<Cycle>> {
        let cycle = |(level, is_stable): (Rational, Option<bool>)| {
            self.check(std::slice::from_ref(&level))?;
            // A level this near is as good, and is not that of a critical point elsewhere.
            let near = &level + (&self.level - &level) * fraction(1, 1_000_003);
            Ok(Cycle { level: to_f64(&level), oval: self.hamiltonian.outline(&self.annulus, &near)?, is_stable })
        };
        marks.into_iter().map(cycle).collect()
    }

    /// The annulus with the limit cycles at some zeros, and the graphs of some integrals over an interval. Without an
    /// interval, an infinite annulus is shown a little beyond the zeros.
    ///
    /// # Errors
    /// [`Error::OutsideAnnulus`](crate::Error::OutsideAnnulus), a limit or a cancellation.
    pub fn portrait(&self, forms: &[Form], interval: Option<&[Rational; 2]>, zeros: &Zeros) -> Result<Portrait> {
        let Self { hamiltonian, annulus, .. } = self;
        let marks = self.marks(zeros);
        let interval = interval.cloned().unwrap_or_else(|| self.view(marks.iter().map(|(level, _)| level)));
        self.check_interval(&interval)?;
        hamiltonian.tame.context().stage("drawing");
        let mut portrait =
            hamiltonian.portrait_of(vec![hamiltonian.band(annulus, &interval[usize::from(annulus.rises_outward)])?]);
        portrait.cycles = self.cycles(marks)?;
        portrait.graphs = forms.iter().map(|form| self.graph(form, &interval)).collect::<Result<_>>()?;
        Ok(portrait)
    }

    /// The levels that are worth showing, given those of the zeros.
    fn view<'z>(&self, zeros: impl Iterator<Item = &'z Rational> + Clone) -> [Rational; 2] {
        let [low, high] = self.hamiltonian.shrunk(&self.annulus, -3, 0);
        let [first, last] = [zeros.clone().min(), zeros.max()];
        let beyond = |end: &Rational, zero: &Rational| end + (zero - end) * fraction(8, 5);
        match (self.annulus.ends.each_ref().map(|end| end.value.is_some()), first.zip(last)) {
            (_, None) => [low, high],
            ([true, true], Some((first, last))) => [low.min(first.clone()), high.max(last.clone())],
            ([true, false], Some((first, last))) if *last > low => [low.clone().min(first.clone()), beyond(&low, last)],
            ([false, true], Some((first, last))) if *first < high => [beyond(&high, first), high.max(last.clone())],
            (_, Some((first, last))) => [low.min(first.clone()), high.max(last.clone())],
        }
    }

    fn graph(&self, form: &Form, interval: &[Rational; 2]) -> Result<Line> {
        let row = self.simplest_row(form)?;
        let [low, high] = interval.each_ref().map(to_f64);
        let mut line = Line::new();
        for patch in self.along(interval, BITS)? {
            let germ = patch.integral(&row, BITS)?;
            let [centre, radius] = [&patch.centre, &patch.radius].map(to_f64);
            let from = line.last().map_or(low, |[level, _]| *level).max(centre - radius / 2.0);
            let to = high.min(centre + radius / 2.0);
            let count = ((to - from) / (high - low) * SAMPLES[0]).clamp(SAMPLES[1], SAMPLES[0]) as u32;
            for level in (0..=count).map(|k| from + (to - from) * f64::from(k) / f64::from(count)) {
                line.push([level, germ.at(&Ball::from_f64((level - centre) / radius, 0.0, 0), BITS).to_f64()[0]]);
            }
        }
        Ok(line)
    }
}
