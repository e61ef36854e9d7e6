//! The chart of a sentence.

use std::ops::Range;

use fcg_tables::{EdgeId, SymbolId, Tables};

use super::Index;
use super::closures::{Lookaheads, Predictions};
use super::dead_end::DeadEnds;
use super::sweep::{Input, Sweep};
use crate::base::bits::{ByWidth, at_width, contains};
use crate::lexicon::Sentence;

/// The chart of the last sentence, and working memory.
#[derive(Debug, Default)]
pub(crate) struct Chart {
    pub(super) log: Log,
    pub(super) lookaheads: Lookaheads,
    pub(super) predictions: Predictions,
    pub(super) dead_ends: DeadEnds,
    sweeps: ByWidth<Sweep<1>, Sweep<2>, Sweep<8>, Sweep<33>>,
}

/// Symbols or edges, each with the set of its starts, in the order of their ends.
#[derive(Debug, Default)]
pub(super) struct Entries<T> {
    pub ids: Vec<T>,
    /// As many machine words for each as the sentence's sets have.
    pub starts: Vec<u64>,
    /// For each word that was reached, the number of entries so far.
    pub counts: Vec<usize>,
}

/// What a sweep leaves behind.
#[derive(Debug, Default)]
pub(super) struct Log {
    /// The number of machine words in a set of positions.
    pub width: usize,
    /// By word, the items that reach it.
    pub items: Entries<EdgeId>,
    /// By word, the symbols of two words or more that end with it. A symbol may come many times.
    pub found: Entries<SymbolId>,
}

impl<T> Entries<T> {
    fn clear(&mut self) {
        self.ids.clear();
        self.starts.clear();
        self.counts.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, id: T, starts: &[u64]) {
        self.ids.push(id);
        self.starts.extend_from_slice(starts);
    }

    pub fn end_word(&mut self) {
        self.counts.push(self.ids.len());
    }

    pub fn range(&self, word: usize) -> Range<usize> {
        word.checked_sub(1).map_or(0, |before| self.counts[before])..self.counts[word]
    }

    pub fn of_word(&self, word: usize, width: usize) -> impl Iterator<Item = (&T, &[u64])> {
        let range = self.range(word);
        let starts = self.starts[range.start * width..].chunks_exact(width);
        self.ids[range].iter().zip(starts)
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
        log.found.clear();

        let input = Input { recognizer: &tables.recognizer, index, lookaheads, sentence, start };
        at_width!(sweeps, sentence.len(), |sweep| sweep.fill(input, predictions, log));

        log.reached() == sentence.len()
            && (log.found.of_word(sentence.len() - 1, log.width))
                .any(|(symbol, starts)| contains(starts, 0) && start.contains(symbol))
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

        let Log { items, found, .. } = &chart.log;
        assert_eq!(
            (&items.counts[..], &items.starts[..]),
            (&[0, 1, 2, 3][..], &[0b1, 0b1, 0b100][..])
        );
        assert_eq!(found.counts, [0, 1, 1, 3]);
        assert_eq!((&found.ids[..], &found.starts[..]), (&[s, np, s][..], &[0b1, 0b100, 0b1][..]));
    }
}
