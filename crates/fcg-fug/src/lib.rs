//! Functional unification grammars in the notation of Elhadad (1990), *Types in Functional
//! Unification Grammars*: a reader and a driver over the unifier of `fcg-features`.
//!
//! This crate serves `fcg unify`, and its interface may change in any release.
//!
//! ```
//! let text = "(define-type noun (proper common)) ((cat noun))";
//! let grammar = fcg_fug::Grammar::read(text).unwrap();
//! let input = fcg_fug::read_inputs("((CAT proper))").next().unwrap().unwrap();
//! let mut search = grammar.unify(&input);
//! assert_eq!(search.next_solution().unwrap().description(), "((cat proper))");
//! ```

mod description;
mod expression;
mod fuf;
mod grammar;
mod inputs;
mod pattern;
mod rejection;
mod search;
mod solution;
mod state;

pub use description::Input;
pub use expression::{Notation, Place, ReadError};
pub use fuf::Warning;
pub use grammar::Grammar;
pub use inputs::{Inputs, read_inputs};
pub use rejection::Rejection;
pub use search::Search;
pub use solution::Solution;
