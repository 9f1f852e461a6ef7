//! The plan, the use of each technique, and the last improvements.

use super::{escaped, figure};
use crate::{Improvement, PlanStep, Solution, TechniqueUse};

const MOST_IMPROVEMENTS: usize = 12;

pub(super) fn figures(solution: &Solution) -> String {
    let step = |PlanStep { name, finding }: &_| format!("<dt>{name}<dd>{}", escaped(finding));
    let technique = |TechniqueUse { name, jobs, share, improvements }: &_| {
        format!("<tr><td>{name}<td>{jobs}<td>{:.1}%<td>{improvements}", 100.0 * share)
    };
    let improvement = |Improvement { elapsed, objective, violations, technique, .. }: &_| {
        format!(
            "<tr><td>{technique}<td>{:.4}<td>{objective}<td>{violations}",
            elapsed.as_secs_f64()
        )
    };
    let all = solution.improvements.len();
    let latest = &solution.improvements[all.saturating_sub(MOST_IMPROVEMENTS)..];
    let plan = format!("<dl>{}</dl>", String::from_iter(solution.plan.iter().map(step)));
    let techniques = format!(
        "<table><tr><th>Technique<th>Jobs<th>Work<th>Improvements{}</table>",
        String::from_iter(solution.techniques.iter().map(technique))
    );
    let improvements = format!(
        "<table><tr><th>Found by<th>Seconds<th>Value<th>Broken{}</table>",
        String::from_iter(latest.iter().map(improvement))
    );
    figure("The plan", &plan, "What was recognised and removed, and what was left to search.")
        + &figure("Techniques", &techniques, "Work is counted, not timed.")
        + &figure("Improvements", &improvements, &format!("The last {} of {all}.", latest.len()))
}
