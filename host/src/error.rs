//! What went wrong, where, and how to mend it.

use std::any::Any;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// A refusal: its cause, and where known the file, the line and a way to mend it.
#[derive(Clone)]
pub struct Error(Box<Details>);

/// What sort of refusal an [`Error`] is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, a model or a setting is malformed, out of range, or can be read in two ways.
    #[default]
    Invalid,
    /// It is sound, but of a format or with a feature that polychoice does not take.
    Unsupported,
    /// It is past one of the manual's limits.
    TooLarge,
    /// There is not enough memory for it.
    OutOfMemory,
    /// The system could not read a file or start a thread.
    Io(std::io::ErrorKind),
    /// A fault of polychoice itself.
    Internal,
}

#[derive(Clone, Default)]
struct Details {
    kind: ErrorKind,
    cause: String,
    file: Option<String>,
    line: Option<usize>,
    help: Option<String>,
    salvage: Option<Arc<dyn Salvage>>,
}

/// What failed work had achieved. Its type belongs to a later layer.
pub(crate) trait Salvage: Any + Send + Sync + RefUnwindSafe {}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self(Box::new(Details { cause: cause.to_string(), ..Details::default() }))
    }

    pub(crate) fn of(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self(Box::new(Details { kind, cause: cause.to_string(), ..Details::default() }))
    }

    pub(crate) fn unsupported(cause: impl fmt::Display) -> Self {
        Self::of(ErrorKind::Unsupported, cause)
    }

    /// What sort of refusal it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Sets the line, unless an inner reader knew it better. A file without lines gives 0.
    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.0.line = self.0.line.or((line > 0).then_some(line));
        self
    }

    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.0.file.get_or_insert_with(|| file.to_owned());
        self
    }

    /// Sets the advice, unless there is more specific advice already.
    pub(crate) fn help(mut self, advice: impl fmt::Display) -> Self {
        self.0.help.get_or_insert_with(|| advice.to_string());
        self
    }

    /// Sets the advice, in place of any that was given with less to go by.
    pub(crate) fn help_instead(mut self, advice: impl fmt::Display) -> Self {
        self.0.help = Some(advice.to_string());
        self
    }

    pub(crate) fn with_salvage(mut self, salvage: impl Salvage) -> Self {
        self.0.salvage = Some(Arc::new(salvage));
        self
    }

    pub(crate) fn salvage<T: Salvage>(&self) -> Option<&T> {
        (self.0.salvage.as_deref()? as &dyn Any).downcast_ref()
    }

    /// The line of the file at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { cause, file, line, help, .. } = &*self.0;
        match (file, line) {
            (Some(file), Some(line)) => write!(f, "{file}: line {line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(cause)?;
        help.iter().try_for_each(|advice| write!(f, "\n  help: {advice}"))
    }
}

/// The message, since this is what a `main` that returns the error prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

impl From<polychoice_core::Error> for Error {
    fn from(error: polychoice_core::Error) -> Self {
        Self::new(error)
    }
}

/// Returns an error with a formatted cause unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($cause:tt)+) => {
        if let false = $condition {
            return Err($crate::Error::new(format_args!($($cause)+)));
        }
    };
}
pub(crate) use ensure;

/// Text from a file as a message may quote it: short, and with no control characters.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 40;
    let mut shown = String::new();
    for character in text.chars().take(LONGEST) {
        match character.is_control() {
            true => shown.extend(character.escape_default()),
            false => shown.push(character),
        }
    }
    format!("`{shown}{}`", if text.chars().nth(LONGEST).is_some() { "..." } else { "" })
}
