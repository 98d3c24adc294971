//! The one series of a Laurent polynomial or a diagonal, modulo p, and its least operator.

mod direct;
mod exact;
mod recurrence;
mod shorter;

pub(crate) use direct::Source;
pub(crate) use recurrence::Solution;
pub(crate) use shorter::{search_degree, shorter, shortest};
