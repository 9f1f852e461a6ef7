//! Square matrices, as text, in Matrix Market, and as NumPy and SciPy save them.

pub(super) mod dense;
mod empty_cells;
pub(super) mod grid;
pub(super) mod market;
pub(super) mod sparse;
pub(super) mod text;

use super::quadratic::Quadratic;
use crate::error::{Result, ensure};
use crate::instance::{DenseDraft, Names};
use crate::{Group, Model, Number, ReadOptions, Vartype, limits, memory};

pub(super) struct Entry {
    pub(super) row: u32,
    pub(super) column: u32,
    /// 0 in a file without lines.
    pub(super) line: usize,
    pub(super) value: Number,
}

/// The entries that are not 0. Repeats add up.
pub(super) struct Matrix {
    pub(super) order: usize,
    pub(super) names: Names,
    pub(super) entries: Vec<Entry>,
    /// Whether each entry off the diagonal also stands for its mirror image.
    pub(super) is_mirrored: bool,
    /// Whether it only says which entries are not 0.
    pub(super) is_pattern: bool,
}

impl Matrix {
    fn new(rows: usize, columns: usize) -> Result<Self> {
        ensure!(rows == columns, "the matrix must be square, but it is {rows} by {columns}");
        let order = limits::check(rows, limits::GROUPS, "rows")?;
        Ok(Self {
            order,
            names: Names::From(0),
            entries: Vec::new(),
            is_mirrored: false,
            is_pattern: false,
        })
    }

    fn push(&mut self, row: usize, column: usize, value: Number, line: usize) -> Result<()> {
        ensure!(row.max(column) < self.order, "the entry ({row}, {column}) is outside the matrix");
        if value.checked()? != Number::ZERO {
            memory::reserve(&mut self.entries, 1, "the matrix")?;
            self.entries.push(Entry { row: row as u32, column: column as u32, line, value });
        }
        Ok(())
    }

    /// x'Qx. For spins, the diagonal is a constant.
    pub(super) fn into_model(self, options: &ReadOptions) -> Result<Quadratic> {
        Model::expect_variables(self.order)?;
        let (mut model, is_spin) =
            (Model::new(options.sense.unwrap_or_default()), options.vartype == Some(Vartype::Spin));
        let add = if is_spin { Model::add_spin } else { Model::add_binary };
        (0..self.order)
            .try_for_each(|index| add(&mut model, &self.names.get(index).to_string()).map(drop))?;
        let terms = self.entries.iter().map(|&Entry { row, column, value, .. }| {
            (row, column, if self.is_mirrored && row != column { value + value } else { value })
        });
        let is_constant = |&(row, column, _): &(u32, u32, Number)| is_spin && row == column;
        let dense = DenseDraft::new(self.order, self.entries.len()).and_then(|mut draft| {
            let mut others = terms.clone().filter(|term| !is_constant(term));
            others.try_for_each(|(row, column, value)| {
                draft.add(row as usize, column as usize, value)
            })?;
            Some(draft)
        });
        for (row, column, value) in terms.filter(|term| dense.is_none() || is_constant(term)) {
            let pair = [Group(row), Group(column)];
            match is_spin {
                true => model.add_spin_term(value, &pair, &[]),
                false => model.add_term(
                    value,
                    pair[usize::from(row == column)..].iter().map(|bit| bit.is(1)),
                ),
            }?;
        }
        Ok(match dense {
            Some(draft) => Quadratic::Dense(draft.finish(model, is_spin)),
            None => Quadratic::Terms(model),
        })
    }
}
