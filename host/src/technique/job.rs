//! One job: a lead's trials, and the followers that make one answer of them.

use std::ops::Range;
use std::sync::Arc;

use rand::RngExt;

use super::narrowing::{breadth, narrow};
use super::task::{Outcome, Task};
use super::team::{Follower, Lead};
use super::worker::Worker;
use crate::error::Result;
use crate::landscape::{
    Candidate, Landscape, Ties, assignments_of, rank_distinct, sort_best_first,
};
use crate::tuning::{FEW_DONORS, UNNARROWED};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Move {
    /// Trials from nothing.
    Fresh,
    /// Trials that start from one answer, and cool again from part of the way up.
    Reheat,
    /// Several answers are recombined.
    Cross,
}

pub(crate) struct Job {
    pub(crate) kind: Move,
    pub(crate) lead: Lead,
    pub(crate) followers: Vec<Follower>,
    /// Whether no follower has been left out.
    pub(crate) is_thorough: bool,
    pub(crate) parents: Vec<Arc<Candidate>>,
    pub(crate) trials: Range<u64>,
    pub(crate) sweeps: u32,
    pub(crate) reheat: f32,
    /// Its work, as far as it can be foreseen.
    pub(crate) estimate: f64,
}

pub(crate) struct Harvest {
    /// The best that came of the parents and the trials, and who found it.
    pub(crate) child: Candidate,
    pub(crate) finder: &'static str,
    /// The best answers before a follower beat them, and who had found those.
    pub(crate) stages: Vec<(Candidate, &'static str)>,
    /// The lead's answers, as they ended.
    pub(crate) trials: Vec<Candidate>,
    /// Those that it has run beyond the job's.
    pub(crate) more_trials: u64,
    pub(crate) is_optimal: bool,
    pub(crate) work: f64,
    pub(crate) shifts: Vec<Shift>,
}

/// What one technique did in a job.
pub(crate) struct Shift {
    pub(crate) name: &'static str,
    pub(crate) work: f64,
    /// Whether it is a follower that beat all that it was given.
    pub(crate) has_paid: bool,
}

impl Job {
    pub(crate) fn run(&self, landscape: &dyn Landscape, worker: &mut Worker) -> Result<Harvest> {
        match landscape.profile().ties {
            Ties::Rows => self.run_under_rows(landscape, worker),
            _ => self.run_and_recombine(landscape, worker),
        }
    }

    fn task<'a>(
        &'a self,
        landscape: &'a dyn Landscape,
        parents: &'a [&'a [u32]],
        sweeps: u32,
    ) -> Task<'a> {
        let work = f64::from(sweeps) * self.lead.technique.cost(landscape).sweep;
        Task { landscape, parents, trials: self.trials.clone(), sweeps, work, reheat: self.reheat }
    }

    fn lead_shift(&self, work: f64) -> Shift {
        Shift { name: self.lead.technique.name(), work, has_paid: false }
    }

    fn run_and_recombine(&self, landscape: &dyn Landscape, worker: &mut Worker) -> Result<Harvest> {
        let parents: Vec<_> = self.parents.iter().map(|parent| &**parent).collect();
        let (starts, profile) = (assignments_of(&parents), landscape.profile());
        let Outcome { answers: trials, more_trials, is_optimal, is_descended, .. } = match self.kind
        {
            Move::Cross => Outcome::default(),
            _ => self.lead.technique.run(&self.task(landscape, &starts, self.sweeps), worker)?,
        };
        let (mut finder, mut work) = (self.lead.technique.name(), self.estimate);
        let (mut shifts, mut stages) = (vec![self.lead_shift(work)], Vec::new());
        let mut answers: Vec<_> = trials.iter().chain(parents).collect();
        if !self.is_thorough && (self.kind == Move::Fresh || !profile.is_local) {
            // Where a costly follower does not pay, nor does a cheap one on many answers.
            sort_best_first(&mut answers);
            answers.truncate(if self.kind == Move::Fresh { 1 } else { FEW_DONORS });
        }
        let answers = rank_distinct(answers);
        let (mut child, others) = (answers[0].clone(), assignments_of(&answers[1..]));
        for Follower { technique, .. } in self.followers.iter().filter(|_| !others.is_empty()) {
            let given = [&[&child.assignment[..]], &others[..]].concat();
            let mut outcome = technique.run(&self.task(landscape, &given, self.sweeps), worker)?;
            let prepaid = outcome.prepaid.min(shifts[0].work);
            let has_paid = outcome.answers.iter().any(|answer| answer.beats(&child));
            shifts[0].work -= prepaid;
            shifts.push(Shift { name: technique.name(), work: outcome.work + prepaid, has_paid });
            work += outcome.work;
            if has_paid {
                // Under a balance, only the last descent makes an answer of it.
                stages.extend((profile.ties == Ties::None).then(|| (child.clone(), finder)));
                finder = technique.name();
            }
            // An equal answer is taken too, so that the search drifts across plateaus.
            child = outcome.answers.pop().filter(|answer| !child.beats(answer)).unwrap_or(child);
        }
        if self.kind == Move::Cross {
            // The lead has not run, and its estimate stood for the followers' work.
            let lead = shifts.remove(0);
            if let Some(first) = shifts.first_mut() {
                first.work += lead.work;
                finder = if finder == lead.name { first.name } else { finder };
            }
        }
        if !(is_descended && trials.iter().any(|trial| trial.assignment == child.assignment)) {
            child = landscape.descended(child.assignment);
        }
        Ok(Harvest { child, finder, stages, trials, more_trials, is_optimal, work, shifts })
    }

    /// Parts of answers would break the rows. So parents are mixed before the trials, which mend that.
    fn run_under_rows(&self, landscape: &dyn Landscape, worker: &mut Worker) -> Result<Harvest> {
        let parents: Vec<_> = self.parents.iter().map(|parent| &**parent).collect();
        let random = &mut worker.random(!self.trials.start);
        let is_whole =
            self.lead.prospect.may_prove && parents.is_empty() || random.random_bool(UNNARROWED);
        let breadth = breadth(landscape, random);
        let mut start = parents.first().map(|first| first.assignment.clone());
        if let (Some(start), [_, other, ..]) = (&mut start, &parents[..]) {
            let taken = start.iter_mut().zip(&other.assignment).filter(|_| random.random());
            taken.for_each(|(own, theirs)| *own = *theirs);
        }
        let kept: Vec<_> = start.as_deref().into_iter().chain(assignments_of(&parents)).collect();
        let narrowed =
            if is_whole { None } else { narrow(landscape, &kept, breadth, worker.switches())? };
        let (part, mut sweeps, mut set_up) =
            (narrowed.as_ref().map_or(landscape, |it| &it.landscape), self.sweeps, 0.0);
        let cost = self.lead.technique.cost(part);
        if let Some(narrowed) = &narrowed {
            sweeps = (f64::from(sweeps) * self.lead.cost.sweep / cost.sweep) as u32 + 1;
            start = start.map(|start| narrowed.way_back.restrict(&start));
            set_up = narrowed.work;
        }
        let starts = Vec::from_iter(start.as_deref());
        let outcome = self.lead.technique.run(&self.task(part, &starts, sweeps), worker)?;
        // The core's rows may be rounded, so all are scored afresh.
        let lifted = |Candidate { assignment, .. }| match &narrowed {
            Some(narrowed) => landscape.candidate(narrowed.way_back.lift(&assignment)),
            None => landscape.candidate(assignment),
        };
        let trials: Vec<_> = outcome.answers.into_iter().map(lifted).collect();
        let work = set_up + cost.of(sweeps);
        Ok(Harvest {
            child: rank_distinct(trials.iter().chain(parents).collect())[0].clone(),
            finder: self.lead.technique.name(),
            stages: Vec::new(),
            trials: if self.kind == Move::Cross { Vec::new() } else { trials },
            more_trials: outcome.more_trials,
            // What is best among some choices need not be best among all.
            is_optimal: outcome.is_optimal && narrowed.is_none(),
            work,
            shifts: vec![self.lead_shift(work)],
        })
    }
}
