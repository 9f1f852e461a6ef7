//! Instances in flash, as `polychoice export` wrote them. `./test` keeps them current.

#[rustfmt::skip]
pub mod channels;
#[rustfmt::skip]
pub mod forty;
#[rustfmt::skip]
pub mod hundred;
#[rustfmt::skip]
pub mod hundred_in_three;
#[rustfmt::skip]
pub mod hundred_in_two;
#[rustfmt::skip]
pub mod petersen;
#[rustfmt::skip]
pub mod radios;
