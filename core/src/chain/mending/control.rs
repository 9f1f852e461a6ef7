//! The loop of moves, and what steers it: the temperature, the weights of rows, and the record.

use super::moves::LONGEST;
use super::program::{greater, lesser, positive};
use super::state::{Climate, Course, Mender, Standing};
use crate::chain::lists::Lenient;

/// The share by which one move corrects the temperature, once the first ones have found its scale.
const CORRECTION: f64 = 0.005;
/// The greatest temperature and weight, in large costs.
const MOST_HEAT: f64 = 1e12;
const MOST_WEIGHT: f64 = 1e18;
/// The chance in 1024 that a move is focused though that is not due, or the other way round.
const OUT_OF_TURN: u32 = 64;
/// A loss below this share of the temperature is rounding.
const NOISE: f64 = 1e-7;

impl Mender<'_> {
    pub(super) fn begin_moves(&mut self) {
        self.is_final = false;
        self.weights.fill(1.0);
        self.prices.fill(1.0);
        let spent = self.course.shares.map(|share| if share > 0.0 { 0.0 } else { f64::INFINITY });
        self.climate = Climate {
            heat: 0.1 * self.course.cost,
            strictness: self.course.strictness * self.course.cost,
            spent,
            ..self.climate
        };
        (0..self.program.decisions() as u32).for_each(|it| self.unrecorded.include(it, true));
        self.note_record();
    }

    /// For so much `work`, moves that lose will only find the temperature, so that a given answer
    /// does not melt meanwhile.
    pub fn rehearse(&mut self, work: u64) {
        self.climate.rehearsal_end = self.work.saturating_add(work);
    }

    /// Goes on for about so much `work`, at a point of the `cooling` from 0 to 1.
    pub fn advance(&mut self, work: u64, cooling: f64) {
        let Course { acceptance: [first, last], fill, is_minimax, .. } = self.course;
        let acceptance = first * libm::pow(last / first, cooling);
        self.climate.fill = fill * (1.0 - cooling);
        self.climate.aim = if is_minimax { 1.0 } else { positive(1.0 - 1.5 * cooling) };
        let end = self.work.saturating_add(work);
        while self.work < end {
            if self.work >= self.climate.period_end {
                self.adapt_weights(cooling);
            }
            self.try_move(acceptance);
        }
    }

    /// The elementary steps so far.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The best answer so far: a slot for each group, and then the value of each integer.
    pub fn record(&self) -> (&[u32], Standing) {
        (self.record, self.best)
    }

    fn try_move(&mut self, acceptance: f64) {
        let mut spent = self.climate.spent;
        // A chain begins at no broken row, so its turns lapse while there is one.
        if self.tally.broken > 0 {
            self.climate.spent[3] = greater(spent[3], spent[0]);
            spent[3] = f64::INFINITY;
        }
        let sort = (1..4).fold(0, |due, it| if spent.at(it) < spent.at(due) { it } else { due });
        let can_focus = sort < 2 && (self.broken.list.len > 0 || !self.program.maxima.is_empty());
        // In strict turns, a focused move could undo every other one at once.
        let is_focused = can_focus && (self.climate.owed > 0.0) != self.random.chance(OUT_OF_TURN);
        let (mark, began) = (self.tally, self.work);
        let tolerance = self.climate.heat * self.random.exponential(1 << 16) as f64 / 65536.0;
        (self.moves, self.work) = (self.moves.wrapping_add(1), self.work + 25);
        match sort {
            0 => self.mend(tolerance, is_focused, 2, 1),
            1 => self.mend(tolerance, is_focused, LONGEST, self.course.tries),
            2 => self.open_and_close(),
            _ => self.exchange_chain(tolerance),
        }
        if self.tally.waiting > 0 && self.loss() <= tolerance {
            self.settle_rings();
        }
        let (loss, noise) = (self.loss(), NOISE * self.climate.heat);
        let is_kept = loss <= tolerance;
        if loss > noise && self.tally.penalty <= noise && self.tally.broken <= mark.broken {
            let climate = &mut self.climate;
            climate.samples += 1.0;
            let correction = greater(CORRECTION, 15.0 / (30.0 + climate.samples));
            climate.heat *= 1.0 + correction * (acceptance - f64::from(is_kept));
            climate.heat = lesser(greater(climate.heat, 1e-100), MOST_HEAT * self.course.cost);
        }
        if is_kept && (loss <= noise || self.work >= self.climate.rehearsal_end) {
            self.commit();
            self.note_record();
        } else {
            self.undo(mark);
        }
        let (work, climate) = ((self.work - began) as f64, &mut self.climate);
        let spent = climate.spent.at(sort) + work / self.course.shares.at(sort);
        climate.spent.put(sort, spent);
        climate.owed +=
            if can_focus { work * (self.course.focus - f64::from(is_focused)) } else { 0.0 };
    }

    /// Weights grow on what is broken or paid for, and all fade, most while nothing is broken. So
    /// each stays near the least that makes its row hold.
    fn adapt_weights(&mut self, cooling: f64) {
        let (course, climate) = (self.course, &mut self.climate);
        let fading = if self.tally.broken == 0 { course.fading } else { 0.0 };
        climate.strictness *= 1.0 - fading - course.early_fading * positive(0.9 - cooling);
        (climate.least_weight, climate.least_price) =
            (climate.heat, course.least_price * climate.heat);
        let unit = 1.0 / climate.strictness;
        for row in (0..self.broken.list.len).map(|place| self.broken.list.at(place)) {
            let grown =
                greater(self.weights.at(row), unit * climate.least_weight) * (1.0 + course.growth);
            self.weights.put(row, lesser(grown, unit * MOST_WEIGHT * course.cost));
        }
        for number in (0..self.paid.list.len).map(|place| self.paid.list.at(place)) {
            let row = self.program.rows.at(number);
            let grown =
                greater(self.prices.at(number), unit * climate.least_price) * (1.0 + course.growth);
            self.prices.put(number, lesser(grown, unit * row.price / row.scale));
        }
        let listed = u64::from(self.broken.list.len + self.paid.list.len);
        self.work += listed;
        climate.period_end = self.work + course.period + 4 * listed;
        if climate.strictness < 1e-50 * course.cost {
            climate.strictness *= 1e50;
            self.weights
                .iter_mut()
                .chain(&mut *self.prices)
                .for_each(|it| *it = greater(*it * 1e-50, 1e-100));
        }
    }

    fn note_record(&mut self) {
        let (program, present) =
            (self.program, Standing { excess: self.tally.excess, cost: self.tally.cost });
        if present >= self.best {
            return;
        }
        self.best = present;
        while let Some(decision) = self.unrecorded.pop() {
            let value = program.integer(decision).map(|variable| self.values.at(variable) as u32);
            self.record.put(decision, value.unwrap_or_else(|| self.chosen.at(decision)));
        }
        for &maximum in program.maxima {
            let value = self.values.at(program.first_derived() + maximum);
            self.aims.put(maximum, positive(value - program.derived.at(maximum).margin));
        }
        self.work += program.maxima.len() as u64;
    }
}
