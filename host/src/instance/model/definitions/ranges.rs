//! The values that a defined variable can take.

use super::super::amounts::product_of_ranges;
use super::super::{Amount, Model};
use super::columns::{linear, number_of};
use super::{Bond, Definition, Side};
use crate::number::{Decimal, Fraction};

/// A range that is computed in doubles is widened by this share of the numbers behind it.
const PADDING: f64 = 1e-9;
/// Products of a few values of this size are still finite.
const LARGEST: f64 = 1e30;

impl Model {
    /// Whether `side` is never slack while the terms of `variable` add up to `own`, by the declared bounds.
    pub(super) fn always_needs(&self, side: Side, variable: usize, own: Fraction) -> bool {
        let row = &self.rows[side.row as usize];
        let mut least = (own - row.bound(side.is_upper).unwrap_or(0).into()) * side.sign().into();
        for (weight, literals, amounts) in row.value_terms() {
            let weight = weight * side.sign();
            let term = match (linear(self, literals, amounts), amounts.iter().next()) {
                // The constant of a literal about it is left out, but such a variable is a bit.
                (Some((number, _)), _) if number == variable => Some(Fraction::ZERO),
                (_, None) => Some(if literals.is_empty() { weight } else { weight.min(0) }.into()),
                (Some(_), Some(amount)) => {
                    self.bound_of(amount, weight < 0).map(|it| it * weight.into())
                }
                (None, _) => (weight >= 0 && amounts.iter().all(|it| self.range_of(it)[0] >= 0.0))
                    .then_some(Fraction::ZERO),
            };
            let Some(term) = term else { return false };
            least = least + term;
        }
        least >= Fraction::ZERO
    }

    /// Sets the range and the places of each derived variable. An error is the number of one without bounds.
    pub(super) fn measure_derived(&mut self) -> Result<(), usize> {
        let definitions = std::mem::take(&mut self.definitions);
        let base =
            |model: &Self, it: &Definition| model.range_of(it.amount)[usize::from(it.is_raised)];
        let declared: Vec<_> = definitions.list.iter().map(|it| self.range_of(it.amount)).collect();
        let is_declared = |it: &Definition| !matches!(it.bond, Bond::Formula(_));
        // What is not yet defined counts at its base.
        for definition in definitions.list.iter().filter(|it| is_declared(it)) {
            if let (Amount::Derived(number), base) = (definition.amount, base(self, definition)) {
                self.derived[number as usize].range = [base; 2];
                self.derived[number as usize].places = Some(self.places_of_bounds(definition));
            }
        }
        let ring = &definitions.list[definitions.ring.clone()];
        let mut in_ring = (0.0, Some(0));
        for (place, (definition, declared)) in definitions.list.iter().zip(declared).enumerate() {
            if place == definitions.ring.start {
                // No path is longer than each value's longest step and the spread of the bases.
                let steps =
                    ring.iter().map(|it| self.demands(it)[1].abs() + 2.0 * base(self, it).abs());
                let places =
                    ring.iter().try_fold(0, |most, it| Some(self.places_by(it)?.max(most)));
                in_ring = (steps.sum::<f64>() * 2.0, places);
            }
            let (levels, places) = match definitions.ring.contains(&place) {
                true => ([f64::NEG_INFINITY, in_ring.0], in_ring.1),
                false => (self.demands(definition), self.places_by(definition)),
            };
            let (Amount::Derived(number), true) = (definition.amount, is_declared(definition))
            else {
                continue;
            };
            let [least, most] =
                if definition.is_raised { [-levels[1], -levels[0]] } else { levels };
            let derived = &mut self.derived[number as usize];
            let range =
                if derived.is_integer { [least.floor(), most.ceil()] } else { [least, most] };
            derived.range = range.map(|it| it.min(declared[1]).max(declared[0]));
            derived.places = if derived.is_integer { Some(0) } else { places };
            if !derived.range.iter().all(|it| it.abs() <= LARGEST) {
                return Err(number as usize);
            }
        }
        self.definitions = definitions;
        Ok(())
    }

    /// The least and the most that its sides ask of a value, mirrored if it is raised.
    fn demands(&self, definition: &Definition) -> [f64; 2] {
        let own = Some(number_of(self, definition.amount));
        let of_side = |&(side, weight): &(Side, i128)| {
            let row = &self.rows[side.row as usize];
            let bound = (row.bound(side.is_upper).unwrap_or(0) * side.sign()) as f64;
            let (mut sum, mut size) = ([-bound; 2], bound.abs());
            for (weight, literals, amounts) in row.value_terms() {
                if linear(self, literals, amounts).map(|it| it.0) != own {
                    let weight = (weight * side.sign()) as f64;
                    let [least, most] = product_of_ranges(
                        [weight; 2],
                        self.range_of_term(literals, amounts.iter()),
                    );
                    (sum, size) = ([sum[0] + least, sum[1] + most], size + most.max(-least));
                }
            }
            [sum[0] - PADDING * size, sum[1] + PADDING * size].map(|it| it / weight.abs() as f64)
        };
        let all = definition.sides.iter().map(of_side);
        all.fold([f64::NEG_INFINITY; 2], |most, it| [most[0].max(it[0]), most[1].max(it[1])])
    }

    fn places_of_bounds(&self, definition: &Definition) -> u32 {
        let bounds =
            [false, true].into_iter().filter_map(|it| self.bound_of(definition.amount, it));
        bounds.map(|it| Decimal::of(it.number()).places()).max().unwrap_or(0)
    }

    /// The places of a value whose sides all divide by a power of ten.
    fn places_by(&self, definition: &Definition) -> Option<u32> {
        let mut most = self.places_of_bounds(definition);
        for &(side, weight) in &definition.sides {
            let power = weight.unsigned_abs().ilog10();
            (10u128.pow(power) == weight.unsigned_abs()).then_some(())?;
            for (_, _, amounts) in self.rows[side.row as usize].value_terms() {
                most = most.max(power + self.places_of(amounts)?);
            }
        }
        Some(most)
    }
}
