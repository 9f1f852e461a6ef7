//! Recognising a file's format by its content and its extension.

use super::format::FORMATS;
use super::text::{Line, all_lines, lines};
use super::{Content, Format, model};
use crate::Error;
use crate::error::Result;

/// The extension of `name` in lower case, looking past `.gz` and `.xz`.
fn extension(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let plain = name.trim_end_matches(".gz").trim_end_matches(".xz");
    plain.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

/// The format of the file called `name`. `wanted` settles what the file cannot.
pub(super) fn detect(name: &str, text: &str, wanted: Option<Content>) -> Result<Format> {
    let extension = &*extension(name);
    let by_extension = FORMATS.iter().find(|entry| entry.extensions.contains(&extension));
    if let Some(format) = by_header(text).or(by_extension.map(|entry| entry.format)) {
        return Ok(format);
    }
    match (by_model_content(text), wanted) {
        // A graph's vertices may be called anything, `min` and `h` too.
        (_, Some(Content::Graph))
            if ["csv", "tsv"].contains(&extension) && !has_rudy_shape(text) =>
        {
            Ok(Format::Edges)
        }
        (_, Some(Content::Points)) => Ok(Format::Points),
        (Some(format), _) => Ok(format),
        (None, None | Some(Content::Model))
            if extension == "dat" && model::qap::has_shape(text) =>
        {
            Ok(Format::Qap)
        }
        (None, Some(Content::Graph)) => plain_graph(text),
        (None, _) => Err(unknown(text)),
    }
}

fn unknown(text: &str) -> Error {
    let mut rows = lines(text, &['%']);
    match (rows.next(), rows.last().is_none_or(|last| last.words().count() == 3)) {
        (Some(first), true) if first.words().all(|word| word.parse::<f64>().is_ok()) => first
            .error("lines of numbers `i j w` can mean several things, which the file does not tell apart")
            .help(
                "give --format bqp (a header `n m`, variables from 1, w counts twice off the diagonal) or \
                 --format coo (no header, w counts once); a graph is --format rudy, for `polychoice cut`",
            ),
        _ => Error::new("the format cannot be told from the file's name or content").help("name it with --format"),
    }
}

/// Formats whose header names them.
fn by_header(text: &str) -> Option<Format> {
    let first = all_lines(text).find(|line| !line.text.is_empty())?;
    if first.starts_with(&["%%MatrixMarket"]) {
        return Some(Format::Mtx);
    }
    if model::quadratic::vartype_comment(text).is_some() {
        return Some(Format::Coo);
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
        _ if lines(text, &['*']).last().is_some_and(|last| last.starts_with(&["ENDATA"])) => {
            Some(Format::Mps)
        }
        _ if lines(text, &['*']).last().is_some_and(|last| last.text.ends_with(';'))
            && (first.text.starts_with('*') || first.text.contains([':', '='])) =>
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
    let mut rows = lines(text, super::graph::RUDY_COMMENTS);
    let has_counts = rows.next().and_then(whole_numbers).is_some_and(|counts| counts.len() == 2);
    let widths: Vec<_> = rows.take(100).map(|row| row.words().count()).collect();
    has_counts && 2 * widths.iter().filter(|&&width| width == 3).count() >= widths.len()
}

/// Tells rudy, METIS and edge lists apart, which all may begin with two numbers.
fn plain_graph(text: &str) -> Result<Format> {
    let mut rows = lines(text, super::graph::RUDY_COMMENTS);
    let Some((header, counts)) = rows.next().and_then(|line| Some((line, whole_numbers(line)?)))
    else {
        return Ok(Format::Edges);
    };
    let [vertices, edges, ..] = counts[..] else { return Ok(Format::Edges) };
    let counts_the_rows = counts.len() == 2 && rows.clone().count() as u64 == edges;
    if counts_the_rows && has_rudy_shape(text) {
        return Ok(Format::Rudy);
    }
    let is_uniform = rows.clone().all(|row| row.words().count() == counts.len());
    let is_vertex = |word: &str| word.parse().is_ok_and(|vertex: u64| vertex <= vertices);
    let rival = if super::graph::metis::read(text, &mut Vec::new()).is_ok() {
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
        None => Ok(Format::Edges),
    }
}
