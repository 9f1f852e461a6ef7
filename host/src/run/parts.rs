//! A run that gives shares of its budget to runs of its own.

use super::options::{Options, Patience};
use super::{FIRST_GUESS, Run, START};
use crate::{Answer, Instance};

impl Run {
    /// A run on `instance` for the budget between two `shares`, which keeps its records for this one.
    /// The `trials` are those that all shares have together.
    pub(crate) fn part(
        &self,
        instance: &Instance,
        number: usize,
        shares: [f64; 2],
        trials: Option<u64>,
        starts: Vec<Vec<u32>>,
    ) -> Self {
        let Options { time_limit, patience, seed, .. } = self.options;
        let [first, last] = shares.map(|share| (share * trials.unwrap_or(0) as f64).round() as u64);
        // With a number of trials, the clock must not decide where a part ends.
        let (end, share) =
            (if self.options.counts_trials() { 1.0 } else { shares[1] }, shares[1] - shares[0]);
        let options = Options {
            seed: seed ^ (number as u64) << 56,
            trials: trials.map(|_| (last - first).max(1)),
            time_limit: time_limit.map(|limit| limit.mul_f64(end).saturating_sub(self.elapsed())),
            patience: patience.map(|patience| match patience {
                Patience::Time(wait) => Patience::Time(wait.mul_f64(share)),
                Patience::Trials(most) => Patience::Trials((share * most as f64).ceil() as u64),
            }),
            target: None,
            may_converge: self.options.may_converge(),
            starts,
            sees_penalties: false,
            work_share: share,
            ..self.options.clone()
        };
        let part = Self::new(instance, &options);
        part.record().unrelayed = Some(Vec::new());
        part
    }

    /// The feasible records of a part since the last call, in order, and their finders.
    pub(crate) fn take_records(&self) -> Vec<(Vec<u32>, &'static str)> {
        self.record().unrelayed.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Takes over what `part` has counted, and notes the share that is `spent`. Its plan becomes
    /// part of this one if it `is_new`.
    pub(crate) fn follow(&self, part: &Self, spent: f64, is_new: bool) {
        let (mut theirs, mut own) = (part.record(), self.record());
        own.simd = theirs.simd;
        if own.outcome.is_some() {
            return;
        }
        own.spent = spent;
        own.trials += theirs.trials - theirs.relayed_trials;
        theirs.relayed_trials = theirs.trials;
        own.lacks_techniques |= theirs.lacks_techniques;
        // What a part starts from is no finding of the whole.
        let efforts = theirs
            .statistics
            .efforts
            .drain(..)
            .filter(|it| ![START, FIRST_GUESS].contains(&it.name));
        efforts.for_each(|effort| own.statistics.add(effort));
        if is_new {
            own.statistics.plan.append(&mut theirs.statistics.plan);
        }
    }

    /// How many have ended.
    pub(crate) fn trials(&self) -> u64 {
        self.record().trials
    }

    /// The best answers so far.
    pub(crate) fn answers(&self) -> Vec<Answer> {
        self.record().answers.clone()
    }
}
