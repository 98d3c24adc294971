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
        Self {
            order: order.clone(),
            uses_sugar,
            leads: Vec::new(),
            surpluses: Vec::new(),
            active: Vec::new(),
            open: Vec::new(),
            lcms: MonomialTable::new(order.variables()),
        }
    }

    /// Starts with the generators as tasks.
    pub(crate) fn of(Generators { skeleton, spans }: &Generators, uses_sugar: bool) -> Self {
        let task = |(index, span): (usize, &super::Span)| {
            let degree =
                skeleton.monomials(*span).iter().map(|&id| skeleton.order.degree(skeleton.exponents(id))).max()?;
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
        let new = self.surpluses.len();
        self.leads.extend_from_slice(lead);
        self.surpluses.push(if self.uses_sugar { sugar.saturating_sub(self.order.degree(lead)) } else { 0 });
        self.drop_split_pairs(lead);

        // The pair of two coprime monomials reduces to zero, by Buchberger's first criterion.
        let quotients = self.minimal_quotients(lead);
        for Quotient { element, exponents, .. } in quotients.iter().filter(|quotient| !quotient.is_coprime) {
            let lcm: Vec<u32> = exponents.iter().zip(lead).map(|(a, b)| a + b).collect();
            let degree = self.order.degree(&lcm).saturating_add(self.surpluses[*element].max(self.surpluses[new]));
            let task = Task::Pair([*element, new], self.lcms.intern(&lcm)?);
            self.open.push(Entry { task, degree, mask: mask(&lcm) });
        }

        let mut active = std::mem::take(&mut self.active);
        active.retain(|&old| !divides(lead, self.lead(old)));
        active.push(new);
        self.active = active;
        if lead.iter().all(|&e| e == 0) {
            self.open.clear();
        }
        Ok(quotients.into_iter().map(|quotient| quotient.exponents).collect())
    }

    /// The chain criterion: S(f, g) is a combination of S(f, h) and S(h, g) if the lead of h divides the lcm of
    /// theirs. The pair goes only if both of those have smaller lcms, so that no two pairs rely on each other.
    fn drop_split_pairs(&mut self, lead: &[u32]) {
        let lead_mask = mask(lead);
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
    }

    /// The minimal ones among lcm(m, lead)/lead, for the active leading monomials m. The chain criterion gives
    /// the pairs of the others. Of equal ones the first is taken, and one that is coprime comes first.
    fn minimal_quotients(&self, lead: &[u32]) -> Vec<Quotient> {
        let width = lead.len();
        let mut all = Vec::with_capacity(self.active.len() * width);
        for &old in &self.active {
            all.extend(self.lead(old).iter().zip(lead).map(|(a, b)| a.saturating_sub(*b)));
        }
        let quotient = |slot: usize| &all[slot * width..][..width];
        let slots = 0..self.active.len();
        let degrees: Vec<u64> = slots.clone().map(|slot| quotient(slot).iter().map(|&e| u64::from(e)).sum()).collect();

        // Single variables are the commonest minimal quotients, and rule out most of the others.
        let mut is_single = vec![0; width];
        for slot in slots.clone().filter(|&slot| degrees[slot] == 1) {
            for (all_bits, &e) in is_single.iter_mut().zip(quotient(slot)) {
                *all_bits |= e.wrapping_neg();
            }
        }
        let has_single =
            |slot: usize| quotient(slot).iter().zip(&is_single).fold(0, |any, (e, bits)| any | (e & bits)) != 0;
        let shares_variable = |slot: usize| quotient(slot) != self.lead(self.active[slot]);
        let mut candidates: Vec<_> = slots
            .filter(|&slot| degrees[slot] == 1 || !has_single(slot))
            .map(|slot| (degrees[slot], shares_variable(slot), slot))
            .collect();
        candidates.sort_unstable();

        let mut minimal: Vec<Quotient> = Vec::new();
        for (_, shares_variable, slot) in candidates {
            if !minimal.iter().any(|divisor| divides(&divisor.exponents, quotient(slot))) {
                let exponents = quotient(slot).to_vec();
                minimal.push(Quotient { element: self.active[slot], exponents, is_coprime: !shares_variable });
            }
        }
        minimal
    }
}

/// The lcm of the leading monomials of an old element and the new one, divided by that of the new one.
struct Quotient {
    element: usize,
    exponents: Vec<u32>,
    /// Whether the two leading monomials have no variable in common.
    is_coprime: bool,
}
