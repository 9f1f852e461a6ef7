//! Two groups trade their choices: the move that full rows leave open.

use super::ledger::Ledger;
use super::row::Row;
use super::tuning::{PARTNERS, SIFT};
use crate::engine::Start;
use crate::flash::opaque;
use crate::problems::prepared::joined;
use crate::random::congruential;
use crate::{Integer, Narrow, Weights};

/// [`Integer`] on an [`Allocation`](crate::Allocation), where each visit also tries to trade choices
/// with a few other groups. That suits groups whose choices mean the same, such as processors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct IntegerSwaps(pub(super) Integer);

impl Integer {
    /// The same method with swaps. Only a program that names them links them.
    pub const fn with_swaps(self) -> IntegerSwaps {
        IntegerSwaps(self)
    }
}

impl<S: Weights<Exact: Narrow>, const LINKS: bool> Ledger<'_, S, LINKS> {
    /// Tries some partners for `group`, and keeps the first trade that loses no more than the noise.
    #[inline(never)]
    pub(super) fn swap(&mut self, group: usize, starts: &[u32]) -> Option<()> {
        let (problem, count) = (self.problem, self.choices.len());
        let (shifts, regret) =
            ([problem.header.down, problem.header.up], joined(problem.header.regret));
        let mut partner = ((congruential(&mut self.tally.random) >> 16) as usize * count) >> 16;
        let (own, from) = (problem.slots(group), *self.choices.get(group)? as usize);
        let most = (regret >> 4).wrapping_mul(SIFT);
        let mut present = None;
        for _ in 0..PARTNERS {
            partner = partner.checked_sub(1).unwrap_or(count - 1);
            let (other, to) = (problem.slots(partner), *self.choices.get(partner)? as usize);
            if to == from || to >= own.len() || from >= other.len() {
                continue;
            }
            // Most trades are far too dear at the prices alone. Links could outweigh those.
            if !LINKS {
                let base = *present.get_or_insert_with(|| self.at_prices(own.start + from));
                let own_rise = self.at_prices(own.start + to).saturating_sub(base);
                let rise = || {
                    self.at_prices(other.start + from)
                        .saturating_sub(self.at_prices(other.start + to))
                };
                if own_rise > most || own_rise.saturating_add(rise()) > most {
                    continue;
                }
            }
            if Start(*starts.get(partner)?).is_fixed() {
                continue;
            }
            let before = self.tally.cost;
            let rows = self.shift(group, to)?.saturating_add(self.shift(partner, from)?);
            let rise = self.tally.cost.wrapping_sub(before);
            let rise =
                if LINKS || Self::IS_WIDE { rise.clamp(-1 << 30, 1 << 30) } else { rise } as i32;
            let shake = (congruential(&mut self.tally.random) >> 24).wrapping_mul(self.tally.noise);
            if Self::priced(shifts, rise).saturating_add(rows) <= shake as i32 {
                return Some(());
            }
            self.shift(partner, to);
            self.shift(group, from);
        }
        None
    }

    /// What a choice costs without its links and penalties.
    #[inline(never)]
    fn at_prices(&self, slot: usize) -> i32 {
        let header = self.problem.header;
        let own = self
            .problem
            .own_cost(slot)
            .wrapping_shr(header.down.into())
            .wrapping_shl(header.up.into());
        let price = |(row, amount)| {
            self.rows.get(row).map_or(0, |it: &Row| it.price_of(amount, Self::IS_WIDE))
        };
        self.problem.entries(slot).map(price).fold(own, i32::wrapping_add)
    }

    /// Gives a group another choice, and returns what that costs in the rows.
    #[inline(never)]
    fn shift(&mut self, group: usize, to: usize) -> Option<i32> {
        let first = self.problem.slots(group).start;
        let (from, mut rise) =
            (core::mem::replace(self.choices.get_mut(group)?, to as u32) as usize, 0i32);
        for &(choice, sign) in opaque(&[(from, -1), (to, 1)][..]) {
            let slot = first.wrapping_add(choice);
            self.tally.cost = self
                .tally
                .cost
                .wrapping_add(self.cost(group, choice, slot).wrapping_mul(sign).into());
            for (row, amount) in self.problem.entries(slot) {
                let cost = self
                    .rows
                    .get(row)
                    .map_or(0, |it| it.cost_of(amount.wrapping_mul(sign), Self::IS_WIDE));
                rise = rise.saturating_add(cost);
            }
            self.book(slot, sign);
        }
        Some(rise)
    }
}
