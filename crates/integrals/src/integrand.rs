//! An integrand as a sum of forms [m, q] = xᵐ/F^q·dx/x, where F = Σ cₐ·xᵃ is squarefree.

use std::collections::BTreeMap;
use std::fmt;

use manin_algebra::internal::{ModPoly, Ring};
use manin_algebra::{self as algebra, Limit, Polynomial, PrimeField};
use smallvec::SmallVec;

use crate::function::{Function, Pole, lowest_power};
use crate::{Error, Result};

/// The exponents m and then the level q of a form. A monomial of F has level 1, so multiplying by it is adding.
pub(crate) type Point = SmallVec<[i32; 10]>;

/// The coefficients are shifted to a random point, in time quadratic in their degree.
const MAX_DEGREE: u64 = 1 << 13;

/// A point with a coefficient.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Term {
    pub(crate) point: Point,
    /// The place of the coefficient among those of the integrand.
    pub(crate) coefficient: u32,
}

/// The cycles on which the relations among forms must hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cycles {
    /// All that avoid the poles. They may meet the hyperplanes of these variables.
    All { open: Vec<usize> },
    /// The torus on which the term of F at this index outweighs the others.
    Torus { vertex: usize },
}

/// The numerator of an integrand before it is indexed, or F: a coefficient in the parameters for each exponent.
type Laurent = BTreeMap<Vec<i64>, Polynomial>;

#[derive(Clone, Debug)]
pub(crate) struct Integrand {
    pub(crate) variables: usize,
    /// The terms of F. Each variable has the exponent 0 in one, and is never below it.
    pub(crate) support: Vec<Term>,
    /// The forms, all of the level `order`.
    pub(crate) forms: Vec<Term>,
    pub(crate) order: u32,
    pub(crate) cycles: Cycles,
    /// Distinct polynomials in the parameters, of which the first is 1.
    pub(crate) coefficients: Vec<Polynomial>,
    /// The coefficient by which the sum of the forms is divided.
    pub(crate) divisor: u32,
}

/// A function as N/(xᵏ·s·F^q), where s holds no variable.
struct Parts {
    numerator: Polynomial,
    monomial: Vec<i64>,
    scalar: Polynomial,
    squarefree: Polynomial,
    order: u32,
}

impl Parts {
    /// The function is in lowest terms.
    fn of(function: &Function, ring: &Ring) -> Result<Self> {
        let one = Polynomial::one(function.numerator.variables());
        let coordinate = |pole: &Pole| (0..function.variables).find(|&index| lowest_power(&pole.base, index) > 0);
        let is_hypersurface = |pole: &&Pole| function.varies(&pole.base) && coordinate(pole).is_none();
        let mut parts = Self {
            numerator: function.numerator.clone(),
            monomial: vec![0; function.variables],
            scalar: one.clone(),
            squarefree: one,
            order: function.poles.iter().filter(is_hypersurface).map(|pole| pole.order).max().unwrap_or(1),
        };
        for pole in &function.poles {
            if let Some(index) = coordinate(pole) {
                parts.monomial[index] += i64::from(pole.order);
            } else if function.varies(&pole.base) {
                parts.squarefree = ring.times(&parts.squarefree, &pole.base)?;
                parts.numerator = ring.times(&parts.numerator, &ring.pow(&pole.base, parts.order - pole.order)?)?;
            } else {
                parts.scalar = ring.times(&parts.scalar, &ring.pow(&pole.base, pole.order)?)?;
            }
        }
        Ok(parts)
    }
}

/// Groups the terms of a polynomial by `place`, which gives the new exponents and a power of the last parameter.
fn collect(polynomial: &Polynomial, variables: usize, place: impl Fn(&[u32]) -> (Vec<i64>, u32)) -> Result<Laurent> {
    let parameters = polynomial.variables() - variables;
    let mut groups: BTreeMap<Vec<i64>, Vec<_>> = BTreeMap::new();
    for (monomial, coefficient) in polynomial.terms() {
        let (exponents, power) = place(&monomial[..variables]);
        let mut in_parameters = monomial[variables..].to_vec();
        if let Some(last) = in_parameters.last_mut() {
            *last += power;
        }
        groups.entry(exponents).or_default().push((in_parameters, coefficient));
    }
    groups.into_iter().map(|(exponents, terms)| Ok((exponents, Polynomial::from_terms(parameters, terms)?))).collect()
}

/// The terms of a polynomial times x^`shift`.
fn shifted(polynomial: &Polynomial, shift: &[i64]) -> Result<Laurent> {
    collect(polynomial, shift.len(), |monomial| {
        (monomial.iter().zip(shift).map(|(&e, s)| i64::from(e) + s).collect(), 0)
    })
}

impl Integrand {
    /// R·dx, for R in lowest terms. Unless `is_on_torus`, cycles may meet a hyperplane on which it has no pole.
    pub(crate) fn of_function(function: &Function, is_on_torus: bool, ring: &Ring) -> Result<Self> {
        let Parts { numerator, monomial, scalar, squarefree, order } = Parts::of(function, ring)?;
        let open = (0..function.variables).filter(|&index| monomial[index] == 0 && !is_on_torus).collect();
        let forms = shifted(&numerator, &monomial.iter().map(|power| 1 - power).collect::<Vec<_>>())?;
        let support = shifted(&squarefree, &vec![0; function.variables])?;
        Self::new(support, forms, order, &scalar, Cycles::All { open })
    }

    /// 1/(1 − t·g)·dx/x, for g = N/(xᵏ·s) and the last parameter t. That is s/(s − t·N/xᵏ).
    pub(crate) fn of_laurent(g: &Function, ring: &Ring) -> Result<Self> {
        let Parts { numerator, monomial, scalar, squarefree, .. } = Parts::of(g, ring)?;
        if g.varies(&squarefree) {
            return Err(Error::NotLaurent);
        }
        let origin = vec![0; g.variables];
        let lowered =
            |exponents: &[u32]| (exponents.iter().zip(&monomial).map(|(&e, k)| i64::from(e) - k).collect(), 1);
        let mut support = collect(&-numerator, g.variables, lowered)?;
        let forms = shifted(&scalar, &origin)?;
        let constant = support.entry(origin.clone()).or_insert_with(|| Polynomial::zero(0));
        *constant = &*constant + &forms[&origin];
        let vertex = support.range(..origin).count();
        Self::new(support, forms, 1, &Polynomial::one(scalar.variables()), Cycles::Torus { vertex })
    }

    /// R(t/(x₁⋯xₙ), x₁, …, xₙ)·dx/x, for R in lowest terms and the last parameter t.
    pub(crate) fn of_diagonal(function: &Function, ring: &Ring) -> Result<Self> {
        let Parts { numerator, monomial, scalar, squarefree, order } = Parts::of(function, ring)?;
        let count = function.variables;
        let has_constant_term = squarefree.monomials().any(|monomial| monomial[..count].iter().all(|&e| e == 0));
        if !has_constant_term || monomial.iter().any(|&power| power > 0) {
            return Err(Error::NotPowerSeries);
        }
        // The variable that is replaced brings in t, so it is one of least degree.
        let replaced = (0..count).min_by_key(|&index| squarefree.degree_in(index));
        let substitute = |exponents: &[u32]| {
            let power = replaced.map_or(0, |index| exponents[index]);
            let others = (0..count).filter(|&index| Some(index) != replaced);
            (others.map(|index| i64::from(exponents[index]) - i64::from(power)).collect(), power)
        };
        let support = collect(&squarefree, count, substitute)?;
        let vertex = support.range(..vec![0; count.saturating_sub(1)]).count();
        Self::new(support, collect(&numerator, count, substitute)?, order, &scalar, Cycles::Torus { vertex })
    }

    /// `divisor` is in the variables too, though none occurs in it.
    fn new(support: Laurent, forms: Laurent, order: u32, divisor: &Polynomial, cycles: Cycles) -> Result<Self> {
        let (variables, parameters) = support.first_key_value().map_or((0, 0), |(a, c)| (a.len(), c.variables()));
        let lowest: Vec<i64> = (0..variables).map(|i| support.keys().map(|a| a[i]).min().unwrap_or(0)).collect();
        let mut coefficients = vec![Polynomial::one(parameters)];
        let mut places: hashbrown::HashMap<_, _> = hashbrown::HashMap::from([(coefficients[0].clone(), 0)]);
        let mut index = |coefficient: Polynomial| {
            *places.entry(coefficient).or_insert_with_key(|coefficient| {
                coefficients.push(coefficient.clone());
                coefficients.len() as u32 - 1
            })
        };
        // F is divided by its monomial factor.
        let mut terms = |laurent: Laurent, level: u32| -> Result<Vec<Term>> {
            let mut terms = Vec::new();
            for (exponents, coefficient) in laurent {
                let moved = exponents.iter().zip(&lowest).map(|(e, lowest)| e - i64::from(level) * lowest);
                let point = moved.chain([level.into()]).map(narrowed).collect::<algebra::Result<_>>()?;
                terms.push(Term { point, coefficient: index(coefficient) });
            }
            Ok(terms)
        };
        let support = terms(support, 1)?;
        let forms = terms(forms, order)?;
        let divisor =
            index(divisor.select(&(divisor.variables() - parameters..divisor.variables()).collect::<Vec<_>>()));
        Ok(Self { variables, support, forms, order, cycles, coefficients, divisor })
    }

    /// The variables whose hyperplanes the cycles may meet. A form has a positive exponent in each.
    pub(crate) fn open(&self) -> &[usize] {
        match &self.cycles {
            Cycles::All { open } => open,
            Cycles::Torus { .. } => &[],
        }
    }

    /// The term of F that outweighs the others on the cycle, if there is one.
    pub(crate) fn vertex(&self) -> Option<&Term> {
        match self.cycles {
            Cycles::All { .. } => None,
            Cycles::Torus { vertex } => Some(&self.support[vertex]),
        }
    }

    /// Refuses a degree in a parameter that the reduction cannot take.
    pub(crate) fn check_degree(&self, direction: usize) -> algebra::Result<()> {
        let degree = self.coefficients.iter().map(|coefficient| coefficient.degree_in(direction)).max();
        Limit::Degree.check(degree.unwrap_or(0).into(), MAX_DEGREE)
    }

    /// The coefficients modulo p in one parameter, with the others at a point.
    pub(crate) fn on_slice(&self, field: PrimeField, direction: usize, point: &[u32]) -> algebra::Result<Vec<ModPoly>> {
        self.coefficients.iter().map(|coefficient| coefficient.along_axis(field, direction, point)).collect()
    }

    /// F, in the variables and then the parameters.
    pub(crate) fn denominator(&self) -> algebra::Result<Polynomial> {
        let mut terms = Vec::new();
        for Term { point, coefficient } in &self.support {
            for (monomial, c) in self.coefficients[*coefficient as usize].terms() {
                let exponents =
                    point[..self.variables].iter().map(|e| e.unsigned_abs()).chain(monomial.iter().copied());
                terms.push((exponents.collect::<Vec<u32>>(), c));
            }
        }
        Polynomial::from_terms(self.variables + self.coefficients[0].variables(), terms)
    }
}

/// An exponent, which is far enough from overflow that a few may be added.
pub(crate) fn narrowed(exponent: i64) -> algebra::Result<i32> {
    Limit::Degree.check(exponent.unsigned_abs().into(), 1 << 28)?;
    Ok(exponent as i32)
}

/// The question, for a store of images.
impl fmt::Display for Integrand {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, terms) in [("F", &self.support), ("forms", &self.forms)] {
            write!(out, "{name}:")?;
            for Term { point, coefficient } in terms {
                write!(out, " {:?} {};", &point[..], self.coefficients[*coefficient as usize])?;
            }
        }
        write!(out, " over {}, open {:?}", self.coefficients[self.divisor as usize], self.open())?;
        self.vertex().map_or(Ok(()), |vertex| write!(out, ", about {:?}", &vertex.point[..]))
    }
}
