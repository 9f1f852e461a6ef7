//! A model, as the Python half replays it.

use std::collections::HashMap;

use polychoice::{Condition, Expression, Group, Literal, Model, Number, Row};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::{from_number, number, numbers, raise, sense, unknown, words};
use crate::instance::Instance;
use crate::sums::{Bounds, Factor, Names, Numbers, Packed, PackedBounds, Sums};

/// The code of a group's value. Those below it are of negated choices.
const VALUE: i32 = -1;
type Term<'py> = (Bound<'py, PyAny>, Vec<Factor>);

#[pyclass(module = "polychoice._native")]
pub struct Builder {
    model: Model,
    /// Each with whether it is a spin.
    groups: Vec<(Group, bool)>,
    /// The value of each cell of each formula, by its number, which is negative.
    formulas: HashMap<i64, Vec<Expression>>,
    values: Vec<Group>,
    literals: Vec<Literal>,
    /// The product of the formulas among the last factors.
    derived: Option<Expression>,
}

impl Builder {
    fn group(&self, number: i64) -> PyResult<(Group, bool)> {
        self.groups
            .get(number as usize)
            .copied()
            .ok_or_else(|| PyValueError::new_err(format!("there is no variable {number}")))
    }

    fn groups(&self, numbers: Vec<i64>) -> PyResult<Vec<Group>> {
        numbers.into_iter().map(|number| Ok(self.group(number)?.0)).collect()
    }

    /// Sorts `factors` into the values, the literals and the formulas. Returns whether all values are spins.
    fn sort(&mut self, factors: impl Iterator<Item = Factor>) -> PyResult<bool> {
        self.values.clear();
        self.literals.clear();
        self.derived = None;
        let mut all_spins = true;
        for (number, code) in factors {
            if number < 0 {
                let value = self.formulas.get(&number).and_then(|cells| cells.get(code as usize));
                let value =
                    value.ok_or_else(|| PyValueError::new_err("there is no such formula"))?;
                self.derived =
                    Some(self.derived.take().map_or_else(|| value.clone(), |it| it * value));
                continue;
            }
            let (group, is_spin) = self.group(number)?;
            all_spins &= is_spin || code != VALUE;
            match code {
                0.. => self.literals.push(group.is(code as u32)),
                VALUE => self.values.push(group),
                _ => self.literals.push(!group.is((VALUE - 1 - code) as u32)),
            }
        }
        Ok(all_spins)
    }

    fn add(&mut self, weight: Number, factors: impl Iterator<Item = Factor>) -> PyResult<()> {
        let added = match self.sort(factors)? {
            _ if self.derived.is_some() => {
                let term = self.with_term(Expression::default(), weight, false);
                self.model.add_expression(term)
            }
            _ if self.values.is_empty() => {
                self.model.add_term(weight, self.literals.iter().copied())
            }
            true => self.model.add_spin_term(weight, &self.values, &self.literals),
            false => self.model.add_value_term(weight, &self.values, &self.literals),
        };
        added.map_err(raise)
    }

    /// Adds `weight` times the factors that were sorted last.
    fn with_term(
        &mut self,
        mut sum: Expression,
        weight: Number,
        may_be_single: bool,
    ) -> Expression {
        let Some(derived) = self.derived.take() else {
            sum.add_product(weight, may_be_single, &self.values, &self.literals);
            return sum;
        };
        sum + self.with_term(Expression::default(), weight, may_be_single) * derived
    }

    fn expression(&mut self, sums: &Sums, sum: usize) -> PyResult<Expression> {
        sums.terms(sum).try_fold(Expression::default(), |so_far, (weight, factors)| {
            self.sort(factors)?;
            Ok(self.with_term(so_far, weight, sums.has_singles))
        })
    }

    fn condition(&mut self, sums: &Sums, bounds: &Bounds, sum: usize) -> PyResult<Condition> {
        let within = self.expression(sums, sum)?.between(bounds.of(sum), sums.has_singles);
        Ok(if bounds.1 { !within } else { within })
    }

    /// Gives `name` to all terms and tables that `add` adds.
    fn named(
        &mut self,
        name: Option<&str>,
        add: impl FnOnce(&mut Self) -> PyResult<()>,
    ) -> PyResult<()> {
        let Some(name) = name else { return add(self) };
        let mut model = std::mem::take(&mut self.model);
        let outcome = model.name_costs(name, |model| {
            std::mem::swap(model, &mut self.model);
            let outcome = add(self);
            std::mem::swap(model, &mut self.model);
            outcome
        });
        self.model = model;
        outcome
    }

    /// `write_name` is given the number of each.
    fn declare(
        &mut self,
        (kind, count): (&str, usize),
        range: (i64, i64),
        choices: &[String],
        mut write_name: impl FnMut(usize, &mut String),
    ) -> PyResult<()> {
        self.model.reserve_variables(count).map_err(raise)?;
        let (mut name, first) = (String::new(), self.groups.len());
        for number in 0..count {
            write_name(number, &mut name);
            let group = match kind {
                "bit" => self.model.add_binary(&name),
                "spin" => self.model.add_spin(&name),
                "integer" => self.model.add_integer(&name, range.0..=range.1),
                "numbered" => self.model.add_numbered(&name, range.1 as usize + 1),
                "group" if number > 0 => self.model.add_like(&name, self.groups[first].0),
                "group" => self.model.add_group(&name, choices),
                _ => return Err(unknown("kind of variable", kind, "bit, spin, integer or group")),
            };
            self.groups.push((group.map_err(raise)?, kind == "spin"));
        }
        Ok(())
    }
}

#[pymethods]
impl Builder {
    #[new]
    fn new(maximize: bool) -> Self {
        Self {
            model: Model::new(sense(maximize)),
            groups: Vec::new(),
            formulas: HashMap::new(),
            derived: None,
            values: Vec::new(),
            literals: Vec::new(),
        }
    }

    /// Adds `count` variables of a kind. Without `names` they are called by their numbers.
    fn add_variables(
        &mut self,
        kind: &str,
        count: usize,
        names: Option<Vec<String>>,
        range: (i64, i64),
        choices: Vec<String>,
    ) -> PyResult<()> {
        let (mut names, first) = (names.into_iter().flatten(), self.groups.len());
        self.declare((kind, count), range, &choices, |number, name| {
            *name = names.next().unwrap_or_else(|| (first + number).to_string())
        })
    }

    /// The same for the cells of an array.
    fn add_array(
        &mut self,
        kind: &str,
        count: usize,
        names: Names,
        range: (i64, i64),
        choices: Vec<String>,
    ) -> PyResult<()> {
        self.declare((kind, count), range, &choices, |cell, name| names.write(cell, name))
    }

    /// Each cell is a function of the next `width` sums. That of a `condition` is whether its sum is within `bounds`.
    fn add_formula(
        &mut self,
        number: i64,
        function: &str,
        sums: Packed,
        width: usize,
        bounds: PackedBounds,
    ) -> PyResult<()> {
        let (sums, bounds) = (Sums::new(sums)?, Bounds::new(bounds)?);
        let cell = |first: usize| {
            if function == "condition" {
                let condition = self.condition(&sums, &bounds, first)?;
                return self.model.truth(condition).map_err(raise);
            }
            let values = (first..first + width).map(|sum| self.expression(&sums, sum));
            let values = values.collect::<PyResult<Vec<_>>>()?;
            match function {
                "max" => self.model.max(values),
                "min" => self.model.min(values),
                "abs" => self.model.abs(values.into_iter().sum::<Expression>()),
                _ => return Err(unknown("function", function, "max, min, abs or condition")),
            }
            .map_err(raise)
        };
        let cells = (0..sums.len()).step_by(width.max(1)).map(cell).collect::<PyResult<_>>()?;
        self.formulas.insert(number, cells);
        Ok(())
    }

    /// The cells of a formula that depends on no variable.
    fn constants(&self, py: Python<'_>, number: i64) -> PyResult<Vec<Py<PyAny>>> {
        let cells = self.formulas.get(&number).into_iter().flatten();
        cells.map(|it| from_number(py, it.as_number().unwrap_or_default())).collect()
    }

    /// Adds all `sums` to the objective.
    fn add_costs(&mut self, name: Option<&str>, sums: Packed) -> PyResult<()> {
        let sums = Sums::new(sums)?;
        let mut terms = (0..sums.len()).flat_map(|sum| sums.terms(sum));
        self.named(name, |builder| {
            terms.try_for_each(|(weight, factors)| builder.add(weight, factors))
        })
    }

    fn add_goal(
        &mut self,
        name: &str,
        maximize: bool,
        sums: Packed,
        divisor: Option<i128>,
    ) -> PyResult<()> {
        let sum = self.expression(&Sums::new(sums)?, 0)?;
        self.model.add_divided_goal(name, sense(maximize), sum, divisor).map_err(raise)
    }

    /// `rows` end with their divisor, and whether they only count conditions. `prices` come with whether they are of squares. A row holds only if its sum among the `lapses` is 0.
    fn add_rows(
        &mut self,
        names: Option<Names>,
        rows: (Packed, PackedBounds, Option<i128>, bool),
        prices: Option<(Numbers, bool)>,
        lapses: Option<Packed>,
    ) -> PyResult<()> {
        let (sums, bounds, divisor, is_logical) = rows;
        let (sums, bounds, lapses) =
            (Sums::new(sums)?, Bounds::new(bounds)?, lapses.map(Sums::new).transpose()?);
        let prices =
            prices.map(|(prices, squared)| prices.read().map(|it| (it, squared))).transpose()?;
        (0..sums.len()).try_for_each(|sum| {
            let row = names.as_ref().map_or_else(Row::new, |names| Row::named(names.of(sum)));
            let condition = self.condition(&sums, &bounds, sum)?;
            let mut row = row
                .stating(if is_logical { condition.logical() } else { condition })
                .divided_by(divisor);
            if let Some((prices, squared)) = &prices {
                row = if *squared {
                    row.with_squared_price(prices[sum])
                } else {
                    row.with_price(prices[sum])
                };
            }
            if let Some(lapses) = &lapses {
                row = row.only_if(self.expression(lapses, sum)?.at_most(0));
            }
            self.model.add_row(row).map_err(raise)
        })
    }

    /// Forbids each term of each sum.
    fn forbid_terms(&mut self, names: Option<Names>, sums: Packed) -> PyResult<()> {
        let sums = Sums::new(sums)?;
        (0..sums.len()).try_for_each(|sum| {
            let products = sums
                .terms(sum)
                .map(|(_, factors)| self.sort(factors).map(|_| self.literals.clone()));
            let (products, name) =
                (products.collect::<PyResult<Vec<_>>>()?, names.as_ref().map(|it| it.of(sum)));
            self.model.forbid_all(name.as_deref(), products).map_err(raise)
        })
    }

    fn set_earlier(&mut self, choices: Vec<Factor>, pinned: Vec<i64>) -> PyResult<()> {
        self.sort(choices.into_iter())?;
        self.model.set_earlier(self.literals.iter().copied()).map_err(raise)?;
        self.groups(pinned)?.into_iter().try_for_each(|group| self.model.pin(group)).map_err(raise)
    }

    fn add_terms(&mut self, terms: Vec<Term<'_>>) -> PyResult<()> {
        terms
            .into_iter()
            .try_for_each(|(weight, factors)| self.add(number(&weight)?, factors.into_iter()))
    }

    /// Adds terms of `degree` factors each, from packed arrays.
    fn add_products(
        &mut self,
        py: Python<'_>,
        weights: &[u8],
        is_whole: bool,
        groups: &[u8],
        codes: &[u8],
        degree: usize,
    ) -> PyResult<()> {
        let mut factors = words(groups).map(i64::from).zip(words(codes).map(u32::cast_signed));
        py.detach(|| {
            numbers(weights, is_whole)
                .try_for_each(|weight| self.add(weight, factors.by_ref().take(degree)))
        })
    }

    /// An infinite cell forbids.
    #[pyo3(signature = (groups, cells, is_whole, name = None))]
    fn add_table(
        &mut self,
        groups: Vec<i64>,
        cells: &[u8],
        is_whole: bool,
        name: Option<&str>,
    ) -> PyResult<()> {
        let cells =
            numbers(cells, is_whole).map(|cell| Some(cell).filter(|it| !it.to_f64().is_infinite()));
        self.named(name, |it| it.model.add_table(&it.groups(groups)?, cells).map_err(raise))
    }

    /// `limits` are the lower bound, the upper bound and the price.
    #[pyo3(signature = (name, terms, limits, squared, has_singles = false))]
    fn add_row(
        &mut self,
        name: Option<String>,
        terms: Vec<Term<'_>>,
        limits: [Option<Bound<'_, PyAny>>; 3],
        squared: bool,
        has_singles: bool,
    ) -> PyResult<()> {
        let row = name.map_or_else(Row::new, Row::named);
        let mut row = if has_singles { row.in_single_precision() } else { row };
        for (weight, factors) in terms {
            self.sort(factors.into_iter())?;
            row.add_value_term(number(&weight)?, &self.values, &self.literals);
        }
        let with_price = if squared { Row::with_squared_price } else { Row::with_price };
        let setters: [fn(Row, Number) -> Row; 3] = [Row::at_least, Row::at_most, with_price];
        for (limit, set) in limits.iter().zip(setters) {
            if let Some(limit) = limit {
                row = set(row, number(limit)?);
            }
        }
        self.model.add_row(row).map_err(raise)
    }

    fn forbid(&mut self, factors: Vec<Factor>) -> PyResult<()> {
        self.sort(factors.into_iter())?;
        self.model.forbid(self.literals.iter().copied()).map_err(raise)
    }

    fn all_different(&mut self, groups: Vec<i64>) -> PyResult<()> {
        self.model.all_different(&self.groups(groups)?).map_err(raise)
    }

    fn finish(&mut self) -> Instance {
        self.groups.clear();
        Instance::from(polychoice::Instance::from(std::mem::take(&mut self.model)))
    }
}
