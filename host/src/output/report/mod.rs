//! One self-contained HTML page about a run.

mod arrays;
mod chart;
mod layout;
mod palette;
mod picture;
mod plan;
mod rows;
mod statistics;

use std::io::{self, Write};

use super::account;
use crate::{Input, Instance, NamedValue, Solution};

/// An answer's table shows no more variables.
const MOST_ROWS: usize = 100;

/// Text as it may stand in an element or an attribute.
fn escaped(text: impl std::fmt::Display) -> String {
    html_escape::encode_quoted_attribute(&text.to_string()).into_owned()
}

fn figure(title: &str, picture: &str, caption: &str) -> String {
    format!("<figure><h2>{title}</h2>{picture}<figcaption>{caption}</figcaption></figure>\n")
}

fn capitalised((key, text): account::Fact) -> (String, String) {
    (key[..1].to_uppercase() + &key[1..], text)
}

fn costs(shares: &[NamedValue]) -> String {
    let largest = shares.iter().map(|it| it.value.to_f64().abs()).fold(f64::MIN_POSITIVE, f64::max);
    let line = |NamedValue { name, value }: &NamedValue| {
        format!(
            "<tr><td>{}<td>{}<td><meter value=\"{:.3}\"></meter>",
            escaped(name),
            value.readable(),
            value.to_f64().abs() / largest
        )
    };
    let table = format!(
        "<table><tr><th>Name<th>Value<th>Size{}</table>",
        String::from_iter(shares.iter().take(MOST_ROWS).map(line))
    );
    let caption = if shares.len() > MOST_ROWS {
        format!("The first {MOST_ROWS} of {}.", shares.len())
    } else {
        "They add up to the value.".into()
    };
    if shares.is_empty() { String::new() } else { figure("Costs", &table, &caption) }
}

impl Solution {
    /// Writes a page with the best value against time, the spread of the trials, and the answer.
    pub fn write_html(&self, input: &Input, to: impl Write) -> io::Result<()> {
        self.write_page(
            &input.instance,
            &input.name,
            format!("{}: {}", input.format, input.reading()),
            to,
        )
    }

    /// The same page for an instance that came from no file, under this `title`.
    pub fn write_report(&self, instance: &Instance, title: &str, to: impl Write) -> io::Result<()> {
        self.write_page(instance, title, String::new(), to)
    }

    fn write_page(
        &self,
        instance: &Instance,
        title: &str,
        reading: String,
        mut to: impl Write,
    ) -> io::Result<()> {
        let name = escaped(title);
        let facts = [
            ("Problem", self.problem(instance)),
            ("Read as", reading),
            ("Value", format!("{} ({})", self.best.objective.readable(), self.standing(instance))),
            (
                "Found after",
                format!(
                    "{:.3} s of {:.3} s",
                    self.found_after.as_secs_f64(),
                    self.elapsed.as_secs_f64()
                ),
            ),
            ("Stopped", self.stop_reason.to_string()),
            (
                "Search",
                format!(
                    "{} trials, {}, {}, seed {}",
                    self.trials,
                    self.method.label(),
                    self.simd.name(),
                    self.seed
                ),
            ),
        ];
        let bound = self
            .upper_bound
            .filter(|_| !self.exact)
            .map(|bound| ("At most", format!("{bound} (proven)")));
        let bound = bound.or(self.bound_and_gap().map(|it| ("Bound", it)));
        let facts: String = facts
            .into_iter()
            .chain(bound)
            .map(|(key, value)| (key.to_owned(), value))
            .chain(
                account::of_answer(instance, &self.best)
                    .into_iter()
                    .filter(|it| it.0 != "costs")
                    .map(capitalised),
            )
            .chain(self.diagnosis.iter().flat_map(account::of_diagnosis).map(capitalised))
            .filter(|(_, value)| !value.is_empty())
            .map(|(key, value)| format!("<dt>{key}<dd>{}", escaped(value)))
            .collect();
        let drawn = picture::of(instance, &self.best);
        let plans = if drawn.is_none() { plan::figures(instance, &self.best) } else { Vec::new() };
        let figures = [
            plans
                .iter()
                .map(|it| {
                    figure(&it.0, &it.1, &it.2).replacen("<figure>", "<figure class=\"wide\">", 1)
                })
                .collect(),
            drawn.map_or_else(String::new, |(picture, caption)| {
                figure("The answer", &picture, &caption)
            }),
            costs(&instance.costs(&self.best)),
            rows::table(instance, &self.best).map_or_else(String::new, |(table, caption)| {
                figure("Use of the rows", &table, &caption)
            }),
            figure(
                "Best value against time",
                &chart::progress(&self.improvements, self.elapsed),
                "Each step is a new record. Time is on a logarithmic scale.",
            ),
            figure(
                "Spread of the trials",
                &chart::histogram(&self.trial_values),
                "Trials from a random start, before any recombination.",
            ),
            statistics::figures(self),
        ];
        let rows = instance.values(&self.best).take(MOST_ROWS + 1).enumerate().map(
            |(row, (name, value))| match row {
                MOST_ROWS => "<li>and more: see the JSON or CSV answer".to_owned(),
                _ => format!("<li>{} = <b>{}</b>", escaped(name), escaped(value)),
            },
        );
        write!(
            to,
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>polychoice: {name}</title>\n<style>\n{}</style>\n<h1>{name}</h1>\n<dl>{facts}</dl>\n<main>\n{}<ul>{}</ul></main>\n</html>\n",
            include_str!("style.css"),
            figures.concat(),
            rows.collect::<String>()
        )
    }
}
