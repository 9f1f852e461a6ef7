//! Matrix Market files, as adjacency matrices.

use super::{Listings, agreed_weight, numbered_graph};
use crate::error::{Result, quoted};
use crate::read::text::{Announced, Line, all_lines, header, lines};
use crate::{Graph, Number, limits};

struct Banner {
    is_dense: bool,
    is_pattern: bool,
    is_symmetric: bool,
}

fn banner(line: Line) -> Result<Banner> {
    if !line.starts_with(&["%%MatrixMarket", "matrix"]) {
        return Err(line.error("the file should begin `%%MatrixMarket matrix`"));
    }
    let mut tokens = line.tokens();
    tokens.nth(1);
    let mut one_of = |what: &str, known: &[&str]| {
        let word = tokens.word(what)?.to_ascii_lowercase();
        let cause = || {
            format!("{} is not {what} that a graph can have: {}", quoted(&word), known.join(", "))
        };
        known.iter().position(|known| *known == word).ok_or_else(|| line.error(cause()))
    };
    Ok(Banner {
        is_dense: one_of("a layout", &["array", "coordinate"])? == 0,
        is_pattern: one_of("a field", &["pattern", "real", "integer", "double"])? == 0,
        is_symmetric: one_of("a symmetry", &["general", "symmetric", "hermitian"])? > 0,
    })
}

pub(in crate::read) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Graph> {
    let mut non_blank = all_lines(text).filter(|line| !line.text.is_empty());
    let banner = banner(header(&mut non_blank, "%%MatrixMarket matrix")?)?;
    let mut lines = lines(text, &['%']);
    let header = header(&mut lines, "rows columns entries")?;
    let mut counts = header.tokens();
    let (order, columns) =
        (counts.quantity("rows", limits::GROUPS)?, counts.quantity("columns", limits::GROUPS)?);
    if order != columns {
        return Err(header.error(format!(
            "an adjacency matrix is square, but this one is {order} by {columns}"
        )));
    }
    let size = order as u64;
    let entries = match banner {
        Banner { is_dense: false, .. } => counts.quantity("entries", limits::ENTRIES),
        Banner { is_symmetric: true, .. } => {
            limits::check(size * (size + 1) / 2, limits::ENTRIES, "entries")
        }
        _ => limits::check(size * size, limits::ENTRIES, "entries"),
    };
    let mut entries = Announced::new(header, header.locate(entries)?, "entries");
    counts.end()?;

    let mut graph = header.locate(numbered_graph(order))?;
    let mut listings = Listings::default();
    let mut dense_cells = (0..order).flat_map(|column| {
        (if banner.is_symmetric { column } else { 0 }..order).map(move |row| (row, column))
    });
    for line in lines {
        entries.count(line.number)?;
        let mut tokens = line.tokens();
        let (row, column) = match banner.is_dense {
            true => dense_cells.next().unwrap_or_default(),
            false => (tokens.index("row", 1..order + 1)?, tokens.index("column", 1..order + 1)?),
        };
        let weight = if banner.is_pattern { Number::ONE } else { tokens.number("a value")? };
        tokens.end()?;
        if weight != Number::ZERO {
            line.locate(listings.push(row, column, weight, line.number))?;
        }
    }
    entries.finish()?;
    listings.merge_into(&mut graph, warnings, |listings| match banner.is_pattern {
        true => Ok(Number::ONE),
        false => agreed_weight(listings),
    })?;
    Ok(graph)
}
