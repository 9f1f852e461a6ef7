//! Reading a JSON answer back, to check it or to start from it.

use std::collections::HashMap;
use std::fmt;
use std::path::Path;

use serde::Deserialize;
use serde::de::{Deserializer, Error as _, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use super::ANSWER_VERSION;
use crate::error::{Result, ensure, quoted};
use crate::instance::Kind;
use crate::read::{display_name, text};
use crate::{
    AnchoredBox, Answer, Content, Error, Format, Instance, Number, ReadOptions, Sense, Vartype,
    limits, memory,
};

/// A JSON answer as it was saved. Only its assignment, or its box, is required.
#[derive(Debug)]
pub struct SavedAnswer {
    name: String,
    fields: Fields,
    objective: Option<Number>,
}

#[derive(Debug, Deserialize)]
struct Fields {
    objective: Option<Box<RawValue>>,
    feasible: Option<bool>,
    sense: Option<String>,
    format: Option<String>,
    k: Option<usize>,
    vartype: Option<String>,
    corner: Option<Vec<f64>>,
    closed: Option<bool>,
    #[serde(default, deserialize_with = "labels")]
    assignment: Option<HashMap<String, String>>,
}

/// Names and values as text. A plain map would let a repeated name overwrite the first in silence.
fn labels<'de, D: Deserializer<'de>>(
    json: D,
) -> std::result::Result<Option<HashMap<String, String>>, D::Error> {
    struct Labels;

    impl<'de> Visitor<'de> for Labels {
        type Value = HashMap<String, String>;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("an object from names to values")
        }

        fn visit_map<M: MapAccess<'de>>(
            self,
            mut map: M,
        ) -> std::result::Result<Self::Value, M::Error> {
            let mut labels = HashMap::new();
            while let Some((name, value)) = map.next_entry::<String, Value>()? {
                if labels.contains_key(&name) {
                    return Err(M::Error::custom(format!("{} has two values", quoted(&name))));
                }
                let text = match value {
                    Value::String(text) => text,
                    Value::Bool(truth) => u8::from(truth).to_string(),
                    other => other
                        .as_f64()
                        .map_or_else(|| other.to_string(), |it| Number::from(it).to_string()),
                };
                labels.insert(name, text);
            }
            Ok(labels)
        }
    }

    json.deserialize_map(Labels).map(Some)
}

impl SavedAnswer {
    /// Reads the answer at `path`, or on standard input for `-`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let name = display_name(path.as_ref());
        Self::parse(&name, text::load(path.as_ref()).map_err(|error| error.in_file(&name))?)
    }

    /// Reads the contents of an answer file called `name`.
    pub fn parse(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            version: Option<u64>,
        }
        /// The maps of names take about this many times the room of their text.
        const GROWTH: u64 = 20;

        let malformed = |cause: serde_json::Error| {
            let message = cause.to_string();
            Error::new(message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause))
                .at_line(cause.line().max(1))
                .help("an answer is the JSON that --json prints or -o writes; a CSV table cannot be read back")
        };
        let parse = || {
            let text = text::decode(text::decompress(bytes.into())?, &mut Vec::new())?;
            memory::ensure(text.len() as u64 * GROWTH, "the answer")?;
            // A later layout may differ in anything, so its version is read first.
            let version = serde_json::from_str::<Versioned>(&text).map_err(malformed)?.version;
            let version = version.unwrap_or(ANSWER_VERSION);
            ensure!(
                version == ANSWER_VERSION,
                "the answer has version {version}, but this release reads version {ANSWER_VERSION}"
            );
            let fields: Fields = serde_json::from_str(&text).map_err(malformed)?;
            let objective = fields.objective.as_ref().map(|raw| raw.get().parse()).transpose()?;
            Ok(Self { name: name.to_owned(), fields, objective })
        };
        parse().map_err(|error: Error| error.in_file(name))
    }

    /// Fills in what `options` leaves open with how the answer says its instance was read.
    pub fn complete(&self, options: &mut ReadOptions) {
        let Fields { format, k, vartype, sense, assignment, .. } = &self.fields;
        options.format = options.format.or(format.as_ref().and_then(|name| name.parse().ok()));
        let has_parts = options.parts.or(*k).is_some();
        options.content = options
            .content
            .or(options.format.map(Format::content))
            .or(has_parts.then_some(Content::Graph))
            .or(self.fields.corner.as_ref().map(|_| Content::Points));
        // Another program's maximum, for a file that looks like a graph, is a cut.
        options.likely_content =
            (sense.as_deref() == Some("max") && vartype.is_none()).then_some(Content::Graph);
        options.vartype = options.vartype.or(vartype
            .as_deref()
            .map(|name| if name == "spin" { Vartype::Spin } else { Vartype::Binary }));
        let parts_used = || {
            let parts =
                assignment.iter().flatten().filter_map(|(_, part)| part.parse::<usize>().ok());
            parts.max().map(|highest| highest.clamp(1, limits::CHOICES - 1) + 1)
        };
        options.parts = options.parts.or(*k).or_else(parts_used);
        options.sense = options.sense.or(match sense.as_deref() {
            Some("min") => Some(Sense::Minimize),
            Some("max") => Some(Sense::Maximize),
            _ => None,
        });
    }

    /// The saved choices, as an assignment of `instance`.
    pub fn assignment(&self, instance: &Instance) -> Result<Vec<u32>> {
        let assignment = match &*instance.0 {
            Kind::Cut(_) | Kind::Model(_) => match &self.fields.assignment {
                Some(labels) => instance.assignment(labels),
                None => Err(Error::new("the answer has no `assignment`")),
            },
            Kind::Points(points) => {
                self.anchored_box().and_then(|region| points.assignment_of(&region))
            }
        };
        assignment.map_err(|error| {
            error.in_file(&self.name).help("is this an answer to another instance?")
        })
    }

    /// Recomputes the answer from `instance`, and refuses it if it claims another value.
    pub fn check(&self, instance: &Instance) -> Result<Answer> {
        let mut answer = instance.evaluate(self.assignment(instance)?)?;
        if let Kind::Points(points) = &*instance.0 {
            // The saved corner need not lie on the grid that assignments stand for.
            answer.objective = Number::Real(points.local_discrepancy(&self.anchored_box()?));
        }
        let (actual, precision) = (answer.objective, instance.statement().precision());
        let agrees = |claimed: &Number| match (claimed, actual) {
            (Number::Integer(_), Number::Integer(_)) if precision.is_whole() => *claimed == actual,
            // Another program may add the same reals in another order.
            _ => {
                (claimed.to_f64() - actual.to_f64()).abs()
                    <= 1e-9 * actual.to_f64().abs() + precision.rounding_error()
            }
        };
        let compare = || {
            if let Some(claimed) = self.objective.filter(|claimed| !agrees(claimed)) {
                return Err(Error::new(format!(
                    "the answer claims the value {claimed}, but its value is {actual}"
                )));
            }
            let is = if answer.is_feasible() { "is" } else { "is not" };
            ensure!(
                self.fields.feasible != Some(!answer.is_feasible()),
                "the answer {is} feasible, but claims otherwise"
            );
            Ok(())
        };
        compare().map_err(|error| error.in_file(&self.name))?;
        Ok(answer)
    }

    fn anchored_box(&self) -> Result<AnchoredBox> {
        let region = self
            .fields
            .corner
            .clone()
            .zip(self.fields.closed)
            .map(|(corner, closed)| AnchoredBox { corner, closed });
        region.ok_or_else(|| Error::new("the answer needs both `corner` and `closed`"))
    }
}
