//! From residues to fractions, as soon as there are primes enough.
//!
//! A group is read in order, with a running denominator D. Most entries times D are integers, which
//! need only as many primes as their own size and are found in blocks. An entry that is not goes
//! through Euclid's algorithm, and its denominator joins D. So the primes needed follow the size of
//! the answer, not twice that size; and when they run out, the reading resumes at the same entry.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use num_bigint::BigInt;
use num_traits::One;
use rayon::prelude::*;

use super::image::{Fractions, Shape};
use crate::integer::{Crt, small_fraction};
use crate::{Context, PrimeField};

/// A number is believed when it leaves this many bits of the modulus unused.
const MARGIN: u64 = 40;
/// The entries that one thread combines at a time.
const BLOCK: usize = 64;

/// From so many residues on, memory counts.
const HEAVY: usize = 1 << 22;

/// Why a group cannot be finished now.
pub(super) enum Stop {
    MorePrimes,
    /// The image at this index contradicts the others.
    BadImage(usize),
}

/// The images at hand, with the tables that have been built for them.
pub(super) struct Round<'a> {
    context: &'a Context,
    fields: Vec<PrimeField>,
    /// They lack so many of their first residues, which have been read.
    images: Vec<&'a [u32]>,
    skipped: usize,
    /// For single entries: all the primes, in small leaves.
    probe: Crt,
    /// For blocks: the first so many primes, in large leaves.
    tables: Mutex<Vec<Arc<Crt>>>,
}

impl<'a> Round<'a> {
    pub(super) fn new(context: &'a Context, images: &'a [(PrimeField, Vec<u32>)], skipped: usize) -> Self {
        let fields: Vec<PrimeField> = images.iter().map(|image| image.0).collect();
        let images = images.iter().map(|image| &image.1[..]).collect();
        Self { context, probe: Crt::new(fields.clone(), 64), fields, images, skipped, tables: Mutex::default() }
    }

    /// A table for integers of somewhat more than `bits` bits.
    fn table(&self, bits: u64) -> Arc<Crt> {
        let needed = ((bits + bits / 16 + 2 * MARGIN) as usize / 28 + 1).min(self.fields.len());
        let lock = || self.tables.lock().unwrap_or_else(PoisonError::into_inner);
        let fits = |table: &&Arc<Crt>| (needed..2 * needed).contains(&table.primes.fields.len());
        let found = lock().iter().filter(fits).min_by_key(|table| table.primes.fields.len()).cloned();
        // The lock is not held while a table is built, because building it may run other tasks of the pool.
        found.unwrap_or_else(|| {
            let table = Arc::new(Crt::new(self.fields[..(needed + needed / 8).min(self.fields.len())].to_vec(), 2000));
            lock().push(table.clone());
            table
        })
    }
}

/// The part of a group that has been read.
struct Group {
    entries: Range<usize>,
    numerators: Vec<BigInt>,
    /// Each factor of the denominator, with the number of entries that were read before it.
    factors: Vec<(usize, BigInt)>,
    denominator: BigInt,
    /// The size of the largest numerator.
    bits: u64,
}

impl Group {
    fn rest(&self) -> Range<usize> {
        self.entries.start + self.numerators.len()..self.entries.end
    }

    fn advance(&mut self, round: &Round, is_large: bool) -> Result<(), Stop> {
        let mut scale = round.probe.primes.residues(self.denominator.magnitude());
        let mut streak = 0;
        while !self.rest().is_empty() && round.context.check().is_ok() {
            if streak >= 4 && is_large {
                let wanted = streak.clamp(8, 64 * BLOCK).min(self.rest().len());
                let read = self.read_integers(round, &scale, wanted);
                streak += read;
                if read == wanted {
                    continue;
                }
            }
            let at = self.rest().start - round.skipped;
            let x = round.probe.combine(&round.images, &scale, at..at + 1).swap_remove(0);
            let (numerator, factor) = small_fraction(&x, round.probe.modulus(), MARGIN).ok_or(Stop::MorePrimes)?;
            streak += 1;
            if !factor.is_one() {
                let residues = round.probe.primes.residues(factor.magnitude());
                if let Some(bad) = residues.iter().position(|&residue| residue == 0) {
                    return Err(Stop::BadImage(bad));
                }
                scale.iter_mut().zip(residues).zip(&round.fields).for_each(|((s, r), field)| *s = field.mul(*s, r));
                self.bits += factor.bits() - 1;
                self.denominator *= &factor;
                self.factors.push((self.numerators.len(), factor));
                streak = 0;
            }
            self.bits = self.bits.max(numerator.bits());
            self.numerators.push(numerator);
        }
        if self.rest().is_empty() { Ok(()) } else { Err(Stop::MorePrimes) }
    }

    /// Reads up to `count` entries, as long as they are integers, and returns how many were.
    fn read_integers(&mut self, round: &Round, scale: &[u32], count: usize) -> usize {
        let (table, start) = (round.table(self.bits), self.rest().start - round.skipped);
        let block = (count / rayon::current_num_threads()).clamp(16, BLOCK).next_multiple_of(4);
        let combine =
            |i: usize| table.combine(&round.images, scale, start + i * block..start + count.min((i + 1) * block));
        let blocks: Vec<Vec<BigInt>> = (0..count.div_ceil(block)).into_par_iter().map(combine).collect();
        let integers = blocks.into_iter().flatten().take_while(|n| n.bits() + MARGIN < table.modulus().bits());
        self.numerators.extend(integers.inspect(|n| self.bits = self.bits.max(n.bits())));
        self.rest().start - round.skipped - start
    }

    /// Brings the entries that were read early over the final denominator.
    fn finish(mut self) -> Fractions {
        let (mut later, mut runs, mut rest) = (BigInt::one(), Vec::new(), &mut self.numerators[..]);
        for (i, (end, factor)) in self.factors.iter().enumerate().rev() {
            later *= factor;
            let (before, run) = rest[..*end].split_at_mut(if i == 0 { 0 } else { self.factors[i - 1].0 });
            runs.push((run, later.clone()));
            rest = before;
        }
        runs.into_par_iter().for_each(|(run, factor)| run.par_iter_mut().with_min_len(256).for_each(|n| *n *= &factor));
        Fractions { numerators: self.numerators, denominator: self.denominator }
    }
}

/// The state of all groups of one shape.
pub(super) struct Reconstruction(Vec<Group>);

impl Reconstruction {
    pub(super) fn new(shape: &Shape) -> Self {
        let mut end = 0;
        let group = |lengths: &[u32]| {
            let start = end;
            end += lengths.iter().map(|&length| length as usize).sum::<usize>();
            Group {
                entries: start..end,
                numerators: Vec::new(),
                factors: Vec::new(),
                denominator: BigInt::one(),
                bits: 0,
            }
        };
        Self(shape.groups().map(group).collect())
    }

    /// Reads as far as the round allows.
    pub(super) fn advance(&mut self, round: &Round) -> Result<(), Stop> {
        let is_large = self.0.iter().map(|group| group.rest().len()).sum::<usize>() >= BLOCK;
        let mut open: Vec<&mut Group> = self.0.iter_mut().filter(|group| !group.rest().is_empty()).collect();
        // The last group tends to be the hardest, and so is a witness for the others.
        if let Some(Err(stop)) = open.pop().map(|witness| witness.advance(round, is_large)) {
            // The first groups tend to be the easiest, and once they are read their residues can go.
            let is_heavy = round.images.iter().map(|image| image.len()).sum::<usize>() > HEAVY;
            if is_heavy && matches!(stop, Stop::MorePrimes) {
                open.into_iter().try_for_each(|group| group.advance(round, is_large))?;
            }
            return Err(stop);
        }
        open.into_par_iter().rev().try_for_each(|group| group.advance(round, is_large))
    }

    /// How many of the first entries have been read.
    pub(super) fn settled(&self) -> usize {
        self.0.iter().map(Group::rest).find(|rest| !rest.is_empty()).map_or(0, |rest| rest.start)
    }

    pub(super) fn finish(self) -> Vec<Fractions> {
        self.0.into_par_iter().map(Group::finish).collect()
    }
}

/// Whether fractions have the given residues.
pub(super) fn agree(groups: &[Fractions], field: PrimeField, mut residues: &[u32]) -> bool {
    groups.iter().all(|group| {
        let (own, denominator) =
            (residues.split_off(..group.numerators.len()).unwrap_or(&[]), field.integer(&group.denominator));
        denominator != 0 && field.integers(&group.numerators).eq(own.iter().map(|&r| field.mul(r, denominator)))
    })
}
