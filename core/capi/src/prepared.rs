//! The forms that `polychoice export` prepares for firmware: compact cuts and networks, and allocations.

#![allow(non_upper_case_globals)]

use core::ffi::c_void;

use polychoice_core::packing::{Eight, Packing, Six, Three, Two};
use polychoice_core::{
    Allocation, Chain, Compact, Engine, Error, Integer, IntegerSwaps, Narrow, Nudge, check_prepared,
};

use crate::handle::{Handle, Site};
use crate::methods::FromSettings;
use crate::pointers::{checked, items, read};
use crate::status::{Status, status};
use crate::types::Settings;
use crate::weighted::{Weighted, WeightedSolver, start_at};
use crate::weights::{Array, Change, NewWeight, Stored};

/// A problem that is checked and scaled already, as `polychoice export` wrote it.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Prepared {
    /// One of the `polychoice_form_…`. A program links only those that it names.
    pub form: *const Form,
    /// The structure.
    pub words: *const u16,
    /// The length of `words`.
    pub word_count: usize,
    /// The weights, of the type that the form gives.
    pub weights: *const c_void,
    /// The length of `weights`.
    pub weight_count: usize,
}

type Start = unsafe fn(Site, &Prepared, *mut c_void) -> Result<(), Status>;

/// A kind of prepared problem, and the method that solves it.
pub struct Form {
    start: Start,
    weight_bytes: usize,
}

/// The problem, and the RAM for its weights or null.
type Arguments = (Prepared, *mut c_void);

impl Form {
    const fn of<P, M>() -> Self
    where
        P: Weighted<Structure = Arguments>,
        M: FromSettings + Engine<P> + 'static,
    {
        // SAFETY: whoever calls a `Start` keeps the contract.
        let start: Start = |site, prepared, copy| unsafe {
            start_at::<P, M>(site, (*prepared, copy), prepared.weights.cast())
        };
        Self { start, weight_bytes: size_of::<P::Weight>() }
    }
}

/// The words, and the weights where they are to stay.
///
/// # Safety
/// The pointers keep the contract.
#[inline(always)]
unsafe fn tables<W: Narrow>(
    (prepared, copy): Arguments,
    weights: *const W,
) -> Result<(&'static [u16], Array<W>), Status> {
    // SAFETY: the caller's promise.
    unsafe {
        let mut own = Array::new(weights, prepared.weight_count)?;
        if !copy.is_null() {
            own = own.copied_to(copy.cast())?;
        }
        Ok((items(prepared.words, prepared.word_count)?, own))
    }
}

type SharedCompact<F, const IS_CUT: bool> = Compact<'static, &'static [i8], F, IS_CUT>;

impl<F: Packing + 'static, const IS_CUT: bool> Weighted for SharedCompact<F, IS_CUT> {
    type Weight = i8;
    type Structure = Arguments;

    unsafe fn open(arguments: Arguments, weights: *const i8) -> Result<(Self, Array<i8>), Status> {
        // SAFETY: the caller's promise.
        unsafe {
            let (words, weights) = tables(arguments, weights)?;
            Ok((Self::trusted(words, weights.shared())?, weights))
        }
    }

    unsafe fn change<M: Engine<Self>>(
        own: &mut WeightedSolver<Self, M>,
        lent: *mut c_void,
        change: Change,
        weight: NewWeight,
    ) -> Result<(), Status> {
        let (weights, weight) = (own.weights.lent_as(lent)?, i8::from_new(weight)?);
        let is_cost = match change {
            Change::Pair(..) => false,
            Change::Cost(..) if !IS_CUT => true,
            Change::NoPair => {
                own.solver.renew_budget();
                return Ok(());
            }
            _ => return Err(Status::WrongSolver),
        };
        // SAFETY: the problem's own view of the weights is not used between the write and its
        // replacement by a new one.
        Ok(own.solver.nudge(|problem, _| unsafe {
            let mut writable = problem.with_weights(weights.writable());
            let nudge = match (change, change.groups().unwrap_or_default()) {
                (Change::Cost(group, choice), _) if is_cost => {
                    writable.nudge_cost(group, choice, weight)
                }
                (_, (u, v)) => writable.nudge_link(u, v, weight),
            };
            problem.follow(&writable.with_weights(weights.shared()));
            nudge
        })?)
    }
}

type SharedAllocation<W, const LINKS: bool> = Allocation<'static, &'static [W], LINKS>;

impl<W: Stored + Narrow, const LINKS: bool> Weighted for SharedAllocation<W, LINKS> {
    type Weight = W;
    type Structure = Arguments;

    #[inline(always)]
    unsafe fn open(arguments: Arguments, weights: *const W) -> Result<(Self, Array<W>), Status> {
        // SAFETY: the caller's promise.
        unsafe {
            let (words, weights) = tables(arguments, weights)?;
            Ok((Self::trusted(words, weights.shared())?, weights))
        }
    }

    unsafe fn change<M: Engine<Self>>(
        own: &mut WeightedSolver<Self, M>,
        lent: *mut c_void,
        change: Change,
        weight: NewWeight,
    ) -> Result<(), Status> {
        let weights = own.weights.lent_as(lent)?;
        let (
            Change::Pair(..) | Change::Cost(..) | Change::Costs(..) | Change::Bounds(..),
            NewWeight::Integer(weight),
        ) = (change, weight)
        else {
            return Err(Status::WrongSolver);
        };
        // SAFETY: as for a compact problem.
        Ok(own.solver.nudge(|problem, held| unsafe {
            let nudge = write_to(problem, weights.writable(), &change, &[weight], held);
            problem.follow(weights.shared());
            nudge
        })?)
    }
}

/// Apart from what the solver makes of a change, which would otherwise be compiled once for each kind.
#[inline(never)]
fn write_to<W: Narrow, const LINKS: bool>(
    problem: &SharedAllocation<W, LINKS>,
    weights: &mut [W],
    change: &Change,
    alone @ &[weight]: &[i32; 1],
    held: &[u32],
) -> Result<Nudge, Error> {
    let mut problem = problem.with_weights(weights);
    let (group, first, costs) = match *change {
        Change::Cost(group, choice) => (group, Some(choice), &alone[..]),
        Change::Costs(group, costs) => (group, None, costs),
        Change::Pair(u, v) if LINKS => return problem.nudge_link(u, v, weight, held),
        Change::Bounds(row, NewWeight::Integer(lower)) => {
            return problem.nudge_bounds(row, lower..=weight);
        }
        _ => return Err(Error::NoSuchTerm),
    };
    problem.nudge_costs(group, first, costs, held)
}

/// A compact cut in two with `int8_t` weights, by the integer method.
#[unsafe(no_mangle)]
pub static polychoice_form_cut_two: Form = Form::of::<SharedCompact<Two, true>, Integer>();
/// The same for a network.
#[unsafe(no_mangle)]
pub static polychoice_form_network_two: Form = Form::of::<SharedCompact<Two, false>, Integer>();
/// A compact cut in three with `int8_t` weights, by the chain.
#[unsafe(no_mangle)]
pub static polychoice_form_cut_three: Form = Form::of::<SharedCompact<Three, true>, Chain>();
/// The same for a network.
#[unsafe(no_mangle)]
pub static polychoice_form_network_three: Form = Form::of::<SharedCompact<Three, false>, Chain>();
/// A compact cut in up to six.
#[unsafe(no_mangle)]
pub static polychoice_form_cut_six: Form = Form::of::<SharedCompact<Six, true>, Chain>();
/// The same for a network.
#[unsafe(no_mangle)]
pub static polychoice_form_network_six: Form = Form::of::<SharedCompact<Six, false>, Chain>();
/// A compact cut in up to eight.
#[unsafe(no_mangle)]
pub static polychoice_form_cut_eight: Form = Form::of::<SharedCompact<Eight, true>, Chain>();
/// The same for a network.
#[unsafe(no_mangle)]
pub static polychoice_form_network_eight: Form = Form::of::<SharedCompact<Eight, false>, Chain>();

/// An allocation with `int16_t` weights, by the integer method.
#[unsafe(no_mangle)]
pub static polychoice_form_rows: Form = Form::of::<SharedAllocation<i16, false>, Integer>();
/// The same with links.
#[unsafe(no_mangle)]
pub static polychoice_form_linked_rows: Form = Form::of::<SharedAllocation<i16, true>, Integer>();
/// The same with links and `int32_t` weights.
#[unsafe(no_mangle)]
pub static polychoice_form_wide_rows: Form = Form::of::<SharedAllocation<i32, true>, Integer>();
/// `polychoice_form_rows` with swaps.
#[unsafe(no_mangle)]
pub static polychoice_form_rows_swaps: Form =
    Form::of::<SharedAllocation<i16, false>, IntegerSwaps>();
/// `polychoice_form_linked_rows` with swaps.
#[unsafe(no_mangle)]
pub static polychoice_form_linked_rows_swaps: Form =
    Form::of::<SharedAllocation<i16, true>, IntegerSwaps>();
/// `polychoice_form_wide_rows` with swaps.
#[unsafe(no_mangle)]
pub static polychoice_form_wide_rows_swaps: Form =
    Form::of::<SharedAllocation<i32, true>, IntegerSwaps>();

/// Starts a solver on a prepared problem in `memory`, in one short pass, and points `*solver` at it.
/// Damaged tables do no harm to memory, but a trial may never end, and answers may hold any numbers.
///
/// `copy` is null, or has room for the weights, which are copied there. Give it to
/// `polychoice_set_edges`, `_set_factor`, `_set_cost`, `_set_costs` or `_set_bounds` to change them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_prepared_init(
    solver: *mut *mut Handle,
    memory: *mut c_void,
    bytes: usize,
    settings: *const Settings,
    prepared: *const Prepared,
    copy: *mut c_void,
) -> Status {
    // SAFETY: the contract.
    status(|| unsafe {
        let site = Site::new(solver, memory, bytes, settings)?;
        let prepared = &*checked(prepared, 1)?;
        ((*checked(prepared.form, 1)?).start)(site, prepared, copy)
    })
}

/// `POLYCHOICE_STATUS_MALFORMED` unless the words and the weights are as they were written. Call it
/// for tables that are not part of the program.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_prepared_check(prepared: *const Prepared) -> Status {
    // SAFETY: the contract.
    status(|| unsafe {
        let Prepared { form, words, word_count, weights, weight_count } = read(prepared)?;
        let words = items(words, word_count)?;
        Ok(match (*checked(form, 1)?).weight_bytes {
            1 => check_prepared::<i8>(words, items(weights.cast(), weight_count)?),
            2 => check_prepared::<i16>(words, items(weights.cast(), weight_count)?),
            _ => check_prepared::<i32>(words, items(weights.cast(), weight_count)?),
        }?)
    })
}
