//! The policy of ejection chains: a move into a row, then the best move out of the row that it has
//! overfilled, and so on. The best such chain is made, with tabu memory, while the weights of the
//! rows swing the walk in and out of what is feasible.

use crate::Weights;
use crate::chain::general::Walk;
use crate::chain::general::moves::{Gain, Move};
use crate::chain::lists::Lenient;
use crate::loud::LoudArithmetic;

const LONGEST: usize = 4;

#[derive(Clone, Copy)]
struct Compound {
    moves: [Move; LONGEST],
    len: usize,
    loss: i64,
}

impl Compound {
    const NONE: Self = Self { moves: [Move::NONE; LONGEST], len: 0, loss: i64::MAX };

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn moves(&self) -> &[Move] {
        self.moves.part(0..self.len)
    }
}

impl<S: Weights, const KINDS: u8> Walk<'_, S, KINDS> {
    pub(crate) fn step_by_ejections(&mut self) {
        if let Gain::Found(step) = self.best_gain(4) {
            return self.make(step, 1);
        }
        let row = match self.ledger.broken.len {
            _ if self.ledger.rows.is_empty() => return self.step_by_weights(),
            0 => self.state.random.below(self.ledger.rows.len() as u32) as usize,
            count => {
                let place = self.state.random.below(count);
                let Some(number) = self.ledger.broken_at(place) else { return };
                let Some(row) = self.row(number) else { return self.step_by_weights() };
                row
            }
        };
        // Towards the bounds of a row that is broken, and into the slack of one that is not.
        let own = self.ledger.rows.at(row as u32);
        let raises = own.is_low() == (own.distance(own.sum) >= 0);
        let mut best = Compound::NONE;
        self.each_row_move(row, raises, self.course.breadth, |walk, group, slot| {
            if walk.ledger.stamps.at(slot) <= walk.state.clock {
                walk.follow_through(walk.move_to(group, slot), row, &mut best);
            }
        });
        if best.len == 0
            && let Some(step) = self.best_wish(1).or_else(|| self.any_move())
        {
            self.make(step, 1);
        }
        for &step in best.moves() {
            let tenure = self.course.depth * (1 + self.state.random.below(self.course.tenure));
            self.make(step, tenure);
        }
        if best.loss >= 0 {
            self.adapt_rows();
        }
    }

    /// Supposes `first` and the best moves after it, and keeps in `best` any start of that chain
    /// which beats it.
    fn follow_through(&mut self, first: Move, focus: usize, best: &mut Compound) {
        let (mut chain, mut next) = (Compound { loss: 0, ..Compound::NONE }, first);
        let (mut violations, mut value) = (self.ledger.tally.violations, self.ledger.tally.value);
        loop {
            let costs = &self.ledger.costs;
            let cost = costs.at(next.slot).loud_sub(costs.at(self.ledger.chosen.at(next.group)));
            let (broken, row_cost) = self.suppose(next, 1);
            violations = (violations as i32).loud_add(broken) as u32;
            value = value
                .loud_add(row_cost)
                .loud_add(cost.into())
                .loud_add(self.interplay(chain.moves(), next));
            chain.moves.put(chain.len as u32, next);
            (chain.len, chain.loss) = (chain.len + 1, chain.loss.loud_add(next.loss));
            // Other constraints could break unseen, so only without them is a record sure.
            let is_record =
                violations == 0 && (0, value) < self.state.best && !self.problem.has_factors();
            let loss = if is_record { i64::MIN / 2 + value } else { chain.loss };
            if loss < best.loss {
                *best = Compound { loss, ..chain };
            }
            let goes_on = chain.len < LONGEST.min(self.course.depth as usize);
            match goes_on.then(|| self.sequel(chain.moves(), next, focus)).flatten() {
                Some(sequel) => next = sequel,
                None => break,
            }
        }
        for &step in chain.moves() {
            self.suppose(step, -1);
        }
    }

    /// The best move in the row that the `last` of `made` has broken most, or else has left most
    /// room in.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn sequel(&mut self, made: &[Move], last: Move, focus: usize) -> Option<Move> {
        let (ledger, mut pick) = (&self.ledger, None);
        ledger.tables.rows.each_change(
            Some(ledger.chosen.at(last.group)),
            last.slot,
            |row, change| {
                let own = ledger.rows.at(row as u32);
                let (old, new) = (own.distance(own.sum.loud_sub(change)), own.distance(own.sum));
                let urge = match new > old {
                    true if new > 0 => (2, own.in_norms(new.loud_sub(old.max(0)))),
                    true => return,
                    false => (i32::from(row != focus), own.in_norms(old.min(0).loud_sub(new))),
                };
                pick = pick.max(Some((urge, row, if new > 0 { own.is_low() } else { change < 0 })));
            },
        );
        let ((_, row, raises), mut best) = (pick?, Move::NONE);
        self.each_row_move(row, raises, self.course.breadth, |walk, group, slot| {
            if walk.ledger.stamps.at(slot) <= walk.state.clock
                && made.iter().all(|it| it.group != group)
            {
                let step = walk.move_to(group, slot);
                let shared = walk.interplay(made, step).loud_mul(walk.state.rates.cost);
                best = best.or_better(Move { loss: step.loss.loud_add(shared), ..step });
            }
        });
        best.if_any()
    }
}
