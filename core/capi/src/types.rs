//! The structures that C programs fill in and read. Their layouts never change.

/// Which trials to run. Unless the problem is changed in mid-run, the answer depends on these and
/// the problem alone.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Settings {
    /// Picks the random numbers.
    pub seed: u64,
    /// How many independent trials to run; `UINT64_MAX` never runs out.
    pub trials: u64,
    /// Passes over the groups in one trial.
    pub sweeps: u32,
    /// How much of the cooling a trial goes through again after a warm start or an update, 0 to 1.
    pub reheat: f32,
}

/// The best answer so far.
#[repr(C)]
pub struct Answer {
    /// The objective, if the weights are integers.
    pub value: i64,
    /// The objective, if the weights are doubles or the problem is a discrepancy.
    pub real_value: f64,
    /// The choice of each group. It is valid until the next call that changes the solver.
    pub assignment: *const u32,
    /// The length of `assignment`.
    pub groups: usize,
    /// How many hard constraints it breaks.
    pub violations: u32,
}

/// An edge between two vertices, which are numbered from 0.
#[repr(C)]
pub struct Edge {
    /// One end.
    pub u: u32,
    /// The other end.
    pub v: u32,
    /// Its weight.
    pub weight: i32,
}

/// Adjacency lists, laid end to end. Each is in increasing order, without repeats or self loops,
/// and each edge is listed at both of its vertices. The weights lie beside `neighbours`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Graph {
    /// For each vertex, the entry before which its list ends.
    pub ends: *const u32,
    /// The length of `ends`.
    pub vertices: usize,
    /// The lists.
    pub neighbours: *const u32,
    /// The length of `neighbours`, and of the weights.
    pub entries: usize,
}

/// "`group` makes `choice`", or if `negated`, that it does not.
#[repr(C)]
pub struct Literal {
    /// The group.
    pub group: u32,
    /// One of its choices.
    pub choice: u32,
    /// Whether the statement is that the group makes any other choice.
    pub negated: bool,
}

/// A weight times a product of literals, or a product that must be 0.
#[repr(C)]
pub struct Term {
    /// The factors of the product.
    pub literals: *const Literal,
    /// The length of `literals`.
    pub count: usize,
    /// Its weight, unless it is forbidden.
    pub weight: i32,
    /// Whether it is a hard constraint.
    pub forbidden: bool,
}

/// What a row adds to its sum while a literal holds.
#[repr(C)]
pub struct Addend {
    /// What is added.
    pub coefficient: i32,
    /// When it is.
    pub literal: Literal,
}

/// A weighted sum of literals between two bounds.
#[repr(C)]
pub struct Row {
    /// The parts of the sum.
    pub addends: *const Addend,
    /// The length of `addends`.
    pub count: usize,
    /// The least sum; `INT32_MIN` for none.
    pub lower: i32,
    /// The greatest sum; `INT32_MAX` for none.
    pub upper: i32,
    /// What each unit beyond the bounds costs; 0 makes the row hard.
    pub price: i32,
}

/// A polynomial's structure, as `polychoice export` or `polychoice_polynomial_build` made it.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Tables {
    /// The structure.
    pub words: *const u32,
    /// The length of `words`.
    pub word_count: usize,
    /// The length of the weights that go with it.
    pub weight_count: usize,
}

/// A network's structure, as `polychoice export --method integer` wrote it.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Network {
    /// The structure: `uint16_t` for `polychoice_network_init`, and `uint32_t` for its wide form.
    pub words: *const core::ffi::c_void,
    /// The length of `words`.
    pub word_count: usize,
    /// The length of the weights that go with it.
    pub weight_count: usize,
    /// What is added to every value.
    pub constant: i64,
}
