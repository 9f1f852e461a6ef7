//! Writing a model's formulas on a sheet.

use super::places::Scalar;
use super::sheet::Sum;
use super::writer::{Polynomial, Writer};
use crate::instance::{Formula, Operation};

impl Writer<'_> {
    pub(super) fn write_formula(&mut self, formula: &Formula) {
        let Scalar { variable, origin, sign } = self.places.derived[formula.number as usize];
        let mut polynomial = Polynomial::default();
        for row in &formula.rows {
            self.write_sum(row, &mut polynomial);
            if formula.operation != Operation::Breaks {
                let step = libm::exp10(row.places.into());
                polynomial.linear.constant -= origin * step;
                self.sheet.add_least(variable, &mut polynomial.linear, step);
                continue;
            }
            for (is_upper, side) in [(false, -1.0), (true, 1.0)] {
                let Some(bound) = row.bound(is_upper) else { continue };
                // A whole sum is within its bound where it is less than 1 beyond.
                let constant = if sign < 0.0 { 1.0 } else { -self.leeway(row, is_upper) };
                let mut beyond = Sum::of(constant - sign * side * bound as f64, []);
                beyond.add(sign * side, &polynomial.linear);
                self.sheet.add_switch(variable, &mut beyond);
            }
        }
    }
}
