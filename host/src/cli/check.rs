//! The `check` command.

use std::path::Path;

use crate::error::quoted;
use crate::{Answer, Instance, Number, ReadOptions, SavedAnswer, VariableValue};

use super::args::Source;
use super::destination::Destination;
use super::failure::{Failure, INFEASIBLE_STATUS, tell};
use super::summary;

#[derive(serde::Serialize)]
struct Verdict {
    objective: Number,
    feasible: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    broken: Vec<crate::Breach>,
}

pub fn run(
    source: &Source,
    answer: &Path,
    reading: ReadOptions,
    json: bool,
) -> Result<u8, Failure> {
    let saved = SavedAnswer::read(answer)?;
    let mut reading = source.options(reading);
    saved.complete(&mut reading);
    let input = source.read(reading)?;
    let answer = saved.check(&input.instance)?;
    if let Some(warning) = other_derived_values(&saved, &input.instance, &answer) {
        tell("warning", &warning);
    }
    Destination::Stdout.write(|to| {
        if json {
            serde_json::to_writer(
                &mut *to,
                &Verdict {
                    objective: answer.objective,
                    feasible: answer.is_feasible(),
                    broken: input.instance.breaches(&answer).collect(),
                },
            )?;
            writeln!(to)
        } else {
            writeln!(to, "read     {} as {}: {}", input.name, input.format, input.reading())?;
            writeln!(to, "problem  {}", input.instance)?;
            writeln!(to, "value    {}", summary::value(&answer))?;
            summary::breaches(&input, &answer)
                .iter()
                .try_for_each(|it| writeln!(to, "breaks   {it}"))
        }
    })?;
    Ok(if answer.is_feasible() { 0 } else { INFEASIBLE_STATUS })
}

/// A warning if the file gives derived variables other values than `answer` does.
fn other_derived_values(
    saved: &SavedAnswer,
    instance: &Instance,
    answer: &Answer,
) -> Option<String> {
    let (file, labels) = saved.labels()?;
    let derived = instance.values(answer).skip(instance.labels(answer).count());
    let mut differing = derived.filter_map(|(name, value)| {
        let (VariableValue::Number(value), text) = (value, labels.get(&name.to_string())?) else {
            return None;
        };
        let is_near = |saved: f64| (saved - value.to_f64()).abs() <= 1e-6 * saved.abs().max(1.0);
        (!text.replace(',', ".").trim().parse().is_ok_and(is_near)).then_some((name, text, value))
    });
    let (name, text, value) = differing.next()?;
    let more = match differing.count() {
        0 => String::new(),
        count => format!(", as for {count} more"),
    };
    let (name, text) = (quoted(&name.to_string()), quoted(text));
    Some(format!("{file}: {name} is derived, and counts as {value}, not {text}{more}"))
}
