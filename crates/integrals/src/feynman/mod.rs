//! Feynman integrals in dimensional regularisation: their master integrals, and the equations of those.
//!
//! Each loop has the measure dᵈk/(iπ^(d/2)), and each propagator is 1/(m² − q² − i0). An integral of a graph is named
//! by the powers of its propagators, and its *sector* is the set of edges whose powers are positive.
//!
//! ```
//! use manin_integrals::Context;
//! use manin_integrals::feynman::{Family, Graph};
//!
//! let context = Context::new();
//! let bubble = Graph::parse("1-2:m^2, 1-2:m^2", "1:p, 2:-p", "p^2=s", &context)?;
//! let reduction = Family::new(&bubble, "4-2*eps", &context)?.reduce(&[vec![2, 1]])?;
//! assert_eq!(reduction.masters(), [[1, 0], [1, 1]]);
//! assert_eq!(reduction.connections()?.len(), 2);
//! # Ok::<(), manin_integrals::Error>(())
//! ```

mod blocks;
mod denominators;
mod drawing;
mod family;
mod graph;
mod identities;
mod reading;
mod reduction;
mod scaling;
mod search;
mod sectors;
mod separation;
mod value;

pub use denominators::denominator_factors;
pub use family::Family;
pub use graph::{Edge, Graph, Symanzik};
pub use reduction::Reduction;
pub use value::Precision;

use crate::Error;

/// A mistake in a graph, its legs or its kinematics.
fn mistake(words: impl Into<String>) -> Error {
    Error::Graph(words.into())
}
