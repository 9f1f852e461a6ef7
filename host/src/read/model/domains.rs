//! The values that each variable of a program can take, by its bounds and by the rows.

use super::constraint::Term;
use super::dominance::bound_by_costs;
use super::program::{Column, Program};
use crate::error::{Result, quoted};
use crate::number::Figure;
use crate::{Error, Number, limits};

/// Each pass spreads a bound by at least one more row.
const MOST_PASSES: usize = 30;
/// A continuous variable's bound that follows from a row is kept to 13 digits, so that both sides of
/// an equation give the same. That loses less than this share of it.
const KEPT: f64 = 1e-12;
/// Doubles tell all whole numbers below this apart.
const LARGEST: f64 = 9e15;

#[derive(Clone, Copy)]
pub(super) enum Domain {
    /// Whether it may be 0, and whether 1.
    Bit([bool; 2]),
    /// From the first to the second, which is less if the bounds contradict each other.
    Integer(i64, i64),
    /// A fixed continuous variable.
    Constant(Figure),
    /// A continuous variable, or an integer with too many values, with what the rows show of its bounds.
    Derived([f64; 2]),
}

/// What narrowing has found of one variable.
#[derive(Clone, Copy, Default)]
struct Finding {
    /// What doubles can have lost in the bounds of a continuous one.
    error: f64,
    /// The row that moved each bound last.
    rows: [Option<usize>; 2],
}

/// Each domain, and where the file's rows or costs have narrowed it, that in words. Costs do so only if it `uses_costs`.
pub(super) fn of(
    program: &Program,
    uses_costs: bool,
) -> Result<(Vec<Domain>, Vec<Option<String>>)> {
    let figure = |bound: f64| Figure::rounded(bound.into(), program.floats);
    let stated = |column: &Column| match column.is_integer {
        true => [figure(column.lower).range()[0].ceil(), figure(column.upper).range()[1].floor()],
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
    let mut findings = vec![Finding::default(); bounds.len()];
    if is_open.contains(&true) {
        tighten(program, &is_open, &mut bounds, &mut findings);
    }
    let is_wide = |[lower, upper]: [f64; 2]| {
        lower.abs().max(upper.abs()) > LARGEST || upper - lower >= limits::VALUES as f64
    };
    if uses_costs
        && program
            .columns
            .iter()
            .zip(&bounds)
            .any(|(column, &own)| column.is_integer && is_wide(own))
    {
        bound_by_costs(program, is_wide, &mut bounds);
    }
    let described = |((column, &[lower, upper]), finding): ((&Column, &[f64; 2]), &Finding)| {
        ([lower, upper] != stated(column)).then(|| {
            let mut rows: Vec<_> =
                finding.rows.iter().flatten().map(|&it| program.constraints[it].title()).collect();
            rows.dedup();
            let cause = if rows.is_empty() { "the costs".into() } else { rows.join(" and ") };
            format!("the range {lower}..{upper} of {}, from {cause}", quoted(&column.name))
        })
    };
    let descriptions = program.columns.iter().zip(&bounds).zip(&findings).map(described).collect();
    let domain =
        |((column, [lower, upper]), Finding { error, .. }): ((&Column, [f64; 2]), Finding)| {
            let allows = |value: f64| (lower..=upper).contains(&value);
            match column.is_integer {
                false if lower != upper || !lower.is_finite() => {
                    Ok(Domain::Derived([lower, upper]))
                }
                false if lower != 0.0 && lower != 1.0 => {
                    Number::from(lower).checked().map_err(|it| it.at_line(column.line))?;
                    let (value, is_derived) =
                        (figure(lower), column.lower < column.upper && lower.fract() != 0.0);
                    let lost = if is_derived { KEPT * lower.abs() + error } else { 0.0 };
                    Ok(Domain::Constant(Figure { doubt: value.doubt + lost, ..value }))
                }
                _ if lower >= 0.0 && upper <= 1.0 => Ok(Domain::Bit([allows(0.0), allows(1.0)])),
                _ if is_wide([lower, upper]) => Ok(Domain::Derived([lower, upper])),
                _ => Ok(Domain::Integer(lower as i64, upper as i64)),
            }
        };
    Ok((
        program.columns.iter().zip(bounds).zip(findings).map(domain).collect::<Result<_>>()?,
        descriptions,
    ))
}

/// Narrows the `bounds` of the variables that are open to what the linear rows leave them. No whole
/// value is lost for which a row holds: every number counts at the end of its doubt that favours it,
/// and `error` is more than the doubles can lose, half of `EPSILON` of the sizes in each operation.
fn tighten(program: &Program, is_open: &[bool], bounds: &mut [[f64; 2]], findings: &mut [Finding]) {
    let mut limits = Vec::new();
    for (number, row, (constant, terms)) in program
        .constraints
        .iter()
        .enumerate()
        .filter_map(|(number, row)| Some((number, row, row.linear()?)))
    {
        for (sign, bound) in [(1.0, row.demand.upper), (-1.0, row.demand.lower)] {
            let bound = bound.filter(|_| terms.keys().any(|&variable| is_open[variable]));
            let signed = |it: Figure| (sign * it.to_f64(), it.doubt);
            let terms =
                || terms.iter().map(|(&variable, &it)| (variable, signed(it))).collect::<Vec<_>>();
            limits.extend(bound.map(|bound| (terms(), signed(bound + -constant), number)));
        }
    }
    // A weight whose sign is in doubt has no end that is always the least.
    limits.retain(|limit| limit.0.iter().all(|(_, (weight, doubt))| 2.0 * doubt < weight.abs()));
    for _ in 0..MOST_PASSES {
        let mut has_changed = false;
        for (terms, (bound, bound_doubt), number) in &limits {
            // The least that a term can be, and how much less by its doubts.
            let least = |bounds: &[[f64; 2]], (variable, (weight, doubt)): (usize, (f64, f64))| {
                let (end, column) =
                    (bounds[variable][usize::from(weight < 0.0)], &program.columns[variable]);
                let own = match column.is_integer {
                    true => 0.0,
                    false => KEPT * end.abs() + Figure::rounded(end.into(), program.floats).doubt,
                };
                (weight * end, doubt * (end.abs() + own) + weight.abs() * own)
            };
            let finite =
                terms.iter().map(|&term| least(bounds, term)).filter(|it| it.0.is_finite());
            let (mut unbounded, mut room, mut size, mut doubts) =
                (terms.len(), *bound, bound.abs(), *bound_doubt);
            for (term, doubt) in finite {
                (unbounded, room, size, doubts) =
                    (unbounded - 1, room - term, size + term.abs(), doubts + doubt);
            }
            let rounding = f64::EPSILON * (terms.len() + 8) as f64 * (size + doubts);
            let error = doubts + rounding;
            for &(variable, (weight, doubt)) in terms.iter().filter(|term| is_open[term.0]) {
                let own = least(bounds, (variable, (weight, doubt))).0;
                if unbounded > usize::from(!own.is_finite()) {
                    continue;
                }
                // From here on, the variable is mirrored if its weight is negative.
                let (sign, side) = (weight.signum(), usize::from(weight > 0.0));
                let room = if own.is_finite() { room + own } else { room };
                let most = match program.columns[variable].is_integer {
                    true => {
                        ((room + error) / (weight.abs() - doubt.copysign(room + error))).floor()
                    }
                    false => shortest_near(room / weight.abs(), rounding / weight.abs()),
                };
                // A row that cannot hold is left to be reported as such.
                let most = most.max(sign * bounds[variable][1 - side]);
                if most < sign * bounds[variable][side] {
                    (bounds[variable][side], has_changed) = (sign * most + 0.0, true);
                    let finding = &mut findings[variable];
                    (finding.error, finding.rows[side]) =
                        (finding.error.max(2.0 * rounding / weight.abs()), Some(*number));
                }
            }
        }
        if !has_changed {
            break;
        }
    }
}

/// A short decimal within `error` of `number`, or else the one of 13 digits.
fn shortest_near(number: f64, error: f64) -> f64 {
    if number.abs() <= error {
        return 0.0;
    }
    let rounded = |places: usize| format!("{number:.places$e}").parse().unwrap_or(f64::INFINITY);
    // The digits below the error are noise.
    let places =
        (libm::log10(number.abs()).floor() - libm::log10(2.0 * error).ceil()).clamp(0.0, 12.0);
    Some(rounded(places as usize))
        .filter(|it: &f64| (it - number).abs() <= error)
        .unwrap_or_else(|| rounded(12))
}

/// The least and the greatest sum of `terms`, and more than the doubles can have lost in either.
pub(super) fn reach(terms: &[Term], domains: &[Domain]) -> ([f64; 2], f64) {
    let range = |term: &Term| {
        term.factors.iter().fold([term.weight.to_f64(); 2], |[low, high], &(variable, _)| {
            let [least, most] = match domains[variable] {
                Domain::Bit(_) => [0.0, 1.0],
                Domain::Integer(least, most) => [least as f64, most as f64],
                Domain::Constant(value) => [value.to_f64(); 2],
                Domain::Derived(bounds) => bounds.map(|it| it.clamp(-1e100, 1e100)),
            };
            let corners = [low * least, low * most, high * least, high * most];
            [
                corners.into_iter().fold(f64::MAX, f64::min),
                corners.into_iter().fold(f64::MIN, f64::max),
            ]
        })
    };
    let size: f64 = terms.iter().map(range).map(|[low, high]| high.max(-low)).sum();
    let operations: usize = terms.iter().map(|term| 2 + term.factors.len()).sum();
    let sums =
        terms.iter().map(range).fold([0.0; 2], |sum, term| [sum[0] + term[0], sum[1] + term[1]]);
    (sums, f64::EPSILON * operations as f64 * size)
}

/// The refusal of a variable that has these `bounds`, and that no row defines.
pub(super) fn refusal(column: &Column, [lower, upper]: [f64; 2]) -> Error {
    let (fault, advice) = match column.is_integer {
        false => (
            "is continuous, and the rows neither define it nor leave it one best value".to_owned(),
            "polychoice decides only binary and integer variables: declare it so, or use a mixed-integer solver".to_owned(),
        ),
        true => (
            format!("ranges from {lower} to {upper}, as far as its bounds and the rows show"),
            format!("give it a lower and an upper bound, with at most {} values", limits::VALUES),
        ),
    };
    Error::unsupported(format!("the variable {} {fault}", quoted(&column.name)))
        .at_line(column.line)
        .help(&advice)
}
