//! Hilbert series.

use std::collections::BTreeMap;

use manin_algebra::{BigInt, MonomialOrder};
use num_bigint::BigUint;
use num_traits::{One, Zero};

use crate::staircase::{self, divides};

/// The series Σ dim(degree k)·zᵏ of a graded quotient, as N(z)/Π(1 − z^wᵢ) over the weights wᵢ.
///
/// ```
/// use manin_algebra::MonomialOrder;
/// use manin_groebner::HilbertSeries;
///
/// let series = HilbertSeries::complete_intersection(&MonomialOrder::grevlex(3), &[2, 2, 2]);
/// assert_eq!(series.expansion().take(5).map(|n| n.to_string()).collect::<Vec<_>>(), ["1", "3", "3", "1", "0"]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HilbertSeries {
    order: MonomialOrder,
    numerator: Numerator,
}

/// Coefficients by degree, none of them zero.
type Numerator = BTreeMap<u64, BigInt>;

/// `target` ← `target` ± z^`shift`·`other`.
fn add_shifted(target: &mut Numerator, is_positive: bool, shift: u64, other: &Numerator) {
    for (degree, coefficient) in other {
        let degree = degree.saturating_add(shift);
        let sum = target.entry(degree).or_default();
        if is_positive {
            *sum += coefficient
        } else {
            *sum -= coefficient
        }
        if sum.is_zero() {
            target.remove(&degree);
        }
    }
}

/// Π (1 − z^degree).
fn product(degrees: impl Iterator<Item = u64>) -> Numerator {
    degrees.fold(Numerator::from([(0, BigInt::one())]), |product, degree| {
        let mut next = product.clone();
        add_shifted(&mut next, false, degree, &product);
        next
    })
}

/// The numerator for a monomial ideal, from N(I) = N(I + p) + z^deg(p)·N(I : p) with p a power of
/// the commonest variable.
fn numerator(order: &MonomialOrder, generators: Vec<Vec<u32>>) -> Numerator {
    let (mut total, mut pending) = (Numerator::new(), vec![(0u64, generators)]);
    while let Some((shift, generators)) = pending.pop() {
        let mut generators = staircase::minimal(generators);
        let count = |variable: &usize| generators.iter().filter(|m| m[*variable] > 0).count();
        let Some(variable) = (0..order.variables()).max_by_key(count).filter(|variable| count(variable) > 1) else {
            add_shifted(&mut total, true, shift, &product(generators.iter().map(|m| order.degree(m))));
            continue;
        };
        let mixed = generators.iter().filter(|m| m[variable] > 0 && m.iter().filter(|&&e| e > 0).count() > 1);
        let mut exponents: Vec<u32> = mixed.map(|m| m[variable]).collect();
        exponents.sort_unstable();
        let mut pivot = vec![0; order.variables()];
        pivot[variable] = exponents[exponents.len() / 2];
        let colon = generators.iter().map(|m| m.iter().zip(&pivot).map(|(a, b)| a.saturating_sub(*b)).collect());
        pending.push((shift.saturating_add(order.degree(&pivot)), colon.collect()));
        generators.retain(|m| !divides(&pivot, m));
        generators.push(pivot);
        pending.push((shift, generators));
    }
    total
}

impl HilbertSeries {
    /// The series of the quotient by a regular sequence of the given weighted degrees.
    pub fn complete_intersection(order: &MonomialOrder, degrees: &[u64]) -> Self {
        Self { order: order.clone(), numerator: product(degrees.iter().copied()) }
    }

    pub(crate) fn of_monomials(order: &MonomialOrder, generators: Vec<Vec<u32>>) -> Self {
        Self { order: order.clone(), numerator: numerator(order, generators) }
    }

    /// The terms of N(z), as degree and coefficient, ascending.
    pub fn numerator(&self) -> impl Iterator<Item = (u64, &BigInt)> {
        self.numerator.iter().map(|(degree, coefficient)| (*degree, coefficient))
    }

    /// The weights wᵢ.
    pub fn weights(&self) -> &[u32] {
        self.order.weights()
    }

    /// The dimensions in degree 0, 1, 2 and so on, without end.
    pub fn expansion(&self) -> impl Iterator<Item = BigInt> {
        // Each division by 1 − z^w remembers its last w outputs.
        let mut memories = vec![std::collections::VecDeque::<BigInt>::new(); self.weights().len()];
        (0..u64::MAX).map(move |degree| {
            let mut value = self.numerator.get(&degree).cloned().unwrap_or_default();
            for (memory, &weight) in memories.iter_mut().zip(self.weights()) {
                if memory.len() == weight as usize {
                    value += memory.pop_front().unwrap_or_default();
                }
                memory.push_back(value.clone());
            }
            value
        })
    }

    /// The Krull dimension of the quotient, or `None` for the zero ring.
    pub fn krull_dimension(&self) -> Option<usize> {
        let variables = self.weights().len();
        self.taylor_at_one().take(variables + 1).position(|c| !c.is_zero()).map(|order| variables - order)
    }

    /// The dimension of the quotient as a vector space, or `None` if it is infinite.
    pub fn total(&self) -> Option<BigUint> {
        let weights: BigUint = self.weights().iter().map(|&weight| BigUint::from(weight)).product();
        let leading = self.taylor_at_one().nth(self.weights().len())?;
        self.krull_dimension().is_none_or(|dimension| dimension == 0).then(|| leading.magnitude() / weights)
    }

    /// The Taylor coefficients of N at z = 1.
    fn taylor_at_one(&self) -> impl Iterator<Item = BigInt> {
        let mut terms = self.numerator.clone();
        (0u64..).map(move |order| {
            let sum = terms.values().sum();
            terms.iter_mut().for_each(|(degree, term)| *term = &*term * degree.saturating_sub(order) / (order + 1));
            sum
        })
    }

    /// The same numerator over other weights.
    pub(crate) fn over(self, order: &MonomialOrder) -> Self {
        Self { order: order.clone(), ..self }
    }

    /// Accounts for a new monomial m, given the generators of the old ideal's quotient by m.
    pub(crate) fn add_monomial(&mut self, monomial: &[u32], colon: Vec<Vec<u32>>) {
        add_shifted(&mut self.numerator, false, self.order.degree(monomial), &numerator(&self.order, colon));
    }

    /// The least degree in which this series differs from another, and by how much it is larger.
    pub(crate) fn first_excess(&self, other: &Self) -> Option<(u64, BigInt)> {
        let mut difference = self.numerator.clone();
        add_shifted(&mut difference, false, 0, &other.numerator);
        difference.pop_first()
    }
}
