//! The `check` command.

use std::path::Path;

use crate::error::quoted;
use crate::number::Decimal;
use crate::output::Explanation;
use crate::output::account::{self, Fact};
use crate::{Answer, Instance, Move, NamedValue, Number, ReadOptions, SavedAnswer, VariableValue};

use super::args::Source;
use super::destination::Destination;
use super::failure::{Failure, INFEASIBLE_STATUS, tell};
use super::summary;

/// More moves are left to `--json`.
const MOST_MOVES: usize = 40;

#[derive(serde::Serialize)]
struct Verdict {
    objective: Number,
    feasible: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    broken: Vec<crate::Breach>,
    #[serde(flatten)]
    explanation: Explanation,
}

#[derive(serde::Serialize)]
struct Comparison<'a> {
    from: Verdict,
    to: Verdict,
    /// In the objective.
    difference: Number,
    moves: Vec<Move<'a>>,
}

impl Verdict {
    fn new(instance: &Instance, answer: &Answer) -> Self {
        let (broken, explanation) =
            (instance.breaches(answer).collect(), Explanation::new(instance, answer));
        Self { objective: answer.objective, feasible: answer.is_feasible(), broken, explanation }
    }
}

pub fn run(
    source: &Source,
    (answer, other): (&Path, Option<&Path>),
    reading: ReadOptions,
    json: bool,
) -> Result<u8, Failure> {
    let (saved, later) = (SavedAnswer::read(answer)?, other.map(SavedAnswer::read).transpose()?);
    let mut reading = source.options(reading);
    saved.complete(&mut reading);
    later.iter().for_each(|later| later.complete(&mut reading));
    let input = source.read(reading)?;
    let instance = &input.instance;
    let checked = |saved: &SavedAnswer| {
        let answer = saved.check(instance)?;
        other_derived_values(saved, instance, &answer).iter().for_each(|it| tell("warning", it));
        Ok::<_, Failure>(answer)
    };
    let (answer, later) = (checked(&saved)?, later.as_ref().map(checked).transpose()?);
    Destination::Stdout.write(|to| {
        let verdict = Verdict::new(instance, &answer);
        let comparison = later.as_ref().map(|later| Comparison {
            from: Verdict::new(instance, &answer),
            to: Verdict::new(instance, later),
            difference: Decimal::sum(later.objective, -answer.objective),
            moves: instance.moves(&answer, later).collect(),
        });
        if json {
            match &comparison {
                Some(comparison) => serde_json::to_writer(&mut *to, comparison)?,
                None => serde_json::to_writer(&mut *to, &verdict)?,
            }
            return writeln!(to);
        }
        writeln!(to, "read     {} as {}: {}", input.name, input.format, input.reading())?;
        writeln!(to, "problem  {instance}")?;
        match later.as_ref().zip(comparison) {
            Some((later, comparison)) => {
                let (before, after) = (summary::value(&answer), summary::value(later));
                writeln!(to, "value    {before} -> {after}{}", in_brackets(comparison.difference))?;
                // A box has no variables that could move.
                let is_box = instance.anchored_box(later).is_some();
                summary::write_facts(to, comparison.facts().into_iter().filter(|_| !is_box))?;
            }
            None => {
                writeln!(to, "value    {}", summary::value(&answer))?;
                summary::write_facts(to, account::of_answer(instance, &answer))?;
            }
        }
        let broken = instance.first_breaches(later.as_ref().unwrap_or(&answer));
        broken.iter().try_for_each(|it| writeln!(to, "breaks   {it}"))
    })?;
    Ok(if later.as_ref().unwrap_or(&answer).is_feasible() { 0 } else { INFEASIBLE_STATUS })
}

fn in_brackets(difference: Number) -> String {
    match difference {
        _ if difference == Number::ZERO => " (the same)".into(),
        _ if difference > Number::ZERO => format!(" (+{difference})"),
        _ => format!(" ({difference})"),
    }
}

impl Comparison<'_> {
    fn facts(&self) -> Vec<Fact> {
        let (from, to) = (&self.from.explanation, &self.to.explanation);
        let change = |(from, to): (&NamedValue, &NamedValue)| {
            let difference = Decimal::sum(to.value, -from.value);
            format!("{}: {} -> {}{}", from.name, from.value, to.value, in_brackets(difference))
        };
        let goals = from.goals.iter().zip(&to.goals).map(|it| ("goal", change(it)));
        let costs = from
            .costs
            .iter()
            .zip(&to.costs)
            .filter(|it| it.0 != it.1)
            .map(|it| ("cost", change(it)));
        let moves = self
            .moves
            .iter()
            .take(MOST_MOVES)
            .map(|it| ("moved", format!("{}: {} -> {}", it.variable, it.from, it.to)));
        let rest = match self.moves.len() {
            0 => Some("nothing".into()),
            all => (all > MOST_MOVES).then(|| format!("and {} more: use --json", all - MOST_MOVES)),
        };
        goals.chain(costs).chain(moves).chain(rest.map(|it| ("moved", it))).collect()
    }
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
