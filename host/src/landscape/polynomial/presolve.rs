//! All exact simplifications of a polynomial, and the way back.

use super::cliques::cliques;
use super::eliminate::Elimination;
use super::factors::Factors;
use super::gather::gather;
use super::permutation::{aligning, pairs_to_rows};
use super::propagate::propagate;
use super::simplify_rows::simplify_rows;
use super::substitute::{Image, Substitution};
use super::unmentioned::merge_unmentioned;
use crate::allowance::Allowance;

/// Each round can uncover more, as tables shrink and add up.
const MOST_ROUNDS: usize = 8;

enum Step {
    Substitute(Substitution),
    Eliminate(Elimination),
}

#[derive(Default)]
pub(crate) struct Presolve(Vec<Step>);

impl Presolve {
    /// Makes groups of the sets of bits that hard clauses allow one of. Also returns how many sets
    /// have exactly one, and how many at most one.
    pub(crate) fn group_bits(
        &mut self,
        mut factors: Factors,
        allowance: &mut Allowance,
    ) -> (Factors, [usize; 2]) {
        simplify_rows(&mut factors);
        let is_worth_a_look = (!factors.rows.is_empty()
            || factors.list.iter().any(|it| it.is_hard()))
            && (allowance.afford(factors.pass_work()) || !factors.rows.is_empty());
        match is_worth_a_look.then(|| cliques(&factors)).flatten() {
            Some((substitution, counts)) => (self.substitute(&factors, substitution), counts),
            None => (factors, [0; 2]),
        }
    }

    /// Simplifies `factors` as far as `allowance` pays for. Elimination may fill `most_cells`;
    /// `None` removes no choice that any feasible answer could make, so the next best answers stay
    /// within reach.
    pub(crate) fn run(
        &mut self,
        mut factors: Factors,
        most_cells: Option<usize>,
        allowance: &mut Allowance,
    ) -> Factors {
        if let Some(substitution) = most_cells.and_then(|_| merge_unmentioned(&factors)) {
            factors = self.substitute(&factors, substitution);
        }
        if allowance.afford(factors.pass_work()) || !factors.rows.is_empty() {
            factors = gather(factors);
        }
        for _ in 0..MOST_ROUNDS {
            let pass = factors.pass_work();
            let found = (allowance.left() >= 3.0 * pass && allowance.afford(pass))
                .then(|| propagate(&factors));
            let Some(substitution) = found.flatten() else { break };
            allowance.afford(2.0 * pass);
            factors = self.substitute(&factors, substitution);
        }
        // Without it, a permutation's search would be lost, however short.
        factors = self.align(factors);
        // Elimination knows no rows.
        let most_cells = most_cells.filter(|_| factors.rows.is_empty());
        // Finding an order takes about a pass, and so does restating what is left.
        let Some(most_cells) = most_cells.filter(|_| allowance.afford(2.0 * factors.pass_work()))
        else {
            return factors;
        };
        let elimination = Elimination::new(&mut factors, most_cells, allowance);
        if elimination.removed.is_empty() {
            return factors;
        }
        let mut rest =
            Substitution { sizes: Vec::new(), images: vec![Image::Same(0); factors.sizes.len()] };
        elimination.removed.iter().for_each(|&(group, _)| rest.images[group] = Image::Fixed(0));
        for (image, &size) in rest.images.iter_mut().zip(&factors.sizes) {
            if let Image::Same(group) = image {
                *group = rest.sizes.len() as u32;
                rest.sizes.push(size);
            }
        }
        self.0.push(Step::Eliminate(elimination));
        self.substitute(&factors, rest)
    }

    pub(super) fn substitute(&mut self, factors: &Factors, substitution: Substitution) -> Factors {
        let mut substituted = substitution.apply(factors);
        simplify_rows(&mut substituted);
        self.0.push(Step::Substitute(substitution));
        gather(substituted)
    }

    /// Gives groups that must all differ a row for each value, and aligns their choices.
    fn align(&mut self, mut factors: Factors) -> Factors {
        pairs_to_rows(&mut factors);
        match aligning(&factors) {
            Some(substitution) => self.substitute(&factors, substitution),
            None => factors,
        }
    }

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
