//! The solutions of a system on the last stretch of a ray to a singular point, as series with a bound.

use manin_algebra::internal::Scalars;
use manin_algebra::{BigInt, Rational};
use manin_operator::internal::{Family, Fuchsian, LogSeries, LogSeriesRing};
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::frobenius::Expansion;
use super::local::{COEFFICIENT_BITS, Numbers, Vertex};
use crate::ball::Balls;
use crate::equation::Source;
use crate::point::Algebraic;
use crate::{Ball, Equation, Error, Gaussian, Magnitude, Matrix, Point, Result};

/// The stretch from a point to its exit. Its variable u is 0 at the one and 1 at the other, and is linear in t or, at
/// infinity, in 1/t. The exponents are rational.
pub struct Ray<'a> {
    chart: &'a Equation,
    vertex: Vertex,
    /// In the variable of the chart.
    exit: Gaussian,
    is_infinite: bool,
    /// The system at the point, in the variable of the chart.
    pub system: Fuchsian,
    /// Its exponents.
    pub families: Vec<Family>,
    /// Their common denominator. Exponents of series are counted in its reciprocal.
    pub unit: i64,
}

/// The part of a solution that has the exponents of one family.
pub struct Part {
    /// Its entries, for 0 < u ≤ 1.
    pub series: Vec<LogSeries<Ball>>,
    /// Their values at the exit, as a column.
    pub at_exit: Matrix,
}

impl<'a> Ray<'a> {
    /// The ray from a point towards a number. Its exit is at most half way.
    pub fn new(equation: &'a Equation, point: &Point, towards: &Gaussian) -> Result<Self> {
        let (context, is_infinite) = (&equation.context, *point == Point::Infinity);
        let (chart, point, towards) = if is_infinite {
            (equation.at_infinity()?, Algebraic::exact(&0.into())?, towards.reciprocal())
        } else {
            (equation, Algebraic::new(point, context)?, towards.clone())
        };
        let Source::System(connection) = &chart.source else {
            return Err(manin_operator::Error::ExponentsUnknown.into());
        };
        let system = Fuchsian::new(connection, &point.minimal, context)?;
        let families = Family::all(&system.indicial(context)?, context)?;
        let common =
            families.iter().try_fold(BigInt::from(1), |common, family| Some(common.lcm(family.rational()?.denom())));
        let unit = common.and_then(|unit| unit.to_i32()).ok_or(manin_operator::Error::ExponentsUnknown)?.into();
        let vertex = Vertex::with_series(chart, point, system.clone())?;
        let clearance = (!vertex.point.is_exact).then_some(Magnitude::INFINITE);
        let exit = vertex.exit([&vertex.point.stand_in, &towards], -1.0, 0, clearance, chart)?.point;
        Ok(Self { chart, vertex, exit, is_infinite, system, families, unit })
    }

    /// The t of the exit.
    pub fn exit(&self) -> Gaussian {
        if self.is_infinite { self.exit.reciprocal() } else { self.exit.clone() }
    }

    /// The least exponent of a family, in the unit.
    pub fn least(&self, family: usize) -> i64 {
        let least = self.families[family].rational().unwrap_or_default() * Rational::from_integer(self.unit.into());
        least.to_i32().map_or(i64::from(i32::MAX), i64::from)
    }

    /// The ring of series whose products keep so many whole powers.
    pub fn ring<'r>(&self, balls: &'r Balls, powers: usize) -> LogSeriesRing<'r, Balls> {
        LogSeriesRing {
            base: balls,
            length: powers as i64 * self.unit,
            blurred: |_, ball| Ball::zero().widened(ball.upper()),
        }
    }

    /// t, as a function of u.
    pub fn variable(&self, precision: u32) -> Result<LogSeries<Ball>> {
        let exit = Ball::from_gaussian(&self.exit(), precision);
        if self.is_infinite {
            return Ok(LogSeries::exact([((-self.unit, 0), exit)]));
        }
        let centre = self.vertex.point.ball(precision, &self.chart.context)?;
        let terms = [((self.unit, 0), exit.sub(&centre, precision)), ((0, 0), centre)];
        Ok(LogSeries::exact(terms.into_iter().filter(|(_, c)| !c.is_zero())))
    }

    /// The parts, family by family, of the solution with a column at the exit. Each has so many terms at least.
    pub fn parts(&self, column: &Matrix, count: usize, precision: u32) -> Result<Vec<Part>> {
        let (context, size, sharp) = (&self.chart.context, column.rows(), precision + COEFFICIENT_BITS);
        let (local, x, Numbers { centre, classes, form, constants }) =
            self.vertex.towards(&self.exit, self.chart, sharp)?;
        let (Some(disc), Some((frame, constants))) =
            (form.majorant().on_disc(Magnitude::ONE), local.frame.as_ref().zip(constants))
        else {
            return Err(Error::Effort("the precision"));
        };
        // In the variable u, the matrix T·P is a polynomial, and its value at the exit is the sum of its coefficients.
        let layers = frame.gauge(&constants, &centre, frame.gauge_length(), sharp)?.into_iter().zip(x.powers(sharp));
        let gauge: Vec<Matrix> =
            layers.map(|(layer, power)| Matrix::from_fn(size, size, |i, j| layer[(i, j)].mul(&power, sharp))).collect();
        let at_exit = gauge[1..].iter().try_fold(gauge[0].clone(), |sum, layer| sum.add(layer, sharp))?;
        let (mut values, mut series) = (Vec::new(), Vec::new());
        for (index, class) in classes.iter().enumerate() {
            let free = frame.free(&classes, index);
            let expansion = Expansion::new(&form, disc, (class, &free), true, sharp, context)?;
            values.push(
                at_exit.mul(&expansion.sum(precision)?.values(&Ball::one(), &Ball::zero(), precision), precision)?,
            );
            series.push(expansion.truncated(count + free.last().map_or(0, |last| last.offset), precision)?);
        }
        let columns: Vec<(&Matrix, usize)> =
            values.iter().flat_map(|block| (0..block.columns()).map(move |j| (block, j))).collect();
        let weights = Matrix::from_fn(size, size, |i, j| columns[j].0[(i, columns[j].1)].clone())
            .sharp_inverse(precision)?
            .mul(column, precision)?;

        let balls = Balls(precision);
        let ring = self.ring(&balls, usize::from(u16::MAX));
        let mut weights = weights.entries();
        let mut parts = Vec::new();
        for (family, (block, solutions)) in values.iter().zip(&series).enumerate() {
            let own;
            (own, weights) = weights.split_at(solutions.len());
            let mut rows = vec![ring.whole(0); size];
            for (weight, (terms, bound)) in own.iter().zip(solutions) {
                for (row, sum) in rows.iter_mut().enumerate() {
                    ring.add_product(
                        sum,
                        &ring.constant(weight.clone()),
                        &self.entry(family, terms, row, *bound, precision),
                    )?;
                }
            }
            let mut series = vec![ring.whole(0); size];
            for (i, sum) in series.iter_mut().enumerate() {
                for (j, row) in rows.iter().enumerate() {
                    let terms =
                        gauge.iter().zip(0..).map(|(layer, power)| ((power * self.unit, 0), layer[(i, j)].clone()));
                    ring.add_product(sum, &LogSeries::exact(terms.filter(|(_, c)| !c.is_zero())), row)?;
                }
            }
            parts.push(Part {
                series,
                at_exit: block.mul(&Matrix::from_fn(own.len(), 1, |i, _| own[i].clone()), precision)?,
            });
        }
        Ok(parts)
    }

    /// One row of a solution of a family, with the bound on its rest.
    fn entry(
        &self,
        family: usize,
        terms: &[Vec<Vec<Ball>>],
        row: usize,
        bound: Magnitude,
        precision: u32,
    ) -> LogSeries<Ball> {
        let exponent = |n: usize| self.least(family) + n as i64 * self.unit;
        let mut series = LogSeries { known_below: exponent(terms.len()), ..LogSeries::exact([]) };
        for (n, term) in terms.iter().enumerate() {
            let mut factorial = Ball::one();
            for (k, c) in term[row].iter().enumerate() {
                factorial = factorial.mul(&(k.max(1) as i64).into(), precision);
                series.terms.extend((!c.is_zero()).then(|| ((exponent(n), k), c.div(&factorial, precision))));
            }
        }
        let logarithms = terms.iter().flatten().map(Vec::len).max().unwrap_or(0);
        series.terms.extend((0..logarithms).map(|k| ((exponent(terms.len()), k), Ball::zero().widened(bound))));
        series
    }
}
