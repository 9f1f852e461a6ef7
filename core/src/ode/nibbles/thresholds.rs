//! The step as a table: for each level and each draw of the noise, the drives at which the next level changes.

use super::{Class, Tables};
use crate::IntegerTuning;
use crate::lanes::{Bytes, LOW};

/// The values that the noise of one class has in one sweep.
const DRAWS: u32 = 5;
const NOISE_BITS: u32 = 11;

/// Three times a draw in each nibble, so that adding a level gives a place in the table.
static NOISE: [u8; (1 << NOISE_BITS) + 64] = {
    let (mut bytes, mut state) = ([0; (1 << NOISE_BITS) + 64], 1u64);
    let mut rest: &mut [u8] = &mut bytes;
    while let [byte, after @ ..] = rest {
        state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(0x1405_7b7e_f767_814f);
        let both = ((state >> 40) as u32 * DRAWS * DRAWS) >> 24;
        (*byte, rest) = ((3 * (both % DRAWS) + 48 * (both / DRAWS)) as u8, after);
    }
    bytes
};

/// The doubt, the push and the noise of a sweep.
#[derive(Clone, Copy)]
pub(super) struct Heat {
    /// In 65,536ths of a class's norm, and of a typical weight.
    hot: [i64; 3],
    cold: [i64; 3],
    hub: i64,
}

impl Heat {
    /// Only a tie leaves a level as it is.
    pub(super) const QUENCH: Self = Self { hot: [0; 3], cold: [0, -1024, 1024], hub: 0 };

    pub(super) fn at(tuning: &IntegerTuning, remaining: u32) -> Self {
        let remaining = i64::from(remaining.min(1 << 16));
        Self {
            hot: tuning.hot.map(|it| (i64::from(it) * remaining) >> 8),
            cold: tuning.cold.map(|it| (i64::from(it) * ((1 << 16) - remaining)) >> 8),
            hub: tuning.hub.into(),
        }
    }
}

pub(super) struct Thresholds<R> {
    /// A slot is made up to the one, and unmade above the other.
    lower: R,
    upper: R,
    /// How often a field is halved before it is compared.
    pub(super) shift: u32,
    random: u32,
    stride: u32,
}

impl<R: Bytes> Thresholds<R> {
    /// The `random` bits also move the noise's few values, which makes it uniform over many sweeps.
    #[inline(always)]
    pub(super) fn new(heat: &Heat, tables: &Tables, class: &Class, random: u64) -> Self {
        let (typical, grain) = (i64::from(tables.norm), i64::from(tables.grain));
        let norm = (typical + (((i64::from(class.norm) - typical) * heat.hub) >> 8)).max(0);
        let part =
            |hot: i64, cold: i64| ((hot * norm + cold * grain) >> 16).clamp(-1 << 24, 1 << 24);
        let (doubt, push) = (part(heat.hot[0], heat.cold[0]), part(heat.hot[1], heat.cold[1]));
        let gap = part(heat.hot[2], heat.cold[2]) / i64::from(DRAWS);
        let near = (gap * (128 + (random & 255) as i64)) >> 8;
        let reach = (doubt.abs() + push.abs() + near.abs() + gap.abs()) as u32;
        let shift = if class.digits == 0 { 0 } else { 32 - ((reach >> 8) / 126).leading_zeros() };
        // In 256ths of what is compared, or coarser where that would not fit 16 bits.
        let fraction = 8 - (32 - (reach >> shift >> 15).leading_zeros()).min(8);
        let scaled = |it: i64| R::splat((it >> (shift + 8 - fraction)) as i32);
        let pull = constant::<R>(&LEVELS) * scaled(push)
            + constant::<R>(&SIDES) * scaled(near)
            + constant::<R>(&GAPS) * scaled(gap);
        let (doubt, one) = (scaled(doubt), R::splat(1));
        let lower = as_table((R::splat(0) - doubt - pull - one).shift_right(fraction));
        let upper = as_table((doubt - pull).shift_right(fraction));
        Self {
            lower,
            upper,
            shift,
            random: (random >> 32) as u32,
            stride: (random >> 8) as u32 | 1,
        }
    }

    /// The next `levels` of a slot that costs `drive` more than its rival.
    #[inline(always)]
    pub(super) fn next(&mut self, levels: R, drive: [R; 2]) -> R {
        self.random = self.random.wrapping_mul(1_664_525).wrapping_add(self.stride);
        let noise = NOISE
            .get((self.random >> (32 - NOISE_BITS)) as usize..)
            .and_then(|it| it.get(..size_of::<R>()));
        let places = levels
            + noise.and_then(|it| bytemuck::try_pod_read_unaligned(it).ok()).unwrap_or(R::splat(0));
        let low = self.falls(drive[0], places & R::splat_word(LOW));
        let high = self.falls(drive[1], places.shift_down(4) & R::splat_word(LOW));
        R::splat(0x2222).add_bytes(low).add_bytes(high.shift_left(4) & R::splat_word(!LOW))
    }

    /// From 0 to -2.
    #[inline(always)]
    fn falls(&self, drive: R, places: R) -> R {
        drive
            .exceeds(self.lower.look_up(places))
            .add_bytes(drive.exceeds(self.upper.look_up(places)))
    }
}

/// For each place of the table: its level less one, and its noise as a side and further gaps.
const LEVELS: [i16; 16] = [-1, 0, 1, -1, 0, 1, -1, 0, 1, -1, 0, 1, -1, 0, 1, 0];
const SIDES: [i16; 16] = [-1, -1, -1, -1, -1, -1, 0, 0, 0, 1, 1, 1, 1, 1, 1, 0];
const GAPS: [i16; 16] = [-1, -1, -1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 0];

#[inline(always)]
fn constant<R: Bytes>(lanes: &[i16; 16]) -> R {
    R::repeat(bytemuck::must_cast(*lanes))
}

/// The first sixteen lanes as bytes, again and again.
#[inline(always)]
fn as_table<R: Bytes>(lanes: R) -> R {
    let lanes: [i16; 16] = bytemuck::must_cast(lanes.min(R::splat(127)).max(R::splat(-128)).row(0));
    let mut bytes = [0i8; 16];
    for (byte, lane) in bytes.iter_mut().zip(lanes) {
        *byte = lane as i8;
    }
    R::repeat(bytemuck::must_cast([bytes; 2]))
}
