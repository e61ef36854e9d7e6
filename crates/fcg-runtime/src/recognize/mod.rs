//! Recognizing: which symbols cover which words, by CKY over the recognizer's automaton.

mod chart;
mod dead_end;
mod endings;
mod list;
mod lookahead;
mod moves;
mod pool;
mod spans;
mod sweep;
mod waits;

use std::sync::OnceLock;

pub(crate) use chart::Chart;
pub(crate) use dead_end::viable_prefix;
use endings::Endings;
use lookahead::Inverses;
pub(crate) use spans::{Expected, Spans, SparseRows};

use crate::base::Loaded;

/// The recognizer's indexes, built on first use.
#[derive(Default)]
pub(crate) struct Indexes {
    inverses: OnceLock<Inverses>,
    endings: OnceLock<Endings>,
}

/// The tables with the recognizer's indexes.
pub(crate) struct Indexed<'g> {
    pub tables: &'g Loaded,
    pub indexes: &'g Indexes,
}

impl Indexed<'_> {
    fn inverses(&self) -> &Inverses {
        self.indexes.inverses.get_or_init(|| Inverses::new(&self.tables.recognizer))
    }

    fn endings(&self) -> &Endings {
        self.indexes.endings.get_or_init(|| Endings::new(&self.tables.recognizer))
    }
}
