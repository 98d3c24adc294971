//! Frobenius's method, for operators and systems, over any ring.
//!
//! Write a term of a solution as xⁿ·Σₖ cₖ·logᵏ(x)/k!. On it θ acts as n + S, where S is the shift cₖ ↦ cₖ₊₁. So the terms
//! obey Σⱼ Qⱼ(n − j + S)·yₙ₋ⱼ = 0. If Q₀ is upper triangular, that gives one entry of yₙ after another, from the last up.
//! A diagonal entry of Q₀(n + S) is Sᵐ times a unit, where m is the multiplicity of its root n. So the first m
//! coefficients of that entry are free.

use manin_algebra::internal::Scalars;
use manin_algebra::{Context, Result};

use super::form::Shifted;

/// The coefficients of 1, log(x), log²(x)/2, …, without the last zeros.
pub type Logs<E> = Vec<E>;

/// The terms of a solution, by n and then by row.
pub type Terms<E> = Vec<Vec<Logs<E>>>;

/// A free coefficient: that of x^`offset`·log(x)^`logarithm` in one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Free {
    /// The row.
    pub row: usize,
    /// The power of x.
    pub offset: usize,
    /// The power of the logarithm.
    pub logarithm: usize,
}

/// What is known of the roots of Q₀.
#[derive(Clone, Copy)]
pub enum Roots<'a> {
    /// The ring can tell them, since it can tell zero.
    Decidable,
    /// They have been found in another ring.
    Known {
        /// All the free coefficients.
        free: &'a [Free],
        /// Whether a solution may have a logarithm. If not, what seems to obstruct one is a rounding error.
        has_logarithms: bool,
    },
}

/// `sum` += q(S)·`logs`.
pub(super) fn add_action<R: Scalars>(
    ring: &R,
    sum: &mut Logs<R::Element>,
    q: &[R::Element],
    logs: &[R::Element],
) -> Result<()> {
    sum.resize(sum.len().max(logs.len()), ring.whole(0));
    for (k, sum) in sum.iter_mut().enumerate().take(logs.len()) {
        for (q, entry) in q.iter().zip(&logs[k..]) {
            ring.add_product(sum, q, entry)?;
        }
    }
    Ok(())
}

/// The y with `unit`(S)·y + `rest` = 0, from the highest logarithm down. `scale` is −1/`unit`(0).
fn solve<R: Scalars>(
    ring: &R,
    unit: &[R::Element],
    scale: &R::Element,
    mut rest: Logs<R::Element>,
) -> Result<Logs<R::Element>> {
    for k in (0..rest.len()).rev() {
        let (sum, known) = rest[k..].split_at_mut(1);
        for (q, entry) in unit[1..].iter().zip(known) {
            ring.add_product(&mut sum[0], q, entry)?;
        }
        sum[0] = ring.product(&sum[0], scale)?;
    }
    Ok(rest)
}

impl<E: Clone> Shifted<E> {
    /// So many terms of the solutions in which one of some free coefficients is 1, and all others are 0.
    pub fn solutions<R: Scalars<Element = E>>(
        &self,
        ring: &R,
        ones: &[Free],
        count: usize,
        roots: Roots,
        context: &Context,
    ) -> Result<Vec<Terms<E>>> {
        let mut solutions: Vec<Terms<E>> = vec![Vec::new(); ones.len()];
        for n in 0..count {
            context.check()?;
            for terms in &mut solutions {
                terms.push(vec![Vec::new(); self.size]);
            }
            for row in (0..self.size).rev() {
                let rests = self.known_parts(ring, &solutions, n, row)?;
                let entries = self.solve_row(ring, rests, n, row, roots)?;
                for ((terms, mut entry), one) in solutions.iter_mut().zip(entries).zip(ones) {
                    if (one.offset, one.row) == (n, row) {
                        entry[one.logarithm] = ring.whole(1);
                    }
                    while entry.pop_if(|last| ring.is_zero(last)).is_some() {}
                    terms[n][row] = entry;
                }
            }
        }
        Ok(solutions)
    }

    /// For each solution, what earlier terms and later rows add to one row of the n-th equation.
    fn known_parts<R: Scalars<Element = E>>(
        &self,
        ring: &R,
        solutions: &[Terms<E>],
        n: usize,
        row: usize,
    ) -> Result<Vec<Logs<E>>> {
        let mut rests = vec![Vec::new(); solutions.len()];
        for layer in self.layers.iter().take_while(|layer| layer.lag <= n) {
            let earlier = n - layer.lag;
            for (&(_, column), entry) in layer.entries.range((row, 0)..(row + 1, 0)) {
                // A power of S above those of the logarithms acts as zero.
                let logarithms = solutions.iter().map(|terms| terms[earlier][column].len()).max().unwrap_or(0);
                if logarithms > 0 {
                    let value = ring.taylor(entry, &ring.whole(earlier as i64), logarithms)?;
                    for (rest, terms) in rests.iter_mut().zip(solutions) {
                        add_action(ring, rest, &value, &terms[earlier][column])?;
                    }
                }
            }
        }
        Ok(rests)
    }

    /// The entries that cancel those parts, with zeros for their free coefficients.
    fn solve_row<R: Scalars<Element = E>>(
        &self,
        ring: &R,
        rests: Vec<Logs<E>>,
        n: usize,
        row: usize,
        roots: Roots,
    ) -> Result<Vec<Logs<E>>> {
        let diagonal = ring.taylor(&self.layers[0].entries[&(row, row)], &ring.whole(n as i64), self.order + 1)?;
        let (multiplicity, is_unobstructed) = match roots {
            Roots::Decidable => (diagonal.iter().take_while(|c| ring.is_zero(c)).count(), false),
            Roots::Known { free, has_logarithms } => {
                let multiplicity = free.iter().filter(|free| (free.offset, free.row) == (n, row)).count();
                (multiplicity, multiplicity > 0 && !has_logarithms)
            }
        };
        let unit = &diagonal[multiplicity..];
        let scale = ring.negated(&ring.reciprocal(&unit[0])?);
        let entry = |rest: Logs<E>| {
            let determined = if is_unobstructed { Vec::new() } else { solve(ring, unit, &scale, rest)? };
            Ok(std::iter::repeat_n(ring.whole(0), multiplicity).chain(determined).collect())
        };
        rests.into_iter().map(entry).collect()
    }
}
