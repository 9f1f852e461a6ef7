//! From names and their values back to an assignment.

use std::borrow::Cow;
use std::collections::HashMap;

use super::{Coding, Instance, canonical};
use crate::error::{Result, ensure, quoted};
use crate::{Error, Number};

/// A whole number without a fraction, or a name in its one spelling.
fn plain(text: &str) -> Cow<'_, str> {
    match text.replace(',', ".").parse() {
        Ok(Number::Integer(whole)) => whole.to_string().into(),
        _ => canonical(text),
    }
}

impl Instance {
    /// The assignment in which each vertex or variable has the value that goes with its name: the
    /// inverse of [`labels`](Self::labels). Every one must be given.
    pub fn assignment(
        &self,
        labels: impl IntoIterator<Item = (impl ToString, impl ToString)>,
    ) -> Result<Vec<u32>> {
        ensure!(
            self.statement().variables().next().is_some() || self.statement().groups() == 0,
            "a point set has no named variables"
        );
        let labels: HashMap<_, _> =
            labels.into_iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
        let statement = self.statement();
        // An editor may have respelt a name, and a spreadsheet turned 1 into 1.0.
        let respelt: HashMap<_, _> = labels
            .iter()
            .filter(|it| !it.0.is_ascii() || it.0.contains('.'))
            .map(|(name, value)| (plain(name), value))
            .collect();
        let mut choices = vec![None; statement.groups()];
        for variable in statement.variables() {
            let name = variable.name.to_string();
            let label = labels
                .get(&name)
                .or_else(|| {
                    labels.get(&*canonical(&name)).or(respelt.get(&canonical(&name)).copied())
                })
                .ok_or_else(|| Error::new(format!("{} has no value", quoted(&name))))?;
            if matches!(variable.coding, Coding::Indicator(_)) && plain(label) == "0" {
                continue;
            }
            let choice = variable
                .coding
                .choice(label)
                .or_else(|| variable.coding.choice(&plain(label)))
                .filter(|&choice| choice < statement.choices(variable.group));
            ensure!(choice.is_some(), "{} cannot have the value {}", quoted(&name), quoted(label));
            let earlier = std::mem::replace(&mut choices[variable.group], choice);
            ensure!(
                earlier.is_none(),
                "{} is 1, but so is another variable of its group",
                quoted(&name)
            );
        }
        if labels.len() > statement.variables().count() {
            let mut unknown = labels;
            statement
                .variables()
                .for_each(|variable| drop(unknown.remove(&variable.name.to_string())));
            let name = unknown.into_keys().min().unwrap_or_default();
            return Err(Error::new(format!("the instance has no {}", quoted(&name))));
        }
        // A group whose variables may all be 0 has one more choice than variables, for that case.
        let mut indicators = vec![Vec::new(); choices.len()];
        for variable in statement.variables().filter(|variable| choices[variable.group].is_none()) {
            indicators[variable.group].push(variable.name);
        }
        let settle = |(group, (choice, names)): (usize, (Option<u32>, Vec<_>))| {
            let none_chosen =
                (statement.choices(group) as usize > names.len()).then_some(names.len() as u32);
            choice.or(none_chosen).ok_or_else(|| {
                Error::new(format!("no variable is 1 in the group of `{}`", names[0]))
            })
        };
        choices.into_iter().zip(indicators).enumerate().map(settle).collect()
    }
}
