//! Bringing the ledger up to date when weights change in mid-trial.

use super::Walk;
use super::ledger::{Term, mark};
use super::terms::Entry;
use crate::Weights;
use crate::chain::lists::Lenient;
use crate::loud::LoudArithmetic;
use crate::problems::polynomial::Kind;

impl<S: Weights, const KINDS: u8> Walk<'_, S, KINDS> {
    /// Takes the penalties off the tables of `group`, which depend on cells that are about to change.
    pub(crate) fn unweigh_tables(&mut self, group: u32) {
        for place in self.tables_of(group) {
            let number = Entry(self.ledger.entries.at(place)).number();
            let term = self.ledger.terms.at(number);
            if term.flags & Term::HARD == 0 && term.penalty != 0 {
                self.reweigh(number, term.penalty.loud_mul(-1));
            }
        }
    }

    /// Reads the weights of a soft factor again. They decide whether it is broken, and can grow.
    fn reread(&mut self, number: u32) {
        let term = self.ledger.terms.at(number);
        let Some(factor) = self.ledger.factor(&term).filter(|it| !it.is_hard) else { return };
        let (cost, grows) = self.read_soft(&factor);
        let term = Term { cost, flags: term.flags & !(Term::GROWS | Term::BROKEN) | grows, ..term };
        self.ledger.terms.put(number, term);
        if grows == 0 && term.penalty != 0 {
            self.reweigh(number, term.penalty.loud_mul(-1));
        }
        let is_dear = factor.is_product() || grows != 0 && self.excess(&term) > 0;
        self.ledger.set_broken(number, term.missing == 0 && is_dear);
    }

    /// Finds the costs of `group` afresh, after the weights of its terms have changed.
    pub(crate) fn recount(&mut self, group: u32) {
        let problem = self.problem;
        if Self::ROWS {
            problem.rows_from(group as usize).for_each(|row| self.read_demand(row));
        }
        for slot in self.ledger.slots(group) {
            for place in self.ledger.products_of(slot) {
                self.reread(Entry(self.ledger.entries.at(place)).number());
            }
            let own = self.own_cost(slot).loud_add(self.ledger.product_costs(slot));
            let is_chosen = |other: u32| {
                let group = self.ledger.group_of(other);
                self.ledger.chosen.at(group) == other
                    && !self.ledger.is_marked(group, mark::UNDECIDED)
            };
            let linked = self.links_of(slot).filter(|link| is_chosen(link.0));
            let cost = linked.fold(own, |sum, link| sum.loud_add(link.1));
            self.ledger.costs.put(slot, cost);
        }
        for place in self.tables_of(group) {
            let number = Entry(self.ledger.entries.at(place)).number();
            self.reread(number);
            let term = self.ledger.terms.at(number);
            if let Some(table) = self.ledger.factor(&term).filter(|it| it.kind == Kind::Table) {
                self.charge_table(&term, &table, [1, 0], |member| member == group);
            }
        }
        self.ledger.enlist(group, mark::RESTLESS | mark::WANTING);
    }
}
