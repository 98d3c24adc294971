//! The Chinese remainder theorem for many numbers at once.
//!
//! With M = Π pᵢ and cᵢ = rᵢ·(M/pᵢ)⁻¹ mod pᵢ, the number is Σ cᵢ·M/pᵢ − q·M, where q is Σ cᵢ/pᵢ
//! rounded. For a block of numbers that is one matrix product by a table of the M/pᵢ. The table is
//! quadratic in size, so the primes are split among leaves that a product tree joins.

use std::ops::Range;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;
use rayon::prelude::*;

use super::limbs;
use crate::PrimeField;
use crate::kernel::{self, Primes, Shape, View};

/// Distinct odd primes below 2²⁹, prepared for reconstruction.
pub(crate) struct Crt {
    pub(crate) primes: Primes,
    /// (M/pᵢ)⁻¹ mod pᵢ.
    weights: Vec<u32>,
    root: Node,
}

struct Node {
    product: BigInt,
    kind: Kind,
}

enum Kind {
    Leaf(Table),
    Branch(Box<[Node; 2]>),
}

/// The rows M/pᵢ and then −M, in limbs.
struct Table {
    primes: Range<usize>,
    bits: u32,
    length: usize,
    stride: usize,
    limbs: Vec<u32>,
}

impl Crt {
    /// Large leaves pay for their tables when there are many numbers.
    pub(crate) fn new(fields: Vec<PrimeField>, leaf: usize) -> Self {
        let root = Node::new(&fields, 0..fields.len(), leaf);
        let primes = Primes::new(fields);
        let weights = primes.fields.iter().zip(primes.cofactors()).map(|(f, c)| f.inverse(c).unwrap_or(0)).collect();
        Self { primes, weights, root }
    }

    pub(crate) fn modulus(&self) -> &BigUint {
        self.root.product.magnitude()
    }

    /// For each j in `range`, the integer nearest to zero that is `factors[i]`·`images[i][j]` modulo pᵢ.
    pub(crate) fn combine(&self, images: &[&[u32]], factors: &[u32], range: Range<usize>) -> Vec<BigInt> {
        let count = range.len();
        // A spare row holds the last leaf's q; each other leaf borrows the row after its own.
        let mut scaled = Vec::with_capacity((self.weights.len() + 1) * count);
        for (i, (field, &weight)) in self.primes.fields.iter().zip(&self.weights).enumerate() {
            let (residues, factor) = (&images[i][range.clone()], field.mul(weight, factors[i]));
            if let [residue] = residues {
                scaled.push(field.mul(*residue, factor));
            } else {
                scaled.extend_from_slice(residues);
                kernel::scale(*field, &mut scaled[i * count..], factor);
            }
        }
        scaled.resize(scaled.len() + count, 0);
        let mut numbers = self.root.combine(&self.primes.fields, &mut scaled, count);
        if matches!(self.root.kind, Kind::Branch(_)) {
            let (modulus, half) = (&self.root.product, &self.root.product >> 1u8);
            numbers.iter_mut().for_each(|n| *n = (&*n + &half).mod_floor(modulus) - &half);
        }
        numbers
    }
}

impl Node {
    fn new(fields: &[PrimeField], primes: Range<usize>, leaf: usize) -> Self {
        if primes.len() > leaf {
            let middle = primes.start + primes.len() / 2;
            let halves = [Self::new(fields, primes.start..middle, leaf), Self::new(fields, middle..primes.end, leaf)];
            return Self { product: &halves[0].product * &halves[1].product, kind: Kind::Branch(Box::new(halves)) };
        }
        let fields = &fields[primes.clone()];
        let product = fields.iter().fold(BigUint::from(1u8), |product, field| product * field.characteristic());
        // The sum of one product for each row, of 29 + `bits` bits, stays below 2⁶³.
        let bits = (34 - (fields.len() + 1).next_power_of_two().ilog2()).min(30);
        let length = (product.bits() as usize + 33).div_ceil(bits as usize);
        let stride = length.next_multiple_of(16);
        let mut limbs = vec![0; (fields.len() + 1) * stride];
        limbs.par_chunks_mut(stride).with_min_len(64).enumerate().for_each(|(i, row)| {
            let number = match fields.get(i) {
                Some(field) => &product / field.characteristic(),
                None => (BigUint::from(1u8) << (length * bits as usize)) - &product,
            };
            limbs::split(&number, bits, &mut row[..length]);
        });
        Self { product: product.into(), kind: Kind::Leaf(Table { primes, bits, length, stride, limbs }) }
    }

    fn combine(&self, fields: &[PrimeField], scaled: &mut [u32], count: usize) -> Vec<BigInt> {
        match &self.kind {
            Kind::Leaf(table) => table.combine(fields, scaled, count),
            Kind::Branch(halves) => {
                let [left, right] = &**halves;
                // The right half goes first, because the left one overwrites its first row.
                let rights = right.combine(fields, scaled, count);
                let lefts = left.combine(fields, scaled, count);
                lefts.into_iter().zip(rights).map(|(a, b)| a * &right.product + b * &left.product).collect()
            }
        }
    }
}

impl Table {
    fn combine(&self, fields: &[PrimeField], scaled: &mut [u32], count: usize) -> Vec<BigInt> {
        let scaled = &mut scaled[self.primes.start * count..(self.primes.end + 1) * count];
        let (rows, quotients) = scaled.split_at_mut(self.primes.len() * count);
        let mut estimates = vec![0.5f64; count];
        for (row, field) in rows.chunks_exact(count).zip(&fields[self.primes.clone()]) {
            let reciprocal = 1.0 / f64::from(field.characteristic());
            estimates.iter_mut().zip(row).for_each(|(sum, &c)| *sum += f64::from(c as i32) * reciprocal);
        }
        quotients.iter_mut().zip(&estimates).for_each(|(q, &estimate)| *q = estimate as u32);

        let mut sums = vec![0; count * self.stride];
        let shape = Shape { rows: count, inner: self.primes.len() + 1, columns: self.stride };
        let (left, right) = (View::columns(scaled, count), View::rows(&self.limbs, self.stride));
        kernel::multiply_wide(shape, (&mut sums, self.stride), left, right);
        let mut digits = Vec::new();
        let numbers = sums.chunks_exact(self.stride).zip(estimates).map(|(sums, estimate)| {
            if estimate == 0.5 { BigInt::zero() } else { limbs::join(&sums[..self.length], self.bits, &mut digits) }
        });
        numbers.collect()
    }
}
