//! The settings of one trial.

/// How the next move is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Policy {
    /// Each group in turn draws its choice, at a temperature that falls.
    Annealing,
    /// The best move that does not go back. It ignores hard constraints, but keeps a permutation.
    Tabu,
    /// Descent, while weights grow on what is broken.
    Weights,
    /// The same, but it lowers the objective whenever that is not below the record.
    Undercutting,
    /// Descent, while weights grow on all terms that cost anything, and fade on the others.
    Fading,
    /// Annealing by swaps and single moves, under rows.
    Swaps,
    /// The best ejection chain through a row.
    Ejections,
}

impl Policy {
    pub(crate) fn keeps_lists(self) -> bool {
        !matches!(self, Self::Annealing | Self::Swaps)
    }
}

/// Temperatures and weights are in terms of what the trial measures once its groups are placed:
/// each group's *gap*, between the cost of its choice and that of its best other one.
#[derive(Clone, Copy, Debug)]
pub struct Course {
    /// How the next move is chosen.
    pub policy: Policy,
    /// The length of the trial, in elementary steps.
    pub work: u64,
    /// The most groups among which a move is chosen.
    pub breadth: u32,
    /// How much the objective gains on the penalties where it lags behind its record, in 1024ths
    /// of a penalty for a mean gap.
    pub greed: u32,
    /// The 1024ths of its cost by which a term's weight grows at a local optimum; for a row, the
    /// 4096ths of its weight.
    pub growth: u32,
    /// The 1024ths of the weights that fade there; for a row, of its growth.
    pub fading: u32,
    /// The first temperature, in 1024ths of the mean gap.
    pub hot: u32,
    /// The last one, in 1024ths of the geometric mean of the gaps.
    pub cold: u32,
    /// How much of the cooling the trial goes through, in percent.
    pub reheat: u8,
    /// About how many moves a choice stays tabu.
    pub tenure: u32,
    /// Whether no cost is negative, so that a group whose choice costs 0 has no reason to move.
    pub has_floor: bool,
    /// Whether no swap changes a row, and every single move breaks one.
    pub is_permutation: bool,
    /// The most moves in an ejection chain.
    pub depth: u32,
    /// The logarithm of how far within its bound a row begins to count, in 1024ths of its norm.
    pub softness: Option<u8>,
    /// What a broken row counts for beside its excess, in the same unit.
    pub toll: u32,
}

impl Course {
    /// The usual settings.
    pub const fn new(policy: Policy, work: u64) -> Self {
        let breadth = match policy {
            Policy::Tabu => 2048,
            Policy::Weights | Policy::Undercutting => 30,
            Policy::Ejections => 48,
            Policy::Annealing | Policy::Fading | Policy::Swaps => 1,
        };
        let tenure = if matches!(policy, Policy::Tabu) { 10 } else { 4 };
        let swings = matches!(policy, Policy::Swaps | Policy::Ejections);
        Self {
            is_permutation: false,
            depth: 3,
            softness: None,
            toll: if swings { 0 } else { 256 },
            policy,
            work,
            breadth,
            greed: if matches!(policy, Policy::Undercutting) { 1 } else { 2048 },
            growth: if swings { 40 } else { 120 },
            fading: if swings { 250 } else { 24 },
            hot: 400,
            cold: 80,
            reheat: 100,
            tenure,
            has_floor: false,
        }
    }

    /// A group whose choice costs no more has no reason to move.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn floor(&self) -> i32 {
        if self.has_floor { 0 } else { i32::MIN }
    }
}
