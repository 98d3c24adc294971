//! A file that has no name until it is whole. However the process ends, it leaves no part behind.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

/// A file that is being written.
pub struct Staged(BufWriter<File>);

/// A hidden name in the same folder that no other process uses.
fn temporary_beside(path: &Path) -> PathBuf {
    path.with_file_name(format!(".manin-{:016x}.tmp", RandomState::new().hash_one(path)))
}

impl Staged {
    /// An empty file in the folder of `path`.
    pub fn beside(path: &Path) -> io::Result<Self> {
        let temporary = temporary_beside(path);
        let unlinked = |_| {
            let file = File::options().read(true).write(true).create_new(true).open(&temporary)?;
            fs::remove_file(&temporary).map(|()| file)
        };
        Ok(Self(BufWriter::with_capacity(1 << 16, nameless::create(path).or_else(unlinked)?)))
    }

    /// Waits until what was written is on the disk.
    pub fn sync(&mut self) -> io::Result<()> {
        self.flush()?;
        self.0.get_ref().sync_all()
    }

    /// Gives the file its name, in place of any other of that name.
    pub fn publish(self, path: &Path) -> io::Result<()> {
        let mut file = self.0.into_inner()?;
        let temporary = temporary_beside(path);
        // Not every file system can name an open file.
        let named = nameless::link(&file, &temporary).or_else(|_| {
            file.rewind()?;
            let mut copy = File::create_new(&temporary)?;
            io::copy(&mut file, &mut copy)?;
            copy.sync_all()
        });
        named.and_then(|()| fs::rename(&temporary, path)).inspect_err(|_| _ = fs::remove_file(&temporary))
    }
}

impl Write for Staged {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, io};

    pub(super) fn create(beside: &Path) -> io::Result<File> {
        let folder = beside.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
        Ok(rustix::fs::open(folder, OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC, Mode::from(0o666))?.into())
    }

    pub(super) fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, format!("/proc/self/fd/{}", file.as_raw_fd()), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub(super) fn create(_: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
