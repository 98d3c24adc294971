//! Where a result goes: a file that appears whole, a pipe, or a terminal that is not flooded.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use manin_report::{Failure, Format, first_line};

use crate::failure;
use manin_report::running::staged::Staged;

/// A terminal is shown at most this much, and the first lines of anything longer.
const TERMINAL_BYTES: usize = 32 << 10;
const PREVIEW_LINES: usize = 12;

pub(crate) struct Output {
    sink: Sink,
    bytes: u64,
}

enum Sink {
    Stream(BufWriter<Box<dyn Write>>),
    File(PathBuf, Staged),
    /// The start of the result is held back until its size is known. A long one spills into a file in `folder`.
    Terminal {
        held: Vec<u8>,
        extension: &'static str,
        folder: PathBuf,
        spill: Option<Staged>,
    },
}

/// The number of columns, if standard output is a terminal.
fn terminal_width() -> Option<usize> {
    let measured = || Some(terminal_size::terminal_size_of(io::stdout())?.0.0.into());
    let declared = || std::env::var("COLUMNS").ok()?.parse().ok();
    io::stdout().is_terminal().then(|| measured().or_else(declared).unwrap_or(80).max(20))
}

impl Output {
    /// Fails now if the file could not be written later.
    pub(crate) fn new(path: Option<&Path>, format: Format) -> Result<Self, Failure> {
        let stream = |writer: Box<dyn Write>| Sink::Stream(BufWriter::with_capacity(1 << 16, writer));
        let sink = match path {
            None if io::stdout().is_terminal() => {
                Sink::Terminal { held: Vec::new(), extension: format.extension(), folder: PathBuf::new(), spill: None }
            }
            Some(path) if path != Path::new("-") => {
                let failure = |error| Failure::of_file("write to", path, &error);
                if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
                    stream(Box::new(File::create(path).map_err(failure)?))
                } else {
                    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
                    let file = Staged::beside(&path).map_err(failure)?;
                    Sink::File(path, file)
                }
            }
            _ => stream(standard_output()),
        };
        Ok(Self { sink, bytes: 0 })
    }

    /// The width that text is to fit.
    pub(crate) fn width(&self) -> Option<usize> {
        terminal_width().filter(|_| matches!(self.sink, Sink::Terminal { .. }))
    }

    /// Completes the result, and returns its size.
    pub(crate) fn finish(self) -> io::Result<u64> {
        match self.sink {
            Sink::Stream(mut writer) => writer.flush()?,
            Sink::File(path, file) => file.publish(&path)?,
            Sink::Terminal { held, spill: None, .. } => io::stdout().write_all(&held)?,
            Sink::Terminal { held, extension, folder, spill: Some(file) } => {
                let path = new_result_file(&folder, extension)?;
                file.publish(&path)?;
                preview(&String::from_utf8_lossy(&held))?;
                let (size, path) = (self.bytes, path.display());
                failure::note(&format!(
                    "the result has {size} bytes, and is saved in {path}; --output - prints it all"
                ));
            }
        }
        Ok(self.bytes)
    }
}

/// Whether two paths lead to one regular file, or would once it is written.
pub(crate) fn is_same_file(first: &Path, second: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        path.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| path.canonicalize().ok();
    if first.exists() {
        first.is_file() && identity(first) == identity(second)
    } else {
        destination(first).is_some_and(|path| Some(path) == destination(second))
    }
}

/// Where a file that does not exist would be made.
fn destination(path: &Path) -> Option<PathBuf> {
    /// As many links as Linux follows.
    const MAX_LINKS: usize = 40;
    let mut path = std::path::absolute(path).ok()?;
    for _ in 0..MAX_LINKS {
        let Ok(target) = path.read_link() else { break };
        path = path.parent()?.join(target);
    }
    Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
}

/// Refuses to write over a file that is read, or to write two results to one file.
pub(crate) fn check_apart(outputs: &[(&str, &Path)], inputs: &[PathBuf]) -> Result<(), Failure> {
    for (place, &(option, path)) in outputs.iter().enumerate() {
        let earlier = outputs[..place].iter().find(|(_, other)| is_same_file(other, path));
        let clash = match earlier {
            Some((other, _)) => format!("the file of {other} too"),
            None if inputs.iter().any(|input| is_same_file(input, path)) => "an input".into(),
            None => continue,
        };
        return Err(Failure::input(format!(
            "{} is {clash}, and was left as it is; choose another {option}",
            path.display()
        )));
    }
    Ok(())
}

/// Shows the start of each of the first lines. A number that does not fit is left out whole.
fn preview(text: &str) -> io::Result<()> {
    let width = terminal_width().unwrap_or(80) - " …".chars().count();
    for line in text.lines().take(PREVIEW_LINES) {
        let start = &line[..first_line(line, width)];
        let shown = if start.chars().count() <= width { start } else { "" };
        writeln!(io::stdout(), "{shown}{}", if shown.len() < line.len() { " …" } else { "" })?;
    }
    Ok(())
}

/// Standard output without its search for line ends, where the platform allows.
fn standard_output() -> Box<dyn Write> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(File::from(descriptor));
    }
    Box::new(io::stdout())
}

/// Takes the first name for a result that is free in a folder.
fn new_result_file(folder: &Path, extension: &str) -> io::Result<PathBuf> {
    let mut number = 0u64;
    loop {
        number += 1;
        let path = folder.join(format!("manin-result-{number}.{extension}"));
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            created => return created.map(|_| path),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.sink {
            Sink::Stream(writer) => writer.write_all(bytes)?,
            Sink::File(_, file) | Sink::Terminal { spill: Some(file), .. } => file.write_all(bytes)?,
            Sink::Terminal { held, folder, spill, .. } => {
                held.extend_from_slice(bytes);
                if held.len() > TERMINAL_BYTES {
                    let file = Staged::beside(Path::new("result")).or_else(|_| {
                        *folder = std::env::temp_dir();
                        Staged::beside(&folder.join("result"))
                    });
                    spill.insert(file?).write_all(held)?;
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
            Sink::File(..) | Sink::Terminal { .. } => Ok(()),
        }
    }
}
