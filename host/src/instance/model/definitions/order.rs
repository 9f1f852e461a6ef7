//! Putting definitions in the order in which they can be computed.

use super::super::{Amount, Model};
use super::columns::{Columns, linear, number_of};
use super::{Bond, Definition, Definitions};

/// The rounds in which only the definitions that spoil a ring are given up, and not all of it.
const CAREFUL_ROUNDS: usize = 4;

/// Gives up those that depend on each other, unless they form a ring. An error is the number of a
/// derived variable that would have to be given up.
pub(super) fn in_order(
    model: &Model,
    columns: &Columns,
    mut found: Definitions,
) -> Result<Definitions, usize> {
    for round in 0.. {
        let mut places = vec![None; columns.all.len()];
        for (place, definition) in found.list.iter().enumerate() {
            places[number_of(model, definition.amount)] = Some(place);
        }
        let inputs: Vec<_> =
            (0..found.list.len()).map(|it| inputs(model, &found.list, &places, it)).collect();
        let mut outputs = vec![Vec::new(); inputs.len()];
        for (place, own) in inputs.iter().enumerate() {
            own.iter().for_each(|&input| outputs[input].push(place));
        }
        let mut is_left = vec![true; inputs.len()];
        let early = peel(&inputs, &outputs, &mut is_left);
        let late = peel(&outputs, &inputs, &mut is_left);
        let ring: Vec<_> = (0..inputs.len()).filter(|&it| is_left[it]).collect();
        let in_ring =
            |variable: usize| places[variable].filter(|&it| is_left[it]).map(|it| &found.list[it]);
        let spoils = |place: usize| !suits_ring(model, columns, &found.list[place], &in_ring);
        let Some(&spoiler) = ring.iter().find(|&&it| spoils(it)) else {
            let places = early.iter().chain(&ring).chain(late.iter().rev());
            found.ring = early.len()..early.len() + ring.len();
            found.list = places.map(|&it| found.list[it].clone()).collect();
            break;
        };
        let is_optional = |place: usize| matches!(found.list[place].amount, Amount::Integer { .. });
        let is_careful =
            round < CAREFUL_ROUNDS && ring.iter().any(|&it| is_optional(it) && spoils(it));
        let mut is_kept: Vec<_> = (0..inputs.len())
            .map(|it| !(is_left[it] && is_optional(it) && (!is_careful || spoils(it))))
            .collect();
        if !is_kept.contains(&false) {
            return Err(number_of(model, found.list[spoiler].amount) - model.sizes.len());
        }
        // The slacks of a row stand or fall together, and a side is implied only while its row defines.
        let mut is_lost = vec![false; model.rows.len()];
        for (definition, _) in found.list.iter().zip(&is_kept).filter(|it| !it.1) {
            definition.sides.iter().for_each(|it| is_lost[it.0.row as usize] = true);
        }
        for (definition, is_kept) in found.list.iter().zip(&mut is_kept) {
            *is_kept &=
                definition.bond != Bond::Slack || !is_lost[definition.sides[0].0.row as usize];
        }
        found.implied.retain(|side| !is_lost[side.row as usize]);
        let mut is_kept = is_kept.into_iter();
        found.list.retain(|_| is_kept.next() == Some(true));
    }
    Ok(found)
}

/// The places of the definitions that the one at `place` waits for.
fn inputs(
    model: &Model,
    list: &[Definition],
    places: &[Option<usize>],
    place: usize,
) -> Vec<usize> {
    let (own, mut inputs) = (&list[place], Vec::new());
    let is_fellow = |other: &Definition| {
        own.bond == Bond::Slack
            && other.bond == Bond::Slack
            && other.sides[0].0.row == own.sides[0].0.row
    };
    if let Bond::Formula(number) = own.bond {
        for row in &model.formulas[number].rows {
            let groups = row.products.iter().flatten().map(|it| it.group as usize);
            inputs.extend(
                groups
                    .chain(row.amounts.all().map(|it| number_of(model, it)))
                    .filter_map(|it| places[it]),
            );
        }
    }
    for (side, _) in &own.sides {
        for (_, literals, amounts) in model.rows[side.row as usize].value_terms() {
            let is_linear = linear(model, literals, amounts).is_some();
            let groups = literals.iter().map(|it| it.group as usize);
            let defined = groups
                .chain(amounts.iter().map(|it| number_of(model, it)))
                .filter_map(|it| places[it]);
            inputs.extend(defined.filter(|&other| match is_linear && is_fellow(&list[other]) {
                true => other < place && list[other].sides[0].0 == *side,
                false => !is_linear || other != place,
            }));
        }
    }
    inputs
}

/// Takes those that are left and wait for none that is, again and again.
fn peel(waits_for: &[Vec<usize>], frees: &[Vec<usize>], is_left: &mut [bool]) -> Vec<usize> {
    let mut waiting: Vec<_> =
        waits_for.iter().map(|it| it.iter().filter(|&&it| is_left[it]).count()).collect();
    let mut order: Vec<_> =
        (0..waiting.len()).filter(|&it| is_left[it] && waiting[it] == 0).collect();
    for next in 0.. {
        let Some(&place) = order.get(next) else { break };
        is_left[place] = false;
        for &other in frees[place].iter().filter(|&&it| is_left[it]) {
            waiting[other] -= 1;
            order.extend((waiting[other] == 0).then_some(other));
        }
    }
    order
}

/// Whether each of its sides bounds it by a constant distance from at most one other value of the
/// ring. The least values are then the longest paths.
fn suits_ring<'a>(
    model: &Model,
    columns: &Columns,
    own: &Definition,
    in_ring: &dyn Fn(usize) -> Option<&'a Definition>,
) -> bool {
    let number = number_of(model, own.amount);
    let suits = |&(side, weight): &(super::Side, i128)| {
        let mut products = model.rows[side.row as usize]
            .value_terms()
            .filter(|it| linear(model, it.1, it.2).is_none());
        let members = columns.members(side.row).iter().map(|it| (it.0 as usize, it.1));
        let mut others =
            members.filter(|it| it.0 != number).filter_map(|it| Some((in_ring(it.0)?, it)));
        let is_alike = |(other, (variable, other_weight)): (&Definition, (usize, i128))| {
            other.is_raised == own.is_raised
                && other_weight == -weight
                && columns.all[variable].is_continuous == columns.all[number].is_continuous
        };
        others.next().is_none_or(is_alike)
            && others.next().is_none()
            && products.all(|term| term.2.iter().all(|it| in_ring(number_of(model, it)).is_none()))
    };
    own.bond == Bond::Best
        && !columns.all[number].is_bit
        && model.bound_of(own.amount, own.is_raised).is_some()
        && own.sides.iter().all(suits)
}
