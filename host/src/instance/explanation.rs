//! Why an answer has its value, and how two answers differ.

use std::fmt;

use super::{Answer, Expression, Instance, Kind, Model, VariableValue};
use crate::error::Result;
use crate::{Error, Label, Number};

/// A goal or a named part of the objective, and its value.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct NamedValue {
    /// The name that the model gives it.
    pub name: String,
    /// What it comes to.
    pub value: Number,
}

/// A variable that has different values in two answers.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Move<'a> {
    /// Its name.
    pub variable: Label<'a>,
    /// Its value in the first answer.
    pub from: VariableValue<'a>,
    /// Its value in the second.
    pub to: VariableValue<'a>,
}

/// A change to a constraint that lets an answer meet it.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Loosening {
    /// A row's upper bound rises, or its lower bound falls.
    #[non_exhaustive]
    Bound {
        /// Which row it is, in a few words.
        constraint: String,
        /// The bound as it is written.
        from: Number,
        /// What it would have to be.
        to: Number,
    },
    /// A constraint that has no bound goes.
    #[non_exhaustive]
    Drop {
        /// Which it is, in a few words.
        constraint: String,
    },
}

impl NamedValue {
    pub(super) fn new(name: &str, value: Number) -> Self {
        Self { name: name.into(), value }
    }
}

impl fmt::Display for Loosening {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self {
            Self::Bound { constraint, from, to } => {
                format!(
                    "{} the bound of {constraint} from {from} to {to}",
                    if from < to { "raise" } else { "lower" }
                )
            }
            Self::Drop { constraint } => format!("drop {constraint}"),
        };
        // Names come from the file, and must not drive a terminal.
        f.write_str(&text.replace(char::is_control, "?"))
    }
}

impl Instance {
    /// The model, if this is one and `answer` fits it.
    pub(crate) fn model_of(&self, answer: &Answer) -> Option<&Model> {
        let Kind::Model(model) = &*self.0 else { return None };
        self.check(&answer.assignment).is_ok().then_some(model)
    }

    /// The value of each [goal](Model::add_goal) in `answer`, by rank.
    pub fn goals(&self, answer: &Answer) -> Vec<NamedValue> {
        self.model_of(answer).map_or_else(Vec::new, |model| model.goal_values(&answer.assignment))
    }

    /// The objective of `answer`, split by the names of [costs](Model::add_cost) and of soft rows. What
    /// has no name comes under `soft rows` and `other`. It is empty if nothing has one.
    pub fn costs(&self, answer: &Answer) -> Vec<NamedValue> {
        self.model_of(answer).map_or_else(Vec::new, |model| model.cost_shares(&answer.assignment))
    }

    /// The names of the inequalities that `answer` meets with nothing to spare.
    pub fn tight_rows<'a>(&'a self, answer: &'a Answer) -> impl Iterator<Item = String> {
        self.row_uses(answer).filter(|it| it.is_tight).map(|it| it.name)
    }

    /// The value in `answer` of an `expression` that was made for this instance's model.
    pub fn value_of(&self, expression: &Expression, answer: &Answer) -> Result<Number> {
        let model =
            self.model_of(answer).ok_or_else(|| Error::new("it is no answer to this model"))?;
        model.value_of(expression, &answer.assignment)
    }

    /// Each variable that differs between two answers.
    pub fn moves<'a>(&'a self, from: &'a Answer, to: &'a Answer) -> impl Iterator<Item = Move<'a>> {
        let pairs = self.values(from).zip(self.values(to));
        pairs
            .map(|((variable, from), (_, to))| Move { variable, from, to })
            .filter(|it| it.from != it.to)
    }

    /// Whether `one` ranks before `other`: by feasibility, by each goal, and then by the objective.
    pub(crate) fn prefers(&self, one: &Answer, other: &Answer) -> bool {
        let goals =
            self.model_of(one).filter(|_| one.severity == other.severity).map(|it| &it.goals);
        let values = self.goals(one).into_iter().zip(self.goals(other));
        match goals
            .into_iter()
            .flatten()
            .zip(values)
            .find(|(_, (own, theirs))| own.value != theirs.value)
        {
            Some((goal, (own, theirs))) => goal.sense.prefers(own.value, theirs.value),
            None => one.score().beats(&other.score(), self.sense()),
        }
    }
}
