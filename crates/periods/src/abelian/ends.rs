//! The last stretch before an end of the annulus, where the first term of an integral outweighs all others.
//!
//! There the integrals, and so their Wronskians, are series in powers of the distance u and of log(u). Balls cannot show
//! that a coefficient is zero. So the first term is found modulo primes, for a general solution among those that could be
//! the oval's. Two things are known of that one:
//!
//! - Its part with the exponents of one denominator is the period of a rational cycle, which balls can show to be zero.
//! - At a centre the oval shrinks to a point, so the integral of each 1-form tends to 0.
//!
//! If the ball of the first term does not hold 0, bounds on the others give the stretch. Otherwise the end is unresolved.

use manin_algebra::internal::{ModPoly, Remainders, Scalars, Table, vote};
use manin_algebra::{self as algebra, Draw, Polynomial, Rational};
use manin_numeric::internal::{Balls, Part, Ray};
use manin_numeric::{Ball, Magnitude, Matrix, Point};
use manin_operator::internal::{LogSeries, LogSeriesRing};
use num_integer::Integer;
use num_traits::Signed;

use super::Limit;
use super::annulus::on_grid;
use super::integrals::Row;
use super::ovals::{Ovals, digits_for};
use super::plane::midpoint;
use super::wronskian::wronskians;
use crate::Result;

/// The precisions at which the first coefficient is told from zero.
const PRECISIONS: [u32; 2] = [128, 512];

/// The numbers of powers of u that are kept, in turn, until the first term is among them.
const LENGTHS: [usize; 4] = [4, 12, 36, 108];

/// The stretch is at least 2 to minus this of the way to the exit. Irrational ends are known to little more than that.
const MAX_HALVINGS: i64 = 200;

/// An exponent and a power of the logarithm.
type Monomial = (i64, usize);

/// What is examined at one end.
struct Approach<'a> {
    ovals: &'a Ovals<'a>,
    ray: Ray<'a>,
    limit: Limit,
    /// For each integral, the rows of its derivatives by Δ·d/dt, where Δ is the denominator of the connection.
    derivatives: Vec<Vec<Row>>,
}

/// Σ pᵦ(t)·Yᵦ, for series t and Y. `number` takes a coefficient into the ring.
fn integral<R: Scalars>(
    ring: &LogSeriesRing<R>,
    row: &Row,
    [t, entries]: [&[LogSeries<R::Element>]; 2],
    number: &impl Fn(&Rational) -> algebra::Result<R::Element>,
) -> algebra::Result<LogSeries<R::Element>> {
    let mut sum = ring.whole(0);
    for (polynomial, entry) in row.iter().zip(entries).filter(|(polynomial, _)| !polynomial.is_zero()) {
        let mut value = ring.whole(0);
        for power in (0..=polynomial.degree_in(0)).rev() {
            let higher = std::mem::replace(&mut value, ring.constant(number(&polynomial.coefficient(&[power]))?));
            ring.add_product(&mut value, &higher, &t[0])?;
        }
        ring.add_product(&mut sum, &value, entry)?;
    }
    Ok(sum)
}

impl Ovals<'_> {
    /// A level such that no Wronskian of the integrals with some rows has a zero between it and an end, if one is found.
    pub(super) fn last_level(&self, side: usize, rows: &[Row]) -> Result<Option<Rational>> {
        let end = &self.annulus.ends[side];
        let inward = Rational::from_integer(if side == 0 { 1 } else { -1 }.into());
        let (point, towards) = match &end.value {
            Some(value) => (
                Point::Root { polynomial: value.polynomial.clone(), near: midpoint(&value.ball).into() },
                self.level.clone(),
            ),
            None => (Point::Infinity, -&inward * (self.level.abs() + inward.abs())),
        };
        let ray = Ray::new(&self.equation, &point, &towards.into())?;
        let derivatives = rows.iter().map(|row| self.derivatives(row, rows.len())).collect::<Result<_>>()?;
        let approach = Approach { ovals: self, ray, limit: end.limit, derivatives };
        for precision in PRECISIONS {
            if let Some(halvings) = approach.halvings(precision)? {
                let exit = Ball::from_gaussian(&approach.ray.exit(), precision + MAX_HALVINGS as u32);
                let Some(value) = &end.value else { return Ok(Some(midpoint(&exit.shifted(halvings + 1)))) };
                // Half of the stretch leaves room for the rounding.
                let way = exit.sub(&value.ball, precision).shifted(-halvings - 1);
                let is_sharp = value.ball.radius().shifted(4) < way.lower();
                return Ok(is_sharp.then(|| on_grid(&value.ball.add(&way, u32::MAX), way.lower().exponent() - 2)));
            }
        }
        Ok(None)
    }

    /// So many rows: one, and its images under Δ·d/dt. Their Wronskians are the usual ones times powers of Δ.
    fn derivatives(&self, row: &Row, count: usize) -> Result<Vec<Row>> {
        let mut rows = vec![row.clone()];
        while rows.len() < count {
            let last = &rows[rows.len() - 1];
            let mut next: Row = last
                .iter()
                .map(|entry| entry.derivative(0) * &self.connection.denominator)
                .collect::<algebra::Result<_>>()?;
            for (entry, images) in last.iter().zip(&self.connection.rows) {
                for (column, image) in images {
                    next[*column] += &(entry * image)?;
                }
            }
            rows.push(next);
        }
        Ok(rows)
    }
}

impl Approach<'_> {
    /// An m such that no Wronskian has a zero for 0 < u ≤ 2⁻ᵐ.
    fn halvings(&self, precision: u32) -> Result<Option<i64>> {
        let Ovals { equation, level, .. } = self.ovals;
        let transition = equation.transition(&self.ovals.way(level, &self.ray.exit().re), digits_for(precision))?;
        let column = transition.mul(&self.ovals.start(precision)?, precision)?;
        let mut absent = None;
        for length in LENGTHS {
            let parts = self.ray.parts(&column, length, precision)?;
            let absent = match &mut absent {
                Some(absent) => absent,
                none => none.insert(self.absent_families(&parts, &transition, precision)?),
            };
            let Some(firsts) = self.first_terms(absent, length)? else { continue };
            let series = self.in_balls(&parts, absent, length, precision)?;
            if series.iter().zip(&firsts).all(|(own, (exponent, _))| *exponent < own.known_below) {
                let each = series.iter().zip(firsts).map(|(own, first)| halvings(own, first, self.ray.unit));
                return Ok(each.collect::<Option<Vec<i64>>>().and_then(|all| all.into_iter().max()));
            }
        }
        Ok(None)
    }

    /// For each family, whether the oval has no part in it. With D the unit, the local monodromy is a root of
    /// (sᴰ − 1)². So the part for one denominator is a polynomial in it, whose coefficients times D³ are whole.
    fn absent_families(&self, parts: &[Part], transition: &Matrix, precision: u32) -> Result<Vec<bool>> {
        let periods = self.ovals.centring.centred.periods(&self.ovals.periods(precision)?, precision)?;
        let periods = transition.mul(&periods, precision)?;
        let denominator = |family: usize| self.ray.unit / self.ray.least(family).gcd(&self.ray.unit);
        let is_absent = |family: usize| {
            let mut sum = Matrix::from_fn(periods.rows(), 1, |_, _| Ball::zero());
            for (_, part) in parts.iter().enumerate().filter(|(other, _)| denominator(*other) == denominator(family)) {
                sum = sum.add(&part.at_exit, precision)?;
            }
            let scale = Magnitude::from(self.ray.unit as usize).pow(3);
            Ok(periods
                .solve(&sum, precision)?
                .entries()
                .iter()
                .all(|coordinate| coordinate.upper() * scale < Magnitude::ONE))
        };
        (0..parts.len()).map(is_absent).collect()
    }

    /// The Wronskians of the solution with some entries.
    fn wronskians<R: Scalars>(
        &self,
        ring: &LogSeriesRing<R>,
        series: [&[LogSeries<R::Element>]; 2],
        number: &impl Fn(&Rational) -> algebra::Result<R::Element>,
    ) -> algebra::Result<Vec<LogSeries<R::Element>>> {
        wronskians(ring, &Table(self.derivatives.clone()).try_map(|row| integral(ring, row, series, number))?.0)
    }

    fn in_balls(&self, parts: &[Part], absent: &[bool], length: usize, precision: u32) -> Result<Vec<LogSeries<Ball>>> {
        let balls = Balls(precision);
        let ring = self.ray.ring(&balls, length);
        let mut entries = vec![ring.whole(0); self.ovals.connection.rows.len()];
        for (part, _) in parts.iter().zip(absent).filter(|(_, is_absent)| !**is_absent) {
            for (sum, entry) in entries.iter_mut().zip(&part.series) {
                ring.add_product(sum, entry, &ring.whole(1))?;
            }
        }
        let number = |number: &Rational| Ok(Ball::from_rational(number, precision));
        Ok(self.wronskians(&ring, [&[self.ray.variable(precision)?], &entries], &number)?)
    }

    /// The first monomial of each Wronskian, if so many powers show them all.
    fn first_terms(&self, absent: &[bool], length: usize) -> Result<Option<Vec<Monomial>>> {
        let tame = &self.ovals.hamiltonian.tame;
        let mut vanishing = Vec::new();
        for monomial in tame.basis().iter().filter(|_| self.limit == Limit::Centre) {
            let form = tame.form_of(manin_brieskorn::Module::H1, &Polynomial::monomial(monomial)?)?;
            vanishing.push(self.ovals.centring.row(&self.ovals.row(&form)?));
        }
        let question = format_args!("{:?} {:?} {absent:?} {vanishing:?} {length}", self.ray.system, self.derivatives);
        let label = vote(tame.context(), "first terms", &question, |draw| {
            let firsts = self.first_terms_modulo(draw, absent, &vanishing, length)?;
            Ok(firsts.into_iter().flatten().flat_map(|(exponent, log)| [exponent as u32, log as u32]).collect())
        })?;
        let firsts: Vec<Monomial> = label.chunks(2).map(|pair| (i64::from(pair[0] as i32), pair[1] as usize)).collect();
        Ok((firsts.len() == self.derivatives.len()).then_some(firsts))
    }

    /// The same modulo a prime, for a random solution on which the integrals with the `vanishing` rows tend to 0.
    fn first_terms_modulo(
        &self,
        draw: &mut Draw,
        absent: &[bool],
        vanishing: &[Row],
        length: usize,
    ) -> algebra::Result<Vec<Option<Monomial>>> {
        let (field, unit) = (draw.field(), self.ray.unit);
        let factor = self.ray.system.factor.residues(field)?;
        let base = Remainders(&factor);
        let ring = LogSeriesRing { base: &base, length: length as i64 * unit, blurred: |base, _| base.whole(0) };
        let number =
            |number: &Rational| Ok(ModPoly::constant(field, field.rational(number).ok_or(algebra::Error::Unlucky)?));
        let mut t = LogSeries::exact([((if self.limit == Limit::Infinity { -unit } else { unit }, 0), base.whole(1))]);
        ring.add_term(&mut t, (0, 0), &(&ModPoly::variable(field) % &factor), &base.whole(1))?;
        let t = [t];

        let families = self.ray.system.solutions_modulo(
            &base,
            &self.ray.families,
            length,
            self.ovals.hamiltonian.tame.context(),
        )?;
        let mut solutions: Vec<Vec<LogSeries<ModPoly>>> = Vec::new();
        for (family, own) in families.iter().enumerate().filter(|(family, _)| !absent[*family]) {
            for terms in own {
                let exponent = |n: usize| self.ray.least(family) + n as i64 * unit;
                let mut entries =
                    vec![LogSeries { known_below: exponent(terms.len()), ..ring.whole(0) }; terms[0].len()];
                for (n, term) in terms.iter().enumerate() {
                    for (entry, logs) in entries.iter_mut().zip(term) {
                        let mut factorial = 1;
                        for (k, c) in logs.iter().enumerate() {
                            factorial = field.mul(factorial, k.max(1) as u32);
                            ring.add_term(
                                entry,
                                (exponent(n), k),
                                c,
                                &ModPoly::constant(field, field.invert(factorial)?),
                            )?;
                        }
                    }
                }
                solutions.push(entries);
            }
        }

        let mut conditions = Table(vec![vec![base.whole(0); solutions.len()]]);
        for row in vanishing {
            let series: Vec<_> = solutions
                .iter()
                .map(|entries| integral(&ring, row, [&t, entries], &number))
                .collect::<algebra::Result<_>>()?;
            if series.iter().all(|own| own.known_below > 0) {
                conditions.0.push(
                    series.iter().map(|own| own.terms.get(&(0, 0)).cloned().unwrap_or_else(|| base.whole(0))).collect(),
                );
            }
        }
        let mut general = vec![ring.whole(0); self.ovals.connection.rows.len()];
        for (_, weights) in conditions.kernel(&base)? {
            let random = ModPoly::constant(field, draw.element());
            for (weight, entries) in weights.iter().zip(&solutions) {
                for (sum, entry) in general.iter_mut().zip(entries) {
                    ring.add_product(sum, &ring.constant(weight * &random), entry)?;
                }
            }
        }
        Ok(self.wronskians(&ring, [&t, &general], &number)?.iter().map(LogSeries::leading).collect())
    }
}

/// An m such that the first term of a series outweighs the later ones for 0 < u ≤ 2⁻ᵐ. The earlier ones are zero.
fn halvings(series: &LogSeries<Ball>, first: Monomial, unit: i64) -> Option<i64> {
    let least = series.terms.get(&first)?.lower();
    let later = || {
        series.terms.iter().filter(|((exponent, log), _)| *exponent > first.0 || *exponent == first.0 && *log < first.1)
    };
    (1..=MAX_HALVINGS).find(|&m| {
        // The ratio uᵉ·|log u|ᵏ to the first term grows with u as long as e·|log u| ≥ k, so it is greatest at the edge.
        let depth = m as f64 * std::f64::consts::LN_2;
        let ratio = |((exponent, log), c): (&Monomial, &Ball)| {
            let (e, k) = ((exponent - first.0) as f64 / unit as f64, *log as f64 - first.1 as f64);
            if e * depth < 2.0 * k {
                Magnitude::INFINITE
            } else {
                c.upper() * Magnitude::from_log2(k * depth.log2() - e * m as f64)
            }
        };
        // The factor 2 outweighs the rounding of the doubles.
        later().map(ratio).sum::<Magnitude>().shifted(1) < least
    })
}
