//! Factors of a polynomial in one variable over Q, by Zassenhaus's method.

mod hensel;
mod modular;
mod quotient;

use num_bigint::BigInt;
use num_traits::{One, Zero};
use rayon::prelude::*;

use hensel::Dense;
use modular::EqualDegree;
pub use modular::root;

use crate::arrange::Arrange;
use crate::lift::fixed_fields_with_roots;
use crate::random::Rng;
use crate::univariate::ModPoly;
use crate::{Context, Draw, Error, Image, Polynomial, PrimeField, Result, lift};

/// A factor of a polynomial in one variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factor {
    /// The factor, with coprime integer coefficients.
    pub polynomial: Polynomial,
    /// Its power in the polynomial.
    pub multiplicity: u32,
    /// False if the search for its own factors was too long, and was given up.
    pub is_irreducible: bool,
}

/// The most products of modular factors that are tried, and the most bits times degree that are lifted.
const SUBSETS: usize = 1 << 16;
const LIFTED_SIZE: u64 = 1 << 20;
/// Above this degree, the factors modulo one prime would take minutes, and none are sought.
const HIGHEST_DEGREE: u32 = 1 << 14;

/// From this degree on, each thread takes a prime.
const IN_PARALLEL_FROM: usize = 100;

/// The factors that are not constant, by ascending degree. The gcd with the `hint` is split off first,
/// which spares the lifting if it leaves two irreducible parts.
pub fn factor(context: &Context, polynomial: &Polynomial, hint: &Polynomial) -> Result<Vec<Factor>> {
    let mut factors = Vec::new();
    for (part, multiplicity) in squarefree_decomposition(context, polynomial, hint)? {
        let found = squarefree_factors(context, part)?;
        factors.extend(found.into_iter().map(|factor| Factor { multiplicity, ..factor }));
    }
    factors.arrange_by_key(|Factor { polynomial, .. }| (polynomial.degree_in(0), polynomial.norm(), dense(polynomial)));
    Ok(factors)
}

/// Coprime squarefree polynomials with their multiplicities. Each divides the hint, or is prime to it.
pub fn squarefree_decomposition(
    context: &Context,
    polynomial: &Polynomial,
    hint: &Polynomial,
) -> Result<Vec<(Polynomial, u32)>> {
    let lifted = lift(context, "factoring", &format_args!("{polynomial}; {hint}"), |draw| {
        let parts = squarefree_parts(polynomial.residues(draw.field())?, &hint.residues(draw.field())?)?;
        let mut image = Image::new(parts.iter().map(|(_, multiplicity)| *multiplicity).collect());
        for (part, _) in &parts {
            image.push_polynomials([part]);
        }
        Ok(image)
    })?;
    let multiplicities = lifted.label().to_vec();
    Ok(lifted.into_integer_polynomials(1).into_iter().zip(multiplicities).collect())
}

/// The same modulo a prime.
fn squarefree_parts(polynomial: ModPoly, hint: &ModPoly) -> Result<Vec<(ModPoly, u32)>> {
    let mut parts = Vec::new();
    let mut rest = polynomial.monic();
    // The product of the factors whose multiplicity is at least the one at hand.
    let mut distinct = rest.squarefree()?;
    let mut multiplicity = 1;
    while !distinct.is_constant() {
        // One root has all the degree that is left, which may be in the millions.
        if distinct.degree() == 1 {
            multiplicity += rest.degree() as u32 - 1;
            rest = distinct.clone();
        }
        rest = rest.exact_quotient(&distinct)?;
        let repeated = rest.gcd(&distinct);
        let part = distinct.exact_quotient(&repeated)?;
        let hinted = hint.gcd(&part);
        let halves = [part.exact_quotient(&hinted)?, hinted];
        parts.extend(halves.into_iter().filter(|half| !half.is_constant()).map(|half| (half, multiplicity)));
        distinct = repeated;
        multiplicity += 1;
    }
    Ok(parts)
}

fn dense(polynomial: &Polynomial) -> Dense {
    let mut coefficients = vec![BigInt::ZERO; polynomial.degree_in(0) as usize + 1];
    for (power, coefficient) in polynomial.integer_terms() {
        coefficients[power[0] as usize] = coefficient.clone();
    }
    coefficients
}

fn simple(polynomial: Polynomial, is_irreducible: bool) -> Factor {
    Factor { polynomial, multiplicity: 1, is_irreducible }
}

/// The factors of a primitive squarefree polynomial.
fn squarefree_factors(context: &Context, polynomial: Polynomial) -> Result<Vec<Factor>> {
    let degree = polynomial.degree_in(0);
    if degree == 1 {
        return Ok(vec![simple(polynomial, true)]);
    } else if polynomial.coefficient(&[0]).is_zero() {
        let t = Polynomial::variable(1, 0);
        let mut factors = squarefree_factors(context, polynomial.exact_quotient(&t)?.ok_or(Error::Unlucky)?)?;
        factors.push(simple(t, true));
        return Ok(factors);
    } else if degree > HIGHEST_DEGREE {
        return Ok(vec![simple(polynomial, false)]);
    }
    let survey = Survey::of(context, &polynomial)?;
    if survey.proves_irreducible() {
        return Ok(vec![simple(polynomial, true)]);
    }
    // Mignotte's bound, for a factor that is scaled to the leading coefficient.
    let bits = polynomial.norm().bits() + u64::from(degree) + 2;
    let Some((field, parts)) = survey.fewest.filter(|_| bits * u64::from(degree) <= LIFTED_SIZE) else {
        return Ok(vec![simple(polynomial, false)]);
    };
    let mut draw = Draw::over(field, Rng::new(0));
    let modular: Vec<ModPoly> = parts.into_iter().flat_map(|part| part.split(&mut draw)).collect();
    let (ring, lifted) = hensel::lift_factors(context, field, &dense(&polynomial), &modular, bits)?;
    recombine(context, polynomial, &ring, lifted, &survey.is_possible_degree)
}

/// The degrees of the factors modulo several primes. The primes are fixed, so that a search that is
/// given up is given up for every seed.
struct Survey {
    /// The degree of a true factor is a sum of degrees of factors modulo every prime.
    is_possible_degree: Vec<bool>,
    /// The factorisation with the fewest factors.
    fewest: Option<(PrimeField, Vec<EqualDegree>)>,
}

impl Survey {
    fn of(context: &Context, polynomial: &Polynomial) -> Result<Self> {
        let degree = polynomial.degree_in(0) as usize;
        let mut survey = Self { is_possible_degree: vec![true; degree + 1], fewest: None };
        let modulo = |&field: &PrimeField| {
            let residues = polynomial.residues(field)?.monic();
            let is_faithful = residues.degree() == degree && residues.squarefree()? == residues;
            is_faithful.then(|| Ok((field, modular::by_degree(context, residues)?))).transpose()
        };
        let mut fields = fixed_fields_with_roots().take(if degree < 16 { 6 } else { 24 }).peekable();
        let abreast = if degree < IN_PARALLEL_FROM { 1 } else { rayon::current_num_threads() };
        // More primes than were needed for a proof change nothing, so the outcome does not depend on the threads.
        while fields.peek().is_some() && !survey.proves_irreducible() {
            let some: Vec<PrimeField> = fields.by_ref().take(abreast).collect();
            for (field, parts) in some.par_iter().map(modulo).collect::<Result<Vec<_>>>()?.into_iter().flatten() {
                survey.add(field, parts);
            }
        }
        Ok(survey)
    }

    fn add(&mut self, field: PrimeField, parts: Vec<EqualDegree>) {
        let mut is_sum = vec![false; self.is_possible_degree.len()];
        is_sum[0] = true;
        for degree in parts.iter().flat_map(|part| std::iter::repeat_n(part.degree, part.count())) {
            for sum in (degree..is_sum.len()).rev() {
                is_sum[sum] |= is_sum[sum - degree];
            }
        }
        for (is_possible, is_sum) in self.is_possible_degree.iter_mut().zip(is_sum) {
            *is_possible &= is_sum;
        }
        let count = |parts: &[EqualDegree]| parts.iter().map(EqualDegree::count).sum::<usize>();
        if self.fewest.as_ref().is_none_or(|(_, fewest)| count(&parts) < count(fewest)) {
            self.fewest = Some((field, parts));
        }
    }

    fn proves_irreducible(&self) -> bool {
        !self.is_possible_degree[1..self.is_possible_degree.len() - 1].contains(&true)
    }
}

/// Tries the products of the lifted factors, the smallest sets first.
fn recombine(
    context: &Context,
    mut rest: Polynomial,
    ring: &hensel::Ring,
    mut factors: Vec<Dense>,
    is_possible_degree: &[bool],
) -> Result<Vec<Factor>> {
    let mut found = Vec::new();
    let mut subset = vec![0];
    let mut budget = SUBSETS;
    // Of two complementary factors, one takes at most half of the modular ones.
    while 2 * subset.len() <= factors.len() && budget > 0 {
        context.check()?;
        budget -= 1;
        let chosen: Vec<&Dense> = subset.iter().map(|&i| &factors[i]).collect();
        if is_possible_degree[chosen.iter().map(|factor| factor.len() - 1).sum::<usize>()]
            && let Some(candidate) = candidate(&rest, ring, &chosen)
            && let Some(quotient) = rest.exact_quotient(&candidate)?
        {
            found.push(simple(candidate, true));
            rest = quotient;
            for &index in subset.iter().rev() {
                factors.remove(index);
            }
            subset = (0..subset.len()).collect();
        } else {
            subset = next_subset(&subset, factors.len());
        }
    }
    found.push(simple(rest, budget > 0));
    Ok(found)
}

/// The integer polynomial that some monic modular factors of f stand for, unless its constant term shows
/// that it is no factor. Times the leading coefficient of f, a true factor has integer coefficients.
fn candidate(f: &Polynomial, ring: &hensel::Ring, factors: &[&Dense]) -> Option<Polynomial> {
    let lead = f.leading_coefficient().to_integer();
    let constant = factors.iter().fold(lead.clone(), |product, factor| ring.nearest(product * &factor[0]));
    if constant.is_zero() || !(f.coefficient(&[0]).to_integer() * &lead % constant).is_zero() {
        return None;
    }
    let product = factors.iter().fold(vec![lead], |product, factor| ring.multiply(&product, factor));
    Some(
        Polynomial::univariate(product.into_iter().rev().map(|c| ring.nearest(c)).collect(), BigInt::one()).primitive(),
    )
}

/// The next subset of `0..count` of this size, or the first of the next size.
fn next_subset(subset: &[usize], count: usize) -> Vec<usize> {
    let can_move = |&place: &usize| subset[place] + 1 < subset.get(place + 1).copied().unwrap_or(count);
    match (0..subset.len()).find(can_move) {
        Some(place) => (0..place).chain([subset[place] + 1]).chain(subset[place + 1..].iter().copied()).collect(),
        None => (0..=subset.len()).collect(),
    }
}
