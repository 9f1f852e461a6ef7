//! Making a sheet cheaper to search. Every feasible answer keeps its cost.

use std::collections::BTreeMap;

use polychoice_core::chain::mending::Kind;

use super::sheet::{Role, Row, Sheet, Sum};

/// The most slots in one clique of conflicts, and the most that are weighed for it.
const LARGEST_CLIQUE: usize = 64;
const MOST_CANDIDATES: usize = 256;

impl Sheet {
    /// Returns whether each variable is still needed.
    pub(super) fn simplify(&mut self) -> Vec<bool> {
        self.cover_conflicts();
        let mut is_kept = vec![true; self.variables.len()];
        self.fold_slacks(&mut is_kept);
        self.rule_out_slots(&mut is_kept);
        self.join_switch_rows();
        is_kept
    }

    /// Makes a row of each of some cliques that hold all conflicts. A slot is then in far fewer rows.
    fn cover_conflicts(&mut self) {
        let mut neighbours =
            vec![Vec::new(); if self.conflicts.is_empty() { 0 } else { self.variables.len() }];
        for [one, other] in std::mem::take(&mut self.conflicts) {
            neighbours[one as usize].push((other, false));
            neighbours[other as usize].push((one, false));
        }
        for own in &mut neighbours {
            own.sort_unstable();
            own.dedup();
        }
        for slot in 0..neighbours.len() {
            for first in 0..neighbours[slot].len() {
                if neighbours[slot][first].1 {
                    continue;
                }
                // Each candidate has the number of its conflicts with the clique that are still open.
                let near = neighbours[slot][first..]
                    .iter()
                    .chain(&neighbours[slot][..first])
                    .take(MOST_CANDIDATES);
                let mut candidates: Vec<_> =
                    near.map(|&(other, is_covered)| (other, u32::from(!is_covered))).collect();
                let mut clique = vec![slot as u32];
                while clique.len() < LARGEST_CLIQUE
                    && let Some(&(next, 1..)) =
                        candidates.iter().min_by_key(|it| std::cmp::Reverse(it.1))
                {
                    clique.push(next);
                    let own = &neighbours[next as usize];
                    candidates.retain_mut(|(other, open)| {
                        let found = own.binary_search_by_key(other, |it| it.0);
                        found.inspect(|&at| *open += u32::from(!own[at].1)).is_ok()
                    });
                }
                for &member in &clique {
                    let own = &mut neighbours[member as usize];
                    for other in &clique {
                        own.binary_search_by_key(other, |it| it.0)
                            .into_iter()
                            .for_each(|at| own[at].1 = true);
                    }
                }
                self.add_row(&mut Sum::of(-1.0, clique.into_iter().map(|it| (it, 1.0))), Row::HARD);
            }
        }
    }

    /// A value that one row defines, and that only the objective sees, becomes that row's price.
    fn fold_slacks(&mut self, is_kept: &mut [bool]) {
        let (mut uses, mut definitions) = (vec![0u32; is_kept.len()], vec![0u32; is_kept.len()]);
        self.terms.iter().for_each(|term| uses[term.0 as usize] += 1);
        self.rows.iter().filter_map(|row| row.defines).for_each(|it| definitions[it as usize] += 1);
        for number in 0..self.rows.len() {
            let row = &self.rows[number];
            let Some(place) = row.defines.map(|it| it as usize) else { continue };
            let (variable, terms) = (self.variables[place], self.terms_of(row));
            let mut numbers = terms.iter().map(|term| term.1).chain([row.constant]);
            let is_linear = || !variable.is_whole || numbers.all(|it| it % row.step == 0.0);
            let is_alone = uses[place] == 0
                && definitions[place] == 1
                && row.step != 0.0
                && row.room < f64::MAX;
            if is_alone && (variable.cost == 0.0 || variable.cost > 0.0 && { is_linear }()) {
                let (price, room) = (variable.cost / row.step, row.room);
                let hard = Row { terms: row.terms.clone(), constant: row.constant, ..Row::HARD };
                self.rows[number] = if price > 0.0 {
                    Row { price, room, ..hard }
                } else {
                    Row { constant: hard.constant - room, ..hard }
                };
                is_kept[place] = false;
            }
        }
    }

    /// Drops the slots that break a row whatever the rest do, but never a group's last one.
    fn rule_out_slots(&mut self, is_kept: &mut [bool]) {
        let mut left: Vec<_> = self.groups.iter().map(ExactSizeIterator::len).collect();
        for row in self.rows.iter().filter(|row| row.step != 0.0) {
            let terms = self.terms_of(row);
            let spare = row.room - self.reach(row.constant, terms).0[0];
            for run in self.runs(terms).filter(|_| spare >= 0.0) {
                let (Some(group), [least, most]) =
                    (self.group_of(run[0].0), self.range_of_run(run))
                else {
                    continue;
                };
                for slot in self.groups[group as usize].clone().take_while(|_| most - least > spare)
                {
                    let weight =
                        run.binary_search_by_key(&slot, |it| it.0).map_or(0.0, |at| run[at].1);
                    if weight - least > spare
                        && left[group as usize] > 1
                        && std::mem::take(&mut is_kept[slot as usize])
                    {
                        left[group as usize] -= 1;
                    }
                }
            }
        }
    }

    /// The rows in which one slot turns a bit on become one row for that bit.
    fn join_switch_rows(&mut self) {
        let mut users = BTreeMap::<u32, Sum>::new();
        for row in std::mem::take(&mut self.rows) {
            match (self.terms_of(&row), row.defines) {
                (&[(slot, weight)], Some(bit))
                    if self.variables[bit as usize].role == Role::Derived(Kind::Bit)
                        && self.group_of(slot).is_some()
                        && row.constant == 0.0
                        && (0.0..=row.room).contains(&weight) =>
                {
                    users.entry(bit).or_default().terms.push((slot, 1.0))
                }
                _ => self.rows.push(row),
            }
        }
        for (bit, mut sum) in users {
            let room = sum.terms.len() as f64;
            self.add_row(&mut sum, Row { room, step: room, defines: Some(bit), ..Row::HARD });
        }
    }
}
