//! Constraints that a quadratic model of bits holds as squared penalties.
//!
//! Where `a.x = b`, the term `P (a.x - b)^2` is 0 and can be taken away, whatever P is. So a wrong
//! guess here narrows the search, but changes no value. `glance` turns most models away at once,
//! `sets` and `squares` propose penalties, `judge` keeps those that local optima obey,
//! `restate` writes what is left as a model with groups and rows, and `verdict` names what an
//! answer breaks.

mod glance;
mod judge;
mod quadratic;
mod restate;
mod sets;
mod squares;
mod verdict;

use std::collections::BinaryHeap;

pub(crate) use glance::matrix_may_have_penalties;
use quadratic::Quadratic;
pub(crate) use restate::Restated;
pub(crate) use verdict::FoundConstraints;

use super::{AsCut, WayBack};
use crate::allowance::Allowance;

/// The work for each coupling, from first to last.
const WORK_A_COUPLING: f64 = 150.0;
/// The seeds that may fail, beyond one for each penalty that is found.
const MOST_FAILURES: usize = 8;
/// Cliques that share a bit more often are those of a graph, and no constraints.
const MOST_SETS_A_BIT: u8 = 6;

/// `strength / 2` times the square of a weighted sum less its `target`.
#[derive(Clone)]
struct Penalty {
    /// In the order of their bits.
    members: Vec<(u32, i64)>,
    strength: f64,
    target: i64,
    /// Whether all weights are 1.
    is_set: bool,
    /// Whether the sum may also be 0, at a target of 1.
    or_none: bool,
}

impl Penalty {
    fn sum(&self, bits: &[u32]) -> i64 {
        self.members.iter().map(|&(bit, weight)| weight * i64::from(bits[bit as usize])).sum()
    }

    /// Whether no two of its members are 1 together.
    fn is_exclusive(&self) -> bool {
        self.is_set && self.target == 1
    }

    /// What it adds to the linear term of a member of this `weight`.
    fn linear(&self, weight: i64) -> f64 {
        if self.or_none {
            0.0
        } else {
            0.5 * self.strength * weight as f64 * (weight - 2 * self.target) as f64
        }
    }
}

/// The model that `cut` stands for, without its penalties; `None` if it has none.
pub(crate) fn without_penalties(cut: &AsCut, allowance: &mut Allowance) -> Option<Restated> {
    let WayBack::Sides { groups, .. } = cut.way_back else { return None };
    glance::may_have_penalties(&cut.edges, groups as u32).then_some(())?;
    allowance.charge(WORK_A_COUPLING * cut.edges.len() as f64);
    let whole = Quadratic::of(&cut.edges, groups)?;
    let mut rest = whole.clone();
    let (proposed, is_covered) = peel(&mut rest, allowance);
    Restated::new(whole.into(), judge::obeyed(proposed, &rest, &is_covered), cut).ok()?
}

/// Proposes penalties, from the heaviest coupling down. Squares are taken out of `rest`; the
/// couplings of sets are only marked as covered, since sets may share pairs.
fn peel(rest: &mut Quadratic, allowance: &Allowance) -> (Vec<Penalty>, Vec<bool>) {
    let (mut found, mut is_covered) = (Vec::<Penalty>::new(), vec![false; rest.entries()]);
    let (mut failures, mut sets_of) = (0, vec![0; rest.bits()]);
    let heaviest = |rest: &Quadratic, is_covered: &[bool], bit: u32| {
        let open =
            rest.places(bit).filter(|&place| !is_covered[place]).map(|place| rest.entry(place));
        open.map(|(other, coupling)| (coupling.abs().to_bits(), bit, other))
            .max()
            .filter(|it| it.0 > 0)
    };
    let mut seeds: BinaryHeap<_> =
        (0..rest.bits() as u32).filter_map(|bit| heaviest(rest, &is_covered, bit)).collect();
    while let Some(seed @ (_, u, v)) =
        seeds.pop().filter(|_| failures < MOST_FAILURES + found.len() && !allowance.is_stopped())
    {
        let present = heaviest(rest, &is_covered, u);
        if present != Some(seed) {
            seeds.extend(present);
            continue;
        }
        if let Some(square) = squares::around(rest, [u, v]) {
            rest.subtract(&square);
            found.push(square);
        } else if let Some(set) = sets::around(rest, [u, v]) {
            rest.each_place_within(&set, |place| is_covered[place] = true);
            found.push(set.clone());
            set.members.iter().for_each(|member| sets_of[member.0 as usize] += 1);
            if set.members.iter().any(|member| sets_of[member.0 as usize] > MOST_SETS_A_BIT) {
                break;
            }
        } else {
            failures += 1;
            continue;
        }
        seeds.extend(heaviest(rest, &is_covered, u).filter(|&next| next != seed));
    }
    (found, is_covered)
}
