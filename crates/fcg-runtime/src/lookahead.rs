//! What one word allows around it, worked out once for each combination of readings that turns up.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::bits::{contains, for_each_member, insert};
use crate::tables::{EdgeId, Recognizer, Rows, Step, SymbolId};

/// All is forgotten between two sentences when it takes more bytes than this.
const MOST_BYTES: usize = 8 << 20;

/// The recognizer's relations, reversed.
#[derive(Debug)]
pub(crate) struct Inverses {
    /// For each symbol, those in which it can stand first.
    corner_of: Rows<SymbolId>,
    /// For each symbol, the edges that can read it.
    readers: Rows<EdgeId>,
    /// For each edge, the symbols that lead to it.
    ways_in: Rows<SymbolId>,
    /// For each symbol, those that can stand last in it.
    lasts: Rows<SymbolId>,
}

impl Inverses {
    pub fn new(recognizer: &Recognizer) -> Self {
        let (symbols, edges) = (recognizer.symbol_count(), recognizer.edge_count());
        let opening = recognizer.opens.pairs().map(|(symbol, target)| Step { symbol, target });
        let steps = recognizer.steps.iter().copied().chain(opening);
        let finishing = |step: Step| recognizer.completes[step.target].iter().map(move |&mother| (mother, step.symbol));
        let alone = recognizer.implies.pairs().map(|(daughter, mother)| (mother, daughter));
        Self {
            corner_of: recognizer.corners.inverted(symbols),
            readers: Rows::grouped(
                symbols,
                recognizer.exits.pairs().map(|(edge, step)| (recognizer.steps[step].symbol, edge)),
            ),
            ways_in: Rows::grouped(edges, steps.clone().map(|step| (step.target, step.symbol))),
            lasts: Rows::grouped(symbols, steps.flat_map(finishing).chain(alone)),
        }
    }
}

/// The filters of one word, or of the end of the sentence.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lookahead<'a> {
    /// The symbols that can start with it.
    pub starts: &'a [u64],
    /// The symbols that it can follow.
    pub follows: &'a [u64],
    /// The edges that can go on with it.
    pub continues: &'a [u64],
}

/// Where a lookahead's sets begin.
pub(crate) type LookaheadId = u32;

#[derive(Debug, Default)]
pub(crate) struct Lookaheads {
    symbol_words: usize,
    edge_words: usize,
    of_words: FxHashMap<Box<[SymbolId]>, LookaheadId>,
    of_end: Option<(Vec<SymbolId>, LookaheadId)>,
    sets: Vec<u64>,
    pending: Vec<SymbolId>,
}

/// For a word and a symbol that is expected there, the symbols that may start at the word as part of it.
#[derive(Debug, Default)]
pub(crate) struct Predictions {
    ranges: FxHashMap<(LookaheadId, SymbolId), Range<u32>>,
    symbols: Vec<SymbolId>,
    seen: Vec<u64>,
}

/// Adds to `set` the pending symbols and all that they lead to.
fn close(set: &mut [u64], pending: &mut Vec<SymbolId>, relation: &Rows<SymbolId>) {
    while let Some(symbol) = pending.pop() {
        if !contains(set, symbol as usize) {
            insert(set, symbol as usize);
            pending.extend(&relation[symbol]);
        }
    }
}

impl Lookaheads {
    pub fn prepare(&mut self, recognizer: &Recognizer, predictions: &mut Predictions) {
        let bytes = 8 * self.sets.len() + 4 * predictions.symbols.len() + 16 * predictions.ranges.len();
        if self.sets.is_empty() || bytes > MOST_BYTES {
            let (symbol_words, edge_words) =
                (recognizer.symbol_count().div_ceil(64), recognizer.edge_count().div_ceil(64));
            *self = Self { symbol_words, edge_words, ..Self::default() };
            *predictions = Predictions { seen: vec![0; symbol_words], ..Predictions::default() };
        }
    }

    #[inline]
    pub fn get(&self, id: LookaheadId) -> Lookahead<'_> {
        let (starts, rest) = self.sets[id as usize..].split_at(self.symbol_words);
        let (follows, continues) = rest.split_at(self.symbol_words);
        Lookahead { starts, follows, continues }
    }

    #[inline]
    pub fn of_word(&mut self, inverses: &Inverses, terminals: &[SymbolId]) -> LookaheadId {
        self.of_words.get(terminals).copied().unwrap_or_else(|| {
            let id = self.add(inverses, terminals, &[]);
            self.of_words.insert(terminals.into(), id);
            id
        })
    }

    pub fn of_end(&mut self, inverses: &Inverses, start: &[SymbolId]) -> LookaheadId {
        match &self.of_end {
            Some((known, id)) if known == start => *id,
            _ => {
                let id = self.add(inverses, &[], start);
                self.of_end.insert((start.to_vec(), id)).1
            }
        }
    }

    #[cold]
    fn add(&mut self, inverses: &Inverses, terminals: &[SymbolId], ended: &[SymbolId]) -> LookaheadId {
        let id = self.sets.len();
        self.sets.resize(id + 2 * self.symbol_words + self.edge_words, 0);
        let (starts, rest) = self.sets[id..].split_at_mut(self.symbol_words);
        let (follows, continues) = rest.split_at_mut(self.symbol_words);
        self.pending.extend(terminals);
        close(starts, &mut self.pending, &inverses.corner_of);
        for_each_member(starts, |symbol| {
            inverses.readers[symbol as u32].iter().for_each(|&edge| insert(continues, edge as usize))
        });
        for_each_member(continues, |edge| self.pending.extend(&inverses.ways_in[edge as u32]));
        self.pending.extend(ended);
        close(follows, &mut self.pending, &inverses.lasts);
        id as LookaheadId
    }
}

impl Predictions {
    /// `symbol` must be among `starts`, which belong to the lookahead `id`. It comes first in the result.
    #[inline]
    pub fn get(&mut self, recognizer: &Recognizer, id: LookaheadId, starts: &[u64], symbol: SymbolId) -> &[SymbolId] {
        let range = self.ranges.get(&(id, symbol)).cloned().unwrap_or_else(|| self.add(recognizer, id, starts, symbol));
        &self.symbols[range.start as usize..range.end as usize]
    }

    #[cold]
    fn add(&mut self, recognizer: &Recognizer, id: LookaheadId, starts: &[u64], symbol: SymbolId) -> Range<u32> {
        let first = self.symbols.len();
        self.symbols.push(symbol);
        insert(&mut self.seen, symbol as usize);
        let mut next = first;
        while let Some(&mother) = self.symbols.get(next) {
            for &corner in &recognizer.corners[mother] {
                if contains(starts, corner as usize) && !contains(&self.seen, corner as usize) {
                    insert(&mut self.seen, corner as usize);
                    self.symbols.push(corner);
                }
            }
            next += 1;
        }
        self.symbols[first..].iter().for_each(|&symbol| self.seen[symbol as usize / 64] = 0);
        self.ranges.insert((id, symbol), first as u32..next as u32);
        first as u32..next as u32
    }
}
