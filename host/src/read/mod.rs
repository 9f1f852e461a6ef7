//! From a file to an [`Instance`].

mod archive;
mod array;
mod detect;
mod dispatch;
pub(crate) mod foreign;
mod format;
mod graph;
mod matrix;
mod model;
mod points;
mod quadratic;
pub(crate) mod text;

use std::path::{Path, PathBuf};

pub use format::{Content, Format};
pub use model::program_builder::{Placed, ProgramBuilder};

use crate::error::Result;
use crate::instance::Kind;
use crate::{Instance, Sense};

/// What a file does not say itself.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// `None` recognises the format by content and extension.
    pub format: Option<Format>,
    /// What the file must hold. It settles formats that look alike.
    pub content: Option<Content>,
    /// The parts of a cut; 2 by default.
    pub parts: Option<usize>,
    /// The direction, for formats that state none; by default a cut is maximised, and a model minimised.
    pub sense: Option<Sense>,
    /// The variables of a matrix, or of a coo file that does not say; binary by default.
    pub vartype: Option<Vartype>,
    /// What the file probably holds. It settles formats that look alike, but rules none out.
    pub likely_content: Option<Content>,
    /// How much heavier than an even share a part of a cut may be; no limit by default.
    pub imbalance: Option<f64>,
    /// For a UAI model, the file that says which variables are observed.
    pub evidence: Option<PathBuf>,
    /// The values of an answer that is to be checked, which the model must be able to take.
    pub(crate) answered: Vec<Vec<(String, f64)>>,
    /// Whether rows or costs will be added, so that no value may be dropped only because another is better.
    pub(crate) is_to_be_changed: bool,
}

/// What the variables of a quadratic model are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vartype {
    /// 0 or 1.
    Binary,
    /// -1 or 1.
    Spin,
}

/// A file that has been read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The problem that it states.
    pub instance: Instance,
    /// The name by which messages call it.
    pub name: String,
    /// The format that it was read in.
    pub format: Format,
    /// What was odd about it, and how that was taken.
    pub warnings: Vec<String>,
}

impl Input {
    /// Reads the file at `path`, or standard input for `-`. It may be compressed with gzip or xz.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let name = display_name(path.as_ref());
        let bytes = text::load(path.as_ref()).map_err(|error| error.in_file(&name))?;
        let mut input = Self::parse(&name, bytes, options)?;
        if matches!(input.format, Format::Uai | Format::Lg) && options.evidence.is_none() {
            let plain = name.trim_end_matches(".gz").trim_end_matches(".xz");
            let beside = [format!("{plain}.evid").into(), Path::new(plain).with_extension("evid")]
                .into_iter()
                .find(|it: &PathBuf| it.is_file());
            input.warnings.extend(beside.map(|it| {
                format!("the evidence in {} is not used; give it with --evidence", it.display())
            }));
        }
        Ok(input)
    }

    /// Reads the contents of a file called `name`.
    pub fn parse(name: &str, bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Self> {
        let mut warnings = Vec::new();
        let (format, instance) = dispatch::parse(name, bytes.into(), options, &mut warnings)
            .map_err(|error| error.in_file(name))?;
        Ok(Self { instance, name: name.to_owned(), format, warnings })
    }

    /// How the file's entries were counted, in a few words.
    pub fn reading(&self) -> &'static str {
        let is_adjacency =
            self.format == Format::Matrix && matches!(*self.instance.0, Kind::Cut(_));
        if is_adjacency { Format::Mtx } else { self.format }.entry().reading
    }
}

pub(crate) fn display_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

#[cfg(not(feature = "formats"))]
fn left_out(what: &str) -> crate::Error {
    crate::Error::unsupported(format!("this build does not read {what}"))
        .help("build polychoice with the feature `formats`")
}
