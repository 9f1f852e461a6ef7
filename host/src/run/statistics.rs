//! What a run shows of itself: its plan, the use of each technique, and who found each record.

use std::fmt;
use std::time::Duration;

use polychoice_core::Score;
use serde::{Serialize, Serializer};

use crate::Number;

/// One thing that was done on the way to the search. Names and wording may change with any release.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlanStep {
    /// A rewrite, an exact method, or `search`.
    pub name: &'static str,
    /// What it recognised, removed or chose.
    pub finding: String,
}

/// What one technique did in a run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TechniqueUse {
    /// As [`Options::only`](crate::Options::only) takes it; or `start`, `first-guess`, `presolve`,
    /// `diagnosis`, `chain` or `reference`.
    pub name: &'static str,
    /// How many of its jobs ended.
    pub jobs: u64,
    /// Its part of the work that was counted, from 0 to 1.
    pub share: f64,
    /// How often it beat the best answer.
    pub improvements: u64,
}

/// A new best answer.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Improvement {
    /// The time since the run began.
    #[serde(rename = "seconds", serialize_with = "as_seconds")]
    pub elapsed: Duration,
    /// Its value.
    pub objective: Number,
    /// How many hard constraints it breaks.
    pub violations: u32,
    /// Who found it, as [`TechniqueUse::name`].
    pub technique: &'static str,
    #[serde(skip)]
    pub(super) severity: u32,
}

fn as_seconds<S: Serializer>(time: &Duration, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64(time.as_secs_f64())
}

impl Improvement {
    /// The same in a run that `began` later.
    pub(crate) fn after(self, began: Duration) -> Self {
        Self { elapsed: began + self.elapsed, ..self }
    }

    pub(super) fn score(&self) -> Score<Number> {
        Score { value: self.objective, violations: self.severity }
    }
}

impl fmt::Display for Improvement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.elapsed.as_secs_f64();
        write!(f, "{seconds:>10.4} s  {:<14} {}", self.technique, self.objective)?;
        match self.violations {
            0 => Ok(()),
            broken => write!(f, " ({broken} broken)"),
        }
    }
}

/// The accounts of a run that goes on.
#[derive(Default)]
pub(super) struct Statistics {
    pub(super) plan: Vec<PlanStep>,
    pub(super) efforts: Vec<Effort>,
    pub(super) improvements: Vec<Improvement>,
}

pub(super) struct Effort {
    pub(super) name: &'static str,
    pub(super) jobs: u64,
    pub(super) work: f64,
}

impl Statistics {
    pub(super) fn add(&mut self, more: Effort) {
        match self.efforts.iter_mut().find(|effort| effort.name == more.name) {
            Some(effort) => {
                effort.jobs += more.jobs;
                effort.work += more.work;
            }
            None => self.efforts.push(more),
        }
    }

    pub(super) fn improve(&mut self, improvement: Improvement) {
        self.add(Effort { name: improvement.technique, jobs: 0, work: 0.0 });
        self.improvements.push(improvement);
    }

    pub(super) fn work(&self) -> f64 {
        self.efforts.iter().map(|effort| effort.work).sum()
    }

    /// In the order in which they first took part.
    pub(super) fn techniques(&self) -> Vec<TechniqueUse> {
        let total = self.work();
        let row = |&Effort { name, jobs, work }: &Effort| TechniqueUse {
            name,
            jobs,
            share: if total > 0.0 { work / total } else { 0.0 },
            improvements: self.improvements.iter().filter(|it| it.technique == name).count() as u64,
        };
        self.efforts.iter().map(row).collect()
    }
}
