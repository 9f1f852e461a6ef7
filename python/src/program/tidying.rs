//! What the frameworks leave to their solvers: noise in doubles, and variables that need no search.

use polychoice::Number;

use super::{Program, Row, Term};

/// The frameworks add constants up in doubles, and leave the noise to their solvers' tolerances. A
/// number that is this near to a decimal of six places is taken for it.
const NOISE: f64 = 1e-9;
const MILLION: f64 = 1e6;
/// Another solver's value of an integer may be this far from whole.
const INTEGRALITY: f64 = 1e-6;

/// The nearest short decimal, if `number` differs from it by no more than noise.
fn denoised(number: f64) -> Option<f64> {
    let is_small = number.abs() < (1u64 << 52) as f64 / MILLION;
    let short = if is_small { (number * MILLION).round_ties_even() / MILLION } else { number };
    (short == number || (short - number).abs() <= NOISE).then_some(short)
}

/// Whether a bound is infinite on the wrong side, so that no number keeps it.
fn is_beyond_reach([lower, upper]: [f64; 2]) -> bool {
    lower == f64::INFINITY || upper == f64::NEG_INFINITY
}

impl Term {
    /// A tiny weight of a variable is meant, while a tiny constant is what is left of a difference.
    fn denoised(&self) -> Option<Number> {
        let Number::Real(weight) = self.weight else { return Some(self.weight) };
        let short = denoised(weight)?;
        (short != 0.0 || weight == 0.0 || self.factors.is_empty()).then(|| short.into())
    }
}

impl Row {
    /// A sum of nothing that is to be 1.
    fn impossible(name: String) -> Self {
        Self { name, terms: Vec::new(), bounds: [1.into(); 2] }
    }

    /// 100.4 - 100.1 is 0.3 only to 13 digits. A row whose weights are all that near to short decimals has those.
    fn denoise(&mut self) {
        if !self.terms.iter().all(|term| term.denoised().is_some()) {
            return;
        }
        for term in &mut self.terms {
            term.weight = term.denoised().unwrap_or(term.weight);
        }
        for bound in &mut self.bounds {
            let Number::Real(real) = *bound else { continue };
            // A tiny bound that is written short, such as 1e-10, is meant.
            let is_meant = || format!("{real:.10e}").parse() == Ok(real);
            *bound = denoised(real).filter(|&it| it != real && !is_meant()).unwrap_or(real).into();
        }
    }
}

impl Program {
    pub(super) fn tidy(&mut self) {
        self.state_bounds_beyond_reach();
        self.round_bounds();
        self.substitute();
        self.rows.iter_mut().for_each(Row::denoise);
        self.fix_idle_variables();
        self.state_crossed_bounds();
    }

    /// They would otherwise be taken for no bounds at all.
    fn state_bounds_beyond_reach(&mut self) {
        for row in self.rows.iter_mut().filter(|it| is_beyond_reach(it.bounds.map(Number::to_f64)))
        {
            *row = Row::impossible(std::mem::take(&mut row.name));
        }
        for variable in self.variables.iter_mut().filter(|it| is_beyond_reach(it.bounds)) {
            self.rows.push(Row::impossible(format!("the bounds of {}", variable.name)));
            variable.bounds = [0.0; 2];
        }
    }

    fn round_bounds(&mut self) {
        for variable in &mut self.variables {
            let short = |bound| denoised(bound).filter(|&it| it != 0.0).unwrap_or(bound);
            let [lower, upper] = variable.bounds.map(short);
            variable.bounds = match variable.is_integer {
                true => [(lower - INTEGRALITY).ceil(), (upper + INTEGRALITY).floor()],
                false => [lower, upper],
            };
        }
    }

    /// A linear term of a fixed continuous variable becomes a constant, so that its row is recognised without it.
    fn substitute(&mut self) {
        for term in self.rows.iter_mut().flat_map(|row| &mut row.terms).chain(&mut self.costs) {
            let [factor] = self.factors[term.factors.clone()] else { continue };
            let variable = &self.variables[factor];
            let [lower, upper] = variable.bounds;
            if lower == upper && lower.is_finite() && !variable.is_integer {
                *term = Term { weight: term.weight * lower.into(), factors: 0..0 };
            }
        }
    }

    /// One that counts nowhere takes a value near 0, whether or not it could be searched.
    fn fix_idle_variables(&mut self) {
        let terms = self.rows.iter().flat_map(|row| &row.terms).chain(&self.costs);
        let terms = terms.filter(|term| term.weight.to_f64() != 0.0);
        let factors = terms.flat_map(|term| &self.factors[term.factors.clone()]);
        let mut is_idle = vec![true; self.variables.len()];
        for &used in factors.chain(self.ordered_sets.iter().flat_map(|set| &set.1)) {
            is_idle[used] = false;
        }
        for (variable, is_idle) in self.variables.iter_mut().zip(is_idle) {
            let [lower, upper] = variable.bounds;
            if is_idle && lower <= upper {
                variable.bounds = [0f64.clamp(lower, upper); 2];
            }
        }
    }

    /// Bounds that cross are no fault of the input, but a row that cannot hold.
    fn state_crossed_bounds(&mut self) {
        for (number, variable) in self.variables.iter_mut().enumerate() {
            let [lower, upper] = variable.bounds;
            if lower > upper {
                let factors = self.factors.len()..self.factors.len() + 1;
                self.factors.push(number);
                self.rows.push(Row {
                    name: format!("the bounds of {}", variable.name),
                    terms: vec![Term { weight: 1.into(), factors }],
                    bounds: [f64::NEG_INFINITY, upper].map(Number::from),
                });
                variable.bounds = [lower; 2];
            }
        }
    }
}
