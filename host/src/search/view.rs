//! A landscape together with the way back to the user's problem.

use std::sync::{Mutex, PoisonError};

use polychoice_core::Score;

use crate::landscape::{Candidate, Landscape, Lift};
use crate::run::Run;
use crate::{Number, Sense};

pub(crate) struct View<'a> {
    pub(crate) landscape: Box<dyn Landscape + 'a>,
    /// The user's starts, as assignments of the landscape.
    pub(crate) starts: Vec<Vec<u32>>,
    pub(crate) outlet: Outlet<'a>,
}

/// The user's objective is `unit * (cost + offset)`.
#[derive(Clone, Copy)]
pub(crate) struct Units {
    pub(crate) unit: f64,
    pub(crate) offset: f64,
}

impl Units {
    pub(crate) fn objective(self, cost: f64) -> f64 {
        self.unit * (cost + self.offset)
    }
}

/// Where the answers of a working copy leave it.
pub(crate) struct Outlet<'a> {
    /// `None` if the copy only ranks answers alike.
    pub(super) units: Option<Units>,
    lift: Lift<'a>,
    /// Its score in the working copy, and exactly.
    best_offered: Mutex<Option<(Score<f64>, Score<Number>)>>,
}

impl<'a> Outlet<'a> {
    pub(crate) fn new(units: Option<Units>, lift: Lift<'a>) -> Self {
        Self { units, lift, best_offered: Mutex::new(None) }
    }

    /// Notes the user's objective for each feasible one of `trials`, roughly.
    pub(super) fn note_values(&self, run: &Run, trials: &[Candidate]) {
        let feasible = trials.iter().filter(|trial| trial.score.is_feasible());
        let values = feasible.filter_map(|trial| Some(self.units?.objective(trial.score.value)));
        run.note_values(&values.collect::<Vec<_>>());
    }

    /// Whether no answer of the run is better than its own best.
    pub(super) fn has_best(&self, run: &Run) -> bool {
        let best = *self.best_offered.lock().unwrap_or_else(PoisonError::into_inner);
        best.is_some_and(|(_, exact)| run.is_unbeaten(exact))
    }

    /// Passes `candidate` on for exact evaluation, unless it plainly cannot be among the best.
    pub(super) fn offer(&self, run: &Run, candidate: &Candidate, finder: &'static str) {
        let score = candidate.score;
        let mut best = self.best_offered.lock().unwrap_or_else(PoisonError::into_inner);
        let is_record = best.is_none_or(|(best, _)| score.beats(&best, Sense::Minimize));
        let may_be_record = best.is_some_and(|(best, _)| {
            !run.precision().at_any_price().suits_doubles()
                && score.violations == best.violations
                && (score.value - best.value).abs() <= 1e-13 * best.value.abs().max(1.0)
        });
        if is_record {
            *best = Some((score, run.offer_record((self.lift)(&candidate.assignment), finder)));
        } else if may_be_record && run.precision().is_whole() || run.options.top > 1 {
            run.offer((self.lift)(&candidate.assignment), finder);
        }
    }
}
