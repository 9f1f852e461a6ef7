//! Sides that several variables could claim.

use super::super::{Bond, Side};
use super::ledger::Claims;
use crate::Number;
use crate::sort::SharedSort;

/// The fewest terms that turn a bit on, if it is to be derived from a floor.
const FEWEST_USERS: usize = 6;

impl Claims<'_> {
    /// Of the `rivals` that a side stops, the likeliest to be no decision gets it. Equals that move the
    /// same way are decisions, and leave the contest.
    pub(super) fn contest(&mut self, mut rivals: Vec<usize>) {
        let rank = |claims: &Self, variable: usize| {
            let (it, is_lowered) =
                (claims.column(variable), claims.directions[variable] == Some(false));
            let signs = [
                it.is_mandatory(),
                !it.is_bit,
                it.rows.len() == 1,
                it.cost != Number::ZERO,
                is_lowered,
            ];
            signs.into_iter().fold(0, |rank, sign| 2 * rank + u32::from(sign))
        };
        // For each side, a bit for each rank that it stops: at all, and more than once.
        let mut stopped =
            vec![[0u32; 2]; if rivals.is_empty() { 0 } else { self.is_claimed.len() }];
        let sides = |variable: usize| {
            self.stops(variable, self.directions[variable] == Some(true)).map(|it| it.0.index())
        };
        for &variable in &rivals {
            let own = 1 << rank(self, variable);
            for side in sides(variable) {
                stopped[side] = [stopped[side][0] | own, stopped[side][1] | stopped[side][0] & own];
            }
        }
        rivals.retain(|&it| {
            let own = 1 << rank(self, it);
            sides(it).all(|side| stopped[side][1] & own == 0)
        });
        rivals.order_by_key(|&it| std::cmp::Reverse(rank(self, it)));
        for variable in rivals {
            let is_raised = self.directions[variable] == Some(true);
            let sides: Vec<_> = self.stops(variable, is_raised).collect();
            let is_needed = self.column(variable).is_mandatory() || !sides.is_empty();
            if is_needed
                && self.may_move(variable, is_raised)
                && sides.iter().all(|it| self.is_free(it.0.row))
            {
                self.define(variable, is_raised, sides, Bond::Best);
            }
        }
    }

    /// A bit that many terms turn on, but that is also counted, as the sites of a p-median are.
    pub(super) fn claim_above_floor(&mut self, variable: usize) {
        let users = |side: Side| {
            let row = &self.model.rows[side.row as usize];
            let helping = self.columns.rows[side.row as usize].helpers[usize::from(side.is_upper)];
            let is_own = helping == 1 && !self.exists(side.opposite()) && self.is_free(side.row);
            if is_own { row.weights.len() - 1 } else { 0 }
        };
        if self.column(variable).is_bit {
            let used =
                self.stops(variable, false).map(|it| (it, users(it.0))).filter(|it| it.1 > 0);
            let (sides, counts): (Vec<_>, Vec<_>) = used.unzip();
            let has_one_member = sides.iter().all(|it| self.columns.members(it.0.row).len() == 1);
            if has_one_member && counts.iter().sum::<usize>() >= FEWEST_USERS {
                self.define(variable, false, sides, Bond::Floor);
            }
        }
    }
}
