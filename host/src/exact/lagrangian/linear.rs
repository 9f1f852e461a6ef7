//! Linear costs under linear limits, and their least value once the limits have prices.

/// A sum that is at most `bound`, or costs `price` for each unit more. Its slots have a norm of at most 1.
pub(super) struct Limit {
    pub(super) terms: Vec<(u32, f64)>,
    pub(super) bound: f64,
    pub(super) price: f64,
}

/// A number from 0 to `most`, which some limits push up.
#[derive(Default)]
pub(super) struct Level {
    pub(super) most: f64,
    /// Those limits, and the others that it is in, each with the size of its weight there.
    pub(super) supports: Vec<(usize, f64)>,
    pub(super) burdens: Vec<(usize, f64)>,
}

/// The variables are the slots of the groups, and then the levels.
#[derive(Default)]
pub(super) struct Linear {
    /// Where the slots of each group begin, and where the last end.
    pub(super) starts: Vec<usize>,
    pub(super) costs: Vec<f64>,
    pub(super) limits: Vec<Limit>,
    pub(super) levels: Vec<Level>,
}

impl Linear {
    pub(super) fn slots(&self) -> usize {
        self.costs.len() - self.levels.len()
    }

    pub(super) fn limit(&mut self, mut terms: Vec<(u32, f64)>, bound: f64, price: f64) {
        let slots = self.slots();
        let norm_below = |end: usize| {
            let counted = terms.iter().filter(|term| (term.0 as usize) < end);
            Some(counted.map(|term| term.1 * term.1).sum::<f64>().sqrt()).filter(|&it| it > 0.0)
        };
        let Some(norm) = norm_below(slots).or_else(|| norm_below(usize::MAX)) else { return };
        for (variable, weight) in &mut terms {
            *weight /= norm;
            if let Some(number) = (*variable as usize).checked_sub(slots) {
                let Level { supports, burdens, .. } = &mut self.levels[number];
                (if *weight < 0.0 { supports } else { burdens })
                    .push((self.limits.len(), weight.abs()));
            }
        }
        self.limits.push(Limit { terms, bound: bound / norm, price: price * norm });
    }

    /// The bound under these `multipliers`, less what rounding could have added. It leaves each
    /// variable's cost in `priced`, and its best value in `point`.
    ///
    /// A cost passes through at most one addition for each limit and each group, and a few more
    /// operations scale a limit and its price. Each errs by half of `EPSILON` of its result, and no
    /// result is above twice `size`: a limit of norm 1 gives its chosen slots at most the root of
    /// their number, and the true best slot of a group costs at most that much more than ours.
    pub(super) fn value(
        &self,
        multipliers: &[f64],
        priced: &mut Vec<f64>,
        point: &mut [f64],
    ) -> f64 {
        priced.clone_from(&self.costs);
        let (mut value, mut size) = (0.0, 0.0);
        for (limit, &multiplier) in self.limits.iter().zip(multipliers).filter(|it| *it.1 > 0.0) {
            limit
                .terms
                .iter()
                .for_each(|&(slot, weight)| priced[slot as usize] += multiplier * weight);
            value -= multiplier * limit.bound;
            size += multiplier * (limit.bound.abs() + (limit.terms.len() as f64).sqrt());
        }
        point.fill(0.0);
        for ends in self.starts.windows(2) {
            let best = (ends[0]..ends[1])
                .fold(ends[0], |best, slot| if priced[slot] < priced[best] { slot } else { best });
            (value, size, point[best]) = (value + priced[best], size + self.costs[best].abs(), 1.0);
        }
        for (variable, level) in (self.slots()..).zip(&self.levels) {
            let parts = level.supports.iter().chain(&level.burdens);
            let own = self.costs[variable].abs()
                + parts.clone().map(|it| multipliers[it.0] * it.1).sum::<f64>();
            let least =
                (priced[variable] - own * f64::EPSILON * (parts.count() + 8) as f64).min(0.0);
            (value, size) = (value + least * level.most, size - least * level.most);
            point[variable] = if least < 0.0 { level.most } else { 0.0 };
        }
        let additions = self.starts.len() + self.limits.len() + self.levels.len() + 16;
        value - size * f64::EPSILON * additions as f64
    }
}
