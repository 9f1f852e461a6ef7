//! What a run gives back.

use std::fmt;
use std::time::Duration;

use super::options::Method;
use super::statistics::{Improvement, PlanStep, TechniqueUse};
use crate::error::Salvage;
use crate::{Answer, Breach, Error, Instance, Loosening, Number, Sense, Simd};

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum StopReason {
    /// The budget of work is spent.
    Budget,
    /// The time limit has passed.
    Time,
    /// An answer reaches the target.
    Target,
    /// An answer is proven optimal.
    Optimal,
    /// The watcher asked to stop.
    Interrupted,
    /// A constraint can never hold.
    Infeasible,
    /// An error ended it. Only the solution in [`Error::best_so_far`] has this reason.
    Failed,
    /// There was no budget, and independent trials have found the best value again and again.
    Converged,
    /// Nothing has improved for as long as [`Options::patience`](crate::Options::patience) allows.
    Patience,
    /// An exact search has ended without a feasible answer.
    Exhausted,
}

/// The outcome of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The best answer found. It may break hard constraints, if all did.
    pub best: Answer,
    /// The next best distinct answers in order, if [`Options::top`](crate::Options::top) asks.
    pub runners_up: Vec<Answer>,
    /// Whether `best` is proven optimal.
    pub exact: bool,
    /// For a point set, a value that no box exceeds, if a proof was asked for or has succeeded.
    pub upper_bound: Option<f64>,
    /// A value that no feasible answer can beat, where one is known: that of `best` if it is exact,
    /// and for a linear objective under rows, the Lagrangian bound.
    pub bound: Option<Number>,
    /// A constraint that can never hold, if the run has ended for that reason.
    pub impossible: Option<String>,
    /// Why nothing feasible was found, if [`Options::diagnoses`](crate::Options::diagnoses) asks.
    pub diagnosis: Option<Diagnosis>,
    /// The constraints that a QUBO seems to hold as penalties, and that `best` breaks: those
    /// penalties are too weak.
    pub weak_penalties: Vec<Breach>,
    /// Why the run ended.
    pub stop_reason: StopReason,
    /// How long the run took.
    pub elapsed: Duration,
    /// How long it took to find `best`.
    pub found_after: Duration,
    /// How many trials ended.
    pub trials: u64,
    /// The back end that ran them.
    pub simd: Simd,
    /// The method that was asked for.
    pub method: Method,
    /// The seed that was asked for.
    pub seed: u64,
    /// What was recognised and removed, and which techniques were left to search.
    pub plan: Vec<PlanStep>,
    /// What each technique did.
    pub techniques: Vec<TechniqueUse>,
    /// Each new best answer in order, and who found it.
    pub improvements: Vec<Improvement>,
    /// What the problem was recognised to be, in a few words for each finding.
    pub(crate) structure: Vec<String>,
    /// How many answers were asked for.
    pub(crate) top: usize,
    /// Whether the improvements were asked for, so that the JSON answer lists them.
    pub(crate) is_logged: bool,
    pub(crate) lacks_techniques: bool,
    /// All that was counted.
    pub(crate) work: f64,
    /// The values of the first few thousand feasible trials that had no start.
    pub(crate) trial_values: Vec<f64>,
}

/// Why no feasible answer was found, and what would give one.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Diagnosis {
    /// Constraints that do not all hold together. It is as small a set as the budget allowed.
    pub conflict: Vec<String>,
    /// Whether that is proven. Otherwise a search found no answer that meets them.
    #[serde(rename = "proven")]
    pub is_proven: bool,
    /// The cheapest changes that were found to give a feasible answer, by each row's mean weight. They
    /// drop a constraint only if moving bounds was not found to be enough.
    pub loosening: Vec<Loosening>,
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Budget => "the budget of work was spent",
            Self::Time => "the time limit passed",
            Self::Target => "the target was reached",
            Self::Optimal => "nothing can be better",
            Self::Interrupted => "interrupted",
            Self::Infeasible => "a constraint can never hold",
            Self::Failed => "the search failed",
            Self::Converged => "independent trials kept finding that value",
            Self::Patience => "nothing improved within the patience",
            Self::Exhausted => "an exact search found nothing feasible",
        })
    }
}

impl Salvage for Solution {}

impl Error {
    /// The answers of a run that failed in the middle of its search. Their values are as true as any.
    pub fn best_so_far(&self) -> Option<&Solution> {
        self.salvage()
    }
}

impl Solution {
    /// What is known of the best value, in a few words.
    pub fn standing(&self, instance: &Instance) -> &'static str {
        match (self.exact, instance.sense()) {
            _ if self.is_refuted() => "no answer is feasible",
            _ if !self.best.is_feasible() => "no feasible answer was found",
            (true, _) => "proven optimal",
            _ if instance.anchored_box(&self.best).is_some() => "a lower bound",
            (false, Sense::Minimize) => "the least found",
            (false, Sense::Maximize) => "the greatest found",
        }
    }

    /// Whether it is proven that no answer is feasible.
    pub(crate) fn is_refuted(&self) -> bool {
        self.impossible.is_some() || self.diagnosis.as_ref().is_some_and(|it| it.is_proven)
    }

    /// The problem and its size, and what it was recognised to be.
    pub fn problem(&self, instance: &Instance) -> String {
        match self.structure.join(", ") {
            findings if findings.is_empty() => instance.to_string(),
            findings => format!("{instance}; recognised: {findings}"),
        }
    }

    /// Whether the run was cut off before any trial had ended, so that `best` is at most a local
    /// optimum near a first guess or a start.
    pub fn is_premature(&self) -> bool {
        self.trials == 0
            && matches!(
                self.stop_reason,
                StopReason::Time | StopReason::Patience | StopReason::Interrupted
            )
    }

    /// Whether [`Options::only`](crate::Options::only) or `without` left no technique that could
    /// search this problem.
    pub fn is_unsearched(&self) -> bool {
        self.lacks_techniques && self.trials == 0 && !self.exact
    }

    /// The plan and the table of techniques, as `--stats` prints them.
    pub fn statistics(&self) -> String {
        let mut text = String::from("plan\n");
        for PlanStep { name, finding } in &self.plan {
            text += &format!("  {name:<16}{finding}\n");
        }
        text += "technique             jobs    work  improvements\n";
        for TechniqueUse { name, jobs, share, improvements } in &self.techniques {
            text += &format!("  {name:<14}{jobs:>10}{:>7.1}%{improvements:>14}\n", 100.0 * share);
        }
        text
    }

    /// How far a feasible `best` is from the bound, as a share of the larger of the two.
    pub fn gap(&self) -> Option<f64> {
        let (value, bound) = (
            self.best.objective.to_f64(),
            self.bound.filter(|_| self.best.is_feasible())?.to_f64(),
        );
        Some(if value == bound {
            0.0
        } else {
            (value - bound).abs() / value.abs().max(bound.abs())
        })
    }

    /// The bound and the gap in a few words, unless `best` is exact or no bound is known.
    pub fn bound_and_gap(&self) -> Option<String> {
        let gap = self.gap().map(|gap| format!(", a gap of {:.3}%", 100.0 * gap));
        Some(format!("{} (proven){}", self.bound.filter(|_| !self.exact)?, gap.unwrap_or_default()))
    }

    /// What a user should be told beside the answer.
    pub fn warnings(&self, instance: &Instance) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.is_premature() {
            warnings.push(
                "the run ended before any trial did; allow more time for a better answer".into(),
            );
        }
        if self.is_unsearched() {
            warnings.push(
                "`only` or `without` leaves no technique that applies, so nothing was searched"
                    .into(),
            );
        }
        if let [first, ..] = &self.weak_penalties[..] {
            warnings.push(format!(
                "the best answer breaks {} of the constraints found among the penalties, first {first}; \
                 if they are meant to hold, their penalty is too weak",
                self.weak_penalties.len()
            ));
        }
        if !self.best.is_feasible() {
            let finding = match (&self.impossible, &self.diagnosis) {
                (Some(constraint), _) => {
                    format!("{} can never hold", constraint.replace(char::is_control, "?"))
                }
                (_, Some(diagnosis)) if diagnosis.is_proven => {
                    "no feasible answer was found, and none exists".into()
                }
                _ => "no feasible answer was found, though one may exist".into(),
            };
            let broken = instance.first_breaches(&self.best).join("\n  ");
            let given =
                if self.impossible.is_some() { "a first guess" } else { "the best attempt" };
            warnings.push(format!("{finding}; {given} is given, and breaks\n  {broken}"));
        }
        warnings
    }

    /// Adds the trials and the work of an `earlier` run.
    pub(crate) fn count_in(&mut self, earlier: &Self) {
        let work = (self.work + earlier.work).max(f64::MIN_POSITIVE);
        let later = std::mem::take(&mut self.techniques).into_iter().map(|it| (it, self.work));
        for (mut one, own) in
            earlier.techniques.iter().map(|it| (it.clone(), earlier.work)).chain(later)
        {
            one.share *= own / work;
            match self.techniques.iter_mut().find(|it| it.name == one.name) {
                Some(sum) => {
                    (sum.jobs, sum.share) = (sum.jobs + one.jobs, sum.share + one.share);
                    sum.improvements += one.improvements;
                }
                None => self.techniques.push(one),
            }
        }
        (self.trials, self.work) = (self.trials + earlier.trials, work);
    }

    /// Takes an `answer` which `finder` came upon after the search, if it breaks less. A run that
    /// ended before any search keeps its first guess, as in every release.
    pub(crate) fn replace_best(&mut self, answer: Answer, finder: &'static str) {
        if answer.severity < self.best.severity && self.impossible.is_none() {
            let Answer { objective, violations, severity, .. } = answer;
            self.improvements.push(Improvement {
                elapsed: self.elapsed,
                objective,
                violations,
                technique: finder,
                severity,
            });
            self.techniques.push(TechniqueUse {
                name: finder,
                jobs: 1,
                share: 0.0,
                improvements: 1,
            });
            (self.best, self.found_after) = (answer, self.elapsed);
        }
    }

    /// The best answer, and then the runners-up.
    pub fn answers(&self) -> impl Iterator<Item = &Answer> {
        [&self.best].into_iter().chain(&self.runners_up)
    }
}

/// How far a run has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The time since the run began.
    pub elapsed: Duration,
    /// The share of the budget that is spent, from 0 to 1.
    pub spent: f64,
    /// The best objective so far, or while a goal is being searched, its value; `None` while no answer is feasible.
    pub best: Option<Number>,
    /// A value that no feasible answer beats, once one is known. It is not given for goals, or under a distance.
    pub bound: Option<Number>,
}
