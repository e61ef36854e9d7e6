//! Checks trees and parses sentences with a compiled Field and Category Grammar.
//!
//! Load a [`Grammar`] once and share it. Give each thread its own [`Checker`] or [`Parser`], and
//! reuse it: they keep their working memory from one item to the next.
//!
//! ```
//! # let compiled = fcg_compiler::Compiler::new().compile_file("example.fcg")?;
//! # let bytes = compiled.bytes();
//! let grammar = fcg_runtime::Grammar::from_bytes(bytes)?;
//! let tree = grammar.parser().parse(&grammar.tokenize("Eva sover"))?.best().to_string();
//! assert_eq!(tree, "(S (N:subj Eva) (V:v sover))");
//! std::thread::scope(|scope| scope.spawn(|| grammar.checker().check(&tree)).join().unwrap())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The examples use the tables of this grammar, which `fcg compile` or the crate `fcg-compiler`
//! makes:
//!
#![doc = concat!("```text\n", include_str!("../example.fcg"), "```")]
//!
//! # Glossary
//!
//! - A *schema* orders the *positions* in which a phrase's daughters, its *fillers*, stand. A
//!   *field* is a named run of positions.
//! - An *actual* category labels nodes; an *abstract* one groups other categories.
//! - A *t-structure* is a tree whose nodes have a category and a position: a [`Tree`].
//! - An *f-structure* is what the functional descriptions of a grammar make of a tree. All that
//!   concerns them is behind the cargo feature `functional`, which is on by default.

#![warn(missing_docs)]

mod bits;
#[allow(missing_docs, reason = "its items are internals")]
mod brackets;
mod chart;
mod check;
mod count;
mod dead_end;
mod endings;
mod forest;
#[cfg(feature = "functional")]
mod functional;
mod grammar;
mod list;
mod listing;
mod load_error;
mod lookahead;
#[allow(missing_docs, reason = "its items are internals")]
mod lookup;
mod memo;
mod moves;
mod parser;
mod patterns;
mod pool;
mod rejection;
mod scores;
mod spans;
mod sweep;
mod token;
mod tokenize;
mod tree;
#[allow(missing_docs, reason = "its items are internals")]
mod violation;
mod waits;

#[doc(hidden)]
pub use fcg_tables as tables;

pub use check::Checker;
pub use count::Count;
#[cfg(feature = "functional")]
#[doc(inline)]
pub use fcg_features::{ClashKind, fstructure};
pub use forest::Forest;
#[cfg(feature = "functional")]
pub use functional::{Clash, ClashSide, FStructures, Quote};
pub use grammar::{Grammar, UnknownCategory};
pub use listing::Trees;
pub use load_error::LoadError;
pub use parser::{MAX_WORDS, Parser};
pub use rejection::{Rejection, RejectionKind};
pub use token::{Analysis, Token, Word};
pub use tree::{Node, Tree};

/// What the other `fcg` crates need beyond the public interface. It may change in any release.
#[doc(hidden)]
pub mod internals {
    pub use crate::brackets::{Bracket, Brackets, escape, unescape};
    pub use crate::forest::{Alternative, Part, Score};
    pub use crate::lookup::{Morphology, Origin, Reading, Sentence, lower_case};
    pub use crate::rejection::abridged;
    pub use crate::tree::NodeData;
    pub use crate::violation::{Daughter, Fault, RuleBook, Violation};
    pub use fcg_tables::{TagIndex, TagMatches};

    #[cfg(feature = "functional")]
    pub mod functional {
        pub use crate::functional::{
            Annotation, AnnotationId, FUNCTIONAL, LexicalAnnotation, Licence, Section, solver,
        };
    }
}
