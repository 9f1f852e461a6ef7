//! Bounds that no optimum needs to pass, for integers that have none.

use super::program::Program;
use crate::Sense;

/// Each pass can bound one more link of a chain.
const MOST_PASSES: usize = 10;
/// More than doubles and rounded numbers can lose, as a share of a row's size.
const ERROR: f64 = 1e-6;

/// An integer that costs more as it rises need never be above the most that any row asks of it, and
/// the other way round. Only the `bounds` of those that `is_wide` change.
pub(super) fn bound_by_costs(
    program: &Program,
    is_wide: impl Fn([f64; 2]) -> bool,
    bounds: &mut [[f64; 2]],
) {
    // Whether anything but linear rows may gain if a variable falls, and if it rises.
    let mut gains = vec![[false; 2]; bounds.len()];
    let sign = if program.sense == Sense::Maximize { 1.0 } else { -1.0 };
    for (term, _) in &program.objective {
        match term.factors[..] {
            [(variable, false)] => {
                gains[variable][usize::from(sign * term.weight.to_f64() > 0.0)] = true
            }
            _ => term.factors.iter().for_each(|factor| gains[factor.0] = [true; 2]),
        }
    }
    let mut limits = Vec::new();
    for row in &program.constraints {
        let Some((constant, terms)) = row.linear() else {
            row.terms
                .iter()
                .flat_map(|term| &term.factors)
                .for_each(|factor| gains[factor.0] = [true; 2]);
            continue;
        };
        for (sign, bound) in [(1.0, row.demand.upper), (-1.0, row.demand.lower)] {
            let terms = || {
                Vec::from_iter(terms.iter().map(|(&variable, it)| (variable, sign * it.to_f64())))
            };
            limits
                .extend(bound.map(|bound| (terms(), sign * (bound.to_f64() - constant.to_f64()))));
        }
    }
    for _ in 0..MOST_PASSES {
        // The least and the greatest value at which a variable meets each row that it helps.
        let mut needs = vec![[f64::INFINITY, f64::NEG_INFINITY]; bounds.len()];
        for (terms, bound) in &limits {
            let most = |&(variable, weight): &(usize, f64)| {
                weight * bounds[variable][usize::from(weight > 0.0)]
            };
            let finite = terms.iter().map(most).filter(|it| it.is_finite());
            let (count, sum, size) = finite
                .fold((0, 0.0, bound.abs()), |(count, sum, size), it| {
                    (count + 1, sum + it, size + it.abs())
                });
            for term @ &(variable, weight) in terms.iter().filter(|term| term.1 != 0.0) {
                let own = Some(most(term)).filter(|it| it.is_finite());
                let excess = match count + usize::from(own.is_none()) == terms.len() {
                    true => sum - own.unwrap_or(0.0) - bound + ERROR * size,
                    false => f64::INFINITY,
                };
                let [least, most] = &mut needs[variable];
                match weight < 0.0 {
                    true => *most = most.max((excess / -weight).ceil()),
                    false => *least = least.min((excess / -weight).floor()),
                }
            }
        }
        let mut has_changed = false;
        for (variable, own) in bounds
            .iter_mut()
            .enumerate()
            .filter(|it| program.columns[it.0].is_integer && is_wide(*it.1))
        {
            let ([least, most], before) = (needs[variable], *own);
            if !gains[variable][1] && most.max(own[0]).is_finite() {
                own[1] = own[1].min(most.max(own[0]));
            } else if !gains[variable][0] && least.min(own[1]).is_finite() {
                own[0] = own[0].max(least.min(own[1]));
            }
            has_changed |= *own != before;
        }
        if !has_changed {
            return;
        }
    }
}
