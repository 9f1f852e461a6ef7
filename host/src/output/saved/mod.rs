//! Reading an answer back, to check it or to start from it.

mod json;
mod table;

use std::collections::HashMap;
use std::path::Path;

use crate::error::{Result, ensure};
use crate::instance::{CHANGES, Kind};
use crate::read::{display_name, foreign, text};
use crate::{
    AnchoredBox, Answer, Content, Error, Format, Instance, Number, ReadOptions, Sense, Vartype,
    limits, memory,
};

const ADVICE: &str = "an answer is what -o writes, or --json prints";

/// An answer as it was saved, in JSON or as a CSV table. Only its assignment, or its box, is required.
#[derive(Debug)]
pub struct SavedAnswer {
    name: String,
    fields: Fields,
}

/// What a file says, by the names of the JSON answer.
#[derive(Debug, Default, serde::Deserialize)]
struct Fields {
    #[serde(default, deserialize_with = "json::exact_number")]
    objective: Option<Number>,
    feasible: Option<bool>,
    #[serde(default)]
    costs: Vec<json::SavedCost>,
    sense: Option<String>,
    format: Option<String>,
    k: Option<usize>,
    imbalance: Option<f64>,
    vartype: Option<String>,
    corner: Option<Vec<f64>>,
    closed: Option<bool>,
    #[serde(default, deserialize_with = "json::labels")]
    assignment: Option<HashMap<String, String>>,
    /// What the heading of a table says it answers.
    #[serde(skip)]
    content: Option<Content>,
}

impl SavedAnswer {
    /// Reads the answer at `path`, or on standard input for `-`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let name = display_name(path.as_ref());
        Self::parse(&name, text::load(path.as_ref()).map_err(|error| error.in_file(&name))?)
    }

    /// Reads the contents of an answer file called `name`.
    pub fn parse(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Self> {
        /// The maps of names take about this many times the room of their text.
        const GROWTH: u64 = 20;

        let parse = || {
            let bytes = text::decompress(bytes.into())?;
            foreign::refuse_bytes(&bytes)?;
            let text = text::decode(bytes, &mut Vec::new())?;
            memory::ensure(text.len() as u64 * GROWTH, "the answer")?;
            let is_json = text.trim_start().starts_with(['{', '[']);
            let fields = if is_json { json::parse(&text) } else { table::parse(&text) }?;
            Ok(Self { name: name.to_owned(), fields })
        };
        parse().map_err(|error: Error| error.in_file(name))
    }

    /// Fills in what `options` leaves open with how the answer says its instance was read.
    pub fn complete(&self, options: &mut ReadOptions) {
        let Fields { format, k, vartype, sense, assignment, .. } = &self.fields;
        options.format = options.format.or(format.as_ref().and_then(|name| name.parse().ok()));
        options.imbalance = options.imbalance.or(self.fields.imbalance);
        let has_parts = options.parts.or(*k).is_some();
        options.content = options
            .content
            .or(options
                .format
                .filter(|&it| it != Format::Matrix || !has_parts)
                .map(Format::content))
            .or(self.fields.content)
            .or(has_parts.then_some(Content::Graph))
            .or(self.fields.corner.as_ref().map(|_| Content::Points));
        // Another program's maximum, for a file that looks like a graph, is a cut.
        options.likely_content =
            (sense.as_deref() == Some("max") && vartype.is_none()).then_some(Content::Graph);
        options.vartype = options.vartype.or(vartype
            .as_deref()
            .map(|name| if name == "spin" { Vartype::Spin } else { Vartype::Binary }));
        self.keep_room(options);
        let parts_used = || {
            let parts = assignment
                .iter()
                .flatten()
                .filter_map(|(_, part)| part.trim().parse::<usize>().ok());
            parts.max().map(|highest| highest.clamp(1, limits::CHOICES - 1) + 1)
        };
        options.parts = options.parts.or(*k).or_else(parts_used);
        options.sense = options.sense.or(match sense.as_deref() {
            Some("min") => Some(Sense::Minimize),
            Some("max") => Some(Sense::Maximize),
            _ => None,
        });
    }

    /// Has a program be read so that it can state these values, although they may break its rows.
    pub(crate) fn keep_room(&self, options: &mut ReadOptions) {
        let number = |(name, value): (&String, &String)| {
            Some((name.clone(), value.replace(',', ".").trim().parse().ok()?))
        };
        options.answered.push(self.fields.assignment.iter().flatten().filter_map(number).collect());
    }

    /// The saved choices, as an assignment of `instance`.
    pub fn assignment(&self, instance: &Instance) -> Result<Vec<u32>> {
        self.choices(instance, |labels| instance.assignment(labels))
    }

    /// The saved choices as a start for `instance`, by the rules of [`Instance::start`].
    pub fn start(&self, instance: &Instance) -> Result<Vec<u32>> {
        self.choices(instance, |labels| instance.start(labels))
    }

    fn choices(
        &self,
        instance: &Instance,
        of_labels: impl Fn(&HashMap<String, String>) -> Result<Vec<u32>>,
    ) -> Result<Vec<u32>> {
        let assignment = match &*instance.0 {
            Kind::Cut(_) | Kind::Model(_) | Kind::Dense(_) => match &self.fields.assignment {
                Some(labels) => of_labels(labels),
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
                    <= 1e-9 * actual.to_f64().abs() + precision.at_any_price().usual_error(0.0)
            }
        };
        // An answer that was planned again has also paid for its changes, of which the file knows nothing.
        let paid = self.fields.costs.iter().find(|it| it.name == CHANGES).and_then(|it| it.value);
        let claim = self.fields.objective.map(|it| paid.map_or(it, |paid| it + -paid));
        let compare = || {
            if let Some(claimed) = claim.filter(|claimed| !agrees(claimed)) {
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

    /// The file's name, and what it says of each variable.
    #[doc(hidden)]
    pub fn labels(&self) -> Option<(&str, &HashMap<String, String>)> {
        Some((&self.name, self.fields.assignment.as_ref()?))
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
