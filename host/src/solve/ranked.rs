//! Goals by rank. Each in turn is the objective, while rows keep the earlier ones as good as they got.

use super::series::Series;
use super::supervisor::{Observer, supervise};
use crate::error::Result;
use crate::instance::{Kind, Statement};
use crate::{Instance, Method, Model, Options, PlanStep, Solution, StopReason};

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
    let mut series = Series::new(instance, &options);
    let mut best = pass(model, &options, &mut series, observer)?;
    // Time that later goals did not need goes back to those that are not proven.
    let is_timed = !options.counts_trials() && options.patience.is_none();
    while is_timed
        && best.stop_reason == StopReason::Time
        && best.best.is_feasible()
        && series.end().is_none()
    {
        let again = options.clone().into_owned().with_start(best.best.assignment.clone());
        let next = pass(model, &again, &mut series, observer)?;
        if next.exact || instance.prefers(&next.best, &best.best) {
            best = next;
        } else if next.stop_reason == StopReason::Interrupted {
            best.stop_reason = next.stop_reason;
        }
    }
    Ok(series.finish(best))
}

/// A run for each goal, and one for the objective.
fn pass(
    model: &Model,
    options: &Options,
    series: &mut Series,
    observer: &mut Observer,
) -> Result<Solution> {
    let ranks = model.goals.len() + usize::from(model.has_objective());
    let (mut plan, mut unproven, mut proven_ranks) = (Vec::new(), None, 0);
    let (mut rank, mut reached, mut is_retry) = (0, None::<Vec<u32>>, false);
    let mut solution = loop {
        let mut own = options.clone();
        own.starts.extend(reached.clone());
        own.target = own.target.filter(|_| rank == model.goals.len());
        own.top = if rank + 1 == ranks { own.top } else { 1 };
        let variant = model.at_rank(rank, &reached.unwrap_or_else(|| model.first_guess()))?.into();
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
        proven_ranks = if unproven.is_none() { rank } else { proven_ranks };
        if rank == ranks || !is_feasible && !is_retry {
            break solution;
        }
        if let Some(reason) = series.end() {
            unproven = Some(reason);
            break solution;
        }
        reached = Some(solution.best.assignment);
    };
    (solution.plan, solution.exact) = (plan, unproven.is_none());
    solution.stop_reason = unproven.unwrap_or(solution.stop_reason);
    // A goal's bound is none of the objective, and beside a goal that is not proven, a gap would mislead.
    if rank <= model.goals.len() || proven_ranks < model.goals.len() {
        solution.bound = solution.exact.then_some(solution.best.objective);
    }
    Ok(solution)
}
