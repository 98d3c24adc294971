//! Vectors of Gaussian integers, digit by digit, so that a dot product is a few loops without carries.

use manin_algebra::BigInt;
use num_traits::{ToPrimitive, Zero};

/// The bits of a digit. Digits are signed, and at most half of the radix in size.
pub(super) const BITS: u32 = 56;
/// So many products of digits fit in a sum, with its carries.
pub(super) const MAX_PRODUCTS: usize = 1 << 15;

/// The real and the imaginary part of one digit.
pub(super) type Digit = [i64; 2];
/// The same for a sum of products of digits.
pub(super) type Wide = [i128; 2];

/// Some numbers, as the list of their lowest digits, then that of their next digits, and so on.
#[derive(Clone, Debug)]
pub(super) struct Vector {
    count: usize,
    digits: Vec<Digit>,
}

/// The lowest digit of a number, which is left with the others.
fn split(number: &mut i128) -> i64 {
    let digit = (*number as i64) << (64 - BITS) >> (64 - BITS);
    *number = (*number - i128::from(digit)) >> BITS;
    digit
}

impl Vector {
    pub(super) fn zero(count: usize) -> Self {
        Self { count, digits: Vec::new() }
    }

    pub(super) fn new(numbers: &[[BigInt; 2]]) -> Self {
        let mut vector = Self::zero(numbers.len());
        let mask = BigInt::from((1u64 << BITS) - 1);
        for (index, number) in numbers.iter().enumerate() {
            let mut rest = number.clone();
            let mut sums = Vec::new();
            while rest.iter().any(|part| part.bits() > BITS.into()) {
                sums.push(rest.each_ref().map(|part| (part & &mask).to_i128().unwrap_or(0)));
                rest = rest.map(|part| part >> BITS);
            }
            sums.push(rest.map(|part| part.to_i128().unwrap_or(0)));
            vector.set(index, &sums);
        }
        vector
    }

    /// The digits of the longest number.
    pub(super) fn length(&self) -> usize {
        self.digits.len() / self.count
    }

    /// The digits of one number, lowest first.
    pub(super) fn get(&self, index: usize) -> impl Iterator<Item = Digit> + Clone {
        self.digits.iter().skip(index).step_by(self.count).copied()
    }

    /// Sets a number that was zero to Σ `sums[k]`·radixᵏ.
    pub(super) fn set(&mut self, index: usize, sums: &[Wide]) {
        let mut carry = [0i128; 2];
        for place in 0.. {
            match sums.get(place) {
                Some([re, im]) => carry = [carry[0] + re, carry[1] + im],
                None if carry == [0, 0] => break,
                None => {}
            }
            let digit = [split(&mut carry[0]), split(&mut carry[1])];
            if digit != [0, 0] {
                if self.digits.len() <= place * self.count {
                    self.digits.resize((place + 1) * self.count, [0, 0]);
                }
                self.digits[place * self.count + index] = digit;
            }
        }
    }

    /// A bound on the size of every number, if they have one digit at most.
    pub(super) fn small_size(&self) -> Option<f64> {
        (self.length() <= 1)
            .then(|| self.digits.iter().map(|[re, im]| (re.abs() + im.abs()) as f64).fold(0.0, f64::max))
    }

    /// Adds the digits to sums in the same layout.
    pub(super) fn add_to(&self, sums: &mut Vec<Wide>) {
        sums.resize(sums.len().max(self.digits.len()), [0, 0]);
        for (sum, &[re, im]) in sums.iter_mut().zip(&self.digits) {
            *sum = [sum[0] + i128::from(re), sum[1] + i128::from(im)];
        }
    }

    /// The dot product over radix^`fraction`, into `sums`. It is off by less than [`slack`] for its count and length.
    pub(super) fn dot(&self, other: &Self, fraction: usize, sums: &mut Vec<Wide>) {
        start(sums, self.length() + other.length(), fraction);
        for (i, left) in self.digits.chunks_exact(self.count).enumerate() {
            for (j, right) in other.digits.chunks_exact(self.count).enumerate().skip((fraction - 1).saturating_sub(i)) {
                let sum = &mut sums[i + j + 1 - fraction];
                *sum = left.iter().zip(right).fold(*sum, |sum, (a, b)| multiply_add(sum, a, b));
            }
        }
        finish(sums);
    }
}

/// The product of two numbers over radix^`fraction`, likewise.
pub(super) fn product(left: &[Digit], right: &[Digit], fraction: usize, sums: &mut Vec<Wide>) {
    start(sums, left.len() + right.len(), fraction);
    for (i, a) in left.iter().enumerate() {
        for (j, b) in right.iter().enumerate().skip((fraction - 1).saturating_sub(i)) {
            sums[i + j + 1 - fraction] = multiply_add(sums[i + j + 1 - fraction], a, b);
        }
    }
    finish(sums);
}

/// A product that is left out is below 1 in the unit of the result, and there is less than one such for each digit of
/// each number, in effect. The last rounding adds less than 2.
pub(super) fn slack(count: usize, length: usize) -> f64 {
    (count * length + 2) as f64
}

#[inline]
fn multiply_add([re, im]: Wide, a: &Digit, b: &Digit) -> Wide {
    let times = |x: i64, y: i64| i128::from(x) * i128::from(y);
    [
        re.wrapping_add(times(a[0], b[0]).wrapping_sub(times(a[1], b[1]))),
        im.wrapping_add(times(a[0], b[1]).wrapping_add(times(a[1], b[0]))),
    ]
}

/// Sums from one place below the unit on.
fn start(sums: &mut Vec<Wide>, lengths: usize, fraction: usize) {
    sums.clear();
    sums.resize((lengths + 1).saturating_sub(fraction).max(2), [0, 0]);
}

fn finish(sums: &mut Vec<Wide>) {
    let [re, im] = sums.remove(0);
    sums[0] = [sums[0][0] + (re >> BITS), sums[0][1] + (im >> BITS)];
}

/// The digits of Σ `sums[k]`·radixᵏ, into `digits`.
pub(super) fn carried(sums: &[Wide], digits: &mut Vec<Digit>) {
    digits.clear();
    let mut carry = [0i128; 2];
    for [re, im] in sums.iter().chain(&[[0, 0]; 2]) {
        carry = [carry[0] + re, carry[1] + im];
        digits.push([split(&mut carry[0]), split(&mut carry[1])]);
    }
    while digits.pop_if(|top| *top == [0, 0]).is_some() {}
}

/// Divides a number by one below 2³⁴, into `sums`. The quotient is off by less than 2.
pub(super) fn divide(digits: &[Digit], divisor: i64, sums: &mut Vec<Wide>) {
    const HALF: u32 = BITS / 2;
    sums.clear();
    sums.resize(digits.len(), [0, 0]);
    let mut remainders = [0i64; 2];
    for (quotient, digit) in sums.iter_mut().zip(digits).rev() {
        for part in 0..2 {
            let high = (remainders[part] << HALF) + (digit[part] >> HALF);
            let low = ((high % divisor) << HALF) + (digit[part] & ((1 << HALF) - 1));
            quotient[part] = (((high / divisor) << HALF) + low / divisor).into();
            remainders[part] = low % divisor;
        }
    }
}

/// The number at an index among `count`, from sums in the layout of a [`Vector`].
pub(super) fn joined(sums: &[Wide], count: usize, index: usize) -> [BigInt; 2] {
    let own: Vec<&Wide> = sums.iter().skip(index).step_by(count).collect();
    [0, 1].map(|part| own.iter().rev().fold(BigInt::zero(), |number, sum| (number << BITS) + sum[part]))
}
