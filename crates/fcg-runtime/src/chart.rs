//! The chart: CKY over the recognizer's automaton, a word at a time, on bit sets.
//!
//! An edge or a symbol that ends at the current word is kept as one set of the positions where it starts,
//! so a transition is a few ORs. Only what the left context predicts, and can start with the next word,
//! is looked for. Longer sentences take wider sets through the same code.

use rustc_hash::FxHashMap;

use crate::Grammar;
use crate::lookup::Sentence;
use crate::tables::{EdgeId, NONE, Recognizer, SymbolId};

/// The lookahead sets are forgotten when they take more 64-bit words than this.
const MOST_LOOKAHEAD_WORDS: usize = 1 << 20;

/// The number of 64-bit words in a set of positions, for a sentence of `words` words.
fn set_width(words: usize) -> usize {
    words.div_ceil(64).next_power_of_two()
}

pub(crate) fn contains(set: &[u64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 != 0
}

pub(crate) fn insert(set: &mut [u64], member: usize) {
    set[member / 64] |= 1 << (member % 64);
}

#[inline]
pub(crate) fn for_each_member(set: &[u64], mut visit: impl FnMut(usize)) {
    for (index, mut bits) in set.iter().copied().enumerate() {
        while bits != 0 {
            visit(index * 64 + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
}

#[inline(always)]
fn zip<const W: usize>(left: &[u64; W], right: &[u64; W], combine: impl Fn(u64, u64) -> u64) -> [u64; W] {
    std::array::from_fn(|index| combine(left[index], right[index]))
}

#[inline(always)]
fn is_empty<const W: usize>(set: &[u64; W]) -> bool {
    set.iter().fold(0, |all, bits| all | bits) == 0
}

/// For each combination of readings met so far, the symbols that can start with such a word.
#[derive(Debug, Default)]
struct Lookaheads {
    offsets: FxHashMap<Box<[SymbolId]>, usize>,
    sets: Vec<u64>,
    pending: Vec<SymbolId>,
}

impl Lookaheads {
    fn offset(&mut self, grammar: &Grammar, terminals: &[SymbolId]) -> usize {
        if let Some(&offset) = self.offsets.get(terminals) {
            return offset;
        }
        let offset = self.sets.len();
        self.sets.resize(offset + grammar.tables.recognizer.symbol_count().div_ceil(64), 0);
        let (set, corner_of) = (&mut self.sets[offset..], grammar.corner_of());
        self.pending.extend(terminals);
        while let Some(symbol) = self.pending.pop() {
            if !contains(set, symbol as usize) {
                insert(set, symbol as usize);
                self.pending.extend(&corner_of[symbol]);
            }
        }
        self.offsets.insert(terminals.into(), offset);
        offset
    }
}

/// A step that waits at some position for its symbol.
#[derive(Debug, Clone, Copy)]
struct Waiting {
    target: EdgeId,
    step: u32,
    /// The next one that waits there for the same symbol.
    next: u32,
}

/// The chart of the last sentence, and working memory that is all zero between sentences.
#[derive(Debug, Default)]
pub(crate) struct Chart {
    width: usize,
    /// Each symbol found, with its end. Its starts are in `found_starts`.
    found: Vec<(SymbolId, u32)>,
    found_starts: Vec<u64>,
    lookaheads: Lookaheads,
    word_lookaheads: Vec<usize>,
    terminals: Vec<SymbolId>,
    symbol_sets: Vec<u64>,
    edge_starts: Vec<u64>,
    waiting_starts: Vec<u64>,
    lists: Lists,
}

#[derive(Debug, Default)]
struct Lists {
    predicted: Vec<SymbolId>,
    complete: Vec<SymbolId>,
    agenda: Vec<SymbolId>,
    active: Vec<EdgeId>,
    waiting: Vec<Waiting>,
    /// For each step, its latest entry in `waiting`, which may be stale.
    step_entries: Vec<u32>,
    /// For each awaited symbol, where its row of `first_waiting` starts.
    symbol_rows: Vec<u32>,
    first_waiting: Vec<u32>,
}

/// The sets of positions that each symbol has.
const PREDICTED: usize = 0;
const AWAITED: usize = 1;
const COMPLETE: usize = 2;
/// Those of `COMPLETE` that have not been acted on.
const FRESH: usize = 3;

struct Run<'a, const W: usize> {
    recognizer: &'a Recognizer,
    words: usize,
    symbols: &'a mut [[[u64; W]; 4]],
    edges: &'a mut [[u64; W]],
    waiting_starts: &'a mut Vec<u64>,
    lists: &'a mut Lists,
}

impl Chart {
    /// Fills the chart, and says whether one of `start` spans the sentence.
    pub fn fill(&mut self, grammar: &Grammar, sentence: &Sentence, start: &[SymbolId]) -> bool {
        self.width = set_width(sentence.len());
        match self.width {
            1 => self.fill_with::<1>(grammar, sentence, start),
            2 => self.fill_with::<2>(grammar, sentence, start),
            4 => self.fill_with::<4>(grammar, sentence, start),
            8 => self.fill_with::<8>(grammar, sentence, start),
            16 => self.fill_with::<16>(grammar, sentence, start),
            _ => self.fill_with::<{ crate::MAX_WORDS.div_ceil(64) }>(grammar, sentence, start),
        }
    }

    fn fill_with<const W: usize>(&mut self, grammar: &Grammar, sentence: &Sentence, start: &[SymbolId]) -> bool {
        let (recognizer, classes) = (&grammar.tables.recognizer, &grammar.tables.phrases.classes);
        self.prepare(recognizer);
        let mut run = Run::<W> {
            recognizer,
            words: sentence.len(),
            symbols: self.symbol_sets.as_chunks_mut().0.as_chunks_mut().0,
            edges: self.edge_starts.as_chunks_mut().0,
            waiting_starts: &mut self.waiting_starts,
            lists: &mut self.lists,
        };
        let mut is_spanned = false;
        for word in 0..sentence.len() {
            self.terminals.clear();
            self.terminals.extend(sentence.readings(word).iter().map(|reading| classes[reading.class].symbol));
            let offset = self.lookaheads.offset(grammar, &self.terminals);
            self.word_lookaheads.push(offset);
            run.predict(word, &self.lookaheads.sets[offset..], if word == 0 { start } else { &[] });
            run.scan(word, &self.terminals);
            if run.lists.complete.is_empty() {
                break;
            }
            if word + 1 == sentence.len() {
                is_spanned = start.iter().any(|&symbol| contains(&run.symbols[symbol as usize][COMPLETE], 0));
            }
            for symbol in run.lists.complete.drain(..) {
                self.found.push((symbol, word as u32 + 1));
                self.found_starts.extend(std::mem::replace(&mut run.symbols[symbol as usize][COMPLETE], [0; W]));
            }
        }
        run.clear();
        is_spanned
    }

    fn prepare(&mut self, recognizer: &Recognizer) {
        let grow = |sets: &mut Vec<u64>, length: usize| {
            if sets.len() < length {
                *sets = vec![0; length];
            }
        };
        grow(&mut self.symbol_sets, 4 * self.width * recognizer.symbol_count());
        grow(&mut self.edge_starts, self.width * recognizer.edge_count());
        self.lists.step_entries.resize(recognizer.steps.len(), 0);
        self.lists.symbol_rows.resize(recognizer.symbol_count(), 0);
        self.found.clear();
        self.found_starts.clear();
        self.word_lookaheads.clear();
        if self.lookaheads.sets.len() > MOST_LOOKAHEAD_WORDS {
            self.lookaheads = Lookaheads::default();
        }
    }

    /// The symbols that can start with a word, if the chart got that far.
    pub fn lookahead(&self, word: usize) -> Option<&[u64]> {
        self.word_lookaheads.get(word).map(|&offset| &self.lookaheads.sets[offset..])
    }

    /// Visits each symbol found, with its end and the set of its starts.
    pub fn for_each_found(&self, mut visit: impl FnMut(SymbolId, usize, &[u64])) {
        for (&(symbol, end), starts) in self.found.iter().zip(self.found_starts.chunks_exact(self.width)) {
            visit(symbol, end as usize, starts);
        }
    }
}

impl<const W: usize> Run<'_, W> {
    /// Makes the active edges wait for what can start at `word`, and predicts that and its first daughters.
    fn predict(&mut self, word: usize, lookahead: &[u64], start: &[SymbolId]) {
        let recognizer = self.recognizer;
        for &symbol in start.iter().filter(|&&symbol| contains(lookahead, symbol as usize)) {
            self.expect(symbol, word);
        }
        let first_entry = self.lists.waiting.len();
        while let Some(edge) = self.lists.active.pop() {
            let starts = std::mem::replace(&mut self.edges[edge as usize], [0; W]);
            for &step in &recognizer.exits[edge] {
                if contains(lookahead, recognizer.steps[step].symbol as usize) {
                    self.wait(step, word, &starts, first_entry);
                }
            }
        }
        while let Some(symbol) = self.lists.agenda.pop() {
            for &corner in &recognizer.corners[symbol] {
                if contains(lookahead, corner as usize) {
                    self.expect(corner, word);
                }
            }
        }
    }

    #[inline]
    fn expect(&mut self, symbol: SymbolId, word: usize) {
        let predicted = &mut self.symbols[symbol as usize][PREDICTED];
        if !contains(predicted, word) {
            if is_empty(predicted) {
                self.lists.predicted.push(symbol);
            }
            insert(predicted, word);
            self.lists.agenda.push(symbol);
        }
    }

    #[inline]
    fn wait(&mut self, step: u32, word: usize, starts: &[u64; W], first_entry: usize) {
        let lists = &mut *self.lists;
        let entry = lists.step_entries[step as usize] as usize;
        if entry >= first_entry && lists.waiting.get(entry).is_some_and(|waiting| waiting.step == step) {
            let merged = &mut self.waiting_starts.as_chunks_mut().0[entry];
            *merged = zip(merged, starts, |old, new| old | new);
            return;
        }
        let crate::tables::Step { symbol, target } = self.recognizer.steps[step];
        let awaited = &mut self.symbols[symbol as usize][AWAITED];
        if is_empty(awaited) {
            lists.symbol_rows[symbol as usize] = lists.first_waiting.len() as u32;
            lists.first_waiting.resize(lists.first_waiting.len() + self.words, NONE);
        }
        insert(awaited, word);
        let entry = lists.waiting.len() as u32;
        let first = &mut lists.first_waiting[lists.symbol_rows[symbol as usize] as usize + word];
        lists.waiting.push(Waiting { target, step, next: std::mem::replace(first, entry) });
        lists.step_entries[step as usize] = entry;
        self.waiting_starts.extend(starts);
        self.expect(symbol, word);
    }

    /// Reads a word, and finds all that ends with it.
    fn scan(&mut self, word: usize, terminals: &[SymbolId]) {
        let recognizer = self.recognizer;
        let mut here = [0; W];
        insert(&mut here, word);
        for &terminal in terminals {
            self.complete(terminal, &here);
        }
        while let Some(symbol) = self.lists.agenda.pop() {
            let sets = &mut self.symbols[symbol as usize];
            let starts = std::mem::replace(&mut sets[FRESH], [0; W]);
            let awaited = zip(&starts, &sets[AWAITED], |found, awaited| found & awaited);
            for &implied in &recognizer.implies[symbol] {
                self.complete(implied, &starts);
            }
            for &edge in &recognizer.opens[symbol] {
                self.reach(edge, &starts);
            }
            for_each_member(&awaited, |start| {
                let mut entry = self.lists.first_waiting[self.lists.symbol_rows[symbol as usize] as usize + start];
                while let Some(&Waiting { target, next, .. }) = self.lists.waiting.get(entry as usize) {
                    let starts = self.waiting_starts.as_chunks().0[entry as usize];
                    self.reach(target, &starts);
                    entry = next;
                }
            });
        }
    }

    #[inline(always)]
    fn reach(&mut self, edge: EdgeId, starts: &[u64; W]) {
        let known = &mut self.edges[edge as usize];
        let new = zip(starts, known, |starts, known| starts & !known);
        if is_empty(&new) {
            return;
        }
        if is_empty(known) {
            self.lists.active.push(edge);
        }
        *known = zip(known, &new, |known, new| known | new);
        for &symbol in &self.recognizer.completes[edge] {
            self.complete(symbol, &new);
        }
    }

    #[inline(always)]
    fn complete(&mut self, symbol: SymbolId, starts: &[u64; W]) {
        let sets = &mut self.symbols[symbol as usize];
        let wanted = zip(&sets[PREDICTED], &sets[COMPLETE], |predicted, complete| predicted & !complete);
        let new = zip(starts, &wanted, |starts, wanted| starts & wanted);
        if is_empty(&new) {
            return;
        }
        for (set, list) in [(COMPLETE, &mut self.lists.complete), (FRESH, &mut self.lists.agenda)] {
            if is_empty(&sets[set]) {
                list.push(symbol);
            }
            sets[set] = zip(&sets[set], &new, |old, new| old | new);
        }
    }

    fn clear(&mut self) {
        for symbol in self.lists.predicted.drain(..) {
            self.symbols[symbol as usize] = [[0; W]; 4];
        }
        for edge in self.lists.active.drain(..) {
            self.edges[edge as usize] = [0; W];
        }
        self.lists.waiting.clear();
        self.lists.first_waiting.clear();
        self.waiting_starts.clear();
    }
}
