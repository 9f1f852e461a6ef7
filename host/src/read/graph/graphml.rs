//! GraphML. No entity is ever defined, expanded or fetched.

use std::collections::HashMap;

use quick_xml::events::{BytesStart, Event};

use super::named::NamedGraph;
use crate::error::{Result, ensure};
use crate::{Error, Graph, Number};

/// No graph needs its elements nested more deeply.
const DEEPEST: usize = 100;

#[derive(Default)]
struct Reader {
    graph: NamedGraph,
    /// Each key of the weight, and its default. networkx writes one for each type of number.
    keys: HashMap<String, Option<Number>>,
    /// The key that is open, if it is one of those.
    key: Option<String>,
    /// The first other key of edges that holds numbers, and its line.
    unused: Option<(String, usize)>,
    edge: Option<([String; 2], Option<Number>)>,
    /// The text so far of a weight or of its default.
    weight: Option<String>,
    graphs: usize,
    depth: usize,
    line: usize,
}

fn malformed(cause: impl std::fmt::Display) -> Error {
    Error::new(format!(
        "the XML is malformed: {}",
        cause.to_string().replace(char::is_control, "?")
    ))
}

fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>> {
    let Some(found) = element.try_get_attribute(name).map_err(malformed)? else { return Ok(None) };
    Ok(Some(quick_xml::escape::unescape(&found.value).map_err(malformed)?.into_owned()))
}

pub(in crate::read) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Graph> {
    let (mut xml, mut reader, mut counted) =
        (quick_xml::Reader::from_str(text), Reader { line: 1, ..Reader::default() }, 0);
    xml.config_mut().expand_empty_elements = true;
    loop {
        let event = xml.read_event();
        let position = (xml.buffer_position() as usize).clamp(counted, text.len());
        reader.line +=
            text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
        counted = position;
        let goes_on = event.map_err(malformed).and_then(|event| reader.take(event));
        if !goes_on.map_err(|error| error.at_line(reader.line))? {
            break;
        }
    }
    warnings.extend(
        reader
            .unused
            .filter(|_| reader.keys.is_empty())
            .map(|(name, line)| super::no_weight(&name, line)),
    );
    reader.graph.finish(warnings)
}

impl Reader {
    /// Returns whether the file goes on.
    fn take(&mut self, event: Event) -> Result<bool> {
        match event {
            Event::Start(element) => self.open(&element)?,
            Event::End(element) => self.close(element.local_name().as_ref())?,
            Event::Text(text) => self.weight.iter_mut().for_each(|weight| *weight += &text),
            Event::CData(text) => self.weight.iter_mut().for_each(|weight| *weight += &text),
            Event::GeneralRef(_) => ensure!(self.weight.is_none(), "a weight holds an entity"),
            Event::DocType(definition) if definition.contains("<!ENTITY") => {
                return Err(Error::unsupported(
                    "the file defines XML entities, which are never expanded",
                )
                .help("write their text in their place"));
            }
            Event::Eof => {
                ensure!(self.depth == 0, "an element is still open: the file may be cut short");
                ensure!(self.graphs == 1, "the file has no `graph` element");
                return Ok(false);
            }
            _ => {}
        }
        Ok(true)
    }

    fn open(&mut self, element: &BytesStart) -> Result<()> {
        self.depth = crate::limits::check(self.depth + 1, DEEPEST, "levels of elements")?;
        let need = |name: &str| {
            attribute(element, name)?
                .ok_or_else(|| Error::new(format!("this element has no `{name}`")))
        };
        match element.local_name().as_ref() {
            "key" if attribute(element, "for")?.is_none_or(|it| it == "edge" || it == "all") => {
                let (id, kind) =
                    (need("id")?, attribute(element, "attr.type")?.unwrap_or_default());
                let name = attribute(element, "attr.name")?.unwrap_or_else(|| id.clone());
                if name.eq_ignore_ascii_case("weight") {
                    self.keys.insert(id.clone(), None);
                    self.key = Some(id);
                } else if ["int", "long", "float", "double"].contains(&&*kind) {
                    self.unused.get_or_insert((name, self.line));
                }
            }
            "default" if self.key.is_some() => self.weight = Some(String::new()),
            "data" if self.edge.is_some() && self.keys.contains_key(&need("key")?) => {
                self.weight = Some(String::new())
            }
            "graph" if self.depth <= 2 => {
                self.graphs += 1;
                ensure!(self.graphs == 1, "the file holds more than one graph");
            }
            "node" => drop(self.graph.vertex(&need("id")?)?),
            "edge" => self.edge = Some(([need("source")?, need("target")?], None)),
            "hyperedge" => return Err(Error::unsupported("hyperedges are not supported")),
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, name: &str) -> Result<()> {
        self.depth = self.depth.saturating_sub(1);
        let weight = self.weight.take().map(|text| text.trim().parse::<Number>()).transpose()?;
        match (name, &mut self.edge, &self.key) {
            ("data", Some(edge), _) => edge.1 = weight.or(edge.1),
            ("default", _, Some(key)) => drop(self.keys.insert(key.clone(), weight)),
            ("key", ..) => self.key = None,
            ("edge", Some(([source, target], weight)), _) => {
                let default = || {
                    self.keys
                        .iter()
                        .filter(|it| it.1.is_some())
                        .min_by_key(|it| it.0)
                        .and_then(|it| *it.1)
                };
                self.graph.edge([source, target], weight.or_else(default), self.line)?;
                self.edge = None;
            }
            _ => {}
        }
        Ok(())
    }
}
