//! A sweep, in bytes. Its step is that of [`ternary`](crate::kernels::ternary).

use super::fields::{Field, Lists};
use super::thresholds::{Heat, Thresholds};
use super::{Batch, Class};
use crate::lanes::{ByteTask, Bytes};

pub(super) struct Sweep<'a, 'b>(pub(super) &'b mut Batch<'a>, pub(super) Heat);

/// The levels, and the slot that is next.
pub(super) struct Levels<'a, R> {
    pub(super) rows: &'a mut [R],
    pub(super) mirror: usize,
    pub(super) slot: usize,
}

impl<'a, R: Bytes> Levels<'a, R> {
    /// At the first slot, and the room for the fields of one vertex.
    #[inline(always)]
    pub(super) fn of(batch: &'a mut Batch) -> Option<(Self, &'a mut [Field<R>])> {
        let fields = bytemuck::try_cast_slice_mut(
            batch.scratch.get_mut(..R::ROWS * batch.tables.scratch_rows())?,
        )
        .ok()?;
        let rows = bytemuck::try_cast_slice_mut(batch.rows).ok()?;
        Some((Self { rows, mirror: batch.tables.mirror, slot: 0 }, fields))
    }

    #[inline(always)]
    pub(super) fn get(&self, ahead: usize) -> Option<R> {
        self.rows.get(self.slot.wrapping_add(ahead)).copied()
    }

    #[inline(always)]
    pub(super) fn push(&mut self, levels: R) -> Option<()> {
        *self.rows.get_mut(self.slot.wrapping_add(self.mirror))? = R::splat(0x2222) - levels;
        *self.rows.get_mut(self.slot)? = levels;
        self.slot = self.slot.wrapping_add(1);
        Some(())
    }
}

impl ByteTask for Sweep<'_, '_> {
    type Output = Option<()>;

    #[inline(always)]
    fn run<R: Bytes>(self) -> Option<()> {
        let Self(batch, heat) = self;
        let (mut lists, tables, mut random) = (batch.lists(), &{ batch.tables }, batch.random);
        let (mut levels, fields) = Levels::of(batch)?;
        for class in tables.classes {
            let step = &mut Thresholds::<R>::new(&heat, tables, class, random.wide_bits());
            let (lists, levels) = (&mut lists, &mut levels);
            match (class.digits, tables.slots) {
                (0, 1) => narrow::<R, 1>(class, lists, levels, step)?,
                (0, 3) => narrow::<R, 3>(class, lists, levels, step)?,
                (0, 4) => narrow::<R, 4>(class, lists, levels, step)?,
                (0, 5) => narrow::<R, 5>(class, lists, levels, step)?,
                _ => any(class, lists, levels, step, fields)?,
            }
        }
        batch.random = random;
        Some(())
    }
}

/// Few enough slots that their fields stay in registers.
#[inline(always)]
fn narrow<R: Bytes, const N: usize>(
    class: &Class,
    lists: &mut Lists,
    levels: &mut Levels<R>,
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
    levels: &mut Levels<R>,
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
    levels: &mut Levels<R>,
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
