//! Products of spins that a file has multiplied out into products of bits.

use std::collections::BTreeMap;

use crate::allowance::Allowance;
use crate::{Group, Model, Number};

const HIGHEST_DEGREE: usize = 6;
/// The work of adding one product of spins to the others.
const WORK_A_PRODUCT: f64 = 120.0;

/// The objective of `model` times the returned factor, in products of spins; `None` unless that
/// leaves fewer terms of three factors or more.
pub(crate) fn spin_basis(model: &Model, allowance: &mut Allowance) -> Option<(Model, f64)> {
    let degree = model.terms.iter().map(<[_]>::len).max()?;
    let is_over_bits = model.sizes.iter().all(|&size| size == 2)
        && model.tables.len() + model.spin_terms.factors.len() == 0
        && (3..=HIGHEST_DEGREE).contains(&degree);
    let products =
        || model.terms.iter().map(|literals| f64::from(1 << literals.len())).sum::<f64>();
    (is_over_bits && may_cancel(model, degree) && allowance.afford(WORK_A_PRODUCT * products()))
        .then_some(())?;

    let mut weights = BTreeMap::<[u32; HIGHEST_DEGREE], Number>::new();
    for (literals, weight) in model.terms.iter().zip(model.weights.iter()) {
        // A literal is half of 1 plus or minus its spin; the factor keeps integers whole.
        let share = weight * Number::from(1 << (degree - literals.len()));
        for subset in 0..1u32 << literals.len() {
            let (mut spins, mut share) = ([u32::MAX; HIGHEST_DEGREE], share);
            for (place, literal) in literals.iter().enumerate().filter(|it| subset >> it.0 & 1 == 1)
            {
                share = if (literal.choice == 1) == literal.negated { -share } else { share };
                match spins.iter_mut().find(|spin| **spin == literal.group) {
                    Some(squared) => *squared = u32::MAX,
                    None => spins[place] = literal.group,
                }
            }
            spins.sort_unstable();
            let sum = weights.entry(spins).or_default();
            *sum = *sum + share;
        }
    }
    weights.retain(|_, weight| *weight != Number::ZERO);
    let higher = weights.keys().filter(|spins| spins[2] != u32::MAX).count();
    (higher < model.terms.iter().filter(|literals| literals.len() > 2).count()).then_some(())?;

    let mut restated = model.constraints_alone();
    for (spins, weight) in weights {
        let spins: Vec<_> = spins.into_iter().filter(|&spin| spin != u32::MAX).map(Group).collect();
        restated.add_spin_term(weight, &spins, &[]).ok()?;
    }
    Some((restated, f64::from(1 << degree)))
}

/// The longest terms stay as they are, so a model that has little else, all over different groups,
/// cannot gain.
fn may_cancel(model: &Model, degree: usize) -> bool {
    let scope = |literals: &[crate::Literal]| {
        let mixed =
            literals.iter().map(|it| u64::from(it.group + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        mixed.fold(0, |sum: u64, word| sum.wrapping_add((word ^ word >> 31).wrapping_mul(word | 1)))
    };
    let mut longest: Vec<_> =
        model.terms.iter().filter(|it| it.len() == degree).map(scope).collect();
    longest.sort_unstable();
    longest.dedup();
    10 * longest.len() <= 9 * model.terms.iter().filter(|literals| literals.len() > 2).count()
}
