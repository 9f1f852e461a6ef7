//! A sweep, in bytes. Its step is that of [`ternary`](crate::kernels::ternary).

use bytemuck::must_cast;

use super::fields::{Field, Lists};
use super::thresholds::{Heat, Thresholds};
use super::{Batch, Class, Row};
use crate::lanes::{ByteTask, Bytes};

pub(super) struct Sweep<'a, 'b>(pub(super) &'b mut Batch<'a>, pub(super) Heat);

/// The levels, and the slot that is next.
pub(super) struct Levels<'a> {
    pub(super) rows: &'a mut [Row],
    pub(super) mirror: usize,
    pub(super) slot: usize,
}

impl Levels<'_> {
    #[inline(always)]
    pub(super) fn get<R: Bytes>(&self, ahead: usize) -> Option<R> {
        Some(must_cast(*self.rows.get(self.slot.wrapping_add(ahead))?))
    }

    #[inline(always)]
    pub(super) fn push<R: Bytes>(&mut self, levels: R) -> Option<()> {
        *self.rows.get_mut(self.slot.wrapping_add(self.mirror))? =
            must_cast(R::splat(0x2222) - levels);
        *self.rows.get_mut(self.slot)? = must_cast(levels);
        self.slot = self.slot.wrapping_add(1);
        Some(())
    }
}

impl ByteTask for Sweep<'_, '_> {
    type Output = Option<()>;

    #[inline(always)]
    fn run<R: Bytes>(self) -> Option<()> {
        let Self(batch, heat) = self;
        let (mut lists, tables) = (batch.lists(), &batch.tables);
        let fields =
            bytemuck::try_cast_slice_mut(batch.scratch.get_mut(..tables.scratch_rows())?).ok()?;
        let mut levels = Levels { rows: batch.rows, mirror: tables.mirror, slot: 0 };
        for class in tables.classes {
            let step = &mut Thresholds::<R>::new(&heat, tables, class, batch.random.wide_bits());
            let (lists, levels) = (&mut lists, &mut levels);
            match (class.digits, tables.slots) {
                (0, 1) => narrow::<R, 1>(class, lists, levels, step)?,
                (0, 3) => narrow::<R, 3>(class, lists, levels, step)?,
                (0, 4) => narrow::<R, 4>(class, lists, levels, step)?,
                (0, 5) => narrow::<R, 5>(class, lists, levels, step)?,
                _ => any(class, lists, levels, step, fields)?,
            }
        }
        Some(())
    }
}

/// Few enough slots that their fields stay in registers.
#[inline(always)]
fn narrow<R: Bytes, const N: usize>(
    class: &Class,
    lists: &mut Lists,
    levels: &mut Levels,
    step: &mut Thresholds<R>,
) -> Option<()> {
    for _ in 0..class.vertices {
        advance(&lists.narrow::<R, N>(class, levels.rows)?, levels, step)?;
    }
    Some(())
}

#[inline(always)]
fn any<R: Bytes>(
    class: &Class,
    lists: &mut Lists,
    levels: &mut Levels,
    step: &mut Thresholds<R>,
    fields: &mut [Field<R>],
) -> Option<()> {
    for _ in 0..class.vertices {
        if class.digits == 0 {
            lists.narrow_into(class, levels.rows, fields)?;
        } else {
            lists.wide_into(class, levels.rows, fields)?;
            halve(fields, step.shift);
        }
        advance(fields, levels, step)?;
    }
    Some(())
}

/// Brings fields of 16 bits into bytes. Several are taken from the least, since only their differences count.
#[inline(always)]
fn halve<R: Bytes>(fields: &mut [Field<R>], shift: u32) {
    let mut floor = [R::splat(if fields.len() == 1 { 0 } else { i16::MAX.into() }); 4];
    for field in fields.iter().skip(if fields.len() == 1 { 1 } else { 0 }) {
        for (floor, &own) in floor.iter_mut().zip(field) {
            *floor = floor.min(own);
        }
    }
    for field in fields {
        for (own, floor) in field.iter_mut().zip(floor) {
            let halved = (*own - floor + R::splat(1 << shift >> 1)).shift_right(shift);
            *own = halved.min(R::splat(127)).max(R::splat(-127));
        }
        let [a, b, c, d] = *field;
        (field[0], field[1]) =
            ((a & R::splat(255)) + c.shift_left(8), (b & R::splat(255)) + d.shift_left(8));
    }
}

/// Moves a vertex whose `fields` are in bytes.
#[inline(always)]
fn advance<R: Bytes, const N: usize>(
    fields: &[[R; N]],
    levels: &mut Levels,
    step: &mut Thresholds<R>,
) -> Option<()> {
    if let [spin] = fields {
        return levels.push(step.next(levels.get(0)?, *spin.first_chunk()?));
    }
    let (first, rest) = fields.split_first()?;
    let (mut least, mut second) = (*first.first_chunk::<2>()?, [R::splat(0x7f7f); 2]);
    for field in rest {
        for ((least, second), &cost) in least.iter_mut().zip(&mut second).zip(field) {
            (*least, *second) = (least.min_bytes(cost), second.min_bytes(least.max_bytes(cost)));
        }
    }
    for field in fields {
        let mut drive = *field.first_chunk::<2>()?;
        for ((cost, least), second) in drive.iter_mut().zip(least).zip(second) {
            // The rival is the second cheapest for the cheapest slot, and the cheapest for all others.
            *cost = cost
                .saturating_sub_bytes(least.add_bytes(second).sub_bytes(cost.min_bytes(second)));
        }
        levels.push(step.next(levels.get(0)?, drive))?;
    }
    Some(())
}
