//! Which way each variable is pushed.

use super::super::Bond;
use super::super::columns::number_of;
use super::ledger::Claims;

impl Claims<'_> {
    /// Costs give directions, and a variable without a cost moves so as to make room for one that has
    /// a direction. The rest go down. Bits without a cost wait, since most are decisions.
    pub(super) fn find_directions(&mut self) {
        let open: Vec<_> = self.open().collect();
        let mut pushed = Vec::new();
        for &variable in &open {
            if let [down, up] = self.column(variable).resists
                && down != up
            {
                self.directions[variable] = Some(down);
                pushed.push((variable, down));
            }
        }
        for definition in self
            .found
            .list
            .iter()
            .filter(|it| !matches!(it.bond, Bond::Equation | Bond::Formula(_)))
        {
            pushed.push((number_of(self.model, definition.amount), definition.is_raised));
        }
        let mut unpushed = open.into_iter();
        let mut is_spread = vec![false; self.is_claimed.len()];
        let is_aimless = |claims: &Self, it: usize| {
            let column = claims.column(it);
            claims.is_open(it)
                && claims.directions[it].is_none()
                && !column.is_bit
                && column.resists == [false; 2]
        };
        loop {
            let Some((variable, is_raised)) = pushed.pop().or_else(|| {
                let variable = unpushed.find(|&it| is_aimless(self, it))?;
                let is_raised = !self.may_move(variable, false);
                Some((variable, *self.directions[variable].insert(is_raised)))
            }) else {
                return;
            };
            let is_relaxed = self.is_open(variable) && self.relax(variable, is_raised);
            for (side, _) in self.stops(variable, is_raised).collect::<Vec<_>>() {
                if self.exists(side.opposite())
                    || std::mem::replace(&mut is_spread[side.index()], true)
                {
                    continue;
                }
                for (other, weight) in self.members(side.row) {
                    if is_aimless(self, other) {
                        self.directions[other] = Some((weight > 0) != side.is_upper);
                    } else if !is_relaxed || !self.is_open(other) {
                        continue;
                    }
                    pushed.extend(self.directions[other].map(|it| (other, it)));
                }
            }
        }
    }

    /// Defines a variable that only one equation stops, and never its base. It then always makes that
    /// tight, so the other side stops nothing.
    fn relax(&mut self, variable: usize, is_raised: bool) -> bool {
        let [(side, weight)] = self.stops(variable, is_raised).take(2).collect::<Vec<_>>()[..]
        else {
            return false;
        };
        let is_relaxed = self.is_equation(side.row)
            && self.is_free(side.row)
            && !self.column(variable).is_bit
            && self.fills(variable, side.row, weight)
            && self
                .base(variable, is_raised)
                .is_none_or(|base| self.model.always_needs(side, variable, base * weight.into()));
        if is_relaxed {
            self.imply(side.opposite());
            self.define(variable, is_raised, vec![(side, weight)], Bond::Best);
        }
        is_relaxed
    }
}
