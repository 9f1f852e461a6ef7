//! Crossing two cuts by whole parts.

use super::CutGraph;

impl CutGraph {
    /// A cut that takes, from each parent in turn, the part with the most vertices that are still
    /// left. Those that no part takes go where `draw` sends them.
    pub(super) fn cross(&self, parents: [&[u32]; 2], mut draw: impl FnMut(u32) -> u32) -> Vec<u32> {
        const LEFT: u32 = u32::MAX;
        let members = parents.map(|parent| {
            let mut members = vec![Vec::new(); self.parts];
            parent
                .iter()
                .enumerate()
                .for_each(|(vertex, &part)| members[part as usize].push(vertex));
            members
        });
        let mut counts: [Vec<usize>; 2] =
            members.each_ref().map(|it| it.iter().map(Vec::len).collect());
        let mut child = vec![LEFT; parents[0].len()];
        for part in 0..self.parts {
            let (turn, first) = (part % 2, draw(self.parts as u32) as usize);
            let fullest = (first..self.parts).chain(0..first).max_by_key(|&it| counts[turn][it]);
            for &vertex in &members[turn][fullest.unwrap_or(0)] {
                if child[vertex] == LEFT {
                    child[vertex] = part as u32;
                    (0..2).for_each(|side| counts[side][parents[side][vertex] as usize] -= 1);
                }
            }
        }
        for part in child.iter_mut().filter(|part| **part == LEFT) {
            *part = draw(self.parts as u32);
        }
        child
    }
}
