//! The arrays that the names of a model's variables form, such as `shift[Ada,3]`, `x(1,2)` or `x_1_2`.

use std::collections::{HashMap, HashSet};

use crate::instance::{Coding, Variable};
use crate::{Answer, Instance, Literal};

/// Later variables are not drawn.
const MOST_VARIABLES: usize = 500_000;
/// The choices of a group with more are no places, but amounts.
const MOST_PLACES: u32 = 1000;

/// One thing that is decided.
pub(super) struct Cell {
    pub(super) indices: Vec<String>,
    /// What to call it, if its indices are made up.
    pub(super) alias: Option<String>,
    pub(super) value: String,
    /// For each value that it can take, the literal that says so.
    pub(super) options: Vec<(String, Literal)>,
}

pub(super) struct Array {
    pub(super) name: String,
    pub(super) cells: Vec<Cell>,
    pub(super) holds: Holds,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Holds {
    Bits,
    Choices,
    Amounts,
}

/// An array's name and the indices in it. Any other name is its own index.
fn split(name: &str) -> (&str, Vec<String>) {
    let bracketed = [('[', ']'), ('(', ')')]
        .into_iter()
        .find_map(|(open, close)| name.strip_suffix(close)?.split_once(open));
    let clean = |index: &str| index.trim_matches([' ', '_', '\'', '"', '(', ')']).to_owned();
    match bracketed.map(|it| (it, ',')).or(name.split_once('_').map(|it| (it, '_'))) {
        Some(((array, indices), separator)) => {
            (array.trim_end_matches('_'), indices.split(separator).map(clean).collect())
        }
        None => ("", vec![name.to_owned()]),
    }
}

/// The arrays in the order of their first variables. Bits of which just one is on along an axis are a choice.
pub(super) fn of(instance: &Instance, answer: &Answer) -> Vec<Array> {
    let (statement, mut arrays, mut places) =
        (instance.statement(), Vec::<Array>::new(), HashMap::new());
    let mut options_left = MOST_VARIABLES;
    for Variable { name, group, coding } in statement.variables().take(MOST_VARIABLES) {
        let (text, size, chosen) =
            (name.to_string(), statement.choices(group), answer.assignment[group]);
        let (mut array, mut indices) = split(&text);
        let option = |choice| (coding.label(choice).to_string(), Literal::is(group as u32, choice));
        let (holds, options) = match *coding {
            Coding::Indicator(own) => (Holds::Bits, vec![option(own)]),
            Coding::Index | Coding::From(0) if size == 2 => (Holds::Bits, vec![option(1)]),
            Coding::From(_) => (Holds::Amounts, Vec::new()),
            _ if size > MOST_PLACES => (Holds::Amounts, Vec::new()),
            _ => (Holds::Choices, (0..size).take(options_left).map(option).collect()),
        };
        options_left = options_left.saturating_sub(options.len());
        // The names of a one-hot set may not say that they belong together.
        let is_set = indices.len() == 1 && matches!(coding, Coding::Indicator(_));
        if let (true, &Coding::Indicator(own)) = (is_set, coding) {
            (array, indices) =
                ("", vec![format!("set {}", group + 1), format!("choice {}", own + 1)]);
        }
        let first_choice = options.first().filter(|_| array.is_empty()).map(|it| it.0.clone());
        let key = (array.to_owned(), indices.len(), holds, first_choice);
        let place = *places.entry(key).or_insert(arrays.len());
        arrays.extend((place == arrays.len()).then(|| Array {
            name: array.into(),
            cells: Vec::new(),
            holds,
        }));
        let (value, alias) = (coding.label(chosen).to_string(), is_set.then(|| text.clone()));
        arrays[place].cells.push(Cell { indices, alias, value, options });
    }
    arrays.into_iter().map(|array| array.as_choices().unwrap_or(array)).collect()
}

impl Array {
    pub(super) fn axes(&self) -> usize {
        self.cells[0].indices.len()
    }

    fn as_choices(&self) -> Option<Self> {
        (self.holds == Holds::Bits && self.axes() > 1).then_some(())?;
        [self.axes() - 1, 0].into_iter().find_map(|axis| self.along(axis))
    }

    fn along(&self, axis: usize) -> Option<Self> {
        let (mut cells, mut places) = (Vec::<Cell>::new(), HashMap::new());
        let mut chosen = HashSet::new();
        for bit in &self.cells {
            let mut indices = bit.indices.clone();
            let choice = indices.remove(axis);
            let place = *places.entry(indices.clone()).or_insert(cells.len());
            cells.extend((place == cells.len()).then(|| Cell {
                indices,
                alias: None,
                value: String::new(),
                options: Vec::new(),
            }));
            if bit.value == "1" {
                chosen.insert(place).then_some(())?;
                (cells[place].alias, cells[place].value) = (bit.alias.clone(), choice.clone());
            }
            cells[place].options.extend(bit.options.iter().map(|it| (choice.clone(), it.1)));
        }
        Some(Self { name: self.name.clone(), cells, holds: Holds::Choices })
    }
}
