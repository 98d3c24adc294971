//! The integrals of a graph in some dimension.

use manin_algebra::internal::is_same_name;
use manin_algebra::{Context, Polynomial, Rational};

use super::reading::{add_words, polynomial};
use super::search::{Question, learn};
use super::sectors::Sectors;
use super::{Graph, Reduction, mistake};
use crate::{Error, Result};

/// The greatest size of a power. The identities that reach a larger one are far past any memory.
pub(super) const MAX_POWER: u32 = 1000;

/// All the integrals of a graph, with any whole powers of its propagators.
#[derive(Clone, Debug)]
pub struct Family {
    pub(super) graph: Graph,
    pub(super) parameters: Vec<String>,
    pub(super) dimension: Polynomial,
    pub(super) values: Vec<Option<Rational>>,
    uses_symmetry: bool,
    pub(super) context: Context,
}

impl Family {
    /// The family in a dimension such as `4-2*eps`, `d` or `3`. The masters are those of a general dimension, and a
    /// number is put into the answers. One in which they may be infinite gives only operators.
    ///
    /// # Errors
    /// A syntax error; [`Error::Graph`] for a dimension that holds an invariant, or several names.
    pub fn new(graph: &Graph, dimension: &str, context: &Context) -> Result<Self> {
        let mut regulators = Vec::new();
        add_words(&mut regulators, dimension)?;
        let taken = [graph.invariants(), &graph.variables()].concat();
        if let Some(name) = regulators.iter().find(|name| taken.iter().any(|own| is_same_name(own, name))) {
            return Err(mistake(format!("{name} is in the dimension and in the graph; use another name for one")));
        }
        let parameters = [graph.invariants(), &regulators].concat();
        let dimension = polynomial(dimension, &parameters, context)?;
        if regulators.len() > 1 || dimension.monomials().flatten().any(|&exponent| exponent > 1) {
            return Err(mistake("the dimension is a number, or linear in one name, as 4-2*eps is"));
        }
        let values = vec![None; parameters.len()];
        Ok(Self { graph: graph.clone(), parameters, dimension, values, uses_symmetry: true, context: context.clone() })
    }

    /// The invariants, and then the name in the dimension if it has one. All answers are polynomials in these.
    pub fn parameters(&self) -> &[String] {
        &self.parameters
    }

    /// The dimension.
    pub fn dimension(&self) -> &Polynomial {
        &self.dimension
    }

    /// Gives a parameter a value. That of an invariant is put into the graph, which may then have fewer masters.
    ///
    /// # Errors
    /// [`Error::NoSuchParameter`].
    pub fn at(mut self, parameter: usize, value: Rational) -> Result<Self> {
        *self.values.get_mut(parameter).ok_or(Error::NoSuchParameter(parameter))? = Some(value);
        Ok(self)
    }

    /// Keeps apart the integrals that a relabelling of the edges makes equal.
    #[must_use]
    pub fn without_symmetry(self) -> Self {
        Self { uses_symmetry: false, ..self }
    }

    pub(super) fn check_powers(&self, powers: &[i32]) -> Result<()> {
        let edges = self.graph.edges.len();
        if powers.len() != edges {
            return Err(mistake(format!(
                "an integral has a power for each of the {edges} edges, not {}",
                powers.len()
            )));
        } else if powers.iter().any(|power| power.unsigned_abs() > MAX_POWER) {
            return Err(mistake(format!("the power of a propagator is at most {MAX_POWER} in size")));
        }
        Ok(())
    }

    /// Finds the masters, and the identities that write their derivatives and some integrals in them. Each integral has
    /// a power for each edge. One that is 0 leaves the propagator out, and a negative one puts it in the numerator.
    ///
    /// # Errors
    /// [`Error::Graph`] for a list of another length; [`Error::TooManyIntegrals`], another limit, or a cancellation.
    pub fn reduce(&self, integrals: &[Vec<i32>]) -> Result<Reduction> {
        integrals.iter().try_for_each(|powers| self.check_powers(powers))?;
        let values = &self.values[..self.graph.invariants.len()];
        self.context.stage("sectors");
        let sectors = Sectors::new(&self.graph, values, self.uses_symmetry, &self.context)?;
        let question = Question::new(sectors, values, integrals, &self.context);
        let learnt = learn(&question)?;
        Ok(Reduction::new(question, learnt, self.dimension.at(&self.values)?))
    }
}
