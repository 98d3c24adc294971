//! The terms of G = U + F, the sectors whose integrals vanish, and the relabellings that make integrals equal.

use std::collections::{BTreeMap, HashMap};

use manin_algebra::internal::{Echelon, OnThreads, fixed_fields};
use manin_algebra::{Context, Polynomial, Rational};

use super::Graph;
use crate::integrand::Point;
use crate::{Error, Result};

/// A set of edges, with a bit for each.
pub(super) type Sector = u32;

/// The edges whose powers are positive.
pub(super) fn sector_of(powers: &[i32]) -> Sector {
    powers.iter().enumerate().map(|(edge, &power)| Sector::from(power > 0) << edge).sum()
}

/// Refuses too many integrals.
pub(super) fn check_count(count: u64, context: &Context) -> Result<()> {
    let allowed = context.limits().points;
    if count > allowed { Err(Error::TooManyIntegrals { allowed }) } else { Ok(context.check()?) }
}

/// The term c·xᵃ of G.
#[derive(Debug)]
pub(super) struct Term {
    pub(super) exponents: Point,
    /// The edges in it.
    pub(super) edges: Sector,
    /// The place of c.
    pub(super) coefficient: u32,
    pub(super) is_in_u: bool,
}

/// The places of the coefficients that every family has: 1 and d/2.
pub(super) const ONE: u32 = 0;
pub(super) const HALF_DIMENSION: u32 = 1;

#[derive(Debug)]
pub(super) struct Sectors {
    pub(super) edges: usize,
    pub(super) loops: usize,
    pub(super) terms: Vec<Term>,
    /// The distinct coefficients, in the invariants and then d.
    pub(super) coefficients: Vec<Polynomial>,
    is_scaleless: Vec<bool>,
    /// The shape of each sector that has a scale, if symmetries are used.
    shapes: HashMap<Sector, Shape>,
}

/// The polynomial of a sector up to the names of its variables.
#[derive(Debug)]
struct Shape {
    /// The same for two sectors exactly if they have the same shape.
    key: Vec<Vec<i64>>,
    /// The classes of edges in which any two can be exchanged.
    twins: Vec<Vec<usize>>,
    /// The orders of the edges that give the key. Twins come in the order of their class.
    orders: Vec<Vec<usize>>,
}

impl Sectors {
    pub(super) fn new(
        graph: &Graph,
        values: &[Option<Rational>],
        uses_symmetry: bool,
        context: &Context,
    ) -> Result<Self> {
        let (edges, names) = (graph.edges.len(), values.len() + 1);
        let mut by_monomial: BTreeMap<&[u32], Vec<(Vec<u32>, Rational)>> = BTreeMap::new();
        for (monomial, factor) in graph.symanzik.u.terms().chain(graph.symanzik.f.terms()) {
            by_monomial.entry(&monomial[..edges]).or_default().push(([&monomial[edges..], &[0]].concat(), factor));
        }
        let half = Polynomial::variable(names, names - 1).scaled(&Rational::new(1.into(), 2.into()));
        let (mut coefficients, mut terms) = (vec![Polynomial::one(names), half], Vec::new());
        for (monomial, parts) in by_monomial {
            let own = Polynomial::from_terms(names, parts)?.at(&[values, &[None]].concat())?;
            if !own.is_zero() {
                let place = coefficients.iter().position(|other| *other == own).unwrap_or(coefficients.len());
                coefficients.extend((place == coefficients.len()).then_some(own));
                let exponents: Point = monomial.iter().map(|&exponent| exponent.cast_signed()).collect();
                let is_in_u = monomial.iter().sum::<u32>() as usize == graph.loops();
                terms.push(Term { edges: sector_of(&exponents), exponents, coefficient: place as u32, is_in_u });
            }
        }
        // Each term gives an integral in every sector that it is in.
        check_count(terms.iter().map(|term| 1 << (edges as u32 - term.edges.count_ones())).sum(), context)?;
        let mut sectors =
            Self { edges, loops: graph.loops(), terms, coefficients, is_scaleless: Vec::new(), shapes: HashMap::new() };
        let is_scaleless = |sector| context.check().map(|()| sectors.has_free_scaling(sector));
        sectors.is_scaleless = (0..1 << edges).try_map_on_threads(is_scaleless)?;
        if uses_symmetry {
            let shape = |sector| sectors.shape(sector, context).map(|shape| (sector, shape));
            sectors.shapes = sectors.with_scale().try_map_on_threads(shape)?.into_iter().collect();
        }
        Ok(sectors)
    }

    /// The terms that are left where the variables of all other edges vanish.
    pub(super) fn terms_in(&self, sector: Sector) -> impl Iterator<Item = &Term> + Clone {
        self.terms.iter().filter(move |term| term.edges & !sector == 0)
    }

    pub(super) fn edges_of(&self, sector: Sector) -> impl Iterator<Item = usize> + Clone + use<> {
        (0..self.edges).filter(move |edge| sector >> edge & 1 == 1)
    }

    /// Lee's criterion: if scaling the variables only multiplies G, an integral equals a multiple of itself, and so is
    /// 0. The entries are at most 2, so no minor is as large as the product of two primes.
    fn has_free_scaling(&self, sector: Sector) -> bool {
        let width = sector.count_ones() as usize + 1;
        let row = |term: &Term| {
            self.edges_of(sector).map(|edge| term.exponents[edge].unsigned_abs()).chain([1]).collect::<Vec<_>>()
        };
        let rows: Vec<u32> = self.terms_in(sector).flat_map(row).collect();
        fixed_fields().take(2).all(|field| {
            let mut echelon = Echelon::new(field, width);
            echelon.push(&mut rows.clone());
            echelon.rank() < width
        })
    }

    pub(super) fn is_scaleless(&self, sector: Sector) -> bool {
        self.is_scaleless[sector as usize]
    }

    pub(super) fn with_scale(&self) -> impl Iterator<Item = Sector> {
        (0..1 << self.edges).filter(|&sector| !self.is_scaleless(sector))
    }

    /// The terms of a sector by their coefficients and some of their exponents, in ascending order.
    fn table(&self, sector: Sector, order: &[usize]) -> Vec<Vec<i64>> {
        let row = |term: &Term| {
            [term.coefficient.into()].into_iter().chain(order.iter().map(|&edge| term.exponents[edge].into())).collect()
        };
        let mut table: Vec<Vec<i64>> = self.terms_in(sector).map(row).collect();
        table.sort_unstable();
        table
    }

    /// Pak's method: lengthen the orders edge by edge, and keep those with the least table.
    fn shape(&self, sector: Sector, context: &Context) -> Result<Shape> {
        let edges: Vec<usize> = self.edges_of(sector).collect();
        let whole = self.table(sector, &edges);
        let mut twins: Vec<Vec<usize>> = Vec::new();
        for &edge in &edges {
            let is_twin = |class: &&mut Vec<usize>| {
                let swap = |&own: &usize| {
                    if own == edge {
                        class[0]
                    } else if own == class[0] {
                        edge
                    } else {
                        own
                    }
                };
                self.table(sector, &edges.iter().map(swap).collect::<Vec<_>>()) == whole
            };
            match twins.iter_mut().find(is_twin) {
                Some(class) => class.push(edge),
                None => twins.push(vec![edge]),
            }
        }
        let (mut key, mut orders) = (Vec::new(), vec![Vec::new()]);
        for _ in &edges {
            context.check()?;
            let mut longer = Vec::new();
            for order in &orders {
                for &next in twins.iter().filter_map(|class| class.iter().find(|edge| !order.contains(*edge))) {
                    let own = [&order[..], &[next]].concat();
                    longer.push((self.table(sector, &own), own));
                }
            }
            key = longer.iter().map(|(table, _)| table).min().cloned().unwrap_or_default();
            orders = longer.into_iter().filter(|(table, _)| *table == key).map(|(_, order)| order).collect();
        }
        Ok(Shape { key, twins, orders })
    }

    /// What two integrals without numerators share exactly if a relabelling takes one to the other.
    pub(super) fn likeness(&self, powers: &[i32]) -> Option<(&[Vec<i64>], Point)> {
        let Shape { key, twins, orders } = self.shapes.get(&sector_of(powers))?;
        let mut sorted = powers.to_vec();
        for class in twins {
            let mut own: Vec<i32> = class.iter().map(|&edge| powers[edge]).collect();
            own.sort_unstable();
            class.iter().zip(own).for_each(|(&edge, power)| sorted[edge] = power);
        }
        Some((key, orders.iter().map(|order| order.iter().map(|&edge| sorted[edge]).collect()).min()?))
    }
}
