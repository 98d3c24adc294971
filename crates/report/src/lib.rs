#![doc = include_str!("../README.md")]

mod answer;
mod failure;
pub mod question;
mod render;
mod report;
#[doc(hidden)]
pub mod running;

pub use answer::{Manner, Subject, answer};
pub use failure::{Cause, Failure};
pub use manin_algebra::Context;
pub use render::{Format, first_line, latex_of};
pub use report::Report;
