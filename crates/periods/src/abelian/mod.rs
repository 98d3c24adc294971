//! Abelian integrals: I(t) = ∮ω over the ovals of a real Hamiltonian, their values and their zeros.
//!
//! ```text
//! critical points ──▶ annuli ──▶ quadrature on one oval ──▶ its class ──▶ Taylor models along t ──▶ zeros
//! ```
//!
//! The simple zeros of I are the limit cycles that dH + ε·ω = 0 grows from the annulus. Every step is proved, given the
//! exact data under it, which are found modulo primes.
//!
//! ```
//! use manin_periods::abelian::Hamiltonian;
//! use manin_brieskorn::Tame;
//!
//! // Van der Pol's oscillator has its cycle near the circle of radius 2.
//! let hamiltonian = Hamiltonian::new(&Tame::parse("(x^2 + y^2)/2")?)?;
//! let ovals = hamiltonian.ovals(&hamiltonian.annuli()?[0])?;
//! let form = hamiltonian.polynomial().form("(x^2 - 1)*y*dx")?;
//! let zeros = ovals.zeros(&form, &ovals.default_interval(), 20)?;
//! assert!(zeros.simple[0].value.contains(&2.into()) && zeros.simple[0].is_stable);
//! # Ok::<(), manin_periods::Error>(())
//! ```

mod annulus;
mod centred;
mod circle;
mod critical;
mod ends;
mod integrals;
mod isolate;
mod ovals;
mod plane;
mod portrait;
mod quadrature;
mod trace;
mod vanishing;
mod wronskian;

pub use annulus::{Annulus, End, Hamiltonian, Limit};
pub use critical::CriticalValue;
pub use integrals::Survey;
pub use isolate::{Cluster, Zero, Zeros};
pub use ovals::Ovals;
pub use portrait::Portrait;
pub use vanishing::Relations;
