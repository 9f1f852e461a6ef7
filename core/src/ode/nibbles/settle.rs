//! Greedy rounding, in 16 bits, and the values that come of it.

use bytemuck::must_cast;

use super::fields::Field;
use super::sweep::Levels;
use super::{Batch, LANES, MOST_WIDTH};
use crate::kernels::ternary::{Slots, settle};
use crate::lanes::{Both, ByteTask, Bytes, Ints};

/// What a pass of rounding found in each lane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settled {
    /// Twice the weight that is not cut less twice that which is, and four times the own costs; for
    /// spins, an own cost counts half, with the spin's sign. It is exact where nothing has moved.
    pub energies: [i32; LANES],
    /// Whether any vertex changed its part.
    pub has_moved: [bool; LANES],
}

pub(super) struct Settle<'a, 'b>(pub(super) &'b mut Batch<'a>);

/// A [`Field`] as one vector.
type Lanes<R> = Both<Both<R>>;

/// One vertex. Each field is replaced by the slot's next view.
struct Vertex<'a, R> {
    fields: &'a mut [Field<R>],
    levels: &'a Levels<'a, R>,
    own_costs: &'a [i16],
    energy: Lanes<R>,
    lowest: i32,
}

impl<R: Bytes> Slots<Lanes<R>> for Vertex<'_, R> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.fields.len()
    }

    #[inline(always)]
    fn cost(&self, slot: usize) -> Lanes<R> {
        must_cast(self.fields.get(slot).copied().unwrap_or([R::splat(0); 4]))
    }

    #[inline(always)]
    fn view(&self, slot: usize) -> Lanes<R> {
        let all = self.levels.get(slot).unwrap_or(R::splat(0));
        let shifted: Lanes<R> =
            must_cast([all, all.shift_down(4), all.shift_down(8), all.shift_down(12)]);
        (shifted & Lanes::splat(15)) + Lanes::splat(self.lowest)
    }

    #[inline(always)]
    fn set_view(&mut self, slot: usize, view: Lanes<R>) {
        let cost =
            self.cost(slot) + Lanes::splat(self.own_costs.get(slot).map_or(0, |&it| it.into()));
        self.energy = self.energy + cost * view.shift_right((self.lowest + 1) as u32);
        if let Some(field) = self.fields.get_mut(slot) {
            *field = must_cast(view - Lanes::splat(self.lowest));
        }
    }
}

impl ByteTask for Settle<'_, '_> {
    type Output = Option<[Settled; MOST_WIDTH]>;

    #[inline(always)]
    fn run<R: Bytes>(self) -> Self::Output {
        let Self(batch) = self;
        let (mut lists, tables) = (batch.lists(), batch.tables);
        let (mut levels, fields) = Levels::<R>::of(batch)?;
        let (mut totals, mut energy, mut room) =
            ([0i32; MOST_WIDTH * LANES], Lanes::<R>::splat(0), 0u32);
        let mut changes = R::splat(0);
        macro_rules! visit {
            ($class:expr, $fields:expr, $is_spin:literal) => {
                for _ in 0..$class.vertices {
                    if room < $class.largest {
                        add_up(&mut totals, energy);
                        (energy, room) = (Lanes::splat(0), i16::MAX as u32);
                    }
                    room = room.wrapping_sub($class.largest);
                    let fields = $fields;
                    lists.wide_into($class, levels.rows, fields)?;
                    let own_costs = tables.own_costs.get(levels.slot..).unwrap_or_default();
                    let lowest = -i32::from($is_spin);
                    let mut vertex = Vertex { fields, levels: &levels, own_costs, energy, lowest };
                    settle(&mut vertex, $is_spin);
                    energy = vertex.energy;
                    for &[a, b, c, d] in &*fields {
                        let next = a + b.shift_left(4) + c.shift_left(8) + d.shift_left(12);
                        changes = either(changes, differences(levels.get(0)?, next));
                        levels.push(next)?;
                    }
                }
            };
        }
        for class in tables.classes {
            match tables.slots {
                1 => visit!(class, &mut [[R::splat(0); 4]][..], true),
                _ => visit!(class, &mut *fields, false),
            }
        }
        add_up(&mut totals, energy);
        let mut settled = [Settled { energies: [0; LANES], has_moved: [false; LANES] }; MOST_WIDTH];
        for (row, own) in settled.iter_mut().enumerate().take(R::ROWS) {
            for (lane, (energy, has_moved)) in
                own.energies.iter_mut().zip(&mut own.has_moved).enumerate()
            {
                *energy = *totals.get((lane % 4 * R::ROWS + row) * 16 + lane / 4)?;
                *has_moved = super::level(&changes.row(row), lane) != 0;
            }
        }
        Some(settled)
    }
}

/// The bits that either has, and those that only one has.
#[inline(always)]
fn either<R: Bytes>(one: R, other: R) -> R {
    one + other - (one & other)
}

#[inline(always)]
fn differences<R: Bytes>(one: R, other: R) -> R {
    either(one, other) - (one & other)
}

#[inline(always)]
fn add_up<R: Bytes>(totals: &mut [i32], energy: Lanes<R>) {
    for (total, own) in totals.iter_mut().zip(bytemuck::must_cast_slice::<_, i16>(&[energy])) {
        *total = total.wrapping_add((*own).into());
    }
}
