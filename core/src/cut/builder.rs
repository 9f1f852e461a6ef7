//! A graph made on the device, in fixed-size buffers.

use heapless::Vec;

use crate::error::require;
use crate::kernels::sparse::span;
use crate::problem::check_weights;
use crate::{Cut, Error, Weight};

/// A graph of at most `VERTICES` vertices, built edge by edge without a heap. Each edge takes two
/// of the `ENTRIES`.
#[derive(Clone, Debug)]
pub struct CutBuilder<W, const VERTICES: usize, const ENTRIES: usize> {
    ends: Vec<u32, VERTICES>,
    neighbours: Vec<u32, ENTRIES>,
    weights: Vec<W, ENTRIES>,
}

impl<W: Weight, const VERTICES: usize, const ENTRIES: usize> CutBuilder<W, VERTICES, ENTRIES> {
    /// A graph with vertices `0..vertices` and no edges.
    pub fn new(vertices: usize) -> Result<Self, Error> {
        let mut graph = Self { ends: Vec::new(), neighbours: Vec::new(), weights: Vec::new() };
        graph.ends.resize(vertices, 0).map_err(|_| Error::Full)?;
        Ok(graph)
    }

    /// Adds `weight` to the edge between `u` and `v`. A self loop is never cut, and is ignored.
    pub fn add_edge(&mut self, u: usize, v: usize, weight: W) -> Result<(), Error> {
        require(u.max(v) < self.ends.len(), Error::OutOfRange)?;
        check_weights([weight].into_iter())?;
        if u == v {
            return Ok(());
        }
        let is_new = self.find(u, v).is_err();
        require(!is_new || ENTRIES - self.neighbours.len() >= 2, Error::Full)?;
        self.add_entry(u, v, weight)?;
        self.add_entry(v, u, weight)
    }

    /// The problem of cutting this graph into `parts` parts.
    pub fn cut(&mut self, parts: usize) -> Result<Cut<'_, &mut [W]>, Error> {
        Cut::new(&self.ends, &self.neighbours, self.weights.as_mut_slice(), parts)
    }

    /// The entry that lists `other` at `vertex`, or else the place where it belongs.
    fn find(&self, vertex: usize, other: usize) -> Result<usize, usize> {
        let list = span(&self.ends, vertex);
        let neighbours = self.neighbours.get(list.clone()).unwrap_or_default();
        let found = neighbours.binary_search(&(other as u32));
        found.map(|place| list.start + place).map_err(|place| list.start + place)
    }

    fn add_entry(&mut self, vertex: usize, other: usize, weight: W) -> Result<(), Error> {
        match self.find(vertex, other) {
            Ok(entry) => {
                let sum = self.weights.get_mut(entry).ok_or(Error::Malformed)?;
                *sum = sum.checked_plus(weight).ok_or(Error::BadWeight)?;
            }
            Err(entry) => {
                self.neighbours.insert(entry, other as u32).map_err(|_| Error::Full)?;
                self.weights.insert(entry, weight).map_err(|_| Error::Full)?;
                self.ends.iter_mut().skip(vertex).for_each(|end| *end += 1);
            }
        }
        Ok(())
    }
}
