//! A graph whose file names its vertices, and may list an edge more than once.

use std::collections::HashMap;

use super::{Listing, Listings, by_direction};
use crate::error::{Result, ensure};
use crate::instance::{Names, canonical, counted};
use crate::{Graph, Number, limits, memory};

/// Its vertices are in the order in which the file first names them.
#[derive(Default)]
pub(super) struct NamedGraph {
    pub(super) names: Vec<String>,
    numbers: HashMap<String, usize>,
    listings: Listings,
    is_weighted: bool,
}

impl NamedGraph {
    pub(super) fn vertex(&mut self, name: &str) -> Result<usize> {
        const BYTES_A_NAME: u64 = 200;
        ensure!(!name.is_empty(), "a vertex has no name");
        // `2`, `2.0` and `2.000e+00` are one vertex.
        let key = match name.contains('.').then(|| name.parse()) {
            Some(Ok(Number::Integer(whole))) => whole.to_string().into(),
            _ => canonical(name),
        };
        if let Some(&index) = self.numbers.get(&*key) {
            return Ok(index);
        }
        let index = limits::check(self.names.len(), limits::GROUPS, "vertices")?;
        if index == self.numbers.capacity() {
            memory::ensure(index as u64 * BYTES_A_NAME, "the names of the vertices")?;
        }
        self.numbers.insert(key.into_owned(), index);
        self.names.push(name.to_owned());
        Ok(index)
    }

    pub(super) fn edge(
        &mut self,
        ends: [&str; 2],
        weight: Option<Number>,
        line: usize,
    ) -> Result<()> {
        let (u, v) = (self.vertex(ends[0])?, self.vertex(ends[1])?);
        self.is_weighted |= weight.is_some();
        self.listings.push(u, v, weight.map_or(Ok(Number::ONE), Number::checked)?, line)
    }

    /// Calls the vertices by their `labels` instead, if each has one and no two are alike.
    pub(super) fn relabel(&mut self, mut labels: Vec<(usize, String)>) {
        let distinct: std::collections::HashSet<_> =
            labels.iter().map(|it| &it.1).filter(|it| !it.is_empty()).collect();
        if distinct.len() == self.names.len() {
            labels.drain(..).for_each(|(vertex, label)| self.names[vertex] = label);
        }
    }

    pub(super) fn finish(self, warnings: &mut Vec<String>) -> Result<Graph> {
        let Self { names, mut listings, is_weighted, .. } = self;
        let mut graph = Graph::new(names.len())?;
        graph.names = Names::Listed(names);
        let is_mirrored =
            |pair: &[Listing]| matches!(by_direction(pair), [Some(up), Some(down)] if up == down);
        let repeats = listings.by_pair().filter(|pair| pair.len() > 1).count();
        let all_mirrored = listings.by_pair().all(is_mirrored);
        if repeats > 0 {
            let taken = if is_weighted && !all_mirrored {
                "their weights were added"
            } else {
                "each counts once"
            };
            warnings.push(format!(
                "{} listed more than once; {taken}",
                counted(repeats, "edge is", "edges are")
            ));
        }
        listings.merge_into(&mut graph, warnings, |pair| match (is_weighted, all_mirrored) {
            (false, _) => Ok(Number::ONE),
            (true, true) => Ok(by_direction(pair)[0].unwrap_or_default()),
            (true, false) => Ok(pair.iter().map(|listing| listing.weight).sum()),
        })?;
        Ok(graph)
    }
}
