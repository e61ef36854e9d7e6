//! Reading the *items* of a stream: trees or sentences, each with its place.
//!
//! [`Batches`] only finds where items start and end, which is quick and must be done in order. An
//! [`Item`] is interpreted later, by whichever thread takes its [`Batch`]. One that cannot be read
//! is rejected, and does not stop those after it.

mod batches;
mod item;
mod splitter;
mod treebank;

use std::path::Path;

use fcg_runtime::{Rejection, RejectionKind};

pub use batches::{Batch, Batches};
pub use item::Item;
pub use treebank::{TreebankError, read_treebank};

/// How items are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// A sentence a line, cut by the grammar's tokenizer.
    Text,
    /// A sentence a line, cut at white space only.
    Tokens,
    /// CoNLL-U or CoNLL-U Plus.
    Conllu,
    /// A sentence a line, as Apertium's lt-proc writes it.
    Apertium,
    /// Trees in brackets.
    Trees,
}

impl Notation {
    /// The notation of sentences that a file's name suggests.
    pub fn of_file(path: &Path) -> Self {
        let name = path.to_string_lossy().to_ascii_lowercase();
        let name = name.strip_suffix(".gz").unwrap_or(&name);
        if name.ends_with(".conllu") || name.ends_with(".conllup") {
            Self::Conllu
        } else {
            Self::Text
        }
    }
}

pub(crate) fn malformed(error: fcg_formats::Error) -> Rejection {
    Rejection::new(RejectionKind::Malformed, None, error.to_string())
}
