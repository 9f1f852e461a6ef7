//! networkx's adjacency lists: a vertex and its neighbours on one line, or on a line for each.

use super::edges::unused_attribute;
use super::named::NamedGraph;
use crate::error::{Result, quoted};
use crate::read::text::{Announced, lines, parse_count, weight_attribute, without_attributes};
use crate::{Graph, Number, limits};

/// Whether `text` has the comments that networkx writes above an adjacency list.
pub(in crate::read) fn has_signature(text: &str) -> bool {
    text.starts_with('#') && text.lines().nth(1).is_some_and(|second| second.starts_with("# GMT "))
}

pub(in crate::read) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Graph> {
    let (mut graph, mut lines) = (NamedGraph::default(), lines(text, &[]));
    if !lines.clone().any(|line| without_attributes(line.text).1.is_some()) {
        for line in lines {
            let names: Vec<_> = crate::read::text::words_and_tuples(line.text).collect();
            line.locate(graph.vertex(names[0]))?;
            line.locate(
                names[1..]
                    .iter()
                    .try_for_each(|&other| graph.edge([names[0], other], None, line.number)),
            )?;
        }
        return graph.finish(warnings);
    }
    let mut unused = None;
    while let Some(head) = lines.next() {
        let (name, degree) = head.text.rsplit_once(char::is_whitespace).unwrap_or((head.text, ""));
        let degree = head.locate(graph.vertex(name.trim_end()).and(parse_count(
            degree,
            "neighbours",
            limits::ENTRIES,
        )))?;
        let mut neighbours = Announced::new(head, degree, "neighbours");
        for line in lines.by_ref().take(degree) {
            let (other, Some(dictionary)) = without_attributes(line.text) else {
                return Err(line
                    .error(format!("{} is no neighbour with its attributes", quoted(line.text))));
            };
            unused = unused.or_else(|| unused_attribute(dictionary, line.number));
            let weight: Number = line
                .locate(neighbours.count(line.number).and(weight_attribute(dictionary).parse()))?;
            line.locate(graph.edge(
                [name.trim_end(), other.trim_end()],
                Some(weight),
                line.number,
            ))?;
        }
        neighbours.finish()?;
    }
    warnings.extend(unused);
    graph.finish(warnings)
}
