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
use crate::kernel::Sign;
use crate::univariate::{ModPoly, interpolation_matrix};
use crate::{Draw, Error, Image, PrimeField, Result};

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
    #[inline]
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

    pub(super) fn value(&mut self, polynomial: &Sparse) -> u32 {
        let field = self.field;
        polynomial.terms.iter().fold(0, |sum, term| field.add(sum, self.term(term.coefficient, &term.monomial)))
    }
}

/// A term modulo p.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    /// The exponents.
    pub monomial: Monomial,
    /// A residue that is not zero.
    pub coefficient: u32,
}

/// A polynomial in several variables modulo p.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sparse {
    /// In descending lexicographic order.
    pub terms: Vec<Term>,
}

impl Sparse {
    /// The terms that are not zero, of monomials in descending order.
    fn new(terms: impl IntoIterator<Item = (Monomial, u32)>) -> Self {
        let terms = terms.into_iter().filter(|(_, coefficient)| *coefficient != 0);
        Self { terms: terms.map(|(monomial, coefficient)| Term { monomial, coefficient }).collect() }
    }

    /// A polynomial in no variables.
    pub(super) fn constant(value: u32) -> Self {
        Self::new([(Monomial::new(), value)])
    }

    /// A polynomial in one variable, from its coefficients, lowest first.
    pub(super) fn univariate(coefficients: &[u32]) -> Self {
        Self::new(coefficients.iter().enumerate().rev().map(|(power, &c)| (smallvec![power as u32], c)))
    }

    /// Σ m·pₘ, for descending monomials m in the first variables and polynomials pₘ in the others.
    pub fn nested(parts: impl IntoIterator<Item = (Monomial, Self)>) -> Self {
        let mut terms = Vec::new();
        for (outer, inner) in parts {
            let extend = |term: Term| Term { monomial: outer.iter().copied().chain(term.monomial).collect(), ..term };
            terms.extend(inner.terms.into_iter().map(extend));
        }
        Self { terms }
    }

    /// Adds a group of polynomials to an image.
    pub fn push_group<'a>(image: &mut Image, polynomials: impl IntoIterator<Item = &'a Self>) {
        image.start_group();
        for Self { terms } in polynomials {
            image.push_sparse(terms.iter().map(|term| &term.monomial[..]), terms.iter().map(|term| term.coefficient));
        }
    }

    pub(super) fn support(&self) -> Support {
        self.terms.iter().map(|term| term.monomial.clone()).collect()
    }

    pub(super) fn make_monic(&mut self, field: PrimeField) -> Result<()> {
        let scale = field.invert(self.terms.first().map_or(0, |term| term.coefficient))?;
        for term in &mut self.terms {
            term.coefficient = field.mul(term.coefficient, scale);
        }
        Ok(())
    }
}

/// The equations Σⱼ cⱼ·sⱼ·nⱼⁱ = vᵢ for the coefficients cⱼ of a polynomial, where sⱼ and nⱼ are the values of
/// its monomials at the start and at the ratio of a geometric sequence of points.
struct Vandermonde {
    nodes: Vec<u32>,
    /// Π (1 − nⱼ·z).
    master: ModPoly,
    /// 1/(sⱼ·Π (nⱼ − nₖ)), over k ≠ j.
    weights: Vec<u32>,
}

impl Vandermonde {
    fn new(field: PrimeField, support: &Support, start: &[u32], ratio: &[u32]) -> Result<Self> {
        let [mut at_start, mut at_ratio] = [start, ratio].map(|point| Powers::new(field, point));
        let nodes: Vec<u32> = support.iter().map(|monomial| at_ratio.term(1, monomial)).collect();
        let vanishing = ModPoly::from_roots(field, &nodes);
        let slopes = vanishing.derivative().values(&nodes);
        let mut weights: Vec<u32> =
            slopes.into_iter().zip(support).map(|(slope, monomial)| at_start.term(slope, monomial)).collect();
        field.invert_all(&mut weights)?;
        let master = ModPoly::new(field, vanishing.coefficients().iter().rev().copied().collect());
        Ok(Self { nodes, master, weights })
    }

    /// Σ vᵢ·zⁱ = Σ cⱼ·sⱼ/(1 − nⱼ·z), so the cⱼ are residues of a fraction over the master polynomial.
    fn solve(&self, values: impl Iterator<Item = u32>) -> Vec<u32> {
        let (field, size) = (self.master.field(), self.nodes.len());
        let numerator = &self.master * &ModPoly::new(field, values.take(size).collect());
        let reversed = ModPoly::new(field, (0..size).rev().map(|power| numerator.coefficient(power)).collect());
        reversed.values(&self.nodes).into_iter().zip(&self.weights).map(|(x, &weight)| field.mul(x, weight)).collect()
    }
}

/// Finds the coefficients of polynomials with known supports from values at start·ratioⁱ.
struct Solver {
    points: Vec<Vec<u32>>,
    systems: Vec<Vandermonde>,
}

impl Solver {
    /// A solver for supports in the first `free` variables.
    fn new(draw: &mut Draw, free: usize, supports: &[Support]) -> Result<Self> {
        let field = draw.field();
        let start = draw.point(free);
        // Kronecker's substitution keeps the nodes apart more surely than independent ratios would.
        let mut ratio = Vec::with_capacity(free);
        let mut next = draw.element();
        for variable in 0..free {
            ratio.push(next);
            let degree = supports.iter().flatten().map(|monomial| monomial[variable]).max().unwrap_or(0);
            next = field.pow(next, u64::from(degree) + 1);
        }
        let systems = supports
            .par_iter()
            .map(|support| Vandermonde::new(field, support, &start, &ratio))
            .collect::<Result<_>>()?;
        let step = |point: &Vec<u32>| Some(point.iter().zip(&ratio).map(|(&x, &r)| field.mul(x, r)).collect());
        let points = std::iter::successors(Some(start), step).take(supports.iter().map(Vec::len).max().unwrap_or(0));
        Ok(Self { points: points.collect(), systems })
    }

    /// The coefficients of each polynomial, with the variables that are not free at `rest`.
    fn solve(&self, draw: &mut Draw, rest: &[u32], evaluate: BlackBox) -> Result<Vec<Vec<u32>>> {
        let tasks: Vec<_> = self.points.iter().map(|point| ([point, rest].concat(), draw.fork())).collect();
        let values: Vec<Vec<u32>> =
            tasks.into_par_iter().map(|(point, mut draw)| evaluate(&point, &mut draw)).collect::<Result<_>>()?;
        if values.iter().any(|values| values.len() != self.systems.len()) {
            return Err(Error::Unlucky);
        }
        let solve = |(index, system): (usize, &Vandermonde)| system.solve(values.iter().map(|values| values[index]));
        Ok(self.systems.par_iter().enumerate().map(solve).collect())
    }
}

/// Whether polynomials agree with the black box at a fresh point.
fn confirm(draw: &mut Draw, variables: usize, polynomials: &[Sparse], evaluate: BlackBox) -> Result<bool> {
    let point = draw.point(variables);
    let mut powers = Powers::new(draw.field(), &point);
    Ok(evaluate(&point, draw)?.into_iter().eq(polynomials.iter().map(|polynomial| powers.value(polynomial))))
}

/// The polynomials, or `None` if they have other monomials than these.
pub(super) fn with_supports(
    draw: &mut Draw,
    variables: usize,
    supports: Vec<Support>,
    evaluate: BlackBox,
) -> Result<Option<Vec<Sparse>>> {
    let solved = Solver::new(draw, variables, &supports).and_then(|solver| solver.solve(draw, &[], evaluate));
    if solved == Err(Error::Unlucky) {
        return Ok(None);
    }
    let polynomial = |(support, coefficients): (Support, Vec<u32>)| Sparse::new(support.into_iter().zip(coefficients));
    let polynomials: Vec<Sparse> = supports.into_iter().zip(solved?).map(polynomial).collect();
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
    let moved = |value: u32| [&anchor[..variable], &[value], &anchor[variable + 1..]].concat();
    let on_axis = line::on_line(draw, |value, draw| Ok(vec![evaluate(&moved(value), draw)?]))?;
    let length = on_axis[0].numerators.iter().map(ModPoly::degree).max().unwrap_or(0) + 1;
    let solver = Solver::new(draw, variable, &known.iter().map(Sparse::support).collect::<Vec<_>>())?;

    let at_anchor = known.iter().flat_map(|polynomial| &polynomial.terms).map(|term| term.coefficient).collect();
    let mut rounds = vec![Round { point: anchor[variable], coefficients: at_anchor }];
    let expansions = loop {
        if let [first, second] = &rounds[..]
            && let Some(expansions) = single_powers(field, length, first, second)?
        {
            break expansions;
        } else if rounds.len() == length {
            break expand(field, &rounds)?;
        }
        let point = draw.element();
        rounds.push(Round { point, coefficients: solver.solve(draw, &moved(point)[variable..], evaluate)?.concat() });
    };
    let mut expansions = expansions.into_iter();
    Ok(known.iter().map(|polynomial| Sparse::nested(polynomial.support().into_iter().zip(&mut expansions))).collect())
}

/// The coefficients of all known terms, where the new variable is at a point.
struct Round {
    point: u32,
    coefficients: Vec<u32>,
}

/// Each coefficient as a polynomial in the new variable, from its values in each round.
fn expand(field: PrimeField, rounds: &[Round]) -> Result<Vec<Sparse>> {
    let points: Vec<u32> = rounds.iter().map(|round| round.point).collect();
    let terms = 0..rounds[0].coefficients.len();
    let values: Vec<u32> = terms.flat_map(|term| rounds.iter().map(move |round| round.coefficients[term])).collect();
    let mut coefficients = vec![0; values.len()];
    interpolation_matrix(field, &points)?.apply(&values, Sign::Plus, &mut coefficients);
    Ok(coefficients.chunks_exact(points.len()).map(Sparse::univariate).collect())
}

/// The same from two rounds, if every coefficient is c·xᵉ with e below `length`. The ratio of its two
/// values is then the e-th power of the ratio of the points.
fn single_powers(field: PrimeField, length: usize, first: &Round, second: &Round) -> Result<Option<Vec<Sparse>>> {
    let inverse = field.invert(first.point)?;
    let exponents: HashMap<u32, u32> = field.powers(field.mul(second.point, inverse)).zip(0..length as u32).collect();
    let inverse_powers: Vec<u32> = field.powers(inverse).take(length).collect();
    let mut inverses = first.coefficients.clone();
    field.invert_all(&mut inverses)?;
    let term = |i: usize| {
        let exponent = *exponents.get(&field.mul(second.coefficients[i], inverses[i]))?;
        Some(Sparse::new([(smallvec![exponent], field.mul(first.coefficients[i], inverse_powers[exponent as usize]))]))
    };
    Ok((0..inverses.len()).map(term).collect())
}
