//! Which variable each side of a row defines.
//!
//! A variable may move one way if nothing resists that but sides of hard rows. If it *claims* all
//! those sides, moving it as far as they allow keeps any answer feasible and makes it no worse. No
//! other variable has a claim to them, so the moves of the others only give it more room.

mod contest;
mod directions;
mod equations;
mod ledger;
mod slacks;

pub(super) use ledger::Claims;

use super::columns::Column;

impl Claims<'_> {
    /// An error is the number of a derived variable that is left.
    pub(super) fn settle(&mut self) -> Result<(), usize> {
        self.find_directions();
        self.claim_slacks();
        self.claim_equations();
        self.contest(self.open().filter(|&it| self.directions[it].is_some()).collect());
        for is_raised in [false, true] {
            let is_undirected =
                |it: &Column| it.is_mandatory() || it.is_bit && it.resists == [false; 2];
            let rest: Vec<_> = self
                .open()
                .filter(|&it| is_undirected(self.column(it)) && self.may_move(it, is_raised))
                .collect();
            rest.iter().for_each(|&it| self.directions[it] = Some(is_raised));
            self.contest(rest);
        }
        self.open().collect::<Vec<_>>().into_iter().for_each(|it| self.claim_above_floor(it));
        match self.open().find(|&it| self.column(it).is_mandatory()) {
            Some(variable) => Err(variable - self.model.sizes.len()),
            None => Ok(()),
        }
    }
}
