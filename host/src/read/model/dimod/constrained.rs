//! dimod's quadratic models over bits, spins and integers, with or without constraints.

use super::binary::{self, Bqm};
use super::sections::{Sections, damaged};
use super::{json, name_of, names};
use crate::error::{Result, ensure, quoted};
use crate::read::archive::Archive;
use crate::read::model::constraint::{Constraint, Relation, Term};
use crate::read::model::program::Program;
use crate::{Error, Model, Number, ReadOptions, Vartype};

/// The archive's offsets count from the beginning of the `whole` file.
pub(super) fn of_file(file: Sections, whole: &[u8], options: &ReadOptions) -> Result<Model> {
    let mut program = Program::default();
    (program.sense, program.floats) = (options.sense.unwrap_or_default(), file.floats());
    if file.kind == "QM" {
        quadratic_model(file, &mut program)?
            .into_iter()
            .try_for_each(|term| program.add_to_objective(term, 0))?;
        return program.into_model(options);
    }
    let archive = Archive::open(whole)?;
    if file.major == 2 {
        let mut types = file.over(archive.member("varinfo")?).section("VTYP", 4)?;
        let count = file.header["num_variables"]
            .as_u64()
            .filter(|&it| it <= types.rest.len() as u64)
            .ok_or_else(damaged)?;
        let labels = archive.member("variable_labels.json").ok().map(json).transpose()?;
        declare(&names(labels.as_ref(), count as usize)?, &mut types, &mut program)?;
    }
    let terms = |member: &str, program: &mut Program| match Sections::open(archive.member(member)?)?
    {
        part if part.kind == "EXPR" => expression(part, program.columns.len()),
        part if part.kind == "BQM" => binary_model(part, program),
        part => quadratic_model(part, program),
    };
    terms("objective", &mut program)?
        .into_iter()
        .try_for_each(|term| program.add_to_objective(term, 0))?;
    for label in
        archive.names().filter_map(|name| name.strip_prefix("constraints/")?.strip_suffix("/lhs"))
    {
        let part = |name: &str| archive.member(&format!("constraints/{label}/{name}"));
        let number = |name: &str| file.over(part(name)?).bias();
        let mut row = Constraint::new(Some(name_of(&json(label.as_bytes())?)), 0);
        row.terms = terms(&format!("constraints/{label}/lhs"), &mut program)?;
        row.demand.floats = Sections::open(part("lhs")?)?.floats();
        let relation = match part("sense")? {
            b"<=" => Relation::AtMost,
            b"==" => Relation::Equal,
            b">=" => Relation::AtLeast,
            _ => return Err(damaged()),
        };
        row.set_bound(relation, number("rhs")?);
        row.demand.price = part("weight").is_ok().then(|| number("weight")).transpose()?;
        row.demand.is_squared = part("penalty").is_ok_and(|it| it == b"quadratic");
        program.add_constraint(row)?;
    }
    program.into_model(options)
}

fn refuse_lookalikes(names: &[String]) -> Result<()> {
    let distinct: std::collections::HashSet<_> = names.iter().collect();
    ensure!(distinct.len() == names.len(), "two variables have labels that print alike");
    Ok(())
}

/// The columns of the variables that `types` describes.
fn declare(names: &[String], types: &mut Sections, program: &mut Program) -> Result<Vec<usize>> {
    const BINARY: usize = 0;
    const SPIN: usize = 1;
    const INTEGER: usize = 2;
    refuse_lookalikes(names)?;
    let declare = |name: &String| {
        let (kind, lower, upper, index) =
            (types.whole(1)?, types.bias()?, types.bias()?, program.variable(name, 0)?);
        if kind > INTEGER && lower != upper {
            return Err(Error::unsupported(format!(
                "the variable {} is real, and not fixed",
                quoted(name)
            )));
        }
        let column = &mut program.columns[index];
        (column.lower, column.upper) = (lower.to_f64(), upper.to_f64());
        (column.is_integer, column.is_spin) =
            ([BINARY, SPIN, INTEGER].contains(&kind), kind == SPIN);
        Ok(index)
    };
    names.iter().map(declare).collect()
}

fn term(weight: Number, columns: &[usize]) -> Term {
    Term { weight, factors: columns.iter().map(|&column| (column, false)).collect() }
}

/// The terms of a file that brings its own variables.
fn quadratic_model(mut file: Sections, program: &mut Program) -> Result<Vec<Term>> {
    let [count, _] = file.shape()?;
    let mut types = file.section("VTYP", 4)?;
    let (mut terms, mut linear) =
        (vec![term(file.section("OFFS", 4)?.bias()?, &[])], file.section("LINB", 4)?);
    let lists = (0..count).map(|_| file.section("NEIG", 4)).collect::<Result<Vec<_>>>()?;
    let columns = declare(&file.names(count)?, &mut types, program)?;
    for (mut list, &own) in lists.into_iter().zip(&columns) {
        terms.push(term(linear.bias()?, &[own]));
        for _ in 0..list.whole(8)? {
            let other = columns[list.index(count)?];
            terms.push(term(list.bias()?, &[other, own]));
        }
    }
    Ok(terms)
}

/// The terms of a BQM, which version 1 stores as the user gave it.
fn binary_model(file: Sections, program: &mut Program) -> Result<Vec<Term>> {
    let Bqm { names, vartype, offset, triples } = binary::parse(file)?;
    refuse_lookalikes(&names)?;
    let columns = names.iter().map(|name| program.variable(name, 0)).collect::<Result<Vec<_>>>()?;
    for &index in &columns {
        let (column, is_spin) = (&mut program.columns[index], vartype == Vartype::Spin);
        (column.lower, column.upper) = (if is_spin { -1.0 } else { 0.0 }, 1.0);
        (column.is_integer, column.is_spin) = (true, is_spin);
    }
    let terms = triples
        .into_iter()
        .map(|(i, j, bias)| term(bias, &[columns[i], columns[j]][usize::from(i == j)..]));
    Ok(terms.chain([term(offset, &[])]).collect())
}

/// The terms of a file that refers to the model's `variables` by number.
fn expression(mut file: Sections, variables: usize) -> Result<Vec<Term>> {
    let ([count, couplings], mut indices) = (file.shape()?, file.section("INDX", 4)?);
    let columns = (0..count).map(|_| indices.index(variables)).collect::<Result<Vec<_>>>()?;
    let (mut terms, mut linear) =
        (vec![term(file.section("OFFS", 4)?.bias()?, &[])], file.section("LINB", 4)?);
    for &column in &columns {
        terms.push(term(linear.bias()?, &[column]));
    }
    let mut quadratic = file.section("QUAD", 8)?;
    for _ in 0..couplings {
        let pair = [columns[quadratic.index(count)?], columns[quadratic.index(count)?]];
        terms.push(term(quadratic.bias()?, &pair));
    }
    Ok(terms)
}
