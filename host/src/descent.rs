//! Descent by single changes, for any costs on pairs.

/// Rounding errors could make a descent circle.
pub(crate) const MOST_PASSES: usize = 1000;

/// The first of the least `losses`, which is `current` in a tie.
pub(crate) fn least(losses: &[f64], current: usize) -> usize {
    (0..losses.len()).fold(current, |best, it| if losses[it] < losses[best] { it } else { best })
}

/// Gives each group of `order` its best choice, again and again, until none moves. `losses` has
/// `size` numbers for each group. `moved` keeps them up to date, from a group with its old and new
/// choice, so a pass without moves is cheap.
pub(crate) fn descend(
    assignment: &mut [u32],
    order: impl Iterator<Item = usize> + Clone,
    (losses, size): (&mut [f64], usize),
    moved: impl Fn(&mut [f64], usize, [usize; 2]),
) {
    for _ in 0..MOST_PASSES {
        let mut has_moved = false;
        for group in order.clone() {
            let old = assignment[group] as usize;
            let new = least(&losses[group * size..][..size], old);
            if new != old {
                (assignment[group], has_moved) = (new as u32, true);
                moved(losses, group, [old, new]);
            }
        }
        if !has_moved {
            break;
        }
    }
}
