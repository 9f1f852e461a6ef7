//! Star discrepancy.

use core::ffi::c_void;

use polychoice_core::{Boxes, Discrepancy, Inertial, Shape, Simd, Solver};

use crate::handle::{Handle, Kind, Site, bytes_for, open};
use crate::pointers::{items, zeroed};
use crate::status::{Status, status};
use crate::types::Settings;

struct DiscrepancySolver(Solver<'static, Discrepancy<'static>>);

impl Kind for DiscrepancySolver {
    type Problem = Discrepancy<'static>;
    type Method = Inertial;

    fn solver(&mut self) -> &mut Solver<'static, Self::Problem> {
        &mut self.0
    }

    fn discrepancy(&self) -> Option<Discrepancy<'static>> {
        Some(*self.0.problem())
    }
}

/// The memory for the discrepancy of `points` points with `axes` coordinates each.
#[unsafe(no_mangle)]
pub extern "C" fn polychoice_discrepancy_bytes(points: usize, axes: usize) -> usize {
    let words = Inertial::workspace_words(Shape::discrepancy(points, axes), Simd::Auto);
    bytes_for(words.saturating_add(Discrepancy::index_words(points, axes)))
}

/// Starts a solver in `memory` for the worst closed box, or the worst open one, and points
/// `*solver` at it. The star discrepancy is the larger of the two. `coordinates` holds one point
/// after another, each in the unit cube. Trials of 2 to 16 sweeps do best.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_discrepancy_init(
    solver: *mut *mut Handle,
    memory: *mut c_void,
    bytes: usize,
    settings: *const Settings,
    coordinates: *const f64,
    points: usize,
    axes: usize,
    closed: bool,
) -> Status {
    status(|| {
        // SAFETY: the contract.
        let (mut site, coordinates) = unsafe {
            (
                Site::new(solver, memory, bytes, settings)?,
                items(coordinates, points.saturating_mul(axes))?,
            )
        };
        let index = site
            .words
            .split_off_mut(..Discrepancy::index_words(points, axes))
            .ok_or(Status::TooSmall)?;
        Discrepancy::sort(coordinates, axes, index)?;
        site.build(
            Discrepancy::new(
                coordinates,
                axes,
                index,
                if closed { Boxes::Closed } else { Boxes::Open },
            )?,
            DiscrepancySolver,
        )
    })
}

/// Writes the `axes` coordinates of the best box's corner.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_corner(
    solver: *const Handle,
    corner: *mut f64,
    axes: usize,
) -> Status {
    status(|| {
        // SAFETY: the contract.
        let (_, assignment, problem) = unsafe { open(solver) }?.best();
        let problem = problem.ok_or(Status::WrongSolver)?;
        if axes != assignment.len() {
            return Err(Status::OutOfRange);
        }
        // SAFETY: the contract.
        unsafe { zeroed(corner, axes) }?
            .iter_mut()
            .zip(problem.corner(assignment))
            .for_each(|(to, x)| *to = x);
        Ok(())
    })
}
