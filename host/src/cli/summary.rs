//! The short account of a run, for people.

use std::io::{self, Write};
use std::time::Duration;

use crate::output::account::{self, Fact};
use crate::{Answer, Input, Solution};

/// An assignment of more variables is left to `-o` and `--json`.
const MOST_SHOWN: usize = 24;

pub fn write(to: &mut dyn Write, input: &Input, solution: &Solution) -> io::Result<()> {
    let Solution { best, exact, found_after, elapsed, trials, .. } = solution;
    writeln!(to, "read     {} as {}: {}", input.name, input.format, input.reading())?;
    writeln!(to, "problem  {}", solution.problem(&input.instance))?;
    let standing = solution.standing(&input.instance);
    writeln!(to, "value    {} ({standing}), after {}", value(best), time(*found_after))?;
    if let Some(bound) = solution.upper_bound.filter(|_| !exact) {
        writeln!(to, "at most  {bound} (proven)")?;
    }
    solution.bound_and_gap().iter().try_for_each(|bound| writeln!(to, "bound    {bound}"))?;
    write_facts(to, account::of_answer(&input.instance, best))?;
    write_facts(to, solution.diagnosis.iter().flat_map(account::of_diagnosis))?;
    writeln!(to, "answer   {}", choices(input, best))?;
    for (answer, place) in solution.runners_up.iter().zip(2..) {
        let goals: String =
            input.instance.goals(answer).iter().map(|it| format!("{}, then ", it.value)).collect();
        writeln!(
            to,
            "{:<8} {goals}{}: {}",
            format!("no. {place}"),
            value(answer),
            choices(input, answer)
        )?;
    }
    let why = solution.stop_reason;
    let how =
        format!("{}, {}, seed {}", solution.method.label(), solution.simd.name(), solution.seed);
    writeln!(to, "stopped  {why}, after {} and {trials} trials ({how})", time(*elapsed))
}

pub fn write_facts(to: &mut dyn Write, facts: impl IntoIterator<Item = Fact>) -> io::Result<()> {
    // Names come from the file, and must not drive the terminal.
    facts.into_iter().try_for_each(|(key, text)| {
        writeln!(to, "{key:<8} {}", text.replace(char::is_control, "?"))
    })
}

pub fn value(answer: &Answer) -> String {
    match answer.violations {
        0 => answer.objective.to_string(),
        1 => format!("{} with 1 hard constraint broken", answer.objective),
        broken => format!("{} with {broken} hard constraints broken", answer.objective),
    }
}

fn choices(input: &Input, answer: &Answer) -> String {
    if let Some(region) = input.instance.anchored_box(answer) {
        let corner: Vec<_> =
            region.corner.iter().take(MOST_SHOWN).map(|x| format!("{x:.6}")).collect();
        let (kind, fault) = if region.closed { ("closed", "many") } else { ("open", "few") };
        let more = if region.corner.len() > MOST_SHOWN { ", ..." } else { "" };
        return format!(
            "the {kind} box up to ({}{more}) holds too {fault} points",
            corner.join(", ")
        );
    }
    let pairs = input.instance.values(answer).take(MOST_SHOWN + 1);
    let pairs: Vec<_> = pairs.map(|(name, value)| format!("{name}={value}")).collect();
    match pairs.len() {
        0 => "empty".into(),
        // Names come from the file, and must not drive the terminal.
        1..=MOST_SHOWN => pairs.join(" ").replace(char::is_control, "?"),
        _ => "too long to show here; -o FILE or --json gives it".into(),
    }
}

fn time(duration: Duration) -> String {
    match duration.as_secs_f64() {
        seconds if seconds < 1.0 => format!("{:.1} ms", 1e3 * seconds),
        seconds => format!("{seconds:.2} s"),
    }
}
