//! Independent trials: the paper's way to use its method, and what firmware does.

use std::ops::Range;

use polychoice_core::{Method, Reference, Shape};

use super::Run;
use super::View;
use super::budget::Budget;
use super::driver::{Strategy, drive};
use super::job::batch_work;
use super::worker::{Crew, Worker};
use crate::error::Result;
use crate::landscape::{Candidate, Landscape};

/// About how many sweeps' work a trial of the reference method takes.
const REFERENCE_SWEEPS: u32 = 8000;

/// Finds T1 once, unless it is given, and runs the paper's trials on every one of `views`.
pub(super) fn reference_trials<L: Landscape>(
    run: &Run,
    views: &[View<L>],
    budget: Budget,
    mut method: Reference,
) -> Result<()> {
    let (landscape, unit) = (&views[0].landscape, views[0].units.map_or(1.0, |it| it.0));
    let given = method.initial_temperature.map(|given| (f64::from(given) / unit.abs()) as f32);
    method.initial_temperature = given.or(landscape.initial_temperature());
    if method.initial_temperature.is_none() {
        let crew = Crew::fitting::<Reference>(run, Shape::of(&landscape.core()?)?, 0, 0)?;
        method.initial_temperature =
            Worker::new(run, crew.simd).initial_temperature(landscape, method)?;
    }
    run_batches(run, views, budget, method, REFERENCE_SWEEPS)
}

/// Runs trials of about `sweeps` sweeps' work on every one of `views`.
pub(super) fn run_batches<L: Landscape, M: Method + Sync>(
    run: &Run,
    views: &[View<L>],
    budget: Budget,
    method: M,
    sweeps: u32,
) -> Result<()> {
    let landscape = &views[0].landscape;
    let answer_bytes = 4 * L::BATCH * views.len() as u64 * landscape.groups() as u64;
    let crew = Crew::fitting::<M>(run, Shape::of(&landscape.core()?)?, 2 * answer_bytes, 0)?;
    let in_flight = budget.is_reproducible().then_some(2 * crew.threads);
    let batch_work = batch_work(landscape, sweeps) * views.len() as f64;
    let strategy = Batches { run, views, budget, batch_work };
    drive(run, crew, strategy, in_flight, |worker, trials: Range<u64>| {
        let batch = (trials.start / L::BATCH) as usize;
        let run_on = |view: &View<L>| {
            let start = batch.checked_rem(view.starts.len()).map(|turn| &view.starts[turn][..]);
            worker.trials(&view.landscape, method, trials.clone(), start)
        };
        views.iter().map(run_on).collect()
    })
}

struct Batches<'a, L> {
    run: &'a Run,
    views: &'a [View<'a, L>],
    budget: Budget,
    batch_work: f64,
}

impl<L: Landscape> Strategy for Batches<'_, L> {
    type Job = Range<u64>;
    type Outcome = Vec<(Vec<Candidate>, Candidate)>;

    fn plan(&mut self) -> Option<Range<u64>> {
        self.budget.take(L::BATCH, self.batch_work)
    }

    fn absorb(&mut self, outcome: Self::Outcome) {
        let trials = outcome.first().map_or(0, |(answers, _)| answers.len()) as u64;
        let values =
            self.views.iter().zip(&outcome).flat_map(|(view, (answers, _))| view.values(answers));
        self.run.count_trials(trials, values, self.budget.spent());
        for (view, (answers, best)) in self.views.iter().zip(&outcome) {
            [best].into_iter().chain(answers).for_each(|answer| view.offer(self.run, answer));
        }
    }
}
