//! A square complex matrix in fixed point, by which many rows are multiplied one after another.

use manin_algebra::internal::on_two_threads;
use rayon::prelude::*;

use super::{Blocks, Choice, LIMB_BITS, Limbs, Sums};
use crate::ball::Integer;
use crate::{Ball, Magnitude, Matrix};

/// Two threads share a product that has so many products of limbs.
const SHARED_WORK: usize = 1 << 16;

/// A row, by its real and its imaginary parts.
pub(crate) type Parts = [Limbs; 2];

pub(crate) fn parts(numbers: &[Integer]) -> Parts {
    [Limbs::new(numbers.iter().map(|number| &number.re)), Limbs::new(numbers.iter().map(|number| &number.im))]
}

/// A bound on each entry.
pub(crate) fn largest([re, im]: &Parts) -> Magnitude {
    re.size().max(im.size())
}

/// The entries of a row, from its two parts.
pub(crate) fn joined([re, im]: &[Sums; 2]) -> impl Iterator<Item = Integer> {
    let lanes = 0..re.width;
    re.gaussians(lanes.clone(), false).zip(im.gaussians(lanes, false)).map(|(re, im)| Integer { re: re.re, im: im.re })
}

/// A real matrix, and its first and its last rows.
struct Layer {
    blocks: Blocks,
    halves: [Choice; 2],
}

/// By Gauss's trick, (x + i·y)·(P + i·Q) has the parts c + y·(−P − Q) and c + x·(Q − P), where c = (x + y)·P.
pub(crate) struct Operand {
    /// P, −P − Q and Q − P; or P alone if Q is 0.
    layers: Vec<Layer>,
    size: usize,
    /// The entries are whole multiples of the radix to minus this.
    fraction: usize,
    /// The greatest sum of the sizes in a row, and the same for the errors.
    pub(crate) norm: Magnitude,
    pub(crate) blur: Magnitude,
}

/// The room that products are made in.
pub(crate) struct Workspace {
    /// Whether a second thread has nothing else to do.
    is_shared: bool,
    /// x + y.
    both: Limbs,
    /// For each half of the rows, its share of c, of the real parts and of the imaginary parts.
    shares: [[Sums; 3]; 2],
    /// The products so far, with two limbs below their unit.
    pub(crate) sums: [Sums; 2],
}

impl Workspace {
    pub(crate) fn new(size: usize, is_shared: bool) -> Self {
        let zero = |_| Sums::zero(size);
        Self {
            is_shared,
            both: Limbs::zero(size),
            shares: [(); 2].map(|()| [(); 3].map(zero)),
            sums: [(); 2].map(zero),
        }
    }

    /// Makes a row of the sums, to within 1, and starts again from zero.
    pub(crate) fn take(&mut self, row: &mut Parts) {
        for (sums, part) in self.sums.iter_mut().zip(row) {
            sums.take_roughly(2, part);
        }
    }

    /// Adds a row times the radix to a power.
    pub(crate) fn add(&mut self, row: &Parts, power: usize) {
        for (sums, part) in self.sums.iter_mut().zip(row) {
            sums.add_multiple(1, part, power + 2);
        }
    }
}

impl Operand {
    /// A matrix times a factor, with so many bits after the point.
    pub(crate) fn new(matrix: &Matrix, factor: &Ball, bits: u32) -> Self {
        let (size, fraction) = (matrix.rows(), bits.div_ceil(LIMB_BITS).max(2) as usize);
        let unit = -(fraction as i64) * i64::from(LIMB_BITS);
        let in_units = |i: usize| -> (Vec<Integer>, Vec<Magnitude>) {
            matrix.row(i).iter().map(|entry| entry.mul(factor, u32::MAX).in_units(unit)).unzip()
        };
        let (rows, errors): (Vec<_>, Vec<_>) = (0..size).into_par_iter().with_min_len(32).map(in_units).unzip();
        let greatest =
            |totals: &mut dyn Iterator<Item = Magnitude>| totals.fold(Magnitude::ZERO, Magnitude::max).shifted(unit);
        let blur = greatest(&mut errors.into_iter().map(|row| row.into_iter().sum()));
        let norm = greatest(&mut rows.iter().map(|row| row.iter().map(Integer::upper).sum())) + blur;

        let layer = |index: usize| {
            let mut blocks = Blocks::new(size, size);
            for (i, row) in rows.iter().enumerate() {
                let entry = |Integer { re, im }: &Integer| match index {
                    0 => re.clone(),
                    1 => -(re + im),
                    _ => im - re,
                };
                blocks.set(i, &Limbs::new(row.iter().map(entry).collect::<Vec<_>>().iter()));
            }
            let mut halves = <[Choice; 2]>::default();
            blocks.choose(0..size / 2, &mut halves[0]);
            blocks.choose(size / 2..size, &mut halves[1]);
            Layer { blocks, halves }
        };
        let is_real = rows.iter().flatten().all(|entry| entry.im.is_zero());
        Self { layers: (0..if is_real { 1 } else { 3 }).map(layer).collect(), size, fraction, norm, blur }
    }

    /// Adds the product with a row, times the radix to a power, to the sums of a workspace. The limbs that are left out
    /// amount to less than 1.
    pub(crate) fn add_product(&self, [x, y]: &Parts, power: usize, work: &mut Workspace) {
        let Workspace { is_shared, both, shares: [early, late], sums: [re, im] } = work;
        let products = match &self.layers[..] {
            [common, for_re, for_im] => {
                early[0].add_multiple(1, x, 1);
                early[0].add_multiple(1, y, 1);
                early[0].take_roughly(1, both);
                [Some((&*both, common)), Some((y, for_re)), Some((x, for_im))]
            }
            real => [None, Some((x, &real[0])), Some((y, &real[0]))],
        };
        let first = self.fraction as isize - 2 - power as isize;
        let add_half = |half: usize, shares: &mut [Sums; 3]| {
            for (share, product) in shares.iter_mut().zip(products) {
                if let Some((factors, Layer { blocks, halves })) = product {
                    share.add_combination(first, (factors, half * (self.size / 2), None), (blocks, &halves[half]));
                }
            }
        };
        let shares = if *is_shared && (self.size * x.rows()).pow(2) > SHARED_WORK {
            on_two_threads(|| add_half(0, early), || add_half(1, late));
            &mut [early, late][..]
        } else {
            add_half(0, early);
            add_half(1, early);
            &mut [early][..]
        };
        for [common, own_re, own_im] in shares {
            re.add_sums(common);
            re.add_sums(own_re);
            im.add_sums(common);
            im.add_sums(own_im);
            for share in [common, own_re, own_im] {
                share.sums.clear();
            }
        }
    }
}
