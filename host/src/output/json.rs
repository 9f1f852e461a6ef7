//! Writing the JSON answer.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::{ANSWER_VERSION, sense_name};
use crate::instance::{Coding, Kind};
use crate::{
    AnchoredBox, Answer, Breach, Diagnosis, Format, Improvement, Instance, NamedValue, Number,
    PlanStep, Solution, StopReason, TechniqueUse,
};

/// An answer lists no more of the constraints that it breaks, or of the rows that are tight.
const MOST_LISTED: usize = 1000;

#[derive(Serialize)]
struct Document<'a> {
    version: u64,
    sense: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    format: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    k: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    vartype: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    imbalance: Option<f64>,
    exact: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    bound: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    upper_bound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    diagnosis: Option<&'a Diagnosis>,
    stop_reason: StopReason,
    seed: u64,
    method: &'static str,
    simd: &'static str,
    trials: u64,
    seconds: f64,
    seconds_to_best: f64,
    #[serde(flatten)]
    best: Entry<'a>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    top: Vec<Entry<'a>>,
    plan: &'a [PlanStep],
    techniques: &'a [TechniqueUse],
    #[serde(skip_serializing_if = "Option::is_none")]
    log: Option<&'a [Improvement]>,
}

#[derive(Serialize)]
struct Entry<'a> {
    objective: Number,
    feasible: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    broken: Vec<Breach>,
    #[serde(flatten)]
    explanation: Explanation,
    #[serde(flatten)]
    choices: Choices<'a>,
}

#[derive(Serialize)]
pub(crate) struct Explanation {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) goals: Vec<NamedValue>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) costs: Vec<NamedValue>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    tight: Vec<String>,
}

impl Explanation {
    pub(crate) fn new(instance: &Instance, answer: &Answer) -> Self {
        let tight = instance.tight_rows(answer).take(MOST_LISTED).collect();
        Self { goals: instance.goals(answer), costs: instance.costs(answer), tight }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum Choices<'a> {
    Named { assignment: Assignment<'a> },
    Box(AnchoredBox),
}

/// Writes names and values as it goes: a graph may have millions.
struct Assignment<'a>(&'a Instance, &'a Answer);

impl Serialize for Assignment<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.values(self.1))
    }
}

impl<'a> Entry<'a> {
    fn new(instance: &'a Instance, answer: &'a Answer) -> Self {
        let named = Choices::Named { assignment: Assignment(instance, answer) };
        let choices = instance.anchored_box(answer).map_or(named, Choices::Box);
        Self {
            objective: answer.objective,
            feasible: answer.is_feasible(),
            broken: instance.breaches(answer).take(MOST_LISTED).collect(),
            explanation: Explanation::new(instance, answer),
            choices,
        }
    }
}

impl Solution {
    /// Writes the JSON answer, on one line. `format` is that of the instance's file, if it had one.
    pub fn write_json(
        &self,
        instance: &Instance,
        format: Option<Format>,
        mut to: impl Write,
    ) -> io::Result<()> {
        let listed = if self.top > 1 { self.top } else { 0 };
        let document = Document {
            version: ANSWER_VERSION,
            sense: sense_name(instance.sense()),
            format: format.map(Format::name),
            k: match &*instance.0 {
                Kind::Cut(cut) => Some(cut.parts),
                _ => None,
            },
            vartype: (format == Some(Format::Coo)
                || format == Some(Format::Matrix)
                    && matches!(*instance.0, Kind::Model(_) | Kind::Dense(_)))
            .then(|| {
                let has_spins = instance
                    .statement()
                    .variables()
                    .any(|variable| *variable.coding == Coding::Spin);
                if has_spins { "spin" } else { "binary" }
            }),
            imbalance: match &*instance.0 {
                Kind::Cut(cut) => cut.balance.as_ref().map(|it| it.imbalance),
                _ => None,
            },
            exact: self.exact,
            bound: self.bound,
            upper_bound: self.upper_bound,
            diagnosis: self.diagnosis.as_ref(),
            stop_reason: self.stop_reason,
            seed: self.seed,
            method: self.method.name(),
            simd: self.simd.name(),
            trials: self.trials,
            seconds: self.elapsed.as_secs_f64(),
            seconds_to_best: self.found_after.as_secs_f64(),
            best: Entry::new(instance, &self.best),
            top: self.answers().take(listed).map(|answer| Entry::new(instance, answer)).collect(),
            plan: &self.plan,
            techniques: &self.techniques,
            log: self.is_logged.then_some(&self.improvements),
        };
        serde_json::to_writer(&mut to, &document)?;
        writeln!(to)
    }
}
