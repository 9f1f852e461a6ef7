//! Point sets: rows of coordinates as text, or a NumPy array.

use super::array::Array;
use super::text::{Row, Table};
use crate::error::{Result, ensure, quoted};
use crate::instance::counted;
use crate::{Number, Points, memory};

/// `may_be_pandas` says that the file is named as a table.
pub(super) fn read_text(
    text: &str,
    may_be_pandas: bool,
    warnings: &mut Vec<String>,
) -> Result<Points> {
    const MOST_HEADER_ROWS: usize = 3;
    let table = Table::new(text)?;
    let mut rows = table.rows().peekable();
    let mut has_id_heading = false;
    for _ in 0..MOST_HEADER_ROWS {
        let Some(header) = rows.next_if(|row| row.is_header || is_header(row, &table)) else {
            break;
        };
        has_id_heading = ["id", "index", "i", "n", "no", "point", "unnamed: 0"]
            .contains(&&*header.cells[0].to_lowercase());
        if !header.is_header && header.cells.iter().any(|cell| table.is_number(cell)) {
            warnings.push(format!(
                "line {}: took {} for a header",
                header.line.number,
                quoted(header.line.text)
            ));
        }
    }
    let numbers_columns = |row: &&Row| {
        row.line.number == 1
            && row.cells.iter().map(|it| &**it).eq(["0", "1"].into_iter().take(row.cells.len()))
    };
    if let Some(first) =
        rows.peek().filter(numbers_columns).filter(|_| may_be_pandas || table.is_delimited())
    {
        warnings.push(format!(
            "line 1: took {} for a point; if it is a header that numbers the columns, remove it",
            quoted(first.line.text)
        ));
    }
    let counts_from = |first: usize| {
        rows.clone()
            .zip(first..)
            .all(|(row, number)| row.cells.len() > 1 && row.cells[0] == number.to_string())
    };
    let has_ids =
        (has_id_heading || rows.clone().nth(2).is_some()) && (counts_from(0) || counts_from(1));
    if let Some(first) = rows.peek().filter(|_| has_ids && !has_id_heading) {
        warnings.push(format!("line {}: took the first column for row numbers", first.line.number));
    }
    let (mut coordinates, mut first) = (Vec::new(), None);
    for Row { line, mut cells, .. } in rows {
        cells.drain(..usize::from(has_ids));
        let (first_line, axes) = *first.get_or_insert((line.number, cells.len()));
        let mut add = || {
            let found = counted(cells.len(), "coordinate", "coordinates");
            ensure!(
                cells.len() == axes,
                "this point has {found}, but the one on line {first_line} has {axes}"
            );
            memory::reserve(&mut coordinates, axes, "the points")?;
            for cell in &cells {
                let x = table.number(cell)?.to_f64();
                ensure!(
                    (0.0..=1.0).contains(&x),
                    "the coordinate {} is outside [0, 1]",
                    quoted(cell)
                );
                coordinates.push(x);
            }
            Ok(())
        };
        line.locate(add())?;
    }
    Points::new(coordinates, first.map_or(1, |(_, axes)| axes))
}

/// Words, the column numbers that pandas writes, or the numbers of points and of dimensions.
fn is_header(row: &Row, table: &Table) -> bool {
    let whole: Vec<_> = (row.cells.iter()).filter_map(|cell| cell.parse::<usize>().ok()).collect();
    let names_columns = whole.iter().copied().eq(0..whole.len()) && whole.len() > 2;
    let gives_sizes = || {
        let later = || table.rows().filter(|other| other.line.number > row.line.number);
        let sizes = [later().count(), later().next().map_or(0, |first| first.cells.len())];
        sizes.iter().any(|&size| size > 1) && (whole == sizes || whole == [sizes[1], sizes[0]])
    };
    let is_coordinate = |cell: &str| table.is_number(cell) && cell.parse::<usize>().is_err();
    let numbers = row.cells.iter().filter(|cell| table.is_number(cell)).count();
    let starts_with_word =
        row.cells[0].starts_with(char::is_alphabetic) && !table.is_number(&row.cells[0]);
    let is_words = numbers == 0
        && !row
            .cells
            .iter()
            .any(|cell| cell.starts_with(|first: char| first.is_ascii_digit() || first == '.'));
    is_words
        || !row.cells.iter().any(|cell| is_coordinate(cell))
            && (starts_with_word || names_columns || whole.len() == 2 && gives_sizes())
}

pub(super) fn of_array(array: &Array) -> Result<Points> {
    let axes = match array.shape[..] {
        [_] => 1,
        [_, axes] => axes,
        ref shape => {
            return Err(crate::Error::new(format!(
                "the array has the shape {shape:?}, not (points, dimensions)"
            )));
        }
    };
    memory::ensure(16 * array.len() as u64, "the points")?;
    Points::new((0..array.len()).map(|at| array.get(at).to_f64()).collect(), axes)
}

/// Whether the first rows hold only coordinates, with fractions where an edge list has its vertices.
pub(super) fn has_shape(text: &str) -> bool {
    let Ok(table) = Table::new(text) else { return false };
    let coordinates = |row: Row| {
        row.cells
            .iter()
            .map(|cell| table.number(cell).ok().map(Number::to_f64))
            .collect::<Option<Vec<_>>>()
    };
    let rows: Vec<_> = table.rows().take(50).map(coordinates).skip_while(Option::is_none).collect();
    rows.iter()
        .all(|row| row.as_ref().is_some_and(|row| row.iter().all(|x| (0.0..=1.0).contains(x))))
        && rows.iter().flatten().any(|row| row.iter().take(2).any(|x| x.fract() != 0.0))
}
