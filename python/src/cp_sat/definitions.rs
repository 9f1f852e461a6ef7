//! CP-SAT has a variable for each maximum, product and condition. Those that a statement computes from
//! the others are found here, so that they are never searched.

use std::collections::HashMap;

use super::statement::{Claim, Domain, Function, Range, Stated, Statement, Sum, is_magnitude};

/// Each use of a definition copies it. So a longer one stays a variable, as does a shorter one that is
/// a factor. Along a chain they would grow without end, so one may hold only so many for each of its own.
const MOST_TERMS: usize = 20_000;
const MOST_GROWTH: usize = 64;
const MOST_TERMS_OF_A_FACTOR: usize = 128;
/// An integer with more values cannot be a decision.
const WIDEST_DECISION: i128 = u32::MAX as i128;

/// The variable of a target that is that, or minus that, and a constant.
fn target_of(statement: &Statement) -> Option<usize> {
    match &statement.claim {
        Claim::Equal(Sum { terms, .. }, _) if statement.premises.is_empty() => match terms[..] {
            [(1 | -1, variable)] => Some(variable),
            _ => None,
        },
        _ => None,
    }
}

/// The values that the one variable of `target` can have, if that is within `range`.
fn reach_of(target: &Sum, range: Range) -> Range {
    let weight = target.terms[0].0;
    let ends = range.map(|it| it.saturating_sub(target.constant).saturating_mul(weight.signum()));
    let [least, most] = if weight < 0 { [ends[1], ends[0]] } else { ends };
    [least.saturating_add(weight.abs() - 1), most].map(|it| it.div_euclid(weight.abs()))
}

impl Stated {
    /// Each variable that is defined, and the number of its statement, after those that it needs.
    pub fn definitions(&mut self) -> Vec<(usize, usize)> {
        self.join_reifications();
        self.narrow_targets();
        self.solve_equations();
        let mut candidates = vec![None; self.names.len()];
        for (number, statement) in self.statements.iter().enumerate().rev() {
            target_of(statement).into_iter().for_each(|it| candidates[it] = Some(number));
        }
        let ordered = self.in_order(candidates);
        self.without_long_ones(ordered)
    }

    /// A claim under a literal, and the opposite claim under its negation, say what the literal is.
    fn join_reifications(&mut self) {
        let (mut halves, mut joined) = (HashMap::<_, usize>::new(), Vec::new());
        for (number, statement) in self.statements.iter().enumerate() {
            let (Claim::Within(domain), [premise]) = (&statement.claim, &statement.premises[..])
            else {
                continue;
            };
            let (sum, range) = (&statement.sums[0], statement.sums[0].range(&self.ranges));
            match halves.remove(&(sum, premise.clone().opposite(), domain.complement(range))) {
                Some(other) => joined.push((number, other, domain.within(range))),
                None => drop(halves.insert((sum, premise.clone(), domain.within(range)), number)),
            }
        }
        let mut is_kept = vec![true; self.statements.len()];
        for (number, other, domain) in joined {
            let statement = &mut self.statements[number];
            statement.claim = Claim::Equal(statement.premises.remove(0), Function::Truth(domain));
            is_kept[other] = false;
        }
        let mut is_kept = is_kept.into_iter();
        self.statements.retain(|_| is_kept.next().unwrap_or(true));
    }

    /// People give a target any domain that is wide enough, which matters if it stays a variable.
    fn narrow_targets(&mut self) {
        for Statement { claim, sums, premises, .. } in &self.statements {
            let (Claim::Equal(target, function), []) = (claim, &premises[..]) else { continue };
            let [(_, variable)] = target.terms[..] else { continue };
            let domain =
                self.domains[variable].within(reach_of(target, function.range(sums, &self.ranges)));
            if let Some(hull) = domain.hull() {
                (self.domains[variable], self.ranges[variable]) = (domain, hull);
            }
        }
    }

    /// An equation is taken to define the integer in it that was made last. A linear program keeps its
    /// rows, since the search finds what they define.
    fn solve_equations(&mut self) {
        if self.statements.iter().all(|it| it.as_row().is_some()) {
            return;
        }
        let mut is_open = Vec::from_iter(self.ranges.iter().map(|it| it[1] - it[0] > 1));
        self.statements.iter().filter_map(target_of).for_each(|it| is_open[it] = false);
        for statement in &mut self.statements {
            let Some((sum, [value, _])) = statement.as_row().filter(|it| it.1[0] == it.1[1]) else {
                continue;
            };
            let is_wide = |variable: usize| self.domains[variable].count() > WIDEST_DECISION;
            let open = sum.terms.iter().filter(|it| is_open[it.1]);
            let Some(&(weight @ (1 | -1), variable)) = open.max_by_key(|it| is_wide(it.1)) else {
                continue;
            };
            // Integers that add up to a constant are all alike.
            if is_wide(variable) || sum.terms.iter().any(|it| it.0.signum() != weight) {
                let others = sum.terms.iter().copied().filter(|it| it.1 != variable).collect();
                statement.sums = vec![-Sum { terms: others, constant: sum.constant - value }];
                let target = Sum { terms: vec![(weight, variable)], constant: 0 };
                (statement.claim, is_open[variable]) =
                    (Claim::Equal(target, Function::Identity), false);
            }
        }
    }

    /// Of those that need each other, one stays a variable.
    fn in_order(&self, mut candidates: Vec<Option<usize>>) -> Vec<(usize, usize)> {
        let (mut ordered, mut is_on_path) = (Vec::new(), vec![false; candidates.len()]);
        let needs = |number: usize| self.statements[number].sums.iter().flat_map(Sum::variables);
        for root in 0..candidates.len() {
            // Without recursion, since a chain of them may be long.
            let mut path = Vec::from_iter(candidates[root].take().map(|it| (root, it, needs(it))));
            is_on_path[root] = !path.is_empty();
            while let Some((variable, number, needed)) = path.last_mut() {
                match needed.next() {
                    Some(next) if !is_on_path[next] => {
                        is_on_path[next] = candidates[next].is_some();
                        path.extend(candidates[next].take().map(|it| (next, it, needs(it))));
                    }
                    in_a_ring => {
                        ordered.extend(in_a_ring.is_none().then_some((*variable, *number)));
                        is_on_path[*variable] = false;
                        path.pop();
                    }
                }
            }
        }
        ordered
    }

    fn without_long_ones(&self, mut ordered: Vec<(usize, usize)>) -> Vec<(usize, usize)> {
        let mut limits = vec![MOST_TERMS; self.names.len()];
        let is_product = |it: &&Statement| matches!(it.claim, Claim::Equal(_, Function::Product));
        for factor in self.statements.iter().filter(is_product).flat_map(|it| &it.sums) {
            factor.variables().for_each(|it| limits[it] = MOST_TERMS_OF_A_FACTOR);
        }
        let mut lengths = vec![1; self.names.len()];
        ordered.retain(|&(variable, number)| {
            let Statement { claim, sums, .. } = &self.statements[number];
            let length_of = |sum: &Sum| sum.variables().map(|it| lengths[it]).sum::<usize>().max(1);
            let parts = sums.iter().map(length_of);
            let length = match claim {
                // The magnitude of a sum, or its maximum with a constant, may be the sum itself.
                Claim::Equal(_, Function::Max)
                    if is_magnitude(sums)
                        || sums.iter().filter(|it| !it.terms.is_empty()).count() == 1 =>
                {
                    parts.max().unwrap_or(1)
                }
                Claim::Equal(_, Function::Max | Function::Truth(_)) => 1,
                Claim::Equal(_, Function::Product) => parts.fold(sums.len(), usize::saturating_mul),
                _ => parts.sum(),
            };
            let own: usize = sums.iter().map(|it| it.terms.len() + 1).sum();
            let is_wide = self.domains[variable].count() > WIDEST_DECISION;
            let is_kept = length
                <= if is_wide { MOST_TERMS } else { limits[variable].min(MOST_GROWTH * own) };
            lengths[variable] = if is_kept { length } else { 1 };
            is_kept
        });
        ordered
    }

    /// Narrows the range of a defined variable to that of its function. Returns what is left to demand of it.
    pub fn narrow(&mut self, variable: usize, number: usize) -> (Domain, Range) {
        let Statement { claim: Claim::Equal(target, function), sums, .. } =
            &self.statements[number]
        else {
            return (self.domains[variable].clone(), self.ranges[variable]);
        };
        let reach = reach_of(target, function.range(sums, &self.ranges));
        let domain = self.domains[variable].within(reach);
        self.ranges[variable] = domain.hull().unwrap_or(self.ranges[variable]);
        (domain, reach)
    }
}
