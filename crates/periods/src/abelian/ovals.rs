//! The column Y of the integrals of the [centred](super::centred) basis over the ovals of an annulus, as a function of the level.
//!
//! The oval is a combination of the cycles of the lattice, with whole coefficients. Balls about its integrals prove which,
//! and the periods then give Y to any precision. The connection carries Y along the real axis. Other ovals and complex
//! points make singular fibres there, which are passed above: Y itself is analytic at them.

use manin_algebra::internal::{Arrange, OnThreads, on_two_threads};
use manin_algebra::{BigInt, Rational};
use manin_brieskorn::{Module, Subject};
use manin_numeric::internal::{self, Germ};
use manin_numeric::{Ball, Connection, Equation, Gaussian, Magnitude, Matrix, Point};

use super::annulus::on_grid;
use super::centred::Centring;
use super::critical::{SHARP, is_real, too_close};
use super::{Annulus, Hamiltonian};
use crate::fibre::Fibre;
use crate::integers::{columns, from_balls};
use crate::method::Choice;
use crate::{Error, Result};

/// The bits to which the oval's integrals are found at first, and at most.
const QUADRATURE: [u32; 2] = [36, 1200];

/// The ovals of one annulus, taken anticlockwise.
pub struct Ovals<'a> {
    pub(super) hamiltonian: &'a Hamiltonian,
    pub(super) annulus: Annulus,
    pub(super) level: Rational,
    class: Vec<BigInt>,
    /// The integrals of the monomials at that level, to a few digits.
    measured: Matrix,
    fibre: Fibre,
    pub(super) centring: Centring,
    /// That of the centred basis, and its system.
    pub(super) connection: Connection,
    pub(super) equation: Equation,
    /// The singular levels inside the annulus, ascending, and all other singular points.
    passed: Vec<Ball>,
    obstacles: Vec<Ball>,
}

/// Y on a disc about a real level.
pub(super) struct Patch {
    pub(super) centre: Rational,
    pub(super) radius: Rational,
    pub(super) germs: Vec<Germ>,
}

/// A disc that is to get a patch.
struct Disc {
    centre: Rational,
    radius: Rational,
    /// The system on it, unless it has a singular level inside.
    system: Option<internal::Disc>,
}

/// The decimal digits that give at least so many bits.
pub(super) fn digits_for(precision: u32) -> u32 {
    precision * 3 / 10
}

/// A number of three bits that is a little below some size.
fn below(size: Magnitude) -> Rational {
    on_grid(&Ball::from_magnitude(size * Magnitude::new(0.88, 0)), size.exponent() - 2)
}

fn distance(points: &[Ball], point: &Rational) -> Magnitude {
    crate::thimbles::room(points, &Ball::from_rational(point, 2 * SHARP), None).unwrap_or(Magnitude::INFINITE)
}

impl Hamiltonian {
    /// The ovals of one of its annuli, with their class in the lattice.
    ///
    /// # Errors
    /// [`Error::NoOval`] for an annulus of another Hamiltonian; a limit or a cancellation.
    pub fn ovals(&self, annulus: &Annulus) -> Result<Ovals<'_>> {
        let context = self.tame.context();
        let level = self.level_of(&annulus.point)?;
        let fibre =
            Fibre::new(&Subject::Tame(self.tame.clone()), &[level.clone().into()], 0, Choice::VANISHING_CYCLES)?;
        let centring = Centring::new(self.tame.basis(), &self.landscape.centroid)?;
        let connection = centring.connection(&self.tame.connection(Module::H2)?);
        let equation = Equation::of_connection(&connection, 0, context)?;
        let mut ovals = Ovals {
            hamiltonian: self,
            annulus: annulus.clone(),
            level,
            class: Vec::new(),
            measured: Matrix::identity(0),
            fibre,
            centring,
            connection,
            equation,
            passed: Vec::new(),
            obstacles: Vec::new(),
        };
        let singular = &self.landscape.singular;
        for (index, root) in singular.iter().enumerate() {
            let beyond =
                |end: usize| annulus.ends[end].value.as_ref().map(|value| root.ball.sub(&value.ball, SHARP).re());
            let is_between =
                beyond(0).is_none_or(|gap| gap.is_positive()) && beyond(1).is_none_or(|gap| gap.is_negative());
            if is_between && is_real(singular, index)? { &mut ovals.passed } else { &mut ovals.obstacles }
                .push(root.ball.clone());
        }
        (ovals.measured, ovals.class) = ovals.measure()?;
        Ok(ovals)
    }
}

impl Ovals<'_> {
    /// The annulus.
    pub fn annulus(&self) -> &Annulus {
        &self.annulus
    }

    /// The level of the annulus's point.
    pub fn level(&self) -> &Rational {
        &self.level
    }

    /// The coordinates of the oval at that level, in the basis of cycles that [`periods`](crate::periods) has there.
    pub fn class(&self) -> &[BigInt] {
        &self.class
    }

    /// The period matrix at that level.
    pub(super) fn periods(&self, precision: u32) -> Result<Matrix> {
        let accuracy = |periods: &Option<Matrix>| periods.as_ref().map_or(0.0, Matrix::accuracy);
        let attempt = |precision| self.fibre.all_periods(precision);
        manin_numeric::internal::with_digits(digits_for(precision), accuracy, attempt)?.ok_or_else(too_close)
    }

    /// The integrals of the monomials at the start, by quadrature, and the class that this proves.
    fn measure(&self) -> Result<(Matrix, Vec<BigInt>)> {
        let Hamiltonian { tame, .. } = self.hamiltonian;
        let mut bits = QUADRATURE[0];
        while bits <= QUADRATURE[1] {
            let oval = self
                .hamiltonian
                .trace(&self.annulus.point, bits)?
                .ok_or(Error::NoOval("its level curve is unbounded"))?;
            let (by_time, periods) =
                on_two_threads(|| oval.integrals(tame.basis(), bits, tame.context()), || self.periods(bits));
            // The form dx∧dy/dH is minus the time of the flow.
            let column = by_time?
                .mul(&Matrix::from_fn(1, 1, |_, _| if self.annulus.rises_outward { 1 } else { -1 }.into()), u32::MAX)?;
            let coordinates = periods?.solve(&column, bits + 128)?;
            // The margin lets other periods prove their class too.
            let is_sharp = coordinates.entries().iter().all(|entry| entry.radius().shifted(8) < Magnitude::ONE);
            if let Some(class) = from_balls(&coordinates).filter(|_| is_sharp) {
                return Ok((column, class.concat()));
            }
            bits *= 2;
        }
        Err(too_close())
    }

    /// The coordinates of the oval in the basis of cycles that has some periods at the start.
    pub(super) fn class_in(&self, periods: &Matrix, precision: u32) -> Result<Option<Vec<BigInt>>> {
        Ok(from_balls(&periods.solve(&self.measured, precision + 128)?).map(|class| class.concat()))
    }

    /// Y at the level of the annulus's point.
    pub(super) fn start(&self, precision: u32) -> Result<Matrix> {
        for precision in [precision, precision.max(QUADRATURE[1])] {
            let periods = self.periods(precision)?;
            if let Some(class) = self.class_in(&periods, precision)? {
                let integrals = periods.mul(&columns(&[class], periods.columns()), precision)?;
                return self.centring.centred.periods(&real(&integrals), precision);
            }
        }
        Err(too_close())
    }

    /// The way between two regular levels. It goes above the singular levels between them, and below all else.
    pub(super) fn way(&self, from: &Rational, to: &Rational) -> Vec<Point> {
        let ends = [from, to].map(|level| Ball::from_rational(level, 2 * SHARP));
        let is_beside = |point: &Ball| {
            let [first, second] = ends.each_ref().map(|end| Ball::from(point.re()).sub(end, SHARP));
            !first.mul(&second, 64).re().is_positive()
        };
        let mut corners = vec![Gaussian::from(from.clone()), to.clone().into()];
        if self.passed.iter().any(is_beside) {
            let heights =
                self.obstacles.iter().filter(|point| is_beside(point)).map(|point| point.im().as_ball().lower());
            let height = below(heights.fold(ends[0].sub(&ends[1], 64).upper(), Magnitude::min).shifted(-1));
            corners.insert(1, Gaussian::new((from + to) / BigInt::from(2), height));
        }
        corners.into_iter().map(Point::from).collect()
    }

    /// Y at some regular levels, ascending, from Y at the start. Each is reached from its neighbour.
    fn carried(&self, start: &Matrix, levels: &[&Rational], precision: u32) -> Result<Vec<Matrix>> {
        let first = levels.partition_point(|level| **level < self.level);
        let neighbour = |index: usize| {
            if index < first {
                Some(index + 1).filter(|&next| next < first)
            } else {
                (index > first).then(|| index - 1)
            }
        };
        let step = |index: usize| {
            let from = neighbour(index).map_or(&self.level, |neighbour| levels[neighbour]);
            self.equation.transition(&self.way(from, levels[index]), digits_for(precision))
        };
        let mut columns: Vec<Matrix> = (0..levels.len()).try_map_on_threads(step)?;
        for index in (0..first).rev().chain(first..levels.len()) {
            columns[index] =
                real(&columns[index].mul(neighbour(index).map_or(start, |neighbour| &columns[neighbour]), precision)?);
        }
        Ok(columns)
    }

    /// Y at some levels of the annulus.
    pub(super) fn at(&self, levels: &[Rational], precision: u32) -> Result<Vec<Matrix>> {
        let start = self.start(precision)?;
        let is_singular = |level: &Rational| self.hamiltonian.landscape.is_singular(level);
        let mut regular: Vec<&Rational> = levels.iter().filter(|level| !is_singular(level)).collect();
        regular.arrange();
        regular.dedup();
        let columns = self.carried(&start, &regular, precision)?;
        let at = |level: &Rational| {
            if let Ok(index) = regular.binary_search(&level) {
                return Ok(columns[index].clone());
            }
            let own = self.passed.iter().position(|ball| ball.contains(&level.clone().into())).ok_or_else(too_close)?;
            let disc = Disc { centre: level.clone(), ..self.singular_disc(own) };
            let Patch { germs, .. } = self.patches(&start, vec![disc], precision)?.swap_remove(0);
            Ok(Matrix::from_fn(germs.len(), 1, |i, _| germs[i].at(&Ball::zero(), precision)))
        };
        levels.iter().map(at).collect()
    }

    /// A disc about the singular level at an index, with no other singular point within fifteen times its radius.
    fn singular_disc(&self, index: usize) -> Disc {
        let others = self
            .obstacles
            .iter()
            .chain(self.passed.iter().enumerate().filter(|(other, _)| *other != index).map(|(_, ball)| ball));
        let exponent = others.map(|other| other.sub(&self.passed[index], 64).lower().exponent()).min().unwrap_or(0) - 4;
        Disc {
            centre: on_grid(&self.passed[index], exponent - 6),
            radius: on_grid(&Ball::one().shifted(exponent), exponent),
            system: None,
        }
    }

    /// Discs whose middle halves cover an interval of the annulus.
    fn cover(&self, [low, high]: &[Rational; 2]) -> Result<Vec<Disc>> {
        let singular: Vec<Ball> = self.passed.iter().chain(&self.obstacles).cloned().collect();
        let mut special: Vec<Disc> = (0..self.passed.len()).map(|index| self.singular_disc(index)).collect();
        let half = |disc: &Disc| &disc.radius / BigInt::from(2);
        let mut discs: Vec<Disc> = Vec::new();
        let mut reached = low.clone();
        while discs.is_empty() || reached < *high {
            self.hamiltonian.tame.context().check()?;
            let holds = |disc: &Disc| &disc.centre - half(disc) <= reached && reached < &disc.centre + half(disc);
            let disc = match special.iter().position(holds) {
                Some(index) => special.remove(index),
                None => self.regular_disc(&reached, distance(&singular, &reached))?,
            };
            reached = &disc.centre + half(&disc);
            discs.push(disc);
        }
        Ok(discs)
    }

    /// A disc on which the equation has its bounds, and whose middle half starts at or before a level.
    fn regular_disc(&self, level: &Rational, room: Magnitude) -> Result<Disc> {
        for halvings in 1..64 {
            let size = room.shifted(-halvings);
            let radius = below(size);
            let centre = on_grid(
                &Ball::from_rational(&(level + &radius * Rational::new(7.into(), 16.into())), 2 * SHARP),
                size.exponent() - 5,
            );
            if !room.is_zero()
                && let Some(system) = internal::Disc::new(&self.equation, &centre.clone().into(), &radius)
            {
                return Ok(Disc { centre, radius, system: Some(system) });
            }
        }
        Err(too_close())
    }

    /// The solution with a column at the level of the annulus's point, on a disc about that.
    pub(super) fn patch_at_start(&self, column: &Matrix, precision: u32) -> Result<Patch> {
        let room = distance(&self.passed, &self.level).min(distance(&self.obstacles, &self.level));
        let disc = |radius: Rational| {
            Some((internal::Disc::new(&self.equation, &self.level.clone().into(), &radius)?, radius))
        };
        let (system, radius) =
            (1..64).map(|halvings| below(room.shifted(-halvings))).find_map(disc).ok_or_else(too_close)?;
        Ok(Patch { centre: self.level.clone(), radius, germs: system.germs(column.entries(), precision)? })
    }

    /// Y on some discs, which ascend.
    fn patches(&self, start: &Matrix, discs: Vec<Disc>, precision: u32) -> Result<Vec<Patch>> {
        // A disc with a singular level is entered at its right edge.
        let entry = |disc: &Disc| if disc.system.is_none() { &disc.centre + &disc.radius } else { disc.centre.clone() };
        let entries: Vec<Rational> = discs.iter().map(entry).collect();
        let mut sorted: Vec<&Rational> = entries.iter().collect();
        sorted.arrange();
        let columns = self.carried(start, &sorted, precision)?;
        let patch = |(Disc { centre, radius, system }, entry): (Disc, &Rational)| {
            let column = &columns[sorted.partition_point(|level| *level < entry)];
            let germs = match system {
                Some(system) => system.germs(column.entries(), precision)?,
                None => super::circle::germs(&self.equation, &centre, &radius, column, precision)?,
            };
            Ok(Patch { centre, radius, germs })
        };
        discs.into_iter().zip(&entries).try_map_on_threads(patch)
    }

    /// Y on discs whose middle halves cover an interval of the annulus.
    pub(super) fn along(&self, interval: &[Rational; 2], precision: u32) -> Result<Vec<Patch>> {
        self.hamiltonian.tame.context().stage("expansions");
        self.patches(&self.start(precision)?, self.cover(interval)?, precision)
    }
}

/// The real parts of a matrix that is known to be real.
fn real(matrix: &Matrix) -> Matrix {
    Matrix::from_fn(matrix.rows(), matrix.columns(), |i, j| matrix[(i, j)].re().into())
}
