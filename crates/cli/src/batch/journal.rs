//! The results of a batch, one record a line, from which a rerun learns what is done.
//!
//! A record is written with one call and counts only once its line has ended. So a kill or a full disk
//! leaves at worst the start of a line, which the next run cuts off.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use hashbrown::HashMap;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::jobs::Job;
use crate::output::temporary_beside;
use crate::{Cause, Failure};

const VERSION: u32 = 1;
const START: &str = "{\"version\":";

pub(super) struct Journal {
    /// `None` stands for standard output.
    file: Option<(PathBuf, File)>,
    /// How many records each key has, among those that no job of this run has claimed.
    done: HashMap<u128, u32>,
}

#[derive(Deserialize)]
struct Record<'a> {
    version: u32,
    job: &'a str,
    error: Option<IgnoredAny>,
}

impl Journal {
    pub(super) fn open(path: Option<&Path>, drops_errors: bool) -> Result<Self, Failure> {
        let mut journal = Self { file: None, done: HashMap::new() };
        let Some(path) = path else { return Ok(journal) };
        let failure = |error| Failure::file("write to", path, &error);
        let mut file = open_locked(path)?;
        if file.metadata().map_err(failure)?.is_file() {
            let length = journal.read(path, &file, |_, _| Ok(true))?;
            file.set_len(length).map_err(failure)?;
            if drops_errors {
                let temporary = temporary_beside(path);
                let (copy, original) = (open_locked(&temporary)?, File::open(path).map_err(failure)?);
                let mut writer = BufWriter::new(&copy);
                let copied = journal.read(path, &original, |record, line| {
                    if record.error.is_none() { writer.write_all(line).map(|()| true) } else { Ok(false) }
                });
                let replaced = copied.and_then(|_| {
                    writer
                        .flush()
                        .and_then(|()| copy.sync_all())
                        .and_then(|()| fs::rename(&temporary, path))
                        .map_err(failure)
                });
                replaced.inspect_err(|_| _ = fs::remove_file(&temporary))?;
                drop(writer);
                file = copy;
            }
        }
        journal.file = Some((path.to_owned(), file));
        Ok(journal)
    }

    /// Notes the whole records that `keep` accepts, and returns the length of all whole records.
    fn read(
        &mut self,
        path: &Path,
        file: &File,
        mut keep: impl FnMut(&Record, &[u8]) -> io::Result<bool>,
    ) -> Result<u64, Failure> {
        let (mut reader, mut line, mut length) = (BufReader::new(file), Vec::new(), 0);
        let refuse = |fault: String| {
            Failure::input(format!("{} {fault}, and was left as it is; choose another --output", path.display()))
        };
        self.done.clear();
        for number in 1u64.. {
            line.clear();
            reader.read_until(b'\n', &mut line).map_err(|error| Failure::file("read", path, &error))?;
            if !line.ends_with(b"\n")
                && line.iter().zip(START.as_bytes()).all(|(byte, expected)| byte == expected || *byte == 0)
            {
                break;
            }
            length += line.len() as u64;
            if line.trim_ascii().is_empty() && line.ends_with(b"\n") {
                continue;
            }
            let record = serde_json::from_slice::<Record>(&line).ok().filter(|_| line.ends_with(b"\n"));
            let record = record.ok_or_else(|| refuse(format!("has no result of a batch on line {number}")))?;
            let key = u128::from_str_radix(record.job, 16).ok().filter(|_| record.version == VERSION);
            let key =
                key.ok_or_else(|| refuse(format!("was written by a later release, in format {}", record.version)))?;
            if keep(&record, &line).map_err(|error| Failure::file("write beside", path, &error))? {
                *self.done.entry(key).or_default() += 1;
            }
        }
        Ok(length)
    }

    /// Whether the job has a record that no earlier job of this run has claimed.
    pub(super) fn take(&mut self, job: &Job) -> bool {
        let count = u128::from_str_radix(&job.key, 16).ok().and_then(|key| self.done.get_mut(&key));
        count.filter(|count| **count > 0).map(|count| *count -= 1).is_some()
    }

    /// Writes the record of a job, given its result as JSON or its failure.
    pub(super) fn record(&mut self, job: &Job, outcome: &Result<Vec<u8>, Failure>) -> Result<(), Failure> {
        let mut line = format!("{START}{VERSION},\"id\":{},\"job\":\"{}\",", job.id, job.key).into_bytes();
        match outcome {
            Ok(result) => line.extend([b"\"result\":", &result[..]].concat()),
            Err(Failure { cause, message }) => {
                write!(line, "\"error\":{}", serde_json::json!({ "status": cause.status(), "message": message }))?
            }
        }
        line.extend_from_slice(b"}\n");
        let Some((path, file)) = &mut self.file else { return Ok(io::stdout().write_all(&line)?) };
        file.write_all(&line).map_err(|error| {
            Failure::new(
                Cause::Other,
                format!("cannot write to {}: {error}; run the same command again to go on", path.display()),
            )
        })
    }

    /// Waits until the records are on the disk.
    pub(super) fn finish(&self) -> Result<(), Failure> {
        match &self.file {
            Some((path, file)) if path.is_file() => {
                file.sync_all().map_err(|error| Failure::file("write to", path, &error))
            }
            _ => Ok(()),
        }
    }
}

fn open_locked(path: &Path) -> Result<File, Failure> {
    let is_regular = path.metadata().map_or(true, |metadata| metadata.is_file());
    let file = File::options()
        .read(is_regular)
        .append(true)
        .create(true)
        .open(path)
        .map_err(|error| Failure::file("write to", path, &error))?;
    // A file system without locks is used without them.
    if is_regular && matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock)) {
        return Err(Failure::input(format!(
            "another batch is writing to {}; give each shard its own file, with {{shard}} in the name",
            path.display()
        )));
    }
    Ok(file)
}
