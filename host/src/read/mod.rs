//! From a file to an [`Instance`].

mod detect;
mod format;
mod graph;
mod model;
mod points;
pub(crate) mod text;

use std::path::Path;

pub use format::{Content, Format};

use crate::error::{Result, ensure};
use crate::{Error, Instance, Sense};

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
    /// The variables of a coo file that does not say; binary by default.
    pub vartype: Option<Vartype>,
    /// What the file probably holds. It settles formats that look alike, but rules none out.
    pub likely_content: Option<Content>,
    /// How much heavier than an even share a part of a cut may be; no limit by default.
    pub imbalance: Option<f64>,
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
        Self::parse(&name, bytes, options)
    }

    /// Reads the contents of a file called `name`.
    pub fn parse(name: &str, bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Self> {
        let mut warnings = Vec::new();
        let (format, instance) = parse(name, bytes.into(), options, &mut warnings)
            .map_err(|error| error.in_file(name))?;
        Ok(Self { instance, name: name.to_owned(), format, warnings })
    }

    /// How the file's entries were counted, in a few words.
    pub fn reading(&self) -> &'static str {
        self.format.entry().reading
    }
}

pub(crate) fn display_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

fn parse(
    name: &str,
    bytes: Vec<u8>,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<(Format, Instance)> {
    let bytes = text::decompress(bytes)?;
    if bytes.starts_with(points::NPY_MAGIC) {
        check_content(Format::Points, options.format.map(Format::content).or(options.content))?;
        return Ok((Format::Points, points::read_npy(&bytes)?.into()));
    }
    let text = text::decode(bytes, warnings)?;
    ensure!(!text.trim().is_empty(), "the file is empty");
    let format = options.format.map_or_else(
        || detect::detect(name, &text, options.content.or(options.likely_content)),
        Ok,
    )?;
    check_content(format, options.content)?;
    let (parts, sense) = (options.parts.unwrap_or(2), options.sense.unwrap_or(Sense::Maximize));
    let cut = |graph| Instance::partition(graph, parts, sense, options.imbalance);
    if options.imbalance.is_some() {
        check_content(format, Some(Content::Graph))?;
    }
    let instance = match format {
        Format::Rudy => graph::rudy::read(&text, warnings).and_then(cut),
        Format::Col => graph::col::read(&text, warnings).and_then(cut),
        Format::Metis => graph::metis::read(&text, warnings).and_then(cut),
        Format::Mtx => graph::mtx::read(&text, warnings).and_then(cut),
        Format::Edges => graph::edges::read(&text, warnings).and_then(cut),
        Format::Points => points::read_text(&text, warnings).map(Instance::from),
        Format::Poly => model::poly::read(&text).map(Instance::from),
        Format::Qubo => model::quadratic::qubo(&text, options).map(Instance::from),
        Format::Bqp => model::quadratic::bqp(&text, options, warnings).map(Instance::from),
        Format::Coo => model::quadratic::coo(&text, options, warnings).map(Instance::from),
        Format::Cnf => model::clauses::read(&text, false, warnings).map(Instance::from),
        Format::Wcnf => model::clauses::read(&text, true, warnings).map(Instance::from),
        Format::Opb => model::opb::read(&text).map(Instance::from),
        Format::Lp => model::lp::read(&text, warnings).map(Instance::from),
        Format::Mps => model::mps::read(&text, warnings).map(Instance::from),
        Format::Qap => model::qap::read(&text).map(Instance::from),
        Format::Wcsp => model::wcsp::read(&text).map(Instance::from),
        Format::Uai => model::uai::read(&text, false).map(Instance::from),
        Format::Lg => model::uai::read(&text, true).map(Instance::from),
    };
    let advice = format!(
        "it was read as {format} ({}); mend it, or name another --format",
        format.entry().reading
    );
    let instance = instance.map_err(|error| error.help(advice))?;
    if let Some(sense) = options.sense.filter(|&sense| sense != instance.sense()) {
        let direction = if sense == Sense::Minimize { "minimised" } else { "maximised" };
        return Err(Error::new(format!(
            "this {format} file has a direction of its own, and cannot be {direction}"
        ))
        .help("--minimize and --maximize are for graphs, and for qubo, bqp and coo files"));
    }
    Ok((format, instance))
}

fn check_content(format: Format, wanted: Option<Content>) -> Result<()> {
    let Some(wanted) = wanted.filter(|&wanted| wanted != format.content()) else { return Ok(()) };
    let ((held, command), (wanted, _)) = (format.content().describe(), wanted.describe());
    Err(Error::new(format!("a {format} file holds {held}, not {wanted}"))
        .help(format!("use `polychoice {command}`, or name another --format")))
}
