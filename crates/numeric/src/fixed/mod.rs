//! Long integers in the layout of the vector kernels, which give each number a lane.
//!
//! Gaussian integers take two lanes each: first come all their real parts, and then all their imaginary parts.

mod far_term;
mod inverse;
pub(crate) mod operand;
mod product;

use std::ops::Range;

use dashu_int::{IBig, Sign, UBig, Word};
pub use far_term::far_term;
pub use inverse::inverse;
pub use manin_algebra::internal::limbs::LIMB_BITS;
use manin_algebra::internal::limbs::{
    Combination, MARGIN, add_lane_multiples, add_lane_products, add_limbs, add_multiple, carry_once, divide_limbs,
    split_limb,
};
pub(crate) use product::{Multiplier, matrix_product};

use crate::ball::Integer;
use crate::{Ball, Magnitude};

const MASK: i64 = (1 << LIMB_BITS) - 1;

/// Some integers. No limb is much larger than half the radix, and the top row is not zero.
#[derive(Clone, Debug)]
pub struct Limbs {
    width: usize,
    limbs: Vec<i32>,
}

impl Limbs {
    /// So many zeros, and at least one.
    pub fn zero(width: usize) -> Self {
        Self { width, limbs: Vec::new() }
    }

    pub(crate) fn new<'a>(numbers: impl Iterator<Item = &'a IBig> + Clone) -> Self {
        let width = numbers.clone().count();
        let words = numbers.clone().map(|number| number.as_sign_words().1.len()).max().unwrap_or(0);
        let rows = (words * Word::BITS as usize).div_ceil(LIMB_BITS as usize) + 1;
        let mut all = Self { width, limbs: vec![0; rows * width] };
        for (lane, number) in numbers.enumerate().filter(|(_, number)| !number.is_zero()) {
            let (sign, words) = number.as_sign_words();
            let mut words = words.iter();
            let (mut buffer, mut filled, mut carry) = (0u128, 0, 0);
            for place in all.limbs[lane..].iter_mut().step_by(width) {
                if filled < LIMB_BITS {
                    buffer |= u128::from(words.next().copied().unwrap_or(0)) << filled;
                    filled += Word::BITS;
                }
                let bits = buffer as i64 & MASK;
                (*place, carry) = split_limb(carry + if sign == Sign::Negative { -bits } else { bits });
                buffer >>= LIMB_BITS;
                filled -= LIMB_BITS;
            }
        }
        all.trim();
        all
    }

    /// Without their imaginary parts, if those are known to be zero.
    pub(crate) fn of_gaussians(numbers: &[Integer], is_complex: bool) -> Self {
        let imaginary = numbers.iter().filter(|_| is_complex).map(|number| &number.im);
        Self::new(numbers.iter().map(|number| &number.re).chain(imaginary))
    }

    /// The midpoints as multiples of 2^`unit`, and how many units each ball reaches from its own.
    pub fn of_balls(balls: &[Ball], unit: i64) -> (Self, Vec<Magnitude>) {
        let (numbers, errors): (Vec<_>, _) = balls.iter().map(|ball| ball.in_units(unit)).unzip();
        (Self::of_gaussians(&numbers, true), errors)
    }

    /// The inverse of [`Limbs::of_gaussians`], for so many numbers.
    pub(crate) fn gaussians(&self, count: usize, is_complex: bool) -> Vec<Integer> {
        let mut sums = Sums::zero(self.width);
        sums.add_multiple(1, self, 0);
        sums.gaussians(0..count, is_complex).collect()
    }

    fn trim(&mut self) {
        let rows = self.limbs.iter().rposition(|&limb| limb != 0).map_or(0, |last| last / self.width + 1);
        self.limbs.truncate(rows * self.width);
    }

    /// The limbs of the longest number.
    pub fn rows(&self) -> usize {
        self.limbs.len() / self.width
    }

    /// A bound on every Gaussian integer whose parts are among the numbers.
    pub fn size(&self) -> Magnitude {
        let Some(top) = self.limbs.rchunks(self.width).next() else { return Magnitude::ZERO };
        let largest = top.iter().map(|limb| limb.unsigned_abs()).max().unwrap_or(0);
        Magnitude::new(1.5 * f64::from(largest + 1), (self.rows() as i64 - 1) * i64::from(LIMB_BITS))
    }

    /// The limbs from a lane on, up to the last row in which one of so many lanes is not zero.
    fn lanes(&self, first: usize, count: usize) -> &[i32] {
        let is_used = |row: &usize| self.limbs[row * self.width + first..][..count].iter().any(|&limb| limb != 0);
        (0..self.rows()).rfind(is_used).map_or(&[], |top| &self.limbs[first..top * self.width + first + count])
    }

    /// The limbs of the Gaussian integer with its parts in these lanes.
    pub(crate) fn read(&self, re: usize, im: Option<usize>, limbs: &mut Vec<[i32; 2]>) {
        limbs.clear();
        limbs.extend(self.limbs.chunks_exact(self.width).map(|row| [row[re], im.map_or(0, |im| row[im])]));
        while limbs.pop_if(|top| *top == [0, 0]).is_some() {}
    }

    /// Puts the numbers of `part` into as many lanes.
    pub fn set(&mut self, lanes: impl IntoIterator<Item = usize>, part: &Self) {
        self.limbs.resize(self.limbs.len().max(part.rows() * self.width), 0);
        for (own, lane) in lanes.into_iter().enumerate() {
            for (index, row) in self.limbs.chunks_exact_mut(self.width).enumerate() {
                row[lane] = part.limbs.get(part.width * index + own).copied().unwrap_or(0);
            }
        }
        self.trim();
    }

    /// Adds numbers lane by lane. Neither may be quotients, whose limbs are a little longer.
    pub(crate) fn add(&mut self, other: &Self, carries: &mut Vec<i32>) {
        if !other.limbs.is_empty() {
            self.limbs.resize(self.limbs.len().max(other.limbs.len()) + self.width, 0);
            add_limbs(&mut self.limbs, &other.limbs, self.width, carries);
            self.trim();
        }
    }

    /// The numbers without so many of their lowest limbs.
    pub(crate) fn without(&self, dropped: usize) -> Self {
        Self { width: self.width, limbs: self.limbs.get(dropped * self.width..).unwrap_or_default().to_vec() }
    }

    /// The same with the two halves of the lanes exchanged.
    pub fn exchanged(&self, into: &mut Self) {
        into.width = self.width;
        into.limbs.clear();
        for row in self.limbs.chunks_exact(self.width) {
            into.limbs.extend_from_slice(&row[self.width / 2..]);
            into.limbs.extend_from_slice(&row[..self.width / 2]);
        }
    }
}

/// Numbered blocks of integers, all of one width, of which linear combinations are made.
pub struct Blocks {
    width: usize,
    /// The rows that each block has room for, and those that it uses.
    capacity: usize,
    rows: Vec<usize>,
    limbs: Vec<i32>,
}

impl Blocks {
    /// Blocks of zeros.
    pub fn new(count: usize, width: usize) -> Self {
        Self { width, capacity: 0, rows: vec![0; count], limbs: vec![0; (count + 1) * MARGIN] }
    }

    fn start(&self, index: usize) -> usize {
        MARGIN + index * (self.capacity * self.width + MARGIN)
    }

    /// Replaces one block.
    pub fn set(&mut self, index: usize, block: &Limbs) {
        if block.rows() > self.capacity {
            let mut wider = Self { capacity: block.rows() + 2, rows: self.rows.clone(), limbs: Vec::new(), ..*self };
            wider.limbs.resize(wider.start(self.rows.len()), 0);
            for (index, rows) in self.rows.iter().enumerate() {
                let (start, length) = (wider.start(index), rows * self.width);
                wider.limbs[start..][..length].copy_from_slice(&self.limbs[self.start(index)..][..length]);
            }
            *self = wider;
        }
        let start = self.start(index);
        let (used, rest) = self.limbs[start..].split_at_mut(block.limbs.len());
        used.copy_from_slice(&block.limbs);
        rest[..self.rows[index].saturating_sub(block.rows()) * self.width].fill(0);
        self.rows[index] = block.rows();
    }

    /// Makes `choice` that of the blocks at some indices.
    pub fn choose(&self, indices: impl Iterator<Item = usize>, choice: &mut Choice) {
        choice.starts.clear();
        choice.rows = 0;
        for index in indices {
            choice.starts.push(self.start(index) as u32);
            choice.rows = choice.rows.max(self.rows[index]);
        }
    }
}

/// Some of the [`Blocks`]. It serves until one is replaced.
#[derive(Default)]
pub struct Choice {
    starts: Vec<u32>,
    rows: usize,
}

/// Sums of products, whose carries are still to be made.
#[derive(Clone)]
pub struct Sums {
    width: usize,
    sums: Vec<i64>,
    /// What is still to be multiplied by i.
    turned: Vec<i64>,
}

impl Sums {
    /// So many zeros.
    pub fn zero(width: usize) -> Self {
        Self { width, sums: Vec::new(), turned: Vec::new() }
    }

    /// Adds Σ aₑ·Xₑ over the chosen blocks, divided by the radix to the `first`. The real parts of the aₑ are in the lanes
    /// from `re` on, and any imaginary parts in those from `im` on. Products of limbs that fall below 1 are left out.
    pub fn add_combination(
        &mut self,
        first: isize,
        (factors, re, im): (&Limbs, usize, Option<usize>),
        (blocks, choice): (&Blocks, &Choice),
    ) {
        let combination = |lane: usize| Combination {
            factors: factors.lanes(lane, choice.starts.len()),
            stride: factors.width,
            starts: &choice.starts,
            blocks: &blocks.limbs,
            width: self.width,
            rows: choice.rows,
        };
        combination(re).add_to(&mut self.sums, first);
        if let Some(im) = im {
            combination(im).add_to(&mut self.turned, first);
            self.turn();
        }
    }

    fn turn(&mut self) {
        let half = self.width / 2;
        self.sums.resize(self.sums.len().max(self.turned.len()), 0);
        for (sums, turned) in self.sums.chunks_exact_mut(self.width).zip(self.turned.chunks_exact(self.width)) {
            let (re, im) = sums.split_at_mut(half);
            for (((re, im), x), y) in re.iter_mut().zip(im).zip(turned).zip(&turned[half..]) {
                *re -= y;
                *im += x;
            }
        }
        self.turned.clear();
    }

    /// Adds the products of the numbers lane by lane, divided and cut likewise.
    pub fn add_lane_products(&mut self, first: usize, left: &Limbs, right: &Limbs) {
        add_lane_products(&mut self.sums, first, self.width, &left.limbs, &right.limbs);
    }

    /// Adds numbers times a factor below 2³⁰ and the radix to a power.
    pub fn add_multiple(&mut self, factor: i32, numbers: &Limbs, power: usize) {
        let start = power * self.width;
        self.sums.resize(self.sums.len().max(start + numbers.limbs.len()), 0);
        add_multiple(&mut self.sums[start..], factor, &numbers.limbs);
    }

    /// The same with a factor for each lane.
    pub(crate) fn add_lane_multiples(&mut self, factors: &[i32], numbers: &Limbs, power: usize) {
        let start = power * self.width;
        self.sums.resize(self.sums.len().max(start + numbers.limbs.len()), 0);
        add_lane_multiples(&mut self.sums[start..], factors, &numbers.limbs);
    }

    /// Adds numbers times a factor, over a divisor for each lane, to within 1. All those are below the radix. A lane
    /// whose divisor is not positive gets nothing.
    pub(crate) fn add_lane_quotients(&mut self, factor: i32, numbers: &Limbs, divisors: &[i32]) {
        self.sums.resize(self.sums.len().max(numbers.limbs.len()), 0);
        for (lane, &divisor) in divisors.iter().enumerate().filter(|(_, divisor)| **divisor > 0) {
            let mut rest = 0;
            for at in (lane..numbers.limbs.len()).step_by(self.width).rev() {
                rest = (rest << LIMB_BITS) + i64::from(factor) * i64::from(numbers.limbs[at]);
                self.sums[at] += rest / i64::from(divisor);
                rest %= i64::from(divisor);
            }
        }
    }

    /// The same for a factor `numerator`/`denominator`, where that divides the radix and the power is positive.
    pub fn add_fraction(&mut self, numerator: i32, denominator: i32, numbers: &Limbs, power: usize) {
        if numerator != 0 {
            self.add_multiple(numerator / denominator, numbers, power);
            self.add_multiple(numerator % denominator * ((1 << LIMB_BITS) / denominator), numbers, power - 1);
        }
    }

    /// Adds others of the same width.
    fn add_sums(&mut self, other: &Self) {
        self.sums.resize(self.sums.len().max(other.sums.len()), 0);
        for (sum, other) in self.sums.iter_mut().zip(&other.sums) {
            *sum += other;
        }
    }

    /// Doubles the sums.
    pub fn double(&mut self) {
        for sum in &mut self.sums {
            *sum *= 2;
        }
    }

    /// Makes `quotient` the sums over a Gaussian integer, to within 2, and starts again from zero. The sums count as
    /// having been divided by the radix to the number of the divisor's limbs less three.
    pub fn divide(&mut self, divisor: &[[i32; 2]], quotient: &mut Limbs) {
        quotient.width = self.width;
        divide_limbs(&mut self.sums, self.width, divisor, &mut quotient.limbs);
        quotient.trim();
        self.sums.clear();
    }

    /// Makes `numbers` the sums without so many of their lowest limbs, to within 1, and starts again from zero.
    pub fn take(&mut self, dropped: usize, numbers: &mut Limbs) {
        let width = self.width;
        self.sums.resize(self.sums.len() + 2 * width, 0);
        numbers.width = width;
        numbers.limbs.clear();
        numbers.limbs.resize(self.sums.len(), 0);
        self.turned.resize(width, 0);
        for (limbs, sums) in numbers.limbs.chunks_exact_mut(width).zip(self.sums.chunks_exact(width)) {
            for ((limb, sum), carry) in limbs.iter_mut().zip(sums).zip(&mut self.turned) {
                (*limb, *carry) = split_limb(sum + *carry);
            }
        }
        numbers.limbs.drain(..(dropped * width).min(numbers.limbs.len()));
        numbers.trim();
        self.sums.clear();
        self.turned.clear();
    }

    /// The same for sums below 2⁴⁸, with at least one limb dropped. Each carry moves up by one row only, so no limb waits
    /// for another.
    pub(crate) fn take_roughly(&mut self, dropped: usize, numbers: &mut Limbs) {
        let (width, first) = (self.width, dropped * self.width);
        self.sums.resize(self.sums.len().max(first) + width, 0);
        numbers.width = width;
        numbers.limbs.resize(self.sums.len() - first, 0);
        carry_once(&self.sums[first - width..], width, &mut numbers.limbs);
        numbers.trim();
        self.sums.clear();
    }

    fn integer(&self, lane: usize) -> IBig {
        // The limbs of a negative number end in a negative carry. Those of its opposite do not.
        let words = |sign: i64| {
            let mut words = Vec::with_capacity(self.sums.len() / self.width / 2 + 3);
            let (mut buffer, mut filled, mut carry) = (0u128, 0, 0);
            for sum in self.sums.iter().skip(lane).step_by(self.width).chain(&[0; 2]) {
                carry += sign * sum;
                buffer |= ((carry & MASK) as u128) << filled;
                carry >>= LIMB_BITS;
                filled += LIMB_BITS;
                if filled >= Word::BITS {
                    words.push(buffer as Word);
                    buffer >>= Word::BITS;
                    filled -= Word::BITS;
                }
            }
            words.push(buffer as Word);
            (carry == 0).then(|| UBig::from_words(&words))
        };
        words(1).map_or_else(|| -words(-1).unwrap_or_default(), IBig::from)
    }

    /// The Gaussian integers with their real parts in some lanes, and any imaginary parts in as many after those.
    pub(crate) fn gaussians(&self, lanes: Range<usize>, is_complex: bool) -> impl Iterator<Item = Integer> {
        let count = lanes.len();
        lanes.map(move |lane| Integer {
            re: self.integer(lane),
            im: if is_complex { self.integer(lane + count) } else { IBig::ZERO },
        })
    }

    /// The Gaussian integers, times 2^`unit`.
    pub fn to_balls(&self, unit: i64) -> impl Iterator<Item = Ball> {
        self.gaussians(0..self.width / 2, true).map(move |number| Ball::exact(number, unit))
    }
}
