//! The chart of a sentence.

use std::ops::Range;

use fcg_tables::{EdgeId, SymbolId, Tables};

use super::Index;
use super::closures::{Lookaheads, Predictions};
use super::dead_end::DeadEnds;
use super::sweep::{Input, Sweep};
use crate::base::bits::{ByWidth, at_width};
use crate::lexicon::Sentence;

/// The chart of the last sentence, and working memory.
#[derive(Debug, Default)]
pub(crate) struct Chart {
    pub(super) log: Log,
    pub(super) lookaheads: Lookaheads,
    pub(super) predictions: Predictions,
    pub(super) dead_ends: DeadEnds,
    sweeps: ByWidth<Sweep<1>, Sweep<8>, Sweep<33>>,
}

/// Lists by word, end to end.
#[derive(Debug, Default)]
pub(super) struct ByWord<T> {
    pub all: Vec<T>,
    /// For each word that was reached, the number of entries so far.
    counts: Vec<usize>,
}

/// A symbol of two words or more, with some of its starts.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub(super) struct Found {
    pub symbol: SymbolId,
    /// Which machine word of a set `starts` is. In a long sentence most would be empty.
    pub index: u32,
    pub starts: u64,
}

/// What a sweep leaves behind.
#[derive(Debug, Default)]
pub(super) struct Log {
    /// The number of machine words in a set of positions.
    pub width: usize,
    /// The edges of the items that reach each word.
    pub items: ByWord<EdgeId>,
    /// A set for each item.
    pub item_starts: Vec<u64>,
    /// What ends with each word. A symbol may come many times.
    pub found: ByWord<Found>,
}

impl<T> ByWord<T> {
    fn clear(&mut self) {
        self.all.clear();
        self.counts.clear();
    }

    pub fn end_word(&mut self) {
        self.counts.push(self.all.len());
    }

    #[inline]
    pub fn range(&self, word: usize) -> Range<usize> {
        word.checked_sub(1).map_or(0, |before| self.counts[before])..self.counts[word]
    }

    #[inline]
    pub fn of_word(&self, word: usize) -> &[T] {
        &self.all[self.range(word)]
    }
}

impl Log {
    /// The number of words that the sweep came to.
    pub fn reached(&self) -> usize {
        self.found.counts.len()
    }
}

impl Chart {
    /// Fills the chart, and says whether one of `start` spans the sentence in two words or more.
    pub fn fill(
        &mut self,
        tables: &Tables,
        index: &Index,
        sentence: &Sentence,
        start: &[SymbolId],
    ) -> bool {
        let Self { log, lookaheads, predictions, sweeps, .. } = self;
        lookaheads.prepare(tables, index, sentence);
        predictions.prepare(&tables.recognizer);
        log.items.clear();
        log.item_starts.clear();
        log.found.clear();

        let input = Input { recognizer: &tables.recognizer, index, lookaheads, sentence, start };
        at_width!(sweeps, sentence.len(), |sweep| sweep.fill(input, predictions, log));

        let is_whole = |found: &Found| {
            found.index == 0 && found.starts & 1 == 1 && start.contains(&found.symbol)
        };
        log.reached() == sentence.len()
            && log.found.of_word(sentence.len() - 1).iter().any(is_whole)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Loaded;
    use crate::lexicon::{Dictionary, Matchers};

    /// The sentence that ARCHITECTURE.md follows.
    #[test]
    fn dogs_chase_the_cat() {
        let source = r#"
            schema Clause = subj v (obj);  schema Nominal = (det) n;
            category S uses Clause;  category NP uses Nominal;  category D;  category N;  category V;
            config [S, NP, subj];  config [S, V, v];  config [S, NP, obj];
            config [NP, D, det];  config [NP, N, n];
            word "the": D;  word "dogs", "cat": N;  word "chase": V;  start S;"#;
        let compiled = fcg_compiler::Compiler::new().compile_str("dogs.fcg", source).unwrap();
        let tables = Loaded::new(Tables::from_bytes(compiled.bytes()).unwrap());
        let matchers = Matchers::load(&tables).unwrap();
        let dictionary = Dictionary { tables: &tables, matchers: &matchers };
        let [s, np] = ["S", "NP"].map(|name| {
            let category = tables.phrases.categories[tables.category_id(name).unwrap()];
            tables.phrases.classes[category.class].symbol
        });

        let mut sentence = Sentence::default();
        ["dogs", "chase", "the", "cat"]
            .iter()
            .for_each(|word| sentence.push(dictionary, word, &[]));
        let mut chart = Chart::default();
        assert!(chart.fill(&tables, &Index::new(&tables.recognizer), &sentence, &[s]));

        let Log { items, item_starts, found, .. } = chart.log;
        assert_eq!(
            (items.counts, item_starts),
            (vec![0, 1, 2, 3, 4], vec![0b1, 0b1, 0b100, 0b100])
        );
        assert_eq!(found.counts, [0, 1, 1, 3]);
        let found = found.all.iter().map(|found| (found.symbol, found.starts));
        assert_eq!(Vec::from_iter(found), [(s, 0b1), (np, 0b100), (s, 0b1)]);
    }
}
