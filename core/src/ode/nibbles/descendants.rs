//! Moving trials between the lanes of a batch.

use bytemuck::must_cast;

use super::{LANES, Row};
use crate::lanes::{ByteTask, Bytes};

/// Gives each lane the levels of its parent.
pub(super) struct Inherit<'a> {
    pub(super) rows: &'a mut [Row],
    /// Only one in so many is changed.
    pub(super) step: usize,
    pub(super) parents: &'a [u8; LANES],
}

impl ByteTask for Inherit<'_> {
    type Output = ();

    #[inline(always)]
    fn run<R: Bytes>(self) {
        // For the low and the high nibbles: each parent's byte within its half of the row, and masks for
        // that half and for the parent's nibble.
        let mut tables = [[[0u8; 32]; 5]; 2];
        for (lane, &parent) in self.parents.iter().enumerate() {
            let (is_late, is_high) = (parent >> 5 & 1, parent & 1);
            let own = [
                parent >> 1 & 15,
                255 * (1 - is_late),
                255 * is_late,
                15 * (1 - is_high),
                15 * is_high,
            ];
            for (table, own) in tables.iter_mut().skip(lane % 2).take(1).flatten().zip(own) {
                table.iter_mut().skip(lane / 2).take(1).for_each(|byte| *byte = own);
            }
        }
        let tables: [[R; 5]; 2] = tables.map(|it| it.map(R::repeat));
        for row in self.rows.iter_mut().step_by(self.step.max(1)) {
            let [early, late]: [[u8; 16]; 2] = must_cast(*row);
            let (early, late): (R, R) =
                (R::repeat(must_cast([early; 2])), R::repeat(must_cast([late; 2])));
            let mut levels = [early; 2];
            for (levels, [places, is_early, is_late, low, high]) in levels.iter_mut().zip(tables) {
                let bytes = (early.look_up(places) & is_early) + (late.look_up(places) & is_late);
                *levels = (bytes & low) + (bytes.shift_down(4) & high);
            }
            *row = Row((levels[0] + levels[1].shift_left(4)).row(0));
        }
    }
}
