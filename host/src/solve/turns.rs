//! Searching a model that holds constraints as penalties: in turns without them, and as it is written.

use std::time::Duration;

use super::plan;
use crate::error::Result;
use crate::recognise::Restated;
use crate::run::{FIRST_GUESS, Run, thread_builder, thread_failure};
use crate::tuning::TURNS;
use crate::{Instance, Options, Solution, StopReason};

/// How often the answers of a turn are passed on.
const RELAY_PERIOD: Duration = Duration::from_micros(500);

pub(super) fn search(restated: &Restated, run: &Run) -> Result<()> {
    let Options { time_limit, trials, .. } = run.options;
    let (mut spent, mut is_promising, mut own_starts) = (0.0, true, Vec::new());
    let (mut reasons, mut trials_left) = (Vec::new(), trials);
    for (turn, share) in TURNS.into_iter().cycle().enumerate() {
        if turn > 0 && turn % TURNS.len() == 0 {
            // Each turn has a share of the patience, so they come round again until the whole has none.
            trials_left = trials.map(|all| all.saturating_sub(run.trials()));
            if trials_left == Some(0) || !reasons.contains(&StopReason::Patience) {
                break;
            }
            (spent, reasons) = (0.0, Vec::new());
        }
        let (before, best) = (
            run.answers().first().map(|it| it.score()),
            run.answers().into_iter().map(|it| it.assignment),
        );
        let starts = if turn == 0 { run.options.starts.clone() } else { best.collect() };
        if turn % 2 == 0 && is_promising {
            own_starts.extend(starts.iter().map(|start| restated.restrict(start)));
            let solution = take_turn(
                run,
                &restated.instance,
                turn,
                ([spent, spent + share], trials_left),
                own_starts.clone(),
                &|it| restated.lift(it),
            )?;
            is_promising = !solution.exact && solution.impossible.is_none();
            reasons.push(solution.stop_reason);
            own_starts = solution.answers().map(|it| it.assignment.clone()).collect();
        } else {
            let solution = take_turn(
                run,
                &run.instance,
                turn,
                ([spent, spent + share], trials_left),
                starts,
                &<[u32]>::to_vec,
            )?;
            is_promising &= before
                .is_none_or(|before| !solution.best.score().beats(&before, run.instance.sense()));
            reasons.push(solution.stop_reason);
            if solution.exact {
                run.prove_optimal();
            }
        }
        spent += share;
        if run.answers().first().map(|it| it.score()) != before {
            // When within the turn that was depends on timing.
            run.renew_patience();
        }
        run.check_patience();
        run.check_clock();
        if run.is_stopped() {
            break;
        }
    }
    // Turns that are left to the clock end a moment before it does.
    if run.has_techniques() && time_limit.is_some() && trials.is_none() {
        run.stop(Ok(StopReason::Time));
    } else if reasons.contains(&StopReason::Converged) && !reasons.contains(&StopReason::Budget) {
        run.stop(Ok(StopReason::Converged));
    }
    Ok(())
}

/// Searches `instance` from one share of the run's budget to another, and offers what it finds.
fn take_turn(
    run: &Run,
    instance: &Instance,
    turn: usize,
    (shares, trials): ([f64; 2], Option<u64>),
    starts: Vec<Vec<u32>>,
    lift: &dyn Fn(&[u32]) -> Vec<u32>,
) -> Result<Solution> {
    // The later turns repeat the plans of the first two.
    let is_new = turn < 2;
    if is_new {
        run.note("turn", ["without the penalties", "as written"][turn].into());
    }
    let part = run.part(instance, turn, shares, trials, starts);
    part.begin();
    let relay = |spent: f64| {
        let records = part.take_records();
        run.follow(&part, shares[0] + spent * (shares[1] - shares[0]), is_new);
        records.into_iter().for_each(|(record, finder)| run.offer(lift(&record), finder));
    };
    std::thread::scope(|scope| {
        let search = || part.finish(|part| plan::follow(part).map(drop));
        thread_builder().spawn_scoped(scope, search).map_err(thread_failure)?;
        while let Some(progress) = part.wait(RELAY_PERIOD) {
            relay(progress.spent);
            part.check_clock();
            if run.is_stopped() {
                part.stop(Ok(StopReason::Time));
            }
        }
        relay(1.0);
        // The error gets the whole run's answers in place of these.
        let solution = part.solution(false)?;
        let finder = solution.improvements.last().map_or(FIRST_GUESS, |it| it.technique);
        solution.answers().for_each(|answer| run.offer(lift(&answer.assignment), finder));
        Ok(solution)
    })
}
