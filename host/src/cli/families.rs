//! The grammar of the `generate` command.

use std::path::PathBuf;

use clap::{Args, Subcommand};

#[derive(Args)]
pub struct GenerateArgs {
    #[command(subcommand)]
    pub family: Family,
    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE", global = true)]
    pub output: Option<PathBuf>,
}

#[derive(Subcommand)]
pub enum Family {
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
pub struct Size {
    /// The number of points
    #[arg(short = 'n', long)]
    pub points: usize,
    /// The number of dimensions
    #[arg(short, long)]
    pub dimensions: usize,
}

#[derive(Args)]
pub struct Draw {
    /// Give edges the weight -1 or 1 at random, instead of 1
    #[arg(long)]
    pub signed: bool,
    /// Picks the random numbers
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
}
