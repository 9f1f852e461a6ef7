//! A model's answer as a planner reads it: what each machine or bin holds, or a grid with labels.

use std::collections::{BTreeMap, HashMap};

use super::arrays::{self, Array, Cell, Holds};
use super::escaped;
use super::palette::colour;
use crate::instance::WholeRow;
use crate::sort::SharedSort;
use crate::{Answer, Instance, Literal, Model, Number};

const MOST_ARRAYS: usize = 4;
/// Lanes of a chart, and lines and columns of a grid.
const MOST_LINES: usize = 100;
const MOST_ITEMS: usize = 200;
/// More names do not fit into the segments of a bar.
const MOST_INSCRIBED: usize = 6;

/// A title, a picture and a caption for each of the largest arrays.
pub(super) fn figures(instance: &Instance, answer: &Answer) -> Vec<(String, String, String)> {
    let mut arrays = arrays::of(instance, answer);
    arrays.retain(|it| it.holds != Holds::Amounts || it.axes() > 1);
    arrays.order_by_key(|it| (it.holds != Holds::Choices, std::cmp::Reverse(it.cells.len())));
    let figure = |array: &Array| {
        let (picture, caption) =
            if array.axes() > 1 { grid(array) } else { lanes(array, instance.model_of(answer)) };
        let title = if array.name.is_empty() {
            "The answer".into()
        } else {
            format!("The answer: {}", escaped(&array.name))
        };
        (title, picture, caption)
    };
    arrays.iter().take(MOST_ARRAYS).map(figure).collect()
}

/// Texts, numbered as they first come.
#[derive(Default)]
struct Register<'a>(Vec<&'a str>, HashMap<&'a str, usize>);

impl<'a> Register<'a> {
    fn of(texts: impl Iterator<Item = &'a str>) -> Self {
        let mut register = Self::default();
        for text in texts {
            let number = *register.1.entry(text).or_insert(register.0.len());
            register.0.extend((number == register.0.len()).then_some(text));
        }
        register
    }

    /// All that the cells of `array` can be.
    fn of_values(array: &'a Array) -> Self {
        let options = array.cells.iter().flat_map(|it| &it.options).map(|it| &*it.0);
        Self::of(options.chain(array.cells.iter().map(|it| &*it.value)))
    }
}

fn cut_short(shown: usize, all: usize, what: &str) -> String {
    if all > shown {
        format!(" The first {shown} of {all} {what} are shown.")
    } else {
        String::new()
    }
}

fn grid(array: &Array) -> (String, String) {
    let last = array.axes() - 1;
    let heads: Vec<_> = array.cells.iter().map(|it| it.indices[..last].join(", ")).collect();
    let lines = Register::of(heads.iter().map(String::as_str));
    let (columns, values) =
        (Register::of(array.cells.iter().map(|it| &*it.indices[last])), Register::of_values(array));
    let places = heads
        .iter()
        .zip(&array.cells)
        .map(|(head, it)| ((lines.1[&**head], columns.1[&*it.indices[last]]), it));
    let cells: HashMap<_, _> = places.collect();
    let shown = columns.0.len().min(MOST_LINES);
    // Long names in many columns would not fit, so they go into a key.
    let is_crowded = shown * values.0.iter().map(|it| it.chars().count()).max().unwrap_or(0) > 100;
    let initial = |value: &str| value.chars().take(2).collect::<String>();
    let initials: Vec<_> = values.0.iter().map(|it| initial(it)).collect();
    let has_key = is_crowded
        && array.holds == Holds::Choices
        && Register::of(initials.iter().map(String::as_str)).0.len() == initials.len();
    let shaded = |value: &str, text: &str| {
        format!(" style=\"--shade:{}\">{}", colour(values.1[value] as u32), escaped(text))
    };
    let cell = |cell: Option<&&Cell>| match (cell.map(|it| &*it.value), array.holds) {
        (None | Some(""), _) | (Some("0"), Holds::Bits) => "<td>".into(),
        (Some(value), Holds::Bits) => format!("<td{}", shaded(value, "\u{25cf}")),
        (Some(value), Holds::Amounts) => format!("<td>{value}"),
        (Some(value), Holds::Choices) => {
            format!("<td{}", shaded(value, &if has_key { initial(value) } else { value.into() }))
        }
    };
    let mut table = String::from("<div class=\"grid\"><table><tr><th>");
    table.extend(columns.0[..shown].iter().map(|it| format!("<th>{}", escaped(it))));
    for (line, head) in lines.0.iter().enumerate().take(MOST_LINES) {
        table += &format!("<tr><th>{}", escaped(head));
        table.extend((0..shown).map(|column| cell(cells.get(&(line, column)))));
    }
    let key = values
        .0
        .iter()
        .filter(|it| has_key && !it.is_empty())
        .map(|it| format!("<span class=\"chip\"{}</span>", shaded(it, it)));
    let caption = key.collect::<String>()
        + &cut_short(MOST_LINES, lines.0.len(), "lines")
        + &cut_short(shown, columns.0.len(), "columns");
    (table + "</table></div>", caption)
}

/// What the things in one place weigh, by a row that counts that place alone.
struct Load {
    weights: BTreeMap<Literal, f64>,
    capacity: Option<Number>,
    name: Option<String>,
}

impl Load {
    fn is_tighter_than(&self, other: &Self) -> bool {
        let is_less = |own| other.capacity.is_none_or(|theirs| own < theirs);
        self.weights == other.weights && self.capacity.is_some_and(is_less)
    }

    /// With its place.
    fn of(row: &WholeRow, places: &BTreeMap<Literal, usize>) -> Option<(usize, Self)> {
        let sign = row
            .terms()
            .find(|it| it.0 != 0 && it.1.iter().any(|it| places.contains_key(it)))?
            .0
            .signum();
        let (mut weights, mut place) = (BTreeMap::new(), None);
        let mut capacity = row.upper.filter(|_| sign > 0 && row.amounts.is_empty());
        for (weight, literals, _) in row.value_terms().filter(|it| it.2.len() == 0) {
            match literals.first().and_then(|it| places.get(it)) {
                Some(&own) => {
                    (literals.len() == 1 && sign * weight >= 0 && *place.get_or_insert(own) == own)
                        .then_some(())?;
                    *weights.entry(literals[0]).or_default() +=
                        row.as_stated((sign * weight).into()).to_f64();
                }
                // A bit that opens the place brings its room.
                None => {
                    capacity = capacity
                        .map(|room| room - if literals.is_empty() { weight } else { weight.min(0) })
                }
            }
        }
        let capacity = capacity.filter(|&it| it > 0).map(|it| row.as_stated(it.into()));
        Some((
            place.filter(|_| weights.len() > 1)?,
            Self { weights, capacity, name: row.name.clone() },
        ))
    }
}

/// For each place, the row that weighs the most of what it can hold.
fn loads(array: &Array, places: &Register, model: Option<&Model>) -> Vec<Option<Load>> {
    let options =
        array.cells.iter().flat_map(|it| &it.options).filter(|_| array.holds == Holds::Choices);
    let by_literal = options.map(|(place, literal)| (*literal, places.1[&**place])).collect();
    let mut loads: Vec<Option<Load>> = places.0.iter().map(|_| None).collect();
    let rank = |load: &Load| {
        (2 * load.weights.len() > array.cells.len(), load.weights.values().any(|&it| it != 1.0))
    };
    for (place, load) in model
        .into_iter()
        .flat_map(|it| it.rows.iter().chain(it.formulas.iter().flat_map(|it| &it.rows)))
        .filter_map(|row| Load::of(row, &by_literal))
    {
        let is_better = |old: &Load| rank(&load) > rank(old) || load.is_tighter_than(old);
        if rank(&load).0 && loads[place].as_ref().is_none_or(is_better) {
            loads[place] = Some(load);
        }
    }
    loads
}

fn lanes(array: &Array, model: Option<&Model>) -> (String, String) {
    let places = Register::of_values(array);
    let (loads, mut held) = (loads(array, &places, model), vec![Vec::new(); places.0.len()]);
    array.cells.iter().for_each(|cell| held[places.1[&*cell.value]].push(cell));
    let weight = |place: usize, cell: &Cell| {
        let literal = cell.options.iter().find(|it| it.0 == cell.value)?.1;
        loads[place].as_ref()?.weights.get(&literal).copied()
    };
    let total = |place: usize| held[place].iter().filter_map(|it| weight(place, it)).sum::<f64>();
    let capacity = |place: usize| loads[place].as_ref().and_then(|it| it.capacity);
    let used: Vec<_> =
        (0..held.len()).filter(|&it| !held[it].is_empty() || held.len() <= 12).collect();
    let longest = used
        .iter()
        .map(|&it| total(it).max(capacity(it).map_or(0.0, Number::to_f64)))
        .fold(f64::MIN_POSITIVE, f64::max);
    let name = |cell: &Cell| escaped(cell.alias.as_ref().unwrap_or(&cell.indices[0]));
    let mut chart = String::from("<div class=\"lanes\">");
    for &place in used.iter().take(MOST_LINES) {
        let (own, title) =
            (&held[place], if places.0[place].is_empty() { "none" } else { places.0[place] });
        chart +=
            &format!("<b>{}</b><div style=\"--shade:{}\">", escaped(title), colour(place as u32));
        let more = if own.len() > MOST_ITEMS {
            format!(" and {} more", own.len() - MOST_ITEMS)
        } else {
            String::new()
        };
        let first = || own.iter().take(MOST_ITEMS);
        if loads[place].is_none() {
            chart.extend(first().map(|it| format!("<span class=\"chip\">{}</span>", name(it))));
            chart += &format!("{more}</div><span>{}</span>", own.len());
            continue;
        }
        let room = capacity(place).map_or(0.0, Number::to_f64);
        chart += &format!("<div class=\"load\" style=\"--room:{:.2}%\">", 100.0 * room / longest);
        for cell in first() {
            let (name, weight) = (name(cell), weight(place, cell).unwrap_or(0.0));
            chart += &format!(
                "<span style=\"width:{:.2}%\" title=\"{name}: {weight}\">{name}</span>",
                100.0 * weight / longest
            );
        }
        chart += "</div>";
        if own.len() > MOST_INSCRIBED {
            chart += &format!(
                "<small>{}{more}</small>",
                Vec::from_iter(first().map(|it| name(it))).join(", ")
            );
        }
        let total = (total(place) * 1e9).round() / 1e9 + 0.0;
        let amount = match capacity(place) {
            Some(room) if total > room.to_f64() => format!("<b>{total} of {room}, over</b>"),
            Some(room) => format!("{total} of {room}"),
            None => total.to_string(),
        };
        chart += &format!("</div><span>{amount}</span>");
    }
    let what = if loads.iter().any(Option::is_some) {
        "What each choice holds, and its load."
    } else {
        "The variables with each value, and their number."
    };
    let example = used.iter().find_map(|&it| loads[it].as_ref()?.name.as_ref());
    let what = example.map_or(what.into(), |name| {
        format!("What each choice holds, and its load in rows such as {}.", escaped(name))
    });
    let empty = Some(held.len() - used.len())
        .filter(|&it| it > 0)
        .map(|it| format!(" {it} more are empty."));
    (
        chart + "</div>",
        format!(
            "{what}{}{}",
            empty.unwrap_or_default(),
            cut_short(MOST_LINES, used.len(), "in use")
        ),
    )
}
