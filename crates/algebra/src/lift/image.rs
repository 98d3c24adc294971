//! An answer modulo a prime, and the same answer over Q.

use num_bigint::BigInt;
use num_traits::One;
use rayon::prelude::*;

use crate::fraction::Fraction;
use crate::integer::lowest_terms;
use crate::univariate::ModPoly;
use crate::{Error, Polynomial, Rational, Result};

/// The answer to a question modulo one prime: a label, and groups of polynomials.
///
/// Images of good primes have the same label and the same monomials; those of bad primes are
/// outvoted. A group is lifted over one denominator, and fastest if its simplest numbers come first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Image {
    pub(super) shape: Shape,
    pub(super) residues: Vec<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) label: Vec<u32>,
    /// For each group, the number of polynomials up to its end.
    groups: Vec<u32>,
    /// For each polynomial, its number of coefficients.
    lengths: Vec<u32>,
    /// The monomials of all polynomials, or none if they are dense in one variable.
    exponents: Vec<u32>,
}

impl Shape {
    /// For each group, the lengths of its polynomials.
    pub(super) fn groups(&self) -> impl Iterator<Item = &[u32]> {
        let starts = std::iter::once(0).chain(self.groups.iter().copied());
        starts.zip(&self.groups).map(|(start, &end)| &self.lengths[start as usize..end as usize])
    }
}

impl Image {
    /// An image with no numbers yet. The label holds the discrete part of the answer.
    pub fn new(label: Vec<u32>) -> Self {
        Self { shape: Shape { label, ..Shape::default() }, residues: Vec::new() }
    }

    /// Starts a group.
    pub fn start_group(&mut self) {
        self.shape.groups.push(self.shape.lengths.len() as u32);
    }

    /// Adds to the current group a polynomial in one variable, or a list of numbers, highest power first.
    pub fn push(&mut self, coefficients: impl IntoIterator<Item = u32>) {
        let start = self.residues.len();
        self.residues.extend(coefficients);
        self.shape.lengths.push((self.residues.len() - start) as u32);
        self.shape.groups.pop();
        self.start_group();
    }

    /// Adds a group of polynomials in one variable, each given lowest power first.
    pub fn push_group<'a>(&mut self, polynomials: impl IntoIterator<Item = &'a Vec<u32>>) {
        self.start_group();
        for polynomial in polynomials {
            self.push(polynomial.iter().rev().copied());
        }
    }

    /// Adds a polynomial with the given monomials. An image uses either this or [`Image::push`].
    pub fn push_sparse<'a>(
        &mut self,
        monomials: impl IntoIterator<Item = &'a [u32]>,
        coefficients: impl IntoIterator<Item = u32>,
    ) {
        for monomial in monomials {
            self.shape.exponents.extend_from_slice(monomial);
        }
        self.push(coefficients);
    }

    /// The image as words, for an [`ImageStore`]: five lists, each after its length.
    pub fn to_words(&self) -> Vec<u32> {
        let Shape { label, groups, lengths, exponents } = &self.shape;
        let lists = [label, groups, lengths, exponents, &self.residues];
        lists.into_iter().flat_map(|list| std::iter::once(list.len() as u32).chain(list.iter().copied())).collect()
    }

    /// Undoes [`Image::to_words`], or gives `None` if the words are not an image.
    pub fn from_words(mut words: &[u32]) -> Option<Self> {
        let mut list = || {
            let (&length, rest) = words.split_first()?;
            let (list, rest) = rest.split_at_checked(length as usize)?;
            words = rest;
            Some(list.to_vec())
        };
        let shape = Shape { label: list()?, groups: list()?, lengths: list()?, exponents: list()? };
        let residues = list()?;
        let is_whole = shape.groups.is_sorted()
            && shape.groups.last().map_or(0, |&end| end as usize) == shape.lengths.len()
            && shape.lengths.iter().map(|&length| length as usize).sum::<usize>() == residues.len();
        (is_whole && words.is_empty()).then_some(Self { shape, residues })
    }
}

#[doc(hidden)]
impl Image {
    /// The image of one group of polynomials, with no label.
    pub fn of_polynomials<'a>(polynomials: impl IntoIterator<Item = &'a ModPoly>) -> Self {
        let mut image = Self::default();
        image.push_polynomials(polynomials);
        image
    }

    /// The same with another label.
    #[must_use]
    pub fn labelled(mut self, label: Vec<u32>) -> Self {
        self.shape.label = label;
        self
    }

    /// Adds a group of polynomials.
    pub fn push_polynomials<'a>(&mut self, polynomials: impl IntoIterator<Item = &'a ModPoly>) {
        self.start_group();
        for polynomial in polynomials {
            self.push(polynomial.coefficients().iter().rev().copied());
        }
    }
}

/// Keeps images between runs, or shares them between processes that work on one question.
pub trait ImageStore: Send + Sync {
    /// The images of a question with their primes, but for the primes that are `known`.
    ///
    /// # Errors
    /// [`Error::Store`]. A damaged image is no error: leave it out.
    fn load(&self, question: &str, known: &dyn Fn(u32) -> bool) -> Result<Vec<(u32, Image)>>;

    /// Keeps an image.
    ///
    /// # Errors
    /// [`Error::Store`].
    fn save(&self, question: &str, prime: u32, image: &Image) -> Result<()>;

    /// The number of processes that add images at the same time.
    fn tasks(&self) -> usize {
        1
    }
}

/// The numerators of one polynomial, and the place of the first among the numbers of an image.
struct Terms {
    start: usize,
    numerators: Vec<BigInt>,
}

/// Integers over their least common denominator.
#[derive(Clone, Debug)]
pub(super) struct Fractions {
    pub(super) numerators: Vec<BigInt>,
    pub(super) denominator: BigInt,
}

/// What [`lift`](crate::lift) makes of many [`Image`]s.
#[derive(Clone, Debug)]
pub struct Lifted {
    pub(super) shape: Shape,
    pub(super) groups: Vec<Fractions>,
}

impl Lifted {
    /// The label of the images.
    pub fn label(&self) -> &[u32] {
        &self.shape.label
    }

    /// The numbers of each group, in the order in which they were pushed.
    pub fn into_numbers(self) -> Vec<Vec<Rational>> {
        let numbers = |group: &Fractions| {
            let run = |run: &[BigInt]| lowest_terms(&run.iter().collect::<Vec<_>>(), &group.denominator);
            group.numerators.par_chunks(256).flat_map_iter(run).collect()
        };
        self.groups.par_iter().map(numbers).collect()
    }

    /// The polynomials of each group, in the given number of variables.
    pub fn into_polynomials(self, variables: usize) -> Vec<Vec<Polynomial>> {
        let exponents = &self.shape.exponents;
        let count: usize = self.groups.iter().map(|group| group.numerators.len()).sum();
        let is_sparse = count.checked_mul(variables) == Some(exponents.len());
        let polynomial = |Terms { start, numerators }, denominator: &BigInt| {
            if is_sparse {
                let own = exponents[start * variables..][..numerators.len() * variables].to_vec();
                Polynomial::from_parts(variables, own, numerators, denominator.clone())
            } else {
                Polynomial::univariate(numerators, denominator.clone())
            }
        };

        let mut start = 0;
        let mut groups = Vec::new();
        for (lengths, Fractions { numerators, denominator }) in self.shape.groups().zip(self.groups) {
            let mut numerators = numerators.into_iter();
            let mut group = Vec::with_capacity(lengths.len());
            for &length in lengths {
                group.push(Terms { start, numerators: numerators.by_ref().take(length as usize).collect() });
                start += length as usize;
            }
            groups.push((group, denominator));
        }
        let convert = |(group, denominator): (Vec<Terms>, BigInt)| {
            group.into_par_iter().with_min_len(8).map(|terms| polynomial(terms, &denominator)).collect()
        };
        groups.into_par_iter().map(convert).collect()
    }

    /// Multiplies each group by its denominator. A group that held a 1 then has coprime integers.
    #[must_use]
    pub fn without_denominators(mut self) -> Self {
        for group in &mut self.groups {
            group.denominator = BigInt::one();
        }
        self
    }
}

#[doc(hidden)]
impl Lifted {
    /// The polynomials of all groups in one list, each group scaled to integers.
    pub fn into_integer_polynomials(self, variables: usize) -> Vec<Polynomial> {
        self.without_denominators().into_polynomials(variables).into_iter().flatten().collect()
    }

    /// The fractions in lowest terms, of groups that each hold a monic denominator and then numerators.
    pub fn into_fractions(self, variables: usize) -> Result<Vec<Fraction<Polynomial>>> {
        let groups = self.without_denominators().into_polynomials(variables);
        groups.into_iter().map(|group| Fraction::from_parts(group).ok_or(Error::Unlucky)).collect()
    }

    /// The same for one group.
    pub fn into_fraction(self, variables: usize) -> Result<Fraction<Polynomial>> {
        self.into_fractions(variables)?.pop().ok_or(Error::Unlucky)
    }
}
