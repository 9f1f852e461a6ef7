//! DIMACS colouring graphs: `p edge n m`, then lines `e u v`.

use super::{Listings, numbered_graph};
use crate::error::{Result, quoted};
use crate::read::text::{Announced, header, lines};
use crate::{Graph, Number, limits};

pub(in crate::read) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Graph> {
    let mut lines = lines(text, &['c', 'C', '%']);
    let header = header(&mut lines, "p edge n m")?;
    if !["edge", "edges", "col"].iter().any(|kind| header.starts_with(&["p", kind])) {
        return Err(header.error("the header `p edge n m` should come first"));
    }
    let mut counts = header.tokens();
    counts.nth(1);
    let vertices = counts.quantity("vertices", limits::GROUPS)?;
    let announced = counts.quantity("edges", limits::ENTRIES)?;
    counts.end()?;

    let mut graph = header.locate(numbered_graph(vertices))?;
    let (mut listings, mut edge_lines) = (Listings::default(), Vec::new());
    for line in lines {
        let mut tokens = line.tokens();
        match tokens.word("`e`")? {
            "e" | "E" => {}
            // Weights and coordinates of vertices, and notes on how the graph was made.
            "n" | "N" | "d" | "v" | "x" => continue,
            other => return Err(line.error(format!("{} begins no edge `e u v`", quoted(other)))),
        }
        let u = tokens.index("vertex", 1..vertices + 1)?;
        let v = tokens.index("vertex", 1..vertices + 1)?;
        tokens.end()?;
        line.locate(listings.push(u, v, Number::ONE, line.number))?;
        edge_lines.push(line.number);
    }
    listings.merge_into(&mut graph, warnings, |_| Ok(Number::ONE))?;

    // The header counts lines or distinct edges, or in some published files each edge twice.
    if announced == 2 * edge_lines.len() && announced > 0 {
        warnings.push(format!(
            "line {}: the header announces {announced} edges, twice as many as the file has",
            header.number
        ));
    } else if announced != graph.edge_count() {
        let mut edges = Announced::new(header, announced, "edges");
        edge_lines.into_iter().try_for_each(|line| edges.count(line))?;
        edges.finish()?;
    }
    Ok(graph)
}
