//! Values that an equation defines.

use super::super::{Bond, Side};
use super::ledger::Claims;

impl Claims<'_> {
    /// An equation defines the last variable in it that must be derived. If it has none, it defines
    /// the integer that is in the fewest rows.
    pub(super) fn claim_equations(&mut self) {
        let equations: Vec<_> =
            (0..self.model.rows.len() as u32).filter(|&it| self.is_equation(it)).collect();
        let is_left =
            |claims: &Self, it: usize| claims.is_open(it) && claims.column(it).is_mandatory();
        let mut left = vec![0; self.model.rows.len()];
        for &row in &equations {
            left[row as usize] = self.members(row).filter(|it| is_left(self, it.0)).count();
        }
        let mut due: Vec<_> =
            equations.iter().copied().filter(|&row| left[row as usize] == 1).collect();
        while let Some(row) = due.pop() {
            let Some((variable, weight)) = self.members(row).find(|it| is_left(self, it.0)) else {
                continue;
            };
            if self.is_free(row) {
                self.define(
                    variable,
                    false,
                    vec![(Side { row, is_upper: weight < 0 }, weight)],
                    Bond::Equation,
                );
                for &(other, _) in self
                    .column(variable)
                    .rows
                    .iter()
                    .filter(|it| self.is_equation(it.0))
                    .collect::<Vec<_>>()
                {
                    left[other as usize] -= 1;
                    due.extend((left[other as usize] == 1).then_some(other));
                }
            }
        }
        for row in equations.into_iter().filter(|&row| left[row as usize] == 0) {
            let suits = |&(variable, weight): &(usize, i128)| {
                self.is_open(variable)
                    && !self.column(variable).is_bit
                    && self.fills(variable, row, weight)
            };
            let width = |variable: usize| std::cmp::Reverse(self.model.sizes[variable]);
            let best = self
                .members(row)
                .filter(suits)
                .min_by_key(|it| (self.column(it.0).rows.len(), width(it.0)));
            if let Some((variable, weight)) = best.filter(|_| self.is_free(row)) {
                self.define(
                    variable,
                    false,
                    vec![(Side { row, is_upper: weight < 0 }, weight)],
                    Bond::Equation,
                );
            }
        }
    }
}
