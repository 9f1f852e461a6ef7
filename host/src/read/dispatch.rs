//! Handing a file to the reader of its format, and making an instance of what comes back.

use super::archive::Archive;
use super::array::{self, Array};
use super::matrix::{self, Matrix};
use super::quadratic::Quadratic;
use super::{
    Content, Format, ReadOptions, detect, display_name, foreign, graph, model, points, text,
};
use crate::error::{Result, ensure};
use crate::instance::DenseModel;
use crate::{Error, Graph, Instance, Model, Points, Sense};

enum Found {
    Graph(Graph),
    Model(Box<Model>),
    Dense(Box<DenseModel>),
    Points(Points),
}

impl Found {
    /// The model that a constant can be added to.
    fn terms(&mut self) -> Option<&mut Model> {
        match self {
            Self::Model(model) => Some(model),
            Self::Dense(model) => Some(&mut model.frame),
            Self::Graph(_) | Self::Points(_) => None,
        }
    }
}

impl From<Quadratic> for Found {
    fn from(quadratic: Quadratic) -> Self {
        match quadratic {
            Quadratic::Terms(model) => Self::Model(Box::new(model)),
            Quadratic::Dense(model) => Self::Dense(Box::new(model)),
        }
    }
}

pub(super) fn parse(
    name: &str,
    bytes: Vec<u8>,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<(Format, Instance)> {
    let wanted = options.content.or(options.imbalance.map(|_| Content::Graph));
    let content = options.format.map(Format::content).or(wanted);
    // A matrix is unpacked only while it is read.
    let is_packed_matrix = binary_format(array::MAGIC, content) == Some(Format::Matrix)
        && matrix::dense::is_packed(&bytes);
    let bytes = if is_packed_matrix { bytes } else { text::decompress(bytes)? };
    let (format, found) =
        match binary_format(if is_packed_matrix { array::MAGIC } else { &bytes }, content) {
            Some(format) => {
                check_content(format, wanted)?;
                let is_meant = options.format.is_none_or(|given| given == format);
                ensure!(is_meant, "the file is no text: it can only be read as {format}");
                (format, of_bytes(format, &bytes, options, warnings)?)
            }
            None => {
                foreign::refuse_bytes(&bytes)?;
                let text = text::decode(bytes, warnings)?;
                ensure!(!text.trim().is_empty(), "the file is empty");
                let format = options.format.map_or_else(
                    || detect::detect(name, &text, wanted, options.likely_content, warnings),
                    Ok,
                )?;
                check_content(format, wanted)?;
                let advice = format!(
                    "it was read as {format} ({}); mend it, or name another --format",
                    format.entry().reading
                );
                let mut found = of_text(format, name, &text, options, warnings)
                    .map_err(|error| error.help(advice))?;
                if let (Some(model), false) = (found.terms(), format == Format::Poly) {
                    let has_no_constant =
                        matches!(format, Format::Qubo | Format::Bqp | Format::Coo | Format::Matrix);
                    model::offset::add_stated(model, &text, has_no_constant, warnings)?;
                }
                (format, found)
            }
        };
    ensure!(
        options.evidence.is_none() || matches!(format, Format::Uai | Format::Lg),
        "evidence is for UAI models, not for {format}"
    );
    let instance = match found {
        Found::Graph(graph) => Instance::partition(
            graph,
            options.parts.unwrap_or(2),
            options.sense.unwrap_or(Sense::Maximize),
            options.imbalance,
        )?,
        Found::Model(model) => (*model).into(),
        Found::Dense(model) => (*model).into(),
        Found::Points(points) => points.into(),
    };
    if let Some(sense) = options.sense.filter(|&sense| sense != instance.sense()) {
        let direction = if sense == Sense::Minimize { "minimised" } else { "maximised" };
        return Err(Error::new(format!("this {format} file has a direction of its own, and cannot be {direction}"))
            .help("--minimize and --maximize are for graphs, matrices, qubo, bqp, coo and dimod files, and MPS without `OBJSENSE`"));
    }
    Ok((format, instance))
}

/// A matrix becomes the graph or the model that is wanted.
fn of_matrix(
    matrix: Matrix,
    format: Format,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Found> {
    match options.content.or(options.imbalance.map(|_| Content::Graph)).unwrap_or(format.content())
    {
        Content::Graph => graph::matrix::graph_of(matrix, warnings).map(Found::Graph),
        _ => matrix.into_model(options).map(Found::from),
    }
}

/// The format of a file that is no text. An array holds points unless something else is `wanted`.
fn binary_format(bytes: &[u8], wanted: Option<Content>) -> Option<Format> {
    let is_dimod =
        bytes.starts_with(model::dimod::MAGIC) && bytes.iter().take(16).any(|&byte| byte == 0);
    match wanted {
        None | Some(Content::Points) if bytes.starts_with(array::MAGIC) => Some(Format::Points),
        _ if bytes.starts_with(array::MAGIC) || Archive::holds_arrays(bytes) => {
            Some(Format::Matrix)
        }
        _ => is_dimod.then_some(Format::Dimod),
    }
}

fn of_bytes(
    format: Format,
    bytes: &[u8],
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Found> {
    Ok(match format {
        Format::Points => Found::Points(points::of_array(&Array::parse(bytes)?)?),
        Format::Dimod => Found::Model(Box::new(model::dimod::read_file(bytes, options)?)),
        _ if Archive::holds_arrays(bytes) => {
            of_matrix(matrix::sparse::read(bytes)?, format, options, warnings)?
        }
        _ => {
            let mut source = text::unpacked(bytes).unwrap_or_else(|| Box::new(bytes));
            of_matrix(matrix::dense::read(&mut source, bytes.len())?, format, options, warnings)?
        }
    })
}

fn of_text(
    format: Format,
    name: &str,
    text: &str,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Found> {
    let model = |model| Found::Model(Box::new(model));
    match format {
        Format::Rudy => graph::rudy::read(text, warnings).map(Found::Graph),
        Format::Col => graph::col::read(text, warnings).map(Found::Graph),
        Format::Metis => graph::metis::read(text, warnings).map(Found::Graph),
        Format::Edges => graph::edges::read(text, warnings).map(Found::Graph),
        Format::Adjlist => graph::adjlist::read(text, warnings).map(Found::Graph),
        Format::Gml => graph::gml::read(text, warnings).map(Found::Graph),
        Format::Pajek => graph::pajek::read(text, warnings).map(Found::Graph),
        #[cfg(feature = "formats")]
        Format::Graphml => graph::graphml::read(text, warnings).map(Found::Graph),
        #[cfg(not(feature = "formats"))]
        Format::Graphml => Err(super::left_out("GraphML")),
        Format::Matrix if !detect::has_banner(text) => {
            of_matrix(matrix::text::read(text, warnings)?, format, options, warnings)
        }
        Format::Mtx | Format::Matrix => {
            of_matrix(matrix::market::read(text)?, format, options, warnings)
        }
        Format::Points => {
            points::read_text(text, detect::is_table(name), warnings).map(Found::Points)
        }
        Format::Poly => model::poly::read(text, warnings).map(model),
        Format::Qubo => model::quadratic::qubo(text, options).map(Found::from),
        Format::Bqp => model::quadratic::bqp(text, options, warnings).map(Found::from),
        Format::Coo => model::quadratic::coo(text, options, warnings).map(Found::from),
        Format::Dimod => model::dimod::read_json(text, options).map(model),
        Format::Cnf | Format::Wcnf => {
            model::clauses::read(text, format == Format::Wcnf, warnings).map(model)
        }
        Format::Opb => model::opb::read(text, options).map(model),
        Format::Lp => model::lp::read(text, options, warnings).map(model),
        Format::Mps => model::mps::read(text, options, warnings).map(model),
        Format::Qap => model::qap::read(text).map(model),
        Format::Wcsp => model::wcsp::read(text, warnings).map(model),
        Format::Cfn => model::cfn::read(text, warnings).map(model),
        Format::Uai | Format::Lg => {
            let mut network = model::uai::read(text, format == Format::Lg)?;
            if let Some(path) = &options.evidence {
                let evidence = text::load(path)
                    .and_then(text::decompress)
                    .and_then(|bytes| text::decode(bytes, warnings));
                let observed =
                    evidence.and_then(|evidence| model::uai::observe(&mut network, &evidence));
                observed.map_err(|error| {
                    error
                        .in_file(&display_name(path))
                        .help("evidence is a count, then pairs of variable and value")
                })?;
            }
            Ok(model(network))
        }
    }
}

fn check_content(format: Format, wanted: Option<Content>) -> Result<()> {
    let Some(wanted) = wanted.filter(|&wanted| !format.holds(wanted)) else { return Ok(()) };
    let ((held, command), (wanted, _)) = (format.content().describe(), wanted.describe());
    Err(Error::new(format!("a {format} file holds {held}, not {wanted}"))
        .help(format!("use `polychoice {command}`, or name another --format")))
}
