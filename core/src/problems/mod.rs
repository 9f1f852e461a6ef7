//! The kinds of problem that come with the crate. They know no method.

pub(crate) mod allocation;
pub(crate) mod compact;
pub(crate) mod cut;
pub(crate) mod discrepancy;
pub(crate) mod network;
pub(crate) mod polynomial;
pub(crate) mod prepared;
pub mod terms;
