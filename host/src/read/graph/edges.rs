//! Edge lists, as networkx, scripts and spreadsheets write them.

use std::collections::HashMap;

use super::columns::{Columns, layout};
use super::{Listing, Listings, agreed_weight, by_direction};
use crate::error::{Result, ensure, quoted};
use crate::instance::{Names, counted};
use crate::read::text::{Row, Table};
use crate::{Error, Graph, Number, limits, memory};

/// Vertices in the order in which the file first names them.
#[derive(Default)]
struct Vertices {
    names: Vec<String>,
    numbers: HashMap<String, usize>,
}

impl Vertices {
    fn index(&mut self, name: &str) -> Result<usize> {
        const BYTES_A_NAME: u64 = 200;
        ensure!(!name.is_empty(), "a vertex has no name");
        // `2`, `2.0` and `2.000e+00` are one vertex.
        let whole = name.contains('.').then(|| name.parse()).and_then(|number| match number {
            Ok(Number::Integer(whole)) => Some(whole.to_string()),
            _ => None,
        });
        let key = whole.as_deref().unwrap_or(name);
        if let Some(&index) = self.numbers.get(key) {
            return Ok(index);
        }
        let index = limits::check(self.names.len(), limits::GROUPS, "vertices")?;
        if index == self.numbers.capacity() {
            memory::ensure(index as u64 * BYTES_A_NAME, "the names of the vertices")?;
        }
        self.numbers.insert(key.to_owned(), index);
        self.names.push(name.to_owned());
        Ok(index)
    }
}

pub(in crate::read) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Graph> {
    let table = Table::new(text)?;
    let (columns, preamble) = layout(&table, warnings);
    let rows = table.rows().skip(preamble);
    refuse_possible_thousands(&table, rows.clone(), columns)?;
    let (mut vertices, mut listings) = (Vertices::default(), Listings::default());
    for Row { line, cells, .. } in rows {
        let mut add = || {
            let (found, width) = (cells.len(), columns.width);
            let needed = columns.ends.into_iter().chain(columns.weight).max().unwrap_or(0) + 1;
            ensure!(
                (needed..=width).contains(&found),
                "this row has {}, but an edge has {width}",
                counted(found, "cell", "cells")
            );
            let [u, v] = [
                vertices.index(&cells[columns.ends[0]])?,
                vertices.index(&cells[columns.ends[1]])?,
            ];
            let weight =
                columns.weight.map_or(Ok(Number::ONE), |at| table.number(&cells[at])?.checked())?;
            listings.push(u, v, weight, line.number)
        };
        line.locate(add())?;
    }
    let mut graph = Graph::new(vertices.names.len())?;
    graph.names = Names::Listed(vertices.names);

    let is_mirrored =
        |pair: &[Listing]| matches!(by_direction(pair), [Some(up), Some(down)] if up == down);
    let repeats = listings.by_pair().filter(|pair| pair.len() > 1).count();
    let all_mirrored = listings.by_pair().all(is_mirrored);
    let is_weighted = columns.weight.is_some();
    if repeats > 0 {
        let taken = if is_weighted && !all_mirrored {
            "their weights were added"
        } else {
            "each counts once"
        };
        warnings.push(format!(
            "{} listed more than once; {taken}",
            counted(repeats, "edge is", "edges are")
        ));
    }
    listings.merge_into(&mut graph, warnings, |pair| match (is_weighted, all_mirrored) {
        (false, _) => Ok(Number::ONE),
        (true, true) => agreed_weight(pair),
        (true, false) => Ok(pair.iter().map(|listing| listing.weight).sum()),
    })?;
    Ok(graph)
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
