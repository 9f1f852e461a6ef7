//! What an answer makes of the constraints, in the user's own names.

use std::fmt;

use super::{Answer, Instance};
use crate::Number;

/// A hard constraint that an answer breaks.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Breach {
    /// Which constraint it is, in a few words.
    pub constraint: String,
    /// For a row, how far its sum is beyond its bounds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub excess: Option<Number>,
}

/// A row's sum in an answer, beside its bounds. In a balanced cut, each part is a row.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RowUse {
    /// Its name, or where it is stated.
    pub name: String,
    /// What its terms add up to.
    pub sum: Number,
    /// The least that they may. A row whose condition fails has no bounds.
    pub lower: Option<Number>,
    /// The most that they may.
    pub upper: Option<Number>,
    /// How far the sum is beyond these; 0 if the row holds.
    pub excess: Number,
    /// What each unit of the excess costs, or of its square; `None` if the row is hard.
    pub price: Option<Number>,
    /// Whether it is an inequality that holds with nothing to spare.
    pub is_tight: bool,
}

impl Breach {
    pub(crate) fn of(constraint: String) -> Self {
        Self { constraint, excess: None }
    }
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Names come from the file, and must not drive a terminal.
        f.write_str(&self.constraint.replace(char::is_control, "?"))?;
        self.excess.iter().try_for_each(|excess| write!(f, ", by {excess}"))
    }
}

impl Instance {
    /// The use that `answer` makes of each row, in the order in which they were added.
    pub fn row_uses<'a>(&'a self, answer: &'a Answer) -> impl Iterator<Item = RowUse> {
        let fits = self.check(&answer.assignment).is_ok();
        fits.then(|| self.statement().row_uses(&answer.assignment)).into_iter().flatten()
    }

    /// The first few constraints that `answer` breaks, and how many more there are.
    pub(crate) fn first_breaches(&self, answer: &Answer) -> Vec<String> {
        const MOST: usize = 10;
        let first = self.breaches(answer).take(MOST).map(|breach| breach.to_string());
        let more = (answer.violations as usize).saturating_sub(MOST);
        first.chain((more > 0).then(|| format!("and {more} more"))).collect()
    }

    /// The hard constraints that `answer` breaks. It must be an answer to this instance.
    pub fn breaches<'a>(&'a self, answer: &'a Answer) -> impl Iterator<Item = Breach> {
        let is_broken = !answer.is_feasible() && self.check(&answer.assignment).is_ok();
        is_broken.then(|| self.statement().breaches(&answer.assignment)).into_iter().flatten()
    }
}
