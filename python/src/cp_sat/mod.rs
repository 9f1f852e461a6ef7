//! A model of OR-Tools' CP-SAT. Its linear part becomes what its LP file would, and the rest is added
//! to that. It is read here from its message, since walking it from Python takes longer than building it.

mod definitions;
mod demands;
mod proto;
mod reading;
mod statement;
mod values;

use demands::Demands;
use polychoice::{Expression, Instance, Placed, ProgramBuilder};
use prost::Message;
use prost::bytes::Bytes;
use pyo3::exceptions::{PyNotImplementedError, PyValueError};
use pyo3::prelude::*;
use statement::{Claim, Stated, Sum};
use values::{Value, Values, needed};

use crate::convert::{raise, sense};

/// A domain with holes and at most so many values becomes a group of them.
const MOST_LISTED: i128 = 4096;
/// A program narrows its bounds in doubles, so they are cut off where those are still exact.
const LARGEST: i128 = 1 << 52;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// With its number in the program.
    Column(usize),
    Listed,
    Defined,
    Fixed,
}

/// What the Python half needs beside the instance.
#[derive(IntoPyObject)]
pub struct Facts {
    /// That of each of CP-SAT's variables.
    pub names: Vec<String>,
    /// Whether each of its solutions is an assignment here.
    pub is_faithful: bool,
    /// Whether a bound that was cut off may matter, so that no proof holds.
    pub is_cut_off: bool,
    /// The objective with each term at its best.
    pub bound: f64,
}

/// A constraint of a kind that is not taken is a `NotImplementedError` with its number. With
/// `keeps_all`, no value is dropped only because another is as good.
pub fn translate(message: &[u8], keeps_all: bool) -> PyResult<(Instance, Facts)> {
    let model = proto::CpModel::decode(Bytes::copy_from_slice(message))
        .map_err(|it| PyValueError::new_err(it.to_string()))?;
    let mut stated = reading::read(model).map_err(PyNotImplementedError::new_err)?;
    let definitions = stated.definitions();
    let roles = roles(&stated, &definitions);
    let mut is_done = vec![false; stated.statements.len()];
    definitions.iter().for_each(|it| is_done[it.1] = true);
    let columns = || {
        (0..roles.len()).filter_map(|it| {
            if let Role::Column(number) = roles[it] { Some((it, number)) } else { None }
        })
    };
    if let Some((variable, _)) =
        columns().find(|it| stated.ranges[it.0][0] > LARGEST || stated.ranges[it.0][1] < -LARGEST)
    {
        return Err(PyValueError::new_err(format!(
            "all values of `{}` are beyond 2^52",
            stated.names[variable]
        )));
    }
    let program = linear_part(&stated, &roles, &mut is_done).map_err(raise)?;
    let is_plain =
        |(role, domain): (&Role, &statement::Domain)| *role != Role::Defined && domain.0.len() == 1;
    let is_linear = !is_done.contains(&false) && roles.iter().zip(&stated.domains).all(is_plain);
    let (mut model, places) = program.finish(keeps_all || !is_linear).map_err(raise)?;
    let is_faithful = !places.iter().any(|it| matches!(it, Placed::Settled));

    let is_cut_off = columns().any(|(variable, number)| {
        let is_large = |end: &i128| end.abs() >= LARGEST;
        stated.ranges[variable].iter().any(is_large)
            && match &places[number] {
                Placed::Integer(_, range) => {
                    [*range.start(), *range.end()].map(i128::from).iter().any(is_large)
                }
                other => matches!(other, Placed::Settled),
            }
    });

    let names = std::mem::take(&mut stated.names);
    let value = |((role, name), domain): ((&Role, &String), &statement::Domain)| {
        let listed = || Vec::from_iter(domain.0.iter().flat_map(|it| it[0]..=it[1]));
        Ok(match *role {
            Role::Column(number) => Value::Placed(places[number].clone()),
            Role::Listed => Value::Listed(model.add_group(name, listed())?, listed()),
            Role::Fixed => {
                model.show(name, domain.0[0][0]).map(|()| Value::Defined(domain.0[0][0].into()))?
            }
            Role::Defined => Value::Defined(Expression::default()),
        })
    };
    let values = roles
        .iter()
        .zip(&names)
        .zip(&stated.domains)
        .map(value)
        .collect::<Result<_, _>>()
        .map_err(raise)?;
    let mut values = Values { model, values, ranges: stated.ranges.clone(), names: &names };
    for &(variable, number) in &definitions {
        define(&mut stated, &mut values, variable, number)?;
    }
    for (variable, domain) in stated.domains.iter().enumerate() {
        if matches!(roles[variable], Role::Column(_)) && domain.0.len() > 1 {
            let (name, reach) =
                (format!("the domain of {}", names[variable]), stated.ranges[variable]);
            Demands::new(&mut values, &name, &[]).within(
                &Sum::of_variable(variable),
                domain,
                reach,
            )?;
        }
    }
    for (statement, _) in stated.statements.iter().zip(is_done).filter(|it| !it.1) {
        Demands::new(&mut values, &statement.name, &statement.premises).state(statement)?;
    }
    for &(weight, variable) in &stated.costs {
        if let Some(variable) = variable.filter(|&it| !matches!(roles[it], Role::Column(_))) {
            let cost = values.of(variable)? * weight;
            values.model.add_expression(cost).map_err(raise)?;
        }
    }
    Ok((values.model.into(), Facts { names, is_faithful, is_cut_off, bound: plain_bound(&stated) }))
}

fn plain_bound(stated: &Stated) -> f64 {
    let best = |&(weight, variable): &(polychoice::Number, Option<usize>)| {
        let [one, other] =
            variable.map_or([1, 1], |it| stated.ranges[it]).map(|it| weight.to_f64() * it as f64);
        if stated.maximize { one.max(other) } else { one.min(other) }
    };
    stated.costs.iter().map(best).sum()
}

fn roles(stated: &Stated, definitions: &[(usize, usize)]) -> Vec<Role> {
    let mut is_defined = vec![false; stated.names.len()];
    definitions.iter().for_each(|it| is_defined[it.0] = true);
    let mut columns = 0..;
    let role = |(domain, is_defined): (&statement::Domain, bool)| match domain.count() {
        _ if is_defined => Role::Defined,
        1 => Role::Fixed,
        ..=MOST_LISTED if domain.0.len() > 1 => Role::Listed,
        _ => Role::Column(columns.next().unwrap_or_default()),
    };
    stated.domains.iter().zip(is_defined).map(role).collect()
}

/// The columns, their costs, and the rows that hold nothing else, which are then done.
fn linear_part(
    stated: &Stated,
    roles: &[Role],
    is_done: &mut [bool],
) -> Result<ProgramBuilder, polychoice::Error> {
    let mut program = ProgramBuilder::new(sense(stated.maximize));
    let column = |variable: usize| {
        if let Role::Column(number) = roles[variable] { Some(number) } else { None }
    };
    for (variable, name) in stated.names.iter().enumerate().filter(|it| column(it.0).is_some()) {
        let [lower, upper] = stated.ranges[variable].map(|it| it.clamp(-LARGEST, LARGEST) as f64);
        program.add_variable(name, [lower, upper], true)?;
    }
    for &(weight, variable) in
        stated.costs.iter().filter(|it| it.1.is_none_or(|it| column(it).is_some()))
    {
        program.add_cost(weight, variable.and_then(column))?;
    }
    for (statement, is_done) in stated.statements.iter().zip(is_done) {
        let Some((sum, range)) = statement.as_row() else { continue };
        if sum.variables().all(|it| column(it).is_some()) {
            let bounds = needed(range, sum.range(&stated.ranges))
                .map(|it| it.map(|it| it + (-sum.constant).into()));
            if bounds.iter().any(Option::is_some) {
                let terms =
                    sum.terms.iter().map(|&(weight, variable)| (weight.into(), column(variable)));
                program.add_row(statement.name.clone(), bounds, terms)?;
            }
            *is_done = true;
        }
    }
    Ok(program)
}

fn define(
    stated: &mut Stated,
    values: &mut Values,
    variable: usize,
    number: usize,
) -> PyResult<()> {
    let statement = &stated.statements[number];
    let Claim::Equal(target, function) = &statement.claim else { return Ok(()) };
    let value = (values.function(function, &statement.sums)? - target.constant) * target.terms[0].0;
    values.model.show(&values.names[variable], &value).map_err(raise)?;
    values.values[variable] = Value::Defined(value);
    let (domain, reach) = stated.narrow(variable, number);
    let name = format!("the domain of {}", values.names[variable]);
    Demands::new(values, &name, &[]).within(&Sum::of_variable(variable), &domain, reach)?;
    values.ranges[variable] = stated.ranges[variable];
    Ok(())
}
