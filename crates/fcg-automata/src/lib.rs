//! Regular languages over integer symbols. This crate knows no linguistics.
//!
//! It serves the other `fcg` crates, and its interface may change in any release.
//!
//! Every operation that can grow an automaton stops with [`TooLarge`] at [`MAX_STATES`] states or
//! [`MAX_ARCS`] arcs. Only [`Dfa::minimized`] promises a minimal result.

mod dfa;
mod minimize;
mod nfa;
mod product;
mod refine;
mod sequence;

pub use dfa::{Arc, Dfa};
pub use nfa::Nfa;
pub use refine::{Graph, refine};

/// A letter of an automaton's alphabet.
pub type Symbol = u32;
/// The index of a state.
pub type StateId = u32;

/// The most states that one automaton may have.
pub const MAX_STATES: usize = 500_000;
/// The most arcs that one automaton may have.
pub const MAX_ARCS: usize = 10_000_000;

/// An automaton exceeded [`MAX_STATES`] or [`MAX_ARCS`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the automaton exceeds the limit of {MAX_STATES} states or {MAX_ARCS} arcs")]
pub struct TooLarge;
