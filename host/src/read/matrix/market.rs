//! Matrix Market files.

use super::Matrix;
use crate::error::{Result, quoted};
use crate::instance::Names;
use crate::read::text::{Announced, Line, all_lines, header, lines};
use crate::{Number, limits};

struct Banner {
    is_dense: bool,
    is_pattern: bool,
    is_symmetric: bool,
    is_skew: bool,
}

/// Some collections write the banner with one `%`.
pub(in crate::read) fn is_banner(line: Line) -> bool {
    line.starts_with(&["%%MatrixMarket"]) || line.starts_with(&["%MatrixMarket"])
}

fn banner(line: Line) -> Result<Banner> {
    if !is_banner(line) || !line.words().nth(1).is_some_and(|it| it.eq_ignore_ascii_case("matrix"))
    {
        return Err(line.error("the file should begin `%%MatrixMarket matrix`"));
    }
    let mut tokens = line.tokens();
    tokens.nth(1);
    let mut one_of = |what: &str, known: &[&str]| {
        let word = tokens.word(what)?.to_ascii_lowercase();
        let cause = || {
            format!("{} is not {what} that polychoice reads: {}", quoted(&word), known.join(", "))
        };
        known.iter().position(|known| *known == word).ok_or_else(|| line.error(cause()))
    };
    let is_dense = one_of("a layout", &["array", "coordinate"])? == 0;
    let is_pattern =
        one_of("a field", &["pattern", "real", "integer", "double", "unsigned-integer"])? == 0;
    let symmetry = one_of("a symmetry", &["general", "skew-symmetric", "symmetric", "hermitian"])?;
    Ok(Banner { is_dense, is_pattern, is_symmetric: symmetry > 0, is_skew: symmetry == 1 })
}

pub(in crate::read) fn read(text: &str) -> Result<Matrix> {
    let mut non_blank = all_lines(text).filter(|line| !line.text.is_empty());
    let banner = banner(header(&mut non_blank, "%%MatrixMarket matrix")?)?;
    let mut lines = lines(text, &['%']);
    let header = header(&mut lines, "rows columns entries")?;
    let mut counts = header.tokens();
    let (order, columns) =
        (counts.quantity("rows", limits::GROUPS)?, counts.quantity("columns", limits::GROUPS)?);
    let mut matrix = header.locate(Matrix::new(order, columns))?;
    (matrix.names, matrix.is_pattern) = (Names::From(1), banner.is_pattern);
    matrix.is_mirrored = banner.is_symmetric && !banner.is_skew;
    let size = order as u64;
    let entries = match banner {
        Banner { is_dense: false, .. } => counts.quantity("entries", limits::ENTRIES),
        Banner { is_symmetric: true, .. } => limits::check(
            size * (size + 1) / 2 - size * u64::from(banner.is_skew),
            limits::ENTRIES,
            "entries",
        ),
        _ => limits::check(size * size, limits::ENTRIES, "entries"),
    };
    let mut entries = Announced::new(header, header.locate(entries)?, "entries");
    counts.end()?;

    let mut dense_cells = (0..order).flat_map(|column| {
        (if banner.is_symmetric { column + usize::from(banner.is_skew) } else { 0 }..order)
            .map(move |row| (row, column))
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
        line.locate(matrix.push(row, column, weight, line.number))?;
        if banner.is_skew {
            line.locate(matrix.push(column, row, -weight, line.number))?;
        }
    }
    entries.finish().map(|()| matrix)
}
