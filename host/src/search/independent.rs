//! Independent trials: the paper's way to use its method, and what firmware does.

use std::ops::Range;

use polychoice_core::{Chain, Engine, Integer, Method, Polynomial, Problem, Reference, Shape};

use super::Run;
use super::View;
use super::budget::Budget;
use super::driver::{Strategy, drive};
use super::dynamics::Dynamics;
use super::worker::{Crew, Worker};
use crate::error::Result;
use crate::landscape::network::NetworkTables;
use crate::landscape::{Candidate, Landscape};

/// About how many sweeps' work a trial of the reference method takes.
const REFERENCE_SWEEPS: u32 = 8000;

/// The trials in a batch of those that run in integers.
const BATCH: u64 = 64;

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
        let shape = landscape.shape()?;
        let crew = Crew::fitting(run, |simd| Reference::workspace_words(shape, simd), 0, 0)?;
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
    let (landscape, shape) = (&views[0].landscape, views[0].landscape.shape()?);
    let answer_bytes = 4 * L::BATCH * views.len() as u64 * landscape.groups() as u64;
    let crew = Crew::fitting(run, |simd| M::workspace_words(shape, simd), 2 * answer_bytes, 0)?;
    let work = Dynamics::Float.batch_work(landscape, sweeps) * views.len() as f64;
    let strategy = Batches {
        run,
        budget,
        size: L::BATCH,
        work,
        take_in: &|view, answers, best| {
            [best].into_iter().chain(answers).for_each(|answer| views[view].offer(run, answer));
            views[view].values(answers).collect()
        },
    };
    strategy.drive(crew, |worker, trials| {
        let run_on = |View { landscape, starts, .. }: &View<L>| {
            let start = turn_of(starts, trials.start / L::BATCH);
            worker.trials(
                landscape.core()?,
                method,
                landscape.sweep_work(),
                trials.clone(),
                &landscape.fixed(start),
                start,
            )
        };
        views.iter().map(run_on).collect()
    })
}

/// Runs integer trials on the tables that `export` writes. The user's objective is `sign` times
/// their value.
pub(crate) fn integer_trials(
    run: &Run,
    tables: &NetworkTables,
    sign: f64,
    fixed: &[(usize, u32)],
    starts: &[Vec<u32>],
    sweeps: u32,
) -> Result<()> {
    let (network, sweep_work) = (tables.core()?, tables.sweep_work(BATCH));
    let trials = DeviceTrials { run, sign, fixed, starts, sweeps, sweep_work };
    match run.options.method {
        crate::Method::ChainTrials { .. } => trials.run(network, Chain::new(sweeps)),
        _ => trials.run(network, Integer::new(sweeps)),
    }
}

/// The same for the chain on a polynomial.
pub(crate) fn chain_trials(
    run: &Run,
    (words, weights): (&[u32], &[i32]),
    fixed: &[(usize, u32)],
    starts: &[Vec<u32>],
    sweeps: u32,
) -> Result<()> {
    let sweep_work = (10 * BATCH * words.len() as u64) as f64;
    DeviceTrials { run, sign: 1.0, fixed, starts, sweeps, sweep_work }
        .run(Polynomial::new(words, weights)?, Chain::new(sweeps))
}

struct DeviceTrials<'a> {
    run: &'a Run,
    sign: f64,
    fixed: &'a [(usize, u32)],
    starts: &'a [Vec<u32>],
    sweeps: u32,
    sweep_work: f64,
}

impl DeviceTrials<'_> {
    fn run<P, M>(self, problem: P, method: M) -> Result<()>
    where
        P: Problem<Value = i64> + Copy + Sync,
        M: Engine<P> + Sync,
    {
        let Self { run, sign, fixed, starts, sweeps, sweep_work } = self;
        let (shape, answer_bytes) = (Shape::of(&problem)?, 4 * BATCH * problem.groups() as u64);
        let crew =
            Crew::fitting(run, |simd| M::words_for(&problem, shape, simd), 2 * answer_bytes, 0)?;
        let (budget, work) = (
            Budget::new(run.options.trials, &run.options, 0.0),
            (f64::from(sweeps) + 40.0) * (sweep_work + 100.0),
        );
        let strategy = Batches {
            run,
            budget,
            size: BATCH,
            work,
            take_in: &|_, answers, best| {
                [best]
                    .into_iter()
                    .chain(answers.iter().filter(|_| run.options.top > 1))
                    .for_each(|it| run.offer(it.assignment.clone()));
                let feasible = answers.iter().filter(|answer| answer.score.is_feasible());
                feasible.map(|answer| sign * answer.score.value).collect()
            },
        };
        strategy.drive(crew, |worker, trials| {
            let start = turn_of(starts, trials.start / BATCH);
            Ok(vec![worker.trials(problem, method, sweep_work, trials, fixed, start)?])
        })
    }
}

/// Batches take the starts in turn.
fn turn_of(starts: &[Vec<u32>], batch: u64) -> Option<&[u32]> {
    (batch as usize).checked_rem(starts.len()).map(|turn| &starts[turn][..])
}

/// For each view, the answers of a batch and its solver's best.
type Outcome = Vec<(Vec<Candidate>, Candidate)>;
/// Offers the answers and the best of one view, and returns the user's values of the answers.
type TakeIn<'a> = dyn Fn(usize, &[Candidate], &Candidate) -> Vec<f64> + Sync + 'a;

struct Batches<'a> {
    run: &'a Run,
    budget: Budget,
    /// The trials of a batch, and its work.
    size: u64,
    work: f64,
    take_in: &'a TakeIn<'a>,
}

impl Batches<'_> {
    fn drive(
        self,
        crew: Crew,
        work: impl Fn(&mut Worker, Range<u64>) -> Result<Outcome> + Sync,
    ) -> Result<()> {
        let in_flight = self.budget.is_reproducible().then_some(2 * crew.threads);
        drive(self.run, crew, self, in_flight, work)
    }
}

impl Strategy for Batches<'_> {
    type Job = Range<u64>;
    type Outcome = Outcome;

    fn plan(&mut self) -> Option<Range<u64>> {
        self.budget.take(self.size, self.work)
    }

    fn absorb(&mut self, outcome: Outcome) {
        self.run.count_trials(
            outcome.first().map_or(0, |(answers, _)| answers.len()) as u64,
            self.budget.spent(),
        );
        for (view, (answers, best)) in outcome.iter().enumerate() {
            self.run.note_values((self.take_in)(view, answers, best).into_iter());
        }
    }
}
