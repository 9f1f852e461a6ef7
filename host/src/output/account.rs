//! An answer's goals, costs and tight rows, and a diagnosis, in lines for people.

use crate::{Answer, Diagnosis, Instance, Share};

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

pub(crate) fn of_answer(instance: &Instance, answer: &Answer) -> Vec<Fact> {
    let shown = |Share { name, value }: Share| format!("{name} {value}");
    let mut costs = instance.costs(answer);
    if costs.len() > MOST_NAMES {
        costs.retain(|it| it.value != 0.into());
    }
    let facts = [
        ("goals", listed(instance.goals(answer).into_iter().map(shown), ", then ")),
        ("costs", listed(costs.into_iter().map(shown), ", ")),
        ("tight", listed(instance.tight_rows(answer), ", ")),
    ];
    facts.into_iter().filter(|it| !it.1.is_empty()).collect()
}

pub(crate) fn of_diagnosis(diagnosis: &Diagnosis) -> [Fact; 2] {
    let standing = if diagnosis.is_proven { "proven" } else { "likely" };
    [
        ("conflict", format!("{} ({standing})", listed(diagnosis.conflict.iter().cloned(), "; "))),
        ("to mend", listed(diagnosis.loosening.iter().map(ToString::to_string), "; ")),
    ]
}
