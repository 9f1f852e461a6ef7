//! How far integer trials have come: which pass is next, and how wide their sums must be.

use core::ops::Range;

use super::passes::{CHOICE_BITS, load_of};
use super::schedule::Sizes;
use super::single::Single;
use super::{Integer, IntegerTuning};
use crate::engine::{Memory, Outcome, Pass, Progress, Series, Start, next_visits};
use crate::kernels::links::degree_root;
use crate::kernels::ternary::LARGEST_COST;
use crate::{Pairwise, Score, Shape, Simd};

/// How a trial stands to the greedy answer, from which the first goes on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Greedy {
    No,
    /// It is being placed, or collected.
    Due,
    /// The solver has it. Many lanes keep it in their first; one lane, whose cells collecting has
    /// used up, places it again.
    Shown,
}

#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct State {
    pub(super) shape: Shape,
    pub(super) simd: Simd,
    /// In [`Pass::Collect`], its count is the lane.
    pub(crate) progress: Progress,
    pub(super) greedy: Greedy,
    /// Whether the cells are clear.
    pub(super) is_untouched: bool,
    /// How often the weights are halved.
    pub(super) shift: u32,
    /// Whether the loads among the starts were found under another shift.
    pub(super) has_stale_loads: bool,
    /// The total of those loads, and the number of links.
    pub(super) load: u64,
    pub(super) links: u64,
    pub(crate) sizes: Sizes,
    pub(super) tuning: IntegerTuning,
    /// Of the groups collected so far: the sum of fields and that of own weights, if they give the value.
    pub(super) sums: Option<(i64, i64)>,
}

impl State {
    #[inline(always)]
    pub(super) fn lanes(&self) -> usize {
        if cfg!(target_os = "none") { 1 } else { self.simd.integer_lanes() }
    }

    #[inline(always)]
    pub(crate) fn single<'a>(&self, words: &'a mut [u32]) -> Single<'a> {
        let cells = words.get_mut(self.shape.groups..).unwrap_or_default();
        Single { cells: bytemuck::must_cast_slice_mut(cells), shift: self.shift }
    }

    /// Takes `groups` out of the totals and the fields with a `sign` of -1, or puts them in with 1.
    #[inline(never)]
    pub(super) fn weigh(
        &mut self,
        problem: &impl Pairwise,
        memory: &mut Memory,
        groups: Range<usize>,
        sign: i32,
    ) {
        for (start, group) in
            memory.starts.get_mut(groups.clone()).unwrap_or_default().iter_mut().zip(groups.start..)
        {
            let load = problem.load(group);
            // Rounding can double a weight, so a shift halves the bound one time less than the weights.
            let (mut whole, mut links, mut shift) =
                (load.links.saturating_add(load.own), load.links, 0);
            while shift < self.shift || whole > LARGEST_COST.into() {
                (whole, links, shift) =
                    (if shift == 0 { whole } else { whole >> 1 }, links >> 1, shift + 1);
            }
            if shift > self.shift {
                (self.shift, self.has_stale_loads, self.is_untouched) = (shift, true, false);
                if self.progress.pass != Pass::Collect {
                    (self.progress.pass, self.greedy) = (Pass::Idle, Greedy::No);
                }
            }
            let kept = if sign > 0 { links as u32 } else { 0 };
            self.load = self.load - u64::from(load_of(Start(*start))) + u64::from(kept);
            self.links = self.links.wrapping_add_signed((sign * load.count as i32).into());
            *start = Start(*start).with(
                kept << CHOICE_BITS,
                !0 << CHOICE_BITS,
                Start(*start).is_fixed(),
            );
            if self.lanes() == 1 && self.progress.is_moving() {
                self.single(memory.words).push_views(problem, group, sign);
            }
        }
        if self.progress.pass >= Pass::Settle {
            self.sums = None;
        }
    }

    /// The groups of the current pass that `budget` pays for, and whether they end it.
    #[inline(always)]
    pub(crate) fn next_visits(
        &mut self,
        method: &Integer,
        problem: &impl Pairwise,
        series: Series,
        memory: &mut Memory,
        budget: &mut usize,
    ) -> (Range<usize>, bool) {
        let groups = memory.starts.len();
        if self.progress.pass == Pass::Idle {
            self.greedy = match self.greedy {
                _ if !series.is_first() => Greedy::No,
                Greedy::Shown => Greedy::Shown,
                _ => Greedy::Due,
            };
            let is_clear = core::mem::take(&mut self.is_untouched) && self.lanes() == 1;
            let pass = if is_clear { Pass::Place } else { Pass::Clear };
            self.progress = Progress::begin(pass, method.sweeps, series.cooling(method.reheat));
            // A field that was gathered before the greedy pass had ended is not complete.
            let is_exact = self.shift == 0 && (self.lanes() == 1 || self.greedy != Greedy::Due);
            self.sums = is_exact.then_some((0, 0));
        }
        if self.progress.pass == Pass::Place && self.progress.cursor == 0 {
            self.has_stale_loads = false;
            // Small processors have no 64-bit division.
            let halvings = 32u32.saturating_sub((self.load | self.links << 8).leading_zeros());
            let [load, links, groups] =
                [self.load, self.links, groups as u64].map(|it| (it >> halvings) as u32);
            self.sizes =
                Sizes::new(load, links, degree_root(links, groups), problem.typical_share());
        }
        // Reading a choice is no work beside making it, so the greedy answer takes just one sweep.
        let (is_light, mut light_visits) = (self.greedy == Greedy::Due, budget.saturating_mul(2));
        let (visits, pass_ends) = match is_light {
            true => next_visits(&mut self.progress.cursor, groups, &mut light_visits),
            false => next_visits(&mut self.progress.cursor, groups, budget),
        };
        *budget = if is_light { light_visits.div_ceil(2).min(*budget - 1) } else { *budget };
        if self.progress.pass == Pass::Clear && self.has_stale_loads {
            self.weigh(problem, memory, visits.clone(), -1);
            self.weigh(problem, memory, visits.clone(), 1);
        }
        (visits, pass_ends)
    }

    #[inline(always)]
    pub(super) fn places_greedily(&self) -> bool {
        self.greedy == Greedy::Due || self.greedy == Greedy::Shown && self.lanes() == 1
    }

    /// Does visits of one lane in a pass that makes no choices.
    #[inline(always)]
    pub(crate) fn clear_or_collect(
        &mut self,
        problem: &impl Pairwise,
        memory: &mut Memory,
        visits: Range<usize>,
    ) -> Option<()> {
        let mut store = self.single(memory.words);
        if self.progress.pass != Pass::Collect {
            store.cells.get_mut(slots_of(problem, &visits))?.fill(0);
            return Some(());
        }
        let mut sums = self.sums.unwrap_or_default();
        for group in visits {
            add_up(&mut sums, problem, group, store.collect(problem, group)?);
        }
        self.sums = self.sums.and(Some(sums));
        Some(())
    }

    /// Ends a pass, and returns the outcome if it was the last for a lane.
    pub(crate) fn end_pass(
        &mut self,
        method: &Integer,
        problem: &impl Pairwise,
    ) -> Option<Outcome<i64>> {
        let is_trial = self.greedy != Greedy::Due;
        if self.progress.pass == Pass::Collect {
            let score = self
                .sums
                .map(|(fields, own)| Score::feasible(problem.value(fields).wrapping_add(own)));
            self.sums = self.sums.map(|_| (0, 0));
            self.greedy = if is_trial { Greedy::No } else { Greedy::Shown };
            self.progress.count += 1;
            if !is_trial || self.progress.count as usize >= self.lanes() {
                self.progress.pass = Pass::Idle;
            }
            return Some(Outcome { score, is_trial });
        }
        match self.progress.pass {
            Pass::Place if !is_trial => self.progress.pass = Pass::Collect,
            _ => self.progress.end_pass(method.sweeps),
        }
        if self.progress.pass == Pass::Collect {
            self.progress.count = 0;
        }
        None
    }
}

/// The slots of some groups in a row.
#[inline(always)]
pub(super) fn slots_of(problem: &impl Pairwise, groups: &Range<usize>) -> Range<usize> {
    problem.slots(groups.start).start..problem.slots(groups.end.wrapping_sub(1)).end
}

/// Adds a collected choice and its field to the sums that give a trial's value.
#[inline(always)]
pub(super) fn add_up(
    sums: &mut (i64, i64),
    problem: &impl Pairwise,
    group: usize,
    (choice, field): (u32, i32),
) {
    *sums =
        (sums.0.wrapping_add(field.into()), sums.1.wrapping_add(problem.own_weight(group, choice)));
}
