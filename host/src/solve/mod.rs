//! The top of the library: it follows a plan from an instance to its search, and watches the clock.

mod apart;
mod cut;
mod dense;
mod diagnosis;
mod discrepancy;
mod draft;
mod model;
mod plan;
mod polynomial;
mod program;
mod ranked;
mod series;
mod supervisor;
#[cfg(test)]
mod tests;
mod trials;
mod turns;

use std::ops::ControlFlow;

pub use supervisor::Observer;

use crate::error::{Result, ensure};
use crate::exact::{boxes, dolls, enumerate};
use crate::switches::rewrite;
use crate::technique::{TABLE, greedy};
use crate::{Improvement, Instance, Method, Options, Progress, Solution};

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
        self.solve_observed(options, Observer { watch: &mut watch, log: None, found: None })
    }

    /// Like [`solve_with`](Self::solve_with), and also passes each improvement to `log`, on this
    /// thread and within a few milliseconds. The JSON answer then lists them.
    pub fn solve_with_log(
        &self,
        options: &Options,
        mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
        mut log: impl FnMut(&Improvement),
    ) -> Result<Solution> {
        self.solve_observed(
            options,
            Observer { watch: &mut watch, log: Some(&mut log), found: None },
        )
    }

    #[doc(hidden)]
    pub fn solve_observed(&self, options: &Options, mut observer: Observer) -> Result<Solution> {
        options.check()?;
        options.starts.iter().try_for_each(|start| self.check(start))?;
        let mut solution = apart::solve(self, options, &mut observer)?;
        // A diagnosis that cannot be had must not lose the answer.
        diagnosis::add(self, options, &mut observer, &mut solution).ok();
        Ok(solution)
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
