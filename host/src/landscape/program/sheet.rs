//! A program while it is being written down: variables in any order, and rows with one bound.

use std::ops::Range;

use polychoice_core::chain::mending::{Kind, Pair};

use crate::instance::product_of_ranges;

/// Doubles add whole numbers exactly up to this size.
const EXACT_SIZE: f64 = (1u64 << 52) as f64;
/// The share of its size that any other row is granted, so that rounding breaks none.
pub(super) const TOLERANCE: f64 = 1.0 / (1u64 << 44) as f64;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Slot { group: u32 },
    Integer,
    Derived(Kind),
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub(super) role: Role,
    /// It begins at 0 for all but products.
    pub(super) range: [f64; 2],
    pub(super) is_whole: bool,
    pub(super) cost: f64,
}

/// Weighted variables, perhaps with repeats, and a constant.
#[derive(Clone, Default)]
pub(super) struct Sum {
    pub(super) terms: Vec<(u32, f64)>,
    pub(super) constant: f64,
}

/// As the core's row, which says what these mean.
#[derive(Clone)]
pub(super) struct Row {
    pub(super) terms: Range<usize>,
    pub(super) constant: f64,
    pub(super) room: f64,
    pub(super) price: f64,
    pub(super) step: f64,
    pub(super) defines: Option<u32>,
}

#[derive(Default)]
pub(super) struct Sheet {
    pub(super) variables: Vec<Variable>,
    /// Of the objective, or a little less.
    pub(super) constant: f64,
    /// What the linear costs come to at the least, as they were stated.
    pub(super) least_cost: f64,
    /// The slots of each group.
    pub(super) groups: Vec<Range<u32>>,
    pub(super) rows: Vec<Row>,
    /// Those of each row in order, and without repeats.
    pub(super) terms: Vec<(u32, f64)>,
    /// Each with its own group.
    pub(super) pairs: Vec<(u32, Pair)>,
    pub(super) cells: Vec<f32>,
    /// Slots that may not both be chosen.
    pub(super) conflicts: Vec<[u32; 2]>,
}

impl Sum {
    pub(super) fn of(constant: f64, terms: impl IntoIterator<Item = (u32, f64)>) -> Self {
        Self { terms: terms.into_iter().collect(), constant }
    }

    pub(super) fn add(&mut self, factor: f64, other: &Self) {
        self.constant += factor * other.constant;
        self.terms
            .extend(other.terms.iter().map(|&(variable, weight)| (variable, factor * weight)));
    }

    pub(super) fn clear(&mut self) {
        self.terms.clear();
        self.constant = 0.0;
    }

    fn gather(&mut self) {
        if !self.terms.is_sorted_by_key(|term| term.0) {
            self.terms.sort_by_key(|term| term.0);
        }
        self.terms.dedup_by(|later, kept| {
            kept.1 += if later.0 == kept.0 { later.1 } else { 0.0 };
            later.0 == kept.0
        });
        self.terms.retain(|term| term.1 != 0.0);
    }
}

impl Row {
    pub(super) const HARD: Self =
        Self { terms: 0..0, constant: 0.0, room: 0.0, price: 0.0, step: 1.0, defines: None };
}

impl Sheet {
    pub(super) fn add_variable(&mut self, role: Role, most: f64, is_whole: bool) -> u32 {
        self.variables.push(Variable { role, range: [0.0, most], is_whole, cost: 0.0 });
        self.variables.len() as u32 - 1
    }

    /// Returns its first slot.
    pub(super) fn add_group(&mut self, size: u32) -> u32 {
        let (first, role) =
            (self.variables.len() as u32, Role::Slot { group: self.groups.len() as u32 });
        for _ in 0..size {
            self.add_variable(role, 1.0, true);
        }
        self.groups.push(first..first + size);
        first
    }

    pub(super) fn group_of(&self, variable: u32) -> Option<u32> {
        if let Role::Slot { group } = self.variables[variable as usize].role {
            Some(group)
        } else {
            None
        }
    }

    pub(super) fn terms_of(&self, row: &Row) -> &[(u32, f64)] {
        &self.terms[row.terms.clone()]
    }

    /// The terms of each group together, and each other term alone.
    pub(super) fn runs<'t>(
        &self,
        terms: &'t [(u32, f64)],
    ) -> impl Iterator<Item = &'t [(u32, f64)]> {
        terms.chunk_by(|a, b| {
            self.group_of(a.0).is_some() && self.group_of(a.0) == self.group_of(b.0)
        })
    }

    pub(super) fn range_of_run(&self, run: &[(u32, f64)]) -> [f64; 2] {
        match self.group_of(run[0].0) {
            Some(group) => {
                let first =
                    if run.len() < self.groups[group as usize].len() { 0.0 } else { run[0].1 };
                run.iter()
                    .fold([first; 2], |range, term| [range[0].min(term.1), range[1].max(term.1)])
            }
            None => product_of_ranges([run[0].1; 2], self.variables[run[0].0 as usize].range),
        }
    }

    /// The least and the greatest sum of gathered `terms`, and the greatest magnitude on the way.
    pub(super) fn reach(&self, constant: f64, terms: &[(u32, f64)]) -> ([f64; 2], f64) {
        let ranges = self.runs(terms).map(|run| self.range_of_run(run));
        ranges.fold(([constant; 2], constant.abs()), |(sum, size), [least, most]| {
            ([sum[0] + least, sum[1] + most], size + most.max(-least))
        })
    }

    pub(super) fn add_cost(&mut self, factor: f64, sum: &Sum) {
        self.constant += factor * sum.constant;
        sum.terms.iter().for_each(|&(variable, weight)| {
            self.variables[variable as usize].cost += factor * weight
        });
    }

    pub(super) fn note_least_cost(&mut self) {
        let costs: Vec<_> = (0..).zip(&self.variables).map(|it| (it.0, it.1.cost)).collect();
        let ([least, _], size) = self.reach(self.constant, &costs);
        self.least_cost = least - size * f64::EPSILON * costs.len() as f64;
    }

    /// Adds a row of this `sort`, unless its `sum` is never above 0. Returns its greatest sum.
    pub(super) fn add_row(&mut self, sum: &mut Sum, sort: Row) -> f64 {
        sum.gather();
        let ([_, most], size) = self.reach(sum.constant, &sum.terms);
        let is_whole = |term: &(u32, f64)| {
            self.variables[term.0 as usize].is_whole && term.1 as i64 as f64 == term.1
        };
        let is_exact =
            size < EXACT_SIZE && sum.constant.fract() == 0.0 && sum.terms.iter().all(is_whole);
        let tolerance = if is_exact || sort.step == 0.0 { 0.0 } else { TOLERANCE * size };
        if most > tolerance {
            let terms = self.terms.len()..self.terms.len() + sum.terms.len();
            self.terms.extend(&sum.terms);
            self.rows.push(Row { terms, constant: sum.constant - tolerance, ..sort });
        }
        most
    }

    /// Has `variable` be at least `sum` in units of `step`, with room for any sum.
    pub(super) fn add_least(&mut self, variable: u32, sum: &mut Sum, step: f64) {
        sum.gather();
        let ([_, most], size) = self.reach(sum.constant, &sum.terms);
        if most > 0.0 {
            let terms = self.terms.len()..self.terms.len() + sum.terms.len();
            let room = ((most + TOLERANCE * size) / step).ceil() * step;
            self.terms.extend(&sum.terms);
            self.rows.push(Row {
                terms,
                constant: sum.constant,
                room,
                step,
                defines: Some(variable),
                price: 0.0,
            });
        }
    }

    /// Has `bit` be on where `sum` is above 0.
    pub(super) fn add_switch(&mut self, bit: u32, sum: &mut Sum) {
        let number = self.rows.len();
        let room = self.add_row(sum, Row { defines: Some(bit), ..Row::HARD });
        if let Some(row) = self.rows.get_mut(number) {
            (row.room, row.step) = (room, room);
        }
    }

    /// A variable that is 1 if any of `sums` is above 0.
    pub(super) fn add_any(&mut self, sums: [Sum; 2]) -> u32 {
        let bit = self.add_variable(Role::Derived(Kind::Bit), 1.0, true);
        for mut sum in sums {
            self.add_row(
                &mut sum,
                Row { room: f64::MAX, step: f64::MAX, defines: Some(bit), ..Row::HARD },
            );
        }
        bit
    }

    pub(super) fn add_product(&mut self, factors: Vec<Sum>) -> u32 {
        let product = self.add_variable(Role::Derived(Kind::Product), 1.0, true);
        let (mut range, mut is_whole) = ([1.0; 2], true);
        for mut factor in factors {
            factor.gather();
            let own = self.reach(factor.constant, &factor.terms).0;
            let mut numbers = factor.terms.iter().map(|term| term.1).chain([factor.constant]);
            is_whole &= numbers.all(|it| it.fract() == 0.0)
                && factor.terms.iter().all(|term| self.variables[term.0 as usize].is_whole);
            range = product_of_ranges(range, own);
            // The core looks only at sums that are above 0.
            let room = (1.0 - own[0]).max(0.0).ceil();
            factor.constant += room;
            self.add_row(&mut factor, Row { room, step: 0.0, defines: Some(product), ..Row::HARD });
        }
        self.variables[product as usize] =
            Variable { range, is_whole, ..self.variables[product as usize] };
        product
    }
}
