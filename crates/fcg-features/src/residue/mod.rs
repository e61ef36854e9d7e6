//! Solving piece by piece, keeping of each piece only what the rest can still see.

mod reach;
mod reduce;
pub(crate) mod routing;
mod shape;
pub(crate) mod sight;
pub(crate) mod step;
