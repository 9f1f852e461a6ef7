//! What leaves the program: answers, reports and source code.

pub(crate) mod account;
mod export;
mod json;
mod report;
mod saved;
mod table;

pub use export::{DeviceMethod, Export, Language};
#[cfg(feature = "cli")]
pub(crate) use json::Explanation;
pub use saved::SavedAnswer;

use crate::Sense;

/// The version of the JSON answer's layout.
const ANSWER_VERSION: u64 = 1;

fn sense_name(sense: Sense) -> &'static str {
    match sense {
        Sense::Minimize => "min",
        Sense::Maximize => "max",
    }
}
