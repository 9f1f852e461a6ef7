//! The default search on a landscape that falls into pieces: a colony for each, until each is done.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::budget::Budget;
use super::colony::{Colony, Ticket};
use super::crew::Crew;
use super::driver::{Strategy, drive};
use super::view::View;
use crate::StopReason;
use crate::error::Result;
use crate::landscape::Ties;
use crate::landscape::components::Piece;
use crate::run::Run;
use crate::technique::{Harvest, Team};
use crate::tuning::{
    CONVERGED_SHARE, CONVINCING_TOTAL, CONVINCING_WORK, LARGE_PIECE, PIECE_JOBS_IN_FLIGHT,
    SCORINGS_AN_OFFER,
};

/// Each of the `pieces` of the `view` has one of the `teams`, and each of those has a lead.
pub(super) fn search(
    run: &Run,
    view: &View,
    pieces: &[Piece],
    teams: &[Team],
    crew: Crew,
    budget: Budget,
) -> Result<()> {
    let horizon = budget.horizon(run) / pieces.len() as f64;
    let colonies = pieces.iter().zip(teams).map(|(piece, team)| {
        let starts = view.starts.iter().map(|start| piece.restrict(start)).collect();
        Colony::new(run, &*piece.landscape, starts, team, Some(horizon))
    });
    let colonies = colonies.collect::<Result<_>>()?;
    // Pieces that have yet to be searched must not hide what the others have gained.
    let profile = view.landscape.profile();
    let mut whole = view.starts.first().cloned().unwrap_or_else(|| vec![0; profile.groups]);
    if profile.ties == Ties::None {
        view.landscape.descend(&mut whole);
    }
    let in_flight = budget.is_reproducible().then_some(PIECE_JOBS_IN_FLIGHT);
    let strategy = Pieces {
        run,
        view,
        pieces,
        budget,
        queue: (0..pieces.len()).map(|number| Reverse((0, number))).collect(),
        states: vec![State::Open; pieces.len()],
        counts: [pieces.len(), 0, 0],
        colonies,
        whole,
        finder: None,
        unoffered_work: 0.0,
        running: 0,
    };
    drive(run, crew, strategy, in_flight, |worker, (number, ticket)| {
        let harvest = ticket.job.run(&*pieces[number].landscape, worker)?;
        Ok((number, ticket, harvest))
    })
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Open,
    Converged,
    Proven,
}

struct Pieces<'a> {
    run: &'a Run,
    view: &'a View<'a>,
    pieces: &'a [Piece],
    budget: Budget,
    colonies: Vec<Colony<'a>>,
    /// Every piece that is not proven, by the work that it has had.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    states: Vec<State>,
    /// Of the pieces in each state.
    counts: [usize; 3],
    /// The best of each piece; who improved it last, unless it has been offered; and the work since then.
    whole: Vec<u32>,
    finder: Option<&'static str>,
    unoffered_work: f64,
    running: usize,
}

impl Pieces<'_> {
    fn offer(&mut self) {
        if let Some(finder) = self.finder.take() {
            self.view.outlet.offer(
                self.run,
                &self.view.landscape.candidate(self.whole.clone()),
                finder,
            );
            self.unoffered_work = 0.0;
        }
    }
}

impl Strategy for Pieces<'_> {
    type Job = (usize, Ticket);
    type Outcome = (usize, Ticket, Harvest);

    fn plan(&mut self) -> Option<Self::Job> {
        let mut due = std::iter::from_fn(|| self.queue.pop().map(|Reverse((_, number))| number));
        let job = due.find(|&number| self.states[number] != State::Proven).and_then(|number| {
            let mut ticket = self.colonies[number].plan(f64::MAX);
            let share = if self.states[number] == State::Open { 1.0 } else { CONVERGED_SHARE };
            self.queue.push(Reverse(((self.colonies[number].spent() / share) as u64, number)));
            ticket.job.trials =
                self.budget.take(ticket.job.lead.cost.trials, ticket.job.estimate)?;
            Some((number, ticket))
        });
        self.running += usize::from(job.is_some());
        if self.running == 0 {
            self.offer();
        }
        job
    }

    fn absorb(&mut self, (number, ticket, harvest): Self::Outcome) {
        self.budget.settle(self.run, &ticket.job, &harvest);
        (self.running, self.unoffered_work) =
            (self.running - 1, self.unoffered_work + harvest.work);
        let (colony, finder) = (&mut self.colonies[number], harvest.finder);
        let (is_proven, child) = (colony.is_proven_by(&harvest), harvest.child.clone());
        if colony.absorb(ticket, harvest) {
            let piece = &self.pieces[number];
            if !piece.landscape.candidate(piece.restrict(&self.whole)).beats(&child) {
                piece.place(&child.assignment, &mut self.whole);
            }
            self.finder = Some(finder);
        }
        let size = (child.assignment.len() as f64 / LARGE_PIECE).min(1.0);
        let least_work =
            (CONVINCING_WORK * size * size).min(CONVINCING_TOTAL / self.pieces.len() as f64);
        let state = match colony.has_converged(least_work) {
            _ if is_proven || self.states[number] == State::Proven => State::Proven,
            true => State::Converged,
            false => State::Open,
        };
        self.counts[std::mem::replace(&mut self.states[number], state) as usize] -= 1;
        self.counts[state as usize] += 1;
        let [open, converged, _] = self.counts;
        if open == 0
            || self.unoffered_work >= SCORINGS_AN_OFFER * self.view.landscape.profile().score_work
        {
            self.offer();
        }
        if open + converged == 0 {
            self.run.prove_in_doubles();
        }
        if open == 0 && self.budget.may_converge {
            self.run.stop(Ok(StopReason::Converged));
        }
    }
}
