//! From the chart to t-structures.
//!
//! `useful` finds the states of the positional automaton that are in some tree, over which spans,
//! and `viterbi` gives each its best score. That `table` is the packed forest: `parts` reads any
//! part's daughters off it, and `count` and `listing` need nothing else.
//!
//! # Glossary
//!
//! - A *class* is the daughters that no rule can tell apart: the phrases of some categories, or
//!   some words. Its *rank* is above that of any class that can be its only daughter.
//! - A *column* labels an arc of the positional automaton: a position, and the classes that lead on
//!   from there alike. A *filler* is a daughter in a column.
//! - A *rest* is the daughters of a phrase from some state of that automaton on.
//! - A *part* is a rest, a filler, a phrase or a word over one span. A *node* stands for a rest, a
//!   column or a class at one start and all its ends.
//! - A rest's node is made of *uses*: its state's arcs. A *middle* is where the filler of one ends,
//!   and the next rest starts. The other nodes are made of *sources*, of which the best counts.

#![allow(missing_docs, reason = "but for `Count`, these items are internals")]

mod builder;
mod chains;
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
