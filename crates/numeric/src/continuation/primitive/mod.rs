//! Integrals from a singular point of a solution of a system, as combinations of its values at the other end.
//!
//! Let p·θZ = N·Z, with p(0) ≠ 0, and let f be a row of polynomials. If a row φ of functions obeys
//!
//! ```text
//! p·θφ + φ·N = f,
//! ```
//!
//! then φ·Z is a *primitive* of f·Z/p·dx/x. So one row is carried along the path, and never a whole matrix, nor Z.
//!
//! Nothing needs to be known of how errors in φ spread. Any piecewise polynomial φ will do, if Z has a known bound:
//! the integral is φ·Z at the end, less the jumps of φ times Z, less the integral of the residual times Z/p·dx/x.

mod origin;
mod route;
mod series;

use dashu_int::IBig;
use manin_algebra::internal::{Fraction, Shape};
use manin_algebra::{Context, Polynomial, Rational};

use self::origin::Resolvent;
pub use self::route::Route;
use self::series::{Accuracy, Local, Start};
use super::coefficients::{Change, powers};
use super::majorant::Rough;
use crate::ball::{Integer, inward};
use crate::fixed::{Multiplier, matrix_product};
use crate::gaussian::power_of_two;
use crate::{Ball, Error, Gaussian, Magnitude, Result};

/// The fraction of the distance to the nearest singular point that a step aims at. A term then gains over a bit, and
/// the count of all terms is near its least.
const REACH: f64 = 0.42;
/// The most steps. Each power of ten between two singular points takes about seven.
const MAX_STEPS: usize = 20_000;
/// A step that is below 2 to minus this of the distance from 0 has met a singular point.
const STUCK_BITS: f64 = 48.0;
/// The tolerance is shared among about 2 to this many steps.
const STEP_BITS: i64 = 8;

/// What is known beforehand of the functions E: on the path, |Eⱼ(x)| ≤ `size`·|x/end|^`exponent`.
#[derive(Clone, Copy, Debug)]
pub struct Decay {
    /// The bound at the end.
    pub size: Magnitude,
    /// It is above 0, and at most 1.
    pub exponent: f64,
}

/// Some polynomials in x and a parameter, with whole coefficients, ready for values of that.
struct Family {
    /// A row for each power of the parameter. Its columns go by the power of x, and then by polynomial.
    coefficients: Multiplier,
    degree: usize,
    count: usize,
}

/// Some polynomials in x: a row for each power, and a column for each of them.
struct Layers {
    entries: Vec<Integer>,
    count: usize,
}

impl Family {
    fn new<'a>(polynomials: impl Iterator<Item = &'a Polynomial> + Clone) -> Self {
        let [length, degree] =
            [0, 1].map(|name| polynomials.clone().map(|own| own.degree_in(name) as usize).max().unwrap_or(0));
        let count = polynomials.clone().count();
        let columns = (length + 1) * count;
        let mut table = vec![Integer::default(); (degree + 1) * columns];
        for (place, polynomial) in polynomials.enumerate() {
            for (monomial, numerator) in polynomial.integer_terms() {
                let [power, row] = [0, 1].map(|name| monomial.get(name).map_or(0, |&own| own as usize));
                table[row * columns + power * count + place] = Integer::real(inward(numerator));
            }
        }
        Self { coefficients: Multiplier::new(&table, columns, false), degree, count }
    }

    /// The polynomials where the parameter has a value, up to a common factor.
    fn at(&self, value: &Rational) -> Layers {
        let [above, below] =
            [value.numer(), value.denom()].map(|part| powers(&Integer::real(inward(part)), self.degree + 1));
        let factors: Vec<Integer> = above.iter().zip(below.iter().rev()).map(|(a, b)| a * b).collect();
        Layers { entries: self.coefficients.times(&factors), count: self.count }
    }
}

impl Layers {
    fn rows(&self) -> std::slice::ChunksExact<'_, Integer> {
        self.entries.chunks_exact(self.count)
    }

    fn column(&self, place: usize) -> Vec<Integer> {
        self.rows().map(|row| row[place].clone()).collect()
    }

    /// The entries of some of the polynomials.
    fn part(&self, places: std::ops::Range<usize>) -> Vec<Integer> {
        self.rows().flat_map(|row| row[places.clone()].iter().cloned()).collect()
    }
}

/// The greatest sum of the sizes in a row of a square matrix.
fn norm(matrix: &[Integer], size: usize) -> Magnitude {
    matrix.chunks(size).map(|row| row.iter().map(Integer::upper).sum()).fold(Magnitude::ZERO, Magnitude::max)
}

/// A system with a simple pole at 0 and some integrands, which may hold a parameter. Its unknowns are Z = G·E.
pub struct Stretch {
    size: usize,
    /// p, then N, and then the rows f of the integrands.
    system: Family,
    /// The denominator of G, which is a multiple of x^`pole`, and then its numerators.
    gauge: Family,
    pole: usize,
    /// A polynomial that vanishes at minus the residue.
    annihilator: Family,
}

/// The same where the parameter has a value, for one combination of the integrands.
struct Numbers {
    size: usize,
    leading: Vec<Integer>,
    /// The coefficients of N, and those of f in the unit 2^`unit`, power by power.
    matrices: Vec<Integer>,
    forcing: Vec<Integer>,
    unit: i64,
}

/// A row φ, with a bound on how far φ·Z is from the integral up to there.
pub struct Primitive {
    /// The row.
    pub row: Vec<Ball>,
    /// The bound.
    pub error: Magnitude,
}

impl Stretch {
    /// All are in x and then the parameter, with whole coefficients. The numerators of `system` are the rows of N and
    /// then the rows f, over p.
    pub fn new(system: &Fraction<Polynomial>, gauge: &Fraction<Polynomial>, annihilator: &Polynomial) -> Self {
        Self {
            size: gauge.numerators.len().isqrt(),
            system: Family::new(system.parts()),
            gauge: Family::new(gauge.parts()),
            pole: gauge.denominator.degree_in(0) as usize,
            annihilator: Family::new([annihilator].into_iter()),
        }
    }

    /// The integral along a route of the combination of the integrands whose weights are the midpoints of some balls.
    /// The row is for the values of E at the end. Its error is about the tolerance, and is proved.
    ///
    /// # Errors
    /// [`Error::ThroughSingularPoint`]; a division by zero if the value is special; a limit or a cancellation.
    pub fn integral(
        &self,
        value: &Rational,
        weights: &[Ball],
        route: &Route,
        decay: Decay,
        tolerance: Magnitude,
        context: &Context,
    ) -> Result<Primitive> {
        let numbers = Numbers::new(&self.system.at(value), self.size, weights);
        let gauge = Gauge { layers: self.gauge.at(value), pole: self.pole, size: self.size };
        if numbers.leading[0].is_zero() || gauge.divisor().is_zero() {
            return Err(manin_algebra::Error::DivisionByZero.into());
        }
        let annihilator = self.annihilator.at(value).entries.into_iter().map(|own| own.re).collect();
        let resolvent =
            Resolvent::new(&numbers.matrices[..self.size.pow(2)], &numbers.leading[0], annihilator, self.pole)?;
        let longest = Ball::from_rational(&route.end, 64).upper();
        let mut primitive = Primitive { row: Vec::new(), error: Magnitude::ZERO };
        for Step { from, way, reciprocal } in numbers.steps(route, context)? {
            let to = &from + &way;
            let start =
                if from.is_zero() { Start::Origin(&resolvent, decay.exponent) } else { Start::At(&primitive.row) };
            let ends = [&from, &to].map(|end| Ball::from_gaussian(end, 64));
            let nearest =
                if from.is_zero() { ends[1].lower() } else { ends[0].lower().min(ends[1].lower()).shifted(-1) };
            let bound = gauge.norm(nearest, longest) * decay.size;
            let accuracy = Accuracy { reciprocal, bound, tolerance: tolerance.shifted(-STEP_BITS) };
            let next = numbers.local(&from, &way).sum(start, accuracy, context)?;
            primitive = Primitive { row: next.row, error: primitive.error + next.error };
        }
        let size = primitive.row.iter().map(Ball::upper).sum::<Magnitude>() * gauge.norm(longest, longest) * decay.size;
        let precision = (size / tolerance).log2().max(0.0) as u32 + 64;
        Ok(Primitive { row: gauge.applied(&primitive.row, &route.end, precision), ..primitive })
    }
}

/// G, where the parameter has a value.
struct Gauge {
    layers: Layers,
    pole: usize,
    size: usize,
}

impl Gauge {
    fn divisor(&self) -> &Integer {
        &self.layers.entries[self.pole * self.layers.count]
    }

    /// A bound on its norm, where |x| is between two sizes.
    fn norm(&self, least: Magnitude, greatest: Magnitude) -> Magnitude {
        let scale = |power: usize| match self.pole.checked_sub(power) {
            Some(order) => Magnitude::ONE / least.pow_below(order),
            None => greatest.pow(power - self.pole),
        };
        let layers = self.layers.rows().enumerate().map(|(power, row)| norm(&row[1..], self.size) * scale(power));
        layers.sum::<Magnitude>() / self.divisor().lower()
    }

    /// A row times G(x).
    fn applied(&self, row: &[Ball], x: &Rational, precision: u32) -> Vec<Ball> {
        let x = Ball::from_rational(x, precision);
        let below = x.whole_power(self.pole, precision).mul(&Ball::exact(self.divisor().clone(), 0), precision);
        let mut image = vec![Ball::zero(); self.size];
        for (layer, power) in self.layers.rows().zip(x.powers(precision)) {
            for (place, entry) in layer[1..].iter().enumerate().filter(|(_, entry)| !entry.is_zero()) {
                let factor = power.mul(&Ball::exact(entry.clone(), 0), precision);
                image[place % self.size].add_product(&row[place / self.size], &factor, precision);
            }
        }
        image.iter().map(|entry| entry.div(&below, precision)).collect()
    }
}

/// A step, with a bound on |P(0)/P| for the leading coefficient P of its local equation.
struct Step {
    from: Gaussian,
    way: Gaussian,
    reciprocal: Magnitude,
}

/// The matrix that takes so many coefficients of a polynomial in x to those in z, times denominator^(count − 1).
fn pascal(Change { origin, step, denominator }: &Change, count: usize) -> Vec<Integer> {
    let scales = powers(&Integer::real(denominator.clone()), count);
    let mut matrix = vec![Integer::default(); count * count];
    let mut power = vec![Integer::real(1)];
    for (k, scale) in scales.iter().rev().enumerate() {
        for (j, coefficient) in power.iter().enumerate() {
            matrix[j * count + k] = coefficient * scale;
        }
        let mut next: Vec<Integer> = power.iter().map(|own| own * origin).chain([Integer::default()]).collect();
        for (sum, own) in next[1..].iter_mut().zip(&power) {
            *sum += own * step;
        }
        power = next;
    }
    matrix
}

/// Some polynomials side by side, changed by such a matrix.
fn changed(pascal: &[Integer], layers: &[Integer]) -> Vec<Integer> {
    let count = pascal.len().isqrt();
    matrix_product(Shape { rows: count, inner: count, columns: layers.len() / count }, pascal, layers)
}

impl Numbers {
    fn new(system: &Layers, size: usize, weights: &[Ball]) -> Self {
        let midpoints: Vec<Ball> = weights.iter().map(Ball::midpoint).collect();
        let unit = midpoints.iter().filter(|own| !own.is_zero()).map(Ball::exact_unit).min().unwrap_or(0);
        let weights: Vec<Integer> = midpoints.iter().map(|weight| weight.in_units(unit).0).collect();
        let shape = Shape { rows: 1, inner: weights.len(), columns: size };
        let forcing = system.rows().flat_map(|row| matrix_product(shape, &weights, &row[1 + size * size..])).collect();
        Self { size, leading: system.column(0), matrices: system.part(1..1 + size * size), forcing, unit }
    }

    /// The leading coefficient in z, where x = `from` + `way`·z. Away from 0 it is x·p.
    fn leading_in(&self, from: &Gaussian, way: &Gaussian) -> Vec<Integer> {
        let lifted = (!from.is_zero()).then(Integer::default);
        let polynomial: Vec<Integer> = lifted.into_iter().chain(self.leading.iter().cloned()).collect();
        changed(&pascal(&Change::new(from, way), polynomial.len()), &polynomial)
    }

    /// The equation in z. Away from 0 it is x·p·θφ + way·z·(φ·N − f) = 0.
    fn local(&self, from: &Gaussian, way: &Gaussian) -> Local {
        let change = Change::new(from, way);
        let mut matrix = pascal(&change, self.leading.len());
        if !from.is_zero() {
            matrix = matrix.iter().map(|entry| entry * &change.step).collect();
        }
        let in_z = |layers: &[Integer], width: usize| {
            [vec![Integer::default(); if from.is_zero() { 0 } else { width }], changed(&matrix, layers)].concat()
        };
        Local {
            size: self.size,
            leading: self.leading_in(from, way),
            matrices: in_z(&self.matrices, self.size * self.size),
            forcing: in_z(&self.forcing, self.size),
            unit: self.unit,
        }
    }

    /// Cuts a route into steps, on whose discs p is proved to have no root. Their ends lie exactly on it.
    fn steps(&self, route: &Route, context: &Context) -> Result<Vec<Step>> {
        let rough = |from: &Gaussian, way: &Gaussian| {
            self.leading_in(from, way).into_iter().map(|own| Ball::exact(own, 0)).collect::<Rough>()
        };
        let size = |point: &Gaussian| Ball::from_gaussian(point, 64).upper().log2();
        let mut steps = Vec::new();
        for (index, pair) in route.corners().windows(2).enumerate() {
            let (whole, mut done) = (&pair[1] - &pair[0], Rational::default());
            while done < Rational::from_integer(1.into()) {
                context.check()?;
                let from = &pair[0] + &(&whole * &done.clone().into());
                let mut log = (rough(&from, &whole).nearest_root() + REACH.log2()).min(0.0);
                let (step, reached) = loop {
                    if steps.len() > MAX_STEPS {
                        return Err(Error::Effort("the number of steps"));
                    } else if !log.is_finite() || !from.is_zero() && log + size(&whole) < size(&from) - STUCK_BITS {
                        return Err(Error::ThroughSingularPoint(index));
                    }
                    let reached = advanced(&done, log);
                    let way = &whole * &(&reached - &done).into();
                    match rough(&from, &way).reciprocal() {
                        Some(reciprocal) => break (Step { from, way, reciprocal }, reached),
                        None => log -= 0.5,
                    }
                };
                steps.push(step);
                done = reached;
            }
        }
        Ok(steps)
    }
}

/// A number with few bits that is about 2^`log` above another, or 1 if that is hardly further.
fn advanced(done: &Rational, log: f64) -> Rational {
    let (one, grid) = (Rational::from_integer(1.into()), power_of_two(log.floor() as i64 - 3));
    let count = Rational::from_integer((((log - log.floor()).exp2() * 8.0).round() as u8).into());
    let reached = ((done / &grid).floor() + count) * &grid;
    if &reached + &grid >= one { one } else { reached }
}

/// Makes some integers coprime.
fn without_content<'a>(numbers: impl Iterator<Item = &'a mut IBig>) {
    use dashu_int::ops::Gcd;
    let mut numbers: Vec<&mut IBig> = numbers.filter(|own| !own.is_zero()).collect();
    let content = numbers.iter().fold(IBig::ZERO, |content, own| IBig::from((&content).gcd(&**own)));
    for number in &mut numbers {
        **number /= &content;
    }
}
