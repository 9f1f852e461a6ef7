//! Quadratic models as triples `i j w`: qbsolv's qubo, OR-Library's bqp and dimod's coo.

use std::collections::{BTreeSet, HashMap};

use super::numbered_binaries;
use crate::error::{Result, quoted};
use crate::instance::canonical;
use crate::read::text::{Announced, Line, Row, Table, all_lines, header, lines};
use crate::read::{ReadOptions, Vartype};
use crate::{Error, Group, Model, Number, limits, memory};

type Triple = (usize, usize, Number);

fn triple(line: Line, variables: std::ops::Range<usize>) -> Result<Triple> {
    let mut tokens = line.tokens();
    let triple = (
        tokens.index("variable", variables.clone())?,
        tokens.index("variable", variables)?,
        tokens.number("a weight")?,
    );
    tokens.end().map(|()| triple)
}

fn add_binary_triple(model: &mut Model, (i, j, weight): Triple) -> Result<()> {
    let literals = [i, j].map(|variable| Group(variable as u32).is(1));
    model.add_term(weight, literals.into_iter().take(if i == j { 1 } else { 2 }))
}

/// Refuses a pair that comes again, where solvers disagree on whether it adds or replaces.
#[derive(Default)]
struct Pairs(Vec<([u32; 2], usize)>);

impl Pairs {
    fn note(&mut self, (i, j, _): Triple, line: Line) -> Result<()> {
        memory::reserve(&mut self.0, 1, "the terms")?;
        self.0.push(([i.min(j) as u32, i.max(j) as u32], line.number));
        Ok(())
    }

    fn refuse_repeats(mut self) -> Result<()> {
        self.0.sort_unstable();
        let repeats = self.0.windows(2).filter(|two| two[0].0 == two[1].0);
        repeats.min_by_key(|two| two[1].1).map_or(Ok(()), |two| {
            Err(Error::new(format!("this pair of variables is already on line {}", two[0].1))
                .at_line(two[1].1)
                .help("list each pair once; in the coo format, repeated pairs add up"))
        })
    }
}

pub(in crate::read) fn qubo(text: &str, options: &ReadOptions) -> Result<Model> {
    const HEADER: &str = "p qubo 0 variables diagonals couplers";
    let mut lines = lines(text, &['c', 'C']);
    let header = header(&mut lines, HEADER)?;
    if !header.starts_with(&["p", "qubo"]) {
        return Err(header.error(format!("qbsolv's header `{HEADER}` should come first")));
    }
    let mut counts = header.tokens();
    counts.nth(2);
    let variables = counts.quantity("variables", limits::GROUPS)?;
    let mut diagonals = Announced::new(
        header,
        counts.quantity("diagonal entries", limits::ENTRIES)?,
        "diagonal entries",
    );
    let mut couplers =
        Announced::new(header, counts.quantity("couplers", limits::ENTRIES)?, "couplers");
    counts.end()?;

    let mut model =
        header.locate(numbered_binaries(options.sense.unwrap_or_default(), 0..variables))?;
    let mut pairs = Pairs::default();
    for line in lines {
        let triple = triple(line, 0..variables)?;
        if triple.0 == triple.1 { &mut diagonals } else { &mut couplers }.count(line.number)?;
        line.locate(pairs.note(triple, line).and_then(|()| add_binary_triple(&mut model, triple)))?;
    }
    diagonals.finish().and(couplers.finish()).and(pairs.refuse_repeats()).map(|()| model)
}

pub(in crate::read) fn bqp(
    text: &str,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Model> {
    let mut lines = lines(text, &['%']).peekable();
    let mut problems = 1;
    if let Some(line) = lines.next_if(|line| line.words().count() == 1) {
        problems = line.tokens().quantity("problems", limits::ENTRIES)?;
        if problems > 1 {
            warnings.push(format!(
                "line {}: the file holds {problems} problems; only the first was read",
                line.number
            ));
        }
        if options.sense.is_none() {
            warnings.push("minimising; OR-Library's own files are meant for --maximize".into());
        }
    }
    let header = header(&mut lines, "n entries")?;
    let mut counts = header.tokens();
    let variables = counts.quantity("variables", limits::GROUPS)?;
    let mut entries =
        Announced::new(header, counts.quantity("entries", limits::ENTRIES)?, "entries");
    counts.end()?;

    let mut model =
        header.locate(numbered_binaries(options.sense.unwrap_or_default(), 1..variables + 1))?;
    let mut pairs = Pairs::default();
    for line in lines.take_while(|line| problems <= 1 || line.words().count() != 2) {
        entries.count(line.number)?;
        let (i, j, weight) = triple(line, 1..variables + 1)?;
        // The matrix is symmetric, and only one of the two entries is listed.
        let triple = (i, j, if i == j { weight } else { weight + weight });
        line.locate(pairs.note(triple, line).and_then(|()| add_binary_triple(&mut model, triple)))?;
    }
    entries.finish().and(pairs.refuse_repeats()).map(|()| model)
}

/// The comment `# vartype=SPIN`, and the word after its `=` or `:`.
pub(in crate::read) fn vartype_comment(text: &str) -> Option<(Line<'_>, String)> {
    all_lines(text).filter(|line| line.text.starts_with('#')).find_map(|line| {
        let lower = line.text.to_ascii_lowercase();
        let value = lower.split_once("vartype")?.1.trim_start().strip_prefix(['=', ':'])?;
        Some((line, value.split_whitespace().next()?.to_owned()))
    })
}

fn vartype(text: &str, options: &ReadOptions, warnings: &mut Vec<String>) -> Result<Vartype> {
    let Some((line, word)) = vartype_comment(text) else {
        if options.vartype.is_none() {
            warnings.push(
                "there is no `# vartype=` line; read as binary (for spins, give --vartype spin)"
                    .into(),
            );
        }
        return Ok(options.vartype.unwrap_or(Vartype::Binary));
    };
    let stated = match &*word {
        "binary" => Vartype::Binary,
        "spin" => Vartype::Spin,
        _ => {
            return Err(
                line.error(format!("the vartype {} is neither BINARY nor SPIN", quoted(&word)))
            );
        }
    };
    match options.vartype {
        Some(given) if given != stated => {
            Err(line.error(format!("the file's vartype is {word}, but --vartype says otherwise")))
        }
        _ => Ok(stated),
    }
}

pub(in crate::read) fn coo(
    text: &str,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Model> {
    let vartype = vartype(text, options, warnings)?;
    if lines(text, &[]).any(|line| triple(line, 0..usize::MAX).is_err())
        && let Some(model) = named_triples(text, vartype, options)?
    {
        return Ok(model);
    }
    let triples = || lines(text, &[]).map(|line| (line, triple(line, 0..usize::MAX)));
    let mut labels = BTreeSet::new();
    for (_, triple) in triples() {
        let (i, j, _) = triple?;
        labels.extend([i, j]);
    }
    Model::expect_variables(labels.len())?;
    let mut model = Model::new(options.sense.unwrap_or_default());
    let add = if vartype == Vartype::Spin { Model::add_spin } else { Model::add_binary };
    let group_of = |label: usize| Ok((label, add(&mut model, &label.to_string())?));
    let groups: HashMap<usize, Group> = labels.into_iter().map(group_of).collect::<Result<_>>()?;
    for (line, triple) in triples() {
        let (i, j, weight) = triple?;
        line.locate(add_triple(&mut model, vartype, [groups[&i], groups[&j]], weight))?;
    }
    Ok(model)
}

/// A variable paired with itself is a linear term, for spins too.
pub(super) fn add_triple(
    model: &mut Model,
    vartype: Vartype,
    [i, j]: [Group; 2],
    weight: Number,
) -> Result<()> {
    match vartype {
        Vartype::Binary => add_binary_triple(model, (i.index(), j.index(), weight)),
        Vartype::Spin => model.add_spin_term(weight, &[i, j][usize::from(i == j)..], &[]),
    }
}

/// Triples as a table with separators, which may have a header and names; `None` without them.
fn named_triples(text: &str, vartype: Vartype, options: &ReadOptions) -> Result<Option<Model>> {
    let (table, mut model) = (Table::new(text)?, Model::new(options.sense.unwrap_or_default()));
    if !table.is_delimited() {
        return Ok(None);
    }
    let add = if vartype == Vartype::Spin { Model::add_spin } else { Model::add_binary };
    let is_header =
        |row: &Row| row.is_header || row.cells.iter().all(|cell| !table.is_number(cell));
    for Row { line, cells, .. } in table
        .rows()
        .enumerate()
        .skip_while(|(place, row)| *place < 2 && is_header(row))
        .map(|it| it.1)
    {
        let [i, j, weight] = &cells[..] else {
            return Err(
                line.error(format!("this row has {} cells, but `i j w` has 3", cells.len()))
            );
        };
        let mut group = |name: &str| {
            let name = table
                .number(name)
                .map_or_else(|_| canonical(name).into_owned(), |number| number.to_string());
            line.locate(model.group(&name).or_else(|_| add(&mut model, &name)))
        };
        let pair = [group(i)?, group(j)?];
        line.locate(
            table.number(weight).and_then(|weight| add_triple(&mut model, vartype, pair, weight)),
        )?;
    }
    Ok(Some(model))
}
