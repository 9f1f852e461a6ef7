//! How a program becomes a model.

use std::collections::BTreeMap;

use super::answered::Answered;
use super::constraint::{Constraint, Term};
use super::domains::{self, Domain};
use super::program::{Column, Program};
use crate::disjoint::{OneHot, disjoint_sets};
use crate::error::{Result, quoted};
use crate::number::Figure;
use crate::{Error, Group, Literal, Model, Number, ReadOptions, Row};

/// How a column is seen in the model.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Bit(Literal),
    /// With its least value.
    Integer(Group, i64),
    Constant(Figure),
    Derived(Group),
}

impl Program {
    /// The rows that become groups, by their numbers: all one-hot rows if no two overlap, and else
    /// some that leave each other room.
    fn groups(&self, domains: &[Domain]) -> BTreeMap<usize, (Vec<usize>, bool)> {
        let rows = self.constraints.iter().enumerate();
        let mut sets: Vec<_> =
            rows.filter_map(|(number, row)| Some((number, row.one_hot()?))).collect();
        sets.retain(|(_, set)| {
            set.0.iter().all(|&member| matches!(domains[member], Domain::Bit(_)))
        });
        let mut is_taken = vec![false; domains.len()];
        if sets
            .iter()
            .flat_map(|it| &it.1.0)
            .any(|&member| std::mem::replace(&mut is_taken[member], true))
        {
            sets.retain(|(_, (members, or_none))| members.len() >= 2 + usize::from(*or_none));
            let candidates = sets.iter().map(|(_, (members, or_none))| OneHot {
                members: members.clone(),
                or_none: *or_none,
            });
            let chosen = disjoint_sets(&candidates.collect::<Vec<_>>(), domains.len());
            return chosen.into_iter().map(|place| std::mem::take(&mut sets[place])).collect();
        }
        sets.into_iter().collect()
    }

    pub(super) fn into_model(self, options: &ReadOptions) -> Result<Model> {
        Ok(self.into_placed_model(options)?.0)
    }

    pub(super) fn into_placed_model(self, options: &ReadOptions) -> Result<(Model, Vec<Place>)> {
        let (mut model, (mut domains, narrowed)) =
            (Model::new(self.sense), domains::of(&self, !options.is_to_be_changed)?);
        let answers: Vec<_> = options.answered.iter().map(|it| Answered::of(&self, it)).collect();
        answers.iter().for_each(|answer| answer.widen(&self, &mut domains));
        let (mut groups, mut grouped) = (self.groups(&domains), vec![None; domains.len()]);
        groups.retain(|_, (members, or_none)| answers.iter().all(|it| it.keeps(members, *or_none)));
        for (&number, (members, or_none)) in &groups {
            let names: Vec<&str> =
                members.iter().map(|&member| &*self.columns[member].name).collect();
            let group = model
                .add_one_hot(&names, *or_none)
                .map_err(|error| error.at_line(self.constraints[number].demand.line))?;
            members
                .iter()
                .zip(0..)
                .for_each(|(&member, choice)| grouped[member] = Some(group.is(choice)));
        }
        let place = |(((column, &domain), grouped), narrowed): (((&Column, _), _), _)| {
            add_column(&mut model, column, (domain, narrowed), grouped)
                .map_err(|error| error.at_line(column.line))
        };
        let places = self
            .columns
            .iter()
            .zip(&domains)
            .zip(grouped)
            .zip(&narrowed)
            .map(place)
            .collect::<Result<Vec<_>>>()?;

        for (term, line) in &self.objective {
            let (constants, values, literals) = restated(term, &places);
            let weight =
                constants.map_or(term.weight, |it| (Figure::exact(term.weight) * it).number);
            let added = match values.is_empty() {
                true => model.add_term(weight, literals),
                false => model.add_value_term(weight, &values, &literals),
            };
            added.map_err(|error| error.at_line(*line))?;
        }
        let mut uses = vec![Vec::new(); domains.len()];
        for (_, constraint) in
            self.constraints.iter().enumerate().filter(|it| !groups.contains_key(&it.0))
        {
            let first = model.rows.len();
            self.add_rows(&mut model, constraint, &places, &domains)
                .map_err(|error| error.at_line(constraint.demand.line))?;
            // A derived variable keeps its declared bounds, but in the room that a condition makes.
            let counts = |it: usize| {
                narrowed[it].is_some()
                    && (constraint.condition.is_some()
                        || !matches!(domains[it], Domain::Derived(_)))
            };
            let variables = constraint.terms.iter().flat_map(|term| &term.factors).map(|it| it.0);
            variables
                .filter(|&it| counts(it))
                .for_each(|it| uses[it].extend(first..model.rows.len()));
        }
        model.narrowed =
            narrowed.into_iter().zip(uses).filter_map(|(text, rows)| Some((text?, rows))).collect();
        let mut derived =
            self.columns.iter().zip(&domains).filter_map(|(column, domain)| match *domain {
                Domain::Derived(bounds) => Some((column, bounds)),
                _ => None,
            });
        match model.define().err().and_then(|number| derived.nth(number)) {
            Some((column, bounds)) => Err(domains::refusal(column, bounds)),
            None => Ok((model, places)),
        }
    }

    fn add_rows(
        &self,
        model: &mut Model,
        constraint: &Constraint,
        places: &[Place],
        domains: &[Domain],
    ) -> Result<()> {
        let mut row = Row::from(constraint.demand.clone());
        for term in &constraint.terms {
            match (constraint.counts_nonzeros, term.factors.first().map(|it| places[it.0])) {
                (true, Some(Place::Integer(group, least))) => {
                    let zero =
                        u32::try_from(-least).ok().filter(|&it| it < model.sizes[group.index()]);
                    row.add_term(1, zero.map(|zero| !group.is(zero)));
                }
                (true, Some(Place::Derived(_))) => {
                    let column = &self.columns[term.factors[0].0];
                    return Err(domains::refusal(column, [column.lower, column.upper]));
                }
                (true, Some(Place::Constant(value))) => {
                    row.add_term(i32::from(value.number != Number::ZERO), [])
                }
                _ => {
                    let (constants, values, literals) = restated(term, places);
                    let weight = constraint.demand.figure(term.weight);
                    row.add_figure(constants.map_or(weight, |it| weight * it), &values, literals);
                }
            }
        }
        let Some((variable, value)) = constraint.condition else {
            return model.add_row(row);
        };
        let Place::Bit(literal) = places[variable] else {
            return Err(Error::new(format!(
                "the indicator {} is not binary",
                quoted(&self.columns[variable].name)
            )));
        };
        (row.demand.lower, row.demand.upper) = (None, None);
        // While the condition fails, each side gets as much room as its terms can take.
        let ([least, most], error) = domains::reach(&constraint.terms, domains);
        for (bound, extreme, is_upper) in
            [(constraint.demand.lower, least, false), (constraint.demand.upper, most, true)]
        {
            let Some(bound) = bound else { continue };
            let room = if is_upper { extreme - bound.to_f64() } else { bound.to_f64() - extreme };
            let room = room + error + 2.0 * f64::EPSILON * bound.to_f64().abs();
            if room > 1e50 {
                let advice = "give the variables of this row a lower and an upper bound";
                return Err(Error::unsupported("the sum of a row with a condition has no bound")
                    .help(advice));
            }
            let (room, mut side) = (Number::from(room.ceil().max(0.0)), row.clone());
            side.add_term(
                if is_upper { -room } else { room },
                [Literal { negated: value, ..literal }],
            );
            *(if is_upper { &mut side.demand.upper } else { &mut side.demand.lower }) = Some(bound);
            model.add_row(side)?;
        }
        Ok(())
    }
}

fn add_column(
    model: &mut Model,
    column: &Column,
    (domain, narrowed): (Domain, &Option<String>),
    grouped: Option<Literal>,
) -> Result<Place> {
    let name = &column.name;
    model.declared.extend((!column.is_spin).then(|| (name.clone(), column.lower..=column.upper)));
    Ok(match domain {
        Domain::Bit(allowed) => {
            let one = grouped.map_or_else(|| model.add_binary(name).map(|bit| bit.is(1)), Ok)?;
            for ((literal, value), _) in
                [(!one, 0.0), (one, 1.0)].into_iter().zip(allowed).filter(|it| !it.1)
            {
                let is_implied = (column.lower..=column.upper).contains(&value);
                model.forbid_as(narrowed.clone().filter(|_| is_implied), [[literal]])?;
            }
            Place::Bit(one)
        }
        Domain::Integer(..) if column.is_spin => Place::Integer(model.add_spin(name)?, -1),
        Domain::Integer(least, most) => {
            let group = model.add_integer(name, least..=most.max(least))?;
            if most < least {
                model
                    .add_row(Row::named(format!("the bounds of {name}")).at_least(least - most))?;
            }
            Place::Integer(group, least)
        }
        Domain::Derived(_) => {
            let (lower, upper) = (column.lower, column.upper);
            let bounds =
                if column.is_integer { [lower.ceil(), upper.floor()] } else { [lower, upper] };
            if bounds[0] > bounds[1] || bounds[0] == f64::INFINITY || bounds[1] == f64::NEG_INFINITY
            {
                return Err(Error::new(format!(
                    "the bounds of {} leave it no value",
                    quoted(name)
                )));
            }
            Place::Derived(model.add_derived(name, bounds, column.is_integer)?)
        }
        Domain::Constant(value) => {
            model.add_group(name, [value.number]).map(|_| Place::Constant(value))?
        }
    })
}

/// The product of the constants of `term`, its integers and its literals.
fn restated(term: &Term, places: &[Place]) -> (Option<Figure>, Vec<Group>, Vec<Literal>) {
    let (mut constants, mut values, mut literals) = (None, Vec::new(), Vec::new());
    for &(variable, negated) in &term.factors {
        match places[variable] {
            Place::Bit(literal) => literals.push(Literal { negated, ..literal }),
            Place::Integer(group, _) | Place::Derived(group) => values.push(group),
            Place::Constant(value) => constants = Some(constants.map_or(value, |it| it * value)),
        }
    }
    literals.dedup();
    (constants, values, literals)
}
