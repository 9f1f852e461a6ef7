//! Weights that grow by a factor and fade again. (Scaling and probabilistic smoothing: Hutter,
//! Tompkins and Hoos, 2002.)

use polychoice_core::chain::general::Policy;

use super::walk::Walk;
use crate::landscape::chain::Family;

pub(super) static FADING: Walk = Walk {
    name: "fading",
    policy: Policy::Fading,
    ranks: &[(Family::HardClauses, 2), (Family::SoftClauses, 1), (Family::Conflicts, 1)],
    adjust: |_, _| {},
};
