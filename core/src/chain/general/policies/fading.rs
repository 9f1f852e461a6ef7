//! The policy of weights that grow and fade. At each local optimum, every term that costs anything
//! gets dearer in proportion, and a few of the others get cheaper again.

use crate::Weights;
use crate::chain::general::ledger::Term;
use crate::chain::general::moves::{FADING_UNIT, Gain};
use crate::chain::general::pairs::PairWeight;
use crate::chain::general::{Stage, Walk};
use crate::chain::lists::Lenient;
use crate::loud::{LoudArithmetic, LoudLookup};

/// Dozens of such penalties fit in a slot's sum.
const MOST: i32 = 1 << 25;

impl<S: Weights, const KINDS: u8> Walk<'_, S, KINDS> {
    pub(crate) fn step_by_fading(&mut self) {
        match self.state.stage {
            Stage::Raising(0) => {
                // With millions of heavy terms it saturates, and fewer of them fade.
                let expected = self.ledger.heavy.len.saturating_mul(self.course.fading);
                self.state.stage =
                    Stage::Fading(expected.saturating_add(self.state.random.below(1024)) >> 10);
            }
            Stage::Raising(left) => {
                self.state.stage = Stage::Raising(left - 1);
                self.raise_at(left - 1);
            }
            Stage::Fading(0) => self.state.stage = Stage::Between,
            Stage::Fading(left) => {
                self.state.stage = Stage::Fading(left - 1);
                let place = self.state.random.below(self.ledger.heavy.len);
                self.fade_at(place);
            }
            _ => match self.best_gain(self.course.breadth) {
                Gain::Found(step) => self.make(step, 0),
                Gain::Unseen => {}
                Gain::None if self.ledger.broken.len > 0 => {
                    self.state.stage = Stage::Raising(self.ledger.broken.len)
                }
                Gain::None => {
                    if let Some(step) = self.best_wish(1).or_else(|| self.any_move()) {
                        self.make(step, 0);
                    }
                }
            },
        }
    }

    /// The pair term that has this number among all terms.
    fn pair(&self, number: u32) -> Option<u32> {
        number.checked_sub(self.ledger.terms.len() as u32)
    }

    /// What term `number` costs above its least, as a penalty; and the penalty that it has.
    fn weigh(&self, number: u32) -> (i64, i32) {
        let as_penalty = |cost: i32| {
            i64::from(cost.max(0)).loud_mul(self.state.gauge.penalty_rate).loud_add(0xffff) >> 16
        };
        if let (Some(pair), Some(pairs)) = (self.pair(number), self.pairs()) {
            let penalty = self.ledger.pair_weights.at(pair).penalty();
            return (as_penalty(pairs.cost(pair, self.ledger.chosen)), penalty);
        }
        let term = self.ledger.terms.at(number);
        let excess = match term.flags {
            flags if flags & Term::BROKEN == 0 => 0,
            // A constraint has no cost to go by, so its penalty grows geometrically.
            flags if flags & Term::HARD != 0 => (FADING_UNIT + (term.penalty >> 2)).into(),
            // A soft row counts at its price alone.
            _ if self.row(number).is_some() => 0,
            _ => as_penalty(self.excess(&term)),
        };
        (excess, term.penalty)
    }

    /// Sets or clears the flag that says that a term is in a list, and returns whether it was.
    fn flag(&mut self, number: u32, is_heavy_list: bool, is_set: bool) -> bool {
        let (flags, flag) = match self.pair(number) {
            Some(pair) => (
                self.ledger.pair_weights.get_mut(pair as usize).loud().map(|weight| &mut weight.0),
                if is_heavy_list { PairWeight::HEAVY } else { PairWeight::LISTED },
            ),
            None => (
                self.ledger.terms.get_mut(number as usize).loud().map(|term| &mut term.flags),
                if is_heavy_list { Term::HEAVY } else { Term::LISTED },
            ),
        };
        flags.is_some_and(|flags| {
            core::mem::replace(flags, if is_set { *flags | flag } else { *flags & !flag }) & flag
                != 0
        })
    }

    fn add_weight(&mut self, number: u32, amount: i32) {
        match self.pair(number) {
            Some(pair) => self.reweigh_pair(pair, amount),
            None => self.reweigh(number, amount),
        }
    }

    fn raise_at(&mut self, place: u32) {
        let number = self.ledger.broken.at(place);
        let (excess, penalty) = self.weigh(number);
        if excess == 0 {
            self.flag(number, false, false);
            return self.ledger.broken.remove(place);
        }
        let amount = 1 + ((excess.min(1 << 40) * i64::from(self.course.growth)) >> 10);
        self.add_weight(number, amount.min((MOST - penalty).into()) as i32);
        if !self.flag(number, true, true) {
            self.ledger.heavy.push(number);
        }
    }

    fn fade_at(&mut self, place: u32) {
        if place >= self.ledger.heavy.len {
            return;
        }
        let number = self.ledger.heavy.at(place);
        if let (0, penalty) = self.weigh(number) {
            // What is left of a small one would not be worth its place in the list.
            let amount = if penalty < FADING_UNIT >> 6 { penalty } else { penalty / 4 };
            self.add_weight(number, -amount);
            if amount == penalty {
                self.flag(number, true, false);
                self.ledger.heavy.remove(place);
            }
        }
    }
}
