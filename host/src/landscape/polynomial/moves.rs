//! Improving an assignment group by group or region by region, and merging several.

use std::collections::BTreeMap;

use super::PolynomialLandscape;
use super::factors::Factor;
use super::substitute::{Image, Substitution};
use crate::Sense;
use crate::landscape::sets::Sets;

impl PolynomialLandscape {
    fn factors_of(&self, group: usize) -> impl Iterator<Item = &Factor> + Clone {
        self.incidence[group].iter().map(|&number| &self.factors.list[number as usize])
    }

    /// One pass: trials are local optima already, but for what `f32` cannot see.
    pub(super) fn improve_each_group(&self, assignment: &mut [u32]) {
        for group in 0..assignment.len() {
            self.factors.place_best(group, self.factors_of(group), assignment);
        }
    }

    /// Copies into `base` each region in which `donor` differs and is no worse.
    pub(super) fn copy_regions(&self, base: &mut [u32], donor: &[u32]) {
        let (mut is_seen, mut is_counted) =
            (vec![false; base.len()], vec![false; self.factors.list.len()]);
        let mut donor = donor.to_vec();
        let swap_if_no_worse =
            |groups: &[usize], factors: &[&Factor], kept: &mut [u32], offered: &[u32]| {
                let score =
                    |assignment: &[u32]| self.factors.score_of(factors.iter().copied(), assignment);
                let (before, old) =
                    (score(kept), groups.iter().map(|&group| kept[group]).collect::<Vec<_>>());
                groups.iter().for_each(|&group| kept[group] = offered[group]);
                if before.beats(&score(kept), Sense::Minimize) {
                    groups.iter().zip(old).for_each(|(&group, choice)| kept[group] = choice);
                }
            };
        // Groups that differ for no gain would only tie good regions to bad ones.
        for group in 0..base.len() {
            if base[group] != donor[group] {
                swap_if_no_worse(
                    &[group],
                    &self.factors_of(group).collect::<Vec<_>>(),
                    &mut donor,
                    base,
                );
            }
        }
        for root in 0..base.len() {
            let mut joins = |group: usize| {
                base[group] != donor[group] && !std::mem::replace(&mut is_seen[group], true)
            };
            let mut region: Vec<usize> = joins(root).then_some(root).into_iter().collect();
            let (mut touched, mut next) = (Vec::new(), 0);
            while let Some(&group) = region.get(next) {
                for number in self.incidence[group].iter().map(|&number| number as usize) {
                    if !std::mem::replace(&mut is_counted[number], true) {
                        touched.push(&self.factors.list[number]);
                        region.extend(
                            self.factors.list[number].mentions().filter(|&other| joins(other)),
                        );
                    }
                }
                next += 1;
            }
            swap_if_no_worse(&region, &touched, base, &donor);
        }
    }

    /// Neighbours that split the parents in the same way become one group, which picks a parent.
    /// A group on which all agree is fixed, unless it has two choices: those can flip together.
    pub(super) fn merging(&self, parents: &[&[u32]]) -> Substitution {
        let sizes = &self.factors.sizes;
        let (mut patterns, mut pattern_of, mut options) = (BTreeMap::new(), Vec::new(), Vec::new());
        for (group, &size) in sizes.iter().enumerate() {
            let mut choices: Vec<u32> = Vec::new();
            let mut rank = |choice: u32| {
                choices.iter().position(|&known| known == choice).unwrap_or_else(|| {
                    choices.push(choice);
                    choices.len() - 1
                })
            };
            let pattern: Vec<usize> = parents.iter().map(|parent| rank(parent[group])).collect();
            if size == 2 {
                rank(1 - parents[0][group]);
            }
            let next = patterns.len();
            pattern_of.push(*patterns.entry((pattern, choices.len())).or_insert(next));
            options.push(choices);
        }
        let (mut sets, mut last_with) =
            (Sets::singletons(sizes.len()), vec![(usize::MAX, 0); patterns.len()]);
        for (number, factor) in self.factors.list.iter().enumerate() {
            for group in factor.mentions() {
                let (earlier_factor, earlier) =
                    std::mem::replace(&mut last_with[pattern_of[group]], (number, group));
                if earlier_factor == number {
                    sets.join(earlier, group);
                }
            }
        }

        let mut merged = Substitution { sizes: Vec::new(), images: Vec::new() };
        for (group, choices) in options.into_iter().enumerate() {
            let image = match merged.images.get(sets.first(group)) {
                _ if choices.len() == 1 => Image::Fixed(choices[0]),
                Some(&Image::Follows { group, .. }) => Image::Follows { group, choices },
                _ => {
                    merged.sizes.push(choices.len() as u32);
                    Image::Follows { group: merged.sizes.len() as u32 - 1, choices }
                }
            };
            merged.images.push(image);
        }
        merged
    }
}
