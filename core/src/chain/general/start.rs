//! The passes that begin a trial: everything is undecided, and then one group after another is
//! placed. A group that a constraint presses on goes next, which for clauses is unit propagation.

use super::Walk;
use super::ledger::mark;
use super::row::MOST_WEIGHT;
use crate::Weights;
use crate::chain::lists::Lenient;
use crate::engine::Start;
use crate::loud::{LoudArithmetic, LoudLookup, insist};

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Pass {
    #[default]
    Groups,
    Terms,
    /// Placing the groups that are fixed, or all if the trial is warm.
    Given,
    /// Placing the groups that prefer some choice.
    Keen,
    Rest,
    Measure,
    /// Giving the rows their first weights.
    Rows,
    Moves,
}

impl<S: Weights, const KINDS: u8> Walk<'_, S, KINDS> {
    /// One visit of a pass before the moves.
    pub(crate) fn step_to_start(&mut self) {
        let (groups, cursor) = (self.ledger.groups(), self.state.cursor);
        let (length, next) = match self.state.pass {
            Pass::Groups => (groups, Pass::Terms),
            Pass::Terms => (self.ledger.terms.len() as u32, Pass::Given),
            Pass::Given => (groups, Pass::Keen),
            Pass::Keen => (groups, Pass::Rest),
            Pass::Rest => (groups, Pass::Measure),
            Pass::Measure => (groups, Pass::Rows),
            Pass::Rows | Pass::Moves => (self.ledger.rows.len() as u32, Pass::Moves),
        };
        let is_placing = matches!(self.state.pass, Pass::Keen | Pass::Rest);
        if let Some(group) = is_placing.then(|| self.ledger.trail.pop()).flatten() {
            self.ledger.unmark(group, mark::TRAILED);
            return self.place(group, false);
        }
        if cursor >= length {
            (self.state.pass, self.state.cursor) = (next, 0);
            match next {
                Pass::Rows => self.set_scales(),
                Pass::Moves => self.begin_moves(),
                _ => {}
            }
            return;
        }
        self.state.cursor += 1;
        self.ledger.tally.work += 5;
        match self.state.pass {
            Pass::Groups => self.clear(cursor),
            Pass::Terms => self.open_term(cursor),
            Pass::Given => {
                let start = self.start_of(cursor);
                if self.is_warm || start.is_fixed() {
                    self.shift(cursor, self.ledger.slots(cursor).start.loud_add(start.choice()));
                }
            }
            Pass::Measure => self.measure(cursor),
            Pass::Rows => {
                if let Some(row) = self.ledger.rows.get_mut(cursor as usize).loud() {
                    row.weight = self.state.rates.penalty.min(MOST_WEIGHT);
                }
            }
            pass => self.place(self.ledger.order.at(cursor), pass == Pass::Keen),
        }
    }

    fn start_of(&self, group: u32) -> Start {
        insist(self.starts.is_empty() || (group as usize) < self.starts.len(), "a bad index");
        Start(self.starts.get(group as usize).copied().unwrap_or(0))
    }

    /// Makes `group` undecided, and shuffles it into the order of placing.
    fn clear(&mut self, group: u32) {
        for slot in self.ledger.slots(group) {
            self.ledger.costs.put(slot, self.own_cost(slot));
            self.ledger.penalties.put(slot, 0);
            self.ledger.stamps.put(slot, 0);
            self.ledger.tally.work += 2;
        }
        let fixed = if self.start_of(group).is_fixed() { mark::FIXED } else { 0 };
        let ledger = &mut self.ledger;
        ledger.marks.put(group, mark::UNDECIDED | fixed);
        ledger.enlist(group, mark::UNRECORDED | mark::RESTLESS | mark::WANTING);
        ledger.chosen.put(group, ledger.slots(group).start);
        let place = self.state.random.below(group + 1);
        ledger.order.put(group, ledger.order.at(place));
        ledger.order.put(place, group);
    }

    /// Gives an undecided `group` the choice that breaks least, and then costs least.
    fn place(&mut self, group: u32, only_if_keen: bool) {
        if !self.ledger.is_marked(group, mark::UNDECIDED) {
            return;
        }
        let (slots, ledger) = (self.ledger.slots(group), &self.ledger);
        let price = |slot: u32| {
            (ledger.penalties.at(slot), self.row_loss(None, slot), ledger.costs.at(slot))
        };
        let (mut best, mut least, mut ties, mut random) =
            (slots.start, price(slots.start), 1, self.state.random);
        for (slot, own) in slots.clone().skip(1).map(|slot| (slot, price(slot))) {
            if own <= least {
                (ties, least) = (if own < least { 1 } else { ties + 1 }, own);
                best = if random.below(ties) == 0 { slot } else { best };
            }
        }
        self.state.random = random;
        // `len` would link a panic.
        let choices = slots.end.loud_sub(slots.start);
        self.ledger.tally.work += self.row_work * u64::from(choices);
        if !only_if_keen || ties < choices {
            self.shift(group, best);
        }
    }
}
