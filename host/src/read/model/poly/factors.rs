//! The factors of a term in our own format.

use crate::error::{Result, ensure, quoted};
use crate::instance::Coding;
use crate::{Group, Literal, Model};

pub(super) fn check_name(name: &str) -> Result<()> {
    ensure!(!name.contains(['=', '!', ':']), "the name {} holds `=`, `!` or `:`", quoted(name));
    Ok(())
}

/// `group=choice` or `group!=choice`; for a binary variable also `x` or `!x`.
pub(super) fn literal(word: &str, model: &Model) -> Result<Literal> {
    let declared = |name| {
        model.group(name).map_err(|error| match model.has_name(name) {
            true => error.help("it is a `let`, which only rows, costs and goals take"),
            false => error.help("declare it first, with group, binary or spin"),
        })
    };
    if let Some((name, choice)) = word.split_once('=') {
        let literal = model.choice(declared(name.strip_suffix('!').unwrap_or(name))?, choice)?;
        return Ok(Literal { negated: name.ends_with('!'), ..literal });
    }
    let name = word.strip_prefix('!').unwrap_or(word);
    let group = declared(name)?;
    ensure!(
        model.coding_of(group)? == (&Coding::Index, 2),
        "{} is not binary, so it needs a choice: `{name}=...`",
        quoted(name)
    );
    Ok(group.is(u32::from(name == word)))
}

/// The groups whose values are among `words`, and the literals.
pub(super) fn factors<'a>(
    words: impl Iterator<Item = &'a str>,
    model: &Model,
) -> Result<(Vec<Group>, Vec<Literal>)> {
    let (mut values, mut literals) = (Vec::new(), Vec::new());
    for word in words {
        let is_bare = !word.contains(['=', '!']);
        match is_bare.then(|| model.group(word).ok()).flatten() {
            Some(group) if matches!(model.coding_of(group)?.0, Coding::Spin | Coding::From(_)) => {
                values.push(group)
            }
            _ => literals.push(literal(word, model)?),
        }
    }
    Ok((values, literals))
}
