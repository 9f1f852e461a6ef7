//! How each variable that might be derived stands in the objective and the rows.

use std::ops::Range;

use super::super::{Amount, Factors, Model};
use super::Side;
use crate::number::{Decimal, divisor};
use crate::{Literal, Number, Sense};

/// The groups come first among the variables, and then the derived ones.
pub(super) fn number_of(model: &Model, amount: Amount) -> usize {
    match amount {
        Amount::Integer { group, .. } => group as usize,
        Amount::Derived(number) => model.sizes.len() + number as usize,
    }
}

#[derive(Clone, Default)]
pub(super) struct Column {
    /// `None` if it cannot be derived.
    pub(super) amount: Option<Amount>,
    pub(super) is_bit: bool,
    pub(super) is_continuous: bool,
    /// Of a unit, in the linear terms of the objective as one to minimise.
    pub(super) cost: Number,
    /// Whether anything but linear hard rows may lose if it falls, and if it rises.
    pub(super) resists: [bool; 2],
    /// Whether anything but a linear cost and linear hard rows depends on it.
    pub(super) is_entangled: bool,
    /// Its hard rows, and its weights there.
    pub(super) rows: Vec<(u32, i128)>,
}

/// What is known of a hard row.
#[derive(Clone, Default)]
pub(super) struct Summary {
    members: Range<usize>,
    /// The greatest number that divides all its sums and bounds; 0 if there may be none.
    pub(super) step: i128,
    /// How many of its terms help its lower side, and its upper one.
    pub(super) helpers: [u32; 2],
}

pub(super) struct Columns {
    pub(super) all: Vec<Column>,
    pub(super) rows: Vec<Summary>,
    members: Vec<(u32, i128)>,
}

/// A term's variable, and the sign with which it counts, if the term is linear.
pub(super) fn linear(
    model: &Model,
    literals: &[Literal],
    amounts: Factors,
) -> Option<(usize, i128)> {
    match (literals, amounts.len()) {
        ([literal], 0) => Some((literal.group as usize, sign_of(literal))),
        ([], 1) => amounts.iter().next().map(|amount| (number_of(model, amount), 1)),
        _ => None,
    }
}

/// Whether a literal about a bit rises with it or falls.
fn sign_of(literal: &Literal) -> i128 {
    if (literal.choice == 1) != literal.negated { 1 } else { -1 }
}

impl Column {
    pub(super) fn is_mandatory(&self) -> bool {
        matches!(self.amount, Some(Amount::Derived(_)))
    }

    /// The sides that stop it on its way up, or down.
    pub(super) fn sides(&self, is_raised: bool) -> impl Iterator<Item = (Side, i128)> {
        self.rows
            .iter()
            .map(move |&(row, weight)| (Side { row, is_upper: (weight > 0) == is_raised }, weight))
    }
}

impl Columns {
    pub(super) fn of(model: &Model, wanted: &dyn Fn(usize) -> bool) -> Self {
        let all = vec![Column::default(); model.sizes.len() + model.derived.len()];
        let mut columns =
            Self { all, rows: vec![Summary::default(); model.rows.len()], members: Vec::new() };
        columns.find_candidates(model, wanted);
        columns.read_objective(model);
        // Nothing is assumed of the way in which a formula is pushed.
        for row in model.formulas_in_use().flat_map(|it| &it.rows) {
            for ((_, literals, amounts), dislikes_rise) in
                row.value_terms().flat_map(|it| [(it, false), (it, true)])
            {
                columns.resist(model, literals, amounts, dislikes_rise);
            }
        }
        let mut members = Vec::new();
        (0..model.rows.len()).for_each(|row| columns.read_row(model, row, &mut members));
        columns
    }

    /// The variables of a hard row that might be derived, and their weights.
    pub(super) fn members(&self, row: u32) -> &[(u32, i128)] {
        &self.members[self.rows[row as usize].members.clone()]
    }

    fn find_candidates(&mut self, model: &Model, wanted: &dyn Fn(usize) -> bool) {
        for (group, &size) in (0..).zip(&model.sizes).filter(|it| wanted(it.0 as usize)) {
            let column = &mut self.all[group as usize];
            column.is_bit = size == 2;
            column.amount = model
                .amount_of(group)
                .or(column.is_bit.then_some(Amount::Integer { group, first: 0 }));
        }
        for (number, derived) in (0..).zip(&model.derived) {
            let amount = Amount::Derived(number);
            let column = &mut self.all[number_of(model, amount)];
            (column.amount, column.is_continuous) = (Some(amount), !derived.is_integer);
        }
        let has_integers =
            self.all.iter().take(model.sizes.len()).any(|it| it.amount.is_some() && !it.is_bit);
        let in_rows =
            model.all_rows().take_while(|_| has_integers).flat_map(|row| row.products.iter());
        let in_terms = model.terms.iter().chain(model.value_terms.iter().map(|it| it.1));
        let named =
            in_rows.chain(in_terms).flatten().filter(|it| model.sizes[it.group as usize] != 2);
        let bound = model.forbidden.iter().chain(model.spin_terms.factors.iter()).flatten();
        let tabled = model.tables.iter().flat_map(|table| table.scope.iter().copied());
        for group in named.chain(bound).map(|it| it.group).chain(tabled) {
            self.all[group as usize].amount = None;
        }
    }

    fn read_objective(&mut self, model: &Model) {
        let plain = model.terms.iter().zip(model.weights.iter());
        let terms = plain.map(|(literals, weight)| (weight, literals, Factors::NONE));
        for (weight, literals, amounts) in terms.chain(model.value_terms.iter()) {
            let cost = if model.sense == Sense::Maximize { -weight } else { weight };
            match linear(model, literals, amounts) {
                Some((number, _)) if self.all[number].amount.is_none() => {}
                Some((number, sign)) => {
                    let (sum, cost) = (&mut self.all[number].cost, cost * sign.into());
                    *sum = if *sum == Number::ZERO { cost } else { Decimal::sum(*sum, cost) };
                }
                None if cost == Number::ZERO => {}
                None => self.resist(model, literals, amounts, cost > Number::ZERO),
            }
        }
        for column in self.all.iter_mut().filter(|it| it.cost != Number::ZERO) {
            column.resists[usize::from(column.cost > Number::ZERO)] = true;
        }
    }

    /// Notes a product that loses if it rises, or else if it falls.
    fn resist(
        &mut self,
        model: &Model,
        literals: &[Literal],
        amounts: Factors,
        dislikes_rise: bool,
    ) {
        let is_monotone = linear(model, literals, amounts).is_some()
            || amounts.iter().all(|it| model.range_of(it)[0] >= 0.0);
        let factors = literals.iter().map(|it| (it.group as usize, sign_of(it) > 0));
        for (number, rises) in factors.chain(amounts.iter().map(|it| (number_of(model, it), true)))
        {
            let column = &mut self.all[number];
            column.is_entangled = true;
            column.resists[usize::from(rises == dislikes_rise)] = true;
            column.resists[usize::from(rises != dislikes_rise)] |= !is_monotone;
        }
    }

    fn read_row(&mut self, model: &Model, number: usize, members: &mut Vec<(u32, i128)>) {
        let row = &model.rows[number];
        for (weight, literals, amounts) in row.value_terms().filter(|term| term.0 != 0) {
            match linear(model, literals, amounts).filter(|_| row.price.is_none()) {
                Some((variable, sign)) => members.extend(
                    self.all[variable].amount.is_some().then_some((variable as u32, sign * weight)),
                ),
                None => {
                    for (bound, is_upper) in [(row.lower, false), (row.upper, true)] {
                        if bound.is_some() {
                            self.resist(model, literals, amounts, is_upper == (weight > 0));
                        }
                    }
                }
            }
        }
        if members.is_empty() {
            return;
        }
        members.sort_unstable();
        members.dedup_by(|later, kept| {
            kept.1 += if later.0 == kept.0 { later.1 } else { 0 };
            later.0 == kept.0
        });
        members.retain(|member| member.1 != 0);
        for &(variable, weight) in &*members {
            self.all[variable as usize].rows.push((number as u32, weight));
        }
        let is_whole = !row.is_rounded()
            && row.amounts.all().all(|it| !self.all[number_of(model, it)].is_continuous);
        let numbers = row.weights.iter().chain(&row.lower).chain(&row.upper);
        let step = if is_whole { numbers.fold(0, |step, &it| divisor(step, it)) } else { 0 };
        let helpers =
            [1, -1].map(|sign| row.weights.iter().filter(|it| it.signum() == sign).count() as u32);
        let first = self.members.len();
        self.members.append(members);
        self.rows[number] = Summary { members: first..self.members.len(), step, helpers };
    }
}
