//! Recognising a file's format by its content and its extension.

use super::format::FORMATS;
use super::text::{Line, all_lines, lines};
use super::{Content, Format, foreign, graph, matrix, model, points};
use crate::Error;
use crate::error::Result;

/// The extension of `name` in lower case, looking past `.gz` and `.xz`.
fn extension(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let plain = name.trim_end_matches(".gz").trim_end_matches(".xz");
    plain.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

/// Whether the file called `name` is named as a spreadsheet's table.
pub(super) fn is_table(name: &str) -> bool {
    ["csv", "tsv"].contains(&&*extension(name))
}

pub(super) fn has_banner(text: &str) -> bool {
    all_lines(text).find(|line| !line.text.is_empty()).is_some_and(matrix::market::is_banner)
}

/// The format of the file called `name`. What is `wanted`, or else `likely`, settles what it cannot.
pub(super) fn detect(
    name: &str,
    text: &str,
    wanted: Option<Content>,
    likely: Option<Content>,
    warnings: &mut Vec<String>,
) -> Result<Format> {
    let extension = &*extension(name);
    let by_extension = FORMATS
        .iter()
        .find(|entry| entry.extensions.contains(&extension))
        .map(|entry| entry.format);
    // These two extensions have other uses, which their own headers would have shown.
    let by_extension = by_extension.filter(|it| !matches!(it, Format::Pajek | Format::Gml));
    match by_header(text).or(by_extension) {
        Some(Format::Mtx) if wanted == Some(Content::Model) => return Ok(Format::Matrix),
        Some(format) => return Ok(format),
        None => {
            model::lp::lp_solve::refuse_if_plain(text)?;
            foreign::refuse_text(extension, text)?
        }
    }
    let by_content =
        by_model_content(text).or(model::quadratic::vartype_comment(text).map(|_| Format::Coo));
    let is_grid = || matrix::grid::Grid::of(text).is_some_and(|it| it.is_unmistakable());
    match (by_content, wanted.or(likely)) {
        (None | Some(Format::Wcsp), Some(Content::Graph | Content::Model))
            if wanted.is_some() && is_grid() =>
        {
            Ok(Format::Matrix)
        }
        // A graph's vertices may be called anything, `min` and `h` too.
        (_, Some(Content::Graph)) if is_table(name) && !has_rudy_shape(text) => {
            Ok(table_of_graph(text, wanted, warnings))
        }
        (_, Some(Content::Points)) => Ok(Format::Points),
        (Some(format), _) => Ok(format),
        (None, Some(Content::Graph)) => plain_graph(text, wanted, warnings),
        (None, _) if extension == "dat" && model::qap::has_shape(text) => Ok(Format::Qap),
        // Three columns are more often triples.
        (None, _)
            if wanted.is_some()
                && (matrix::text::if_square(text).is_some_and(|it| it.0.order != 3)
                    || matrix::text::is_flawed_square(text)) =>
        {
            Ok(Format::Matrix)
        }
        (None, _) => Err(unknown(text)),
    }
}

/// Tells an edge list from an adjacency matrix and from a point set.
fn table_of_graph(text: &str, wanted: Option<Content>, warnings: &mut Vec<String>) -> Format {
    match matrix::text::if_square(text).filter(|_| wanted.is_some()) {
        Some((matrix, _)) if matrix.order == 3 && matrix.is_adjacency() => {
            warnings.push("took the three rows for an adjacency matrix; if they are edges, give --format edges".into());
            Format::Matrix
        }
        Some((matrix, has_header))
            if matrix.order > 3
                && (!has_header || matrix.is_adjacency() || text.starts_with([',', ';', '\t'])) =>
        {
            Format::Matrix
        }
        None if wanted.is_some() && matrix::text::is_flawed_square(text) => Format::Matrix,
        _ if points::has_shape(text) => Format::Points,
        _ => Format::Edges,
    }
}

fn unknown(text: &str) -> Error {
    let mut rows = lines(text, &['%']);
    match (rows.next(), rows.last().is_none_or(|last| last.words().count() == 3)) {
        (Some(first), true) if first.words().all(|word| word.parse::<f64>().is_ok()) => first
            .error("lines of numbers `i j w` can mean several things, which the file does not tell apart")
            .help(
                "give --format bqp (a header `n m`, variables from 1, w counts twice off the diagonal) or \
                 --format coo (no header, w counts once), or --format matrix for a square matrix; a graph is --format rudy, for `polychoice cut`",
            ),
        _ => Error::new("the format cannot be told from the file's name or content")
.help("name it with --format: a table of `i,j,w` is --format coo, and a square one --format matrix"),
    }
}

/// The root may have a prefix for its namespace, as in `<ns0:graphml>`.
fn has_graphml_root(text: &str) -> bool {
    let mut names = text.split('<').filter_map(|tag| tag.split([' ', '\t', '\n', '>', '/']).next());
    names.any(|name| name.rsplit(':').next() == Some("graphml"))
}

/// Formats whose header names them.
fn by_header(text: &str) -> Option<Format> {
    let first = all_lines(text).find(|line| !line.text.is_empty())?;
    let opening = lines(text, &['%']).next().unwrap_or(first);
    let signatures = [
        (has_banner(text), Format::Mtx),
        (first.text.starts_with('<') && has_graphml_root(text), Format::Graphml),
        (opening.starts_with(&["*vertices"]) || opening.starts_with(&["*network"]), Format::Pajek),
        (graph::gml::has_signature(text), Format::Gml),
        (graph::adjlist::has_signature(text), Format::Adjlist),
        (model::cfn_words::has_signature(text), Format::Cfn),
        (model::dimod::has_signature(text), Format::Dimod),
    ];
    if let Some((_, format)) = signatures.into_iter().find(|it| it.0) {
        return Some(format);
    }
    let problem_line = lines(text, &['c', 'C', '%']).next()?;
    let has_counts = problem_line.words().count() >= 4;
    let kinds = [
        ("edge", Format::Col),
        ("edges", Format::Col),
        ("col", Format::Col),
        ("cnf", Format::Cnf),
        ("wcnf", Format::Wcnf),
        ("qubo", Format::Qubo),
    ];
    kinds
        .into_iter()
        .find(|(kind, _)| has_counts && problem_line.starts_with(&["p", kind]))
        .map(|it| it.1)
}

fn by_model_content(text: &str) -> Option<Format> {
    let first = lines(text, &[]).next()?;
    let is_count = |word: &str| word.parse::<u128>().is_ok();
    let is_clause = |line: Line| {
        line.text.ends_with(" 0") && line.words().skip(1).all(|word| word.parse::<i64>().is_ok())
    };
    let mut clauses = lines(text, &['c', 'C']);
    let words: Vec<_> = first.words().take(6).collect();
    match words[..] {
        [_, version] if first.starts_with(&["poly"]) && is_count(version) => Some(Format::Poly),
        _ if first.starts_with(&["MARKOV"]) || first.starts_with(&["BAYES"]) => Some(Format::Uai),
        _ if model::mps::has_signature(text) => Some(Format::Mps),
        _ if (first.text.starts_with('*') || first.text.contains([':', '=']))
            && lines(text, &['*']).last().is_some_and(|last| last.text.ends_with(';')) =>
        {
            Some(Format::Opb)
        }
        _ if model::lp::has_signature(text) && text.to_ascii_lowercase().contains("end") => {
            Some(Format::Lp)
        }
        _ if clauses.clone().all(is_clause) && clauses.any(|line| line.starts_with(&["h"])) => {
            Some(Format::Wcnf)
        }
        [name, _, _, _, _]
            if name.parse::<f64>().is_err() && words[1..].iter().all(|word| is_count(word)) =>
        {
            Some(Format::Wcsp)
        }
        _ => None,
    }
}

fn whole_numbers(line: Line) -> Option<Vec<u64>> {
    line.words().map(|word| word.parse().ok()).collect()
}

/// Two counts, and then mostly triples or nothing.
fn has_rudy_shape(text: &str) -> bool {
    let mut rows = lines(text, graph::RUDY_COMMENTS);
    let has_counts = rows.next().and_then(whole_numbers).is_some_and(|counts| counts.len() == 2);
    let widths: Vec<_> = rows.take(100).map(|row| row.words().count()).collect();
    has_counts && 2 * widths.iter().filter(|&&width| width == 3).count() >= widths.len()
}

/// Tells rudy, METIS and edge lists apart, which all may begin with two numbers.
fn plain_graph(text: &str, wanted: Option<Content>, warnings: &mut Vec<String>) -> Result<Format> {
    if points::has_shape(text) {
        return Ok(table_of_graph(text, wanted, warnings));
    }
    let mut rows = lines(text, graph::RUDY_COMMENTS);
    let Some((header, counts)) = rows.next().and_then(|line| Some((line, whole_numbers(line)?)))
    else {
        return Ok(table_of_graph(text, wanted, warnings));
    };
    let [vertices, edges, ..] = counts[..] else {
        return Ok(table_of_graph(text, wanted, warnings));
    };
    let counts_the_rows = counts.len() == 2 && rows.clone().count() as u64 == edges;
    if counts_the_rows && has_rudy_shape(text) {
        if edges == 0 {
            warnings.push(format!("line {}: took this for the header of a rudy file without edges; if it is an edge, give --format edges", header.number));
        }
        return Ok(Format::Rudy);
    }
    let is_uniform = rows.clone().all(|row| row.words().count() == counts.len());
    let is_vertex = |word: &str| word.parse().is_ok_and(|vertex: u64| vertex <= vertices);
    let rival = if graph::metis::read(text, &mut Vec::new()).is_ok() {
        Some(Format::Metis)
    } else {
        (counts_the_rows && rows.all(|row| row.words().all(is_vertex))).then_some(Format::Rudy)
    };
    match rival {
        Some(rival) if is_uniform && edges > 0 => Err(header
            .error(format!(
                "this line may be the header of a {rival} file, or an edge of an edge list"
            ))
            .help(format!("say which with --format {rival} or --format edges; {rival} numbers vertices from 1, and an edge list has no such header"))),
        Some(rival) => Ok(rival),
        None if has_rudy_shape(text) => Ok(Format::Rudy),
        None => Ok(table_of_graph(text, wanted, warnings)),
    }
}
