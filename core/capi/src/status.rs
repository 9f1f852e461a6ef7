//! What a call returns.

use core::ffi::c_char;

use polychoice_core::{Error, StopReason};

/// The outcome of a call. Errors are negative; later releases may add more.
#[derive(Clone, Copy, PartialEq)]
#[repr(i32)]
pub enum Status {
    /// Done. From `polychoice_step`: there is more to do.
    Ok = 0,
    /// All trials have run.
    Budget = 1,
    /// The best answer reaches the target.
    Target = 2,
    /// No answer can be better than the best one.
    Optimal = 3,
    /// A pointer is null.
    NullPointer = -1,
    /// A pointer is not aligned for its type, or memory not to `POLYCHOICE_ALIGNMENT`.
    Misaligned = -2,
    /// The memory, or a buffer, is too small.
    TooSmall = -3,
    /// The problem is too large for 32-bit indices.
    TooLarge = -4,
    /// A vertex, group, choice or coordinate is out of range, or a length is wrong.
    OutOfRange = -5,
    /// A weight is not finite, or too large.
    BadWeight = -6,
    /// The tables contradict each other, or a group or cut has too few choices.
    Malformed = -7,
    /// The edge or term to change is not part of the problem.
    NoSuchTerm = -8,
    /// A setting is outside its range.
    BadSetting = -9,
    /// The pointer is to no solver, or to one of another kind or with other weights than this call is for.
    WrongSolver = -10,
}

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        match error {
            Error::WorkspaceTooSmall { .. } | Error::Full => Self::TooSmall,
            Error::TooLarge => Self::TooLarge,
            Error::OutOfRange => Self::OutOfRange,
            Error::BadWeight => Self::BadWeight,
            Error::NoSuchTerm => Self::NoSuchTerm,
            Error::BadSetting | Error::SimdUnavailable => Self::BadSetting,
            _ => Self::Malformed,
        }
    }
}

impl From<Option<StopReason>> for Status {
    fn from(reason: Option<StopReason>) -> Self {
        match reason {
            None => Self::Ok,
            Some(StopReason::Target) => Self::Target,
            Some(StopReason::Optimal) => Self::Optimal,
            Some(_) => Self::Budget,
        }
    }
}

/// Runs the body of an exported function.
pub(crate) fn status(body: impl FnOnce() -> Result<(), Status>) -> Status {
    body().err().unwrap_or(Status::Ok)
}

/// A few words for a status, in static storage.
#[unsafe(no_mangle)]
pub extern "C" fn polychoice_status_text(status: i32) -> *const c_char {
    const TEXTS: [(Status, &core::ffi::CStr); 14] = [
        (Status::Ok, c"ok"),
        (Status::Budget, c"all trials have run"),
        (Status::Target, c"the target is reached"),
        (Status::Optimal, c"the answer is optimal"),
        (Status::NullPointer, c"a pointer is null"),
        (Status::Misaligned, c"a pointer is misaligned"),
        (Status::TooSmall, c"the memory is too small"),
        (Status::TooLarge, c"the problem is too large"),
        (Status::OutOfRange, c"a value is out of range"),
        (Status::BadWeight, c"a weight is not finite or too large"),
        (Status::Malformed, c"the tables are malformed"),
        (Status::NoSuchTerm, c"there is no such edge or term"),
        (Status::BadSetting, c"a setting is out of range"),
        (Status::WrongSolver, c"this is not the right kind of solver"),
    ];
    TEXTS
        .iter()
        .find(|text| text.0 as i32 == status)
        .map_or(c"unknown status", |text| text.1)
        .as_ptr()
}
