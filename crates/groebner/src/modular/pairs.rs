//! The critical pairs that Gebauer and Möller's criteria leave, in the order of their sugar.

use manin_algebra::internal::MonomialTable;
use manin_algebra::{MonomialOrder, Result};

use super::Generators;
use crate::staircase::{divides, mask};

/// Work that is still to be done.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Task {
    /// The generator with this index is to be reduced.
    Generator(usize),
    /// Two elements, and the number of the lcm of their leading monomials.
    Pair([usize; 2], u32),
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    task: Task,
    degree: u64,
    mask: u64,
}

/// The leading monomials of a growing basis, and its open pairs.
#[derive(Clone, Debug)]
pub(crate) struct Pairs {
    order: MonomialOrder,
    /// Whether the degree of a pair is its sugar, and not the degree of its lcm.
    uses_sugar: bool,
    leads: Vec<u32>,
    /// For each element, its sugar less the degree of its leading monomial.
    surpluses: Vec<u64>,
    /// The elements whose leading monomials are minimal.
    pub(crate) active: Vec<usize>,
    open: Vec<Entry>,
    lcms: MonomialTable,
}

impl Pairs {
    pub(crate) fn new(order: &MonomialOrder, uses_sugar: bool) -> Self {
        let (leads, surpluses, active, open) = Default::default();
        Self {
            order: order.clone(),
            uses_sugar,
            leads,
            surpluses,
            active,
            open,
            lcms: MonomialTable::new(order.variables()),
        }
    }

    /// Starts with the generators as tasks.
    pub(crate) fn of(Generators { skeleton, spans }: &Generators, uses_sugar: bool) -> Self {
        let task = |(index, span): (usize, &super::Span)| {
            let degree =
                skeleton.monomials(*span).iter().map(|&id| skeleton.order.degree(skeleton.monomial(id).0)).max()?;
            Some(Entry { task: Task::Generator(index), degree, mask: 0 })
        };
        Self { open: spans.iter().enumerate().filter_map(task).collect(), ..Self::new(&skeleton.order, uses_sugar) }
    }

    fn lead(&self, element: usize) -> &[u32] {
        &self.leads[element * self.order.variables()..][..self.order.variables()]
    }

    pub(crate) fn lcm(&self, id: u32) -> &[u32] {
        self.lcms.get(id)
    }

    /// The least degree of a task.
    pub(crate) fn degree(&self) -> Option<u64> {
        self.open.iter().map(|entry| entry.degree).min()
    }

    /// Removes the tasks of one degree.
    pub(crate) fn take(&mut self, degree: u64) -> Vec<Task> {
        self.open.extract_if(.., |entry| entry.degree == degree).map(|entry| entry.task).collect()
    }

    /// Removes the task of least degree and, among those, of least lcm.
    pub(crate) fn pop(&mut self) -> Option<(u64, Task)> {
        let lcm = |entry: &Entry| match entry.task {
            Task::Generator(_) => &[][..],
            Task::Pair(_, id) => self.lcm(id),
        };
        let compare = |a: &Entry, b: &Entry| a.degree.cmp(&b.degree).then_with(|| self.order.compare(lcm(a), lcm(b)));
        let entry = self.open.remove((0..self.open.len()).min_by(|&a, &b| compare(&self.open[a], &self.open[b]))?);
        Some((entry.degree, entry.task))
    }

    /// Adds the next element, whose leading monomial no active one divides. Returns the minimal
    /// generators of the quotient of the old leading monomials by the new one.
    pub(crate) fn insert(&mut self, lead: &[u32], sugar: u64) -> Result<Vec<Vec<u32>>> {
        let (new, width, lead_mask) = (self.surpluses.len(), lead.len(), mask(lead));
        self.leads.extend_from_slice(lead);
        self.surpluses.push(if self.uses_sugar { sugar.saturating_sub(self.order.degree(lead)) } else { 0 });

        // An old pair goes if the new element splits it into two pairs with smaller lcms.
        let mut open = std::mem::take(&mut self.open);
        open.retain(|entry| match entry.task {
            Task::Pair(elements, id) if lead_mask & !entry.mask == 0 => {
                let lcm = self.lcm(id);
                let keeps_lcm = |&element: &usize| self.lead(element).iter().zip(lead).map(|(a, b)| a.max(b)).eq(lcm);
                !divides(lead, lcm) || elements.iter().any(keeps_lcm)
            }
            _ => true,
        });
        self.open = open;

        // A new pair stays if its lcm/lead is minimal and no coprime pair has the same.
        let mut quotients = Vec::with_capacity(self.active.len() * width);
        self.active
            .iter()
            .for_each(|&old| quotients.extend(self.lead(old).iter().zip(lead).map(|(a, b)| a.saturating_sub(*b))));
        let quotient = |slot: usize| &quotients[slot * width..][..width];
        let degrees: Vec<u64> =
            (0..self.active.len()).map(|slot| quotient(slot).iter().map(|&e| u64::from(e)).sum()).collect();
        // Single variables are the commonest minimal quotients, and rule out most of the others.
        let mut single = vec![0; width];
        for slot in (0..degrees.len()).filter(|&slot| degrees[slot] == 1) {
            single.iter_mut().zip(quotient(slot)).for_each(|(bits, &e)| *bits |= e.wrapping_neg());
        }
        let survives = |&slot: &usize| {
            degrees[slot] == 1 || quotient(slot).iter().zip(&single).fold(0, |any, (e, bits)| any | (e & bits)) == 0
        };
        let candidates = (0..degrees.len())
            .filter(survives)
            .map(|slot| (degrees[slot], quotient(slot) != self.lead(self.active[slot]), slot));
        let mut candidates: Vec<_> = candidates.collect();
        candidates.sort_unstable();
        let mut minimal: Vec<Vec<u32>> = Vec::new();
        for (_, shares_variable, slot) in candidates {
            let (quotient, old) = (quotient(slot), self.active[slot]);
            if minimal.iter().any(|divisor| divides(divisor, quotient)) {
                continue;
            }
            minimal.push(quotient.to_vec());
            if shares_variable {
                let lcm: Vec<u32> = quotient.iter().zip(lead).map(|(a, b)| a + b).collect();
                let degree = self.order.degree(&lcm).saturating_add(self.surpluses[old].max(self.surpluses[new]));
                self.open.push(Entry {
                    task: Task::Pair([old, new], self.lcms.intern(&lcm)?),
                    degree,
                    mask: mask(&lcm),
                });
            }
        }
        let mut active = std::mem::take(&mut self.active);
        active.retain(|&old| !divides(lead, self.lead(old)));
        active.push(new);
        self.active = active;
        if lead.iter().all(|&e| e == 0) {
            self.open.clear();
        }
        Ok(minimal)
    }
}
