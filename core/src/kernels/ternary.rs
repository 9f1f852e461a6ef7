//! The step of the integer method, written once over integer lanes.
//!
//! It is an Euler step of length 1 that is rounded to three levels: a slot is chosen, not chosen,
//! or undecided. Each slot is weighed against the best of its rivals, so nothing is normalised.

use crate::lanes::Ints;

/// No cost exceeds this, so that none of the sums here leaves 16 bits.
pub(crate) const LARGEST_COST: u32 = (1 << 13) - 1;
/// Nor does any part of a [`Heat`] exceed this.
pub(crate) const LARGEST_HEAT: u32 = 3600;

/// One group's slots.
pub(crate) trait Slots<V> {
    fn len(&self) -> usize;
    fn cost(&self, slot: usize) -> V;
    fn view(&self, slot: usize) -> V;
    fn set_view(&mut self, slot: usize, view: V);

    /// Whether a slot is known to keep its view whatever the noise. It only saves work.
    #[inline(always)]
    fn is_frozen(_drive: V, _view: V, _lowest: i32, _margin: i32) -> bool {
        false
    }
}

/// What moves one group, in costs with `fraction` further bits.
#[derive(Clone, Copy)]
pub(crate) struct Heat<V> {
    /// A slot is undecided between these two.
    upper: V,
    lower: V,
    push: V,
    noise: V,
    fraction: u32,
}

impl<V: Ints> Heat<V> {
    /// A slot whose views begin at `lowest` stays undecided within `doubt` of a tie, feels a `push`
    /// off its own view, and uniform `noise` of that width.
    #[inline(always)]
    pub(crate) fn new([doubt, push, noise]: [i32; 3], fraction: u32, lowest: i32) -> Self {
        let middle = (lowest + 1) * push;
        let (upper, lower) = (V::splat(middle + doubt), V::splat(middle - doubt));
        Self { upper, lower, push: V::splat(push), noise: V::splat(noise), fraction }
    }

    /// The next view, from `lowest` to two more, of a slot that costs `drive` more than its rival.
    #[inline(always)]
    pub(crate) fn next_view(self, drive: V, view: V, random: V, lowest: i32) -> V {
        let pull = view * self.push + random.wrapped().mul_high(self.noise);
        let upper = (self.upper - pull).shift_right(self.fraction);
        let lower = (self.lower - pull).shift_right(self.fraction);
        V::splat(lowest + 2) + (upper - drive).negative() + (lower - drive).negative()
    }
}

/// The noise of a sweep: for each trial, a line with a random slope through the slots, modulo 2^16.
#[derive(Clone, Copy)]
pub(crate) struct Noise<V> {
    pub(crate) slope: V,
    pub(crate) offset: V,
}

impl<V: Ints> Noise<V> {
    #[inline(always)]
    pub(crate) fn at(self, slot: usize) -> V {
        self.slope * V::splat((slot as i16).into()) + self.offset
    }
}

/// Moves a spin. Beyond a drive of `margin`, no `heat` moves it off the cheaper side.
#[inline(always)]
pub(crate) fn move_spin<V: Ints, S: Slots<V>>(
    own: &mut S,
    slot: usize,
    noise: Noise<V>,
    margin: i32,
    heat: impl FnOnce() -> Heat<V>,
) {
    let (drive, view) = (own.cost(0), own.view(0));
    if !S::is_frozen(drive, view, -1, margin) {
        own.set_view(0, heat().next_view(drive, view, noise.at(slot), -1));
    }
}

/// Moves a group whose slots begin at `first`.
#[inline(always)]
pub(crate) fn move_group<V: Ints, S: Slots<V>>(
    own: &mut S,
    first: usize,
    noise: Noise<V>,
    margin: i32,
    mut heat: impl FnMut() -> Heat<V>,
) {
    let (mut least, mut second) = (V::splat(LARGEST_COST as i32), V::splat(LARGEST_COST as i32));
    for slot in 0..own.len() {
        let cost = own.cost(slot);
        (least, second) = (least.min(cost), second.min(least.max(cost)));
    }
    for slot in 0..own.len() {
        let (cost, view) = (own.cost(slot), own.view(slot));
        // The rival is the second cheapest for the cheapest slot, and the cheapest for all others.
        let drive = cost - (least + second - cost.min(second));
        if !S::is_frozen(drive, view, 0, margin) {
            own.set_view(slot, heat().next_view(drive, view, noise.at(first + slot), 0));
        }
    }
}

/// The side of a spin that costs less; a tie goes to its `view`, and then to -1.
#[inline(always)]
pub(crate) fn cheaper_side<V: Ints>(cost: V, view: V) -> V {
    let is_up = (cost + cost - view).negative();
    V::splat(-1) - is_up - is_up
}

#[inline(always)]
pub(crate) fn random_side<V: Ints>(noise: Noise<V>, slot: usize) -> V {
    noise.at(slot).wrapped().negative().shift_left(1) + V::splat(1)
}

/// Makes a group's cheapest choice; a tie goes to one that is chosen already, and then to the
/// first. Returns something other than 0 in the lanes that moved.
#[inline(always)]
pub(crate) fn settle<V: Ints>(own: &mut impl Slots<V>, is_spin: bool) -> V {
    if is_spin {
        let view = own.view(0);
        let next = cheaper_side(own.cost(0), view);
        own.set_view(0, next);
        return (next - view) * (next - view);
    }
    let mut least = V::splat(2 * LARGEST_COST as i32);
    for slot in 0..own.len() {
        least = least.min(rank(own, slot));
    }
    let (mut is_open, mut moved) = (V::splat(-1), V::splat(0));
    for slot in 0..own.len() {
        let is_hit = (rank(own, slot) - least - V::splat(1)).negative() & is_open;
        let (next, view) = (is_hit & V::splat(2), own.view(slot));
        (is_open, moved) = (is_open - is_hit, moved.max((next - view) * (next - view)));
        own.set_view(slot, next);
    }
    moved
}

#[inline(always)]
fn rank<V: Ints>(own: &impl Slots<V>, slot: usize) -> V {
    own.cost(slot).shift_left(1) - own.view(slot).shift_right(1)
}
