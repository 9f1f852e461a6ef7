//! Our own format, version 1, which `docs/modelling.md` specifies.

mod factors;
mod parser;
mod scanner;
mod statements;

use factors::{check_name, factors, literal};
use statements::{Reader, sense_of};

use crate::error::{Result, ensure, quoted};
use crate::instance::{Cells, Coding};
use crate::read::text::{Line, Tokens, header, lines};
use crate::{Error, Group, Literal, Model, Number, Sense, limits, memory};

const VERSION: &str = "1";

pub(in crate::read) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Model> {
    let mut lines = lines(text, &[]);
    let header = header(&mut lines, "poly 1")?;
    if !header.starts_with(&["poly"]) {
        return Err(header.error("the line `poly 1` should come first"));
    }
    let mut tokens = header.tokens();
    if let Some(version) = tokens.nth(1).or(Some("")).filter(|&version| version != VERSION) {
        return Err(header.error(format!(
            "this release reads version {VERSION} of the format, not {}",
            quoted(version)
        )));
    }
    tokens.end()?;
    let (mut reader, mut sense) = (
        Reader {
            model: Model::default(),
            names: Default::default(),
            has_counted_changes: false,
            warnings,
        },
        None,
    );
    while let Some(line) = lines.next() {
        line.locate(statement(line, &mut lines, &mut reader, &mut sense))?;
        let is_sum = ["let", "cost", "goal"].iter().any(|it| line.starts_with(&[it]));
        if let Some(next) =
            is_sum.then(|| lines.clone().next()).flatten().filter(|&it| seems_to_go_on(it, text))
        {
            reader.warn(next, "this is a term of the objective; to go on with the line before, end that with the sign");
        }
    }
    reader.model.sense = sense.unwrap_or_default();
    Ok(reader.model)
}

/// Whether a `line` of `text` begins with a plus, or is indented and begins with a minus.
fn seems_to_go_on(line: Line, text: &str) -> bool {
    let before = &text[..line.text.as_ptr().addr() - text.as_ptr().addr()];
    line.text.starts_with('+') || line.text.starts_with('-') && before.ends_with([' ', '\t'])
}

fn statement<'a>(
    line: Line<'a>,
    later: &mut (impl Iterator<Item = Line<'a>> + Clone),
    reader: &mut Reader,
    sense: &mut Option<Sense>,
) -> Result<()> {
    let (first, rest) = line.text.split_once(char::is_whitespace).unwrap_or((line.text, ""));
    let (keyword, model) = (first.to_ascii_lowercase(), &mut reader.model);
    match &*keyword {
        "minimize" | "minimise" | "maximize" | "maximise" => {
            ensure!(rest.is_empty(), "the line should end after {}; each term has a line of its own, and a `cost` takes a sum", quoted(first));
            ensure!(std::mem::replace(sense, sense_of(&keyword)).is_none(), "the direction is stated twice");
            Ok(())
        }
        "group" => {
            let (names, choices) = rest.split_once(':').ok_or_else(|| Error::new("a `:` should come between the names and the choices"))?;
            let coding = Coding::named(choice_names(choices)?.into_iter())?;
            declare(names, |name| model.add_named(name, coding.clone()))
        }
        "integer" => {
            let (names, range) = rest.split_once(':').ok_or_else(|| Error::new("a `:` should come between the names and the range"))?;
            let (low, high) = range_of(range.trim()).ok_or_else(|| Error::new(format!("{} is no range such as `0..10`", quoted(range.trim()))))?;
            declare(names, |name| model.add_integer(name, low..=high))
        }
        "row" | "soft" | "let" | "cost" | "goal" => reader.statement(&keyword, Line { text: rest, ..line }, later),
        "earlier" if reader.has_counted_changes => Err(Error::new("each `earlier` line must come before `changes()`")),
        "earlier" => model.set_earlier(rest.split_whitespace().map(|word| literal(word, model)).collect::<Result<Vec<_>>>()?),
        "pin" => {
            ensure!(!rest.is_empty(), "`pin` needs at least one variable");
            rest.split_whitespace().try_for_each(|name| model.pin(model.group(name)?))
        }
        "different" => {
            let groups = rest.split_whitespace().map(|name| model.group(name)).collect::<Result<Vec<_>>>()?;
            ensure!(groups.len() > 1, "`different` needs at least two groups");
            model.all_different(&groups)
        }
        "binary" => declare(rest, |name| model.add_binary(name)),
        "spin" => declare(rest, |name| model.add_spin(name)),
        "forbid" => {
            ensure!(!rest.is_empty(), "`forbid` needs at least one literal");
            model.forbid(rest.split_whitespace().map(|word| literal(word, model)).collect::<Result<Vec<_>>>()?)
        }
        "fix" => rest.split_whitespace().try_for_each(|word| {
            let fixed = literal(word, model)?;
            ensure!(!fixed.negated, "{} names no one choice; `forbid` excludes choices", quoted(word));
            model.fix(Group(fixed.group), fixed.choice)
        }),
        "table" => table(line, rest, later, model),
        _ if first.starts_with(char::is_alphabetic) && first.parse::<f64>().is_err() => {
            Err(Error::new(format!("{} is neither a weight nor a keyword", quoted(first)))
                .help("a line begins with a number, or with group, binary, spin, integer, forbid, fix, table, row, soft, different, let, cost, goal, earlier, pin, minimize or maximize"))
        }
        _ => match (first.parse()?, factors(rest.split_whitespace(), model)) {
            (weight, Ok((values, literals))) => term(weight, &values, &literals, model),
            (_, Err(_)) => reader.statement("", line, later),
        },
    }
}

fn declare(names: &str, mut add: impl FnMut(&str) -> Result<Group>) -> Result<()> {
    ensure!(!names.trim().is_empty(), "a name should follow the keyword");
    names
        .split_whitespace()
        .try_for_each(|name| check_name(name).and_then(|()| add(name).map(drop)))
}

fn range_of(word: &str) -> Option<(i64, i64)> {
    word.split_once("..").and_then(|(low, high)| Some((low.parse().ok()?, high.parse().ok()?)))
}

/// Each word is a name, or a range of whole numbers such as `1..6`.
fn choice_names(text: &str) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for word in text.split_whitespace() {
        check_name(word)?;
        match range_of(word) {
            Some((low, high)) => {
                ensure!(low <= high, "the range {} is empty", quoted(word));
                let count = i128::from(high) - i128::from(low) + 1 + names.len() as i128;
                limits::check(count, limits::CHOICES, "choices in one group")?;
                names.extend((low..=high).map(|number| number.to_string()));
            }
            None => names.push(word.to_owned()),
        }
    }
    Ok(names)
}

fn term(weight: Number, values: &[Group], literals: &[Literal], model: &mut Model) -> Result<()> {
    match values.iter().all(|&group| model.coding_of(group).is_ok_and(|it| *it.0 == Coding::Spin)) {
        true => model.add_spin_term(weight, values, literals),
        false => model.add_value_term(weight, values, literals),
    }
}

/// The cells may run on over the `later` lines.
fn table<'a>(
    line: Line<'a>,
    text: &'a str,
    later: &mut impl Iterator<Item = Line<'a>>,
    model: &mut Model,
) -> Result<()> {
    let (names, cells) = text
        .split_once(':')
        .ok_or_else(|| Error::new("a `:` should come between the groups and the cells"))?;
    let groups =
        names.split_whitespace().map(|name| model.group(name)).collect::<Result<Vec<_>>>()?;
    let count = Cells::count(&model.sizes_of(&groups)?)?;
    let mut tokens = Tokens::across([Line { text: cells, ..line }].into_iter().chain(later));
    let mut costs = Vec::new();
    for _ in 0..count {
        let word = tokens.word(&format!("cell {} of the table's {count}", costs.len() + 1))?;
        let cost = (!word.eq_ignore_ascii_case("x"))
            .then(|| word.parse().and_then(Number::checked))
            .transpose();
        memory::reserve(&mut costs, 1, "a table")?;
        costs.push(tokens.locate(cost.map_err(|error| {
            error.help(format!("the table of line {} needs {count} cells", line.number))
        }))?);
    }
    tokens.end_line()?;
    model.add_table(&groups, costs)
}
