//! METIS graphs: `n m [fmt [ncon]]`, then the neighbours of each vertex on a line of its own.

use super::{Listings, agreed_weight, by_direction, numbered_graph};
use crate::error::{Result, ensure, quoted};
use crate::read::text::{Announced, all_lines, header, parse_count, parse_index};
use crate::{Graph, Number, limits};

pub(in crate::read) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Graph> {
    // After the header, a blank line is a vertex without neighbours.
    let mut lines = all_lines(text)
        .filter(|line| !line.text.starts_with(['%', '#']))
        .skip_while(|line| line.text.is_empty());
    let header = header(&mut lines, "n m")?;
    let mut counts = header.tokens();
    let vertices = counts.quantity("vertices", limits::GROUPS)?;
    let edges = counts.quantity("edges", limits::ENTRIES)?;
    let layout = counts.next().unwrap_or("0");
    let Ok(layout @ 0..8) = u8::from_str_radix(layout, 2) else {
        return Err(header
            .error(format!("{} is no METIS layout: three digits, each 0 or 1", quoted(layout))));
    };
    let vertex_weights =
        counts.next().map(|word| parse_count(word, "vertex weights", limits::CHOICES));
    let vertex_weights = header.locate(vertex_weights.transpose())?.unwrap_or(1).max(1);
    counts.end()?;
    let (sizes, vertex_weights) =
        (usize::from(layout & 4 != 0), usize::from(layout & 2 != 0) * vertex_weights);

    let mut graph = header.locate(numbered_graph(vertices))?;
    let (mut listings, mut rows) =
        (Listings::default(), Announced::new(header, vertices, "vertex lines"));
    let (mut vertex, mut weights) = (0, Ok(Vec::new()));
    if vertex_weights > 1 {
        weights = Err(header
            .error(format!("only one weight of a vertex can be balanced, not {vertex_weights}")));
    }
    for line in lines {
        if vertex == vertices && line.text.is_empty() {
            continue;
        }
        rows.count(line.number)?;
        let mut tokens = line.before('%').tokens();
        for place in 0..sizes + vertex_weights {
            let number = tokens.number("the vertex's size or weight")?;
            match (&mut weights, u32::try_from(number.to_f64() as i64)) {
                (Ok(_), _) if place < sizes => {}
                (Ok(weights), Ok(whole)) if number == whole.into() => weights.push(whole),
                (Ok(_), _) => weights = Err(line.error(format!("the vertex weight {number} cannot be balanced: it must be whole, and from 0 to 2^32"))),
                (Err(_), _) => {}
            }
        }
        while let Some(word) = tokens.next() {
            let other = line.locate(parse_index(word, "vertex", 1..vertices + 1))?;
            let weight =
                if layout & 1 == 0 { Number::ONE } else { tokens.number("an edge weight")? };
            line.locate(listings.push(vertex, other, weight, line.number))?;
        }
        vertex += 1;
    }
    listings.merge_into(&mut graph, warnings, |listings| {
        let (from, to) = (listings[0].from + 1, listings[0].to + 1);
        let is_mutual = by_direction(listings).iter().all(Option::is_some);
        ensure!(
            is_mutual,
            "vertex {from} lists {to}, but not the other way round; a blank line counts as a vertex"
        );
        ensure!(listings.len() == 2, "the edge between {from} and {to} is listed more than once");
        agreed_weight(listings, |vertex| (vertex + 1).to_string())
    })?;
    graph.vertex_weights = weights;
    let found = graph.edge_count();
    if found != edges {
        rows.finish()?;
        return Err(
            header.error(format!("the header announces {edges} edges, but the file has {found}"))
        );
    }
    // With every edge there, only the blank lines of the last, isolated vertices can be missing.
    Ok(graph)
}
