//! The top of the library: it follows a plan from an instance to its search, and watches the clock.

mod cut;
mod dense;
mod discrepancy;
mod draft;
mod model;
mod plan;
mod polynomial;
mod program;
#[cfg(test)]
mod tests;
mod trials;
mod turns;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use crate::error::{Result, ensure};
use crate::exact::{boxes, dolls, enumerate};
use crate::run::{Run, thread_builder, thread_failure};
use crate::switches::rewrite;
use crate::technique::{TABLE, greedy};
use crate::{Improvement, Instance, Method, Options, Progress, Solution, StopReason};

/// How often the watcher is called.
const WATCH_PERIOD: Duration = Duration::from_millis(10);

impl Instance {
    /// Searches for the best answer within the budget of `options`. If the search fails on its way,
    /// the error has the [best answer so far](crate::Error::best_so_far).
    pub fn solve(&self, options: &Options) -> Result<Solution> {
        self.solve_with(options, |_| ControlFlow::Continue(()))
    }

    /// Like [`solve`](Self::solve), and calls `watch` on this thread every few milliseconds. If it
    /// breaks, the best answer so far is returned.
    pub fn solve_with(
        &self,
        options: &Options,
        mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Solution> {
        supervise(self, options, &mut watch, None)
    }

    /// Like [`solve_with`](Self::solve_with), and also passes each improvement to `log`, on this
    /// thread and within a few milliseconds. The JSON answer then lists them.
    pub fn solve_with_log(
        &self,
        options: &Options,
        mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
        mut log: impl FnMut(&Improvement),
    ) -> Result<Solution> {
        supervise(self, options, &mut watch, Some(&mut log))
    }
}

impl Options {
    /// Refuses settings that are out of range, unknown, or more than this processor can follow.
    pub fn check(&self) -> Result<()> {
        self.check_ranges()?;
        let once = [greedy::NAME, enumerate::NAME, dolls::NAME, boxes::NAME];
        let techniques: Vec<_> = TABLE.iter().map(|it| it.name()).chain(once).collect();
        for name in self.only.iter().chain(&self.without) {
            ensure!(
                techniques.iter().chain(rewrite::ALL).any(|known| known == name),
                "no technique or rewrite is called {name:?}\n  techniques: {}\n  rewrites: {}",
                techniques.join(", "),
                rewrite::ALL.join(", ")
            );
            ensure!(
                self.method == Method::AUTO,
                "techniques are chosen only for the method auto, and without a number of sweeps"
            );
        }
        Ok(())
    }
}

/// The search runs on threads of its own while this one watches the clock. So a time limit or an
/// interruption takes effect at once, whatever the search is in the middle of; it winds down later.
fn supervise(
    instance: &Instance,
    options: &Options,
    watch: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    mut log: Option<&mut dyn FnMut(&Improvement)>,
) -> Result<Solution> {
    options.check()?;
    options.starts.iter().try_for_each(|start| instance.check(start))?;
    let run = Arc::new(Run::new(instance, options));
    run.begin();

    let searching = Arc::clone(&run);
    let search = move || {
        searching.finish(|run| match plan::follow(run)? {
            Some(restated) => turns::search(&restated, run),
            None => Ok(()),
        })
    };
    thread_builder().spawn(search).map_err(thread_failure)?;
    run.thread_count();

    let mut logged = 0;
    loop {
        let progress = run.wait(run.time_left().map_or(WATCH_PERIOD, |it| it.0.min(WATCH_PERIOD)));
        if let Some(log) = &mut log {
            let news = run.improvements_after(logged);
            logged += news.len();
            news.iter().for_each(log);
        }
        match progress {
            None => return run.solution(log.is_some()),
            Some(progress) if watch(&progress).is_break() => run.stop(Ok(StopReason::Interrupted)),
            Some(_) => run.check_clock(),
        }
    }
}
