//! Section 4 of the paper. In come the resolved rules, and out goes an automaton for each category.

pub(crate) mod erasure;
pub(crate) mod language;
mod quotas;
pub(crate) mod recipe;
