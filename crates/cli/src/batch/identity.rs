//! How a rerun knows that a record answers a job.
//!
//! A record has two digests, whose texts are part of its format.
//!
//! - `job` is that of the id and the arguments.
//! - `question` leaves out an id that is only a line number. It adds how many equal jobs came before, and the
//!   contents of the files that the job reads. It decides, where a record has it.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::SystemTime;

use hashbrown::{HashMap, HashSet};
use sha2::{Digest as _, Sha256};

use super::record::Record;
use super::worker;
use crate::source::Source;

/// The first 128 bits of a SHA-256.
pub(super) type Digest = u128;

/// The digest of texts with a zero byte between each two.
fn digest(parts: &[&str]) -> Digest {
    truncated(Sha256::new_with_prefix(parts.join("\0")))
}

fn truncated(hasher: Sha256) -> Digest {
    hasher.finalize()[..16].iter().fold(0, |digest, &byte| digest << 8 | Digest::from(byte))
}

pub(super) struct Identity {
    /// The job's own id, as JSON.
    given_id: Option<String>,
    line: u64,
    /// The arguments, with a zero byte between each two, or the line if it is no job.
    text: String,
    pub(super) question: Digest,
    /// The last change to any of its files.
    changed: Option<SystemTime>,
}

impl Identity {
    /// `copies` counts the equal jobs that came before.
    pub(super) fn new(given_id: Option<String>, line: u64, text: String, copies: &mut HashMap<Digest, u64>) -> Self {
        let id = given_id.as_deref().unwrap_or("");
        let earlier = copies.entry(digest(&[id, &text])).and_modify(|count| *count += 1).or_default();
        let question = digest(&[id, &earlier.to_string(), &text]);
        Self { given_id, line, text, question, changed: None }
    }

    /// The id as JSON, or else the line number.
    pub(super) fn id(&self) -> String {
        self.given_id.clone().unwrap_or_else(|| self.line.to_string())
    }

    pub(super) fn job(&self) -> Digest {
        digest(&[&self.id(), &self.text])
    }

    /// Makes the contents of the job's files part of its question.
    pub(super) fn read_files(&mut self, arguments: &[String]) {
        if !arguments.iter().any(|word| word.contains('@') || word == "groebner") {
            return;
        }
        let Ok(question) = worker::parse(&mut worker::grammar(), arguments) else { return };
        _ = question.plain(&mut |source| {
            if let Source::File(path) = source {
                self.read_file(path);
            }
            Ok(String::new())
        });
    }

    /// A file that is missing adds nothing. Nor does a pipe, which only the job may read.
    fn read_file(&mut self, path: &Path) -> Option<()> {
        let metadata = path.metadata().ok().filter(std::fs::Metadata::is_file)?;
        self.changed = self.changed.max(metadata.modified().ok());
        let mut hasher = Sha256::new_with_prefix(self.question.to_be_bytes());
        std::io::copy(&mut std::fs::File::open(path).ok()?, &mut hasher).ok()?;
        self.question = truncated(hasher);
        Some(())
    }
}

/// What is known of a job's record.
#[derive(Clone, Copy)]
pub(super) struct Known {
    pub(super) is_error: bool,
    /// Whether the job has no id, and was on another line.
    pub(super) has_moved: bool,
}

#[derive(Clone, Copy)]
struct Entry {
    is_error: bool,
    /// The id, if it may be a line number.
    line: Option<u64>,
    /// The last change to the file that has the record.
    written: Option<SystemTime>,
}

/// The records of earlier runs.
#[derive(Default)]
pub(super) struct Done {
    by_question: HashMap<Digest, Entry>,
    /// The `job` of each of those.
    superseding: HashSet<Digest>,
    /// The records without a `question`, that no job has claimed.
    by_job: HashMap<Digest, Vec<Entry>>,
    /// How many of those have each line number.
    lines: BTreeMap<u64, u32>,
    /// How far the last job that claimed one has moved.
    shift: i64,
}

/// The line numbers, on each side of the likeliest, that are tried for a job that may have moved.
const NEARBY: usize = 1000;

impl Done {
    pub(super) fn add(&mut self, record: &Record, written: Option<SystemTime>) {
        let entry = Entry { is_error: record.is_error, line: record.line, written };
        if let Some(question) = record.question {
            // A result outweighs an error.
            self.by_question.entry(question).and_modify(|known| known.is_error &= entry.is_error).or_insert(entry);
            self.superseding.insert(record.job);
        } else {
            self.by_job.entry(record.job).or_default().push(entry);
            entry.line.into_iter().for_each(|line| *self.lines.entry(line).or_default() += 1);
        }
    }

    /// The record of a job, if it has one.
    pub(super) fn claim(&mut self, job: &Identity) -> Option<Known> {
        let entry = self.by_question.get(&job.question).copied().or_else(|| {
            // Such a record says nothing of files, so it counts only if they are older and nothing has replaced it.
            let entry = self.take_by_job(job)?;
            let is_stale =
                job.changed.is_some() && (job.changed > entry.written || self.superseding.contains(&job.job()));
            (!is_stale).then_some(entry)
        })?;
        Some(Known { is_error: entry.is_error, has_moved: job.given_id.is_none() && entry.line != Some(job.line) })
    }

    /// Keeps the record of another shard's job from being taken for that of an equal job.
    pub(super) fn pass_over(&mut self, job: &Identity) {
        self.take_by_job(job);
    }

    fn take_by_job(&mut self, job: &Identity) -> Option<Entry> {
        if self.by_job.is_empty() {
            return None;
        }
        let key = if job.given_id.is_some() { job.job() } else { self.key_on_some_line(job)? };
        let entries = self.by_job.get_mut(&key)?;
        let entry = entries.pop()?;
        if entries.is_empty() {
            self.by_job.remove(&key);
        }
        if let Some((line, count)) = entry.line.and_then(|line| Some((line, self.lines.get_mut(&line)?))) {
            *count -= 1;
            if *count == 0 {
                self.lines.remove(&line);
            }
        }
        Some(entry)
    }

    /// The `job` that a job had on an earlier line. Jobs move together, so the search starts from the last move.
    fn key_on_some_line(&mut self, job: &Identity) -> Option<Digest> {
        let likeliest = job.line.saturating_add_signed(-self.shift);
        let later = self.lines.range(likeliest..).take(NEARBY);
        let earlier = self.lines.range(..likeliest).rev().take(NEARBY);
        let mut keys = later.chain(earlier).map(|(&line, _)| (line, digest(&[&line.to_string(), &job.text])));
        let (line, key) = keys.find(|(_, key)| self.by_job.contains_key(key))?;
        self.shift = job.line.wrapping_sub(line) as i64;
        Some(key)
    }
}
