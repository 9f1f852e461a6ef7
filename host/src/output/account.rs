//! An answer's goals, costs and tight rows, and a diagnosis, in lines for people.

use crate::instance::family;
use crate::{Answer, Diagnosis, Instance, NamedValue};

const MOST_NAMES: usize = 8;

/// A key and its text.
pub(crate) type Fact = (&'static str, String);

/// The first few of `items`, and how many more there are.
fn listed(mut items: impl Iterator<Item = String>, separator: &str) -> String {
    let first = items.by_ref().take(MOST_NAMES).collect::<Vec<_>>().join(separator);
    match items.count() {
        0 => first,
        more => format!("{first}{separator}and {more} more"),
    }
}

/// Many `names`, with those of an array as one.
fn by_arrays(names: impl Iterator<Item = String>, separator: &str) -> String {
    let names: Vec<_> = names.collect();
    let array = |name: &str| match name.split_once('`') {
        Some(("row ", quoted)) => {
            format!("`{}`", family(quoted.trim_end_matches('`')))
        }
        _ => family(name).to_owned(),
    };
    let runs = names.chunk_by(|a, b| names.len() > MOST_NAMES && array(a) == array(b));
    listed(
        runs.map(|run| {
            if run.len() == 1 {
                run[0].clone()
            } else {
                format!("{} rows of {}", run.len(), array(&run[0]))
            }
        }),
        separator,
    )
}

pub(crate) fn of_answer(instance: &Instance, answer: &Answer) -> Vec<Fact> {
    let shown = |NamedValue { name, value }: NamedValue| format!("{name} {value}");
    let mut costs = instance.costs(answer);
    if costs.len() > MOST_NAMES {
        costs.retain(|it| it.value != 0.into());
    }
    let facts = [
        ("goals", listed(instance.goals(answer).into_iter().map(shown), ", then ")),
        ("costs", listed(costs.into_iter().map(shown), ", ")),
        ("tight", by_arrays(instance.tight_rows(answer), ", ")),
    ];
    facts.into_iter().filter(|it| !it.1.is_empty()).collect()
}

pub(crate) fn of_diagnosis(diagnosis: &Diagnosis) -> [Fact; 2] {
    let standing = if diagnosis.is_proven { "proven" } else { "likely" };
    [
        (
            "conflict",
            format!("{} ({standing})", by_arrays(diagnosis.conflict.iter().cloned(), "; ")),
        ),
        ("to mend", listed(diagnosis.loosening.iter().map(ToString::to_string), "; ")),
    ]
}
