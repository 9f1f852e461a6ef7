//! The bytes of a file or of standard input, decompressed.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::error::{Result, ensure};
use crate::{Error, limits, memory};

const GZIP: &[u8] = b"\x1f\x8b";
const XZ: &[u8] = b"\xfd7zXZ\0";
const UNSUPPORTED: [(&[u8], &str); 4] = [
    (b"PK\x03\x04", "a zip archive or a spreadsheet workbook"),
    (b"\xd0\xcf\x11\xe0", "a spreadsheet workbook"),
    (b"BZh91AY", "compressed with bzip2"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd"),
];

/// Data may grow this many times when decompressed, or to `ANY_RATIO_BYTES` if that is more.
const LARGEST_RATIO: u64 = 300;
const ANY_RATIO_BYTES: u64 = 64 << 20;

/// The contents of `path`, where `-` is standard input.
pub(crate) fn load(path: &Path) -> Result<Vec<u8>> {
    if path == Path::new("-") {
        return read_at_most(io::stdin().lock(), limits::FILE_BYTES);
    }
    read_at_most(File::open(path).map_err(unreadable)?, limits::FILE_BYTES)
}

/// Undoes gzip or xz, which are known by their first bytes.
pub(crate) fn decompress(bytes: Vec<u8>) -> Result<Vec<u8>> {
    let limit = (bytes.len() as u64 * LARGEST_RATIO).clamp(ANY_RATIO_BYTES, limits::FILE_BYTES);
    let plain = if bytes.starts_with(GZIP) {
        read_at_most(flate2::read::MultiGzDecoder::new(&bytes[..]), limit)
    } else if bytes.starts_with(XZ) {
        read_at_most(lzma_rust2::XzReader::new(&bytes[..], true), limit)
    } else {
        Ok(bytes)
    };
    let plain =
        plain.map_err(|error| error.help("if the archive is sound, decompress it first"))?;
    match UNSUPPORTED.iter().find(|(magic, _)| plain.starts_with(magic)) {
        Some((_, kind)) => Err(Error::new(format!("the file is {kind}"))
            .help("unpack it, or save it as text or CSV; gzip and xz are read directly")),
        None => Ok(plain),
    }
}

fn read_at_most(mut source: impl Read, limit: u64) -> Result<Vec<u8>> {
    const CHUNK: usize = 1 << 20;
    let mut bytes = Vec::new();
    loop {
        memory::reserve(&mut bytes, CHUNK, "the file's contents")?;
        if source.by_ref().take(CHUNK as u64).read_to_end(&mut bytes).map_err(unreadable)? == 0 {
            bytes.shrink_to_fit();
            return Ok(bytes);
        }
        ensure!(
            bytes.len() as u64 <= limit,
            "the data expands past its limit of {} MiB",
            limit >> 20
        );
    }
}

fn unreadable(cause: io::Error) -> Error {
    Error::new(format!("cannot be read: {cause}"))
}
