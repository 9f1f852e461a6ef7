//! Answers that keep a distance. Each is sought under rows that keep it away from those before.

use super::ranked;
use super::series::Series;
use super::supervisor::Observer;
use crate::error::Result;
use crate::instance::Kind;
use crate::sort::SharedSort;
use crate::{Answer, Error, Group, Instance, Model, Options, Row, Solution, StopReason};

/// A cut keeps its distance under each renaming of its parts, which takes a row.
const MOST_PARTS: usize = 5;

pub(super) fn solve(
    instance: &Instance,
    options: &Options,
    observer: &mut Observer,
) -> Result<Solution> {
    if options.distance == 1 {
        return ranked::solve(instance, options, observer);
    }
    let (mut model, renamings) = as_model(instance)?;
    let (groups, one) = (
        Vec::from_iter((0..model.sizes.len() as u32).map(Group)),
        options.clone().with_top(1).with_distance(1),
    );
    let mut series = Series::new(instance, options);
    let (mut solution, mut is_feasible) =
        series.run(ranked::solve, instance, (one.clone(), options.top), observer)?;
    let mut answers = vec![solution.best.clone()];
    while is_feasible && answers.len() < options.top && series.end().is_none() {
        let last = &answers[answers.len() - 1].assignment;
        for renaming in &renamings {
            let choice = |group: &Group| {
                renaming.get(last[group.index()] as usize).unwrap_or(&last[group.index()])
            };
            let kept =
                Row::named("distance").with_terms(groups.iter().map(|it| (1, it.is(*choice(it)))));
            model.add_row(kept.at_most(groups.len() as i128 - options.distance as i128))?;
        }
        let (own, next) = (one.clone().with_start(last.clone()), model.clone().into());
        let (found, is_apart) =
            series.run(ranked::solve, &next, (own, options.top - answers.len()), observer)?;
        is_feasible = is_apart;
        if is_apart && instance.prefers(&found.best, &solution.best) {
            (solution.best, solution.found_after) = (found.best.clone(), found.found_after);
            solution.improvements.extend(found.improvements.last());
        }
        if is_apart && found.stop_reason != StopReason::Optimal {
            solution.stop_reason = found.stop_reason;
        }
        answers.extend(is_apart.then_some(found.best));
    }
    solution.stop_reason = series.end().unwrap_or(solution.stop_reason);
    answers.order_by(|a: &Answer, b: &Answer| instance.prefers(b, a).cmp(&instance.prefers(a, b)));
    solution.runners_up =
        answers.into_iter().filter(|it| it.assignment != solution.best.assignment).collect();
    Ok(series.finish(solution))
}

/// The instance as a model, and the ways in which choices can be renamed without changing an answer.
fn as_model(instance: &Instance) -> Result<(Model, Vec<Vec<u32>>)> {
    match &*instance.0 {
        Kind::Model(model) => Ok(((**model).clone(), vec![Vec::new()])),
        Kind::Dense(model) => Ok((model.spelt_out()?, vec![Vec::new()])),
        Kind::Cut(cut) if cut.parts <= MOST_PARTS => {
            let renamings = (0..cut.parts as u32).fold(vec![Vec::new()], |shorter, part| {
                let longer = |own: Vec<u32>| {
                    (0..=own.len()).map(move |at| [&own[..at], &[part], &own[at..]].concat())
                };
                shorter.into_iter().flat_map(longer).collect()
            });
            Ok((cut.as_model(cut.parts)?, renamings))
        }
        Kind::Cut(_) => Err(Error::unsupported(format!(
            "a distance between cuts takes at most {MOST_PARTS} parts"
        ))),
        Kind::Points(_) => {
            Err(Error::unsupported("there is no distance between the boxes of a point set"))
        }
    }
}
