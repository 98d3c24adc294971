//! `manin bench`: one question on polynomials of growing degree, each in a process of its own.

use std::io::{self, Write};
use std::process::Stdio;
use std::time::Duration;

use clap::{Args, ValueEnum, value_parser};
use manin_algebra::internal::Rng;
use manin_algebra::{Polynomial, Rational};
use manin_report::{Cause, Failure};
use serde::Serialize;

use crate::Launcher;
use crate::monitor::Stats;
use manin_report::running::seconds;

#[derive(Debug, Args)]
pub(crate) struct BenchArgs {
    /// The kind of polynomial
    kind: Kind,
    /// The number of variables; hyperelliptic curves have two, and Dwork families as many as their degree
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = value_parser!(u32).range(1..=12))]
    variables: u32,
    /// The degrees [default: from 3 up, until a run meets a limit]
    #[arg(long, value_name = "4,5,6", value_delimiter = ',', value_parser = value_parser!(u32).range(3..=MAX_DEGREE))]
    degrees: Vec<u32>,
    /// The most time for each run
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    max_time: Duration,
    /// Print a line of JSON for each run, with its polynomial and arguments
    #[arg(long)]
    json: bool,
    /// The question and its options [default: picard-fuchs]
    #[arg(last = true, value_name = "COMMAND")]
    question: Vec<String>,
}

const MAX_DEGREE: i64 = 1000;
/// The most terms that a generated polynomial has.
const MAX_TERMS: usize = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Kind {
    /// Every term up to the degree
    Dense,
    /// A Fermat top part and every lower term
    Fermat,
    /// A Fermat top part and three lower terms
    Sparse,
    /// y^2 minus a polynomial in x of odd degree
    Hyperelliptic,
    /// The projective family x1^d + ... + xd^d - t*x1*...*xd
    Dwork,
}

/// One run.
#[derive(Serialize)]
struct Line {
    degree: u32,
    milnor_number: f64,
    polynomial: String,
    arguments: Vec<String>,
    #[serde(flatten)]
    stats: Stats,
}

/// The exponents of degree at most `degree`, or `None` if there are too many.
fn monomials(variables: usize, degree: u32) -> Option<Vec<Vec<u32>>> {
    (0..variables).try_fold(vec![Vec::new()], |starts, _| {
        let extended = starts.iter().flat_map(|start: &Vec<u32>| {
            (0..=degree - start.iter().sum::<u32>()).map(move |e| [start, &[e][..]].concat())
        });
        Some(extended.take(MAX_TERMS + 1).collect::<Vec<_>>()).filter(|all| all.len() <= MAX_TERMS)
    })
}

impl Kind {
    /// The text of a polynomial with small random coefficients, its options, and its Milnor number.
    fn instance(self, variables: usize, degree: u32) -> Option<(String, Vec<String>, f64)> {
        let mut rng = Rng::new(degree.into());
        let count = match self {
            Self::Hyperelliptic => 2,
            Self::Dwork => degree as usize,
            _ => variables,
        };
        let power = |i: usize, e: u32| (0..count).map(|j| if i == j { e } else { 0 }).collect::<Vec<_>>();
        let total = |monomial: &Vec<u32>| monomial.iter().sum::<u32>();
        let mut top: Vec<Vec<u32>> =
            (0..count).map(|i| power(i, if self == Self::Hyperelliptic && i == 1 { 2 } else { degree })).collect();
        let lower = match self {
            Self::Dense => {
                top.clear();
                monomials(count, degree)?
            }
            Self::Fermat => monomials(count, degree - 1)?,
            Self::Sparse => {
                let mut scatter = |total: u32| {
                    let mut monomial = vec![0; count];
                    (0..total).for_each(|_| monomial[rng.below(count as u32) as usize] += 1);
                    monomial
                };
                vec![scatter(degree - 1), scatter(degree / 2), power(0, 2)]
            }
            Self::Hyperelliptic => (1..degree).map(|e| power(0, e)).collect(),
            Self::Dwork => Vec::new(),
        };
        let lower = lower
            .into_iter()
            .filter(|monomial| total(monomial) > 0)
            .map(|monomial| (monomial, (1 + rng.below(9) as i32) * (1 - 2 * rng.below(2) as i32)));
        let terms = top
            .into_iter()
            .map(|monomial| (monomial, 1))
            .chain(lower)
            .map(|(monomial, c)| (monomial, Rational::from_integer(c.into())));
        let names: Vec<String> = (0..count)
            .map(|i| if count <= 6 { ["x", "y", "z", "w", "u", "v"][i].into() } else { format!("x{i}") })
            .collect();
        let text = Polynomial::from_terms(count, terms).ok()?.to_text(&names);
        let (vars, milnor_number) = (format!("--vars={}", names.join(",")), f64::from(degree - 1).powi(count as i32));
        Some(match self {
            Self::Hyperelliptic => (text, vec![vars, format!("--weights=2,{degree}")], f64::from(degree - 1)),
            Self::Dwork => (
                format!("{text} - t*{}", names.join("*")),
                vec![vars, "--projective".into(), format!("--max-milnor={}", u64::MAX)],
                milnor_number,
            ),
            _ => (text, vec![vars], milnor_number),
        })
    }

    /// The degree after this one: each at first, and then about a fifth more.
    fn next(self, degree: u32) -> u32 {
        let next = degree + (degree / 5).max(1);
        if self == Self::Hyperelliptic { next | 1 } else { next }
    }
}

pub(crate) fn run(arguments: &BenchArgs, launcher: &Launcher) -> Result<(), Failure> {
    let growing = std::iter::successors(Some(3), |&degree| Some(arguments.kind.next(degree)))
        .take_while(|&degree| i64::from(degree) <= MAX_DEGREE);
    let degrees = if arguments.degrees.is_empty() { growing.collect() } else { arguments.degrees.clone() };
    let question = if arguments.question.is_empty() { &["picard-fuchs".to_owned()][..] } else { &arguments.question };
    let mut out = io::stdout();
    if !arguments.json {
        writeln!(out, "degree         mu    seconds  primes  memory MB  output MB  time by stage")?;
    }
    for degree in degrees {
        let Some((polynomial, options, milnor_number)) = arguments.kind.instance(arguments.variables as usize, degree)
        else {
            break;
        };
        let words = [question, &options].concat();
        let stats = match measure(launcher, &words, &polynomial, arguments.max_time) {
            Err(failure) if failure.cause == Cause::Limit => {
                return Ok(writeln!(io::stderr(), "note: stopped at degree {degree}: {}", failure.message)?);
            }
            other => other?,
        };
        if arguments.json {
            writeln!(
                out,
                "{}",
                serde_json::json!(Line { degree, milnor_number, polynomial, arguments: words, stats })
            )?;
            continue;
        }
        let Stats { seconds, primes, peak_memory, output_bytes, stages } = stats;
        let shares = stages
            .iter()
            .filter(|stage| stage.1 > 0.02 * seconds)
            .map(|(name, time)| format!("{name} {:.0}%", 100.0 * time / seconds));
        let [memory, output] = [peak_memory.unwrap_or(0), output_bytes].map(|bytes| bytes as f64 / 1e6);
        writeln!(
            out,
            "{degree:6} {milnor_number:10} {seconds:10.4} {primes:7} {memory:10.1} {output:10.3}  {}",
            shares.collect::<Vec<_>>().join(", ")
        )?;
    }
    Ok(())
}

fn measure(launcher: &Launcher, words: &[String], polynomial: &str, limit: Duration) -> Result<Stats, Failure> {
    let mut command = launcher.command();
    command.args(words).args(["-", "--format=json", "--stats", &format!("--max-time={}", limit.as_secs_f64())]);
    let cannot_run = |error: io::Error| Failure::new(Cause::Other, format!("cannot run the question: {error}"));
    let mut process =
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().map_err(cannot_run)?;
    // A process that refuses its arguments reads nothing, and says why below.
    _ = process.stdin.take().map(|mut input| input.write_all(polynomial.as_bytes()));
    let output = process.wait_with_output().map_err(cannot_run)?;
    let errors = String::from_utf8_lossy(&output.stderr);
    let stats = errors.lines().last().and_then(|line| serde_json::from_str(line).ok());
    stats.ok_or_else(|| {
        Failure::new(Cause::of_status(output.status.code().unwrap_or(1)), errors.trim().trim_start_matches("error: "))
    })
}
