//! The names and values by which users know groups and choices.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use crate::error::{Result, ensure, quoted};
use crate::{Number, limits};

/// The name of a vertex or variable, or its value, as the input has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(untagged)]
pub enum Label<'a> {
    /// An index, a part, 0 or 1, or a spin.
    Number(i64),
    /// A name.
    Text(&'a str),
}

impl fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// The value of a vertex or variable, which need not be whole if it is derived.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum VariableValue<'a> {
    /// A part, a choice's number, or the value of a variable.
    Number(Number),
    /// A choice's name.
    Text(&'a str),
}

impl<'a> From<Label<'a>> for VariableValue<'a> {
    fn from(label: Label<'a>) -> Self {
        match label {
            Label::Number(number) => Self::Number(number.into()),
            Label::Text(text) => Self::Text(text),
        }
    }
}

impl fmt::Display for VariableValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// The one spelling of a name that Unicode lets be spelt in several ways.
pub(crate) fn canonical(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfc().collect() }
}

/// The names of a graph's vertices.
#[derive(Clone, Debug)]
pub(crate) enum Names {
    /// Consecutive numbers from this one.
    From(i64),
    Listed(Vec<String>),
}

impl Names {
    pub(crate) fn get(&self, index: usize) -> Label<'_> {
        match self {
            Self::From(first) => Label::Number(first + index as i64),
            Self::Listed(names) => Label::Text(&names[index]),
        }
    }
}

/// A named view of one group's choice.
#[derive(Clone, Copy)]
pub(crate) struct Variable<'a> {
    pub(crate) name: Label<'a>,
    pub(crate) group: usize,
    pub(crate) coding: &'a Coding,
}

/// How a variable's value follows from its group's choice.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Coding {
    /// The choice's own number.
    Index,
    /// This number plus the choice's.
    From(i64),
    /// The choice's name.
    Named(Arc<ChoiceNames>),
    /// -1 for choice 0, and 1 for choice 1.
    Spin,
    /// 1 for this choice, and 0 for every other.
    Indicator(u32),
}

/// The names of a group's choices, which several groups may share.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct ChoiceNames {
    in_order: Vec<String>,
    numbers: HashMap<String, u32>,
}

impl ChoiceNames {
    pub(crate) fn len(&self) -> usize {
        self.in_order.len()
    }

    /// A name that is a whole number is one in the answer too.
    fn label(&self, choice: u32) -> Option<Label<'_>> {
        let name = self.in_order.get(choice as usize)?;
        let number = name.parse::<i32>().ok().filter(|number| number.to_string() == *name);
        Some(number.map_or(Label::Text(name), |number| Label::Number(number.into())))
    }
}

impl Coding {
    pub(crate) fn named(names: impl Iterator<Item = String>) -> Result<Self> {
        let mut choices = ChoiceNames::default();
        for name in names {
            limits::check(choices.len() + 1, limits::CHOICES, "choices in one group")?;
            let earlier = choices.numbers.insert(name.clone(), choices.len() as u32);
            ensure!(earlier.is_none(), "the choice {} is listed twice", quoted(&name));
            choices.in_order.push(name);
        }
        Ok(Self::Named(Arc::new(choices)))
    }

    pub(crate) fn label(&self, choice: u32) -> Label<'_> {
        match self {
            Self::Index => Label::Number(choice.into()),
            Self::From(first) => Label::Number(first + i64::from(choice)),
            Self::Named(names) => names.label(choice).unwrap_or(Label::Number(choice.into())),
            Self::Spin => Label::Number(2 * i64::from(choice) - 1),
            Self::Indicator(marked) => Label::Number((choice == *marked).into()),
        }
    }

    /// The choice that has the label written `text`. An indicator's 0 stands for no one choice.
    pub(crate) fn choice(&self, text: &str) -> Option<u32> {
        match (self, text) {
            (Self::Index, _) => text.parse().ok(),
            (Self::From(first), _) => {
                text.parse::<i64>().ok()?.checked_sub(*first)?.try_into().ok()
            }
            (Self::Named(names), _) => names.numbers.get(text).copied(),
            (Self::Spin, "-1") => Some(0),
            (Self::Spin, "1" | "+1") => Some(1),
            (Self::Indicator(marked), "1") => Some(*marked),
            _ => None,
        }
    }
}
