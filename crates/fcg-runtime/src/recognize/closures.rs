//! The transitive closures of the corner relation, as sets of symbols.
//!
//! In full they would be quadratic in the grammar, and several times the size of its tables. But a
//! text uses few of the rows, and uses them in every sentence. So each is found by a depth-first
//! search when it is first needed, and kept.

use fcg_tables::{NONE, Recognizer, Rows, SymbolId, Tables};

use super::index::{BLOCK, Index};
use crate::base::bits::{add_all, contains, insert};
use crate::base::sparse::SparseRows;
use crate::lexicon::{Reading, Sentence};

/// Either table is forgotten between two sentences when it takes more bytes than this.
const MOST_BYTES: usize = 8 << 20;

/// The word makes the symbol all by itself.
pub(super) const IS: u8 = 1;
/// The symbol can start with the word and go on past it.
pub(super) const OPENS: u8 = 1 << BLOCK;

/// What a word can begin.
#[derive(Clone, Copy)]
pub(super) struct Lookahead<'a> {
    /// For each symbol and one more, which of the two relations the word has to it.
    pub relations: &'a [u8],
    /// The same as bits, less the chunks that have none.
    pub chunks: &'a [Chunk],
}

/// What a word is to 64 symbols.
#[derive(Debug, Default, Clone, Copy)]
pub(super) struct Chunk {
    pub first: SymbolId,
    /// Those that it is.
    pub single: u64,
    /// Those of them that open an edge.
    pub first_daughters: u64,
    pub opened: u64,
}

/// Upwards: the lookahead of each kind of word.
#[derive(Debug, Default)]
pub(super) struct Lookaheads {
    symbols: usize,
    /// That of the sentence's numbering of kinds.
    generation: u64,
    /// By kind, its row in the next two, or `NONE`.
    rows: Vec<u32>,
    relations: Vec<u8>,
    chunks: Rows<Chunk>,
    all_chunks: Vec<Chunk>,
    pending: Vec<(SymbolId, u8)>,
}

/// Downwards: each symbol with all that it predicts.
#[derive(Debug, Default)]
pub(super) struct Predictions {
    rows: SparseRows<u64>,
    pending: Vec<SymbolId>,
}

impl Lookaheads {
    /// Works out the lookaheads that a sentence is the first to need.
    pub fn prepare(&mut self, tables: &Tables, index: &Index, sentence: &Sentence) {
        let kinds = sentence.kinds();
        let bytes = self.relations.len() + size_of_val(self.chunks.values());
        if self.symbols == 0 || self.generation != kinds.generation || bytes > MOST_BYTES {
            let symbols = tables.recognizer.symbol_count();
            *self = Self { symbols, generation: kinds.generation, ..Self::default() };
        }
        self.rows.resize(kinds.len(), NONE);
        for word in 0..sentence.len() {
            let kind = sentence.kind(word) as usize;
            if self.rows[kind] == NONE {
                self.rows[kind] = self.add(tables, index, sentence.readings(word));
            }
        }
    }

    #[cold]
    fn add(&mut self, tables: &Tables, index: &Index, readings: &[Reading]) -> u32 {
        let Self { relations, all_chunks, pending, .. } = self;
        let first = relations.len();
        relations.resize(first + self.symbols + 1, 0);
        let relations = &mut relations[first..];
        all_chunks.extend(
            (0..self.symbols as SymbolId)
                .step_by(64)
                .map(|first| Chunk { first, ..Chunk::default() }),
        );

        let mut relate = |symbol: SymbolId, relation: u8, pending: &mut Vec<_>| {
            if relations[symbol as usize] & relation == 0 {
                relations[symbol as usize] |= relation;
                pending.push((symbol, relation));
            }
        };
        for reading in readings {
            relate(tables.phrases.classes[reading.class].symbol, IS, pending);
        }
        while let Some((symbol, relation)) = pending.pop() {
            let chunk = &mut all_chunks[symbol as usize / 64];
            let bit = 1 << (symbol % 64);
            if relation == IS {
                chunk.single |= bit;
                chunk.first_daughters |=
                    if tables.recognizer.opens[symbol].is_empty() { 0 } else { bit };
                tables.recognizer.implies[symbol]
                    .iter()
                    .for_each(|&mother| relate(mother, IS, pending));
            } else {
                chunk.opened |= bit;
            }
            let mothers =
                index.corner_of[symbol].iter().filter(|mother| mother.opens || relation == OPENS);
            mothers.for_each(|mother| relate(mother.symbol, OPENS, pending));
        }
        self.chunks.push(all_chunks.drain(..).filter(|chunk| chunk.single | chunk.opened != 0))
    }

    /// The sentence must have been prepared.
    #[inline(always)]
    pub fn of(&self, sentence: &Sentence, word: usize) -> Lookahead<'_> {
        let row = self.rows[sentence.kind(word) as usize];
        Lookahead {
            relations: &self.relations[row as usize * (self.symbols + 1)..][..=self.symbols],
            chunks: &self.chunks[row],
        }
    }
}

impl Predictions {
    pub fn prepare(&mut self, recognizer: &Recognizer) {
        if !(1..=MOST_BYTES / 8).contains(&self.rows.size()) {
            self.rows.reset(recognizer.symbol_count(), recognizer.symbol_count().div_ceil(64));
        }
    }

    /// Adds a symbol and all that it predicts to a set that is closed already.
    #[inline(always)]
    pub fn predict(&mut self, recognizer: &Recognizer, symbol: SymbolId, predicted: &mut [u64]) {
        if !contains(predicted, symbol as usize) {
            match self.rows.get(symbol) {
                Some(row) => add_all(predicted, row),
                None => add_all(predicted, self.add(recognizer, symbol)),
            }
        }
    }

    #[cold]
    fn add(&mut self, recognizer: &Recognizer, symbol: SymbolId) -> &[u64] {
        let row = self.rows.get_or_insert(symbol);
        self.pending.push(symbol);
        insert(row, symbol as usize);
        while let Some(mother) = self.pending.pop() {
            for corner in &recognizer.corners[mother] {
                if !contains(row, corner.symbol as usize) {
                    insert(row, corner.symbol as usize);
                    self.pending.push(corner.symbol);
                }
            }
        }
        row
    }
}
