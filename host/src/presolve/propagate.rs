//! What hard constraints settle before any search: choices that no feasible answer makes, and
//! groups whose choice follows from another's.

use crate::landscape::polynomial::FORBIDDEN;
use crate::landscape::polynomial::factors::{Factor, Factors, for_each_cell};
use crate::landscape::polynomial::substitute::{Image, Substitution};

/// Each pass spreads what is ruled out by at least one more table.
const MOST_PASSES: usize = 20;

/// A substitution that keeps every feasible answer; `None` if it would change nothing.
pub(super) fn propagate(factors: &Factors) -> Option<Substitution> {
    let hard: Vec<(&[u32], &[f64])> = (factors.list.iter())
        .filter_map(|factor| match factor {
            Factor::Table { scope, cells } if cells.contains(&FORBIDDEN) => {
                Some((&scope[..], &cells[..]))
            }
            _ => None,
        })
        .collect();
    let possible = possible_choices(&factors.sizes, &hard);
    let leaders = leaders(factors, &hard, &possible);

    let mut substitution = Substitution::default();
    for (group, choices) in possible.iter().enumerate() {
        let size = factors.sizes[group];
        match choices.len() {
            2.. if leaders[group].is_some() => substitution.keep(vec![0]),
            count @ 2.. if count == size as usize => substitution.keep_whole(size),
            _ => substitution.keep(choices.clone()),
        }
    }
    for (follower, led) in leaders.into_iter().enumerate() {
        if let Some((leader, choices)) = led
            && let Image::Same(group) | Image::Follows { group, .. } = substitution.images[leader]
        {
            substitution.images[follower] = Image::Follows { group, choices };
        }
    }
    (substitution.sizes != factors.sizes).then_some(substitution)
}

/// The choices of each group that every table supports. A group is never left without one: an
/// infeasible model still gets a best attempt.
fn possible_choices(sizes: &[u32], hard: &[(&[u32], &[f64])]) -> Vec<Vec<u32>> {
    let mut is_possible: Vec<Vec<bool>> =
        sizes.iter().map(|&size| vec![true; size as usize]).collect();
    let mut assignment = vec![0; sizes.len()];
    for _ in 0..MOST_PASSES {
        let mut changed = false;
        for &(scope, cells) in hard {
            let mut supported: Vec<_> =
                scope.iter().map(|&group| vec![false; sizes[group as usize] as usize]).collect();
            let mut cells = cells.iter();
            for_each_cell(scope, sizes, &mut assignment, |at| {
                let choices =
                    || scope.iter().map(|&group| (group as usize, at[group as usize] as usize));
                if cells.next() != Some(&FORBIDDEN)
                    && choices().all(|(group, choice)| is_possible[group][choice])
                {
                    choices()
                        .zip(&mut supported)
                        .for_each(|((_, choice), supported)| supported[choice] = true);
                }
            });
            for (&group, supported) in
                scope.iter().zip(supported).filter(|(_, supported)| supported.contains(&true))
            {
                changed |= is_possible[group as usize] != supported;
                is_possible[group as usize] = supported;
            }
        }
        if !changed {
            break;
        }
    }
    is_possible
        .iter()
        .map(|flags| (0..).zip(flags).filter(|it| *it.1).map(|it| it.0).collect())
        .collect()
}

/// For each group that another one determines: that leader, and the follower's choice for each of
/// the leader's possible ones. Single changes could never move either of such a pair.
fn leaders(
    factors: &Factors,
    hard: &[(&[u32], &[f64])],
    possible: &[Vec<u32>],
) -> Vec<Option<(usize, Vec<u32>)>> {
    let mut leaders = vec![None; possible.len()];
    let mut must_stay = vec![false; possible.len()];
    for factor in factors
        .list
        .iter()
        .filter(|factor| matches!(factor, Factor::Allowed { .. } | Factor::Spins { .. }))
    {
        factor.groups().into_iter().for_each(|group| must_stay[group as usize] = true);
    }
    for &(scope, cells) in hard {
        let &[first, second] = scope else { continue };
        let (first, second, width) =
            (first as usize, second as usize, factors.sizes[second as usize] as usize);
        for (leader, follower, strides) in
            [(first, second, (width, 1)), (second, first, (1, width))]
        {
            let is_free = |group: usize| leaders[group].is_none() && possible[group].len() > 1;
            let only_partner = |&led: &u32| {
                let is_allowed = |choice: &&u32| {
                    cells[led as usize * strides.0 + **choice as usize * strides.1] != FORBIDDEN
                };
                let mut partners = possible[follower].iter().filter(is_allowed);
                partners.next().copied().filter(|_| partners.next().is_none())
            };
            if is_free(leader)
                && is_free(follower)
                && !must_stay[follower]
                && let Some(choices) = possible[leader].iter().map(only_partner).collect()
            {
                leaders[follower] = Some((leader, choices));
                must_stay[leader] = true;
            }
        }
    }
    leaders
}
