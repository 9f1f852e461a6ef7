//! A cost that is quadratic in spins, on a matrix of couplings.

use std::sync::Arc;

use polychoice_core::matrix::{BLOCK, Scales, Tables};

use super::Couplings;

/// A block is tight if a spin's couplings within it add up to this multiple of their scatter.
/// At 3, spins that move at once were seen to swing.
const TIGHTNESS: f64 = 1.7;

/// Its cost is a constant, less `factor` times each pair's coupling and both its spins, and less each
/// spin times its bias. Choice 0 is the spin -1.
pub struct DenseSpins {
    couplings: Arc<Couplings>,
    factor: f64,
    constant: f64,
    /// In cells.
    biases: Vec<f64>,
    scales: Vec<Scales>,
    largest: u16,
    /// The sum of the couplings' magnitudes.
    total: f64,
    bias_share: f64,
}

impl DenseSpins {
    /// Its sums are exact if the `factor` is a power of two, and the `biases` are small multiples of one.
    pub fn new(
        couplings: Arc<Couplings>,
        factor: f64,
        mut biases: Vec<f64>,
        constant: f64,
    ) -> Self {
        let (order, unit) = (couplings.order(), couplings.cells().1);
        biases.iter_mut().for_each(|bias| *bias /= factor.abs() * unit);
        let mut scales = vec![Scales::default(); order.div_ceil(BLOCK)];
        let (mut largest, mut total, mut squares) = (0.0, 0.0, 0.0);
        for (spin, &bias) in biases.iter().enumerate() {
            let (sizes, block) = (couplings.sizes(spin), &mut scales[spin / BLOCK]);
            block.biases[spin % BLOCK] = bias as f32;
            block.norms[spin % BLOCK] = (sizes.norm / unit) as f32;
            let mates = (spin - spin % BLOCK..order).take(BLOCK);
            let pull: i32 = mates.map(|mate| couplings.get(spin, mate).abs()).sum();
            block.is_tight |= f64::from(pull) > TIGHTNESS * sizes.scatter;
            (largest, total) = (sizes.largest.max(largest), total + 0.5 * sizes.total);
            squares += (sizes.norm / unit) * (sizes.norm / unit);
        }
        let own: f64 = biases.iter().map(|bias| bias * bias).sum();
        let (largest, bias_share) =
            ((largest / unit) as u16, if own > 0.0 { own / (own + squares) } else { 0.0 });
        Self { couplings, factor, constant, biases, scales, largest, total, bias_share }
    }

    /// Its matrix.
    pub fn couplings(&self) -> &Couplings {
        &self.couplings
    }

    /// The cost if every term were at its best.
    pub fn bound(&self) -> f64 {
        let biases: f64 = self.biases.iter().map(|bias| bias.abs()).sum();
        self.constant - self.factor.abs() * self.total - self.cell_cost() * biases
    }

    /// The share of the biases in the squares that make up all fields. At 0, a state costs as much as
    /// its mirror image.
    pub fn bias_share(&self) -> f64 {
        self.bias_share
    }

    /// The cost of these `choices`.
    pub fn cost(&self, choices: &[u32]) -> f64 {
        let spins = Vec::from_iter(choices.iter().map(|&choice| spin_of(choice)));
        self.constant - self.gain_among(&spins)
    }

    /// The problem on the `free` spins, which are in order, with the others at their `choices`.
    pub fn restricted(&self, free: &[usize], choices: &[u32]) -> Self {
        let mut held = Vec::from_iter(choices.iter().map(|&choice| spin_of(choice)));
        free.iter().for_each(|&spin| held[spin] = 0);
        let bias = |&spin: &usize| {
            self.cell_cost() * self.biases[spin]
                + self.factor * self.couplings.weighted_sum(spin, &held) as f64
        };
        let biases = free.iter().map(bias).collect();
        Self::new(Arc::new(self.couplings.among(free)), self.factor, biases, 0.0)
    }

    /// What the terms among these `spins` take from the cost.
    fn gain_among(&self, spins: &[i16]) -> f64 {
        let gain = |(spin, &own): (usize, &i16)| {
            let pairs = self.factor * self.couplings.weighted_sum(spin, &spins[..spin]) as f64;
            f64::from(own) * (pairs + self.cell_cost() * self.biases[spin])
        };
        spins.iter().enumerate().map(gain).sum()
    }

    /// The cost at some `choices`, given the `fields` that a trial has for them.
    pub(super) fn cost_at(&self, choices: &[u32], fields: impl Iterator<Item = i32>) -> f64 {
        let gain =
            |((&choice, field), bias)| f64::from(spin_of(choice)) * (0.5 * f64::from(field) + bias);
        let gains = choices.iter().zip(fields).zip(&self.biases).map(gain);
        self.constant - self.cell_cost() * gains.sum::<f64>()
    }

    fn cell_cost(&self) -> f64 {
        self.factor.abs() * self.couplings.cells().1
    }

    pub(super) fn tables(&self) -> Tables<'_> {
        Tables {
            cells: self.couplings.cells().0,
            largest: self.largest,
            sign: if self.factor < 0.0 { -1 } else { 1 },
            biases: &self.biases,
            scales: &self.scales,
        }
    }
}

fn spin_of(choice: u32) -> i16 {
    if choice == 0 { -1 } else { 1 }
}
