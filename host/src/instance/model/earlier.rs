//! Planning again, from an earlier answer.

use super::{Expression, Group, Model};
use crate::error::{Result, ensure, quoted};
use crate::{Error, Literal};

impl Model {
    /// Notes the `choices` of an earlier answer, which need not cover every group. The search starts
    /// from them, and [`pin`](Self::pin) and [`changes`](Self::changes) refer to them.
    pub fn set_earlier(&mut self, choices: impl IntoIterator<Item = Literal>) -> Result<()> {
        self.earlier.resize(self.sizes.len(), None);
        for Literal { group, choice, negated } in choices {
            let exists = self.sizes.get(group as usize).is_some_and(|&size| choice < size);
            ensure!(exists, "the model has no choice {choice} in a group {group}");
            let name = || quoted(self.name_of(Group(group)));
            ensure!(
                !negated || self.sizes[group as usize] == 2,
                "a negation names no one choice of {}",
                name()
            );
            self.earlier[group as usize] = Some(if negated { 1 - choice } else { choice });
        }
        Ok(())
    }

    /// Holds `group` at its earlier choice.
    pub fn pin(&mut self, group: Group) -> Result<()> {
        let missing =
            || Error::new(format!("{} has no earlier choice", quoted(self.name_of(group))));
        let kept = self.earlier_choice(group).ok_or_else(missing)?;
        self.forbid_as(Some(format!("the pin of {}", quoted(self.name_of(group)))), [[!kept]])?;
        self.fixed.push(kept);
        Ok(())
    }

    /// How many groups make another choice than the earlier one. It can be a cost, a goal, or in a row.
    pub fn changes(&self) -> Expression {
        self.changes_among((0..self.earlier.len() as u32).map(Group))
    }

    /// The same for some `groups`. Those without an earlier choice do not count.
    pub fn changes_among(&self, groups: impl IntoIterator<Item = Group>) -> Expression {
        Expression::weighted(
            groups.into_iter().filter_map(|it| Some((1, !self.earlier_choice(it)?))),
        )
    }

    pub(crate) fn earlier_choice(&self, group: Group) -> Option<Literal> {
        Some(group.is((*self.earlier.get(group.index())?)?))
    }
}
