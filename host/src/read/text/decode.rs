//! From bytes in any common encoding to text with plain line ends.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::Result;
use crate::{Error, memory};

/// Decodes UTF-8, UTF-16 or, failing those, Latin-1. All line ends become `\n`.
pub(crate) fn decode(bytes: Vec<u8>, warnings: &mut Vec<String>) -> Result<String> {
    let encoding = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or(match bytes[..] {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    });
    let mut text = match encoding {
        Some(encoding) => transcode(encoding, &bytes)?,
        None => String::from_utf8(bytes).or_else(|not_utf8| {
            warnings.push("the file is not UTF-8; it was read as Latin-1 (Windows-1252)".into());
            transcode(WINDOWS_1252, not_utf8.as_bytes())
        })?,
    };
    // DOS ends a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    if text.contains('\r') {
        let mut bytes = text.into_bytes();
        unify_line_ends(&mut bytes);
        text = String::from_utf8(bytes).map_err(Error::new)?;
    }
    // Files that were joined, or saved twice, have byte-order marks inside.
    if text.contains('\u{feff}') {
        text.retain(|character| character != '\u{feff}');
    }
    match text.find('\0') {
        Some(position) => Err(Error::new("the file holds a NUL byte, so it is not text")
            .at_line(text[..position].matches('\n').count() + 1)
            .help("save it as plain text, in UTF-8")),
        None => Ok(text),
    }
}

fn transcode(encoding: &'static Encoding, bytes: &[u8]) -> Result<String> {
    memory::ensure(3 * bytes.len() as u64, "decoding the file")?;
    match encoding.decode_with_bom_removal(bytes) {
        (text, false) => Ok(text.into_owned()),
        (text, true) => Err(Error::new(format!("the text is not valid {}", encoding.name()))
            .at_line(
                text.chars().take_while(|&it| it != '\u{fffd}').filter(|&it| it == '\n').count()
                    + 1,
            )
            .help("save the file again, in UTF-8")),
    }
}

/// `\n` after any number of `\r` is one line end, and so is each other `\r`.
fn unify_line_ends(bytes: &mut Vec<u8>) {
    let (mut read, mut written) = (0, 0);
    while read < bytes.len() {
        let returns = bytes[read..].iter().take_while(|&&byte| byte == b'\r').count();
        read += returns;
        if bytes.get(read) != Some(&b'\n') {
            bytes[written..written + returns].fill(b'\n');
            written += returns;
        }
        if let Some(&byte) = bytes.get(read) {
            bytes[written] = byte;
            (read, written) = (read + 1, written + 1);
        }
    }
    bytes.truncate(written);
}
