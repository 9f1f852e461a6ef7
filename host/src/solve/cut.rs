//! Searching a cut, whether the user stated a graph or a model that is one.

use super::{enumerate, is_default, offer_first};
use crate::allowance::Allowance;
use crate::error::Result;
use crate::instance::{MaxCut, Statement};
use crate::landscape::coefficients::unit_of;
use crate::landscape::cut::{Adjacency, CutLandscape, Network, Reduction, adjacency, ensure_room};
use crate::recognise::{AsCut, Tiers};
use crate::search::{Run, View, run_method};

/// The work of building, improving and reducing the lists, for each entry and each vertex.
const SET_UP_WORK: [f64; 2] = [45.0, 150.0];

pub(super) fn search_graph(cut: &MaxCut, run: &Run, allowance: &mut Allowance) -> Result<()> {
    if enumerate::if_tiny(run, allowance) {
        return Ok(());
    }
    let has_tiers = is_default(run) && !run.precision().suits_doubles();
    let closer = if has_tiers { Tiers::of_graph(&cut.graph)? } else { None };
    let (graph, parts) = (closer.as_ref().unwrap_or(&cut.graph), cut.useful_parts());
    let unit = unit_of(graph.weights.iter().map(|weight| weight.to_f64()));
    let network = Network { graph: adjacency(graph, parts, unit)?, parts, gains: Vec::new() };
    let mut starts = run.options.starts.clone();
    if parts < cut.parts {
        starts.iter_mut().for_each(|start| cut.normalise(start));
    }
    search(
        network,
        starts,
        closer.is_none().then_some((unit, 0.0)),
        &<[u32]>::to_vec,
        run,
        allowance,
    )
}

/// `keeps_values` says whether the model's objective is the user's, and not only ranked alike.
pub(super) fn search_model(
    cut: AsCut,
    keeps_values: bool,
    run: &Run,
    allowance: &mut Allowance,
) -> Result<()> {
    let AsCut { vertices, parts, edges, mut gains, constant, sign, way_back, .. } = cut;
    ensure_room(vertices, parts, edges.len())?;
    let unit = unit_of(edges.iter().map(|edge| edge.2).chain(gains.iter().copied()));
    gains.iter_mut().for_each(|gain| *gain /= unit);
    let graph = Adjacency::new(
        vertices,
        edges.iter().map(|&(u, v, weight)| (u as usize, v as usize, weight / unit)),
    );
    drop(edges);
    let starts = run.options.starts.iter().map(|start| way_back.parts(start, vertices)).collect();
    let units = keeps_values.then_some((sign * unit, constant / (sign * unit)));
    search(
        Network { graph, parts, gains },
        starts,
        units,
        &|part| way_back.choices(part),
        run,
        allowance,
    )
}

fn search(
    network: Network,
    starts: Vec<Vec<u32>>,
    units: Option<(f64, f64)>,
    lift: &(dyn Fn(&[u32]) -> Vec<u32> + Sync),
    run: &Run,
    allowance: &mut Allowance,
) -> Result<()> {
    let (entries, vertices) = (network.graph.neighbours.len(), network.graph.vertices());
    allowance.charge(SET_UP_WORK[0] * entries as f64 + SET_UP_WORK[1] * vertices as f64);
    offer_first(run, lift(&network.greedy()));
    if run.is_stopped() {
        return Ok(());
    }
    if !is_default(run) {
        let mut view = View::new(CutLandscape::verbatim(network), units, lift);
        view.starts = starts;
        return run_method(run, &[view], allowance.spent());
    }
    // A removed vertex is always placed best, which would hide the next best answers.
    let (network, reduction) = Reduction::new(network, run.options.top == 1);
    let landscape = CutLandscape::new(network);
    run.note_structure(landscape.is_dense().then(|| "dense".into()));
    let units = units.map(|(unit, offset)| (unit, offset + reduction.offset));
    let mut view = View::new(landscape, units, |reduced| lift(&reduction.lift(reduced)));
    view.starts = starts.iter().map(|start| reduction.restrict(start)).collect();
    run_method(run, &[view], allowance.spent())
}
