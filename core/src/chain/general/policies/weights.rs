//! The policy of growing weights: descend, and where nothing gains, make what is broken dearer.

use crate::Weights;
use crate::chain::general::moves::{Gain, Move};
use crate::chain::general::{Policy, Walk};
use crate::chain::lists::Lenient;

/// The most literals of a broken term among which a move is chosen.
const MOST_MENDS: u32 = 1000;
/// The chance, in 1024, that a random one of them is taken.
const NOISE: u32 = 20;

impl<S: Weights, const KINDS: u8> Walk<'_, S, KINDS> {
    pub(crate) fn step_by_weights(&mut self) {
        let step = match self.best_gain(self.course.breadth) {
            Gain::Found(step) => Some(step),
            Gain::Unseen => None,
            Gain::None => self.escape(),
        };
        if let Some(step) = step {
            let tenure = 1 + self.state.random.below(self.course.tenure);
            self.make(step, tenure);
        }
    }

    /// Raises the penalty of a broken term.
    pub(crate) fn raise(&mut self, number: u32) {
        /// Thousands of such penalties fit in a slot's sum.
        const MOST: i32 = 1 << 19;
        if self.ledger.terms.at(number).penalty < MOST {
            self.reweigh(number, 1);
        }
    }

    /// Raises the penalties of some broken terms, and returns one of them.
    pub(crate) fn raise_broken(&mut self) -> Option<u32> {
        const MOST: u32 = 64;
        let (mut place, mut picked, mut count) =
            (self.state.random.below(self.ledger.broken.len), None, 0);
        for _ in 0..self.ledger.broken.len.min(MOST) {
            self.ledger.tally.work += 4;
            place = if place < self.ledger.broken.len { place } else { 0 };
            if let Some(number) = self.ledger.broken_at(place) {
                self.raise(number);
                (place, count) = (place + 1, count + 1);
                picked = if self.state.random.below(count) == 0 { Some(number) } else { picked };
            }
        }
        picked
    }

    /// The move out of a local optimum.
    fn escape(&mut self) -> Option<Move> {
        let picked = self.raise_broken();
        let (violations, best) = self.state.best;
        let lags = violations == 0 && self.ledger.tally.value >= best;
        if lags {
            self.state.rates.cost =
                (self.state.rates.cost + i64::from(self.course.greed)).min(1 << 30);
        }
        if self.course.policy == Policy::Undercutting && lags || picked.is_none() {
            return self.best_wish(self.course.breadth).or_else(|| self.any_move());
        }
        if lags && let Some(wish) = self.best_wish(self.course.breadth).filter(|wish| wish.loss < 0)
        {
            return Some(wish);
        }
        let breadth = if self.state.random.chance(NOISE) { 1 } else { MOST_MENDS };
        self.best_mend(picked?, breadth)
    }
}
