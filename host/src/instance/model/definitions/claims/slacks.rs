//! Slacks that share a row.

use super::super::columns::Column;
use super::super::{Bond, Side};
use super::ledger::Claims;
use crate::number::Fraction;
use crate::sort::SharedSort;

/// The most slacks on one side of a row: that need not be derived, and that must. Each costs a pass
/// over the row.
const MOST_SLACKS: [usize; 2] = [4, 256];

impl Claims<'_> {
    /// Several variables that nothing else stops share a row: one for each side, or some that nothing
    /// else depends on, of which the cheapest is used first.
    pub(super) fn claim_slacks(&mut self) {
        let columns = self.columns;
        for row in (0..self.model.rows.len() as u32).filter(|&it| columns.members(it).len() > 1) {
            let slack = |(variable, weight): (usize, i128)| {
                let is_raised = self.directions[variable].filter(|_| self.is_open(variable))?;
                let mut stops = self.stops(variable, is_raised);
                let side = stops.next().filter(|it| it.0.row == row && stops.next().is_none())?.0;
                self.base(variable, is_raised)?;
                self.fills(variable, row, weight).then_some((side, variable, weight, is_raised))
            };
            let mut slacks: Vec<_> = self.members(row).filter_map(slack).collect();
            // Those that must be derived take no turns with those that need not be.
            let is_mandatory = |variable: usize| self.column(variable).is_mandatory();
            let has_mandatory =
                self.members(row).any(|it| self.is_open(it.0) && is_mandatory(it.0));
            slacks.retain(|it| is_mandatory(it.1) == has_mandatory);
            if slacks.len() < 2 || !self.is_free(row) {
                continue;
            }
            let rate = |&(side, variable, weight, _): &(Side, usize, i128, bool)| {
                (side, (Fraction::of(self.column(variable).cost) / weight.into()).abs())
            };
            slacks.order_by_key(rate);
            let is_plain = |it: &Column| it.rows.len() == 1 && !it.is_entangled;
            let are_in_order = slacks.chunk_by(|a, b| a.0 == b.0).all(|same| {
                same.len() == 1
                    || same.len() <= MOST_SLACKS[usize::from(has_mandatory)]
                        && same.iter().all(|it| is_plain(self.column(it.1)))
            });
            let is_complete = !has_mandatory
                || self.members(row).filter(|it| self.is_open(it.0) && is_mandatory(it.0)).count()
                    == slacks.len()
                || !self.is_equation(row);
            if are_in_order && is_complete {
                for (side, variable, weight, is_raised) in slacks {
                    self.define(variable, is_raised, vec![(side, weight)], Bond::Slack);
                }
            }
        }
    }
}
