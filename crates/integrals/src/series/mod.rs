//! The one series of a Laurent polynomial or a diagonal: its first terms.

mod direct;
mod exact;

pub(crate) use direct::Source;
