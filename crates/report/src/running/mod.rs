//! What a question may use while it runs: threads, memory, limits and a work directory. The command and Python share
//! this. It is no part of the API.
//!
//! The doc comments of the settings are the text of `--help`.

pub mod memory;
pub mod shard;
pub mod staged;
mod store;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use manin_algebra::{Context, Limits};
use memory::Allowance;
use shard::Shard;
use store::WorkDirectory;

use crate::Failure;

// A doc comment would become the summary of every command.
#[allow(missing_docs)]
#[derive(Debug, Default, serde::Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// The number of threads [default: one for each core]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(Self::THREADS), help_heading = "Running"))]
    pub threads: Option<u16>,
    /// The seed of the primes that find the answer; the primes that check it are always fresh
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", help_heading = "Running"))]
    seed: Option<u64>,
    /// Keep modular images here, so that a killed run resumes and several tasks share the work
    #[cfg_attr(feature = "clap", arg(long, value_name = "DIR", help_heading = "Running"))]
    work_dir: Option<PathBuf>,
    /// This is task I of the N that share the work directory [default: from a Slurm array]
    #[cfg_attr(feature = "clap", arg(long, value_name = "I/N", requires = "work_dir", help_heading = "Running"))]
    #[serde(skip)]
    shard: Option<Shard>,
    /// The largest exponent [default: 1000000]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", help_heading = "Limits"))]
    max_exponent: Option<u64>,
    /// The deepest nesting of parentheses [default: 1000]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", help_heading = "Limits"))]
    max_nesting: Option<u64>,
    /// The most terms after expansion [default: 2000000]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", help_heading = "Limits"))]
    max_terms: Option<u64>,
    /// The largest Milnor number, or dimension of a quotient that is listed [default: 1000000]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", help_heading = "Limits"))]
    max_milnor: Option<u64>,
    /// The most lattice points in the levels of an integrand's polytope [default: 300000]
    #[cfg_attr(feature = "clap", arg(long, value_name = "N", help_heading = "Limits"))]
    max_points: Option<u64>,
    /// The most memory, such as 500M or 4G [default: the least of the machine's, ulimit's, the cgroup's and Slurm's]
    #[cfg_attr(feature = "clap", arg(long, value_name = "BYTES", value_parser = bytes, help_heading = "Limits"))]
    #[serde(deserialize_with = "size")]
    max_memory: Option<u64>,
    /// The most time [default: none]
    #[cfg_attr(feature = "clap", arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits"))]
    #[serde(skip)]
    max_time: Option<Duration>,
}

impl Settings {
    /// The numbers of threads that may be asked for.
    pub const THREADS: std::ops::RangeInclusive<i64> = 1..=4096;

    /// The most time.
    pub fn time(&self) -> Option<Duration> {
        self.max_time
    }

    /// The most memory.
    pub fn memory(&self) -> Allowance {
        Allowance::least(self.max_memory)
    }

    /// The seed, the limits and the work directory. A summary has no default limit on the Milnor number.
    pub fn context(&self, is_summary: bool) -> Result<Context, Failure> {
        let given = self;
        let mut limits = Limits::default();
        limits.exponent = given.max_exponent.unwrap_or(limits.exponent);
        limits.nesting = given.max_nesting.unwrap_or(limits.nesting);
        limits.terms = given.max_terms.unwrap_or(limits.terms);
        limits.milnor = given.max_milnor.unwrap_or(if is_summary { u64::MAX } else { limits.milnor });
        limits.points = given.max_points.unwrap_or(limits.points);
        limits.memory = self.memory().bytes;
        let mut context = Context::new().with_limits(limits);

        let shard = if self.work_dir.is_some() { Shard::resolve(self.shard)? } else { Shard::WHOLE };
        if let Some(seed) = self.seed {
            // Tasks that share a directory must draw different primes.
            context = context.with_seed(seed ^ (shard.index << 32));
        }
        if let Some(directory) = &self.work_dir {
            context = context.with_store(Arc::new(WorkDirectory::open(directory, shard.count as usize)?));
        }
        Ok(context)
    }
}

/// Reads a time.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.trim().parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("expected a positive number of seconds")
}

/// A size in JSON, as a number or as a text.
fn size<'de, D: serde::Deserializer<'de>>(reader: D) -> Result<Option<u64>, D::Error> {
    let value: serde_json::Value = serde::Deserialize::deserialize(reader)?;
    bytes(&value.as_str().map_or_else(|| value.to_string(), str::to_owned)).map(Some).map_err(serde::de::Error::custom)
}

/// Reads a size.
pub fn bytes(text: &str) -> Result<u64, &'static str> {
    let text = text.trim().to_uppercase();
    let text = text.trim_end_matches('B').trim_end_matches('I');
    let power = text.chars().last().and_then(|unit| "KMGT".find(unit)).map_or(0, |index| index as i32 + 1);
    let number = text
        .strip_suffix(['K', 'M', 'G', 'T'])
        .unwrap_or(text)
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|number| *number > 0.0);
    Ok((number.ok_or("expected a size such as 500M or 4G")? * 1024f64.powi(power)) as u64)
}
