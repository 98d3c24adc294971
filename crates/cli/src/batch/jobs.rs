//! The lines of a job file, as command lines.

use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use crate::shard::Shard;
use crate::store::fingerprint;
use crate::{Failure, source};

pub(super) struct Job {
    /// Its `id` as JSON, or else its line number.
    pub(super) id: String,
    /// A digest of the id and the question, by which a rerun knows it.
    pub(super) key: String,
    /// The command line, or why there is none.
    pub(super) arguments: Result<Vec<String>, Failure>,
}

/// A job file that is read a line at a time.
pub(super) struct Jobs {
    path: PathBuf,
    reader: Box<dyn BufRead + Send>,
    defaults: Vec<String>,
    shard: Shard,
    lines: u64,
    count: u64,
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
    pub(super) fn open(path: &Path, defaults: &[String], shard: Shard) -> Result<Self, Failure> {
        let failure = |error| Failure::file("read", path, &error);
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
        let has_command = defaults.first().is_some_and(|first| !first.starts_with('-'));
        let defaults =
            (!has_command).then(|| "picard-fuchs".to_owned()).into_iter().chain(defaults.iter().cloned()).collect();
        Ok(Self { path: path.to_owned(), reader, defaults, shard, lines: 0, count: 0 })
    }

    /// The next job of this shard. Blank lines and comments are no jobs.
    pub(super) fn next(&mut self) -> Result<Option<Job>, Failure> {
        loop {
            let mut bytes = Vec::new();
            if self.reader.read_until(b'\n', &mut bytes).map_err(|error| Failure::file("read", &self.path, &error))?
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
            if (self.count - 1) % self.shard.count == self.shard.index {
                return Ok(Some(self.job(line, std::str::from_utf8(&bytes).is_ok())));
            }
        }
    }

    fn job(&self, line: &str, is_utf8: bool) -> Job {
        #[derive(Deserialize)]
        struct Identified<'a> {
            #[serde(borrow)]
            id: Option<&'a RawValue>,
        }
        let is_json = line.starts_with(['{', '[']) && line.contains(['"', '\'']);
        let line = if is_json { line.trim_end_matches(',') } else { line };
        let given = serde_json::from_str::<Identified>(line)
            .ok()
            .and_then(|identified| identified.id)
            .filter(|_| line.starts_with('{'));
        let id = given.map_or_else(|| self.lines.to_string(), |id| id.get().replace('\r', " "));
        let arguments = match is_json {
            true if !is_utf8 => Err("it is not UTF-8; save the file as UTF-8".to_owned()),
            true => serde_json::from_str(line)
                .map_err(|error| format!("it is not one JSON object: {error}"))
                .and_then(|job| self.arguments(job)),
            false => Ok([&self.defaults[..], &["--".to_owned(), line.to_owned()]].concat()),
        };
        let question = arguments.as_ref().map_or_else(|_| line.to_owned(), |arguments| arguments.join("\0"));
        let arguments = arguments.map_err(|fault| Failure::input(format!("line {} is no job: {fault}", self.lines)));
        Job { key: fingerprint(&format!("{id}\0{question}")), id, arguments }
    }

    /// Each key is an option, but for `id`, `command`, and `polynomial` or `file`. `args` is a whole command line.
    fn arguments(&self, mut job: Map<String, Value>) -> Result<Vec<String>, String> {
        let word = |value: &Value| match value {
            Value::String(text) => Ok(text.clone()),
            // Numbers keep all their digits. Spreadsheets write whole ones with a point.
            Value::Number(number) => Ok(number.as_str().trim_end_matches(".0").to_owned()),
            other => Err(format!("expected a string or a number, but found {other}")),
        };
        job.retain(|key, value| key != "id" && !value.is_null());
        let mut arguments = match (job.remove("args"), job.remove("command")) {
            (Some(Value::Array(words)), None) => words.iter().map(word).collect::<Result<_, _>>()?,
            (Some(_), _) => return Err("`args` must be a list, in place of `command`".into()),
            (None, Some(command)) => vec![word(&command)?.trim().to_lowercase()],
            (None, None) => self.defaults.clone(),
        };
        let subject = job.remove("polynomial").or_else(|| job.remove("file"));
        for (key, value) in &job {
            let option = format!("--{}", key.replace('_', "-"));
            let values = match value {
                Value::Bool(is_set) => {
                    arguments.extend(is_set.then_some(option));
                    continue;
                }
                Value::Array(values) => values.iter().map(word).collect::<Result<_, _>>()?,
                Value::Object(pairs) => pairs
                    .iter()
                    .map(|(name, value)| Ok(format!("{name}={}", word(value)?)))
                    .collect::<Result<_, String>>()?,
                other => vec![word(other)?],
            };
            arguments.extend(values.iter().map(|value| format!("{option}={value}")));
        }
        if let Some(subject) = subject {
            arguments.extend(["--".to_owned(), word(&subject)?]);
        }
        Ok(arguments)
    }
}
