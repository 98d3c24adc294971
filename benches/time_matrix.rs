//! Times the modular matrix kernels on one thread, for the comparison with FLINT.
//!
//! `time-matrix PRIME SIZE` prints the least seconds of the product, the rank and the characteristic
//! polynomial, and then the rank and the sum of the coefficients of that polynomial, as a check.

use std::hint::black_box;
use std::time::Instant;

use manin_algebra::{Matrix, PrimeField};

/// The least time of a few runs, within about half a second.
fn least<T>(work: impl Fn() -> T) -> (f64, T) {
    let (first, mut best) = (Instant::now(), f64::INFINITY);
    loop {
        let start = Instant::now();
        let result = black_box(work());
        best = best.min(start.elapsed().as_secs_f64());
        if first.elapsed().as_secs_f64() > 0.5 {
            return (best, result);
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let numbers = std::env::args().skip(1).map(|argument| argument.parse()).collect::<Result<Vec<u32>, _>>()?;
    let [prime, size] = numbers[..] else { return Err("usage: time-matrix PRIME SIZE".into()) };
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let field = PrimeField::new(prime)?;
    // The comparison builds the same matrix: each entry is the square of the last plus its index.
    let entries = (0..size * size).scan(2, |x, index| Some(std::mem::replace(x, field.mul_add(*x, *x, index))));
    let matrix = Matrix::new(field, size as usize, entries.collect())?;
    let (product, _) = least(|| matrix.times(&matrix));
    let (elimination, rank) = least(|| matrix.rank());
    let (krylov, polynomial) = least(|| matrix.characteristic_polynomial());
    println!("{product} {elimination} {krylov} {rank} {}", polynomial?.into_iter().fold(0, |sum, c| field.add(sum, c)));
    Ok(())
}
