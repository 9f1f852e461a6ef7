//! The values that each variable of a program can take, by its bounds and by the rows.

use super::program::{Column, Program, Term};
use crate::error::{Result, quoted};
use crate::{Error, Number, limits};

/// Each pass spreads a bound by at least one more row.
const MOST_PASSES: usize = 30;
/// More than what doubles can lose in the sum of a row, as a share of its terms.
const ROUNDING: f64 = 1e-11;
/// Doubles tell all whole numbers below this apart.
const LARGEST: f64 = 9e15;

#[derive(Clone, Copy)]
pub(super) enum Domain {
    /// Whether it may be 0, and whether 1.
    Bit([bool; 2]),
    /// From the first to the second, which is less if the bounds contradict each other.
    Integer(i64, i64),
    /// A fixed continuous variable.
    Constant(Number),
}

pub(super) fn of(program: &Program) -> Result<Vec<Domain>> {
    let stated = |column: &Column| match column.is_integer {
        true => [column.lower.ceil(), column.upper.floor()],
        false => [column.lower, column.upper],
    };
    let mut bounds: Vec<_> = program.columns.iter().map(stated).collect();
    let is_bit = |(column, [lower, upper]): (&Column, &[f64; 2])| {
        column.is_integer && *lower >= 0.0 && *upper <= 1.0
    };
    let is_open: Vec<_> = program
        .columns
        .iter()
        .zip(&bounds)
        .map(|it| !is_bit(it) && !it.0.is_spin && it.1[0] < it.1[1])
        .collect();
    if is_open.contains(&true) {
        tighten(program, &is_open, &mut bounds);
    }
    let domain = |(column, [lower, upper]): (&Column, [f64; 2])| {
        let refusal = |fault: &str, advice: &str| {
            Err(Error::unsupported(format!("the variable {} {fault}", quoted(&column.name)))
                .at_line(column.line)
                .help(advice))
        };
        let allows = |value: f64| (lower..=upper).contains(&value);
        match column.is_integer {
            false if lower != upper || !lower.is_finite() => refusal(
                "is continuous, and not fixed",
                "polychoice takes binary and bounded integer variables: declare it so, or use a mixed-integer solver",
            ),
            false if lower != 0.0 && lower != 1.0 => Ok(Domain::Constant(
                Number::from(lower).checked().map_err(|it| it.at_line(column.line))?,
            )),
            _ if lower >= 0.0 && upper <= 1.0 => Ok(Domain::Bit([allows(0.0), allows(1.0)])),
            _ if lower.abs().max(upper.abs()) > LARGEST
                || upper - lower >= limits::CHOICES as f64 =>
            {
                refusal(
                    &format!(
                        "ranges from {lower} to {upper}, as far as its bounds and the rows show"
                    ),
                    &format!(
                        "give it a lower and an upper bound, with at most {} values",
                        limits::CHOICES
                    ),
                )
            }
            _ => Ok(Domain::Integer(lower as i64, upper as i64)),
        }
    };
    program.columns.iter().zip(bounds).map(domain).collect()
}

/// Narrows the `bounds` of the variables that are open to what the linear rows leave them.
fn tighten(program: &Program, is_open: &[bool], bounds: &mut [[f64; 2]]) {
    let mut limits = Vec::new();
    for (row, (constant, terms)) in
        program.constraints.iter().filter_map(|row| Some((row, row.linear()?)))
    {
        for (sign, bound) in [(1.0, row.upper), (-1.0, row.lower)] {
            let bound = bound.filter(|_| terms.keys().any(|&variable| is_open[variable]));
            let terms = || {
                terms
                    .iter()
                    .map(|(&variable, weight)| (variable, sign * weight.to_f64()))
                    .collect::<Vec<_>>()
            };
            limits.extend(bound.map(|bound| (terms(), sign * (bound + -constant).to_f64())));
        }
    }
    for _ in 0..MOST_PASSES {
        let mut has_changed = false;
        for (terms, bound) in &limits {
            let least = |bounds: &[[f64; 2]], (variable, weight): (usize, f64)| {
                weight * bounds[variable][usize::from(weight < 0.0)]
            };
            let finite =
                || terms.iter().map(|&term| least(bounds, term)).filter(|it| it.is_finite());
            let (unbounded, room) = (terms.len() - finite().count(), bound - finite().sum::<f64>());
            let error = ROUNDING * (bound.abs() + finite().map(f64::abs).sum::<f64>());
            for &(variable, weight) in terms.iter().filter(|term| is_open[term.0]) {
                let own = least(bounds, (variable, weight));
                if unbounded > usize::from(!own.is_finite()) {
                    continue;
                }
                // From here on, the variable is mirrored if its weight is negative.
                let (sign, side) = (weight.signum(), usize::from(weight > 0.0));
                let room = if own.is_finite() { room + own } else { room };
                let most = match program.columns[variable].is_integer {
                    true => ((room + error) / weight.abs()).floor(),
                    false => {
                        format!("{:.12e}", room / weight.abs()).parse().unwrap_or(f64::INFINITY)
                    }
                };
                // A row that cannot hold is left to be reported as such.
                let most = most.max(sign * bounds[variable][1 - side]);
                if most < sign * bounds[variable][side] {
                    (bounds[variable][side], has_changed) = (sign * most + 0.0, true);
                }
            }
        }
        if !has_changed {
            break;
        }
    }
}

/// No sum of `terms` is below the first of these, or above the second.
pub(super) fn reach(terms: &[Term], domains: &[Domain]) -> [f64; 2] {
    let range = |term: &Term| {
        term.factors.iter().fold([term.weight.to_f64(); 2], |[low, high], &(variable, _)| {
            let [least, most] = match domains[variable] {
                Domain::Bit(_) => [0.0, 1.0],
                Domain::Integer(least, most) => [least as f64, most as f64],
                Domain::Constant(value) => [value.to_f64(); 2],
            };
            let corners = [low * least, low * most, high * least, high * most];
            [
                corners.into_iter().fold(f64::MAX, f64::min),
                corners.into_iter().fold(f64::MIN, f64::max),
            ]
        })
    };
    terms.iter().map(range).fold([0.0; 2], |sum, term| [sum[0] + term[0], sum[1] + term[1]])
}
