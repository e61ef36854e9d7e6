//! The chart of a sentence: which symbols cover which words. [`sweep`](crate::sweep) fills it.

use crate::Grammar;
use crate::lookahead::{FOLLOWS, Lookahead, LookaheadId, Lookaheads, Predictions};
use crate::lookup::Sentence;
use crate::sweep::{Memory, sweep};
use crate::tables::SymbolId;

/// The chart of the last sentence, and working memory.
#[derive(Debug, Default)]
pub(crate) struct Chart {
    /// The number of 64-bit words in a set of positions.
    pub width: usize,
    /// Each symbol found over two words or more, with its end. Its starts are in `found_starts`.
    pub found: Vec<(SymbolId, u32)>,
    pub found_starts: Vec<u64>,
    pub lookaheads: Lookaheads,
    pub predictions: Predictions,
    /// One for each word, and one for the end.
    pub word_lookaheads: Vec<LookaheadId>,
    pub memory: Memory,
}

const WIDEST: usize = crate::MAX_WORDS.div_ceil(64);

impl Chart {
    /// Fills the chart, and says whether one of `start` spans a sentence of two words or more.
    pub fn fill(&mut self, grammar: &Grammar, sentence: &Sentence, start: &[SymbolId]) -> bool {
        self.found.clear();
        self.found_starts.clear();
        self.word_lookaheads.clear();
        self.lookaheads.prepare(&grammar.tables.recognizer, &mut self.predictions);
        self.word_lookaheads.extend((0..sentence.len()).map(|word| self.lookaheads.of_word(grammar, sentence, word)));
        self.word_lookaheads.push(self.lookaheads.of_end(grammar, start));
        match sentence.len() {
            ..=64 => sweep::<1>(self, grammar, start),
            65..=128 => sweep::<2>(self, grammar, start),
            129..=512 => sweep::<8>(self, grammar, start),
            _ => sweep::<WIDEST>(self, grammar, start),
        }
    }

    pub fn lookahead(&self, word: usize) -> Lookahead<'_> {
        self.lookaheads.get(self.word_lookaheads[word])
    }

    /// Visits each symbol found, with its end and its starts. The set of starts counts from the given word.
    pub fn for_each_found(&self, mut visit: impl FnMut(SymbolId, usize, usize, &[u64])) {
        for end in 1..self.word_lookaheads.len() {
            let (unary, next) = (self.lookaheads.unary(self.word_lookaheads[end - 1]), self.lookahead(end));
            unary
                .iter()
                .filter(|&&symbol| next.has(FOLLOWS, symbol))
                .for_each(|&symbol| visit(symbol, end, end - 1, &[1]));
        }
        for (&(symbol, end), starts) in self.found.iter().zip(self.found_starts.chunks_exact(self.width)) {
            visit(symbol, end as usize, 0, starts);
        }
    }
}
