//! Numbering the sets of symbols that words have. A text has thousands of words, but few such sets.

use fcg_tables::SymbolId;
use rustc_hash::FxHashMap;

use super::{Dictionary, Reading};

pub(crate) type KindId = u32;

#[derive(Debug, Default)]
pub(crate) struct Kinds {
    ids: FxHashMap<Box<[SymbolId]>, KindId>,
    symbols: Vec<SymbolId>,
    /// Changes whenever the numbering starts again.
    pub generation: u64,
}

impl Kinds {
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub(super) fn forget(&mut self) {
        self.ids.clear();
        self.generation += 1;
    }

    pub(super) fn number(&mut self, dictionary: Dictionary, readings: &[Reading]) -> KindId {
        let classes = &dictionary.tables.phrases.classes;
        self.symbols.clear();
        self.symbols.extend(readings.iter().map(|reading| classes[reading.class].symbol));
        self.symbols.sort_unstable();
        self.symbols.dedup();
        self.ids.get(&self.symbols[..]).copied().unwrap_or_else(|| {
            let id = self.ids.len() as KindId;
            self.ids.insert(self.symbols[..].into(), id);
            id
        })
    }
}
