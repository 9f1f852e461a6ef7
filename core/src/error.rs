//! Why the core refused a request.

use core::fmt;

/// Why the core refused a request. Nothing is changed by a call that returns one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The workspace is shorter than the method's `workspace_words`.
    WorkspaceTooSmall {
        /// The length that would do, in `u32` words.
        needed: usize,
    },
    /// A fixed-size buffer has no room left.
    Full,
    /// The problem has more choices or terms than 32-bit indices can address.
    TooLarge,
    /// A group has no choices, or a cut has fewer than two parts.
    TooFewChoices,
    /// A vertex, group or choice does not exist, or an assignment has the wrong length.
    OutOfRange,
    /// A weight is not finite, a float exceeds 2^80, or integer weights add up to 2^63 or more.
    BadWeight,
    /// The tables or slots that describe the problem contradict each other.
    Malformed,
    /// The edge or term whose weight was to change is not part of the problem.
    NoSuchTerm,
    /// A setting is outside its documented range.
    BadSetting,
    /// This processor lacks the chosen vector unit.
    SimdUnavailable,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::WorkspaceTooSmall { needed } => {
                return write!(f, "the workspace needs {needed} words");
            }
            Self::Full => "a buffer is full",
            Self::TooLarge => "the problem is too large for 32-bit indices",
            Self::TooFewChoices => "a group needs a choice, and a cut needs two parts",
            Self::OutOfRange => "a vertex, group or choice does not exist",
            Self::BadWeight => "a weight is not finite or too large",
            Self::Malformed => "the tables that describe the problem contradict each other",
            Self::NoSuchTerm => "the problem has no such edge or term",
            Self::BadSetting => "a setting is outside its range",
            Self::SimdUnavailable => "this processor lacks the chosen vector unit",
        })
    }
}

impl core::error::Error for Error {}

/// `Ok` if `condition` holds.
pub(crate) fn require(condition: bool, error: Error) -> Result<(), Error> {
    if condition { Ok(()) } else { Err(error) }
}
