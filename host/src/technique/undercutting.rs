//! Clause weighting that keeps the cost below the record's, and mends the constraints that this
//! breaks. (Row weighting local search: Gao and others, 2015.)

use polychoice_core::chain::general::Policy;

use super::walk::Walk;
use crate::landscape::chain::Family;

pub(super) static UNDERCUTTING: Walk = Walk {
    name: "undercutting",
    policy: Policy::Undercutting,
    ranks: &[(Family::HardClauses, 1)],
    adjust: |_, _| {},
};
