//! What the walk asks of a term, whatever its kind. A new kind gets a file beside `product`,
//! `table` and `rows`, and an arm in each `match` here.

mod pairs;
mod product;
mod rows;
mod table;

pub(crate) use product::Entry;

use super::ledger::{Term, add, mark};
use super::moves::{FADING_UNIT, Move};
use super::pairs::Turn;
use super::row::MOST_WEIGHT;
use super::{LARGEST_LOAD, Walk};
use crate::chain::lists::{Lenient, places};
use crate::kernels::sparse::span;
use crate::loud::{LoudArithmetic, LoudLookup, narrow};
use crate::problems::polynomial::{Code, Factor, Kind};
use crate::{Polynomial, Problem, Sense, Weight, Weights};

impl<S: Weights, const KINDS: u8> Walk<'_, S, KINDS> {
    /// A weight of the polynomial, as a cost.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn cost_of(&self) -> impl Fn(&S::Exact) -> i32 + use<S, KINDS> {
        let sign = if self.problem.sense() == Sense::Maximize { -1 } else { 1 };
        move |weight| narrow(weight.to_integer().unwrap_or(0)).loud_mul(sign)
    }

    pub(crate) fn cost_at(&self, index: usize) -> i32 {
        self.problem.weights.exact().get(index).loud().map_or(0, self.cost_of())
    }

    pub(crate) fn own_cost(&self, slot: u32) -> i32 {
        self.cost_at(self.problem.linear_index(slot as usize))
    }

    /// Takes in a term all of whose groups are undecided.
    pub(crate) fn open_term(&mut self, number: u32) {
        if let Some(row) = self.row(number) {
            return self.open_row(row);
        }
        let fades = self.fades();
        let offset = self.ledger.terms.at(number).offset;
        let mut term = Term { offset, ..Term::default() };
        let Some(factor) = self.ledger.factor(&term) else { return };
        if factor.is_hard {
            (term.flags, term.penalty) =
                (Term::HARD | Term::GROWS, if fades { FADING_UNIT } else { 1 });
        } else {
            (term.cost, term.flags) = self.read_soft(&factor);
        }
        term.missing = factor.items.len() as u32;
        term.key = factor.items.iter().fold(0, |key, group| key ^ group);
        self.ledger.terms.put(number, term);
        self.ledger.tally.work += 20;
        match factor.is_product() {
            true => self.ledger.open_product(number, &factor),
            false => self.charge(number, 1),
        }
    }

    /// The cost that a soft factor's [`Term`] keeps, and its flag if a penalty grows on it.
    pub(crate) fn read_soft(&self, factor: &Factor) -> (i32, u32) {
        let fades = self.fades();
        if factor.is_product() {
            let cost = self.cost_at(factor.index);
            let grows = cost > 0 && (fades || self.problem.is_unconstrained());
            (cost, if grows { Term::GROWS } else { 0 })
        } else if Self::TABLES && fades {
            let cells = (0..factor.extra).map(|cell| self.cost_at(factor.index.loud_add(cell)));
            (cells.min().unwrap_or(0), Term::GROWS)
        } else {
            (0, 0)
        }
    }

    /// Charges a term that is no product, or with a `sign` of -1 takes that back.
    fn charge(&mut self, number: u32, sign: i32) {
        if !Self::TABLES {
            return;
        }
        let term = self.ledger.terms.at(number);
        let Some(factor) = self.ledger.factor(&term) else { return };
        match factor.kind {
            Kind::Table => {
                self.charge_table(&term, &factor, [sign; 2], |_| true);
                if term.flags & Term::GROWS != 0 && sign > 0 {
                    self.ledger.set_broken(number, term.missing == 0 && self.excess(&term) > 0);
                }
            }
            Kind::Allowed => {
                let is_broken = self.ledger.charge_allowed(&term, &factor, sign * term.penalty);
                self.ledger.set_broken(number, is_broken);
            }
            Kind::Short | Kind::Long => {}
        }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn charge_table(
        &mut self,
        term: &Term,
        table: &Factor,
        [cost_sign, penalty_sign]: [i32; 2],
        wanted: impl Fn(u32) -> bool,
    ) {
        let cells =
            self.problem.weights.exact().part(table.index..table.index.loud_add(table.extra));
        let cost = self.cost_of();
        self.ledger.charge_table(term, table.items, wanted, |cell| {
            let cell = cells.get(cell as usize).loud().map_or(0, &cost);
            [
                cell.loud_mul(cost_sign),
                if cell > term.cost { term.penalty.loud_mul(penalty_sign) } else { 0 },
            ]
        });
    }

    /// Adds to the penalty of a term.
    pub(crate) fn reweigh(&mut self, number: u32, amount: i32) {
        if let Some(row) = self.row(number).and_then(|row| self.ledger.rows.get_mut(row)) {
            row.weight = row
                .weight
                .loud_add(self.state.rates.penalty.loud_mul(amount.into()))
                .min(MOST_WEIGHT);
            return;
        }
        let term = self.ledger.terms.at(number);
        let Some(factor) = self.ledger.factor(&term) else { return };
        self.ledger.terms.put(number, Term { penalty: term.penalty.loud_add(amount), ..term });
        let change = Term { penalty: amount, ..term };
        match factor.kind {
            Kind::Short | Kind::Long => self.ledger.reweigh_product(&change),
            _ if !Self::TABLES => {}
            Kind::Allowed => drop(self.ledger.charge_allowed(&term, &factor, amount)),
            Kind::Table => self.charge_table(&change, &factor, [0, 1], |_| true),
        }
    }

    /// What a soft term that is broken costs above its least.
    pub(crate) fn excess(&self, term: &Term) -> i32 {
        match self.ledger.factor(term).filter(|factor| Self::TABLES && factor.kind == Kind::Table) {
            Some(table) => self
                .cost_at(table.index.loud_add(self.ledger.cell(table.items) as usize))
                .loud_sub(term.cost),
            None => term.cost,
        }
    }

    /// The group of one of a term's items, and a slot that cannot mend the term.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn member(&self, factor: &Factor, item: u32) -> (u32, Option<u32>) {
        let (code, slot) = (Code(item), Code(item).slot() as u32);
        match factor.is_product() {
            true => (self.ledger.group_of(slot), code.is_negated().then_some(slot)),
            false => (item, None),
        }
    }

    /// Gives `group` the choice at slot `to`, and brings all costs up to date.
    pub(crate) fn shift(&mut self, group: u32, to: u32) {
        let ledger = &mut self.ledger;
        let (from, is_new) = (ledger.chosen.at(group), ledger.is_marked(group, mark::UNDECIDED));
        let change = ledger.costs.at(to).loud_sub(ledger.costs.at(from));
        ledger.tally.value = ledger.tally.value.loud_add(change.into());
        ledger.tally.work += 25;
        ledger.unmark(group, mark::UNDECIDED);
        ledger.enlist(group, mark::UNRECORDED | mark::RESTLESS | mark::WANTING);

        let others = self.tables_of(group);
        let number = |walk: &Self, place: u32| Entry(walk.ledger.entries.at(place)).number();
        others.clone().for_each(|place| self.charge(number(self, place), -1));
        self.ledger.chosen.put(group, to);
        for place in others {
            let number = number(self, place);
            if let (true, Some(term)) = (is_new, self.ledger.terms.get_mut(number as usize).loud())
            {
                (term.missing, term.key) = (term.missing.loud_sub(1), term.key ^ group);
            }
            self.charge(number, 1);
        }

        if is_new {
            for slot in self.ledger.slots(group) {
                self.ledger.turn_products(slot, slot == to, Some(slot == to));
            }
        } else {
            self.ledger.turn_products(from, false, None);
            self.ledger.turn_products(to, true, None);
            self.push_links(from, -1);
        }
        self.push_links(to, 1);
        if self.has_rows() {
            self.ledger.turn_rows((!is_new).then_some(from), to);
        }
        let first = self.ledger.slots(group).start;
        let from = (!is_new).then_some(from.loud_sub(first));
        self.push_pairs(Turn { group, from, to: to.loud_sub(first) });
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn links_of(
        &self,
        slot: u32,
    ) -> impl Iterator<Item = (u32, i32)> + use<'_, S, KINDS> {
        let (links, cost) = (places(self.ledger.tables.link_ends, slot), self.cost_of());
        let weights = self.problem.weights.exact().part(links.clone());
        let others = self.ledger.tables.links.part(links);
        others.iter().zip(weights).map(move |(&other, weight)| (other, cost(weight)))
    }

    /// What pair terms add to the cost of `step` once the moves that are `made` are.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn interplay(&mut self, made: &[Move], step: Move) -> i64 {
        if self.pairs().is_none() && self.ledger.tables.links.is_empty() {
            return 0;
        }
        self.ledger.tally.work += 8 * made.len() as u64;
        let ends = |it: &Move| [self.ledger.chosen.at(it.group), it.slot];
        made.iter().fold(0, |sum: i64, earlier| {
            let ([a, b], [c, d]) = (ends(earlier), ends(&step));
            let links = match self.ledger.tables.links.is_empty() {
                true => 0,
                false => self.link(b, d) - self.link(b, c) - self.link(a, d) + self.link(a, c),
            };
            let first = self.ledger.slots(earlier.group).start;
            let turn = Turn { group: earlier.group, from: Some(a - first), to: b - first };
            let pairs = self.pairs().map_or(0, |pairs| pairs.between(turn, step.group, [c, d]));
            sum.loud_add(links).loud_add(pairs)
        })
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn link(&self, slot: u32, other: u32) -> i64 {
        let links = places(self.ledger.tables.link_ends, slot);
        let found = self.ledger.tables.links.part(links.clone()).binary_search(&other).ok();
        found.map_or(0, |place| self.cost_at(links.start + place).into())
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn push_links(&mut self, slot: u32, sign: i32) {
        let (links, cost) = (places(self.ledger.tables.link_ends, slot), self.cost_of());
        let (ledger, keeps_lists) = (&mut self.ledger, self.course.policy.keeps_lists());
        let weights = self.problem.weights.exact().part(links.clone());
        let others = ledger.tables.links.part(links);
        ledger.tally.work += (others.len() as u64) << u32::from(keeps_lists);
        for (&other, weight) in others.iter().zip(weights) {
            add(ledger.costs, other, cost(weight).loud_mul(sign));
            if keeps_lists {
                ledger.enlist(ledger.group_of(other), mark::RESTLESS | mark::WANTING);
            }
        }
    }

    /// The most that the terms of `group` can cost, or gain, together.
    pub(crate) fn load(problem: &Polynomial<S>, group: usize) -> Option<u64> {
        let weights = problem.weights.exact();
        let size = |weight: &S::Exact| Some(weight.to_integer()?.unsigned_abs());
        let sum = |range: core::ops::Range<usize>| {
            weights.get(range)?.iter().try_fold(0u64, |sum, it| sum.checked_add(size(it)?))
        };
        let own = problem.slots(group).try_fold(0, |most: u64, slot| {
            let linear = size(weights.get(problem.linear_index(slot))?)?;
            Some(most.max(sum(span(problem.tables.link_ends, slot))?.checked_add(linear)?))
        });
        let mut prices = problem.rows_from(group).filter_map(|row| problem.demand(row).price);
        prices.all(|price| size(&price).is_some_and(|it| it <= LARGEST_LOAD)).then_some(())?;
        problem.factors_of(group).try_fold(own?, |sum, (factor, _)| {
            let mut cells = weights.iter().skip(factor.index).take(factor.weights());
            sum.checked_add(cells.try_fold(0, |most: u64, it| Some(most.max(size(it)?)))?)
        })
    }
}
