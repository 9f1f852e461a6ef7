//! The Graph Modelling Language: nested lists of keys and values.

use super::named::NamedGraph;
use crate::error::{Result, ensure, quoted};
use crate::{Error, Graph, Number};

/// The words, brackets and quoted strings of a text, each with its line.
struct Words<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Words<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        self.line += taken.matches('\n').count();
        taken
    }

    fn next(&mut self) -> Result<Option<&'a str>> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            let end = |rest: &str, at: Option<usize>| at.unwrap_or(rest.len());
            let length = match self.rest.chars().next() {
                None => return Ok(None),
                Some('#') => end(self.rest, self.rest.find('\n')),
                Some('[' | ']') => 1,
                Some('"') => {
                    self.rest[1..]
                        .find('"')
                        .ok_or_else(|| Error::new("a quote opens here, and never closes"))?
                        + 2
                }
                Some(_) => end(
                    self.rest,
                    self.rest.find(|it: char| it.is_whitespace() || "[]".contains(it)),
                ),
            };
            if let Some(word) = Some(self.take(length)).filter(|word| !word.starts_with('#')) {
                return Ok(Some(word));
            }
        }
    }
}

/// Whether `text` opens a `graph [` near its beginning.
pub(in crate::read) fn has_signature(text: &str) -> bool {
    let mut words = Words { rest: text, line: 1 };
    let first: Vec<_> = std::iter::from_fn(|| words.next().ok()?).take(8).collect();
    first.chunks(2).any(|pair| pair == ["graph", "["])
}

#[derive(Default)]
struct Reader<'a> {
    graph: NamedGraph,
    labels: Vec<(usize, String)>,
    /// The keys and values of the node or edge that is open.
    own: Vec<(&'a str, &'a str)>,
    unused: Option<String>,
}

pub(in crate::read) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Graph> {
    let (mut words, mut reader) = (Words { rest: text, line: 1 }, Reader::default());
    reader.lists(&mut words).map_err(|error| error.at_line(words.line))?;
    warnings.extend(reader.unused);
    reader.graph.relabel(reader.labels);
    reader.graph.finish(warnings)
}

impl<'a> Reader<'a> {
    fn lists(&mut self, words: &mut Words<'a>) -> Result<()> {
        let (mut depth, mut open, mut graphs) = (0usize, [""; 2], 0);
        while let Some(key) = words.next()? {
            if key == "]" {
                depth =
                    depth.checked_sub(1).ok_or_else(|| Error::new("this `]` closes nothing"))?;
                if depth == 1 && open[0] == "graph" {
                    self.close(open[1], words.line)?;
                }
                continue;
            }
            ensure!(key.starts_with(char::is_alphabetic), "{} is no key", quoted(key));
            match words.next()? {
                Some("[") => {
                    graphs += usize::from(depth == 0 && key == "graph");
                    ensure!(graphs <= 1, "the file holds more than one graph");
                    open.iter_mut().skip(depth).take(1).for_each(|own| *own = key);
                    depth += 1;
                }
                Some("]") | None => {
                    return Err(Error::new(format!("{} has no value", quoted(key))));
                }
                Some(value) if depth == 2 && open[0] == "graph" => {
                    self.own.push((key, value.trim_matches('"')))
                }
                Some(_) => {}
            }
        }
        ensure!(depth == 0, "a `]` is missing: the file may be cut short");
        ensure!(graphs == 1, "the file has no `graph [ ... ]`");
        Ok(())
    }

    fn close(&mut self, kind: &str, line: usize) -> Result<()> {
        let own = std::mem::take(&mut self.own);
        let find = |key: &str| own.iter().find(|it| it.0.eq_ignore_ascii_case(key)).map(|it| it.1);
        let need = |key: &str| {
            find(key).ok_or_else(|| Error::new(format!("the {kind} that ends here has no `{key}`")))
        };
        if kind == "node" {
            let vertex = self.graph.vertex(need("id")?)?;
            self.labels.extend(
                find("label")
                    .map(|label| (vertex, html_escape::decode_html_entities(label).into_owned())),
            );
        } else if kind == "edge" {
            let weight = find("weight").or(find("value")).map(str::parse::<Number>).transpose()?;
            let is_number = |it: &&(&str, &str)| {
                !["source", "target", "id", "key"].contains(&it.0) && it.1.parse::<f64>().is_ok()
            };
            if let (None, None, Some(other)) = (weight, &self.unused, own.iter().find(is_number)) {
                self.unused = Some(super::no_weight(other.0, line));
            }
            self.graph.edge([need("source")?, need("target")?], weight, line)?;
        }
        Ok(())
    }
}
