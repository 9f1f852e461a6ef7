//! The search on one landscape: which job comes next, and what is learnt from each.

use std::ops::Range;

use polychoice_core::{Inertial, Problem, Score};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Run;
use super::job::{Harvest, Job, Move, batch_work};
use super::pool::{CAPACITY, Pool};
use super::tuner::Tuner;
use crate::error::Result;
use crate::knob;
use crate::landscape::{Candidate, Landscape, View};

const MOVES: [Move; 3] = [Move::Fresh, Move::Reheat, Move::Cross];
/// The pool's radius, as a share of the distance between two independent trials.
const RADIUS_SHARE: f64 = 0.15;

pub(super) struct Colony<'a, L> {
    view: &'a View<'a, L>,
    pool: Pool,
    tuner: Tuner,
    random: Xoshiro256PlusPlus,
    /// The shortest and the longest trial, in sweeps.
    lengths: Range<u32>,
    /// The work that has gone into each kind of move.
    spent: [f64; 3],
    /// Whether the pool has had a new answer since the last cross.
    may_cross: bool,
    /// How often merging the trials of each kind of move has lately beaten grafting them.
    merge_success: [f64; 3],
}

impl<'a, L: Landscape> Colony<'a, L> {
    pub(super) fn new(view: &'a View<L>, seed: u64, lengths: Range<u32>) -> Result<Self> {
        let mut pool = Pool::default();
        for start in &view.starts {
            pool.admit(&view.landscape, view.landscape.candidate(start.clone()));
        }
        Ok(Self {
            view,
            // Starts are crossed first, and reheated next.
            spent: [2.0, 1.0, 0.0].map(|work| work * pool.len() as f64),
            pool,
            tuner: Tuner::new(view.landscape.core()?.tuning()),
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            lengths,
            may_cross: true,
            merge_success: [1.0; 3],
        })
    }

    pub(super) fn spent(&self) -> f64 {
        self.spent.iter().sum()
    }

    pub(super) fn best(&self) -> Option<&Candidate> {
        self.pool.best()
    }

    /// The move that is furthest behind its share of the work.
    fn next_move(&self) -> Move {
        let shares = [knob("SF", 0.4), knob("SR", 0.45), knob("SC", 0.15)];
        let possible = (1 + self.pool.len()).min(if self.may_cross && L::RECOMBINES { 3 } else { 2 });
        let lag = |kind: &Move| self.spent[*kind as usize] / shares[*kind as usize];
        MOVES[..possible]
            .iter()
            .copied()
            .min_by(|a, b| lag(a).total_cmp(&lag(b)))
            .unwrap_or(Move::Fresh)
    }

    /// Trials grow with the work that is done, so good answers come early and better ones later.
    /// Lengths double, which lets the tuner compare like with like.
    fn next_length(&mut self, kind: Move) -> u32 {
        let sweeps_done = self.spent() / (self.view.landscape.sweep_work() + 100.0);
        let affordable =
            (knob("FG", 0.15) * sweeps_done).min(knob("FS", 12.0) * libm::sqrt(sweeps_done));
        let affordable = affordable * if kind == Move::Fresh { 1.0 } else { knob("RL", 0.3) };
        let doublings = ((affordable as u32).clamp(self.lengths.start, self.lengths.end)
            / self.lengths.start)
            .ilog2();
        self.lengths.start
            << if self.random.random() {
                doublings
            } else {
                self.random.random_range(0..=doublings)
            }
    }

    /// The next job, without its trials.
    pub(super) fn plan(&mut self) -> Job {
        let kind = self.next_move();
        let (offsets, tuning) = self.tuner.draw(&mut self.random);
        let mut method = Inertial::new(self.next_length(kind));
        (method.tuning, method.reheat) = (
            Some(tuning),
            self.random.random_range(knob("T0", 0.3) as f32..knob("T1", 0.9) as f32),
        );
        let parents = match kind {
            Move::Fresh => Vec::new(),
            Move::Reheat => self.pool.pick(&mut self.random),
            Move::Cross => {
                let count = if self.spent[Move::Cross as usize] == 0.0 {
                    CAPACITY
                } else {
                    self.random.random_range(2..=CAPACITY)
                };
                self.pool.sample(&mut self.random, count)
            }
        };
        let merging = kind == Move::Cross
            || self.random.random_bool(self.merge_success[kind as usize].max(knob("MM", 0.15)));
        let estimate =
            batch_work(&self.view.landscape, if kind == Move::Cross { 0 } else { method.sweeps });
        self.spent[kind as usize] += estimate;
        self.may_cross &= kind != Move::Cross;
        Job { kind, parents, method, offsets, merging, estimate, trials: 0..0 }
    }

    pub(super) fn absorb(&mut self, run: &Run, job: &Job, harvest: Harvest) {
        let Harvest { child, trials, merge_paid, work } = harvest;
        let (landscape, kind) = (&self.view.landscape, job.kind as usize);
        self.view.offer(run, &child);
        trials.iter().filter(|_| run.options.top > 1).for_each(|trial| self.view.offer(run, trial));
        if knob("V", 0.0) > 0.0 {
            let v = |x: f64| (x + self.view.offset) * self.view.unit;
            eprintln!(
                "{:.2} {:?} L{} r{:.2} par {:.5?} trial {:?} child {:.5}!{} {merge_paid} w {:.0} pool {} n {} {:.2?}",
                run.elapsed().as_secs_f64(),
                job.kind,
                job.method.sweeps,
                job.method.reheat,
                job.parents.first().map(|p| v(p.answer.score.value)),
                trials
                    .iter()
                    .take(3)
                    .map(|t| (v(t.score.value) as f32, t.score.violations))
                    .collect::<Vec<_>>(),
                v(child.score.value),
                child.score.violations,
                work / landscape.sweep_work(),
                self.pool.len(),
                landscape.groups(),
                job.offsets
            );
        }
        self.spent[kind] += work - job.estimate;
        self.may_cross |= job.kind != Move::Cross;
        if job.merging {
            let success = if merge_paid { 1.0 } else { 0.6 * self.merge_success[kind] };
            self.merge_success[kind] = success;
        }
        if let (Move::Fresh, [one, .., other]) = (job.kind, &trials[..]) {
            let radius =
                knob("RAD", RADIUS_SHARE) * landscape.distance(&one.assignment, &other.assignment);
            self.pool.radius = if self.pool.radius == 0.0 {
                radius
            } else {
                0.75 * self.pool.radius + 0.25 * radius
            };
            self.tuner.learn(job.method.sweeps, job.offsets, quality::<L>(&trials), L::SENSE);
        }
        match (job.kind, &job.parents[..]) {
            (Move::Reheat, [parent]) => self.pool.succeed(landscape, parent, child),
            _ => self.pool.admit(landscape, child),
        }
    }
}

/// The total score of the best quarter of a batch: it rewards luck more than a mean does.
fn quality<L: Landscape>(trials: &[Candidate]) -> Score<f64> {
    let mut ranked: Vec<_> = trials.iter().collect();
    ranked.sort_by(|a, b| a.rank::<L>(b));
    ranked.iter().take(trials.len().div_ceil(4)).fold(Score::default(), |sum, trial| Score {
        value: sum.value + trial.score.value,
        violations: sum.violations.saturating_add(trial.score.violations),
    })
}
