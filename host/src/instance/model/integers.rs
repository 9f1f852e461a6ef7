//! Integer variables, and terms in the values of groups.

use std::ops::RangeInclusive;

use super::{Group, Model};
use crate::error::{Result, ensure, quoted};
use crate::instance::{Coding, Label};
use crate::{Error, Literal, Number, limits, memory};

impl Model {
    /// Adds a variable that takes a whole value in `range`: a group with a choice for each.
    pub fn add_integer(&mut self, name: &str, range: RangeInclusive<i64>) -> Result<Group> {
        ensure!(!range.is_empty(), "the range of {} is empty", quoted(name));
        let count = i128::from(*range.end()) - i128::from(*range.start()) + 1;
        ensure!(
            count <= limits::CHOICES as i128,
            "the variable {} has {count} values, but the limit is {}",
            quoted(name),
            limits::CHOICES
        );
        self.add_variable(name, count as usize, Coding::From(*range.start()))
    }

    /// Adds `weight` times the product of the values of `groups`, and of `literals`. The values
    /// must be whole numbers, as those of integers, bits and spins are. It takes room for each
    /// combination of them.
    pub fn add_value_term(
        &mut self,
        weight: impl Into<Number>,
        groups: &[Group],
        literals: &[Literal],
    ) -> Result<()> {
        let weight = weight.into().checked()?;
        let terms = self.multiplied_out(groups)?;
        terms.iter().try_for_each(|term| (weight * term.0.into()).checked().map(drop))?;
        terms.into_iter().try_for_each(|(factor, choices)| {
            self.add_term(weight * factor.into(), choices.iter().chain(literals).copied())
        })
    }

    /// The product of the values of `groups`, for each combination in which it is not 0.
    pub(super) fn multiplied_out(&self, groups: &[Group]) -> Result<Vec<(i128, Vec<Literal>)>> {
        const BYTES_A_COMBINATION: u64 = 200;
        let (mut groups, mut terms) = (groups.to_vec(), vec![(1i128, Vec::new())]);
        groups.sort_unstable();
        for same in groups.chunk_by(PartialEq::eq) {
            let (coding, size) = self.coding_of(same[0])?;
            let count = limits::check(
                terms.len() as u64 * u64::from(size),
                limits::COMBINATIONS,
                "combinations of values in one product",
            )?;
            if count > 1 << 16 {
                memory::ensure(count as u64 * BYTES_A_COMBINATION, "a product of integers")?;
            }
            let mut longer = Vec::new();
            for choice in 0..size {
                let Label::Number(value) = coding.label(choice) else {
                    return Err(Error::new(format!(
                        "the choice {} is no whole number",
                        quoted(&coding.label(choice).to_string())
                    )));
                };
                for (factor, literals) in terms.iter().filter(|_| value != 0) {
                    let product = i128::from(value)
                        .checked_pow(same.len() as u32)
                        .and_then(|it| it.checked_mul(*factor));
                    let product =
                        product.ok_or_else(|| Error::new("a product of integers is too large"))?;
                    longer.push((product, [literals, &[same[0].is(choice)][..]].concat()));
                }
            }
            terms = longer;
        }
        Ok(terms)
    }
}
