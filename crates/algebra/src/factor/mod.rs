//! Factors of a polynomial in one variable over Q, by Zassenhaus's method.

mod hensel;
mod modular;

use num_bigint::BigInt;
use num_traits::{One, Zero};

pub use modular::root;

use crate::lift::fixed_fields;
use crate::random::Rng;
use crate::{Context, Draw, Error, Image, Polynomial, PrimeField, Result, lift, univariate};

/// A factor with coprime integer coefficients.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Factor {
    pub polynomial: Polynomial,
    pub multiplicity: u32,
    /// False if the search for its own factors was too long, and was given up.
    pub is_irreducible: bool,
}

/// The most products of modular factors that are tried, and the most bits times degree that are lifted.
const SUBSETS: usize = 1 << 16;
const LIFTED_SIZE: u64 = 1 << 20;

/// The factors that are not constant, by ascending degree. The gcd with the `hint` is split off first,
/// which spares the lifting if it leaves two irreducible parts.
pub fn factor(context: &Context, polynomial: &Polynomial, hint: &Polynomial) -> Result<Vec<Factor>> {
    let lifted = lift(context, "factoring", &format_args!("{polynomial}; {hint}"), |draw| {
        let (field, mut parts, mut multiplicities) = (draw.field(), Vec::new(), Vec::new());
        let (mut rest, hint) = (univariate::monic(field, polynomial.residues(field)?), hint.residues(field)?);
        let mut distinct = univariate::squarefree(field, rest.clone())?;
        for multiplicity in 1.. {
            if distinct.len() <= 1 {
                break;
            }
            rest = univariate::exact_quotient(field, rest, &distinct)?;
            let repeated = univariate::gcd(field, rest.clone(), distinct.clone());
            let part = univariate::exact_quotient(field, std::mem::replace(&mut distinct, repeated), &distinct)?;
            let hinted = univariate::gcd(field, hint.clone(), part.clone());
            parts.extend(
                [univariate::exact_quotient(field, part, &hinted)?, hinted].into_iter().filter(|part| part.len() > 1),
            );
            multiplicities.resize(parts.len(), multiplicity);
        }
        let mut image = Image::new(multiplicities);
        parts.iter().for_each(|part| image.push_group([part]));
        Ok(image)
    })?;
    let (multiplicities, mut factors) = (lifted.label().to_vec(), Vec::new());
    for (part, multiplicity) in
        lifted.without_denominators().into_polynomials(1).concat().into_iter().zip(multiplicities)
    {
        let found = squarefree_factors(context, part)?.into_iter();
        factors.extend(found.map(|(polynomial, is_irreducible)| Factor { polynomial, multiplicity, is_irreducible }));
    }
    factors.sort_by_cached_key(|factor| {
        (factor.polynomial.degree_in(0), factor.polynomial.norm(), dense(&factor.polynomial))
    });
    Ok(factors)
}

/// The integer coefficients, lowest first.
fn dense(polynomial: &Polynomial) -> Vec<BigInt> {
    let mut coefficients = vec![BigInt::ZERO; polynomial.degree_in(0) as usize + 1];
    polynomial.integer_terms().for_each(|(power, n)| coefficients[power[0] as usize] = n.clone());
    coefficients
}

/// The factors of a primitive squarefree polynomial, each with whether it is irreducible.
fn squarefree_factors(context: &Context, polynomial: Polynomial) -> Result<Vec<(Polynomial, bool)>> {
    let degree = polynomial.degree_in(0) as usize;
    if degree > 1 && polynomial.coefficient(&[0]).is_zero() {
        let t = Polynomial::variable(1, 0);
        return Ok([
            vec![(t.clone(), true)],
            squarefree_factors(context, polynomial.exact_quotient(&t)?.ok_or(Error::Unlucky)?)?,
        ]
        .concat());
    }
    // The degree of a true factor is a sum of degrees of factors modulo every prime. The primes are
    // fixed, so that a search that is given up is given up for every seed.
    let (mut possible, mut best) = (vec![true; degree + 1], None::<(usize, PrimeField, modular::ByDegree)>);
    for field in fixed_fields().take(if degree < 16 { 6 } else { 24 }) {
        let residues = univariate::monic(field, polynomial.residues(field)?);
        if residues.len() <= degree || univariate::squarefree(field, residues.clone())? != residues {
            continue;
        }
        let (parts, mut sums) = (modular::by_degree(context, field, residues)?, vec![false; degree + 1]);
        let sizes: Vec<usize> =
            parts.iter().flat_map(|(size, product)| vec![*size; (product.len() - 1) / size]).collect();
        sums[0] = true;
        sizes.iter().for_each(|&size| (size..=degree).rev().for_each(|sum| sums[sum] |= sums[sum - size]));
        possible.iter_mut().zip(sums).for_each(|(possible, is_sum)| *possible &= is_sum);
        if !possible[1..degree].contains(&true) {
            return Ok(vec![(polynomial, true)]);
        }
        best = best.filter(|best| best.0 <= sizes.len()).or(Some((sizes.len(), field, parts)));
    }
    // Mignotte's bound, for a factor that is scaled to the leading coefficient.
    let bits = polynomial.norm().bits() + degree as u64 + 2;
    let Some((_, field, parts)) = best.filter(|_| bits * degree as u64 <= LIFTED_SIZE) else {
        return Ok(vec![(polynomial, false)]);
    };
    let mut draw = Draw::over(field, Rng::new(0));
    let factors: Vec<Vec<u32>> =
        parts.into_iter().flat_map(|(size, product)| modular::of_equal_degree(&mut draw, product, size)).collect();
    let (ring, factors) = hensel::lift_factors(context, field, &dense(&polynomial), &factors, bits)?;
    recombine(context, polynomial, &ring, factors, &possible)
}

/// Tries the products of the lifted factors, the smallest sets first.
fn recombine(
    context: &Context,
    mut rest: Polynomial,
    ring: &hensel::Ring,
    mut factors: Vec<Vec<BigInt>>,
    possible: &[bool],
) -> Result<Vec<(Polynomial, bool)>> {
    let (mut found, mut subset, mut budget) = (Vec::new(), vec![0], SUBSETS);
    while 2 * subset.len() <= factors.len() && budget > 0 {
        context.check()?;
        budget -= 1;
        let (lead, constant) = (rest.leading_coefficient().to_integer(), rest.coefficient(&[0]).to_integer());
        let own_constant =
            || ring.nearest(subset.iter().fold(lead.clone(), |product, &i| ring.nearest(product * &factors[i][0])));
        let is_plausible = possible[subset.iter().map(|&i| factors[i].len() - 1).sum::<usize>()]
            && Some(own_constant()).is_some_and(|own| !own.is_zero() && (constant * &lead % own).is_zero());
        if is_plausible {
            let product = subset.iter().fold(vec![lead], |product, &i| ring.multiply(&product, &factors[i]));
            let candidate =
                Polynomial::univariate(product.into_iter().rev().map(|c| ring.nearest(c)).collect(), BigInt::one())
                    .primitive();
            if let Some(quotient) = rest.exact_quotient(&candidate)? {
                subset.iter().rev().for_each(|&i| drop(factors.remove(i)));
                found.push((candidate, true));
                (rest, subset) = (quotient, (0..subset.len()).collect());
                continue;
            }
        }
        // The next subset of this size, or the first of the next size.
        match (0..subset.len()).find(|&i| subset[i] + 1 < subset.get(i + 1).copied().unwrap_or(factors.len())) {
            Some(i) => subset = (0..i).chain([subset[i] + 1]).chain(subset[i + 1..].iter().copied()).collect(),
            None => subset = (0..=subset.len()).collect(),
        }
    }
    found.push((rest, budget > 0));
    Ok(found)
}
