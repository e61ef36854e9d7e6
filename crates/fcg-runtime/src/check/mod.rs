//! Checking t-structures (section 3.1.5 of the paper).
//!
//! `scan` runs each phrase's automaton over its daughters, in one pass. An automaton only says no,
//! so after a `failure` the `rule_book` applies the rules as they were written, and `wording` names
//! the one that is broken.

#![allow(missing_docs, reason = "its items are internals")]

mod failure;
mod rule_book;
mod scan;
mod wording;

pub use rule_book::{Daughter, Fault, RuleBook, Violation};
pub(crate) use scan::Scan;
