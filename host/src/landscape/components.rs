//! Splitting a landscape into pieces of whole connected components, whose costs do not bear on each other.

use polychoice_core::Literal;

use super::cut::{Adjacency, CutGraph, CutLandscape};
use super::polynomial::PolynomialLandscape;
use super::polynomial::factors::{Factor, Factors};
use super::sets::Sets;
use super::{Concrete, Landscape};
use crate::error::Result;
use crate::switches::Switches;
use crate::tuning::LEAST_PIECE;

pub(crate) struct Piece {
    pub(crate) landscape: Box<dyn Landscape>,
    /// The whole's number for each of its groups.
    groups: Vec<u32>,
    /// Whether the last is a vertex of a cut in two that all pieces share, and have in part 0.
    has_anchor: bool,
}

impl Piece {
    pub(crate) fn restrict(&self, whole: &[u32]) -> Vec<u32> {
        self.groups.iter().map(|&group| whole[group as usize]).collect()
    }

    /// Writes its `own` assignment into one of the `whole`, whose anchor stays where it is.
    pub(crate) fn place(&self, own: &[u32], whole: &mut [u32]) {
        let last = own.len() - 1;
        let mirror =
            if self.has_anchor { own[last] ^ whole[self.groups[last] as usize] } else { 0 };
        self.groups
            .iter()
            .zip(own)
            .for_each(|(&group, choice)| whole[group as usize] = choice ^ mirror);
    }
}

/// There are about so many at the `most`. Empty unless there are several, and no component has over half the groups.
pub(crate) fn pieces(whole: &dyn Landscape, most: usize, switches: Switches) -> Result<Vec<Piece>> {
    match whole.concrete() {
        Concrete::Cut(cut) if cut.balance.is_none() => {
            Ok(of_cut(cut, most, switches).unwrap_or_default())
        }
        Concrete::Polynomial(polynomial) => of_polynomial(polynomial, most, switches),
        _ => Ok(Vec::new()),
    }
}

struct Partition {
    /// For each piece, in order.
    members: Vec<Vec<u32>>,
    /// For each group, its piece and its number there.
    places: Vec<(u32, u32)>,
}

impl Partition {
    /// Small components share a piece, since a search on each would mostly be set-up.
    fn of(components: Sets, anchor: Option<usize>, most: usize) -> Option<Self> {
        let (component_of, firsts) = components.numbered();
        let (mut sizes, groups) = (vec![0; firsts.len()], component_of.len());
        component_of.iter().for_each(|&it| sizes[it as usize] += 1);
        sizes.iter().all(|size| 2 * size <= groups).then_some(())?;
        let (least, mut count, mut filled) = (LEAST_PIECE.max(groups / most.max(1)), 0, usize::MAX);
        let piece_of = Vec::from_iter(sizes.iter().zip(&firsts).map(|(size, &first)| {
            if Some(first) != anchor {
                (count, filled) =
                    if filled >= least { (count + 1, *size) } else { (count, filled + size) };
            }
            count.max(1) - 1
        }));
        let (mut members, mut places) = (vec![Vec::new(); count], vec![(0, 0); groups]);
        for group in (0..groups).filter(|&it| Some(it) != anchor) {
            let piece = piece_of[component_of[group] as usize];
            places[group] = (piece as u32, members[piece].len() as u32);
            members[piece].push(group as u32);
        }
        (count > 1).then_some(Self { members, places })
    }
}

/// With two parts, components may meet in a hub, such as the vertex that stands for linear terms.
fn of_cut(cut: &CutLandscape, most: usize, switches: Switches) -> Option<Vec<Piece>> {
    let CutGraph { graph, parts, gains } = &cut.cut_graph;
    let hub = (0..graph.vertices()).max_by_key(|&vertex| graph.degree(vertex));
    let anchor = hub.filter(|_| *parts == 2 && gains.is_empty());
    let mut components = Sets::singletons(graph.vertices());
    for (u, v, _) in graph.edges().filter(|&(u, v, _)| anchor != Some(u) && anchor != Some(v)) {
        components.join(u, v);
        (components.count() > 1 + usize::from(anchor.is_some())).then_some(())?;
    }
    let Partition { members, places } = Partition::of(components, anchor, most)?;
    let piece = |mut groups: Vec<u32>| {
        let place =
            |it: usize| if Some(it) == anchor { groups.len() } else { places[it].1 as usize };
        let edges = groups.iter().enumerate().flat_map(|(own, &vertex)| {
            let edges = graph
                .edges_at(vertex as usize)
                .map(move |(other, weight)| (own, place(other), weight));
            edges.filter(|(own, other, _)| own < other)
        });
        let graph = Adjacency::new(groups.len() + usize::from(anchor.is_some()), edges);
        let gains =
            groups.iter().flat_map(|&it| cut.cut_graph.gains_of(it as usize)).copied().collect();
        groups.extend(anchor.map(|it| it as u32));
        let landscape = CutLandscape::new(CutGraph { graph, parts: *parts, gains }, switches);
        Piece { landscape: Box::new(landscape), groups, has_anchor: anchor.is_some() }
    };
    Some(members.into_iter().map(piece).collect())
}

fn of_polynomial(
    whole: &PolynomialLandscape,
    most: usize,
    switches: Switches,
) -> Result<Vec<Piece>> {
    let Factors { sizes, list, rows, .. } = &whole.factors;
    let (mut components, mut firsts) =
        (Sets::singletons(sizes.len()), vec![None; list.len() + rows.len()]);
    for (group, numbers) in whole.incidence.iter().enumerate() {
        numbers
            .iter()
            .for_each(|&it| components.join(*firsts[it as usize].get_or_insert(group), group));
    }
    let Some(Partition { members, places }) = Partition::of(components, None, most) else {
        return Ok(Vec::new());
    };
    let mut own = Vec::from_iter(members.iter().map(|groups| Factors {
        sizes: groups.iter().map(|&it| sizes[it as usize]).collect(),
        ..Factors::default()
    }));
    let piece_of = |first: &Option<usize>| first.map_or(0, |group| places[group].0 as usize);
    let renumber = |group: &mut u32| *group = places[*group as usize].1;
    for (mut factor, first) in list.iter().cloned().zip(&firsts) {
        let (literals, scope): (&mut [Literal], &mut [u32]) = match &mut factor {
            Factor::Product { literals, .. } => (literals, &mut []),
            Factor::Spins { spins, literals, .. } => (literals, spins),
            Factor::Table { scope, .. } | Factor::Allowed { scope, .. } => (&mut [], scope),
        };
        literals.iter_mut().map(|it| &mut it.group).chain(scope).for_each(renumber);
        own[piece_of(first)].list.push(factor);
    }
    for (mut row, first) in rows.iter().cloned().zip(&firsts[list.len()..]) {
        row.terms.iter_mut().for_each(|term| renumber(&mut term.0.group));
        own[piece_of(first)].rows.push(row);
    }
    let piece = |(factors, groups)| {
        let landscape = Box::new(PolynomialLandscape::new(factors, switches)?);
        Ok(Piece { landscape, groups, has_anchor: false })
    };
    own.into_iter().zip(members).map(piece).collect()
}
