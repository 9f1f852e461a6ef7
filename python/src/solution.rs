//! The outcome of a run.

use std::time::Duration;

use polychoice::{Answer, Breach, Improvement, Input, Instance, Loosening, NamedValue};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{from_number, from_words};

#[pyclass(frozen, module = "polychoice._native")]
pub struct Solution {
    inner: polychoice::Solution,
    instance: Instance,
    file: Option<Input>,
}

impl Solution {
    pub fn new(inner: polychoice::Solution, instance: Instance, file: Option<Input>) -> Self {
        Self { inner, instance, file }
    }
}

pub fn fields_of<'py>(
    py: Python<'py>,
    instance: &Instance,
    answer: &Answer,
) -> PyResult<Bound<'py, PyDict>> {
    let fields = PyDict::new(py);
    fields.set_item("objective", from_number(py, answer.objective)?)?;
    fields.set_item("feasible", answer.is_feasible())?;
    fields.set_item("choices", from_words(py, &answer.assignment))?;
    fields.set_item("broken", breaches(py, instance.breaches(answer))?)?;
    fields.set_item("box", instance.anchored_box(answer).map(|it| (it.corner, it.closed)))?;
    let shares = |shares: Vec<NamedValue>| -> PyResult<Vec<_>> {
        shares.into_iter().map(|it| Ok((it.name, from_number(py, it.value)?))).collect()
    };
    let tight = Vec::from_iter(instance.tight_rows(answer));
    fields.set_item(
        "explanation",
        (shares(instance.goals(answer))?, shares(instance.costs(answer))?, tight),
    )?;
    Ok(fields)
}

fn breaches(
    py: Python<'_>,
    all: impl Iterator<Item = Breach>,
) -> PyResult<Vec<(String, Option<Py<PyAny>>)>> {
    all.map(|breach| {
        Ok((breach.constraint, breach.excess.map(|it| from_number(py, it)).transpose()?))
    })
    .collect()
}

#[pymethods]
impl Solution {
    /// The best answer, and then the runners-up.
    fn answers<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyDict>>> {
        self.inner.answers().map(|answer| fields_of(py, &self.instance, answer)).collect()
    }

    /// What is known of the run as a whole.
    fn facts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (facts, solution) = (PyDict::new(py), &self.inner);
        let bound = solution.bound.or(solution.upper_bound.map(Into::into));
        facts.set_item("bound", bound.map(|it| from_number(py, it)).transpose()?)?;
        facts.set_item("gap", solution.gap())?;
        facts.set_item("exact", solution.exact)?;
        facts.set_item("stop_reason", format!("{:?}", solution.stop_reason).to_lowercase())?;
        facts.set_item("seconds", solution.elapsed.as_secs_f64())?;
        facts.set_item("seconds_to_best", solution.found_after.as_secs_f64())?;
        facts.set_item("trials", solution.trials)?;
        facts.set_item("seed", solution.seed)?;
        facts.set_item("problem", solution.problem(&self.instance))?;
        facts.set_item("impossible", &solution.impossible)?;
        facts.set_item("weak_penalties", breaches(py, solution.weak_penalties.iter().cloned())?)?;
        let plan = solution.plan.iter().map(|it| (it.name, &it.finding));
        facts.set_item("plan", Vec::from_iter(plan))?;
        let uses =
            solution.techniques.iter().map(|it| (it.name, it.jobs, it.share, it.improvements));
        facts.set_item("techniques", Vec::from_iter(uses))?;
        let improvement = |it: &Improvement| {
            Ok((
                it.elapsed.as_secs_f64(),
                from_number(py, it.objective)?,
                it.violations,
                it.technique,
            ))
        };
        let improvements: PyResult<Vec<_>> =
            solution.improvements.iter().map(improvement).collect();
        facts.set_item("improvements", improvements?)?;
        facts.set_item("statistics", solution.statistics())?;
        let loosening = |it: &Loosening| match it {
            Loosening::Bound { constraint, from, to, .. } => {
                Ok((constraint.clone(), Some(from_number(py, *from)?), Some(from_number(py, *to)?)))
            }
            Loosening::Drop { constraint, .. } => Ok((constraint.clone(), None, None)),
            other => Ok((other.to_string(), None, None)),
        };
        let diagnosis = solution.diagnosis.as_ref().map(|it| {
            let loosenings: PyResult<Vec<_>> = it.loosening.iter().map(loosening).collect();
            loosenings.map(|loosenings| (&it.conflict, it.is_proven, loosenings))
        });
        facts.set_item("diagnosis", diagnosis.transpose()?)?;
        Ok(facts)
    }

    /// The same answers, as the outcome of a longer run of which this one was the last part.
    fn extended(
        &self,
        seconds: f64,
        seconds_to_best: f64,
        trials: u64,
        seed: u64,
        was_stopped: bool,
    ) -> Self {
        let mut inner = self.inner.clone();
        [inner.elapsed, inner.found_after] = [seconds, seconds_to_best]
            .map(|it| Duration::try_from_secs_f64(it).unwrap_or_default());
        (inner.trials, inner.seed) = (trials, seed);
        if was_stopped {
            inner.stop_reason = polychoice::StopReason::Interrupted;
        }
        Self::new(inner, self.instance.clone(), self.file.clone())
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        let (mut text, format) = (Vec::new(), self.file.as_ref().map(|it| it.format));
        py.detach(|| self.inner.write_json(&self.instance, format, &mut text))?;
        Ok(String::from_utf8(text)?)
    }

    fn warnings(&self) -> Vec<String> {
        self.inner.warnings(&self.instance)
    }

    fn csv(&self, py: Python<'_>) -> PyResult<String> {
        let mut text = Vec::new();
        py.detach(|| self.inner.write_csv(&self.instance, &mut text))?;
        Ok(String::from_utf8(text)?)
    }

    fn html(&self, py: Python<'_>) -> PyResult<String> {
        let mut text = Vec::new();
        py.detach(|| match &self.file {
            Some(file) => self.inner.write_html(file, &mut text),
            None => self.inner.write_report(&self.instance, "polychoice", &mut text),
        })?;
        Ok(String::from_utf8(text)?)
    }
}
