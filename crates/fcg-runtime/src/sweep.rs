//! CKY over the recognizer's automaton, a word at a time, on bit sets.
//!
//! An edge or a symbol that ends at the current word is kept as one set of the positions where it starts,
//! so a transition is a few ORs. Only what the left context predicts, and the next word can follow, is kept.
//! What a word makes by itself is known from its [`Lookahead`], so only longer symbols are ever waited for.
//! Longer sentences take wider sets through the same code.
//!
//! Which way a test here goes cannot be foreseen, so the inner loops do not branch on their results: they
//! write every candidate to a [`List`], and let the result decide whether it stays.

use std::hint::select_unpredictable;

use crate::Grammar;
use crate::bits::{contains, difference, for_each_member, insert, intersection, is_empty, union};
use crate::chart::Chart;
use crate::lookahead::{FOLLOWS, IS, Lookahead, OPENS, Predictions};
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

/// An edge's way on: a step, with its symbol at hand.
#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct Exit {
    symbol: SymbolId,
    step: u32,
}

pub(crate) fn exits(recognizer: &Recognizer) -> Rows<Exit> {
    let exit = |&step: &u32| Exit { symbol: recognizer.steps[step].symbol, step };
    recognizer.exits.iter().map(|steps| steps.iter().map(exit)).collect()
}

/// A step that the current word allows, and the index of the edge that has it among those that go on.
type Move = [u32; 2];

/// A step that waits at some position for its symbol.
#[derive(Debug, Default, Clone, Copy)]
struct Waiting {
    step: Step,
    /// The next one in the same bucket.
    next: u32,
}

/// The steps that wait at one position are chained in this many buckets, by symbol.
const BUCKETS: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct Memory {
    /// These two are all zero between sentences.
    symbol_sets: Vec<u64>,
    edge_starts: Vec<u64>,
    continuing_starts: Vec<u64>,
    lists: [Vec<u32>; 5],
    moves: [Vec<Move>; 2],
    waits: Waits,
}

#[derive(Debug, Default)]
struct Waits {
    count: usize,
    entries: Vec<Waiting>,
    starts: Vec<u64>,
    buckets: Vec<[u32; BUCKETS]>,
    /// For each step, its entry at the current word, if any. Zero between words.
    current: Vec<u32>,
}

/// The sets of positions that each symbol has.
const PREDICTED: usize = 0;
const AWAITED: usize = 1;
const COMPLETE: usize = 2;
/// Those of `COMPLETE` that have not been acted on.
const FRESH: usize = 3;

struct Sweep<'a, const W: usize> {
    recognizer: &'a Recognizer,
    exits: &'a Rows<Exit>,
    symbols: &'a mut [[[u64; W]; 4]],
    edges: &'a mut [[u64; W]],
    continuing_starts: &'a mut [[u64; W]],
    waits: &'a mut Waits,
    predictions: &'a mut Predictions,
    predicted: List<'a, SymbolId>,
    complete: List<'a, SymbolId>,
    agenda: List<'a, SymbolId>,
    reached: List<'a, EdgeId>,
    continuing: List<'a, EdgeId>,
    /// The moves whose symbol is the word alone, and those whose symbol may go on past it.
    short_moves: List<'a, Move>,
    long_moves: List<'a, Move>,
}

/// Fills the chart with sets of `W` machine words. Says whether one of `start` spans the sentence.
pub(crate) fn sweep<const W: usize>(chart: &mut Chart, grammar: &Grammar, start: &[SymbolId]) -> bool {
    chart.width = W;
    let mut sweep = Sweep::<W>::new(grammar, &mut chart.memory, &mut chart.predictions);
    let words = chart.word_lookaheads.len() - 1;
    let mut here = chart.lookaheads.get(chart.word_lookaheads[0]);
    start.iter().for_each(|&symbol| sweep.agenda.push_if(here.has(OPENS, symbol), symbol));
    let mut is_spanned = false;
    for word in 0..words {
        let next = chart.lookaheads.get(chart.word_lookaheads[word + 1]);
        sweep.find_moves(word, &here);
        sweep.predict(word, &here, &next);
        sweep.wait(word);
        sweep.scan(&next);
        here = next;
        if word + 1 == words {
            is_spanned = start.iter().any(|&symbol| contains(&sweep.symbols[symbol as usize][COMPLETE], 0));
        }
        for &symbol in sweep.complete.take() {
            chart.found.push((symbol, word as u32 + 1));
            chart
                .found_starts
                .extend_from_slice(&std::mem::replace(&mut sweep.symbols[symbol as usize][COMPLETE], [0; W]));
        }
        if sweep.reached.length == 0 {
            break;
        }
    }
    sweep.predicted.take().iter().for_each(|&symbol| sweep.symbols[symbol as usize] = [[0; W]; 4]);
    sweep.reached.take().iter().for_each(|&edge| sweep.edges[edge as usize] = [0; W]);
    is_spanned
}

impl<'a, const W: usize> Sweep<'a, W> {
    #[inline(always)]
    fn new(grammar: &'a Grammar, memory: &'a mut Memory, predictions: &'a mut Predictions) -> Self {
        let recognizer = &grammar.tables.recognizer;
        let (symbols, edges, exits) =
            (recognizer.symbol_count(), recognizer.edge_count(), recognizer.exits.values().len());
        if memory.symbol_sets.len() < 4 * W * symbols {
            memory.symbol_sets = vec![0; 4 * W * symbols];
            memory.edge_starts = vec![0; W * edges];
            memory.continuing_starts = vec![0; W * edges];
            memory.waits.current = vec![0; recognizer.steps.len()];
        }
        // Entry 0 is never used, so that 0 can mean none.
        memory.waits.count = 1;
        memory.waits.buckets.clear();
        let ([predicted, complete, agenda, reached, continuing], [short_moves, long_moves]) =
            (&mut memory.lists, &mut memory.moves);
        Self {
            recognizer,
            exits: grammar.exits(),
            symbols: memory.symbol_sets.as_chunks_mut().0.as_chunks_mut().0,
            edges: memory.edge_starts.as_chunks_mut().0,
            continuing_starts: memory.continuing_starts.as_chunks_mut().0,
            waits: &mut memory.waits,
            predictions,
            predicted: List::new(predicted, symbols),
            complete: List::new(complete, symbols),
            agenda: List::new(agenda, symbols),
            reached: List::new(reached, edges),
            continuing: List::new(continuing, edges),
            short_moves: List::new(short_moves, exits),
            long_moves: List::new(long_moves, exits),
        }
    }

    /// Takes the edges that reach a word off the chart, and puts the long symbols that they want on the agenda.
    #[inline(always)]
    fn find_moves(&mut self, word: usize, here: &Lookahead) {
        for &edge in self.reached.take() {
            self.continuing_starts[self.continuing.length] = std::mem::replace(&mut self.edges[edge as usize], [0; W]);
            self.continuing.push_if(contains(here.continues, edge as usize), edge);
        }
        for (&edge, index) in self.continuing.take().iter().zip(0..) {
            for &Exit { symbol, step } in &self.exits[edge] {
                self.short_moves.push_if(here.has(IS, symbol), [step, index]);
                self.long_moves.push_if(here.has(OPENS, symbol), [step, index]);
            }
        }
        for &[step, _] in &self.long_moves.slots[..self.long_moves.length] {
            let symbol = self.recognizer.steps[step].symbol;
            let awaited = &mut self.symbols[symbol as usize][AWAITED];
            self.agenda.push_if(!contains(awaited, word), symbol);
            insert(awaited, word);
        }
    }

    /// Predicts the agenda's symbols with all that can stand first in them, unless they fail at the next word.
    #[inline(always)]
    fn predict(&mut self, word: usize, here: &Lookahead, next: &Lookahead) {
        let mut start = [0; W];
        insert(&mut start, word);
        while let Some(symbol) = self.agenda.pop() {
            if contains(&self.symbols[symbol as usize][PREDICTED], word) {
                continue;
            }
            let prediction = self.predictions.get(self.recognizer, here, symbol);
            if open(self.edges, &mut self.reached, prediction.edges, &start, next) {
                for &corner in prediction.symbols {
                    let predicted = &mut self.symbols[corner as usize][PREDICTED];
                    self.predicted.push_if(is_empty(predicted), corner);
                    insert(predicted, word);
                }
            } else {
                let awaited = &mut self.symbols[symbol as usize][AWAITED];
                *awaited = difference(awaited, &start);
            }
        }
    }

    /// Makes the long moves that are still possible wait at `word`. Those with the same step wait as one.
    #[inline(always)]
    fn wait(&mut self, word: usize) {
        let (steps, waits) = (&self.recognizer.steps, &mut *self.waits);
        let moves = self.long_moves.take();
        let most = waits.count + moves.len();
        if waits.entries.len() <= most || waits.starts.len() <= W * most {
            waits.entries.resize(waits.entries.len().max(2 * most), Waiting::default());
            waits.starts.resize(waits.starts.len().max(2 * W * most), 0);
        }
        waits.buckets.push([NONE; BUCKETS]);
        let (buckets, entries, current) = (&mut waits.buckets[word], &mut waits.entries[..], &mut waits.current[..]);
        let (starts, mut count) = (waits.starts.as_chunks_mut::<W>().0, waits.count);
        for &[id, edge] in moves {
            let (step, known) = (steps[id], current[id as usize] as usize);
            let is_new = (known == 0) & contains(&self.symbols[step.symbol as usize][AWAITED], word);
            let (entry, bucket) =
                (select_unpredictable(is_new, count, known), &mut buckets[step.symbol as usize % BUCKETS]);
            (entries[count], starts[count]) = (Waiting { step, next: *bucket }, [0; W]);
            starts[entry] = union(&starts[entry], &self.continuing_starts[edge as usize]);
            *bucket = select_unpredictable(is_new, count as u32, *bucket);
            current[id as usize] = entry as u32;
            count += usize::from(is_new);
        }
        moves.iter().for_each(|&[id, _]| current[id as usize] = 0);
        waits.count = count;
    }

    /// Makes the short moves, and finds all that ends with the word and that the next one can follow.
    #[inline(always)]
    fn scan(&mut self, next: &Lookahead) {
        let recognizer = self.recognizer;
        while let Some([step, edge]) = self.short_moves.pop() {
            self.reach(recognizer.steps[step].target, self.continuing_starts[edge as usize], next);
        }
        while let Some(symbol) = self.agenda.pop() {
            let sets = &mut self.symbols[symbol as usize];
            let starts = std::mem::replace(&mut sets[FRESH], [0; W]);
            let awaited = intersection(&starts, &sets[AWAITED]);
            self.complete(&recognizer.implies[symbol], &starts, next);
            open(self.edges, &mut self.reached, &recognizer.opens[symbol], &starts, next);
            for_each_member(&awaited, |start| {
                let mut entry = self.waits.buckets[start][symbol as usize % BUCKETS] as usize;
                while let Some(&Waiting { step, next: later }) = self.waits.entries.get(entry) {
                    if step.symbol == symbol {
                        self.reach(step.target, self.waits.starts.as_chunks().0[entry], next);
                    }
                    entry = later as usize;
                }
            });
        }
    }

    #[inline(always)]
    fn reach(&mut self, edge: EdgeId, starts: [u64; W], next: &Lookahead) {
        let known = &mut self.edges[edge as usize];
        let new = difference(&starts, known);
        if !is_empty(&new) {
            self.reached.push_if(is_empty(known), edge);
            *known = union(known, &new);
            self.complete(&self.recognizer.completes[edge], &new, next);
        }
    }

    #[inline(always)]
    fn complete(&mut self, symbols: &[SymbolId], starts: &[u64; W], next: &Lookahead) {
        for &symbol in symbols {
            let sets = &mut self.symbols[symbol as usize];
            let wanted = difference(&sets[PREDICTED], &sets[COMPLETE]);
            let new = intersection(&only_if(next.has(FOLLOWS, symbol), starts), &wanted);
            self.complete.push_if(!is_empty(&new) & is_empty(&sets[COMPLETE]), symbol);
            self.agenda.push_if(!is_empty(&new) & is_empty(&sets[FRESH]), symbol);
            sets[COMPLETE] = union(&sets[COMPLETE], &new);
            sets[FRESH] = union(&sets[FRESH], &new);
        }
    }
}

#[inline(always)]
fn only_if<const W: usize>(condition: bool, set: &[u64; W]) -> [u64; W] {
    intersection(set, &[u64::from(condition).wrapping_neg(); W])
}

/// Adds those of the edges that a first daughter opens that can go on, and says whether there are any.
/// What these edges complete, the daughter implies too.
#[inline(always)]
fn open<const W: usize>(
    edges: &mut [[u64; W]],
    reached: &mut List<EdgeId>,
    opened: &[EdgeId],
    starts: &[u64; W],
    next: &Lookahead,
) -> bool {
    let mut any = false;
    for &edge in opened {
        let (known, goes_on) = (&mut edges[edge as usize], contains(next.continues, edge as usize));
        reached.push_if(goes_on & is_empty(known), edge);
        *known = union(known, &only_if(goes_on, starts));
        any |= goes_on;
    }
    any
}
