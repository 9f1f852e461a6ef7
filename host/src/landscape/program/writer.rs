//! Writing a model's terms and rows on a sheet.

use std::collections::{BTreeMap, HashMap};

use polychoice_core::chain::mending::Kind;

use super::places::{Place, Places, Scalar};
use super::sheet::{Role, Row, Sheet, Sum, TOLERANCE};
use crate::instance::{Amount, Bond, Definition, Side, WholeRow};
use crate::{Literal, Model, Sense};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Factor {
    Literal(Literal),
    /// -1 or 1.
    Spin(u32),
    Amount(Amount),
}

/// A polynomial. Terms that differ only in their last factor share one product.
#[derive(Default)]
pub(super) struct Polynomial {
    pub(super) linear: Sum,
    pub(super) products: BTreeMap<Vec<Factor>, Sum>,
}

pub(super) struct Writer<'a> {
    pub(super) model: &'a Model,
    pub(super) places: &'a Places,
    pub(super) sheet: Sheet,
    /// Of the objective, as one to minimise.
    pub(super) sign: f64,
    /// For a choice of an integer, the bit that says that it is not made.
    differences: HashMap<(u32, u32), u32>,
    /// Where the cells of each table of a pair begin.
    pub(super) known_tables: HashMap<Vec<u32>, u32>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(model: &'a Model, places: &'a Places, sheet: Sheet) -> Self {
        let sign = if model.sense == Sense::Maximize { -1.0 } else { 1.0 };
        Self {
            model,
            places,
            sheet,
            sign,
            differences: HashMap::new(),
            known_tables: HashMap::new(),
        }
    }

    /// Without `is_whole`, the objective keeps only its linear terms.
    pub(super) fn write(mut self, is_whole: bool) -> Sheet {
        let (model, mut objective) = (self.model, Polynomial::default());
        for (literals, weight) in
            model.terms.iter().zip(model.weights.iter()).filter(|it| is_whole || it.0.len() <= 1)
        {
            self.add(
                &mut objective,
                self.sign * weight.to_f64(),
                literals.iter().copied().map(Factor::Literal),
            );
        }
        for (weight, literals, amounts) in
            model.value_terms.iter().filter(|it| is_whole || it.1.len() + it.2.len() <= 1)
        {
            let factors = literals
                .iter()
                .copied()
                .map(Factor::Literal)
                .chain(amounts.iter().map(Factor::Amount));
            self.add(&mut objective, self.sign * weight.to_f64(), factors);
        }
        for term in model.spin_terms.iter().filter(|_| is_whole) {
            let spins = term.spins.iter().map(|it| Factor::Spin(it.group));
            self.add(
                &mut objective,
                self.sign * term.weight.to_f64(),
                spins.chain(term.literals.iter().copied().map(Factor::Literal)),
            );
        }
        model.forbidden.iter().for_each(|literals| self.forbid(literals));
        self.write_tables(&mut objective, is_whole);
        self.write_couplings(&mut objective);
        self.multiply_out(&mut objective);
        self.sheet.add_cost(1.0, &objective.linear);
        self.sheet.note_least_cost();
        self.write_rows();
        model.formulas_in_use().for_each(|it| self.write_formula(it));
        self.sheet
    }

    pub(super) fn add(
        &mut self,
        to: &mut Polynomial,
        weight: f64,
        mut factors: impl Iterator<Item = Factor>,
    ) {
        match (factors.next(), factors.next()) {
            (None, _) => to.linear.constant += weight,
            (Some(only), None) => self.add_factor(&mut to.linear, weight, only),
            (Some(first), Some(second)) => {
                let mut all: Vec<_> = [first, second].into_iter().chain(factors).collect();
                all.sort_unstable();
                let last = all.pop().unwrap_or(first);
                self.add_factor(to.products.entry(all).or_default(), weight, last);
            }
        }
    }

    /// Leaves `polynomial` linear.
    pub(super) fn multiply_out(&mut self, polynomial: &mut Polynomial) {
        while let Some((factors, last)) = polynomial.products.pop_first() {
            let mut sums = vec![Sum::default(); factors.len()];
            sums.iter_mut()
                .zip(factors)
                .for_each(|(sum, factor)| self.add_factor(sum, 1.0, factor));
            sums.push(last);
            polynomial.linear.terms.push((self.sheet.add_product(sums), 1.0));
        }
    }

    fn add_factor(&mut self, sum: &mut Sum, weight: f64, factor: Factor) {
        let mut add = |constant: f64, variable: u32, factor: f64| {
            sum.constant += weight * constant;
            sum.terms.push((variable, weight * factor));
        };
        match factor {
            Factor::Literal(literal) => match self.indicator(literal) {
                (variable, false) => add(0.0, variable, 1.0),
                (variable, true) => add(1.0, variable, -1.0),
            },
            Factor::Spin(group) => {
                self.add_factor(sum, 2.0 * weight, Factor::Literal(Literal::is(group, 1)));
                sum.constant -= weight;
            }
            Factor::Amount(Amount::Derived(number)) => {
                let Scalar { variable, origin, sign } = self.places.derived[number as usize];
                add(origin, variable, sign)
            }
            Factor::Amount(Amount::Integer { group, first }) => match self.places.groups
                [group as usize]
            {
                Place::Scalar(Scalar { variable, origin, sign }) => {
                    add(first as f64 + origin, variable, sign)
                }
                Place::Member(slot) => add(first as f64, slot, 1.0),
                Place::Slots(slot) => (0..self.model.sizes[group as usize])
                    .for_each(|choice| add(0.0, slot + choice, first as f64 + f64::from(choice))),
            },
        }
    }

    /// A variable that is 1 where `literal` holds, or if it is negated, where that does not.
    pub(super) fn indicator(&mut self, Literal { group, choice, negated }: Literal) -> (u32, bool) {
        match self.places.groups[group as usize] {
            Place::Slots(first) if negated && self.model.sizes[group as usize] == 2 => {
                (first + 1 - choice, false)
            }
            Place::Slots(first) => (first + choice, negated),
            Place::Member(slot) => (slot, negated == (choice == 1)),
            Place::Scalar(Scalar { variable, origin, .. })
                if self.model.sizes[group as usize] == 2 =>
            {
                (variable, negated == (f64::from(choice) != origin))
            }
            Place::Scalar(Scalar { variable, origin, sign }) => {
                let above = |side: f64| {
                    Sum::of(side * (origin - f64::from(choice)), [(variable, side * sign)])
                };
                let differs = self.differences.entry((group, choice));
                (
                    *differs.or_insert_with(|| self.sheet.add_any([above(1.0), above(-1.0)])),
                    !negated,
                )
            }
        }
    }

    pub(super) fn forbid(&mut self, literals: &[Literal]) {
        if let [one, other] = *literals
            && let [(one, false), (other, false)] = [self.indicator(one), self.indicator(other)]
            && let [Some(first), Some(second)] = [one, other].map(|it| self.sheet.group_of(it))
            && first != second
        {
            return self.sheet.conflicts.push([one, other]);
        }
        let mut sum = Sum::of(1.0 - literals.len() as f64, []);
        literals
            .iter()
            .for_each(|&literal| self.add_factor(&mut sum, 1.0, Factor::Literal(literal)));
        self.sheet.add_row(&mut sum, Row::HARD);
    }

    /// Demands that `polynomial` is at least 1.
    pub(super) fn demand(&mut self, mut polynomial: Polynomial) {
        self.multiply_out(&mut polynomial);
        let mut shortfall = Sum::of(1.0, []);
        shortfall.add(-1.0, &polynomial.linear);
        self.sheet.add_row(&mut shortfall, Row::HARD);
    }

    /// Makes `polynomial` the sum of `row`, and linear.
    pub(super) fn write_sum(&mut self, row: &WholeRow, polynomial: &mut Polynomial) {
        polynomial.linear.clear();
        for (weight, literals, amounts) in row.value_terms() {
            let factors = literals
                .iter()
                .copied()
                .map(Factor::Literal)
                .chain(amounts.iter().map(Factor::Amount));
            self.add(polynomial, to_f64(weight), factors);
        }
        self.multiply_out(polynomial);
    }

    fn write_rows(&mut self) {
        let (model, definitions) = (self.model, &self.places.definitions);
        let mut claims = Vec::new();
        for (place, definition) in definitions.list.iter().enumerate() {
            claims.extend(
                definition.sides.iter().map(|&(side, weight)| (side, place, weight.abs() as f64)),
            );
            if let (Bond::Floor, Amount::Integer { group, .. }) =
                (definition.bond, definition.amount)
                && let Some(Place::Slots(floor)) = self.places.decisions[group as usize]
            {
                let defines = self.places.variable(definition.amount);
                self.sheet.add_row(
                    &mut Sum::of(0.0, [(floor + 1, 1.0)]),
                    Row { room: 1.0, defines, ..Row::HARD },
                );
            }
        }
        // Each value lists its sides in order, and this sort merges such runs.
        claims.sort_by_key(|claim| claim.0);
        let mut implied = definitions.implied.clone();
        implied.sort_unstable();
        let (mut polynomial, mut sum, mut rest) =
            (Polynomial::default(), Sum::default(), &claims[..]);
        let mut equations = Vec::new();
        for (number, row) in
            (0..).zip(&model.rows).filter(|it| !self.places.is_group[it.0 as usize])
        {
            self.write_sum(row, &mut polynomial);
            rest = &rest[rest.iter().take_while(|claim| claim.0.row < number).count()..];
            let own = &rest[..rest.iter().take_while(|claim| claim.0.row == number).count()];
            for side in [false, true].map(|is_upper| Side { row: number, is_upper }) {
                let Some(bound) =
                    row.bound(side.is_upper).filter(|_| implied.binary_search(&side).is_err())
                else {
                    continue;
                };
                let sign = side.sign() as f64;
                sum.clear();
                sum.add(sign, &polynomial.linear);
                let leeway = self.leeway(row, side.is_upper);
                sum.constant -= sign * to_f64(bound) + leeway;
                if row.price.is_some() {
                    self.write_soft(row, &mut sum);
                    continue;
                }
                // A value that can always make its row tight is at its base where the other side counts.
                let opposite =
                    own.iter().filter(|it| it.0 != side).map(|it| &definitions.list[it.1]);
                opposite.filter(|it| it.is_tight).for_each(|it| self.leave_out(&mut sum, it));
                let mut tiers = own.iter().filter(|it| it.0 == side).rev().peekable();
                if tiers.peek().is_none() {
                    self.sheet.add_row(&mut sum, Row::HARD);
                }
                // What the last slack cannot take breaks the row.
                for (tier, &(_, place, step)) in tiers.enumerate() {
                    let definition = &definitions.list[place];
                    let Some(variable) = self.places.variable(definition.amount) else { continue };
                    self.leave_out(&mut sum, definition);
                    let most = self.sheet.variables[variable as usize].range[1];
                    let room = if tier == 0 { step * most } else { f64::INFINITY };
                    let defines = Some(variable).filter(|_| room > 0.0);
                    self.sheet.add_row(&mut sum, Row { room, step, defines, ..Row::HARD });
                    let is_equation = definition.bond == Bond::Equation
                        || implied.binary_search(&side.opposite()).is_ok();
                    if definition.is_tight && is_equation {
                        equations.push((place, variable, step, sum.clone(), leeway));
                    }
                }
            }
        }
        // The cost of a value that an equation defines is that of its terms.
        equations.sort_unstable_by_key(|it| std::cmp::Reverse(it.0));
        for (_, variable, step, sum, leeway) in equations {
            let cost = std::mem::take(&mut self.sheet.variables[variable as usize].cost);
            self.sheet.add_cost(cost / step, &sum);
            self.sheet.constant -= 2.0 * leeway * (cost / step).abs();
        }
    }

    /// Puts a defined value at its base.
    fn leave_out(&self, sum: &mut Sum, definition: &Definition) {
        let variable = self.places.variable(definition.amount);
        sum.terms.retain(|term| Some(term.0) != variable);
    }

    /// The most that the doubts of rounded numbers forgive, and that doubles lose where derived values
    /// begin at a fraction.
    pub(super) fn leeway(&self, row: &WholeRow, is_upper: bool) -> f64 {
        let is_fractional = |amount| match amount {
            Amount::Derived(number) => self.places.derived[number as usize].origin.fract() != 0.0,
            Amount::Integer { .. } => false,
        };
        let shifted = row
            .value_terms()
            .take_while(|_| !row.amounts.is_empty())
            .filter(|it| it.2.iter().any(is_fractional));
        let sizes = shifted.map(|(weight, literals, amounts)| {
            let [least, most] = self.model.range_of_term(literals, amounts.iter());
            to_f64(weight.abs()) * most.max(-least)
        });
        let lost = TOLERANCE * sizes.sum::<f64>();
        let Some(doubts) = &row.doubts else { return lost };
        let each =
            row.value_terms().zip(&doubts.weights).map(|((_, literals, amounts), &doubt)| {
                let [least, most] = self.model.range_of_term(literals, amounts.iter());
                to_f64(doubt) * most.max(-least)
            });
        lost + (each.sum::<f64>() + to_f64(if is_upper { doubts.upper } else { doubts.lower }))
            / 10.0
    }

    fn write_soft(&mut self, row: &WholeRow, sum: &mut Sum) {
        let (price, unit) =
            (row.price.unwrap_or_default().to_f64(), libm::exp10(-f64::from(row.places)));
        let soft = Row { room: f64::INFINITY, ..Row::HARD };
        if !row.is_squared {
            self.sheet.add_row(sum, Row { price: price * unit, ..soft });
            return;
        }
        let excess = self.sheet.add_variable(Role::Derived(Kind::Least), 0.0, false);
        self.sheet.variables[excess as usize].range[1] =
            self.sheet.add_row(sum, Row { defines: Some(excess), ..soft }).max(0.0);
        let square = self.sheet.add_product(vec![Sum::of(0.0, [(excess, 1.0)]); 2]);
        self.sheet.variables[square as usize].cost = price * unit * unit;
    }
}

/// The conversion from 64 bits is an instruction.
fn to_f64(whole: i128) -> f64 {
    crate::Number::Integer(whole).to_f64()
}
