//! A recount of all that a ledger holds, from the assignment and the weights that have grown.

use std::vec::Vec;

use super::model::Model;
use crate::chain::general::ledger::{Term, mark};
use crate::chain::general::{PairWeight, Policy, Walk};
use crate::chain::lists::List;
use crate::problems::polynomial::{Code, Factor, Kind};
use crate::testing::{NaiveRow, Price};

pub(super) struct Audit<'a> {
    pub(super) model: &'a Model,
    pub(super) walk: &'a Walk<'a, &'a mut [i32]>,
    /// The present choices.
    pub(super) x: Vec<u32>,
    /// The rows as the core sees them.
    rows: Vec<NaiveRow>,
}

/// Checks that `list` holds each of those that are `flagged` once, and no other.
#[track_caller]
fn assert_lists(list: &List, flagged: impl Iterator<Item = u32>) {
    let mut items = list.items[..list.len as usize].to_vec();
    items.sort_unstable();
    assert_eq!(items, flagged.collect::<Vec<_>>(), "a list and its flags");
}

impl<'a> Audit<'a> {
    pub(super) fn new(model: &'a Model, walk: &'a Walk<'a, &'a mut [i32]>) -> Self {
        let mut audit = Self { model, walk, x: Vec::new(), rows: Vec::new() };
        audit.x = walk.ledger.chosen.iter().map(|&slot| audit.literal(slot as usize).1).collect();
        audit.rows = model.rows.iter().flat_map(NaiveRow::pieces).collect();
        audit
    }

    /// Checks everything, and returns the constant by which the running value differs from the true one.
    pub(super) fn check(&self) -> i64 {
        self.check_slots();
        self.check_factors();
        self.check_rows();
        self.check_lists();
        let (walk, (violations, value)) = (self.walk, self.model.score(&self.x));
        let (unseen, offset) = (walk.problem.always_broken, value - walk.ledger.tally.value);
        assert_eq!(walk.ledger.tally.violations + unseen, violations, "the violations");
        if let Some((violations, value)) = Some(walk.state.best).filter(|it| it.0 != u32::MAX) {
            let record = self.model.score(walk.ledger.record);
            assert_eq!((violations + unseen, value + offset), record, "the record");
        }
        offset
    }

    /// The group and the choice of a slot.
    fn literal(&self, slot: usize) -> (usize, u32) {
        let choices = |(group, &size): (usize, &u32)| (0..size).map(move |choice| (group, choice));
        self.model.sizes.iter().enumerate().flat_map(choices).nth(slot).unwrap()
    }

    fn is_chosen(&self, slot: usize, x: &[u32]) -> bool {
        let (group, choice) = self.literal(slot);
        x[group] == choice
    }

    pub(super) fn factors(&self) -> impl Iterator<Item = (Factor<'a>, Term)> {
        let factors = Factor::all(self.walk.ledger.tables.factors).map(|it| it.1);
        factors.zip(self.walk.ledger.terms.iter().copied())
    }

    fn missing(&self, product: &Factor, x: &[u32]) -> impl Iterator<Item = Code> {
        let codes = product.items.iter().map(|&code| Code(code));
        codes.filter(move |code| self.is_chosen(code.slot(), x) == code.is_negated())
    }

    /// The costs of a table's cells.
    fn cells(&self, table: &Factor) -> impl Iterator<Item = i64> {
        let (_, cells) = self.model.tables.iter().find(|it| it.0 == table.items).unwrap();
        cells.iter().map(|&cell| self.model.sign() * i64::from(cell))
    }

    /// Whether the penalty of a factor is due.
    pub(super) fn is_broken(&self, factor: &Factor, x: &[u32]) -> bool {
        match factor.kind {
            Kind::Short | Kind::Long => self.missing(factor, x).next().is_none(),
            Kind::Table => {
                self.cells(factor).nth(self.model.cell(factor.items, x)) > self.cells(factor).min()
            }
            Kind::Allowed => !(factor.each_tuple())
                .any(|tuple| tuple.iter().all(|&slot| self.is_chosen(slot as usize, x))),
        }
    }

    fn penalty(&self, x: &[u32]) -> i64 {
        let factors = self.factors().filter(|it| it.1.penalty != 0 && self.is_broken(&it.0, x));
        let pairs = self.model.pairs.costs(x).zip(&*self.walk.ledger.pair_weights);
        let pairs = pairs.filter(|it| it.0 > 0).map(|it| it.1.penalty());
        factors.map(|it| it.1.penalty).chain(pairs).map(i64::from).sum()
    }

    /// Each slot's cost and penalty are right up to a constant for its group.
    fn check_slots(&self) {
        let (ledger, policy) = (&self.walk.ledger, self.walk.course.policy);
        let present = [self.model.cost(&self.x), self.penalty(&self.x)];
        for slot in 0..ledger.costs.len() {
            let ((group, choice), mut moved) = (self.literal(slot), self.x.clone());
            moved[group] = choice;
            let own = ledger.chosen[group] as usize;
            let rise = |sums: &[i32]| i64::from(sums[slot]) - i64::from(sums[own]);
            let (cost, penalty) = (rise(ledger.costs), rise(ledger.penalties));
            assert_eq!(cost, self.model.cost(&moved) - present[0], "the cost of slot {slot}");
            assert_eq!(penalty, self.penalty(&moved) - present[1], "the penalty of slot {slot}");

            let is_listed = |list| ledger.marks[group] & (list | mark::FIXED | mark::TRAILED) != 0;
            if policy.keeps_lists() && cost < 0 {
                assert!(is_listed(mark::WANTING), "group {group} has a cheaper choice");
            }
            // A gain that rests on rows, or on the rates of the moment, is found only by chance.
            if policy.keeps_lists() && self.rows.is_empty() && cost < 0 && penalty < 0 {
                assert!(is_listed(mark::RESTLESS), "group {group} can gain");
            }
        }
    }

    fn check_factors(&self) {
        let fades = self.walk.course.policy == Policy::Fading;
        for (factor, term) in self.factors() {
            let (has, mut grows) = (|flag| term.flags & flag != 0, factor.is_hard);
            if factor.is_product() {
                // The flag that a key has beside its slot and sign is the index's own.
                let keys = Vec::from_iter(self.missing(&factor, &self.x).map(|code| code.0 | 2));
                assert_eq!(term.missing as usize, keys.len(), "the missing literals");
                assert_eq!(term.key | 2, keys.iter().fold(0, |key, it| key ^ it) | 2, "their key");
                let weight =
                    if factor.is_hard { 0 } else { self.walk.problem.weights[factor.index] };
                assert_eq!(i64::from(term.cost), self.model.sign() * i64::from(weight));
                grows |= term.cost > 0 && (fades || self.walk.problem.is_unconstrained());
            } else {
                assert_eq!((term.missing, term.key), (0, 0), "the undecided groups");
            }
            if factor.kind == Kind::Table && fades {
                assert_eq!(Some(term.cost.into()), self.cells(&factor).min(), "the least cell");
                grows = true;
            }
            assert_eq!([has(Term::HARD), has(Term::GROWS)], [factor.is_hard, grows], "the flags");
            let is_broken = (grows || factor.is_product()) && self.is_broken(&factor, &self.x);
            assert_eq!(has(Term::BROKEN), is_broken, "whether a factor is broken");
            assert!(!(is_broken && grows) || has(Term::LISTED), "a broken factor is not listed");
            assert!(term.penalty >= 0 && (grows || term.penalty == 0), "a stray penalty");
        }
    }

    fn check_rows(&self) {
        let (ledger, fades) = (&self.walk.ledger, self.walk.course.policy == Policy::Fading);
        assert_eq!(ledger.rows.len(), self.rows.len());
        let terms = &ledger.terms[ledger.terms.len() - self.rows.len()..];
        for ((row, term), naive) in ledger.rows.iter().zip(terms).zip(&self.rows) {
            assert_eq!({ row.sum }, naive.sum(&self.x), "the sum of a row");
            assert_eq!([row.lower, row.upper], naive.bounds.map(i64::from), "its bounds");
            assert!({ row.weight } > 0, "its weight");
            let (is_hard, is_broken) = (naive.price == Price::Hard, naive.excess(&self.x) > 0);
            let [hard, broken, listed] =
                [Term::HARD, Term::BROKEN, Term::LISTED].map(|flag| term.flags & flag != 0);
            assert_eq!([hard, broken], [is_hard, is_broken], "its flags");
            // Fading has no weight to raise on a soft row, and drops it.
            assert!(!is_broken || listed || fades && !is_hard, "a broken row is not listed");
        }
    }

    fn check_lists(&self) {
        let ledger = &self.walk.ledger;
        let marked = |mark| (0..ledger.groups()).filter(move |&it| ledger.is_marked(it, mark));
        assert_lists(&ledger.unrecorded, marked(mark::UNRECORDED));
        assert_lists(&ledger.restless, marked(mark::RESTLESS));
        assert_lists(&ledger.wanting, marked(mark::WANTING));
        assert_lists(&ledger.trail, marked(mark::TRAILED));
        assert_eq!(marked(mark::UNDECIDED).count(), 0);
        for (group, (own, recorded)) in (0..).zip(self.x.iter().zip(&*ledger.record)) {
            assert!(own == recorded || ledger.is_marked(group, mark::UNRECORDED), "a lost move");
        }

        let flagged = |of_term: u32, of_pair: u32| {
            let terms = ledger.terms.iter().map(move |term| term.flags & of_term);
            let flags = terms.chain(ledger.pair_weights.iter().map(move |it| it.0 & of_pair));
            (0..).zip(flags).filter(|it| it.1 != 0).map(|it| it.0)
        };
        assert_lists(&ledger.broken, flagged(Term::LISTED, PairWeight::LISTED));
        assert_lists(&ledger.heavy, flagged(Term::HEAVY, PairWeight::HEAVY));
        for (cost, weight) in self.model.pairs.costs(&self.x).zip(&*ledger.pair_weights) {
            assert!(cost == 0 || weight.0 & PairWeight::LISTED != 0, "a dear pair is not listed");
            assert!(weight.penalty() == 0 || weight.0 & PairWeight::HEAVY != 0, "it cannot fade");
        }
    }
}
