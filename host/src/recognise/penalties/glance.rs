//! A look around the heaviest coupling, in three passes, which spares most models the rest.

use super::sets::HEAVY;
use super::squares::commonest_ratio;
use crate::Sense;
use crate::instance::{DenseModel, Statement};
use crate::sort::SharedSort;

type Edge = (u32, u32, f64);

/// Whether the ends of the heaviest of `edges` among the `bits` look like members of one penalty.
pub(super) fn may_have_penalties(edges: &[Edge], bits: u32) -> bool {
    let couplings = || edges.iter().copied().filter(|edge| edge.0.max(edge.1) < bits);
    let heaviest = couplings()
        .fold((0, 0, 0.0f64), |best, edge| if edge.2.abs() > best.2.abs() { edge } else { best });
    let at = |ends: &[u32]| {
        couplings().filter(|it| ends.contains(&it.0) || ends.contains(&it.1)).collect()
    };
    look_penalised([heaviest.0, heaviest.1], bits, &at)
}

/// The same for a matrix.
pub(crate) fn matrix_may_have_penalties(model: &DenseModel) -> bool {
    let (couplings, sign) =
        (&*model.couplings, if model.sense() == Sense::Minimize { 1.0 } else { -1.0 });
    let Some((one, other)) = couplings.heaviest() else { return false };
    let at = |ends: &[u32]| {
        let of = |(place, &end): (usize, &u32)| {
            let row = couplings
                .of(end as usize)
                .map(move |(other, it)| (end, other as u32, sign * f64::from(it)));
            row.filter(move |edge| !ends[..place].contains(&edge.1))
        };
        ends.iter().enumerate().flat_map(of).collect()
    };
    look_penalised([one as u32, other as u32], couplings.order() as u32, &at)
}

/// `at` gives the couplings that have an end among some bits.
fn look_penalised(ends: [u32; 2], bits: u32, at: &dyn Fn(&[u32]) -> Vec<Edge>) -> bool {
    let mut near = Vec::new();
    for (a, b, weight) in at(&ends) {
        let (own, other) = if ends.contains(&a) { (a, b) } else { (b, a) };
        near.push((
            if ends.contains(&other) { bits } else { other },
            if own == ends[0] { [weight, 0.0] } else { [0.0, weight] },
        ));
    }
    near.order_by_key(|it| it.0);
    let total =
        |same: &[(u32, [f64; 2])]| [0, 1].map(|end| same.iter().map(|it| it.1[end]).sum::<f64>());
    let (mut rows, others): (Vec<_>, Vec<_>) =
        near.chunk_by(|a, b| a.0 == b.0).map(|same| (total(same), same[0].0)).unzip();
    let Some(level) = rows.pop().map(|between| between[0] + between[1]) else { return false };

    let count =
        |is_wanted: &dyn Fn(&[f64; 2]) -> bool| rows.iter().filter(|it| is_wanted(it)).count();
    let is_heavy = |weight: f64| weight >= HEAVY * level.abs();
    let shared: Vec<_> = rows
        .iter()
        .zip(others)
        .filter(|(it, _)| is_heavy(it[0]) && is_heavy(it[1]))
        .map(|it| it.1)
        .collect();
    let is_clique = |&third: &u32| {
        let other = |(a, b, weight): Edge| (weight > 0.0).then_some(a ^ b ^ third);
        2 * at(&[third])
            .into_iter()
            .filter_map(other)
            .filter(|it| shared.binary_search(it).is_ok())
            .count()
            + 1
            >= shared.len()
    };
    let is_large = shared.len() > 2 || 7 * shared.len() >= count(&|it| is_heavy(it[0]));
    let is_set = level > 0.0
        && is_large
        && 4 * count(&|it| is_heavy(-it[0])) < shared.len()
        && shared.get(shared.len() / 2).is_some_and(is_clique);

    // In a spin glass, as many couplings have the opposite ratio.
    let mut ratios: Vec<_> =
        rows.iter().filter(|it| it[0] != 0.0 && it[1] != 0.0).map(|it| it[1] / it[0]).collect();
    let (ratio, agreeing) = commonest_ratio(&mut ratios);
    let opposite = ratios.iter().filter(|&&it| (it / ratio + 1.0).abs() < 0.02).count();
    let is_varied = rows.iter().any(|it| it[0] != 0.0 && it[0] != level);
    is_set || is_varied && agreeing >= 2 && 20 * agreeing >= ratios.len() && 4 * opposite < agreeing
}
