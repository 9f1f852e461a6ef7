//! MaxSAT: DIMACS cnf, and wcnf with or without its header.

use super::numbered_binaries;
use crate::error::{Result, quoted};
use crate::read::text::{Line, Tokens, lines, parse_index};
use crate::{Error, Group, Literal, Model, Number, Sense, limits};

struct Header<'a> {
    line: Line<'a>,
    clauses: usize,
    /// A weight of this much or more is hard.
    top: Option<Number>,
}

pub(in crate::read) fn read(
    text: &str,
    is_weighted: bool,
    warnings: &mut Vec<String>,
) -> Result<Model> {
    // SATLIB's files end with `%` and a lone `0`, which is no empty clause.
    let is_end = |line: &Line| line.text == "%" || line.starts_with(&["%", "0"]);
    let all = lines(text, &['c', 'C']);
    if let Some(line) =
        all.clone().skip_while(|line| !is_end(line)).skip(1).find(|line| line.text != "0")
    {
        warnings.push(format!(
            "line {}: what follows the `%` that ends the clauses was ignored",
            line.number
        ));
    }
    let mut lines = all.take_while(|line| !is_end(line)).peekable();
    let kind = if is_weighted { "wcnf" } else { "cnf" };
    let (mut model, mut header) = (Model::new(Sense::Minimize), None);
    if let Some(line) = lines.next_if(|line| line.starts_with(&["p"])) {
        if !line.starts_with(&["p", kind]) {
            return Err(line.error(format!("the header should begin `p {kind}`")));
        }
        let mut counts = line.tokens();
        counts.nth(1);
        let variables = counts.quantity("variables", limits::GROUPS)?;
        let clauses = counts.quantity("clauses", limits::ENTRIES)?;
        let top = (is_weighted && counts.clone().next().is_some())
            .then(|| counts.number("top"))
            .transpose()?;
        counts.end()?;
        model = line.locate(numbered_binaries(Sense::Minimize, 1..variables + 1))?;
        header = Some(Header { line, clauses, top });
    } else if !is_weighted {
        return Err(Error::new("the header `p cnf variables clauses` should come first")
            .at_line(lines.peek().map_or(1, |line| line.number)));
    }

    let (mut tokens, mut count) = (Tokens::across(lines), 0);
    let (mut falsifying, mut has_empty_clause) = (Vec::new(), false);
    while let Some(first) = tokens.clone().next() {
        if first == "0"
            && header.as_ref().is_some_and(|it| it.clauses == count)
            && tokens.clone().nth(1).is_none()
        {
            tokens.next();
            warnings.push(format!(
                "line {}: the lone `0` after the last clause was ignored",
                tokens.line()
            ));
            break;
        }
        let weight = match first {
            _ if !is_weighted => Some(Number::ONE),
            "h" | "H" => tokens.next().and(None),
            _ => Some(tokens.number("a weight")?).filter(|&weight| {
                header.as_ref().and_then(|it| it.top).is_none_or(|top| weight < top)
            }),
        };
        falsifying.clear();
        loop {
            // The header's count shows that no more than the last `0` is missing, or the last literals.
            if !falsifying.is_empty()
                && header.as_ref().is_some_and(|it| it.clauses == count + 1)
                && tokens.clone().next().is_none()
            {
                warnings.push(format!(
                    "line {}: the last clause has no `0`; see that it is not cut short",
                    tokens.line()
                ));
                break;
            }
            let word = tokens.word("the `0` that ends a clause")?;
            if word == "0" {
                break;
            }
            falsifying.push(!tokens.locate(literal(word, &mut model, header.is_none()))?);
        }
        if falsifying.is_empty() && !std::mem::replace(&mut has_empty_clause, true) {
            warnings.push(format!(
                "line {}: this clause is empty, so it is always false",
                tokens.line()
            ));
        }
        let falsifying = falsifying.iter().copied();
        tokens.locate(match weight {
            Some(weight) => model.add_term(weight, falsifying),
            None => model.forbid(falsifying),
        })?;
        count += 1;
    }
    if let Some(Header { line, clauses, .. }) = header.filter(|header| header.clauses != count) {
        warnings.push(format!("line {}: the header announces {clauses} clauses, but the file has {count}; all were read", line.number));
    }
    Ok(model)
}

/// Without a header, the variables go up to the highest that a clause names.
fn literal(word: &str, model: &mut Model, may_add_variables: bool) -> Result<Literal> {
    let number = word.strip_prefix(['-', '\u{2212}']).unwrap_or(word);
    let known = model.sizes.len();
    let highest = if may_add_variables { limits::GROUPS } else { known };
    let variable = parse_index(number, "variable", 1..highest + 1).map_err(|error| {
        if number.parse::<f64>().is_ok() {
            error
        } else {
            Error::new(format!("{} is no literal", quoted(word)))
        }
    })?;
    if variable >= known {
        Model::expect_variables(variable + 1 - known)?;
        (known..=variable)
            .try_for_each(|index| model.add_binary(&(index + 1).to_string()).map(drop))?;
    }
    Ok(Group(variable as u32).is(u32::from(number.len() == word.len())))
}
