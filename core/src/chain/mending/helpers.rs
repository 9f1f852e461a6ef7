//! What is listed between moves: the rows that are broken or paid for, and each row's *helpers*,
//! the entries whose variables can move so as to lower its sum.

use super::program::{Entry, NONE, Span};
use super::state::Mender;
use crate::chain::lists::Lenient;

impl Mender<'_> {
    /// A derived value is never raised at will.
    #[inline(always)]
    pub(super) fn helps(&self, variable: u32, weight: f64) -> bool {
        let value = self.values.at(variable);
        match weight > 0.0 {
            true => value > 0.0,
            false => variable < self.program.first_derived() && value < self.program.most(variable),
        }
    }

    /// The helper of `row` that has this `number`.
    #[inline(always)]
    pub(super) fn helper(&self, row: u32, number: u32) -> Entry {
        self.program.entries.at(self.helpers.at(self.program.rows.at(row).entries.0 + number))
    }

    /// Brings the lists up to date in the rows of `variable`.
    pub(super) fn relist(&mut self, variable: u32) {
        let (column, helps) =
            (self.program.column(variable), [-1.0, 1.0].map(|it| self.helps(variable, it)));
        for entry in column {
            let helps = if entry.weight > 0.0 { helps[1] } else { helps[0] };
            let (Span(first, _), count) =
                (self.program.rows.at(entry.index).entries, self.helper_counts.at(entry.index));
            let place = self.places.at(entry.twin);
            if helps != (place < first + count) {
                let count = if helps { count + 1 } else { count - 1 };
                let edge = first + count - u32::from(helps);
                let other = self.helpers.at(edge);
                self.helper_counts.put(entry.index, count);
                for (entry, place) in [(other, place), (entry.twin, edge)] {
                    self.helpers.put(place, entry);
                    self.places.put(entry, place);
                }
            }
            self.list_row(entry.index);
        }
        self.work += 3 * column.len() as u64;
    }

    #[inline(always)]
    pub(super) fn list_row(&mut self, number: u32) {
        let (row, sum) = (self.program.rows.at(number), self.sums.at(number));
        self.broken.include(number, sum > row.room && row.step != 0.0);
        if row.defines == NONE && row.price > 0.0 {
            self.paid.include(number, sum > 0.0);
        }
    }
}
