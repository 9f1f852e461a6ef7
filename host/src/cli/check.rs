//! The `check` command.

use std::path::Path;

use crate::{Number, ReadOptions, SavedAnswer};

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
    if let Some(warning) = saved.other_derived_values(&input.instance, &answer) {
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
