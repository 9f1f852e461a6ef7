//! MPS files over binary and bounded integer variables, in the free or the fixed form.

mod bounds;
mod lines;
mod notes;
mod sets;

use std::collections::{HashMap, HashSet};

use lines::{Section, fields, section, sense, without_comment};
use notes::{pulp_warning, skip_appendix};

use super::constraint::{Constraint, Relation, Term};
use super::negation::Implication;
use super::program::{Program, unsupported};
use crate::error::{Result, ensure, quoted};
use crate::read::text::{Line, all_lines};
use crate::{Error, Model, Number, ReadOptions, Sense, memory};

/// What a row's name stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target {
    Objective,
    /// A further `N` row.
    Dropped,
    Row(usize),
}

/// What is given for a row beside its terms.
struct Sides {
    relation: Relation,
    bound: Number,
    range: Option<Number>,
}

#[derive(Default)]
struct Reader<'a> {
    program: Program,
    targets: HashMap<&'a str, Target>,
    sides: Vec<Sides>,
    objective: Option<&'a str>,
    sense: Option<Sense>,
    /// The row of the matrix that is being read.
    matrix_row: Option<Target>,
    is_integer: bool,
    /// The name of the first set of right-hand sides, of ranges and of bounds.
    sets: [Option<&'a str>; 3],
    /// Solvers disagree on what a repeat means.
    entries: HashSet<(u8, Target, usize, usize)>,
    /// The cells of the objective's whole matrix off its diagonal, with their lines.
    cells: HashMap<[usize; 2], usize>,
    /// For each column that has bounds, whether it has a lower one and an upper one.
    bounded: HashMap<usize, [bool; 2]>,
    /// Whether `BOUNDS` has named a column that `COLUMNS` has not.
    has_late_column: bool,
    set_indents: Option<sets::Indents>,
    /// The numbers of the rows that have an indicator.
    implications: Vec<(usize, Implication)>,
    warnings: Vec<String>,
}

/// Whether `text` ends as an MPS file does, or begins as one and has notes after that end.
pub(in crate::read) fn has_signature(text: &str) -> bool {
    let mut lines = crate::read::text::lines(text, &['*']);
    let is_end = |line: Line| line.starts_with(&["ENDATA"]);
    match lines.next().is_some_and(|first| matches!(section(first), Ok(Some(_)))) {
        true => lines.any(is_end),
        // A file of numbers is spared the pass over its lines.
        false => (text.contains('E') || text.contains('e')) && lines.last().is_some_and(is_end),
    }
}

/// No mark says which form a file has, but names with spaces do not get far as words.
pub(in crate::read) fn read(
    text: &str,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Model> {
    /// Terms, and the set that finds repeats, take about this many times the room of their text.
    const GROWTH: u64 = 8;
    memory::ensure(text.len() as u64 * GROWTH, "the program")?;
    let mut reader = Reader::of(text, false).or_else(|free| {
        Reader::of(text, true)
            .map_err(|fixed| if fixed.line() > free.line() { fixed } else { free })
    })?;
    if reader.sense.is_none() {
        reader.warnings.extend(pulp_warning(text, options.sense));
        reader.sense = options.sense;
    }
    reader.finish()?;
    warnings.append(&mut reader.warnings);
    reader.program.into_model(options)
}

fn no_line(fields: &[&str]) -> Error {
    Error::new(format!("{} is no line of this section", quoted(&fields.join(" "))))
}

fn number(word: &str) -> Result<Number> {
    word.parse()
}

impl<'a> Reader<'a> {
    fn of(text: &'a str, is_fixed: bool) -> Result<Self> {
        let (mut reader, mut current, mut last) = (Self::default(), None, 1);
        let mut lines = all_lines(text)
            .zip(text.lines())
            .filter(|it| !it.0.text.is_empty() && !it.1.starts_with('*'));
        while let Some((line, whole)) = lines.next() {
            last = line.number;
            let opened = if whole.starts_with(char::is_whitespace) { None } else { section(line)? };
            line.locate(match (opened, current) {
                (Some((Section::End, _)), _) => {
                    reader.warnings.extend(skip_appendix(lines)?);
                    return Ok(reader);
                }
                (Some((section, rest)), _) => {
                    current = Some(section);
                    reader.open(section, rest, line)
                }
                (None, Some(section)) => reader.take_line(section, whole, is_fixed, line.number),
                (None, None) => Err(Error::new("the section `NAME` or `ROWS` should come first")),
            })?;
        }
        Err(Error::new("the file has no `ENDATA`: it may be cut short").at_line(last))
    }

    fn open(&mut self, section: Section, rest: &'a str, line: Line) -> Result<()> {
        self.matrix_row = match section {
            Section::Sense | Section::ObjectiveName if !rest.is_empty() => {
                return self.take(section, &[rest], line.number);
            }
            Section::RowMatrix => Some(self.target(rest)?),
            Section::Triangle if !rest.is_empty() && self.target(rest)? != Target::Objective => {
                return Err(unsupported("`QSECTION` for a row", line.number));
            }
            Section::Triangle | Section::Matrix => Some(Target::Objective),
            _ => None,
        };
        Ok(())
    }

    fn target(&self, name: &str) -> Result<Target> {
        self.targets
            .get(name)
            .copied()
            .ok_or_else(|| Error::new(format!("there is no row {}", quoted(name))))
    }

    fn column(&self, name: &str) -> Result<usize> {
        self.program
            .find(name)
            .ok_or_else(|| Error::new(format!("there is no column {}", quoted(name))))
    }

    fn take_line(
        &mut self,
        section: Section,
        text: &'a str,
        is_fixed: bool,
        line: usize,
    ) -> Result<()> {
        let is_name =
            |word: &str| self.targets.contains_key(word) || self.program.find(word).is_some();
        let fields = fields(without_comment(text, section, is_name), is_fixed)
            .ok_or_else(|| Error::new("the line does not keep to the columns of fixed MPS"))?;
        match section {
            Section::Sets => {
                self.take_set_line(&fields, text.len() - text.trim_start().len(), line)
            }
            _ => self.take(section, &fields, line),
        }
    }

    fn take(&mut self, section: Section, fields: &[&'a str], line: usize) -> Result<()> {
        match (section, fields) {
            (Section::Sense, &[word]) => {
                self.sense = Some(sense(word).ok_or_else(|| {
                    Error::new(format!("{} is neither MIN nor MAX", quoted(word)))
                })?)
            }
            (Section::ObjectiveName, &[name]) if self.targets.is_empty() => {
                self.objective = Some(name)
            }
            (Section::Rows, &[kind, name]) => self.add_row(kind, name, line)?,
            (Section::Rows, ["N", _, _, _, _, _]) => {
                return Err(unsupported("a ranking of several objectives", line));
            }
            (Section::Columns, &[_, marker, kind])
                if marker.trim_matches('\'') == "MARKER" && !self.targets.contains_key(marker) =>
            {
                self.is_integer = match kind.trim_matches('\'') {
                    "INTORG" => true,
                    "INTEND" => false,
                    _ => return Err(unsupported(format!("the marker {}", quoted(kind)), line)),
                }
            }
            (Section::Columns, [name, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                let column = self.program.variable(name, line)?;
                self.program.columns[column].is_integer |= self.is_integer;
                for pair in pairs.chunks(2) {
                    self.add_term(self.target(pair[0])?, number(pair[1])?, &[column], line)?;
                }
            }
            (Section::Sides | Section::Ranges, _) if (2..=5).contains(&fields.len()) => {
                let (set, pairs) = fields.split_at(fields.len() % 2);
                let is_range = section == Section::Ranges;
                if self.is_first_set(usize::from(is_range), set.first().copied(), line) {
                    pairs.chunks(2).try_for_each(|pair| {
                        self.set_side(self.target(pair[0])?, number(pair[1])?, is_range, line)
                    })?;
                }
            }
            (Section::Bounds, [kind, rest @ ..]) if (1..=3).contains(&rest.len()) => {
                self.set_bound(kind, rest, line)?
            }
            (
                Section::Triangle | Section::Matrix | Section::RowMatrix,
                &[first, second, weight],
            ) => {
                let (mut pair, weight) =
                    ([self.column(first)?, self.column(second)?], number(weight)?);
                let is_halved = section == Section::Matrix
                    || section == Section::Triangle && pair[0] == pair[1];
                match section {
                    Section::Triangle => pair.sort_unstable(),
                    Section::Matrix => drop(self.cells.insert(pair, line)),
                    _ => {}
                }
                let target = self.matrix_row.unwrap_or(Target::Objective);
                self.add_term(
                    target,
                    if is_halved { weight.halved() } else { weight },
                    &pair,
                    line,
                )?;
            }
            (Section::Indicators, &[kind, row, column, value]) => {
                self.add_indicator(kind, row, column, value)?
            }
            _ => return Err(no_line(fields)),
        }
        Ok(())
    }

    fn add_row(&mut self, kind: &str, name: &'a str, line: usize) -> Result<()> {
        let relation = match &*kind.to_ascii_uppercase() {
            "N" => None,
            "L" => Some(Relation::AtMost),
            "E" => Some(Relation::Equal),
            "G" => Some(Relation::AtLeast),
            _ => {
                return Err(Error::new(format!(
                    "{} is no kind of row: N, L, E or G",
                    quoted(kind)
                )));
            }
        };
        let target = match relation {
            None if *self.objective.get_or_insert(name) == name => Target::Objective,
            None => Target::Dropped,
            Some(relation) => {
                ensure!(
                    self.sides.len() == self.program.constraints.len(),
                    "the rows should come before the sets"
                );
                self.sides.push(Sides { relation, bound: Number::ZERO, range: None });
                self.program.add_constraint(Constraint::new(Some(name.into()), line))?;
                Target::Row(self.sides.len() - 1)
            }
        };
        ensure!(
            self.targets.insert(name, target).is_none(),
            "there is already a row {}",
            quoted(name)
        );
        Ok(())
    }

    fn refuse_repeat(&mut self, entry: (u8, Target, usize, usize)) -> Result<()> {
        ensure!(
            entry.1 == Target::Dropped || self.entries.insert(entry),
            "this entry is given twice, and solvers disagree on which counts"
        );
        Ok(())
    }

    fn add_term(
        &mut self,
        target: Target,
        weight: Number,
        columns: &[usize],
        line: usize,
    ) -> Result<()> {
        // In the matrix of a row, repeats add up: SCIP writes a square as two halves.
        if columns.len() == 1 || target == Target::Objective {
            self.refuse_repeat((
                0,
                target,
                columns[0],
                columns.get(1).map_or(0, |second| second + 1),
            ))?;
        }
        let term = Term {
            weight: weight.checked()?,
            factors: columns.iter().map(|&it| (it, false)).collect(),
        };
        match target {
            Target::Objective => self.program.add_to_objective(term, line)?,
            Target::Row(row) => self.program.constraints[row].terms.push(term),
            Target::Dropped => {}
        }
        Ok(())
    }

    fn is_first_set(&mut self, kind: usize, name: Option<&'a str>, line: usize) -> bool {
        let Some(name) = name.filter(|&name| *self.sets[kind].get_or_insert(name) != name) else {
            return true;
        };
        let warning =
            format!("only the first set of a section counts, and {} does not", quoted(name));
        if self.warnings.last().is_none_or(|last| !last.ends_with(&warning)) {
            self.warnings.push(format!("line {line}: {warning}"));
        }
        false
    }

    fn set_side(
        &mut self,
        target: Target,
        value: Number,
        is_range: bool,
        line: usize,
    ) -> Result<()> {
        self.refuse_repeat((1 + u8::from(is_range), target, 0, 0))?;
        match (target, is_range) {
            (Target::Row(row), true) => self.sides[row].range = Some(value),
            (Target::Row(row), false) => self.sides[row].bound = value,
            (Target::Objective, false) => {
                self.program.add_to_objective(Term { weight: -value, factors: Vec::new() }, line)?
            }
            _ => {}
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        self.program.sense = self.sense.unwrap_or_default();
        if let Some(name) =
            self.objective.filter(|name| self.targets.get(name) != Some(&Target::Objective))
        {
            return Err(Error::new(format!("the objective {} is no `N` row", quoted(name))));
        }
        let lone =
            self.cells.iter().filter(|(pair, _)| !self.cells.contains_key(&[pair[1], pair[0]]));
        if let Some(&line) = lone.map(|it| it.1).min() {
            return Err(Error::new(
                "`QMATRIX` holds both triangles, but this entry has no mirror image",
            )
            .at_line(line)
            .help("call the section `QUADOBJ` if it holds one triangle"));
        }
        self.complete_bounds();
        for (row, &Sides { relation, bound, range }) in
            self.program.constraints.iter_mut().zip(&self.sides)
        {
            row.set_bound(relation, bound);
            let Some(range) = range else { continue };
            let is_upwards = relation == Relation::AtLeast
                || relation == Relation::Equal && range > Number::ZERO;
            let far = row.demand.figure(bound)
                + row.demand.figure(if is_upwards == (range > Number::ZERO) {
                    range
                } else {
                    -range
                });
            *(if is_upwards { &mut row.demand.upper } else { &mut row.demand.lower }) = None;
            row.set_figure(if is_upwards { Relation::AtMost } else { Relation::AtLeast }, far);
        }
        self.program.apply(&self.implications)
    }
}
