//! The integer method under rows: an augmented Lagrangian in 32 bits. (Hestenes, 1969; Powell, 1969.)
//!
//! A visit gives a group its cheapest choice at the rows' prices, with a penalty on what would not
//! fit and a little noise. After each sweep the prices follow the excess, and the penalties grow on
//! the rows that are broken. A price also follows a change of its row's bounds at once.

mod engine;
mod ledger;
mod recount;
mod row;
mod swaps;
mod tuning;

pub use swaps::IntegerSwaps;
