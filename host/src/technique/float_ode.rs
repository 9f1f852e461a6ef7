//! The ODE of Shao and Wu (2025) in floats, on any landscape. (Mean-field annealing: Bilbro and
//! others, 1988; with the inertia of simulated bifurcation: Goto and others, 2021.)

use polychoice_core::Inertial;
use polychoice_kernels::Trials;

use super::integer_ode::{IntegerOde, is_on_matrix};
use super::multilevel::is_by_levels;
use super::task::{Outcome, Prospect, Role, Task, Technique};
use super::walk::head_start;
use super::worker::{Order, Worker};
use crate::error::Result;
use crate::landscape::{Concrete, Landscape};
use crate::switches::Switches;
use crate::tuning::{INTEGER_LEAD_AFTER_WALKS, INTEGER_LEAD_SWEEPS};

pub(super) struct FloatOde;

/// The work of a batch of trials of this length.
pub(crate) fn batch_work(landscape: &dyn Landscape, sweeps: u32) -> f64 {
    FloatOde.cost(landscape).of(sweeps)
}

impl Technique for FloatOde {
    fn name(&self) -> &'static str {
        "float-ode"
    }

    fn role(&self, landscape: &dyn Landscape, switches: Switches) -> Option<Role> {
        if is_by_levels(landscape, switches) || matches!(landscape.concrete(), Concrete::Program(_))
        {
            return None;
        }
        let mut delay = head_start(landscape, self.cost(landscape));
        if IntegerOde::is_usable(landscape, switches) {
            if is_on_matrix(landscape)
                || matches!(landscape.concrete(), Concrete::Cut(cut) if cut.has_dense_spins())
            {
                return None;
            }
            let most = if delay > 0.0 { INTEGER_LEAD_AFTER_WALKS * delay } else { f64::MAX };
            delay += IntegerOde.cost(landscape).of(INTEGER_LEAD_SWEEPS).min(most);
        }
        Some(Role::Leads(Prospect { delay, ..Prospect::default() }))
    }

    fn run(&self, task: &Task, worker: &mut Worker) -> Result<Outcome> {
        let form = task.landscape.float_form(task.start())?;
        let mut method = Inertial::new(task.sweeps);
        method.reheat = task.reheat;
        let (answers, best) = worker.answers(Order {
            engine: Trials::Inertial(form.problem, method),
            trials: task.trials.clone(),
            fixed: &form.fixed,
            start: task.start(),
            sweep_work: task.landscape.profile().sweep_work,
        })?;
        let answers = if answers.is_empty() { vec![best] } else { answers };
        Ok(Outcome { answers, ..Outcome::default() })
    }
}
