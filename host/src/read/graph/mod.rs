//! Readers of graphs.

pub(super) mod adjlist;
pub(super) mod col;
mod columns;
pub(super) mod edges;
pub(super) mod gml;
#[cfg(feature = "formats")]
pub(super) mod graphml;
pub(super) mod matrix;
pub(super) mod metis;
mod named;
pub(super) mod pajek;
pub(super) mod rudy;

use crate::error::{Result, quoted};
use crate::instance::{Names, counted};
use crate::{Error, Graph, Number, memory};

pub(super) const RUDY_COMMENTS: &[char] = &['%'];

/// A graph whose vertices the file numbers from 1.
fn numbered_graph(vertices: usize) -> Result<Graph> {
    let mut graph = Graph::new(vertices)?;
    graph.names = Names::From(1);
    Ok(graph)
}

fn no_weight(attribute: &str, line: usize) -> String {
    format!(
        "line {line}: the attribute {} is not called `weight`, so it does not count",
        quoted(attribute)
    )
}

/// Counts the self loops that a file has, to report them once.
#[derive(Default)]
struct Loops {
    count: usize,
    first_line: usize,
}

impl Loops {
    fn note(&mut self, u: usize, v: usize, line: usize) {
        self.first_line = if self.count == 0 { line } else { self.first_line };
        self.count += usize::from(u == v);
    }

    fn report(self, warnings: &mut Vec<String>) {
        if self.count > 0 {
            let loops = counted(self.count, "self loop", "self loops");
            let place = if self.first_line > 0 {
                format!("line {}: ", self.first_line)
            } else {
                String::new()
            };
            warnings.push(format!("{place}left out {loops}, which no cut can split"));
        }
    }
}

/// An edge as one line of the file lists it.
#[derive(Clone, Copy)]
struct Listing {
    from: u32,
    to: u32,
    line: usize,
    weight: Number,
}

impl Listing {
    fn pair(&self) -> (u32, u32) {
        (self.from.min(self.to), self.from.max(self.to))
    }
}

/// The edges of a format that may list one more than once.
#[derive(Default)]
struct Listings {
    listed: Vec<Listing>,
    loops: Loops,
}

impl Listings {
    fn push(&mut self, from: usize, to: usize, weight: Number, line: usize) -> Result<()> {
        self.loops.note(from, to, line);
        if from != to {
            memory::reserve(&mut self.listed, 1, "the edges")?;
            self.listed.push(Listing { from: from as u32, to: to as u32, line, weight });
        }
        Ok(())
    }

    /// The listings of each pair of vertices, in the order of their lines.
    fn by_pair(&mut self) -> impl Iterator<Item = &[Listing]> {
        self.listed.sort_unstable_by_key(|listing| (listing.pair(), listing.line));
        self.listed.chunk_by(|a, b| a.pair() == b.pair())
    }

    /// Adds one edge for each pair, with the weight that `merge` makes of its listings.
    fn merge_into(
        mut self,
        graph: &mut Graph,
        warnings: &mut Vec<String>,
        mut merge: impl FnMut(&[Listing]) -> Result<Number>,
    ) -> Result<()> {
        for listings in self.by_pair() {
            let ((u, v), last_line) = (listings[0].pair(), listings[listings.len() - 1].line);
            let added =
                merge(listings).and_then(|weight| graph.add_edge(u as usize, v as usize, weight));
            added.map_err(|error| error.at_line(last_line))?;
        }
        self.loops.report(warnings);
        Ok(())
    }
}

/// The total weight of a pair's listings from its lower and from its higher vertex.
fn by_direction(listings: &[Listing]) -> [Option<Number>; 2] {
    [true, false].map(|upwards| {
        let one_way = listings.iter().filter(|listing| (listing.from < listing.to) == upwards);
        one_way.map(|listing| listing.weight).reduce(|sum, weight| sum + weight)
    })
}

/// The weight of an edge that may be listed from both of its ends, which must then agree.
fn agreed_weight(listings: &[Listing], name: impl Fn(usize) -> String) -> Result<Number> {
    match by_direction(listings) {
        [Some(up), Some(down)] if up != down => Err(Error::new(format!(
            "the edge between {} and {} weighs {up} one way and {down} the other{}",
            quoted(&name(listings[0].from as usize)),
            quoted(&name(listings[0].to as usize)),
            Some(listings[0].line)
                .filter(|&line| line > 0)
                .map_or_else(String::new, |line| format!(" (see line {line})"))
        ))
        .help("a cut needs an undirected graph: list the edge once, or both ways alike")),
        [up, down] => Ok(up.or(down).unwrap_or_default()),
    }
}
