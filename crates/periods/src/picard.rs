//! All Hodge classes of a hypersurface, from the primitive ones: the Picard lattice of a surface, its rational curves, and
//! the special cycles of a cubic fourfold.
//!
//! Let h be the class of a linear section, with h² = D. The middle homology is unimodular, so it is spanned by h, the
//! primitive lattice P and one class (h + p)/D, where p/D generates the dual of P modulo P. Every class is then
//! (k·h + y)/D with y = k·p modulo D·P, and has the degree k. It is a Hodge class if y is one.

use manin_algebra::{BigInt, Context};
use manin_brieskorn::Fibration;
use manin_numeric::Matrix;
use manin_numeric::internal::inverse;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::integers::{IntegerMatrix, add_multiple, clear_column, columns, combine, dot, from_balls, gram, identity};
use crate::short_vectors::Definite;
use crate::{Error, Result};

/// The search for curves visits at most so many nodes, which takes about a minute.
const MAX_CURVE_NODES: u64 = 1 << 31;
/// That for special cycles, which nobody has asked to wait for, visits at most so many for each bound.
const MAX_SPECIAL_NODES: u64 = 1 << 22;
/// Discriminants are listed up to this, where the lattice is small enough.
const SPECIAL_BOUND: i64 = 100;

/// The Hodge classes of middle dimension that a search has found, with the class h of a linear section. For a surface
/// this is the Picard lattice.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HodgeLattice {
    /// The intersection matrix of a basis whose first element is h. The rest is reduced modulo h.
    pub gram: IntegerMatrix,
    /// For each element x of that basis, the coordinates of the primitive cycle (h·h)·x − (x·h)·h.
    pub primitive_parts: IntegerMatrix,
    /// For a cubic fourfold, the discriminants of its special cycles.
    pub special: Option<SpecialCycles>,
}

/// The discriminants of the saturated lattices of rank 2 that hold h. The fourfold lies on Hassett's divisor of each.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SpecialCycles {
    /// Those up to the bound, ascending.
    pub discriminants: Vec<u64>,
    /// A large lattice has too many vectors for a high bound. It is `None` if there are no others.
    pub bound: Option<u64>,
}

/// The numbers of a hypersurface of even dimension that misses the singular points of its space.
pub(crate) struct Polarisation {
    /// D.
    square: i64,
    /// The canonical class of a surface is this multiple of h.
    pub(crate) canonical: Option<i64>,
    is_cubic_fourfold: bool,
}

impl Polarisation {
    /// `None` for any other variety.
    pub(crate) fn of(hypersurface: &Fibration) -> Option<Self> {
        let (weights, degree) = (hypersurface.weights(), hypersurface.degree() as i64);
        let product = weights.iter().try_fold(1i64, |product, &weight| product.checked_mul(weight.into()))?;
        let are_coprime = weights.iter().enumerate().all(|(i, a)| weights[..i].iter().all(|b| a.gcd(b) == 1));
        let is_even = hypersurface.is_projective() && weights.len() >= 4 && weights.len().is_multiple_of(2);
        // In a higher dimension with weights, the power of the hyperplane class may be a multiple of another.
        (is_even && are_coprime && degree % product == 0 && (weights.len() == 4 || product == 1)).then(|| Self {
            square: degree / product,
            canonical: (weights.len() == 4).then(|| degree - weights.iter().map(|&own| i64::from(own)).sum::<i64>()),
            is_cubic_fourfold: weights.len() == 6 && degree == 3,
        })
    }

    pub(crate) fn is_surface(&self) -> bool {
        self.canonical.is_some()
    }

    /// The p above. The class (h + p)/D must have a whole square, whose parity on a surface is that of the canonical
    /// class, by Wu's formula. `None` unless that fixes p up to its sign, which changes no lattice.
    fn glue(&self, intersection: &IntegerMatrix, context: &Context) -> Result<Option<Vec<BigInt>>> {
        /// The inverse is a matrix of small fractions.
        const BITS: u32 = 128;
        let (size, square) = (intersection.len(), BigInt::from(self.square));
        let form = columns(intersection, size);
        let Some(dual) = inverse(&form, BITS, || form.inverse(4 * BITS).ok(), context)? else { return Ok(None) };
        let multiple = Matrix::from_fn(size, size, |i, j| dual[(i, j)].mul(&self.square.into(), 2 * BITS));
        let Some(dual) = from_balls(&multiple) else { return Ok(None) };
        // In a cyclic group, some sum of an element and a multiple of another generates all that the two do.
        let content = |vector: &Vec<BigInt>| vector.iter().fold(square.clone(), |common, entry| common.gcd(entry));
        let mut generator = vec![BigInt::ZERO; size];
        for other in &dual {
            let sums = (0..self.square)
                .map(|factor| combine(&[vec![1.into(), factor.into()]], &[generator.clone(), other.clone()]));
            generator = sums.flatten().min_by_key(content).unwrap_or(generator);
        }
        let norm = dot(&combine(std::slice::from_ref(&generator), intersection)[0], &generator);
        let fits = |factor: &i64| {
            let (own, rest) = (&norm * (factor * factor) + &square).div_rem(&(&square * &square));
            rest.is_zero() && self.canonical.is_none_or(|canonical| (own - canonical).is_even())
        };
        let factors: Vec<i64> =
            (1..=(self.square / 2).max(1)).filter(|own| own.gcd(&self.square) == 1).filter(fits).collect();
        let [factor] = factors[..] else { return Ok(None) };
        Ok(content(&generator).is_one().then(|| generator.iter().map(|entry| entry * factor).collect()))
    }

    /// The least positive degree of a Hodge class, after the coordinates of its y in some primitive Hodge cycles.
    fn least_degree(&self, cycles: &IntegerMatrix, glue: &[BigInt]) -> Vec<BigInt> {
        let (size, square) = (glue.len(), BigInt::from(self.square));
        // Each row is Σ cᵢ·cycleᵢ − k·p, and then the cᵢ and k. Those that are 0 modulo D are left.
        let vectors = cycles.iter().cloned().chain([glue.iter().map(|entry| -entry).collect()]);
        let mut rows: IntegerMatrix =
            vectors.zip(identity(cycles.len() + 1)).map(|(own, tag)| [own, tag].concat()).collect();
        let width = size + cycles.len() + 1;
        let mut last = Vec::new();
        for column in (0..size).chain([width - 1]) {
            for entry in rows.iter_mut().flatten() {
                *entry = entry.mod_floor(&square);
            }
            rows.push((0..width).map(|own| &square * u8::from(own == column)).collect());
            last = clear_column(&mut rows, column).unwrap_or_default();
        }
        last.split_off(size)
    }

    /// `None` if the class (h + p)/D is not known, or the cycles are not definite as Hodge cycles are.
    pub(crate) fn lattice(
        &self,
        cycles: &IntegerMatrix,
        intersection: &IntegerMatrix,
        context: &Context,
    ) -> Result<Option<HodgeLattice>> {
        let Some(glue) = self.glue(intersection, context)? else { return Ok(None) };
        let (rank, square) = (cycles.len(), BigInt::from(self.square));
        // Modulo h the lattice is spanned by the primitive cycles and a class of least degree. A row has its y, and then k.
        let mut rows = identity(rank + 1);
        for entry in rows.iter_mut().flatten() {
            *entry *= &square;
        }
        rows[rank] = self.least_degree(cycles, &glue);
        let basis: IntegerMatrix = (0..rank).filter_map(|column| clear_column(&mut rows, column)).collect();
        let form = gram(cycles, intersection);
        let Some(change) = Definite::new(&gram(&basis, &form)).map(|own| own.reduced()) else { return Ok(None) };

        let mut classes = vec![[vec![BigInt::ZERO; rank], vec![square.clone()]].concat()];
        for mut class in combine(&change, &basis) {
            // Adding h and changing the sign bring the degree between 0 and D/2.
            let shift = (&class[rank] + self.square / 2).div_floor(&square);
            add_multiple(&mut class, &-shift, &classes[0]);
            classes.push(if class[rank].is_negative() { class.iter().map(|entry| -entry).collect() } else { class });
        }
        let entry =
            |a: &Vec<BigInt>, b: &Vec<BigInt>, own: BigInt| (&a[rank] * &b[rank] * &square + own) / (&square * &square);
        let row =
            |(a, own): (&Vec<BigInt>, Vec<BigInt>)| classes.iter().zip(own).map(|(b, own)| entry(a, b, own)).collect();
        let gram = classes.iter().zip(gram(&classes, &form)).map(row).collect();
        let mut primitive_parts = combine(&classes, cycles);
        primitive_parts[0].resize(intersection.len(), BigInt::ZERO);
        let mut lattice = HodgeLattice { gram, primitive_parts, special: None };
        if self.is_cubic_fourfold {
            lattice.special = Some(lattice.special_cycles(context)?);
        }
        Ok(Some(lattice))
    }

    /// How many classes of smooth rational curves a surface has in each degree from 1 on.
    ///
    /// By adjunction such a class has C² = −2 − K·C. It must meet no curve of a lower degree negatively, or it would hold
    /// that curve. On a K3 or a del Pezzo surface that is also enough. The count follows Lairez and Sertöz (2019).
    pub(crate) fn curves(&self, lattice: &HodgeLattice, highest: u32, context: &Context) -> Result<Vec<u64>> {
        let too_many = || Error::from(manin_numeric::Error::Effort("the search for curves; ask for a lower degree"));
        let (canonical, square) = (self.canonical.unwrap_or(0), self.square);
        let small =
            |row: &Vec<BigInt>| row.iter().map(|entry| entry.to_i32().map(i64::from)).collect::<Option<Vec<_>>>();
        let form: Vec<Vec<i64>> = lattice.gram.iter().map(small).collect::<Option<_>>().ok_or_else(too_many)?;
        let quotient = Definite::new(&lattice.modulo_section()).ok_or_else(too_many)?;
        let mut budget = MAX_CURVE_NODES;
        // Each curve is kept as its intersections with the basis.
        let mut lower: Vec<Vec<i64>> = Vec::new();
        let mut counts = Vec::new();
        for degree in 1..=i64::from(highest) {
            let mut found = Vec::new();
            let norm = degree * degree + square * (2 + canonical * degree);
            let mut visit = |vector: &[i64], own: i64| {
                let rest = degree - pairing(&form[0][1..], vector);
                if own == norm && rest % square == 0 {
                    let class = [&[rest / square], vector].concat();
                    if lower.iter().all(|curve| pairing(curve, &class) >= 0) {
                        found.push(form.iter().map(|row| pairing(row, &class)).collect());
                    }
                }
            };
            if !quotient.for_each_short(norm, &mut budget, &mut visit, context)? {
                return Err(too_many());
            }
            counts.push(found.len() as u64);
            lower.append(&mut found);
        }
        Ok(counts)
    }
}

fn pairing(a: &[i64], b: &[i64]) -> i64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl HodgeLattice {
    /// The form on the classes modulo h, whose value at x is the discriminant of h and x.
    fn modulo_section(&self) -> IntegerMatrix {
        let (first, rest) = (&self.gram[0], 1..self.gram.len());
        rest.clone()
            .map(|i| rest.clone().map(|j| &first[0] * &self.gram[i][j] - &first[i] * &first[j]).collect())
            .collect()
    }

    fn special_cycles(&self, context: &Context) -> Result<SpecialCycles> {
        let form = self.modulo_section();
        let quotient = Definite::new(&form).filter(|_| form.len() > 1);
        let Some(quotient) = quotient else {
            return Ok(SpecialCycles {
                discriminants: form.iter().filter_map(|row| row[0].to_u64()).collect(),
                bound: None,
            });
        };
        let mut found = SpecialCycles { discriminants: Vec::new(), bound: Some(0) };
        // Discriminants are 0 or 2 modulo 6. The shortest vector is always reached.
        let least = form[0][0].to_i32().map_or(0, i64::from);
        let bounds = (least..least.max(SPECIAL_BOUND)).step_by(6).chain([least.max(SPECIAL_BOUND)]);
        for bound in bounds {
            let mut norms = std::collections::BTreeSet::new();
            let mut visit = |vector: &[i64], norm: i64| {
                if vector.iter().fold(0, |common, entry| entry.gcd(&common)) == 1 {
                    norms.insert(norm as u64);
                }
            };
            if !quotient.for_each_short(bound, &mut MAX_SPECIAL_NODES.clone(), &mut visit, context)? {
                break;
            }
            found = SpecialCycles { discriminants: norms.into_iter().collect(), bound: Some(bound as u64) };
        }
        Ok(found)
    }
}
