//! Sparse polynomials in several variables, by Zippel's method.
//!
//! Variables are freed one at a time, the others staying at an anchor. With the monomials in the
//! freed variables known, T values at a geometric sequence of points give T coefficients. A variable
//! whose exponent is fixed by the others, as the last one is in a weighted homogeneous polynomial,
//! shows itself after one such round and needs no more.

use hashbrown::HashMap;
use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::line;
use crate::kernel::{self, Sign};
use crate::{Draw, Error, Image, PrimeField, Result, univariate};

/// A black box for a list of polynomials.
pub(super) type BlackBox<'a> = &'a (dyn Fn(&[u32], &mut Draw) -> Result<Vec<u32>> + Sync);

/// Exponents.
pub type Monomial = SmallVec<[u32; 8]>;

/// Monomials, in descending lexicographic order.
pub(super) type Support = Vec<Monomial>;

/// The powers of the coordinates of a point, as far as they have been needed.
#[derive(Debug)]
pub struct Powers<'a> {
    field: PrimeField,
    point: &'a [u32],
    tables: Vec<Vec<u32>>,
}

impl<'a> Powers<'a> {
    /// None yet.
    pub fn new(field: PrimeField, point: &'a [u32]) -> Self {
        Self { field, point, tables: vec![Vec::new(); point.len()] }
    }

    /// The value of a term.
    pub fn term(&mut self, coefficient: u32, monomial: &[u32]) -> u32 {
        let mut value = coefficient;
        for ((table, &x), &exponent) in self.tables.iter_mut().zip(self.point).zip(monomial) {
            if table.len() <= exponent as usize {
                *table = self.field.powers(x).take(2 * exponent as usize + 8).collect();
            }
            value = self.field.mul(value, table[exponent as usize]);
        }
        value
    }

    pub(super) fn value(&mut self, Sparse(terms): &Sparse) -> u32 {
        let field = self.field;
        terms.iter().fold(0, |sum, (monomial, c)| field.add(sum, self.term(*c, monomial)))
    }
}

/// A polynomial over a prime field: its terms in descending lexicographic order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sparse(pub Vec<(Monomial, u32)>);

impl Sparse {
    /// A polynomial in no variables.
    pub fn constant(value: u32) -> Self {
        Self((value != 0).then(|| (Monomial::new(), value)).into_iter().collect())
    }

    /// A polynomial in one variable, from its coefficients, lowest first.
    pub fn univariate(coefficients: &[u32]) -> Self {
        Self(
            coefficients
                .iter()
                .enumerate()
                .rev()
                .filter(|(_, c)| **c != 0)
                .map(|(k, &c)| (smallvec![k as u32], c))
                .collect(),
        )
    }

    /// The image of groups of polynomials.
    pub fn image(label: Vec<u32>, groups: Vec<Vec<Self>>) -> Image {
        let mut image = Image::new(label);
        for group in groups {
            image.start_group();
            for Self(terms) in group {
                image.push_sparse(terms.iter().map(|term| &term.0[..]), terms.iter().map(|term| term.1));
            }
        }
        image
    }

    pub(super) fn support(&self) -> Support {
        self.0.iter().map(|term| term.0.clone()).collect()
    }

    pub(super) fn make_monic(&mut self, field: PrimeField) -> Result<()> {
        let scale = field.invert(self.0.first().map_or(0, |term| term.1))?;
        self.0.iter_mut().for_each(|term| term.1 = field.mul(term.1, scale));
        Ok(())
    }
}

/// Finds the coefficients of polynomials with known supports from values at start·ratioⁱ.
struct Solver {
    field: PrimeField,
    points: Vec<Vec<u32>>,
    systems: Vec<System>,
}

/// A transposed Vandermonde system.
struct System {
    nodes: Vec<u32>,
    /// Π (t − node), highest power first.
    master: Vec<u32>,
    weights: Vec<u32>,
}

impl Solver {
    /// A solver for supports in the first `free` variables.
    fn new(draw: &mut Draw, free: usize, supports: &[Support]) -> Result<Self> {
        let (field, start) = (draw.field(), draw.point(free));
        // Kronecker's substitution keeps the nodes apart more surely than independent ratios would.
        let mut next = draw.element();
        let ratio = (0..free).map(|variable| {
            let degree = supports.iter().flatten().map(|monomial| monomial[variable]).max().unwrap_or(0);
            let following = field.pow(next, u64::from(degree) + 1);
            std::mem::replace(&mut next, following)
        });
        let ratio: Vec<u32> = ratio.collect();
        let system = |support: &Support| {
            let [mut ratio, mut start] = [&ratio, &start].map(|point| Powers::new(field, point));
            let nodes: Vec<u32> = support.iter().map(|monomial| ratio.term(1, monomial)).collect();
            let mut master = univariate::from_roots(field, &nodes);
            let mut weights = kernel::evaluate(field, &univariate::derivative(field, &master), &nodes);
            weights.iter_mut().zip(support).for_each(|(w, monomial)| *w = start.term(*w, monomial));
            field.invert_all(&mut weights)?;
            master.reverse();
            Ok(System { nodes, master, weights })
        };
        let systems = supports.par_iter().map(system).collect::<Result<_>>()?;
        let step = |point: &Vec<u32>| Some(point.iter().zip(&ratio).map(|(&x, &r)| field.mul(x, r)).collect());
        let points = std::iter::successors(Some(start), step).take(supports.iter().map(Vec::len).max().unwrap_or(0));
        Ok(Self { field, points: points.collect(), systems })
    }

    /// The coefficients of each polynomial, with the variables that are not free at `rest`.
    fn solve(&self, draw: &mut Draw, rest: &[u32], evaluate: BlackBox) -> Result<Vec<Vec<u32>>> {
        let field = self.field;
        let tasks: Vec<_> = self.points.iter().map(|point| ([point, rest].concat(), draw.fork())).collect();
        let values: Vec<Vec<u32>> =
            tasks.into_par_iter().map(|(point, mut draw)| evaluate(&point, &mut draw)).collect::<Result<_>>()?;
        if values.iter().any(|values| values.len() != self.systems.len()) {
            return Err(Error::Unlucky);
        }
        let solve = |(index, System { nodes, master, weights }): (usize, &System)| {
            let series: Vec<u32> = values[..nodes.len()].iter().map(|values| values[index]).collect();
            let mut numerator = univariate::multiply(field, master, &series);
            numerator.resize(nodes.len(), 0);
            numerator.reverse();
            kernel::evaluate(field, &numerator, nodes).into_iter().zip(weights).map(|(x, &w)| field.mul(x, w)).collect()
        };
        Ok(self.systems.par_iter().enumerate().map(solve).collect())
    }
}

/// Whether polynomials agree with the black box at a fresh point.
fn confirm(draw: &mut Draw, variables: usize, polynomials: &[Sparse], evaluate: BlackBox) -> Result<bool> {
    let (field, point) = (draw.field(), draw.point(variables));
    let mut powers = Powers::new(field, &point);
    Ok(evaluate(&point, draw)?.into_iter().eq(polynomials.iter().map(|polynomial| powers.value(polynomial))))
}

/// The polynomials, or `None` if they have other monomials than these.
pub(super) fn with_supports(
    draw: &mut Draw,
    variables: usize,
    supports: Vec<Support>,
    evaluate: BlackBox,
) -> Result<Option<Vec<Sparse>>> {
    let coefficients =
        match Solver::new(draw, variables, &supports).and_then(|solver| solver.solve(draw, &[], evaluate)) {
            Err(Error::Unlucky) => return Ok(None),
            other => other?,
        };
    let terms = |(support, coefficients): (Support, Vec<u32>)| {
        Sparse(support.into_iter().zip(coefficients).filter(|t| t.1 != 0).collect())
    };
    let polynomials: Vec<Sparse> = supports.into_iter().zip(coefficients).map(terms).collect();
    Ok(confirm(draw, variables, &polynomials, evaluate)?.then_some(polynomials))
}

/// The polynomials, with nothing known beforehand.
pub(super) fn zippel(draw: &mut Draw, variables: usize, evaluate: BlackBox) -> Result<Vec<Sparse>> {
    let anchor = draw.point(variables);
    let mut polynomials: Vec<Sparse> = evaluate(&anchor, draw)?.into_iter().map(Sparse::constant).collect();
    for variable in 0..variables {
        polynomials = free_variable(draw, &anchor, variable, &polynomials, evaluate)?;
    }
    if confirm(draw, variables, &polynomials, evaluate)? { Ok(polynomials) } else { Err(Error::Unlucky) }
}

/// Extends polynomials in the variables before `variable` to that one.
fn free_variable(
    draw: &mut Draw,
    anchor: &[u32],
    variable: usize,
    known: &[Sparse],
    evaluate: BlackBox,
) -> Result<Vec<Sparse>> {
    let field = draw.field();
    let with = |value: u32| [&anchor[..variable], &[value], &anchor[variable + 1..]].concat();
    let on_axis = line::on_line(draw, |value, draw| Ok(vec![evaluate(&with(value), draw)?]))?;
    let length = on_axis[0].numerators.iter().map(Vec::len).max().unwrap_or(0).max(1);
    let solver = Solver::new(draw, variable, &known.iter().map(Sparse::support).collect::<Vec<_>>())?;

    let mut points = vec![anchor[variable]];
    let mut rounds: Vec<Vec<u32>> = vec![known.iter().flat_map(|p| p.0.iter().map(|term| term.1)).collect()];
    let mut expansions = None;
    while points.len() < length && expansions.is_none() {
        points.push(draw.element());
        rounds.push(solver.solve(draw, &with(points[points.len() - 1])[variable..], evaluate)?.concat());
        expansions = if points.len() == 2 { single_powers(field, length, &points, &rounds)? } else { None };
    }
    let mut expansions = expansions.map_or_else(|| expand(field, &points, &rounds), Ok)?.into_iter();
    let extend = |Sparse(terms): &Sparse| {
        let parts = terms.iter().zip(expansions.by_ref());
        Sparse(
            parts
                .flat_map(|((monomial, _), Sparse(powers))| {
                    powers.into_iter().map(|(k, c)| (monomial.iter().copied().chain(k).collect(), c))
                })
                .collect(),
        )
    };
    Ok(known.iter().map(extend).collect())
}

/// Each coefficient as a polynomial in the new variable, from its values in each round.
fn expand(field: PrimeField, points: &[u32], rounds: &[Vec<u32>]) -> Result<Vec<Sparse>> {
    let values: Vec<u32> = (0..rounds[0].len()).flat_map(|term| rounds.iter().map(move |round| round[term])).collect();
    let mut coefficients = vec![0; values.len()];
    univariate::interpolation_matrix(field, points)?.apply(&values, Sign::Plus, &mut coefficients);
    Ok(coefficients.chunks_exact(points.len()).map(Sparse::univariate).collect())
}

/// The same from two rounds, if every coefficient is a single power below `length`.
fn single_powers(field: PrimeField, length: usize, points: &[u32], rounds: &[Vec<u32>]) -> Result<Option<Vec<Sparse>>> {
    let inverse = field.invert(points[0])?;
    let powers = field.powers(field.mul(points[1], inverse)).zip(field.powers(inverse).zip(0..length as u32));
    let exponents: HashMap<u32, (u32, u32)> = powers.collect();
    let mut inverses = rounds[0].clone();
    field.invert_all(&mut inverses)?;
    let term = |i: usize| {
        let &(scale, exponent) = exponents.get(&field.mul(rounds[1][i], inverses[i]))?;
        Some(Sparse(vec![(smallvec![exponent], field.mul(rounds[0][i], scale))]))
    };
    Ok((0..inverses.len()).map(term).collect())
}
