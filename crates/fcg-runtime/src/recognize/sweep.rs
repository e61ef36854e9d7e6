//! Earley's algorithm over the recognizer's automaton, a word at a time, on bit sets.
//!
//! An edge or a symbol that ends at the current word is kept as one set of the positions where it
//! starts, so a transition is a few ORs. Only what the left context predicts, and the word can
//! begin, is kept. What a word makes by itself is known from its lookahead, so only longer symbols
//! are ever waited for. The time is cubic in the sentence, with 64 starts to a machine word.

use fcg_tables::{EdgeId, Recognizer, Step, SymbolId};

use super::Index;
use super::chart::{Entries, Log};
use super::closures::{IS, Lookahead, Lookaheads, OPENS, Predictions};
use crate::base::bits::{Set, for_each_member};
use crate::base::list::{List, Writer};
use crate::lexicon::Sentence;

/// What a sweep reads.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub recognizer: &'a Recognizer,
    pub index: &'a Index,
    pub lookaheads: &'a Lookaheads,
    pub sentence: &'a Sentence,
    pub start: &'a [SymbolId],
}

/// A step that the current word can begin, with the index of its item.
#[derive(Debug, Default, Clone, Copy)]
struct Move {
    step: Step,
    item: u32,
}

/// Working memory for sets of `W` machine words. Its sets are all empty between sentences.
#[derive(Debug, Default)]
pub(super) struct Sweep<const W: usize> {
    front: Front<W>,
    moves: List<Move>,
    waits: Waits,
    /// The set of the symbols that are predicted at the current word.
    predicted: Vec<u64>,
    /// For each symbol, where it is predicted, less the starts from which it has been found at the
    /// current word.
    wanted: Vec<Set<W>>,
    wanted_symbols: List<SymbolId>,
    /// The symbols that have been found at the current word, and not yet acted on.
    agenda: List<(SymbolId, Set<W>)>,
}

/// The edges that end with the current word.
#[derive(Debug, Default)]
struct Front<const W: usize> {
    edges: Vec<EdgeState<W>>,
    /// Those that have steps, to become the items of the next word.
    going_on: List<EdgeId>,
    /// Those whose complete symbols have not been told of their latest starts.
    changed: List<EdgeId>,
    /// Those that have completed symbols, with repeats.
    told: Vec<EdgeId>,
}

#[derive(Debug, Default, Clone, Copy)]
struct EdgeState<const W: usize> {
    starts: Set<W>,
    has_steps: bool,
    /// It completes symbols, and is not among the changed ones.
    must_tell: bool,
}

/// The waits at one word are chained in this many buckets, by symbol.
const BUCKETS: usize = 128;

/// The moves that wait at each word for a symbol of two words or more.
#[derive(Debug, Default)]
struct Waits {
    /// Each with the one before it in its bucket. Links count from 1, and 0 is none.
    moves: Vec<(Move, u32)>,
    latest: Vec<[u32; BUCKETS]>,
}

impl<const W: usize> Sweep<W> {
    /// Fills an empty log, up to the first word after which no edge goes on.
    pub fn fill(&mut self, input: Input, predictions: &mut Predictions, log: &mut Log) {
        let Input { recognizer, index, lookaheads, sentence, start } = input;
        self.prepare(recognizer);
        log.width = W;

        for word in 0..sentence.len() {
            self.predicted.fill(0);
            for &symbol in if word == 0 { start } else { &[] } {
                predictions.predict(recognizer, symbol, &mut self.predicted);
            }

            let lookahead = lookaheads.of(sentence, word);
            self.find_moves(index, &mut log.items, lookahead);
            self.make_moves(recognizer, predictions, &log.items, lookahead);
            self.open(recognizer, lookahead, word);
            self.complete(recognizer, &log.items, &mut log.found);
            if self.front.going_on.is_empty() {
                break;
            }
        }
        self.clear();
    }

    fn prepare(&mut self, recognizer: &Recognizer) {
        if self.wanted.is_empty() {
            let state = |edge: EdgeId| EdgeState {
                starts: Set::EMPTY,
                has_steps: !recognizer.exits[edge].is_empty(),
                must_tell: !recognizer.completes[edge].is_empty(),
            };
            self.front.edges = recognizer.exits.ids().map(state).collect();
            self.front.going_on.reserve(recognizer.edge_count());
            self.front.changed.reserve(recognizer.edge_count());
            self.wanted = vec![Set::EMPTY; recognizer.symbol_count()];
            self.wanted_symbols.reserve(recognizer.symbol_count());
            self.predicted = vec![0; recognizer.symbol_count().div_ceil(64)];
        }
    }

    fn clear(&mut self) {
        let Front { edges, going_on, told, .. } = &mut self.front;
        for &edge in going_on.take().iter().chain(&*told) {
            edges[edge as usize].starts = Set::EMPTY;
        }
        told.clear();
        for &symbol in self.wanted_symbols.take() {
            self.wanted[symbol as usize] = Set::EMPTY;
        }
        self.waits.moves.clear();
        self.waits.latest.clear();
    }

    /// Makes the edges that reach a word its items, and gathers the steps that it can begin.
    #[inline(never)]
    fn find_moves(&mut self, index: &Index, items: &mut Entries<EdgeId>, word: Lookahead) {
        let Front { edges, going_on, told, .. } = &mut self.front;
        let going_on = going_on.take();
        let first_item = items.ids.len() as u32;
        items.ids.extend(going_on);
        items.starts.extend(
            going_on.iter().flat_map(|&edge| std::mem::take(&mut edges[edge as usize].starts).0),
        );
        items.end_word();
        told.drain(..).for_each(|edge| edges[edge as usize].starts = Set::EMPTY);

        let mut moves = self.moves.writer(index.steps.values().len());
        for (&edge, item) in going_on.iter().zip(first_item..) {
            for &step in &index.steps[edge] {
                moves.push_if(word.relations[step.symbol as usize] != 0, Move { step, item });
            }
        }
    }

    /// Steps over a symbol that the word opens are left to wait for it, and predict it. Steps over a
    /// symbol that the word is are taken at once.
    #[inline(never)]
    fn make_moves(
        &mut self,
        recognizer: &Recognizer,
        predictions: &mut Predictions,
        items: &Entries<EdgeId>,
        word: Lookahead,
    ) {
        let item_starts = items.starts.as_chunks().0;
        let mut front = self.front.writer();
        let mut latest = [0; BUCKETS];
        for &one in self.moves.take() {
            let Step { symbol, target } = one.step;
            let relation = word.relations[symbol as usize];
            if relation & OPENS != 0 {
                let bucket = &mut latest[symbol as usize % BUCKETS];
                self.waits.moves.push((one, *bucket));
                *bucket = self.waits.moves.len() as u32;
                predictions.predict(recognizer, symbol, &mut self.predicted);
            }
            if relation & IS != 0 {
                front.reach(target, &Set(item_starts[one.item as usize]));
            }
        }
        self.waits.latest.push(latest);
    }

    /// Starts the predicted phrases: opens the edges that the word is the first daughter of, and
    /// notes the symbols that are wanted from here on.
    #[inline(never)]
    fn open(&mut self, recognizer: &Recognizer, lookahead: Lookahead, word: usize) {
        let here = Set::single(word);
        let mut front = self.front.writer();
        let wanted = &mut self.wanted[..];
        let mut wanted_symbols = self.wanted_symbols.writer(0);
        for chunk in lookahead.chunks {
            let predicted = self.predicted[chunk.first as usize / 64];
            for_each_member(&[predicted & chunk.first_daughters], |bit| {
                for &edge in &recognizer.opens[chunk.first + bit as SymbolId] {
                    front.extend(edge, &here);
                }
            });
            for_each_member(&[predicted & chunk.opened], |bit| {
                let symbol = chunk.first + bit as SymbolId;
                wanted_symbols.push_if(wanted[symbol as usize].is_empty(), symbol);
                wanted[symbol as usize] |= &here;
            });
        }
    }

    /// Completes: finds the symbols that end with the word, and all that follows from them.
    #[inline(never)]
    fn complete(
        &mut self,
        recognizer: &Recognizer,
        items: &Entries<EdgeId>,
        found: &mut Entries<SymbolId>,
    ) {
        let Self { front, waits, wanted, agenda, .. } = self;
        let item_starts = items.starts.as_chunks().0;
        let first_found = found.ids.len();
        while !front.changed.is_empty() {
            let changed = front.changed.take();
            front.told.extend(changed);
            for &edge in changed {
                let state = &mut front.edges[edge as usize];
                state.must_tell = true;
                find(&recognizer.completes[edge], state.starts, wanted, agenda);
            }

            let mut front = front.writer();
            while let Some((symbol, starts)) = agenda.pop() {
                found.push(symbol, &starts.0);
                for_each_member(&starts.0, |start| {
                    let mut link = waits.latest[start][symbol as usize % BUCKETS];
                    while let Some((wait, earlier)) =
                        waits.moves.get((link as usize).wrapping_sub(1))
                    {
                        if wait.step.symbol == symbol {
                            front.reach(wait.step.target, &Set(item_starts[wait.item as usize]));
                        }
                        link = *earlier;
                    }
                });
                recognizer.opens[symbol].iter().for_each(|&edge| front.extend(edge, &starts));
                find(&recognizer.implies[symbol], starts, wanted, agenda);
            }
        }

        // From the same starts, they may end with a later word too.
        let starts = &found.starts.as_chunks().0[first_found..];
        for (&symbol, starts) in found.ids[first_found..].iter().zip(starts) {
            wanted[symbol as usize] |= &Set(*starts);
        }
        found.end_word();
    }
}

/// Puts symbols on the agenda, with those of some starts that they are wanted from.
#[inline(always)]
fn find<const W: usize>(
    symbols: &[SymbolId],
    starts: Set<W>,
    wanted: &mut [Set<W>],
    agenda: &mut List<(SymbolId, Set<W>)>,
) {
    let mut agenda = agenda.writer(symbols.len());
    for &symbol in symbols {
        let wanted = &mut wanted[symbol as usize];
        let new = wanted.and(&starts);
        *wanted = wanted.without(&starts);
        agenda.push_if(!new.is_empty(), (symbol, new));
    }
}

/// Adds to a [`Front`].
struct FrontWriter<'a, const W: usize> {
    edges: &'a mut [EdgeState<W>],
    going_on: Writer<'a, EdgeId>,
    changed: Writer<'a, EdgeId>,
}

impl<const W: usize> Front<W> {
    #[inline(always)]
    fn writer(&mut self) -> FrontWriter<'_, W> {
        FrontWriter {
            edges: &mut self.edges,
            going_on: self.going_on.writer(0),
            changed: self.changed.writer(0),
        }
    }
}

impl<const W: usize> FrontWriter<'_, W> {
    /// Gives an edge with steps some more starts. What it completes must be known from elsewhere.
    #[inline(always)]
    fn extend(&mut self, edge: EdgeId, starts: &Set<W>) {
        let state = &mut self.edges[edge as usize];
        self.going_on.push_if(state.starts.is_empty(), edge);
        state.starts |= starts;
    }

    /// Gives any edge some more starts, to be passed on to what it completes.
    #[inline(always)]
    fn reach(&mut self, edge: EdgeId, starts: &Set<W>) {
        let state = &mut self.edges[edge as usize];
        self.going_on.push_if(state.has_steps & state.starts.is_empty(), edge);
        self.changed.push_if(std::mem::take(&mut state.must_tell), edge);
        state.starts |= starts;
    }
}
