//! The local form Σⱼ xʲ·Qⱼ(θ) of an operator or a system, over any ring.
//!
//! Each Qⱼ is a square matrix of polynomials. An operator has matrices of size 1, and a system has polynomials of
//! degree 1. The term c·tᵉ·Dᵏ is c·t^(e − k) times tᵏ·Dᵏ, which is θ·(θ − 1)···(θ − k + 1). So the form is the list of
//! the terms, sorted by e − k.

use std::collections::BTreeMap;

use manin_algebra::Result;
use manin_algebra::internal::Scalars;

use crate::modular::ModOperator;

/// The term `coefficient`·t^`power`·D^`order` of one entry of an equation.
pub struct Term<E> {
    /// The row and the column.
    pub place: (usize, usize),
    /// The power of t.
    pub power: usize,
    /// The power of D.
    pub order: usize,
    /// The coefficient.
    pub coefficient: E,
}

/// Where an equation is expanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// x = t.
    Zero,
    /// x = 1/t, so that t·d/dt = −θ.
    Infinity,
}

/// A matrix Qⱼ that is not zero.
#[derive(Clone, Debug)]
pub struct Layer<E> {
    /// j.
    pub lag: usize,
    /// By row and column, the entries that are not zero. Each has one more coefficient than the order.
    pub entries: BTreeMap<(usize, usize), Vec<E>>,
}

/// An equation near a point, up to a power of x.
#[derive(Clone, Debug)]
pub struct LocalForm<E> {
    /// The order of the equation.
    pub order: usize,
    /// The size of the matrices.
    pub size: usize,
    /// Where it is.
    pub origin: Origin,
    /// From Q₀ up, with the coefficients of the tᵏ·Dᵏ.
    pub layers: Vec<Layer<E>>,
}

/// The form of the equation for x^−λ times the solutions, in powers of θ. It is their recurrence: the terms of a series
/// x^λ·Σ yₙ·xⁿ obey Σⱼ Qⱼ(n − j)·yₙ₋ⱼ = 0.
#[derive(Clone, Debug)]
pub struct Shifted<E> {
    /// The order of the equation.
    pub order: usize,
    /// The size of the matrices.
    pub size: usize,
    /// From Q₀ up, with the coefficients of the θᵏ.
    pub layers: Vec<Layer<E>>,
}

impl<E: Clone> LocalForm<E> {
    /// The form with some terms, of which no two are alike. Those that are exactly zero do not count.
    pub fn new<R: Scalars<Element = E>>(
        ring: &R,
        (order, size): (usize, usize),
        origin: Origin,
        terms: impl IntoIterator<Item = Term<E>>,
    ) -> Self {
        let mut by_rise = BTreeMap::<i64, BTreeMap<_, _>>::new();
        for term in terms.into_iter().filter(|term| !ring.is_zero(&term.coefficient)) {
            let rise = term.power as i64 - term.order as i64;
            let layer = by_rise.entry(if origin == Origin::Zero { rise } else { -rise }).or_default();
            layer.entry(term.place).or_insert_with(|| vec![ring.whole(0); order + 1])[term.order] = term.coefficient;
        }
        let lowest = by_rise.keys().next().copied().unwrap_or(0);
        let layers = by_rise.into_iter().map(|(rise, entries)| Layer { lag: (rise - lowest) as usize, entries });
        Self { order, size, origin, layers: layers.collect() }
    }

    /// Whether Q₀ has the degree of the order, which for an operator says that the point is not irregular.
    pub fn is_regular<R: Scalars<Element = E>>(&self, ring: &R) -> bool {
        self.layers.first().is_some_and(|first| first.entries.values().any(|entry| !ring.is_zero(&entry[self.order])))
    }

    /// The value of one of its entries at θ = `exponent`.
    pub fn value<R: Scalars<Element = E>>(&self, ring: &R, entry: &[E], exponent: &E) -> Result<E> {
        let mut sum = ring.whole(0);
        for (k, coefficient) in entry.iter().enumerate().rev() {
            let mut factor = ring.whole(-(k as i64));
            ring.add_product(&mut factor, &self.sign(ring), exponent)?;
            let higher = std::mem::replace(&mut sum, coefficient.clone());
            ring.add_product(&mut sum, &higher, &factor)?;
        }
        Ok(sum)
    }

    /// t·d/dt over θ.
    fn sign<R: Scalars<Element = E>>(&self, ring: &R) -> E {
        ring.whole(if self.origin == Origin::Zero { 1 } else { -1 })
    }

    /// The bʳ·Qⱼ(a/b + θ). With whole a and b, whole coefficients stay so.
    pub fn shifted<R: Scalars<Element = E>>(&self, ring: &R, a: &E, b: &E) -> Result<Shifted<E>> {
        // The polynomial of bʳ·tᵏ·Dᵏ is b^(r − k) times the product of the ±(a + b·θ) − i·b for i below k.
        let (start, slope) = (ring.product(&self.sign(ring), a)?, ring.product(&self.sign(ring), b)?);
        let mut falling = vec![vec![ring.whole(1)]];
        for k in 0..self.order {
            let mut constant = start.clone();
            ring.add_product(&mut constant, &ring.whole(-(k as i64)), b)?;
            let mut next = vec![ring.whole(0); k + 2];
            for (power, c) in falling[k].iter().enumerate() {
                ring.add_product(&mut next[power], c, &constant)?;
                ring.add_product(&mut next[power + 1], c, &slope)?;
            }
            falling.push(next);
        }
        let mut scale = ring.whole(1);
        for polynomial in falling.iter_mut().rev() {
            *polynomial = polynomial.iter().map(|c| ring.product(c, &scale)).collect::<Result<_>>()?;
            scale = ring.product(&scale, b)?;
        }
        let in_theta = |(place, entry): (&(usize, usize), &Vec<E>)| {
            let mut sums = vec![ring.whole(0); self.order + 1];
            for (coefficient, polynomial) in entry.iter().zip(&falling) {
                for (sum, c) in sums.iter_mut().zip(polynomial) {
                    ring.add_product(sum, coefficient, c)?;
                }
            }
            Ok((*place, sums))
        };
        let layer = |Layer { lag, entries }: &Layer<E>| {
            Ok(Layer { lag: *lag, entries: entries.iter().map(in_theta).collect::<Result<_>>()? })
        };
        Ok(Shifted {
            order: self.order,
            size: self.size,
            layers: self.layers.iter().map(layer).collect::<Result<_>>()?,
        })
    }
}

impl<E> Layer<E> {
    /// The one entry of a layer of an operator.
    pub fn scalar(&self) -> &[E] {
        self.entries.get(&(0, 0)).map_or(&[], Vec::as_slice)
    }
}

impl ModOperator {
    /// The local form of an operator that is not zero.
    pub fn local_form(&self, origin: Origin) -> LocalForm<u32> {
        let terms = self.coefficients().iter().enumerate().flat_map(|(order, polynomial)| {
            let term = move |(power, &coefficient)| Term { place: (0, 0), power, order, coefficient };
            polynomial.coefficients().iter().enumerate().map(term)
        });
        LocalForm::new(&self.leading().field(), (self.order(), 1), origin, terms)
    }
}
