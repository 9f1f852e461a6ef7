//! Exact coordinate ascent on a box's local discrepancy, in O(N) an axis.

use polychoice_core::Boxes;

use crate::Points;

/// Moves the corner along one axis at a time to its best grid line, until none gains.
pub(crate) fn ascend(points: &Points, boxes: Boxes, ranks: &mut [u32]) {
    /// Below this a gain may be a rounding error, and could make the ascent circle.
    const LEAST_GAIN: f64 = 1e-14;
    let (closed, sign) = if boxes == Boxes::Closed { (1, 1.0) } else { (0, -1.0) };
    let excluded = |axis: usize, rank: u32| &points.order(axis)[rank as usize + closed..];
    // How many axes keep each point out of the box.
    let mut exclusions = vec![0u32; points.count()];
    for (axis, &rank) in ranks.iter().enumerate() {
        excluded(axis, rank).iter().for_each(|&point| exclusions[point as usize] += 1);
    }
    let mut unmoved = 0;
    for axis in (0..ranks.len()).cycle() {
        excluded(axis, ranks[axis]).iter().for_each(|&point| exclusions[point as usize] -= 1);
        let others = ranks.iter().enumerate().filter(|&(other, _)| other != axis);
        let area: f64 =
            others.map(|(other, &rank)| points.grid_line(other, rank as usize)).product();
        let value = |rank: usize, inside: usize| {
            sign * (inside as f64 / points.count() as f64 - area * points.grid_line(axis, rank))
        };

        // The best corner is at a point that the other axes admit, or for an open box at 1.
        let (mut best, mut inside, mut inside_now) = ((f64::MIN, 0), 0, 0);
        for (rank, _) in points
            .order(axis)
            .iter()
            .enumerate()
            .filter(|&(_, &point)| exclusions[point as usize] == 0)
        {
            let here = value(rank, inside + closed);
            best = if here > best.0 { (here, rank) } else { best };
            inside += 1;
            inside_now += usize::from(rank < ranks[axis] as usize + closed);
        }
        if closed == 0 && value(points.count(), inside) > best.0 {
            best = (value(points.count(), inside), points.count());
        }
        let gains = best.0 > value(ranks[axis] as usize, inside_now) + LEAST_GAIN;
        (ranks[axis], unmoved) =
            if gains { (best.1 as u32, 1) } else { (ranks[axis], unmoved + 1) };
        excluded(axis, ranks[axis]).iter().for_each(|&point| exclusions[point as usize] += 1);
        if unmoved >= ranks.len() {
            return;
        }
    }
}
