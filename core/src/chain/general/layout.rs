//! The walk's workspace, and the index that finds a slot's terms.

use super::ledger::{Ledger, Tally, Term};
use super::row::Row;
use super::terms::Entry;
use crate::chain::lists::{Lenient, List};
use crate::loud::{LoudArithmetic, LoudLookup};
use crate::problems::polynomial::{Code, Factor, Tables};
use crate::{Polynomial, Weights};

/// The sizes that decide the workspace.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub(crate) groups: usize,
    pub(crate) slots: usize,
    pub(crate) terms: usize,
    /// The literals and groups in all terms.
    pub(crate) entries: usize,
    /// Those of the terms that are rows.
    pub(crate) rows: usize,
    /// The host's pair terms, if weights grow on them.
    pub(crate) pairs: usize,
}

impl Extent {
    pub(crate) fn of(tables: &Tables) -> Self {
        let (groups, slots) = (tables.group_ends.len(), tables.slot_groups.len());
        let empty = Self {
            groups,
            slots,
            terms: tables.rows.count(),
            rows: tables.rows.count(),
            entries: 0,
            pairs: 0,
        };
        Factor::all(tables.factors).fold(empty, |sum, (_, factor)| Self {
            terms: sum.terms + 1,
            entries: sum.entries + factor.items.len(),
            ..sum
        })
    }

    /// In the order of [`Ledger::new`]. They saturate, to a length that no workspace has.
    const fn lengths(self) -> [usize; 18] {
        let Self { groups: g, slots: s, terms, entries, rows, pairs } = self;
        let all = terms.saturating_add(pairs);
        let records = terms.saturating_mul(size_of::<Term>() / 4);
        [
            g,
            g,
            g,
            g,
            g,
            g,
            g,
            g,
            s,
            s,
            s,
            records,
            rows.saturating_mul(size_of::<Row>() / 4),
            pairs,
            all,
            all,
            s.saturating_add(g),
            entries,
        ]
    }

    pub(crate) const fn words(self) -> usize {
        let (mut rest, mut sum): (&[usize], usize) = (&self.lengths(), 0);
        while let [first, others @ ..] = rest {
            (rest, sum) = (others, sum.saturating_add(*first));
        }
        sum
    }
}

#[inline(always)]
fn records<T: bytemuck::Pod>(words: &mut [u32]) -> &mut [T] {
    bytemuck::try_cast_slice_mut(words).ok().loud().unwrap_or_default()
}

impl<'a> Ledger<'a> {
    /// The best choices of the trial are the first of the `words`.
    pub(crate) fn new<S: Weights>(
        problem: &Polynomial<'a, S>,
        extent: Extent,
        tally: Tally,
        mut words: &'a mut [u32],
    ) -> Self {
        let mut lengths = extent.lengths().into_iter();
        let mut next =
            || words.split_off_mut(..lengths.next().unwrap_or(0)).loud().unwrap_or_default();
        let [unrecorded, restless, wanting, trail, broken, heavy] = tally.lengths;
        Self {
            tables: problem.tables,
            record: next(),
            chosen: next(),
            marks: next(),
            order: next(),
            unrecorded: List { items: next(), len: unrecorded },
            restless: List { items: next(), len: restless },
            wanting: List { items: next(), len: wanting },
            trail: List { items: next(), len: trail },
            costs: records(next()),
            penalties: records(next()),
            stamps: next(),
            terms: records(next()),
            rows: records(next()),
            pair_weights: records(next()),
            broken: List { items: next(), len: broken },
            heavy: List { items: next(), len: heavy },
            entry_ends: next(),
            entries: next(),
            tally,
        }
    }

    /// What the next ledger in the same words starts from.
    pub(crate) fn close(&self) -> Tally {
        let lists = [
            &self.unrecorded,
            &self.restless,
            &self.wanting,
            &self.trail,
            &self.broken,
            &self.heavy,
        ];
        Tally { lengths: lists.map(|list| list.len), ..self.tally }
    }

    /// Lists the products of each slot, and then the other terms of each group.
    pub(crate) fn index(&mut self) {
        let slots = self.tables.slot_groups.len() as u32;
        let list_of = |factor: &Factor, item: u32| {
            if factor.is_product() { Code(item).slot() as u32 } else { slots.loud_add(item) }
        };
        self.entry_ends.fill(0);
        for (_, factor) in Factor::all(self.tables.factors) {
            for list in factor.items.iter().map(|&item| list_of(&factor, item)) {
                self.entry_ends.put(list, self.entry_ends.at(list).loud_add(1));
            }
        }
        crate::kernels::sparse::lengths_to_starts(self.entry_ends);
        for ((offset, factor), number) in Factor::all(self.tables.factors).zip(0..) {
            self.terms.put(number, Term { offset: offset as u32, ..Term::default() });
            for (place, &item) in factor.items.iter().enumerate() {
                let (list, entry) = (list_of(&factor, item), Entry::new(number, &factor, place));
                let end = self.entry_ends.at(list);
                self.entries.put(end, entry.0);
                self.entry_ends.put(list, end.loud_add(1));
            }
        }
    }
}
