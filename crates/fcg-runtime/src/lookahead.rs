//! What one word allows around it, worked out once for each combination of readings that turns up.

use rustc_hash::FxHashMap;

use crate::Grammar;
use crate::bits::{contains, for_each_member, insert};
use crate::lookup::Sentence;
use crate::tables::{EdgeId, NONE, Recognizer, Rows, Step, SymbolId};

/// All is forgotten between two sentences when it takes more bytes than this.
const MOST_BYTES: usize = 8 << 20;

/// The recognizer's relations, reversed.
#[derive(Debug)]
pub(crate) struct Inverses {
    /// For each symbol, those in which it can stand first.
    corner_of: Rows<SymbolId>,
    /// For each symbol, those in which it can stand first with more to follow.
    opener_of: Rows<SymbolId>,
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
        let steps = recognizer.steps.iter().copied();
        let finishing = |step: Step| recognizer.completes[step.target].iter().map(move |&mother| (mother, step.symbol));
        let corners = recognizer.corners.pairs();
        let alone = recognizer.implies.pairs().map(|(daughter, mother)| (mother, daughter));
        Self {
            corner_of: Rows::grouped(symbols, corners.clone().map(|(mother, corner)| (corner.symbol, mother))),
            opener_of: Rows::grouped(
                symbols,
                corners.filter(|(_, corner)| corner.opens).map(|(mother, corner)| (corner.symbol, mother)),
            ),
            readers: Rows::grouped(
                symbols,
                recognizer.exits.pairs().map(|(edge, step)| (recognizer.steps[step].symbol, edge)),
            ),
            ways_in: Rows::grouped(edges, steps.clone().chain(opening).map(|step| (step.target, step.symbol))),
            lasts: Rows::grouped(symbols, steps.flat_map(finishing).chain(alone)),
        }
    }
}

/// The filters of one word, or of the end of the sentence.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lookahead<'a> {
    pub id: LookaheadId,
    /// The symbols that it makes all by itself.
    pub is: &'a [u64],
    /// The symbols that can start with it and go on past it.
    pub opens: &'a [u64],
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
    /// The lookaheads of the words that a sentence has given serial numbers, in one generation of them.
    of_serials: (u64, Vec<LookaheadId>),
    terminals: Vec<SymbolId>,
    of_end: Option<(Vec<SymbolId>, LookaheadId)>,
    sets: Vec<u64>,
    pending: Vec<SymbolId>,
}

/// What follows from expecting a symbol at a word, if the symbol is to go on past it.
pub(crate) struct Prediction<'a> {
    /// The symbol, and those that may start there as part of it and go on too.
    pub symbols: &'a [SymbolId],
    /// The edges that the word opens in them.
    pub edges: &'a [EdgeId],
}

#[derive(Debug, Default)]
pub(crate) struct Predictions {
    /// Where in `lists` each prediction's symbols start, its edges start, and its edges end.
    bounds: FxHashMap<(LookaheadId, SymbolId), [u32; 3]>,
    lists: Vec<u32>,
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
        let bytes = 8 * self.sets.len() + 4 * predictions.lists.len() + 20 * predictions.bounds.len();
        if self.sets.is_empty() || bytes > MOST_BYTES {
            let (symbol_words, edge_words) =
                (recognizer.symbol_count().div_ceil(64), recognizer.edge_count().div_ceil(64));
            *self = Self { symbol_words, edge_words, ..Self::default() };
            *predictions = Predictions { seen: vec![0; symbol_words], ..Predictions::default() };
        }
    }

    #[inline(always)]
    pub fn get(&self, id: LookaheadId) -> Lookahead<'_> {
        let (is, rest) = self.sets[id as usize..].split_at(self.symbol_words);
        let (opens, rest) = rest.split_at(self.symbol_words);
        let (follows, continues) = rest.split_at(self.symbol_words);
        Lookahead { id, is, opens, follows, continues }
    }

    #[inline]
    pub fn of_word(&mut self, grammar: &Grammar, sentence: &Sentence, word: usize) -> LookaheadId {
        let (generation, known) = &self.of_serials;
        let known =
            sentence.serial(word).and_then(|serial| known.get(serial)).filter(|_| *generation == sentence.generation());
        known.copied().filter(|&id| id != NONE).unwrap_or_else(|| self.of_readings(grammar, sentence, word))
    }

    #[inline(never)]
    fn of_readings(&mut self, grammar: &Grammar, sentence: &Sentence, word: usize) -> LookaheadId {
        let mut terminals = std::mem::take(&mut self.terminals);
        terminals.clear();
        terminals
            .extend(sentence.readings(word).iter().map(|reading| grammar.tables.phrases.classes[reading.class].symbol));
        terminals.sort_unstable();
        terminals.dedup();
        let id = self.of_words.get(&terminals[..]).copied().unwrap_or_else(|| {
            let id = self.add(grammar, &terminals, &[]);
            self.of_words.insert(terminals[..].into(), id);
            id
        });
        self.terminals = terminals;
        if let Some(serial) = sentence.serial(word) {
            let (generation, known) = &mut self.of_serials;
            if std::mem::replace(generation, sentence.generation()) != sentence.generation() {
                known.clear();
            }
            known.resize(known.len().max(serial + 1), NONE);
            known[serial] = id;
        }
        id
    }

    pub fn of_end(&mut self, grammar: &Grammar, start: &[SymbolId]) -> LookaheadId {
        match &self.of_end {
            Some((known, id)) if known == start => *id,
            _ => {
                let id = self.add(grammar, &[], start);
                self.of_end.insert((start.to_vec(), id)).1
            }
        }
    }

    #[cold]
    fn add(&mut self, grammar: &Grammar, terminals: &[SymbolId], ended: &[SymbolId]) -> LookaheadId {
        let (id, inverses, pending) = (self.sets.len(), grammar.inverses(), &mut self.pending);
        self.sets.resize(id + 3 * self.symbol_words + self.edge_words, 0);
        let (is, rest) = self.sets[id..].split_at_mut(self.symbol_words);
        let (opens, rest) = rest.split_at_mut(self.symbol_words);
        let (follows, continues) = rest.split_at_mut(self.symbol_words);
        pending.extend(terminals);
        close(is, pending, &grammar.tables.recognizer.implies);
        for_each_member(is, |symbol| pending.extend(&inverses.opener_of[symbol as u32]));
        close(opens, pending, &inverses.corner_of);
        for starting in [is, opens] {
            for_each_member(starting, |symbol| {
                inverses.readers[symbol as u32].iter().for_each(|&edge| insert(continues, edge as usize))
            });
        }
        for_each_member(continues, |edge| pending.extend(&inverses.ways_in[edge as u32]));
        pending.extend(ended);
        close(follows, pending, &inverses.lasts);
        id as LookaheadId
    }
}

impl Lookahead<'_> {
    /// Whether a symbol can start with the word.
    #[inline(always)]
    pub fn starts(&self, symbol: SymbolId) -> bool {
        contains(self.is, symbol as usize) | contains(self.opens, symbol as usize)
    }
}

impl Predictions {
    #[inline(always)]
    pub fn get(&mut self, recognizer: &Recognizer, word: &Lookahead, symbol: SymbolId) -> Prediction<'_> {
        let bounds = self.bounds.get(&(word.id, symbol)).copied().unwrap_or_else(|| self.add(recognizer, word, symbol));
        let [start, middle, end] = [bounds[0] as usize, bounds[1] as usize, bounds[2] as usize];
        Prediction { symbols: &self.lists[start..middle], edges: &self.lists[middle..end] }
    }

    #[cold]
    fn add(&mut self, recognizer: &Recognizer, word: &Lookahead, symbol: SymbolId) -> [u32; 3] {
        let start = self.lists.len();
        self.lists.push(symbol);
        insert(&mut self.seen, symbol as usize);
        let (mut middle, mut edges) = (start, Vec::<EdgeId>::new());
        while let Some(&mother) = self.lists.get(middle) {
            for corner in &recognizer.corners[mother] {
                let index = corner.symbol as usize;
                if corner.opens && contains(word.is, index) {
                    edges.extend(&recognizer.opens[corner.symbol]);
                }
                if contains(word.opens, index) && !contains(&self.seen, index) {
                    insert(&mut self.seen, index);
                    self.lists.push(corner.symbol);
                }
            }
            middle += 1;
        }
        self.lists[start..].iter().for_each(|&symbol| self.seen[symbol as usize / 64] = 0);
        edges.sort_unstable();
        edges.dedup();
        self.lists.extend(edges);
        let bounds = [start, middle, self.lists.len()].map(|bound| bound as u32);
        self.bounds.insert((word.id, symbol), bounds);
        bounds
    }
}
