//! The claims so far, and what may still be claimed.

use super::super::columns::{Column, Columns, number_of};
use super::super::{Bond, Definition, Definitions, Side};
use crate::Model;
use crate::number::Fraction;

pub(in super::super) struct Claims<'a> {
    pub(super) model: &'a Model,
    pub(super) columns: &'a Columns,
    /// For each variable, whether it is pushed up, if it is pushed at all.
    pub(super) directions: Vec<Option<bool>>,
    is_defined: Vec<bool>,
    /// For each side.
    pub(super) is_claimed: Vec<bool>,
    is_implied: Vec<bool>,
    pub(super) found: Definitions,
}

impl<'a> Claims<'a> {
    /// What the model has defined stays.
    pub(in super::super) fn new(model: &'a Model, columns: &'a Columns) -> Self {
        let (variables, sides) = (columns.all.len(), 2 * model.rows.len());
        let mut claims = Self {
            model,
            columns,
            directions: vec![None; variables],
            is_defined: vec![false; variables],
            is_claimed: vec![false; sides],
            is_implied: vec![false; sides],
            found: Definitions::default(),
        };
        model.definitions.implied.iter().for_each(|&side| claims.imply(side));
        model.definitions.list.iter().for_each(|it| claims.add(it.clone()));
        claims
    }

    pub(in super::super) fn finish(self) -> Definitions {
        self.found
    }

    pub(super) fn column(&self, variable: usize) -> &'a Column {
        &self.columns.all[variable]
    }

    pub(super) fn is_open(&self, variable: usize) -> bool {
        self.column(variable).amount.is_some() && !self.is_defined[variable]
    }

    pub(super) fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.all.len()).filter(|&it| self.is_open(it))
    }

    pub(super) fn members(&self, row: u32) -> impl Iterator<Item = (usize, i128)> + use<'a> {
        self.columns.members(row).iter().map(|&(variable, weight)| (variable as usize, weight))
    }

    pub(super) fn exists(&self, side: Side) -> bool {
        self.model.rows[side.row as usize].bound(side.is_upper).is_some()
            && !self.is_implied[side.index()]
    }

    pub(super) fn is_equation(&self, row: u32) -> bool {
        let row = &self.model.rows[row as usize];
        row.lower.is_some() && row.lower == row.upper
    }

    pub(super) fn is_free(&self, row: u32) -> bool {
        [false, true].into_iter().all(|is_upper| !self.is_claimed[Side { row, is_upper }.index()])
    }

    /// The sides that stop a variable on its way up, or down.
    pub(super) fn stops(
        &self,
        variable: usize,
        is_raised: bool,
    ) -> impl Iterator<Item = (Side, i128)> {
        self.column(variable).sides(is_raised).filter(|it| self.exists(it.0))
    }

    pub(super) fn base(&self, variable: usize, is_raised: bool) -> Option<Fraction> {
        self.model.bound_of(self.column(variable).amount?, is_raised)
    }

    pub(super) fn may_move(&self, variable: usize, is_raised: bool) -> bool {
        !self.column(variable).resists[usize::from(is_raised)]
            && (self.stops(variable, is_raised).next().is_some()
                || self.base(variable, is_raised).is_some())
    }

    /// Whether a variable of this `weight` can always make `row` tight.
    pub(super) fn fills(&self, variable: usize, row: u32, weight: i128) -> bool {
        self.column(variable).is_continuous || self.columns.rows[row as usize].step == weight.abs()
    }

    pub(super) fn imply(&mut self, side: Side) {
        self.is_implied[side.index()] = true;
        self.found.implied.push(side);
    }

    pub(super) fn add(&mut self, definition: Definition) {
        self.is_defined[number_of(self.model, definition.amount)] = true;
        for &(side, _) in &definition.sides {
            self.is_claimed[side.index()] = true;
            self.is_claimed[side.opposite().index()] |= definition.bond == Bond::Equation;
        }
        self.found.list.push(definition);
    }

    pub(super) fn define(
        &mut self,
        variable: usize,
        is_raised: bool,
        sides: Vec<(Side, i128)>,
        bond: Bond,
    ) {
        if let Some(amount) = self.column(variable).amount {
            let is_tight = matches!(sides[..], [(side, weight)] if bond != Bond::Floor && self.fills(variable, side.row, weight));
            self.add(Definition { amount, is_raised, sides, bond, is_tight });
        }
    }
}
