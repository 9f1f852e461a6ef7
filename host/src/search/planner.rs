//! The default search: a colony for each landscape, and a budget shared among them.

use polychoice_core::{Inertial, Integer, Score};

use super::budget::Budget;
use super::colony::{Colony, Ticket};
use super::crew::Crew;
use super::driver::{Strategy, drive};
use super::pieces;
use super::view::View;
use crate::error::Result;
use crate::instance::counted;
use crate::landscape::components::{self, Piece};
use crate::run::{PRESOLVE, Run};
use crate::switches::rewrite;
use crate::technique::{Harvest, Job, Move, Team};
use crate::tuning::{
    CONVINCING_FACTOR, CONVINCING_WORK, LEADER_SHARE, MOST_PIECES, POOL_CAPACITY, WORK_A_PIECE,
};
use crate::{Sense, StopReason};

/// Any one of the `views` holds an optimum, unless they are the two of a point set.
pub(crate) fn pooled_search(run: &Run, views: &[View], budget: Budget) -> Result<()> {
    if let Some(view) = views.iter().find(|view| view.landscape.profile().groups == 0) {
        run.note("search", "nothing is left".into());
        view.outlet.offer(run, &view.landscape.candidate(Vec::new()), PRESOLVE);
        run.prove_in_doubles();
        return Ok(());
    }
    let crew = crew_for(run, views)?;
    if let Some((pieces, teams)) = split(run, views, &budget)? {
        return pieces::search(run, &views[0], &pieces, &teams, crew, budget);
    }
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
    let horizon = (!budget.counts_trials).then(|| budget.horizon(run));
    let colonies = teams
        .iter()
        .map(|(view, team)| Colony::new(run, &*view.landscape, view.starts.clone(), team, horizon));
    let (colonies, views) =
        (colonies.collect::<Result<_>>()?, teams.iter().map(|it| it.0).collect());
    let planner = Planner { run, budget, views, colonies, work: 0.0, last_change: (0, 0.0) };
    drive(run, crew, planner, in_flight, |worker, (colony, ticket)| {
        let harvest = ticket.job.run(&*teams[colony].0.landscape, worker)?;
        Ok((colony, ticket, harvest))
    })
}

/// The pieces of the only view, and their teams. A number of trials, and the next best answers, are
/// those of the whole.
fn split(run: &Run, views: &[View], budget: &Budget) -> Result<Option<(Vec<Piece>, Vec<Team>)>> {
    let (switches, is_wanted) =
        (run.options.switches(), !budget.counts_trials && run.options.top == 1);
    let ([view], true) = (views, is_wanted && run.allows(rewrite::COMPONENTS)) else {
        return Ok(None);
    };
    let most = MOST_PIECES.min((budget.horizon(run) / WORK_A_PIECE) as usize);
    let pieces = components::pieces(&*view.landscape, most, switches)?;
    let teams = Vec::from_iter(pieces.iter().map(|it| Team::new(&*it.landscape, switches)));
    if pieces.is_empty() || teams.iter().any(|team| team.pacemaker().is_none()) {
        return Ok(None);
    }
    run.note(rewrite::COMPONENTS, counted(pieces.len(), "independent piece", "independent pieces"));
    let mut names = Vec::new();
    for name in teams.iter().flat_map(Team::names) {
        names.extend((!names.contains(&name)).then_some(name));
    }
    run.note(
        "search",
        format!("{} groups, by {}", view.landscape.profile().groups, names.join(", ")),
    );
    names.into_iter().for_each(|name| run.enlist(name));
    Ok(Some((pieces, teams)))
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

struct Planner<'a> {
    run: &'a Run,
    budget: Budget,
    views: Vec<&'a View<'a>>,
    /// One for each view.
    colonies: Vec<Colony<'a>>,
    /// Of the jobs that have ended.
    work: f64,
    /// How often the run's answers have changed, and the work by then.
    last_change: (u64, f64),
}

impl Planner<'_> {
    /// Whether independent jobs keep finding the best value, and nothing has changed for long.
    fn has_converged(&mut self) -> bool {
        let changes = self.run.changes();
        if changes != self.last_change.0 {
            self.last_change = (changes, self.work);
        }
        let is_settled = |(colony, view): (&Colony, &&View)| {
            colony.has_converged(0.0) && view.outlet.has_best(self.run)
        };
        self.work >= CONVINCING_WORK.max(CONVINCING_FACTOR * self.last_change.1)
            && self.colonies.iter().zip(&self.views).any(is_settled)
    }

    /// In units that all colonies share.
    fn best_of(&self, colony: usize) -> Option<Score<f64>> {
        let (Score { value, violations }, units) =
            (self.colonies[colony].best()?, self.views[colony].outlet.units);
        let value = units.map_or(value, |units| units.unit.signum() * units.objective(value));
        Some(Score { value, violations })
    }

    fn pass_on(&self, colony: usize, job: &Job, harvest: &Harvest) {
        let (run, outlet) = (self.run, &self.views[colony].outlet);
        if job.kind == Move::Fresh {
            outlet.note_values(run, &harvest.trials);
        }
        harvest.stages.iter().for_each(|(answer, finder)| outlet.offer(run, answer, finder));
        outlet.offer(run, &harvest.child, harvest.finder);
        if run.options.top > 1 {
            harvest
                .trials
                .iter()
                .for_each(|trial| outlet.offer(run, trial, job.lead.technique.name()));
        }
        if self.colonies[colony].is_proven_by(harvest) {
            run.prove_in_doubles();
        }
    }
}

impl Strategy for Planner<'_> {
    type Job = (usize, Ticket);
    type Outcome = (usize, Ticket, Harvest);

    fn plan(&mut self) -> Option<Self::Job> {
        let leads = |colony: usize| {
            let mut rivals = (0..self.colonies.len()).filter_map(|it| self.best_of(it));
            self.best_of(colony)
                .is_some_and(|own| rivals.all(|other| !other.beats(&own, Sense::Minimize)))
        };
        let lag =
            |it: usize| self.colonies[it].spent() / if leads(it) { LEADER_SHARE } else { 1.0 };
        let lags = (0..self.colonies.len()).map(lag);
        let (colony, _) = lags.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        let horizon = if self.budget.counts_trials {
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
        let run = self.run;
        self.budget.settle(run, &ticket.job, &harvest);
        self.work += harvest.work;
        self.pass_on(colony, &ticket.job, &harvest);
        self.colonies[colony].absorb(ticket, harvest);
        run.check_patience();
        if self.budget.may_converge && self.has_converged() {
            run.stop(Ok(StopReason::Converged));
        }
    }
}
