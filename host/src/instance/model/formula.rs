//! Values that a model computes by a formula: maxima, excesses, and whether a comparison fails.

use super::{Amount, Factors, Model, Point, WholeRow};
use crate::Sense;
use crate::number::{Fraction, Number};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operation {
    /// The greatest of the rows' sums.
    Greatest,
    /// How far the sum of the one row is above 0.
    Excess,
    /// 1 if the one row is broken, and 0 if it holds.
    Breaks,
}

/// Unlike a definition by rows, it holds whichever way its value is pushed.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    /// That of its value among the derived ones.
    pub(crate) number: u32,
    pub(crate) operation: Operation,
    /// They are no constraints. Each side that has a bound raises the value.
    pub(crate) rows: Vec<WholeRow>,
}

/// Whether anything gains if a value falls, and if it rises.
pub(crate) type Wishes = [bool; 2];

impl Formula {
    pub(super) fn value(&self, point: Point) -> Fraction {
        let values = self.rows.iter().map(|row| match self.operation {
            Operation::Greatest => row.stated(row.sum(point)),
            Operation::Excess => row.stated(row.exact_excess(point).unwrap_or(Fraction::ZERO)),
            Operation::Breaks => i128::from(row.exact_excess(point).is_some()).into(),
        });
        values.max().unwrap_or(Fraction::ZERO)
    }
}

impl Model {
    /// Those of each derived value. One with neither wish is of no use to the search.
    pub(crate) fn wishes(&self) -> Vec<Wishes> {
        let mut wishes = vec![[false; 2]; self.derived.len()];
        if self.formulas.is_empty() {
            return wishes;
        }
        let of_objective = [self.sense == Sense::Minimize, self.sense == Sense::Maximize];
        for (weight, _, amounts) in self.value_terms.iter().filter(|it| it.0 != Number::ZERO) {
            self.pass_on(of_objective, weight > Number::ZERO, amounts, &mut wishes);
        }
        let pass_through = |row: &WholeRow, [falls, rises]: Wishes, wishes: &mut [Wishes]| {
            let (upper, lower) = (row.upper.is_some(), row.lower.is_some());
            let own = [falls && upper || rises && lower, falls && lower || rises && upper];
            for (weight, _, amounts) in row.value_terms().filter(|it| it.0 != 0) {
                self.pass_on(own, weight > 0, amounts, wishes);
            }
        };
        for row in self.rows.iter().filter(|row| !row.amounts.is_empty()) {
            pass_through(row, [true, false], &mut wishes);
        }
        for formula in self.formulas.iter().rev() {
            let own = wishes[formula.number as usize];
            formula.rows.iter().for_each(|row| pass_through(row, own, &mut wishes));
        }
        wishes
    }

    /// Passes what is wished of a sum on to the derived values in one of its terms.
    fn pass_on(&self, wished: Wishes, is_positive: bool, amounts: Factors, wishes: &mut [Wishes]) {
        let is_monotone =
            amounts.len() == 1 || amounts.iter().all(|it| self.range_of(it)[0] >= 0.0);
        let [falls, rises] = match (is_monotone, is_positive) {
            (true, true) => wished,
            (true, false) => [wished[1], wished[0]],
            (false, _) => [wished != [false; 2]; 2],
        };
        for amount in amounts.iter() {
            if let Amount::Derived(number) = amount {
                let own = &mut wishes[number as usize];
                *own = [own[0] || falls, own[1] || rises];
            }
        }
    }

    /// Those on which the objective or a row depends.
    pub(crate) fn formulas_in_use(&self) -> impl Iterator<Item = &Formula> {
        let wishes = self.wishes();
        self.formulas.iter().filter(move |it| wishes[it.number as usize] != [false; 2])
    }

    /// The model's own rows, and then those of the formulas in use.
    pub(crate) fn all_rows(&self) -> impl Iterator<Item = &WholeRow> {
        self.rows.iter().chain(self.formulas_in_use().flat_map(|it| &it.rows))
    }
}
