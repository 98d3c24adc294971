//! Monomial ideals: divisibility, minimal generators and standard monomials.

use manin_algebra::internal::Arrange;

/// Whether the monomial `a` divides `b`.
#[inline]
pub fn divides(a: &[u32], b: &[u32]) -> bool {
    a.iter().zip(b).fold(true, |all, (a, b)| all & (a <= b))
}

/// Bits that a multiple of a monomial has whenever the monomial has them.
#[inline]
pub(crate) fn mask(monomial: &[u32]) -> u64 {
    let share = (64 / monomial.len().max(1)).clamp(1, 32) as u32;
    monomial.iter().zip(0..).fold(0, |mask, (&e, i)| mask | ((1u64 << e.min(share)) - 1).rotate_left(i * share))
}

/// Those monomials that no other divides.
pub(crate) fn minimal(mut monomials: Vec<Vec<u32>>) -> Vec<Vec<u32>> {
    monomials.arrange_by_key(|monomial| monomial.iter().map(|&e| u64::from(e)).sum::<u64>());
    let mut kept: Vec<Vec<u32>> = Vec::new();
    for monomial in monomials {
        if !kept.iter().any(|divisor| divides(divisor, &monomial)) {
            kept.push(monomial);
        }
    }
    kept
}

/// Calls `visit` on each monomial that no generator divides. There are finitely many.
pub fn for_each_standard(variables: usize, generators: &[&[u32]], mut visit: impl FnMut(&[u32])) {
    fn extend(monomial: &mut Vec<u32>, variables: usize, generators: &[&[u32]], visit: &mut dyn FnMut(&[u32])) {
        let next = monomial.len();
        if next == variables {
            return if generators.is_empty() {
                visit(monomial)
            };
        }
        // The generators at hand divide the monomial so far. One with no later variable ends the range.
        let closed = generators.iter().filter(|generator| generator[next + 1..variables].iter().all(|&e| e == 0));
        for exponent in 0..closed.map(|generator| generator[next]).min().unwrap_or(0) {
            let dividing: Vec<&[u32]> =
                generators.iter().copied().filter(|generator| generator[next] <= exponent).collect();
            monomial.push(exponent);
            extend(monomial, variables, &dividing, visit);
            monomial.pop();
        }
    }
    extend(&mut Vec::new(), variables, generators, &mut visit);
}

/// Leading monomials, searched for a divisor.
#[derive(Clone, Debug, Default)]
pub(crate) struct Divisors {
    masks: Vec<u64>,
    /// The element of each.
    owners: Vec<usize>,
    exponents: Vec<u32>,
}

impl Divisors {
    pub(crate) fn push(&mut self, owner: usize, monomial: &[u32]) {
        self.masks.push(mask(monomial));
        self.owners.push(owner);
        self.exponents.extend_from_slice(monomial);
    }

    /// The first element whose leading monomial divides this one, and has the same component.
    pub(crate) fn find(&self, monomial: &[u32]) -> Option<usize> {
        let (absent, width) = (!mask(monomial), monomial.len());
        let is_divisor = |&i: &usize| {
            let lead = &self.exponents[i * width..][..width];
            lead.last() == monomial.last() && divides(lead, monomial)
        };
        // Most runs have no candidate, and a test of a whole run has no branches.
        let runs = self
            .masks
            .chunks(16)
            .enumerate()
            .filter(|(_, run)| run.iter().fold(false, |any, mask| any | (mask & absent == 0)));
        let mut candidates =
            runs.flat_map(|(i, run)| (16 * i..).zip(run).filter(|(_, mask)| *mask & absent == 0).map(|(i, _)| i));
        candidates.find(is_divisor).map(|i| self.owners[i])
    }
}
