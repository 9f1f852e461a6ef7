//! From names and their values back to an assignment.

use std::borrow::Cow;
use std::collections::HashMap;

use super::{Coding, Instance, Kind, Variable, canonical};
use crate::error::{Result, ensure, quoted};
use crate::{Error, Number};

/// A whole number without a fraction, or a name in its one spelling.
fn plain(text: &str) -> Cow<'_, str> {
    match text.replace(',', ".").parse() {
        Ok(Number::Integer(whole)) => whole.to_string().into(),
        _ => canonical(text),
    }
}

/// What is left of a name after an editor has respelt it, or a spreadsheet has trimmed it or turned
/// 1 into 1.0.
fn loose(name: &str) -> String {
    plain(&name.split_whitespace().collect::<Vec<_>>().join(" ")).into_owned()
}

/// What an assignment is wanted for.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Evaluation,
    Start,
}

impl Instance {
    /// The assignment in which each vertex or variable has the value that goes with its name: the
    /// inverse of [`labels`](Self::labels). Every one must be given. The value of a derived
    /// variable is passed over, since it follows from the others.
    pub fn assignment(
        &self,
        labels: impl IntoIterator<Item = (impl ToString, impl ToString)>,
    ) -> Result<Vec<u32>> {
        self.choices(&self.values_in_order(labels)?, Purpose::Evaluation)
    }

    /// Like [`assignment`](Self::assignment), for a search to start from. Reading a file drops the
    /// values that its rows rule out, and makes groups of its one-hot rows. Labels that break those
    /// rows, but keep to the declared bounds, give the nearest assignment that there is.
    pub fn start(
        &self,
        labels: impl IntoIterator<Item = (impl ToString, impl ToString)>,
    ) -> Result<Vec<u32>> {
        self.choices(&self.values_in_order(labels)?, Purpose::Start)
    }

    /// The value of each variable.
    fn values_in_order(
        &self,
        labels: impl IntoIterator<Item = (impl ToString, impl ToString)>,
    ) -> Result<Vec<String>> {
        let statement = self.statement();
        ensure!(
            statement.variables().next().is_some() || statement.groups() == 0,
            "a point set has no named variables"
        );
        let mut labels: HashMap<_, _> =
            labels.into_iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
        let value = |(variable, value): (Variable, Option<String>)| {
            value.ok_or_else(|| {
                Error::new(format!("{} has no value", quoted(&variable.name.to_string())))
            })
        };
        let values = statement
            .variables()
            .zip(self.take_values(&mut labels))
            .map(value)
            .collect::<Result<_>>()?;
        match labels.into_keys().min() {
            Some(name) => Err(Error::new(format!("the instance has no {}", quoted(&name)))),
            None => Ok(values),
        }
    }

    /// Takes the value of each variable out of `labels`, and drops those of derived ones.
    pub(super) fn take_values(&self, labels: &mut HashMap<String, String>) -> Vec<Option<String>> {
        let variables = || self.statement().variables();
        let exact: Vec<_> = variables().map(|it| labels.remove(&it.name.to_string())).collect();
        let respelt: HashMap<_, _> =
            labels.keys().map(|name| (loose(name), name.clone())).collect();
        let mut take =
            |name: &str| labels.remove(name).or_else(|| labels.remove(respelt.get(&loose(name))?));
        let values = variables()
            .zip(exact)
            .map(|(it, exact)| exact.or_else(|| take(&it.name.to_string())))
            .collect();
        if let Kind::Model(model) = &*self.0 {
            model.further_names().for_each(|name| drop(take(name)));
        }
        values
    }

    pub(super) fn choice_of(&self, variable: Variable, label: &str) -> Option<u32> {
        let choice = |label: &str| variable.coding.choice(label);
        choice(label)
            .or_else(|| choice(label.trim()))
            .or_else(|| choice(&plain(label.trim())))
            .filter(|&choice| choice < self.statement().choices(variable.group))
    }

    /// The number in `text`, if it is within the bounds that a file declares for `variable`.
    fn within_bounds(&self, variable: Variable, text: &str) -> Option<f64> {
        let Kind::Model(model) = &*self.0 else { return None };
        let bounds = model.declared.get(&variable.name.to_string())?;
        plain(text.trim()).parse().ok().filter(|value| bounds.contains(value))
    }

    /// The value of `variable` that is nearest to `value`.
    fn nearest(&self, variable: Variable, value: f64) -> Option<String> {
        let last = f64::from(self.statement().choices(variable.group) - 1);
        let [least, most] = match *variable.coding {
            Coding::Index => [0.0, last],
            Coding::From(first) => [first as f64, first as f64 + last],
            Coding::Indicator(_) => [0.0, 1.0],
            Coding::Named(_) => return Some(variable.coding.label(0).to_string()),
            Coding::Spin => return None,
        };
        Some((value.round().clamp(least, most) as i64).to_string())
    }

    fn choices(&self, values: &[String], purpose: Purpose) -> Result<Vec<u32>> {
        let statement = self.statement();
        let mut choices = vec![None; statement.groups()];
        for (variable, given) in statement.variables().zip(values) {
            let name = || quoted(&variable.name.to_string());
            let declared = self.within_bounds(variable, given);
            let moved = declared
                .filter(|_| purpose == Purpose::Start)
                .and_then(|it| self.nearest(variable, it));
            let label = moved.as_ref().unwrap_or(given);
            if matches!(variable.coding, Coding::Indicator(_)) && loose(label) == "0" {
                continue;
            }
            let choice = self.choice_of(variable, label);
            let cause = if declared.is_some_and(|it| it.fract() == 0.0) {
                ": the rows rule it out"
            } else {
                ""
            };
            ensure!(choice.is_some(), "{} cannot have the value {}{cause}", name(), quoted(label));
            let own = &mut choices[variable.group];
            ensure!(
                own.is_none() || purpose == Purpose::Start,
                "{} is 1, but so is another variable of its group",
                name()
            );
            *own = own.or(choice);
        }
        // A group whose variables may all be 0 has one more choice than variables, for that case.
        let mut indicators = vec![Vec::new(); choices.len()];
        for variable in statement.variables().filter(|variable| choices[variable.group].is_none()) {
            indicators[variable.group].push(variable.name);
        }
        let settle = |(group, (choice, names)): (usize, (Option<u32>, Vec<_>))| {
            let none_chosen =
                (statement.choices(group) as usize > names.len()).then_some(names.len() as u32);
            choice.or(none_chosen).or((purpose == Purpose::Start).then_some(0)).ok_or_else(|| {
                Error::new(format!("no variable is 1 in the group of `{}`", names[0]))
            })
        };
        choices.into_iter().zip(indicators).enumerate().map(settle).collect()
    }
}
