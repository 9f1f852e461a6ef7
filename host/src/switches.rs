//! Which techniques and rewrites a run may use.

/// The names of the rewrites that can be switched off.
pub(crate) mod rewrite {
    pub(crate) const DERIVED_VALUES: &str = "derived-values";
    pub(crate) const TIERS: &str = "tiers";
    pub(crate) const CUT: &str = "cut";
    pub(crate) const PENALTIES: &str = "penalties";
    pub(crate) const HARDENING: &str = "hardening";
    pub(crate) const REDUCTION: &str = "reduction";
    pub(crate) const ONE_HOT: &str = "one-hot";
    pub(crate) const UNUSED_CHOICES: &str = "unused-choices";
    pub(crate) const PROPAGATION: &str = "propagation";
    pub(crate) const PERMUTATION: &str = "permutation";
    pub(crate) const ELIMINATION: &str = "elimination";
    pub(crate) const LAGRANGIAN: &str = "lagrangian";
    pub(crate) const NARROWING: &str = "narrowing";
    pub(crate) const COMPONENTS: &str = "components";
    pub(crate) const DENSE_MATRIX: &str = "dense-matrix";
    pub(crate) const SHARED_TABLES: &str = "shared-tables";

    pub(crate) const ALL: &[&str] = &[
        DERIVED_VALUES,
        TIERS,
        CUT,
        PENALTIES,
        HARDENING,
        REDUCTION,
        ONE_HOT,
        UNUSED_CHOICES,
        PROPAGATION,
        PERMUTATION,
        ELIMINATION,
        LAGRANGIAN,
        NARROWING,
        COMPONENTS,
        DENSE_MATRIX,
        SHARED_TABLES,
    ];
}

/// By default everything is allowed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Switches<'a> {
    pub(crate) only: &'a [String],
    pub(crate) without: &'a [String],
}

impl Switches<'_> {
    /// A technique in `only` rules out the other techniques, and a rewrite the other rewrites.
    pub(crate) fn allows(self, name: &str) -> bool {
        let is_rewrite = |name: &str| rewrite::ALL.contains(&name);
        let has_rivals = self.only.iter().any(|it| is_rewrite(it) == is_rewrite(name));
        !self.without.iter().any(|it| it == name)
            && (!has_rivals || self.only.iter().any(|it| it == name))
    }
}
