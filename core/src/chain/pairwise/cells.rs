//! The chain's costs in the cells of the integer method's one lane, which suit any pair terms.

use super::walk::Costs;
use crate::Pairwise;
use crate::kernels::ternary::LARGEST_COST;
use crate::loud::{LoudArithmetic, LoudLookup, insist};
use crate::ode::integer::{Single, view};

pub(super) struct Cells<'a, P> {
    pub(super) problem: &'a P,
    pub(super) store: Single<'a>,
}

impl<P: Pairwise> Cells<'_, P> {
    /// Fields may wrap while weights change, so they are checked when read.
    #[inline(always)]
    fn cost(&self, slot: usize, cell: i32) -> i32 {
        insist((cell >> 16).unsigned_abs() <= LARGEST_COST, "an overflow");
        self.problem.cost(slot, self.store.shift, cell >> 16)
    }

    #[inline(always)]
    fn own(&self, group: usize) -> &[i32] {
        self.store.cells.get(self.problem.slots(group)).loud().unwrap_or_default()
    }

    #[inline(always)]
    fn set_view(&mut self, slot: usize, view: i32) {
        if let Some(cell) = self.store.cells.get_mut(slot).loud() {
            *cell = *cell & !0xffff | view & 0xffff;
        }
    }
}

impl<P: Pairwise> Costs for Cells<'_, P> {
    #[inline(always)]
    fn choices(&self, group: usize) -> u32 {
        self.problem.choices(group) as u32
    }

    #[inline(always)]
    fn choice(&self, group: usize) -> u32 {
        let place = self.own(group).iter().position(|&cell| view(cell) > 0);
        if self.problem.has_spins() { place.is_some().into() } else { place.unwrap_or(0) as u32 }
    }

    #[inline(always)]
    fn rival(&self, group: usize, from: u32) -> Option<(u32, i32)> {
        /// Beyond every cost.
        const NONE: i32 = 1 << 28;
        let (first, own) = (self.problem.slots(group).start, self.own(group));
        if self.problem.has_spins() {
            let cost = self.cost(first, *own.first()?);
            return Some(if from == 0 { (1, cost) } else { (0, -cost) });
        }
        let (mut current, mut to, mut least) = (0, 0, NONE);
        for (choice, &cell) in (0..).zip(own) {
            let doubled = 2 * self.cost(first + choice as usize, cell);
            if choice == from {
                (current, least) = (doubled, least + 1);
            } else if doubled < least {
                (to, least) = (choice, doubled);
            }
        }
        // A field counts each weight twice.
        (least < NONE).then_some((to, (least - current) >> 2))
    }

    #[inline(always)]
    fn shift(&mut self, group: usize, from: Option<u32>, to: u32) {
        let first = self.problem.slots(group).start;
        let changes = if self.problem.has_spins() {
            let next = 2 * to as i32 - 1;
            self.set_view(first, next);
            [(0, if from.is_some() { 2 * next } else { next }), (0, 0)]
        } else {
            let left = from.unwrap_or(to) as usize;
            self.set_view(first.loud_add(left), 0);
            self.set_view(first.loud_add(to as usize), 2);
            [(to as usize, 2), (left, if from.is_some() { -2 } else { 0 })]
        };
        self.problem.push(group, self.store.shift, changes, self.store.cells);
    }
}
