//! A checker and a counter written straight from docs/language.md, with no automata and no code
//! shared with the product, and random grammars to hold the product to them.

mod chart;
mod grammar;
mod prefix;
mod random_grammar;
mod random_trees;
mod tree;
mod well_formed;

pub use chart::{Chart, Tally};
pub use grammar::Grammar;
pub use random_grammar::{Shape, VOCABULARY, random_grammar};
pub use random_trees::{altered, random_trees};
pub use tree::Tree;

/// A name or a word. Those of random grammars all come from fixed lists.
pub type Name = &'static str;
