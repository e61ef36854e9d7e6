//! From an automaton for each category to the graphs that the runtime walks.
//!
//! In come the proof's automata. Out go the one graph over positions and classes ([`states`]), what
//! of it a sentence can use ([`usefulness`]), and the graph with no positions ([`recognizer`]).

pub(crate) mod recognizer;
pub(crate) mod states;
pub(crate) mod usefulness;
