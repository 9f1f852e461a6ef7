//! What a reader of quadratic models gives.

use super::text::Triple;
use crate::Model;
use crate::instance::{DenseDraft, DenseModel};

/// A file is read into a matrix only if nothing in it is amiss. The reader of terms says what is.
pub(super) enum Quadratic {
    Terms(Model),
    Dense(DenseModel),
}

/// The matrix of a `text` that announces a `count` of `triples`, and how many are on its diagonal.
/// `None` if it does not suit one, if the count is wrong, or if a pair comes twice.
pub(super) fn filled(
    variables: usize,
    count: usize,
    text: &str,
    triples: impl Iterator<Item = Option<Triple>>,
) -> Option<(DenseDraft, usize)> {
    const SHORTEST_LINE: &str = "0 0 0\n";
    (count <= text.len() / SHORTEST_LINE.len()).then_some(())?;
    let mut draft = DenseDraft::new(variables, count)?;
    let (mut seen, mut counts) = (vec![0u64; (variables * variables).div_ceil(64)], [0; 2]);
    for triple in triples {
        let (i, j, weight) = triple?;
        let cell = i.min(j) * variables + i.max(j);
        let (word, bit) = (&mut seen[cell / 64], 1 << (cell % 64));
        (*word & bit == 0).then(|| *word |= bit)?;
        draft.add(i, j, weight)?;
        counts[usize::from(i == j)] += 1;
    }
    (counts[0] + counts[1] == count).then_some((draft, counts[1]))
}
