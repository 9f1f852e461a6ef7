//! Exact simplifications of a working copy, each with its way back.

mod cliques;
mod eliminate;
mod gather;
mod order;
mod permutation;
mod propagate;
mod reduce;
mod simplify_rows;
#[cfg(test)]
mod tests;
mod unmentioned;

use eliminate::Elimination;
use gather::gather;
pub(crate) use reduce::Reduction;
use simplify_rows::simplify_rows;

use crate::allowance::Allowance;
use crate::landscape::polynomial::factors::Factors;
use crate::landscape::polynomial::substitute::Substitution;
use crate::switches::{Switches, rewrite};
use crate::tuning::PROPAGATION_ROUNDS;

/// A polynomial on its way to being simpler.
pub(crate) struct Presolve {
    pub(crate) factors: Factors,
    pub(crate) way_back: WayBack,
}

#[derive(Default)]
pub(crate) struct WayBack(Vec<Step>);

enum Step {
    Substitute(Substitution),
    Eliminate(Elimination),
}

/// What the rules may use.
pub(crate) struct Means<'a, 'r> {
    pub(crate) switches: Switches<'a>,
    pub(crate) allowance: &'a mut Allowance<'r>,
    /// The cells that elimination may fill. `None` removes no choice that any feasible answer could
    /// make, so the next best answers stay within reach.
    pub(crate) most_cells: Option<usize>,
}

/// What one rule has taken away.
pub(crate) struct Removal {
    pub(crate) rule: &'static str,
    pub(crate) groups: usize,
    pub(crate) choices: usize,
}

type Rule = fn(&mut Presolve, &mut Means);

/// In the order in which they run. One without a name cannot be switched off.
const RULES: [(Option<&str>, Rule); 5] = [
    (Some(rewrite::UNUSED_CHOICES), Presolve::merge_unused_choices),
    (None, Presolve::gather_tables),
    (Some(rewrite::PROPAGATION), Presolve::propagate),
    (Some(rewrite::PERMUTATION), Presolve::align),
    (Some(rewrite::ELIMINATION), Presolve::eliminate),
];

impl Presolve {
    pub(crate) fn new(factors: Factors) -> Self {
        Self { factors, way_back: WayBack::default() }
    }

    /// Begins with `factors` under a `substitution`.
    pub(crate) fn substituted(factors: &Factors, substitution: Substitution) -> Self {
        let mut presolve = Self::new(substitution.apply(factors));
        presolve.tidy_after(substitution);
        presolve
    }

    /// Makes groups of the sets of bits that hard clauses allow one of. Returns how many sets have
    /// exactly one, and how many at most one.
    pub(crate) fn group_bits(&mut self, means: &mut Means) -> [usize; 2] {
        let factors = &mut self.factors;
        simplify_rows(factors);
        let is_worth_a_look = means.switches.allows(rewrite::ONE_HOT)
            && (!factors.rows.is_empty() || factors.list.iter().any(|it| it.is_hard()))
            && (means.allowance.afford(factors.pass_work()) || !factors.rows.is_empty());
        let found = if is_worth_a_look { cliques::cliques(factors) } else { None };
        let Some((substitution, counts)) = found else { return [0; 2] };
        self.substitute(substitution);
        counts
    }

    /// Applies the rules, as far as the allowance pays for.
    pub(crate) fn simplify(&mut self, means: &mut Means) -> Vec<Removal> {
        let choices = |sizes: &[u32]| sizes.iter().map(|&size| size as usize).sum::<usize>();
        let mut removals = Vec::new();
        for (rule, apply) in RULES {
            let before = (self.factors.sizes.len(), choices(&self.factors.sizes));
            if rule.is_none_or(|name| means.switches.allows(name)) {
                apply(self, means);
            }
            let (groups, choices) =
                (before.0 - self.factors.sizes.len(), before.1 - choices(&self.factors.sizes));
            if let (Some(rule), 1..) = (rule, choices) {
                removals.push(Removal { rule, groups, choices });
            }
        }
        removals
    }

    fn merge_unused_choices(&mut self, means: &mut Means) {
        if means.most_cells.is_some()
            && let Some(substitution) = unmentioned::merge_unmentioned(&self.factors)
        {
            self.substitute(substitution);
        }
    }

    fn gather_tables(&mut self, means: &mut Means) {
        if means.allowance.afford(self.factors.pass_work()) || !self.factors.rows.is_empty() {
            self.factors = gather(std::mem::take(&mut self.factors));
        }
    }

    fn propagate(&mut self, Means { allowance, .. }: &mut Means) {
        for _ in 0..PROPAGATION_ROUNDS {
            let pass = self.factors.pass_work();
            if allowance.left() < 3.0 * pass || !allowance.afford(pass) {
                return;
            }
            let Some(substitution) = propagate::propagate(&self.factors) else { return };
            allowance.afford(2.0 * pass);
            self.substitute(substitution);
        }
    }

    /// Gives groups that must all differ a row for each value, and aligns their choices. Without
    /// that their search would be lost, however short, so it asks for no allowance.
    fn align(&mut self, _: &mut Means) {
        permutation::pairs_to_rows(&mut self.factors);
        if let Some(substitution) = permutation::aligning(&self.factors) {
            self.substitute(substitution);
        }
    }

    fn eliminate(&mut self, Means { allowance, most_cells, .. }: &mut Means) {
        let (factors, Some(most_cells)) = (&mut self.factors, *most_cells) else { return };
        // It knows no rows. Finding an order takes about a pass, and so does restating what is left.
        if !factors.rows.is_empty() || !allowance.afford(2.0 * factors.pass_work()) {
            return;
        }
        let elimination = Elimination::new(factors, most_cells, allowance);
        if elimination.removed.is_empty() {
            return;
        }
        let (mut rest, mut stays) = (Substitution::default(), vec![true; factors.sizes.len()]);
        elimination.removed.iter().for_each(|&(group, _)| stays[group] = false);
        for (&size, stays) in factors.sizes.iter().zip(stays) {
            if stays { rest.keep_whole(size) } else { rest.keep(vec![0]) }
        }
        self.way_back.0.push(Step::Eliminate(elimination));
        self.substitute(rest);
    }

    fn substitute(&mut self, substitution: Substitution) {
        self.factors = substitution.apply(&self.factors);
        self.tidy_after(substitution);
    }

    fn tidy_after(&mut self, substitution: Substitution) {
        simplify_rows(&mut self.factors);
        self.factors = gather(std::mem::take(&mut self.factors));
        self.way_back.0.push(Step::Substitute(substitution));
    }
}

impl WayBack {
    pub(crate) fn restrict(&self, assignment: &[u32]) -> Vec<u32> {
        self.0.iter().fold(assignment.to_vec(), |assignment, step| match step {
            Step::Substitute(substitution) => substitution.restrict(&assignment),
            Step::Eliminate(_) => assignment,
        })
    }

    pub(crate) fn lift(&self, simplified: &[u32]) -> Vec<u32> {
        let mut assignment = simplified.to_vec();
        for step in self.0.iter().rev() {
            match step {
                Step::Substitute(substitution) => assignment = substitution.lift(&assignment),
                Step::Eliminate(elimination) => elimination.complete(&mut assignment),
            }
        }
        assignment
    }
}
