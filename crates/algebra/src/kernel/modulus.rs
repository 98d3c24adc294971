//! Reduction of vector lanes modulo p.

use super::Simd;
use crate::PrimeField;

/// The constants with which lanes are reduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Modulus {
    p: u32,
    /// A multiple K of p near 2³¹. The high half of a folded accumulator is below K.
    ceiling: u32,
    /// How many products may be added to a folded accumulator: at least 2, and 28 for p < 2²⁹.
    pub(super) room: u32,
    /// 2³² mod p.
    radix: Factor,
    one: Factor,
}

/// A residue c with ⌊2³²·c/p⌋, for Shoup's multiplication.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Factor {
    pub(super) value: u32,
    pub(super) quotient: u32,
}

impl Factor {
    #[inline]
    pub(super) fn new(p: u32, value: u32) -> Self {
        Self { value, quotient: ((u64::from(value) << 32) / u64::from(p)) as u32 }
    }
}

impl Modulus {
    pub(crate) fn new(p: u32) -> Self {
        let wide = u64::from(p);
        // One subtraction of K restores the bound as long as the high half stays below 2K and 2³².
        let headroom = |ceiling: &u64| (*ceiling).min((1 << 32) - ceiling);
        let below = (1 << 31) / wide * wide;
        let ceiling = std::cmp::max_by_key(below + wide, below, headroom);
        let room = ((headroom(&ceiling) << 32) / (wide - 1).pow(2)).min(1 << 20) as u32;
        let radix = Factor::new(p, ((1 << 32) % wide) as u32);
        Self { p, ceiling: ceiling as u32, room, radix, one: Factor::new(p, 1) }
    }

    #[inline]
    pub(super) fn of(field: PrimeField) -> Self {
        field.modulus
    }

    /// Brings the high halves of 64-bit accumulators below the ceiling, keeping their residues.
    #[inline(always)]
    pub(super) unsafe fn fold<S: Simd>(&self, sums: S) -> S {
        sums.min(sums.sub(S::splat_wide(u64::from(self.ceiling) << 32)))
    }

    /// The residues of lanes below 2p.
    #[inline(always)]
    unsafe fn settle<S: Simd>(&self, x: S) -> S {
        x.min(x.sub(S::splat(self.p)))
    }

    #[inline(always)]
    pub(super) unsafe fn add<S: Simd>(&self, a: S, b: S) -> S {
        self.settle(a.add(b))
    }

    #[inline(always)]
    pub(super) unsafe fn sub<S: Simd>(&self, a: S, b: S) -> S {
        let difference = a.sub(b);
        difference.min(difference.add(S::splat(self.p)))
    }

    /// The residues of x·c for any lanes x, given c and its Shoup quotient lane by lane.
    #[inline(always)]
    pub(super) unsafe fn mul_lanes<S: Simd>(&self, x: S, value: S, quotient: S) -> S {
        self.settle(x.mul_low(value).sub(x.mul_high(quotient).mul_low(S::splat(self.p))))
    }

    #[inline(always)]
    pub(super) unsafe fn mul<S: Simd>(&self, x: S, c: Factor) -> S {
        self.mul_lanes(x, S::splat(c.value), S::splat(c.quotient))
    }

    /// The residues of the accumulators of the even and the odd lanes.
    #[inline(always)]
    pub(super) unsafe fn reduce<S: Simd>(&self, even: S, odd: S) -> S {
        self.add(self.mul(S::highs(even, odd), self.radix), self.mul(S::lows(even, odd), self.one))
    }
}
