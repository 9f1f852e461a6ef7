//! The integer method on compact spins. A cell holds a spin's cost in its upper half, and its view
//! in the lower.

use core::ops::Range;

use super::passes::{CHOICE_BITS, load_of, noise_of};
use super::schedule::{Schedule, Sizes};
use super::single::view;
use super::{Integer, IntegerTuning};
use crate::engine::{Dynamics, Memory, Pass, Series, Start, Trial};
use crate::flash::opaque;
use crate::kernels::scatter::scatter;
use crate::kernels::ternary::{Noise, cheaper_side, random_side};
use crate::packing::Two;
use crate::problem::Nudge;
use crate::{Compact, Narrow, Weights};

#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Heat {
    sizes: Sizes,
    tuning: Aligned,
}

impl Default for Heat {
    #[inline(always)]
    fn default() -> Self {
        Self { sizes: opaque(Sizes::default()), tuning: Aligned::default() }
    }
}

/// It is copied in words, and not by `memcpy`.
#[derive(Clone, Copy, Default)]
#[repr(C, align(4))]
struct Aligned(IntegerTuning, u16);

/// The cells of a trial, and the sum of their costs.
struct Spins<'a, S, const IS_CUT: bool> {
    problem: &'a Compact<'a, S, Two, IS_CUT>,
    cells: &'a mut [[u32; 1]],
    energy: &'a mut i32,
}

#[inline(always)]
fn cells(words: &mut [u32], groups: usize) -> &mut [[u32; 1]] {
    words.get_mut(groups..).unwrap_or_default().as_chunks_mut().0
}

impl<S: Weights<Exact: Narrow>, const IS_CUT: bool> Spins<'_, S, IS_CUT> {
    /// Raises a spin's view.
    #[inline(never)]
    fn turn(&mut self, group: usize, rise: i32) {
        let Some([cell]) = self.cells.get_mut(group) else { return };
        *cell = *cell & !0xffff | cell.wrapping_add_signed(rise) & 0xffff;
        *self.energy = self.energy.wrapping_add((*cell as i32 >> 16).wrapping_mul(rise));
        scatter(self.cells, self.problem.links(group), [(rise << 16) as u32]);
    }

    /// Gives each spin the side of its start if that `is_given` or fixed, or else one by the `noise`,
    /// or else the cheaper. Returns whether any turned. One that was undecided notes its load.
    #[inline(never)]
    fn place(
        &mut self,
        starts: &mut [u32],
        mut group: usize,
        is_given: bool,
        noise: Option<Noise<i32>>,
    ) -> bool {
        let mut has_moved = false;
        while let (Some(own), Some(&[cell])) = (starts.get_mut(group), self.cells.get(group)) {
            let start = *own;
            let old = view(cell as i32);
            if old == 0 {
                let load = (self.problem.load(group) & 0x7fff) << CHOICE_BITS;
                *own = Start(start).with(load, !0 << CHOICE_BITS, Start(start).is_fixed());
            }
            let next = match noise {
                _ if is_given || Start(start).is_fixed() => 2 * (start & 1) as i32 - 1,
                Some(noise) => random_side(noise, group),
                None => cheaper_side(cell as i32 >> 16, old),
            };
            if next != old {
                self.turn(group, next - old);
                has_moved = true;
            }
            group += 1;
        }
        has_moved
    }

    #[inline(never)]
    fn sweep(&mut self, starts: &[u32], mut group: usize, schedule: &Schedule, noise: Noise<i32>) {
        let freezing = schedule.freezing();
        loop {
            group = freezing.skip(starts, self.cells.as_flattened(), group);
            let (Some(&start), Some(&[cell])) = (starts.get(group), self.cells.get(group)) else {
                return;
            };
            let (cost, old, load) = (cell as i32 >> 16, view(cell as i32), load_of(Start(start)));
            let next = schedule.heat(load, -1).next_view(cost, old, noise.at(group), -1);
            if next != old && !Start(start).is_fixed() {
                self.turn(group, next - old);
            }
            group += 1;
        }
    }
}

impl Dynamics<Two> for Integer {
    type Heat = Heat;

    #[inline(always)]
    fn length(&self) -> (u32, u8) {
        (self.sweeps, self.reheat)
    }

    #[inline(always)]
    fn choice(cell: u32) -> u32 {
        (cell as u16 == 1).into()
    }

    #[inline(always)]
    fn begin<S: Weights<Exact: Narrow>, const IS_CUT: bool>(
        &self,
        heat: &mut Heat,
        problem: &Compact<S, Two, IS_CUT>,
        _: &Series,
    ) {
        let (load, links) = problem.load_and_links();
        heat.sizes = Sizes::new(load, links, problem.header.root.into(), 256);
        heat.tuning.0.suit(2, self.sweeps);
    }

    #[inline]
    fn clear<S: Weights<Exact: Narrow>, const IS_CUT: bool>(
        problem: &Compact<S, Two, IS_CUT>,
        words: &mut [u32],
        groups: Range<usize>,
    ) {
        let own = cells(words, problem.groups()).get_mut(groups.clone()).unwrap_or_default();
        let zero = opaque(0);
        for ([cell], group) in own.iter_mut().zip(groups) {
            *cell = match problem.costs(group) {
                [down, up] => (up.get().wrapping_sub(down.get()) as u32) << 16,
                _ => zero,
            };
        }
    }

    #[inline(always)]
    fn nudge<S: Weights<Exact: Narrow>, const IS_CUT: bool>(
        Trial { progress, energy, .. }: &mut Trial<Heat>,
        problem: &Compact<S, Two, IS_CUT>,
        memory: &mut Memory,
        nudge: Nudge,
    ) -> Option<()> {
        let (cells, is_live) =
            (cells(memory.words, problem.groups()), progress.pass >= Pass::Place);
        let view_of = |[cell]: &[u32; 1]| if is_live { view(*cell as i32) } else { 0 };
        let (group, rise) = match nudge {
            Nudge::Cost { group, choice, rise } => {
                (group, if choice == 0 { rise.wrapping_neg() } else { rise })
            }
            Nudge::Costs { .. } | Nudge::Bounds { .. } => return None,
            Nudge::Link { groups: [u, v], rise } => {
                let pull = rise.wrapping_mul(view_of(cells.get(u)?));
                let other = cells.get_mut(v)?;
                other[0] = other[0].wrapping_add((pull as u32) << 16);
                (u, rise.wrapping_mul(view_of(other)))
            }
        };
        let own = cells.get_mut(group)?;
        own[0] = own[0].wrapping_add((rise as u32) << 16);
        *energy = energy.wrapping_add(rise.wrapping_mul(view_of(own)));
        Some(())
    }

    #[inline(always)]
    fn visit<S: Weights<Exact: Narrow>, const IS_CUT: bool>(
        &self,
        Trial { progress, energy, heat, .. }: &mut Trial<Heat>,
        problem: &Compact<S, Two, IS_CUT>,
        series: &Series,
        memory: &mut Memory,
        groups: Range<usize>,
    ) {
        let [slope, offset] =
            noise_of(series.seed, series.next_trial, progress.count).map(i32::from);
        let mut spins = Spins { problem, cells: cells(memory.words, problem.groups()), energy };
        let (starts, noise) =
            (memory.starts.get_mut(..groups.end).unwrap_or_default(), Noise { slope, offset });
        if progress.pass == Pass::Sweep {
            let schedule =
                Schedule::new(&heat.tuning.0, heat.sizes, progress.remaining(self.sweeps));
            return spins.sweep(starts, groups.start, &schedule, noise);
        }
        let is_placing = progress.pass == Pass::Place;
        let (is_given, is_random) = (is_placing && series.warm, is_placing && !series.is_first());
        progress.has_moved |=
            spins.place(starts, groups.start, is_given, is_random.then_some(noise));
    }
}
