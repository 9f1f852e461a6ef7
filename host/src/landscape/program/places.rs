//! What becomes of each of a model's variables in its program.

use polychoice_core::chain::mending::Kind;

use super::sheet::{Role, Sheet, TOLERANCE};
use crate::Model;
use crate::disjoint::{OneHot, disjoint_sets};
use crate::instance::{Amount, Bond, Definitions, Formula, Operation, WholeRow};

/// An integer keeps a slot for each value if terms name at least one in so many of them.
const VALUES_A_MENTION: usize = 8;
/// Any group of more choices, few of which are named, is taken for an integer.
const MOST_IDLE_CHOICES: u32 = 4096;

#[derive(Clone, Copy)]
pub(super) enum Place {
    /// With the first one.
    Slots(u32),
    /// A bit that is 1 where a set of bits has chosen this slot.
    Member(u32),
    Scalar(Scalar),
}

/// The choice or the value is `origin + sign * variable`.
#[derive(Clone, Copy)]
pub(super) struct Scalar {
    pub(super) variable: u32,
    pub(super) origin: f64,
    pub(super) sign: f64,
}

pub(super) struct Places {
    pub(super) definitions: Definitions,
    /// For each group: where terms find it, and where the search chooses it, if it does.
    pub(super) groups: Vec<Place>,
    pub(super) decisions: Vec<Option<Place>>,
    pub(super) derived: Vec<Scalar>,
    /// Whether each row has become a group.
    pub(super) is_group: Vec<bool>,
}

/// The bits of a hard row that allows only one of them.
fn one_hot(row: &WholeRow, sizes: &[u32]) -> Option<OneHot> {
    (row.lower.is_some_and(|it| it != 0) || row.upper.is_some_and(|it| it != 0)).then_some(())?;
    let weight = *row.weights.first()?;
    let [near, far] = if weight > 0 { [row.upper, row.lower] } else { [row.lower, row.upper] };
    let is_plain =
        row.price.is_none() && row.amounts.is_empty() && !row.is_rounded() && weight != 0;
    (is_plain && near == Some(weight) && far.is_none_or(|it| it == weight)).then_some(())?;
    let member = |(own, literals): (i128, &[crate::Literal])| match *literals {
        [it] if own == weight
            && sizes[it.group as usize] == 2
            && (it.choice == 1) != it.negated =>
        {
            Some(it.group as usize)
        }
        _ => None,
    };
    let mut members = row.terms().map(member).collect::<Option<Vec<_>>>()?;
    members.sort_unstable();
    let or_none = far.is_none();
    (members.len() >= 2 + usize::from(or_none) && members.is_sorted_by(|a, b| a < b))
        .then_some(OneHot { members, or_none })
}

/// Whether each group is better taken as a number than as a slot for each choice.
fn are_integers(model: &Model) -> Vec<bool> {
    let (mut mentions, mut is_amount) =
        (vec![0; model.sizes.len()], vec![false; model.sizes.len()]);
    let in_rows = model.all_rows().flat_map(|row| row.products.iter());
    let in_terms =
        model.terms.iter().chain(model.forbidden.iter()).chain(model.spin_terms.factors.iter());
    for literal in in_rows.chain(in_terms).chain(model.value_terms.iter().map(|it| it.1)).flatten()
    {
        mentions[literal.group as usize] += 1;
    }
    for table in &model.tables {
        table.scope.iter().for_each(|&group| mentions[group as usize] += table.cells.stored());
    }
    let in_rows = model.all_rows().flat_map(|row| row.amounts.all());
    for amount in in_rows.chain(model.value_terms.iter().flat_map(|it| it.2.iter())) {
        if let Amount::Integer { group, .. } = amount {
            is_amount[group as usize] = true;
        }
    }
    let is_integer = |(group, &size): (usize, &u32)| {
        (is_amount[group] || size > MOST_IDLE_CHOICES)
            && VALUES_A_MENTION * mentions[group] < size as usize
    };
    model.sizes.iter().enumerate().map(is_integer).collect()
}

/// Whether it says that a row is broken, and another row is broken exactly where that one holds. The
/// search can only push a derived value down, so a bit that is wanted on is written as its opposite.
fn has_opposite(model: &Model, formula: &Formula) -> bool {
    let is_whole = |row: &WholeRow| row.value_terms().all(|it| model.places_of(it.2) == Some(0));
    let row = &formula.rows[0];
    formula.operation == Operation::Breaks
        && row.lower.is_some() != row.upper.is_some()
        && !row.is_rounded()
        && is_whole(row)
}

impl Places {
    /// Adds the variables to `sheet`. Bits and integers are derived only if it `derives`.
    pub(super) fn new(model: &Model, sheet: &mut Sheet, derives: bool) -> Self {
        let (mut groups, mut is_group) =
            (vec![None; model.sizes.len()], vec![false; model.rows.len()]);
        let (numbers, sets): (Vec<_>, Vec<_>) = model
            .rows
            .iter()
            .enumerate()
            .filter_map(|(number, row)| Some((number, one_hot(row, &model.sizes)?)))
            .unzip();
        for place in disjoint_sets(&sets, model.sizes.len()) {
            let OneHot { members, or_none } = &sets[place];
            let first = sheet.add_group(members.len() as u32 + u32::from(*or_none));
            members
                .iter()
                .zip(first..)
                .for_each(|(&bit, slot)| groups[bit] = Some(Place::Member(slot)));
            is_group[numbers[place]] = true;
        }
        let definitions = model.find_definitions(&|group| derives && groups[group].is_none());
        let definitions = definitions.unwrap_or_else(|_| model.definitions.clone());

        let mut decisions = groups.clone();
        let mut derived = vec![Scalar { variable: 0, origin: 0.0, sign: 1.0 }; model.derived.len()];
        let wishes = model.wishes();
        for (place, definition) in definitions.list.iter().enumerate() {
            let [mut least, most] = model.range_of(definition.amount);
            let mut is_raised = definition.is_raised;
            if let Bond::Formula(number) = definition.bond {
                let formula = &model.formulas[number];
                is_raised = wishes[formula.number as usize] == [false, true]
                    && has_opposite(model, formula);
                least = least.floor();
            }
            let (base, sign) = if is_raised { (most, -1.0) } else { (least, 1.0) };
            let is_whole = match definition.amount {
                Amount::Derived(number) => model.derived[number as usize].places == Some(0),
                Amount::Integer { .. } => true,
            };
            // A range that was computed has padding, and any other that is not whole gets some.
            let [base, span] = match (is_whole, is_raised) {
                (true, true) => [base.ceil(), base.ceil() - least.floor()],
                (true, false) => [base.floor(), most.ceil() - base.floor()],
                (false, _) => [base, most - least + TOLERANCE * most.max(-least)],
            };
            let kind = match definitions.ring.contains(&place) {
                true => Kind::Ring,
                false if is_whole && span == 1.0 => Kind::Bit,
                false => Kind::Least,
            };
            let variable = sheet.add_variable(Role::Derived(kind), span, is_whole);
            match definition.amount {
                Amount::Derived(number) => {
                    derived[number as usize] = Scalar { variable, origin: base, sign }
                }
                Amount::Integer { group, .. } => {
                    let origin = if definition.is_raised {
                        f64::from(model.sizes[group as usize] - 1)
                    } else {
                        0.0
                    };
                    groups[group as usize] = Some(Place::Scalar(Scalar { variable, origin, sign }));
                    if definition.bond == Bond::Floor {
                        decisions[group as usize] = Some(Place::Slots(sheet.add_group(2)));
                    }
                }
            }
        }
        let are_integers = are_integers(model);
        let place = |(group, place): (usize, Option<Place>)| {
            place.unwrap_or_else(|| {
                let size = model.sizes[group];
                *decisions[group].insert(match are_integers[group] {
                    true => {
                        let variable = sheet.add_variable(Role::Integer, f64::from(size - 1), true);
                        Place::Scalar(Scalar { variable, origin: 0.0, sign: 1.0 })
                    }
                    false => Place::Slots(sheet.add_group(size)),
                })
            })
        };
        let groups = groups.into_iter().enumerate().map(place).collect();
        Self { definitions, groups, decisions, derived, is_group }
    }

    /// The variable of an amount that is defined.
    pub(super) fn variable(&self, amount: Amount) -> Option<u32> {
        match amount {
            Amount::Derived(number) => Some(self.derived[number as usize].variable),
            Amount::Integer { group, .. } => match self.groups[group as usize] {
                Place::Scalar(scalar) => Some(scalar.variable),
                _ => None,
            },
        }
    }
}
