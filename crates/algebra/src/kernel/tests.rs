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
