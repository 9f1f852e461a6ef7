//! The linear part of a program. A derived value is free within its range there, and its rows are limits.

use polychoice_core::chain::mending::{Kind, NONE};

use super::linear::{Level, Linear};
use crate::landscape::program::Form;

impl Linear {
    /// `None` if the objective is not linear. Rows with products are left out, which only weakens
    /// the bound.
    pub(super) fn of_program(form: &Form) -> Option<Self> {
        let program = form.program();
        let (first_integer, first_derived) = (program.first_integer(), program.first_derived());
        let kind =
            |variable: u32| Some(form.derived[variable.checked_sub(first_derived)? as usize].kind);
        let cost = |variable: u32| form.variables[variable as usize].cost;
        let scalars = first_integer..form.variables.len() as u32;
        let is_product = |variable: u32| kind(variable) == Some(Kind::Product);
        if !form.pairs.is_empty() || scalars.clone().any(|it| is_product(it) && cost(it) != 0.0) {
            return None;
        }
        let mut linear = Self {
            starts: [0]
                .into_iter()
                .chain(form.groups.iter().map(|it| it.slots.1 as usize))
                .collect(),
            costs: (0..first_integer).map(cost).collect(),
            ..Self::default()
        };
        // For each scalar, the variable that it is a multiple of. An integer is best at one of its ends.
        let mut places = vec![(NONE, 1.0); scalars.len()];
        for scalar in scalars.clone().filter(|&it| kind(it).is_none()) {
            places[(scalar - first_integer) as usize] =
                (linear.costs.len() as u32 + 1, program.most(scalar));
            linear.costs.extend([0.0, cost(scalar) * program.most(scalar)]);
            linear.starts.push(linear.costs.len());
        }
        for scalar in scalars.filter(|&it| kind(it).is_some() && !is_product(it)) {
            places[(scalar - first_integer) as usize].0 = linear.costs.len() as u32;
            linear.costs.push(cost(scalar));
            linear.levels.push(Level { most: program.most(scalar), ..Level::default() });
        }
        let term = |variable: u32, weight: f64| match variable.checked_sub(first_integer) {
            Some(scalar) => (places[scalar as usize].0, weight * places[scalar as usize].1),
            None => (variable, weight),
        };
        for (number, (row, &constant)) in (0..).zip(form.rows.iter().zip(&form.constants)) {
            let entries = program.entries_of(number);
            if row.step == 0.0 || entries.iter().any(|it| is_product(it.index)) {
                continue;
            }
            let terms = || entries.iter().map(|it| term(it.index, it.weight));
            if row.defines == NONE {
                let price = if row.price > 0.0 { row.price } else { f64::INFINITY };
                linear.limit(terms().collect(), -constant, price);
                continue;
            }
            let value = first_derived + row.defines;
            let are_users = entries.iter().all(|it| {
                it.index < first_integer && constant + it.weight > 0.0 && it.weight > 0.0
            });
            let never_binds =
                constant + entries.iter().map(|it| it.weight).sum::<f64>() <= row.room;
            if kind(value) == Some(Kind::Bit) && are_users && never_binds {
                // Each slot turns the bit on, which says far more than their sum does.
                for entry in entries {
                    linear.limit(vec![(entry.index, 1.0), term(value, -1.0)], 0.0, f64::INFINITY);
                }
            } else if row.room < f64::MAX {
                linear.limit(
                    terms().chain([term(value, -row.step)]).collect(),
                    -constant,
                    f64::INFINITY,
                );
            }
        }
        Some(linear)
    }
}
