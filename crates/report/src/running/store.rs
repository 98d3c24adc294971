//! A work directory: modular images on disk, for resuming a job or sharing it between tasks.
//!
//! Each question has a folder, named by the SHA-256 of its text, with a file `PRIME.image` for each
//! image. A file gets its name once it is written, so it is whole or absent. Format 1 is:
//!
//! | bytes | content |
//! | --- | --- |
//! | 8 | `MANINIMG` |
//! | 4 | the format version |
//! | 4 | the prime |
//! | 32 | the SHA-256 of the question |
//! | 4 each | the words of the image |
//! | 32 | the SHA-256 of all that comes before |
//!
//! Numbers are little-endian.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::Failure;
use manin_algebra::{Error, Image, ImageStore, Result};
use sha2::{Digest, Sha256};

use super::staged::Staged;

const VERSION: u32 = 1;

pub(crate) struct WorkDirectory {
    root: PathBuf,
    tasks: usize,
}

/// The first 128 bits of the SHA-256 of a text, in hexadecimal.
pub(crate) fn fingerprint(text: &str) -> String {
    Sha256::digest(text)[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

fn header(question: &[u8], prime: u32) -> Vec<u8> {
    [b"MANINIMG", &VERSION.to_le_bytes()[..], &prime.to_le_bytes(), question].concat()
}

fn decode(bytes: &[u8], header: &[u8]) -> Option<Image> {
    let (body, checksum) = bytes.split_last_chunk::<32>()?;
    let (words, []) = body.strip_prefix(header).filter(|_| Sha256::digest(body)[..] == *checksum)?.as_chunks::<4>()
    else {
        return None;
    };
    Image::from_words(&words.iter().map(|word| u32::from_le_bytes(*word)).collect::<Vec<_>>())
}

impl WorkDirectory {
    pub(crate) fn open(root: &Path, tasks: usize) -> std::result::Result<Self, Failure> {
        fs::create_dir_all(root).map_err(|error| Failure::of_file("create the work directory", root, &error))?;
        Ok(Self { root: root.to_owned(), tasks })
    }
}

impl ImageStore for WorkDirectory {
    fn load(&self, question: &str, known: &dyn Fn(u32) -> bool) -> Result<Vec<(u32, Image)>> {
        let Ok(entries) = fs::read_dir(self.root.join(fingerprint(question))) else { return Ok(Vec::new()) };
        let identity = Sha256::digest(question);
        let read = |entry: fs::DirEntry| {
            let prime =
                entry.file_name().to_str()?.strip_suffix(".image")?.parse().ok().filter(|&prime| !known(prime))?;
            Some((prime, decode(&fs::read(entry.path()).ok()?, &header(&identity, prime))?))
        };
        Ok(entries.flatten().filter_map(read).collect())
    }

    fn save(&self, question: &str, prime: u32, image: &Image) -> Result<()> {
        let mut bytes = header(&Sha256::digest(question), prime);
        bytes.extend(image.to_words().into_iter().flat_map(u32::to_le_bytes));
        bytes.extend(Sha256::digest(&bytes));
        let folder = self.root.join(fingerprint(question));
        let path = folder.join(format!("{prime}.image"));
        let saved = fs::create_dir_all(&folder).and_then(|()| Staged::beside(&path)).and_then(|mut file| {
            file.write_all(&bytes)?;
            file.publish(&path)
        });
        saved.map_err(|error| Error::Store(format!("{}: {error}", path.display())))
    }

    fn tasks(&self) -> usize {
        self.tasks
    }
}
