//! Trials on all cores, within a budget.

mod budget;
mod colony;
mod driver;
mod enumerate;
mod independent;
mod job;
mod options;
mod planner;
mod pool;
mod run;
mod solution;
mod tuner;
mod worker;

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use budget::Budget;
pub(crate) use driver::thread_pool;
pub use options::{Method, Options};
use polychoice_core::Inertial;
pub(crate) use run::Run;
pub use solution::{Progress, Solution, StopReason};

use crate::error::Result;
use crate::landscape::{Landscape, View};
use crate::{Error, Instance};

/// How often the watcher is called.
const WATCH_PERIOD: Duration = Duration::from_millis(10);
/// Unoptimised builds keep every inlined kernel's temporaries on the stack.
const STACK_BYTES: usize = 16 << 20;

/// The search runs on threads of its own while this one watches the clock. So a time limit or an
/// interruption takes effect at once, whatever the search is in the middle of; it winds down later.
pub(crate) fn solve(
    instance: &Instance,
    options: &Options,
    watch: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Solution> {
    options.check()?;
    options.starts.iter().try_for_each(|start| instance.check(start))?;
    let run = Arc::new(Run::new(instance, options));
    if options.starts.is_empty() {
        run.guess();
    }
    options.starts.iter().for_each(|start| run.offer(start.clone()));

    let searching = Arc::clone(&run);
    std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| search(&searching)))
                .unwrap_or_else(|_| Err(Error::new("the search failed: this is a bug")));
            searching.stop(outcome.map(|()| StopReason::Budget));
        })
        .map_err(|cause| Error::new(format!("cannot start a thread: {cause}")))?;

    let time_left = || options.time_limit.map(|limit| limit.saturating_sub(run.elapsed()));
    while let Some(progress) = run.wait(time_left().unwrap_or(WATCH_PERIOD).min(WATCH_PERIOD)) {
        if watch(&progress).is_break() {
            run.stop(Ok(StopReason::Interrupted));
        } else if time_left() == Some(Duration::ZERO) {
            run.stop(Ok(StopReason::Time));
        }
    }
    run.solution()
}

fn search(run: &Run) -> Result<()> {
    if run.options.method == Method::Inertial {
        enumerate::if_tiny(run);
    }
    if run.is_stopped() { Ok(()) } else { run.instance.statement().search(run) }
}

/// Runs the method that `run` asks for on every one of `views`, within its budget.
pub(crate) fn run_method<L: Landscape>(run: &Run, views: &[View<L>]) -> Result<()> {
    run_within(run, views, Budget::new(run.options.trials, &run.options))
}

/// The same for this many trials.
pub(crate) fn run_trials<L: Landscape>(run: &Run, views: &[View<L>], trials: u64) -> Result<()> {
    run_within(run, views, Budget::new(Some(trials), &run.options))
}

fn run_within<L: Landscape>(run: &Run, views: &[View<L>], budget: Budget) -> Result<()> {
    match run.options.method {
        Method::Inertial => planner::pooled_search(run, views, budget),
        Method::InertialTrials { sweeps } => {
            independent::run_batches(run, views, budget, Inertial::new(sweeps), sweeps)
        }
        Method::Reference(method) => independent::reference_trials(run, views, budget, method),
    }
}
