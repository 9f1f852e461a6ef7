//! The numbers by which a file calls its variables, which may have gaps.

use std::collections::{BTreeSet, HashMap};

use crate::Group;

/// Those below this are looked up in a table.
const SMALL: usize = 1 << 22;

#[derive(Default)]
pub(super) struct Labels {
    is_used: Vec<bool>,
    large: BTreeSet<usize>,
}

impl Labels {
    #[inline]
    pub(super) fn insert(&mut self, label: usize) {
        if label >= SMALL {
            self.large.insert(label);
            return;
        }
        if label >= self.is_used.len() {
            self.is_used.resize(label + 1, false);
        }
        self.is_used[label] = true;
    }

    /// In increasing order.
    pub(super) fn iter(&self) -> impl Iterator<Item = usize> {
        let small = (0..self.is_used.len()).filter(|&label| self.is_used[label]);
        small.chain(self.large.iter().copied())
    }

    /// The group of each label, which is its place in that order.
    pub(super) fn numbered(&self) -> impl Fn(usize) -> Group + use<> {
        let (mut small, mut large) = (vec![0; self.is_used.len()], HashMap::new());
        for (label, place) in self.iter().zip(0..) {
            *small.get_mut(label).unwrap_or_else(|| large.entry(label).or_default()) = place;
        }
        move |label| Group(*small.get(label).unwrap_or_else(|| &large[&label]))
    }
}
