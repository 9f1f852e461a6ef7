//! Which variable each side of a row defines.
//!
//! A variable may move one way if nothing resists that but sides of hard rows. If it *claims* all
//! those sides, moving it as far as they allow keeps any answer feasible and makes it no worse. No
//! other variable has a claim to them, so the moves of the others only give it more room.

use super::super::Model;
use super::columns::{Column, Columns, number_of};
use super::{Bond, Definition, Definitions, Side};
use crate::Number;
use crate::number::Fraction;
use crate::sort::SharedSort;

/// The most slacks on one side of a row: that need not be derived, and that must. Each costs a pass
/// over the row.
const MOST_SLACKS: [usize; 2] = [4, 256];
/// The fewest terms that turn a bit on, if it is to be derived from a floor.
const FEWEST_USERS: usize = 6;

pub(super) struct Claims<'a> {
    model: &'a Model,
    columns: &'a Columns,
    /// For each variable, whether it is pushed up, if it is pushed at all.
    directions: Vec<Option<bool>>,
    is_defined: Vec<bool>,
    /// For each side.
    is_claimed: Vec<bool>,
    is_implied: Vec<bool>,
    found: Definitions,
}

impl<'a> Claims<'a> {
    /// What the model has defined stays.
    pub(super) fn new(model: &'a Model, columns: &'a Columns) -> Self {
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

    pub(super) fn finish(self) -> Definitions {
        self.found
    }

    /// An error is the number of a derived variable that is left.
    pub(super) fn settle(&mut self) -> Result<(), usize> {
        self.find_directions();
        self.claim_slacks();
        self.claim_equations();
        self.contest(self.open().filter(|&it| self.directions[it].is_some()).collect());
        for is_raised in [false, true] {
            let is_undirected =
                |it: &Column| it.is_mandatory() || it.is_bit && it.resists == [false; 2];
            let rest: Vec<_> = self
                .open()
                .filter(|&it| is_undirected(self.column(it)) && self.may_move(it, is_raised))
                .collect();
            rest.iter().for_each(|&it| self.directions[it] = Some(is_raised));
            self.contest(rest);
        }
        self.open().collect::<Vec<_>>().into_iter().for_each(|it| self.claim_above_floor(it));
        match self.open().find(|&it| self.column(it).is_mandatory()) {
            Some(variable) => Err(variable - self.model.sizes.len()),
            None => Ok(()),
        }
    }

    fn column(&self, variable: usize) -> &'a Column {
        &self.columns.all[variable]
    }

    fn is_open(&self, variable: usize) -> bool {
        self.column(variable).amount.is_some() && !self.is_defined[variable]
    }

    fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.all.len()).filter(|&it| self.is_open(it))
    }

    fn members(&self, row: u32) -> impl Iterator<Item = (usize, i128)> + use<'a> {
        self.columns.members(row).iter().map(|&(variable, weight)| (variable as usize, weight))
    }

    fn exists(&self, side: Side) -> bool {
        self.model.rows[side.row as usize].bound(side.is_upper).is_some()
            && !self.is_implied[side.index()]
    }

    fn is_equation(&self, row: u32) -> bool {
        let row = &self.model.rows[row as usize];
        row.lower.is_some() && row.lower == row.upper
    }

    fn is_free(&self, row: u32) -> bool {
        [false, true].into_iter().all(|is_upper| !self.is_claimed[Side { row, is_upper }.index()])
    }

    /// The sides that stop a variable on its way up, or down.
    fn stops(&self, variable: usize, is_raised: bool) -> impl Iterator<Item = (Side, i128)> {
        self.column(variable).sides(is_raised).filter(|it| self.exists(it.0))
    }

    fn base(&self, variable: usize, is_raised: bool) -> Option<Fraction> {
        self.model.bound_of(self.column(variable).amount?, is_raised)
    }

    fn may_move(&self, variable: usize, is_raised: bool) -> bool {
        !self.column(variable).resists[usize::from(is_raised)]
            && (self.stops(variable, is_raised).next().is_some()
                || self.base(variable, is_raised).is_some())
    }

    /// Whether a variable of this `weight` can always make `row` tight.
    fn fills(&self, variable: usize, row: u32, weight: i128) -> bool {
        self.column(variable).is_continuous || self.columns.rows[row as usize].step == weight.abs()
    }

    fn imply(&mut self, side: Side) {
        self.is_implied[side.index()] = true;
        self.found.implied.push(side);
    }

    fn add(&mut self, definition: Definition) {
        self.is_defined[number_of(self.model, definition.amount)] = true;
        for &(side, _) in &definition.sides {
            self.is_claimed[side.index()] = true;
            self.is_claimed[side.opposite().index()] |= definition.bond == Bond::Equation;
        }
        self.found.list.push(definition);
    }

    fn define(&mut self, variable: usize, is_raised: bool, sides: Vec<(Side, i128)>, bond: Bond) {
        if let Some(amount) = self.column(variable).amount {
            let is_tight = matches!(sides[..], [(side, weight)] if bond != Bond::Floor && self.fills(variable, side.row, weight));
            self.add(Definition { amount, is_raised, sides, bond, is_tight });
        }
    }

    /// Costs give directions, and a variable without a cost moves so as to make room for one that has
    /// a direction. The rest go down. Bits without a cost wait, since most are decisions.
    fn find_directions(&mut self) {
        let open: Vec<_> = self.open().collect();
        let mut pushed = Vec::new();
        for &variable in &open {
            if let [down, up] = self.column(variable).resists
                && down != up
            {
                self.directions[variable] = Some(down);
                pushed.push((variable, down));
            }
        }
        for definition in self.found.list.iter().filter(|it| it.bond != Bond::Equation) {
            pushed.push((number_of(self.model, definition.amount), definition.is_raised));
        }
        let mut unpushed = open.into_iter();
        let mut is_spread = vec![false; self.is_claimed.len()];
        let is_aimless = |claims: &Self, it: usize| {
            let column = claims.column(it);
            claims.is_open(it)
                && claims.directions[it].is_none()
                && !column.is_bit
                && column.resists == [false; 2]
        };
        loop {
            let Some((variable, is_raised)) = pushed.pop().or_else(|| {
                let variable = unpushed.find(|&it| is_aimless(self, it))?;
                let is_raised = !self.may_move(variable, false);
                Some((variable, *self.directions[variable].insert(is_raised)))
            }) else {
                return;
            };
            let is_relaxed = self.is_open(variable) && self.relax(variable, is_raised);
            for (side, _) in self.stops(variable, is_raised).collect::<Vec<_>>() {
                if self.exists(side.opposite())
                    || std::mem::replace(&mut is_spread[side.index()], true)
                {
                    continue;
                }
                for (other, weight) in self.members(side.row) {
                    if is_aimless(self, other) {
                        self.directions[other] = Some((weight > 0) != side.is_upper);
                    } else if !is_relaxed || !self.is_open(other) {
                        continue;
                    }
                    pushed.extend(self.directions[other].map(|it| (other, it)));
                }
            }
        }
    }

    /// Defines a variable that only one equation stops, and never its base. It then always makes that
    /// tight, so the other side stops nothing.
    fn relax(&mut self, variable: usize, is_raised: bool) -> bool {
        let [(side, weight)] = self.stops(variable, is_raised).take(2).collect::<Vec<_>>()[..]
        else {
            return false;
        };
        let is_relaxed = self.is_equation(side.row)
            && self.is_free(side.row)
            && !self.column(variable).is_bit
            && self.fills(variable, side.row, weight)
            && self
                .base(variable, is_raised)
                .is_none_or(|base| self.model.always_needs(side, variable, base * weight.into()));
        if is_relaxed {
            self.imply(side.opposite());
            self.define(variable, is_raised, vec![(side, weight)], Bond::Best);
        }
        is_relaxed
    }

    /// Several variables that nothing else stops share a row: one for each side, or some that nothing
    /// else depends on, of which the cheapest is used first.
    fn claim_slacks(&mut self) {
        let columns = self.columns;
        for row in (0..self.model.rows.len() as u32).filter(|&it| columns.members(it).len() > 1) {
            let slack = |(variable, weight): (usize, i128)| {
                let is_raised = self.directions[variable].filter(|_| self.is_open(variable))?;
                let mut stops = self.stops(variable, is_raised);
                let side = stops.next().filter(|it| it.0.row == row && stops.next().is_none())?.0;
                self.base(variable, is_raised)?;
                self.fills(variable, row, weight).then_some((side, variable, weight, is_raised))
            };
            let mut slacks: Vec<_> = self.members(row).filter_map(slack).collect();
            // Those that must be derived take no turns with those that need not be.
            let is_mandatory = |variable: usize| self.column(variable).is_mandatory();
            let has_mandatory =
                self.members(row).any(|it| self.is_open(it.0) && is_mandatory(it.0));
            slacks.retain(|it| is_mandatory(it.1) == has_mandatory);
            if slacks.len() < 2 || !self.is_free(row) {
                continue;
            }
            let rate = |&(side, variable, weight, _): &(Side, usize, i128, bool)| {
                (side, (Fraction::of(self.column(variable).cost) / weight.into()).abs())
            };
            slacks.order_by_key(rate);
            let is_plain = |it: &Column| it.rows.len() == 1 && !it.is_entangled;
            let are_in_order = slacks.chunk_by(|a, b| a.0 == b.0).all(|same| {
                same.len() == 1
                    || same.len() <= MOST_SLACKS[usize::from(has_mandatory)]
                        && same.iter().all(|it| is_plain(self.column(it.1)))
            });
            let is_complete = !has_mandatory
                || self.members(row).filter(|it| self.is_open(it.0) && is_mandatory(it.0)).count()
                    == slacks.len()
                || !self.is_equation(row);
            if are_in_order && is_complete {
                for (side, variable, weight, is_raised) in slacks {
                    self.define(variable, is_raised, vec![(side, weight)], Bond::Slack);
                }
            }
        }
    }

    /// An equation defines the last variable in it that must be derived. If it has none, it defines
    /// the integer that is in the fewest rows.
    fn claim_equations(&mut self) {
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

    /// Of the `rivals` that a side stops, the likeliest to be no decision gets it. Equals that move the
    /// same way are decisions, and leave the contest.
    fn contest(&mut self, mut rivals: Vec<usize>) {
        let rank = |claims: &Self, variable: usize| {
            let (it, is_lowered) =
                (claims.column(variable), claims.directions[variable] == Some(false));
            let signs = [
                it.is_mandatory(),
                !it.is_bit,
                it.rows.len() == 1,
                it.cost != Number::ZERO,
                is_lowered,
            ];
            signs.into_iter().fold(0, |rank, sign| 2 * rank + u32::from(sign))
        };
        // For each side, a bit for each rank that it stops: at all, and more than once.
        let mut stopped =
            vec![[0u32; 2]; if rivals.is_empty() { 0 } else { self.is_claimed.len() }];
        let sides = |variable: usize| {
            self.stops(variable, self.directions[variable] == Some(true)).map(|it| it.0.index())
        };
        for &variable in &rivals {
            let own = 1 << rank(self, variable);
            for side in sides(variable) {
                stopped[side] = [stopped[side][0] | own, stopped[side][1] | stopped[side][0] & own];
            }
        }
        rivals.retain(|&it| {
            let own = 1 << rank(self, it);
            sides(it).all(|side| stopped[side][1] & own == 0)
        });
        rivals.order_by_key(|&it| std::cmp::Reverse(rank(self, it)));
        for variable in rivals {
            let is_raised = self.directions[variable] == Some(true);
            let sides: Vec<_> = self.stops(variable, is_raised).collect();
            let is_needed = self.column(variable).is_mandatory() || !sides.is_empty();
            if is_needed
                && self.may_move(variable, is_raised)
                && sides.iter().all(|it| self.is_free(it.0.row))
            {
                self.define(variable, is_raised, sides, Bond::Best);
            }
        }
    }

    /// A bit that many terms turn on, but that is also counted, as the sites of a p-median are.
    fn claim_above_floor(&mut self, variable: usize) {
        let users = |side: Side| {
            let row = &self.model.rows[side.row as usize];
            let helping = self.columns.rows[side.row as usize].helpers[usize::from(side.is_upper)];
            let is_own = helping == 1 && !self.exists(side.opposite()) && self.is_free(side.row);
            if is_own { row.weights.len() - 1 } else { 0 }
        };
        if self.column(variable).is_bit {
            let used =
                self.stops(variable, false).map(|it| (it, users(it.0))).filter(|it| it.1 > 0);
            let (sides, counts): (Vec<_>, Vec<_>) = used.unzip();
            let has_one_member = sides.iter().all(|it| self.columns.members(it.0.row).len() == 1);
            if has_one_member && counts.iter().sum::<usize>() >= FEWEST_USERS {
                self.define(variable, false, sides, Bond::Floor);
            }
        }
    }
}
