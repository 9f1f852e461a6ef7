//! The steps that hand a working copy to the search.

use polychoice_core::{Chain, Integer, Problem};
use polychoice_kernels::{Trials, WholePolynomial};

use super::draft::Draft;
use crate::error::Result;
use crate::landscape::polynomial::{
    NO_SWAPS, allocation_of, is_constrained, is_pairwise, narrow_weight, network_of,
    verbatim_for_chain,
};
use crate::search::{
    Budget, WholeProblem, float_trials, pooled_search, reference_trials, whole_trials,
};
use crate::tuning::TRIALS_BEFORE_PROOF;
use crate::{Error, Method, Sense};

pub(super) fn search(draft: &mut Draft) -> Result<()> {
    let (run, views, options) = (draft.run, &draft.views, &draft.run.options);
    let budget = if options.prove && draft.points.is_some() {
        Budget::new(options.trials.or(Some(TRIALS_BEFORE_PROOF)), options, 0.0)
    } else {
        Budget::new(options.trials, options, draft.allowance.spent())
    };
    match options.method {
        Method::Inertial => pooled_search(run, views, budget),
        Method::InertialTrials { sweeps } => float_trials(run, views, budget, sweeps),
        Method::Reference(method) => reference_trials(run, views, budget, method),
        Method::IntegerTrials { .. }
        | Method::IntegerSwapTrials { .. }
        | Method::ChainTrials { .. } => {
            Err(Error::new("the integer method and the chain take no point sets"))
        }
    }
}

/// Independent trials on the whole numbers that `export` writes.
pub(super) fn search_in_integers(draft: &mut Draft) -> Result<()> {
    let method = draft.run.options.method;
    let Some(sweeps) = method.integer_sweeps() else { return Ok(()) };
    let is_chain = matches!(method, Method::ChainTrials { .. });
    let model = draft.stated.take();
    let fixed = model.as_ref().map(|model| model.fixed_choices()).unwrap_or_default();
    if model.as_ref().is_some_and(|model| model.sense == Sense::Maximize) {
        draft.rescale(-1.0, 0.0);
    }
    let has_swaps = matches!(method, Method::IntegerSwapTrials { .. });
    let network = match (&draft.cut, &model) {
        (_, Some(model)) if has_swaps || !is_chain && is_constrained(model)? => {
            let (tables, method) = (allocation_of(model)?, Integer::new(sweeps));
            let engine = match has_swaps {
                true => Trials::PricesAndSwaps(tables.core()?, method.with_swaps()),
                false => Trials::Prices(tables.core()?, method),
            };
            let (groups, sweep_work) = (model.sizes.len(), tables.sweep_work(WholeProblem::BATCH));
            return finish(draft, WholeProblem { engine, groups, fixed, sweeps, sweep_work });
        }
        (Some(_), _) if has_swaps => return Err(Error::new(NO_SWAPS)),
        (Some(cut), _) => {
            cut.graph.weights.iter().try_for_each(|&weight| narrow_weight(weight).map(drop))?;
            cut.network(1.0, None)?
        }
        (_, Some(model)) if !is_chain || is_pairwise(model)? => network_of(model)?,
        (_, Some(model)) => {
            let (tables, weights) = verbatim_for_chain(model)?;
            let polynomial = WholePolynomial::new(&tables.words, &weights[..])?;
            let engine = Trials::GeneralChain(polynomial, Chain::new(sweeps));
            let sweep_work = (10 * WholeProblem::BATCH * tables.words.len() as u64) as f64;
            return finish(
                draft,
                WholeProblem { engine, groups: polynomial.groups(), fixed, sweeps, sweep_work },
            );
        }
        (None, None) => return Ok(()),
    };
    let (core, sweep_work) = (network.core()?, network.sweep_work(WholeProblem::BATCH));
    let engine = if is_chain {
        Trials::PairwiseChain(core, Chain::new(sweeps))
    } else {
        Trials::Integer(core, Integer::new(sweeps))
    };
    finish(draft, WholeProblem { engine, groups: core.groups(), fixed, sweeps, sweep_work })
}

fn finish(draft: &mut Draft, problem: WholeProblem) -> Result<()> {
    let outlet = draft.outlet();
    (draft.cut, draft.is_finished) = (None, true);
    whole_trials(draft.run, problem, &draft.starts, &outlet)
}
