//! A file of records, one a line, to which one batch appends.
//!
//! A record is written with one call and counts only once its line has ended. So a kill or a full disk
//! leaves at worst the start of a line, which the next run cuts off.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use manin_report::{Cause, Failure};

use super::record::{self, Foreign, Record};
use manin_report::running::staged::Staged;

/// Where records go. `None` stands for standard output.
pub(super) struct Journal(Option<(PathBuf, File)>);

/// Visits each record of a file with its line, and returns the length of all whole lines.
///
/// # Errors
/// The file has anything else than records, blank lines and the start of a last record.
pub(super) fn scan(path: &Path, mut visit: impl FnMut(&Record, &[u8]) -> io::Result<()>) -> Result<u64, Failure> {
    let unreadable = |error| Failure::of_file("read", path, &error);
    let mut reader = BufReader::new(File::open(path).map_err(unreadable)?);
    let mut line = Vec::new();
    let mut length = 0;
    for number in 1u64.. {
        line.clear();
        reader.read_until(b'\n', &mut line).map_err(unreadable)?;
        let record = if line.ends_with(b"\n") {
            length += line.len() as u64;
            if line.trim_ascii().is_empty() {
                continue;
            }
            Record::read(&line)
        } else {
            // A machine that lost power may have put zeros in place of the last bytes.
            let written = &line[..line.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
            let has_only_zeros = length == 0 && written.is_empty() && !line.is_empty();
            if record::starts_with(written) && !has_only_zeros {
                break;
            }
            Record::read(&line).and(Err(Foreign::Other))
        };
        let record = record.map_err(|foreign| {
            let fault = match foreign {
                Foreign::Version(version) => format!("was written by a later release, in format {version}"),
                Foreign::Other => format!("has no result of a batch on line {number}"),
            };
            Failure::input(format!("{} {fault}, and was left as it is; choose another --output", path.display()))
        })?;
        visit(&record, &line).map_err(|error| Failure::of_file("write beside", path, &error))?;
    }
    Ok(length)
}

impl Journal {
    pub(super) const STANDARD_OUTPUT: Self = Self(None);

    /// Takes a file for this batch alone, and visits the records that stay in it.
    pub(super) fn open(path: &Path, drops_errors: bool, mut visit: impl FnMut(&Record)) -> Result<Self, Failure> {
        let unwritable = |error| Failure::of_file("write to", path, &error);
        let mut file = open_locked(path)?;
        if path.is_file() {
            let mut has_dropped = false;
            let length = scan(path, |record, _| {
                if drops_errors && record.is_error {
                    has_dropped = true
                } else {
                    visit(record)
                }
                Ok(())
            })?;
            if has_dropped {
                rewrite_without_errors(&path.canonicalize().map_err(unwritable)?)?;
                file = open_locked(path)?;
            } else if file.metadata().map_err(unwritable)?.len() != length {
                file.set_len(length).map_err(unwritable)?;
            }
        }
        Ok(Self(Some((path.to_owned(), file))))
    }

    pub(super) fn has_file(&self) -> bool {
        self.0.is_some()
    }

    pub(super) fn append(&mut self, line: &[u8]) -> Result<(), Failure> {
        let Some((path, file)) = &mut self.0 else { return Ok(io::stdout().write_all(line)?) };
        file.write_all(line).map_err(|error| {
            Failure::new(
                Cause::Other,
                format!("cannot write to {}: {error}; run the same command again to go on", path.display()),
            )
        })
    }

    /// Waits until the records are on the disk.
    pub(super) fn finish(&self) -> Result<(), Failure> {
        match &self.0 {
            Some((path, file)) if path.is_file() => {
                file.sync_all().map_err(|error| Failure::of_file("write to", path, &error))
            }
            _ => Ok(()),
        }
    }
}

fn rewrite_without_errors(path: &Path) -> Result<(), Failure> {
    let unwritable = |error| Failure::of_file("write to", path, &error);
    let mut copy = Staged::beside(path).map_err(unwritable)?;
    scan(path, |record, line| if record.is_error { Ok(()) } else { copy.write_all(line) })?;
    copy.sync().and_then(|()| copy.publish(path)).map_err(unwritable)
}

/// Whether a batch is writing to a file. A file system without locks is used without them.
pub(super) fn is_in_use(path: &Path) -> bool {
    File::open(path).is_ok_and(|file| matches!(file.try_lock_shared(), Err(fs::TryLockError::WouldBlock)))
}

fn open_locked(path: &Path) -> Result<File, Failure> {
    let is_regular = path.metadata().map_or(true, |metadata| metadata.is_file());
    let file = File::options().read(is_regular).append(true).create(true).open(path);
    let file = file.map_err(|error| Failure::of_file("write to", path, &error))?;
    if is_regular && matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock)) {
        return Err(Failure::input(format!(
            "another batch is writing to {}; give each shard its own file, with {{shard}} in the name",
            path.display()
        )));
    }
    Ok(file)
}
