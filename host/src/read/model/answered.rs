//! Keeping room in a program's model for the answer that is to be checked against it.
//!
//! Reading drops the values that the rows rule out, and makes groups of one-hot rows. An answer
//! that breaks those rows could then not even be stated, let alone be told what it breaks.

use super::domains::Domain;
use super::program::Program;
use crate::limits;

/// The value of each column, where the answer gives one.
pub(super) struct Answered(Vec<Option<f64>>);

impl Answered {
    pub(super) fn of(program: &Program, answer: &[(String, f64)]) -> Self {
        let mut values = vec![None; program.columns.len()];
        for (name, value) in answer {
            program.find(name).into_iter().for_each(|column| values[column] = Some(*value));
        }
        Self(values)
    }

    /// Widens the domain of each integer to its value, if its declared bounds allow that.
    pub(super) fn widen(&self, program: &Program, domains: &mut [Domain]) {
        for ((column, domain), value) in program.columns.iter().zip(domains).zip(&self.0) {
            let is_allowed = |value: &f64| {
                column.is_integer
                    && value.fract() == 0.0
                    && (column.lower..=column.upper).contains(value)
            };
            let Some(value) = value.filter(is_allowed).map(|it| it as i64) else { continue };
            let (least, most) = match *domain {
                Domain::Bit([zero, one]) => (i64::from(!zero), i64::from(one)),
                Domain::Integer(least, most) => (least, most),
                Domain::Constant(_) | Domain::Derived(_) => continue,
            };
            *domain = match (least.min(value), most.max(value)) {
                (least @ 0.., most @ ..=1) => Domain::Bit([least == 0, most == 1]),
                (least, most) if most.abs_diff(least) < limits::VALUES as u64 => {
                    Domain::Integer(least, most)
                }
                _ => continue,
            };
        }
    }

    /// Whether just one of the `members` of a group is 1, or none if that is allowed.
    pub(super) fn keeps(&self, members: &[usize], or_none: bool) -> bool {
        let ones = members.iter().map(|&member| self.0[member]).sum::<Option<f64>>();
        ones.is_none_or(|ones| ones == 1.0 || ones == 0.0 && or_none)
    }
}
