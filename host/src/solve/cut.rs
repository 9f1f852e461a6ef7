//! The steps on a cut, whether the user stated a graph or a model that is one.

use std::borrow::Cow;

use super::draft::Draft;
use crate::Sense;
use crate::error::Result;
use crate::exact::{dolls, enumerate};
use crate::instance::Balance;
use crate::landscape::coefficients::unit_of;
use crate::landscape::cut::{Adjacency, CutGraph, CutLandscape};
use crate::presolve::Reduction;
use crate::recognise::{AsCut, Tiers};
use crate::switches::rewrite;
use crate::technique::{greedy, is_by_levels};
use crate::tuning::{CACHED_VERTICES, DOLLS_NODES, SMALL_CUT};

/// The work of building, improving and reducing the lists, for each entry and each vertex.
const SET_UP_WORK: [f64; 2] = [45.0, 150.0];
/// The share of that for the greedy answer.
const GREEDY_SHARE: f64 = 0.25;
/// The work of reducing a graph that waits for memory, for each entry.
const REDUCTION_WORK: f64 = 90.0;
/// The work of one node of the Russian dolls.
const NODE_WORK: f64 = 40.0;

fn balance<'r>(draft: &Draft<'r>) -> Option<&'r Balance> {
    draft.graph?.balance.as_ref()
}

/// Firmware takes a smallest or a balanced cut as a model too.
pub(super) fn restate_small_as_model(draft: &mut Draft) -> Result<()> {
    if let Some(cut) = draft.graph
        && !cut.is_plain()
        && (!draft.is_auto() || cut.graph.vertex_count() * cut.useful_parts() <= SMALL_CUT)
    {
        draft.run.note("model", "the graph as a model".into());
        (draft.stated, draft.graph) = (Some(Cow::Owned(cut.as_model(cut.useful_parts())?)), None);
    }
    Ok(())
}

pub(super) fn copy_graph(draft: &mut Draft) -> Result<()> {
    let (run, Some(cut)) = (draft.run, draft.graph) else { return Ok(()) };
    let has_tiers =
        draft.is_auto() && !run.precision().suits_doubles() && run.allows(rewrite::TIERS);
    let closer = if has_tiers { Tiers::of_graph(&cut.graph)? } else { None };
    if closer.is_some() {
        run.note(rewrite::TIERS, "weights of far different sizes brought closer".into());
        draft.units = None;
    }
    let (graph, parts) = (closer.as_ref().unwrap_or(&cut.graph), cut.useful_parts());
    let is_in_integers = run.options.method.integer_sweeps().is_some();
    let unit = if is_in_integers { 1.0 } else { unit_of(graph.weights.largest_candidates()) };
    let unit = if cut.sense == Sense::Maximize { unit } else { -unit };
    draft.cut =
        Some(CutGraph { graph: Adjacency::of(graph, parts, unit)?, parts, gains: Vec::new() });
    draft.rescale(-unit, 0.0);
    Ok(())
}

pub(super) fn copy_model(draft: &mut Draft) -> Result<()> {
    let Some(cut) = draft.as_cut.take() else { return Ok(()) };
    (draft.stated, draft.rewritten) = (None, None);
    let AsCut { vertices, parts, edges, mut gains, constant, sign, mut way_back, .. } = cut;
    Adjacency::ensure_room(vertices, parts, edges.len())?;
    let unit = unit_of(edges.iter().map(|edge| edge.2).chain(gains.iter().copied()));
    gains.iter_mut().for_each(|gain| *gain /= unit);
    let edges = edges.iter().map(|&(u, v, weight)| (u as usize, v as usize, weight / unit));
    let graph = Adjacency::new(vertices, edges);
    if draft.run.options.top == 1 && gains.is_empty() {
        way_back.settle_unused(|vertex| graph.degree(vertex) == 0);
    }
    draft.cut = Some(CutGraph { graph, parts, gains });
    draft.rescale(-sign * unit, constant / (-sign * unit));
    draft.restrict_starts(|start| way_back.parts(start, vertices));
    draft.way_back.push(Box::new(move |part| way_back.choices(part)));
    Ok(())
}

pub(super) fn offer_greedy(draft: &mut Draft) -> Result<()> {
    let (Some(cut), None) = (&draft.cut, balance(draft)) else { return Ok(()) };
    let (entries, vertices) = (cut.graph.neighbours.len() as f64, cut.graph.vertices() as f64);
    let set_up = SET_UP_WORK[0] * entries + SET_UP_WORK[1] * vertices;
    draft.allowance.charge(set_up);
    if draft.run.allows(greedy::NAME) {
        draft.offer_greedy(draft.lift(cut.greedy()), GREEDY_SHARE * set_up);
    }
    Ok(())
}

pub(super) fn prove_by_dolls(draft: &mut Draft) -> Result<()> {
    let (run, Some(cut), None) = (draft.run, &draft.cut, balance(draft)) else { return Ok(()) };
    if !cut.gains.is_empty() || !draft.suits_dolls(cut.graph.vertices(), cut.parts) {
        return Ok(());
    }
    let allowed = (draft.allowance.left() / NODE_WORK).min(DOLLS_NODES) as u64;
    let mut left = allowed;
    let best = dolls::largest_cut(&cut.graph, &mut left);
    let verb = if best.is_some() { "finished" } else { "gave up" };
    run.note(dolls::NAME, format!("{verb} after {} nodes", allowed - left));
    run.count_job(dolls::NAME, NODE_WORK * (allowed - left) as f64);
    if let Some(best) = best {
        run.offer(draft.lift(best), dolls::NAME);
        // Where they cannot prove it, doubles cannot find a better answer either.
        if !run.prove_in_doubles() {
            enumerate::if_tiny(run, &mut draft.allowance);
        }
        draft.is_finished = true;
    }
    Ok(())
}

pub(super) fn reduce(draft: &mut Draft) -> Result<()> {
    let (run, None) = (draft.run, balance(draft)) else { return Ok(()) };
    // Reducing and renumbering pay over many sweeps, for which a tight limit leaves no time.
    let is_worthwhile = |CutGraph { graph, .. }: &mut CutGraph| {
        run.options.counts_trials()
            || graph.vertices() <= CACHED_VERTICES
            || draft.allowance.afford(REDUCTION_WORK * graph.neighbours.len() as f64)
    };
    let Some(cut) = draft.cut.take_if(is_worthwhile) else { return Ok(()) };
    // A removed vertex is always placed best, which would hide the next best answers.
    let (before, may_remove) =
        (cut.graph.vertices(), run.options.top == 1 && run.allows(rewrite::REDUCTION));
    let (cut, reduction) = Reduction::new(cut, may_remove);
    if cut.graph.vertices() < before {
        run.note(
            rewrite::REDUCTION,
            format!("removed {} of {before} vertices", before - cut.graph.vertices()),
        );
    }
    draft.cut = Some(cut);
    draft.rescale(1.0, -reduction.offset);
    draft.restrict_starts(|start| reduction.restrict(start));
    draft.way_back.push(Box::new(move |reduced| reduction.lift(reduced)));
    Ok(())
}

pub(super) fn lay_out(draft: &mut Draft) -> Result<()> {
    let (run, Some(cut)) = (draft.run, draft.cut.take()) else { return Ok(()) };
    let mut landscape = if draft.is_auto() {
        CutLandscape::new(cut, run.options.switches())
    } else {
        CutLandscape::verbatim(cut)
    };
    if let Some(balance) = balance(draft) {
        landscape = landscape.balanced(balance.clone());
        let is_by_levels = is_by_levels(&landscape, run.options.switches());
        let way = if is_by_levels { "from coarse to fine" } else { "by rebalancing" };
        run.note_structure("balance", format!("a balanced cut, {way}"));
    }
    if landscape.is_dense() {
        run.note_structure(rewrite::DENSE_MATRIX, "dense".into());
    }
    draft.lay_out(landscape);
    Ok(())
}
