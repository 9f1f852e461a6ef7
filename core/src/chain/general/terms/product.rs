//! Products of literals in the ledger.
//!
//! A product with one literal missing is charged to the choices that would supply it, and one with
//! none missing to the choices of all its literals. So a move changes costs only where a count
//! passes 1, and the literals of an undecided group simply all count as missing.

use crate::chain::general::ledger::{Ledger, Term, add, mark};
use crate::chain::lists::Lenient;
use crate::loud::{LoudArithmetic, LoudLookup};
use crate::problems::polynomial::{Code, Factor};

/// A term's number, above the flags of the literal through which the index has found it. The flag
/// that continues a group here marks every literal that shares its group with another.
#[derive(Clone, Copy)]
pub(crate) struct Entry(pub(crate) u32);

impl Entry {
    pub(crate) fn new(number: u32, factor: &Factor, place: usize) -> Self {
        Self(number << 2 | if factor.is_product() { key_at(factor, place).0 & 3 } else { 0 })
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn number(self) -> u32 {
        self.0 >> 2
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn key(self, slot: u32) -> Code {
        Code(slot << 2 | self.0 & 3)
    }
}

fn key_at(factor: &Factor, place: usize) -> Code {
    // No literal continues the last one.
    let code = |place: usize| Code(factor.items.get(place).copied().unwrap_or(0));
    code(place).continuing(code(place).continues() || code(place + 1).continues())
}

impl Ledger<'_> {
    /// Takes in a product all of whose groups are undecided.
    pub(crate) fn open_product(&mut self, number: u32, factor: &Factor) {
        let key = (0..factor.items.len()).fold(0, |key, place| key ^ key_at(factor, place).0);
        let term = Term { missing: factor.items.len() as u32, key, ..self.terms.at(number) };
        self.terms.put(number, term);
        if term.missing == 1 {
            self.charge_missing(&term, Code(key), 1);
        }
    }

    /// Tells the products of `slot` that it is now chosen, or no longer. An undecided group's slots
    /// are chosen to negated literals and not chosen to plain ones, so `ignored` spares one kind.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn turn_products(&mut self, slot: u32, is_chosen: bool, ignored: Option<bool>) {
        let places = self.products_of(slot);
        self.tally.work += 4 * places.len() as u64;
        for place in places {
            let entry = Entry(self.entries.at(place));
            let (key, number) = (entry.key(slot), entry.number());
            let Some(term) = self.terms.get_mut(number as usize).loud() else { return };
            if ignored == Some(key.is_negated()) {
                continue;
            }
            let holds = is_chosen != key.is_negated();
            let fewer = if holds { term.missing.loud_sub(1) } else { term.missing };
            let last = Code(if holds { term.key ^ key.0 } else { term.key });
            term.missing = fewer.loud_add(u32::from(!holds));
            term.key ^= key.0;
            if fewer > 1 {
                continue;
            }
            let (term, sign) = (*term, if holds { 1 } else { -1 });
            if fewer == 1 {
                self.charge_missing(&term, last, sign);
            } else {
                self.charge_missing(&term, key, -sign);
                self.charge_product(&term, sign * term.cost, sign * term.penalty);
                self.set_broken(number, holds);
            }
        }
    }

    /// Charges a product for a `change` of its penalty.
    pub(crate) fn reweigh_product(&mut self, change: &Term) {
        match change.missing {
            0 => self.charge_product(change, 0, change.penalty),
            1 => self.charge_missing(&Term { cost: 0, ..*change }, Code(change.key), 1),
            _ => {}
        }
    }

    /// Charges `term`, times `sign`, to the choices that meet its one missing literal.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn charge_missing(&mut self, term: &Term, key: Code, sign: i32) {
        let (cost, penalty) = (term.cost.loud_mul(sign), term.penalty.loud_mul(sign));
        let group = self.group_of(key.slot() as u32);
        self.tally.work += 5;
        if key.continues() {
            for &code in self.factor(term).map_or(&[][..], |factor| factor.items) {
                self.tally.work += 1;
                if self.group_of(Code(code).slot() as u32) == group {
                    self.charge_literal(Code(code), cost, penalty);
                }
            }
        } else {
            self.charge_literal(key, cost, penalty);
        }
        if cost < 0 {
            self.enlist(group, mark::RESTLESS | mark::WANTING);
        } else if penalty < 0 {
            self.enlist(group, mark::RESTLESS);
        } else if penalty > 0 && self.is_marked(group, mark::UNDECIDED) {
            self.enlist(group, mark::TRAILED);
        }
    }

    /// Charges every literal of a product that holds.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn charge_product(&mut self, term: &Term, cost: i32, penalty: i32) {
        let codes = self.factor(term).map_or(&[][..], |factor| factor.items);
        let lists = if cost > 0 { mark::RESTLESS | mark::WANTING } else { mark::RESTLESS };
        self.tally.work += 6 + 3 * codes.len() as u64;
        for code in codes.iter().map(|&code| Code(code)) {
            self.charge_literal(code, cost, penalty);
            if cost > 0 || penalty > 0 {
                self.enlist(self.group_of(code.slot() as u32), lists);
            }
        }
    }

    /// A cost on all other choices is, up to a constant, a reward on the one that is negated.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn charge_literal(&mut self, code: Code, cost: i32, penalty: i32) {
        let sign = if code.is_negated() { -1 } else { 1 };
        add(self.costs, code.slot() as u32, cost.loud_mul(sign));
        add(self.penalties, code.slot() as u32, penalty.loud_mul(sign));
    }

    /// What the products of `slot` charge it in the objective.
    pub(crate) fn product_costs(&self, slot: u32) -> i32 {
        self.products_of(slot).fold(0, |sum: i32, place| {
            let entry = Entry(self.entries.at(place));
            let term = self.terms.at(entry.number());
            // A key names a slot only while one literal is missing.
            let is_own = || self.group_of(Code(term.key).slot() as u32) == self.group_of(slot);
            let cost =
                if term.missing == 0 || term.missing == 1 && is_own() { term.cost } else { 0 };
            if entry.key(slot).is_negated() { sum.loud_sub(cost) } else { sum.loud_add(cost) }
        })
    }
}
