//! From the chart to t-structures.
//!
//! `scores` finds the best score of each state of the positional automaton over each span. That
//! table is the packed forest: `parts` reads any part's daughters off it, and `count` and `listing`
//! need nothing else.

#![allow(missing_docs, reason = "but for `Count`, these items are internals")]

mod builder;
mod count;
mod listing;
mod parts;
mod scores;

pub(crate) use builder::Scored;
pub use builder::{NodeData, Place, TreeBuilder, read_tree};
pub use count::Count;
pub(crate) use listing::Listing;
pub(crate) use parts::IMPOSSIBLE;
pub use parts::{Alternative, Packed, Part, Score};
pub(crate) use scores::{MAX_CELLS, Scores};
