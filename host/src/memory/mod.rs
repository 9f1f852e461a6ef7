//! How much memory there is, so that a job too large is refused instead of killed.

mod available;

use available::available;

use crate::error::{Error, ErrorKind, Result};

/// Needs below this are granted without asking the system.
const TRIVIAL: u64 = 16 << 20;

/// Whether `bytes` more can be had now.
pub(crate) fn fits(bytes: u64) -> bool {
    bytes <= TRIVIAL || available().is_none_or(|available| bytes <= available)
}

/// Refuses a need of `bytes` for `what` that cannot be met.
pub(crate) fn ensure(bytes: u64, what: impl std::fmt::Display) -> Result<()> {
    if fits(bytes) { Ok(()) } else { Err(shortage(bytes, what)) }
}

fn shortage(bytes: u64, what: impl std::fmt::Display) -> Error {
    Error::of(
        ErrorKind::OutOfMemory,
        format!("not enough memory for {what}: it takes about {} MiB", bytes >> 20),
    )
    .help("free some memory, raise the limit on it, or use a smaller instance")
}

/// Makes room for `more` further items, or says that there is none.
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize, what: &str) -> Result<()> {
    if items.capacity() - items.len() >= more {
        return Ok(());
    }
    let bytes = (more.max(items.len()) as u64).saturating_mul(size_of::<T>() as u64);
    ensure(bytes, what)?;
    items.try_reserve(more).map_err(|_| shortage(bytes, what))
}

/// Zeroed words in huge pages where the system has them. A sweep reads all over its workspace, and
/// with small pages much of a large one's time goes into address translation.
#[derive(Default)]
pub(crate) struct Workspace(Option<memmap2::MmapMut>);

impl Workspace {
    /// At least `words` words, with whatever they held before.
    pub(crate) fn words(&mut self, words: usize) -> Result<&mut [u32]> {
        const HUGE_PAGE: usize = 2 << 20;
        // Clearing a huge page takes longer than a small problem's first trials.
        let page = if words > HUGE_PAGE / 8 { HUGE_PAGE } else { 4096 };
        let bytes =
            words.max(1).saturating_mul(4).checked_next_multiple_of(page).unwrap_or(usize::MAX);
        let pages = match self.0.take().filter(|pages| pages.len() >= bytes) {
            Some(enough) => enough,
            None => {
                let pages = memmap2::MmapMut::map_anon(bytes)
                    .map_err(|_| shortage(bytes as u64, "the solver's workspace"))?;
                // This is only advice.
                #[cfg(target_os = "linux")]
                let _ = pages.advise(memmap2::Advice::HugePage);
                pages
            }
        };
        Ok(bytemuck::cast_slice_mut(self.0.insert(pages)))
    }
}
