//! Costs on single choices and on pairs of groups, solved by the integer method or the chain.

use core::ffi::c_void;

use polychoice_core::{Chain, Engine, Index, Integer, Weight};

use crate::handle::{Handle, open};
use crate::pointers::{items, read};
use crate::status::{Status, status};
use crate::types::{Network, Settings};
use crate::weighted::{Weighted, WeightedSolver, init};
use crate::weights::{Array, Change, NewWeight, Stored};

type SharedNetwork<I, W> = polychoice_core::Network<'static, I, &'static [W]>;

impl<I: Index + 'static, W: Stored + Weight<Sum = i64>> Weighted for SharedNetwork<I, W> {
    type Weight = W;
    type Structure = *const Network;

    unsafe fn open(network: *const Network, weights: *const W) -> Result<(Self, Array<W>), Status> {
        // SAFETY: the caller's promise.
        unsafe {
            let Network { words, word_count, weight_count, constant } = read(network)?;
            let weights = Array::new(weights, weight_count)?;
            Ok((Self::new(items(words.cast(), word_count)?, weights.shared(), constant)?, weights))
        }
    }

    unsafe fn change<M: Engine<Self>>(
        own: &mut WeightedSolver<Self, M>,
        lent: *mut c_void,
        change: Change,
        weight: NewWeight,
    ) -> Result<(), Status> {
        let (weights, weight) = (own.weights.lent_as(lent)?, W::from_new(weight)?);
        // SAFETY: the problem's own view of the weights is not used between the write and its
        // replacement by a new one.
        let write = |problem: &mut Self| unsafe {
            let mut writable = problem.with_weights(weights.writable());
            let written = match change {
                Change::Pair(u, v) => writable.set_factor(u, v, weight),
                Change::Cost(group, choice) => writable.set_cost(group, choice, weight),
                Change::Cell(one, other) => writable.set_cell(one, other, weight),
                // The rest are refused below, and an empty list writes nothing.
                _ => Ok(()),
            };
            *problem = writable.with_weights(weights.shared());
            written
        };
        if let Change::Cell(..) = change {
            return Ok(own.solver.update(write)?);
        }
        let (u, v) = change.groups().ok_or(Status::WrongSolver)?;
        Ok(own.solver.update_within([u, v].into_iter().take(1 + usize::from(u != v)), write)?)
    }
}

/// Starts the integer method on a network of 16-bit words in `memory`, and points `*solver` at it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_integer_network_init(
    solver: *mut *mut Handle,
    memory: *mut c_void,
    bytes: usize,
    settings: *const Settings,
    network: *const Network,
    weights: *const i16,
) -> Status {
    // SAFETY: the contract.
    unsafe {
        init::<SharedNetwork<u16, _>, Integer>(solver, memory, bytes, settings, network, weights)
    }
}

/// The same with words and weights of 32 bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_integer_network_init_wide(
    solver: *mut *mut Handle,
    memory: *mut c_void,
    bytes: usize,
    settings: *const Settings,
    network: *const Network,
    weights: *const i32,
) -> Status {
    // SAFETY: the contract.
    unsafe {
        init::<SharedNetwork<u32, _>, Integer>(solver, memory, bytes, settings, network, weights)
    }
}

/// Starts the chain on a network of 16-bit words in `memory`, and points `*solver` at it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_chain_network_init(
    solver: *mut *mut Handle,
    memory: *mut c_void,
    bytes: usize,
    settings: *const Settings,
    network: *const Network,
    weights: *const i16,
) -> Status {
    // SAFETY: the contract.
    unsafe {
        init::<SharedNetwork<u16, _>, Chain>(solver, memory, bytes, settings, network, weights)
    }
}

/// The same with words and weights of 32 bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_chain_network_init_wide(
    solver: *mut *mut Handle,
    memory: *mut c_void,
    bytes: usize,
    settings: *const Settings,
    network: *const Network,
    weights: *const i32,
) -> Status {
    // SAFETY: the contract.
    unsafe {
        init::<SharedNetwork<u32, _>, Chain>(solver, memory, bytes, settings, network, weights)
    }
}

/// Gives one choice of a network or an allocation a new cost, and carries on from the best answer
/// with a new budget of trials. `weights` is the array that the solver was started with, which is
/// written to.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_set_cost(
    solver: *mut Handle,
    weights: *mut c_void,
    group: usize,
    choice: u32,
    cost: i32,
) -> Status {
    // SAFETY: the contract.
    status(|| unsafe {
        open(solver)?.change(weights, Change::Cost(group, choice), NewWeight::Integer(cost))
    })
}

/// The same for the `count` choices of a group in an allocation, which must be all that it has. It
/// takes little longer than for one, and changes none if one is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_set_costs(
    solver: *mut Handle,
    weights: *mut c_void,
    group: usize,
    costs: *const i32,
    count: usize,
) -> Status {
    // SAFETY: the contract.
    status(|| unsafe {
        let change = Change::Costs(group, items(costs, count)?);
        open(solver)?.change(weights, change, NewWeight::Integer(0))
    })
}

/// As `polychoice_set_cost`, for the factor of the link between `u` and `v`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_set_factor(
    solver: *mut Handle,
    weights: *mut c_void,
    u: usize,
    v: usize,
    factor: i32,
) -> Status {
    // SAFETY: the contract.
    status(|| unsafe {
        open(solver)?.change(weights, Change::Pair(u, v), NewWeight::Integer(factor))
    })
}

/// The same for a cell of the table between `u` and `v`. It changes for every link that shares the
/// table, and takes a few passes over the network.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_set_cell(
    solver: *mut Handle,
    weights: *mut c_void,
    u: usize,
    u_choice: u32,
    v: usize,
    v_choice: u32,
    cell: i32,
) -> Status {
    let change = Change::Cell((u, u_choice), (v, v_choice));
    // SAFETY: the contract.
    status(|| unsafe { open(solver)?.change(weights, change, NewWeight::Integer(cell)) })
}
