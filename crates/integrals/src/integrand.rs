//! An integrand as a sum of forms [m, q] = xᵐ/F^q·dx/x, where F = Σ cₐ·xᵃ is squarefree.
//!
//! With powers and an exponential, q is a list, with an entry for each [`Level`]. The forms are then
//!
//! ```text
//! [m, q] = x^(m + ν)·F^−q₀·Π (sⱼ)_qⱼ·Fⱼ^(−sⱼ − qⱼ)·exp(G)·dx/x.
//! ```
//!
//! The rising factorials (s)_q keep the exponents out of all terms of a relation but one.

use std::collections::BTreeMap;
use std::fmt;

use manin_algebra::internal::Ring;
use manin_algebra::{self as algebra, Limit, Polynomial};
use smallvec::SmallVec;

use crate::function::{Function, Pole, lowest_power};
use crate::{Error, Result};

/// The exponents m and then the levels q of a form. A monomial of F has level 1, so multiplying by it is adding.
pub(crate) type Point = SmallVec<[i32; 12]>;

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
    /// The positive orthant, and all that have their boundary where it has its own.
    Orthant,
}

/// What one of the last coordinates of a point counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    /// The order of the pole along F, which is 1 at least.
    Pole,
    /// How far the exponent of a factor has been lowered.
    Power,
    /// How often a term of G has been brought down. It does not change the form, and only keeps the points in a cone.
    Exponential,
}

/// The numerator of an integrand before it is indexed, or F: a coefficient in the parameters for each exponent.
type Laurent = BTreeMap<Vec<i64>, Polynomial>;

#[derive(Clone, Debug)]
pub(crate) struct Integrand {
    pub(crate) variables: usize,
    pub(crate) levels: Vec<Level>,
    /// For each coordinate of a point, the place of its ν or s among the coefficients, unless that is zero.
    pub(crate) twists: Vec<Option<u32>>,
    /// The terms of F, and of the other factors. In each, a variable has the exponent 0 in one term and is never below
    /// it. Those of G come last, and after them a 1 that stands for exp(G) itself.
    pub(crate) support: Vec<Term>,
    /// The forms, all of the level `order`, or of at most that if there are several integrands.
    pub(crate) forms: Vec<Term>,
    /// How many forms each integrand has. There are several only on the way to a value.
    pub(crate) lengths: Vec<usize>,
    pub(crate) order: u32,
    pub(crate) cycles: Cycles,
    /// Distinct polynomials in the parameters, of which the first is 1.
    pub(crate) coefficients: Vec<Polynomial>,
    /// The coefficient by which the sum of the forms is divided.
    pub(crate) divisor: u32,
}

/// Distinct polynomials, by their places.
pub(crate) struct Coefficients {
    pub(crate) list: Vec<Polynomial>,
    places: hashbrown::HashMap<Polynomial, u32>,
}

impl Coefficients {
    pub(crate) fn new(list: Vec<Polynomial>) -> Self {
        Self { places: list.iter().cloned().zip(0..).collect(), list }
    }

    pub(crate) fn place(&mut self, coefficient: Polynomial) -> u32 {
        *self.places.entry(coefficient).or_insert_with_key(|coefficient| {
            self.list.push(coefficient.clone());
            self.list.len() as u32 - 1
        })
    }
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
pub(crate) fn shifted(polynomial: &Polynomial, shift: &[i64]) -> Result<Laurent> {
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
        let mut coefficients = Coefficients::new(vec![Polynomial::one(parameters)]);
        let mut index = |coefficient: Polynomial| coefficients.place(coefficient);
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
        let (levels, twists, coefficients) = (vec![Level::Pole], vec![None; variables + 1], coefficients.list);
        let lengths = vec![forms.len()];
        Ok(Self { variables, levels, twists, support, forms, lengths, order, cycles, coefficients, divisor })
    }

    /// The length of a point.
    pub(crate) fn size(&self) -> usize {
        self.variables + self.levels.len()
    }

    /// The sum of the levels of a point.
    pub(crate) fn level(&self, point: &[i32]) -> i32 {
        point[self.variables..].iter().sum()
    }

    /// The index among the levels of the factor that a term belongs to.
    pub(crate) fn factor_of(&self, term: &Term) -> usize {
        term.point[self.variables..].iter().position(|&entry| entry == 1).unwrap_or(0)
    }

    /// Whether it is a rational function on closed cycles.
    pub(crate) fn is_plain(&self) -> bool {
        self.levels == [Level::Pole] && self.twists.iter().all(Option::is_none) && self.cycles != Cycles::Orthant
    }

    /// The value of a linear function at (ν, s).
    pub(crate) fn twist(&self, function: impl Iterator<Item = i64>) -> Polynomial {
        let terms =
            function.zip(&self.twists).filter_map(|(u, place)| Some((u, &self.coefficients[(*place)? as usize])));
        terms
            .fold(Polynomial::zero(0), |sum, (u, twist)| sum + twist.scaled(&algebra::Rational::from_integer(u.into())))
    }

    /// The variables whose hyperplanes the cycles may meet. A form has a positive exponent in each.
    pub(crate) fn open(&self) -> &[usize] {
        match &self.cycles {
            Cycles::All { open } => open,
            _ => &[],
        }
    }

    /// The term of F that outweighs the others on the cycle, if there is one.
    pub(crate) fn vertex(&self) -> Option<&Term> {
        match self.cycles {
            Cycles::Torus { vertex } => Some(&self.support[vertex]),
            _ => None,
        }
    }

    /// Refuses a degree in a parameter that the reduction cannot take.
    pub(crate) fn check_degree(&self, direction: usize) -> algebra::Result<()> {
        let degree = self.coefficients.iter().map(|coefficient| coefficient.degree_in(direction)).max();
        Limit::Degree.check(degree.unwrap_or(0).into(), MAX_DEGREE)
    }

    /// The factor with an index, in the variables and then the parameters. It is not G.
    pub(crate) fn factor(&self, index: usize) -> algebra::Result<Polynomial> {
        let mut terms = Vec::new();
        for Term { point, coefficient } in self.support.iter().filter(|term| self.factor_of(term) == index) {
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
        if !self.is_plain() {
            let twists =
                self.twists.iter().map(|place| place.map(|place| self.coefficients[place as usize].to_string()));
            write!(out, ", {:?} twisted by {:?} on {:?}", self.levels, twists.collect::<Vec<_>>(), self.cycles)?;
        }
        if self.lengths.len() > 1 {
            write!(out, ", in parts of {:?}", self.lengths)?;
        }
        self.vertex().map_or(Ok(()), |vertex| write!(out, ", about {:?}", &vertex.point[..]))
    }
}
