//! Edge lists, as networkx, scripts and spreadsheets write them.

use std::collections::HashMap;

use super::{Listing, Listings, agreed_weight, by_direction};
use crate::error::{Result, ensure, quoted};
use crate::instance::{Names, counted};
use crate::read::text::{Row, Table};
use crate::{Error, Graph, Number, limits, memory};

const END_HEADINGS: [(&str, &str); 12] = [
    ("source", "target"),
    ("source", "destination"),
    ("src", "dst"),
    ("src", "dest"),
    ("from", "to"),
    ("u", "v"),
    ("i", "j"),
    ("tail", "head"),
    ("start", "end"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("vertex1", "vertex2"),
];
const WEIGHT_HEADINGS: [&str; 6] = ["weight", "weights", "w", "cost", "value", "capacity"];

/// Which cells of a row hold what.
#[derive(Clone, Copy)]
struct Columns {
    ends: [usize; 2],
    weight: Option<usize>,
    width: usize,
}

impl Columns {
    fn plain(width: usize) -> Self {
        Self { ends: [0, 1], weight: (width > 2).then_some(2), width: width.clamp(2, 3) }
    }

    /// The columns that `row` names, if it is a header with well-known headings.
    fn named_by(row: &Row, table: &Table) -> Option<Self> {
        let headings: Vec<_> =
            row.cells.iter().map(|cell| cell.to_lowercase().replace([' ', '_'], "")).collect();
        let find = |name: &str| headings.iter().position(|heading| heading == name);
        let ends = END_HEADINGS.iter().find_map(|(from, to)| Some([find(from)?, find(to)?]))?;
        let only_other = (headings.len() == 3
            && ends == [0, 1]
            && !["type", "label", "id"].contains(&&*headings[2]))
        .then_some(2);
        let weight = WEIGHT_HEADINGS.into_iter().find_map(find).or(only_other);
        let is_data = row.cells.iter().any(|cell| table.is_number(cell));
        (!is_data).then_some(Self { ends, weight, width: headings.len() })
    }
}

/// The columns, and the number of title and header rows before the edges.
fn layout(table: &Table, warnings: &mut Vec<String>) -> (Columns, usize) {
    const MOST_PREAMBLE: usize = 3;
    let rows: Vec<Row> = table.rows().take(50).collect();
    let mut named = rows.iter().take(MOST_PREAMBLE).enumerate();
    if let Some(found) = named.find_map(|(at, row)| Some((Columns::named_by(row, table)?, at + 1)))
    {
        return found;
    }
    let Some(last) = rows.last() else { return (Columns::plain(2), 0) };
    let columns = Columns::plain(last.cells.len());
    let numeric_ends =
        |row: &Row| row.cells.iter().take(2).filter(|cell| table.is_number(cell)).count();
    let is_numbered = rows[rows.len() / 2..].iter().all(|row| numeric_ends(row) == 2);
    let is_preamble = |row: &&Row| match (&row.cells[..], is_numbered) {
        (_, true) => {
            !table.is_number(&row.cells[0])
                && (row.cells.len() != columns.width || numeric_ends(row) == 0)
        }
        ([_, _, third], _) => !table.is_number(third),
        (cells, _) => cells.len() != 2,
    };
    let preamble =
        rows[..rows.len() - 1].iter().take(MOST_PREAMBLE).take_while(is_preamble).count();
    for row in &rows[..preamble] {
        warnings.push(format!(
            "line {}: took {} for a title or header",
            row.line.number,
            quoted(row.line.text)
        ));
    }
    (columns, preamble)
}

/// Vertices in the order in which the file first names them.
#[derive(Default)]
struct Vertices(HashMap<String, usize>);

impl Vertices {
    fn index(&mut self, name: &str) -> Result<usize> {
        const BYTES_A_NAME: u64 = 200;
        ensure!(!name.is_empty(), "a vertex has no name");
        if let Some(&index) = self.0.get(name) {
            return Ok(index);
        }
        let index = limits::check(self.0.len(), limits::GROUPS, "vertices")?;
        if index == self.0.capacity() {
            memory::ensure(index as u64 * BYTES_A_NAME, "the names of the vertices")?;
        }
        self.0.insert(name.to_owned(), index);
        Ok(index)
    }

    fn into_names(self) -> Names {
        let mut names: Vec<_> = self.0.into_iter().collect();
        names.sort_unstable_by_key(|&(_, index)| index);
        Names::Listed(names.into_iter().map(|(name, _)| name).collect())
    }
}

pub(in crate::read) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Graph> {
    let table = Table::new(text);
    let (columns, preamble) = layout(&table, warnings);
    let rows = table.rows().skip(preamble);
    refuse_possible_thousands(&table, rows.clone(), columns)?;
    let (mut vertices, mut listings) = (Vertices::default(), Listings::default());
    for Row { line, cells } in rows {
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
    let mut graph = Graph::new(vertices.0.len())?;
    graph.names = vertices.into_names();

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
