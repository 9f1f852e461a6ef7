//! What steers the search on a program: its switches, maxima and rivals, and what is tried first.

use polychoice_core::chain::mending::{Group, Kind, NONE, Span};

use super::form::Form;
use super::sheet::Sheet;
use crate::sort::SharedSort;

/// A bit that at least so many groups turn on is a switch.
const FEWEST_USERS: usize = 6;
/// An aim is at least this share of a typical change below the record.
const MARGIN: f64 = 0.02;
/// The passes over the entries that the search for rivals may take.
const RIVAL_PASSES: usize = 4;

impl Form {
    pub(super) fn new(sheet: Sheet) -> Self {
        let mut form = Self::of_sheet(sheet);
        form.describe_derived();
        form.find_rivals();
        form.order_decisions();
        form
    }

    /// Whether it is a colouring with costs, in which rivals bar most single changes.
    pub(crate) fn needs_chains(&self) -> bool {
        let slots = &self.variables[..self.program().first_integer() as usize];
        self.widest > 0 && (!self.pairs.is_empty() || slots.iter().any(|it| it.cost != 0.0))
    }

    /// Lists the rows of each derived value, and the users of each switch.
    fn describe_derived(&mut self) {
        let mut rows: Vec<_> = (0..)
            .zip(&self.rows)
            .filter(|it| it.1.defines != NONE)
            .map(|it| (it.1.defines, it.0))
            .collect();
        rows.sort_unstable();
        let first_integer = self.program().first_integer();
        for own in rows.chunk_by(|a, b| a.0 == b.0) {
            let (number, mut users) = (own[0].0, Vec::new());
            let (derived, first) = (&mut self.derived[number as usize], self.lists.len() as u32);
            let rows =
                || own.iter().map(|it| (self.rows[it.1 as usize], self.constants[it.1 as usize]));
            self.lists.extend(own.iter().map(|it| it.1));
            derived.rows = Span(first, self.lists.len() as u32);
            if self.maxima.contains(&number) {
                let change = rows().map(|(row, _)| 1.0 / (row.scale * row.step)).sum::<f64>()
                    / own.len() as f64;
                derived.margin =
                    if derived.is_whole { (MARGIN * change).ceil() } else { MARGIN * change };
            }
            for (row, constant) in rows().filter(|_| derived.kind == Kind::Bit) {
                let entries =
                    self.entries[row.entries.range()].iter().filter(|it| it.index < first_integer);
                users.extend(
                    entries
                        .filter(|it| it.weight > 0.0 && constant + it.weight > 0.0)
                        .map(|it| it.index),
                );
            }
            users.sort_unstable();
            users.dedup();
            let decision = |slot: &u32| self.variables[*slot as usize].decision;
            if users.chunk_by(|a, b| decision(a) == decision(b)).count() >= FEWEST_USERS {
                users.iter().for_each(|&slot| self.variables[slot as usize].switch = number);
                self.lists.extend(users);
                derived.users = Span(derived.rows.1, self.lists.len() as u32);
                derived.fill = if derived.pressure > 0.0 {
                    1.0 / rows().map(|it| it.0.room).sum::<f64>()
                } else {
                    0.0
                };
                self.switches.push(number);
            }
        }
    }

    /// Takes them from the conflicts of each group's freest slot, and keeps them if groups have more
    /// rivals than choices.
    fn find_rivals(&mut self) {
        let (program, mut allowance) = (self.program(), RIVAL_PASSES * self.entries.len());
        let mut found = Vec::new();
        for (number, Group { slots, .. }) in
            (0..).zip(&self.groups).filter(|it| it.1.slots.count() > 2)
        {
            let slot = (slots.0..slots.1).min_by_key(|&it| program.column(it).len()).unwrap_or(0);
            let choice = self.variables[slot as usize].choice;
            for entry in
                program.column(slot).iter().filter(|it| self.rows[it.index as usize].is_conflict)
            {
                let entries = program.entries_of(entry.index);
                let Some(left) = allowance.checked_sub(entries.len()) else { return };
                let others = entries.iter().map(|it| self.variables[it.index as usize]);
                let rivals = others.filter(|it| it.choice == choice && it.decision != number);
                found.extend(rivals.map(|it| (number, it.decision)));
                allowance = left;
            }
        }
        found.sort_unstable();
        found.dedup();
        if found.len() <= program.first_integer() as usize {
            return;
        }
        for own in found.chunk_by(|a, b| a.0 == b.0) {
            let (group, first) = (&mut self.groups[own[0].0 as usize], self.lists.len() as u32);
            for near in own.chunk_by(|a, b| a.1 / 32 == b.1 / 32) {
                self.lists.extend([near[0].1 / 32, near.iter().map(|it| 1 << (it.1 % 32)).sum()]);
            }
            group.rivals = Span(first, self.lists.len() as u32);
            let choices = self.variables[group.slots.range()].iter().map(|it| it.choice + 1);
            self.widest = choices.fold(self.widest, u32::max);
        }
    }

    /// First those that lose most for their size if they miss their cheapest slot, and then the largest.
    /// Last come the bits that pay to cover rows, the cheapest for their help first.
    fn order_decisions(&mut self) {
        let program = self.program();
        let urgency = |decision: u32| {
            let Some(&Group { slots, size, .. }) = self.groups.get(decision as usize) else {
                return [0.0; 2];
            };
            let regret =
                self.variables[slots.0 as usize + 1].cost - self.variables[slots.0 as usize].cost;
            let load = |slot: u32, sign: f64| -> f64 {
                let entries = program.column(slot).iter();
                entries
                    .map(|it| (sign * it.weight).max(0.0) * self.rows[it.index as usize].scale)
                    .sum()
            };
            match (load(slots.0, 1.0), load(slots.0 + 1, -1.0)) {
                (0.0, help) if help > 0.0 && slots.count() == 2 => {
                    [-(regret.max(0.0) / help) as f32, size]
                }
                (load, _) => [(regret.max(0.0) / (load + 1e-9)) as f32, size],
            }
        };
        let movable = (0..program.decisions() as u32)
            .filter(|&it| self.groups.get(it as usize).is_none_or(|it| it.slots.count() > 1));
        let mut ranked: Vec<_> = movable.map(|it| (urgency(it), it)).collect();
        ranked.order_by(|a, b| b.0[0].total_cmp(&a.0[0]).then(b.0[1].total_cmp(&a.0[1])));
        self.order = ranked.into_iter().map(|it| it.1).collect();
    }
}
