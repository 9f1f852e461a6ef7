//! A polynomial over named choices, with hard constraints and rows.

mod amounts;
mod breaches;
mod condition;
mod costs;
mod definitions;
mod earlier;
mod expression;
mod formula;
mod functions;
mod integers;
mod pricing;
mod products;
mod relaxation;
mod requirements;
mod rounding;
mod row;
mod rows;
mod slacks;
mod spin_terms;
mod statement;
mod table;
#[cfg(test)]
mod tests;

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

pub(crate) use amounts::{Amount, Factors, Point, product_of_ranges};
use amounts::{Amounts, Derived, ValueTerms};
pub use condition::Condition;
pub(crate) use costs::family;
use costs::{Goal, NamedCost};
pub(crate) use definitions::{Bond, Definition, Definitions, Side};
pub use expression::Expression;
pub(crate) use formula::{Formula, Operation};
pub(crate) use products::Products;
pub(crate) use relaxation::Constraint;
pub(crate) use row::Demand;
use row::Origin;
pub use row::Row;
pub(crate) use rows::WholeRow;
pub(crate) use spin_terms::SpinTerm;
use spin_terms::SpinTerms;
pub(crate) use table::{Cells, CostTable, Costs};

use super::Coding;
use crate::error::{Result, ensure, quoted};
use crate::number::Numbers;
use crate::{Error, Literal, Number, Sense, limits, memory};

/// A polynomial over groups of choices, to be minimised or maximised.
///
/// ```
/// use polychoice::{Instance, Model, Options, Sense};
///
/// let mut model = Model::new(Sense::Minimize);
/// let north = model.add_group("north", ["low", "high"])?;
/// let south = model.add_group("south", ["low", "mid", "high"])?;
/// model.add_term(5, [model.choice(north, "low")?, model.choice(south, "low")?])?;
/// model.add_term(-2, [model.choice(south, "low")?])?;
/// model.forbid([north.is(1), south.is(2)])?;
/// let solution = Instance::from(model).solve(&Options::default())?;
/// assert_eq!(solution.best.assignment, [1, 0]);
/// # Ok::<(), polychoice::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) sense: Sense,
    pub(crate) sizes: Vec<u32>,
    variables: Vec<NamedVariable>,
    by_name: HashMap<Arc<str>, usize>,
    pub(crate) terms: Products,
    pub(crate) weights: Numbers,
    pub(crate) value_terms: ValueTerms,
    pub(crate) spin_terms: SpinTerms,
    pub(crate) forbidden: Products,
    /// The runs of forbidden products that are one constraint, in order, and what messages call them.
    forbidden_names: Vec<(Range<usize>, String)>,
    pub(crate) tables: Vec<CostTable>,
    pub(crate) rows: Vec<WholeRow>,
    pub(crate) derived: Vec<Derived>,
    pub(crate) definitions: Definitions,
    pub(crate) formulas: Vec<Formula>,
    pub(crate) fixed: Vec<Literal>,
    /// Each group's choice in an earlier answer, as far as they have one.
    pub(crate) earlier: Vec<Option<u32>>,
    pub(crate) goals: Vec<Goal>,
    named_costs: Vec<NamedCost>,
    /// Sums that answers list by name.
    shown: Vec<(String, WholeRow)>,
    shown_names: HashSet<String>,
    /// An objective that is no better than this is infeasible.
    pub(crate) ceiling: Option<Number>,
    /// What a reader has concluded of a variable from the file's rows, and the model's rows that hold it.
    pub(crate) narrowed: Vec<(String, Vec<usize>)>,
    /// The bounds that a file gives its variables, which may be wider than their choices.
    pub(crate) declared: HashMap<String, RangeInclusive<f64>>,
}

#[derive(Clone, Debug)]
struct NamedVariable {
    name: Arc<str>,
    group: Group,
    coding: Coding,
}

/// One of a model's groups. They are numbered in the order in which they were added, and this
/// is only that number: another model takes it for a group of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Group(pub(crate) u32);

impl Group {
    /// This group's place in an assignment.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// This group makes choice number `choice`. `!` negates it.
    pub fn is(self, choice: u32) -> Literal {
        Literal::is(self.0, choice)
    }
}

impl Model {
    /// A model with no groups, whose value is 0.
    pub fn new(sense: Sense) -> Self {
        Self { sense, ..Self::default() }
    }

    /// Adds a group with named choices, which are numbered from 0.
    pub fn add_group<S: ToString>(
        &mut self,
        name: &str,
        choices: impl IntoIterator<Item = S>,
    ) -> Result<Group> {
        self.add_named(name, Coding::named(choices.into_iter().map(|choice| choice.to_string()))?)
    }

    /// Adds a group whose choices are the numbers `0..size`.
    pub fn add_numbered(&mut self, name: &str, size: usize) -> Result<Group> {
        self.add_variable(name, size, Coding::Index)
    }

    /// Adds a variable that is 0 or 1.
    pub fn add_binary(&mut self, name: &str) -> Result<Group> {
        self.add_numbered(name, 2)
    }

    /// Adds a variable that is -1 (choice 0) or 1 (choice 1).
    pub fn add_spin(&mut self, name: &str) -> Result<Group> {
        self.add_variable(name, 2, Coding::Spin)
    }

    /// The group called `name`.
    pub fn group(&self, name: &str) -> Result<Group> {
        let variable = self.by_name.get(name).map(|&index| &self.variables[index]);
        variable
            .map(|it| it.group)
            .ok_or_else(|| Error::new(format!("there is no group {}", quoted(name))))
    }

    /// `group` makes the choice called `name`.
    pub fn choice(&self, group: Group, name: &str) -> Result<Literal> {
        let variable = self.variable_of(group)?;
        let choice =
            variable.coding.choice(name).filter(|&choice| choice < self.sizes[group.index()]);
        let missing =
            || Error::new(format!("{} has no choice {}", quoted(&variable.name), quoted(name)));
        choice.map(|choice| group.is(choice)).ok_or_else(missing)
    }

    /// Adds `weight` times the product of `literals`; with none, a constant.
    pub fn add_term(
        &mut self,
        weight: impl Into<Number>,
        literals: impl IntoIterator<Item = Literal>,
    ) -> Result<()> {
        let weight = weight.into().checked()?;
        self.terms.push(literals, &self.sizes)?;
        self.weights.push(weight).inspect_err(|_| self.terms.pop())
    }

    /// Adds `weight` times the product of `spins`, each a group of two that counts -1 or 1,
    /// and of `literals`.
    pub fn add_spin_term(
        &mut self,
        weight: impl Into<Number>,
        spins: &[Group],
        literals: &[Literal],
    ) -> Result<()> {
        let mut odd = spins.to_vec();
        odd.sort_unstable();
        ensure!(
            odd.iter().all(|spin| self.sizes.get(spin.index()) == Some(&2)),
            "a spin must be a group of two"
        );
        // The square of a spin is 1.
        let (mut weight, mut free) = (weight.into().checked()?, Vec::new());
        for spin in odd.chunk_by(PartialEq::eq).filter(|same| same.len() % 2 == 1).map(|it| it[0]) {
            // Wherever the term counts, a literal about a spin's group settles that spin.
            match literals.iter().find(|literal| literal.group == spin.0) {
                Some(literal) if (literal.choice == 1) == literal.negated => weight = -weight,
                Some(_) => {}
                None => free.push(spin.is(1)),
            }
        }
        if free.is_empty() {
            return self.add_term(weight, literals.iter().copied());
        }
        self.spin_terms.push(SpinTerm { weight, spins: &free, literals }, &self.sizes)
    }

    /// Forbids that all of `literals` hold. A hard clause forbids the negations of its literals.
    pub fn forbid(&mut self, literals: impl IntoIterator<Item = Literal>) -> Result<()> {
        self.forbidden.push(literals, &self.sizes)
    }

    /// Holds `group` at choice number `choice`.
    pub fn fix(&mut self, group: Group, choice: u32) -> Result<()> {
        self.forbid([!group.is(choice)])?;
        self.fixed.push(group.is(choice));
        Ok(())
    }

    /// Adds a weight for each combination of the choices of `groups`, the last group changing
    /// fastest. `None` forbids a combination.
    pub fn add_table<W: Into<Number>>(
        &mut self,
        groups: &[Group],
        cells: impl IntoIterator<Item = Option<W>>,
    ) -> Result<()> {
        let cells = cells.into_iter().map(|cell| cell.map(Into::into));
        self.add_cells(groups, Arc::new(Cells::dense(self.sizes_of(groups)?, cells)?))
    }

    pub(crate) fn add_cells(&mut self, groups: &[Group], cells: Arc<Cells>) -> Result<()> {
        ensure!(
            cells.sizes == self.sizes_of(groups)?,
            "the shared table is for groups of other sizes"
        );
        memory::reserve(&mut self.tables, 1, "the tables")?;
        self.tables.push(CostTable { scope: groups.iter().map(|group| group.0).collect(), cells });
        Ok(())
    }

    pub(crate) fn sizes_of(&self, groups: &[Group]) -> Result<Vec<u32>> {
        let size = |group: &Group| self.sizes.get(group.index()).copied();
        groups
            .iter()
            .map(size)
            .collect::<Option<_>>()
            .ok_or_else(|| Error::new("a group is not of this model"))
    }

    /// The groups that are held at one choice, as the core's solver takes them.
    pub(crate) fn fixed_choices(&self) -> Vec<(usize, u32)> {
        self.fixed.iter().map(|fixed| (fixed.group as usize, fixed.choice)).collect()
    }

    /// Whether some group is held at two choices.
    pub(crate) fn has_rival_fixes(&self) -> bool {
        let mut held = vec![None; self.sizes.len()];
        let mut fixed = self.fixed.iter();
        fixed.any(|it| *held[it.group as usize].get_or_insert(it.choice) != it.choice)
    }

    /// The same groups and constraints, with no names, terms or tables.
    pub(crate) fn constraints_alone(&self) -> Self {
        let (sizes, forbidden) = (self.sizes.clone(), self.forbidden.clone());
        Self { sizes, forbidden, fixed: self.fixed.clone(), ..Self::new(self.sense) }
    }

    /// Refuses at once a number of variables that cannot be held.
    #[doc(hidden)]
    pub fn expect_variables(count: usize) -> Result<()> {
        limits::check(count, limits::GROUPS, "variables")?;
        const BYTES_A_VARIABLE: u64 = 400;
        memory::ensure(count as u64 * BYTES_A_VARIABLE, format_args!("{count} variables"))
    }

    /// The same, and makes room for so many more.
    #[doc(hidden)]
    pub fn reserve_variables(&mut self, count: usize) -> Result<()> {
        Self::expect_variables(count)?;
        self.variables.reserve(count);
        self.by_name.reserve(count);
        Ok(())
    }

    /// Adds a variable with the choices of `like`, whose names the two then share.
    #[doc(hidden)]
    pub fn add_like(&mut self, name: &str, like: Group) -> Result<Group> {
        let (coding, size) = self.coding_of(like)?;
        self.add_variable(name, size as usize, coding.clone())
    }

    pub(crate) fn add_named(&mut self, name: &str, coding: Coding) -> Result<Group> {
        let size = if let Coding::Named(names) = &coding { names.len() } else { 2 };
        self.add_variable(name, size, coding)
    }

    /// Adds a group that is seen through one 0/1 variable for each choice, and if `or_none`, has a
    /// last choice for which all of them are 0.
    pub(crate) fn add_one_hot(&mut self, names: &[&str], or_none: bool) -> Result<Group> {
        let group = self.add_unnamed(names.len() + usize::from(or_none), &Coding::Index)?;
        names
            .iter()
            .zip(0..)
            .try_for_each(|(name, choice)| self.name(name, group, Coding::Indicator(choice)))?;
        Ok(group)
    }

    pub(crate) fn coding_of(&self, group: Group) -> Result<(&Coding, u32)> {
        Ok((&self.variable_of(group)?.coding, self.sizes[group.index()]))
    }

    /// Whether it is a spin or an integer.
    pub(crate) fn has_values(&self, group: Group) -> bool {
        matches!(self.coding_of(group), Ok((Coding::Spin | Coding::From(_), _)))
    }

    pub(crate) fn name_of(&self, group: Group) -> &str {
        self.variable_of(group).map_or("?", |it| &it.name)
    }

    fn variable_of(&self, group: Group) -> Result<&NamedVariable> {
        // Most groups have one variable.
        if let Some(own) = self.variables.get(group.index()).filter(|it| it.group == group) {
            return Ok(own);
        }
        let found = self.variables.binary_search_by_key(&group, |variable| variable.group);
        found
            .map(|index| &self.variables[index])
            .map_err(|_| Error::new("the group is not of this model"))
    }

    pub(super) fn add_variable(
        &mut self,
        name: &str,
        size: usize,
        coding: Coding,
    ) -> Result<Group> {
        ensure!(size > 0, "the group {} has no choices", quoted(name));
        let group = self.add_unnamed(size, &coding)?;
        self.name(name, group, coding).inspect_err(|_| self.sizes.truncate(group.index()))?;
        Ok(group)
    }

    fn add_unnamed(&mut self, size: usize, coding: &Coding) -> Result<Group> {
        let limit = if let Coding::From(_) = coding { limits::VALUES } else { limits::CHOICES };
        limits::check(size, limit, "choices in one group")?;
        let index = limits::check(self.sizes.len() + 1, limits::GROUPS, "groups")? - 1;
        self.sizes.push(size as u32);
        Ok(Group(index as u32))
    }

    pub(crate) fn has_name(&self, name: &str) -> bool {
        self.by_name.contains_key(name) || self.shown_names.contains(name)
    }

    fn name(&mut self, name: &str, group: Group, coding: Coding) -> Result<()> {
        if self.variables.len() == self.variables.capacity() {
            Self::expect_variables(self.variables.len())?;
        }
        let name: Arc<str> = name.into();
        match self.by_name.entry(name.clone()) {
            Entry::Vacant(place) if !self.shown_names.contains(&*name) => {
                place.insert(self.variables.len())
            }
            _ => return Err(Error::new(format!("there is already a variable {}", quoted(&name)))),
        };
        self.variables.push(NamedVariable { name, group, coding });
        Ok(())
    }
}
