//! Riemann matrices: Siegel's reduction, and the j-invariant.

use manin_algebra::BigInt;
use manin_numeric::internal::integers::{IntegerMatrix, add_multiple, columns, combine, from_balls, identity};
use manin_numeric::internal::relations::reduced;
use manin_numeric::{Ball, Matrix};

use crate::error::{Attempt, Setback};

/// An entry is inverted if its size is below this. A bound just under 1 keeps rounding from undoing a step.
const UNIT: f64 = 1.0 - 1e-10;

/// τ = A⁻¹·B, for the periods (A, B).
pub(crate) fn riemann_matrix(periods: &Matrix, precision: u32) -> Attempt<Matrix> {
    let genus = periods.rows();
    // The forms may be of very different sizes, which the choice of pivots should not see.
    let scale = |i: usize| (0..2 * genus).map(|j| periods[(i, j)].upper().exponent()).max().unwrap_or(0);
    let scales: Vec<i64> = (0..genus).map(scale).collect();
    let [a, b] = [0, genus]
        .map(|first| Matrix::from_fn(genus, genus, |i, j| periods[(i, first + j)].clone().shifted(-scales[i])));
    Ok(a.solve(&b, precision)?)
}

/// The periods over a symplectic basis in which Im τ is reduced in the sense of Lenstra, Lenstra and Lovász, the entries
/// of Re τ are at most 1/2 in size, and |τ₁₁| ≥ 1. Each inversion raises the determinant of Im τ, so the rounds end.
pub(crate) fn reduce(periods: &Matrix, precision: u32) -> Attempt<Matrix> {
    let genus = periods.rows();
    let over =
        |a: &IntegerMatrix, b: &IntegerMatrix| periods.mul(&columns(&[&a[..], b].concat(), 2 * genus), precision);
    let mut a = identity(2 * genus);
    let mut b = a.split_off(genus);
    for _ in 0..genus * precision as usize {
        let tau = riemann_matrix(&over(&a, &b)?, precision)?;
        let change = reduced(identity(genus), cholesky(&tau).ok_or(Setback::Imprecise)?);
        let transposed = columns(&change, genus);
        let dual = from_balls(&transposed.inverse(precision)?).ok_or(Setback::Imprecise)?;
        (a, b) = (combine(&dual, &a), combine(&change, &b));
        let tau = transposed.transpose().mul(&tau, precision)?.mul(&transposed, precision)?;
        let whole = |i: usize, j: usize| Some(tau[(i.min(j), i.max(j))].to_gaussian()?.re.round().to_integer());
        for (i, j) in (0..genus).flat_map(|i| (0..genus).map(move |j| (i, j))) {
            add_multiple(&mut b[j], &-whole(i, j).ok_or(Setback::Imprecise)?, &a[i]);
        }
        if tau[(0, 0)].sub(&(&whole(0, 0).unwrap_or_default()).into(), precision).upper().to_f64() >= UNIT {
            return Ok(over(&a, &b)?);
        }
        let negated: Vec<BigInt> = a[0].iter().map(|entry| -entry).collect();
        a[0] = std::mem::replace(&mut b[0], negated);
    }
    Err(Setback::Imprecise)
}

/// Vectors whose scalar products are the entries of Im τ, nearly. They are found in balls, since Im τ may be far from
/// reduced.
fn cholesky(tau: &Matrix) -> Option<Vec<Vec<f64>>> {
    /// The bits of that work.
    const BITS: u32 = 256;
    let mut rows: Vec<Vec<Ball>> = Vec::new();
    for i in 0..tau.rows() {
        let mut row: Vec<Ball> = Vec::new();
        for j in 0..=i {
            let products = row.iter().zip(rows.get(j).unwrap_or(&row));
            let rest = products.fold(Ball::from(tau[(i, j)].im()), |rest, (a, b)| rest.sub(&a.mul(b, BITS), BITS));
            row.push(
                if j < i { rest.div(&rows[j][j], BITS) } else { rest.re().is_positive().then(|| rest.sqrt(BITS))? }
                    .midpoint(),
            );
        }
        rows.push(row);
    }
    Some(
        rows.iter()
            .map(|row| (0..rows.len()).map(|j| row.get(j).map_or(0.0, |own| own.to_f64()[0])).collect())
            .collect(),
    )
}

/// j(τ) = 32·(θ₂⁸ + θ₃⁸ + θ₄⁸)³/(θ₂·θ₃·θ₄)⁸, for a reduced τ.
pub(crate) fn j_invariant(tau: &Ball, precision: u32) -> Ball {
    let q = Ball::pi(precision).mul(&Ball::i(), precision).mul(tau, precision).exp(precision);
    if q.upper().to_f64() > 0.25 {
        return Ball::whole();
    }
    // The exponents n² and n² + n grow by n at a time. The terms after any one sum to less than it.
    let mut sums = [Ball::one(), Ball::one(), Ball::one()];
    let mut term = Ball::one();
    for (n, step) in q.powers(precision).enumerate().skip(1) {
        let square = term.mul(&step, precision);
        term = square.mul(&step, precision);
        let twice = square.shifted(1);
        let signed = if n.is_multiple_of(2) { twice.clone() } else { -twice.clone() };
        for (sum, own) in sums.iter_mut().zip([&term, &twice, &signed]) {
            *sum = sum.add(own, precision);
        }
        if term.upper().exponent() < -i64::from(precision) {
            break;
        }
    }
    let [second, third, fourth] = sums.map(|sum| sum.widened(term.upper().shifted(1)).whole_power(8, precision));
    let second = second.mul(&q.mul(&q, precision), precision).shifted(8);
    let above = second.add(&third, precision).add(&fourth, precision).whole_power(3, precision).shifted(5);
    above.div(&second.mul(&third, precision).mul(&fourth, precision), precision)
}
