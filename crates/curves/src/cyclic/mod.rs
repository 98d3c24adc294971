//! The curves yᵐ = p(x) with a squarefree p, after Molin and Neurohr.
//!
//! Along an edge, x = c + h·u for −1 ≤ u ≤ 1, and p(x) = p(c)·(1 − u²)·q(u), where q = Π (1 − u/uₖ) over the other
//! roots. A form is a multiple of xⁱ·y⁻ˡ·dx. So it is the weight (1 − u²)^(−l/m) times a holomorphic function, and the
//! sheets differ by roots of unity.

mod edge;
mod moments;
mod root;

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use manin_algebra::Rational;
use manin_algebra::internal::{Arrange, OnThreads};
use manin_numeric::Ball;
use rayon::prelude::*;

use crate::curve::is_cyclic;
use crate::error::Attempt;
use crate::graph::Graph;
use crate::model::Model;
use crate::quadrature::{Tables, order_per_node, roots_of_unity, smooth_size};
use crate::tree::mirrors;
use edge::Edge;
use moments::Batch;
use root::InverseRoot;

/// The bits that may cancel on an edge before the precision is raised for it.
const SPARE_BITS: f64 = 28.0;

/// An edge on one sheet: the integrals of the forms, and the arguments of y at its two ends.
struct Lifted {
    integrals: Vec<Ball>,
    angles: [f64; 2],
}

impl Lifted {
    fn reflected(&self, is_reversed: bool) -> Self {
        let [start, end] = self.angles.map(|angle| -angle);
        let image = |own: &Ball| if is_reversed { -own.conjugate() } else { own.conjugate() };
        Self {
            integrals: self.integrals.iter().map(image).collect(),
            angles: if is_reversed { [end, start] } else { [start, end] },
        }
    }
}

/// A tree on a curve of this kind. Of two edges that are mirror images, only the first is integrated.
pub(crate) struct Cyclic<'a> {
    model: &'a Model<'a>,
    ends: &'a [[usize; 2]],
    /// The edges that are integrated, by their indices.
    edges: BTreeMap<usize, Edge>,
    /// The number of the powers of x that go with y⁻ˡ, for l = 1, 2, …
    counts: Vec<usize>,
}

impl<'a> Cyclic<'a> {
    /// `None` if the curve is of another kind, or its roots cluster.
    pub(crate) fn new(model: &'a Model<'a>, ends: &'a [[usize; 2]]) -> Option<Self> {
        let (sheets, monomials) = (model.sheets(), &model.curve.monomials);
        if !is_cyclic(&model.curve.polynomial) || model.special.iter().any(|own| own.in_discriminant != sheets - 1) {
            return None;
        }
        let mirrors = mirrors(model, ends);
        let own: Vec<usize> = (0..ends.len()).filter(|&index| mirrors[index].is_none()).collect();
        let edges: Vec<Edge> = own.par_iter().map(|&index| Edge::new(model, ends[index])).collect::<Option<_>>()?;
        let count =
            |l: usize| monomials.iter().filter(|[_, j]| j + l + 1 == sheets).map(|[i, _]| i + 1).max().unwrap_or(0);
        Some(Self {
            model,
            ends,
            edges: own.into_iter().zip(edges).collect(),
            counts: (1..sheets).map(count).collect(),
        })
    }

    /// The powers of x in all forms are below this.
    fn count(&self) -> usize {
        self.counts.iter().copied().max().unwrap_or(0)
    }

    /// The highest power goes with the greatest l.
    fn losses(&self, edge: &Edge) -> edge::Losses {
        edge.losses(self.count().saturating_sub(1), 1.0 - 1.0 / self.model.sheets() as f64)
    }

    /// The bits by which the precision should rise, so that cancellation does not cost a second attempt.
    pub(crate) fn shortfall(&self) -> u32 {
        let losses = self.edges.values().map(|edge| self.losses(edge));
        losses.map(|own| own.of_values + own.of_moments - SPARE_BITS).fold(0.0, f64::max) as u32
    }

    /// The number of nodes that gives the integrals over an edge to `goal` bits.
    fn size(&self, edge: &Edge, goal: f64) -> usize {
        let growth = self.count() as f64 * edge.ellipse.0.log2();
        let order = (goal + self.losses(edge).of_moments + edge.bound.log2() + growth) / edge.ellipse.gain();
        smooth_size(order / order_per_node(&Rational::new(1.into(), self.model.sheets().into())) as f64)
    }

    /// The edges on their first sheet, by their indices.
    fn integrate(&self, goal: f64) -> Attempt<BTreeMap<usize, Lifted>> {
        let (sheets, precision) = (self.model.sheets(), self.model.precision);
        let (tables, root) = (Tables::new(precision), InverseRoot::new(sheets, precision));
        let mut by_size: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (&index, edge) in &self.edges {
            by_size.entry(self.size(edge, goal)).or_default().push(index);
        }
        let together = |(size, indices): &(usize, Vec<usize>)| -> Attempt<_> {
            let rules = (1..sheets).map(|l| tables.rule(*size, &Rational::new(l.into(), sheets.into()))).collect();
            let edges = indices.iter().map(|index| &self.edges[index]).collect();
            let batch = Batch { edges, rules, count: self.count(), root: &root, precision };
            let moments = batch.moments(&self.model.curve.context)?;
            let lifted = batch.edges.iter().zip(moments).map_on_threads(|(edge, own)| self.lifted(edge, &own, &root));
            Ok(indices.iter().copied().zip(lifted).collect())
        };
        let batches: Vec<_> = by_size.into_iter().collect();
        let all: Vec<Vec<_>> = batches.iter().try_map_on_threads(together)?;
        Ok(all.into_iter().flatten().collect())
    }

    /// With a·yᵐ + p(x) = 0, a form is xⁱ·y⁻ˡ·dx/(m·a), and y is y(c)·((1 − u²)·q)^(1/m).
    fn lifted(&self, edge: &Edge, moments: &[Vec<Ball>], root: &InverseRoot) -> Lifted {
        let (sheets, bits) = (self.model.sheets(), self.model.precision);
        let leading = &self.model.coefficients[sheets][0];
        let at_centre = -self.model.over(&edge.centre)[0].div(leading, bits);
        let ([x, y], _) = at_centre.to_scaled_f64();
        let over_y = root.of(&at_centre, y.atan2(x));
        let mut factor = edge.half.div(&leading.mul(&(sheets as i64).into(), bits), bits);
        let mut by_l = Vec::new();
        for (moments, &count) in moments.iter().zip(&self.counts) {
            factor = factor.mul(&over_y, bits);
            by_l.push(edge.in_x(moments[..count].iter().map(|own| own.mul(&factor, bits)).collect(), bits));
        }
        Lifted {
            integrals: self.model.curve.monomials.iter().map(|&[i, j]| by_l[sheets - 2 - j][i].clone()).collect(),
            angles: [-1.0, 1.0].map(|u| (y.atan2(x) + edge.argument(u)) / sheets as f64),
        }
    }

    /// The graph, with its integrals to `goal` bits.
    pub(crate) fn lift(&self, goal: f64) -> Attempt<Graph> {
        let (model, edges) = (self.model, self.ends);
        model.curve.context.stage("edges");
        let (sheets, bits) = (model.sheets(), model.precision);
        let (mut found, unity) = (self.integrate(goal)?, roots_of_unity::<Ball>(sheets, bits));
        let mut lifted: Vec<Lifted> = Vec::new();
        for (index, mirror) in mirrors(model, edges).into_iter().enumerate() {
            lifted
                .extend(found.remove(&index).or_else(|| mirror.map(|own| lifted[own.edge].reflected(own.is_reversed))));
        }
        let mut ends_at = vec![Vec::new(); model.special.len()];
        let mut integrals = Vec::new();
        for (ends, Lifted { integrals: first, angles }) in edges.iter().zip(lifted) {
            for sheet in 0..sheets {
                for (end, (&point, angle)) in ends.iter().zip(angles).enumerate() {
                    let angle = (angle + TAU * sheet as f64 / sheets as f64).rem_euclid(TAU);
                    ends_at[point].push((angle, 2 * integrals.len() + end));
                }
                // On the next sheet y is ζ times as much, and y⁻ˡ = yʲ⁺¹/yᵐ.
                let turned = |(own, [_, j]): (&Ball, &[usize; 2])| own.mul(&unity[sheet * (j + 1) % sheets], bits);
                integrals.push(first.iter().zip(&model.curve.monomials).map(turned).collect());
            }
        }
        // At a root of p, y is a local parameter. The arguments of y along two arcs differ by 60°/m at least.
        let in_order = |mut ends: Vec<(f64, usize)>| {
            ends.arrange_by(|a, b| a.0.total_cmp(&b.0));
            ends.into_iter().map(|(_, end)| end).collect()
        };
        Ok(Graph { places: ends_at.into_iter().map(in_order).collect(), integrals })
    }
}
