//! The short account of a run, for people.

use std::io::{self, Write};
use std::time::Duration;

use polychoice::{Answer, Input, Sense, Solution, StopReason};

/// An assignment of more variables is left to `-o` and `--json`.
const MOST_SHOWN: usize = 24;

pub fn write(to: &mut dyn Write, input: &Input, solution: &Solution) -> io::Result<()> {
    let Solution { best, exact, found_after, elapsed, trials, .. } = solution;
    writeln!(to, "read     {} as {}: {}", input.name, input.format, input.reading())?;
    writeln!(to, "problem  {}", input.instance)?;
    let standing = match (exact, input.instance.sense()) {
        _ if !best.is_feasible() => "no feasible answer was found",
        (true, _) => "proven optimal",
        (false, Sense::Minimize) => "the least found",
        (false, Sense::Maximize) => "the greatest found",
    };
    writeln!(to, "value    {} ({standing}), after {}", value(best), time(*found_after))?;
    writeln!(to, "answer   {}", choices(input, best))?;
    for (answer, place) in solution.runners_up.iter().zip(2..) {
        writeln!(
            to,
            "{:<8} {}: {}",
            format!("no. {place}"),
            value(answer),
            choices(input, answer)
        )?;
    }
    let why = match solution.stop_reason {
        StopReason::Budget => "the budget of work was spent",
        StopReason::Time => "the time limit passed",
        StopReason::Target => "the target was reached",
        StopReason::Optimal => "nothing can be better",
        _ => "interrupted",
    };
    let how =
        format!("{}, {}, seed {}", solution.method.name(), solution.simd.name(), solution.seed);
    writeln!(to, "stopped  {why}, after {} and {trials} trials ({how})", time(*elapsed))
}

pub fn value(answer: &Answer) -> String {
    match answer.violations {
        0 => answer.objective.to_string(),
        1 => format!("{} with 1 hard constraint broken", answer.objective),
        broken => format!("{} with {broken} hard constraints broken", answer.objective),
    }
}

fn choices(input: &Input, answer: &Answer) -> String {
    let pairs = input.instance.labels(answer).take(MOST_SHOWN + 1);
    let pairs: Vec<_> = pairs.map(|(name, value)| format!("{name}={value}")).collect();
    match pairs.len() {
        0 => "empty".into(),
        // Names come from the file, and must not drive the terminal.
        1..=MOST_SHOWN => pairs.join(" ").replace(char::is_control, "?"),
        _ => "too long to show: use -o FILE or --json".into(),
    }
}

fn time(duration: Duration) -> String {
    match duration.as_secs_f64() {
        seconds if seconds < 1.0 => format!("{:.1} ms", 1e3 * seconds),
        seconds => format!("{seconds:.2} s"),
    }
}
