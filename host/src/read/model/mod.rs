//! Readers of polynomials over choices.

mod answered;
pub(super) mod cfn;
pub(super) mod cfn_words;
pub(super) mod clauses;
mod constraint;
pub(super) mod dimod;
mod domains;
mod dominance;
mod labels;
pub(super) mod lp;
pub(super) mod mps;
mod negation;
pub(super) mod offset;
pub(super) mod opb;
pub(super) mod poly;
mod program;
pub(super) mod program_builder;
mod program_model;
pub(super) mod qap;
pub(super) mod quadratic;
pub(super) mod uai;
pub(super) mod wcsp;

use std::ops::Range;

use super::text::{Line, Tokens};
use crate::error::Result;
use crate::{Error, Group, Model, Sense, limits};

/// A model of binary variables named by `numbers`.
fn numbered_binaries(sense: Sense, numbers: Range<usize>) -> Result<Model> {
    Model::expect_variables(numbers.len())?;
    let mut model = Model::new(sense);
    numbers.into_iter().try_for_each(|number| model.add_binary(&number.to_string()).map(drop))?;
    Ok(model)
}

/// A model to minimise whose variables, named from 0, have the `count` domain sizes that follow.
fn numbered_domains<'a>(
    tokens: &mut Tokens<'a, impl Iterator<Item = Line<'a>> + Clone>,
    count: usize,
) -> Result<Model> {
    let mut model = Model::new(Sense::Minimize);
    for variable in 0..count {
        if tokens.clone().next().is_some_and(|size| size.starts_with('-')) {
            tokens.next();
            return tokens.locate(Err(Error::unsupported(
                "interval domains (a negative size) are not supported",
            )));
        }
        let size = tokens.quantity("choices in one group", limits::CHOICES)?;
        tokens.locate(model.add_numbered(&variable.to_string(), size))?;
    }
    Ok(model)
}

/// The `arity` variables that follow, numbered from 0.
fn scope<'a>(
    tokens: &mut Tokens<'a, impl Iterator<Item = Line<'a>>>,
    arity: usize,
    model: &Model,
) -> Result<Vec<Group>> {
    (0..arity).map(|_| Ok(Group(tokens.index("variable", 0..model.sizes.len())? as u32))).collect()
}
