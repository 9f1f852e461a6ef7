//! The settings of mending for a program.

use polychoice_core::chain::mending::{Course, Derived, Kind, NONE};

use crate::landscape::program::Form;
use crate::tuning::*;

pub(super) fn course(form: &Form) -> Course {
    let soft = form.rows.iter().filter(|row| row.defines == NONE).map(|row| row.price / row.scale);
    let pairs = form.pairs.iter().map(|pair| pair.factor);
    let costs = form
        .variables
        .iter()
        .map(|it| it.cost.abs())
        .chain(soft)
        .chain(pairs)
        .filter(|&it| it > 0.0);
    let (largest, count) =
        costs.fold((0.0, 0), |(most, count): (f64, usize), it| (most.max(it), count + 1));
    // Few changes bear on a longest path, so more of those that lose must be kept.
    let is_path = form.derived.iter().any(|it| it.kind == Kind::Ring && it.pressure > 0.0);
    let usual = Course {
        cost: if count > 0 { largest.max(steepest_product(form)) } else { 1.0 },
        strictness: 1.0,
        acceptance: if is_path { PATH_ACCEPTANCE } else { ACCEPTANCE },
        growth: WEIGHT_GROWTH,
        fading: WEIGHT_FADING[0],
        early_fading: WEIGHT_FADING[1],
        least_price: LEAST_PRICE,
        period: WEIGHT_PERIOD,
        tries: MENDING_TRIES,
        persistence: MENDING_PERSISTENCE,
        focus: FOCUS[usize::from(is_path)],
        shares: [
            MENDING_SHARES[0],
            MENDING_SHARES[1],
            if form.switches.is_empty() { 0.0 } else { MENDING_SHARES[2] },
            0.0,
        ],
        fill: FILL,
        is_minimax: count <= form.maxima.len(),
    };
    if !form.needs_chains() {
        return usual;
    }
    // Chains pass from one feasible answer to the next, so rows stay hard.
    let [short, long, switching, _] = usual.shares;
    Course {
        strictness: CHAIN_STRICTNESS,
        acceptance: CHAIN_ACCEPTANCE,
        fading: 0.0,
        early_fading: 0.0,
        shares: [short, long, switching, CHAIN_SHARE],
        ..usual
    }
}

/// The most that a typical step in one factor can change the cost of a product. Rows that weighed
/// less would let wide integers run off.
fn steepest_product(form: &Form) -> f64 {
    let program = form.program();
    let slope = |(variable, product): (u32, &Derived)| {
        let (mut whole, mut fewest_steps) =
            (form.variables[variable as usize].cost.abs(), f64::MAX);
        for &number in program.list(product.rows) {
            let (row, entries) = (&form.rows[number as usize], program.entries_of(number).iter());
            let terms: f64 = entries.map(|it| (it.weight * program.most(it.index)).abs()).sum();
            let size =
                (terms + (form.constants[number as usize] - row.room).abs()).max(f64::MIN_POSITIVE);
            (whole, fewest_steps) = (whole * size, fewest_steps.min(size * row.scale));
        }
        whole / fewest_steps.max(1.0)
    };
    let products =
        (program.first_derived()..).zip(&form.derived).filter(|it| it.1.kind == Kind::Product);
    products.map(slope).fold(0.0, f64::max)
}
