//! Computing the values that definitions give, exactly.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap, VecDeque};

use super::super::{Amount, Model, Point};
use super::{Bond, Definition, Definitions, Side};
use crate::number::Fraction;

/// An assignment whose defined values are being filled in.
struct Completion<'a> {
    model: &'a Model,
    assignment: Cow<'a, [u32]>,
    derived: Vec<Fraction>,
}

impl Model {
    /// The upper or the lower bound that is declared for an amount.
    pub(crate) fn bound_of(&self, amount: Amount, is_upper: bool) -> Option<Fraction> {
        match amount {
            Amount::Integer { group, first } => {
                let choice = if is_upper { self.sizes[group as usize] - 1 } else { 0 };
                Some((i128::from(first) + i128::from(choice)).into())
            }
            Amount::Derived(number) => {
                self.derived[number as usize].bounds[usize::from(is_upper)].clone()
            }
        }
    }

    /// The values of the derived variables.
    pub(crate) fn derive(&self, assignment: &[u32]) -> Vec<Fraction> {
        self.completion(&self.definitions, assignment.into()).derived
    }

    /// Gives the groups among `definitions` their choices.
    pub(crate) fn complete(&self, definitions: &Definitions, assignment: Vec<u32>) -> Vec<u32> {
        self.completion(definitions, assignment.into()).assignment.into_owned()
    }

    fn completion<'a>(
        &'a self,
        definitions: &Definitions,
        assignment: Cow<'a, [u32]>,
    ) -> Completion<'a> {
        let mut completion = Completion {
            model: self,
            assignment,
            derived: vec![Fraction::ZERO; self.derived.len()],
        };
        let (list, ring) = (&definitions.list, &definitions.ring);
        for definition in list.iter().filter(|it| it.bond != Bond::Floor) {
            if let Some(base) = self.bound_of(definition.amount, definition.is_raised) {
                completion.set(definition.amount, base);
            }
        }
        list[..ring.start].iter().for_each(|it| completion.settle(it));
        completion.settle_ring(&list[ring.clone()]);
        list[ring.end..].iter().for_each(|it| completion.settle(it));
        completion
    }
}

/// A value that is pushed up is handled as its negative, which is pushed down.
fn mirrored(definition: &Definition, value: Fraction) -> Fraction {
    if definition.is_raised { -value } else { value }
}

/// Whether following the `sources` leads from some place back to it.
fn has_cycle(sources: &[Option<usize>]) -> bool {
    let mut visitors = vec![None; sources.len()];
    (0..sources.len()).any(|start| {
        let mut path = std::iter::successors(Some(start), |&it| sources[it]);
        let known =
            path.find(|&it| visitors[it].is_some() || visitors[it].replace(start).is_some());
        known.is_some_and(|it| visitors[it] == Some(start))
    })
}

impl Completion<'_> {
    fn point(&self) -> Point<'_> {
        Point { assignment: &self.assignment, derived: &self.derived }
    }

    fn set(&mut self, amount: Amount, value: Fraction) {
        match (amount, value) {
            (Amount::Derived(number), value) => self.derived[number as usize] = value,
            (Amount::Integer { group, first }, Fraction::Whole(value)) => {
                self.assignment.to_mut()[group as usize] = (value - i128::from(first)) as u32
            }
            (Amount::Integer { .. }, Fraction::Long(_)) => {}
        }
    }

    /// The mirrored value.
    fn level(&self, definition: &Definition) -> Fraction {
        mirrored(definition, self.point().value(definition.amount))
    }

    /// The mirrored bound that it may not pass.
    fn top(&self, definition: &Definition) -> Option<Fraction> {
        self.model
            .bound_of(definition.amount, !definition.is_raised)
            .map(|it| mirrored(definition, it))
    }

    /// How far a side asks the level to rise.
    fn shortfall(&mut self, definition: &Definition, (side, weight): (Side, i128)) -> Fraction {
        let row = &self.model.rows[side.row as usize];
        let beyond = row.beyond(side.is_upper, self.point()).unwrap_or(Fraction::ZERO);
        let rise = beyond.clone() / weight.abs().into();
        if matches!(definition.amount, Amount::Derived(it) if !self.model.derived[it as usize].is_integer)
        {
            return rise;
        }
        let (rise, level) = (rise.ceil(), self.level(definition));
        let fewer = rise.clone() - 1.into();
        if !row.is_rounded() || fewer < Fraction::ZERO {
            return rise;
        }
        // Rounded numbers may forgive the last step.
        let tried =
            self.top(definition).into_iter().fold(level.clone() + fewer.clone(), Fraction::min);
        self.set(definition.amount, mirrored(definition, tried));
        let is_forgiven = row.forgives(
            side.is_upper,
            &(beyond - fewer.clone() * weight.abs().into()),
            self.point(),
        );
        self.set(definition.amount, mirrored(definition, level));
        if is_forgiven { fewer } else { rise }
    }

    fn settle(&mut self, definition: &Definition) {
        if let Bond::Formula(number) = definition.bond {
            return self.set(definition.amount, self.model.formulas[number].value(self.point()));
        }
        let has_base = self.model.bound_of(definition.amount, definition.is_raised).is_some();
        let shortfalls = definition.sides.iter().map(|&side| self.shortfall(definition, side));
        if let Some(rise) = shortfalls.max().filter(|it| !has_base || *it > Fraction::ZERO) {
            let level = self.level(definition) + rise;
            let level = self.top(definition).into_iter().fold(level, Fraction::min);
            self.set(definition.amount, mirrored(definition, level));
        }
    }

    /// Longest paths, by Bellman and Ford. Around a cycle that climbs, some side stays broken.
    fn settle_ring(&mut self, ring: &[Definition]) {
        let places: HashMap<_, _> = ring.iter().map(|it| it.amount).zip(0..).collect();
        let bases: Vec<_> = ring.iter().map(|it| self.level(it)).collect();
        let tops: Vec<_> = ring.iter().map(|it| self.top(it)).collect();
        let (mut levels, mut edges) = (bases.clone(), vec![Vec::new(); ring.len()]);
        let raise = |levels: &mut [Fraction], place: usize, level: Fraction| {
            let level = tops[place].iter().cloned().fold(level, Fraction::min);
            level > levels[place] && std::mem::replace(&mut levels[place], level) != levels[place]
        };
        for (place, definition) in ring.iter().enumerate() {
            for &(side, weight) in &definition.sides {
                let need = bases[place].clone() + self.shortfall(definition, (side, weight));
                let mut weights = BTreeMap::<usize, i128>::new();
                for (weight, _, amounts) in self.model.rows[side.row as usize].value_terms() {
                    amounts
                        .iter()
                        .filter_map(|it| places.get(&it))
                        .for_each(|&it| *weights.entry(it).or_default() += weight);
                }
                let source =
                    weights.into_iter().find(|it| it.0 != place && it.1 != 0).map(|it| it.0);
                match source {
                    Some(source) => edges[source].push((need - bases[source].clone(), place)),
                    None => drop(raise(&mut levels, place, need)),
                }
            }
        }
        // Most are switched off by a large constant, and those are never reached.
        edges.iter_mut().for_each(|own| own.sort_unstable_by(|a, b| b.cmp(a)));
        let (lowest, mut is_due) = (bases.iter().min().cloned(), vec![true; ring.len()]);
        let (mut due, mut sources, mut rises) =
            (VecDeque::from_iter(0..ring.len()), vec![None; ring.len()], 0);
        while let Some(source) = due.pop_front() {
            is_due[source] = false;
            for (distance, target) in &edges[source] {
                let level = levels[source].clone() + distance.clone();
                if lowest.as_ref().is_some_and(|lowest| level <= *lowest) {
                    break;
                }
                if raise(&mut levels, *target, level) {
                    (sources[*target], rises) = (Some(source), rises + 1);
                    due.extend((!std::mem::replace(&mut is_due[*target], true)).then_some(*target));
                }
            }
            if rises >= ring.len() && has_cycle(&sources) {
                break;
            }
            rises %= ring.len();
        }
        for (definition, level) in ring.iter().zip(levels) {
            self.set(definition.amount, mirrored(definition, level));
        }
    }
}
