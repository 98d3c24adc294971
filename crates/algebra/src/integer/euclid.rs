//! Lehmer's form of Euclid's algorithm: greatest common divisors and rational reconstruction.

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::Rational;

/// A natural number as 64-bit limbs, lowest first, with no zero at the top.
type Limbs = Vec<u64>;

fn number(limbs: &[u64]) -> BigUint {
    BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}

fn bits(limbs: &[u64]) -> u64 {
    limbs.last().map_or(0, |top| 64 * limbs.len() as u64 - u64::from(top.leading_zeros()))
}

fn trim(limbs: &mut Limbs) {
    while limbs.last() == Some(&0) {
        limbs.pop();
    }
}

/// ⌊n / 2^shift⌋, which is known to fit.
fn window(limbs: &[u64], shift: u64) -> u128 {
    let limb = |i: u64| u128::from(limbs.get((shift / 64 + i) as usize).copied().unwrap_or(0));
    (limb(0) | limb(1) << 64) >> (shift % 64) | (limb(2) << 64) << (63 - shift % 64) << 1
}

/// The effect of several steps: (r₀, r₁) becomes ±(a·r₀ − b·r₁, d·r₁ − c·r₀), with − if `odd`.
#[derive(Clone, Copy)]
struct Steps {
    a: u64,
    b: u64,
    c: u64,
    d: u64,
    odd: bool,
}

impl Steps {
    const NONE: Self = Self { a: 1, b: 0, c: 0, d: 1, odd: false };

    /// The steps that the top words `x` ≥ `y` of two numbers decide, if those words are off by less
    /// than `slack`. By Jebelean's condition, they are steps of the whole numbers.
    fn decided_by(mut x: u64, mut y: u64, slack: u64) -> Self {
        let mut steps = Self::NONE;
        while y >> 32 != 0 {
            let (q, r) = (x / y, x % y);
            let (c, d) = (steps.a + q * steps.c, steps.b + q * steps.d);
            if d >> 30 != 0 || r < slack * d || y - r < slack * (d + steps.d) {
                break;
            }
            (x, y, steps) = (y, r, Self { a: steps.c, b: steps.d, c, d, odd: !steps.odd });
        }
        steps
    }

    /// Two rounds of [`Steps::decided_by`] on the top 128 bits, which halves the passes over the limbs.
    fn leading(r: &[Limbs; 2]) -> Self {
        let shift = bits(&r[0]).saturating_sub(128);
        let (x, y) = (window(&r[0], shift), window(&r[1], shift));
        let top = |x: u128, y: u128, slack| {
            let excess = 64u32.saturating_sub(x.leading_zeros());
            Self::decided_by((x >> excess) as u64, (y >> excess) as u64, slack)
        };
        let first = top(x, y, 1);
        let combine = |a: u64, b: u64| x.wrapping_mul(a.into()).wrapping_sub(y.wrapping_mul(b.into()));
        let (u, v) = (combine(first.a, first.b), combine(first.c, first.d));
        let (x, y) = if first.odd { (u.wrapping_neg(), v) } else { (u, v.wrapping_neg()) };
        // The new top words are off by the first round's cofactors, which the slack covers once they
        // are shifted out.
        let second = if first.b > 0 && x >> 96 != 0 && x >= y { top(x, y, 2) } else { Self::NONE };
        Self {
            a: second.a * first.a + second.b * first.c,
            b: second.a * first.b + second.b * first.d,
            c: second.c * first.a + second.d * first.c,
            d: second.c * first.b + second.d * first.d,
            odd: first.odd != second.odd,
        }
    }

    /// Replaces (x, y) by (a·x + b·y, c·x + d·y), for entries below 2⁶² in size.
    fn apply([a, b, c, d]: [i64; 4], pair: &mut [Limbs; 2]) {
        let length = pair[0].len().max(pair[1].len()) + 1;
        pair.iter_mut().for_each(|limbs| limbs.resize(length, 0));
        let [xs, ys] = pair;
        let (mut first, mut second) = (0i128, 0i128);
        for (x, y) in xs.iter_mut().zip(ys.iter_mut()) {
            first += i128::from(a) * i128::from(*x) + i128::from(b) * i128::from(*y);
            second += i128::from(c) * i128::from(*x) + i128::from(d) * i128::from(*y);
            (*x, *y) = (first as u64, second as u64);
            (first, second) = (first >> 64, second >> 64);
        }
        pair.iter_mut().for_each(trim);
    }
}

/// Two successive remainders, and the sizes of their cofactors, whose signs alternate.
struct Euclid {
    remainders: [Limbs; 2],
    cofactors: Option<[Limbs; 2]>,
    odd: bool,
}

impl Euclid {
    /// Takes one step or many, but never passes a quotient above 2³¹ together with another.
    fn advance(&mut self) {
        let steps = Steps::leading(&self.remainders);
        if steps.b == 0 {
            let [larger, smaller] = &mut self.remainders;
            let (quotient, remainder) = number(larger).div_rem(&number(smaller));
            *larger = std::mem::replace(smaller, remainder.to_u64_digits());
            if let Some([old, new]) = &mut self.cofactors {
                let next = number(old) + quotient * number(new);
                *old = std::mem::replace(new, next.to_u64_digits());
            }
            self.odd = !self.odd;
            return;
        }
        let [a, b, c, d] = [steps.a, steps.b, steps.c, steps.d].map(|entry| entry as i64);
        Steps::apply(if steps.odd { [-a, b, c, -d] } else { [a, -b, -c, d] }, &mut self.remainders);
        if let Some(cofactors) = &mut self.cofactors {
            Steps::apply([a, b, c, d], cofactors);
        }
        self.odd ^= steps.odd;
    }
}

/// The greatest common divisor, which is not negative.
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (a, b) = (a.magnitude().max(b.magnitude()), a.magnitude().min(b.magnitude()));
    let finish = |a: &BigUint, b: u64| BigInt::from(b.gcd(&(a % b).iter_u64_digits().next().unwrap_or(0)));
    match u64::try_from(b) {
        Ok(0) => return a.clone().into(),
        Ok(1) => return BigInt::one(),
        Ok(word) => return finish(a, word),
        Err(_) => {}
    }
    let mut euclid = Euclid { remainders: [a.to_u64_digits(), b.to_u64_digits()], cofactors: None, odd: false };
    while euclid.remainders[1].len() > 1 {
        euclid.advance();
    }
    let [a, b] = &euclid.remainders;
    b.first().map_or_else(|| number(a).into(), |&word| finish(&number(a), word))
}

/// The least common multiple of two positive integers.
pub fn lcm(a: &BigInt, b: &BigInt) -> BigInt {
    if a == b || b.is_one() { a.clone() } else { a * (b / gcd(a, b)) }
}

/// The fraction in lowest terms, for a denominator that is not zero.
pub fn ratio(numerator: &BigInt, denominator: &BigInt) -> Rational {
    let common = gcd(numerator, denominator);
    cancel(numerator, denominator, if denominator.is_negative() { -common } else { common })
}

fn cancel(numerator: &BigInt, denominator: &BigInt, common: BigInt) -> Rational {
    if common.is_one() {
        Rational::new_raw(numerator.clone(), denominator.clone())
    } else {
        Rational::new_raw(numerator / &common, denominator / &common)
    }
}

/// Fractions over one positive denominator, each in lowest terms.
///
/// One gcd with the product of the numerators finds all that can cancel, which is often little.
pub fn lowest_terms(numerators: &[&BigInt], denominator: &BigInt) -> Vec<Rational> {
    let mut shared = denominator.clone();
    if numerators.len() > 4 && denominator.bits() > 128 {
        let mut product = BigInt::one();
        for &numerator in numerators.iter().filter(|n| !n.is_zero()) {
            product = product * numerator % denominator;
            if product.is_zero() {
                break;
            }
        }
        shared = gcd(&product, denominator);
    }
    let reduce = |n: &&BigInt| if n.is_zero() { Rational::zero() } else { cancel(n, denominator, gcd(n, &shared)) };
    numerators.iter().map(reduce).collect()
}

/// The first n and d > 0 in Euclid's algorithm with n ≡ d·`x` and |n|·d < `modulus`/2^`margin`.
///
/// The margin is at least 32. A prime of the modulus at which `x` is wrong divides both n and d.
pub(crate) fn small_fraction(x: &BigInt, modulus: &BigUint, margin: u64) -> Option<(BigInt, BigInt)> {
    let remainders = [modulus.to_u64_digits(), x.magnitude().to_u64_digits()];
    let mut euclid = Euclid { remainders, cofactors: Some([vec![], vec![1]]), odd: x.is_negative() };
    loop {
        let (remainder, cofactor) = (&euclid.remainders[1], &euclid.cofactors.as_ref()?[1]);
        if bits(remainder) + bits(cofactor) + margin < modulus.bits() {
            let sign = if euclid.odd { Sign::Minus } else { Sign::Plus };
            return Some((BigInt::from_biguint(sign, number(remainder)), number(cofactor).into()));
        } else if remainder.is_empty() {
            return None;
        }
        euclid.advance();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Rng;

    fn random(rng: &mut Rng, most: u32) -> BigInt {
        let bits = rng.below(most) as usize + 1;
        let limbs: Limbs =
            (0..bits.div_ceil(64)).map(|_| [rng.bits(), rng.bits(), 0, !0][rng.below(4) as usize]).collect();
        BigInt::from(number(&limbs) >> (64 * limbs.len() - bits)) + 1
    }

    #[test]
    fn gcd_agrees_with_the_binary_algorithm() {
        let mut rng = Rng::new(1);
        for _ in 0..5000 {
            let common = random(&mut rng, 300);
            let (a, b) = (random(&mut rng, 900) * &common, -random(&mut rng, 900) * &common);
            assert_eq!(gcd(&a, &b), a.gcd(&b));
        }
    }

    #[test]
    fn unbalanced_fractions_come_back() {
        let mut rng = Rng::new(2);
        let modulus = (BigInt::one() << 1279u32) - 1;
        for round in 0..1000 {
            let size = rng.below(1200) + 1;
            let fraction = ratio(&(random(&mut rng, size) * (round % 2 * 2 - 1)), &random(&mut rng, 1201 - size));
            let x = fraction.numer() * fraction.denom().modinv(&modulus).unwrap() % &modulus;
            let (n, d) = small_fraction(&x, modulus.magnitude(), 60).unwrap();
            assert!(((&n - &d * &x) % &modulus).is_zero());
            // Patterned numbers are sometimes another small fraction modulo a Mersenne prime.
            assert!(d <= *fraction.denom() && n.bits() + d.bits() + 60 < 1279);
        }
    }
}
