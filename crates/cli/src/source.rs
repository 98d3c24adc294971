//! Text from an argument, a file or standard input.

use std::io::Read;
use std::path::{Path, PathBuf};

use manin_report::Failure;

/// Where an argument's text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source<'a> {
    Text(&'a str),
    File(&'a Path),
    StandardInput,
}

/// What gets the text of a source.
pub(crate) type Reader<'r> = &'r mut dyn FnMut(Source) -> Result<String, Failure>;

impl<'a> Source<'a> {
    /// The text itself, or `@FILE`, or `-`.
    pub(crate) fn of(argument: &'a str) -> Self {
        match argument.strip_prefix('@') {
            Some(path) => Self::file(Path::new(path)),
            None if argument == "-" => Self::StandardInput,
            None => Self::Text(argument),
        }
    }

    /// The file that it reads, if it may be one.
    pub(crate) fn path(self) -> Option<PathBuf> {
        match self {
            Self::Text(_) => None,
            Self::File(path) => Some(path.to_owned()),
            Self::StandardInput => Some("/dev/stdin".into()),
        }
    }

    /// A file, or `-`.
    pub(crate) fn file(path: &'a Path) -> Self {
        if path == Path::new("-") { Self::StandardInput } else { Self::File(path) }
    }
}

/// Reads the sources of one question, in any Unicode encoding.
pub(crate) fn reader() -> impl FnMut(Source) -> Result<String, Failure> {
    let mut has_read_input = false;
    move |source| {
        let path = match source {
            Source::Text(text) => return Ok(text.to_owned()),
            Source::File(path) => path,
            Source::StandardInput if std::mem::replace(&mut has_read_input, true) => {
                return Err(Failure::input("only one argument can be -, for standard input; give the other as @FILE"));
            }
            Source::StandardInput => Path::new("-"),
        };
        let mut bytes = Vec::new();
        open(path)?.read_to_end(&mut bytes).map_err(|error| Failure::of_file("read", path, &error))?;
        Ok(manin_algebra::decode(&bytes)?)
    }
}

/// A file, or standard input for `-`.
pub(crate) fn open(path: &Path) -> Result<Box<dyn Read + Send>, Failure> {
    if Source::file(path) == Source::StandardInput {
        return Ok(Box::new(std::io::stdin()));
    }
    Ok(Box::new(std::fs::File::open(path).map_err(|error| Failure::of_file("read", path, &error))?))
}
