//! Sums whose terms have short rational ratios, by binary splitting.

use std::ops::Range;

use dashu_int::IBig;

use manin_algebra::internal::on_two_threads;

use super::{Ball, Integer};

/// Below so many terms a sum stays in one thread.
const PARALLEL_TERMS: usize = 512;

/// The n-th term is its `weight` times the product of the `numerator`/`denominator` up to and with the n-th.
pub(super) struct Ratio {
    pub(super) numerator: Integer,
    pub(super) denominator: IBig,
    pub(super) weight: IBig,
}

/// For a run of terms, the product p/q of their ratios, and their sum t/q, as if the earlier product were 1.
struct Run {
    p: Integer,
    q: IBig,
    t: Integer,
}

fn run(terms: Range<usize>, ratio: &(impl Fn(usize) -> Ratio + Sync)) -> Run {
    if terms.len() == 1 {
        let Ratio { numerator, denominator, weight } = ratio(terms.start);
        return Run { t: numerator.scaled(&weight), p: numerator, q: denominator };
    }
    let middle = terms.start + terms.len() / 2;
    let (early, late) = (|| run(terms.start..middle, ratio), || run(middle..terms.end, ratio));
    let (early, late) = if terms.len() < PARALLEL_TERMS { (early(), late()) } else { on_two_threads(early, late) };
    Run { t: &early.t.scaled(&late.q) + &(&early.p * &late.t), p: &early.p * &late.p, q: early.q * late.q }
}

/// The sum of so many terms, of which there is one at least, and the product of all their ratios.
pub(super) fn sum(count: usize, precision: u32, ratio: impl Fn(usize) -> Ratio + Sync) -> [Ball; 2] {
    let Run { p, q, t } = run(0..count.max(1), &ratio);
    let denominator = Ball::exact(Integer::real(q), 0).rounded(precision);
    [t, p].map(|numerator| Ball::exact(numerator, 0).rounded(precision).div(&denominator, precision))
}
