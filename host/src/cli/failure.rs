//! Why the program ends without doing its job.

use std::io::{self, Write};

/// The exit status when nothing feasible was found.
pub const INFEASIBLE_STATUS: u8 = 3;

pub enum Failure {
    /// Bad input, or trouble with a file.
    Input(String),
    /// Options that cannot be followed.
    Usage(String),
    /// Whoever read our output has stopped reading, and needs no message.
    ClosedPipe,
}

impl Failure {
    pub fn writing(what: impl std::fmt::Display, cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Input(format!("cannot write {what}: {cause}")),
        }
    }

    pub fn report(self) -> u8 {
        let (message, status) = match self {
            Self::Input(message) => (message, 1),
            Self::Usage(message) => (message, 2),
            Self::ClosedPipe => return 1,
        };
        tell("error", &message);
        status
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        Self::Input(error.to_string())
    }
}

/// Writes to standard error. If that fails there is nobody left to tell.
pub fn tell(kind: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}
