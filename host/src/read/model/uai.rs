//! Graphical models in the UAI format. The most probable assignment has the least sum of -ln.

use super::{numbered_domains, scope};
use crate::error::{Result, ensure, quoted};
use crate::instance::Cells;
use crate::read::text::{Tokens, lines};
use crate::{Error, Group, Model, Number, limits, memory};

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
    // Apart from its exponent, a value neither underflows nor overflows.
    let extreme =
        word.split_once(['e', 'E']).filter(|_| word.parse::<f64>().is_ok_and(|it| !it.is_normal()));
    let (digits, exponent) = match (extreme, word.strip_prefix("0.").filter(|it| it.len() > 300)) {
        (Some((digits, exponent)), _) => (digits.to_owned(), exponent.parse::<Number>()?.to_f64()),
        (_, Some(fraction)) => {
            let digits = fraction.trim_start_matches('0');
            (format!("0.{digits}0"), digits.len() as f64 - fraction.len() as f64)
        }
        _ => (word.to_owned(), 0.0),
    };
    let value = digits.parse::<Number>()?.to_f64();
    ensure!(value >= 0.0, "the value {value} is negative; a file of logarithms is --format lg");
    // The platform's own logarithm could differ in the last bit from one machine to the next.
    Ok((value > 0.0).then(|| (-libm::log(value) - exponent * std::f64::consts::LN_10).into()))
}

/// Fixes the variables that an evidence file observes: a count, then pairs of variable and value.
/// The older form has the number of samples, 1, before that.
pub(in crate::read) fn observe(model: &mut Model, evidence: &str) -> Result<()> {
    let mut tokens = Tokens::across(lines(evidence, &[]));
    if tokens.clone().count().is_multiple_of(2) && tokens.quantity("samples", limits::ENTRIES)? != 1
    {
        return tokens.locate(Err(Error::new(
            "the evidence must be one sample: a count, then so many pairs of variable and value",
        )));
    }
    for _ in 0..tokens.quantity("observed variables", model.sizes.len())? {
        let variable = tokens.index("variable", 0..model.sizes.len())?;
        let value = tokens.index("value", 0..model.sizes[variable] as usize)?;
        model.fix(Group(variable as u32), value as u32)?;
    }
    tokens.end()
}
