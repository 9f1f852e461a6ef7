//! The `generate` command.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Subcommand};
use polychoice::generate::{self, EdgeWeights};
use polychoice::{Error, Graph, Points};

use crate::destination::Destination;
use crate::failure::Failure;

#[derive(Args)]
pub struct GenerateArgs {
    #[command(subcommand)]
    family: Family,
    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Family {
    /// Points 1 to N of the Halton sequence
    Halton(Size),
    /// The first N points of the Sobol sequence
    Sobol(Size),
    /// A good-lattice-point set
    Lattice {
        /// The number of points
        #[arg(short = 'n', long)]
        points: usize,
        /// The number of dimensions; a Korobov generator is searched for
        #[arg(short, long, required_unless_present = "generator", conflicts_with = "generator")]
        dimensions: Option<usize>,
        /// The generating vector, such as 1,41,1681
        #[arg(short, long, value_delimiter = ',')]
        generator: Vec<u64>,
    },
    /// A graph with edges drawn uniformly, in rudy format
    Random {
        /// The number of vertices
        #[arg(short = 'n', long)]
        vertices: usize,
        /// The number of edges
        #[arg(short = 'm', long)]
        edges: usize,
        #[command(flatten)]
        draw: Draw,
    },
    /// A grid whose opposite sides are joined, in rudy format
    Torus {
        /// The number of rows
        #[arg(long)]
        rows: usize,
        /// The number of columns [default: as many as rows]
        #[arg(long)]
        columns: Option<usize>,
        #[command(flatten)]
        draw: Draw,
    },
}

#[derive(Args)]
struct Size {
    /// The number of points
    #[arg(short = 'n', long)]
    points: usize,
    /// The number of dimensions
    #[arg(short, long)]
    dimensions: usize,
}

#[derive(Args)]
struct Draw {
    /// Give edges the weight -1 or 1 at random, instead of 1
    #[arg(long)]
    signed: bool,
    /// Picks the random numbers
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

impl Draw {
    fn weights(&self) -> EdgeWeights {
        if self.signed { EdgeWeights::Signed } else { EdgeWeights::Unit }
    }
}

enum Generated {
    Points(Points),
    Graph(Graph),
}

pub fn run(args: &GenerateArgs) -> Result<ExitCode, Failure> {
    let destination = args
        .output
        .as_ref()
        .map_or(Ok(Destination::Stdout), |path| Destination::new(path, None))?;
    let generated = make(&args.family).map_err(|error| Failure::Usage(error.to_string()))?;
    destination.write(|to| match &generated {
        Generated::Points(points) => write_points(to, points),
        Generated::Graph(graph) => write_rudy(to, graph),
    })?;
    Ok(ExitCode::SUCCESS)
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
