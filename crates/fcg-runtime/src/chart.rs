//! The chart: CKY over the recognizer's automaton, a word at a time, on bit sets.
//!
//! An edge or a symbol that ends at the current word is kept as one set of the positions where it starts,
//! so a transition is a few ORs. Only what the left context predicts, and the next word can follow, is kept.
//! What a word makes all by itself is known from its [`Lookahead`], so the chart holds only longer symbols.
//! Longer sentences take wider sets through the same code.
//!
//! Which way a test here goes cannot be foreseen, so the inner loops do not branch on their results: they
//! write every candidate to a [`List`], and let the result decide whether it stays.

use crate::Grammar;
use crate::bits::{contains, difference, for_each_member, insert, intersection, is_empty, union};
use crate::lookahead::{Lookahead, LookaheadId, Lookaheads, Predictions};
use crate::lookup::Sentence;
use crate::tables::{EdgeId, NONE, Recognizer, Rows, Step, SymbolId};

/// A stack in memory that is known to be large enough.
struct List<'a, T> {
    slots: &'a mut [T],
    length: usize,
}

impl<'a, T: Copy + Default> List<'a, T> {
    fn new(memory: &'a mut Vec<T>, most: usize) -> Self {
        if memory.len() <= most {
            memory.resize(most + 1, T::default());
        }
        Self { slots: memory, length: 0 }
    }

    #[inline(always)]
    fn push_if(&mut self, condition: bool, value: T) {
        self.slots[self.length] = value;
        self.length += usize::from(condition);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<T> {
        self.length = self.length.checked_sub(1)?;
        Some(self.slots[self.length])
    }

    #[inline(always)]
    fn take(&mut self) -> &[T] {
        &self.slots[..std::mem::take(&mut self.length)]
    }
}

/// An edge's way on, with what the chart needs to know of it in one place.
#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct Exit {
    symbol: SymbolId,
    target: EdgeId,
    step: u32,
}

pub(crate) fn exits(recognizer: &Recognizer) -> Rows<Exit> {
    let exit = |&step: &u32| {
        let Step { symbol, target } = recognizer.steps[step];
        Exit { symbol, target, step }
    };
    recognizer.exits.iter().map(|steps| steps.iter().map(exit)).collect()
}

/// A step that waits at some position for its symbol.
#[derive(Debug, Clone, Copy)]
struct Waiting {
    target: EdgeId,
    /// The next one that waits there for the same symbol.
    next: u32,
}

/// The chart of the last sentence, and working memory.
#[derive(Debug, Default)]
pub(crate) struct Chart {
    /// The number of 64-bit words in a set of positions.
    width: usize,
    /// Each symbol found over two words or more, with its end. Its starts are in `found_starts`.
    found: Vec<(SymbolId, u32)>,
    found_starts: Vec<u64>,
    lookaheads: Lookaheads,
    predictions: Predictions,
    word_lookaheads: Vec<LookaheadId>,
    /// These two are all zero between sentences.
    symbol_sets: Vec<u64>,
    edge_starts: Vec<u64>,
    waits: Waits,
    lists: [Vec<u32>; 5],
    exit_lists: [Vec<(Exit, u32)>; 3],
    /// The starts of the edges that go on at the current word.
    continuing_starts: Vec<u64>,
}

#[derive(Debug, Default)]
struct Waits {
    entries: Vec<Waiting>,
    starts: Vec<u64>,
    /// For each step, the number of its latest entry, counted from 1 over all sentences.
    latest: Vec<u64>,
    /// How many entries earlier sentences had.
    earlier: u64,
    /// For each awaited symbol, where its row of `first_entries` starts.
    rows: Vec<u32>,
    /// For a symbol and a position, its first entry. Only the positions where it is awaited are set.
    first_entries: Vec<u32>,
    used_rows: usize,
}

/// The sets of positions that each symbol has.
const PREDICTED: usize = 0;
const AWAITED: usize = 1;
const COMPLETE: usize = 2;
/// Those of `COMPLETE` that have not been acted on.
const FRESH: usize = 3;

struct Run<'a, const W: usize> {
    recognizer: &'a Recognizer,
    exits: &'a Rows<Exit>,
    words: usize,
    symbols: &'a mut [[[u64; W]; 4]],
    edges: &'a mut [[u64; W]],
    waits: &'a mut Waits,
    predictions: &'a mut Predictions,
    predicted: List<'a, SymbolId>,
    complete: List<'a, SymbolId>,
    agenda: List<'a, SymbolId>,
    reached: List<'a, EdgeId>,
    continuing: List<'a, EdgeId>,
    continuing_starts: &'a mut Vec<u64>,
    /// The exits that the current word allows, each with the index of its edge in `continuing_starts`.
    live_exits: List<'a, (Exit, u32)>,
    /// Those of them whose symbol is the word alone, and those whose symbol may go on past it.
    short_exits: List<'a, (Exit, u32)>,
    long_exits: List<'a, (Exit, u32)>,
}

impl Chart {
    /// Fills the chart, and says whether one of `start` spans a sentence of two words or more.
    pub fn fill(&mut self, grammar: &Grammar, sentence: &Sentence, start: &[SymbolId]) -> bool {
        self.prepare(grammar, sentence, start);
        match self.width {
            1 => self.fill_with::<1>(grammar, start),
            2 => self.fill_with::<2>(grammar, start),
            4 => self.fill_with::<4>(grammar, start),
            8 => self.fill_with::<8>(grammar, start),
            16 => self.fill_with::<16>(grammar, start),
            _ => self.fill_with::<{ crate::MAX_WORDS.div_ceil(64) }>(grammar, start),
        }
    }

    fn prepare(&mut self, grammar: &Grammar, sentence: &Sentence, start: &[SymbolId]) {
        let recognizer = &grammar.tables.recognizer;
        self.width = sentence.len().div_ceil(64).next_power_of_two();
        if self.edge_starts.len() < self.width * recognizer.edge_count()
            || self.symbol_sets.len() < 4 * self.width * recognizer.symbol_count()
        {
            self.symbol_sets = vec![0; 4 * self.width * recognizer.symbol_count()];
            self.edge_starts = vec![0; self.width * recognizer.edge_count()];
            self.waits.latest = vec![0; recognizer.steps.len()];
            self.waits.rows = vec![0; recognizer.symbol_count()];
        }
        self.waits.earlier += self.waits.entries.len() as u64;
        self.waits.entries.clear();
        self.waits.starts.clear();
        self.waits.used_rows = 0;
        self.found.clear();
        self.found_starts.clear();
        self.word_lookaheads.clear();
        self.lookaheads.prepare(recognizer, &mut self.predictions);
        self.word_lookaheads.extend((0..sentence.len()).map(|word| self.lookaheads.of_word(grammar, sentence, word)));
        self.word_lookaheads.push(self.lookaheads.of_end(grammar, start));
    }

    #[inline(never)]
    fn fill_with<const W: usize>(&mut self, grammar: &Grammar, start: &[SymbolId]) -> bool {
        let recognizer = &grammar.tables.recognizer;
        let (words, symbols, edges) =
            (self.word_lookaheads.len() - 1, recognizer.symbol_count(), recognizer.edge_count());
        let [predicted, complete, agenda, reached, continuing] = &mut self.lists;
        let ([live_exits, short_exits, long_exits], exits) = (&mut self.exit_lists, recognizer.exits.values().len());
        let mut run = Run::<W> {
            recognizer,
            exits: grammar.exits(),
            words,
            symbols: self.symbol_sets.as_chunks_mut().0.as_chunks_mut().0,
            edges: self.edge_starts.as_chunks_mut().0,
            waits: &mut self.waits,
            predictions: &mut self.predictions,
            predicted: List::new(predicted, symbols),
            complete: List::new(complete, symbols),
            agenda: List::new(agenda, symbols),
            reached: List::new(reached, edges),
            continuing: List::new(continuing, edges),
            continuing_starts: &mut self.continuing_starts,
            live_exits: List::new(live_exits, exits),
            short_exits: List::new(short_exits, exits),
            long_exits: List::new(long_exits, exits),
        };
        let mut here = self.lookaheads.get(self.word_lookaheads[0]);
        start.iter().for_each(|&symbol| run.agenda.push_if(contains(here.opens, symbol as usize), symbol));
        let mut is_spanned = false;
        for word in 0..words {
            let next = self.lookaheads.get(self.word_lookaheads[word + 1]);
            run.sort_exits(&here);
            run.wait(word);
            run.predict(word, &here, &next);
            run.scan(&next);
            here = next;
            if word + 1 == words {
                is_spanned = start.iter().any(|&symbol| contains(&run.symbols[symbol as usize][COMPLETE], 0));
            }
            let complete = run.complete.take();
            self.found.extend(complete.iter().map(|&symbol| (symbol, word as u32 + 1)));
            for &symbol in complete {
                self.found_starts
                    .extend_from_slice(&std::mem::replace(&mut run.symbols[symbol as usize][COMPLETE], [0; W]));
            }
            if run.reached.length == 0 {
                break;
            }
        }
        run.predicted.take().iter().for_each(|&symbol| run.symbols[symbol as usize] = [[0; W]; 4]);
        run.reached.take().iter().for_each(|&edge| run.edges[edge as usize] = [0; W]);
        is_spanned
    }

    pub fn lookahead(&self, word: usize) -> Lookahead<'_> {
        self.lookaheads.get(self.word_lookaheads[word])
    }

    /// Visits each symbol found, with its end and its starts. The set of starts counts from the given word.
    pub fn for_each_found(&self, mut visit: impl FnMut(SymbolId, usize, usize, &[u64])) {
        for end in 1..self.word_lookaheads.len() {
            let (is, follows) = (self.lookahead(end - 1).is, self.lookahead(end).follows);
            for (index, (is, follows)) in is.iter().zip(follows).enumerate() {
                for_each_member(&[is & follows], |bit| visit((64 * index + bit) as SymbolId, end, end - 1, &[1]));
            }
        }
        for (&(symbol, end), starts) in self.found.iter().zip(self.found_starts.chunks_exact(self.width)) {
            visit(symbol, end as usize, 0, starts);
        }
    }
}

impl<const W: usize> Run<'_, W> {
    /// Takes the edges that reach a word off the chart, and finds their exits that can start with it.
    #[inline(always)]
    fn sort_exits(&mut self, word: &Lookahead) {
        for &edge in &self.reached.slots[..self.reached.length] {
            self.continuing.push_if(contains(word.continues, edge as usize), edge);
        }
        self.continuing_starts.clear();
        for (&edge, index) in self.continuing.take().iter().zip(0..) {
            self.continuing_starts.extend_from_slice(&self.edges[edge as usize]);
            self.exits[edge].iter().for_each(|&exit| self.live_exits.push_if(word.starts(exit.symbol), (exit, index)));
        }
        self.reached.take().iter().for_each(|&edge| self.edges[edge as usize] = [0; W]);
        for &live in self.live_exits.take() {
            self.short_exits.push_if(contains(word.is, live.0.symbol as usize), live);
            self.long_exits.push_if(contains(word.opens, live.0.symbol as usize), live);
        }
    }

    /// Makes the long exits wait at `word`, and puts their symbols on the agenda.
    #[inline(always)]
    fn wait(&mut self, word: usize) {
        let waits = &mut *self.waits;
        let before = waits.earlier + waits.entries.len() as u64;
        for &(Exit { symbol, target, step }, edge) in self.long_exits.take() {
            let (starts, latest) =
                (&self.continuing_starts.as_chunks::<W>().0[edge as usize], &mut waits.latest[step as usize]);
            if *latest > before {
                let merged = &mut waits.starts.as_chunks_mut().0[(*latest - waits.earlier) as usize - 1];
                *merged = union(merged, starts);
                continue;
            }
            let awaited = &mut self.symbols[symbol as usize][AWAITED];
            let (is_first_here, is_first_anywhere) = (!contains(awaited, word), is_empty(awaited));
            insert(awaited, word);
            self.agenda.push_if(is_first_here, symbol);
            let row = &mut waits.rows[symbol as usize];
            *row = std::hint::select_unpredictable(is_first_anywhere, waits.used_rows as u32, *row);
            waits.used_rows += usize::from(is_first_anywhere) * self.words;
            if waits.first_entries.len() < waits.used_rows {
                waits.first_entries.resize(2 * waits.used_rows, NONE);
            }
            let next = std::mem::replace(&mut waits.first_entries[*row as usize + word], waits.entries.len() as u32);
            waits.entries.push(Waiting { target, next: std::hint::select_unpredictable(is_first_here, NONE, next) });
            waits.starts.extend_from_slice(starts);
            *latest = waits.earlier + waits.entries.len() as u64;
        }
    }

    /// Predicts the agenda's symbols at `word` with all that can stand first in them, and opens their edges.
    #[inline(always)]
    fn predict(&mut self, word: usize, here: &Lookahead, next: &Lookahead) {
        let mut start = [0; W];
        insert(&mut start, word);
        while let Some(symbol) = self.agenda.pop() {
            if !contains(&self.symbols[symbol as usize][PREDICTED], word) {
                let prediction = self.predictions.get(self.recognizer, here, symbol);
                for &corner in prediction.symbols {
                    let predicted = &mut self.symbols[corner as usize][PREDICTED];
                    self.predicted.push_if(is_empty(predicted), corner);
                    insert(predicted, word);
                }
                open(self.edges, &mut self.reached, prediction.edges, &start, next);
            }
        }
    }

    /// Takes the short exits, and finds all that ends with the word and that the next one can follow.
    #[inline(always)]
    fn scan(&mut self, next: &Lookahead) {
        let (recognizer, follows) = (self.recognizer, next.follows);
        while let Some((exit, edge)) = self.short_exits.pop() {
            let starts = self.continuing_starts.as_chunks().0[edge as usize];
            self.reach(exit.target, &starts, follows);
        }
        while let Some(symbol) = self.agenda.pop() {
            let sets = &mut self.symbols[symbol as usize];
            let starts = std::mem::replace(&mut sets[FRESH], [0; W]);
            let awaited = intersection(&starts, &sets[AWAITED]);
            self.complete(&recognizer.implies[symbol], &starts, follows);
            open(self.edges, &mut self.reached, &recognizer.opens[symbol], &starts, next);
            let row = self.waits.rows[symbol as usize] as usize;
            for_each_member(&awaited, |start| {
                let mut entry = self.waits.first_entries[row + start];
                while let Some(&Waiting { target, next }) = self.waits.entries.get(entry as usize) {
                    let starts = self.waits.starts.as_chunks().0[entry as usize];
                    self.reach(target, &starts, follows);
                    entry = next;
                }
            });
        }
    }

    #[inline(always)]
    fn reach(&mut self, edge: EdgeId, starts: &[u64; W], follows: &[u64]) {
        let known = &mut self.edges[edge as usize];
        let new = difference(starts, known);
        if !is_empty(&new) {
            self.reached.push_if(is_empty(known), edge);
            *known = union(known, &new);
            self.complete(&self.recognizer.completes[edge], &new, follows);
        }
    }

    #[inline(always)]
    fn complete(&mut self, symbols: &[SymbolId], starts: &[u64; W], follows: &[u64]) {
        for &symbol in symbols {
            let sets = &mut self.symbols[symbol as usize];
            let allowed = [u64::from(contains(follows, symbol as usize)).wrapping_neg(); W];
            let new = intersection(&intersection(starts, &allowed), &difference(&sets[PREDICTED], &sets[COMPLETE]));
            self.complete.push_if(!is_empty(&new) & is_empty(&sets[COMPLETE]), symbol);
            self.agenda.push_if(!is_empty(&new) & is_empty(&sets[FRESH]), symbol);
            sets[COMPLETE] = union(&sets[COMPLETE], &new);
            sets[FRESH] = union(&sets[FRESH], &new);
        }
    }
}

/// Adds the edges that a first daughter opens, if they can go on. What it completes, it implies too.
#[inline(always)]
fn open<const W: usize>(
    edges: &mut [[u64; W]],
    reached: &mut List<EdgeId>,
    opened: &[EdgeId],
    starts: &[u64; W],
    next: &Lookahead,
) {
    for &edge in opened {
        let (known, goes_on) = (&mut edges[edge as usize], contains(next.continues, edge as usize));
        reached.push_if(goes_on & is_empty(known), edge);
        *known = union(known, &intersection(starts, &[u64::from(goes_on).wrapping_neg(); W]));
    }
}
