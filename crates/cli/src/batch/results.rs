//! The files of a batch's results: this shard's, and those of the other shards.

use std::path::{Path, PathBuf};

use manin_report::Failure;

use super::identity::Done;
use super::journal::{self, Journal};
use crate::output::is_same_file;
use manin_report::running::shard::Shard;

/// What stands for the index of a shard in a file's name.
const SHARD: &str = "{shard}";

pub(super) struct Results<'a> {
    /// `--output`, unless the records go to standard output.
    output: Option<&'a Path>,
    shard: Shard,
}

impl<'a> Results<'a> {
    pub(super) fn new(output: Option<&'a Path>, shard: Shard) -> Self {
        Self { output: output.filter(|path| *path != "-"), shard }
    }

    fn pattern(&self) -> Option<&str> {
        self.output?.to_str().filter(|name| name.contains(SHARD))
    }

    fn file(&self, index: u64) -> Option<PathBuf> {
        self.pattern()
            .map(|pattern| pattern.replace(SHARD, &index.to_string()).into())
            .or(self.output.map(Path::to_owned))
    }

    /// The files that shards of any number have written, with their indices.
    fn files(&self) -> Vec<(u64, PathBuf)> {
        let Some((before, _)) = self.pattern().and_then(|pattern| pattern.split_once(SHARD)) else { return Vec::new() };
        let (folder, prefix) = before.split_at(before.rfind(std::path::is_separator).map_or(0, |last| last + 1));
        let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
        let names = entries.filter_map(|entry| Some(entry.file_name().to_str()?.strip_prefix(prefix)?.to_owned()));
        let mut indices: Vec<u64> = Vec::new();
        for name in names {
            // What follows the index may itself start with a digit.
            indices.extend((1..=name.len()).map_while(|length| name.get(..length)?.parse::<u64>().ok()));
        }
        indices.sort_unstable();
        indices.dedup();
        indices.into_iter().filter_map(|index| Some((index, self.file(index).filter(|path| path.is_file())?))).collect()
    }

    /// Refuses to append to the file of the jobs, where each record would be read as one more job.
    pub(super) fn check_apart_from(&self, jobs: &Path) -> Result<(), Failure> {
        let jobs = if jobs == "-" { Path::new("/dev/stdin") } else { jobs };
        if is_same_file(jobs, &self.file(self.shard.index).unwrap_or("/dev/stdout".into())) {
            return Err(Failure::input(
                "the jobs and the output are the same file, which was left as it is; choose another --output",
            ));
        }
        Ok(())
    }

    /// A task that is alone in its Slurm array runs every job that has no record. If it is one of a larger array
    /// that was submitted again, it must see the records of the others, and those must have ended.
    pub(super) fn check_lone_task(&self, task: u64) -> Result<(), Failure> {
        let has_own_file = || self.output.is_none_or(|path| path.to_string_lossy().contains(&task.to_string()));
        let fault = if self.files().iter().any(|(_, path)| journal::is_in_use(path)) {
            "other shards are still running"
        } else if self.pattern().is_none() && task > 1 && has_own_file() {
            "it cannot see the records of other tasks"
        } else {
            return Ok(());
        };
        Err(Failure::input(format!(
            "Slurm task {task} is alone in its array, and {fault}; give --shard I/N with the size of the whole array, \
             or --shard 0/1 for all the jobs"
        )))
    }

    /// Opens this shard's file, and reads the records of all.
    pub(super) fn open(&self, retries_errors: bool) -> Result<(Journal, Done), Failure> {
        let mut done = Done::default();
        let Some(own) = self.file(self.shard.index) else { return Ok((Journal::STANDARD_OUTPUT, done)) };
        let last_change = |path: &Path| path.metadata().and_then(|metadata| metadata.modified()).ok();
        let written = last_change(&own);
        let journal = Journal::open(&own, retries_errors, |record| done.add(record, written))?;
        for (index, path) in self.files().into_iter().filter(|(index, _)| *index != self.shard.index) {
            let written = last_change(&path);
            // A file that only has such a name is not this batch's concern.
            _ = journal::scan(&path, |record, _| {
                if !(retries_errors && record.is_error) {
                    done.add(record, written);
                }
                Ok(())
            });
            // Each shard drops its own errors, and the first also those of the shards of a larger array.
            if retries_errors && self.shard.index == 0 && index >= self.shard.count {
                _ = Journal::open(&path, true, |_| {});
            }
        }
        Ok((journal, done))
    }
}
