//! Buchberger's algorithm with sugar: one pair at a time, and no matrices.

use std::collections::BinaryHeap;

use manin_algebra::{Context, PrimeField, Result};
use smallvec::SmallVec;

use super::pairs::{Pairs, Task};
use super::{Basis, Element, Generators, Skeleton, Span};
use crate::staircase::Divisors;

/// The reduced basis of the generators with the given coefficients.
pub(crate) fn buchberger(
    context: &Context,
    field: PrimeField,
    generators: &Generators,
    coefficients: Vec<u32>,
) -> Result<Basis> {
    let basis = Basis { field, skeleton: generators.skeleton.clone(), coefficients };
    let mut work = Remainder { context, basis, values: Vec::new(), heap: BinaryHeap::new() };
    let (mut pairs, mut divisors) = (Pairs::of(generators, true), Divisors::default());
    let one = vec![0; generators.skeleton.table.width()];
    while let Some((sugar, task)) = pairs.pop() {
        match task {
            Task::Generator(index) => work.add(generators.spans[index], &one, 1)?,
            Task::Pair([first, second], lcm) => {
                let lcm = [pairs.lcm(lcm), &[0]].concat();
                work.add_tail(first, &lcm, 1)?;
                work.add_tail(second, &lcm, field.neg(1))?;
            }
        }
        let terms = work.reduce(&divisors)?;
        if let Some(&(lead, value)) = terms.first().filter(|term| work.basis.skeleton.monomial(term.0).1 == 0) {
            let element = work.store(lead, &terms[1..], field.invert(value)?);
            work.basis.skeleton.elements.push(element);
            pairs.insert(work.basis.skeleton.monomial(lead).0, sugar)?;
            divisors = work.basis.skeleton.divisors(pairs.active.iter().copied());
        }
    }
    let mut reduced = Vec::new();
    for &index in &pairs.active {
        let Element { lead, tail } = work.basis.skeleton.elements[index];
        work.add(tail, &one, 1)?;
        let terms = work.reduce(&divisors)?;
        reduced.push(work.store(lead, &terms, 1));
    }
    work.basis.skeleton.keep(reduced);
    Ok(work.basis)
}

/// A polynomial that is being reduced.
struct Remainder<'a> {
    context: &'a Context,
    basis: Basis,
    /// The coefficient of each monomial of the table that is in the heap.
    values: Vec<Option<u32>>,
    heap: BinaryHeap<(SmallVec<[u64; 8]>, u32)>,
}

impl Remainder<'_> {
    fn add(&mut self, span: Span, multiplier: &[u32], factor: u32) -> Result<()> {
        let Basis { field, skeleton, coefficients } = &mut self.basis;
        let Skeleton { order, table, supports, .. } = skeleton;
        for (&monomial, &c) in supports[span.support as usize].iter().zip(span.of(coefficients)) {
            let product: SmallVec<[u32; 16]> = table.get(monomial).iter().zip(multiplier).map(|(a, b)| a + b).collect();
            let id = table.intern(&product)?;
            self.values.resize(table.len(), None);
            let value = self.values[id as usize].get_or_insert_with(|| {
                let mut key = SmallVec::from_slice(&[!u64::from(product[order.variables()])]);
                order.for_each_key(&product, |part| key.push(part));
                self.heap.push((key, id));
                0
            });
            *value = field.mul_add(c, factor, *value);
        }
        Ok(())
    }

    /// Adds the tail of the multiple of an element that leads with `factor`·`monomial`.
    fn add_tail(&mut self, element: usize, monomial: &[u32], factor: u32) -> Result<()> {
        let Element { lead, tail } = self.basis.skeleton.elements[element];
        let multiplier: Vec<u32> =
            monomial.iter().zip(self.basis.skeleton.table.get(lead)).map(|(a, b)| a - b).collect();
        self.add(tail, &multiplier, factor)
    }

    /// Takes the terms that are left when none is reducible, descending.
    fn reduce(&mut self, divisors: &Divisors) -> Result<Vec<(u32, u32)>> {
        let mut terms = Vec::new();
        while let Some((_, id)) = self.heap.pop() {
            self.context.check()?;
            let Some(value) = self.values[id as usize].take().filter(|&value| value != 0) else { continue };
            let monomial = self.basis.skeleton.table.get(id).to_vec();
            match divisors.find(&monomial) {
                Some(element) => self.add_tail(element, &monomial, self.basis.field.neg(value))?,
                None => terms.push((id, value)),
            }
        }
        Ok(terms)
    }

    fn store(&mut self, lead: u32, tail: &[(u32, u32)], scale: u32) -> Element {
        let Basis { field, skeleton, coefficients } = &mut self.basis;
        Element {
            lead,
            tail: skeleton.add(tail.iter().map(|&(id, c)| (id, field.mul(c, scale))).collect(), coefficients),
        }
    }
}
