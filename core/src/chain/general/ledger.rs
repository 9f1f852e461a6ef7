//! The cost of every choice, given the choices of all other groups.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::pairs::PairWeight;
use super::row::Row;
use crate::chain::lists::{Lenient, List, places};
use crate::loud::{LoudArithmetic, LoudLookup};
use crate::problems::polynomial::{Factor, Tables};

/// What the chain knows about one of the polynomial's factors.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Term {
    /// The literals of a product that do not hold; for other terms, the undecided groups.
    pub(crate) missing: u32,
    /// The exclusive or of the missing ones, which names the last of them.
    pub(crate) key: u32,
    /// What a product adds to the objective; the least cell of a table.
    pub(crate) cost: i32,
    /// The weight that has grown on it.
    pub(crate) penalty: i32,
    pub(crate) offset: u32,
    pub(crate) flags: u32,
}

impl Term {
    pub(crate) const HARD: u32 = 1;
    /// Its penalty grows while it is broken.
    pub(crate) const GROWS: u32 = 2;
    pub(crate) const BROKEN: u32 = 4;
    pub(crate) const LISTED: u32 = 8;
    pub(crate) const HEAVY: u32 = 16;
}

/// The bits of a group's marks. The first four say that it is in the list of that name.
pub(crate) mod mark {
    pub const UNRECORDED: u32 = 1;
    pub const RESTLESS: u32 = 2;
    pub const WANTING: u32 = 4;
    pub const TRAILED: u32 = 8;
    pub const UNDECIDED: u32 = 16;
    pub const FIXED: u32 = 32;
}

/// The sums of a ledger.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    /// The objective, up to a constant.
    pub(crate) value: i64,
    pub(crate) violations: u32,
    /// Elementary steps, which are about a nanosecond each on a desktop.
    pub(crate) work: u64,
    pub(crate) lengths: [u32; 6],
}

/// The lists may hold what no longer belongs in them: whoever finds that takes it out.
pub(crate) struct Ledger<'a> {
    pub(crate) tables: Tables<'a>,
    pub(crate) tally: Tally,
    /// For each group: its best choice in this trial, its present slot, and its marks.
    pub(crate) record: &'a mut [u32],
    pub(crate) chosen: &'a mut [u32],
    pub(crate) marks: &'a mut [u32],
    /// The order in which the groups are placed.
    pub(crate) order: &'a mut [u32],
    /// Groups that have moved since the record.
    pub(crate) unrecorded: List<'a>,
    /// Groups that may have a better choice.
    pub(crate) restless: List<'a>,
    /// Groups that may have a better choice, were it not for penalties.
    pub(crate) wanting: List<'a>,
    /// While placing, the groups that a constraint presses on.
    pub(crate) trail: List<'a>,
    /// For each slot: its share of the objective, its penalties, and a time that policies set.
    pub(crate) costs: &'a mut [i32],
    pub(crate) penalties: &'a mut [i32],
    pub(crate) stamps: &'a mut [u32],
    pub(crate) terms: &'a mut [Term],
    /// They are the last of the terms.
    pub(crate) rows: &'a mut [Row],
    pub(crate) pair_weights: &'a mut [PairWeight],
    /// Broken terms whose penalty grows, and those whose penalty can fade. Pair terms are numbered last.
    pub(crate) broken: List<'a>,
    pub(crate) heavy: List<'a>,
    pub(crate) entry_ends: &'a mut [u32],
    pub(crate) entries: &'a mut [u32],
}

#[cfg_attr(not(target_os = "none"), inline(always))]
pub(crate) fn add(sums: &mut [i32], slot: u32, amount: i32) {
    if let Some(sum) = sums.get_mut(slot as usize).loud() {
        *sum = sum.loud_add(amount);
    }
}

impl<'a> Ledger<'a> {
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn groups(&self) -> u32 {
        self.chosen.len() as u32
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn slots(&self, group: u32) -> Range<u32> {
        let slots = places(self.tables.group_ends, group);
        slots.start as u32..slots.end as u32
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn costs_of(&self, slots: Range<u32>) -> &[i32] {
        self.costs.part(slots.start as usize..slots.end as usize)
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn group_of(&self, slot: u32) -> u32 {
        self.tables.slot_groups.at(slot)
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn factor(&self, term: &Term) -> Option<Factor<'a>> {
        Factor::at(self.tables.factors, term.offset as usize).loud()
    }

    /// The places in the index of a slot's products.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn products_of(&self, slot: u32) -> Range<u32> {
        let own = places(self.entry_ends, slot);
        own.start as u32..own.end as u32
    }

    /// The places in the index of a group's other terms.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn others_of(&self, group: u32) -> Range<u32> {
        self.products_of((self.costs.len() as u32).loud_add(group))
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn is_marked(&self, group: u32, marks: u32) -> bool {
        self.marks.at(group) & marks != 0
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn unmark(&mut self, group: u32, marks: u32) {
        self.marks.put(group, self.marks.at(group) & !marks);
    }

    /// Puts `group` into the lists that `marks` names.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn enlist(&mut self, group: u32, marks: u32) {
        let Some(own) = self.marks.get_mut(group as usize).loud() else { return };
        let new = marks & !*own;
        if new == 0 {
            return;
        }
        *own |= new;
        if new & mark::UNRECORDED != 0 {
            self.unrecorded.push(group);
        }
        if new & mark::RESTLESS != 0 {
            self.restless.push(group);
        }
        if new & mark::WANTING != 0 {
            self.wanting.push(group);
        }
        if new & mark::TRAILED != 0 {
            self.trail.push(group);
        }
    }

    /// Notes whether term `number` is broken.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn set_broken(&mut self, number: u32, is_broken: bool) {
        let Some(term) = self.terms.get_mut(number as usize).loud() else { return };
        if (term.flags & Term::BROKEN != 0) == is_broken {
            return;
        }
        term.flags ^= Term::BROKEN;
        let (hard, violations) = (term.flags & Term::HARD, &mut self.tally.violations);
        *violations = if is_broken { violations.loud_add(hard) } else { violations.loud_sub(hard) };
        if is_broken && term.flags & (Term::GROWS | Term::LISTED) == Term::GROWS {
            term.flags |= Term::LISTED;
            self.broken.push(number);
        }
    }

    /// The term at `place` in the list of broken ones. One that is mended, or grows no more, is taken
    /// out instead.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn broken_at(&mut self, place: u32) -> Option<u32> {
        let number = self.broken.at(place);
        let term = self.terms.get_mut(number as usize).loud()?;
        if term.flags & (Term::BROKEN | Term::GROWS) == Term::BROKEN | Term::GROWS {
            return Some(number);
        }
        term.flags &= !Term::LISTED;
        self.broken.remove(place);
        None
    }

    /// Makes the present choices the record.
    pub(crate) fn write_record(&mut self) {
        while let Some(group) = self.unrecorded.pop() {
            self.unmark(group, mark::UNRECORDED);
            self.record.put(group, self.chosen.at(group).loud_sub(self.slots(group).start));
        }
    }
}
