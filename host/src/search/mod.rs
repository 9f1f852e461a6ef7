//! Trials on all cores, within a budget.

mod budget;
mod chain;
mod colony;
mod driver;
mod dynamics;
mod independent;
mod job;
mod options;
mod planner;
mod pool;
mod portfolio;
mod rows;
mod run;
mod solution;
mod tuner;
mod view;
mod walks;
mod worker;

use budget::{Budget, presolve_work};
pub(crate) use driver::thread_pool;
pub(crate) use independent::{chain_trials, integer_trials};
pub use options::{Method, Options};
use polychoice_core::Inertial;
pub(crate) use run::Run;
pub use solution::{Progress, Solution, StopReason};
pub(crate) use view::View;

use crate::Error;
use crate::error::Result;
use crate::landscape::Landscape;

/// Unoptimised builds keep every inlined kernel's temporaries on the stack.
pub(crate) const STACK_BYTES: usize = 16 << 20;

/// Runs the method that `run` asks for on every one of `views`, within its budget, of which
/// the `set_up` has used some work.
pub(crate) fn run_method<L: Landscape>(run: &Run, views: &[View<L>], set_up: f64) -> Result<()> {
    run_within(run, views, Budget::new(run.options.trials, &run.options, set_up))
}

/// The same for this many trials.
pub(crate) fn run_trials<L: Landscape>(run: &Run, views: &[View<L>], trials: u64) -> Result<()> {
    run_within(run, views, Budget::new(Some(trials), &run.options, 0.0))
}

fn run_within<L: Landscape>(run: &Run, views: &[View<L>], budget: Budget) -> Result<()> {
    match run.options.method {
        Method::Inertial => planner::pooled_search(run, views, budget),
        Method::InertialTrials { sweeps } => {
            independent::run_batches(run, views, budget, Inertial::new(sweeps), sweeps)
        }
        Method::IntegerTrials { .. } | Method::ChainTrials { .. } => {
            Err(Error::new("the integer method and the chain take no point sets"))
        }
        Method::Reference(method) => independent::reference_trials(run, views, budget, method),
    }
}
