//! How long a lead's fresh trials should be, learnt from which lengths have given its best answers.
//!
//! Lengths are rungs of a ladder, each twice the last. The rung that has given the best answers for the
//! least work leads. While that is the longest, trials grow; where short ones do as well, they stay short.

use polychoice_core::Score;

use crate::Sense;
use crate::tuning::{LONGER_SHARE, RECORDS, SHORTER_SHARE};

/// No trial is longer than 2^24 sweeps.
const RUNGS: usize = 25;
/// The most records that are kept beyond [`RECORDS`] because they tie.
const MOST_TIES: usize = 64;

#[derive(Clone, Copy, Default)]
struct Rung {
    planned: u32,
    ended: u32,
}

pub(super) struct Lengths {
    shortest: u32,
    /// The rung of the first job.
    first: usize,
    rungs: [Rung; RUNGS],
    /// The best answers and their rungs, best first.
    records: Vec<(Score<f64>, usize)>,
}

impl Lengths {
    /// The `first` job has so many sweeps. None has under a quarter of that, or under 8.
    pub(super) fn new(first: u32) -> Self {
        let below = first.ilog2().saturating_sub(3).min(2);
        let rungs = [Rung::default(); RUNGS];
        Self { shortest: first >> below, first: below as usize, rungs, records: Vec::new() }
    }

    fn rank(&self, score: Score<f64>) -> usize {
        self.records.partition_point(|it| it.0.beats(&score, Sense::Minimize))
    }

    fn rung_of(&self, sweeps: u32) -> usize {
        ((sweeps / self.shortest).max(1).ilog2() as usize).min(RUNGS - 1)
    }

    /// A record counts half as much as the one above it.
    fn leader(&self) -> usize {
        let mut merits = [0.0; RUNGS];
        for &(score, rung) in &self.records {
            let work = f64::from(self.rungs[rung].ended) * f64::from(1 << rung);
            merits[rung] += 1.0 / (work * f64::from(1 << self.rank(score)));
        }
        let rungs = self.records.iter().map(|it| it.1);
        rungs.max_by(|&a, &b| merits[a].total_cmp(&merits[b])).unwrap_or(self.first)
    }

    /// The sweeps that have paid best.
    pub(super) fn best(&self) -> u32 {
        self.shortest << self.leader()
    }

    /// The length that is furthest behind its share of the work, among those of up to `most` sweeps.
    pub(super) fn next(&mut self, most: u32) -> u32 {
        let top = self.rung_of(most).max(self.first);
        let leader = self.leader().min(top);
        let lag = |rung: usize| {
            let factor = if rung > leader { LONGER_SHARE } else { SHORTER_SHARE };
            let share = (0..rung.abs_diff(leader)).fold(1.0, |share, _| share * factor);
            (f64::from(self.rungs[rung].planned) + 0.5) * f64::from(1 << rung) / share
        };
        let due = (0..=top).min_by(|&a, &b| lag(a).total_cmp(&lag(b)));
        let rung = due.filter(|_| !self.records.is_empty()).unwrap_or(self.first);
        self.rungs[rung].planned += 1;
        self.shortest << rung
    }

    /// Notes the best `score` of a job of so many `sweeps`.
    pub(super) fn note(&mut self, sweeps: u32, score: Score<f64>) {
        let rung = self.rung_of(sweeps);
        self.rungs[rung].ended += 1;
        self.records.insert(self.rank(score), (score, rung));
        if let Some(&(last, _)) = self.records.get(RECORDS - 1) {
            self.records.retain(|it| !last.beats(&it.0, Sense::Minimize));
            self.records.truncate(RECORDS + MOST_TIES);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The length that leads after many jobs, whose costs follow from their lengths, and the share of
    /// the work in jobs that are at least as long as `long`.
    fn learnt(cost: impl Fn(u32) -> u32, long: u32) -> (u32, f64) {
        let (mut lengths, mut all, mut in_long) = (Lengths::new(64), 0, 0);
        for _ in 0..200 {
            let sweeps = lengths.next((all / 2).min(4096));
            lengths.note(sweeps, Score::feasible(cost(sweeps).into()));
            (all, in_long) = (all + sweeps, in_long + sweeps * u32::from(sweeps >= long));
        }
        (lengths.best(), f64::from(in_long) / f64::from(all))
    }

    #[test]
    fn trials_grow_while_that_pays_and_no_further() {
        let (best, share) = learnt(|sweeps| 100_000 / sweeps, 4096);
        assert!(best == 4096 && share > 0.8, "{best} {share}");
        assert_eq!(learnt(|sweeps| 100_000 / sweeps.min(256), 0).0, 256);
        let (best, share) = learnt(|_| 7, 512);
        assert!(best == 16 && share < 0.35, "{best} {share}");
    }
}
