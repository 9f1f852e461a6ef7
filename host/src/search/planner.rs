//! The default search: a colony for each landscape, and a budget shared among them.

use polychoice_core::{Inertial, Integer};

use super::budget::Budget;
use super::colony::{Colony, Ticket};
use super::crew::Crew;
use super::driver::{Strategy, drive};
use super::view::View;
use crate::Sense;
use crate::error::Result;
use crate::run::{PRESOLVE, Run};
use crate::technique::{Harvest, Lead, Team};
use crate::tuning::{FIRST_SHARE, LEADER_SHARE, POOL_CAPACITY, USEFUL_SWEEPS};

/// Any one of the `views` holds an optimum, unless they are the two of a point set.
pub(crate) fn pooled_search(run: &Run, views: &[View], budget: Budget) -> Result<()> {
    if let Some(view) = views.iter().find(|view| view.landscape.profile().groups == 0) {
        run.note("search", "nothing is left".into());
        view.outlet.offer(run, &view.landscape.candidate(Vec::new()), PRESOLVE);
        run.prove_in_doubles();
        return Ok(());
    }
    let crew = crew_for(run, views)?;
    let teams =
        views.iter().map(|view| (view, Team::new(&*view.landscape, run.options.switches())));
    let teams: Vec<_> = teams.filter(|(_, team)| team.pacemaker().is_some()).collect();
    let Some((first, _)) = teams.first() else {
        run.note("search", "no technique that is allowed applies".into());
        run.note_no_technique();
        return Ok(());
    };
    note_teams(run, &teams);

    // More jobs in flight keep more cores busy, but each is planned with less knowledge.
    let jobs = budget.trial_limit.map_or(0, |it| it / first.landscape.profile().trials.batch);
    let in_flight = budget.is_reproducible().then_some((jobs / 16).clamp(4, 256) as usize);
    let colonies = teams.iter().map(|(view, team)| {
        let sizes = view.landscape.profile().trials;
        // A number of trials says nothing of the time at hand, so they are neither short nor very long.
        let lengths = match (budget.trial_limit, team.pacemaker()) {
            (None, Some(lead)) => shortest(lead, budget.horizon(run))..sizes.longest,
            _ => sizes.counted..8 * sizes.counted,
        };
        Colony::new(run, view, team, lengths)
    });
    let colonies = colonies.collect::<Result<_>>()?;
    let planner = Planner { run, budget, colonies };
    drive(run, crew, planner, in_flight, |worker, (colony, ticket)| {
        let harvest = ticket.job.run(&*teams[colony].0.landscape, worker)?;
        Ok((colony, ticket, harvest))
    })
}

/// Each thread may work on any of the `views`.
fn crew_for(run: &Run, views: &[View]) -> Result<Crew> {
    let shapes = views.iter().map(|view| view.landscape.shape()).collect::<Result<Vec<_>>>()?;
    let (mut job_bytes, mut pool_bytes) = (0, 0);
    for profile in views.iter().map(|view| view.landscape.profile()) {
        let answer_bytes = 4 * profile.groups as u64;
        job_bytes = job_bytes.max(3 * profile.trials.batch * answer_bytes + 4 * profile.bytes);
        pool_bytes = pool_bytes.max(2 * POOL_CAPACITY as u64 * answer_bytes);
    }
    let words = |simd| {
        let of_shape =
            |&it| Inertial::workspace_words(it, simd).max(Integer::workspace_words(it, simd));
        shapes.iter().map(of_shape).max().unwrap_or(0)
    };
    Crew::fitting(run, &words, job_bytes, pool_bytes)
}

fn note_teams(run: &Run, teams: &[(&View, Team)]) {
    let line = |(view, team): &(&View, Team)| {
        let names = Vec::from_iter(team.names()).join(", ");
        format!("{} groups, by {names}", view.landscape.profile().groups)
    };
    let mut lines = Vec::from_iter(teams.iter().map(line));
    lines.dedup();
    lines.into_iter().for_each(|line| run.note("search", line));
    teams.iter().flat_map(|(_, team)| team.names()).for_each(|name| run.enlist(name));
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
    budget: Budget,
    colonies: Vec<Colony<'a>>,
}

impl Strategy for Planner<'_> {
    type Job = (usize, Ticket);
    type Outcome = (usize, Ticket, Harvest);

    fn plan(&mut self) -> Option<Self::Job> {
        let leads = |colony: &Colony| {
            let mut rivals = self.colonies.iter().filter_map(Colony::best);
            colony.best().is_some_and(|own| rivals.all(|other| !other.beats(&own, Sense::Minimize)))
        };
        let lag = |colony: &Colony| colony.spent() / if leads(colony) { LEADER_SHARE } else { 1.0 };
        let lags = self.colonies.iter().map(lag);
        let (colony, _) = lags.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        let horizon = if self.budget.trial_limit.is_some() {
            f64::MAX
        } else {
            // A long job leaves the other colonies their time.
            self.budget.horizon(self.run) / self.colonies.len() as f64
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
        self.colonies[colony].absorb(run, ticket, harvest);
    }
}
