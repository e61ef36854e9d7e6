//! Applying descriptions to a store, and searching among their alternatives.

pub(crate) mod clash;
pub(crate) mod inspect;
pub(crate) mod model;
pub(crate) mod search;
pub(crate) mod solver;
