//! The default search: a colony for each landscape, and a budget shared among them.

use polychoice_core::{Inertial, Integer};

use super::budget::Budget;
use super::colony::{Colony, Ticket};
use super::crew::Crew;
use super::driver::{Strategy, drive};
use super::view::View;
use crate::error::Result;
use crate::run::{PRESOLVE, Run};
use crate::technique::{Harvest, Lead, Move, Team};
use crate::tuning::{FIRST_SHARE, LEADER_SHARE, POOL_CAPACITY, USEFUL_SWEEPS};

/// All `views` are of one kind and size.
pub(crate) fn pooled_search(run: &Run, views: &[View], budget: Budget) -> Result<()> {
    let (landscape, profile) = (&*views[0].landscape, views[0].landscape.profile());
    if profile.groups == 0 {
        run.note("search", "nothing is left".into());
        views[0].outlet.offer(run, &landscape.candidate(Vec::new()), PRESOLVE);
        run.prove_in_doubles();
        return Ok(());
    }
    let (shape, sizes, answer_bytes) =
        (landscape.shape()?, profile.trials, 4 * profile.groups as u64);
    let crew = Crew::fitting(
        run,
        &|simd| Inertial::workspace_words(shape, simd).max(Integer::workspace_words(shape, simd)),
        3 * sizes.batch * answer_bytes + 4 * profile.bytes,
        2 * POOL_CAPACITY as u64 * answer_bytes,
    )?;
    let team = Team::new(landscape, run.options.switches());
    let Some(pacemaker) = team.pacemaker() else {
        run.note("search", "no technique that is allowed applies".into());
        run.note_no_technique();
        return Ok(());
    };
    let names: Vec<_> = team.names().collect();
    run.note("search", format!("{} groups, by {}", profile.groups, names.join(", ")));
    names.into_iter().for_each(|name| run.enlist(name));

    // More jobs in flight keep more cores busy, but each is planned with less knowledge.
    let jobs = budget.trial_limit.map_or(0, |trials| trials / sizes.batch);
    let in_flight = budget.is_reproducible().then_some((jobs / 16).clamp(4, 256) as usize);
    // A number of trials says nothing of the time at hand, so they are neither short nor very long.
    let lengths = match budget.trial_limit {
        Some(_) => sizes.counted..8 * sizes.counted,
        None => shortest(pacemaker, budget.horizon(run))..sizes.longest,
    };
    let colonies = views.iter().map(|view| Colony::new(run, view, &team, lengths.clone()));
    let planner = Planner { run, views, budget, colonies: colonies.collect::<Result<_>>()? };
    drive(run, crew, planner, in_flight, |worker, (colony, ticket)| {
        let harvest = ticket.job.run(&*views[colony].landscape, worker)?;
        Ok((colony, ticket, harvest))
    })
}

/// The length of the first trials, which end well within `horizon`.
fn shortest(Lead { cost, .. }: &Lead, horizon: f64) -> u32 {
    let affordable = (FIRST_SHARE * horizon / cost.sweep) as u32;
    // The shortest trials end no better than the greedy answer, so they may take more.
    let least = affordable.saturating_mul(3).clamp(2, USEFUL_SWEEPS);
    affordable.max(least).min(cost.first_sweeps)
}

struct Planner<'a> {
    run: &'a Run,
    views: &'a [View<'a>],
    budget: Budget,
    colonies: Vec<Colony<'a>>,
}

impl Strategy for Planner<'_> {
    type Job = (usize, Ticket);
    type Outcome = (usize, Ticket, Harvest);

    fn plan(&mut self) -> Option<Self::Job> {
        let leads = |colony: &Colony| {
            let mut rivals = self.colonies.iter().filter_map(Colony::best);
            colony.best().is_some_and(|own| rivals.all(|other| !other.beats(own)))
        };
        let lag = |colony: &Colony| colony.spent() / if leads(colony) { LEADER_SHARE } else { 1.0 };
        let lags = self.colonies.iter().map(lag);
        let (colony, _) = lags.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        let horizon = if self.budget.trial_limit.is_some() {
            f64::MAX
        } else {
            self.budget.horizon(self.run)
        };
        let mut ticket = self.colonies[colony].plan(horizon);
        ticket.job.trials = self.budget.take(ticket.job.lead.cost.trials, ticket.job.estimate)?;
        Some((colony, ticket))
    }

    fn absorb(&mut self, (colony, ticket, harvest): Self::Outcome) {
        let (run, job) = (self.run, &ticket.job);
        self.budget.charge(harvest.work - job.estimate);
        run.count_trials(job.trials.end - job.trials.start, self.budget.spent());
        harvest.shifts.iter().for_each(|shift| run.count_job(shift.name, shift.work));
        if job.kind == Move::Fresh {
            self.views[colony].outlet.note_values(run, &harvest.trials);
        }
        self.colonies[colony].absorb(run, ticket, harvest);
    }
}
