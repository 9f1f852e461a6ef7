//! toulbar2's cost function networks with names. They look like JSON, but need not be.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::cfn_words::Words;
use crate::error::{Result, ensure, quoted};
use crate::instance::{Cells, Costs, Statement};
use crate::number::Decimal;
use crate::read::text::{parse_count, parse_index};
use crate::{Error, Group, Model, Number, Sense, limits, memory};

struct Reader<'a> {
    words: Words<'a>,
    model: Model,
    /// The decimals of the bound, beyond which costs are cut off.
    places: usize,
    /// The first cost that has lost digits.
    loss: Option<String>,
}

/// A function's costs, or the name of the function that has them.
enum Body<'a> {
    Own(Arc<Cells>),
    Shared(&'a str),
}

pub(in crate::read) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Model> {
    let mut reader =
        Reader { words: Words::new(text), model: Model::default(), places: 0, loss: None };
    reader.network().map_err(|error| error.at_line(reader.words.line))?;
    warnings.extend(reader.loss);
    Ok(reader.model)
}

impl<'a> Reader<'a> {
    fn network(&mut self) -> Result<()> {
        self.words.open(None)?;
        self.words.open(Some("problem"))?;
        self.words.skip("name");
        self.words.word("the problem's name")?;
        self.words.skip("mustbe");
        let demand = self.words.word("`<bound` or `>bound`")?;
        let bound = demand.strip_prefix(['<', '>']).ok_or_else(|| {
            Error::new(format!("{} is neither `<bound` nor `>bound`", quoted(demand)))
        })?;
        self.model.sense = if demand.starts_with('<') { Sense::Minimize } else { Sense::Maximize };
        (self.model.ceiling, self.places) = (
            Some(bound.parse::<Number>()?.checked()?),
            bound.split_once('.').map_or(0, |it| it.1.len()),
        );
        self.words.close()?;

        self.words.open(Some("variables"))?;
        while self.words.goes_on()? {
            self.variable()?;
        }
        self.words.open(Some("functions"))?;
        let (mut functions, mut named) = (Vec::new(), HashMap::new());
        while self.words.goes_on()? {
            let name = self.words.name();
            let (scope, body) = self.function()?;
            if let (Some(name), Body::Own(cells)) = (name, &body) {
                named.entry(name).or_insert_with(|| Arc::clone(cells));
            }
            functions.push((scope, body, self.words.line));
        }
        // Some of toulbar2's own files leave out the last brace.
        self.words.skip("}");
        self.words.end()?;
        for (scope, body, line) in functions {
            let cells = match body {
                Body::Own(cells) => Ok(cells),
                Body::Shared(name) => named.get(name).cloned().ok_or_else(|| {
                    Error::new(format!("no function {} has costs to share", quoted(name)))
                }),
            };
            cells
                .and_then(|cells| self.model.add_cells(&scope, cells))
                .map_err(|error| error.at_line(line))?;
        }
        self.forbid_what_passes_the_bound();
        Ok(())
    }

    fn variable(&mut self) -> Result<()> {
        let name = self.words.name().map_or_else(|| self.model.groups().to_string(), String::from);
        if self.words.skip("{") {
            let values = self.words.list()?;
            return self.model.add_group(&name, values).map(drop);
        }
        // An interval, which has a minus sign, has the same values.
        let size = self.words.word("a size or a list of values")?.trim_start_matches('-');
        self.model
            .add_numbered(&name, parse_count(size, "choices in one group", limits::CHOICES)?)
            .map(drop)
    }

    fn function(&mut self) -> Result<(Vec<Group>, Body<'a>)> {
        self.words.open(None)?;
        self.words.open(Some("scope"))?;
        let group = |word: &str| match word.starts_with(|first: char| first.is_ascii_digit()) {
            true => parse_index(word, "variable", 0..self.model.groups())
                .map(|index| Group(index as u32)),
            false => self.model.group(word),
        };
        let scope = self.words.list()?.into_iter().map(group).collect::<Result<Vec<_>>>()?;
        let is_typed = self.words.skip("type");
        let has_default = self.words.skip("defaultcost")
            || self.words.peek().is_some_and(|it| it.parse::<f64>().is_ok());
        let default = has_default
            .then(|| self.words.word("the default cost").and_then(|it| self.cost(it)))
            .transpose()?;
        self.words.skip("costs");
        let body = match self.words.name() {
            Some(kind) if is_typed || self.words.peek() != Some("}") => {
                return Err(Error::unsupported(format!(
                    "functions of the type {} are not supported",
                    quoted(kind)
                ))
                .help("write it as a table, or as rows of a poly file"));
            }
            Some(name) => Body::Shared(name),
            None => Body::Own(Arc::new(self.cells(&scope, default)?)),
        };
        self.words.close().map(|()| (scope, body))
    }

    fn cells(&mut self, scope: &[Group], default: Option<Option<Number>>) -> Result<Cells> {
        const BYTES_A_WORD: u64 = 100;
        self.words.open(None)?;
        let (sizes, words) = (self.model.sizes_of(scope)?, self.words.list()?);
        memory::ensure(words.len() as u64 * BYTES_A_WORD, "a table")?;
        let Some(default) = default else {
            let costs =
                words.into_iter().map(|word| self.cost(word)).collect::<Result<Vec<_>>>()?;
            return Cells::dense(sizes, costs.into_iter());
        };
        ensure!(
            words.len().is_multiple_of(scope.len() + 1),
            "each tuple needs {} values and a cost",
            scope.len()
        );
        let mut listed = BTreeMap::new();
        for tuple in words.chunks(scope.len() + 1) {
            let choice = |((&word, &group), &size): ((&&str, _), &u32)| match word
                .starts_with(|first: char| first.is_ascii_digit())
            {
                true => parse_index(word, "value", 0..size as usize).map(|index| index as u32),
                false => self.model.choice(group, word).map(|it| it.choice),
            };
            let choices =
                tuple.iter().zip(scope).zip(&sizes).map(choice).collect::<Result<Vec<_>>>()?;
            ensure!(
                listed.insert(choices, self.cost(tuple[scope.len()])?).is_none(),
                "the tuple {} is listed twice",
                quoted(&tuple[..scope.len()].join(" "))
            );
        }
        Ok(Cells::new(sizes, Costs::Sparse { listed, default }))
    }

    /// `None` forbids.
    fn cost(&mut self, word: &str) -> Result<Option<Number>> {
        if word == "inf" {
            return Ok(None);
        }
        ensure!(
            word.chars().all(|it| it.is_ascii_digit() || "+-.".contains(it)),
            "{} is no cost: a decimal without an exponent, or `inf`",
            quoted(word)
        );
        word.parse::<Number>()?.checked()?;
        let (kept, lost) = word.split_at(
            word.find('.').map_or(word.len(), |point| word.len().min(point + 1 + self.places)),
        );
        if self.loss.is_none() && lost.contains(|digit| digit != '0') {
            self.loss = Some(format!(
                "line {}: costs such as {word} are cut off at the bound's {} decimals, as toulbar2 does",
                self.words.line, self.places
            ));
        }
        format!("{kept}{}", if kept.ends_with('.') { "0" } else { "" }).parse().map(Some)
    }

    /// Costs may be negative, so a cell is hopeless only beside the best cells of all other tables.
    fn forbid_what_passes_the_bound(&mut self) {
        let Model { sense, ceiling: Some(bound), tables, .. } = &mut self.model else { return };
        let best = |cells: &Cells| {
            cells
                .extremes()
                .reduce(|best, it| if sense.prefers(it, best) { it } else { best })
                .unwrap_or_default()
        };
        let room =
            tables.iter().fold(*bound, |room, table| Decimal::sum(room, -best(&table.cells)));
        let mut restated = HashMap::new();
        // The old cells are kept to the end, so that no address is used twice.
        for table in tables {
            let (old, limit) = (Arc::clone(&table.cells), Decimal::sum(room, best(&table.cells)));
            let narrowed = || {
                (
                    Arc::new(old.map_cells(|cost| cost.filter(|&it| sense.prefers(it, limit)))),
                    Arc::clone(&old),
                )
            };
            table.cells = Arc::clone(&restated.entry(Arc::as_ptr(&old)).or_insert_with(narrowed).0);
        }
    }
}
