//! Text from an argument, a file or standard input.

use std::io::Read;
use std::path::Path;

use crate::Failure;

/// The text itself, or that of `@FILE`, or of standard input for `-`.
pub(crate) fn text(argument: &str) -> Result<String, Failure> {
    match argument.strip_prefix('@') {
        Some(path) => file(Path::new(path)),
        None if argument == "-" => file(Path::new("-")),
        None => Ok(argument.to_owned()),
    }
}

/// The text of a file in any Unicode encoding, or of standard input for `-`.
pub(crate) fn file(path: &Path) -> Result<String, Failure> {
    let mut bytes = Vec::new();
    open(path)?.read_to_end(&mut bytes).map_err(|error| Failure::file("read", path, &error))?;
    Ok(manin_algebra::decode(&bytes)?)
}

pub(crate) fn open(path: &Path) -> Result<Box<dyn Read + Send>, Failure> {
    if path == Path::new("-") {
        return Ok(Box::new(std::io::stdin()));
    }
    Ok(Box::new(std::fs::File::open(path).map_err(|error| Failure::file("read", path, &error))?))
}
