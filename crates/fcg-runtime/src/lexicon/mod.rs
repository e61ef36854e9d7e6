//! From text to tokens, and from tokens to their readings.
//!
//! A [`Dictionary`] answers for one word. A [`Sentence`] holds the readings of all the words, which
//! is all that the later parts know of the input.

#![allow(missing_docs, reason = "but for the tokens, these items are internals")]

mod compounds;
mod dictionary;
mod kinds;
#[cfg(feature = "functional")]
mod lemmas;
mod lookup;
mod patterns;
mod reading;
mod sentence;
#[warn(missing_docs)]
mod token;
mod tokenize;

pub(crate) use dictionary::Matchers;
pub use dictionary::{Dictionary, Morphology};
#[cfg(feature = "functional")]
use lemmas::Lemmas;
pub use reading::{Origin, Reading};
pub use sentence::Sentence;
pub use token::{Analysis, Token, Word};
