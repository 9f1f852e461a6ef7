//! Where results go: standard output, or a file that is replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use super::failure::Failure;

/// A place that has been checked to be writable.
pub enum Destination {
    Stdout,
    /// A regular file, by its real path.
    File(PathBuf),
    /// A device or a pipe, which cannot be replaced.
    Stream(PathBuf),
}

impl Destination {
    /// Checks `path` now, so that no search is spent on an answer that cannot be saved.
    pub fn new(path: &Path, input: Option<&Path>) -> Result<Self, Failure> {
        if path == Path::new("-") {
            return Ok(Self::Stdout);
        }
        let refuse =
            |cause: &str| Failure::Input(format!("cannot write {}: {cause}", path.display()));
        let existing = fs::metadata(path).ok();
        match &existing {
            Some(found) if found.is_dir() => return Err(refuse("it is a directory")),
            Some(found) if !found.is_file() => return Ok(Self::Stream(path.into())),
            Some(found) if found.permissions().readonly() => return Err(refuse("it is read-only")),
            Some(_) if input.is_some_and(|input| is_same_file(input, path)) => {
                return Err(refuse("it is the input file"));
            }
            None if path.to_string_lossy().ends_with(std::path::is_separator) => {
                return Err(refuse("it names a directory"));
            }
            _ => {}
        }
        // A link stays a link: the file that it points to is replaced.
        let real_path = fs::canonicalize(path).or_else(|_| std::path::absolute(path));
        let checked = real_path.and_then(|real_path| scratch_beside(&real_path).map(|_| real_path));
        checked.map(Self::File).map_err(|cause| refuse(&cause.kind().to_string()))
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::File(one), Self::File(other)) => one == other,
            (one, other) => matches!((one, other), (Self::Stdout, Self::Stdout)),
        }
    }

    pub fn write(
        &self,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        match self {
            Self::Stdout => buffered(io::stdout().lock(), contents)
                .map_err(|cause| Failure::writing("the output", cause)),
            Self::Stream(path) => (File::options().write(true).open(path))
                .and_then(|stream| buffered(stream, contents))
                .map_err(|cause| Failure::writing(path.display(), cause)),
            Self::File(path) => {
                replace(path, contents).map_err(|cause| Failure::writing(path.display(), cause))
            }
        }
    }
}

fn is_same_file(input: &Path, output: &Path) -> bool {
    // Opening a named pipe just to compare it would block, or use up its writer.
    let handle = match fs::metadata(input) {
        _ if input == Path::new("-") => Handle::stdin().ok(),
        Ok(found) if found.is_file() => Handle::from_path(input).ok(),
        _ => None,
    };
    handle.is_some() && handle == Handle::from_path(output).ok()
}

fn buffered(
    to: impl Write,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut buffer = BufWriter::with_capacity(1 << 16, to);
    contents(&mut buffer)?;
    buffer.flush()
}

/// A temporary file on the same file system, with the permissions that a new file would get.
fn scratch_beside(path: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    tempfile::Builder::new().prefix(".polychoice").make_in(path.parent().unwrap_or(path), create)
}

fn replace(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let scratch = scratch_beside(path)?;
    buffered(scratch.as_file(), contents)?;
    if let Ok(existing) = fs::metadata(path) {
        scratch.as_file().set_permissions(existing.permissions())?;
    }
    scratch.as_file().sync_all()?;
    scratch.persist(path)?;
    Ok(())
}
