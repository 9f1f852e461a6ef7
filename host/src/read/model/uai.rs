//! Graphical models in the UAI format. The most probable assignment has the least sum of -ln.

use super::{numbered_domains, scope};
use crate::error::{Result, ensure, quoted};
use crate::instance::Cells;
use crate::read::text::{Tokens, lines};
use crate::{Error, Model, Number, limits, memory};

/// `has_logarithms` is for `.LG` files.
pub(in crate::read) fn read(text: &str, has_logarithms: bool) -> Result<Model> {
    let mut tokens = Tokens::across(lines(text, &[]));
    let kind = tokens.word("MARKOV or BAYES")?;
    if !["MARKOV", "BAYES"].iter().any(|known| known.eq_ignore_ascii_case(kind)) {
        return tokens.locate(Err(Error::new(format!(
            "the file should begin with MARKOV or BAYES, not {}",
            quoted(kind)
        ))));
    }
    let variables = tokens.quantity("variables", limits::GROUPS)?;
    let mut model = numbered_domains(&mut tokens, variables)?;
    let mut scopes = Vec::new();
    for _ in 0..tokens.quantity("factors", limits::ENTRIES)? {
        let arity = tokens.quantity("variables of a factor", limits::ENTRIES)?;
        let scope = scope(&mut tokens, arity, &model)?;
        let cells = tokens.locate(model.sizes_of(&scope).and_then(|sizes| Cells::count(&sizes)))?;
        scopes.push((scope, cells));
    }
    for (factor, (scope, expected)) in scopes.into_iter().enumerate() {
        let mut add_table = || {
            let given = tokens.quantity("cells in one table", limits::ENTRIES)?;
            ensure!(
                given == expected,
                "factor {factor} needs {expected} values, but its table announces {given}"
            );
            let mut costs = Vec::new();
            for _ in 0..expected {
                memory::reserve(&mut costs, 1, "a table")?;
                costs.push(cost(tokens.word("a table's value")?, has_logarithms)?);
            }
            model.add_table(&scope, costs)
        };
        let added = add_table();
        tokens.locate(added)?;
    }
    tokens.end().map(|()| model)
}

/// `None` for a probability of 0.
fn cost(word: &str, is_logarithm: bool) -> Result<Option<Number>> {
    if is_logarithm {
        return if word.parse() == Ok(f64::NEG_INFINITY) {
            Ok(None)
        } else {
            Ok(Some(-word.parse::<Number>()?))
        };
    }
    let value = word.parse::<Number>()?.to_f64();
    ensure!(value >= 0.0, "the value {value} is negative; a file of logarithms is --format lg");
    // The platform's own logarithm could differ in the last bit from one machine to the next.
    Ok((value > 0.0).then(|| (-libm::log(value)).into()))
}
