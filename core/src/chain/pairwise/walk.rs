//! The step of the chain on pair terms, written once over the ways to keep its costs.

use core::ops::Range;

use crate::engine::{Pass, Progress, Series, Start};
use crate::ode::integer::Sizes;
use crate::random::{EXPONENTIAL, congruential, noise_bits};

/// One less than the groups in a row that share a threshold, which saves a random number for each.
/// Among few groups, that would leave too few ways for a trial to go.
#[inline(always)]
fn block_mask(groups: usize) -> usize {
    match groups {
        ..32 => 0,
        32..256 => 7,
        _ => 15,
    }
}

/// The cost of every choice in one trial.
pub(super) trait Costs {
    fn choices(&self, group: usize) -> u32;

    /// The choice of a group that is placed.
    fn choice(&self, group: usize) -> u32;

    /// The cheapest choice other than `from`, and how much more it costs. Of equal ones it is the
    /// next after `from`, so a walk along a plateau does not turn back.
    fn rival(&self, group: usize, from: u32) -> Option<(u32, i32)>;

    /// Gives a group another choice, or its first.
    fn shift(&mut self, group: usize, from: Option<u32>, to: u32);

    /// The first of `groups` whose rival may lose no more than `threshold`, or else their end.
    #[inline(always)]
    fn skip(&self, groups: Range<usize>, _threshold: i32) -> usize {
        groups.start
    }
}

/// What a trial keeps beside its costs.
#[doc(hidden)]
#[derive(Clone, Copy, Default)]
pub struct Walk {
    random: u32,
    /// The most that a move in the current block may lose.
    threshold: i32,
    /// The temperature at the start of a full cooling, in 256ths of a weight.
    hot: u32,
}

impl Walk {
    /// The more choices a group has, the less a move to the best of them loses, and the colder it
    /// must be to stay. A short first trial keeps most of the greedy answer.
    #[inline(always)]
    pub(super) fn new(
        series: Series,
        sizes: Sizes,
        choices: u32,
        is_spin: bool,
        sweeps: u32,
    ) -> Self {
        /// In 256ths of a norm: what all groups start at, and what each has over its other choices.
        const HOT: [u32; 2] = [12, 102];
        /// One of so many sweeps starts half as hot.
        const SHORT: u32 = 4;
        let share = 16 * (HOT[0] + HOT[1] / choices.saturating_sub(1).max(1));
        let share =
            share - u32::from(series.is_first()) * SHORT * share / sweeps.saturating_add(SHORT);
        // The norm of a group that is no spin counts each weight twice.
        let hot = (sizes.norm.min(1 << 14) * share) >> (5 - u32::from(is_spin) + sizes.fraction);
        Self { random: noise_bits(series.seed, series.next_trial, 0), threshold: 0, hot }
    }

    /// Makes the visits to `groups` in the current pass of a trial of so many `sweeps`.
    #[inline(always)]
    pub(super) fn visit(
        &mut self,
        costs: &mut impl Costs,
        (progress, sweeps): (&mut Progress, u32),
        (starts, series): (&[u32], &Series),
        groups: Range<usize>,
    ) {
        /// The end of the cooling, in 1024ths of its start.
        const COLD: u32 = 360;
        if progress.pass == Pass::Place {
            return self.place(costs, starts, series, groups);
        }
        let share = COLD + ((progress.remaining(sweeps) * (1024 - COLD)) >> 10);
        let temperature = (progress.pass == Pass::Sweep).then_some((self.hot * share) >> 10);
        progress.has_moved |= self.sweep(costs, starts, temperature, groups);
    }

    /// Gives each group its cheapest choice, or if it is fixed or `warm`, that of its start. A tie
    /// goes to a random one, and after the first trial so does a quarter of the groups.
    #[inline(always)]
    fn place(
        &mut self,
        costs: &mut impl Costs,
        starts: &[u32],
        series: &Series,
        groups: Range<usize>,
    ) {
        for group in groups {
            let Some(&start) = starts.get(group) else { return };
            let random = congruential(&mut self.random);
            let choice = ((random >> 16) * costs.choices(group)) >> 16;
            let is_given = series.warm || Start(start).is_fixed();
            let is_greedy = !is_given && (series.is_first() || random >> 14 & 3 != 0);
            let choice = if is_given { start & 0xffff } else { choice };
            offer(costs, group, Some(choice), if is_greedy { -1 } else { i32::MIN });
        }
    }

    /// Moves each free group to its rival, unless that loses more than an exponential variate whose
    /// mean is the `temperature`. Without one, only gains move it. Returns whether any group moved.
    #[inline(never)]
    fn sweep(
        &mut self,
        costs: &mut impl Costs,
        starts: &[u32],
        temperature: Option<u32>,
        Range { start: mut group, end }: Range<usize>,
    ) -> bool {
        let (mut has_moved, mask) = (false, block_mask(starts.len()));
        while group < end {
            if group & mask == 0 {
                let variate = EXPONENTIAL.get((congruential(&mut self.random) >> 27) as usize);
                let drawn =
                    temperature.zip(variate).map(|(mean, &it)| (mean * u32::from(it)) >> 13);
                self.threshold = drawn.map_or(-1, |it| it as i32);
            }
            let stop = end.min((group | mask) + 1);
            group = costs.skip(group..stop, self.threshold);
            if group < stop {
                if starts.get(group).is_some_and(|&start| !Start(start).is_fixed()) {
                    has_moved |= offer(costs, group, None, self.threshold);
                }
                group += 1;
            }
        }
        has_moved
    }
}

/// Moves a group to the rival of its choice, if that loses no more than `threshold`, and returns
/// whether it did. One that is not placed yet takes the choice that is `proposed`, or that one's rival.
/// A function of its own has a small processor's few registers to itself.
#[inline(never)]
fn offer(costs: &mut impl Costs, group: usize, proposed: Option<u32>, threshold: i32) -> bool {
    let from = proposed.unwrap_or_else(|| costs.choice(group));
    let rival = costs.rival(group, from).filter(|&(_, loss)| loss <= threshold);
    let Some(to) = rival.map(|it| it.0).or(proposed) else { return false };
    costs.shift(group, proposed.is_none().then_some(from), to);
    true
}
