//! QAPLIB: `n`, and two matrices A and B. A permutation p costs the sum of A(i,j) B(p(i),p(j)).

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use crate::error::Result;
use crate::instance::Cells;
use crate::read::text::{Tokens, header, lines};
use crate::{Error, Model, Number, Sense, memory};

/// Each pair of places has a table with a cell for each pair of values.
const LARGEST: usize = 256;

/// Whether `text` has as many numbers as its first one asks for.
pub(in crate::read) fn has_shape(text: &str) -> bool {
    surplus(text).is_ok()
}

/// The size, and the numbers after it on the first line that are no part of the matrices.
fn surplus(text: &str) -> Result<(usize, usize)> {
    let first = header(&mut lines(text, &[]), "n")?;
    let size = first.tokens().quantity("places", LARGEST)?;
    let (given, needed) = (Tokens::across(lines(text, &[])).count() - 1, 2 * size * size);
    match given.checked_sub(needed) {
        Some(surplus) if size > 0 && (surplus == 0 || surplus + 1 == first.words().count()) => {
            Ok((size, surplus))
        }
        _ => Err(first.error(format!(
            "two matrices of size {size} have {needed} numbers, but the file has {given}"
        ))),
    }
}

pub(in crate::read) fn read(text: &str) -> Result<Model> {
    let (size, surplus) = surplus(text)?;
    let mut tokens = Tokens::across(lines(text, &[]));
    tokens.nth(surplus);
    let numbers =
        (0..2 * size * size).map(|_| tokens.number("an entry")).collect::<Result<Vec<_>>>()?;
    let (first, second) = numbers.split_at(size * size);
    build(size, first, second).map_err(|error: Error| error.at_line(1))
}

fn build(size: usize, first: &[Number], second: &[Number]) -> Result<Model> {
    let mut model = Model::new(Sense::Minimize);
    let places = (1..=size)
        .map(|place| model.add_integer(&place.to_string(), 1..=size as i64))
        .collect::<Result<Vec<_>>>()?;
    let mut tables = HashMap::new();
    for (i, &place) in places.iter().enumerate() {
        let own = (0..size).map(|p| (first[i * size + i] * second[p * size + p], p as u32));
        own.filter(|it| it.0 != Number::ZERO)
            .try_for_each(|(cost, p)| model.add_term(cost, [place.is(p)]))?;
        for j in 0..i {
            let (forth, back) = (first[j * size + i], first[i * size + j]);
            let cells = match tables.entry(format!("{forth} {back}")) {
                _ if forth == Number::ZERO && back == Number::ZERO => continue,
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    memory::ensure(size_of_val(second) as u64 * 400, "the tables")?;
                    let cost = |cell: usize| {
                        Some(forth * second[cell] + back * second[cell % size * size + cell / size])
                    };
                    new.insert(Arc::new(Cells::dense(
                        vec![size as u32; 2],
                        (0..size * size).map(cost),
                    )?))
                }
            };
            model.add_cells(&[places[j], place], Arc::clone(cells))?;
        }
    }
    model.all_different(&places).map(|()| model)
}
