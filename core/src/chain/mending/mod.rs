//! The chain on a [`Program`]: rows over groups, integers and derived values.
//!
//! A move is one change and the further ones that mend what it made worse, and is kept or undone as
//! a whole. That gives swaps, ejection chains and Kempe chains. `ledger` and `derived` keep all
//! values up to date, `moves`, `kempe` and `switches` make the changes, and `control` sets the
//! temperature and the weights of the rows.

mod control;
mod derived;
mod helpers;
mod kempe;
mod layout;
mod ledger;
mod moves;
mod program;
mod start;
mod state;
mod switches;

pub use program::{Derived, Entry, Group, Kind, NONE, Pair, Program, Row, Span, Variable};
pub use state::{Course, Mender, Standing};
