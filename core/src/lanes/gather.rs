//! Sums of rows of nibbles. A list is checked once, since a check of each entry would cost as much as adding it.

use bytemuck::{Pod, Zeroable};

use super::Bytes;

/// A level from 0 to 2 for each of 64 trials.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C, align(32))]
pub struct Row(pub(crate) [u8; 32]);

/// The low nibble of each byte.
pub(crate) const LOW: u32 = 0x0f0f_0f0f;
/// So many levels add up within a nibble.
const CHUNK: usize = 7;

/// Places of rows, in bytes.
#[derive(Clone, Copy)]
pub(crate) struct Places<'a> {
    offsets: &'a [u32],
    /// No row that is listed begins after this one.
    last: usize,
}

impl<'a> Places<'a> {
    #[inline(always)]
    pub(crate) fn new(offsets: &'a [u32]) -> Self {
        let last = offsets.iter().fold(0, |last, &it| last.max(it)) as usize;
        Self { offsets, last: last.div_ceil(size_of::<Row>()) }
    }

    /// Takes off the first `count`.
    #[inline(always)]
    pub(crate) fn split_off(&mut self, count: usize) -> Option<Self> {
        Some(Self { offsets: self.offsets.split_off(..count)?, last: self.last })
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.offsets.len()
    }

    /// Adds each row that is listed to the first of the `sums`, the row after it to the second, and
    /// so on. A sum has a byte for each low nibble, and then one for each high nibble. They wrap.
    /// Where a register holds several rows, a place counts in so many bytes.
    #[inline(always)]
    pub(crate) fn add<R: Bytes, const N: usize>(
        self,
        rows: &[R],
        sums: &mut [[R; 2]; N],
    ) -> Option<()> {
        const { assert!(size_of::<R>() == R::ROWS * size_of::<Row>()) };
        (self.last.wrapping_add(N) <= rows.len()).then_some(())?;
        macro_rules! add {
            ($chunk:expr) => {
                for (next, [low, high]) in sums.iter_mut().enumerate() {
                    let mut sum = R::splat(0);
                    for &offset in $chunk {
                        // SAFETY: the register begins no later than number `last + next`, which is in
                        // `rows`, and any bytes are an `R`.
                        sum = sum + unsafe {
                            rows.as_ptr().add(next).byte_add(R::ROWS * offset as usize).read_unaligned()
                        };
                    }
                    *low = low.add_bytes(sum & R::splat_word(LOW));
                    *high = high.add_bytes(sum.shift_down(4) & R::splat_word(LOW));
                }
            };
        }
        let (chunks, rest) = self.offsets.as_chunks::<CHUNK>();
        for chunk in chunks {
            add!(chunk);
        }
        match *rest {
            [] => {}
            [a] => add!(&[a]),
            [a, b] => add!(&[a, b]),
            [a, b, c] => add!(&[a, b, c]),
            [a, b, c, d] => add!(&[a, b, c, d]),
            [a, b, c, d, e] => add!(&[a, b, c, d, e]),
            [a, b, c, d, e, f, ..] => add!(&[a, b, c, d, e, f]),
        }
        Some(())
    }
}
