//! Edge lists, as networkx, scripts and spreadsheets write them.

use super::columns::{Columns, layout};
use super::named::NamedGraph;
use crate::error::{Result, quoted};
use crate::instance::counted;
use crate::read::text::{Row, Table, attributes, join_quoted_lines};
use crate::{Error, Graph};

pub(in crate::read) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Graph> {
    let text = join_quoted_lines(text)?;
    let table = Table::new(&text)?;
    let (columns, preamble) = layout(&table, warnings);
    let rows = table.rows().skip(preamble);
    refuse_possible_thousands(&table, rows.clone(), columns)?;
    warnings.extend(
        rows.clone().next().and_then(|row| unused_attribute(row.attributes?, row.line.number)),
    );
    let mut graph = NamedGraph::default();
    for Row { line, cells, attributes, .. } in rows {
        let (found, width) = (cells.len(), columns.width);
        let needed = columns.ends.into_iter().chain(columns.weight).max().unwrap_or(0) + 1;
        if !(needed..=width).contains(&found) || attributes.is_some() && found != 3 {
            let error = line.error(format!(
                "this row has {}, but an edge has {width}",
                counted(found, "cell", "cells")
            ));
            return Err(match found > width && !table.is_delimited() {
                true => error.help("if a name holds a space, quote it or separate the cells by tabs; for an adjacency list, give --format adjlist"),
                false => error,
            });
        }
        let weight = line.locate(columns.weight.map(|at| table.number(&cells[at])).transpose())?;
        line.locate(graph.edge(columns.ends.map(|at| &*cells[at]), weight, line.number))?;
    }
    graph.finish(warnings)
}

/// The warning for an edge that has numbers among its attributes, but none called `weight`.
pub(super) fn unused_attribute(dictionary: &str, line: usize) -> Option<String> {
    attributes(dictionary).all(|it| !it.0.eq_ignore_ascii_case("weight")).then_some(())?;
    let (key, _) = attributes(dictionary).find(|it| it.1.parse::<f64>().is_ok())?;
    Some(super::no_weight(key, line))
}

/// Outside a semicolon file, weights that all look like `1,250` could be thousands.
fn refuse_possible_thousands<'a>(
    table: &Table,
    rows: impl Iterator<Item = Row<'a>> + Clone,
    columns: Columns,
) -> Result<()> {
    let Some(at) = columns.weight.filter(|_| table.has_decimal_commas() && !table.has_semicolons())
    else {
        return Ok(());
    };
    let mut with_commas =
        rows.filter(|row| row.cells.get(at).is_some_and(|cell| cell.contains(',')));
    match with_commas.clone().next() {
        Some(first) if with_commas.all(|row| Table::may_be_thousands(&row.cells[at])) => {
            Err(Error::new(format!(
                "the comma in {} may mark decimals or thousands",
                quoted(&first.cells[at])
            ))
            .at_line(first.line.number)
            .help("write decimals with a point, and no thousands separators"))
        }
        _ => Ok(()),
    }
}
