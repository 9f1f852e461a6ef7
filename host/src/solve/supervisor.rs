//! One run, and the thread that watches it.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use super::{plan, turns};
use crate::error::Result;
use crate::run::{Run, thread_builder, thread_failure};
use crate::{Answer, Improvement, Instance, Options, Progress, Solution, StopReason};

/// How often the watcher is called.
const WATCH_PERIOD: Duration = Duration::from_millis(10);

/// Who follows a run.
#[doc(hidden)]
pub struct Observer<'a> {
    pub watch: &'a mut dyn FnMut(&Progress) -> ControlFlow<()>,
    pub log: Option<&'a mut dyn FnMut(&Improvement)>,
    /// It gets some of the feasible answers on the way, each better than the last.
    pub found: Option<&'a mut dyn FnMut(&Answer)>,
}

/// The search runs on threads of its own while this one watches the clock. So a time limit or an
/// interruption takes effect at once, whatever the search is in the middle of; it winds down later.
pub(super) fn supervise(
    instance: &Instance,
    options: &Options,
    observer: &mut Observer,
) -> Result<Solution> {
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

    let (mut logged, mut known) = (0, None);
    loop {
        let progress = run.wait(run.time_left().map_or(WATCH_PERIOD, |it| it.0.min(WATCH_PERIOD)));
        if let Some(log) = &mut observer.log {
            let news = run.improvements_after(logged);
            logged += news.len();
            news.iter().for_each(log);
        }
        if let Some(found) = &mut observer.found
            && let Some(answer) = run.news(known)
        {
            known = Some(answer.objective);
            found(&answer);
        }
        match progress {
            None => return run.solution(observer.log.is_some()),
            Some(progress) if (observer.watch)(&progress).is_break() => {
                run.stop(Ok(StopReason::Interrupted))
            }
            Some(_) => run.check_clock(),
        }
    }
}
