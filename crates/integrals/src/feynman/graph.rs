//! A graph with its kinematics, and its polynomials.

use manin_algebra::Polynomial;

use super::mistake;
use crate::Result;

/// The most edges of a graph. Every set of them is looked at.
pub(super) const MAX_EDGES: usize = 16;

/// A propagator.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// The places of its ends among the vertices.
    pub ends: [usize; 2],
    /// Its squared mass, in the invariants.
    pub squared_mass: Polynomial,
}

/// The two polynomials of a graph. They are in one variable for each edge, and then the invariants.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symanzik {
    /// The sum, over the spanning trees, of the product of the other edges.
    pub u: Polynomial,
    /// U·Σ mᵢ²xᵢ, less the like sum over the forests of two trees, each times the square of the momentum between them.
    pub f: Polynomial,
}

/// A connected graph with at least one loop, its masses, and the momenta that enter it. [`Graph::parse`] reads one.
#[derive(Clone, Debug)]
pub struct Graph {
    pub(super) vertices: Vec<String>,
    pub(super) edges: Vec<Edge>,
    /// Each leg's vertex, and its momentum as it was written.
    pub(super) legs: Vec<(usize, String)>,
    pub(super) invariants: Vec<String>,
    pub(super) symanzik: Symanzik,
}

impl Graph {
    /// The names of the vertices.
    pub fn vertices(&self) -> &[String] {
        &self.vertices
    }

    /// The edges, in the order in which they were given.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The names in the masses and the kinematics, other than momenta.
    pub fn invariants(&self) -> &[String] {
        &self.invariants
    }

    /// The names x1, x2, … of the edges' variables.
    pub fn variables(&self) -> Vec<String> {
        variables(self.edges.len())
    }

    /// The number of loops.
    pub fn loops(&self) -> usize {
        self.edges.len() + 1 - self.vertices.len()
    }

    /// U and F.
    pub fn symanzik(&self) -> &Symanzik {
        &self.symanzik
    }
}

pub(super) fn variables(edges: usize) -> Vec<String> {
    (1..=edges).map(|edge| format!("x{edge}")).collect()
}

/// For each vertex, the least one that the edges outside a set join it to.
fn components(vertices: usize, edges: &[Edge], removed: u32) -> Vec<usize> {
    let mut least: Vec<usize> = (0..vertices).collect();
    for (_, edge) in edges.iter().enumerate().filter(|(place, _)| removed >> place & 1 == 0) {
        let [a, b] = edge.ends.map(|end| least[end]);
        least.iter_mut().filter(|own| **own == a.max(b)).for_each(|own| *own = a.min(b));
    }
    least
}

impl Symanzik {
    /// `square` gives the square of the momentum that enters some vertices.
    pub(super) fn of(
        vertices: &[String],
        edges: &[Edge],
        invariants: usize,
        square: impl Fn(&[usize]) -> Result<Polynomial>,
    ) -> Result<Self> {
        if let Some(apart) = components(vertices.len(), edges, 0).iter().position(|&least| least > 0) {
            let (first, other) = (&vertices[0], &vertices[apart]);
            return Err(mistake(format!("the graph is not connected: no edges lead from vertex {first} to {other}")));
        } else if edges.len() < vertices.len() {
            return Err(mistake("the graph is a tree, so it has no loop to integrate over"));
        }
        let (count, loops) = (edges.len(), (edges.len() + 1 - vertices.len()) as u32);
        let names = count + invariants;
        let widened = |own: &Polynomial| own.embed(names, &(count..names).collect::<Vec<_>>());
        let (mut trees, mut forests) = (Vec::new(), vec![Polynomial::zero(names)]);
        for removed in (0..1u32 << count).filter(|set| (loops..=loops + 1).contains(&set.count_ones())) {
            let least = components(vertices.len(), edges, removed);
            let parts = (0..vertices.len()).filter(|&vertex| least[vertex] == vertex).count();
            // So few edges leave no fewer parts, and just as many only if they close no loop.
            if parts as u32 == removed.count_ones() - loops + 1 {
                let exponents: Vec<u32> = (0..names).map(|i| u32::from(i < count && removed >> i & 1 == 1)).collect();
                let product = Polynomial::monomial(&exponents)?;
                if parts == 1 {
                    trees.push(product);
                } else {
                    let side: Vec<usize> = (0..vertices.len()).filter(|&vertex| least[vertex] == 0).collect();
                    forests.push(product.times(&widened(&square(&side)?))?);
                }
            }
        }
        let u = Polynomial::sum(names, &trees);
        let mut f = -Polynomial::sum(names, &forests);
        for (place, edge) in edges.iter().enumerate() {
            f += &u.times(&widened(&edge.squared_mass).times(&Polynomial::variable(names, place))?)?;
        }
        if let Some(place) = (0..count).find(|&place| u.degree_in(place) == 0 && f.degree_in(place) == 0) {
            return Err(mistake(format!("edge {} is in no loop and is on its mass shell, so it is 1/0", place + 1)));
        }
        Ok(Self { u, f })
    }
}
