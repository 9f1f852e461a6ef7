//! The rudy format of the G-set and Biq Mac: `n m`, then m lines `u v weight`.

use super::{Loops, RUDY_COMMENTS, numbered_graph};
use crate::error::Result;
use crate::read::text::{Announced, header, lines};
use crate::{Graph, Number, limits};

pub(in crate::read) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Graph> {
    let mut lines = lines(text, RUDY_COMMENTS);
    let header = header(&mut lines, "n m")?;
    let mut counts = header.tokens();
    let vertices = counts.quantity("vertices", limits::GROUPS)?;
    let mut edges = Announced::new(header, counts.quantity("edges", limits::ENTRIES)?, "edges");
    counts.end()?;

    let mut graph = header.locate(numbered_graph(vertices))?;
    let mut loops = Loops::default();
    let is_unweighted = lines.clone().all(|line| line.words().count() == 2);
    for line in lines {
        edges.count(line.number)?;
        let (u, v, weight) = if is_unweighted {
            let mut tokens = line.tokens();
            let mut end = || tokens.index("vertex", 1..vertices + 1);
            (end()?, end()?, Number::ONE)
        } else {
            line.triple("vertex", 1..vertices + 1)?
        };
        loops.note(u, v, line.number);
        line.locate(graph.add_edge(u, v, weight))?;
    }
    edges.finish()?;
    loops.report(warnings);
    Ok(graph)
}
