//! Planning an instance from a file again, by the names in an earlier answer.

use std::collections::{BTreeSet, HashMap};

use super::{CHANGES, Coding, Group, Instance, Kind, Model, Row, Statement, Variable, counted};
use crate::error::{Result, ensure, quoted};
use crate::{Error, Literal, Number};

/// What may change, and at what cost. A `*` in a name stands for any text.
pub(crate) struct Replanning<'a> {
    pub(crate) pinned: &'a [String],
    /// If there are any, no other variables count as changed.
    pub(crate) among: &'a [String],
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
            let mut variables = named(&model, pattern)?;
            variables.retain(|it| model.earlier_choice(it.1).is_some());
            ensure!(
                !variables.is_empty(),
                "no variable called {} has an earlier value",
                quoted(pattern)
            );
            for (name, group, member) in variables {
                match member.filter(|&it| model.earlier_choice(group) != Some(it)) {
                    // A bit of a one-hot set that was 0 leaves the others free.
                    Some(bit) => {
                        model.forbid_as(Some(format!("the pin of {}", quoted(&name))), [[bit]])?
                    }
                    None => model.pin(group)?,
                }
            }
        }
        let among =
            plan.among.iter().map(|pattern| named(&model, pattern)).collect::<Result<Vec<_>>>()?;
        let among: BTreeSet<_> = among.iter().flatten().map(|it| it.1).collect();
        let changes =
            if plan.among.is_empty() { model.changes() } else { model.changes_among(among) };
        if let Some(price) = plan.price {
            let sign = Number::from(if model.sense() == crate::Sense::Maximize { -1 } else { 1 });
            model.add_cost(CHANGES, changes.clone() * (sign * price))?;
        }
        if let Some(most) = plan.most {
            model.add_row(Row::named("changes").with_sum(changes).at_most(most))?;
        }
        let warning = unused.first().map(|first| {
            let values = counted(unused.len(), "value fits", "values fit");
            format!("{values} no variable of the model, first that of {}", quoted(first))
        });
        Ok((model.into(), warning))
    }

    /// A start in which the variables have the values in `labels` that fit them, and any others a first guess.
    #[doc(hidden)]
    pub fn partial_start(&self, labels: &HashMap<String, String>) -> Vec<u32> {
        let choices =
            self.partial_assignment(labels).0.into_iter().zip(self.statement().first_guess());
        choices.map(|(given, guess)| given.unwrap_or(guess)).collect()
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

/// The name and the group of each variable that `pattern` matches, and for a bit of a one-hot set, its choice.
fn named(model: &Model, pattern: &str) -> Result<Vec<(String, Group, Option<Literal>)>> {
    let variables = model.variables().map(|Variable { name, group, coding }| {
        let member = if let &Coding::Indicator(own) = coding {
            Some(Literal::is(group as u32, own))
        } else {
            None
        };
        (name.to_string(), Group(group as u32), member)
    });
    let found: Vec<_> = variables.filter(|it| matches(pattern, &it.0)).collect();
    let is_derived = model.further_names().any(|name| matches(pattern, name));
    ensure!(
        !found.is_empty() || !is_derived,
        "{} is derived, so it follows from the others",
        quoted(pattern)
    );
    ensure!(!found.is_empty(), "no variable is called {}", quoted(pattern));
    Ok(found)
}
