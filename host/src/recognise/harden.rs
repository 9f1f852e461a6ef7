//! Soft terms that no good answer pays, as in a cover written with penalties.

use crate::allowance::Allowance;
use crate::{Literal, Model};

/// Hard terms take more work than soft ones, which pays only if this share of the terms turns hard.
const LEAST_SHARE: f64 = 0.9;
const WORK_A_LITERAL: f64 = 12.0;

/// A model of bits with each term forbidden that one flip ends at no loss, whatever the other bits
/// are, and the number of those terms. An optimum is among the answers that are left, with its
/// value. `None` if many terms are not like that.
pub(crate) fn hardened(model: &Model, allowance: &mut Allowance) -> Option<(Model, usize)> {
    let is_plain = model.tables.is_empty() && model.spin_terms.factors.len() == 0;
    (is_plain && model.sizes.iter().all(|&size| size == 2)).then_some(())?;
    let sign = -super::sign_of(model);
    let costs = || model.terms.iter().zip(model.weights.iter().map(|it| sign * it.to_f64()));
    // A term that names a bit twice may not be what it seems.
    let is_joint = |literals: &[Literal]| literals.iter().any(|it| it.group != literals[0].group);
    let (mut joint, mut rewards) = (0.0, 0.0);
    for (_, cost) in costs().filter(|it| is_joint(it.0)) {
        (joint, rewards) = (joint + 1.0, rewards + f64::from(cost < 0.0));
        (rewards <= (1.0 - LEAST_SHARE) * model.terms.len() as f64).then_some(())?;
    }
    allowance.charge(WORK_A_LITERAL * model.terms.literal_count() as f64);

    // For each literal, the most that ending it can cost. A flip that would begin a joint term is
    // never relied on, so forbidden terms cannot stand in each other's way.
    let side = |it: &Literal| 2 * it.group as usize + (it.choice ^ u32::from(it.negated)) as usize;
    let mut risks = vec![0.0; 2 * model.sizes.len()];
    for (literals, cost) in costs().chain(model.forbidden.iter().map(|it| (it, f64::INFINITY))) {
        let risk = if cost > 0.0 && is_joint(literals) { f64::INFINITY } else { cost.abs() };
        literals.iter().for_each(|it| risks[side(it) ^ usize::from(cost > 0.0)] += risk);
    }
    let is_avoided = |&(literals, cost): &(&[Literal], f64)| {
        is_joint(literals) && cost > 0.0 && literals.iter().any(|it| risks[side(it)] <= cost)
    };
    let count = costs().filter(is_avoided).count();
    (count > 0 && count as f64 >= LEAST_SHARE * joint).then_some(())?;
    let mut hard = model.constraints_alone();
    for (term, weight) in costs().zip(model.weights.iter()) {
        let literals = term.0.iter().copied();
        if is_avoided(&term) { hard.forbid(literals) } else { hard.add_term(weight, literals) }
            .ok()?;
    }
    Some((hard, count))
}
