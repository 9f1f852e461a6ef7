//! The chain's costs in packed words, one lane for each choice of a compact problem.
//!
//! After the best answer, the words are each group's choice, and then its row of costs.

use core::ops::Range;

use bytemuck::Zeroable;

use super::walk::{Costs, Walk};
use crate::engine::{Dynamics, Memory, Series, Trial};
use crate::kernels::scatter::scatter;
use crate::kernels::skip::skip;
use crate::ode::integer::Sizes;
use crate::packing::Packed;
use crate::problem::Nudge;
use crate::{Chain, Compact, Narrow, Weights};

struct Rows<'a, S, F: Packed, const IS_CUT: bool> {
    problem: &'a Compact<'a, S, F, IS_CUT>,
    choices: &'a mut [u32],
    rows: &'a mut [F::Row],
    energy: &'a mut i32,
}

#[inline(always)]
fn split<F: Packed>(words: &mut [u32], groups: usize) -> Option<(&mut [u32], &mut [F::Row])> {
    let (choices, rows) = words.get_mut(groups..)?.split_at_mut_checked(groups)?;
    Some((choices, bytemuck::try_cast_slice_mut(rows).ok()?))
}

impl<'a, S: Weights<Exact: Narrow>, F: Packed, const IS_CUT: bool> Rows<'a, S, F, IS_CUT> {
    #[inline(always)]
    fn new(
        problem: &'a Compact<S, F, IS_CUT>,
        words: &'a mut [u32],
        energy: &'a mut i32,
    ) -> Option<Self> {
        let (choices, rows) = split::<F>(words, problem.groups())?;
        Some(Self { problem, choices, rows, energy })
    }

    /// Adds to `change` what a `choice` costs a neighbour's choices, times `factor`.
    #[inline(always)]
    fn add_line(&self, change: &mut F::Row, choice: usize, factor: i32) {
        let first = choice.wrapping_mul(F::CHOICES);
        match self.problem.table.get(first..first.wrapping_add(F::CHOICES)) {
            Some(line) if !IS_CUT => (0..F::CHOICES).zip(line).for_each(|(lane, &cell)| {
                F::add(change, lane, factor.wrapping_mul(cell.into()));
            }),
            _ => F::add(change, choice, factor),
        }
    }
}

impl<S: Weights<Exact: Narrow>, F: Packed, const IS_CUT: bool> Costs for Rows<'_, S, F, IS_CUT> {
    #[inline(always)]
    fn choices(&self, _group: usize) -> u32 {
        self.problem.header.choices.into()
    }

    #[inline(always)]
    fn choice(&self, group: usize) -> u32 {
        self.choices.get(group).copied().unwrap_or(0)
    }

    #[inline(always)]
    fn rival(&self, group: usize, from: u32) -> Option<(u32, i32)> {
        let mut row = *self.rows.get(group)?;
        let own = F::lane(&row, from as usize) as i32;
        F::add(&mut row, from as usize, F::TOP as i32);
        // Each choice's turn after `from` breaks ties.
        let turns = 0x7654_3210u32.rotate_left(from.wrapping_mul(4));
        let key = |lane: usize| F::lane(&row, lane) << 3 | turns >> (4 * lane) & 7;
        let least = (0..F::CHOICES).fold(u32::MAX, |least, lane| least.min(key(lane)));
        Some((from.wrapping_add(least) & 7, (least >> 3) as i32 - own))
    }

    #[inline(always)]
    fn shift(&mut self, group: usize, from: Option<u32>, to: u32) {
        let (Some(choice), Some(row)) = (self.choices.get_mut(group), self.rows.get(group)) else {
            return;
        };
        let before = from.map_or(self.problem.header.bias.into(), |it| F::lane(row, it as usize));
        *self.energy = self.energy.wrapping_add(F::lane(row, to as usize) as i32 - before as i32);
        *choice = to;
        let mut change = F::Row::zeroed();
        self.add_line(&mut change, to as usize, 1);
        from.into_iter().for_each(|from| self.add_line(&mut change, from as usize, -1));
        scatter(self.rows, self.problem.links(group), change);
    }

    #[inline(always)]
    fn skip(&self, groups: Range<usize>, threshold: i32) -> usize {
        let threshold = threshold.clamp(0, F::TOP as i32 - 1) as u32;
        match self.rows.get(..groups.end).zip(self.choices.get(..groups.end)) {
            Some((rows, choices)) => skip::<F>(rows, choices, groups.start, threshold),
            None => groups.end,
        }
    }
}

impl<F: Packed> Dynamics<F> for Chain {
    type Heat = Walk;

    #[inline(always)]
    fn length(&self) -> (u32, u8) {
        (self.sweeps, self.reheat)
    }

    #[inline(always)]
    fn choice(cell: u32) -> u32 {
        cell & 7
    }

    #[inline(always)]
    fn begin<S: Weights<Exact: Narrow>, const IS_CUT: bool>(
        &self,
        walk: &mut Walk,
        problem: &Compact<S, F, IS_CUT>,
        series: &Series,
    ) {
        let ((load, links), header) = (problem.load_and_links(), problem.header);
        let sizes = Sizes::new(
            load,
            links,
            header.root.into(),
            if IS_CUT { 256 } else { header.share.into() },
        );
        *walk = Walk::new(*series, sizes, header.choices.into(), false, self.sweeps);
    }

    #[inline(never)]
    fn clear<S: Weights<Exact: Narrow>, const IS_CUT: bool>(
        problem: &Compact<S, F, IS_CUT>,
        words: &mut [u32],
        groups: Range<usize>,
    ) {
        let (mut empty, mut lane) = (F::Row::zeroed(), 0);
        empty.as_mut().fill((F::TOP - 1) * F::ONES);
        while lane < problem.header.choices.into() {
            F::add(&mut empty, lane, i32::from(problem.header.bias) + 1 - F::TOP as i32);
            lane += 1;
        }
        let rows = split::<F>(words, problem.groups()).and_then(|it| it.1.get_mut(groups.clone()));
        for (row, group) in rows.unwrap_or_default().iter_mut().zip(groups) {
            *row = empty;
            problem
                .costs(group)
                .iter()
                .enumerate()
                .for_each(|(lane, cost)| F::add(row, lane, cost.get()));
        }
    }

    #[inline(always)]
    fn nudge<S: Weights<Exact: Narrow>, const IS_CUT: bool>(
        Trial { progress, energy, .. }: &mut Trial<Walk>,
        problem: &Compact<S, F, IS_CUT>,
        memory: &mut Memory,
        nudge: Nudge,
    ) -> Option<()> {
        let costs = Rows::new(problem, memory.words, energy)?;
        let placed = |group| {
            costs
                .choices
                .get(group)
                .filter(|_| group < progress.placed(usize::MAX))
                .map(|&it| it as usize)
        };
        let rise = match nudge {
            Nudge::Cost { group, choice, rise } => {
                F::add(costs.rows.get_mut(group)?, choice, rise);
                rise * i32::from(placed(group) == Some(choice))
            }
            Nudge::Costs { .. } | Nudge::Bounds { .. } => return None,
            Nudge::Link { groups: [u, v], rise } => {
                let choices = [placed(u), placed(v)];
                for (group, other) in [(u, choices[1]), (v, choices[0])] {
                    let mut row = *costs.rows.get(group)?;
                    other.into_iter().for_each(|other| costs.add_line(&mut row, other, rise));
                    *costs.rows.get_mut(group)? = row;
                }
                // A cut's cells are its values, and not its costs.
                let cell = problem.cell(choices[0]?, choices[1]?);
                rise.wrapping_mul(if IS_CUT { 1 - cell } else { cell })
            }
        };
        *costs.energy = costs.energy.wrapping_add(rise);
        Some(())
    }

    #[inline(always)]
    fn visit<S: Weights<Exact: Narrow>, const IS_CUT: bool>(
        &self,
        Trial { progress, energy, heat: walk, .. }: &mut Trial<Walk>,
        problem: &Compact<S, F, IS_CUT>,
        series: &Series,
        memory: &mut Memory,
        groups: Range<usize>,
    ) {
        if let Some(mut costs) = Rows::new(problem, memory.words, energy) {
            walk.visit(&mut costs, (progress, self.sweeps), (memory.starts, series), groups);
        }
    }
}
