//! The passes of a trial, written once for one lane and for many.

use core::ops::Range;

use super::schedule::Schedule;
use crate::engine::Start;
use crate::kernels::ternary::{Noise, Slots, move_group, move_spin, random_side, settle};
use crate::lanes::Ints;
use crate::random::noise_bits;
use crate::{Pairwise, Problem};

/// A start's bits for the choice. Those above hold the group's load.
pub(super) const CHOICE_BITS: u32 = 16;

#[inline(always)]
pub(super) fn load_of(start: Start) -> u32 {
    start.choice() >> CHOICE_BITS
}

/// The slope and the offset of a trial's noise in one sweep.
#[inline(always)]
pub(super) fn noise_of(seed: u64, trial: u64, sweep: u32) -> [i16; 2] {
    let bits = noise_bits(seed, trial, sweep);
    [bits as i16, (bits >> 16) as i16]
}

/// Where the views and the fields of all groups are kept.
pub(super) trait Store {
    type Lanes: Ints;
    type Group<'a, P: Pairwise + 'a>: Slots<Self::Lanes>
    where
        Self: 'a;

    /// The `slots` of `group`, with fields that are up to date. A spin's field need not go through
    /// memory if there is a `spare` place for it.
    fn open<'a, P: Pairwise>(
        &'a mut self,
        problem: &'a P,
        group: usize,
        slots: Range<usize>,
        load: u32,
        spare: Option<&'a mut [Self::Lanes; 1]>,
    ) -> Option<Self::Group<'a, P>>;

    /// Lets other groups see the new views. `is_settled` says that exactly one choice is made.
    fn close<P: Pairwise>(own: Self::Group<'_, P>, is_settled: bool);
}

/// Moves each of `groups` that is not fixed.
#[inline(always)]
pub(super) fn sweep<P: Pairwise, S: Store>(
    store: &mut S,
    problem: &P,
    starts: &[u32],
    groups: Range<usize>,
    schedule: &Schedule,
    noise: Noise<S::Lanes>,
) {
    let starts = starts
        .get(groups.clone())
        .unwrap_or_default()
        .iter()
        .map(|&start| Start(start))
        .zip(groups.start..);
    let (schedule, lowest) = (*schedule, -i32::from(problem.has_spins()));
    // Neighbours in a sweep often have one load, and spreading a heat over many lanes takes time.
    let mut latest = (0, schedule.heat(0, lowest));
    macro_rules! heat {
        ($load:expr, $lowest:literal) => {{
            if size_of::<S::Lanes>() > size_of::<i32>() && latest.0 != $load {
                latest = ($load, schedule.heat($load, $lowest));
            }
            || {
                if size_of::<S::Lanes>() > size_of::<i32>() {
                    latest.1
                } else {
                    schedule.heat($load, $lowest)
                }
            }
        }};
    }
    if problem.has_spins() {
        let (problem, mut spare) = (&problem.borrowed::<true>(), [S::Lanes::splat(0)]);
        for (start, group) in starts.filter(|(start, _)| !start.is_fixed()) {
            let load = load_of(start);
            let Some(mut own) =
                store.open(problem, group, group..group.wrapping_add(1), load, Some(&mut spare))
            else {
                return;
            };
            move_spin(&mut own, group, noise, schedule.margin(load), heat!(load, -1));
            S::close(own, false);
        }
        return;
    }
    let problem = &problem.borrowed::<false>();
    for (start, group) in starts.filter(|(start, _)| !start.is_fixed()) {
        let (load, slots) = (load_of(start), problem.slots(group));
        let Some(mut own) = store.open(problem, group, slots.clone(), load, None) else { return };
        move_group(&mut own, slots.start, noise, schedule.margin(load), heat!(load, 0));
        S::close(own, false);
    }
}

/// What a pass other than a sweep does with each group that is free.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Placing {
    /// A spin that is undecided takes a random side, and any other group stays as it is.
    Fresh,
    /// It makes the choice of its start.
    Warm,
    /// It makes its cheapest choice.
    Cheapest,
}

/// Places each of `groups`, and returns something other than 0 in the lanes where a cheapest choice
/// was a move.
#[inline(always)]
pub(super) fn place<P: Pairwise, S: Store>(
    store: &mut S,
    problem: &P,
    starts: &[u32],
    groups: Range<usize>,
    placing: Placing,
    noise: Noise<S::Lanes>,
) -> S::Lanes {
    let (mut moved, is_spin) = (S::Lanes::splat(0), problem.has_spins());
    for (&start, group) in starts.get(groups.clone()).unwrap_or_default().iter().zip(groups.start..)
    {
        let start = Start(start);
        let placing = if start.is_fixed() { Placing::Warm } else { placing };
        if placing == Placing::Fresh && !is_spin {
            continue;
        }
        let Some(mut own) = store.open(problem, group, problem.slots(group), load_of(start), None)
        else {
            break;
        };
        let choice = start.choice() as u16;
        match placing {
            Placing::Cheapest => moved = moved.max(settle(&mut own, is_spin)),
            Placing::Warm if is_spin => own.set_view(0, S::Lanes::splat(2 * i32::from(choice) - 1)),
            Placing::Warm => own.set_view(choice.into(), S::Lanes::splat(2)),
            Placing::Fresh => {
                let view = own.view(0);
                own.set_view(
                    0,
                    view + (S::Lanes::splat(1) - view * view) * random_side(noise, group),
                );
            }
        }
        S::close(own, true);
    }
    moved
}
