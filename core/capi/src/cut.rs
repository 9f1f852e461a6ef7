//! MAX-k-CUT.

use core::ffi::c_void;

use polychoice_core::{Cut, CutDraft, Shape, Solver, Weight, Weights};

use crate::handle::{Either, Handle, Kind, Site, bytes_for, open};
use crate::pointers::{Lent, items, items_mut, read, write, zeroed};
use crate::status::{Status, status};
use crate::types::{Edge, Graph, Settings};

/// # Safety
/// The graph's pointers keep the contract.
unsafe fn cut<S: Weights>(
    graph: Graph,
    weights: S,
    parts: usize,
) -> Result<Cut<'static, S>, Status> {
    // SAFETY: the caller's promise.
    let (ends, neighbours) =
        unsafe { (items(graph.ends, graph.vertices)?, items(graph.neighbours, graph.entries)?) };
    Ok(Cut::new(ends, neighbours, weights, parts)?)
}

struct CutSolver<W: Weight + 'static> {
    solver: Solver<'static, Cut<'static, &'static [W]>>,
    graph: Graph,
    weights: *const W,
    parts: usize,
    /// How an edge's weight becomes one of the solver's, if it can.
    convert: Option<fn(i32) -> W>,
}

impl<W: Weight<Sum: Either>> Kind for CutSolver<W> {
    type Problem = Cut<'static, &'static [W]>;

    fn solver(&mut self) -> &mut Solver<'static, Self::Problem> {
        &mut self.solver
    }

    unsafe fn set_edges(&mut self, lent: *mut i32, edges: &[Edge]) -> Result<(), Status> {
        let Self { graph, weights, parts, convert, .. } = *self;
        let convert =
            convert.filter(|_| lent.addr() == weights.addr()).ok_or(Status::WrongSolver)?;
        // SAFETY: the weights are writable. The problem's own view of them is not used between
        // the writes and its replacement by a new one.
        self.solver.update(|problem| unsafe {
            let written = cut(graph, items_mut(lent.cast::<W>(), graph.entries)?, parts).and_then(
                |mut writable| {
                    edges.iter().try_for_each(|edge| {
                        Ok(writable.set_weight(
                            edge.u as usize,
                            edge.v as usize,
                            convert(edge.weight),
                        )?)
                    })
                },
            );
            *problem = cut(graph, items(weights, graph.entries)?, parts)?;
            written
        })
    }
}

/// # Safety
/// The pointers keep the contract.
unsafe fn start<W: Weight<Sum: Either> + 'static>(
    site: Site,
    graph: *const Graph,
    weights: *const W,
    parts: usize,
    convert: Option<fn(i32) -> W>,
) -> Result<(), Status> {
    // SAFETY: the caller's promise.
    let graph = unsafe { read(graph) }?;
    // SAFETY: the caller's promise.
    let problem = unsafe { cut(graph, items(weights, graph.entries)?, parts) }?;
    site.build(problem, |solver| CutSolver { solver, graph, weights, parts, convert })
}

/// Fills `graph` from a list of edges, whose repeats add up. `ends` has room for `vertices` items,
/// and `neighbours` and `weights` for `2 * edge_count`. The time is quadratic in `edge_count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_graph_build(
    graph: *mut Graph,
    vertices: usize,
    edges: *const Edge,
    edge_count: usize,
    ends: *mut u32,
    neighbours: *mut u32,
    weights: *mut i32,
) -> Status {
    // SAFETY: the contract.
    status(|| unsafe {
        let (edges, room) = (items(edges, edge_count)?, edge_count.saturating_mul(2));
        let buffers = (zeroed(ends, vertices)?, zeroed(neighbours, room)?, zeroed(weights, room)?);
        let mut draft = CutDraft::with_buffers(
            Lent::new(buffers.0),
            Lent::new(buffers.1),
            Lent::new(buffers.2),
            vertices,
        )?;
        edges
            .iter()
            .try_for_each(|edge| draft.add_edge(edge.u as usize, edge.v as usize, edge.weight))?;
        let entries = items(ends, vertices)?.last().map_or(0, |&end| end as usize);
        write(graph, Graph { ends, vertices, neighbours, entries })
    })
}

/// The memory with which a cut runs fastest here. Less will do if the processor has a vector unit.
#[unsafe(no_mangle)]
pub extern "C" fn polychoice_cut_bytes(vertices: usize, parts: usize) -> usize {
    bytes_for(Shape::cut(vertices, parts), 0)
}

/// Starts a solver for MAX-k-CUT in `memory`, and points `*solver` at it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_cut_init(
    solver: *mut *mut Handle,
    memory: *mut c_void,
    bytes: usize,
    settings: *const Settings,
    graph: *const Graph,
    weights: *const i32,
    parts: usize,
) -> Status {
    // SAFETY: the contract.
    status(|| unsafe {
        start(
            Site::new(solver, memory, bytes, settings)?,
            graph,
            weights,
            parts,
            Some(|weight| weight),
        )
    })
}

/// The same with weights in double precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_cut_init_real(
    solver: *mut *mut Handle,
    memory: *mut c_void,
    bytes: usize,
    settings: *const Settings,
    graph: *const Graph,
    weights: *const f64,
    parts: usize,
) -> Status {
    // SAFETY: the contract.
    status(|| unsafe {
        start(Site::new(solver, memory, bytes, settings)?, graph, weights, parts, None)
    })
}

/// Gives existing edges new weights, and carries on from the best answer with a new budget of
/// trials. `weights` is the array that the solver was started with, which is written to. On an error, the
/// edges before the bad one have changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_set_edges(
    solver: *mut Handle,
    weights: *mut i32,
    edges: *const Edge,
    count: usize,
) -> Status {
    // SAFETY: the contract.
    status(|| unsafe { open(solver)?.set_edges(weights, items(edges, count)?) })
}
