//! Integer variables, and terms in the values of groups.

use std::ops::RangeInclusive;

use super::{Amount, Factors, Group, Model, ValueTerms};
use crate::error::{Result, ensure, quoted};
use crate::instance::{Coding, Label};
use crate::{Error, Literal, Number, limits, memory};

impl Model {
    /// Adds a variable that takes a whole value in `range`: a group with a choice for each, of
    /// which there may be up to 2^32 - 1.
    pub fn add_integer(&mut self, name: &str, range: RangeInclusive<i64>) -> Result<Group> {
        ensure!(!range.is_empty(), "the range of {} is empty", quoted(name));
        let count = i128::from(*range.end()) - i128::from(*range.start()) + 1;
        ensure!(
            count <= limits::VALUES as i128,
            "the variable {} has {count} values, but the limit is {}",
            quoted(name),
            limits::VALUES
        );
        self.add_variable(name, count as usize, Coding::From(*range.start()))
    }

    /// Adds `weight` times the product of the values of `groups`, and of `literals`. The values
    /// must be whole numbers, as those of integers, bits and spins are.
    pub fn add_value_term(
        &mut self,
        weight: impl Into<Number>,
        groups: &[Group],
        literals: &[Literal],
    ) -> Result<()> {
        let weight = weight.into().checked()?;
        let (amounts, others) = self.split(groups);
        let terms = self.multiplied_out(&others)?;
        let size = self.size_of(&amounts)?;
        terms
            .iter()
            .try_for_each(|term| (weight * term.0.into() * size.into()).checked().map(drop))?;
        terms.into_iter().try_for_each(|(factor, choices)| {
            let (weight, literals) =
                (weight * factor.into(), choices.iter().chain(literals).copied());
            match amounts.is_empty() {
                true => self.add_term(weight, literals),
                false => self.value_terms.push(weight, literals, &amounts, &self.sizes),
            }
        })
    }

    /// A group of more than two choices whose values count up from the first.
    pub(crate) fn amount_of(&self, group: u32) -> Option<Amount> {
        match self.coding_of(Group(group)).ok()? {
            (Coding::Index, 3..) => Some(Amount::Integer { group, first: 0 }),
            (&Coding::From(first), 3..) => Some(Amount::Integer { group, first }),
            _ => None,
        }
    }

    /// Those of `groups` that stay factors, and those that are multiplied out.
    pub(super) fn split(&self, groups: &[Group]) -> (Vec<Amount>, Vec<Group>) {
        let (mut amounts, mut others) = (Vec::new(), Vec::new());
        for &group in groups {
            let derived = Some(u32::MAX - group.0).filter(|&it| (it as usize) < self.derived.len());
            match derived.map(Amount::Derived).or_else(|| self.amount_of(group.0)) {
                Some(amount) => amounts.push(amount),
                None => others.push(group),
            }
        }
        amounts.sort_unstable();
        (amounts, others)
    }

    /// The greatest magnitude of the product of the integers among `amounts`.
    pub(super) fn size_of(&self, amounts: &[Amount]) -> Result<i128> {
        let size = |amount: &Amount| match *amount {
            Amount::Integer { group, first } => {
                let last = i128::from(first) + i128::from(self.sizes[group as usize] - 1);
                last.max(-i128::from(first))
            }
            Amount::Derived(_) => 1,
        };
        let product = amounts.iter().try_fold(1, |product, it| size(it).checked_mul(product));
        product.ok_or_else(|| Error::new("a product of integers is too large"))
    }

    /// Whether any term has an integer or a derived value as a factor.
    pub(crate) fn has_amounts(&self) -> bool {
        self.value_terms.len() > 0 || self.rows.iter().any(|row| !row.amounts.is_empty())
    }

    /// The choices, and the terms that [`tabulated`](Self::tabulated) would add.
    pub(crate) fn tabulated_size(&self) -> f64 {
        let in_rows = self
            .rows
            .iter()
            .filter(|row| !row.amounts.is_empty())
            .flat_map(|row| row.value_terms());
        let all = self.value_terms.iter().map(|it| it.2).chain(in_rows.map(|it| it.2));
        let combinations = |amounts: Factors| {
            let mut groups = groups_of(amounts);
            groups.dedup();
            groups.iter().map(|it| f64::from(self.sizes[it.index()])).product::<f64>() - 1.0
        };
        all.map(combinations).chain(self.sizes.iter().map(|&it| f64::from(it))).sum()
    }

    /// The same model without slacks and with a term for each value of its integers, as the ODE and firmware take it.
    /// `None` if it is so already.
    pub(crate) fn tabulated(&self) -> Result<Option<Self>> {
        if let Some(plain) = self.without_slacks() {
            return Ok(Some(plain.tabulated()?.unwrap_or(plain)));
        }
        let obstacle =
            (!self.formulas.is_empty()).then(|| self.without_formulas().err().flatten()).flatten();
        if let Some(formula) =
            obstacle.map(|it| &self.derived[it as usize]).filter(|it| it.is_formula)
        {
            let name = if formula.name.contains(' ') {
                formula.name.clone()
            } else {
                quoted(&formula.name)
            };
            let cause = format!("{name} is a derived value here, which only the method auto takes");
            return Err(Error::unsupported(cause).help(
                "firmware and the other methods take `abs(a)` and `max(a, 0)` as costs, and conditions on one variable",
            ));
        }
        if let Some(derived) = self.derived.iter().find(|it| !it.is_formula) {
            let cause = format!(
                "the variable {} is derived, which only the method auto takes",
                quoted(&derived.name)
            );
            return Err(Error::unsupported(cause).help("declare it as an integer with bounds"));
        }
        if let Some(wide) =
            self.variables.iter().find(|it| self.sizes[it.group.index()] as usize > limits::CHOICES)
        {
            let (name, limit) = (quoted(&wide.name), limits::CHOICES);
            let cause = format!(
                "the variable {name} has more than {limit} values, which only the method auto takes"
            );
            return Err(Error::unsupported(cause));
        }
        if !self.has_amounts() {
            return Ok(None);
        }
        let mut model = Self { value_terms: ValueTerms::default(), ..self.clone() };
        for (weight, literals, amounts) in self.value_terms.iter() {
            for (factor, choices) in self.multiplied_out(&groups_of(amounts))? {
                model.add_term(weight * factor.into(), choices.iter().chain(literals).copied())?;
            }
        }
        for row in model.rows.iter_mut().filter(|row| !row.amounts.is_empty()) {
            *row =
                row.tabulated(&self.sizes, |amounts| self.multiplied_out(&groups_of(amounts)))?;
        }
        Ok(Some(model))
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

fn groups_of(amounts: Factors) -> Vec<Group> {
    let group =
        |amount| if let Amount::Integer { group, .. } = amount { Some(Group(group)) } else { None };
    amounts.iter().filter_map(group).collect()
}
