//! The Brieskorn lattice of a tame polynomial h, in balls.
//!
//! As [q·∂ᵢh·dx] = b·[∂ᵢq·dx], dividing by the Jacobian ideal over and over writes a form as Σ cₖ·bᵏ·ω. Over Q those
//! numbers have many thousands of digits once the Milnor number is in the hundreds, of which the periods need a few.

use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashMap;
use manin_algebra::{Context, Rational};
use manin_numeric::internal::inverse;
use manin_numeric::internal::pencil::{Degrees, Pencil, legs};
use manin_numeric::{Ball, Matrix};
use rayon::prelude::*;

use super::jacobian::{Jacobian, Piece, partials, product, top_exponent};
use super::shape::{Numbers, Shape, Terms};
use crate::Result;
use crate::gauge::{Gauge, Grading};

/// A polynomial, by its degrees.
#[derive(Default)]
struct Graded(BTreeMap<i64, HashMap<Vec<u32>, Ball>>);

impl Graded {
    /// Adds a product to a coefficient.
    fn add(&mut self, degree: i64, monomial: Vec<u32>, [a, b]: [&Ball; 2], precision: u32) {
        self.0.entry(degree).or_default().entry(monomial).or_insert_with(Ball::zero).add_product(a, b, precision);
    }
}

/// A form while it is divided.
struct Dividend {
    rest: Graded,
    remainder: Vec<Ball>,
    /// The coefficient of b.
    divergence: Graded,
}

/// Some terms of a dividend: a monomial times a polynomial of one piece.
struct Group {
    cofactor: Vec<u32>,
    degree: i64,
    coefficients: Vec<Ball>,
}

/// For each piece with relations, the inverse of the matrix of those and its basis.
pub(super) type Inverses = BTreeMap<i64, Matrix>;

/// Division by the Jacobian ideal, to some precision.
pub(super) struct Divider<'a> {
    shape: &'a Shape,
    jacobian: &'a Jacobian,
    pub(super) inverses: Arc<Inverses>,
    /// The relations are the multiples of the ∂ᵢh over 2 to this, which makes their top coefficients about 1.
    unit: i64,
    /// The opposites of their lower terms, each with its degree.
    tails: Vec<Vec<(i64, Vec<u32>, Ball)>>,
    precision: u32,
    context: &'a Context,
}

impl<'a> Divider<'a> {
    /// `None` if the precision does not prove the top part nondegenerate.
    pub(super) fn new(
        shape: &'a Shape,
        jacobian: &'a Jacobian,
        numbers: &Numbers,
        context: &'a Context,
    ) -> Result<Option<Self>> {
        let (tops, precision) = (partials(&shape.top(), numbers), numbers.precision);
        let unit = top_exponent(&tops);
        let invert = |(&degree, piece): (&i64, &Piece)| {
            let size = piece.places.len();
            let mut matrix = Matrix::from_fn(size, size, |_, _| Ball::zero());
            for (row, (variable, factor)) in piece.relations.iter().enumerate() {
                for (monomial, coefficient) in &tops[*variable] {
                    matrix[(row, piece.places[&product(factor, monomial)])] = coefficient.clone().shifted(-unit);
                }
            }
            for (row, monomial) in (piece.relations.len()..).zip(&piece.basis) {
                matrix[(row, piece.places[monomial])] = Ball::one();
            }
            Ok(inverse(&matrix, precision, || None, context)?.map(|inverse| (degree, inverse)))
        };
        let pieces = jacobian.pieces.par_iter().filter(|(_, piece)| !piece.relations.is_empty());
        let inverses: Option<Inverses> = pieces.map(invert).collect::<Result<_>>()?;
        Ok(inverses.map(|inverses| Self::with_inverses(shape, jacobian, inverses.into(), numbers, context)))
    }

    /// The same with the inverses of an earlier one, which had this precision.
    pub(super) fn with_inverses(
        shape: &'a Shape,
        jacobian: &'a Jacobian,
        inverses: Arc<Inverses>,
        numbers: &Numbers,
        context: &'a Context,
    ) -> Self {
        let (top, precision) = (shape.top(), numbers.precision);
        let unit = top_exponent(&partials(&top, numbers));
        let tail =
            |terms: Terms| terms.into_iter().map(|(own, c)| (shape.degree_of(&own), own, -c.shifted(-unit))).collect();
        let tails = partials(&shape.with(&shape.polynomial - &top.polynomial), numbers).into_iter().map(tail).collect();
        Self { shape, jacobian, inverses, unit, tails, precision, context }
    }

    /// A number over d.
    fn fraction(&self, numerator: i64) -> Ball {
        Ball::from_rational(&Rational::new(numerator.into(), self.shape.degree.into()), self.precision)
    }

    /// The A_β.
    fn degrees(&self) -> Degrees {
        let numerators = self.jacobian.basis.iter().map(|monomial| self.shape.level(monomial)).collect();
        Degrees { numerators, denominator: self.shape.degree }
    }

    /// The k·x^β, where k has each term of h times 1 less its degree over d. By Euler's identity,
    /// t·ω_β = A_β·b·ω_β + [k·x^β·dx].
    fn euler_forms(&self, numbers: &Numbers) -> Vec<Terms> {
        let shape = self.shape;
        let mut lower = numbers.terms(&(&shape.polynomial - &shape.top().polynomial), shape.variables());
        for (monomial, coefficient) in &mut lower {
            *coefficient = coefficient.mul(&self.fraction(shape.degree - shape.degree_of(monomial)), self.precision);
        }
        let multiple = |element: &Vec<u32>| lower.iter().map(|(own, c)| (product(own, element), c.clone())).collect();
        self.jacobian.basis.iter().map(multiple).collect()
    }

    /// About how many legs the path of the stage has, if that can be told. It needs A₀ alone.
    pub(super) fn legs(&self, numbers: &Numbers) -> Result<Option<usize>> {
        Ok(legs(&self.b_forms(self.euler_forms(numbers), 1)?[0], &self.degrees(), self.context)?)
    }

    /// The matrices whose rows are the c₀, c₁, … of some numerators: at least one, and at most so many.
    pub(super) fn b_forms(&self, numerators: Vec<Terms>, most: usize) -> Result<Vec<Matrix>> {
        let size = self.jacobian.basis.len();
        let graded = |terms: Terms| {
            let mut graded = Graded::default();
            for (monomial, coefficient) in terms {
                graded.0.entry(self.shape.degree_of(&monomial)).or_default().insert(monomial, coefficient);
            }
            graded
        };
        let mut pending: Vec<Graded> = numerators.into_iter().map(graded).collect();
        let mut layers = Vec::new();
        while layers.is_empty() || layers.len() < most && pending.iter().any(|own| !own.0.is_empty()) {
            let start = |rest| Dividend { rest, remainder: vec![Ball::zero(); size], divergence: Graded::default() };
            let mut dividends: Vec<Dividend> = pending.into_iter().map(start).collect();
            while let Some(degree) = dividends.iter().filter_map(|own| own.rest.0.keys().next_back().copied()).max() {
                self.context.check()?;
                self.clear(&mut dividends, degree)?;
            }
            let remainders;
            (remainders, pending) = dividends.into_iter().map(|own| (own.remainder, own.divergence)).unzip();
            layers.push(Matrix::from_rows(size, remainders));
        }
        Ok(layers)
    }

    /// Divides the terms of the highest degree of all dividends, by one product for each piece.
    fn clear(&self, dividends: &mut [Dividend], degree: i64) -> Result<()> {
        let mut groups: Vec<Vec<Group>> =
            dividends.iter_mut().map(|own| self.groups(own.rest.0.remove(&degree).unwrap_or_default())).collect();
        for (own, inverse) in self.inverses.iter() {
            let mut members: Vec<&mut Group> =
                groups.iter_mut().flatten().filter(|group| group.degree == *own).collect();
            let rows = members.iter_mut().map(|group| std::mem::take(&mut group.coefficients)).collect();
            let quotients = Matrix::from_rows(inverse.rows(), rows).mul(inverse, self.precision)?;
            for (row, group) in members.into_iter().enumerate() {
                group.coefficients = quotients.row(row).to_vec();
            }
        }
        dividends.par_iter_mut().zip(groups).for_each(|(dividend, groups)| {
            for group in groups {
                self.subtract(dividend, group, degree);
            }
        });
        Ok(())
    }

    /// A monomial above the last piece gives up variables until it is in one, and that is still above the socle.
    fn groups(&self, terms: HashMap<Vec<u32>, Ball>) -> Vec<Group> {
        let mut groups: BTreeMap<Vec<u32>, Group> = BTreeMap::new();
        for (mut monomial, coefficient) in terms {
            let (mut cofactor, mut degree) = (vec![0; monomial.len()], self.shape.degree_of(&monomial));
            for (variable, &weight) in self.shape.weights.iter().enumerate() {
                while degree > self.jacobian.highest && monomial[variable] > 0 {
                    (monomial[variable], cofactor[variable]) = (monomial[variable] - 1, cofactor[variable] + 1);
                    degree -= i64::from(weight);
                }
            }
            let places = &self.jacobian.pieces[&degree].places;
            let empty = || Group { cofactor: cofactor.clone(), degree, coefficients: vec![Ball::zero(); places.len()] };
            groups.entry(cofactor.clone()).or_insert_with(empty).coefficients[places[&monomial]] = coefficient;
        }
        groups.into_values().collect()
    }

    /// Takes a group off a dividend of some degree. Its coefficients are those of the relations, and then of the basis.
    fn subtract(&self, dividend: &mut Dividend, Group { cofactor, degree: own, mut coefficients }: Group, degree: i64) {
        let (piece, precision) = (&self.jacobian.pieces[&own], self.precision);
        let first = self.jacobian.basis.partition_point(|monomial| self.shape.degree_of(monomial) > own);
        for (place, coefficient) in (first..).zip(coefficients.split_off(piece.relations.len())) {
            dividend.remainder[place] = coefficient;
        }
        for ((variable, factor), quotient) in piece.relations.iter().zip(coefficients) {
            let mut factor = product(factor, &cofactor);
            let own = degree - self.shape.degree + i64::from(self.shape.weights[*variable]);
            for (lower, monomial, coefficient) in &self.tails[*variable] {
                dividend.rest.add(own + lower, product(&factor, monomial), [&quotient, coefficient], precision);
            }
            if let Some(lowered) = factor[*variable].checked_sub(1) {
                let power = Ball::from(i64::from(lowered + 1)).shifted(-self.unit);
                factor[*variable] = lowered;
                dividend.divergence.add(degree - self.shape.degree, factor, [&quotient, &power], precision);
            }
        }
    }
}

/// The lattice in a basis where t acts as A₀ + B·b.
pub(super) struct Lattice {
    pub(super) pencil: Pencil,
    /// 1, N₁, N₂, …, which give that basis from the monomials.
    gauge: Vec<Matrix>,
    pub(super) inverses: Arc<Inverses>,
    pub(super) precision: u32,
}

impl Lattice {
    pub(super) fn new(divider: &Divider, numbers: &Numbers) -> Result<Self> {
        let Divider { shape, precision, context, .. } = *divider;
        let (mut t_action, degrees) = (divider.b_forms(divider.euler_forms(numbers), usize::MAX)?, divider.degrees());
        let size = degrees.numerators.len();
        t_action.resize(t_action.len().max(2), Matrix::from_fn(size, size, |_, _| Ball::zero()));
        for (i, &level) in degrees.numerators.iter().enumerate() {
            t_action[1][(i, i)] = divider.fraction(level);
        }

        let grading = Grading { levels: degrees.numerators.clone(), degree: shape.degree };
        let mut free = vec![Matrix::identity(size)];
        free.resize(grading.depth() + 1, Matrix::from_fn(size, size, |_, _| Ball::zero()));
        let Gauge { layers, action } = Gauge::new(&t_action, &grading, &free, precision, context)?;
        let pencil = Pencil::new(t_action.swap_remove(0), action, degrees, precision)?;
        Ok(Self { pencil, gauge: layers, inverses: divider.inverses.clone(), precision })
    }

    /// Rewrites the coefficients of some levels Vᵃ, Vᵃ⁺¹, … of the monomials as those of this basis. As b lowers the level,
    /// they are found from the highest down. No form has a part below the first level.
    pub(super) fn rewrite(&self, mut layers: Vec<Matrix>) -> Result<Vec<Matrix>> {
        for level in (0..layers.len()).rev() {
            for (higher, change) in (level + 1..layers.len()).zip(&self.gauge[1..]) {
                layers[level] = layers[level].sub(&layers[higher].mul(change, self.precision)?, self.precision)?;
            }
        }
        Ok(layers)
    }
}
