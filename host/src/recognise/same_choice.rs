//! Pair terms that only ask whether two groups make the same choice are a k-cut.
//!
//! A file may list each group's choices in another order. So each pair's terms may match the
//! choices of one group to those of the other in any way, if one renaming of all undoes that.

use super::{AsCut, WayBack, sign_of};
use crate::instance::{CostTable, Costs};
use crate::{Literal, Model, limits, memory};

/// A weight on one combination of two groups' choices. The lower group comes first.
#[derive(Clone, Copy)]
struct Cell {
    groups: [u32; 2],
    choices: [u32; 2],
    weight: f64,
}

/// The objective, as a constant, weights on single choices, and cells.
struct Pairwise {
    parts: usize,
    constant: f64,
    singles: Vec<f64>,
    cells: Vec<Cell>,
}

pub(super) fn as_cut(model: &Model) -> Option<AsCut> {
    let (vertices, parts) = (model.sizes.len(), *model.sizes.first()? as usize);
    let may_be_cut = parts > 2
        && model.sizes.iter().all(|&size| size as usize == parts)
        && model.forbidden.len() + model.spin_terms.factors.len() == 0
        && model.terms.iter().all(|literals| literals.len() <= 2)
        && vertices * parts <= limits::ENTRIES
        && memory::fits(12 * (vertices * parts) as u64);
    let singles = may_be_cut.then(|| vec![0.0; vertices * parts])?;
    let mut pairwise = Pairwise { parts, constant: 0.0, singles, cells: Vec::new() };
    model.tables.iter().try_for_each(|table| pairwise.add_table(table))?;
    for (literals, weight) in model.terms.iter().zip(model.weights.iter()) {
        pairwise.add(weight.to_f64(), literals)?;
    }
    let Pairwise { mut constant, singles, mut cells, .. } = pairwise;

    cells.sort_by_key(|cell| cell.groups);
    let (sign, mut edges, mut matchings) = (sign_of(model), Vec::new(), Vec::new());
    for pair in cells.chunk_by_mut(|a, b| a.groups == b.groups) {
        let (apart, together) = matching(pair, parts, &mut matchings)?;
        constant += together;
        let [u, v] = pair[0].groups;
        edges.extend((apart != together).then_some((u, v, sign * (apart - together))));
    }
    let part_of = renaming(vertices, parts, &edges, &matchings)?;

    let mut gains = vec![0.0; singles.len()];
    for ((own, part_of), gains) in
        singles.chunks(parts).zip(part_of.chunks(parts)).zip(gains.chunks_mut(parts))
    {
        constant += own[0];
        own.iter()
            .zip(part_of)
            .for_each(|(weight, &part)| gains[part as usize] = sign * (weight - own[0]));
    }
    let has_gains = gains.iter().any(|&gain| gain != 0.0);
    let costs = if has_gains { ", with costs on single choices" } else { "" };
    (!edges.is_empty()).then(|| AsCut {
        vertices,
        parts,
        edges,
        gains: if has_gains { gains } else { Vec::new() },
        constant,
        sign,
        way_back: WayBack::Renamed { parts, part_of },
        description: format!("a {parts}-cut{costs}"),
    })
}

impl Pairwise {
    fn add(&mut self, weight: f64, literals: &[Literal]) -> Option<()> {
        match *literals {
            [] => self.constant += weight,
            [only] if only.negated => self.add(weight, &[]).and(self.add(-weight, &[!only]))?,
            [only] => {
                self.singles[only.group as usize * self.parts + only.choice as usize] += weight
            }
            [a, b] | [b, a] if a.negated => {
                self.add(weight, &[b]).and(self.add(-weight, &[!a, b]))?
            }
            [a, b] if a == b => self.add(weight, &[a])?,
            [a, b] if a.group == b.group => {}
            [a, b] => {
                let (a, b) = (a.min(b), a.max(b));
                memory::reserve(&mut self.cells, 1, "the terms").ok()?;
                self.cells.push(Cell {
                    groups: [a.group, b.group],
                    choices: [a.choice, b.choice],
                    weight,
                });
            }
            _ => return None,
        }
        Some(())
    }

    /// Takes in only what differs from a table's prevailing cost, of which a matching leaves little.
    fn add_table(&mut self, table: &CostTable) -> Option<()> {
        let parts = self.parts as u32;
        match (&table.scope[..], &table.cells.costs) {
            ([], _) => self.add(table.cells.cost(&[])?.to_f64(), &[]),
            (&[group], _) => (0..parts).try_for_each(|choice| {
                self.add(table.cells.cost(&[choice])?.to_f64(), &[Literal::is(group, choice)])
            }),
            (&[u, v], costs) => {
                let first = [0, 1, 2].map(|choice| table.cells.cost(&[0, choice]));
                let usual = if first[0] == first[1] { first[0] } else { first[2] }?;
                let mut unusual = 0;
                let mut add_cell = |a: u32, b: u32, cost: Option<crate::Number>| {
                    let extra = Some(cost?).filter(|&cost| cost != usual);
                    unusual += u32::from(extra.is_some());
                    (unusual <= parts).then_some(())?;
                    let literals = [Literal::is(u, a), Literal::is(v, b)];
                    extra.map_or(Some(()), |cost| {
                        self.add(cost.to_f64() - usual.to_f64(), &literals)
                    })
                };
                match costs {
                    Costs::Sparse { listed, default } if *default == Some(usual) => {
                        listed
                            .iter()
                            .try_for_each(|(tuple, &cost)| add_cell(tuple[0], tuple[1], cost))?
                    }
                    _ => (0..parts).try_for_each(|a| {
                        (0..parts).try_for_each(|b| add_cell(a, b, table.cells.cost(&[a, b])))
                    })?,
                }
                self.add(usual.to_f64(), &[])
            }
            _ => None,
        }
    }
}

/// The weight of a pair's unmatched combinations, and that of its matched ones. If they differ,
/// adds the partner of each choice of the lower group to `matchings`.
fn matching(pair: &mut [Cell], parts: usize, matchings: &mut Vec<u32>) -> Option<(f64, f64)> {
    pair.sort_by_key(|cell| cell.choices);
    let summed = pair
        .chunk_by(|a, b| a.choices == b.choices)
        .map(|same| (same[0].choices, same.iter().map(|cell| cell.weight).sum::<f64>()))
        .filter(|cell| cell.1 != 0.0);
    let (count, start) = (summed.clone().count(), matchings.len());
    if count == 0 {
        return Some((0.0, 0.0));
    }
    // Terms on most combinations leave the matching among the others.
    let mut first = [0.0; 3];
    for ([_, choice], weight) in summed.clone().take_while(|&([a, b], _)| a == 0 && b < 3) {
        first[choice as usize] = weight;
    }
    let apart = if first[0] == first[1] { first[0] } else { first[2] };
    let mut together = None;
    matchings.resize(start + parts, u32::MAX);
    let partners = &mut matchings[start..];
    let mut matched = |[a, b]: [u32; 2], weight: f64| {
        let is_new = std::mem::replace(&mut partners[a as usize], b) == u32::MAX;
        (is_new && *together.get_or_insert(weight) == weight).then_some(())
    };
    if apart == 0.0 {
        summed.clone().try_for_each(|(choices, weight)| matched(choices, weight))?;
    } else {
        (count + parts >= parts * parts).then_some(())?;
        let mut summed = summed.peekable();
        for choices in (0..parts as u32).flat_map(|a| (0..parts as u32).map(move |b| [a, b])) {
            let weight = summed.next_if(|cell| cell.0 == choices).map_or(0.0, |cell| cell.1);
            if weight != apart {
                matched(choices, weight)?;
            }
        }
    }
    let Some(together) = together else {
        matchings.truncate(start);
        return Some((apart, apart));
    };
    (!partners.contains(&u32::MAX)).then_some((apart, together))
}

/// A part for each choice, such that every edge matches the choices of equal parts.
fn renaming(
    vertices: usize,
    parts: usize,
    edges: &[(u32, u32, f64)],
    matchings: &[u32],
) -> Option<Vec<u32>> {
    const UNNAMED: u32 = u32::MAX;
    let mut ends: Vec<(u32, u32)> =
        edges.iter().zip(0..).flat_map(|(&(u, v, _), edge)| [(u, edge), (v, edge)]).collect();
    ends.sort_unstable();
    let mut part_of = vec![UNNAMED; vertices * parts];
    for root in 0..vertices {
        if part_of[root * parts] != UNNAMED {
            continue;
        }
        part_of[root * parts..][..parts].iter_mut().zip(0..).for_each(|(part, own)| *part = own);
        let mut reached = vec![root as u32];
        while let Some(vertex) = reached.pop() {
            let own = &ends[ends.partition_point(|end| end.0 < vertex)..];
            for edge in own.iter().take_while(|end| end.0 == vertex).map(|end| end.1 as usize) {
                let (u, v, _) = edges[edge];
                let other = (u ^ v ^ vertex) as usize;
                reached.extend((part_of[other * parts] == UNNAMED).then_some(other as u32));
                for (a, &b) in matchings[edge * parts..][..parts].iter().enumerate() {
                    let slots = [u as usize * parts + a, v as usize * parts + b as usize];
                    let part = part_of[slots[0]].min(part_of[slots[1]]);
                    for slot in slots {
                        [UNNAMED, part].contains(&part_of[slot]).then_some(())?;
                        part_of[slot] = part;
                    }
                }
            }
        }
    }
    // A matching that uses a partner twice leaves a choice without a part, or two with one.
    let mut last_user = vec![usize::MAX; parts];
    let is_fresh = |(slot, &part): (usize, &u32)| {
        last_user
            .get_mut(part as usize)
            .is_some_and(|user| std::mem::replace(user, slot / parts) != slot / parts)
    };
    part_of.iter().enumerate().all(is_fresh).then_some(part_of)
}
