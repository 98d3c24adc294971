//! AVX2 and AVX-512.

use std::arch::x86_64::*;

use super::{Kernel, Simd};

#[target_feature(enable = "avx2,fma")]
pub(super) unsafe fn run_avx2<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<__m256i>()
}

#[target_feature(enable = "avx512f")]
pub(super) unsafe fn run_avx512<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<__m512i>()
}

#[inline(always)]
unsafe fn first_of_8(count: usize) -> __m256i {
    _mm256_cmpgt_epi32(_mm256_set1_epi32(count as i32), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7))
}

#[inline(always)]
fn first_of_16(count: usize) -> __mmask16 {
    ((1u32 << count) - 1) as u16
}

#[rustfmt::skip]
impl Simd for __m256i {
    const WIDTH: usize = 8;
    const ROOMY: bool = false;

    #[inline(always)] unsafe fn splat(x: u32) -> Self { _mm256_set1_epi32(x as i32) }
    #[inline(always)] unsafe fn splat_wide(x: u64) -> Self { _mm256_set1_epi64x(x as i64) }
    #[inline(always)] unsafe fn load(from: *const u32) -> Self { _mm256_loadu_si256(from.cast()) }
    #[inline(always)] unsafe fn store(self, to: *mut u32) { _mm256_storeu_si256(to.cast(), self) }
    #[inline(always)] unsafe fn load_first(from: *const u32, count: usize) -> Self {
        _mm256_maskload_epi32(from.cast(), first_of_8(count))
    }
    #[inline(always)] unsafe fn store_first(self, to: *mut u32, count: usize) {
        // The masked store of AVX2 is very slow on AMD processors.
        if count == 8 { self.store(to) } else { to.copy_from_nonoverlapping((&raw const self).cast(), count) }
    }
    #[inline(always)] unsafe fn prefetch(address: *const u32) { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
    #[inline(always)] unsafe fn add(self, other: Self) -> Self { _mm256_add_epi32(self, other) }
    #[inline(always)] unsafe fn sub(self, other: Self) -> Self { _mm256_sub_epi32(self, other) }
    #[inline(always)] unsafe fn min(self, other: Self) -> Self { _mm256_min_epu32(self, other) }
    #[inline(always)] unsafe fn mul_low(self, other: Self) -> Self { _mm256_mullo_epi32(self, other) }
    #[inline(always)] unsafe fn add_wide(self, other: Self) -> Self { _mm256_add_epi64(self, other) }
    #[inline(always)] unsafe fn mul_even(self, other: Self) -> Self { _mm256_mul_epu32(self, other) }
    #[inline(always)] unsafe fn mul_even_signed(self, other: Self) -> Self { _mm256_mul_epi32(self, other) }
    #[inline(always)] unsafe fn odd(self) -> Self { _mm256_srli_epi64(self, 32) }
    #[inline(always)] unsafe fn lows(even: Self, odd: Self) -> Self {
        _mm256_blend_epi32(even, _mm256_slli_epi64(odd, 32), 0xaa)
    }
    #[inline(always)] unsafe fn highs(even: Self, odd: Self) -> Self { _mm256_blend_epi32(even.odd(), odd, 0xaa) }
    #[inline(always)] unsafe fn interleave(even: Self, odd: Self) -> [Self; 2] {
        let (low, high) = (_mm256_unpacklo_epi64(even, odd), _mm256_unpackhi_epi64(even, odd));
        [_mm256_permute2x128_si256(low, high, 0x20), _mm256_permute2x128_si256(low, high, 0x31)]
    }
}

#[rustfmt::skip]
impl Simd for __m512i {
    const WIDTH: usize = 16;
    const ROOMY: bool = true;

    #[inline(always)] unsafe fn splat(x: u32) -> Self { _mm512_set1_epi32(x as i32) }
    #[inline(always)] unsafe fn splat_wide(x: u64) -> Self { _mm512_set1_epi64(x as i64) }
    #[inline(always)] unsafe fn load(from: *const u32) -> Self { _mm512_loadu_si512(from.cast()) }
    #[inline(always)] unsafe fn store(self, to: *mut u32) { _mm512_storeu_si512(to.cast(), self) }
    #[inline(always)] unsafe fn load_first(from: *const u32, count: usize) -> Self {
        _mm512_maskz_loadu_epi32(first_of_16(count), from.cast())
    }
    #[inline(always)] unsafe fn store_first(self, to: *mut u32, count: usize) {
        _mm512_mask_storeu_epi32(to.cast(), first_of_16(count), self)
    }
    #[inline(always)] unsafe fn prefetch(address: *const u32) { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
    #[inline(always)] unsafe fn add(self, other: Self) -> Self { _mm512_add_epi32(self, other) }
    #[inline(always)] unsafe fn sub(self, other: Self) -> Self { _mm512_sub_epi32(self, other) }
    #[inline(always)] unsafe fn min(self, other: Self) -> Self { _mm512_min_epu32(self, other) }
    #[inline(always)] unsafe fn mul_low(self, other: Self) -> Self { _mm512_mullo_epi32(self, other) }
    #[inline(always)] unsafe fn add_wide(self, other: Self) -> Self { _mm512_add_epi64(self, other) }
    #[inline(always)] unsafe fn mul_even(self, other: Self) -> Self { _mm512_mul_epu32(self, other) }
    #[inline(always)] unsafe fn mul_even_signed(self, other: Self) -> Self { _mm512_mul_epi32(self, other) }
    #[inline(always)] unsafe fn odd(self) -> Self { _mm512_srli_epi64(self, 32) }
    #[inline(always)] unsafe fn lows(even: Self, odd: Self) -> Self {
        _mm512_mask_shuffle_epi32(even, 0xaaaa, odd, 0xa0)
    }
    #[inline(always)] unsafe fn highs(even: Self, odd: Self) -> Self {
        _mm512_mask_shuffle_epi32(odd, 0x5555, even, 0xf5)
    }
    #[inline(always)] unsafe fn interleave(even: Self, odd: Self) -> [Self; 2] {
        let (low, high) = (_mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11), _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15));
        [_mm512_permutex2var_epi64(even, low, odd), _mm512_permutex2var_epi64(even, high, odd)]
    }
}
