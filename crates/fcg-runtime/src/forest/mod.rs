//! From the chart to t-structures.
//!
//! `useful` finds the states of the positional automaton that are in some tree, over which spans,
//! and `viterbi` gives each its best score. That `table` is the packed forest: `parts` reads any
//! part's daughters off it, and `count` and `listing` need nothing else.

#![allow(missing_docs, reason = "but for `Count`, these items are internals")]

mod builder;
mod count;
mod listing;
mod parts;
mod table;
mod useful;
mod viterbi;

pub(crate) use builder::Scored;
pub use builder::{NodeData, Place, TreeBuilder, read_tree};
pub use count::Count;
pub(crate) use listing::Listing;
pub(crate) use parts::IMPOSSIBLE;
pub use parts::{Alternative, Packed, Part, Score};
pub(crate) use table::{MAX_CELLS, Scores};
pub(crate) use useful::Parsed;
