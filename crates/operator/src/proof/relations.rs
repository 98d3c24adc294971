//! The forms [m, q] = xᵐ/F^q·dx/x, with F = Σ cₐ·xᵃ, and the relations among their periods.
//!
//! ```text
//! Rᵢ:  mᵢ·[m, q] = q·Σ aᵢ·cₐ·[m + a, q + 1]        R₀:  [m, q] = Σ cₐ·[m + a, q + 1]
//! ```
//!
//! With a [`Twist`] the forms are x^(m + ν)·Π Fⱼ^(−sⱼ − qⱼ)·exp(G)·dx/x. Then Rᵢ has mᵢ + νᵢ, and a sum for each factor with
//! sⱼ + qⱼ in front, or −1 for G. There is an R₀ for each factor. That of G only raises its level, which changes no form.

use std::collections::BTreeMap;

use manin_algebra::internal::{Fraction, ensure};
use manin_algebra::{Polynomial, Rational, Result};

/// The exponents m and then the level q.
pub type Point = Vec<i64>;

/// A combination of forms, whose coefficients are polynomials in the parameters.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Forms(pub(super) BTreeMap<Point, Polynomial>);

fn whole(number: i64) -> Rational {
    Rational::from_integer(number.into())
}

pub(super) fn moved(point: &[i64], sign: i64, step: &[i64]) -> Point {
    point.iter().zip(step).map(|(a, b)| a + sign * b).collect()
}

impl FromIterator<(Point, Polynomial)> for Forms {
    fn from_iter<I: IntoIterator<Item = (Point, Polynomial)>>(terms: I) -> Self {
        let mut parts: BTreeMap<Point, Vec<Polynomial>> = BTreeMap::new();
        for (point, coefficient) in terms {
            parts.entry(point).or_default().push(coefficient);
        }
        let sums = parts.into_iter().map(|(point, parts)| (point, Polynomial::sum(parts[0].variables(), &parts)));
        Self(sums.filter(|(_, sum)| !sum.is_zero()).collect())
    }
}

impl Forms {
    /// Σ factor·forms.
    pub fn combination<'a>(terms: impl IntoIterator<Item = (Polynomial, &'a Self)>) -> Result<Self> {
        let mut products = Vec::new();
        for (factor, forms) in terms.into_iter().filter(|(factor, _)| !factor.is_zero()) {
            for (point, coefficient) in &forms.0 {
                products.push((point.clone(), coefficient.times(&factor)?));
            }
        }
        Ok(products.into_iter().collect())
    }

    /// The forms of each level q times the q-th power of a polynomial.
    pub fn times_power_of_level(&self, base: &Polynomial) -> Result<Self> {
        let term = |(point, c): (&Point, &Polynomial)| {
            Ok((point.clone(), c.times(&base.pow(point[point.len() - 1] as u32)?)?))
        };
        self.0.iter().map(term).collect()
    }

    /// The points that occur.
    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.0.keys()
    }

    /// With values put for some parameters.
    pub fn at(&self, values: &[Option<Rational>]) -> Result<Self> {
        self.0.iter().map(|(point, coefficient)| Ok((point.clone(), coefficient.at(values)?))).collect()
    }
}

/// A polynomial F, and the cycles that avoid its zeros.
#[derive(Clone, Debug)]
pub struct Hypersurface {
    /// The terms of F, as forms of level 1.
    pub terms: Forms,
    /// The variables whose hyperplanes the cycles may meet.
    pub open: Vec<usize>,
    /// If the only cycle is a torus on which one term of F outweighs the others, the point of that.
    pub vertex: Option<Point>,
    /// The powers, the exponential and the boundary, if there are any. The terms are then those of all factors, and each
    /// has the level 1 in its own.
    pub twist: Option<Twist>,
}

/// What makes an integrand more than a rational function on closed cycles.
#[derive(Clone, Debug)]
pub struct Twist {
    /// ν, with an entry for each variable.
    pub shifts: Vec<Polynomial>,
    /// The sⱼ. G has none.
    pub exponents: Vec<Option<Polynomial>>,
    /// Linear functions with their least values. An exact form has a boundary term unless its point obeys them.
    pub inside: Vec<(Vec<i64>, i128)>,
}

impl Twist {
    /// What a derivative of the form of a point brings down in front of a term.
    fn factor(&self, point: &Point, step: &Point) -> Polynomial {
        let levels = self.exponents.iter().zip(point.iter().zip(step).skip(self.shifts.len()));
        let mut own = levels
            .filter(|(_, (_, step))| **step == 1)
            .filter_map(|(exponent, (level, _))| Some((exponent.as_ref()?, *level)));
        own.next()
            .map_or_else(|| Polynomial::one(0), |(exponent, level)| -exponent - Polynomial::constant(0, &whole(level)))
    }
}

/// A combination of forms that has no periods.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Relation {
    /// Rᵢ.
    Exact(Point, usize),
    /// R₀, for the factor at an index.
    Cancelled(Point, usize),
    /// The derivative of log(F/xᵛ) by a variable. On the torus of the vertex v, that logarithm has one value.
    Logarithmic(usize),
}

impl Hypersurface {
    /// The derivative by a parameter, from ∂[m, q] = −q·Σ cₐ′·[m + a, q + 1].
    pub fn derivative(&self, forms: &Forms, direction: usize) -> Result<Forms> {
        let mut terms = Vec::new();
        for (point, coefficient) in &forms.0 {
            terms.push((point.clone(), coefficient.derivative(direction)));
            for (step, c) in &self.terms.0 {
                let factor = match &self.twist {
                    Some(twist) => coefficient.times(&twist.factor(point, step))?,
                    None => coefficient.scaled(&whole(-point[point.len() - 1])),
                };
                terms.push((moved(point, 1, step), factor.times(&c.derivative(direction))?));
            }
        }
        Ok(terms.into_iter().collect())
    }

    /// The forms of a relation, or `None` if it need not hold.
    pub(super) fn expand(&self, relation: &Relation) -> Option<Forms> {
        if let Some(twist) = &self.twist {
            return self.expand_twisted(twist, relation);
        }
        let one = Polynomial::one(self.terms.0.values().next()?.variables());
        let above = |point: &Point, factor: &dyn Fn(&Point) -> i64| -> Vec<_> {
            self.terms.0.iter().map(|(step, c)| (moved(point, 1, step), c.scaled(&whole(factor(step))))).collect()
        };
        // A form must have no pole on a hyperplane that the cycles may meet.
        let is_regular =
            |point: &Point, but: Option<usize>| self.open.iter().all(|&j| point[j] >= i64::from(Some(j) != but));
        let terms = match relation {
            Relation::Exact(point, i) => {
                let (&level, exponents) =
                    point.split_last().filter(|(level, _)| **level >= 1 && is_regular(point, Some(*i)))?;
                [
                    above(point, &|step| -level * step[*i]),
                    vec![(point.clone(), one.scaled(&whole(*exponents.get(*i)?)))],
                ]
                .concat()
            }
            Relation::Cancelled(point, _) => match point.split_last().filter(|_| is_regular(point, None))? {
                (1.., _) => [above(point, &|_| -1), vec![(point.clone(), one)]].concat(),
                // A monomial other than dx/x is exact.
                (0, exponents) if exponents.iter().any(|&power| power != 0) => above(point, &|_| 1),
                _ => return None,
            },
            Relation::Logarithmic(i) => {
                let vertex = self.vertex.as_ref()?;
                above(&vec![0; vertex.len()], &|step| step[*i] - vertex[*i])
            }
        };
        Some(terms.into_iter().collect())
    }

    /// The number of factors, and so of levels in a point.
    pub(super) fn factors(&self) -> usize {
        self.twist.as_ref().map_or(1, |twist| twist.exponents.len())
    }

    fn expand_twisted(&self, twist: &Twist, relation: &Relation) -> Option<Forms> {
        let (point, but) = match relation {
            Relation::Exact(point, i) => (point, Some(*i)),
            Relation::Cancelled(point, _) => (point, None),
            Relation::Logarithmic(_) => return None,
        };
        let value = |function: &Vec<i64>| {
            function.iter().zip(point).map(|(&u, &m)| i128::from(u) * i128::from(m)).sum::<i128>()
        };
        if self.open.iter().any(|&j| point[j] < i64::from(Some(j) != but))
            || twist.inside.iter().any(|(function, least)| value(function) < *least)
        {
            return None;
        }
        let mut terms = Vec::new();
        match *relation {
            Relation::Exact(_, i) => {
                terms.push((point.clone(), twist.shifts.get(i)? + Polynomial::constant(0, &whole(point[i]))));
                for (step, c) in &self.terms.0 {
                    terms.push((
                        moved(point, 1, step),
                        c.times(&twist.factor(point, step)).ok()?.scaled(&whole(step[i])),
                    ));
                }
            }
            Relation::Cancelled(_, factor) => {
                let level = twist.shifts.len() + factor;
                terms.push((point.clone(), -Polynomial::one(0)));
                if twist.exponents.get(factor)?.is_some() {
                    terms.extend(
                        self.terms
                            .0
                            .iter()
                            .filter(|(step, _)| step[level] == 1)
                            .map(|(step, c)| (moved(point, 1, step), c.clone())),
                    );
                } else {
                    terms.push((
                        point.iter().enumerate().map(|(at, entry)| entry + i64::from(at == level)).collect(),
                        Polynomial::one(0),
                    ));
                }
            }
            Relation::Logarithmic(_) => {}
        }
        Some(terms.into_iter().collect())
    }

    /// Checks that some forms are a combination of relations, with given factors.
    pub(super) fn check(&self, forms: &Forms, relations: &[Relation], factors: Fraction<&Polynomial>) -> Result<()> {
        const WRONG: &str = "a combination of exact forms is wrong";
        let expanded: Vec<Forms> = relations.iter().filter_map(|relation| self.expand(relation)).collect();
        ensure(expanded.len() == relations.len() && !factors.denominator.is_zero(), WRONG)?;
        let terms = factors.numerators.into_iter().cloned().zip(&expanded);
        ensure(Forms::combination(terms.chain([(-factors.denominator, forms)]))?.0.is_empty(), WRONG)
    }
}
