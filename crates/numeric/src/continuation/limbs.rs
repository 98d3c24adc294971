//! Sums of products of integers, in place. This is the inner loop of a Taylor series.

use dashu_int::{IBig, Sign, UBig, Word};

use crate::ball::Integer;

type Wide = dashu_int::DoubleWord;

/// From this many words in both factors, dashu's multiplication beats the schoolbook's.
const LONG: usize = 48;

/// An integer that is borrowed as its sign and its words, lowest first.
#[derive(Clone, Copy)]
pub(super) struct Signed<'a> {
    is_negative: bool,
    words: &'a [Word],
}

impl<'a> From<&'a IBig> for Signed<'a> {
    fn from(number: &'a IBig) -> Self {
        let (sign, words) = number.as_sign_words();
        Self { is_negative: sign == Sign::Negative, words }
    }
}

impl Signed<'_> {
    fn negated(self) -> Self {
        Self { is_negative: !self.is_negative, ..self }
    }
}

/// A sum, as its positive and its negative terms.
#[derive(Clone, Default)]
struct Sum([Vec<Word>; 2]);

impl Sum {
    /// Adds a·b, but for the products of words whose places sum to less than `skipped`.
    #[inline]
    fn add_product(&mut self, a: Signed, b: Signed, skipped: usize) {
        let (short, long) = if a.words.len() < b.words.len() { (a.words, b.words) } else { (b.words, a.words) };
        if short.is_empty() {
            return;
        }
        let sum = &mut self.0[usize::from(a.is_negative != b.is_negative)];
        // One more word takes the carries of any number of terms that there can be time for.
        if sum.len() <= short.len() + long.len() {
            sum.resize(short.len() + long.len() + 1, 0);
        }
        if short.len() >= LONG && skipped == 0 {
            return add_multiple(sum, 1, (UBig::from_words(short) * UBig::from_words(long)).as_words());
        }
        for (place, &word) in short.iter().enumerate().skip((skipped + 1).saturating_sub(long.len())) {
            let first = skipped.saturating_sub(place);
            add_multiple(&mut sum[place + first..], word, &long[first..]);
        }
    }

    /// The sum without so many of its lowest words, to within one unit. It starts again from zero.
    fn take(&mut self, dropped: usize) -> IBig {
        let [positive, negative] =
            self.0.each_ref().map(|words| UBig::from_words(words.get(dropped..).unwrap_or_default()));
        for words in &mut self.0 {
            words.fill(0);
        }
        IBig::from(positive) - negative
    }
}

/// `sum` += `factor`·`words`, where the sum has room.
#[inline]
fn add_multiple(sum: &mut [Word], factor: Word, words: &[Word]) {
    let (low, high) = sum.split_at_mut(words.len());
    let mut carry = 0;
    for (place, &word) in low.iter_mut().zip(words) {
        let wide = Wide::from(factor) * Wide::from(word) + Wide::from(*place) + Wide::from(carry);
        (*place, carry) = (wide as Word, (wide >> Word::BITS) as Word);
    }
    for place in high {
        let (total, overflows) = place.overflowing_add(carry);
        *place = total;
        if !overflows {
            break;
        }
        carry = 1;
    }
}

/// A sum of products of Gaussian integers.
#[derive(Clone, Default)]
pub(super) struct Accumulator {
    re: Sum,
    im: Sum,
}

impl Accumulator {
    /// Adds a·b. With `dropped` words to be cut off later, what is far below those is left out: that changes each
    /// part by less than `dropped`²/2^`Word::BITS` units of what is kept.
    #[inline]
    pub(super) fn add_product(&mut self, [a_re, a_im]: [Signed; 2], b: &Integer, dropped: usize) {
        let skipped = dropped.saturating_sub(2);
        let (b_re, b_im) = (Signed::from(&b.re), Signed::from(&b.im));
        self.re.add_product(a_re, b_re, skipped);
        self.re.add_product(a_im.negated(), b_im, skipped);
        self.im.add_product(a_re, b_im, skipped);
        self.im.add_product(a_im, b_re, skipped);
    }

    /// The sum without so many of its lowest words. It starts again from zero.
    pub(super) fn take(&mut self, dropped: usize) -> Integer {
        Integer { re: self.re.take(dropped), im: self.im.take(dropped) }
    }
}

/// A polynomial at 0, 1, 2, … in turn, by its differences. Those are in two's complement, all of one length.
pub(super) struct Stepper {
    length: usize,
    differences: Vec<Word>,
    /// The absolute value at the current point, without its leading zeros.
    size: Vec<Word>,
    is_negative: bool,
}

impl Stepper {
    /// From the values at the first points, one more than the degree. It is right at the first 2³² points.
    pub(super) fn new(mut values: Vec<IBig>) -> Self {
        for done in 1..values.len() {
            for index in (done..values.len()).rev() {
                values[index] = &values[index] - &values[index - 1];
            }
        }
        while values.pop_if(|last| last.is_zero()).is_some() {}
        let longest = values.iter().map(|value| value.as_sign_words().1.len()).max();
        let length = longest.map_or(0, |longest| longest + (32 * values.len()).div_ceil(Word::BITS as usize));
        let mut differences = vec![0; length * values.len()];
        for (words, value) in differences.chunks_exact_mut(length.max(1)).zip(&values) {
            let value = Signed::from(value);
            words[..value.words.len()].copy_from_slice(value.words);
            if value.is_negative {
                negate(words);
            }
        }
        let mut stepper = Self { length, differences, size: Vec::new(), is_negative: false };
        stepper.read();
        stepper
    }

    pub(super) fn value(&self) -> Signed<'_> {
        Signed { is_negative: self.is_negative, words: &self.size }
    }

    /// Moves to the next point.
    pub(super) fn advance(&mut self) {
        if self.differences.len() > self.length {
            for start in (self.length..self.differences.len()).step_by(self.length) {
                let (lower, higher) = self.differences[start - self.length..].split_at_mut(self.length);
                let mut carry = false;
                for (word, &other) in lower.iter_mut().zip(&*higher) {
                    (*word, carry) = word.carrying_add(other, carry);
                }
            }
            self.read();
        }
    }

    fn read(&mut self) {
        self.size.clear();
        self.size.extend_from_slice(&self.differences[..self.length]);
        self.is_negative = self.size.last().is_some_and(|top| top >> (Word::BITS - 1) == 1);
        if self.is_negative {
            negate(&mut self.size);
        }
        while self.size.pop_if(|top| *top == 0).is_some() {}
    }
}

fn negate(words: &mut [Word]) {
    let mut carry = true;
    for word in words {
        (*word, carry) = (!*word).carrying_add(0, carry);
    }
}
