//! Sizes beyond which input is refused. The manual lists them.

use crate::error::{Error, ErrorKind, Result};

/// Vertices or variables.
pub(crate) const GROUPS: usize = 200_000_000;
/// Points in a set: the core numbers them in `f32` lanes.
pub(crate) const POINTS: usize = 16_000_000;
/// Parts of a cut, or choices in one group.
pub(crate) const CHOICES: usize = 1_000_000;
/// The values of an integer, which are numbered as choices are.
pub(crate) const VALUES: usize = u32::MAX as usize;
/// Of the values of integer variables in one product, where it is multiplied out.
pub(crate) const COMBINATIONS: usize = 16_000_000;
/// Edges, terms, literals, table cells or coordinates.
pub(crate) const ENTRIES: usize = 1_000_000_000;
/// Bytes of a file after decompression.
pub(crate) const FILE_BYTES: u64 = 32 << 30;

/// Refuses a `count` of `what` that exceeds `limit`.
pub(crate) fn check(
    count: impl TryInto<usize> + Copy + std::fmt::Display,
    limit: usize,
    what: &str,
) -> Result<usize> {
    let fitting = count.try_into().unwrap_or(usize::MAX);
    match fitting <= limit {
        true => Ok(fitting),
        false => Err(Error::of(
            ErrorKind::TooLarge,
            format!("{count} {what} are too many: the limit is {limit}"),
        )),
    }
}
