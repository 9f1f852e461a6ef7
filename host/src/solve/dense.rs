//! The step on a model that was read into a matrix.

use std::borrow::Cow;

use super::draft::Draft;
use crate::Sense;
use crate::error::Result;
use crate::instance::{DenseModel, Kind, Statement};
use crate::landscape::Landscape;
use crate::landscape::cut::suits_matrix;
use crate::landscape::matrix::MatrixLandscape;
use crate::recognise::matrix_may_have_penalties;
use crate::run::Run;
use crate::switches::rewrite;
use crate::technique::{INTEGER_ODE, greedy};

/// The passes over the matrix before the search, and those of them for the greedy answer.
const SET_UP_PASSES: f64 = 16.0;
const GREEDY_PASSES: f64 = 4.0;

/// The search runs on the matrix itself. Anything else needs the terms.
pub(super) fn lay_out(draft: &mut Draft) -> Result<()> {
    let (run, Kind::Dense(model)) = (draft.run, &*draft.run.instance.0) else { return Ok(()) };
    if !draft.is_auto() || needs_terms(run, model) {
        draft.stated = Some(Cow::Owned(model.spelt_out()?));
        return Ok(());
    }
    let fields = if model.linear.iter().any(|&it| it != 0) { ", with fields" } else { "" };
    run.note_structure(rewrite::CUT, format!("quadratic in spins{fields}"));
    run.note_structure(rewrite::DENSE_MATRIX, "dense".into());
    let (landscape, mut first) = (MatrixLandscape::of(model), model.first_guess());
    let sign = if model.sense() == Sense::Maximize { -1.0 } else { 1.0 };
    draft.rescale(sign, sign * model.frame.evaluate(&first).score.value.to_f64());
    let pass = landscape.profile().score_work;
    draft.allowance.charge(SET_UP_PASSES * pass);
    if run.allows(greedy::NAME) {
        landscape.descend(&mut first);
        draft.offer_greedy(first, GREEDY_PASSES * pass);
    }
    draft.lay_out(landscape);
    Ok(())
}

fn needs_terms(run: &Run, model: &DenseModel) -> bool {
    /// Beyond so many, setting the terms up would take longer than nibbles could make up for.
    const MOST_TERMS: usize = 1_000_000;
    model.terms <= MOST_TERMS
        && !suits_matrix(model.groups(), 2 * model.terms, model.couplings.is_uniform())
        || ![rewrite::CUT, rewrite::DENSE_MATRIX, INTEGER_ODE].iter().all(|name| run.allows(name))
        || run.options.sees_penalties
            && run.allows(rewrite::PENALTIES)
            && matrix_may_have_penalties(model)
}
