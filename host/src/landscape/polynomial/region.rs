//! Solving connected sets of groups exactly, while the rest stay put.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::PolynomialLandscape;
use super::encode::Encoding;
use super::factors::{FORBIDDEN, Factor};
use crate::landscape::Regions;
use crate::landscape::coefficients::common_divisor;

/// A region may take this multiple of the work of stating it.
const PATIENCE: u64 = 12;
const GROWTH: f64 = 1.25;
/// The draws in which a region looks for a first group that has a reason to move.
const SEED_DRAWS: usize = 30;
/// The whole problem is only taken on where a job has this work for each cell of its tables.
const WORK_A_CELL: u64 = 20;

const ROW_DRAWS: usize = 8;

/// What marks the groups and the factors of the latest region.
struct Marks {
    groups: Vec<u32>,
    factors: Vec<u32>,
    latest: u32,
}

impl PolynomialLandscape {
    /// The unit of whole costs, and whether every cost is a multiple of it.
    pub(super) fn grain(&self) -> (f64, bool) {
        let costs = || self.factors.list.iter().flat_map(super::whole::spread);
        let finest = costs().map(f64::abs).sum::<f64>() / (1u64 << 50) as f64;
        common_divisor(costs(), finest)
            .map_or((if finest > 0.0 { finest } else { 1.0 }, finest == 0.0), |it| (it, true))
    }

    /// Improves `assignment` region by region, and returns whether it is then proven optimal. A
    /// region that is solved in time makes the next one larger, and one that is not, smaller.
    pub(super) fn solve_in_regions(&self, assignment: &mut [u32], plan: Regions) -> bool {
        let Regions { share, is_hopeful, work: allowed, random, is_stopped } = plan;
        let (grain, is_exact) = *self.grain.get_or_init(|| self.grain());
        let (count, list) = (assignment.len(), &self.factors.list);
        let cells = |factor: &Factor| {
            if let Factor::Table { cells, .. } = factor { cells.len() as u64 } else { 0 }
        };
        let share = if share > 0.0 && WORK_A_CELL * list.iter().map(cells).sum::<u64>() > allowed {
            0.0
        } else {
            share
        };
        let mut marks = Marks {
            groups: vec![0; count],
            factors: vec![0; list.len() + self.factors.rows.len()],
            latest: 0,
        };
        let (mut bits, mut size, mut work) =
            (vec![Vec::new(); count], (share * count as f64).max(4.0), 0);
        let mut hope = is_hopeful.then_some(1);
        while work < allowed && !is_stopped() {
            let (groups, factors) = self.region(assignment, size as usize, &mut marks, random);
            let mut encoding = Encoding::new(&self.factors, grain, &groups, assignment, &mut bits);
            let broken = factors
                .iter()
                .filter(|&&it| match list.get(it as usize) {
                    Some(factor) => encoding.add(factor),
                    None => encoding.add_row(&self.factors.rows[it as usize - list.len()]),
                })
                .count();
            let is_whole = groups.len() == count;
            let patience = match (is_whole, hope) {
                (true, None) => (allowed - work).max(2 * encoding.exact.work),
                (true, Some(_)) => (allowed / 2).max(4 * encoding.exact.work),
                (false, _) => PATIENCE * encoding.exact.work,
            };
            let outcome =
                encoding.exact.minimise(broken == 0, hope, |work| work < patience && !is_stopped());
            work += encoding.exact.work + 500;
            encoding.close(&groups, outcome.answer.as_deref());
            if is_whole && outcome.is_complete {
                return is_exact && (broken == 0 || outcome.answer.is_some());
            }
            if let Some(failed) = hope.take().filter(|_| outcome.answer.is_none()) {
                hope = failed.checked_mul(4);
                continue;
            }
            size =
                if outcome.is_complete { size * GROWTH } else { (size / GROWTH / GROWTH).max(4.0) };
        }
        false
    }

    /// Whether one of `group`'s factors is broken, or costs more than another choice would make it.
    fn is_discontent(&self, group: usize, assignment: &mut [u32]) -> bool {
        let (own, sizes) = (assignment[group], &self.factors.sizes);
        self.incidence[group].iter().any(|&number| {
            let Some(factor) = self.factors.list.get(number as usize) else {
                return false;
            };
            let cost = factor.cost(sizes, assignment);
            let is_bettered = (0..sizes[group].min(8)).any(|step| {
                assignment[group] = (own + 1 + step) % sizes[group];
                factor.cost(sizes, assignment) < cost
            });
            assignment[group] = own;
            cost == FORBIDDEN || is_bettered
        })
    }

    /// So many groups, each a random neighbour of earlier ones where there is any, and their factors.
    fn region(
        &self,
        assignment: &mut [u32],
        size: usize,
        marks: &mut Marks,
        random: &mut Xoshiro256PlusPlus,
    ) -> (Vec<u32>, Vec<u32>) {
        marks.latest += 1;
        let count = assignment.len();
        let (mut groups, mut factors, mut frontier) = (Vec::new(), Vec::new(), Vec::new());
        let mut seed = random.random_range(0..count);
        for _ in 0..SEED_DRAWS {
            if !self.is_discontent(seed, assignment) {
                seed = random.random_range(0..count);
            }
        }
        while groups.len() < size.min(count) {
            let group = match frontier.len() {
                0 => {
                    seed = (seed + usize::from(!groups.is_empty())) % count;
                    seed
                }
                len => frontier.swap_remove(random.random_range(0..len)),
            };
            if std::mem::replace(&mut marks.groups[group], marks.latest) == marks.latest {
                continue;
            }
            groups.push(group as u32);
            for &number in &self.incidence[group] {
                if std::mem::replace(&mut marks.factors[number as usize], marks.latest)
                    != marks.latest
                {
                    factors.push(number);
                    let (list, rows) = (&self.factors.list, &self.factors.rows);
                    let row = (number as usize).checked_sub(list.len()).map(|row| &rows[row]);
                    // Of a row's groups, those that are in it at present, and a few of the others.
                    let terms = row.iter().flat_map(|row| {
                        let chosen = row.terms.iter().filter(|term| term.0.holds(assignment));
                        chosen.chain(row.terms.sample(random, ROW_DRAWS)).collect::<Vec<_>>()
                    });
                    let others = list.get(number as usize).into_iter().flat_map(Factor::mentions);
                    let others = others.chain(terms.map(|term| term.0.group as usize));
                    frontier.extend(others.filter(|&other| marks.groups[other] != marks.latest));
                }
            }
        }
        (groups, factors)
    }
}
