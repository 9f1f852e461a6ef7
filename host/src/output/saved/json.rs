//! Reading the JSON answer.

use std::collections::HashMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, Error as _, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use super::Fields;
use crate::error::{Result, ensure, quoted};
use crate::output::ANSWER_VERSION;
use crate::{Error, Number};

/// A part of the objective.
#[derive(Debug, Deserialize)]
pub(super) struct SavedCost {
    pub(super) name: String,
    #[serde(default, deserialize_with = "exact_number")]
    pub(super) value: Option<Number>,
}

pub(super) fn parse(text: &str) -> Result<Fields> {
    #[derive(Deserialize)]
    struct Versioned {
        version: Option<u64>,
    }

    // A later layout may differ in anything, so its version is read first.
    let version = serde_json::from_str::<Versioned>(text).map_err(malformed)?.version;
    let version = version.unwrap_or(ANSWER_VERSION);
    ensure!(
        version == ANSWER_VERSION,
        "the answer has version {version}, but this release reads version {ANSWER_VERSION}"
    );
    serde_json::from_str(text).map_err(malformed)
}

fn malformed(cause: serde_json::Error) -> Error {
    let message = cause.to_string();
    Error::new(message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause))
        .at_line(cause.line().max(1))
        .help(super::ADVICE)
}

/// From the digits themselves, since an integer may be too large for `serde_json`.
pub(super) fn exact_number<'de, D: Deserializer<'de>>(
    json: D,
) -> std::result::Result<Option<Number>, D::Error> {
    let digits = Option::<Box<RawValue>>::deserialize(json)?;
    digits.map(|digits| digits.get().parse().map_err(D::Error::custom)).transpose()
}

/// Names and values as text. A plain map would let a repeated name overwrite the first in silence.
pub(super) fn labels<'de, D: Deserializer<'de>>(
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
