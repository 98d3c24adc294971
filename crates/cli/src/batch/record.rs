//! One line of the results of a batch.

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use super::identity::{Digest, Identity};
use super::worker::Outcome;

const VERSION: u32 = 1;

/// What a rerun needs of a record.
pub(super) struct Record {
    /// The id, if it may be a line number.
    pub(super) line: Option<u64>,
    pub(super) job: Digest,
    pub(super) question: Option<Digest>,
    pub(super) is_error: bool,
}

/// Why a line is no record that this release reads.
pub(super) enum Foreign {
    Other,
    Version(u32),
}

/// The record of a job.
pub(super) fn line(job: &Identity, outcome: &Outcome) -> Vec<u8> {
    let (id, digest, question) = (job.id(), job.job(), job.question);
    let start = format!(r#"{{"version":{VERSION},"id":{id},"job":"{digest:032x}","question":"{question:032x}","#);
    match outcome {
        Ok(result) => [start.as_bytes(), b"\"result\":", result, b"}\n"].concat(),
        Err(failure) => {
            let error = serde_json::json!({ "status": failure.cause.status(), "message": failure.message });
            format!("{start}\"error\":{error}}}\n").into_bytes()
        }
    }
}

impl Record {
    pub(super) fn read(line: &[u8]) -> Result<Self, Foreign> {
        #[derive(Deserialize)]
        struct Fields<'a> {
            version: u32,
            #[serde(borrow)]
            id: &'a RawValue,
            job: &'a str,
            question: Option<&'a str>,
            result: Option<IgnoredAny>,
            error: Option<IgnoredAny>,
        }
        let fields: Fields = serde_json::from_slice(line).map_err(|_| Foreign::Other)?;
        if fields.version > VERSION {
            return Err(Foreign::Version(fields.version));
        } else if fields.version < VERSION || fields.result.is_some() == fields.error.is_some() {
            return Err(Foreign::Other);
        }
        let digest =
            |text: &str| Digest::from_str_radix(text, 16).ok().filter(|_| text.len() == 32).ok_or(Foreign::Other);
        Ok(Self {
            line: fields.id.get().parse().ok(),
            job: digest(fields.job)?,
            question: fields.question.map(digest).transpose()?,
            is_error: fields.error.is_some(),
        })
    }
}

/// Whether a record starts with these bytes, so that they may be one whose writing was cut short.
pub(super) fn starts_with(bytes: &[u8]) -> bool {
    let start = format!(r#"{{"version":{VERSION},"id":"#);
    let Some(rest) = bytes.strip_prefix(start.as_bytes()) else { return start.as_bytes().starts_with(bytes) };
    let mut values = serde_json::Deserializer::from_slice(rest).into_iter::<IgnoredAny>();
    let after_id = match values.next() {
        Some(Ok(_)) => &rest[values.byte_offset()..],
        // The id itself was cut, perhaps in a number that is not yet one.
        Some(Err(error)) => return error.is_eof() || rest.iter().all(|byte| b"0123456789.eE+-".contains(byte)),
        None => return true,
    };
    let shape = format!(r#","job":"{}",""#, "#".repeat(32));
    after_id
        .iter()
        .zip(shape.bytes())
        .all(|(byte, expected)| if expected == b'#' { byte.is_ascii_hexdigit() } else { *byte == expected })
}
