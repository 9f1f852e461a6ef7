//! Running a strategy's jobs on all threads.
//!
//! A reproducible run keeps a fixed number of jobs in flight, takes in their outcomes in the order
//! of planning, and plans one more after each. So what a plan depends on is the same for any
//! number of threads. A run against the clock takes outcomes as they come, and no thread waits.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use super::worker::{Crew, Worker};
use super::{Run, STACK_BYTES};
use crate::error::Result;
use crate::{Error, ErrorKind};

/// Decides what to try next, from what has come back so far.
pub(super) trait Strategy: Send {
    type Job: Send;
    type Outcome: Send;

    /// `None` once the budget is spent.
    fn plan(&mut self) -> Option<Self::Job>;
    fn absorb(&mut self, outcome: Self::Outcome);
}

struct Pipeline<S: Strategy> {
    strategy: S,
    in_order: bool,
    waiting: VecDeque<(u64, S::Job)>,
    finished: BTreeMap<u64, S::Outcome>,
    planned: u64,
    absorbed: u64,
}

impl<S: Strategy> Pipeline<S> {
    fn plan(&mut self) {
        if let Some(job) = self.strategy.plan() {
            self.waiting.push_back((self.planned, job));
            self.planned += 1;
        }
    }

    fn finish(&mut self, number: u64, outcome: S::Outcome) {
        self.finished.insert(if self.in_order { number } else { self.absorbed }, outcome);
        while let Some(outcome) = self.finished.remove(&self.absorbed) {
            self.strategy.absorb(outcome);
            self.absorbed += 1;
            self.plan();
        }
    }
}

/// Runs jobs until there are none left or `run` stops. `in_flight` makes the run reproducible.
pub(super) fn drive<S: Strategy>(
    run: &Run,
    crew: Crew,
    strategy: S,
    in_flight: Option<usize>,
    work: impl Fn(&mut Worker, S::Job) -> Result<S::Outcome> + Sync,
) -> Result<()> {
    /// How often an idle thread looks whether the run has stopped.
    const IDLE: Duration = Duration::from_millis(20);
    let mut pipeline = Pipeline {
        strategy,
        in_order: in_flight.is_some(),
        waiting: VecDeque::new(),
        finished: BTreeMap::new(),
        planned: 0,
        absorbed: 0,
    };
    (0..in_flight.unwrap_or(crew.threads)).for_each(|_| pipeline.plan());
    let threads = crew.threads.min(pipeline.waiting.len()).max(1);
    let (pipeline, changed) = (Mutex::new(pipeline), Condvar::new());
    let lock = || pipeline.lock().unwrap_or_else(PoisonError::into_inner);

    let serve = || {
        let mut worker = Worker::new(run, crew.simd);
        let mut state = lock();
        while !run.is_stopped() && state.absorbed < state.planned {
            let Some((number, job)) = state.waiting.pop_front() else {
                state = changed.wait_timeout(state, IDLE).unwrap_or_else(PoisonError::into_inner).0;
                continue;
            };
            drop(state);
            let outcome = work(&mut worker, job);
            state = lock();
            match outcome {
                Ok(_) if run.is_stopped() => {}
                Ok(outcome) => state.finish(number, outcome),
                Err(error) => run.stop(Err(error)),
            }
            changed.notify_all();
        }
    };
    // This thread is at work while the others are still starting.
    match threads - 1 {
        0 => serve(),
        others => thread_pool(others)?.in_place_scope(|scope| {
            scope.spawn_broadcast(|_, _| serve());
            serve();
        }),
    }
    Ok(())
}

pub(crate) fn thread_pool(threads: usize) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    pool.map_err(|cause| {
        Error::of(
            ErrorKind::Io(std::io::ErrorKind::Other),
            format!("cannot start {threads} threads: {cause}"),
        )
        .help("ask for fewer threads")
    })
}
