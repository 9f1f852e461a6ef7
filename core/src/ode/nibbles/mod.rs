//! The integer method on a desktop's cuts: a batch of 64 trials, whose levels take a nibble each.
//!
//! A slot's *field* is the sum of its neighbours' weights times their levels less one, and its own
//! cost. A weight is listed as repeats of a row, or digit by digit in base four; a negative one lists
//! a mirrored row. So no field needs a multiplication.

mod descendants;
mod fields;
mod settle;
mod sweep;
mod thresholds;

pub use crate::lanes::Row;
use crate::lanes::{ByteTask, Bytes, Places};
use crate::random::Random;
use crate::{IntegerTuning, Simd};
use fields::Lists;
pub use settle::Settled;
use thresholds::Heat;

/// The trials of a batch.
pub const LANES: usize = 64;
/// The most batches that run side by side, which only AVX-512 can do.
pub const MOST_WIDTH: usize = 2;
/// The bits of a digit.
pub const DIGIT_BITS: u32 = 2;
/// The most that the magnitudes in a field may add up to: in bytes.
pub const NARROW_LOAD: u32 = 127;
/// The same in 16 bits.
pub const LARGEST_LOAD: u32 = crate::kernels::ternary::LARGEST_COST;

/// Vertices in a row that are summed alike, and share their heat.
#[derive(Clone, Copy, Debug)]
pub struct Class {
    /// How many they are.
    pub vertices: u32,
    /// Of their weights; 0 if their fields are summed in bytes.
    pub digits: u32,
    /// Without digits, each has one list of so many entries.
    pub length: u32,
    /// The norm that goes with their load, in 256ths.
    pub norm: u32,
    /// No field and own cost together are larger.
    pub largest: u32,
}

/// A cut whose vertices are in the order of their classes.
#[derive(Clone, Copy)]
pub struct Tables<'a> {
    /// Those of one vertex: one for two parts, or else one for each.
    pub slots: usize,
    /// In the order of a sweep.
    pub classes: &'a [Class],
    /// For each entry of each list, where the first row of its neighbour begins, in bytes.
    pub places: &'a [u32],
    /// Of each list that stands for a digit, the highest first.
    pub lengths: &'a [u32],
    /// For each slot, its field if all levels were 0: in each byte, or in each half if it has digits.
    pub bases: &'a [u32],
    /// For each slot, or empty.
    pub own_costs: &'a [i16],
    /// How far a row is from its mirror image; 0 if there is none. One vertex of zeros comes last.
    pub mirror: usize,
    /// The root of the sum of squares of a typical vertex's weights, in 256ths.
    pub norm: u32,
    /// A typical weight, in 256ths.
    pub grain: u32,
}

impl Tables<'_> {
    /// The rows of the levels.
    pub fn rows(&self) -> usize {
        self.bases.len() + self.mirror + self.slots
    }

    /// The rows for the fields of one vertex.
    pub fn scratch_rows(&self) -> usize {
        4 * self.slots
    }
}

/// 64 trials, or several such batches side by side, of which the first goes as it would alone. Its methods return `None` if the tables and the rows do not fit together.
pub struct Batch<'a> {
    tables: Tables<'a>,
    places: Places<'a>,
    rows: &'a mut [Row],
    scratch: &'a mut [Row],
    width: usize,
    random: Random,
    simd: Simd,
}

impl<'a> Batch<'a> {
    /// Its `seed` and `number` pick its random numbers. It needs the tables' rows `width` times over, aligned
    /// to so many.
    pub fn new(
        tables: Tables<'a>,
        [rows, scratch]: [&'a mut [Row]; 2],
        width: usize,
        [seed, number]: [u64; 2],
        simd: Simd,
    ) -> Option<Self> {
        struct Check<'a>(&'a [u32]);
        impl<'a> ByteTask for Check<'a> {
            type Output = Places<'a>;

            #[inline(always)]
            fn run<R: Bytes>(self) -> Places<'a> {
                Places::new(self.0)
            }
        }
        let rows = rows.get_mut(..width * tables.rows())?;
        rows.get_mut(width * (tables.bases.len() + tables.mirror)..)?.fill(Row::default());
        let (places, random) =
            (simd.dispatch_bytes(Check(tables.places))?, Random::new(seed, number));
        Some(Self { tables, places, rows, scratch, width, random, simd })
    }

    /// Makes or unmakes every choice at random.
    pub fn scatter(&mut self) -> Option<()> {
        for slot in 0..self.tables.bases.len() {
            let bits = self.random.wide_bits();
            for side in 0..self.width {
                let bits = bits.wrapping_mul([1, 0x9e37_79b9_7f4a_7c15].get(side).copied()?);
                self.set(slot, side, [0, 1, 2, 3].map(|it| bits.rotate_left(it) & MADE))?;
            }
        }
        Some(())
    }

    /// Gives every trial these `parts`, one for each vertex.
    pub fn place(&mut self, parts: impl Iterator<Item = u32>) -> Option<()> {
        let slots = self.tables.slots;
        for (vertex, part) in parts.enumerate() {
            for slot in 0..slots {
                let is_made = part as usize == slot + usize::from(slots == 1);
                let levels = [if is_made { MADE } else { 0 }; 4];
                (0..self.width)
                    .try_for_each(|side| self.set(vertex * slots + slot, side, levels))?;
            }
        }
        Some(())
    }

    fn set(&mut self, slot: usize, side: usize, levels: [u64; 4]) -> Option<()> {
        let row = |words: [u64; 4]| bytemuck::must_cast(words.map(u64::to_le));
        *self.rows.get_mut(self.width * (slot + self.tables.mirror) + side)? =
            row(levels.map(|it| MADE - it));
        *self.rows.get_mut(self.width * slot + side)? = row(levels);
        Some(())
    }

    /// A sweep with so many 65,536ths of the cooling `remaining`.
    pub fn sweep(&mut self, tuning: &IntegerTuning, remaining: u32) -> Option<()> {
        self.simd.dispatch_rows(self.width, sweep::Sweep(self, Heat::at(tuning, remaining)))?
    }

    /// A sweep without heat, after which most vertices are in their best parts.
    pub fn quench(&mut self) -> Option<()> {
        self.simd.dispatch_rows(self.width, sweep::Sweep(self, Heat::QUENCH))?
    }

    /// Puts each vertex in turn into its best part. Sides that it does not have are zeros.
    pub fn settle(&mut self) -> Option<[Settled; MOST_WIDTH]> {
        self.simd.dispatch_rows(self.width, settle::Settle(self))?
    }

    /// The same on a `copy` of the levels, after a quench.
    pub fn foresee(&mut self, copy: &mut [Row]) -> Option<[Settled; MOST_WIDTH]> {
        let rows = copy.get_mut(..self.rows.len())?;
        rows.copy_from_slice(self.rows);
        let Self { tables, places, width, random, simd, .. } = *self;
        let mut batch = Batch { tables, places, rows, scratch: self.scratch, width, random, simd };
        batch.quench()?;
        batch.settle()
    }

    /// Gives each lane of one `side` the levels of the one that is its parent.
    pub fn inherit(&mut self, side: usize, parents: &[u8; LANES]) -> Option<()> {
        self.simd.dispatch_bytes(descendants::Inherit {
            rows: self.rows.get_mut(side..)?,
            step: self.width,
            parents,
        })
    }

    /// The part of each vertex in a trial that has settled.
    pub fn parts(&self, side: usize, lane: usize) -> impl Iterator<Item = u32> {
        let (own, width) =
            (self.rows.get(..self.width * self.tables.bases.len()), self.width.max(1));
        let slots = self.tables.slots.max(1);
        own.unwrap_or_default().chunks_exact(width * slots).map(move |rows| {
            let is_made = |slot: usize| {
                rows.get(width * slot + side).map_or(0, |row| u32::from(level(&row.0, lane) >> 1))
            };
            if slots == 1 {
                is_made(0)
            } else {
                (1..slots).map(|part| part as u32 * is_made(part)).sum()
            }
        })
    }

    #[inline(always)]
    fn lists(&self) -> Lists<'a> {
        Lists { places: self.places, lengths: self.tables.lengths, bases: self.tables.bases }
    }
}

/// A level of 2 in each nibble.
const MADE: u64 = 0x2222_2222_2222_2222;

#[inline(always)]
fn level(bytes: &[u8; 32], lane: usize) -> u8 {
    bytes.get(lane / 2 % 32).map_or(0, |byte| byte >> (lane % 2 * 4) & 15)
}
