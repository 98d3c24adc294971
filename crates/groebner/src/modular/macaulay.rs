//! Symbolic preprocessing: from multiples of polynomials to a sparse matrix with all their reducers.

use hashbrown::HashMap;
use manin_algebra::internal::{LANES, MonomialTable, Reducers, Tail, Workspace};
use manin_algebra::{Context, MonomialOrder, PrimeField, Result};
use rayon::prelude::*;

use super::skeleton::{Skeleton, Span, split};
use crate::staircase::Divisors;

/// A product that has no number yet.
const MISSING: u32 = u32::MAX;
/// The most lists that wait together, and the products from which threads share them.
const WAVE: usize = 2048;
const PARALLEL_PRODUCTS: usize = 1 << 15;

/// A monomial times a span, in a matrix that is being built.
#[derive(Clone, Copy, Debug)]
pub struct Multiple {
    list: u32,
    span: Span,
    /// The monomial of one more term, whose coefficient is 1.
    lead: Option<u32>,
}

/// The same in the finished matrix.
#[derive(Clone, Copy, Debug)]
pub struct SparseRow {
    /// The column of a term whose coefficient is 1.
    pub lead: Option<u32>,
    /// The other terms.
    pub tail: Tail,
}

/// The products of a list from some place on, which are still to be found.
struct Order {
    list: u32,
    span: Span,
    multiplier: u32,
    start: usize,
}

/// Collects rows, and a reducer for each monomial that has one.
pub struct Builder<'a> {
    skeleton: &'a Skeleton,
    divisors: Divisors,
    monomials: MonomialTable,
    multipliers: MonomialTable,
    /// For a support and a multiplier, the products so far.
    lists: Vec<Vec<u32>>,
    list_of: HashMap<(u32, u32), u32>,
    waiting: Vec<Order>,
    reducers: HashMap<u32, Multiple>,
    /// The monomials before this one have been given their reducers.
    visited: u32,
}

impl<'a> Builder<'a> {
    /// A matrix whose reducers are multiples of the given elements. Earlier ones are preferred:
    /// their tails bring in fewer new monomials.
    pub fn new(skeleton: &'a Skeleton, elements: impl IntoIterator<Item = usize>) -> Self {
        let table = MonomialTable::new(skeleton.table.width());
        Self {
            skeleton,
            divisors: skeleton.divisors(elements),
            monomials: table.clone(),
            multipliers: table,
            lists: Vec::new(),
            list_of: HashMap::new(),
            waiting: Vec::new(),
            reducers: HashMap::new(),
            visited: 0,
        }
    }

    /// The monomials so far, with their components.
    pub fn monomials(&self) -> &MonomialTable {
        &self.monomials
    }

    /// Adds a monomial, given with its component.
    pub fn monomial(&mut self, monomial: &[u32]) -> Result<u32> {
        self.monomials.intern(monomial)
    }

    /// The list for a span times a monomial of component 0. Its products wait for [`Builder::multiply`].
    fn order(&mut self, span: Span, multiplier: &[u32]) -> Result<Multiple> {
        let multiplier = self.multipliers.intern(multiplier)?;
        let list = *self.list_of.entry((span.support, multiplier)).or_insert_with(|| {
            self.lists.push(Vec::new());
            self.lists.len() as u32 - 1
        });
        let products = &mut self.lists[list as usize];
        if products.len() < span.length as usize {
            self.waiting.push(Order { list, span, multiplier, start: products.len() });
            products.resize(span.length as usize, MISSING);
        }
        Ok(Multiple { list, span, lead: None })
    }

    /// Finds the products that wait. Nearly all are in the table, where threads can look them up together.
    fn multiply(&mut self) -> Result<()> {
        let Self { skeleton, monomials, multipliers, lists, waiting, .. } = self;
        let factors = |order: &Order| &skeleton.monomials(order.span)[order.start..];
        let look_up = |order: &Order| -> Vec<u32> {
            let multiplier = multipliers.hashed(order.multiplier);
            let find = |&id: &u32| monomials.find_product(skeleton.table.hashed(id), multiplier).unwrap_or(MISSING);
            factors(order).iter().map(find).collect()
        };
        let is_large = waiting.iter().map(|order| factors(order).len()).sum::<usize>() > PARALLEL_PRODUCTS;
        let mut found = if is_large { waiting.par_iter().map(look_up).collect() } else { Vec::new() }.into_iter();
        for order in waiting.drain(..) {
            let products = &mut lists[order.list as usize][order.start..order.span.length as usize];
            found.next().inspect(|found| products.copy_from_slice(found));
            let multiplier = multipliers.hashed(order.multiplier);
            for (product, &id) in products.iter_mut().zip(factors(&order)).filter(|(product, _)| **product == MISSING) {
                *product = monomials.intern_product(skeleton.table.hashed(id), multiplier)?;
            }
        }
        Ok(())
    }

    /// Adds the monomials of a span times a monomial of component 0.
    pub fn multiple(&mut self, span: Span, multiplier: &[u32]) -> Result<Multiple> {
        let multiple = self.order(span, multiplier)?;
        self.multiply().map(|()| multiple)
    }

    /// Adds the multiple of an element that leads with a monomial of the matrix. [`Builder::close`] finishes it.
    pub(crate) fn shifted(&mut self, element: usize, lead: u32) -> Result<Multiple> {
        let element = self.skeleton.elements[element];
        let quotient = self.monomials.get(lead).iter().zip(self.skeleton.table.get(element.lead)).map(|(a, b)| a - b);
        let quotient: smallvec::SmallVec<[u32; 16]> = quotient.collect();
        let multiple = self.order(element.tail, &quotient)?;
        // The more is known, the more is found.
        if self.waiting.len() >= WAVE.min(self.lists.len() / 4) {
            self.multiply()?;
        }
        Ok(Multiple { lead: Some(lead), ..multiple })
    }

    /// Makes the multiple of an element the reducer of a monomial.
    pub(crate) fn reduce_by(&mut self, element: usize, monomial: u32) -> Result<()> {
        let reducer = self.shifted(element, monomial)?;
        self.reducers.insert(monomial, reducer);
        Ok(())
    }

    /// Finds reducers for the monomials that are new, and returns those that have none.
    pub fn close(&mut self, context: &Context) -> Result<Vec<u32>> {
        let mut free = Vec::new();
        self.multiply()?;
        while (self.visited as usize) < self.monomials.len() {
            context.check()?;
            context.limits().check_residues(&[self.monomials.len(), self.monomials.width() + 2 * LANES])?;
            let end = self.monomials.len().min(self.visited as usize + 2 * WAVE) as u32;
            let new: Vec<u32> = (self.visited..end).filter(|monomial| !self.reducers.contains_key(monomial)).collect();
            self.visited = end;
            let divisor = |&monomial: &u32| self.divisors.find(self.monomials.get(monomial));
            let is_large = new.len() * self.skeleton.elements.len() > 16 * PARALLEL_PRODUCTS;
            let divisors: Vec<_> =
                if is_large { new.par_iter().map(divisor).collect() } else { new.iter().map(divisor).collect() };
            for (monomial, divisor) in new.into_iter().zip(divisors) {
                match divisor {
                    Some(element) => self.reduce_by(element, monomial)?,
                    None => free.push(monomial),
                }
            }
            self.multiply()?;
        }
        Ok(free)
    }

    /// Each monomial that has a reducer, with the other monomials of that reducer.
    pub fn reducers(&self) -> impl Iterator<Item = (u32, &[u32])> {
        self.reducers.iter().map(|(&pivot, &reducer)| (pivot, self.products(reducer)))
    }

    /// The monomials of a row, but for its lead.
    pub fn products(&self, row: Multiple) -> &[u32] {
        &self.lists[row.list as usize][..row.span.length as usize]
    }

    /// The matrix in the order of its monomials, with all its reducers, and where some rows lie in it.
    pub(crate) fn complete(mut self, context: &Context, rows: Vec<Multiple>) -> Result<(Macaulay, Vec<SparseRow>)> {
        self.close(context)?;
        let matrix = self.finish(|_, _| 0);
        let rows = rows.into_iter().map(|row| matrix.row(row)).collect();
        Ok((matrix, rows))
    }

    /// Orders the columns by descending `rank`, and then by descending monomial.
    pub fn finish(self, rank: impl Fn(&[u32], usize) -> u64 + Sync) -> Macaulay {
        let ids = descending(&self.skeleton.order, &self.monomials, rank);
        let mut positions = vec![0; ids.len()];
        for (&id, position) in ids.iter().zip(0..) {
            positions[id as usize] = position;
        }
        let mut lists = Vec::with_capacity(self.lists.iter().map(Vec::len).sum());
        let mut starts = Vec::new();
        for list in self.lists {
            starts.push(lists.len());
            lists.extend(list.into_iter().map(|id| positions[id as usize]));
        }
        let reducers = self.reducers.iter().map(|(&id, &row)| (positions[id as usize], tail(&starts, row))).collect();
        Macaulay {
            reducers: Reducers::new(ids.len(), lists, reducers),
            monomials: self.monomials,
            ids,
            positions,
            starts,
        }
    }
}

fn tail(starts: &[usize], Multiple { list, span, .. }: Multiple) -> Tail {
    Tail { columns: starts[list as usize], length: span.length as usize, coefficients: span.coefficients }
}

/// Sorts by as much of each monomial's key as fits in two words, and compares the rest only on a tie.
fn descending(order: &MonomialOrder, table: &MonomialTable, rank: impl Fn(&[u32], usize) -> u64 + Sync) -> Vec<u32> {
    let all = || (0..table.len() as u32).map(|id| split(table.get(id)));
    let bits = all().map(|(exponents, _)| order.degree(exponents)).max().unwrap_or(0).max(1).ilog2() + 1;
    let keyed = all().zip(0..).map(|((exponents, component), id)| {
        let (mut packed, mut used) = (0u128, 0);
        order.for_each_key(exponents, |key| {
            used += bits;
            packed = if used <= 128 { packed << bits | u128::from(key) } else { packed };
        });
        ((rank(exponents, component), std::cmp::Reverse(component), packed), id)
    });
    let mut keyed: Vec<(_, u32)> = keyed.collect();
    keyed.par_sort_unstable_by(|a, b| b.0.cmp(&a.0).then_with(|| order.compare(table.get(b.1), table.get(a.1))));
    keyed.into_iter().map(|(_, id)| id).collect()
}

/// A matrix of reducers whose columns are monomials.
#[derive(Clone, Debug)]
pub struct Macaulay {
    /// The reducers.
    pub reducers: Reducers,
    monomials: MonomialTable,
    /// The monomial of each column, and the column of each monomial.
    ids: Vec<u32>,
    positions: Vec<u32>,
    starts: Vec<usize>,
}

impl Macaulay {
    /// Where a row of the builder lies.
    pub fn row(&self, multiple: Multiple) -> SparseRow {
        SparseRow { lead: multiple.lead.map(|id| self.column(id)), tail: tail(&self.starts, multiple) }
    }

    /// The column of a monomial of the builder.
    pub fn column(&self, id: u32) -> u32 {
        self.positions[id as usize]
    }

    /// The exponents and the component of a column.
    pub fn monomial(&self, column: usize) -> (&[u32], usize) {
        split(self.monomials.get(self.ids[column]))
    }

    /// The remainders of rows, each as its columns and coefficients that are not zero, descending.
    pub(crate) fn remainders(
        &self,
        field: PrimeField,
        coefficients: &[u32],
        rows: &[SparseRow],
    ) -> Vec<Vec<(usize, u32)>> {
        let block = |space: &mut Workspace, rows: &&[SparseRow]| {
            let mut remainders = vec![Vec::new(); rows.len()];
            for (lane, row) in rows.iter().enumerate() {
                row.load(&self.reducers, coefficients, space, lane);
            }
            self.reducers.reduce(coefficients, space, |column, lanes| {
                for (terms, &x) in remainders.iter_mut().zip(lanes).filter(|(_, x)| **x != 0) {
                    terms.push((column, x));
                }
            });
            remainders
        };
        Workspace::map(field, self.reducers.width(), &rows.chunks(LANES).collect::<Vec<_>>(), block)
            .into_iter()
            .flatten()
            .collect()
    }
}

impl SparseRow {
    /// Adds the row to a lane.
    pub fn load(&self, reducers: &Reducers, coefficients: &[u32], space: &mut Workspace, lane: usize) {
        space.add_row(lane, self.lead.as_slice(), &[1]);
        space.add_row(lane, reducers.columns(self.tail), &coefficients[self.tail.coefficients..]);
    }
}
