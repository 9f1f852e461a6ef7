//! The search on one landscape: which job comes next, and what is learnt from each.

use std::ops::Range;
use std::sync::Arc;

use polychoice_core::Score;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::lengths::Lengths;
use super::pool::{Member, Pool};
use super::portfolio::Portfolio;
use super::view::View;
use crate::error::Result;
use crate::run::Run;
use crate::technique::{Harvest, Job, Lead, Move, Team};
use crate::tuning::*;

const MOVES: [Move; 3] = [Move::Fresh, Move::Reheat, Move::Cross];

pub(super) struct Colony<'a> {
    view: &'a View<'a>,
    team: &'a Team,
    /// A cost that proves an answer optimal, if sums can be trusted that far.
    bound: Option<f64>,
    pool: Pool,
    portfolio: Portfolio,
    /// For each follower and kind of move, how often it has lately paid.
    successes: Vec<[f64; 3]>,
    random: Xoshiro256PlusPlus,
    /// The shortest and the longest trial, in sweeps.
    lengths: Range<u32>,
    /// The work that has gone into each kind of move.
    spent: [f64; 3],
    /// Whether the pool has had a new answer since the last cross.
    may_cross: bool,
    /// For each lead, in sweeps.
    longest_ended: Vec<u32>,
    /// For each lead that learns them.
    learnt: Vec<Option<Lengths>>,
}

/// A job, and what the colony needs when it comes back.
pub(super) struct Ticket {
    pub(super) job: Job,
    /// The numbers of its lead and its followers in the team.
    lead: usize,
    followers: Vec<usize>,
    first_parent: Option<Member>,
}

fn learnt(lead: &Lead, lengths: &Range<u32>) -> Option<Lengths> {
    lead.prospect.learns_length.then(|| Lengths::new(lengths.start))
}

impl<'a> Colony<'a> {
    pub(super) fn new(
        run: &Run,
        view: &'a View,
        team: &'a Team,
        lengths: Range<u32>,
    ) -> Result<Self> {
        let (landscape, mut pool) = (&*view.landscape, Pool::default());
        view.starts
            .iter()
            .for_each(|start| pool.admit(landscape, landscape.candidate(start.clone())));
        let may_prove = run.options.top == 1 && run.precision().suits_doubles();
        let first_chances = team.followers.iter().map(|it| it.chance.map_or(1.0, |it| it.first));
        Ok(Self {
            view,
            team,
            bound: if may_prove { landscape.bound()? } else { None },
            // Starts are crossed first, and reheated next.
            spent: [2.0, 1.0, 0.0].map(|work| work * pool.len() as f64),
            pool,
            portfolio: Portfolio::new(&team.leads),
            successes: first_chances.map(|chance| [chance; 3]).collect(),
            random: Xoshiro256PlusPlus::seed_from_u64(run.options.seed),
            learnt: Vec::from_iter(team.leads.iter().map(|lead| learnt(lead, &lengths))),
            lengths,
            may_cross: true,
            longest_ended: vec![0; team.leads.len()],
        })
    }

    pub(super) fn spent(&self) -> f64 {
        self.spent.iter().sum()
    }

    /// In units that all colonies share.
    pub(super) fn best(&self) -> Option<Score<f64>> {
        let (Score { value, violations }, units) =
            (self.pool.best()?.score, self.view.outlet.units);
        let value = units.map_or(value, |units| units.unit.signum() * units.objective(value));
        Some(Score { value, violations })
    }

    /// The next job, without its trials. One thread can still do the work of the `horizon`.
    pub(super) fn plan(&mut self, horizon: f64) -> Ticket {
        let kind = self.next_move();
        let number = self.portfolio.next(kind != Move::Fresh, self.spent());
        let lead = self.team.leads[number];
        let sweeps = match lead.prospect.is_long {
            true => self.next_long_length(number, horizon),
            false => self.next_length(kind, number),
        };
        let reheat = self.random.random_range(REHEATS);
        let parents = self.next_parents(kind, &lead);
        let followers: Vec<_> =
            (0..self.successes.len()).filter(|&it| self.follows(it, kind)).collect();
        let has_trials = kind != Move::Cross || self.team.crosses_by_trials;
        let estimate = lead.cost.of(if has_trials { sweeps } else { 0 });
        self.portfolio.charge(number, kind != Move::Fresh, if has_trials { estimate } else { 0.0 });
        self.spent[kind as usize] += estimate;
        self.may_cross &= kind != Move::Cross;
        let job = Job {
            kind,
            lead,
            followers: followers.iter().map(|&it| self.team.followers[it]).collect(),
            is_thorough: followers.len() == self.team.followers.len(),
            parents: parents.iter().map(|parent| Arc::clone(&parent.answer)).collect(),
            trials: 0..0,
            sweeps,
            reheat,
            estimate,
        };
        Ticket { job, lead: number, followers, first_parent: parents.into_iter().next() }
    }

    /// The move that is furthest behind its share of the work.
    fn next_move(&self) -> Move {
        let kinds = if self.may_cross && self.team.can_cross() { 3 } else { 2 };
        let possible = MOVES[..kinds.min(1 + self.pool.len())].iter().copied();
        let shares = if self.team.starts_by_learning() { LEARNT_MOVE_SHARES } else { MOVE_SHARES };
        let lag = |kind: &Move| self.spent[*kind as usize] / shares[*kind as usize];
        possible.min_by(|a, b| lag(a).total_cmp(&lag(b))).unwrap_or(Move::Fresh)
    }

    /// Trials grow with the work that is done, so good answers come early and better ones later.
    /// Half of them are shorter, by a random number of halvings.
    fn next_length(&mut self, kind: Move, number: usize) -> u32 {
        let lead = &self.team.leads[number];
        let sweeps_done = self.spent() / lead.cost.sweep;
        if let Some(learnt) = &mut self.learnt[number] {
            if kind == Move::Fresh {
                return learnt
                    .next(((LEARNT_LENGTH_SHARE * sweeps_done) as u32).min(self.lengths.end));
            }
            let sweeps = (LEARNT_REHEAT_LENGTH * f64::from(learnt.best())) as u32;
            return (sweeps >> self.random.random_range(0..2)).max(self.lengths.start.div_ceil(2));
        }
        let fresh = (LENGTH_SHARE * sweeps_done).min(LENGTH_BY_ROOT * sweeps_done.sqrt());
        let affordable = match kind {
            _ if lead.prospect.is_walk => WALK_SHARE * sweeps_done,
            Move::Fresh => fresh,
            _ => REHEAT_LENGTH * fresh,
        };
        let Range { start: shortest, end: longest } = self.lengths;
        let most = ((affordable as u32).clamp(shortest, longest) / shortest).ilog2();
        shortest << if self.random.random() { most } else { self.random.random_range(0..=most) }
    }

    /// A multiple of the longest job that has ended, or all that is left if little would be.
    fn next_long_length(&self, lead: usize, horizon: f64) -> u32 {
        let (cost, Range { start: shortest, end: longest }) =
            (self.team.leads[lead].cost, &self.lengths);
        let left = (horizon - cost.overhead) / cost.sweep;
        let grown = (LONG_GROWTH * f64::from(self.longest_ended[lead])).max(f64::from(*shortest));
        (if left < LONG_GROWTH * grown { left } else { grown } as u32).clamp(1, *longest)
    }

    fn next_parents(&mut self, kind: Move, lead: &Lead) -> Vec<Member> {
        let Self { pool, random, .. } = self;
        match kind {
            Move::Fresh => Vec::new(),
            Move::Reheat if lead.prospect.takes_pairs => {
                let (mut pair, mut others) = (pool.pick(random), pool.sample(random, 2));
                others.retain(|other| !Arc::ptr_eq(&other.answer, &pair[0].answer));
                pair.extend(others.pop());
                pair
            }
            Move::Reheat => pool.pick(random),
            Move::Cross => {
                let is_first = self.spent[Move::Cross as usize] == 0.0;
                let count =
                    if is_first { POOL_CAPACITY } else { random.random_range(2..=POOL_CAPACITY) };
                pool.sample(random, count)
            }
        }
    }

    /// Whether a follower takes part in the next job.
    fn follows(&mut self, follower: usize, kind: Move) -> bool {
        let Some(chance) = self.team.followers[follower].chance else { return true };
        // The first answer should come soon.
        let least = if self.pool.len() > 0 { chance.least } else { 0.0 };
        kind == Move::Cross
            || self.random.random_bool(self.successes[follower][kind as usize].max(least))
    }

    pub(super) fn absorb(&mut self, run: &Run, ticket: Ticket, harvest: Harvest) {
        let (landscape, outlet, job) = (&*self.view.landscape, &self.view.outlet, &ticket.job);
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
        if self.bound.is_some_and(|bound| harvest.is_optimal || harvest.child.reaches(bound)) {
            run.prove_in_doubles();
        }
        self.spent[job.kind as usize] += harvest.work - job.estimate;
        self.may_cross |= job.kind != Move::Cross;
        self.longest_ended[ticket.lead] = self.longest_ended[ticket.lead].max(job.sweeps);
        self.learn(&ticket, &harvest);
        match (job.kind, &ticket.first_parent) {
            (Move::Reheat, Some(parent)) => self.pool.succeed(landscape, parent, harvest.child),
            _ => self.pool.admit(landscape, harvest.child),
        }
    }

    fn learn(&mut self, Ticket { job, lead, followers, .. }: &Ticket, harvest: &Harvest) {
        let (Harvest { child, trials, shifts, work, .. }, is_warm) =
            (harvest, job.kind != Move::Fresh);
        for (&number, follower) in followers.iter().zip(&job.followers) {
            let has_paid =
                shifts.iter().any(|it| it.has_paid && it.name == follower.technique.name());
            let success = &mut self.successes[number][job.kind as usize];
            *success = if has_paid { 1.0 } else { FOLLOWER_FADING * *success };
        }
        if !is_warm && let Some(learnt) = &mut self.learnt[*lead] {
            learnt.note(job.sweeps, child.score);
        }
        if !is_warm && let [one, .., other] = &trials[..] {
            self.pool
                .note_distance(self.view.landscape.distance(&one.assignment, &other.assignment));
        }
        if let Some(best) = trials.iter().min_by(|a, b| a.rank(b)) {
            let is_progress = job.parents.iter().all(|parent| child.beats(parent));
            let progress = if is_progress { self.pool.standing(child) } else { 0.0 };
            let may_stay = job.lead.prospect.is_walk && is_warm;
            let own =
                OWN_MERIT * self.pool.standing(best) * if may_stay { STAYING_MERIT } else { 1.0 };
            self.portfolio.reward(*lead, is_warm, progress + own, *work);
        }
    }
}
