//! The search on one landscape: which job comes next, and what is learnt from each.

use std::ops::Range;
use std::sync::Arc;

use polychoice_core::Score;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::convergence::Convergence;
use super::lengths::Lengths;
use super::pool::{Member, Pool};
use super::portfolio::Portfolio;
use crate::error::Result;
use crate::landscape::Landscape;
use crate::run::Run;
use crate::technique::{Harvest, Job, Lead, Move, Team};
use crate::tuning::*;

const MOVES: [Move; 3] = [Move::Fresh, Move::Reheat, Move::Cross];

pub(super) struct Colony<'a> {
    landscape: &'a dyn Landscape,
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
    convergence: Convergence,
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

/// The length of the first trials, which end well within `horizon`.
fn shortest(Lead { cost, .. }: &Lead, horizon: f64) -> u32 {
    let affordable = (FIRST_SHARE * horizon / cost.sweep) as u32;
    // The shortest trials end no better than the greedy answer, so they may take more.
    let least = affordable.saturating_mul(3).clamp(2, USEFUL_SWEEPS);
    affordable.max(least).min(cost.first_sweeps)
}

impl<'a> Colony<'a> {
    /// Its first trials end well within the work of the `horizon`. Without one, trials are counted.
    pub(super) fn new(
        run: &Run,
        landscape: &'a dyn Landscape,
        starts: Vec<Vec<u32>>,
        team: &'a Team,
        horizon: Option<f64>,
    ) -> Result<Self> {
        let (sizes, mut pool) = (landscape.profile().trials, Pool::default());
        starts.into_iter().for_each(|start| pool.admit(landscape, landscape.candidate(start)));
        // A number of trials says nothing of the time at hand, so they are neither short nor very long.
        let lengths = match horizon.zip(team.pacemaker()) {
            Some((horizon, lead)) => shortest(lead, horizon)..sizes.longest,
            None => sizes.counted..8 * sizes.counted,
        };
        let may_prove = run.options.top == 1 && run.precision().suits_doubles();
        let first_chances = team.followers.iter().map(|it| it.chance.map_or(1.0, |it| it.first));
        Ok(Self {
            landscape,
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
            convergence: Convergence::default(),
            may_cross: true,
            longest_ended: vec![0; team.leads.len()],
        })
    }

    pub(super) fn spent(&self) -> f64 {
        self.spent.iter().sum()
    }

    pub(super) fn best(&self) -> Option<Score<f64>> {
        self.pool.best().map(|best| best.score)
    }

    pub(super) fn has_converged(&self, least_work: f64) -> bool {
        self.convergence.is_reached(least_work)
    }

    /// Whether no answer is better than the child of this `harvest`, as far as doubles can tell.
    pub(super) fn is_proven_by(&self, harvest: &Harvest) -> bool {
        self.bound.is_some_and(|bound| harvest.is_optimal || harvest.child.reaches(bound))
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

    /// Returns whether the child is better than that of every job before.
    pub(super) fn absorb(&mut self, ticket: Ticket, harvest: Harvest) -> bool {
        let (landscape, job) = (self.landscape, &ticket.job);
        let trials = if job.kind == Move::Fresh { job.lead.cost.trials } else { 0 };
        let is_record = self.convergence.note(harvest.child.score, trials, harvest.work);
        self.spent[job.kind as usize] += harvest.work - job.estimate;
        self.may_cross |= job.kind != Move::Cross;
        self.longest_ended[ticket.lead] = self.longest_ended[ticket.lead].max(job.sweeps);
        self.learn(&ticket, &harvest);
        match (job.kind, &ticket.first_parent) {
            (Move::Reheat, Some(parent)) => self.pool.succeed(landscape, parent, harvest.child),
            _ => self.pool.admit(landscape, harvest.child),
        }
        is_record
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
        let independent = match &trials[..] {
            [one, .., other] => Some((one, other)),
            [one] if job.lead.prospect.learns_length => self.pool.best().map(|other| (one, other)),
            _ => None,
        };
        if !is_warm && let Some((one, other)) = independent {
            self.pool.note_distance(self.landscape.distance(&one.assignment, &other.assignment));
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
