//! The numerical steps, each written once over [`Lanes`](crate::Lanes).

pub(crate) mod euler;
pub(crate) mod exp;
pub(crate) mod links;
pub(crate) mod scatter;
pub(crate) mod skip;
pub(crate) mod softmax;
pub(crate) mod sparse;
pub(crate) mod ternary;

#[cfg(test)]
mod tests;
