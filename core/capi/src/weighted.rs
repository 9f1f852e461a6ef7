//! Starting a solver on an array of weights that stays the caller's, and that may change.

use core::ffi::c_void;

use polychoice_core::solvable::Solvable;
use polychoice_core::{Engine, Solver};

use crate::handle::{Handle, Kind, Site};
use crate::methods::FromSettings;
use crate::status::{Status, status};
use crate::types::Settings;
use crate::weights::{Array, Change, Either, NewWeight, Stored};

pub(crate) trait Weighted: Solvable<Value: Either> + Sized + 'static {
    type Weight: Stored;
    /// The arguments that describe all but the weights.
    type Structure;

    /// # Safety
    /// The pointers keep the contract.
    unsafe fn open(
        structure: Self::Structure,
        weights: *const Self::Weight,
    ) -> Result<(Self, Array<Self::Weight>), Status>;

    /// # Safety
    /// `lent` keeps the contract.
    unsafe fn change<M: Engine<Self>>(
        own: &mut WeightedSolver<Self, M>,
        lent: *mut c_void,
        change: Change,
        weight: NewWeight,
    ) -> Result<(), Status>;
}

pub(crate) struct WeightedSolver<P: Weighted, M: Engine<P>> {
    pub(crate) solver: Solver<'static, P, M>,
    pub(crate) weights: Array<P::Weight>,
}

impl<P: Weighted, M: FromSettings + Engine<P>> Kind for WeightedSolver<P, M> {
    type Problem = P;
    type Method = M;

    fn solver(&mut self) -> &mut Solver<'static, P, M> {
        &mut self.solver
    }

    unsafe fn change(
        &mut self,
        lent: *mut c_void,
        change: Change,
        weight: NewWeight,
    ) -> Result<(), Status> {
        // SAFETY: the caller makes the same promise.
        unsafe { P::change(self, lent, change, weight) }
    }
}

/// What every initialiser does, for its own problem and method.
///
/// # Safety
/// The pointers keep the contract.
pub(crate) unsafe fn init<P: Weighted, M: FromSettings + Engine<P> + 'static>(
    solver: *mut *mut Handle,
    memory: *mut c_void,
    bytes: usize,
    settings: *const Settings,
    structure: P::Structure,
    weights: *const P::Weight,
) -> Status {
    // SAFETY: the caller's promise.
    status(|| unsafe {
        start_at::<P, M>(Site::new(solver, memory, bytes, settings)?, structure, weights)
    })
}

/// # Safety
/// The pointers keep the contract.
#[inline(always)]
pub(crate) unsafe fn start_at<P: Weighted, M: FromSettings + Engine<P> + 'static>(
    site: Site,
    structure: P::Structure,
    weights: *const P::Weight,
) -> Result<(), Status> {
    // SAFETY: the caller's promise.
    let (problem, weights) = unsafe { P::open(structure, weights) }?;
    site.build(problem, |solver| WeightedSolver::<P, M> { solver, weights })
}
