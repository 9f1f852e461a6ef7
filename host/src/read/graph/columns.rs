//! Which columns of an edge list hold what, and where its edges begin.

use crate::error::quoted;
use crate::read::text::{Row, Table};

const END_HEADINGS: [(&str, &str); 15] = [
    ("name1", "name2"),
    ("id1", "id2"),
    ("fromnodeid", "tonodeid"),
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
pub(super) struct Columns {
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<usize>,
    pub(super) width: usize,
}

impl Columns {
    fn plain(width: usize) -> Self {
        Self { ends: [0, 1], weight: (width > 2).then_some(2), width: width.clamp(2, 3) }
    }

    /// The columns that `row` names, if it is a header with well-known headings.
    fn named_by(
        row: &Row,
        next: Option<&Row>,
        table: &Table,
        warnings: &mut Vec<String>,
    ) -> Option<Self> {
        let headings: Vec<_> =
            row.cells.iter().map(|cell| cell.to_lowercase().replace([' ', '_'], "")).collect();
        let find = |name: &str| headings.iter().position(|heading| heading == name);
        let ends = END_HEADINGS.iter().find_map(|(from, to)| Some([find(from)?, find(to)?]))?;
        if row.cells.iter().any(|cell| table.is_number(cell)) {
            return None;
        }
        let holds_number = |&column: &usize| {
            next.and_then(|row| row.cells.get(column)).is_some_and(|cell| table.is_number(cell))
        };
        let others: Vec<_> = (0..headings.len())
            .filter(|column| !ends.contains(column) && headings[*column] != "id")
            .filter(holds_number)
            .collect();
        let weight = WEIGHT_HEADINGS.into_iter().find_map(find).or_else(|| {
            let taken = match others[..] {
                [] => return None,
                [only] => format!("took {} for the weight", quoted(&row.cells[only])),
                _ => "all weights are 1".into(),
            };
            warnings
                .push(format!("line {}: no column is called `weight`; {taken}", row.line.number));
            others.first().copied().filter(|_| others.len() == 1)
        });
        Some(Self { ends, weight, width: headings.len() })
    }
}

/// The columns, and the number of title and header rows before the edges.
pub(super) fn layout(table: &Table, warnings: &mut Vec<String>) -> (Columns, usize) {
    const MOST_PREAMBLE: usize = 3;
    let rows: Vec<Row> = table.rows().take(50).collect();
    for (at, row) in rows.iter().take(MOST_PREAMBLE).enumerate() {
        if let Some(columns) = Columns::named_by(row, rows.get(at + 1), table, warnings) {
            return (columns, at + 1);
        }
    }
    let Some(last) = rows.last() else { return (Columns::plain(2), 0) };
    let columns = Columns::plain(last.cells.len());
    let numeric_ends =
        |row: &Row| row.cells.iter().take(2).filter(|cell| table.is_number(cell)).count();
    let is_numbered = rows[rows.len() / 2..].iter().all(|row| numeric_ends(row) == 2);
    let is_preamble = |row: &&Row| match (&row.cells[..], is_numbered) {
        _ if row.is_header => true,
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
    // Over named vertices without weights, any other header looks just like an edge.
    let first = &rows[preamble];
    let recurs = || {
        table
            .rows()
            .skip(preamble + 1)
            .any(|row| row.cells.iter().any(|cell| first.cells.contains(cell)))
    };
    if preamble == 0
        && rows.len() > 2
        && table.is_delimited()
        && !is_numbered
        && columns.width == 2
        && !recurs()
    {
        let (line, text) = (first.line.number, quoted(first.line.text));
        warnings.push(format!(
            "line {line}: took {text} for an edge; if it is a header, make it `source,target`"
        ));
    }
    (columns, preamble)
}
