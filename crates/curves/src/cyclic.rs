//! The curves yᵐ = p(x) with a squarefree p, after Molin and Neurohr.
//!
//! Along an edge, x = c + h·u for −1 ≤ u ≤ 1, and p(x) = p(c)·(1 − u²)·q(u), where q = Π (1 − u/uₖ) over the other
//! roots. A form is a multiple of xⁱ·y⁻ˡ·dx. So it is the weight (1 − u²)^(−l/m) times a holomorphic function, and the
//! sheets differ by roots of unity.

use std::f64::consts::TAU;

use manin_algebra::Rational;
use manin_numeric::internal::value;
use manin_numeric::{Ball, Magnitude};
use rayon::prelude::*;

use crate::curve::is_cyclic;
use crate::error::Attempt;
use crate::graph::Graph;
use crate::model::{Model, least};
use crate::quadrature::{Ellipse, Rule, Rules, order_per_node, roots_of_unity, smooth_size};
use crate::tree::{Mirror, mirrors};

/// With a root on a thinner ellipse about an edge, the general method is quicker, since it halves its segments.
const LEAST_AXIS: f64 = 1.005;
/// A larger ellipse gains less than the powers of u lose.
const GREATEST_AXIS: f64 = 4.0;
/// The share of the way from an edge to the nearest root at which q is bounded.
const SHARE: f64 = 0.9;
/// The bits that a root in doubles has, at the least.
const DOUBLE_BITS: u32 = 40;

/// An edge in its own coordinate u.
struct Edge {
    centre: Ball,
    half: Ball,
    /// The 1/uₖ.
    reciprocals: Vec<Ball>,
    /// In the ellipse, q⁻ˡᐟᵐ is at most the bound.
    ellipse: Ellipse,
    bound: Magnitude,
}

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

/// The graph, unless the curve is of another kind or its roots cluster.
pub(crate) fn lift(model: &Model, edges: &[[usize; 2]]) -> Attempt<Option<Graph>> {
    let (sheets, bits) = (model.sheets(), model.precision);
    if !is_cyclic(&model.curve.polynomial) || model.special.iter().any(|own| own.in_discriminant != sheets - 1) {
        return Ok(None);
    }
    let Some(placed) = edges.par_iter().map(|&ends| Edge::new(model, ends)).collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    model.curve.context.stage("edges");
    let (rules, unity) = (Rules::new(bits), roots_of_unity(sheets, bits));
    // Of two edges that are mirror images, only the first is integrated.
    let mirrors = mirrors(model, edges);
    let own =
        |(edge, mirror): (&Edge, &Option<Mirror>)| mirror.is_none().then(|| edge.integrals(model, &rules)).transpose();
    let found: Vec<Option<Lifted>> =
        placed.par_iter().zip(&mirrors).with_max_len(1).map(own).collect::<Attempt<_>>()?;
    let mut lifted: Vec<Lifted> = Vec::new();
    for (own, mirror) in found.into_iter().zip(mirrors) {
        lifted.extend(own.or_else(|| mirror.map(|mirror| lifted[mirror.edge].reflected(mirror.is_reversed))));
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
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        ends.into_iter().map(|(_, end)| end).collect()
    };
    Ok(Some(Graph { places: ends_at.into_iter().map(in_order).collect(), integrals }))
}

impl Edge {
    fn new(model: &Model, ends: [usize; 2]) -> Option<Self> {
        let bits = model.precision;
        let [from, to] = ends.map(|end| &model.special[end].point);
        let half = to.sub(from, bits).shifted(-1);
        let centre = from.add(&half, bits);
        let others = || (0..model.special.len()).filter(|own| !ends.contains(own)).map(|own| &model.special[own].point);
        let axes: Vec<Magnitude> =
            others().map(|root| Ellipse::axis_through(root, [from, to]).quotient_below(half.upper())).collect();
        let widest = least(axes.iter().copied()).to_f64().min(GREATEST_AXIS);
        let ellipse = Ellipse(1.0 + SHARE * (widest - 1.0));
        let reciprocals: Vec<Ball> = others().map(|root| half.div(&root.sub(&centre, bits), bits)).collect();
        // 1/|1 − u/uₖ| = |uₖ|/|uₖ − u|, and l < m.
        let factors = reciprocals.iter().zip(&axes);
        let bound = factors
            .fold(Magnitude::ONE, |bound, (own, axis)| bound / own.lower() / axis.less(Magnitude::new(ellipse.0, 0)));
        (widest >= LEAST_AXIS).then(|| Self { centre, half, reciprocals, ellipse, bound: bound.max(Magnitude::ONE) })
    }

    /// The argument of q(u) that is 0 at 0. No factor meets the negative axis or comes near 0, so doubles decide it.
    fn argument(reciprocals: &[[f64; 2]], u: f64) -> f64 {
        reciprocals.iter().map(|[re, im]| (-u * im).atan2(1.0 - u * re)).sum()
    }

    fn integrals(&self, model: &Model, rules: &Rules) -> Attempt<Lifted> {
        model.curve.context.check()?;
        let (sheets, bits, monomials) = (model.sheets(), model.precision, &model.curve.monomials);
        // The number of the powers of x that go with y⁻ˡ, for l = 1, 2, …
        let count =
            |l: usize| monomials.iter().filter(|[_, j]| j + l + 1 == sheets).map(|[i, _]| i + 1).max().unwrap_or(0);
        let counts: Vec<usize> = (1..sheets).map(count).collect();
        let alpha = |l: usize| Rational::new(l.into(), sheets.into());
        let growth = counts.iter().max().map_or(0.0, |&most| most as f64 * self.ellipse.0.log2());
        let order = (model.goal() + self.bound.log2() + growth) / self.ellipse.gain();
        let size = smooth_size(order / order_per_node(&alpha(1)) as f64);
        let rules: Vec<_> = (1..sheets).map(|l| rules.get(size, &alpha(l))).collect();
        let rough: Vec<[f64; 2]> = self.reciprocals.iter().map(Ball::to_f64).collect();
        let roots = self.roots_at(&rules[0].nodes, &rough, sheets, bits);

        let leading = &model.coefficients[sheets][0];
        let at_centre = -model.over(&self.centre)[0].div(leading, bits);
        let ([x, y], _) = at_centre.to_scaled_f64();
        let over_y = inverse_root(&at_centre, y.atan2(x), sheets, bits);
        let mut factor = self.half.div(&leading.mul(&(sheets as i64).into(), bits), bits);
        let (mut powers, mut by_l) = (roots.clone(), Vec::new());
        for (l, (rule, &count)) in rules.iter().zip(&counts).enumerate() {
            for (power, root) in powers.iter_mut().flatten().zip(roots.iter().flatten()).filter(|_| l > 0) {
                *power = power.mul(root, bits);
            }
            factor = factor.mul(&over_y, bits);
            let moments = self.moments(rule, &powers, count, bits);
            by_l.push(self.in_x(moments.iter().map(|own| own.mul(&factor, bits)).collect(), bits));
        }
        let angles = [-1.0, 1.0].map(|u| (y.atan2(x) + Self::argument(&rough, u)) / sheets as f64);
        Ok(Lifted { integrals: monomials.iter().map(|&[i, j]| by_l[sheets - 2 - j][i].clone()).collect(), angles })
    }

    /// q^(−1/m) at each node and at its negative. The even and the odd part of q serve both.
    fn roots_at(&self, nodes: &[Ball], rough: &[[f64; 2]], sheets: usize, bits: u32) -> Vec<[Ball; 2]> {
        let mut q = vec![Ball::one()];
        for reciprocal in &self.reciprocals {
            let negated = -reciprocal.clone();
            q.push(Ball::zero());
            for power in (1..q.len()).rev() {
                let (lower, own) = q.split_at_mut(power);
                own[0].add_product(&lower[power - 1], &negated, bits);
            }
        }
        let [even, odd] = [0, 1].map(|first| q.iter().skip(first).step_by(2).cloned().collect::<Vec<_>>());
        let at = |u: &Ball| {
            let square = u.mul(u, bits);
            let (even, odd, u) = (value(&even, &square, bits), value(&odd, &square, bits).mul(u, bits), u.to_f64()[0]);
            [(even.add(&odd, bits), u), (even.sub(&odd, bits), -u)]
                .map(|(q, u)| inverse_root(&q, Self::argument(rough, u), sheets, bits))
        };
        nodes.par_iter().with_min_len(32).map(at).collect()
    }

    /// The integrals of a function times 1, u, u², … against the weight of a rule.
    fn moments(&self, rule: &Rule, values: &[[Ball; 2]], count: usize, bits: u32) -> Vec<Ball> {
        let error = |power| rule.error(self.ellipse) * self.bound * Magnitude::new(self.ellipse.0, 0).pow(power);
        let mut sums: Vec<Ball> = (0..count).map(|power| Ball::zero().widened(error(power))).collect();
        for (([right, left], u), weight) in values.iter().zip(&rule.nodes).zip(&rule.weights) {
            let (by_parity, mut factor) = ([right.add(left, bits), right.sub(left, bits)], weight.clone());
            for (power, sum) in sums.iter_mut().enumerate() {
                if power > 0 {
                    factor = factor.mul(u, bits);
                }
                sum.add_product(&by_parity[power % 2], &factor, bits);
            }
        }
        sums
    }

    /// The moments in x from those in u. Each round multiplies the integrand by x = c + h·u.
    fn in_x(&self, mut moments: Vec<Ball>, bits: u32) -> Vec<Ball> {
        let mut all = Vec::new();
        while let Some(first) = moments.first() {
            all.push(first.clone());
            let times_x = |pair: &[Ball]| pair[0].mul(&self.centre, bits).add(&pair[1].mul(&self.half, bits), bits);
            moments = moments.windows(2).map(times_x).collect();
        }
        all
    }
}

/// `number`^(−1/m), where the number has nearly this argument.
///
/// For any z, with e = 1 − number·zᵐ, a root is z·(1 − e)^(−1/m) = z·(1 + e/m + r), where |r| ≤ |e|² if |e| ≤ 1/2.
fn inverse_root(number: &Ball, argument: f64, order: usize, precision: u32) -> Ball {
    let ([x, y], exponent) = number.to_scaled_f64();
    let (whole, rest) = (exponent.div_euclid(order as i64), exponent.rem_euclid(order as i64));
    let size = (-(x.hypot(y).log2() + rest as f64) / order as f64).exp2();
    let (sine, cosine) = (-argument / order as f64).sin_cos();
    let improved = |z: &Ball, bits: u32| {
        let product = number.clone().rounded(bits).mul(&z.whole_power(order, bits), bits);
        let defect = Ball::one().sub(&product, bits / 2 + DOUBLE_BITS);
        if defect.upper().to_f64() > 0.5 {
            return Ball::whole();
        }
        let change = z.mul(&defect, bits / 2 + DOUBLE_BITS);
        let change = if order.is_power_of_two() {
            change.shifted(-i64::from(order.ilog2()))
        } else {
            change.div(&(order as i64).into(), bits / 2 + DOUBLE_BITS)
        };
        z.add(&change, bits).widened(z.upper() * defect.upper() * defect.upper())
    };
    // Each round doubles the bits, but for the few that m and the rounding take.
    let lost = 6 + 2 * order.ilog2();
    let halved = |&bits: &u32| Some(bits / 2 + lost).filter(|&half| half > DOUBLE_BITS && half < bits);
    let rounds: Vec<u32> = std::iter::successors(Some(precision), halved).collect();
    rounds
        .iter()
        .rev()
        .fold(Ball::from_f64(size * cosine, size * sine, -whole), |z, &bits| improved(&z.midpoint(), bits))
}
