//! The fields of one vertex after another.

use super::{Class, DIGIT_BITS};
use crate::lanes::{Bytes, Places};

/// So many levels add up within a byte.
const BLOCK: usize = 126;

/// What is left of the tables in a pass.
pub(super) struct Lists<'a> {
    pub(super) places: Places<'a>,
    pub(super) lengths: &'a [u32],
    pub(super) bases: &'a [u32],
}

/// A field of 16 bits for each nibble of a lane, the lowest first; or in its first half, one of 8 bits
/// for the low and the high nibble of each byte.
pub(super) type Field<R> = [R; 4];

/// Takes slots in twos and threes, which share the work of finding each neighbour.
macro_rules! in_runs {
    ($fields:expr, |$first:ident, $run:ident| $body:expr) => {{
        let (mut rest, mut $first) = (&mut *$fields, 0usize);
        while rest.len() == 3 || rest.len() > 4 {
            let ($run, after) = rest.split_first_chunk_mut::<3>()?;
            $body;
            (rest, $first) = (after, $first.wrapping_add(3));
        }
        while let Some(($run, after)) = rest.split_first_chunk_mut::<2>() {
            $body;
            (rest, $first) = (after, $first.wrapping_add(2));
        }
    }};
}

impl Lists<'_> {
    /// The fields of the next vertex, whose class has no digits, in bytes.
    #[inline(always)]
    pub(super) fn narrow<R: Bytes, const N: usize>(
        &mut self,
        class: &Class,
        rows: &[R],
    ) -> Option<[[R; 2]; N]> {
        let list = self.places.split_off(class.length as usize)?;
        self.narrow_run(list, rows)
    }

    #[inline(always)]
    fn narrow_run<R: Bytes, const N: usize>(
        &mut self,
        list: Places,
        rows: &[R],
    ) -> Option<[[R; 2]; N]> {
        let mut sums = [[R::splat(0); 2]; N];
        for (sum, &base) in sums.iter_mut().zip(self.bases.split_off(..N)?) {
            *sum = [R::splat_word(base); 2];
        }
        list.add(rows, &mut sums)?;
        Some(sums)
    }

    /// The same for any number of slots but one.
    #[inline(always)]
    pub(super) fn narrow_into<R: Bytes>(
        &mut self,
        class: &Class,
        rows: &[R],
        fields: &mut [Field<R>],
    ) -> Option<()> {
        let list = self.places.split_off(class.length as usize)?;
        in_runs!(fields, |first, run| {
            let sums = self.narrow_run(list, rows.get(first..)?)?;
            store(run, sums);
        });
        Some(())
    }

    /// The fields of the next vertex, of any class, in 16 bits.
    #[inline(always)]
    pub(super) fn wide_into<R: Bytes>(
        &mut self,
        class: &Class,
        rows: &[R],
        fields: &mut [Field<R>],
    ) -> Option<()> {
        if class.digits == 0 {
            match fields {
                [spin] => store(core::array::from_mut(spin), self.narrow(class, rows)?),
                _ => self.narrow_into(class, rows, fields)?,
            }
            for field in fields {
                let [low, high, ..] = *field;
                let (even_low, even_high) = (low.shift_left(8), high.shift_left(8));
                *field = [
                    even_low.shift_right(8),
                    even_high.shift_right(8),
                    low.shift_right(8),
                    high.shift_right(8),
                ];
            }
            return Some(());
        }
        let lengths = self.lengths.split_off(..class.digits as usize)?;
        let list = self.places.split_off(lengths.iter().fold(0, |sum, &it| sum + it as usize))?;
        match fields {
            [spin] => self.wide_run(list, lengths, rows, core::array::from_mut(spin))?,
            _ => in_runs!(fields, |first, run| self.wide_run(
                list,
                lengths,
                rows.get(first..)?,
                run
            )?),
        }
        Some(())
    }

    /// Horner's rule over the digits. A lane of 16 bits is summed whole, and its upper byte apart.
    #[inline(always)]
    fn wide_run<R: Bytes, const N: usize>(
        &mut self,
        mut list: Places,
        lengths: &[u32],
        rows: &[R],
        fields: &mut [Field<R>; N],
    ) -> Option<()> {
        let mut totals = [[R::splat(0); 4]; N];
        for &length in lengths {
            for total in totals.as_flattened_mut() {
                *total = total.shift_left(DIGIT_BITS);
            }
            let mut digit = list.split_off(length as usize)?;
            while digit.len() > 0 {
                let mut sums = [[R::splat(0); 2]; N];
                digit.split_off(digit.len().min(BLOCK))?.add(rows, &mut sums)?;
                for (total, [low, high]) in totals.iter_mut().zip(sums) {
                    let [a, b, c, d] = *total;
                    *total = [a + low, b + high, c + low.shift_down(8), d + high.shift_down(8)];
                }
            }
        }
        for ((field, [a, b, c, d]), &base) in
            fields.iter_mut().zip(totals).zip(self.bases.split_off(..N)?)
        {
            let base = R::splat_word(base);
            *field = [base + a - c.shift_left(8), base + b - d.shift_left(8), base + c, base + d];
        }
        Some(())
    }
}

#[inline(always)]
fn store<R: Bytes, const N: usize>(fields: &mut [Field<R>; N], sums: [[R; 2]; N]) {
    for (field, [low, high]) in fields.iter_mut().zip(sums) {
        (field[0], field[1]) = (low, high);
    }
}
