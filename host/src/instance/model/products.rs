//! Lists of literals, laid end to end.

use crate::error::{Result, ensure};
use crate::{Literal, limits, memory};

#[derive(Clone, Debug, Default)]
pub(crate) struct Products {
    ends: Vec<u32>,
    literals: Vec<Literal>,
}

impl Products {
    /// Adds a product of literals about groups of these `sizes`, or changes nothing.
    pub(crate) fn push(
        &mut self,
        literals: impl IntoIterator<Item = Literal>,
        sizes: &[u32],
    ) -> Result<()> {
        memory::reserve(&mut self.ends, 1, "the terms")?;
        limits::check(self.ends.len() + 1, limits::ENTRIES, "terms")?;
        let added =
            literals.into_iter().try_for_each(|literal @ Literal { group, choice, .. }| {
                let exists = sizes.get(group as usize).is_some_and(|&size| choice < size);
                ensure!(exists, "the model has no choice {choice} in a group {group}");
                limits::check(self.literals.len() + 1, limits::ENTRIES, "literals")?;
                memory::reserve(&mut self.literals, 1, "the terms")?;
                self.literals.push(literal);
                Ok(())
            });
        self.ends.push(self.literals.len() as u32);
        added.inspect_err(|_| self.pop())
    }

    pub(super) fn pop(&mut self) {
        self.ends.pop();
        self.literals.truncate(self.ends.last().map_or(0, |&end| end as usize));
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn literal_count(&self) -> usize {
        self.literals.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &[Literal] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.literals[start as usize..self.ends[index] as usize]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[Literal]> + Clone {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| &self.literals[start as usize..end as usize])
    }
}
