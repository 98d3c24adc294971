//! Products of polynomials modulo p, as products by Hankel matrices or by transforms.

use crate::PrimeField;
use crate::kernel::{self, LANES, Roots, Shape, Sign, View};

/// From so many scalars on, a product of matrices is quicker than products of a row and a matrix.
const BLOCKED_FROM: usize = 96;
/// The layers of the vector that one product of matrices takes.
const DEPTH: usize = 256;

/// `target` ← `target` ± Σ `scalars[i]`·(`vector` moved up by i·`step`). The target grows as needed.
pub(crate) fn convolve(
    field: PrimeField,
    target: &mut Vec<u32>,
    sign: Sign,
    scalars: &[u32],
    vector: &[u32],
    step: usize,
) {
    if scalars.is_empty() || vector.is_empty() {
        return;
    }
    target.resize(target.len().max(vector.len() + (scalars.len() - 1) * step), 0);
    if step == 1
        && let Some(slices) = Slices::if_quicker(field, scalars.len(), vector.len())
    {
        by_transforms(field, target, sign, [scalars, vector], slices);
    } else if step == 1 && scalars.len().min(vector.len()) >= BLOCKED_FROM && scalars.len() < vector.len() {
        by_blocks(field, target, sign, vector, scalars, 1);
    } else if scalars.len() >= BLOCKED_FROM && vector.len() >= BLOCKED_FROM && 2 * scalars.len() * step >= vector.len()
    {
        by_blocks(field, target, sign, scalars, vector, step);
    } else {
        by_runs(field, target, sign, scalars, vector, step);
    }
}

/// The vector with so many layers of zeros on each side. Its shifts are the rows of a Hankel matrix.
fn padded(vector: &[u32], layers: usize, step: usize) -> Vec<u32> {
    let mut padded = vec![0; vector.len() + 2 * layers * step];
    padded[layers * step..][..vector.len()].copy_from_slice(vector);
    padded
}

/// A run of scalars at a time. Short runs keep the zeros of the matrix few.
fn by_runs(field: PrimeField, target: &mut [u32], sign: Sign, scalars: &[u32], vector: &[u32], step: usize) {
    let run = scalars.len().min((vector.len() / step).clamp(4, 64));
    let padded = padded(vector, run - 1, step);
    let mut reversed = [0; 64];
    for (i, scalars) in scalars.chunks(run).enumerate() {
        reversed[..scalars.len()].copy_from_slice(scalars);
        reversed[..scalars.len()].reverse();
        let shape = Shape { rows: 1, inner: scalars.len(), columns: vector.len() + (scalars.len() - 1) * step };
        let shifts = View::rows(&padded[(run - scalars.len()) * step..], step);
        kernel::multiply(field, shape, (&mut target[i * run * step..], 0), sign, View::rows(&reversed, 0), shifts);
    }
}

/// How many rows of some width, side by side, best fill the registers of a product.
fn abreast(width: usize) -> usize {
    let waste = |count: &usize| (count * width).next_multiple_of(32) * 12 / (count * width);
    (1..=(64 / width).max(2)).min_by_key(waste).unwrap_or(1)
}

/// Each row of a product of matrices is a block of layers of the result, the last block first.
///
/// With n layers in a block, its layer j is the sum over m of scalar n·i + n − 1 − m times layer j − (n − 1) + m of the vector.
fn by_blocks(field: PrimeField, target: &mut [u32], sign: Sign, scalars: &[u32], vector: &[u32], step: usize) {
    let count = abreast(step);
    let depth = (vector.len() / step).div_ceil((vector.len() / step).div_ceil(DEPTH.min(scalars.len() / 2)));
    let shape =
        Shape { rows: (scalars.len() + depth - 1).div_ceil(count), inner: depth + count - 1, columns: count * step };
    let mut reversed = vec![0; shape.rows * count + shape.inner];
    for (entry, &scalar) in reversed[..shape.rows * count].iter_mut().rev().zip(scalars) {
        *entry = scalar;
    }
    let mut blocks = vec![0; shape.rows * shape.columns];
    for (index, part) in vector.chunks(depth * step).enumerate() {
        let mut padded = padded(part, count - 1, step);
        padded.resize((depth + 2 * count) * step, 0);
        let target = &mut target[index * depth * step..];
        for (block, known) in blocks.rchunks_mut(shape.columns).zip(target.chunks(shape.columns)) {
            block[..known.len()].copy_from_slice(known);
        }
        kernel::multiply(
            field,
            shape,
            (&mut blocks, shape.columns),
            sign,
            View::rows(&reversed, count),
            View::rows(&padded, step),
        );
        for (block, known) in blocks.rchunks(shape.columns).zip(target.chunks_mut(shape.columns)) {
            known.copy_from_slice(&block[..known.len()]);
        }
    }
}

/// A polynomial as `count` slices of `width` coefficients: a polynomial in t to the power `width`.
#[derive(Clone, Copy)]
struct Slices {
    count: usize,
    width: usize,
}

impl Slices {
    /// Those that hold a product, for factors of these lengths.
    fn of_product(field: PrimeField, first: usize, second: usize) -> Self {
        let length = first + second - 1;
        let count = length.div_ceil(3 * LANES).next_power_of_two().min(Roots::most(field));
        Self { count, width: length.div_ceil(count).next_multiple_of(LANES) }
    }

    fn if_quicker(field: PrimeField, first: usize, second: usize) -> Option<Self> {
        // The transforms cost about as much as so many products for each coefficient.
        const OVERHEAD: usize = 80;
        let slices = (first.min(second) > 2 * OVERHEAD).then(|| Self::of_product(field, first, second))?;
        (slices.count * slices.width * (2 * slices.width + OVERHEAD) < first * second).then_some(slices)
    }
}

/// With w the width, a transform across the slices gives the remainders modulo tʷ − ω, for each root of unity ω.
fn by_transforms(
    field: PrimeField,
    target: &mut [u32],
    sign: Sign,
    factors: [&[u32]; 2],
    Slices { count, width }: Slices,
) {
    let roots = Roots::new(field, count);
    let [mut first, second] = factors.map(|factor| {
        let mut remainders = factor.to_vec();
        remainders.resize(count * width, 0);
        roots.evaluate(&mut remainders);
        remainders
    });
    // Modulo tʷ − ω, the multiples of b by the powers of t are the windows of (ω·b, b).
    let mut wrapped = Vec::with_capacity(2 * second.len());
    for (row, (a, b)) in first.chunks_mut(width).zip(second.chunks(width)).enumerate() {
        a.reverse();
        wrapped.extend_from_slice(b);
        kernel::scale(field, &mut wrapped[2 * row * width..], roots.point(row));
        wrapped.extend_from_slice(b);
    }
    let mut product = vec![0; count * width];
    let shape = Shape { rows: 1, inner: width, columns: width };
    for ((product, a), b) in product.chunks_mut(width).zip(first.chunks(width)).zip(wrapped.chunks(2 * width)) {
        kernel::multiply(field, shape, (product, 0), sign, View::rows(a, 0), View::rows(&b[1..], 1));
    }
    roots.interpolate(&mut product);
    kernel::add_multiple(field, target, 1, &product);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Rng;

    #[test]
    fn transforms_agree_with_runs() {
        let mut rng = Rng::new(1);
        for p in [2, 536_870_909, 469_762_049, 469_762_049, 469_762_049] {
            let field = PrimeField::new(p).unwrap();
            let [first, second] = [1500, 600].map(|most| 1 + rng.below(most) as usize);
            let mut random = |length: usize| (0..length).map(|_| rng.below(p)).collect::<Vec<_>>();
            let (a, b, start) = (random(first), random(second), random(first + second + 50));
            let mut targets = [start.clone(), start];
            by_transforms(field, &mut targets[0], Sign::Minus, [&a, &b], Slices::of_product(field, first, second));
            by_runs(field, &mut targets[1], Sign::Minus, &a, &b, 1);
            assert!(targets[0] == targets[1]);
        }
    }

    #[test]
    fn blocks_agree_with_runs() {
        let (field, mut rng) = (PrimeField::new(536_870_909).unwrap(), Rng::new(1));
        for step in [1, 1, 1, 2, 5, 21, 70] {
            let [count, layers] = [700, 600].map(|most| 2 + rng.below(most) as usize);
            let mut random = |length: usize| (0..length).map(|_| rng.below(field.characteristic())).collect::<Vec<_>>();
            let (scalars, vector) = (random(count), random(layers * step));
            let mut targets = [random((count + layers - 1) * step), Vec::new()];
            targets[1] = targets[0].clone();
            by_blocks(field, &mut targets[0], Sign::Minus, &scalars, &vector, step);
            by_runs(field, &mut targets[1], Sign::Minus, &scalars, &vector, step);
            assert!(targets[0] == targets[1]);
        }
    }
}
