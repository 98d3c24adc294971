//! Each instruction set against plain scalar arithmetic.

use std::cell::Cell;

use num_bigint::{BigInt, BigUint};

use super::*;
use crate::PrimeField;
use crate::random::Rng;

thread_local!(pub(super) static CEILING: Cell<Level> = const { Cell::new(Level::Avx512) });

/// Runs `test` for each instruction set and prime, with a source of residues that are often p − 1.
fn everywhere(test: impl Fn(PrimeField, &mut dyn FnMut(usize) -> Vec<u32>)) {
    for level in [Level::Portable, Level::Avx2, Level::Avx512] {
        CEILING.set(level);
        for p in [2, 3, 32003, 536_870_909, 1_073_741_827, 1_431_655_777, 2_147_483_647] {
            let mut rng = Rng::new(p.into());
            let field = PrimeField::new(p).unwrap();
            test(field, &mut |count| (0..count).map(|_| rng.below(p)).collect());
            test(field, &mut |count| vec![p - 1; count]);
        }
    }
}

fn plain_dot(field: PrimeField, pairs: impl Iterator<Item = (u32, u32)>) -> u32 {
    (pairs.map(|(a, b)| u128::from(a) * u128::from(b)).sum::<u128>() % u128::from(field.characteristic())) as u32
}

#[test]
fn products() {
    everywhere(|field, draw| {
        for (rows, inner, columns) in [(0, 3, 3), (1, 1, 1), (1, 300, 75), (3, 7, 17), (7, 200, 33), (133, 40, 80)] {
            let (a, b, start) = (draw(rows * inner), draw(inner * columns), draw(rows * columns));
            let (shape, left, right) = (Shape { rows, inner, columns }, View::rows(&a, inner), View::rows(&b, columns));
            let mut c = start.clone();
            multiply(field, shape, (&mut c, columns), Sign::Minus, left, right);
            for (at, &entry) in c.iter().enumerate() {
                let pairs = (0..inner).map(|k| (a[at / columns * inner + k], b[k * columns + at % columns]));
                assert_eq!(entry, field.sub(start[at], plain_dot(field, pairs)));
            }
            multiply(field, shape, (&mut c, columns), Sign::Plus, left, right);
            assert_eq!(c, start);
        }
    });
}

#[test]
fn wide_products() {
    everywhere(|_, draw| {
        let (rows, inner, columns) = (11, 200, 48);
        let (a, b, mut c) = (draw(rows * inner), draw(inner * columns), vec![1; rows * columns]);
        let shape = Shape { rows, inner, columns };
        multiply_wide(shape, (&mut c, columns), View::columns(&a, rows), View::rows(&b, columns));
        for (at, &entry) in c.iter().enumerate() {
            let terms =
                (0..inner).map(|k| u64::from(a[k * rows + at / columns]) * u64::from(b[k * columns + at % columns]));
            assert_eq!(entry, terms.fold(0, u64::wrapping_add));
        }
    });
}

#[test]
fn combinations_of_lanes() {
    everywhere(|field, draw| {
        let table: Vec<Lanes> = draw(7 * LANES).as_chunks().0.to_vec();
        for length in [0, 1, 100] {
            let (columns, coefficients): (Vec<u32>, _) =
                ((0..length).map(|j| j * j % 7).collect(), draw(length as usize));
            for (lane, sum) in combine(field, &table, &columns, &coefficients).into_iter().enumerate() {
                let pairs = columns.iter().zip(&coefficients).map(|(&column, &c)| (table[column as usize][lane], c));
                assert_eq!(sum, plain_dot(field, pairs));
            }
        }
    });
}

#[test]
fn vectors() {
    everywhere(|field, draw| {
        for length in [0, 1, 15, 16, 77] {
            let (x, y, c) = (draw(length), draw(length), draw(1)[0]);
            assert_eq!(dot(field, &x, &y), plain_dot(field, x.iter().copied().zip(y.iter().copied())));
            let (mut sum, mut scaled, values) = (y.clone(), y.clone(), evaluate(field, &y, &x));
            add_multiple(field, &mut sum, c, &x);
            scale(field, &mut scaled, c);
            for i in 0..length {
                assert_eq!((sum[i], scaled[i]), (field.mul_add(c, x[i], y[i]), field.mul(c, y[i])));
                assert_eq!(values[i], plain_dot(field, y.iter().copied().zip(field.powers(x[i]))));
            }
        }
    });
}

#[test]
fn lanes() {
    everywhere(|field, draw| {
        for count in [1, 2, 3, 6, 40] {
            let rows: Vec<Vec<u32>> = (0..count).map(|_| draw(2)).collect();
            let multipliers: Vec<Lanes> = (0..count).map(|_| draw(LANES).try_into().unwrap()).collect();
            let (kernels, mut columns) = (LaneKernels(field), [Accumulator::default(); 3]);
            kernels.push(&mut columns, &[2, 0], &rows.iter().map(Vec::as_slice).collect::<Vec<_>>(), &multipliers);
            LaneKernels::add(&mut columns[0], 5, 1);
            let lanes = kernels.take(&mut columns[0], Sign::Minus).unwrap_or_default();
            for lane in 0..LANES {
                let sum = plain_dot(field, rows.iter().zip(&multipliers).map(|(row, m)| (row[1], m[lane])));
                assert_eq!(field.neg(lanes[lane]), field.add(sum, u32::from(lane == 5)));
            }
            assert_eq!(columns.each_mut().map(|column| kernels.take(column, Sign::Plus))[..2], [None, None]);
        }
    });
}

#[test]
fn many_primes() {
    let fields: Vec<_> = (3..60).chain(536_870_000..536_870_912).filter_map(PrimeField::if_prime).collect();
    let product: BigUint = fields.iter().map(|field| BigUint::from(field.characteristic())).product();
    let primes = Primes::new(fields.clone());
    for level in [Level::Portable, Level::Avx2, Level::Avx512] {
        CEILING.set(level);
        let n = BigUint::from(3u8).pow(777) - 1u8;
        for ((field, residue), cofactor) in fields.iter().zip(primes.residues(&n)).zip(primes.cofactors()) {
            assert_eq!(residue, field.integer(&n.clone().into()));
            assert_eq!(cofactor, field.integer(&BigInt::from(&product / field.characteristic())));
        }
    }
}

/// Runs `test` for each instruction set and some widths, with a source of rows of limbs that are often extreme.
fn on_limbs(test: impl Fn(usize, &mut dyn FnMut(usize) -> Vec<i32>)) {
    for level in [Level::Portable, Level::Avx2, Level::Avx512] {
        CEILING.set(level);
        for width in [2, 6, 42] {
            let mut rng = Rng::new(width as u64);
            test(width, &mut |count| (0..count).map(|_| rng.below(1 << 28) as i32 - (1 << 27)).collect());
            test(width, &mut |count| vec![-(1 << 27); count]);
        }
    }
}

fn in_lane<T: Copy + Into<i64>>(limbs: &[T], width: usize, lane: usize) -> BigInt {
    limbs.iter().skip(lane).step_by(width).rfold(BigInt::ZERO, |high, &limb| (high << 28) + limb.into())
}

#[test]
fn combinations_of_long_integers() {
    on_limbs(|width, draw| {
        for (count, places, rows) in [(1, 1, 1), (3, 2, 9), (300, 5, 3), (2, 300, 290)] {
            let factors = draw(count * places);
            let mut blocks = vec![0; limbs::MARGIN];
            let mut starts = Vec::new();
            for _ in 0..count {
                starts.push(blocks.len() as u32);
                blocks.extend(draw(rows * width).into_iter().chain([0; limbs::MARGIN]));
            }
            let combination =
                limbs::Combination { factors: &factors, stride: count, starts: &starts, blocks: &blocks, width, rows };
            let [mut whole, mut cut] = [Vec::new(), Vec::new()];
            combination.add_to(&mut whole, -1);
            combination.add_to(&mut cut, 2);
            for lane in 0..width {
                let block = |e: usize| in_lane(&blocks[starts[e] as usize..][..rows * width], width, lane);
                let expected: BigInt = (0..count).map(|e| in_lane(&factors, count, e) * block(e)).sum();
                assert_eq!(in_lane(&whole, width, lane), &expected << 28);
                assert!((expected - (in_lane(&cut, width, lane) << 56u8)).bits() < 100);
            }
        }
    });
}

#[test]
fn long_integers_lane_by_lane() {
    on_limbs(|width, draw| {
        for rows in [1, 7, 600] {
            let (left, right) = (draw(rows * width), draw(rows * width));
            let mut products = Vec::new();
            limbs::add_lane_products(&mut products, 0, width, &left, &right);
            let mut sums = [&left[..], &vec![0; width]].concat();
            limbs::add_limbs(&mut sums, &right, width, &mut Vec::new());
            for lane in 0..width {
                let (a, b) = (in_lane(&left, width, lane), in_lane(&right, width, lane));
                assert_eq!((in_lane(&products, width, lane), in_lane(&sums, width, lane)), (&a * &b, a + b));
            }
        }
    });
}

#[test]
fn quotients_of_long_integers() {
    on_limbs(|width, draw| {
        for (places, rows, is_real, top) in [(1, 1, true, 1), (1, 9, false, 5), (4, 30, true, -1), (400, 700, false, 1)]
        {
            let mut divisor: Vec<[i32; 2]> =
                draw(2 * places).chunks(2).map(|limb| [limb[0], if is_real { 0 } else { limb[1] }]).collect();
            divisor[places - 1] = [top, i32::from(!is_real)];
            let sums: Vec<i64> = draw(rows * width).into_iter().map(|limb| i64::from(limb) << 33 | 12345).collect();
            let mut quotient = Vec::new();
            limbs::divide_limbs(&mut sums.clone(), width, &divisor, &mut quotient);
            assert!(quotient.iter().all(|limb| limb.abs() < (1 << 27) + (1 << 20)));
            let [c, d] = [0, 1].map(|part| in_lane(divisor.as_flattened(), 2, part) << 84);
            for lane in 0..width / 2 {
                let [a, b] = [lane, width / 2 + lane].map(|lane| in_lane(&sums, width, lane) << (28 * places));
                let [x, y] = [lane, width / 2 + lane].map(|lane| in_lane(&quotient, width, lane));
                let rest: [BigInt; 2] = [a - (&x * &c - &y * &d), b - (&x * &d + &y * &c)];
                assert!(rest[0].pow(2) + rest[1].pow(2) < &c * &c + &d * &d);
            }
        }
    });
}

#[test]
fn matrices_of_long_integers() {
    on_limbs(|columns, draw| {
        for (rows, inner, lengths) in [(1, 1, [1, 1]), (3, 2, [9, 4]), (2, 5, [33, 32])] {
            let (a, b) = (draw(2 * rows * inner * lengths[0]), draw(2 * inner * columns * lengths[1]));
            let sums = limbs::multiply_by_transforms(Shape { rows, inner, columns }, &a, &b);
            for (i, j) in (0..rows * columns).map(|at| (at / columns, at % columns)) {
                let a = |k: usize, part: usize| in_lane(&a, 2 * rows * inner, (2 * i + part) * inner + k);
                let b = |k: usize, part: usize| in_lane(&b, 2 * inner * columns, (2 * k + part) * columns + j);
                let re: BigInt = (0..inner).map(|k| a(k, 0) * b(k, 0) - a(k, 1) * b(k, 1)).sum();
                let im: BigInt = (0..inner).map(|k| a(k, 0) * b(k, 1) + a(k, 1) * b(k, 0)).sum();
                assert_eq!(
                    [0, 1].map(|part| in_lane(&sums, 2 * rows * columns, (2 * i + part) * columns + j)),
                    [re, im]
                );
            }
        }
    });
}

#[test]
fn products_in_lanes() {
    everywhere(|field, draw| {
        for count in [0, 1, 3, 100] {
            let (a, b, start) = (draw(count * LANES), draw(count * LANES), draw(LANES));
            let (a, b) = (a.as_chunks::<LANES>().0, b.as_chunks::<LANES>().0);
            let sums = multiply_add(&field, &start.as_chunks().0[0], a.iter().zip(b));
            for lane in 0..LANES {
                let sum = plain_dot(field, a.iter().zip(b).map(|(a, b)| (a[lane], b[lane])));
                assert_eq!(sums[lane], field.add(start[lane], sum));
            }
        }
    });
}

#[test]
fn transforms_are_values_at_the_roots() {
    for level in [Level::Portable, Level::Avx2, Level::Avx512] {
        CEILING.set(level);
        let (field, mut rng) = (PrimeField::new(998_244_353).unwrap(), Rng::new(1));
        for (count, width) in [(1, 16), (2, 32), (16, 16), (128, 80)] {
            let roots = Roots::new(field, count);
            let coefficients: Vec<u32> = (0..count * width).map(|_| rng.below(field.characteristic())).collect();
            let mut residues = coefficients.clone();
            roots.evaluate(&mut residues);
            for (at, &value) in residues.iter().enumerate() {
                let column = coefficients[at % width..].iter().step_by(width).copied();
                assert_eq!(value, plain_dot(field, column.zip(field.powers(roots.point(at / width)))));
            }
            roots.interpolate(&mut residues);
            assert!(residues == coefficients);
        }
    }
}
