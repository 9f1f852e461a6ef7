//! Point sets: rows of coordinates as text, or a NumPy array.

use npyz::{NpyFile, Order};

use super::text::{Row, Table};
use crate::error::{Result, ensure, quoted};
use crate::instance::counted;
use crate::{Error, Points, limits, memory};

pub(super) const NPY_MAGIC: &[u8] = b"\x93NUMPY";

pub(super) fn read_text(text: &str, warnings: &mut Vec<String>) -> Result<Points> {
    const MOST_HEADER_ROWS: usize = 3;
    let table = Table::new(text)?;
    let mut rows = table.rows().peekable();
    for _ in 0..MOST_HEADER_ROWS {
        let Some(header) = rows.next_if(|row| row.is_header || is_header(row, &table)) else {
            break;
        };
        if !header.is_header && header.cells.iter().any(|cell| table.is_number(cell)) {
            warnings.push(format!(
                "line {}: took {} for a header",
                header.line.number,
                quoted(header.line.text)
            ));
        }
    }
    if let Some(first) = rows.peek().filter(|row| row.line.number == 1 && row.line.text == "0,1") {
        warnings.push(format!(
            "line {}: took `0,1` for a point; if it numbers the columns, remove it",
            first.line.number
        ));
    }
    let (mut coordinates, mut first) = (Vec::new(), None);
    for Row { line, cells, .. } in rows {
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

pub(super) fn read_npy(bytes: &[u8]) -> Result<Points> {
    /// The header of a plain array has a dozen; deep nesting would make its parser crawl.
    const MOST_BRACKETS: usize = 12;
    let damaged = |cause| Error::new(format!("the NumPy file is damaged: {cause}"));
    let header =
        bytes.get(10..).unwrap_or_default().split(|&byte| byte == b'\n').next().unwrap_or_default();
    ensure!(
        header.iter().filter(|byte| b"([{".contains(byte)).count() <= MOST_BRACKETS,
        "the NumPy array is not of plain numbers"
    );
    let file = NpyFile::new(bytes).map_err(damaged)?;
    let (points, axes) = match *file.shape() {
        [points] => (points, 1),
        [points, axes] => (points, axes),
        ref shape => {
            return Err(Error::new(format!(
                "the array has the shape {shape:?}, not (points, dimensions)"
            )));
        }
    };
    let count =
        limits::check(u128::from(points) * u128::from(axes), limits::ENTRIES, "coordinates")?;
    ensure!(count <= bytes.len(), "the NumPy file is cut short: it announces {count} coordinates");
    memory::ensure(16 * count as u64, "the points")?;
    let (is_transposed, kind) = (file.order() == Order::Fortran, file.dtype().descr());
    let values: std::io::Result<Vec<f64>> =
        match file.try_data::<f64>().map_err(NpyFile::try_data::<f32>) {
            Ok(doubles) => doubles.collect(),
            Err(Ok(singles)) => singles.map(|single| single.map(f64::from)).collect(),
            Err(Err(_)) => {
                return Err(Error::new(format!("the array's type is {kind}"))
                    .help("save it as float64 or float32"));
            }
        };
    let values = values.map_err(damaged)?;
    let (points, axes) = (points as usize, axes as usize);
    let in_rows =
        |at: usize| values[if is_transposed { at % axes * points + at / axes } else { at }];
    Points::new((0..count).map(in_rows).collect(), axes)
}
