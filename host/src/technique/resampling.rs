//! The integer ODE, in which the best trials of a batch now and then take the places of the worst.
//! (Population annealing: Hukushima and Iba, 2003.)

use polychoice_kernels::Resampling;

use super::integer_ode::{IntegerOde, is_lattice_like};
use super::task::{Cost, Outcome, Prospect, Role, Task, Technique};
use super::worker::Worker;
use crate::error::Result;
use crate::landscape::Landscape;
use crate::landscape::cut::Layout;
use crate::switches::Switches;
use crate::tuning::{
    LATTICE_LEAD_SWEEPS, REPLACED_TRIALS, RESAMPLING_DELAY, RESAMPLING_PRIORS, ROUNDS_BY_ROOT,
};

/// What the rounds add to the work of the sweeps.
const SURCHARGE: f64 = 1.2;

pub(super) struct Population;

impl Technique for Population {
    fn name(&self) -> &'static str {
        "resampling"
    }

    fn role(&self, landscape: &dyn Landscape, switches: Switches) -> Option<Role> {
        let Role::Leads(plain) = IntegerOde.role(landscape, switches)? else { return None };
        let Layout::Nibbles(_) = landscape.integer_form()?.layout else { return None };
        // It leaves the answers of a batch alike, so that there is little to recombine.
        Some(Role::Leads(if is_lattice_like(landscape) {
            let delay = plain.delay + self.cost(landscape).of(LATTICE_LEAD_SWEEPS);
            Prospect { prior: RESAMPLING_PRIORS[0], delay, ..plain }
        } else {
            Prospect { prior: RESAMPLING_PRIORS[1], rank: plain.rank - 1, ..plain }
        }))
    }

    fn cost(&self, landscape: &dyn Landscape) -> Cost {
        let plain = IntegerOde.cost(landscape);
        Cost { sweep: SURCHARGE * plain.sweep, ..plain }
    }

    fn run(&self, task: &Task, worker: &mut Worker) -> Result<Outcome> {
        let rounds = (ROUNDS_BY_ROOT * f64::from(task.sweeps).sqrt()) as u32;
        let resampling = Resampling { rounds, delay: RESAMPLING_DELAY, replaced: REPLACED_TRIALS };
        IntegerOde::anneal(task, Some(resampling), worker)
    }
}
