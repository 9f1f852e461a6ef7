//! The best answer takes over each connected region in which another differs and is no worse.
//! (Partition crossover: Tinós, Whitley and Chicano, 2015.)

use super::integer_ode::is_on_matrix;
use super::task::{Outcome, Role, Task, Technique};
use super::worker::Worker;
use crate::Sense;
use crate::error::Result;
use crate::landscape::cut::CutGraph;
use crate::landscape::polynomial::PolynomialLandscape;
use crate::landscape::polynomial::factors::Factor;
use crate::landscape::{Concrete, Landscape, Ties, hamming_share};
use crate::switches::Switches;
use crate::tuning::{HUGE_MERGE, MIRROR_SHARE, SPIN_DONORS};

pub(super) struct Grafting;

/// Whether parts of several answers make up an answer, up to what a descent mends.
pub(super) fn recombines(landscape: &dyn Landscape) -> bool {
    !matches!(landscape.concrete(), Concrete::Boxes)
        && matches!(landscape.profile().ties, Ties::None | Ties::Balance)
}

impl Technique for Grafting {
    fn name(&self) -> &'static str {
        "grafting"
    }

    fn role(&self, landscape: &dyn Landscape, _: Switches) -> Option<Role> {
        // On a matrix, all that differs is one region.
        (recombines(landscape) && !is_on_matrix(landscape)).then_some(Role::Follows)
    }

    fn run(&self, task: &Task, worker: &mut Worker) -> Result<Outcome> {
        let (landscape, mut base) = (task.landscape, task.parents[0].to_vec());
        let is_merged =
            landscape.profile().merge_work <= HUGE_MERGE && worker.switches().allows("merging");
        let has_spins =
            matches!(landscape.concrete(), Concrete::Cut(it) if it.cut_graph.parts == 2);
        let donors = if is_merged && has_spins { SPIN_DONORS } else { usize::MAX };
        for donor in task.parents[1..].iter().take(donors).take_while(|_| !worker.is_stopped()) {
            graft(landscape, &mut base, donor);
        }
        Ok(Outcome {
            answers: Vec::from_iter((base != task.parents[0]).then(|| landscape.relaxed(base))),
            prepaid: task.parents.len().min(donors) as f64 * landscape.profile().score_work,
            ..Outcome::default()
        })
    }
}

fn graft(landscape: &dyn Landscape, base: &mut [u32], donor: &[u32]) {
    match landscape.concrete() {
        Concrete::Cut(cut) if cut.cut_graph.parts == 2 => {
            let differing = hamming_share(base, donor);
            for (mirror, differing) in [(0, differing), (1, 1.0 - differing)] {
                if differing < MIRROR_SHARE {
                    graft_cut(
                        &cut.cut_graph,
                        base,
                        donor.iter().map(|side| side ^ mirror).collect(),
                    );
                }
            }
        }
        Concrete::Cut(cut) => graft_cut(&cut.cut_graph, base, donor.to_vec()),
        Concrete::Polynomial(polynomial) => graft_polynomial(polynomial, base, donor),
        Concrete::Matrix(_) | Concrete::Program(_) | Concrete::Boxes => {}
    }
}

fn graft_cut(cut: &CutGraph, base: &mut [u32], mut donor: Vec<u32>) {
    let graph = &cut.graph;
    let mut differing: Vec<_> =
        (0..base.len()).filter(|&vertex| base[vertex] != donor[vertex]).collect();
    // Vertices that differ for no gain would only tie good regions to bad ones.
    differing.retain(|&vertex| {
        let (own, old) = (donor[vertex], base[vertex]);
        let loss = graph.edges_at(vertex).fold(
            cut.gain(vertex, own) - cut.gain(vertex, old),
            |loss, (other, weight)| {
                loss + weight
                    * f64::from(i8::from(donor[other] == old) - i8::from(donor[other] == own))
            },
        );
        donor[vertex] = if loss > 0.0 { own } else { old };
        loss > 0.0
    });

    // A queue with room for one more lets a neighbour be written first and counted after, if at all.
    let (mut seen, mut queue) = (vec![false; base.len()], vec![0; differing.len() + 1]);
    for root in differing {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        queue[0] = root;
        let (mut next, mut end, mut gain) = (0, 1, 0.0);
        while next < end {
            let (old, new) = (base[queue[next]], donor[queue[next]]);
            gain += 2.0 * (cut.gain(queue[next], new) - cut.gain(queue[next], old));
            for (other, weight) in graph.edges_at(queue[next]) {
                let uncut = |part: u32, other_part: u32| i8::from(part == other_part);
                let alone = uncut(old, base[other]) - uncut(new, base[other]);
                // Nonzero only if the two vertices' changes bear on each other.
                let coupling = uncut(old, donor[other]) - uncut(new, donor[other]) - alone;
                gain += weight * f64::from(2 * alone + coupling);
                queue[end] = other;
                end += usize::from((coupling != 0) & !seen[other]);
                seen[other] |= coupling != 0;
            }
            next += 1;
        }
        if gain >= 0.0 {
            queue[..end].iter().for_each(|&vertex| base[vertex] = donor[vertex]);
        }
    }
}

fn graft_polynomial(polynomial: &PolynomialLandscape, base: &mut [u32], donor: &[u32]) {
    let (mut is_seen, mut is_counted) =
        (vec![false; base.len()], vec![false; polynomial.factors.list.len()]);
    let mut donor = donor.to_vec();
    let swap_if_no_worse =
        |groups: &[usize], factors: &[&Factor], kept: &mut [u32], offered: &[u32]| {
            let score = |assignment: &[u32]| {
                polynomial.factors.score_of(factors.iter().copied(), assignment)
            };
            let (before, old) =
                (score(kept), groups.iter().map(|&group| kept[group]).collect::<Vec<_>>());
            groups.iter().for_each(|&group| kept[group] = offered[group]);
            if before.beats(&score(kept), Sense::Minimize) {
                groups.iter().zip(old).for_each(|(&group, choice)| kept[group] = choice);
            }
        };
    // Groups that differ for no gain would only tie good regions to bad ones.
    for group in 0..base.len() {
        if base[group] != donor[group] {
            swap_if_no_worse(
                &[group],
                &polynomial.factors_of(group).collect::<Vec<_>>(),
                &mut donor,
                base,
            );
        }
    }
    for root in 0..base.len() {
        let mut joins = |group: usize| {
            base[group] != donor[group] && !std::mem::replace(&mut is_seen[group], true)
        };
        let mut region: Vec<usize> = joins(root).then_some(root).into_iter().collect();
        let (mut touched, mut next) = (Vec::new(), 0);
        while let Some(&group) = region.get(next) {
            for number in polynomial.incidence[group].iter().map(|&number| number as usize) {
                if !std::mem::replace(&mut is_counted[number], true) {
                    touched.push(&polynomial.factors.list[number]);
                    region.extend(
                        polynomial.factors.list[number].mentions().filter(|&other| joins(other)),
                    );
                }
            }
            next += 1;
        }
        swap_if_no_worse(&region, &touched, base, &donor);
    }
}
