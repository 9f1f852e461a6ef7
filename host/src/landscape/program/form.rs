//! From a sheet to the tables that the core takes.

use polychoice_core::chain::mending::{
    Derived, Entry, Group, Kind, NONE, Pair, Program, Row, Span, Variable,
};

use super::sheet::{Role, Sheet};
use crate::sort::SharedSort;

/// The fewest rows of a maximum that has an aim, and the most such maxima. Many would mislead, since
/// each aims at what it had in the record.
const FEWEST_ROWS: u32 = 3;
const MOST_MAXIMA: usize = 8;

#[derive(Default)]
pub(crate) struct Form {
    /// Of the objective, or a little less.
    pub(crate) constant: f64,
    /// What the linear costs come to at the least, as they were stated.
    pub(crate) least_cost: f64,
    pub(crate) variables: Vec<Variable>,
    pub(crate) groups: Vec<Group>,
    pub(crate) integers: Vec<f64>,
    pub(crate) derived: Vec<Derived>,
    pub(crate) rows: Vec<Row>,
    pub(crate) constants: Vec<f64>,
    columns: Vec<Entry>,
    pub(crate) entries: Vec<Entry>,
    pub(super) lists: Vec<u32>,
    pub(crate) pairs: Vec<Pair>,
    cells: Vec<f32>,
    pub(crate) order: Vec<u32>,
    pub(crate) switches: Vec<u32>,
    pub(crate) maxima: Vec<u32>,
    pub(crate) widest: u32,
    /// For each variable of the sheet, its number here, or [`NONE`].
    pub(super) numbers: Vec<u32>,
}

impl Form {
    pub(crate) fn program(&self) -> Program<'_> {
        Program {
            variables: &self.variables,
            groups: &self.groups,
            integers: &self.integers,
            derived: &self.derived,
            rows: &self.rows,
            constants: &self.constants,
            columns: &self.columns,
            entries: &self.entries,
            lists: &self.lists,
            pairs: &self.pairs,
            cells: &self.cells,
            order: &self.order,
            switches: &self.switches,
            maxima: &self.maxima,
            widest: self.widest,
        }
    }

    pub(super) fn of_sheet(mut sheet: Sheet) -> Self {
        let is_kept = sheet.simplify();
        let pressures = pressures(&sheet);
        let mut definitions = vec![0; sheet.variables.len()];
        sheet
            .rows
            .iter()
            .filter_map(|row| row.defines)
            .for_each(|it| definitions[it as usize] += 1);
        let is_maximum = |it: usize| {
            sheet.variables[it].role == Role::Derived(Kind::Least)
                && definitions[it] >= FEWEST_ROWS
                && pressures[it] > 0.0
        };
        let mut maxima: Vec<_> =
            (0..definitions.len()).filter(|&it| is_maximum(it)).map(|it| it as u32).collect();
        if maxima.len() > MOST_MAXIMA {
            maxima.clear();
        }
        let mut form = Self {
            numbers: vec![NONE; is_kept.len()],
            constant: sheet.constant,
            least_cost: sheet.least_cost,
            ..Self::default()
        };
        form.number_variables(&sheet, &is_kept, &promises(&sheet, &pressures, &maxima), &pressures);
        form.write_rows(&sheet, &pressures);
        form.write_columns();
        form.write_pairs(sheet);
        let first_derived = form.program().first_derived();
        form.maxima = maxima.iter().map(|&it| form.numbers[it as usize] - first_derived).collect();
        form
    }

    fn push(&mut self, sheet: &Sheet, old: u32, decision: usize, choice: u32) {
        self.numbers[old as usize] = self.variables.len() as u32;
        let cost = sheet.variables[old as usize].cost;
        self.variables.push(Variable {
            cost,
            decision: decision as u32,
            choice,
            switch: NONE,
            column: Span::default(),
        });
    }

    fn number_variables(
        &mut self,
        sheet: &Sheet,
        is_kept: &[bool],
        promises: &[f64],
        pressures: &[f64],
    ) {
        for (group, slots) in sheet.groups.iter().enumerate() {
            let mut kept: Vec<_> = slots.clone().filter(|&it| is_kept[it as usize]).collect();
            kept.sort_by(|&a, &b| promises[a as usize].total_cmp(&promises[b as usize]));
            let first = self.variables.len() as u32;
            kept.iter().for_each(|&slot| self.push(sheet, slot, group, slot - slots.start));
            let own = &self.variables[first as usize..];
            let is_ranked = promises[kept[0] as usize] != promises[kept[kept.len() - 1] as usize];
            let is_plain =
                own.is_sorted_by(|a, b| a.cost <= b.cost) && own[0].cost < own[own.len() - 1].cost;
            self.groups.push(Group {
                slots: Span(first, first + kept.len() as u32),
                is_ranked,
                is_plain,
                ..Group::default()
            });
        }
        for (old, variable) in (0..).zip(&sheet.variables).filter(|it| it.1.role == Role::Integer) {
            self.push(sheet, old, self.groups.len() + self.integers.len(), 0);
            self.integers.push(variable.range[1]);
        }
        for (old, variable) in (0..).zip(&sheet.variables).filter(|it| is_kept[it.0 as usize]) {
            if let Role::Derived(kind) = variable.role {
                self.push(sheet, old, NONE as usize, 0);
                let (is_whole, most, pressure) =
                    (variable.is_whole, variable.range[1], pressures[old as usize]);
                self.derived.push(Derived { kind, is_whole, most, pressure, ..Derived::default() });
            }
        }
    }

    fn write_rows(&mut self, sheet: &Sheet, pressures: &[f64]) {
        let (first_derived, mut terms) = (self.program().first_derived(), Vec::new());
        let first_integer = self.program().first_integer();
        for row in &sheet.rows {
            terms.clear();
            let renumbered = sheet
                .terms_of(row)
                .iter()
                .map(|&(old, weight)| (self.numbers[old as usize], weight));
            terms.extend(renumbered.filter(|term| term.0 != NONE));
            terms.sort_unstable_by_key(|term| term.0);
            let (first, mut constant) = (self.entries.len(), row.constant);
            let decision = |term: &(u32, f64)| self.variables[term.0 as usize].decision;
            for run in terms.chunk_by(|a, b| b.0 < first_integer && decision(a) == decision(b)) {
                let slots =
                    self.groups.get(decision(&run[0]) as usize).map_or(Span(0, 0), |it| it.slots);
                let (weight, missing) =
                    (run[0].1, (slots.count() as usize).wrapping_sub(run.len()));
                let entry = |(index, weight)| Entry { index, twin: 0, weight };
                // The same weight on all slots but one is the opposite weight on that one.
                if (missing == 0 || missing == 1 && run.len() > 1)
                    && run.iter().all(|term| term.1 == weight)
                {
                    let absent = (slots.0..slots.1)
                        .find(|slot| run.binary_search_by_key(slot, |it| it.0).is_err());
                    self.entries.extend(absent.map(|slot| entry((slot, -weight))));
                    constant += weight;
                } else {
                    self.entries.extend(run.iter().copied().map(entry));
                }
            }
            let own = &self.entries[first..];
            let are_slots = own.iter().all(|it| it.index < first_integer);
            let typical = own.iter().map(|it| it.weight.abs()).sum::<f64>() / own.len() as f64;
            let is_conflict = are_slots
                && row.room == 0.0
                && own.iter().all(|it| it.weight == -constant && it.weight > 0.0);
            let price = row.defines.filter(|_| row.step != 0.0).map_or(row.price, |it| {
                // One typical entry turns a bit on.
                let is_bit = sheet.variables[it as usize].role == Role::Derived(Kind::Bit);
                pressures[it as usize] / if is_bit { row.step.min(typical) } else { row.step }
            });
            self.rows.push(Row {
                room: row.room,
                price,
                scale: if own.is_empty() { 1.0 } else { 1.0 / typical },
                step: row.step,
                entries: Span(first as u32, self.entries.len() as u32),
                defines: row.defines.map_or(NONE, |it| self.numbers[it as usize] - first_derived),
                is_conflict,
            });
            self.constants.push(constant);
        }
    }

    fn write_columns(&mut self) {
        self.entries.iter().for_each(|entry| self.variables[entry.index as usize].column.1 += 1);
        let mut first = 0;
        for Variable { column, .. } in &mut self.variables {
            (*column, first) = (Span(first, first), first + column.1);
        }
        self.columns = vec![Entry::default(); self.entries.len()];
        for (number, row) in (0..).zip(&self.rows) {
            for twin in row.entries.0..row.entries.1 {
                let Entry { index, weight, .. } = self.entries[twin as usize];
                let variable = &mut self.variables[index as usize];
                self.columns[variable.column.1 as usize] = Entry { index: number, twin, weight };
                variable.column.1 += 1;
                if let Some(group) = self.groups.get_mut(variable.decision as usize) {
                    group.size += (weight.max(0.0) * row.scale) as f32 / group.slots.count() as f32;
                    group.is_plain &= weight > 0.0 && row.step != 0.0;
                }
            }
        }
    }

    fn write_pairs(&mut self, mut sheet: Sheet) {
        sheet.pairs.order_by_key(|it| (it.0, it.1.group));
        for own in sheet.pairs.chunk_by(|a, b| a.0 == b.0) {
            let (group, first) = (&mut self.groups[own[0].0 as usize], self.pairs.len() as u32);
            (group.pairs, group.is_plain) = (Span(first, first + own.len() as u32), false);
            self.pairs.extend(own.iter().map(|it| it.1));
        }
        self.cells = sheet.cells;
    }
}

/// For each derived value, its cost and the most that a unit of it can cost through one of its rows.
fn pressures(sheet: &Sheet) -> Vec<f64> {
    let mut pressures: Vec<_> = sheet.variables.iter().map(|it| it.cost.max(0.0)).collect();
    let mut rows: Vec<_> = sheet
        .rows
        .iter()
        .filter(|row| row.step != 0.0 && (row.price > 0.0 || row.defines.is_some()))
        .collect();
    // A value is numbered after those that it depends on.
    rows.sort_by_key(|row| std::cmp::Reverse(row.defines.unwrap_or(NONE)));
    for row in rows {
        let price = row.defines.map_or(row.price, |it| pressures[it as usize] / row.step);
        for &(variable, weight) in sheet.terms_of(row) {
            if let Role::Derived(_) = sheet.variables[variable as usize].role {
                let own = &mut pressures[variable as usize];
                *own = own.max(price * weight);
            }
        }
    }
    pressures
}

/// For each slot, its cost and what it adds to the `maxima`; less is better.
fn promises(sheet: &Sheet, pressures: &[f64], maxima: &[u32]) -> Vec<f64> {
    let mut promises: Vec<_> = sheet.variables.iter().map(|it| it.cost).collect();
    for row in &sheet.rows {
        if let Some(maximum) = row.defines.filter(|it| maxima.contains(it)) {
            let price = pressures[maximum as usize] / row.step;
            sheet
                .terms_of(row)
                .iter()
                .for_each(|&(slot, weight)| promises[slot as usize] += price * weight);
        }
    }
    promises
}
