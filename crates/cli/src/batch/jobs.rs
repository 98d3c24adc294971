//! The lines of a job file, as command lines.

use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use hashbrown::HashMap;
use manin_report::Failure;
use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::defaults::Defaults;
use super::identity::{Digest, Identity};
use super::worker;
use crate::source;

pub(super) struct Job {
    /// Its place among the jobs, from 0.
    pub(super) index: u64,
    pub(super) identity: Identity,
    /// The command line, or why there is none.
    pub(super) arguments: Result<Vec<String>, Failure>,
}

/// A job file that is read a line at a time.
pub(super) struct Jobs {
    path: PathBuf,
    reader: Box<dyn BufRead + Send>,
    defaults: Defaults,
    lines: u64,
    count: u64,
    /// How often each job has come so far.
    copies: HashMap<Digest, u64>,
}

/// Why a line gives no command line.
enum Fault {
    /// The line is wrong.
    Own(String),
    /// The defaults are wrong for it, and so for every line like it.
    Defaults(Failure),
}

impl From<String> for Fault {
    fn from(message: String) -> Self {
        Self::Own(message)
    }
}

/// Whether a text starts a JSON list of jobs, or an object that is spread over lines.
fn is_document(text: &str) -> bool {
    let text = text.trim_start_matches('\u{feff}').trim_start();
    text.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('{'))
        || text.lines().next().is_some_and(|line| line.trim() == "{")
}

/// Such a text with one job on each line.
fn in_lines(text: &str) -> serde_json::Result<String> {
    let mut lines = String::new();
    for value in serde_json::Deserializer::from_str(text).into_iter::<&RawValue>() {
        let value = value?;
        let jobs = if value.get().starts_with('[') { serde_json::from_str(value.get())? } else { vec![value] };
        lines.extend(jobs.iter().map(|job: &&RawValue| job.get().replace('\n', " ") + "\n"));
    }
    Ok(lines)
}

impl Jobs {
    pub(super) fn open(path: &Path, defaults: Defaults) -> Result<Self, Failure> {
        let failure = |error| Failure::of_file("read", path, &error);
        let mut reader: Box<dyn BufRead + Send> = Box::new(BufReader::new(source::open(path)?));
        // Wide encodings, bare carriage returns and JSON that is not in lines are converted whole.
        let start = reader.fill_buf().map_err(failure)?;
        let is_wide = start.iter().take(4).any(|byte| [0, 0xfe, 0xff].contains(byte));
        if is_wide || start.contains(&b'\r') && !start.contains(&b'\n') || is_document(&String::from_utf8_lossy(start))
        {
            let mut bytes = Vec::new();
            reader.read_to_end(&mut bytes).map_err(failure)?;
            let text = manin_algebra::decode(&bytes)?;
            let lines = if is_document(&text) { in_lines(&text) } else { Ok(text) };
            reader = Box::new(io::Cursor::new(
                lines.map_err(|error| Failure::input(format!("{} is not JSON: {error}", path.display())))?,
            ));
        }
        Ok(Self { path: path.to_owned(), reader, defaults, lines: 0, count: 0, copies: HashMap::new() })
    }

    /// The next job. Blank lines and comments are no jobs.
    pub(super) fn next(&mut self) -> Result<Option<Job>, Failure> {
        loop {
            let mut bytes = Vec::new();
            if self
                .reader
                .read_until(b'\n', &mut bytes)
                .map_err(|error| Failure::of_file("read", &self.path, &error))?
                == 0
            {
                return Ok(None);
            }
            self.lines += 1;
            let text = String::from_utf8_lossy(&bytes);
            let line = text
                .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}' | '\0'));
            if line.is_empty() || ["#", "//", "```"].iter().any(|comment| line.starts_with(comment)) {
                continue;
            }
            self.count += 1;
            return self.job(line, std::str::from_utf8(&bytes).is_ok()).map(Some);
        }
    }

    fn job(&mut self, line: &str, is_utf8: bool) -> Result<Job, Failure> {
        let is_json = line.starts_with(['{', '[']) && line.contains(['"', '\'']);
        let line = if is_json { line.trim_end_matches(',') } else { line };
        let arguments = if !is_json {
            self.arguments(Map::from_iter([("polynomial".to_owned(), line.into())]))
        } else if is_utf8 {
            let job =
                serde_json::from_str(line).map_err(|error| Fault::Own(format!("it is not one JSON object: {error}")));
            job.and_then(|job| self.arguments(job))
        } else {
            Err(Fault::Own("it is not UTF-8; save the file as UTF-8".into()))
        };
        let arguments = match arguments {
            Ok(arguments) => Ok(arguments),
            Err(Fault::Own(fault)) => Err(Failure::input(format!("line {} is no job: {fault}", self.lines))),
            Err(Fault::Defaults(failure)) => return Err(failure),
        };
        let text = arguments.as_ref().map_or_else(|_| line.to_owned(), |arguments| arguments.join("\0"));
        let identity = Identity::new(given_id(line), self.lines, text, &mut self.copies);
        Ok(Job { index: self.count - 1, identity, arguments })
    }

    /// Each key is an option, but for `id`, `command` and the subject. `args` is a whole command line.
    fn arguments(&self, mut job: Map<String, Value>) -> Result<Vec<String>, Fault> {
        job.retain(|key, value| key != "id" && !value.is_null());
        let own = match (job.remove("args"), job.remove("command")) {
            (Some(Value::Array(words)), None) => Some(words.iter().map(word).collect::<Result<_, _>>()?),
            (Some(_), _) => return Err(Fault::Own("`args` must be a list, in place of `command`".into())),
            (None, Some(command)) => Some(vec![word(&command)?.trim().to_lowercase()]),
            (None, None) => None,
        };
        // For `feynman`, `operator` is a flag.
        let key = SUBJECTS.into_iter().find(|key| job.get(*key).is_some_and(|value| !value.is_boolean()));
        let subject = key.and_then(|key| Some(subject(key, &job.remove(key)?))).transpose()?;
        let options: Vec<(String, &Value)> = job.iter().map(|(key, value)| (key.replace('_', "-"), value)).collect();

        let mut arguments = match own {
            Some(own) => self.defaults.complete(own, |name| options.iter().any(|(own, _)| own == name)),
            None => self.defaults.whole(subject.is_some()).map_err(Fault::Defaults)?,
        };
        for (name, value) in &options {
            let option = format!("--{name}");
            match value {
                Value::Bool(true) => arguments.push(option),
                Value::Bool(false) => arguments.retain(|word| *word != option),
                _ => {
                    let values = fitted(values(value)?, arguments.first(), name)?;
                    arguments.extend(values.iter().map(|value| format!("{option}={value}")));
                }
            }
        }
        if let Some(subject) = subject {
            arguments.extend(["--".to_owned(), subject]);
        }
        Ok(arguments)
    }
}

/// The keys that may hold the input of a job.
const SUBJECTS: [&str; 8] = ["polynomial", "file", "operator", "function", "graph", "sequence", "integrand", "curve"];

/// The input as text. Terms and edges may be a list, and an object is an earlier answer.
fn subject(key: &str, value: &Value) -> Result<String, String> {
    match (key, value) {
        ("graph" | "sequence", Value::Array(_)) => Ok(values(value)?.join(",")),
        (_, Value::Object(_)) => Ok(value.to_string()),
        _ => word(value),
    }
}

/// The `id` of a line, as JSON.
fn given_id(line: &str) -> Option<String> {
    #[derive(Deserialize)]
    struct Identified<'a> {
        #[serde(borrow)]
        id: Option<&'a RawValue>,
    }
    let identified: Identified = serde_json::from_str(line).ok().filter(|_| line.starts_with('{'))?;
    Some(identified.id?.get().replace('\r', " "))
}

/// The values of an option: one, a list, or `name=value` for each pair of an object.
fn values(value: &Value) -> Result<Vec<String>, String> {
    match value {
        Value::Array(values) => values.iter().map(word).collect(),
        Value::Object(pairs) => pairs.iter().map(|(name, value)| Ok(format!("{name}={}", word(value)?))).collect(),
        other => Ok(vec![word(other)?]),
    }
}

/// Several values as an option of a command takes them: one by one, or as one list with commas.
fn fitted(values: Vec<String>, command: Option<&String>, name: &str) -> Result<Vec<String>, String> {
    static GRAMMAR: LazyLock<clap::Command> = LazyLock::new(|| {
        let mut grammar = worker::grammar();
        grammar.build();
        grammar
    });
    let command = command.filter(|_| values.len() > 1).and_then(|command| GRAMMAR.find_subcommand(command));
    let option = command.and_then(|command| command.get_arguments().find(|option| option.get_long() == Some(name)));
    match option.filter(|option| !matches!(option.get_action(), clap::ArgAction::Append)) {
        None => Ok(values),
        Some(option) if option.get_value_names().is_some_and(|names| names.iter().any(|name| name.contains(','))) => {
            Ok(vec![values.join(",")])
        }
        Some(_) => Err(format!("`{name}` takes one value, but has {}; write one job for each", values.len())),
    }
}

fn word(value: &Value) -> Result<String, String> {
    match value {
        Value::String(text) => Ok(text.clone()),
        // Numbers keep all their digits. Spreadsheets write whole ones with a point.
        Value::Number(number) => Ok(number.as_str().trim_end_matches(".0").to_owned()),
        other => Err(format!("expected a string or a number, but found {other}")),
    }
}
