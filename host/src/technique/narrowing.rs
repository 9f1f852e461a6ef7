//! The problem that a job under rows works on: the choices that are cheap under the rows'
//! multipliers, and those of its parents. (The core problem: Balas and Zemel, 1980.)

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::error::Result;
use crate::landscape::polynomial::substitute::Substitution;
use crate::landscape::polynomial::{PolynomialLandscape, ReducedCosts};
use crate::landscape::{Concrete, Landscape};
use crate::presolve::{Presolve, WayBack};
use crate::switches::{Switches, rewrite};
use crate::tuning::{BREADTH_SPREAD, BREADTHS};

pub(super) struct Narrowed {
    pub(super) landscape: PolynomialLandscape,
    pub(super) way_back: WayBack,
    pub(super) work: f64,
}

/// The choices that a job keeps for each binding row.
pub(super) fn breadth(landscape: &dyn Landscape, random: &mut Xoshiro256PlusPlus) -> f64 {
    let rows = landscape.chain_traits().and_then(|traits| traits.rows);
    let usual = BREADTHS[usize::from(rows.is_some_and(|rows| rows.is_dense))];
    libm::exp2(usual + random.random_range(-BREADTH_SPREAD..BREADTH_SPREAD))
}

/// `None` if there are no multipliers, or no choice would be left.
pub(super) fn narrow(
    landscape: &dyn Landscape,
    kept: &[&[u32]],
    breadth: f64,
    switches: Switches,
) -> Result<Option<Narrowed>> {
    let Concrete::Polynomial(whole) = landscape.concrete() else { return Ok(None) };
    let (Some(reduced), true) = (&whole.reduced_costs, switches.allows(rewrite::NARROWING)) else {
        return Ok(None);
    };
    let Presolve { factors, way_back } =
        Presolve::substituted(&whole.factors, cheapest(reduced, kept, breadth));
    if factors.sizes.is_empty() {
        return Ok(None);
    }
    let narrow = PolynomialLandscape::new(factors, switches)?;
    let work = landscape.profile().merge_work + narrow.set_up_work();
    Ok(Some(Narrowed { landscape: narrow, way_back, work }))
}

/// Keeps the choices of `kept`, and the cheapest others: `breadth` for each binding row.
pub(super) fn cheapest(reduced: &ReducedCosts, kept: &[&[u32]], breadth: f64) -> Substitution {
    let count = (breadth * (reduced.binding + 2) as f64) as usize;
    let threshold = reduced.ranked.get(count).copied().unwrap_or(f64::MAX);
    let mut narrow = Substitution::default();
    for (group, costs) in reduced.costs.iter().enumerate() {
        let stays = |&choice: &u32| {
            costs[choice as usize] <= threshold || kept.iter().any(|it| it[group] == choice)
        };
        narrow.keep((0..costs.len() as u32).filter(stays).collect());
    }
    narrow
}
