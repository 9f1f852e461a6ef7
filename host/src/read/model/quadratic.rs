//! Quadratic models as triples `i j w`: qbsolv's qubo, OR-Library's bqp and dimod's coo.

use std::ops::Range;

use super::labels::Labels;
use super::numbered_binaries;
use crate::error::{Result, quoted};
use crate::instance::{DenseDraft, canonical};
use crate::read::quadratic::{Quadratic, filled};
use crate::read::text::{Announced, Line, Row, Table, Triple, all_lines, header, lines};
use crate::read::{ReadOptions, Vartype};
use crate::{Error, Group, Model, Number, limits, memory};

fn triple(line: Line, variables: Range<usize>) -> Result<Triple> {
    line.triple("variable", variables)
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

pub(in crate::read) fn qubo(text: &str, options: &ReadOptions) -> Result<Quadratic> {
    const HEADER: &str = "p qubo 0 variables diagonals couplers";
    let mut lines = lines(text, &['c', 'C']);
    let header = header(&mut lines, HEADER)?;
    if !header.starts_with(&["p", "qubo"]) {
        return Err(header.error(format!("qbsolv's header `{HEADER}` should come first")));
    }
    let mut counts = header.tokens();
    counts.nth(2);
    let variables = counts.quantity("variables", limits::GROUPS)?;
    let on_diagonal = counts.quantity("diagonal entries", limits::ENTRIES)?;
    let off_diagonal = counts.quantity("couplers", limits::ENTRIES)?;
    counts.end()?;

    let mut model =
        header.locate(numbered_binaries(options.sense.unwrap_or_default(), 0..variables))?;
    let triples = lines.clone().map(|line| triple(line, 0..variables).ok());
    if let Some((draft, counted)) = filled(variables, on_diagonal + off_diagonal, text, triples)
        && counted == on_diagonal
    {
        return Ok(Quadratic::Dense(draft.finish(model, false)));
    }
    let mut diagonals = Announced::new(header, on_diagonal, "diagonal entries");
    let mut couplers = Announced::new(header, off_diagonal, "couplers");
    let mut pairs = Pairs::default();
    for line in lines {
        let triple = triple(line, 0..variables)?;
        if triple.0 == triple.1 { &mut diagonals } else { &mut couplers }.count(line.number)?;
        line.locate(pairs.note(triple, line).and_then(|()| add_binary_triple(&mut model, triple)))?;
    }
    diagonals
        .finish()
        .and(couplers.finish())
        .and(pairs.refuse_repeats())
        .map(|()| Quadratic::Terms(model))
}

pub(in crate::read) fn bqp(
    text: &str,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Quadratic> {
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
    let count = counts.quantity("entries", limits::ENTRIES)?;
    counts.end()?;

    let mut model =
        header.locate(numbered_binaries(options.sense.unwrap_or_default(), 1..variables + 1))?;
    let lines = lines.take_while(|line| problems <= 1 || line.words().count() != 2);
    // The matrix is symmetric, and only one of the two entries is listed.
    let term = |line| {
        let (i, j, weight) = triple(line, 1..variables + 1)?;
        Ok::<_, Error>((i, j, if i == j { weight } else { weight + weight }))
    };
    if let Some((draft, _)) =
        filled(variables, count, text, lines.clone().map(|line| term(line).ok()))
    {
        return Ok(Quadratic::Dense(draft.finish(model, false)));
    }
    let (mut entries, mut pairs) = (Announced::new(header, count, "entries"), Pairs::default());
    for line in lines {
        entries.count(line.number)?;
        let triple = term(line)?;
        line.locate(pairs.note(triple, line).and_then(|()| add_binary_triple(&mut model, triple)))?;
    }
    entries.finish().and(pairs.refuse_repeats()).map(|()| Quadratic::Terms(model))
}

/// The comment `# vartype=SPIN`, and the word after its `=` or `:`.
pub(in crate::read) fn vartype_comment(text: &str) -> Option<(Line<'_>, String)> {
    text.contains('#').then_some(())?;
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
) -> Result<Quadratic> {
    let vartype = vartype(text, options, warnings)?;
    let triples = || lines(text, &[]).map(|line| (line, triple(line, 0..usize::MAX)));
    let (mut labels, mut count) = (Labels::default(), 0);
    for (_, triple) in triples() {
        match triple {
            Ok((i, j, _)) => [i, j].into_iter().for_each(|label| labels.insert(label)),
            Err(error) => {
                return named_triples(text, vartype, options)?.map(Quadratic::Terms).ok_or(error);
            }
        }
        count += 1;
    }
    Model::expect_variables(labels.iter().count())?;
    let mut model = Model::new(options.sense.unwrap_or_default());
    let add = if vartype == Vartype::Spin { Model::add_spin } else { Model::add_binary };
    labels.iter().try_for_each(|label| add(&mut model, &label.to_string()).map(drop))?;
    let group_of = labels.numbered();
    let terms = || {
        triples().map(|(line, it)| it.map(|(i, j, weight)| (line, [i, j].map(&group_of), weight)))
    };
    let dense = DenseDraft::new(model.sizes.len(), count).and_then(|mut draft| {
        terms().try_for_each(|term| {
            term.ok().and_then(|(_, [i, j], weight)| draft.add(i.index(), j.index(), weight))
        })?;
        Some(draft)
    });
    if let Some(draft) = dense {
        return Ok(Quadratic::Dense(draft.finish(model, vartype == Vartype::Spin)));
    }
    for term in terms() {
        let (line, pair, weight) = term?;
        line.locate(add_triple(&mut model, vartype, pair, weight))?;
    }
    Ok(Quadratic::Terms(model))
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
