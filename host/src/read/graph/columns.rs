//! Which columns of an edge list hold what, and where its edges begin.

use crate::error::quoted;
use crate::read::text::{Line, Row, Table};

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

/// Whether `row` is what pandas writes above columns without names.
fn numbers_columns(row: &Row) -> bool {
    row.cells.len() > 1
        && row.cells.iter().zip(0..).all(|(cell, number)| *cell == number.to_string())
}

/// What is taken for edges or for comments, but could be something else.
fn doubts(table: &Table, rows: &[Row], has_row_numbers: bool) -> Vec<String> {
    let (first, mut doubts) = (&rows[0], Vec::new());
    let is_numbered = |row: &Row| table.is_number(&row.cells[0]);
    if table.is_delimited()
        && !first.is_header
        && first.attributes.is_none()
        && numbers_columns(first)
        && rows[1..].iter().any(is_numbered)
    {
        let (line, text) = (first.line.number, quoted(first.line.text));
        doubts.push(format!("line {line}: took {text} for an edge; if it is pandas' header that numbers the columns, remove it"));
    }
    let is_path = rows.windows(2).all(|two| two[0].cells.get(1) == two[1].cells.first());
    if has_row_numbers && first.cells.len() == 3 && !is_path {
        doubts.push(format!(
            "line {}: took the first column for vertices; if it holds row numbers, remove it",
            first.line.number
        ));
    }
    let is_heading = |line: &Line| {
        END_HEADINGS.iter().any(|it| {
            line.text[1..].to_lowercase().split([',', ';', '\t', ' ']).take(2).eq([it.0, it.1])
        })
    };
    let width = rows[rows.len() - 1].cells.len() - usize::from(first.attributes.is_some());
    if let Some(line) = table.comment_like_a_row(width).filter(|line| !is_heading(line)) {
        doubts.push(format!(
            "line {}: took {} for a comment; if it is an edge, put its names in quotes",
            line.number,
            quoted(line.text)
        ));
    }
    doubts
}

/// The columns, and the number of title and header rows before the edges.
pub(super) fn layout(table: &Table, warnings: &mut Vec<String>) -> (Columns, usize) {
    const MOST_PREAMBLE: usize = 3;
    let rows: Vec<Row> = table.rows().take(50).collect();
    for (at, row) in rows.iter().take(MOST_PREAMBLE).enumerate() {
        // A title is narrower than the header; a row as wide is an edge.
        let may_head = rows[..at]
            .iter()
            .all(|above| above.cells.len() < row.cells.len() || above.cells.len() > 2);
        if let Some(columns) =
            may_head.then(|| Columns::named_by(row, rows.get(at + 1), table, warnings)).flatten()
        {
            let names_vertex =
                |other: Row| other.cells.iter().take(2).any(|cell| row.cells.contains(cell));
            if row.cells.len() > 2 || !table.rows().skip(at + 1).any(names_vertex) {
                return (columns, at + 1);
            }
            let is_header = row.cells[0].eq_ignore_ascii_case("source")
                && row.cells[1].eq_ignore_ascii_case("target");
            let taken = if is_header {
                "a header, though it names a vertex"
            } else {
                "an edge and not a header, since it names a vertex"
            };
            warnings.push(format!(
                "line {}: took {} for {taken}",
                row.line.number,
                quoted(row.line.text)
            ));
            return (
                if is_header { columns } else { Columns::plain(2) },
                at + usize::from(is_header),
            );
        }
    }
    let Some(last) = rows.last() else { return (Columns::plain(2), 0) };
    let is_numbering = |first: usize| {
        (rows.iter().zip(first..)).all(|(row, number)| row.cells[0] == number.to_string())
    };
    let has_row_numbers =
        rows.len() > 1 && table.is_delimited() && (is_numbering(0) || is_numbering(1));
    if has_row_numbers
        && rows.iter().all(|row| {
            row.cells.len() == 4 || row.cells.len() == 3 && !table.is_number(&row.cells[2])
        })
    {
        warnings
            .push(format!("line {}: took the first column for row numbers", rows[0].line.number));
        return (
            Columns {
                ends: [1, 2],
                weight: (last.cells.len() == 4).then_some(3),
                width: last.cells.len(),
            },
            0,
        );
    }
    let as_wide =
        |row: &&Row| rows.iter().filter(|other| other.cells.len() == row.cells.len()).count();
    let columns = Columns::plain(rows.iter().max_by_key(as_wide).unwrap_or(last).cells.len());
    warnings.extend(doubts(table, &rows, has_row_numbers));
    let numeric_ends =
        |row: &Row| row.cells.iter().take(2).filter(|cell| table.is_number(cell)).count();
    let is_numbered = rows[rows.len() / 2..].iter().all(|row| numeric_ends(row) == 2);
    let has_point_zero =
        rows.iter().any(|row| row.cells.get(2).is_some_and(|it| it.ends_with(".0")));
    let is_preamble = |row: &&Row| match (&row.cells[..], is_numbered) {
        _ if row.is_header => true,
        _ if row.attributes.is_some() => false,
        // pandas writes a point in each weight of a column of reals, but none in its header.
        ([_, _, _], _)
            if numbers_columns(row)
                && has_point_zero
                && rows[1..]
                    .iter()
                    .all(|it| it.cells.get(2).is_some_and(|it| it.contains('.'))) =>
        {
            true
        }
        (_, false)
            if row.line.number == rows[0].line.number
                && numbers_columns(row)
                && rows[1..].iter().all(|it| numeric_ends(it) == 0) =>
        {
            true
        }
        // A name with a space makes a row too long, but leaves its weight last.
        ([_, _, _, .., last], _)
            if table.is_number(last) && !table.is_delimited() && !is_numbered =>
        {
            false
        }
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
