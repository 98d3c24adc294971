//! From the bytes of a file to text.

use super::{Fault, SyntaxError};
use crate::Result;

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and ends every line with `\n`.
///
/// Bytes of a legacy code page are tolerated in `#` comments.
///
/// # Errors
/// [`Fault::Encoding`], at the first place that cannot be read.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let units = |size: usize, big: bool| {
        bytes.chunks(size).map(move |unit| {
            let join = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
            if big { unit.iter().fold(0, join) } else { unit.iter().rev().fold(0, join) }
        })
    };
    let unreadable = char::REPLACEMENT_CHARACTER;
    let utf32 = |big| units(4, big).map(|unit| char::from_u32(unit).unwrap_or(unreadable)).collect();
    let utf16 =
        |big| char::decode_utf16(units(2, big).map(|unit| unit as u16)).map(|c| c.unwrap_or(unreadable)).collect();
    let text: String = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(false),
        [0, 0, ..] => utf32(true),
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(false),
        [0xfe, 0xff, ..] | [0, _, ..] => utf16(true),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    let text = text.replace("\r\n", "\n").replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n");
    let mut start = 0;
    for line in text.split('\n') {
        if let Some(at) = line.split('#').next().and_then(|code| code.find(unreadable)) {
            return Err(SyntaxError::new(&text, start + at..start + at + 1, Fault::Encoding).into());
        }
        start += line.len() + 1;
    }
    Ok(text)
}
