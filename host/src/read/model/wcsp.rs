//! toulbar2's weighted constraint satisfaction problems.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{numbered_domains, scope};
use crate::error::{Result, ensure, quoted};
use crate::instance::{Cells, Costs};
use crate::read::text::{Line, Tokens, lines, parse_count};
use crate::{Error, Model, Number, limits, memory};

pub(in crate::read) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Model> {
    let mut tokens = Tokens::across(lines(text, &[]));
    tokens.word("the problem's name")?;
    let variables = tokens.quantity("variables", limits::GROUPS)?;
    tokens.number("the largest domain size")?;
    let functions = tokens.quantity("cost functions", limits::ENTRIES)?;
    let bound = tokens.number("the upper bound")?;
    let mut model = numbered_domains(&mut tokens, variables)?;
    model.ceiling = Some(bound);

    let (mut shared, mut has_warned) = (Vec::new(), false);
    for _ in 0..functions {
        let added = function(&mut tokens, &mut model, &mut shared, bound);
        if tokens.locate(added)? && !std::mem::replace(&mut has_warned, true) {
            warnings.push(format!(
                "line {}: ignored this default cost, as toulbar2 does: the shared table forbids what it does not list",
                tokens.line()
            ));
        }
    }
    tokens.end().map(|()| model)
}

/// A count, and whether it has a minus sign.
fn signed<'a>(
    tokens: &mut Tokens<'a, impl Iterator<Item = Line<'a>>>,
    what: &str,
) -> Result<(usize, bool)> {
    let word = tokens.word(&format!("the number of {what}"))?;
    if word.starts_with(char::is_alphabetic) {
        return Err(Error::unsupported(format!(
            "cost functions given by keyword, like {}, are not supported",
            quoted(word)
        ))
        .help("write the function as a table of tuples"));
    }
    Ok((
        parse_count(word.strip_prefix('-').unwrap_or(word), what, limits::ENTRIES)?,
        word.starts_with('-'),
    ))
}

/// Returns whether its own default cost was ignored.
fn function<'a>(
    tokens: &mut Tokens<'a, impl Iterator<Item = Line<'a>>>,
    model: &mut Model,
    shared: &mut Vec<Arc<Cells>>,
    bound: Number,
) -> Result<bool> {
    const BYTES_A_TUPLE: u64 = 160;
    let (arity, is_shared) = signed(tokens, "variables of a cost function")?;
    let scope = scope(tokens, arity, model)?;
    let sizes = model.sizes_of(&scope)?;
    let allowed = |cost: Number| {
        ensure!(cost >= Number::ZERO, "the cost {cost} is negative");
        Ok(Some(cost).filter(|&cost| cost < bound))
    };
    let default = tokens.number("a default cost")?;
    let (count, is_reused) = signed(tokens, "tuples")?;
    let default = allowed(default)?;

    let listed = if is_reused {
        let table = count.checked_sub(1).and_then(|index| shared.get(index));
        match table.map(|table| (table, &table.costs)) {
            // A table that forbids by default is a relation, which means the same wherever it is used.
            Some((table, Costs::Sparse { default: theirs, .. }))
                if (*theirs == default || theirs.is_none()) && table.sizes == sizes =>
            {
                return model.add_cells(&scope, Arc::clone(table)).map(|()| *theirs != default);
            }
            Some((table, _)) if table.sizes == sizes => {
                return Err(Error::new(format!(
                    "the default cost differs from that of shared table {count}, and solvers disagree on which counts"
                )));
            }
            Some(_) => {
                return Err(Error::new(format!(
                    "shared table {count} is for domains of other sizes"
                )));
            }
            None => return Err(Error::new(format!("there is no shared table {count}"))),
        }
    } else {
        memory::ensure(count as u64 * BYTES_A_TUPLE, format_args!("{count} tuples"))?;
        let tuple = |_| {
            let choices =
                sizes.iter().map(|&size| Ok(tokens.index("value", 0..size as usize)? as u32));
            Ok((choices.collect::<Result<Vec<u32>>>()?, allowed(tokens.number("a cost")?)?))
        };
        (0..count).map(tuple).collect::<Result<BTreeMap<_, _>>>()?
    };
    let cells = Arc::new(Cells::new(sizes, Costs::Sparse { listed, default }));
    shared.extend(is_shared.then(|| Arc::clone(&cells)));
    model.add_cells(&scope, cells).map(|()| false)
}
