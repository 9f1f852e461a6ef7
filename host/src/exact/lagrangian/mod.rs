//! The Lagrangian relaxation of a linear objective: a bound, and how much each choice must add to it.

mod ascent;
mod factors;
mod linear;
mod program;

use linear::Linear;

use crate::allowance::Allowance;
use crate::landscape::polynomial::factors::Factors;
use crate::landscape::polynomial::{FORBIDDEN, ReducedCosts};
use crate::landscape::program::Form;

/// The work of stating a program's limits, for each entry.
const ENTRY_WORK: f64 = 60.0;

pub(crate) struct Relaxation {
    /// No feasible assignment costs less, apart from the factors' constant.
    pub(crate) bound: f64,
    pub(crate) reduced_costs: ReducedCosts,
}

/// A cost that no feasible answer of a program is below, and the number of limits that bind.
pub(crate) fn bound_of(form: &Form, allowance: &mut Allowance) -> Option<(f64, usize)> {
    allowance.afford(ENTRY_WORK * form.entries.len() as f64).then_some(())?;
    let linear = Linear::of_program(form)?;
    let multipliers = linear.multipliers(allowance);
    let value = linear.value(&multipliers, &mut Vec::new(), &mut vec![0.0; linear.costs.len()]);
    let bound = value + form.constant - f64::EPSILON * (value.abs() + form.constant.abs());
    // An equation moves a cost onto its terms, and the steps may not win back what that hides.
    let bound = bound.max(form.least_cost);
    bound.is_finite().then(|| (bound, multipliers.iter().filter(|&&it| it > 0.0).count()))
}

impl Relaxation {
    pub(crate) fn of(factors: &Factors, allowance: &mut Allowance) -> Option<Self> {
        let linear = Linear::of_factors(factors)?;
        let multipliers = linear.multipliers(allowance);
        let (mut priced, mut point) = (Vec::new(), vec![0.0; linear.costs.len()]);
        let bound = Some(linear.value(&multipliers, &mut priced, &mut point))
            .filter(|it| it.is_finite())?;
        let reduce = |ends: &[usize]| {
            let own = &priced[ends[0]..ends[1]];
            let least = own.iter().copied().fold(FORBIDDEN, f64::min);
            own.iter().map(|cost| cost - least).collect()
        };
        let reduced: Vec<Vec<f64>> = linear.starts.windows(2).map(reduce).collect();
        let mut ranked: Vec<_> =
            reduced.iter().flatten().zip(point).filter(|it| it.1 == 0.0).map(|it| *it.0).collect();
        ranked.sort_unstable_by(f64::total_cmp);
        let binding = multipliers.iter().filter(|&&it| it > 0.0).count();
        Some(Self { bound, reduced_costs: ReducedCosts { costs: reduced, ranked, binding } })
    }
}
