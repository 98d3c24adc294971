//! The tree lifted to the curve. Its complement is a disc about each place at infinity, so it holds the homology.

use manin_numeric::internal::integers::{IntegerMatrix, columns, identity, symplectic};
use manin_numeric::{Ball, Matrix};

use crate::error::{Attempt, Setback};

/// An arc is an edge on a sheet. Arc a starts at the end 2a, and stops at the end 2a + 1.
pub(crate) struct Graph {
    /// The ends at each place, anticlockwise.
    pub(crate) places: Vec<Vec<usize>>,
    /// The integral of each form along each arc.
    pub(crate) integrals: Vec<Vec<Ball>>,
}

/// A spanning forest of a graph, and cycles that are a basis of the homology of the complete curve.
pub(crate) struct Homology {
    pub(crate) components: usize,
    /// The integrals along the forest to each place.
    pub(crate) potentials: Vec<Vec<Ball>>,
    /// The integrals over each cycle, and the intersection numbers.
    periods: Vec<Vec<Ball>>,
    intersection: IntegerMatrix,
}

impl Graph {
    pub(crate) fn homology(&self, precision: u32) -> Homology {
        let arcs = self.integrals.len();
        let mut place_of = vec![0; 2 * arcs];
        self.places.iter().enumerate().for_each(|(place, ends)| ends.iter().for_each(|&end| place_of[end] = place));
        let step = |from: &[Ball], end: usize| -> Vec<Ball> {
            let operation = if end.is_multiple_of(2) { Ball::add } else { Ball::sub };
            from.iter().zip(&self.integrals[end / 2]).map(|(sum, own)| operation(sum, own, precision)).collect()
        };
        // The forest, breadth first. A route is the list of the ends by which it leaves its places.
        let mut routes: Vec<Option<Vec<usize>>> = vec![None; self.places.len()];
        let mut potentials = vec![vec![Ball::zero(); self.integrals.first().map_or(0, Vec::len)]; self.places.len()];
        let (mut components, mut is_in_forest) = (0, vec![false; arcs]);
        while let Some(root) = routes.iter().position(Option::is_none) {
            (components, routes[root]) = (components + 1, Some(Vec::new()));
            let mut queue = std::collections::VecDeque::from([root]);
            while let Some(place) = queue.pop_front() {
                for &end in &self.places[place] {
                    let other = place_of[end ^ 1];
                    if routes[other].is_none() {
                        routes[other] = Some(routes[place].iter().flatten().copied().chain([end]).collect());
                        (potentials[other], is_in_forest[end / 2]) = (step(&potentials[place], end), true);
                        queue.push_back(other);
                    }
                }
            }
        }
        let closing = self.beyond_dual_forest((0..arcs).filter(|&arc| !is_in_forest[arc]));
        let flow = |&arc: &usize| {
            let route = |end: usize| routes[place_of[end]].iter().flatten().copied();
            let mut flow = vec![0; arcs];
            for end in route(2 * arc).chain([2 * arc]).chain(route(2 * arc + 1).map(|end| end ^ 1)) {
                flow[end / 2] += outward(end);
            }
            flow
        };
        let flows: Vec<Vec<i64>> = closing.iter().map(flow).collect();
        let period = |&arc: &usize| {
            let there = step(&potentials[place_of[2 * arc]], 2 * arc);
            there.iter().zip(&potentials[place_of[2 * arc + 1]]).map(|(a, b)| a.sub(b, precision)).collect()
        };
        let periods = closing.iter().map(period).collect();
        Homology {
            components,
            potentials,
            periods,
            intersection: flows.iter().map(|own| self.meetings(own, &flows)).collect(),
        }
    }

    /// Those of some arcs that are left when a spanning forest of the faces has been taken from them. If the arcs are
    /// those outside a spanning tree, 2g are left, and the cycles that they close are a basis.
    fn beyond_dual_forest(&self, arcs: impl Iterator<Item = usize>) -> Vec<usize> {
        // An end stands for the face on its left. That is on the right of the next end, and so on the left of its opposite.
        let mut faces = Partition((0..2 * self.integrals.len()).collect());
        for ends in &self.places {
            for (&end, &next) in ends.iter().zip(ends.iter().cycle().skip(1)) {
                faces.join(end, next ^ 1);
            }
        }
        arcs.filter(|arc| !faces.join(2 * arc, 2 * arc + 1)).collect()
    }

    /// The intersection numbers of a cycle with others.
    ///
    /// If f and f′ flow out along the ends of a place, the cycles meet there in ½·Σ (fᵢ·f′ⱼ − fⱼ·f′ᵢ) over i < j. Since
    /// the flows sum to 0, that is Σ fᵢ·f′ⱼ + ½·Σ fᵢ·f′ᵢ.
    fn meetings(&self, flow: &[i64], others: &[Vec<i64>]) -> Vec<manin_algebra::BigInt> {
        let mut weights = flow.to_vec();
        for ends in &self.places {
            let mut earlier = 0;
            for &end in ends {
                weights[end / 2] += earlier * outward(end);
                earlier += flow[end / 2] * outward(end);
            }
        }
        others.iter().map(|other| weights.iter().zip(other).map(|(a, b)| a * b).sum::<i64>().into()).collect()
    }
}

/// 1 if the arc leaves its place at this end, and −1 if it arrives.
fn outward(end: usize) -> i64 {
    if end.is_multiple_of(2) { 1 } else { -1 }
}

/// Classes of numbers, each as a tree of parents.
struct Partition(Vec<usize>);

impl Partition {
    /// Whether the two were in different classes.
    fn join(&mut self, first: usize, second: usize) -> bool {
        let [first, second] = [first, second].map(|mut own| {
            while self.0[own] != own {
                self.0[own] = self.0[self.0[own]];
                own = self.0[own];
            }
            own
        });
        self.0[first] = second;
        first != second
    }
}

impl Homology {
    pub(crate) fn genus(&self) -> usize {
        self.periods.len() / 2
    }

    /// The periods of so many forms over a symplectic basis.
    pub(crate) fn symplectic_periods(&self, forms: usize, precision: u32) -> Attempt<Matrix> {
        let size = self.periods.len();
        let cycles = symplectic(&self.intersection, identity(size)).ok_or(Setback::Imprecise)?.concat();
        let periods = Matrix::from_fn(forms, size, |form, cycle| self.periods[cycle][form].clone());
        Ok(periods.mul(&columns(&cycles, size), precision)?)
    }
}
