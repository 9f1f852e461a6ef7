//! An instance as constant tables in source code, for firmware.

mod c;
mod prepared;
mod rust;
mod tables;
mod text;

use tables::{Exported, Tables};

use crate::Instance;
use crate::error::{Result, ensure, quoted};
use crate::instance::Kind;
use crate::recognise::Linearised;

/// The language of exported source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// A module for `polychoice-core`.
    Rust,
    /// A header for the C interface.
    C,
}

/// The method for which source is exported.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeviceMethod {
    /// The float method, which takes every instance.
    #[default]
    Inertial,
    /// The integer method, on a cut or a model of pair terms, also under hard rows, in the least memory.
    Integer,
    /// The chain, on any cut or model with integer weights.
    Chain,
    /// The integer method under rows, where groups also trade their choices.
    IntegerSwaps,
}

impl DeviceMethod {
    /// The name that the command line uses.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Inertial => "inertial",
            Self::Integer => "integer",
            Self::Chain => "chain",
            Self::IntegerSwaps => "integer-swaps",
        }
    }
}

/// Source code that holds an instance, and what it needs on a 32-bit microcontroller. Where it has a
/// compact form, the sizes are those of that.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The module or header.
    pub source: String,
    /// The flash that its tables take, without names and without the solver's code.
    pub flash_bytes: usize,
    /// The RAM that the solver's workspace takes with one lane.
    pub workspace_bytes: usize,
    /// The further RAM for a copy of the weights, which a program needs to change them.
    pub weight_bytes: usize,
    /// About how much flash the solver's code takes on a Cortex-M4F, in a program that changes weights.
    pub code_bytes: usize,
}

impl Instance {
    /// This instance as source code for the float method. In C, every name begins with `prefix`.
    ///
    /// A solver of the exported problem gives the same answer as
    /// [`Method::InertialTrials`](crate::Method::InertialTrials) with the same seed and trials.
    pub fn export(&self, language: Language, prefix: &str) -> Result<Export> {
        self.export_for(DeviceMethod::Inertial, language, prefix)
    }

    /// The same for any `method`. The answers are those of the [`Method`](crate::Method) that runs
    /// its trials alone.
    pub fn export_for(
        &self,
        method: DeviceMethod,
        language: Language,
        prefix: &str,
    ) -> Result<Export> {
        let is_identifier = prefix.starts_with(|first: char| first.is_ascii_alphabetic())
            && prefix.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
        ensure!(
            is_identifier,
            "the name {} is not a letter followed by letters, digits and `_`",
            quoted(prefix)
        );
        let restated = self.restated()?;
        let tables = Tables::new(restated.as_ref().unwrap_or(self), method, language)?;
        let heading = format!("Written by `polychoice export`: {self}.");
        let source = match language {
            Language::Rust => rust::module(&tables, &heading)?,
            Language::C => c::header(&tables, &heading, prefix)?,
        };
        let (structure_bytes, weight_bytes, workspace_words) = match &tables.prepared {
            Some(it) => {
                (it.structure_bytes(language), it.weight_bytes(language), it.workspace_words)
            }
            None => (tables.structure_bytes(), tables.weight_bytes(), tables.workspace_words()?),
        };
        let weight_copy = match (&tables.problem, &tables.prepared) {
            (Exported::Points(_), _) => 0,
            (_, Some(_)) if language == Language::C => weight_bytes.next_multiple_of(4),
            _ => weight_bytes,
        };
        Ok(Export {
            source,
            flash_bytes: structure_bytes + tables.fixed_bytes() + weight_bytes,
            workspace_bytes: 4 * workspace_words,
            weight_bytes: weight_copy,
            code_bytes: 1024 * tables.code_kibibytes(),
        })
    }

    /// The method that suits this instance best on a microcontroller.
    pub fn device_method(&self) -> DeviceMethod {
        let Ok(restated) = self.restated() else { return DeviceMethod::Inertial };
        let tables =
            |method| Tables::new(restated.as_ref().unwrap_or(self), method, Language::Rust).ok();
        if tables(DeviceMethod::Integer).is_some_and(|it| it.suits_integer()) {
            DeviceMethod::Integer
        } else if tables(DeviceMethod::Chain).is_some() {
            DeviceMethod::Chain
        } else {
            DeviceMethod::Inertial
        }
    }

    /// The same problem as the core takes it, if it does not take this one. Groups are only added.
    fn restated(&self) -> Result<Option<Self>> {
        Ok(match &*self.0 {
            Kind::Cut(cut) if !cut.is_plain() => Some(cut.as_model(cut.useful_parts())?.into()),
            Kind::Dense(model) => Some(model.spelt_out()?.into()),
            Kind::Model(model) if model.rows.iter().any(|row| row.is_squared) => {
                return Err(crate::Error::unsupported(
                    "a row with a squared price cannot be exported",
                ));
            }
            Kind::Model(model) if !model.goals.is_empty() => {
                let cause = format!("the goal {} cannot be exported", quoted(&model.goals[0].name));
                return Err(crate::Error::unsupported(cause)
                    .help("firmware has one objective: give the goal a weight in it"));
            }
            Kind::Model(model) => {
                let tabulated = model.tabulated()?;
                let linear = Linearised::of(tabulated.as_ref().unwrap_or(model))?;
                linear.map(|it| it.model).or(tabulated).map(Self::from)
            }
            _ => None,
        })
    }
}
