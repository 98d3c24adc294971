//! The options that every question has: where its answer goes, and what it may use.
//!
//! The doc comments of the fields are the text of `--help`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::{Args, FromArgMatches, value_parser};
use manin_algebra::{Context, Limits};
use manin_report::{Failure, Format, Manner};

use crate::memory::Allowance;
use crate::shard::Shard;
use crate::store::WorkDirectory;

#[derive(Debug, Args)]
pub(crate) struct Run {
    /// The format of the result
    #[arg(long, default_value = "text", display_order = 100)]
    pub(crate) format: Format,
    /// Write the result to a file, or with - to a terminal however long it is
    #[arg(short, long, value_name = "FILE", display_order = 100)]
    pub(crate) output: Option<PathBuf>,
    /// Prove the answer, or say what could not be proved
    #[arg(long, display_order = 100)]
    certify: bool,
    #[command(flatten)]
    pub(crate) settings: Settings,
    /// Print the time by stage, the primes and the peak memory, as JSON on standard error
    #[arg(long, help_heading = "Running")]
    pub(crate) stats: bool,
}

impl Run {
    /// How to answer for a format.
    pub(crate) fn manner(&self, format: Format) -> Manner {
        let mut manner = Manner::default();
        manner.certify = self.certify;
        manner.is_for_readers = format.is_for_readers();
        manner
    }
}

// A doc comment would become the summary of every command.
#[allow(missing_docs)]
#[derive(Debug, Args)]
pub struct Settings {
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=4096), help_heading = "Running")]
    pub threads: Option<u16>,
    /// The seed of the primes that find the answer; the primes that check it are always fresh
    #[arg(long, value_name = "N", help_heading = "Running")]
    seed: Option<u64>,
    /// Keep modular images here, so that a killed run resumes and several tasks share the work
    #[arg(long, value_name = "DIR", help_heading = "Running")]
    work_dir: Option<PathBuf>,
    /// This is task I of the N that share the work directory [default: from a Slurm array]
    #[arg(long, value_name = "I/N", requires = "work_dir", help_heading = "Running")]
    shard: Option<Shard>,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(Debug, Args)]
struct LimitArgs {
    /// The largest exponent [default: 1000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_exponent: Option<u64>,
    /// The deepest nesting of parentheses [default: 1000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_nesting: Option<u64>,
    /// The most terms after expansion [default: 2000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_terms: Option<u64>,
    /// The largest Milnor number, or dimension of a quotient that is listed [default: 1000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_milnor: Option<u64>,
    /// The most lattice points in the levels of an integrand's polytope [default: 300000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_points: Option<u64>,
    /// The most memory, such as 500M or 4G [default: the least of the machine's, ulimit's, the cgroup's and Slurm's]
    #[arg(long, value_name = "BYTES", value_parser = bytes, help_heading = "Limits")]
    max_memory: Option<u64>,
    /// The most time [default: none]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    max_time: Option<Duration>,
}

impl Settings {
    /// Reads options such as `--seed=1`.
    pub fn read(options: &[String]) -> Result<Self, Failure> {
        let matches =
            Self::augment_args(clap::Command::new("manin").no_binary_name(true)).try_get_matches_from(options);
        matches
            .and_then(|matches| Self::from_arg_matches(&matches))
            .map_err(|error| crate::failure::of_arguments(&error))
    }

    pub(crate) fn time(&self) -> Option<Duration> {
        self.limits.max_time
    }

    pub(crate) fn memory(&self) -> Allowance {
        Allowance::least(self.limits.max_memory)
    }

    /// The seed, the limits and the work directory. A summary has no default limit on the Milnor number.
    pub fn context(&self, is_summary: bool) -> Result<Context, Failure> {
        let given = &self.limits;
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

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.trim().parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("expected a positive number of seconds")
}

pub(crate) fn bytes(text: &str) -> Result<u64, &'static str> {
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
