//! The few vector operations that the kernels need.

/// A register of `WIDTH` 32-bit lanes, which are also `WIDTH / 2` 64-bit lanes.
///
/// Every function requires a processor that supports the implementing type, and valid pointers.
pub(super) trait Simd: Copy {
    const WIDTH: usize;
    /// Whether there are registers enough for sixteen accumulators.
    const ROOMY: bool;

    unsafe fn splat(x: u32) -> Self;
    unsafe fn splat_wide(x: u64) -> Self;
    unsafe fn load(from: *const u32) -> Self;
    unsafe fn store(self, to: *mut u32);
    /// Loads the first `count` lanes, for 1 ≤ `count` ≤ `WIDTH`, and clears the rest.
    unsafe fn load_first(from: *const u32, count: usize) -> Self;
    unsafe fn store_first(self, to: *mut u32, count: usize);
    /// A hint that some memory will be read soon. Any address may be given.
    #[inline(always)]
    unsafe fn prefetch(_address: *const u32) {}

    unsafe fn add(self, other: Self) -> Self;
    unsafe fn sub(self, other: Self) -> Self;
    unsafe fn min(self, other: Self) -> Self;
    unsafe fn mul_low(self, other: Self) -> Self;

    unsafe fn add_wide(self, other: Self) -> Self;
    /// The 64-bit products of the even lanes.
    unsafe fn mul_even(self, other: Self) -> Self;
    /// The same for signed lanes.
    unsafe fn mul_even_signed(self, other: Self) -> Self;
    /// Moves the odd lanes to the even ones.
    unsafe fn odd(self) -> Self;
    /// The low halves of the 64-bit lanes of `even` and `odd`, interleaved.
    unsafe fn lows(even: Self, odd: Self) -> Self;
    /// The high halves, likewise.
    unsafe fn highs(even: Self, odd: Self) -> Self;
    /// The 64-bit lanes of `even` and `odd`, interleaved.
    unsafe fn interleave(even: Self, odd: Self) -> [Self; 2];

    #[inline(always)]
    unsafe fn mul_high(self, other: Self) -> Self {
        Self::highs(self.mul_even(other), self.odd().mul_even(other.odd()))
    }
}

/// Two lanes in ordinary registers.
#[derive(Clone, Copy)]
pub(super) struct Portable([u32; 2]);

impl Portable {
    #[inline(always)]
    fn zip(self, other: Self, operation: impl Fn(u32, u32) -> u32) -> Self {
        Self([operation(self.0[0], other.0[0]), operation(self.0[1], other.0[1])])
    }

    #[inline(always)]
    fn wide(self) -> u64 {
        u64::from(self.0[0]) | u64::from(self.0[1]) << 32
    }
}

#[cfg(target_endian = "big")]
compile_error!("the kernels read a pair of 32-bit lanes as one little-endian 64-bit lane");

#[rustfmt::skip]
impl Simd for Portable {
    const WIDTH: usize = 2;
    const ROOMY: bool = false;

    #[inline(always)] unsafe fn splat(x: u32) -> Self { Self([x; 2]) }
    #[inline(always)] unsafe fn splat_wide(x: u64) -> Self { Self([x as u32, (x >> 32) as u32]) }
    #[inline(always)] unsafe fn load(from: *const u32) -> Self { Self(from.cast::<[u32; 2]>().read()) }
    #[inline(always)] unsafe fn store(self, to: *mut u32) { to.cast::<[u32; 2]>().write(self.0) }
    #[inline(always)] unsafe fn load_first(from: *const u32, count: usize) -> Self {
        if count == 2 { Self::load(from) } else { Self([*from, 0]) }
    }
    #[inline(always)] unsafe fn store_first(self, to: *mut u32, count: usize) {
        if count == 2 { self.store(to) } else { *to = self.0[0] }
    }
    #[inline(always)] unsafe fn add(self, other: Self) -> Self { self.zip(other, u32::wrapping_add) }
    #[inline(always)] unsafe fn sub(self, other: Self) -> Self { self.zip(other, u32::wrapping_sub) }
    #[inline(always)] unsafe fn min(self, other: Self) -> Self { self.zip(other, u32::min) }
    #[inline(always)] unsafe fn mul_low(self, other: Self) -> Self { self.zip(other, u32::wrapping_mul) }
    #[inline(always)] unsafe fn add_wide(self, other: Self) -> Self {
        Self::splat_wide(self.wide().wrapping_add(other.wide()))
    }
    #[inline(always)] unsafe fn mul_even(self, other: Self) -> Self {
        Self::splat_wide(u64::from(self.0[0]) * u64::from(other.0[0]))
    }
    #[inline(always)] unsafe fn mul_even_signed(self, other: Self) -> Self {
        Self::splat_wide((i64::from(self.0[0] as i32) * i64::from(other.0[0] as i32)) as u64)
    }
    #[inline(always)] unsafe fn odd(self) -> Self { Self([self.0[1], 0]) }
    #[inline(always)] unsafe fn lows(even: Self, odd: Self) -> Self { Self([even.0[0], odd.0[0]]) }
    #[inline(always)] unsafe fn highs(even: Self, odd: Self) -> Self { Self([even.0[1], odd.0[1]]) }
    #[inline(always)] unsafe fn interleave(even: Self, odd: Self) -> [Self; 2] { [even, odd] }
}
