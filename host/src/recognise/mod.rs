//! What a model really is, whatever file it came in. Each rule has its way back, and all but
//! `penalties` keep an optimum.

mod harden;
mod linearise;
mod penalties;
mod same_choice;
mod spins;
#[cfg(test)]
mod tests;
mod tiers;

pub(crate) use harden::hardened;
pub(crate) use linearise::Linearised;
pub(crate) use penalties::{
    FoundConstraints, Restated, matrix_may_have_penalties, without_penalties,
};
pub(crate) use tiers::Tiers;

use crate::Model;
use crate::allowance::Allowance;

/// A model restated as a cut. Its objective is `constant + sign * value`, where the value is the
/// weight of the edges that are cut plus the gain of each vertex's part, and is to be maximised.
pub(crate) struct AsCut {
    pub(crate) vertices: usize,
    pub(crate) parts: usize,
    /// Repeated edges add up.
    pub(crate) edges: Vec<(u32, u32, f64)>,
    /// For each vertex and part; empty if all are 0.
    pub(crate) gains: Vec<f64>,
    pub(crate) constant: f64,
    pub(crate) sign: f64,
    pub(crate) way_back: WayBack,
    /// What was found, for the summary.
    pub(crate) description: String,
}

/// How the parts of vertices and the choices of groups stand for each other.
pub(crate) enum WayBack {
    /// Vertex and group are one. A further vertex, if there is one, marks the side of choice 0;
    /// the groups that have only one choice to make are listed with it.
    Sides { groups: usize, settled: Vec<(usize, u32)> },
    /// The part of each choice of each group.
    Renamed { parts: usize, part_of: Vec<u32> },
}

impl WayBack {
    /// Gives choice 0 to each bit that `is_unused`, whatever side its vertex ends on.
    pub(crate) fn settle_unused(&mut self, is_unused: impl Fn(usize) -> bool) {
        if let Self::Sides { groups, settled } = self {
            // Those that are fixed come later, and so prevail.
            settled.splice(..0, (0..*groups).filter(|&it| is_unused(it)).map(|it| (it, 0)));
        }
    }

    pub(crate) fn choices(&self, part: &[u32]) -> Vec<u32> {
        match self {
            Self::Sides { groups, settled } => {
                let zero = part.get(*groups).copied().unwrap_or(0);
                let mut choices: Vec<_> = part[..*groups].iter().map(|side| side ^ zero).collect();
                settled.iter().for_each(|&(group, choice)| choices[group] = choice);
                choices
            }
            Self::Renamed { parts, part_of } => (part_of.chunks(*parts).zip(part))
                .map(|(own, part)| own.iter().position(|it| it == part).unwrap_or(0) as u32)
                .collect(),
        }
    }

    pub(crate) fn parts(&self, choices: &[u32], vertices: usize) -> Vec<u32> {
        match self {
            Self::Sides { .. } => choices.iter().copied().chain([0]).take(vertices).collect(),
            Self::Renamed { parts, part_of } => {
                part_of.chunks(*parts).zip(choices).map(|(own, &it)| own[it as usize]).collect()
            }
        }
    }
}

/// `model` as a cut, if it is one.
pub(crate) fn as_cut(model: &Model, allowance: &mut Allowance) -> Option<AsCut> {
    const WORK_A_TERM: f64 = 15.0;
    let cut = spins::as_cut(model).or_else(|| same_choice::as_cut(model))?;
    allowance.charge(WORK_A_TERM * (model.terms.len() + cut.edges.len()) as f64);
    Some(cut)
}

/// The sign of the objective in a value that is to be maximised.
fn sign_of(model: &Model) -> f64 {
    if model.sense == crate::Sense::Maximize { 1.0 } else { -1.0 }
}
