//! Planning an instance from a file again, by the names in an earlier answer.

use std::collections::HashMap;

use super::{CHANGES, Coding, Group, Instance, Kind, Model, Row, Statement, counted};
use crate::error::{Result, ensure, quoted};
use crate::{Error, Number};

/// What may change, and at what cost. A `*` in a name stands for any text.
pub(crate) struct Replanning<'a> {
    pub(crate) pinned: &'a [String],
    pub(crate) price: Option<Number>,
    pub(crate) most: Option<u64>,
}

fn matches(pattern: &str, name: &str) -> bool {
    let Some((first, later)) = pattern.split_once('*') else { return pattern == name };
    let (middle, last) = later.rsplit_once('*').unwrap_or(("", later));
    let inside = name.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
    inside.is_some_and(|inside| {
        middle.split('*').try_fold(inside, |rest, piece| Some(rest.split_once(piece)?.1)).is_some()
    })
}

impl Instance {
    /// The same model, near the answer with these `labels`; and a warning if some of them no longer fit.
    pub(crate) fn replanned(
        &self,
        labels: &HashMap<String, String>,
        plan: &Replanning,
    ) -> Result<(Self, Option<String>)> {
        let mut model = match &*self.0 {
            Kind::Model(model) => (**model).clone(),
            Kind::Dense(model) => model.spelt_out()?,
            _ => return Err(Error::unsupported("only a model can be planned again")),
        };
        let (choices, unused) = self.partial_assignment(labels);
        ensure!(
            choices.iter().any(Option::is_some),
            "the earlier answer has no variable of this model"
        );
        model.set_earlier(
            (0..).zip(choices).filter_map(|(group, choice)| Some(Group(group).is(choice?))),
        )?;
        for pattern in plan.pinned {
            let mut groups = named(&model, pattern);
            ensure!(!groups.is_empty(), "no variable is called {}", quoted(pattern));
            groups.retain(|&it| !pattern.contains('*') || model.earlier_choice(it).is_some());
            groups.into_iter().try_for_each(|group| model.pin(group))?;
        }
        let changes = model.changes_among(model.decisions());
        if let Some(price) = plan.price {
            let sign = Number::from(if model.sense() == crate::Sense::Maximize { -1 } else { 1 });
            model.add_cost(CHANGES, &(changes.clone() * (sign * price)))?;
        }
        if let Some(most) = plan.most {
            model.add_row(Row::named(CHANGES).with_sum(changes).at_most(most))?;
        }
        let warning = unused.first().map(|first| {
            let values = counted(unused.len(), "value fits", "values fit");
            format!("{values} no variable of the model, first that of {}", quoted(first))
        });
        Ok((model.into(), warning))
    }

    /// The choices that `labels` give, and the names that give none.
    fn partial_assignment(
        &self,
        labels: &HashMap<String, String>,
    ) -> (Vec<Option<u32>>, Vec<String>) {
        let (statement, mut labels) = (self.statement(), labels.clone());
        let values = self.take_values(&mut labels);
        let (mut choices, mut zeros) =
            (vec![None; statement.groups()], vec![0; statement.groups()]);
        let mut unused: Vec<_> = labels.into_keys().collect();
        for (variable, value) in
            statement.variables().zip(values).filter_map(|it| Some((it.0, it.1?)))
        {
            match self.choice_of(variable, &value) {
                Some(choice) => choices[variable.group] = Some(choice),
                None if matches!(variable.coding, Coding::Indicator(_)) => {
                    zeros[variable.group] += 1
                }
                None => unused.push(variable.name.to_string()),
            }
        }
        // A set of bits may have a last choice for which all are 0.
        for (group, (choice, zeros)) in choices.iter_mut().zip(zeros).enumerate() {
            *choice =
                choice.or((zeros > 0 && zeros + 1 == statement.choices(group)).then_some(zeros));
        }
        unused.sort_unstable();
        (choices, unused)
    }
}

fn named(model: &Model, pattern: &str) -> Vec<Group> {
    let variables = model.variables().filter(|it| matches(pattern, &it.name.to_string()));
    let mut groups: Vec<_> = variables.map(|it| Group(it.group as u32)).collect();
    groups.dedup();
    groups
}
