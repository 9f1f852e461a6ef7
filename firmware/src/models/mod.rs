//! Instances in flash, as `polychoice export` wrote them. `./test` keeps them current.

#[rustfmt::skip]
pub mod channels;
#[rustfmt::skip]
pub mod hundred;
#[rustfmt::skip]
pub mod petersen;
pub mod radios;
