//! Multipliers by subgradient steps. (Held, Wolfe and Crowder, 1974.)
//!
//! A level with a wide range would leap from end to end. So the multipliers of its limits are kept
//! where they do not outweigh its cost, and it takes the value at which a step stays there.

use super::linear::Linear;
use crate::allowance::Allowance;

const MOST_STEPS: usize = 3000;
/// The steps without a record after which the aim is lowered.
const PATIENCE: usize = 20;
/// How much of the last direction the next one keeps.
const MOMENTUM: f64 = 0.8;
/// For the length of the steps, no cost counts for more than this multiple of the lowest tenth.
const OUTLIER: f64 = 100.0;
/// The share of a level's cost that its limits may take: less than all, by more than rounding.
const TAKEN: f64 = 1.0 - 1e-10;

impl Linear {
    /// The best that are found, as far as `allowance` pays for.
    pub(super) fn multipliers(&self, allowance: &mut Allowance) -> Vec<f64> {
        let (limits, variables) = (&self.limits, self.costs.len());
        let step_work =
            2.0 * (limits.iter().map(|it| 6 + it.terms.len()).sum::<usize>() + variables) as f64;
        let (mut priced, mut point) = (Vec::new(), vec![0.0; variables]);
        let (mut multipliers, mut direction) = (vec![0.0; limits.len()], vec![0.0; limits.len()]);
        let mut best = (self.value(&multipliers, &mut priced, &mut point), multipliers.clone());
        self.share_out(&mut multipliers);
        let (scale, mut slopes) = (self.scale(&multipliers), Vec::new());
        let (mut aim, mut failures) = (scale, 0);
        for number in 0..=MOST_STEPS {
            let value = self.value(&multipliers, &mut priced, &mut point);
            if value > best.0 {
                (best, aim, failures) =
                    ((value, multipliers.clone()), (1.1 * aim).min(1e6 * scale), 0);
            } else if failures == PATIENCE {
                (aim, failures) = (0.6 * aim, 0);
            } else if number > 0 {
                failures += 1;
            }
            self.slopes(&multipliers, &point, &mut slopes);
            for (place, (limit, direction)) in limits.iter().zip(&mut direction).enumerate() {
                *direction = MOMENTUM * *direction + (1.0 - MOMENTUM) * slopes[place];
                if multipliers[place] <= 0.0 && *direction < 0.0
                    || multipliers[place] >= limit.price && *direction > 0.0
                {
                    *direction = 0.0;
                }
            }
            let length: f64 = direction.iter().map(|it| it * it).sum();
            if length < 1e-18
                || aim <= 1e-5 * scale
                || !value.is_finite()
                || !allowance.afford(step_work)
            {
                break;
            }
            let step = (1.0 - MOMENTUM) * (aim + (best.0 - value).min(aim)) / length;
            for ((multiplier, direction), limit) in
                multipliers.iter_mut().zip(&direction).zip(limits)
            {
                *multiplier = (*multiplier + step * direction).clamp(0.0, limit.price);
            }
            self.project(&mut multipliers);
        }
        best.1
    }

    /// A typical cost of a slot under the first `multipliers`, or of passing a limit.
    fn scale(&self, multipliers: &[f64]) -> f64 {
        let mut sizes = Vec::new();
        self.value(multipliers, &mut sizes, &mut vec![0.0; self.costs.len()]);
        for (variable, level) in (self.slots()..).zip(&self.levels) {
            sizes[variable] = self.costs[variable] / level.supports.first().map_or(1.0, |it| it.1);
        }
        sizes.extend(self.limits.iter().map(|limit| limit.price).filter(|it| it.is_finite()));
        let count = sizes.len();
        sizes.retain(|it| it.is_finite() && *it != 0.0);
        sizes.iter_mut().for_each(|it| *it = it.abs());
        sizes.sort_unstable_by(f64::total_cmp);
        let most = OUTLIER * sizes.get(sizes.len() / 10).unwrap_or(&0.0);
        sizes.iter().map(|it| it.min(most)).sum::<f64>() / count.max(1) as f64
    }

    /// What the limits that push a level up may take in all.
    fn budget(&self, level: usize, multipliers: &[f64]) -> f64 {
        let burdens = self.levels[level].burdens.iter().map(|it| multipliers[it.0] * it.1);
        TAKEN * (self.costs[self.slots() + level] + burdens.sum::<f64>()).max(0.0)
    }

    /// A maximum is at least the mean of its rows, and a bit at least its fill.
    fn share_out(&self, multipliers: &mut [f64]) {
        for (number, level) in self
            .levels
            .iter()
            .enumerate()
            .rev()
            .filter(|it| it.1.supports.len() > 1 || it.1.most == 1.0)
        {
            let share = self.budget(number, multipliers) / level.supports.len() as f64;
            for &(limit, weight) in &level.supports {
                multipliers[limit] = (share / weight).min(self.limits[limit].price);
            }
        }
        self.project(multipliers);
    }

    /// Brings the multipliers of each level within its budget, by the shortest way. (Michelot, 1986.)
    fn project(&self, multipliers: &mut [f64]) {
        for (number, level) in self.levels.iter().enumerate().rev() {
            let budget = self.budget(number, multipliers);
            for _ in 0..level.supports.len() {
                let active = level.supports.iter().filter(|it| multipliers[it.0] > 0.0);
                let (taken, norm) = active.fold((0.0, 0.0), |sum, it| {
                    (sum.0 + multipliers[it.0] * it.1, sum.1 + it.1 * it.1)
                });
                if TAKEN.sqrt() * taken <= budget {
                    break;
                }
                for &(limit, weight) in &level.supports {
                    multipliers[limit] =
                        (multipliers[limit] - weight * (taken - budget) / norm).max(0.0);
                }
            }
        }
    }

    /// How far each limit is passed at `point`, once the levels that cost nothing more have risen.
    fn slopes(&self, multipliers: &[f64], point: &[f64], slopes: &mut Vec<f64>) {
        slopes.clear();
        slopes.extend(self.limits.iter().map(|limit| {
            limit.terms.iter().map(|&(it, weight)| weight * point[it as usize]).sum::<f64>()
                - limit.bound
        }));
        for (number, level) in
            self.levels.iter().enumerate().filter(|it| point[self.slots() + it.0] == 0.0)
        {
            let taken: f64 = level.supports.iter().map(|it| multipliers[it.0] * it.1).sum();
            if taken < 0.999 * self.budget(number, multipliers) {
                continue;
            }
            let active = level.supports.iter().filter(|it| multipliers[it.0] > 0.0);
            let (pull, norm) = active
                .fold((0.0, 0.0), |sum, it| (sum.0 + slopes[it.0] * it.1, sum.1 + it.1 * it.1));
            let highest =
                || level.supports.iter().fold(0.0, |most, it| (slopes[it.0] / it.1).max(most));
            let value = (if norm > 0.0 { pull / norm } else { highest() }).max(0.0).min(level.most);
            level.supports.iter().for_each(|it| slopes[it.0] -= it.1 * value);
            level.burdens.iter().for_each(|it| slopes[it.0] += it.1 * value);
        }
    }
}
