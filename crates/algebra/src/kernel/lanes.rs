//! Elimination of sixteen rows, or of sixteen matrices, at once: one in each lane.

use super::modulus::Modulus;
use super::{Kernel, Sign, Simd, dispatch};
use crate::PrimeField;

/// The number of rows that are reduced together.
pub const LANES: usize = 16;

/// One column of those rows.
pub type Lanes = [u32; LANES];

/// One column, unreduced: the even lanes, then the odd ones.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct Accumulator([u64; LANES]);

/// The kernels that act on [`Accumulator`]s modulo one prime.
#[derive(Clone, Copy, Debug)]
pub struct LaneKernels(pub PrimeField);

impl LaneKernels {
    /// Adds a residue to one lane.
    #[inline]
    pub fn add(column: &mut Accumulator, lane: usize, x: u32) {
        let sum = &mut column.0[lane % 2 * (LANES / 2) + lane / 2];
        // A folded sum has room for far more residues than a row has terms.
        *sum += u64::from(x);
    }

    /// Clears a column, and returns its residues, or their negatives, unless they are all zero.
    #[inline]
    pub fn take(self, column: &mut Accumulator, sign: Sign) -> Option<Lanes> {
        struct Take<'a>(&'a Modulus, &'a mut Accumulator, Sign);
        impl Kernel for Take<'_> {
            type Output = Option<Lanes>;
            #[inline(always)]
            unsafe fn run<S: Simd>(self) -> Option<Lanes> {
                if self.1.0.iter().fold(0, |any, &sum| any | sum) == 0 {
                    return None;
                }
                let (sums, mut lanes) = (self.1.0.as_ptr().cast::<u32>(), [0; LANES]);
                for lane in (0..LANES).step_by(S::WIDTH) {
                    let residues = self.0.reduce(S::load(sums.add(lane)), S::load(sums.add(LANES + lane)));
                    if self.2 == Sign::Plus { residues } else { self.0.sub(S::splat(0), residues) }
                        .store(lanes.as_mut_ptr().add(lane));
                }
                *self.1 = Accumulator::default();
                (lanes != [0; LANES]).then_some(lanes)
            }
        }
        dispatch(Take(&self.0.modulus, column, sign))
    }

    /// Adds Σᵣ `coefficients[r][j]`·`multipliers[r]` to column `columns[j]`, for each j.
    #[inline]
    pub fn push(self, target: &mut [Accumulator], columns: &[u32], coefficients: &[&[u32]], multipliers: &[Lanes]) {
        assert!(coefficients.len() == multipliers.len() && coefficients.iter().all(|row| row.len() >= columns.len()));
        dispatch(Push { modulus: &self.0.modulus, target, columns, coefficients, multipliers });
    }
}

/// Σ `coefficients[j]`·`table[columns[j]]`, in each lane.
#[inline]
pub fn combine(field: PrimeField, table: &[Lanes], columns: &[u32], coefficients: &[u32]) -> Lanes {
    struct Combine<'a>(&'a Modulus, &'a [Lanes], &'a [u32], &'a [u32]);
    impl Kernel for Combine<'_> {
        type Output = Lanes;
        #[inline(always)]
        unsafe fn run<S: Simd>(self) -> Lanes {
            let Self(modulus, table, columns, coefficients) = self;
            let room = modulus.room as usize;
            // The sums of the even and the odd lanes of each register.
            let mut sums = [[S::splat(0); 2]; LANES];
            let sums = &mut sums[..LANES / S::WIDTH];
            for (columns, coefficients) in columns.chunks(room).zip(coefficients.chunks(room)) {
                for (&column, &c) in columns.iter().zip(coefficients) {
                    let (lanes, c) = (table[column as usize].as_ptr(), S::splat(c));
                    for (register, [even, odd]) in sums.iter_mut().enumerate() {
                        let x = S::load(lanes.add(register * S::WIDTH));
                        *even = even.add_wide(c.mul_even(x));
                        *odd = odd.add_wide(c.mul_even(x.odd()));
                    }
                }
                for sum in sums.as_flattened_mut() {
                    *sum = modulus.fold(*sum);
                }
            }
            let mut lanes = [0; LANES];
            for (register, &[even, odd]) in sums.iter().enumerate() {
                modulus.reduce(even, odd).store(lanes.as_mut_ptr().add(register * S::WIDTH));
            }
            lanes
        }
    }
    dispatch(Combine(&field.modulus, table, columns, coefficients))
}

/// `start` + Σ a·b over the pairs, in each lane.
#[inline]
pub(crate) fn multiply_add<'a>(
    field: &PrimeField,
    start: &Lanes,
    pairs: impl Iterator<Item = (&'a Lanes, &'a Lanes)>,
) -> Lanes {
    struct MultiplyAdd<'a, I>(&'a Modulus, &'a Lanes, I);
    impl<'a, I: Iterator<Item = (&'a Lanes, &'a Lanes)>> Kernel for MultiplyAdd<'_, I> {
        type Output = Lanes;
        #[inline(always)]
        unsafe fn run<S: Simd>(self) -> Lanes {
            let Self(modulus, start, pairs) = self;
            let mut sums = [[S::splat(0); 2]; LANES];
            let sums = &mut sums[..LANES / S::WIDTH];
            let mut room = modulus.room;
            for (a, b) in pairs {
                for (register, [even, odd]) in sums.iter_mut().enumerate() {
                    let (a, b) =
                        (S::load(a.as_ptr().add(register * S::WIDTH)), S::load(b.as_ptr().add(register * S::WIDTH)));
                    *even = even.add_wide(a.mul_even(b));
                    *odd = odd.add_wide(a.odd().mul_even(b.odd()));
                }
                room -= 1;
                if room == 0 {
                    for sum in sums.as_flattened_mut() {
                        *sum = modulus.fold(*sum);
                    }
                    room = modulus.room;
                }
            }
            let mut lanes = [0; LANES];
            for (register, &[even, odd]) in sums.iter().enumerate() {
                let start = S::load(start.as_ptr().add(register * S::WIDTH));
                modulus.add(start, modulus.reduce(even, odd)).store(lanes.as_mut_ptr().add(register * S::WIDTH));
            }
            lanes
        }
    }
    dispatch(MultiplyAdd(&field.modulus, start, pairs))
}

struct Push<'a> {
    modulus: &'a Modulus,
    target: &'a mut [Accumulator],
    columns: &'a [u32],
    coefficients: &'a [&'a [u32]],
    multipliers: &'a [Lanes],
}

impl Kernel for Push<'_> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<S: Simd>(mut self) {
        // One or two rows wait on memory, so they take both halves of a column in one pass. More rows have no
        // registers to spare for that.
        let is_half = 2 * S::WIDTH == LANES;
        let mut row = 0;
        while row < self.multipliers.len() {
            row += match (self.multipliers.len() - row).min(self.modulus.room as usize) {
                1 if is_half => self.rows::<S, 1, 2>(row),
                2 if is_half => self.rows::<S, 2, 2>(row),
                1 => self.rows::<S, 1, 1>(row),
                2 => self.rows::<S, 2, 1>(row),
                3 => self.rows::<S, 3, 1>(row),
                7.. if S::ROOMY => self.rows::<S, 7, 1>(row),
                _ => self.rows::<S, 4, 1>(row),
            };
        }
    }
}

/// How many columns before its use an accumulator is fetched into the cache.
const AHEAD: usize = 12;

impl Push<'_> {
    /// Pushes `R` rows with one load and one store for each column, and returns `R`. A pass over the columns
    /// serves `P` registers of lanes.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    unsafe fn rows<S: Simd, const R: usize, const P: usize>(&mut self, first: usize) -> usize {
        let modulus = *self.modulus;
        for lane in (0..LANES).step_by(P * S::WIDTH) {
            let (mut rows, mut multipliers) = ([std::ptr::null::<u32>(); R], [[[S::splat(0); 2]; P]; R]);
            for r in 0..R {
                rows[r] = self.coefficients[first + r].as_ptr();
                for part in 0..P {
                    let even = S::load(self.multipliers[first + r].as_ptr().add(lane + part * S::WIDTH));
                    multipliers[r][part] = [even, even.odd()];
                }
            }
            for (j, &column) in self.columns.iter().enumerate() {
                if R <= 2
                    && let Some(&later) = self.columns.get(j + AHEAD)
                {
                    let later = self.target.as_ptr().wrapping_add(later as usize).cast::<u32>();
                    S::prefetch(later);
                    S::prefetch(later.wrapping_add(LANES));
                }
                let sums = self.target[column as usize].0.as_mut_ptr().cast::<u32>();
                for part in 0..P {
                    let place = sums.add(lane + part * S::WIDTH);
                    let (mut even, mut odd) = (S::load(place), S::load(place.add(LANES)));
                    for r in 0..R {
                        let c = S::splat(*rows[r].add(j));
                        even = even.add_wide(c.mul_even(multipliers[r][part][0]));
                        odd = odd.add_wide(c.mul_even(multipliers[r][part][1]));
                    }
                    modulus.fold(even).store(place);
                    modulus.fold(odd).store(place.add(LANES));
                }
            }
        }
        R
    }
}
