//! The `generate` command.

use std::io::{self, Write};

use crate::generate::{self, EdgeWeights};
use crate::{Error, Graph, Points};

use super::destination::Destination;
use super::failure::Failure;
use super::families::{Draw, Family, GenerateArgs};

impl Draw {
    fn weights(&self) -> EdgeWeights {
        if self.signed { EdgeWeights::Signed } else { EdgeWeights::Unit }
    }
}

enum Generated {
    Points(Points),
    Graph(Graph),
}

pub fn run(args: &GenerateArgs) -> Result<u8, Failure> {
    let destination = args
        .output
        .as_ref()
        .map_or(Ok(Destination::Stdout), |path| Destination::new(path, None))?;
    let generated = make(&args.family).map_err(|error| Failure::Usage(error.to_string()))?;
    destination.write(|to| match &generated {
        Generated::Points(points) => write_points(to, points),
        Generated::Graph(graph) => write_rudy(to, graph),
    })?;
    Ok(0)
}

fn make(family: &Family) -> Result<Generated, Error> {
    match family {
        Family::Halton(size) => {
            generate::halton(size.points, size.dimensions).map(Generated::Points)
        }
        Family::Sobol(size) => generate::sobol(size.points, size.dimensions).map(Generated::Points),
        Family::Lattice { points, dimensions, generator } => {
            let searched = dimensions
                .map(|dimensions| generate::korobov_generator(*points, dimensions))
                .transpose()?;
            generate::lattice(*points, searched.as_ref().unwrap_or(generator))
                .map(Generated::Points)
        }
        Family::Random { vertices, edges, draw } => {
            generate::random_graph(*vertices, *edges, draw.weights(), draw.seed)
                .map(Generated::Graph)
        }
        Family::Torus { rows, columns, draw } => {
            generate::torus(*rows, columns.unwrap_or(*rows), draw.weights(), draw.seed)
                .map(Generated::Graph)
        }
    }
}

fn write_points(to: &mut dyn Write, points: &Points) -> io::Result<()> {
    points.iter().try_for_each(|point| {
        writeln!(to, "{}", point.iter().map(f64::to_string).collect::<Vec<_>>().join(" "))
    })
}

fn write_rudy(to: &mut dyn Write, graph: &Graph) -> io::Result<()> {
    writeln!(to, "{} {}", graph.vertex_count(), graph.edge_count())?;
    graph.edges().try_for_each(|(u, v, weight)| writeln!(to, "{} {} {weight}", u + 1, v + 1))
}
