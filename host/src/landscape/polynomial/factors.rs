//! A polynomial as a list of factors in double precision, always to be minimised.

use polychoice_core::Score;

use crate::{Literal, Sense};

/// The cost of what a hard constraint rules out.
pub(super) const FORBIDDEN: f64 = f64::INFINITY;

#[derive(Clone, Debug)]
pub(super) enum Factor {
    Product {
        literals: Vec<Literal>,
        cost: f64,
    },
    /// The last group changes fastest.
    Table {
        scope: Vec<u32>,
        cells: Vec<f64>,
    },
    /// The only tuples that are not forbidden, end to end.
    Allowed {
        scope: Vec<u32>,
        tuples: Vec<u32>,
    },
}

#[derive(Clone, Debug, Default)]
pub(super) struct Factors {
    pub(super) sizes: Vec<u32>,
    pub(super) list: Vec<Factor>,
    /// Kept apart, so that a large one does not swamp differences between answers.
    pub(super) constant: f64,
}

impl Factor {
    /// Its groups, perhaps with repeats.
    pub(super) fn mentions(&self) -> impl Iterator<Item = usize> {
        let (literals, scope): (&[Literal], &[u32]) = match self {
            Self::Product { literals, .. } => (literals, &[]),
            Self::Table { scope, .. } | Self::Allowed { scope, .. } => (&[], scope),
        };
        literals
            .iter()
            .map(|literal| literal.group)
            .chain(scope.iter().copied())
            .map(|group| group as usize)
    }

    /// Its groups, in order and each once.
    pub(super) fn groups(&self) -> Vec<u32> {
        let mut groups: Vec<_> = self.mentions().map(|group| group as u32).collect();
        groups.sort_unstable();
        groups.dedup();
        groups
    }

    #[inline]
    pub(super) fn cost(&self, sizes: &[u32], assignment: &[u32]) -> f64 {
        match self {
            Self::Product { literals, cost }
                if literals.iter().all(|literal| literal.holds(assignment)) =>
            {
                *cost
            }
            Self::Product { .. } => 0.0,
            Self::Table { scope, cells } => cells[cell_index(scope, sizes, assignment)],
            Self::Allowed { scope, tuples } => {
                let is_made = |tuple: &[u32]| {
                    tuple
                        .iter()
                        .zip(scope)
                        .all(|(&choice, &group)| assignment[group as usize] == choice)
                };
                if tuples.chunks(scope.len()).any(is_made) { 0.0 } else { FORBIDDEN }
            }
        }
    }
}

impl Factors {
    pub(super) fn score_of<'f>(
        &self,
        factors: impl IntoIterator<Item = &'f Factor>,
        assignment: &[u32],
    ) -> Score<f64> {
        factors.into_iter().fold(Score::default(), |sum, factor| {
            match factor.cost(&self.sizes, assignment) {
                FORBIDDEN => Score { violations: sum.violations + 1, ..sum },
                cost => Score { value: sum.value + cost, ..sum },
            }
        })
    }

    /// Gives `group` the choice that suits `factors` best; it keeps its own in a tie.
    pub(super) fn place_best<'f>(
        &self,
        group: usize,
        factors: impl Iterator<Item = &'f Factor> + Clone,
        assignment: &mut [u32],
    ) {
        let mut best = (assignment[group], self.score_of(factors.clone(), assignment));
        for choice in 0..self.sizes[group] {
            assignment[group] = choice;
            let score = self.score_of(factors.clone(), assignment);
            if score.beats(&best.1, Sense::Minimize) {
                best = (choice, score);
            }
        }
        assignment[group] = best.0;
    }

    /// The numbers of the factors that each group is in.
    pub(super) fn incidence(&self) -> Vec<Vec<u32>> {
        let mut incidence = vec![Vec::new(); self.sizes.len()];
        for (factor, number) in self.list.iter().zip(0..) {
            factor.groups().into_iter().for_each(|group| incidence[group as usize].push(number));
        }
        incidence
    }
}

#[inline]
pub(super) fn cell_index(scope: &[u32], sizes: &[u32], assignment: &[u32]) -> usize {
    scope.iter().fold(0, |cell, &group| {
        cell * sizes[group as usize] as usize + assignment[group as usize] as usize
    })
}

/// The number of combinations of the choices of `scope`; it saturates.
pub(super) fn cell_count(scope: &[u32], sizes: &[u32]) -> usize {
    scope
        .iter()
        .fold(1, |count: usize, &group| count.saturating_mul(sizes[group as usize] as usize))
}

/// Puts each combination of the choices of `scope` into `assignment`, in the order of a table's
/// cells, and calls `visit`.
pub(super) fn for_each_cell(
    scope: &[u32],
    sizes: &[u32],
    assignment: &mut [u32],
    mut visit: impl FnMut(&mut [u32]),
) {
    scope.iter().for_each(|&group| assignment[group as usize] = 0);
    loop {
        visit(assignment);
        let advances = |&group: &u32| {
            let choice = &mut assignment[group as usize];
            *choice = if *choice + 1 < sizes[group as usize] { *choice + 1 } else { 0 };
            *choice != 0
        };
        if !scope.iter().rev().any(advances) {
            return;
        }
    }
}
