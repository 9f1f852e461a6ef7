//! An instance as constant tables in source code, for firmware.

mod c;
mod rust;

use polychoice_core::{Discrepancy, Inertial, Shape};

use crate::error::{Result, ensure, quoted};
use crate::instance::{Coding, Kind, Names, Statement};
use crate::landscape::cut::Adjacency;
use crate::landscape::polynomial::Lowered;
use crate::{Instance, Model, Points, Simd, landscape};

/// The language of exported source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// A module for `polychoice-core`.
    Rust,
    /// A header for the C interface.
    C,
}

/// Source code that holds an instance, and what it needs on a microcontroller.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The module or header.
    pub source: String,
    /// The flash that its tables take, without names and without the solver's code.
    pub flash_bytes: usize,
    /// The RAM that the solver's workspace takes with one lane.
    pub workspace_bytes: usize,
}

/// What is exported, in either language.
enum Tables<'a> {
    Cut { graph: Adjacency, parts: usize, names: &'a Names },
    Polynomial { tables: Lowered, model: &'a Model },
    Points(&'a Points),
}

/// The narrowest type that holds some weights exactly.
#[derive(Clone, Copy, PartialEq)]
enum Width {
    Small,
    Large,
    Real,
}

impl Width {
    fn of(weights: &[f64]) -> Self {
        let all_whole_below =
            |limit: f64| weights.iter().all(|weight| weight.fract() == 0.0 && weight.abs() < limit);
        match weights.iter().map(|weight| weight.abs()).sum::<f64>() {
            _ if all_whole_below(2f64.powi(31)) => Self::Small,
            total if all_whole_below(2f64.powi(53)) && total < 2f64.powi(62) => Self::Large,
            _ => Self::Real,
        }
    }
}

impl Tables<'_> {
    fn weights(&self) -> &[f64] {
        match self {
            Self::Cut { graph, .. } => &graph.weights,
            Self::Polynomial { tables, .. } => &tables.weights,
            Self::Points(points) => &points.coordinates,
        }
    }

    fn width(&self) -> Width {
        if matches!(self, Self::Points(_)) { Width::Real } else { Width::of(self.weights()) }
    }

    /// The words of flash for the structure, and those of RAM with one lane.
    fn words(&self) -> Result<(usize, usize)> {
        let ram = |shape| Inertial::workspace_words(shape, Simd::Scalar);
        Ok(match self {
            Self::Cut { graph, parts, .. } => (
                graph.ends.len() + graph.neighbours.len(),
                ram(Shape::cut(graph.ends.len(), *parts)),
            ),
            Self::Polynomial { tables, .. } => {
                (tables.words.len(), ram(Shape::polynomial(&tables.words)?))
            }
            Self::Points(points) => (
                0,
                ram(Shape::discrepancy(points.count(), points.axes))
                    + Discrepancy::index_words(points.count(), points.axes),
            ),
        })
    }
}

impl Instance {
    /// This instance as source code. In C, every name begins with `prefix`.
    ///
    /// A solver of the exported problem gives the same answer as
    /// [`Method::InertialTrials`](crate::Method::InertialTrials) with the same seed and trials.
    pub fn export(&self, language: Language, prefix: &str) -> Result<Export> {
        let is_identifier = prefix.starts_with(|first: char| first.is_ascii_alphabetic())
            && prefix.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
        ensure!(
            is_identifier,
            "the name {} is not a letter followed by letters, digits and `_`",
            quoted(prefix)
        );
        ensure!(
            self.statement().precision().is_exportable(),
            "integer weights that add up to 2^53 or more cannot be exported exactly"
        );
        let tables = match &*self.0 {
            Kind::Cut(cut) => Tables::Cut {
                graph: landscape::cut::adjacency(&cut.graph, cut.useful_parts(), 1.0)?,
                parts: cut.useful_parts(),
                names: &cut.graph.names,
            },
            Kind::Model(model) => {
                Tables::Polynomial { tables: landscape::polynomial::verbatim(model)?, model }
            }
            Kind::Points(points) => Tables::Points(points),
        };
        let largest =
            tables.weights().iter().fold(0.0, |largest: f64, weight| largest.max(weight.abs()));
        ensure!(
            largest == 0.0
                || matches!(tables, Tables::Points(_))
                || (1e-15..=1e24).contains(&largest),
            "the largest weight is {largest:e}, but on a device it must be from 1e-15 to 1e24: scale the weights"
        );
        let (flash_words, ram_words) = tables.words()?;
        let weight_bytes = if tables.width() == Width::Small { 4 } else { 8 };
        let heading = format!("Written by `polychoice export`: {self}.");
        let source = match language {
            Language::Rust => rust::module(&tables, &heading)?,
            Language::C => c::header(&tables, &heading, prefix, ram_words),
        };
        Ok(Export {
            source,
            flash_bytes: 4 * flash_words + weight_bytes * tables.weights().len(),
            workspace_bytes: 4 * ram_words,
        })
    }
}

/// The name of each group, and that of each choice of each group in turn. A group of 0/1 variables
/// takes the name of its first, and each choice that of its variable.
fn model_names(model: &Model) -> [Vec<String>; 2] {
    let mut choices: Vec<Vec<String>> =
        model.sizes.iter().map(|&size| vec![String::new(); size as usize]).collect();
    let mut groups = vec![None; choices.len()];
    for variable in model.variables() {
        groups[variable.group].get_or_insert_with(|| variable.name.to_string());
        match variable.coding {
            Coding::Indicator(choice) => {
                choices[variable.group][*choice as usize] = variable.name.to_string()
            }
            coding => choices[variable.group]
                .iter_mut()
                .zip(0..)
                .for_each(|(name, choice)| *name = coding.label(choice).to_string()),
        }
    }
    [groups.into_iter().flatten().collect(), choices.concat()]
}

/// Indented lines of `items`, each followed by a comma.
fn wrapped(items: impl Iterator<Item = String>) -> String {
    const WIDTH: usize = 96;
    let (mut text, mut line_start) = (String::new(), None);
    for item in items {
        if line_start.is_none_or(|start| text.len() - start + item.len() > WIDTH) {
            text += "\n   ";
            line_start = Some(text.len() - 3);
        }
        text += &format!(" {item},");
    }
    text + "\n"
}

/// Literals that both languages read back exactly.
fn weight_literals(weights: &[f64], is_real: bool) -> impl Iterator<Item = String> {
    weights.iter().map(
        move |&weight| if is_real { format!("{weight:?}") } else { (weight as i64).to_string() },
    )
}
