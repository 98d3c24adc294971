//! The integrals of uᵏ·q^(−l/m) against the weights, for edges whose rules have the same nodes.
//!
//! With U the matrix of the even powers of the nodes, the values of every q are a product with U, and all sums are a
//! product with its transpose. So both run on the vector kernels. A node serves its negative too, by parity.

use std::sync::Arc;

use manin_algebra::Context;
use manin_algebra::internal::OnThreads;
use manin_numeric::{Ball, Magnitude, Matrix};

use super::edge::Edge;
use super::root::InverseRoot;
use crate::error::Attempt;
use crate::quadrature::Rule;

/// The nodes of one product. With more the table would leave the cache, and the threads would have unequal shares.
const BLOCK: usize = 48;

/// Some edges, with the rule for each l from 1 on.
pub(super) struct Batch<'a> {
    pub(super) edges: Vec<&'a Edge>,
    pub(super) rules: Vec<Arc<Rule<Ball>>>,
    /// The powers of u that are wanted are below this.
    pub(super) count: usize,
    pub(super) root: &'a InverseRoot,
    pub(super) precision: u32,
}

impl Batch<'_> {
    /// The moments, by edge, l − 1 and k.
    pub(super) fn moments(&self, context: &Context) -> Attempt<Vec<Vec<Vec<Ball>>>> {
        let all: Vec<Vec<Ball>> = self.edges.iter().map_on_threads(|edge| edge.q(self.precision));
        // Each edge has a column for the even part of q, and one for the odd part over u.
        let parts = Matrix::from_fn(all[0].len().div_ceil(2), 2 * all.len(), |j, column| {
            all[column / 2].get(2 * j + column % 2).cloned().unwrap_or_else(Ball::zero)
        });
        let nodes: Vec<usize> = (0..self.rules[0].nodes.len()).collect();
        let block = |nodes: &[usize]| {
            context.check()?;
            self.sums(&parts, nodes)
        };
        let blocks: Vec<Matrix> = nodes.chunks(BLOCK).try_map_on_threads(block)?;
        let moment = |index: usize, l: usize, k: usize| {
            let Edge { ellipse, bound, .. } = *self.edges[index];
            let error = self.rules[l].error(ellipse) * bound * Magnitude::new(ellipse.0, 0).pow(k);
            let place = (k / 2, 2 * (index * self.rules.len() + l) + k % 2);
            let sum = blocks.iter().fold(Ball::zero(), |sum, block| sum.add(&block[place], self.precision));
            sum.mul(&self.rules[l].common, self.precision).widened(error)
        };
        let of_edge =
            |index| (0..self.rules.len()).map(|l| (0..self.count).map(|k| moment(index, l, k)).collect()).collect();
        Ok((0..self.edges.len()).map(of_edge).collect())
    }

    /// The sums over some nodes. Row j has those for u²ʲ and u²ʲ⁺¹, for each edge and l.
    fn sums(&self, parts: &Matrix, nodes: &[usize]) -> Attempt<Matrix> {
        let (bits, rows) = (self.precision, self.count.div_ceil(2));
        let table: Vec<Vec<Ball>> = nodes.iter().map(|&node| self.even_powers(node, rows.max(parts.rows()))).collect();
        let values = Matrix::from_fn(nodes.len(), parts.rows(), |i, j| table[i][j].clone()).mul(parts, bits)?;
        let terms = nodes.iter().enumerate().map(|(i, &node)| self.terms(node, values.row(i))).collect();
        let terms = Matrix::from_rows(parts.columns() * self.rules.len(), terms);
        Ok(Matrix::from_fn(rows, nodes.len(), |j, i| table[i][j].clone()).mul(&terms, bits)?)
    }

    /// 1, u², u⁴, … They get one absolute radius, which keeps the integers of a product short.
    fn even_powers(&self, node: usize, count: usize) -> Vec<Ball> {
        let (u, bits) = (&self.rules[0].nodes[node], self.precision);
        let unit = Magnitude::power_of_two(-i64::from(bits));
        let powers = u.mul(u, bits).powers(bits).take(count).skip(1).map(|power| power.widened(unit));
        std::iter::once(Ball::one()).chain(powers).collect()
    }

    /// w·(f(u) + f(−u)) and w·u·(f(u) − f(−u)) for each f = q^(−l/m), from the two parts of each q at the node u.
    fn terms(&self, node: usize, parts: &[Ball]) -> Vec<Ball> {
        let (u, bits) = (&self.rules[0].nodes[node], self.precision);
        let weights: Vec<_> = self.rules.iter().map(|rule| &rule.weights[node]).map(|w| (w, w.mul(u, bits))).collect();
        let mut terms = Vec::new();
        for (edge, [even, odd]) in self.edges.iter().zip(parts.as_chunks().0) {
            let (odd, near) = (odd.mul(u, bits), u.to_f64()[0]);
            let roots = [(even.add(&odd, bits), near), (even.sub(&odd, bits), -near)]
                .map(|(q, u)| self.root.of(&q, edge.argument(u)));
            let [mut right, mut left] = roots.clone();
            for (l, (of_even, of_odd)) in weights.iter().enumerate() {
                if l > 0 {
                    (right, left) = (right.mul(&roots[0], bits), left.mul(&roots[1], bits));
                }
                terms.extend([right.add(&left, bits).mul(of_even, bits), right.sub(&left, bits).mul(of_odd, bits)]);
            }
        }
        terms
    }
}
