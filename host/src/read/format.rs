//! The input formats, and their names.

use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::error::quoted;

/// An input format. The manual's page on formats specifies each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A graph as in the G-set: `n m`, then `u v weight`.
    Rudy,
    /// A DIMACS colouring graph.
    Col,
    /// A METIS graph.
    Metis,
    /// A Matrix Market adjacency matrix.
    Mtx,
    /// A list of edges, separated by white space or as CSV.
    Edges,
    /// Our own format for any polynomial over named choices.
    Poly,
    /// qbsolv's QUBO.
    Qubo,
    /// A symmetric matrix as in OR-Library and Biq Mac.
    Bqp,
    /// dimod's binary or spin quadratic model.
    Coo,
    /// DIMACS clauses, as MaxSAT.
    Cnf,
    /// Weighted and hard clauses, with or without a header.
    Wcnf,
    /// A nonlinear pseudo-Boolean program.
    Opb,
    /// A CPLEX LP file with binary and bounded integer variables.
    Lp,
    /// toulbar2's cost function network.
    Wcsp,
    /// A Markov or Bayesian network.
    Uai,
    /// The same with the natural logarithms of its values.
    Lg,
    /// Points: a row of coordinates each, as text or as a NumPy array.
    Points,
    /// An integer program in MPS, free or fixed.
    Mps,
    /// A quadratic assignment problem from QAPLIB.
    Qap,
    /// A square matrix as text, `.npy`, `.npz` or Matrix Market: x'Qx, or as a graph its edges.
    Matrix,
    /// toulbar2's cost function network with names.
    Cfn,
    /// A model that dimod has saved, as JSON or with `to_file`.
    Dimod,
    /// A GraphML graph.
    Graphml,
    /// A graph in the Graph Modelling Language.
    Gml,
    /// A Pajek network.
    Pajek,
    /// Adjacency lists as networkx writes them.
    Adjlist,
}

/// What a format holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// A graph to cut.
    Graph,
    /// A polynomial over choices.
    Model,
    /// Points whose discrepancy is wanted.
    Points,
}

pub(super) struct Entry {
    pub(super) format: Format,
    name: &'static str,
    content: Content,
    pub(super) extensions: &'static [&'static str],
    /// How the file's entries count.
    pub(super) reading: &'static str,
}

const fn entry(
    format: Format,
    name: &'static str,
    content: Content,
    extensions: &'static [&'static str],
    reading: &'static str,
) -> Entry {
    Entry { format, name, content, extensions, reading }
}

/// In the order of the enum.
#[rustfmt::skip]
pub(super) const FORMATS: &[Entry] = &[
    entry(Format::Rudy, "rudy", Content::Graph, &["rudy", "rud", "mc", "gset"], "a header `n m`, then edges `u v weight`"),
    entry(Format::Col, "col", Content::Graph, &["col", "clq"], "DIMACS edges, each counted once"),
    entry(Format::Metis, "metis", Content::Graph, &["metis", "graph", "mgraph"], "a line of neighbours for each vertex"),
    entry(Format::Mtx, "mtx", Content::Graph, &["mtx", "mm"], "an adjacency matrix, each pair counted once"),
    entry(Format::Edges, "edges", Content::Graph, &["edges", "edgelist", "el"], "an edge on each line"),
    entry(Format::Poly, "poly", Content::Model, &["poly"], "a term or statement on each line"),
    entry(Format::Qubo, "qubo", Content::Model, &["qubo"], "`i j w` counts once, variables from 0"),
    entry(Format::Bqp, "bqp", Content::Model, &["bqp"], "`i j w` counts twice off the diagonal, variables from 1"),
    entry(Format::Coo, "coo", Content::Model, &["coo"], "`i j w` counts once, and repeats add up"),
    entry(Format::Cnf, "cnf", Content::Model, &["cnf"], "the value is the number of false clauses"),
    entry(Format::Wcnf, "wcnf", Content::Model, &["wcnf"], "the value is the weight of the false soft clauses"),
    entry(Format::Opb, "opb", Content::Model, &["opb"], "every variable is binary, and `~x` is 1 - x"),
    entry(Format::Lp, "lp", Content::Model, &["lp"], "`[ ... ] / 2` counts half"),
    entry(Format::Wcsp, "wcsp", Content::Model, &["wcsp"], "a cost at the upper bound or above is forbidden"),
    entry(Format::Uai, "uai", Content::Model, &["uai"], "the value is -ln of the product of the factors"),
    entry(Format::Lg, "lg", Content::Model, &["lg"], "the value is minus the sum of the factors' logarithms"),
    entry(Format::Points, "points", Content::Points, &["npy", "points"], "a point on each row"),
    entry(Format::Mps, "mps", Content::Model, &["mps"], "the first `N` row is the objective; an integer without bounds is binary"),
    entry(Format::Qap, "qap", Content::Model, &["qap"], "the value is the sum of A(i,j) B(p(i),p(j)), and the answer is p"),
    entry(Format::Matrix, "matrix", Content::Model, &["npz"], "the value is x'Qx, so (i,j) and (j,i) both count"),
    entry(Format::Cfn, "cfn", Content::Model, &["cfn"], "a total that is no better than the bound is forbidden"),
    entry(Format::Dimod, "dimod", Content::Model, &["bqm", "cqm", "dqm"], "the value is the energy, with its offset"),
    entry(Format::Graphml, "graphml", Content::Graph, &["graphml"], "edges with their attribute `weight`"),
    entry(Format::Gml, "gml", Content::Graph, &["gml"], "edges with their `weight` or `value`"),
    entry(Format::Pajek, "pajek", Content::Graph, &["net", "paj"], "edges and arcs alike"),
    entry(Format::Adjlist, "adjlist", Content::Graph, &["adjlist", "multiline_adjlist"], "adjacency lists: each vertex, and then its neighbours"),
];

impl Format {
    /// Every format.
    pub fn all() -> impl Iterator<Item = Self> {
        FORMATS.iter().map(|entry| entry.format)
    }

    /// The name that the command line uses.
    pub fn name(self) -> &'static str {
        self.entry().name
    }

    /// What files of this format hold.
    pub fn content(self) -> Content {
        self.entry().content
    }

    /// Whether files of this format can hold `content`. A matrix is a model, or else a graph.
    pub fn holds(self, content: Content) -> bool {
        content == self.content() || (self, content) == (Self::Matrix, Content::Graph)
    }

    pub(super) fn entry(self) -> &'static Entry {
        &FORMATS[self as usize]
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::all().find(|format| format.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| Error::new(format!("there is no format {}", quoted(name))))
    }
}

impl Content {
    /// What it is, and the command that takes it.
    pub(super) fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Graph => ("a graph", "cut"),
            Self::Model => ("a model", "solve"),
            Self::Points => ("a point set", "discrepancy"),
        }
    }
}
