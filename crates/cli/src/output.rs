//! Where a result goes: a file that appears whole, a pipe, or a terminal that is not flooded.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use crate::Failure;
use crate::render::Format;

/// A terminal is shown at most this much, and the first lines of anything longer.
const TERMINAL_BYTES: usize = 32 << 10;
const PREVIEW_LINES: usize = 12;

pub(crate) struct Output {
    sink: Sink,
    bytes: u64,
}

enum Sink {
    Stream(BufWriter<Box<dyn Write>>),
    /// The result is written beside `path` once it starts to arrive, and renamed at the end.
    File {
        path: PathBuf,
        temporary: PathBuf,
        file: Option<BufWriter<File>>,
    },
    /// The start of the result is held back until its size is known.
    Terminal {
        held: Vec<u8>,
        extension: &'static str,
        spill: Option<(PathBuf, BufWriter<File>)>,
    },
}

/// A hidden name in the same folder that no other process uses.
pub(crate) fn temporary_beside(path: &Path) -> PathBuf {
    path.with_file_name(format!(".manin-{:016x}.tmp", RandomState::new().hash_one(path)))
}

impl Output {
    /// Fails now if the file could not be written later.
    pub(crate) fn new(path: Option<&Path>, format: Format) -> Result<Self, Failure> {
        let stream = |writer: Box<dyn Write>| Sink::Stream(BufWriter::with_capacity(1 << 16, writer));
        let sink = match path {
            None if io::stdout().is_terminal() => {
                Sink::Terminal { held: Vec::new(), extension: format.extension(), spill: None }
            }
            Some(path) if path != Path::new("-") => {
                let failure = |error| Failure::file("write to", path, &error);
                if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
                    stream(Box::new(File::create(path).map_err(failure)?))
                } else {
                    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
                    let temporary = temporary_beside(&path);
                    File::create(&temporary).and_then(|_| fs::remove_file(&temporary)).map_err(failure)?;
                    Sink::File { path, temporary, file: None }
                }
            }
            _ => stream(standard_output()),
        };
        Ok(Self { sink, bytes: 0 })
    }

    /// Completes the result, and returns its size.
    pub(crate) fn finish(mut self) -> io::Result<u64> {
        self.flush()?;
        match &self.sink {
            Sink::Stream(_) => {}
            Sink::File { path, temporary, .. } => fs::rename(temporary, path)?,
            Sink::Terminal { held, spill: None, .. } => io::stdout().write_all(held)?,
            Sink::Terminal { held, spill: Some((path, _)), .. } => {
                for line in String::from_utf8_lossy(held).lines().take(PREVIEW_LINES) {
                    let shown: String = line.chars().take(100).collect();
                    writeln!(io::stdout(), "{shown}{}", if shown.len() < line.len() { " …" } else { "" })?;
                }
                let (size, path) = (self.bytes, path.display());
                writeln!(
                    io::stderr(),
                    "note: the result has {size} bytes, and is saved in {path}; --output - prints it all"
                )?;
            }
        }
        Ok(self.bytes)
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        if let Sink::File { temporary, .. } = &self.sink {
            _ = fs::remove_file(temporary);
        }
    }
}

/// Standard output without its search for line ends, where the platform allows.
fn standard_output() -> Box<dyn Write> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(File::from(descriptor));
    }
    Box::new(io::stdout())
}

/// A new file in the working directory or, failing that, the temporary one.
fn spill_file(extension: &str) -> io::Result<(PathBuf, BufWriter<File>)> {
    let create = |folder: PathBuf| {
        let paths = (1u64..).map(|number| folder.join(format!("manin-result-{number}.{extension}")));
        let mut attempts = paths.map(|path| File::create_new(&path).map(|file| (path, BufWriter::new(file))));
        attempts.find(|attempt| !attempt.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::AlreadyExists))
    };
    create(PathBuf::new())
        .filter(Result::is_ok)
        .or_else(|| create(std::env::temp_dir()))
        .unwrap_or_else(|| Err(io::ErrorKind::Other.into()))
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.sink {
            Sink::Stream(writer) => writer.write_all(bytes)?,
            Sink::File { file: Some(file), .. } | Sink::Terminal { spill: Some((_, file)), .. } => {
                file.write_all(bytes)?
            }
            Sink::File { temporary, file, .. } => {
                file.insert(BufWriter::with_capacity(1 << 16, File::create(temporary)?)).write_all(bytes)?
            }
            Sink::Terminal { held, extension, spill } => {
                held.extend_from_slice(bytes);
                if held.len() > TERMINAL_BYTES {
                    spill.insert(spill_file(extension)?).1.write_all(held)?;
                    held.truncate(TERMINAL_BYTES);
                }
            }
        }
        self.bytes += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.sink {
            Sink::Stream(writer) => writer.flush(),
            Sink::File { file: Some(file), .. } | Sink::Terminal { spill: Some((_, file)), .. } => file.flush(),
            Sink::File { .. } | Sink::Terminal { .. } => Ok(()),
        }
    }
}
