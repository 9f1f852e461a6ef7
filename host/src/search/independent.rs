//! Independent trials: the paper's way to use its method, and what firmware does.

use std::ops::Range;

use polychoice_core::{Inertial, Reference};
use polychoice_kernels::{FloatProblem, Trials};

use super::budget::Budget;
use super::crew::Crew;
use super::driver::{Strategy, drive};
use super::view::{Outlet, View};
use crate::error::Result;
use crate::landscape::Candidate;
use crate::run::Run;
use crate::technique::{Order, Worker, batch_work};

/// About how many sweeps' work a trial of the reference method takes.
const REFERENCE_SWEEPS: u32 = 8000;
/// The T1 that the paper gives for a discrepancy, in place of its doubling search.
const BOXES_TEMPERATURE: f32 = 1e-4;

/// A problem in whole numbers, as `export` writes it, and its method.
pub(crate) struct WholeProblem<'a> {
    pub(crate) engine: Trials<'a>,
    pub(crate) groups: usize,
    pub(crate) fixed: Vec<(usize, u32)>,
    pub(crate) sweeps: u32,
    /// Of a whole batch.
    pub(crate) sweep_work: f64,
}

impl WholeProblem<'_> {
    /// The trials of a batch.
    pub(crate) const BATCH: u64 = 64;
}

/// The trials on one working copy.
struct Series<'a> {
    engine: Trials<'a>,
    fixed: Vec<(usize, u32)>,
    starts: &'a [Vec<u32>],
    outlet: &'a Outlet<'a>,
}

/// What all series of a run share.
#[derive(Clone, Copy)]
struct Pace {
    groups: usize,
    batch: u64,
    sweep_work: f64,
    /// Of one batch in each series.
    job_work: f64,
}

pub(crate) fn float_trials(run: &Run, views: &[View], budget: Budget, sweeps: u32) -> Result<()> {
    on_views(run, views, budget, sweeps, &|problem| {
        Trials::Inertial(problem, Inertial::new(sweeps))
    })
}

/// Finds T1 once, unless it is given, and runs the paper's trials.
pub(crate) fn reference_trials(
    run: &Run,
    views: &[View],
    budget: Budget,
    mut method: Reference,
) -> Result<()> {
    let (landscape, unit) = (&*views[0].landscape, views[0].outlet.units.map_or(1.0, |it| it.unit));
    method.initial_temperature =
        match (method.initial_temperature, landscape.float_form(None)?.problem) {
            (Some(given), _) => Some((f64::from(given) / unit.abs()) as f32),
            (None, FloatProblem::Boxes(_)) => Some(BOXES_TEMPERATURE),
            (None, problem) => {
                let engine = Trials::Reference(problem, method);
                let crew = Crew::fitting(run, &|simd| engine.words(simd).unwrap_or(0), 0, 0)?;
                Worker::new(run, crew.simd).initial_temperature(landscape, method)?
            }
        };
    on_views(run, views, budget, REFERENCE_SWEEPS, &|problem| Trials::Reference(problem, method))
}

pub(crate) fn whole_trials(
    run: &Run,
    problem: WholeProblem,
    starts: &[Vec<u32>],
    outlet: &Outlet,
) -> Result<()> {
    let WholeProblem { engine, groups, fixed, sweeps, sweep_work } = problem;
    let job_work = (f64::from(sweeps) + 40.0) * (sweep_work + 100.0);
    let pace = Pace { groups, batch: WholeProblem::BATCH, sweep_work, job_work };
    let budget = Budget::new(run.options.trials, &run.options, 0.0);
    run_series(run, &[Series { engine, fixed, starts, outlet }], pace, budget)
}

/// Runs trials of about `sweeps` sweeps' work on every one of `views`.
fn on_views<'a>(
    run: &Run,
    views: &'a [View],
    budget: Budget,
    sweeps: u32,
    engine: &dyn Fn(FloatProblem<'a>) -> Trials<'a>,
) -> Result<()> {
    let mut series = Vec::new();
    for View { landscape, starts, outlet } in views {
        let form = landscape.float_form(None)?;
        series.push(Series { engine: engine(form.problem), fixed: form.fixed, starts, outlet });
    }
    let profile = views[0].landscape.profile();
    let job_work = batch_work(&*views[0].landscape, sweeps) * views.len() as f64;
    let pace = Pace {
        groups: profile.groups,
        batch: profile.trials.batch,
        sweep_work: profile.sweep_work,
        job_work,
    };
    run_series(run, &series, pace, budget)
}

fn run_series(run: &Run, series: &[Series], pace: Pace, budget: Budget) -> Result<()> {
    let answer_bytes = 4 * pace.batch * (series.len() * pace.groups) as u64;
    // A problem that has no shape fails in its first batch, with the cause.
    let words = |simd| series[0].engine.words(simd).unwrap_or(0);
    let crew = Crew::fitting(run, &words, 2 * answer_bytes, 0)?;
    let in_flight = budget.is_reproducible().then_some(2 * crew.threads);
    run.note("search", format!("{} groups, by independent trials", pace.groups));
    drive(run, crew, Batches { run, series, pace, budget }, in_flight, |worker, trials| {
        let run_batch = |Series { engine, fixed, starts, .. }: &Series| {
            // Batches take the starts in turn.
            let turn = ((trials.start / pace.batch) as usize).checked_rem(starts.len());
            let (start, sweep_work) = (turn.map(|turn| &starts[turn][..]), pace.sweep_work);
            worker.answers(Order {
                engine: *engine,
                trials: trials.clone(),
                fixed,
                start,
                sweep_work,
            })
        };
        series.iter().map(run_batch).collect()
    })
}

struct Batches<'a> {
    run: &'a Run,
    series: &'a [Series<'a>],
    pace: Pace,
    budget: Budget,
}

impl Strategy for Batches<'_> {
    type Job = Range<u64>;
    /// For each series, the answers of a batch and its solver's best.
    type Outcome = Vec<(Vec<Candidate>, Candidate)>;

    fn plan(&mut self) -> Option<Range<u64>> {
        self.budget.take(self.pace.batch, self.pace.job_work)
    }

    fn absorb(&mut self, outcome: Self::Outcome) {
        let (run, name) = (
            self.run,
            match self.series[0].engine {
                Trials::Inertial(..) => "float-ode",
                Trials::Integer(..) | Trials::Prices(..) | Trials::PricesAndSwaps(..) => {
                    "integer-ode"
                }
                Trials::PairwiseChain(..) | Trials::GeneralChain(..) => "chain",
                Trials::Reference(..) => "reference",
            },
        );
        run.count_trials(outcome[0].0.len() as u64, self.budget.spent());
        run.count_job(name, self.pace.job_work);
        for (Series { outlet, .. }, (answers, best)) in self.series.iter().zip(&outcome) {
            outlet.note_values(run, answers);
            [best].into_iter().chain(answers).for_each(|answer| outlet.offer(run, answer, name));
        }
        run.check_patience();
    }
}
