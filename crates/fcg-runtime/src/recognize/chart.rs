//! The chart of a sentence: which symbols cover which words. [`sweep`](super::sweep) fills it.

use super::Indexed;
use super::endings::{EndingId, OutcomeId, Outcomes};
use super::lookahead::{FOLLOWS, Lookahead, LookaheadId, Lookaheads};
use super::moves::MoveStore;
use super::sweep::Sweep;
use crate::lexicon::Sentence;
use fcg_tables::SymbolId;

/// What has been worked out for each word is forgotten between two sentences when it takes more
/// bytes than this.
const MOST_BYTES: usize = 32 << 20;

/// Phrases of two words or more that end at one place.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Found {
    pub ending: EndingId,
    pub outcome: OutcomeId,
    pub end: u32,
}

/// The chart of the last sentence, and working memory.
#[derive(Debug, Default)]
pub(crate) struct Chart {
    /// The number of 64-bit words in a set of positions.
    pub width: usize,
    /// In the order of their ends. The starts of each are in `found_starts`.
    pub found: Vec<Found>,
    pub found_starts: Vec<u64>,
    pub lookaheads: Lookaheads,
    /// By lookahead.
    pub moves: Vec<MoveStore>,
    pub move_bytes: usize,
    pub outcomes: Outcomes,
    /// One for each word, and one for the end.
    pub word_lookaheads: Vec<LookaheadId>,
    sweeps: Option<Box<(Sweep<1>, Sweep<2>, Sweep<8>, Sweep<WIDEST>)>>,
}

const WIDEST: usize = crate::base::MAX_WORDS.div_ceil(64);

impl Chart {
    /// Fills the chart, and says whether one of `start`, which are in order, spans two words or
    /// more.
    pub fn fill(&mut self, grammar: &Indexed, sentence: &Sentence, start: &[SymbolId]) -> bool {
        if self.lookaheads.count() == 0
            || self.lookaheads.bytes() + self.move_bytes + self.outcomes.bytes() > MOST_BYTES
        {
            (self.moves, self.move_bytes, self.outcomes) = Default::default();
            self.lookaheads = Lookaheads::new(&grammar.tables.recognizer);
        }
        self.found.clear();
        self.found_starts.clear();
        self.word_lookaheads.clear();
        self.word_lookaheads.extend(
            (0..sentence.len()).map(|word| self.lookaheads.of_word(grammar, sentence, word)),
        );
        self.word_lookaheads.push(self.lookaheads.of_end(grammar, start));
        self.moves.resize_with(self.lookaheads.count() as usize, MoveStore::default);
        self.outcomes.extend_to(self.lookaheads.count(), grammar.endings());
        let mut sweeps = self.sweeps.take().unwrap_or_default();
        match sentence.len() {
            ..=64 => sweeps.0.fill(self, grammar, start),
            65..=128 => sweeps.1.fill(self, grammar, start),
            129..=512 => sweeps.2.fill(self, grammar, start),
            _ => sweeps.3.fill(self, grammar, start),
        }
        self.sweeps = Some(sweeps);
        let last = self
            .found
            .iter()
            .enumerate()
            .rev()
            .take_while(|(_, found)| found.end as usize == sentence.len());
        let whole = last.filter(|&(index, _)| self.found_starts[index * self.width] & 1 == 1);
        whole
            .flat_map(|(_, found)| self.outcomes.store.get(found.outcome).symbols)
            .any(|symbol| start.binary_search(symbol).is_ok())
    }

    pub fn lookahead(&self, word: usize) -> Lookahead<'_> {
        self.lookaheads.get(self.word_lookaheads[word])
    }

    /// The symbols that the word before `end` makes by itself, and that the next can follow.
    pub fn unary_before(&self, end: usize) -> impl Iterator<Item = SymbolId> {
        let next = self.lookahead(end);
        let unary = self.lookaheads.unary(self.word_lookaheads[end - 1]);
        unary.iter().copied().filter(move |&symbol| next.has(FOLLOWS, symbol))
    }

    /// The longer symbols that were found, with their end and their starts. A symbol may come many
    /// times.
    pub fn phrases(&self) -> impl Iterator<Item = (&[SymbolId], usize, &[u64])> {
        let found = self.found.iter().zip(self.found_starts.chunks_exact(self.width));
        found.map(|(found, starts)| {
            (self.outcomes.store.get(found.outcome).symbols, found.end as usize, starts)
        })
    }
}
