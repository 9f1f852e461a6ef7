//! Goals by rank. Each in turn is the objective, while rows keep the earlier ones as good as they got.

use super::series::Series;
use super::supervisor::{Observer, supervise};
use crate::error::Result;
use crate::instance::{Kind, Statement};
use crate::{Instance, Method, Options, PlanStep, Solution, StopReason};

pub(super) fn solve(
    instance: &Instance,
    options: &Options,
    observer: &mut Observer,
) -> Result<Solution> {
    let Kind::Model(model) = &*instance.0 else { return supervise(instance, options, observer) };
    let mut options = std::borrow::Cow::Borrowed(options);
    if !model.earlier.is_empty() && options.method == Method::AUTO {
        options.to_mut().starts.push(model.first_guess());
    }
    if model.goals.is_empty() {
        return supervise(instance, &options, observer);
    }
    let ranks = model.goals.len() + usize::from(model.has_objective());
    let (mut series, mut plan, mut unproven) = (Series::new(instance, &options), Vec::new(), None);
    let (mut rank, mut reached, mut is_retry) = (0, None::<Solution>, false);
    let mut solution = loop {
        let mut own = options.clone().into_owned();
        own.starts.extend(reached.iter().map(|it| it.best.assignment.clone()));
        own.target = own.target.filter(|_| rank == model.goals.len());
        own.top = if rank + 1 == ranks { own.top } else { 1 };
        let earlier =
            reached.as_ref().map_or_else(|| model.first_guess(), |it| it.best.assignment.clone());
        let variant = model.at_rank(rank, &earlier)?.into();
        // Until something is feasible, no later goal has a use for its share of the time.
        let shares = if is_retry { 1 } else { ranks - rank };
        let (mut solution, is_feasible) =
            series.run(supervise, &variant, (own, shares), observer)?;
        let name = model.goals.get(rank).map_or("the objective", |it| &it.name);
        plan.push(PlanStep { name: "goal", finding: name.into() });
        plan.append(&mut solution.plan);
        is_retry = !is_feasible && !is_retry && solution.stop_reason == StopReason::Time;
        unproven = (!solution.exact && !is_retry).then_some(solution.stop_reason).or(unproven);
        rank += usize::from(is_feasible);
        if rank == ranks || !is_feasible && !is_retry {
            break solution;
        }
        if let Some(reason) = series.end() {
            unproven = Some(reason);
            break solution;
        }
        reached = Some(solution);
    };
    (solution.plan, solution.exact) = (plan, unproven.is_none());
    solution.stop_reason = unproven.unwrap_or(solution.stop_reason);
    if rank <= model.goals.len() {
        // The last run was of a goal, and its bound is none of the objective.
        solution.bound = solution.exact.then_some(solution.best.objective);
    }
    Ok(series.finish(solution))
}
