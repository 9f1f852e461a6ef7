//! Counts the instructions of steps and changes on prepared problems, and of the chain on polynomials,
//! for `./test` to judge.

#![no_std]
#![no_main]

use defmt::{info, unwrap};
use heapless::Vec;
use polychoice_core::packing::{Eight, Packing, Six, Three, Two};
use polychoice_core::{
    Addend, Allocation, AllocationDraft, Chain, Compact, CutBuilder, DraftLink, DraftRow, Engine,
    Inertial, Integer, Literal, Narrow, PolynomialBuilder, Sense,
};
use polychoice_firmware::counting::{longest_change, longest_step, start_counting};
use polychoice_firmware::finish;
use polychoice_firmware::models::radios;

const VISITS: [usize; 3] = [1, 7, 200];

fn cuts<F: Packing, M>(method: M, parts: usize, workspace: &mut [u32])
where
    M: for<'a> Engine<Compact<'a, &'a mut [i8], F>>,
{
    for (vertices, degree) in [(41, 2), (41, 8), (41, 40), (400, 4)] {
        // Each vertex is joined to the next `degree / 2`, with weights that no cut can all please.
        let mut graph = unwrap!(CutBuilder::<i8, 400, 1640>::new(vertices));
        for (u, ahead) in (0..vertices).flat_map(|u| (1..=degree / 2).map(move |it| (u, it))) {
            let weight = if u % 7 == 0 { 1 } else { -1 - (u % 3) as i8 };
            unwrap!(graph.add_edge(u, (u + ahead) % vertices, weight));
        }
        let (cut, words, weights) = (unwrap!(graph.cut(parts)), &mut [0; 2500], &mut [0; 1640]);
        for visits in VISITS {
            let count =
                longest_step(unwrap!(cut.compact(words, weights)), method, visits, workspace);
            info!("compact_step {} {} {} {} {}", visits, vertices, parts, degree, count);
        }
        let compact = unwrap!(cut.compact::<i8, F>(words, weights));
        let count = longest_change(compact, method, workspace, |it| it.set_edge(0, 1, 2));
        info!("compact_change {} {} {}", parts, degree, count);
        let compact = unwrap!(cut.compact::<i8, F>(words, weights));
        let count =
            longest_change(compact, method, workspace, |it| it.fix(&[(1, 1)]).and(it.release(1)));
        info!("fix {} {}", degree, count);
    }
}

/// Groups of some choices, each of which is in a row of its own number, or else in all of some rows.
#[derive(Clone, Copy)]
struct Job {
    groups: usize,
    choices: usize,
    budgets: usize,
}

impl Job {
    fn rows(self) -> usize {
        if self.budgets == 0 { self.choices } else { self.budgets }
    }

    fn cost(self, slot: usize) -> i32 {
        10 + (slot * slot * 7 % 41) as i32
    }

    /// A row's addends, and a capacity that is hard to keep.
    fn row(self, row: usize) -> (Vec<Addend, 400>, i32) {
        let slots = (0..self.groups * self.choices)
            .filter(|it| self.budgets > 0 || it % self.choices == row);
        let addend = |slot: usize| {
            let literal = Literal::is((slot / self.choices) as u32, (slot % self.choices) as u32);
            Addend::new(60 - self.cost(slot) + ((slot + row) * 5 % 11) as i32, literal)
        };
        let addends = Vec::from_iter(slots.map(addend));
        let capacity = addends.iter().map(|it| it.coefficient).sum::<i32>() / self.choices as i32;
        (addends, capacity * 9 / 10)
    }

    fn allocation<W: Narrow, const LINKS: bool>(self, workspace: &mut [u32]) {
        let (Self { groups, choices, budgets }, rows) = (self, self.rows());
        let parts = Vec::<_, 8>::from_iter((0..rows).map(|row| self.row(row)));
        let limits =
            Vec::<_, 8>::from_iter(parts.iter().map(|(it, most)| DraftRow::new(it, 0..=*most)));
        let costs = Vec::<_, 400>::from_iter((0..groups * choices).map(|slot| self.cost(slot)));
        let sizes = Vec::<_, 200>::from_iter((0..groups).map(|_| choices as u32));
        let pairs = (0..groups).flat_map(|u| [1, 2].map(|ahead| (u, (u + ahead) % groups)));
        let links = pairs.map(|(u, v)| DraftLink::new(u, v, 1, &costs[..choices * choices]));
        let links = Vec::<_, 400>::from_iter(links.filter(|_| LINKS));
        let draft = AllocationDraft::new(Sense::Minimize, &sizes, &costs)
            .with_rows(&limits)
            .with_links(&links);

        let (words, weights) = (&mut [0; 8000], &mut [W::default(); 1300]);
        macro_rules! problem {
            () => {{
                let problem: Allocation<_, LINKS> = unwrap!(draft.build(words, weights));
                problem
            }};
        }
        let (method, each, degree) = (Integer::new(30), budgets.max(1), 4 * usize::from(LINKS));
        for visits in VISITS {
            let plain = longest_step(problem!(), method, visits, workspace);
            let swapping = longest_step(problem!(), method.with_swaps(), visits, workspace);
            info!(
                "rows_step {} {} {} {} {} {} {}",
                visits, groups, rows, choices, each, degree, plain
            );
            info!(
                "swaps_step {} {} {} {} {} {} {}",
                visits, groups, rows, choices, each, degree, swapping
            );
        }
        let cost =
            longest_change(problem!(), method, workspace, |it| it.set_cost(1, 1, W::default()));
        let bounds = longest_change(problem!(), method, workspace, |it| it.set_bounds(0, 0..=9));
        let factor = |it: &mut polychoice_core::Solver<_, _>| {
            let _: &Allocation<&mut [W], LINKS> = it.problem();
            if LINKS { it.set_factor(1, 2, W::default()) } else { Ok(()) }
        };
        let factor = longest_change(problem!(), method, workspace, factor);
        info!("rows_change {} {}", degree, cost.max(bounds).max(factor));
        let zeros = &[W::default(); 400][..choices];
        let count = longest_change(problem!(), method, workspace, |it| it.set_costs(1, zeros));
        info!("rows_costs {} {}", choices, count);
        let count = longest_change(problem!(), method, workspace, |it| it.fix(&[(1, 1)]));
        info!("rows_fix {} {} {} {} {}", groups, rows, each, degree, count);
    }

    fn polynomial(self, workspace: &mut [u32]) {
        let Self { groups, choices, budgets } = self;
        let sizes = Vec::<_, 200>::from_iter((0..groups).map(|_| choices as u32));
        let mut model = unwrap!(PolynomialBuilder::<i32, 9000, 1000>::new(Sense::Minimize, &sizes));
        for slot in 0..groups * choices {
            let literal = Literal::is((slot / choices) as u32, (slot % choices) as u32);
            unwrap!(model.add_term(self.cost(slot), &[literal]));
        }
        for (addends, most) in (0..self.rows()).map(|row| self.row(row)) {
            unwrap!(model.add_row(&addends, 0..=most, None));
        }
        let (each, entries) = (choices * budgets.max(1), groups * choices * budgets.max(1));
        for visits in VISITS {
            let count = longest_step(unwrap!(model.build()), Chain::new(30), visits, workspace);
            info!(
                "chain_step {} {} {} {}",
                visits,
                groups * choices + entries,
                choices + each,
                count
            );
            let count = longest_step(unwrap!(model.build()), Inertial::new(6), visits, workspace);
            info!("inertial_rows_step {} {} {} {} {}", visits, choices, each, entries, count);
        }
        let chain = longest_change(unwrap!(model.build()), Chain::new(30), workspace, |it| {
            it.set_bounds(0, 0..=9)
        });
        let float = longest_change(unwrap!(model.build()), Inertial::new(6), workspace, |it| {
            it.set_bounds(0, 0..=9)
        });
        info!("bounds {} {}", entries, chain.max(float));
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    start_counting();
    let workspace = &mut [0; 12_000];
    cuts::<Two, _>(Integer::new(6), 2, workspace);
    cuts::<Three, _>(Chain::new(6), 3, workspace);
    cuts::<Six, _>(Chain::new(6), 4, workspace);
    cuts::<Eight, _>(Chain::new(6), 8, workspace);

    // No radio has more than 14 links.
    let (network, mut room) =
        (unwrap!(radios::compact::problem()), [0; radios::compact::WEIGHT_COUNT]);
    for visits in VISITS {
        info!(
            "compact_step {} 24 8 14 {}",
            visits,
            longest_step(network, Chain::new(6), visits, workspace)
        );
    }
    let changing = unwrap!(network.copied_to(&mut room));
    let count = longest_change(changing, Chain::new(6), workspace, |it| it.set_cost(0, 1, 3));
    info!("compact_change 8 14 {}", count);

    for (groups, choices, budgets) in [(40, 6, 0), (30, 8, 3), (6, 3, 0), (200, 2, 1)] {
        let job = Job { groups, choices, budgets };
        job.allocation::<i16, false>(workspace);
        job.allocation::<i16, true>(workspace);
        job.allocation::<i32, true>(workspace);
        job.polynomial(workspace);
    }
    finish()
}
