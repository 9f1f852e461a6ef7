//! The hard constraints that an answer breaks, in the user's own names.

use std::fmt;

use super::{Answer, Instance};

/// A hard constraint that an answer breaks.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Breach {
    /// Which constraint it is, in a few words.
    pub constraint: String,
}

impl Breach {
    pub(crate) fn of(constraint: String) -> Self {
        Self { constraint }
    }
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Names come from the file, and must not drive a terminal.
        f.write_str(&self.constraint.replace(char::is_control, "?"))
    }
}

impl Instance {
    /// The hard constraints that `answer` breaks. It must be an answer to this instance.
    pub fn breaches<'a>(&'a self, answer: &'a Answer) -> impl Iterator<Item = Breach> {
        let is_broken = !answer.is_feasible() && self.check(&answer.assignment).is_ok();
        is_broken.then(|| self.statement().breaches(&answer.assignment)).into_iter().flatten()
    }
}
