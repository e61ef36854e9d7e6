//! Recognizing: which symbols cover which words.
//!
//! `sweep` is Earley's algorithm over the recognizer's automaton, with the starts of an item as one
//! bit set. `closures` tells it what each word can begin and what each symbol predicts, and `moves`
//! which steps to take. It leaves a `chart`, from which `dead_end` reads the reason for a
//! rejection, and the forest its `spans`.
//!
//! # Glossary
//!
//! - A *symbol* is a *class* of daughters that no rule can tell apart, or any one of a set of
//!   classes. A word *is* the symbols that it makes by itself, and *opens* those that it can start.
//! - An *edge* is a state of the recognizer: some first daughters of a phrase, whatever its
//!   category. It is the paper's single active edge (section 6). A *step* leads on over one symbol.
//! - An *item* is an edge that reaches a word, with the set of the words where it starts.
//! - A symbol's *corners* are the symbols that can stand first in it. To expect it is to *predict*
//!   them, and theirs.

mod chart;
mod closures;
mod dead_end;
mod index;
mod moves;
mod spans;
mod sweep;

pub(crate) use chart::Chart;
pub(crate) use index::Index;
pub(crate) use spans::{EndsId, Spans};
