//! Where to draw the vertices of a small graph.

use crate::Graph;

/// Positions in the unit square, by the forces of Fruchterman and Reingold from a spiral.
pub(super) fn positions(graph: &Graph) -> Vec<[f64; 2]> {
    const ROUNDS: u32 = 300;
    const GOLDEN_ANGLE: f64 = 2.399_963;
    /// Keeps vertices without edges in view.
    const GRAVITY: f64 = 1.0;
    let count = graph.vertex_count();
    let spiral =
        |i: f64| [(GOLDEN_ANGLE * i).cos(), (GOLDEN_ANGLE * i).sin()].map(|x| x * (i + 0.5).sqrt());
    let mut at: Vec<[f64; 2]> = (0..count).map(|vertex| spiral(vertex as f64)).collect();
    for round in 0..ROUNDS {
        let mut forces: Vec<_> = at.iter().map(|position| position.map(|x| -GRAVITY * x)).collect();
        let mut push = |u: usize, v: usize, strength: fn(f64) -> f64| {
            let apart = [at[u][0] - at[v][0], at[u][1] - at[v][1]];
            let strength = strength(apart[0].hypot(apart[1]).max(0.01));
            for (axis, apart) in apart.into_iter().enumerate() {
                forces[u][axis] += apart * strength;
                forces[v][axis] -= apart * strength;
            }
        };
        (0..count)
            .for_each(|u| (0..u).for_each(|v| push(u, v, |distance| 4.0 / (distance * distance))));
        graph.edges().for_each(|(u, v, _)| push(u, v, |distance| -distance));
        let longest = 0.3 * (count as f64).sqrt() * (1.0 - f64::from(round) / f64::from(ROUNDS));
        for (position, force) in at.iter_mut().zip(forces) {
            let scale = (longest / force[0].hypot(force[1])).min(1.0);
            *position = [position[0] + scale * force[0], position[1] + scale * force[1]];
        }
    }
    for axis in 0..2 {
        let (low, high) = at
            .iter()
            .fold((f64::MAX, f64::MIN), |(low, high), it| (low.min(it[axis]), high.max(it[axis])));
        at.iter_mut().for_each(|it| {
            it[axis] = if high > low { (it[axis] - low) / (high - low) } else { 0.5 }
        });
    }
    at
}
