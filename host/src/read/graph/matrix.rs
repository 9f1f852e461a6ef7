//! A matrix as the adjacency matrix of a graph.

use super::{Listings, agreed_weight};
use crate::error::Result;
use crate::read::matrix::Matrix;
use crate::{Graph, Number};

/// A symmetric pair is one edge, and so is a lone entry.
pub(in crate::read) fn graph_of(matrix: Matrix, warnings: &mut Vec<String>) -> Result<Graph> {
    let (mut graph, mut listings) = (Graph::new(matrix.order)?, Listings::default());
    for entry in matrix.entries {
        listings.push(entry.row as usize, entry.column as usize, entry.value, entry.line)?;
    }
    listings.merge_into(&mut graph, warnings, |listings| match matrix.is_pattern {
        true => Ok(Number::ONE),
        false => agreed_weight(listings, |vertex| matrix.names.get(vertex).to_string()),
    })?;
    graph.names = matrix.names;
    Ok(graph)
}
